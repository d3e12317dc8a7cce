"""Two columns of times: bounds, an entry and an exit, or failures beside suspensions."""

from itertools import permutations

import numpy as np

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import LARGEST_CODE, Column
from lifelaws.io.reading.counts import counts_failures, names_a_count
from lifelaws.io.reading.events import R_FILLER
from lifelaws.io.reading.options import Options
from lifelaws.io.reading.roles import LIKELY, NONE, POSSIBLE, STRONG, Evidence

Pair = tuple[Column, Column]

# Named columns that are out of order in more rows than this are not what their names suggest.
MOST_DISORDER = 0.25
_CALENDAR_YEARS = (1900, 2100)
# An order between two columns is no accident if pairing them at random would break it in this many rows.
_BEYOND_CHANCE, _FAR_BEYOND_CHANCE = 1.5, 4
# Numbers that are typically this share of the times are on their scale. Ages in years beside days are not.
_SCALE_IF_TIME, _SCALE, _SCALE_IF_AGE = 0.1, 0.25, 0.4
_LEAST_SCALE = 0.02  # an entry or a limit further from the times than this would hardly change a fit
_TIGHT = 0.8  # of a limit that differs from unit to unit, some time comes this near
_END_WORDS = vocabulary.EXIT_WORDS | vocabulary.END_WORDS | {"upper", "right"}
_START_WORDS = vocabulary.START_WORDS - {"from"} | vocabulary.INSPECTION_WORDS | {"lower", "left"}


def _only(columns: list[Column], words: frozenset[str]) -> Column | None:
    found = [column for column in columns if column.words & words]
    return found[0] if len(found) == 1 else None


def _are_ordered(first: Column, second: Column) -> bool:
    if first is second or not (first.is_numeric or second.is_numeric) or _are_years(first, second):
        return False
    if any(column.holds_dates or (column.sample and not column.is_numeric) for column in (first, second)):
        return False
    return not np.any(first.filled & second.filled) or first.share_above(second) <= MOST_DISORDER


def _are_years(first: Column, second: Column) -> bool:
    numbers = np.concatenate([first.numbers, second.numbers])
    return bool(np.all((numbers >= _CALENDAR_YEARS[0]) & (numbers <= _CALENDAR_YEARS[1])))


def names_an_inspection(column: Column) -> bool:
    return bool(column.words & vocabulary.INSPECTION_WORDS and column.words & {"last", "previous"})


def names_an_entry(column: Column) -> bool:
    return bool(column.words & vocabulary.ENTRY_WORDS) and "right" not in column.words


def named_bounds(columns: list[Column]) -> Pair | None:
    """The lower and the upper bound, where their headers and their order leave no doubt."""
    plain = [one for one in columns if not (names_an_entry(one) or names_a_count(one) or one.names_censoring)]
    lower, upper = _only(plain, vocabulary.LOWER_WORDS), _only(plain, vocabulary.UPPER_WORDS)
    if not (lower and upper):
        lower = next(filter(names_an_inspection, plain), None)
        ends = [column for column in plain if column is not lower and column.is_numeric]
        upper = _only(ends, vocabulary.END_WORDS) or _only(ends, vocabulary.TIME_NAMES)
    if not (lower and upper):
        # No unit is watched for ever, so a stop of inf is a bound.
        stops = [one for one in plain if one.words & vocabulary.EXIT_WORDS and one.has_infinity]
        lower = _only(plain, vocabulary.START_WORDS)
        upper = _only(plain, vocabulary.END_WORDS) or _only(stops, vocabulary.EXIT_WORDS)
        # An entry has no open start, and is not the last row's exit.
        if not (lower and upper) or not (_has_open_ends(lower, upper) or _are_classes(lower, upper)):
            return None
    has_own_times = any(one.names_a_time and one.is_numeric for one in plain if one not in (lower, upper))
    is_pair = (upper.has_infinity or not has_own_times) and _are_ordered(lower, upper)
    return (lower, upper) if is_pair else None


def _has_open_ends(lower: Column, upper: Column) -> bool:
    """Minitab's stars, or gaps in both columns. Gaps in the ends alone may be units that still run."""
    if not (lower.is_numeric and upper.is_numeric) or upper.filled.all():
        return "*" in lower.spellings
    is_open = not lower.filled.all() or "*" in upper.spellings or upper.has_infinity
    return is_open or _shares_times(lower, upper)


