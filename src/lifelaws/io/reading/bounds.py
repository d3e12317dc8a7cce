"""The bounds on each lifetime, from one time and its kind or from a column for each end."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from lifelaws.data import Floats, Mask
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.events import CODES, R_CODING, R_FILLER, SURPYVAL_CODING, coded_kinds, to_kinds
from lifelaws.io.reading.numbers import FAILED, INTERVAL, LEFT, RIGHT, Kinds, marked_kinds, to_times
from lifelaws.io.reading.options import option
from lifelaws.io.reading.pairs import names_an_inspection
from lifelaws.io.reading.source import Source, quoted
from lifelaws.io.reading.vocabulary import NO, YES

_GAP = r'|""|[*.\-—]|n/?a|nan|null|none'
OPEN_START = re.compile(rf"{_GAP}|-(inf|infinity|∞)", re.IGNORECASE)
_OPEN_END = re.compile(rf"{_GAP}|\+?(inf|infinity|∞)", re.IGNORECASE)


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, times: Floats, kinds: Kinds) -> "Bounds":
        return cls(np.where(kinds == LEFT, 0, times), np.where(kinds == RIGHT, np.inf, times))


def note_marks(cells: Sequence[str], source: Source) -> None:
    kinds = marked_kinds(cells)
    if right := np.count_nonzero(kinds == RIGHT):
        mark = "+" if cells[int(np.argmax(kinds == RIGHT))].endswith("+") else ">"
        source.note(f"Times marked {mark} are right-censored ({right}).")
    if left := np.count_nonzero(kinds == LEFT):
        source.note(f"Times marked < are left-censored ({left}).")


def refuse_first(bad: Mask, column: Column, cause: str, source: Source) -> None:
    """`cause` follows the first faulty cell of the column."""
    if bad.any():
        at = int(np.argmax(bad))
        cell = quoted(column.cells[at]) if column.cells[at] else "the empty cell"
        raise source.error(f"{cell} in {column.shown} {cause}", column.body[at].number)


def times_with_gaps(
    column: Column, gap: re.Pattern[str], rows: list[int], neighbours: Iterable[str], source: Source
) -> Floats:
    """NaN in the gaps."""
    gaps = {cell for cell in set(compress(column.cells, ~column.filled)) if gap.fullmatch(cell)}
    given = [cell not in gaps for cell in column.cells]
    times = np.full(len(given), np.nan)
    if any(given):
        cells = list(compress(column.cells, given))
        times[given] = to_times(cells, list(compress(rows, given)), source, neighbours, may_be_zero=True)
    return times


def read_bounds(
    lower: Column, upper: Column, event: Column | None, rows: list[int], neighbours: list[str], source: Source
) -> Bounds:
    start = times_with_gaps(lower, OPEN_START, rows, neighbours, source)
    end = times_with_gaps(upper, _OPEN_END, rows, neighbours, source)
    source.note(
        f"Each lifetime lies between {lower.shown} and {upper.shown}. With no start, or 0, it is "
        "left-censored; with no end, right-censored."
    )
    for column in (lower, upper):
        cause = "has a mark of censoring. Among bounds, give the bare number and leave the open end empty."
        refuse_first(column.marks != FAILED, column, cause, source)
    bounds = Bounds(np.nan_to_num(start, nan=0), np.where(np.isnan(end), np.inf, end))
    if event:
        bounds = _with_events(bounds, lower, upper, event, source)
    _refuse_disorder(bounds, lower, upper, source)
    refuse_first(bounds.upper == 0, upper, "is zero, and lifetimes must be positive. Correct it.", source)
    refuse_first(
        (bounds.lower == 0) & np.isinf(bounds.upper),
        lower,
        "leaves the lifetime with no bound on either side. Fill one in or delete the row.",
        source,
    )
    return bounds


def _refuse_disorder(bounds: Bounds, lower: Column, upper: Column, source: Source) -> None:
    cause = (
        f"exceeds {upper.shown}. Correct it; for a unit that has not failed, leave the end empty. If the two "
        f"are no bounds, set {option('lower_column', 'none')} and {option('upper_column', 'none')}."
    )
    refuse_first(bounds.lower > bounds.upper, lower, cause, source)


def _with_events(bounds: Bounds, lower: Column, upper: Column, event: Column, source: Source) -> Bounds:
    start, end = bounds
    is_open = np.isinf(end)
    if coding := _package_coding(bounds, lower, event, source):
        kinds = coded_kinds(event, coding, source)
        # Only an interval uses both columns; the other kinds have their time in the first.
        end = np.where((kinds != INTERVAL) & (start > 0), start, end)
    elif _repeats_open_ends(event, is_open) and source.options.event_value is None:
        source.note(f"{event.shown} agrees with the bounds.")
        return bounds
    else:
        kinds = to_kinds(event, event.header, source)
    _refuse_disorder(Bounds(start, end), lower, upper, source)
    has_one_time = np.isinf(end) | (start == end)
    refuse_first(
        np.isin(kinds, (FAILED, INTERVAL)) & np.isinf(end),
        upper,
        f"means that the unit has not failed, but {event.shown} says it has. Correct one of them.",
        source,
    )
    cause = f"is a lower bound, but {event.shown} says left-censored. Correct one of them."
    refuse_first((kinds == LEFT) & (start > 0) & ~has_one_time, lower, cause, source)
    survived = kinds == RIGHT
    if np.any(survived & ~has_one_time) and not names_an_inspection(lower):
        if event.labels <= CODES | YES | NO and np.all(has_one_time[kinds == FAILED]):
            source.note(f"{event.shown} flags the exact times only, so the bounds decide the rest.")
            return bounds
        if lower.stem in ("lower", "left") or np.any(survived & is_open):
            cause = (
                f"is an upper bound, but {event.shown} says censored. For a unit that has not failed, leave "
                f"the end empty; if the bounds alone are right, set {option('event_column', 'none')}."
            )
            refuse_first(survived & ~has_one_time, upper, cause, source)
    last = np.where(np.isinf(end), start, end)
    return Bounds(np.select([survived, kinds == LEFT], [last, 0], start), np.where(survived, np.inf, last))


def _package_coding(bounds: Bounds, lower: Column, event: Column, source: Source) -> dict[str, int] | None:
    """R's or SurPyval's, if the code for an interval stands in the rows that hold one."""
    if source.options.event_value is not None or not event.is_numeric:
        return None
    coding, code = (SURPYVAL_CODING, 2) if event.stem == "c" and lower.stem == "xl" else (R_CODING, 3)
    coded = event.values == code
    has_two_times = (bounds.lower < bounds.upper) & np.isfinite(bounds.upper)
    is_plain = ~has_two_times | (bounds.lower == 0) | (bounds.upper == R_FILLER)
    fits = event.labels <= coding.keys() and has_two_times[coded].all() and is_plain[~coded].all()
    return coding if fits and (coded.any() or coding is SURPYVAL_CODING) else None


def _repeats_open_ends(event: Column, is_open: Mask) -> bool:
    """Whether one code stands in all the rows without an end and in no other, whichever sense it has."""
    if not event.is_numeric or not is_open.any() or is_open.all():
        return False
    open_labels = set(compress(event.cells, is_open))
    return len(open_labels) == 1 and open_labels.isdisjoint(compress(event.cells, ~is_open))
