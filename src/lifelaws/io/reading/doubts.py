"""The roles that columns may have, by how their values behave, and the question that settles them all."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, product

import numpy as np

from lifelaws.errors import InputError
from lifelaws.io.reading import counts, events, pairs, vocabulary
from lifelaws.io.reading.column import LARGEST_CODE, Column
from lifelaws.io.reading.event_column import is_plain_event
from lifelaws.io.reading.numbers import RIGHT
from lifelaws.io.reading.options import COLUMN_OPTIONS, OPTIONS, Options, option
from lifelaws.io.reading.question import ASKS, Blank, question
from lifelaws.io.reading.roles import LIKELY, NONE, POSSIBLE, STRONG, Evidence, Roles, role_of
from lifelaws.io.reading.source import Source, listed
from lifelaws.io.reading.table import Table

Sign = tuple[str, Column, Evidence]  # an option, and a column that it may name or is about
_LEFT = vocabulary.LEFT_WORDS | {"left"}
_NEEDED_IN_EACH_ROW = ("time", "event", "count", "failed", "entry", "removals")
_WEIGHTS = vocabulary.VAGUE_COUNT_NAMES - {"n", "w", "weights"}  # with fractions, a covariate's names


def add_doubts(roles: Roles, table: Table) -> bool:
    """Adds what the columns without a role may be, whichever holds the times. Is any doubt a likely one?"""
    options, is_likely = table.source.options, bool(roles.doubts)
    free = [column for column in roles.others(table) if not counts.follows_from(column, roles.count)]
    beside = {time: [column for column in free if column is not time] for time in roles.times}
    signs = [sign for time in beside for sign in _signs(time, beside[time], roles)]
    # Zeros or even groups speak against counts, but a column that is asked about anyway may still hold them.
    asked = {one for _, one, evidence in signs if evidence >= LIKELY} | set(filter(roles.doubted, free))
    whole = [one for one in free if one in asked and one.is_whole and one.numbers.max() > 1]
    whole = [one for one in whole if not (one.names_a_covariate or one.names_a_time or one.is_index)]
    signs += [("count_column", one, POSSIBLE) for one in whole if len(free) <= counts.PROPERTIES_OF_A_UNIT]
    for name, column, evidence in signs:
        is_open = getattr(options, name) is None and not getattr(roles, role_of(name), None)
        if evidence >= POSSIBLE and (is_open or name == "column"):
            roles.doubts[name] = list(dict.fromkeys([*roles.doubts.get(name, []), column]))
            is_likely |= evidence >= LIKELY
    return is_likely


def _signs(time: Column, others: list[Column], roles: Roles) -> Iterator[Sign]:
    # The events may say which times are censored, and a header or another column on which side.
    is_sided = time.source.options.left_value or roles.marks or not roles.event or roles.event.labels & _LEFT
    if roles.time and not is_sided:
        yield "layout", time, LIKELY if time.words & vocabulary.INSPECTION_WORDS else NONE
        sides = [c for c in others if c.labels & (_LEFT if c.names_censoring else vocabulary.LEFT_WORDS)]
        yield from (("left_value", one, LIKELY) for one in sides)
    if "event_column" in roles.doubts:  # 'hospital' may be an outcome too
        yield from (("event_column", one, POSSIBLE) for one in others if one.labels == {"0", "1"})
    for column in (one for one in others if one.is_numeric and one.holds_dates):  # by its header alone
        found = _as_each_role(column, time, others, roles)
        yield from ((name, column, POSSIBLE) for name in found if found[name] >= LIKELY)
    numeric = [column for column in others if column.is_numeric and not column.holds_dates]
    for column in numeric:
        is_covariate = column.names_a_covariate or (column.stem in _WEIGHTS and not column.is_whole)
        for reading in column.readings:
            for name, evidence in _as_each_role(reading, time, others, roles).items():
                yield name, column, evidence - is_covariate
        if roles.time and not (roles.entry or roles.suspension) and pairs.may_be_later(column, time):
            yield from ((name, time, LIKELY) for name in ("column", "entry_column", "lower_column"))
            yield "column", column, LIKELY
    free = [one for one in numeric if not (one.names_a_covariate or one.is_index)]
    if not (roles.event or roles.upper or roles.suspension) and len(free) <= counts.PROPERTIES_OF_A_UNIT:
        whole = [one for one in free if one.is_whole and one.filled.all() and not one.names_a_time]
        for failed, total in permutations(whole, 2):
            evidence = counts.as_found_failed(failed, total, time)
            yield from (("failed_column", failed, evidence), ("count_column", total, evidence))


def _as_each_role(column: Column, time: Column, others: list[Column], roles: Roles) -> dict[str, Evidence]:
    options, found = time.source.options, {}
    is_complete = not (roles.event or roles.upper or roles.suspension or np.any(time.marks == RIGHT))
    have_failed = is_complete or _have_failed(roles.event)
    is_longer = roles.time and not counts.names_a_count(column) and pairs.are_two_lists(time, column)
    if not (is_longer and is_complete):
        found["count_column"] = counts.as_counts(column, others, time, roles.event)
        if is_complete and roles.count and not options.event_column:
            found["failed_column"] = found["count_column"]
    if roles.suspension:
        return found
    if not (roles.upper or (is_longer and np.median(column.numbers) > LARGEST_CODE)):
        found["removals_column"] = counts.as_removals(column, others, time, have_failed)
    # A time of relapse is missing for many; an entry is known, or left empty for none.
    is_entry, has_gaps = pairs.names_an_entry(column), column.is_often_missing
    as_earlier = pairs.as_earlier(column, time)
    found["entry_column"] = as_earlier if is_entry or not has_gaps else NONE
    if time.has_infinity and column.never_exceeds(time):
        found["lower_column"] = STRONG
    elif not (is_entry or (has_gaps and time.filled.all())):  # small numbers are hardly lower bounds
        found["lower_column"] = as_earlier if as_earlier - column.names_a_covariate >= LIKELY else NONE
    is_named = column.stem == "tr" or ("right" in column.words and column.words & vocabulary.ENTRY_WORDS)
    if is_named and time.never_exceeds(column):
        found["right_truncation_column"] = STRONG
    elif (have_failed and not roles.upper) or any(one.labels == {"right"} for one in others):
        found["right_truncation_column"] = pairs.as_a_limit(column, time)
    if is_complete and pairs.may_be_suspensions(column, time, others, options):
        found["suspension_column"] = LIKELY
    elif is_complete and column in roles.times and sum(not one.is_counter for one in others) == 1:
        found["suspension_column"] = POSSIBLE
    return found


def _have_failed(event: Column | None) -> bool:
    """Whether all rows are of one kind, but for the last, which may be the end of a test."""
    return event is not None and len(event.cells) > 3 and len(set(event.cells[:-1])) == 1


def note_doubts(roles: Roles, source: Source) -> None:
    """Those too slight for a question."""
    for name, columns in roles.doubts.items():
        which, role = " or ".join(one.shown for one in columns), OPTIONS[name].removesuffix(", or 'none'")
        setting = option(name, columns[0].key if len(columns) == 1 else None)
        source.note(f"Check {which}: by its values it could be the {role}. If it is, set {setting}.")


def ask(roles: Roles, table: Table, *sense: Blank) -> InputError:
    """`sense` is what the labels of the event column left open, if reading got as far as those."""
    options, event = table.source.options, roles.event
    if undecided := [one.shown for one in table.columns if one.is_numeric and not one.decimal]:
        cause = f"nothing in the file tells decimal from thousands marks in {listed(undecided)}."
        return table.source.ambiguity(cause, [("decimal", "point"), ("decimal", "comma")])
    if event and not (options.event_column or options.covariates == "all" or is_plain_event(event)):
        roles = replace(roles, event=None, doubts=roles.doubts | {"event_column": [event]})
        add_doubts(roles, table)  # 'smoking_status' was taken for want of a rival, and may now be declined
    doubts = {name: roles.doubts[name] for name in COLUMN_OPTIONS if name in roles.doubts}
    keys = {name: [one.key for one in doubts[name]] + ["none"] * (name != "column") for name in doubts}
    found = [*_label_blanks(roles, options), *_other_blanks(roles, table), *sense]
    blanks = {name: Blank(name, keys[name]) for name in keys} | {one.name: one for one in found}
    settled = {name: one.key for name in COLUMN_OPTIONS if (one := getattr(roles, role_of(name)))}
    shown = {}
    for column in table.columns:
        possible = " or ".join(role_of(name) for name in doubts if column in doubts[name])
        shown[column] = f"{possible}?" if possible else roles.named.get(column, "covariate")
    return question(shown, settled, [blanks[name] for name in ASKS if name in blanks], table.source)


def _label_blanks(roles: Roles, options: Options) -> Iterator[Blank]:
    event, starts = roles.event, roles.doubts.get("lower_column") or filter(None, [roles.lower])
    candidates = [event] if event else roles.doubts.get("event_column", [])
    if any(events.package_coding(*trio) for trio in product(candidates, starts, roles.times)):
        return
    is_certain = event and event.header and events.certain_coding(event.labels, event.header)
    is_open = candidates and (not is_certain or events.has_blank_label(candidates[0]))
    if is_open and options.event_value is None:
        yield events.failure_blank(candidates, may_be_none=not event)
    signed = [one for one in candidates if "-1" in one.labels and len(one.labels) > 2]
    if options.left_value is None and (sided := roles.doubts.get("left_value", signed)):
        yield events.left_blank(sided[0])


def _other_blanks(roles: Roles, table: Table) -> Iterator[Blank]:
    options, doubts = table.source.options, roles.doubts
    if "removals_column" in doubts and "group_size" not in options.given:
        yield Blank("group_size", ["1", "2", "3"])
    if "layout" in doubts:
        yield Blank("layout", ["inspected", "table"])
    needed = [one for one, role in roles.named.items() if role in _NEEDED_IN_EACH_ROW]
    needed += [one for name in doubts if role_of(name) in _NEEDED_IN_EACH_ROW for one in doubts[name]]
    gaps = [c.shown for c in dict.fromkeys(needed) if c.missing.any() and not events.has_blank_label(c)]
    if gaps and options.missing is None:
        yield Blank("missing", ["skip", "stop"], f"Values are missing in {listed(gaps)}.")
