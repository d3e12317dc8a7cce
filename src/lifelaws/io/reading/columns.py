"""Give each column of a table its role, on firm ground only. See docs/data-files.md for the rules."""

import numpy as np

from lifelaws.io.reading import event_column, pairs, vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.counts import find_count, names_a_count, refuse_life_table
from lifelaws.io.reading.doubts import add_doubts, ask, note_doubts
from lifelaws.io.reading.event_column import is_plain_event, named_events
from lifelaws.io.reading.events import certain_coding, flags_left_censoring, looks_like_events, package_coding
from lifelaws.io.reading.grids import may_be_grid
from lifelaws.io.reading.numbers import RIGHT
from lifelaws.io.reading.options import is_none, option
from lifelaws.io.reading.roles import Roles, given_roles
from lifelaws.io.reading.source import Source, listed
from lifelaws.io.reading.table import Table
from lifelaws.io.reading.time_column import time_candidates


def choose_columns(table: Table, source: Source) -> Roles:
    options, roles = source.options, given_roles(table, source)
    has_all = options.covariates == "all"
    is_spelled_out = has_all and (roles.time or (roles.lower and roles.upper)) and options.event_column
    if is_spelled_out:
        _join_bounds(roles)
        _find_companions(roles, table, source)
    else:
        _find_roles(roles, table, source)
    if roles.right_truncation:
        raise source.error(
            f"{roles.right_truncation.shown} gives limits of right truncation, which cannot be fitted. Only "
            f"if later failures would be recorded too, set {option('right_truncation_column', 'none')}."
        )
    # `covariates: all` answers for every column but one that must hold the times or is named as the events.
    events = named_events(roles.doubts.get("event_column", []))
    if has_all and ("column" in roles.doubts or any(map(is_plain_event, events))):
        raise ask(roles, table)
    if add_doubts(roles, table) and not has_all:
        raise ask(roles, table)
    if has_all:
        if doubted := listed([column.shown for column in roles.others(table) if roles.doubted(column)]):
            source.note(f"Taken as covariates, as asked, though they may be more than that: {doubted}.")
        roles.doubts = {}
    note_doubts(roles, source)
    for name in ("event_value", "left_value"):
        label = getattr(options, name)
        if label is not None and not is_none(label) and not (roles.event or roles.marks):
            reason = "it is set to none" if is_none(options.event_column) else "none was found"
            raise source.error(f"{option(name)} needs an {option('event_column')}, and {reason}.")
    if not isinstance(options.covariates, tuple) and not roles.suspension:
        roles.covariates = [one for one in roles.others(table) if not _numbers_rows(one, table)]
    if ignored := [column.shown for column in roles.others(table)]:
        source.note(f"Ignored columns: {listed(ignored)}.")
    return roles


def _numbers_rows(column: Column, table: Table) -> bool:
    if column.header:
        return column.is_counter and table.source.options.covariates != "all"
    return column.is_counter or bool(table.header and column.index == 0)  # R's and pandas' row names


def _find_roles(roles: Roles, table: Table, source: Source) -> None:
    options, columns = source.options, [one for one in table.columns if one not in roles.covariates]
    is_free = options.suspension_column is None and set(options.named_columns) <= {"column", "count_column"}
    if is_free and (pair := pairs.named_lists(columns)) and roles.time in (None, *pair):
        roles.time = roles.time or pair[0]
        if pairs.are_two_lists(*pair):  # or else each unit may have both, and the question will ask
            roles.time, roles.suspension = pair
    elif not (roles.suspension or roles.failed or roles.removals):
        refuse_life_table(columns)
    if not (roles.suspension and roles.time):
        _find_times(roles, table, source)
    _find_companions(roles, table, source)
    if options.event_column is None and not (roles.suspension or roles.failed):
        _find_event(roles, table, source)
    if options.count_column is None and not (roles.suspension or roles.removals):
        others = [column for column in roles.others(table) if column not in roles.times]
        roles.count = find_count(others, [*roles.times, *roles.named], bool(roles.event or roles.upper))


def _count_beside(time: Column, others: list[Column], is_expected: bool = False) -> Column | None:
    for column in others:
        is_named = is_expected or names_a_count(column) or column.words & vocabulary.COUNTING_WORDS
        if is_named and column.index == time.index + 1 and np.array_equal(column.filled, time.filled):
            return column
    return None


