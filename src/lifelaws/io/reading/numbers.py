"""From cells to times: decimal marks, thousands marks, and the marks of censoring in 12+, >12 and <12."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from lifelaws.data import EXTREME_TIME, Floats, Mask
from lifelaws.io.reading.characters import ARABIC_DECIMAL, ARABIC_THOUSANDS
from lifelaws.io.reading.options import option
from lifelaws.io.reading.source import Source, quoted
from lifelaws.io.reading.vocabulary import INFINITY, is_lost

# What a row says of its time. A failure within two bounds is FAILED too.
FAILED, RIGHT, LEFT, INTERVAL = range(4)
Kinds = NDArray[np.int8]

BELOW, ABOVE = ("<", "≤"), (">", "≥")
_MARKS = "<≤>≥=+"


class StoredNumber(str):
    """A workbook's numeric cell, whose point is a decimal point whatever the locale."""

    __slots__ = ()


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    mark = f"[{decimal}{ARABIC_DECIMAL}]"
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{thousands} '{ARABIC_THOUSANDS}])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(
        rf"(?:[+-]|[<>≤≥]=? ?(?!.*\+$))?"
        rf"(?:(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?(?: ?\+)?",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", "."), "/": _pattern("/", ",")}
_THOUSANDS = {".": ",", ",": ".", "/": ","}
MARK_NAMES = {".": "point", ",": "comma", "/": "slash"}
_SLASHED = re.compile(r"\d+/\d+")
_NOT_PLAIN = re.compile(r"[^0-9.]")
DATE = re.compile(
    r"\d{1,4}([-/.])(\d\d?|[^\W\d]{3,9})\1\d{1,4}(\b|T)"  # 2021-03-02, 2.3.21, 02-Mar-21
    r"|(\d\d? ?)?[^\W\d]{3,9}\.? ?(\d\d?, )?(19|20)\d\d$"  # 2 March 2021, Mar 2, 2021
    r"|(19|20)\d\d ?[年년]"
)
DATES_ADVICE = (
    "Turn the dates into durations: subtract each unit's start from its failure or, if it still runs, from "
    "the last day it was seen, and add a column event with 1 for a failure and 0 otherwise."
)
MISSING_ADVICE = f"Fill it in, or leave out incomplete rows with {option('missing', 'skip')}."
RANGE = re.compile(r"[\d.,]+ ?(-|to|~) ?[\d.,]+$|[(\[] ?[\d.]+ ?[,;] ?\S+ ?[)\]]$")


def fits(cell: str, decimal: str) -> bool:
    return _PATTERNS[decimal].fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    """Whether a cell is a number under some convention."""
    return fits(cell, ".") or fits(cell, ",") or _SLASHED.fullmatch(cell) is not None


def rough_value(cell: str) -> float:
    """A value good enough to judge a layout by, before the decimal mark is known."""
    for decimal in ",." if "," in cell else "./":
        if fits(cell, decimal):
            return float(_plain(cell, decimal).strip(_MARKS))
    return float("nan")


def rough_values(cells: Sequence[str], decimal: str) -> Floats:
    """The same for a whole column whose decimal mark is likely known; NaN where there is no number."""
    with suppress(ValueError):
        return np.fromiter(map(float, cells if decimal == "." else _plain_cells(cells, decimal)), float)
    distinct = list(set(cells))
    values = {}
    for cell, text in zip(distinct, _plain_cells(distinct, decimal), strict=True):
        try:
            values[cell] = float(text.strip(_MARKS))
        except ValueError:
            values[cell] = rough_value(cell) if "/" in cell else np.nan
    return np.array([values[cell] for cell in cells])


def marked_kinds(cells: Sequence[str]) -> Kinds:
    """What the marks in 12+, >12 and <12 say."""
    kinds = np.full(len(cells), FAILED, dtype=np.int8)
    text = "".join(cells)
    if any(mark in text for mark in (*ABOVE, "+")):
        kinds[[cell.endswith("+") or cell.startswith(ABOVE) for cell in cells]] = RIGHT
    if any(mark in text for mark in BELOW):
        kinds[[cell.startswith(BELOW) for cell in cells]] = LEFT
    return kinds


def is_counter(cells: Sequence[str]) -> bool:
    """Whether cells count up from 0 or 1, as row numbers do."""
    values = [rough_value(cell) for cell in cells[:200]]
    return len(values) > 1 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def to_numbers(cells: Sequence[str], rows: Sequence[int], source: Source, what: str) -> Floats:
    """`what` names a cell in messages."""
    typed = cells if source.separator else [cell for cell in cells if not isinstance(cell, StoredNumber)]
    decimal = decimal_mark(typed, source)
    if decimal is None:
        cell = next(cell for cell in typed if ("," in cell or "." in cell) and is_number(cell))
        cause = f"nothing in the file tells whether {quoted(cell)} has a decimal or a thousands mark."
        raise source.ambiguity(cause, [("decimal", "point"), ("decimal", "comma")], rows[cells.index(cell)])
    if decimal == "." and not _NOT_PLAIN.search("".join(typed)):
        with suppress(ValueError):
            return np.fromiter(map(float, cells), float, len(cells))
    matches = _PATTERNS[decimal].fullmatch
    if not all(map(matches, typed)):
        at = cells.index(next(cell for cell in typed if not matches(cell)))
        raise source.error(_why_no_number(cells[at], decimal, what), rows[at])
    _note_marks(typed, decimal, source)
    return np.array([float(cell.strip(_MARKS)) for cell in _plain_cells(cells, decimal)])