def _are_classes(lower: Column, upper: Column) -> bool:
    return len(lower.cells) > 2 and np.array_equal(lower.values[1:], upper.values[:-1])


def _shares_times(lower: Column, upper: Column) -> bool:
    """Whether the first column's times recur in the second, as times of inspection do."""
    starts = np.unique(lower.numbers[lower.numbers > 0])
    return len(starts) > 1 and bool(np.mean(np.isin(starts, upper.numbers)) > 0.5)


def named_entry(columns: list[Column]) -> Column | None:
    """By its header alone. R and lifelines call the entry `start` where the exit is `stop`."""
    found = [column for column in columns if names_an_entry(column)]
    if not found and any(column.stem == "stop" for column in columns):
        found = [column for column in columns if column.stem == "start"]
    found = [one for one in found if one.is_numeric and not (one.is_counter or one.holds_dates)]
    return found[0] if len(found) == 1 else None


def is_entry_to(entry: Column, time: Column) -> bool:
    """An age at entry beside days of follow-up is a covariate, even if it happens to be less."""
    clocks = vocabulary.TIME_UNITS | {"year"}
    if entry.words & clocks and time.words & clocks and not entry.words & time.words & clocks:
        return False
    if "age" in entry.words and not time.words & (vocabulary.EXIT_WORDS | {"age"}):
        return False
    is_flag = entry.labels == {"0", "1"}
    return entry.never_exceeds(time) and not (is_flag or time.has_infinity or _are_years(entry, time))


def named_lists(columns: list[Column]) -> Pair | None:
    """Failures beside suspensions. Beside events or another time, the two are no lists of lifetimes."""
    more = {one for one in columns if one.stem in vocabulary.EVENT_NAMES or one.names_a_time}
    lists = [one for one in columns if one.is_numeric and not one.words & vocabulary.COUNTING_WORDS]
    lists = [one for one in lists if not (one.is_index or one.names_a_covariate or one.holds_codes)]
    if len(columns) == 2 and not all(column.sample for column in columns):  # one list is empty
        lists = columns
    for first, second in permutations(lists) if len(lists) == 2 and more <= set(lists) else []:
        if names_failures(first) and _names_suspensions(second) and not _names_suspensions(first):
            return first, second
    return None


def names_failures(column: Column) -> bool:
    return bool(column.words & (vocabulary.FAILURES_WORDS | vocabulary.FAILURE_WORDS - {"d", "f"}))


def _names_suspensions(column: Column) -> bool:
    names = vocabulary.CENSORED_WORDS - {"a", "c", "s", "right"} | {"runouts", "run outs", "survivors"}
    is_named = column.names_censoring or column.stem in names
    are_at_risk = column.stem in vocabulary.AT_RISK_NAMES and np.all(np.diff(column.values) <= 0)
    return is_named and "left" not in column.words and not are_at_risk


def may_be_suspensions(column: Column, time: Column, others: list[Column], options: Options) -> bool:
    is_named = (column.names_censoring or _names_suspensions(column)) and not column.holds_codes
    if column.names_a_covariate or column.is_index or not (is_named or are_two_lists(time, column)):
        return False
    # Headers such as A and B, 'Line 1' and 'Line 2', or control and treated are those of two samples.
    differences = (column.words ^ time.words) - vocabulary.COVARIATE_LABELS
    are_alike = column.header and all(len(word) == 1 or word.isdecimal() for word in differences)
    is_pair = sum(not other.is_index for other in others) == 1
    return is_named or take_turns(time, column) or (is_pair and not (are_alike and options.column))


def take_turns(first: Column, second: Column) -> bool:
    """Whether each row has its time in one of the two."""
    return bool(np.all(first.filled != second.filled))


def are_two_lists(first: Column, second: Column) -> bool:
    """Whether the columns take turns, or each runs down from the top to its own length."""
    if any(column.sample and not column.is_numeric for column in (first, second)):
        return False
    lengths = [len(column.numbers) for column in (first, second)]
    are_solid = first.filled[: lengths[0]].all() and second.filled[: lengths[1]].all()
    return take_turns(first, second) or bool(are_solid and lengths[0] != lengths[1])


