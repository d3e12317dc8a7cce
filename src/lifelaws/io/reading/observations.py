"""Read a table that has one row for each unit, or for each group of like units."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np

from lifelaws.data import MOST_UNITS, Floats, Mask
from lifelaws.io.reading import events, vocabulary
from lifelaws.io.reading.bounds import OPEN_START, Bounds, note_marks, read_bounds, times_with_gaps
from lifelaws.io.reading.column import NOUGHT, Column
from lifelaws.io.reading.columns import choose_columns
from lifelaws.io.reading.counts import none_removed
from lifelaws.io.reading.covariate_columns import read_covariate
from lifelaws.io.reading.doubts import ask
from lifelaws.io.reading.numbers import (
    FAILED,
    INTERVAL,
    LEFT,
    MISSING_ADVICE,
    RIGHT,
    Kinds,
    to_numbers,
    to_times,
)
from lifelaws.io.reading.options import SPACE, option
from lifelaws.io.reading.pairs import take_turns
from lifelaws.io.reading.question import Unsettled
from lifelaws.io.reading.result import Reading, assembled
from lifelaws.io.reading.roles import Roles
from lifelaws.io.reading.source import Row, Source, listed, quoted
from lifelaws.io.reading.table import Table


def read_records(table: Table, source: Source) -> Reading:
    source.note_skipped("text above the data", table.titles)
    _refuse_shifted_rows(table, source)
    roles = choose_columns(table, source)
    try:
        return _read_columns(*_complete_rows(roles, table, source), source)
    except Unsettled as unsettled:
        raise ask(roles, table, *unsettled.args) from None


def _complete_rows(roles: Roles, table: Table, source: Source) -> tuple[Roles, Table]:
    if source.options.missing != "skip" or roles.suspension:
        return roles, table
    gaps = roles.last_time.missing & (roles.lower.missing if roles.lower else True)
    for column in filter(None, [roles.count, roles.failed]):
        gaps = gaps | column.missing
    if roles.event and not (events.has_blank_label(roles.event) and source.options.event_value):
        gaps = gaps | roles.event.matches(events.missing_labels(roles.event).__contains__)
    if roles.entry:
        gaps = gaps | (roles.entry.missing & ~roles.entry.gaps)
    if roles.removals:
        gaps = gaps | (roles.removals.missing & ~none_removed(roles.removals))
    if isinstance(source.options.covariates, tuple):
        for one in map(read_covariate, roles.covariates):
            gaps = gaps | (one.values < 0 if one.levels else np.isnan(one.values))
    if not gaps.any():
        return roles, table
    if gaps.all():
        raise source.error("every row is incomplete, so none is left.")
    source.note_skipped(f"incomplete rows ({gaps.sum()})", list(compress(table.body, gaps)))
    table = replace(table, body=list(compress(table.body, ~gaps)))
    kept = Roles(covariates=[replace(one, body=table.body) for one in roles.covariates])
    vars(kept).update({role: replace(one, body=table.body) for one, role in roles.named.items()})
    return kept, table


def _read_columns(roles: Roles, table: Table, source: Source) -> Reading:
    time = roles.last_time
    if table.header is None and roles.time:
        source.note(f"There is no header; the times are in {time.name}.")
    if table.columns[0].index != time.index:
        _refuse_inner_totals(table.columns[0])
    if roles.suspension:
        return _read_two_lists(roles, roles.suspension, source)
    bounds = read_bounds(roles.lower, time, roles.event, source) if roles.lower else _read_times(roles, table)
    count = _read_counts(roles.count) if roles.count else None
    entry = _read_entries(roles.entry, bounds) if roles.entry else None
    removals = _read_removals(roles.removals) if roles.removals else None
    # Samples side by side that differ in length share no units.
    covariates = tuple(map(read_covariate, roles.covariates)) if len(bounds.lower) == len(table.body) else ()
    if covariates:
        source.note(f"Covariates: {listed([quoted(one.name) for one in covariates])}.")
    if roles.failed or source.options.layout == "inspected":
        bounds, count = _inspected_once(bounds, count, roles)
        rows = np.arange(len(count)) // 2
        entry, covariates = None if entry is None else entry[rows], tuple(one[rows] for one in covariates)
    name = f"{roles.lower.name} to {time.name}" if roles.lower else time.name
    return Reading(assembled(bounds, source, count, entry, covariates, removals), name)


def _inspected_once(bounds: Bounds, count: Floats | None, roles: Roles) -> tuple[Bounds, Floats]:
    """Each row becomes two: the units found failed, and the others."""
    source = roles.last_time.source
    if roles.lower or not (roles.failed or roles.event) or (roles.failed and (roles.event or count is None)):
        raise source.error(
            f"units inspected once need one column of times, with either an {option('event_column')} or both "
            f"{option('count_column')} and {option('failed_column')}."
        )
    count = np.ones(len(bounds.lower)) if count is None else count
    failed = np.where(np.isinf(bounds.upper), 0, count)
    if roles.failed:
        failed = _whole_numbers(roles.failed, "failed_column")
        roles.failed.refuse(failed > count, "is more than the number inspected. Correct it.")
    source.note(f"Each unit was inspected once: those found failed are left-censored ({failed.sum():.0f}).")
    times = np.where(np.isinf(bounds.upper), bounds.lower, bounds.upper)
    counts = np.column_stack([failed, count - failed]).ravel()
    kinds = np.where(counts > 0, np.tile([LEFT, RIGHT], len(times)), RIGHT).astype(np.int8)
    return Bounds.of(np.repeat(times, 2), kinds), counts


def _read_times(roles: Roles, table: Table) -> Bounds:
    time, rows, source = roles.last_time, [number for number, _ in table.body], table.source
    cells = _without_short_end(time) if source.options.column and len(roles.named) == 1 else time.cells
    marked, kinds = time, time.marks[: len(cells)]
    note_marks(cells, kinds, source)
    if roles.marks:
        marked, said = roles.marks, kinds
        kinds = marked.marks if marked.is_numeric and marked.marks.any() else events.flagged_kinds(marked)
        if marked.marks is kinds:
            source.note(f"{marked.shown} shows which of the times are limits.")
            note_marks(marked.cells, kinds, source)
        cause = f"has a mark that {marked.shown} contradicts. Correct one of them."
        time.refuse((said != FAILED) & (kinds != FAILED) & (said != kinds), cause)
        kinds = np.where(said == FAILED, kinds, said)
    if roles.event:
        kinds = _with_events(kinds, marked, roles.event, time, table)
    have_survived = roles.failed.values == 0 if roles.failed else kinds == RIGHT
    times = to_times(cells, rows, source, may_be_zero=have_survived)
    if len(times) > 5 and math.isclose(times[-1], times[:-1].sum(), rel_tol=1e-9):
        source.note(f"The time in row {rows[-1]} is the sum of all the others. Delete it if it is a total.")
    return Bounds.of(times, kinds)


def _with_events(marks: Kinds, marked: Column, event: Column, time: Column, table: Table) -> Kinds:
    source = table.source
    if np.any(marks == LEFT) and events.repeats(event, marked):
        source.note(f"{event.shown} agrees with the marks.")
        return marks
    kinds = _event_kinds(event, time, table, source)
    both = f"{option('lower_column')} and {option('upper_column')}"
    event.refuse(kinds == INTERVAL, f"needs both ends of an interval. Name their columns with {both}.")
    if (conflicts := np.flatnonzero((marks == RIGHT) & (kinds != RIGHT))).size:
        cell = (time if time.marks[conflicts[0]] else marked).cells[conflicts[0]]
        raise source.error(
            f"the {'+' if cell.endswith('+') else '>'} in {quoted(cell)} means censored, but {event.shown} "
            "says failure. Correct one of them.",
            table.body[conflicts[0]].number,
        )
    # A unit that failed before its time has had an event, or is censored, as each author sees it.
    return np.where(marks == LEFT, marks, kinds)


def _event_kinds(event: Column, time: Column, table: Table, source: Source) -> Kinds:
    if not (coding := events.package_coding(event, time, None)):
        return events.to_kinds(event, event.header or " ".join(row.text for row in table.titles))
    if "-1" in event.labels and source.options.event_value is None and source.options.left_value is None:
        return events.coded_kinds(event, coding)
    return events.to_kinds(event, "c, for censoring")


def _read_two_lists(roles: Roles, suspension: Column, source: Source) -> Reading:
    failure = roles.last_time
    times, kinds, counts = [], [], []
    for column, counted in ((failure, roles.count), (suspension, roles.suspension_count or roles.count)):
        given = ~column.matches(OPEN_START.fullmatch)
        if given.any() and not take_turns(failure, suspension):
            gaps = np.flatnonzero(~given[: np.flatnonzero(given)[-1]])
            source.note_skipped(f"gaps in {column.shown}", [Row(column.body[at].number, []) for at in gaps])
        times.append(to_times(*column.part(given), source, may_be_zero=column is suspension))
        kinds.append(column.marks[given])
        counts.append(_read_counts(counted, given) if counted else np.ones(given.sum()))
    if roles.count and not roles.suspension_count and np.any(failure.filled & suspension.filled):
        raise source.error(
            f"{roles.count.shown} cannot count both {failure.shown} and {suspension.shown}. Put a column of "
            "counts to the right of each."
        )
    suspension.refuse(suspension.marks == LEFT, "cannot be right-censored. Move it to the failures.")
    kinds[1][:] = RIGHT
    source.note(f"Failure times from {failure.shown}, and right-censored times from {suspension.shown}.")
    bounds = Bounds.of(np.concatenate(times), np.concatenate(kinds))
    count = np.concatenate(counts) if roles.count or roles.suspension_count else None
    return Reading(assembled(bounds, source, count), f"{failure.name} and {suspension.name}")


def _whole_numbers(column: Column, name: str, given: Mask | None = None) -> Floats:
    given = np.ones(len(column.cells), dtype=bool) if given is None else given
    counts = to_numbers(*column.part(given), column.source, "count")
    is_faulty = column.marks != FAILED
    is_faulty[given] |= (counts < 0) | (counts != np.floor(counts)) | (counts > MOST_UNITS)
    column.refuse(is_faulty, f"is not a whole number of units. Correct it, or set {option(name, 'none')}.")
    return counts


def _read_counts(column: Column, given: Mask | None = None) -> Floats:
    counts, source = _whole_numbers(column, "count_column", given), column.source
    if not counts.any():
        raise source.error(f"every count in {column.shown} is 0, so there are no units.")
    empty = f" Rows that count 0 are left out ({np.count_nonzero(counts == 0)})." if not counts.all() else ""
    source.note(f"Counts from {column.shown}: {counts.sum():.0f} units in {len(counts)} rows.{empty}")
    return counts


def _read_removals(column: Column) -> Floats:
    removals, given = np.zeros(len(column.cells)), ~none_removed(column)
    removals[given] = _whole_numbers(column, "removals_column", given)
    gaps = "" if given.all() else " An empty cell or a dash means none."
    column.source.note(f"Removals from {column.shown}: the number withdrawn at each failure.{gaps}")
    return removals


def _read_entries(column: Column, bounds: Bounds) -> Floats:
    column.refuse(column.missing & ~column.gaps, f"means that the entry is missing. {MISSING_ADVICE}")
    entries = np.nan_to_num(times_with_gaps(column, NOUGHT), nan=0)
    column.refuse(column.marks != FAILED, "must be a bare number, as an entry is known.")
    column.refuse(
        (entries > bounds.lower) & ((bounds.lower > 0) | np.isinf(bounds.upper)),
        "is later than the unit's time. Both are ages on one clock: correct it, add the entry to a time that "
        f"is counted from it, or set {option('entry_column', 'none')}.",
    )
    column.refuse(
        entries >= bounds.upper,
        "is not before the unit's failure. If the two are equal through rounding, move the entry back by "
        "half a unit of measurement.",
    )
    column.source.note(
        f"Entry ages from {column.shown}: each unit is in the data because it outlived its entry (left "
        "truncation). 0 or an empty cell means watched from new."
    )
    return entries


def _refuse_shifted_rows(table: Table, source: Source) -> None:
    """A stray separator, such as an unquoted decimal comma, moves values into the wrong column."""
    if source.separator is None:
        return
    lengths = sorted(len(row.cells) for row in table.sample)
    width = len(table.header.cells) if table.header else lengths[len(lengths) // 2]
    if table.lengths == {width}:
        return
    for row in table.body:
        is_short = len(row.cells) < width and source.separator == SPACE
        if is_short or (len(row.cells) > width and any(row.cells[width:])):
            raise source.error(
                f"{quoted(source.separator.join(row.cells))} has {len(row.cells)} cells where "
                f"{'the header has' if table.header else 'most rows have'} {width}. Correct the row "
                f"(quote any comma), or set {option('separator')} or {option('layout', 'values')}.",
                row.number,
            )


def _refuse_inner_totals(first: Column) -> None:
    texts = compress(first.cells, ~first.filled)
    labels = [cell for cell in dict.fromkeys(texts) if cell[:1].isalpha() and not cell[-1].isdigit()]
    for label in labels[:10_000]:
        is_total = vocabulary.fold(label) in vocabulary.TOTAL_WORDS
        if is_total or vocabulary.words(label) & {"total", "subtotal"}:
            first.refuse(first.matches(label.__eq__), "seems to mark a sum. Delete the row or rename it.")


def _without_short_end(time: Column) -> list[str]:
    """Samples set side by side may differ in length."""
    if time.stem in vocabulary.TIME_NAMES or time.cells[-1] or not any(time.cells):
        return time.cells
    last = max(at for at, cell in enumerate(time.cells) if cell)
    time.source.note(f"{time.shown} ends at row {time.body[last].number}; other columns go on below it.")
    return time.cells[: last + 1]
