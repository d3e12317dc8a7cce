"""Numbers laid out in rows only to fill a page, as papers print them: every one is a time."""

import re
from itertools import pairwise, permutations

import numpy as np

from lifelaws.io.reading import limits
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.events import looks_like_events
from lifelaws.io.reading.numbers import is_number, rough_value
from lifelaws.io.reading.options import SPACE, option
from lifelaws.io.reading.source import Row, Source, quoted
from lifelaws.io.reading.table import Table

_CONJUNCTIONS = ("and", "و")
_END_OF_A_NUMBER = re.compile(r"0\d\d([.,]\d+)?")
_WIDER_THAN_A_TABLE = 5
_ROWS_TO_SHOW_AN_ORDER = 5


def is_grid(table: Table, source: Source) -> bool:
    options = source.options
    if options.layout:
        return options.layout == "values"
    if options.named_columns or (options.covariates and options.covariates != "all"):
        return False
    if source.is_list:
        return True
    if table.header or len(table.columns) == 1:
        return False
    if len(table.body) == 1:
        first = table.body[0].filled[0]
        return is_number(first) or bool(re.fullmatch(r"[\d:.]+", first))
    if not may_be_grid(table):
        return False
    # Of two columns that fill a page, one is at most a line longer.
    are_lists = len(table.columns) == 2 and sum(len(row.filled) == 1 for row in table.body) > 1
    if (_flows(table) and not are_lists) or _columns_are_alike(table):
        return True
    is_ordered = len(table.body) >= _ROWS_TO_SHOW_AN_ORDER and _ordered_pairs(table)
    return source.is_pasted and len(table.columns) > 2 and not is_ordered


def may_be_grid(table: Table) -> bool:
    """Columns of numbers with nothing that marks a table. A title may by chance have a word for each."""
    if len(table.columns) == 1 or (table.header and table.source.separator != SPACE):
        return False
    if _has_table_columns(table) or any(_are_intervals(*pair) for pair in _ordered_pairs(table)):
        return False
    return not table.header or _flows(table) or _columns_are_alike(table)


def _ordered_pairs(table: Table) -> list[tuple[Column, Column]]:
    columns = table.columns if len(table.columns) < _WIDER_THAN_A_TABLE else []
    return [(lower, upper) for lower, upper in permutations(columns, 2) if lower.never_exceeds(upper)]


def _are_intervals(lower: Column, upper: Column) -> bool:
    """With open ends, or each starting where the last one ended."""
    joined = int(np.sum(upper.values[:-1] == lower.values[1:]))
    # A short last line leaves gaps too, but only at the bottom right.
    has_gaps = any(not cell and below for one in (lower, upper) for cell, below in pairwise(one.cells))
    is_open = has_gaps or "0" in lower.spellings or "*" in upper.spellings or upper.has_infinity
    return is_open or (joined > 1 and 2 * joined >= len(lower.cells))


def _has_table_columns(table: Table) -> bool:
    """Row numbers, event codes or text, none of which a grid has."""
    rows = len(table.body)
    if len(table.columns) >= max(_WIDER_THAN_A_TABLE, 2 * rows):  # so short a column may look like anything
        has_flags = any(looks_like_events(column) and "0" in column.spellings for column in table.columns)
        return has_flags or not all(column.is_numeric for column in table.columns[:2])
    full = [column for column in table.columns if 2 * sum(map(bool, column.sample)) > len(column.sample)]
    return any(
        not column.is_numeric or column.is_counter or looks_like_events(column, also_1_and_2=True)
        for column in full
    )


def _flows(table: Table) -> bool:
    """Whether the numbers run on from line to line: in order, after a comma, or into a short last line."""
    rows = [[rough_value(cell) for cell in row.filled[:200]] for row in table.sample]
    lengths = [len(row) for row in rows]
    across = [value for row in rows for value in row]
    down = [row[at] for at in range(max(lengths)) for row in rows if at < len(row)]
    if len(across) >= 6 and (across == sorted(across) or (down == sorted(down) and max(lengths) > 2)):
        return True
    if all(not row.cells[-1] for row in table.sample[:-1]) and table.sample[-1].cells[-1]:
        return True
    return max(lengths) > 2 and (lengths[-1] < lengths[0] or (max(lengths) > 4 and len(set(lengths)) > 1))


def _columns_are_alike(table: Table) -> bool:
    """Whether many columns could all be one sample, as different variables seldom could."""
    if len(table.columns) < _WIDER_THAN_A_TABLE:
        return False
    if len(table.columns) >= 2 * len(table.body):
        return True
    numeric = [column for column in table.columns if column.is_numeric]
    columns = [[rough_value(cell) for cell in column.sample if is_number(cell)] for column in numeric]
    low, high = np.quantile(np.concatenate(columns), [0.25, 0.75], method="nearest")
    return all(min(column) <= high and max(column) >= low for column in columns)


def in_one_column(table: Table, source: Source) -> Table:
    table, body = table.without_header(), list[Row]()
    for row in table.body:
        body += [Row(row.number, [cell]) for cell in _row_values(row, row is table.body[-1], source)]
        limits.check_shape(source.name, len(body))
    source.note(f"Read every number as a time, row by row; to read one column, set {option('column')}.")
    return Table(table.titles, Row(0, ["all values"]), body, source)


def _row_values(row: Row, is_last: bool, source: Source) -> list[str]:
    filled = [at for at, cell in enumerate(row.cells) if cell]
    cells = row.cells[filled[0] : filled[-1] + 1]  # an empty cell inside a row is a missing time
    if is_last and cells[-1].endswith(".") and is_number(cells[-1][:-1]):  # the full stop of a sentence
        cells[-1] = cells[-1][:-1]
    values = []
    is_padded = re.fullmatch(r"0\d+", cells[0]) or len(set(map(len, cells))) == 1  # 007 010 120
    for cell in cells:
        if " " in cell:
            values += _split_at_spaces(cell, row.number, source)
        elif source.separator == SPACE and not is_padded and _END_OF_A_NUMBER.fullmatch(cell):
            cause = f"{quoted(cell)} looks like the end of a number such as 1 {cell}."
            raise source.error(f"{cause} Remove the spaces inside numbers.", row.number)
        elif cell not in _CONJUNCTIONS:
            values.append(cell)
    return values


def _split_at_spaces(cell: str, row: int, source: Source) -> list[str]:
    """Printed lists lose a comma now and then, and end in '... and 12'."""
    if is_number(cell):
        if source.separator == "," and not cell.endswith(" +"):
            cause = f"{quoted(cell)} may be one number or two."
            raise source.error(f"{cause} Remove the space or add a comma.", row)
        return [cell]
    parts = [part for part in cell.split() if part not in _CONJUNCTIONS]
    if not all(is_number(part) and part[0] != "." and part[-1] != "." for part in parts):
        return [cell]
    if len(parts) > 1:
        source.note(f"Read {quoted(cell)} in row {row} as {len(parts)} times.")
    return parts
