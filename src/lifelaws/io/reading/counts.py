"""Tell counts of units from covariates that are whole numbers too, and both from a life table."""

from itertools import permutations

import numpy as np

from lifelaws.errors import InputError
from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.source import Source

# Codes of outcomes, stages and treatments run up to about here.
_LARGEST_CODE = 4
# Ages, weights and temperatures keep away from 1, and within a few times their least value.
_LEAST_MEASURE, _WIDEST_MEASURE = 10, 6
# A design repeats each of its levels at least this often.
_ROWS_PER_LEVEL = 3
# Tables of counts are narrow. With this many other properties, a row is one unit; small codes need fewer.
_PROPERTIES_OF_A_UNIT, _PROPERTIES_BESIDE_CODES = 5, 2
_MANY_REPEATS = 0.25
_ROUNDED_STEPS = 0.05
_ROWS_OF_A_PATTERN = 4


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
    return column.numbers.max() > _LARGEST_CODE and len(column.labels) > 2


def names_a_count(column: Column) -> bool:
    is_named = _says_count(column) or column.stem in vocabulary.VAGUE_COUNT_NAMES
    return is_named or (bool(column.words & vocabulary.COUNTING_WORDS) and counts_failures(column))


def find_count(others: list[Column], key: list[Column], has_events: bool) -> Column | None:
    """The column that surely counts units. `key` holds the columns whose roles are known."""
    named = [column for column in others if _says_count(column) and column.is_numeric]
    if len(named) == 1:
        column = named[0]
        # 'Count' may number the rows, 'Frequency' be a test's, and a unit have a 'number of events'.
        is_number = column.is_counter and (column.index == 0 or len(column.cells) >= _ROWS_OF_A_PATTERN)
        is_doubtful = is_number or _are_settings(column) or ("events" in column.words and not has_events)
        if column.is_whole and not is_doubtful and not _are_units(column, others, key, by_repeats=False):
            return column
    rest = [column for column in others if not column.is_counter]
    if len(rest) != 1 or rest[0].stem not in vocabulary.VAGUE_COUNT_NAMES - {"n"}:
        return None
    return rest[0] if rest[0].is_whole and _is_mostly_one(rest[0]) and not _repeated_share(key) else None


def may_count(column: Column, others: list[Column], key: list[Column]) -> bool:
    """Whether to ask. `others` are all the columns without a role, and `key` starts with the times."""
    is_named = names_a_count(column) or counts_failures(column)
    is_time = column.names_a_time or column.stem.endswith("time") or column.words & vocabulary.ENTRY_WORDS
    if not is_named and (column.names_a_covariate or is_time or column.is_index):
        return False
    if not column.is_numeric or column.holds_dates or not column.numbers.size or np.all(column.numbers == 1):
        return False
    if _says_count(column) or counts_failures(column) or column.stem == "weights":
        return True
    if not column.is_whole or column.is_counter or (column.names_a_covariate and column.stem != "n"):
        return False
    numbers = column.numbers
    if not is_named and (numbers.max() <= 1 or numbers.min() == numbers.max() or _are_serial(column)):
        return False
    if _is_mostly_one(column) and numbers.max() > _LARGEST_CODE and len(others) <= _PROPERTIES_OF_A_UNIT:
        return True
    is_weight = column.stem in ("weight", "wt", "w")
    if is_named and not is_weight:
        return True
    if _are_units(column, others, key):
        return False
    if _is_tabulated(key[0]):
        return True
    is_measure = numbers.min() >= _LEAST_MEASURE and numbers.max() <= _WIDEST_MEASURE * numbers.min()
    if len(others) == len(key) == 1:  # a time and one more column is the shape of a frequency table
        is_measure = False
    return not (is_measure or _are_levels(column) or (_are_groups(column) and not is_weight))


def follows_from(column: Column, count: Column) -> bool:
    """A running total of the counts, or their shares."""
    if (
        column.words & {"percent", "percentage", "pct", "cumulative", "cum", "proportion"}
        or "%" in column.header
    ):
        return True
    return count.is_numeric and np.array_equal(column.values, np.cumsum(count.values))


def _are_settings(column: Column) -> bool:
    """Counts repeat only if they are small."""
    return column.numbers.min() > _LARGEST_CODE and 2 * len(np.unique(column.numbers)) <= len(column.numbers)


def _is_mostly_one(column: Column) -> bool:
    return column.numbers.min() == 1 and bool(np.mean(column.numbers == 1) >= 0.5)


def _are_serial(column: Column) -> bool:
    """Row numbers, shuffled or with some rows deleted."""
    numbers = column.numbers
    if len(numbers) < 2 * _ROWS_OF_A_PATTERN or len(np.unique(numbers)) < len(numbers):
        return False
    return bool(
        np.ptp(numbers) < len(numbers) or (np.all(np.diff(numbers) > 0) and np.median(np.diff(numbers)) == 1)
    )


def _are_levels(column: Column) -> bool:
    """A few repeated settings, such as 150, 170 and 190, or a score from 0."""
    levels, rows = np.unique(column.numbers, return_counts=True)
    if rows.min() < 2 or rows.mean() < _ROWS_PER_LEVEL:
        return False
    return levels[0] >= _LEAST_MEASURE or (levels[0] == 0 and len(levels) <= _LARGEST_CODE)


