"""Two columns of times: bounds, an entry and an exit, or failures beside suspensions."""

from itertools import permutations

import numpy as np

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.counts import names_a_count
from lifelaws.io.reading.events import R_FILLER, looks_like_events
from lifelaws.io.reading.options import Options, option
from lifelaws.io.reading.source import Source

Pair = tuple[Column, Column]

# Named columns that are out of order in more rows than this are not what their names suggest.
MOST_DISORDER = 0.25
_CALENDAR_YEARS = (1900, 2100)
CALENDAR_ADVICE = "if they are two readings of a calendar or clock, give their difference as the time"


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
    plain = [
        column
        for column in columns
        if not (
            vocabulary.mentions_censoring(column.header) or names_an_entry(column) or names_a_count(column)
        )
    ]
    lower, upper = _only(plain, vocabulary.LOWER_WORDS), _only(plain, vocabulary.UPPER_WORDS)
    if not (lower and upper):
        lower = next(filter(names_an_inspection, plain), None)
        ends = [column for column in plain if column is not lower and column.is_numeric]
        upper = _only(ends, vocabulary.END_WORDS) or _only(ends, vocabulary.TIME_NAMES)
    if not (lower and upper):
        lower, upper = _only(plain, vocabulary.START_WORDS), _only(plain, vocabulary.END_WORDS)
        # An entry has no open start, and is not the last row's exit.
        if not (lower and upper) or not (_has_open_ends(lower, upper) or _are_classes(lower, upper)):
            return None
    has_own_times = any(
        column.names_a_time and column.is_numeric for column in plain if column not in (lower, upper)
    )
    return (lower, upper) if not has_own_times and _are_ordered(lower, upper) else None


def _has_open_ends(lower: Column, upper: Column) -> bool:
    """Minitab's stars, or gaps in both columns. Gaps in the ends alone may be units that still run."""
    if not (lower.is_numeric and upper.is_numeric) or upper.filled.all():
        return "*" in lower.spellings
    return (
        not lower.filled.all()
        or bool({"*", "inf", "Inf"} & upper.spellings.keys())
        or shares_times(lower, upper)
    )


def _are_classes(lower: Column, upper: Column) -> bool:
    return len(lower.cells) > 2 and np.array_equal(lower.values[1:], upper.values[:-1])


def shares_times(lower: Column, upper: Column) -> bool:
    """Whether the first column's times recur in the second, as times of inspection do."""
    starts = np.unique(lower.numbers[lower.numbers > 0])
    return len(starts) > 1 and bool(np.mean(np.isin(starts, upper.numbers)) > 0.5)


def named_entry(columns: list[Column]) -> Column | None:
    """By its header alone. R and lifelines call the entry `start` where the exit is `stop`."""
    found = [column for column in columns if names_an_entry(column)]
    if not found and any(column.stem == "stop" for column in columns):
        found = [column for column in columns if column.stem == "start"]
    found = [
        column for column in found if column.is_numeric and not (column.is_counter or column.holds_dates)
    ]
    return found[0] if len(found) == 1 else None


def is_entry_to(entry: Column, time: Column) -> bool:
    """An age at entry beside days of follow-up is a covariate, even if it happens to be less."""
    clocks = vocabulary.TIME_UNITS | {"year"}
    if entry.words & clocks and time.words & clocks and not entry.words & time.words & clocks:
        return False
    if "age" in entry.words and not time.words & (vocabulary.EXIT_WORDS | {"age"}):
        return False
    is_flag = entry.labels == {"0", "1"}
    return entry.never_exceeds(time) and not is_flag and not _are_years(entry, time)


