"""The roles that columns may have, by how their values behave, and the question that settles them all."""

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from lifelaws.io.reading import counts, pairs, vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.event_column import has_package_codes
from lifelaws.io.reading.events import certain_coding, failure_blank, has_blank_label, left_blank
from lifelaws.io.reading.numbers import RIGHT, decimal_mark
from lifelaws.io.reading.options import COLUMN_OPTIONS, Options
from lifelaws.io.reading.question import ASKS, Blank, Question, question
from lifelaws.io.reading.roles import Roles, role_of
from lifelaws.io.reading.source import listed
from lifelaws.io.reading.table import Table

Doubt = tuple[str, Column]  # an option, and a column that it may name or is about
_LEFT = vocabulary.LEFT_WORDS | {"left"}


def add_doubts(roles: Roles, table: Table) -> None:
    """What the columns without a role may be, whichever of the candidates holds the times."""
    options = table.source.options
    free = [column for column in roles.others(table) if not counts.follows_from(column, roles.count)]
    beside = {time: [column for column in free if column is not time] for time in roles.times}
    for find in (_suspicions, _lesser_readings):
        for name, column in [doubt for time in beside for doubt in find(time, beside[time], roles, options)]:
            is_open = getattr(options, name) is None and not getattr(roles, role_of(name), None)
            if (is_open or name == "column") and column not in roles.doubts.setdefault(name, []):
                roles.doubts[name].append(column)


def _suspicions(time: Column, others: list[Column], roles: Roles, options: Options) -> Iterator[Doubt]:
    """Each of these is cause for a question."""
    is_complete = not (roles.event or roles.upper or roles.suspension or np.any(time.marks == RIGHT))
    # The events may say which times are censored, and a header or another column on which side.
    if roles.event and roles.time and not (options.left_value or roles.marks or roles.event.labels & _LEFT):
        if time.words & vocabulary.INSPECTION_WORDS:
            yield "layout", time
        yield from (("left_value", column) for column in filter(_says_left, others))
    have_failed = is_complete or _have_failed(roles.event)
    may_be_cut = (have_failed and not roles.upper) or any(one.labels == {"right"} for one in others)
    for column in others:
        if not column.is_numeric or column.holds_dates:
            continue
        is_longer = roles.time and not counts.names_a_count(column) and pairs.are_two_lists(time, column)
        if counts.may_count(column, others, time, roles.event) and not (is_longer and is_complete):
            yield "count_column", column
            if is_complete and roles.count and not options.event_column:
                yield "failed_column", column
        if roles.suspension:
            continue
        if not roles.upper and counts.may_be_removals(column, others, time, have_failed):
            yield "removals_column", column
        # A time of relapse is missing for many; an entry is known, or left empty for none.
        is_entry, has_gaps = pairs.names_an_entry(column), 4 * column.cells.count("NA") > len(column.cells)
        if (is_earlier := pairs.may_be_earlier(column, time)) and (is_entry or not has_gaps):
            yield "entry_column", column
        is_bound = is_earlier and not (is_entry or (has_gaps and time.filled.all()))
        if is_bound or (time.has_infinity and column.never_exceeds(time)):
            yield "lower_column", column
        if roles.time and not (roles.entry or options.upper_column) and pairs.may_be_later(column, time):
            yield from (("column", time), ("column", column), ("entry_column", time), ("lower_column", time))
        is_named = column.stem == "tr" or ("right" in column.words and column.words & vocabulary.ENTRY_WORDS)
        if (is_named and time.never_exceeds(column)) or (may_be_cut and pairs.may_be_a_limit(column, time)):
            yield "right_truncation_column", column
        if is_complete and pairs.may_be_suspensions(column, time, others, options):
            yield "suspension_column", column


def _have_failed(event: Column | None) -> bool:
    """Whether all rows are of one kind, but for the last, which may be the end of a test."""
    return event is not None and len(event.cells) > 3 and len(set(event.cells[:-1])) == 1


def _says_left(column: Column) -> bool:
    return bool(column.labels & (_LEFT if column.names_censoring else vocabulary.LEFT_WORDS))


