"""Give each column of a table its role. See docs/data-files.md for the rules."""

import numpy as np

from lifelaws.io.reading import pairs, vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.counts import counts_failures, find_count, names_a_count, refuse_life_table
from lifelaws.io.reading.doubts import ask_about_others
from lifelaws.io.reading.event_column import find_event, package_event, settle_event
from lifelaws.io.reading.events import flags_left_censoring
from lifelaws.io.reading.numbers import RIGHT
from lifelaws.io.reading.options import is_none, option
from lifelaws.io.reading.roles import Roles, given_roles
from lifelaws.io.reading.source import Source, listed
from lifelaws.io.reading.table import Table
from lifelaws.io.reading.time_column import find_time


def choose_columns(table: Table, source: Source) -> Roles:
    roles = given_roles(table, source)
    if len(table.columns) > 1:
        pairs.refuse_left_censored_list(table.columns, source)
        _find_suspensions(roles, table, source)
        if not roles.suspension:
            refuse_life_table(table.columns, source)
    _find_times(roles, table, source)
    if not roles.suspension:
        _find_marks(roles, table, source)
        _find_events_and_counts(roles, table, source)
    ask_about_others(roles, table, source)
    for name in ("event_value", "left_value"):
        label = getattr(source.options, name)
        if label is not None and not is_none(label) and not (roles.event or roles.marks):
            reason = "it is set to none" if is_none(source.options.event_column) else "none was found"
            raise source.error(f"{option(name)} needs an {option('event_column')}, and {reason}.")
    if ignored := [column.shown for column in roles.others(table)]:
        source.note(f"Ignored columns: {listed(ignored)}.")
    return roles


def _find_suspensions(roles: Roles, table: Table, source: Source) -> None:
    options = source.options
    if options.suspension_column is None and set(options.named_columns) <= {"column", "count_column"}:
        pair = pairs.named_suspensions(table.columns)
        if pair and roles.time in (None, *pair) and not _has_more_than(pair, table):
            if not (pairs.are_two_lists(*pair) and pairs.names_failures(pair[0])):
                # Each unit may have both a time of failure and one at which watching it ended.
                raise source.question(
                    f"{pair[0].shown} and {pair[1].shown} may both hold times",
                    [
                        pairs.two_lists_advice(*pair),
                        "if each row is one unit, give it the earlier of its times and a column event",
                        f"if {pair[1].shown} lists no suspensions, set {option('suspension_column', 'none')}",
                    ],
                )
            roles.time, roles.suspension = pair
    if not roles.suspension:
        return
    roles.time = roles.time or find_time(roles.others(table), source)
    if options.count_column is None:
        roles.count = _count_beside(roles.time, roles.others(table))
    if not is_none(options.count_column):
        roles.suspension_count = _count_beside(roles.suspension, roles.others(table), bool(roles.count))


def _has_more_than(pair: pairs.Pair, table: Table) -> bool:
    """Beside events or another time, the two are no lists of lifetimes."""
    others = [column for column in table.columns if column not in pair]
    return any(column.stem in vocabulary.EVENT_NAMES or column.names_a_time for column in others)


def _count_beside(time: Column, others: list[Column], is_expected: bool = False) -> Column | None:
    for column in others:
        is_named = is_expected or names_a_count(column) or column.words & vocabulary.COUNTING_WORDS
        if is_named and column.index == time.index + 1 and np.array_equal(column.filled, time.filled):
            return column
    return None


def _find_times(roles: Roles, table: Table, source: Source) -> None:
    options = source.options
    if roles.suspension:
        return
    if not (is_none(options.lower_column) or is_none(options.upper_column)):
        given = [column for column in (roles.time, roles.lower, roles.upper) if column]
        pair = pairs.named_bounds([*given, *roles.others(table)])
        if pair and set(given) <= set(pair) and roles.lower is not pair[1] and roles.upper is not pair[0]:
            roles.time, (roles.lower, roles.upper) = None, pair
    entry = pairs.named_entry([*roles.others(table), *filter(None, [roles.time])])
    if entry is roles.time or roles.entry:
        entry = None
    if not (roles.lower and roles.upper):
        candidates = [column for column in roles.others(table) if column is not entry] or roles.others(table)
        if not roles.time and not candidates:
            raise source.error("no column is left for the times. Check the options that name columns.")
        time = roles.time or find_time(candidates, source)
        if roles.lower or roles.upper:
            roles.time, roles.lower, roles.upper = None, roles.lower or time, roles.upper or time
        else:
            roles.time = time
    is_free = options.entry_column is None and entry not in roles.taken
    if entry and is_free and pairs.is_entry_to(entry, roles.last_time):
        roles.entry = entry


def _find_marks(roles: Roles, table: Table, source: Source) -> None:
    time = roles.time
    if time is None:
        return
    if roles.event and flags_left_censoring(roles.event) and source.options.left_value is None:
        roles.marks, roles.event = roles.event, None
        return
    for column in roles.others(table):
        is_flag = flags_left_censoring(column) and not is_none(source.options.event_column)
        if is_flag or _is_marked_twin(column, time):
            roles.marks = column


def _is_marked_twin(column: Column, time: Column) -> bool:
    """Laboratories report <0.006 in one column and the bare number in the next."""
    if not column.is_numeric or column.names_a_covariate:
        return False
    return np.array_equal(column.values, time.values) and bool(column.marks.any())


def _find_events_and_counts(roles: Roles, table: Table, source: Source) -> None:
    options = source.options
    if options.event_column is None:
        others = [column for column in roles.others(table) if not names_a_count(column)]
        roles.event = package_event(roles, others) or find_event(others, source)
    if options.count_column is None:
        has_events = roles.event is not None or roles.upper is not None
        roles.count = find_count(roles.others(table), roles.taken, has_events)
    if options.event_column is None and not roles.event and not _shows_censoring(roles, source):
        others = [column for column in roles.others(table) if not names_a_count(column)]
        if not any(map(counts_failures, others)):
            roles.event = settle_event(others, roles.last_time, source)
            if roles.event and options.count_column is None and not roles.count:
                roles.count = find_count(roles.others(table), roles.taken, has_events=True)


def _shows_censoring(roles: Roles, source: Source) -> bool:
    """Whether the times themselves say which units survived."""
    if source.options.event_value is not None:
        return False
    time = roles.last_time
    return bool(np.any(time.marks == RIGHT) or (roles.upper and not time.filled.all()))
