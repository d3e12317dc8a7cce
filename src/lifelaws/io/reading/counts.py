"""Tell counts and removals from covariates that are whole numbers too, and all from a life table."""

from collections.abc import Iterator
from itertools import compress, product

import numpy as np

from lifelaws.data import Mask
from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import LARGEST_CODE, Column
from lifelaws.io.reading.options import option
from lifelaws.io.reading.roles import LIKELY, NONE, POSSIBLE, STRONG, Evidence

# Tables of counts are narrow: with this many other properties, a row is one unit.
PROPERTIES_OF_A_UNIT = 5
_ROWS_OF_A_PATTERN = 4
_FEW_ROWS = 10  # too few to show whether whole numbers are counts
_CROWDED = 15  # like steps between times, among which single units would hardly fail to tie
_MERGED_SHARE = 0.75  # counted rows may still repeat now and then
_ROUNDED_STEPS = 0.05
_SHARE_WORDS = {"percent", "percentage", "pct", "cumulative", "cum", "proportion"}


def _says_count(column: Column) -> bool:
    """'Count' or 'Number of units', but not 'Frequency (Hz)' or 'cell count'."""
    if column.stem in vocabulary.COUNT_NAMES:
        return not column.names_a_covariate
    counted = column.words - vocabulary.COUNTING_WORDS - {"of"}
    is_counting = bool(column.words & vocabulary.COUNTING_WORDS) or "#" in column.header
    return is_counting and bool(counted) and counted <= vocabulary.UNIT_WORDS | {"events"}


def counts_failures(column: Column) -> bool:
    """'Failures' or 'n.censored' above 3, 7, 12. Under 'event' or 'failure', small numbers are codes."""
    words = column.words
    if not (words & vocabulary.FAILURES_WORDS or _names_survivors(column)):
        return False
    if column.names_a_time or not column.is_whole or column.is_counter or column.numbers.max() <= 1:
        return False
    if words & (vocabulary.COUNTING_WORDS | {"failures", "deaths", "suspensions"}):
        return True
    if words & {"code", "mode", "type"} or (column.stem == "event" and np.median(column.numbers) <= 1):
        return False
    return column.numbers.max() > LARGEST_CODE and len(column.labels) > 2


def _names_survivors(column: Column) -> bool:
    return column.names_censoring or bool(column.words & vocabulary.SURVIVORS_WORDS)


def names_a_count(column: Column) -> bool:
    is_named = _says_count(column) or column.stem in vocabulary.VAGUE_COUNT_NAMES
    return is_named or (bool(column.words & vocabulary.COUNTING_WORDS) and counts_failures(column))


def find_count(others: list[Column], key: list[Column], has_events: bool) -> Column | None:
    """The column that surely counts units. `key` holds the columns whose roles are known."""
    named = [column for column in others if _says_count(column) and column.is_whole]
    if len(named) == 1 and not _names_persons(others):
        column = named[0]
        # 'Count' may number the rows, 'Frequency' be a test's, and a unit have a 'number of events'.
        is_number = column.is_counter and (column.index == 0 or len(column.cells) >= _ROWS_OF_A_PATTERN)
        is_setting = column.numbers.min() > LARGEST_CODE and 0 < 2 * len(column.labels) <= len(column.cells)
        return None if is_number or is_setting or ("events" in column.words and not has_events) else column
    rest = [column for column in others if not column.is_counter]
    is_vague = len(rest) == 1 and rest[0].stem in vocabulary.VAGUE_COUNT_NAMES - {"n"}
    return rest[0] if is_vague and rest[0].is_mostly_one and _are_merged(key) else None