def _are_groups(column: Column) -> bool:
    """Codes 1, 2, ... for two groups of like size, or for several that stand in blocks or take turns."""
    numbers = column.numbers
    levels, rows = np.unique(numbers, return_counts=True)
    if levels[-1] != len(levels):
        return False
    if rows.min() < _ROWS_PER_LEVEL:
        return bool(len(levels) > _LARGEST_CODE and rows.max() == rows.min() == 2)  # matched pairs
    in_blocks = np.count_nonzero(np.diff(numbers)) == len(levels) - 1
    in_turns = np.array_equal(numbers[len(levels) :], numbers[: -len(levels)])
    return bool(in_blocks or in_turns or (len(levels) == 2 and 2 * rows[1] >= rows[0]))


def _is_tabulated(time: Column) -> bool:
    """Evenly spaced times are the classes of a frequency table."""
    steps = np.diff(time.numbers)
    if len(steps) < _ROWS_OF_A_PATTERN - 1 or np.median(steps) == 0:
        return False
    return bool(np.mean(np.isclose(steps, np.median(steps))) > 0.5)


def _repeated_share(columns: list[Column]) -> float:
    rows = len(columns[0].cells)
    return 1 - len(set(zip(*(column.cells for column in columns), strict=True))) / rows


def _are_units(column: Column, others: list[Column], key: list[Column], by_repeats: bool = True) -> bool:
    """Whether the rest of the table shows each row to be one unit."""
    rest = [other for other in others if other is not column]
    if any(
        other.words & vocabulary.PERSON_NAMES for other in rest if len(other.spellings) == len(other.cells)
    ):
        return True
    if not by_repeats:
        return False
    properties = [other for other in rest if not other.is_index]
    largest = column.numbers.max()
    are_codes = largest <= (2 if _is_mostly_one(column) else _LARGEST_CODE)
    if len(properties) >= (_PROPERTIES_BESIDE_CODES if are_codes else _PROPERTIES_OF_A_UNIT):
        return True
    # Counting would have merged rows that are alike.
    return bool(
        are_codes and not _is_mostly_one(column) and _repeated_share([*key, *properties]) > _MANY_REPEATS
    )


def refuse_life_table(columns: list[Column], source: Source) -> None:
    numeric = [column for column in columns if column.is_numeric]
    for column in numeric:
        is_named = column.stem in vocabulary.AT_RISK_NAMES or {"at", "risk"} <= column.words
        if is_named and len(columns) > 1 and column.numbers.max() > 1 and not _counts_down(column):
            raise life_table(f"{column.shown} gives the number still at risk", source)
        if column.stem in vocabulary.SURVIVAL_NAMES and len(numeric) > 1 and _is_censored_curve(column):
            raise life_table(f"{column.shown} is an estimate of survival", source)
    whole = [column for column in numeric if not column.names_a_covariate]
    if len(whole) > 2 and source.options.event_column is None:
        _refuse_tallies(whole, source)
    if len(whole) < 3 or len(columns[0].cells) < _ROWS_OF_A_PATTERN:
        return
    falling = [column for column in whole if _falls(column) and not column.names_a_time]
    for at_risk in falling:
        for time, failed in permutations([column for column in whole if column is not at_risk], 2):
            if np.all(np.diff(time.values) > 0) and failed.is_whole and _drains(failed, at_risk):
                raise life_table(f"{at_risk.shown} falls by at least {failed.shown} from row to row", source)


def _is_censored_curve(column: Column) -> bool:
    """Equal steps come from a complete sample with a row for every unit, so nothing is lost."""
    steps = -np.diff(column.values)
    if len(steps) < 2 or column.is_whole or not (column.numbers.max() <= 1 and np.all(steps > 0)):
        return False
    return not np.allclose(steps, steps.mean(), rtol=_ROUNDED_STEPS)


def _refuse_tallies(columns: list[Column], source: Source) -> None:
    if not all(column.filled.all() for column in columns if counts_failures(column)):
        return  # lists of times differ in length
    survivors = [column for column in columns if _names_survivors(column) and column.is_whole]
    for failures in columns:
        if survivors and failures not in survivors and counts_failures(failures):
            is_flag = survivors[0].numbers.max() <= 1 and not failures.words & {
                "deaths",
                "failures",
                "failed",
            }
            if not is_flag:
                raise life_table(f"{failures.shown} and {survivors[0].shown} each count units", source)


def _names_survivors(column: Column) -> bool:
    return vocabulary.mentions_censoring(column.header) or bool(column.words & vocabulary.SURVIVORS_WORDS)


def _falls(column: Column) -> bool:
    if not column.filled.all() or np.any(np.diff(column.values) > 0):
        return False
    return (
        column.is_whole and len(np.unique(column.values)) >= _ROWS_OF_A_PATTERN and not _counts_down(column)
    )


def _counts_down(column: Column) -> bool:
    """Reverse ranks stand beside a row for every unit, so nothing is lost."""
    return np.array_equal(column.values, np.arange(len(column.cells), 0, -1))


def _drains(failed: Column, at_risk: Column) -> bool:
    drops, failures = -np.diff(at_risk.values), failed.values[:-1]
    # Any steep fall exceeds a column of flags, so some fall must be matched exactly.
    return bool(np.all(drops >= failures) and np.any((drops == failures) & (drops > 0)))


def life_table(evidence: str, source: Source, otherwise: str = "") -> InputError:
    return source.error(
        f"this is a life table ({evidence}), and does not say when each unit failed or was censored. Give "
        "the records behind it: the columns time, event and count, with a row for the failures and one for "
        "the censored units at each time, or lower, upper and count for failures between inspections."
        + otherwise
    )