def _precedes(early: Column, late: Column) -> bool:
    """Whether the first never exceeds the second, apart from rows where R wrote its filler for an end."""
    is_end = late.filled & (late.values != R_FILLER)
    has_fillers = late.names_a_time and is_end.any() and np.all(early.values[is_end] <= late.values[is_end])
    return bool(has_fillers) or early.never_exceeds(late)


def _scale(column: Column, time: Column) -> float:
    """Its usual ratio to the times; 0 for row numbers, flags, counts, or the same time in other units."""
    is_count = (names_a_count(column) and column.stem != "w") or counts_failures(column)
    if ((column.is_index or is_count) and column.is_whole) or column.labels == {"0", "1"}:
        return 0
    both = (column.values > 0) & (time.values > 0)
    if not both.any() or np.mean(column.numbers < 0) > MOST_DISORDER:
        return 0
    ratios = column.values[both] / time.values[both]
    is_multiple = both.all() and both.size > 1 and np.ptp(ratios) < 0.01 * ratios[0]
    return 0 if is_multiple else float(np.median(ratios))


def _by_order(early: Column, late: Column) -> Evidence:
    """From the number of rows in which the first would exceed the second, were they paired at random."""
    both = early.filled & late.filled
    chance = np.searchsorted(np.sort(late.values[both]), np.sort(early.values[both])).mean()
    if np.count_nonzero(early.values > late.values) > chance / 5:
        return NONE
    return STRONG if chance >= _FAR_BEYOND_CHANCE else LIKELY if chance >= _BEYOND_CHANCE else NONE


def as_earlier(column: Column, time: Column) -> Evidence:
    """As ages at entry, or as lower bounds."""
    if names_an_entry(column):
        return STRONG if column.share_above(time) <= MOST_DISORDER and _scale(column, time) else NONE
    if not _precedes(column, time):
        return NONE
    if not (scale := _scale(column, time)):
        is_only_named = (column.is_index or names_a_count(column)) and not column.is_counter
        return POSSIBLE if is_only_named and _by_order(column, time) == STRONG else NONE
    order, least, most = _by_order(column, time), column.numbers.min(), column.numbers.max()
    is_near = scale > _SCALE_IF_AGE and most >= time.numbers.min() if column.stem == "age" else scale > _SCALE
    is_an_age = "age" in column.words and (is_near or "age" in time.words)
    if order == STRONG or is_an_age or column.words & _START_WORDS:
        return STRONG
    if least == most:  # one entry for all lies just below the first times
        return LIKELY if least != 1 and least > _SCALE * time.numbers.min() else NONE
    if column.is_whole and not column.names_a_time and (most <= LARGEST_CODE or column.is_mostly_one):
        return NONE
    is_on_scale = scale > (_SCALE_IF_TIME if column.names_a_time or least == 0 else _SCALE)
    return LIKELY if order or is_on_scale else POSSIBLE if scale > _LEAST_SCALE else NONE


def may_be_later(column: Column, time: Column) -> bool:
    """Whether it behaves like ages at exit, or like upper bounds, of which `time` would be the start."""
    if column.source.options.upper_column or not _precedes(time, column) or not _scale(column, time):
        return False
    if column.words & _END_WORDS - {"to"} or column.words & time.words & {"age", "time"}:
        return True
    is_time = column.names_a_time or not column.header or _shares_times(time, column)
    is_near = is_time and column.numbers.min() <= time.numbers.max()
    return not column.names_a_covariate and bool(is_near or _by_order(time, column))


def as_a_limit(column: Column, time: Column) -> Evidence:
    """Right-truncated times stop short of their limit, or of a fixed end that it counts towards."""
    if not np.array_equal(column.filled, time.filled) or not (scale := _scale(column, time)):
        return NONE
    if not time.never_exceeds(column):
        end = np.max(column.numbers + time.numbers)
        within = np.searchsorted(np.sort(time.numbers), end - column.numbers, "right").mean()
        is_one_clock = end < 1.5 * min(column.numbers.max(), time.numbers.max())
        return STRONG if is_one_clock and len(time.numbers) - within > 2 * _FAR_BEYOND_CHANCE else NONE
    if order := _by_order(time, column):
        return LIKELY if "age" in column.words else order
    if np.any(time.values > (_SCALE if 0 < len(column.labels) <= 3 else _TIGHT) * column.values):
        return LIKELY
    return POSSIBLE if 1 / scale > _LEAST_SCALE else NONE
