"""The bounds on each lifetime, from one time and its kind or from a column for each end."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from lifelaws.data import Floats, Mask
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.events import CODES, coded_kinds, package_coding, to_kinds
from lifelaws.io.reading.numbers import FAILED, INTERVAL, LEFT, MISSING_ADVICE, RIGHT, Kinds, to_times
from lifelaws.io.reading.options import option
from lifelaws.io.reading.pairs import names_an_inspection
from lifelaws.io.reading.source import Source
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


def note_marks(cells: Sequence[str], kinds: Kinds, source: Source) -> None:
    if right := np.count_nonzero(kinds == RIGHT):
        mark = "+" if cells[int(np.argmax(kinds == RIGHT))].endswith("+") else ">"
        source.note(f"Times marked {mark} are right-censored ({right}).")
    if left := np.count_nonzero(kinds == LEFT):
        source.note(f"Times marked < are left-censored ({left}).")


def times_with_gaps(column: Column, gap: re.Pattern[str]) -> Floats:
    """NaN in the gaps."""
    given, times = ~column.matches(gap.fullmatch), np.full(len(column.cells), np.nan)
    times[given] = to_times(*column.part(given), column.source, may_be_zero=True)
    return times


def read_bounds(lower: Column, upper: Column, event: Column | None, source: Source) -> Bounds:
    start, end = times_with_gaps(lower, OPEN_START), times_with_gaps(upper, _OPEN_END)
    source.note(
        f"Each lifetime lies between {lower.shown} and {upper.shown}. With no start, or 0, it is "
        "left-censored; with no end, right-censored."
    )
    for column in (lower, upper):
        cause = "has a mark of censoring. Among bounds, give the bare number and leave the open end empty."
        column.refuse(column.marks != FAILED, cause)
    bounds = Bounds(np.nan_to_num(start, nan=0), np.where(np.isnan(end), np.inf, end))
    if event:
        bounds = _with_events(bounds, lower, upper, event, source)
    _refuse_disorder(bounds, lower, upper)
    upper.refuse(bounds.upper == 0, "is zero, and lifetimes must be positive. Correct it.")
    is_unbounded = np.isnan(start) & (bounds.lower == 0) & np.isinf(bounds.upper)
    lower.refuse(is_unbounded, f"leaves the lifetime with no bound on either side. {MISSING_ADVICE}")
    return bounds


def _refuse_disorder(bounds: Bounds, lower: Column, upper: Column) -> None:
    cause = (
        f"exceeds {upper.shown}. Correct it; for a unit that has not failed, leave the end empty. If the two "
        f"are no bounds, set {option('lower_column', 'none')} and {option('upper_column', 'none')}."
    )
    lower.refuse(bounds.lower > bounds.upper, cause)


def _with_events(bounds: Bounds, lower: Column, upper: Column, event: Column, source: Source) -> Bounds:
    start, end = bounds
    is_open = np.isinf(end)
    if source.options.event_value is None and (coding := package_coding(event, lower, upper, True)):
        kinds = coded_kinds(event, coding)
        # Only an interval uses both columns; the other kinds have their time in the first.
        end = np.where((kinds != INTERVAL) & (start > 0), start, end)
    elif _repeats_open_ends(event, is_open) and source.options.event_value is None:
        source.note(f"{event.shown} agrees with the bounds.")
        return bounds
    else:
        kinds = to_kinds(event, event.header)
    _refuse_disorder(Bounds(start, end), lower, upper)
    has_one_time = np.isinf(end) | (start == end)
    cause = f"means that the unit has not failed, but {event.shown} says it has. Correct one of them."
    upper.refuse(np.isin(kinds, (FAILED, INTERVAL)) & np.isinf(end), cause)
    cause = f"is a lower bound, but {event.shown} says left-censored. Correct one of them."
    lower.refuse((kinds == LEFT) & (start > 0) & ~has_one_time, cause)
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
            upper.refuse(survived & ~has_one_time, cause)
    last = np.where(np.isinf(end), start, end)
    return Bounds(np.select([survived, kinds == LEFT], [last, 0], start), np.where(survived, np.inf, last))


def _repeats_open_ends(event: Column, is_open: Mask) -> bool:
    """Whether one code stands in all the rows without an end and in no other, whichever sense it has."""
    if not event.is_numeric or not is_open.any() or is_open.all():
        return False
    open_labels = set(compress(event.cells, is_open))
    return len(open_labels) == 1 and open_labels.isdisjoint(compress(event.cells, ~is_open))
