"""Read a table that has one row for each unit, or for each group of like units."""

import math
import re
from collections.abc import Sequence

import numpy as np

from lifelaws.data import MOST_UNITS, Data, Floats
from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.bounds import (
    OPEN_START,
    Bounds,
    note_marks,
    read_bounds,
    refuse_first,
    times_with_gaps,
)
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.columns import choose_columns
from lifelaws.io.reading.events import SURPYVAL_CODING, coded_kinds, flagged_kinds, to_kinds
from lifelaws.io.reading.numbers import (
    FAILED,
    INTERVAL,
    LEFT,
    RIGHT,
    Kinds,
    marked_kinds,
    to_numbers,
    to_times,
)
from lifelaws.io.reading.options import SPACE, option
from lifelaws.io.reading.pairs import take_turns
from lifelaws.io.reading.result import Reading
from lifelaws.io.reading.roles import Roles
from lifelaws.io.reading.source import Row, Source, quoted
from lifelaws.io.reading.table import Table
from lifelaws.io.reading.time_column import repeats

_NO_ENTRY = re.compile(r"|-|-inf", re.IGNORECASE)


def read_records(table: Table, source: Source) -> Reading:
    source.note_skipped("text above the data", table.titles)
    _refuse_shifted_rows(table, source)
    roles = choose_columns(table, source)
    time, rows = roles.last_time, table.row_numbers
    if table.header is None and roles.time:
        source.note(f"There is no header; the times are in {time.name}.")
    _refuse_inner_totals(table, time, source)
    neighbours = [cell for column in table.columns if column.is_numeric for cell in column.sample]
    if roles.suspension:
        return _read_two_lists(roles, roles.suspension, neighbours, source)
    if roles.lower:
        name = f"{roles.lower.name} to {time.name}"
        bounds = read_bounds(roles.lower, time, roles.event, rows, neighbours, source)
    else:
        name, bounds = time.name, _read_times(roles, table, neighbours, source)
    count = _read_counts(roles.count, range(len(rows)), neighbours, source) if roles.count else None
    entry = _read_entries(roles.entry, bounds, rows, neighbours, source) if roles.entry else None
    return Reading(Data(lower=bounds.lower, upper=bounds.upper, count=count, entry=entry), name)


def _read_times(roles: Roles, table: Table, neighbours: list[str], source: Source) -> Bounds:
    time, rows = roles.last_time, table.row_numbers
    cells = time.cells
    if source.options.column and len(roles.taken) == 1:
        cells = _without_short_end(time, table, source)
    times = to_times(cells, rows, source, neighbours)
    _note_unlabelled_total(times, rows, source)
    marked, kinds = time, time.marks[: len(cells)]
    note_marks(cells, source)
    if roles.marks:
        marked, said = roles.marks, kinds
        kinds = marked.marks if marked.is_numeric and marked.marks.any() else flagged_kinds(marked, source)
        if marked.marks is kinds:
            source.note(f"{marked.shown} shows which of the times are limits.")
            note_marks(marked.cells, source)
        cause = f"has a mark that {marked.shown} contradicts. Correct one of them."
        refuse_first((said != FAILED) & (kinds != FAILED) & (said != kinds), time, cause, source)
        kinds = np.where(said == FAILED, kinds, said)
    if roles.event:
        kinds = _with_events(kinds, marked, roles.event, time, table, source)
    return Bounds.of(times, kinds)


def _with_events(
    marks: Kinds, marked: Column, event: Column, time: Column, table: Table, source: Source
) -> Kinds:
    if np.any(marks == LEFT) and repeats(event, marked):
        source.note(f"{event.shown} agrees with the marks.")
        return marks
    kinds = _event_kinds(event, time, table, source)
    refuse_first(
        kinds == INTERVAL,
        event,
        f"needs both ends of an interval. Name their columns with {option('lower_column')} and "
        f"{option('upper_column')}.",
        source,
    )
    if (conflicts := np.flatnonzero((marks == RIGHT) & (kinds != RIGHT))).size:
        cell = (
            marked.cells[conflicts[0]]
            if marked is not time and not time.marks[conflicts[0]]
            else time.cells[conflicts[0]]
        )
        raise source.error(
            f"the {'+' if cell.endswith('+') else '>'} in {quoted(cell)} means censored, but {event.shown} "
            "says failure. Correct one of them.",
            table.row_numbers[conflicts[0]],
        )
    # A unit that failed before its time has had an event, or is censored, as each author sees it.
    return np.where(marks == LEFT, marks, kinds)


def _event_kinds(event: Column, time: Column, table: Table, source: Source) -> Kinds:
    context = event.header or " ".join(row.text for row in table.titles)
    if (time.stem, event.stem) == ("x", "c"):  # SurPyval's names
        is_open = source.options.event_value is None and source.options.left_value is None
        if is_open and "-1" in event.labels and event.labels <= SURPYVAL_CODING.keys():
            return coded_kinds(event, SURPYVAL_CODING, source)
        context = "c, for censoring"
    return to_kinds(event, context, source)