def as_counts(column: Column, others: list[Column], time: Column, event: Column | None) -> Evidence:
    """`others` are all the columns without a role."""
    numbers, rest = column.numbers, [one for one in others if one is not column and not one.is_index]
    is_n = column.stem == "n" and column.is_whole and not column.is_counter
    if is_n or _says_count(column) or counts_failures(column) or column.stem == "weights":
        return NONE if np.all(numbers == 1) else STRONG
    if not column.is_whole or numbers.max() <= 1:
        return NONE
    if names_a_count(column) and not column.is_counter and (column.stem[0] != "w" or numbers.min() == 1):
        return LIKELY
    is_wide, key = len(rest) >= PROPERTIES_OF_A_UNIT, [time, *filter(None, [event])]
    if column.is_mostly_one and numbers.max() > LARGEST_CODE:
        # Failures come singly, and survivors are taken off test together.
        is_one_sided = event is not None and len(set(compress(event.cells, column.values > 1))) == 1
        return STRONG if is_one_sided or not is_wide else POSSIBLE
    is_index = column.is_counter or (column.is_index and not column.words & vocabulary.COUNTING_WORDS)
    is_index |= len(numbers) > _FEW_ROWS and bool(np.mean(np.diff(numbers) == 1) > _MERGED_SHARE)  # by group
    is_serial = len(np.unique(numbers)) == len(numbers) > max(_FEW_ROWS, 0.8 * np.ptp(numbers))  # shuffled
    if is_index or is_serial or column.names_a_time or column.is_often_missing:
        is_skewed = numbers.min() == 1 and 1 < np.median(numbers) < numbers.mean() < numbers.max() / 2
        return POSSIBLE if is_skewed and not is_wide and _is_tabulated(key, bool(rest)) else NONE
    if is_wide:  # only a cross-table of factors has counts
        is_crossed = numbers.min() == 1 and all(one.has_levels for one in rest) and _are_merged(key + rest)
        return POSSIBLE if is_crossed else NONE
    is_tabulated = _is_tabulated(key, bool(rest))
    if np.ptp(numbers) and _are_groups(column) and not is_tabulated:
        return POSSIBLE if not rest and _are_merged(key) else NONE
    if numbers.max() <= LARGEST_CODE:
        is_like_counts = len(rest) < 2 and column.is_mostly_one and _are_merged(key + rest)
    else:
        is_like_counts = numbers.min() == 1 or (not rest and len(numbers) <= _FEW_ROWS)
        is_like_counts &= not column.names_a_covariate or _are_merged(key + rest)
    is_a_unit = column.is_index or _names_persons(others) or sum(not c.names_a_covariate for c in rest) > 1
    if (is_like_counts or is_tabulated or not (rest or event)) and np.ptp(numbers) and not is_a_unit:
        return LIKELY if column.filled.all() else POSSIBLE
    is_possible = numbers.min() > 0 or not event
    return POSSIBLE if is_possible and not _is_measured_on_units(column, key, rest) else NONE


def _is_measured_on_units(column: Column, key: list[Column], rest: list[Column]) -> bool:
    """Large numbers in rows that counting would have joined, or beside a measurement of each unit."""
    if (rows := len(column.cells)) <= 2 * _FEW_ROWS or column.numbers.min() <= LARGEST_CODE:
        return False
    are_measured = any(one.is_numeric and not one.is_whole and 2 * len(one.spellings) > rows for one in rest)
    return are_measured or _distinct_rows(key + rest) < _MERGED_SHARE * rows


def _is_tabulated(key: list[Column], has_covariates: bool) -> bool:
    """Times at even steps, or so crowded that single units would tie, yet with no two rows alike."""
    steps = np.diff(key[0].numbers)
    alike = np.unique(steps[steps != 0].round(9), return_counts=True)[1].max(initial=0)
    return bool(2 * alike > len(steps) > 2 or (alike > _CROWDED and not has_covariates and _are_merged(key)))


def none_removed(column: Column) -> Mask:
    """The gaps, unless the column writes 0 elsewhere: then they are lost values."""
    return column.gaps & column.numbers.all()


def as_removals(column: Column, others: list[Column], time: Column, have_failed: bool) -> Evidence:
    """They are whole numbers, many of them 0, beside failures in order."""
    if not column.is_whole or column.is_counter or not column.numbers.any():
        return NONE
    is_flag, zeros = column.numbers.max() == 1, np.mean((column.values == 0) | none_removed(column))
    if column.words & (vocabulary.SURVIVORS_WORDS | {"removals"}):
        return STRONG if have_failed or not is_flag else NONE
    if not have_failed or (is_flag and not zeros and names_a_count(column)):  # weights of 1 are likelier
        return POSSIBLE if have_failed else NONE
    # With nothing else in the table, any few units may be withdrawn, the same number each time too.
    is_alone = all(one is column or one.is_counter for one in others)
    is_small = np.median(column.numbers) <= LARGEST_CODE
    is_few = is_small and (zeros or not np.ptp(column.numbers))
    is_in_order = np.all(np.diff(time.numbers) >= 0) and not column.source.options.count_column
    is_scheme = column.filled.all() and ((zeros > 0.25 and not is_flag) or (is_alone and is_few))
    if is_in_order and (column.stem == "r" or is_scheme):
        return STRONG if zeros > 0.6 and not is_flag and not _are_groups(column) else LIKELY
    has_zeros = zeros and not is_flag and len(others) <= PROPERTIES_OF_A_UNIT
    is_lone_scheme = is_alone and (is_in_order or not is_flag) and not names_a_count(column)
    is_small_scheme = is_alone and is_small and is_in_order and not column.is_mostly_one
    return POSSIBLE if has_zeros or is_lone_scheme or is_small_scheme else NONE