def _find_times(roles: Roles, table: Table, source: Source) -> None:
    options = source.options
    is_dismissed = is_none(options.lower_column) or is_none(options.upper_column)
    if not (is_dismissed or roles.suspension or roles.removals):
        given = [column for column in (roles.time, roles.lower, roles.upper) if column]
        pair = pairs.named_bounds([*given, *roles.others(table)])
        if pair and set(given) <= set(pair) and roles.lower is not pair[1] and roles.upper is not pair[0]:
            roles.time, (roles.lower, roles.upper) = None, pair
    others = roles.others(table)
    entry = pairs.named_entry([*others, *filter(None, [roles.time])])
    if entry is roles.time or roles.entry or roles.suspension:
        entry = None
    if not (roles.time or (roles.lower and roles.upper)):
        free = [column for column in others if column is not entry] or others
        if not free:
            raise source.error("no column is left for the times. Check the options that name columns.")
        is_bare = not options.named_columns and not options.layout and may_be_grid(table)
        times = free if is_bare else time_candidates(free, named_events([*free, *roles.named]))
        if len(times) != 1:
            roles.doubts["column"] = times or [column for column in free if column.is_numeric] or free
            return
        roles.time = times[0]
    _join_bounds(roles)
    is_free = options.entry_column is None and entry not in roles.named
    if entry and is_free and pairs.is_entry_to(entry, roles.last_time):
        roles.entry = entry


def _join_bounds(roles: Roles) -> None:
    """Beside one bound, the times are the other."""
    if roles.time and (roles.lower or roles.upper):
        roles.time, roles.lower, roles.upper = None, roles.lower or roles.time, roles.upper or roles.time


def _find_companions(roles: Roles, table: Table, source: Source) -> None:
    """Columns that no option names: the counts beside two lists, and the marks beside the times."""
    time = roles.time
    if time is None:
        return
    if roles.suspension:
        if source.options.count_column is None:
            roles.count = _count_beside(time, roles.others(table))
        if not is_none(source.options.count_column):
            roles.suspension_count = _count_beside(roles.suspension, roles.others(table), bool(roles.count))
        return
    if roles.event and flags_left_censoring(roles.event) and source.options.left_value is None:
        roles.marks, roles.event = roles.event, None
        return
    for column in roles.others(table):
        is_flag = flags_left_censoring(column) and not is_none(source.options.event_column)
        # Laboratories report <0.006 in one column and the bare number in the next.
        is_twin = column.is_numeric and np.array_equal(column.values, time.values) and column.marks.any()
        if is_flag or (is_twin and not column.names_a_covariate):
            roles.marks = column


def _find_event(roles: Roles, table: Table, source: Source) -> None:
    options, time = source.options, roles.times[0]
    others = [column for column in roles.others(table) if [column] != roles.times]
    free = [one for one in others if not (one.names_a_covariate or names_a_count(one))]
    coded = [one for one in free if package_coding(one, roles.lower or time, roles.upper)]
    named = coded[:1] or [column for column in named_events([time, *others]) if column in others]
    if len(named) == 1 and (coded or is_plain_event(named[0])):
        roles.event = named[0]
        return
    # The times themselves, or the removals, may say which units survived.
    is_shown = roles.removals or np.any(time.marks == RIGHT) or (roles.upper and not time.filled.all())
    if is_shown and not named and options.event_value is None:
        return
    found = named + [one for one in others if one not in named and event_column.may_hold_events(one, time)]
    is_alone = all(one in found or one.is_counter for one in others)
    is_bare = is_alone and all(not one.header and looks_like_events(one) for one in found)
    is_own = any(certain_coding(one.labels, one.header) and not one.names_a_covariate for one in named)
    if len(found) == 1 and (is_own or is_bare or options.event_value or options.left_value):
        roles.event = found[0]
        if is_own:
            source.note(
                f"Only {found[0].header!r} could mark the failures, so it is the event column. If it is "
                "about something else and every unit failed, set event_column to none."
            )
    elif found:
        roles.doubts["event_column"] = sorted(found, key=others.index)
