"""Read a table that has one row per unit."""

import math

import numpy as np
from numpy.typing import NDArray

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.columns import choose_columns
from lifelaws.io.reading.events import to_events
from lifelaws.io.reading.numbers import to_times
from lifelaws.io.reading.options import SPACE, option
from lifelaws.io.reading.result import Reading
from lifelaws.io.reading.source import Source, quoted
from lifelaws.io.reading.table import Column, Table


def read_records(table: Table, source: Source) -> Reading:
    source.note_skipped("text above the data", table.titles)
    _refuse_shifted_rows(table, source)
    time, event_column = choose_columns(table, source)
    if table.header is None:
        source.note(f"There is no header; the times are in {time.name}.")
    _refuse_inner_totals(table, time, source)
    cells, rows = table.cells(time), [row.number for row in table.body]
    if source.options.column and event_column is None:
        _trim_short_column(cells, table, time, source)
    neighbours = (cell for column in table.columns if column.is_numeric for cell in column.sample)
    times, has_plus = to_times(cells, rows, source, neighbours)
    _note_unlabelled_total(times, rows, source)
    if event_column is None:
        return Reading(times, ~has_plus, time.name)

    context = event_column.header or " ".join(row.text for row in table.titles)
    event = to_events(table.cells(event_column), rows, event_column, context, source)
    if (conflicts := np.flatnonzero(event & has_plus)).size:
        at = conflicts[0]
        raise source.error(
            f"the + in {quoted(cells[at])} means censored, but {event_column.shown} says failure. "
            f"Correct one of them.",
            rows[at],
        )
    return Reading(times, event, time.name)


def _refuse_shifted_rows(table: Table, source: Source) -> None:
    """A stray separator, such as an unquoted decimal comma, moves values into the wrong column."""
    if source.separator is None:
        return
    lengths = sorted(len(row.cells) for row in table.sample)
    width = len(table.header.cells) if table.header else lengths[len(lengths) // 2]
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
    if first is time:
        return
    cells = table.cells(first)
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


def _trim_short_column(cells: list[str], table: Table, time: Column, source: Source) -> None:
    """Samples set side by side may differ in length."""
    if vocabulary.stem(time.header) in vocabulary.TIME_NAMES or not any(cells):
        return
    while not cells[-1]:
        cells.pop()
    if len(cells) < len(table.body):
        source.note(
            f"{time.shown} ends at row {table.body[len(cells) - 1].number}; other columns go on below it."
        )


def _note_unlabelled_total(times: NDArray[np.float64], rows: list[int], source: Source) -> None:
    if len(times) > 5 and math.isclose(times[-1], sum(times[:-1].tolist()), rel_tol=1e-9):
        source.note(
            f"The time in row {rows[-1]} equals the sum of all the others. It was kept; delete it "
            f"if it is a total."
        )