def _lesser_readings(time: Column, others: list[Column], roles: Roles, options: Options) -> Iterator[Doubt]:
    """Mostly no cause for a question. But no second one follows, so the first must offer them."""
    others = [column for column in others if not (column.is_counter or roles.suspension)]
    is_complete, is_alone = not (roles.event or roles.upper), len(others) == 1
    if "event_column" in roles.doubts:  # 'hospital' may be an outcome too
        yield from (("event_column", one) for one in others if one.labels == {"0", "1"})
    if is_complete and is_alone and others[0] in roles.times:
        yield "suspension_column", others[0]
    free = [one for one in others if one.is_numeric and not (one.names_a_covariate or one.is_index)]
    whole = [one for one in free if one.is_whole and one.filled.all() and not one.names_a_time]
    if len(free) > counts.PROPERTIES_OF_A_UNIT:
        return
    for column in filter(roles.doubted, whole):
        is_flag = column.numbers.max() == 1
        is_scheme = is_alone or (column.numbers.min() == 0 and not is_flag)
        if is_scheme and (is_complete or _have_failed(roles.event)) and not (roles.count or roles.upper):
            yield "removals_column", column
        if not is_flag:
            yield "count_column", column
    for failed, total in permutations(whole if is_complete else [], 2):
        is_part = len(failed.labels) > 2 and total.share_above(failed) > 0 == failed.share_above(total)
        if is_part and (roles.doubted(failed) or roles.doubted(total) or _share_rises(failed, total, time)):
            yield from (("failed_column", failed), ("count_column", total))


def _share_rises(failed: Column, total: Column, time: Column) -> bool:
    """Whether the share failed follows the time more closely than by chance."""
    pair = [failed.values / np.maximum(total.values, 1), np.nan_to_num(time.values)]
    least = max(0.5, 2 / np.sqrt(len(time.values) + 2))
    return bool(np.ptp(pair, axis=1).all() and np.min(np.corrcoef(pair)) > least)


def ask(roles: Roles, table: Table, *sense: Blank) -> Question:
    """`sense` is what the labels of the event column left open, if reading got as far as those."""
    doubts = {name: roles.doubts[name] for name in COLUMN_OPTIONS if name in roles.doubts}
    keys = {name: [one.key for one in doubts[name]] + ["none"] * (name != "column") for name in doubts}
    found = [*_label_blanks(roles, table.source.options), *_other_blanks(roles, table), *sense]
    blanks = {name: Blank(name, keys[name]) for name in keys} | {one.name: one for one in found}
    settled = {name: one.key for name in COLUMN_OPTIONS if (one := getattr(roles, role_of(name)))}
    shown = {}
    for column in table.columns:
        possible = " or ".join(role_of(name) for name in doubts if column in doubts[name])
        shown[column] = f"{possible}?" if possible else roles.named.get(column, "covariate")
    return question(shown, settled, [blanks[name] for name in ASKS if name in blanks], table.source)


def _label_blanks(roles: Roles, options: Options) -> Iterator[Blank]:
    event, starts = roles.event, roles.doubts.get("lower_column") or filter(None, [roles.lower])
    events = [event] if event else roles.doubts.get("event_column", [])
    if any(has_package_codes(*trio) for trio in product(events, starts, roles.times)):
        return
    is_certain = event and event.header and certain_coding(event.labels, event.header)
    if events and options.event_value is None and not (event and is_certain and not has_blank_label(event)):
        yield failure_blank(events, may_be_none=not event)
    signed = [one for one in events if "-1" in one.labels and len(one.labels) > 2]
    if options.left_value is None and (sided := roles.doubts.get("left_value", signed)):
        yield left_blank(sided[0])


def _other_blanks(roles: Roles, table: Table) -> Iterator[Blank]:
    options, doubts = table.source.options, roles.doubts
    if "removals_column" in doubts and "group_size" not in options.given:
        yield Blank("group_size", ["1", "2", "3"])
    if "layout" in doubts:
        yield Blank("layout", ["inspected", "table"])
    needed = [*filter(None, [roles.event, roles.count]), *doubts.get("event_column", [])]
    needed += [] if roles.upper else roles.times
    gaps = [one.shown for one in dict.fromkeys(needed) if one.missing.any() and not has_blank_label(one)]
    if gaps and options.missing is None:
        yield Blank("missing", ["skip", "stop"], f"Values are missing in {listed(gaps)}.")
    used = [one for one in table.columns if one.is_numeric and (one in roles.named or roles.doubted(one))]
    if options.decimal is None and not all(decimal_mark(one.sample, table.source) for one in used):
        yield Blank("decimal", ["point", "comma"])
