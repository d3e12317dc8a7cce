"""From cells to times: decimal marks, thousands marks and the + of a censored time."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from lifelaws.errors import InputError
from lifelaws.io.reading.characters import ARABIC_DECIMAL, ARABIC_THOUSANDS
from lifelaws.io.reading.options import option
from lifelaws.io.reading.source import Source, quoted
from lifelaws.io.reading.vocabulary import is_missing


class StoredNumber(str):
    """A workbook's numeric cell, whose point is a decimal point whatever the locale."""

    __slots__ = ()


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    mark = f"[{decimal}{ARABIC_DECIMAL}]"
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{thousands} '{ARABIC_THOUSANDS}])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?(?: ?\+)?", re.ASCII
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", "."), "/": _pattern("/", ",")}
_THOUSANDS = {".": ",", ",": ".", "/": ","}
_MARK_NAMES = {".": "point", ",": "comma", "/": "slash"}
_SLASHED = re.compile(r"\d+/\d+")


def fits(cell: str, decimal: str) -> bool:
    return _PATTERNS[decimal].fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    """Whether a cell is a number under some convention."""
    return fits(cell, ".") or fits(cell, ",") or _SLASHED.fullmatch(cell) is not None


def rough_value(cell: str) -> float:
    """A value good enough to judge a layout by, before the decimal mark is known."""
    for decimal in ",." if "," in cell else "./":
        if fits(cell, decimal):
            return float(_plain(cell, decimal).rstrip("+"))
    return float("nan")


def is_counter(cells: Sequence[str]) -> bool:
    """Whether cells count up from 0 or 1, as row numbers do."""
    values = [rough_value(cell) for cell in cells[:200]]
    return len(values) > 1 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def to_times(
    cells: Sequence[str], rows: Sequence[int], source: Source, neighbours: Iterable[str] = ()
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """The times, and which carry a +. Cells of other columns, `neighbours`, may show the decimal mark."""
    typed = [cell for cell in cells if not isinstance(cell, StoredNumber)]
    decimal = source.options.decimal or _decimal_mark(typed, neighbours, source)
    if decimal is None:
        raise _ambiguous_mark(cells, rows, source)
    matches = _PATTERNS[decimal].fullmatch
    if not all(map(matches, typed)):
        at = next(
            i for i, cell in enumerate(cells) if not isinstance(cell, StoredNumber) and not matches(cell)
        )
        raise source.error(_why_no_number(cells[at], decimal), rows[at])
    _note_marks(typed, decimal, source)

    if len(typed) == len(cells):
        plain = _plain("\n".join(cells), decimal).split("\n")
    else:
        plain = [cell if isinstance(cell, StoredNumber) else _plain(cell, decimal) for cell in cells]
    times = np.array([float(cell.rstrip("+")) for cell in plain])
    unusable = np.flatnonzero(~(np.isfinite(times) & (times > 0)))
    if unusable.size:
        at = int(unusable[0])
        others = f" The same holds for {unusable.size - 1} more." if unusable.size > 1 else ""
        raise source.error(_why_no_time(cells[at], times[at]) + others, rows[at])
    return times, np.array([cell[-1] == "+" for cell in plain])


def _plain(text: str, decimal: str) -> str:
    for mark in (_THOUSANDS[decimal], " ", "'", ARABIC_THOUSANDS):
        text = text.replace(mark, "")
    return text.replace(decimal, ".").replace(ARABIC_DECIMAL, ".")


def _proven_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if not isinstance(cell, StoredNumber) and (point := fits(cell, ".")) != fits(cell, ","):
            return "." if point else ","
    return None


def _decimal_mark(cells: Sequence[str], neighbours: Iterable[str], source: Source) -> str | None:
    """None if every marked number looks like 1,234 or 1.234 and nothing else tells which is meant."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    if proven := _proven_mark(marked):
        return proven
    marked = [cell for cell in marked if is_number(cell)]
    if not marked:
        return "."
    if proven := _proven_mark(neighbours):
        return proven
    whole = [cell for cell in cells if cell.isdecimal()]
    if any("," in cell for cell in marked):
        # Quoted in a comma-separated file and beside numbers like 450: a spreadsheet's thousands format.
        return "." if source.separator == "," and any(len(cell) == 3 for cell in whole) else None
    if source.separator == "," or (source.separator != ";" and not whole):
        return "."
    return None


def _ambiguous_mark(cells: Sequence[str], rows: Sequence[int], source: Source) -> InputError:
    at = next(
        i
        for i, cell in enumerate(cells)
        if not isinstance(cell, StoredNumber) and ("," in cell or "." in cell) and is_number(cell)
    )
    cell = cells[at]
    by_point, by_comma = (float(_plain(cell, mark).rstrip("+")) for mark in ".,")
    return source.error(
        f"{quoted(cell)} is {by_point:.12g} with {option('decimal', 'point')} and {by_comma:.12g} with "
        f"{option('decimal', 'comma')}, and nothing in the file tells which. Set one of them.",
        rows[at],
    )


def _note_marks(cells: Sequence[str], decimal: str, source: Source) -> None:
    text = "".join(cells)
    for mark in (decimal, _THOUSANDS[decimal], " "):
        if mark in text and not mark == decimal == ".":
            cell = next(cell for cell in cells if mark in cell)
            role = f"the {_MARK_NAMES[mark]} as the decimal mark" if mark == decimal else "thousands marks"
            source.note(f"Read {role}: {quoted(cell)} is {_plain(cell, decimal)}.")


def _why_no_number(cell: str, decimal: str) -> str:
    if is_missing(cell):
        shown = quoted(cell) if cell.strip('"') else "an empty cell"
        return f"the time is missing ({shown}). Fill it in or delete that observation."
    if _SLASHED.fullmatch(cell):
        advice = f"If the slash is a decimal mark, set {option('decimal', 'slash')}."
    elif is_number(cell):
        advice = (
            f"The decimal mark was taken to be a {_MARK_NAMES[decimal]}: "
            f"use one mark throughout, or set {option('decimal')}."
        )
    elif is_number(cell.strip("*†> ")):
        advice = f"If it is right-censored, write {cell.strip('*†> ')}+."
    elif re.match(r"\d+[-/.]\d+[-/.]\d|\d+:\d\d", cell):
        advice = f"Turn dates and clock times into durations, or choose another {option('column')}."
    else:
        advice = "Correct it (digits only, no unit) or delete that observation."
    return f"the time {quoted(cell)} is not a number. {advice}"


def _why_no_time(cell: str, value: float) -> str:
    if value == 0:
        return (
            f"the time {quoted(cell)} is zero, and lifetimes must be positive. "
            "Enter the unrounded value or delete that observation."
        )
    fault = "negative, and lifetimes must be positive" if value < 0 else "too large to compute with"
    return f"the time {quoted(cell)} is {fault}. Correct it or delete that observation."