def _read_two_lists(roles: Roles, suspension: Column, neighbours: list[str], source: Source) -> Reading:
    failure = roles.last_time
    times, kinds, counts = [], [], []
    for column, count in ((failure, roles.count), (suspension, roles.suspension_count or roles.count)):
        listed = [at for at, cell in enumerate(column.cells) if not OPEN_START.fullmatch(cell)]
        cells = [column.cells[at] for at in listed]
        if listed and not take_turns(failure, suspension):
            gaps = sorted(set(range(listed[-1])) - set(listed))
            source.note_skipped(f"gaps in {column.shown}", [Row(column.body[at].number, []) for at in gaps])
        times.append(to_times(cells, [column.body[at].number for at in listed], source, neighbours))
        kinds.append(marked_kinds(cells))
        counts.append(_read_counts(count, listed, neighbours, source) if count else np.ones(len(listed)))
    if roles.count and not roles.suspension_count and np.any(failure.filled & suspension.filled):
        raise source.error(
            f"{roles.count.shown} cannot count both {failure.shown} and {suspension.shown}. Put a column of "
            "counts to the right of each."
        )
    refuse_first(
        suspension.marks == LEFT, suspension, "cannot be right-censored. Move it to the failures.", source
    )
    kinds[1][:] = RIGHT
    source.note(f"Failure times from {failure.shown}, and right-censored times from {suspension.shown}.")
    bounds = Bounds.of(np.concatenate(times), np.concatenate(kinds))
    data = Data(lower=bounds.lower, upper=bounds.upper, count=np.concatenate(counts))
    return Reading(data, f"{failure.name} and {suspension.name}")


def _read_counts(column: Column, listed: Sequence[int], neighbours: list[str], source: Source) -> Floats:
    cells, rows = [column.cells[at] for at in listed], [column.body[at].number for at in listed]
    counts = to_numbers(cells, rows, source, neighbours, "count")
    is_faulty = np.zeros(len(column.cells), dtype=bool)
    is_faulty[listed] = (counts < 0) | (counts != np.floor(counts)) | (counts > MOST_UNITS)
    cause = (
        "is not a whole number of units. Correct it or, if these are no counts, set "
        f"{option('count_column', 'none')}."
    )
    refuse_first(is_faulty | (column.marks != FAILED), column, cause, source)
    if not counts.any():
        raise source.error(f"every count in {column.shown} is 0, so there are no units.")
    empty = f" Rows that count 0 are left out ({np.count_nonzero(counts == 0)})." if not counts.all() else ""
    source.note(f"Counts from {column.shown}: {counts.sum():.0f} units in {len(counts)} rows.{empty}")
    return counts


def _read_entries(
    column: Column, bounds: Bounds, rows: list[int], neighbours: list[str], source: Source
) -> Floats:
    entries = np.nan_to_num(times_with_gaps(column, _NO_ENTRY, rows, neighbours, source), nan=0)
    refuse_first(column.marks != FAILED, column, "must be a bare number, as an entry is known.", source)
    refuse_first(
        (entries > bounds.lower) & (bounds.lower > 0),
        column,
        "is later than the unit's time. Both are ages on one clock: correct it, add the entry to a time that "
        f"is counted from it, or set {option('entry_column', 'none')}.",
        source,
    )
    refuse_first(
        entries >= bounds.upper,
        column,
        "is not before the unit's failure. If the two are equal through rounding, move the entry back by "
        "half a unit of measurement.",
        source,
    )
    source.note(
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
                f"(a number with "
                f"a comma in it needs quotes), or set {option('separator')} or {option('layout', 'values')}.",
                row.number,
            )


def _refuse_inner_totals(table: Table, time: Column, source: Source) -> None:
    first = table.columns[0]
    if first is time or (first.is_numeric and first.filled.all()):
        return
    cells = first.cells
    labels = [cell for cell in dict.fromkeys(cells) if cell[:1].isalpha() and not cell[-1].isdigit()]
    for label in labels[:10_000]:
        if (
            vocabulary.words(label) & {"total", "subtotal"}
            or vocabulary.fold(label) in vocabulary.TOTAL_WORDS
        ):
            raise source.error(
                f"{quoted(label)} seems to be a sum, not an observation. Delete the row or rename it.",
                table.body[cells.index(label)].number,
            )


def _without_short_end(time: Column, table: Table, source: Source) -> list[str]:
    """Samples set side by side may differ in length."""
    if time.stem in vocabulary.TIME_NAMES or time.cells[-1] or not any(time.cells):
        return time.cells
    last = max(at for at, cell in enumerate(time.cells) if cell)
    source.note(f"{time.shown} ends at row {table.body[last].number}; other columns go on below it.")
    return time.cells[: last + 1]


def _note_unlabelled_total(times: Floats, rows: list[int], source: Source) -> None:
    if len(times) > 5 and math.isclose(times[-1], times[:-1].sum(), rel_tol=1e-9):
        source.note(
            f"The time in row {rows[-1]} equals the sum of all the others. It was kept; delete it "
            f"if it is a total."
        )