def as_found_failed(failed: Column, total: Column, time: Column) -> Evidence:
    """Of units inspected once, the share found failed rises with time, more closely than by chance."""
    if not np.ptp(failed.values) or failed.share_above(total) or not total.share_above(failed):
        return NONE
    pair = [failed.values / np.maximum(total.values, 1), np.nan_to_num(time.values)]
    least = max(0.5, 2 / np.sqrt(len(time.values) + 2))
    is_rising = len(failed.labels) > 2 and np.ptp(pair, axis=1).all() and np.min(np.corrcoef(pair)) > least
    # A total that falls by at least the failures is a life table's, which the question warns of.
    is_falling = np.all(-np.diff(total.values) >= failed.values[:-1])
    is_at_risk = is_falling and len(total.cells) >= _ROWS_OF_A_PATTERN
    return LIKELY if is_rising or is_at_risk else POSSIBLE if len(failed.labels) > 2 else NONE


def follows_from(column: Column, count: Column | None) -> bool:
    """A running total of the counts, or their shares."""
    is_share = bool(column.words & _SHARE_WORDS) or "%" in column.header
    return count is not None and (is_share or np.array_equal(column.values, np.cumsum(count.values)))


def _are_groups(column: Column) -> bool:
    """Settings such as 150, 170 and 190, or codes for groups that are of like size or stand in blocks."""
    levels, rows = np.unique(column.numbers, return_counts=True)
    in_blocks = np.count_nonzero(np.diff(column.numbers)) == len(levels) - 1
    are_codes = levels[-1] <= LARGEST_CODE
    are_settings = column.has_levels and (levels[0] > LARGEST_CODE or (levels[0] == 0 and are_codes))
    are_even = 2 * rows.min() >= rows.max() if are_codes else rows.min() == rows.max()
    return bool(rows.min() > 1 and (in_blocks or are_settings or are_even))


def _are_merged(columns: list[Column]) -> bool:
    """Counting leaves no two rows alike."""
    return _distinct_rows(columns) == len(columns[0].cells)


def _distinct_rows(columns: list[Column]) -> int:
    return len(set(zip(*(column.cells for column in columns), strict=True)))


def _names_persons(columns: list[Column]) -> bool:
    named = [column for column in columns if column.words & vocabulary.PERSON_NAMES]
    return any(len(column.spellings) == len(column.cells) for column in named)


def refuse_life_table(columns: list[Column]) -> None:
    for evidence in _signs_of_a_life_table([column for column in columns if column.is_numeric]):
        raise columns[0].source.error(
            f"this is a life table ({evidence}), and does not say when each unit failed or was censored. "
            "Give the records behind it: the columns time, event and count, with a row for the failures and "
            "one for the censored units at each time, or lower, upper and count for failures between "
            "inspections. If each unit was inspected only once, give the number inspected as "
            f"{option('count_column')} and the number found failed as {option('failed_column')}, with "
            f"{option('column')} and {option('covariates', 'all')}."
        )


def _signs_of_a_life_table(columns: list[Column]) -> Iterator[str]:
    for column in columns if len(columns) > 1 else []:
        drops = -np.diff(column.values)
        is_ranks = np.all(drops == 1) and column.values[-1] == 1  # a row for every unit: nothing is lost
        is_named = column.stem in vocabulary.AT_RISK_NAMES or {"at", "risk"} <= column.words
        if is_named and column.numbers.max() > 1 and not is_ranks:
            yield f"{column.shown} gives the number still at risk"
        is_curve = column.stem in vocabulary.SURVIVAL_NAMES and len(drops) > 1 and column.values[0] <= 1
        if is_curve and np.all(drops > 0) and not np.allclose(drops, drops.mean(), rtol=_ROUNDED_STEPS):
            yield f"{column.shown} is an estimate of survival"
    free = [one for one in columns if one.filled.all() and not one.names_a_covariate]
    survivors = [one for one in free if _names_survivors(one) and one.is_whole and not one.names_a_time]
    for left, failed in product(survivors, filter(counts_failures, free)) if len(free) > 2 else []:
        is_flag = left.numbers.max() <= 1 and not failed.words & {"deaths", "failures", "failed"}
        if not (is_flag or _names_survivors(failed) or left.source.options.event_column):
            yield f"{failed.shown} and {left.shown} each count units"