def named_suspensions(columns: list[Column]) -> Pair | None:
    """The table's two columns of times, if the header of the second says censored."""
    if len(columns) == 2 and not all(column.sample for column in columns):  # one list is empty
        pairs = [(first, second) for first, second in permutations(columns) if names_failures(first)]
        return next((pair for pair in pairs if _names_suspensions(pair[1])), None)
    numeric = [
        column
        for column in columns
        if column.is_numeric
        and not column.words & vocabulary.COUNTING_WORDS
        and not (column.is_index or column.names_a_covariate or _are_codes(column))
    ]
    censored = [column for column in numeric if _names_suspensions(column)]
    if len(numeric) != 2 or len(censored) != 1:
        return None
    return next(column for column in numeric if column not in censored), censored[0]


def refuse_left_censored_list(columns: list[Column], source: Source) -> None:
    for column in columns:
        is_list = (
            column.stem in vocabulary.LEFT_CENSORED_NAMES and column.is_numeric and not _are_codes(column)
        )
        if is_list and any(names_failures(other) and other.is_numeric for other in columns):
            raise source.error(
                f"{column.shown} is a list of times beside the failures. Put all the times in one column, "
                "with <12 for a left-censored one and 12+ for a right-censored one."
            )


def _are_codes(column: Column) -> bool:
    """Also with a slip among them."""
    return (bool(np.median(np.abs(column.numbers)) <= 2) and column.is_whole) or looks_like_events(column)


def names_failures(column: Column) -> bool:
    return bool(column.words & (vocabulary.FAILURES_WORDS | vocabulary.FAILURE_WORDS - {"d", "f"}))


def _names_suspensions(column: Column) -> bool:
    names = vocabulary.CENSORED_WORDS - {"a", "c", "s", "right"} | {"runouts", "run outs", "survivors"}
    is_named = vocabulary.mentions_censoring(column.header) or column.stem in names
    are_at_risk = column.stem in vocabulary.AT_RISK_NAMES and np.all(np.diff(column.values) <= 0)
    return is_named and "left" not in column.words and not are_at_risk


def are_like_samples(first: Column, second: Column) -> bool:
    """Headers such as A and B, 'Line 1' and 'Line 2', or control and treated."""
    if not (first.header and second.header):
        return False
    differences = first.words ^ second.words
    return all(
        len(word) == 1 or word.isdecimal() or word in vocabulary.COVARIATE_LABELS for word in differences
    )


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


def two_lists_advice(first: Column, second: Column) -> str:
    return (
        f"if {first.shown} lists failures and {second.shown} censored times, set "
        f"{option('column', first.key)} and {option('suspension_column', second.key)}"
    )


def precedes(early: Column, late: Column) -> bool:
    """Whether the first never exceeds the second, apart from rows where R wrote its filler for an end."""
    if early.never_exceeds(late):
        return True
    is_end = late.filled & (late.values != R_FILLER)
    return late.names_a_time and bool(is_end.any() and np.all(early.values[is_end] <= late.values[is_end]))


def ordered_advice(early: Column, late: Column, others: list[Column], options: Options) -> list[str]:
    """The readings of two times of which one never exceeds the other, each with its options."""
    advice = []
    if late.filled.all() and options.entry_column is None and early.share_above(late) <= MOST_DISORDER:
        advice.append(
            f"if {early.shown} is the age at which a unit came under observation, set "
            f"{option('entry_column', early.key)} and {option('column', late.key)}"
        )
    if options.lower_column is None and not (advice and _rule_out_bounds(early, late, others)):
        advice.append(
            f"if a unit failed between {early.shown} and {late.shown}, set "
            f"{option('lower_column', early.key)} and {option('upper_column', late.key)}"
        )
    return advice


def _rule_out_bounds(early: Column, late: Column, others: list[Column]) -> bool:
    """Among bounds a survivor has one time, or two of inspections. Here there are events, and no such row."""
    has_events = any(
        column.labels == {"0", "1"} and column.stem in vocabulary.EVENT_NAMES for column in others
    )
    return (
        has_events
        and bool(np.mean(early.values < late.values) > 1 - MOST_DISORDER / 5)
        and not shares_times(early, late)
    )
