"""Find the column of times among the others."""

from itertools import permutations

from lifelaws.errors import InputError
from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.counts import counts_failures, names_a_count
from lifelaws.io.reading.events import looks_like_events
from lifelaws.io.reading.numbers import DATES_ADVICE, FAILED
from lifelaws.io.reading.options import option
from lifelaws.io.reading.pairs import (
    CALENDAR_ADVICE,
    are_like_samples,
    are_two_lists,
    ordered_advice,
    precedes,
    two_lists_advice,
)
from lifelaws.io.reading.source import Source, listed

# Beside 1, 2, 3, ... whole numbers that come down to here may be counts for each month.
_SMALL_COUNT = 10
_MOST_PAIRED = 6


def find_time(columns: list[Column], source: Source) -> Column:
    if len(columns) == 1:
        return columns[0]
    is_surpyval = all(column.stem in vocabulary.SURPYVAL_NAMES for column in columns)
    named = [column for column in columns if column.stem in ({"x"} if is_surpyval else vocabulary.TIME_NAMES)]
    named = [column for column in named if not _is_clock(column)] or named
    if len(named) == 1 and named[0].stem != "t" and not _is_clock(named[0]):
        return named[0]
    measured = list(filter(_is_measured, columns))
    hinted = [
        column
        for column in measured
        if column.names_a_time and column.stem != "t" and "age" not in column.words
    ]
    may_be_temperature = len(named) == 1 and named[0].stem == "t" and len(measured) > 1
    if may_be_temperature or (hinted and all(map(_is_clock, named))):
        named = []
    if not named and not hinted:
        flagged = [column for column in measured if _has_flagged_marks(column, columns)]
        if len(flagged) == 1:
            return flagged[0]
        _refuse_other_forms(columns, measured, source)
        hinted = [column for column in measured if column.words & vocabulary.EXIT_WORDS]
    candidates = named or hinted or _unnamed_candidates(columns, measured)
    if len(candidates) == 1:
        return candidates[0]
    raise _question(candidates, columns, source)


def _is_clock(column: Column) -> bool:
    return column.holds_dates or any(":" in cell for cell in column.sample[:1])


def _is_measured(column: Column) -> bool:
    if not column.is_numeric or column.is_index or column.holds_dates:
        return False
    are_classes = len(column.labels) <= 2 and all(column.marks != FAILED)  # <65 and >=65
    return not are_classes and not looks_like_events(column, also_1_and_2=True)


def _unnamed_candidates(columns: list[Column], measured: list[Column]) -> list[Column]:
    counters = [
        column
        for column in columns
        if column.is_counter and column.header and column.stem not in vocabulary.INDEX_NAMES
    ]
    uncounted = [column for column in measured if not names_a_count(column) and not counts_failures(column)]
    if not uncounted:
        return counters or measured
    only = uncounted[0]
    if len(columns) == 2 and counters and only.is_whole and only.numbers.min() <= _SMALL_COUNT:
        return [*counters, only]
    return uncounted


def _has_flagged_marks(column: Column, columns: list[Column]) -> bool:
    """Whether flags repeat the marks in values such as <0.006, which shows those to be the data."""
    if not column.marks.any():
        return False
    flags = [other for other in columns if vocabulary.mentions_censoring(other.header)]
    return any(repeats(other, column) for other in flags)


def repeats(flags: Column, marked: Column) -> bool:
    """Whether the flags say just what the marks say."""
    pairs = set(zip(flags.cells, marked.marks.tolist(), strict=True))
    return len(pairs) == len(flags.spellings) == len({kind for _, kind in pairs}) > 1


def _refuse_other_forms(columns: list[Column], measured: list[Column], source: Source) -> None:
    """Beside dates or classes, the one column of numbers may be anything but the lifetimes."""
    dates = [column.shown for column in columns if column.holds_dates]
    ranges = [column.shown for column in columns if column.holds_ranges and not column.names_a_covariate]
    otherwise = (
        f" If another column holds the lifetimes, choose it with {option('column')}." if measured else ""
    )
    if len(dates) > 1 or (dates and not measured):
        raise source.error(f"there are dates in {listed(dates)}, {DATES_ADVICE}{otherwise}")
    if ranges:
        raise source.error(
            f"there are intervals in {listed(ranges)}. Give their ends in two columns, headed lower and "
            f"upper.{otherwise}"
        )


def _question(candidates: list[Column], columns: list[Column], source: Source) -> InputError:
    if not candidates:
        shown = listed([column.shown for column in columns])
        return source.error(f"none of {shown} looks like times. Choose one with {option('column')}.")
    advice = []
    plain = [column for column in candidates if not column.names_a_covariate or "age" in column.words]
    pairs = list(permutations(plain, 2)) if len(plain) <= _MOST_PAIRED else []
    ordered = [(early, late) for early, late in pairs if precedes(early, late)]
    if len(ordered) == 1:
        early, late = ordered[0]
        if early.is_whole and early.filled.all() and late.filled.all() and early.numbers.min() > 0:
            advice.append(
                f"if {early.shown} counts units, set {option('count_column', early.key)} and "
                f"{option('column', late.key)}"
            )
        advice += [*ordered_advice(early, late, columns, source.options), CALENDAR_ADVICE]
    elif ordered:
        advice.append(
            f"if two are bounds on each time, set {option('lower_column')} and {option('upper_column')}"
        )
    if len(candidates) == 2 and (len(columns) == 2 or are_two_lists(*candidates)):
        advice += [two_lists_advice(*pair) for pair in permutations(candidates)]
    advice.append(f"if one column alone holds the times, choose it with {option('column')}")
    if not ordered and candidates == plain == columns and (len(columns) > 2 or are_like_samples(*columns)):
        advice.append(f"if every number is a time, set {option('layout', 'values')}")
    shown = listed([column.shown for column in candidates])
    return source.question(f"the times could be in any of {shown}", advice)