def to_times(
    cells: Sequence[str], rows: Sequence[int], source: Source, may_be_zero: bool | Mask = False
) -> Floats:
    times = to_numbers(cells, rows, source, "time")
    is_usable = (times > 1 / EXTREME_TIME) & (times < EXTREME_TIME)
    unusable = np.flatnonzero(~(is_usable | ((times == 0) & may_be_zero)))
    if unusable.size:
        at = int(unusable[0])
        others = f" The same holds for {unusable.size - 1} more." if unusable.size > 1 else ""
        raise source.error(_why_no_time(cells[at], times[at]) + others, rows[at])
    return times


def _plain_cells(cells: Sequence[str], decimal: str) -> list[str]:
    if StoredNumber not in set(map(type, cells)):
        plain = _plain("\n".join(cells), decimal).split("\n")
        if len(plain) == len(cells):  # a quoted cell may hold a line break
            return plain
    return [cell if isinstance(cell, StoredNumber) else _plain(cell, decimal) for cell in cells]


def _plain(text: str, decimal: str) -> str:
    for mark in (_THOUSANDS[decimal], " ", "'", ARABIC_THOUSANDS):
        text = text.replace(mark, "")
    return text.replace(decimal, ".").replace(ARABIC_DECIMAL, ".")


def proven_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in (cell for cell in cells if "," in cell or "." in cell):
        if not isinstance(cell, StoredNumber) and (point := fits(cell, ".")) != fits(cell, ","):
            return "." if point else ","
    return None


def decimal_mark(cells: Sequence[str], source: Source) -> str | None:
    """None if every marked number looks like 1,234 or 1.234 and nothing else tells which is meant."""
    if proven := source.options.decimal or proven_mark(cells):
        return proven
    marked = [cell for cell in cells if ("," in cell or "." in cell) and is_number(cell)]
    marked = [cell for cell in marked if not isinstance(cell, StoredNumber)]
    if not marked:
        return "."
    if source.proven_mark:
        return source.proven_mark
    whole = [cell for cell in cells if cell.isdecimal()]
    if any("," in cell for cell in marked):
        # Quoted in a comma-separated file and beside numbers like 450: a spreadsheet's thousands format.
        return "." if source.separator == "," and any(len(cell) == 3 for cell in whole) else None
    if source.separator == "," or (source.separator != ";" and not whole):
        return "."
    return None


def _note_marks(cells: Sequence[str], decimal: str, source: Source) -> None:
    text = "".join(cells)
    for mark in (decimal, _THOUSANDS[decimal], " "):
        if mark in text and not mark == decimal == ".":
            cell = next(cell for cell in cells if mark in cell)
            role = f"the {MARK_NAMES[mark]} as the decimal mark" if mark == decimal else "thousands marks"
            source.note(f"Read {role}: {quoted(cell)} is {_plain(cell, decimal)}.")


def _why_no_number(cell: str, decimal: str, what: str) -> str:
    if is_lost(cell):
        shown = quoted(cell) if cell.strip('"') else "an empty cell"
        return f"the {what} is missing ({shown}). {MISSING_ADVICE}"
    if _SLASHED.fullmatch(cell):
        advice = f"If the slash is a decimal mark, set {option('decimal', 'slash')}."
    elif is_number(cell):
        taken = f"The decimal mark was taken to be a {MARK_NAMES[decimal]}"
        advice = f"{taken}: use one mark throughout, or set {option('decimal')}."
    elif cell.lower() in INFINITY:
        advice = f"If it is an open bound, name the last times seen working with {option('lower_column')}."
    elif is_number(bare := cell.strip("*†- ")):
        advice = f"If it is right-censored, write {bare}+; if left-censored, write <{bare}."
    elif DATE.match(cell) or re.match(r"\d+:\d\d", cell):
        advice = "Turn dates and clock times into durations, in one unit such as days or minutes."
    elif RANGE.match(cell):
        advice = "Give the ends of an interval in two columns, headed lower and upper."
    else:
        advice = "Correct it (digits only, no unit) or delete that observation."
    return f"the {what} {quoted(cell)} is not a number. {advice}"


def _why_no_time(cell: str, value: float) -> str:
    if value == 0:
        advice = "Enter the unrounded value or delete that observation."
        return f"the time {quoted(cell)} is zero, and lifetimes must be positive. {advice}"
    fault = f"too {'large' if value > 1 else 'small'} to compute with"
    if value < 0:
        fault = "negative, and lifetimes must be positive"
    return f"the time {quoted(cell)} is {fault}. Correct it or delete that observation."
