"""The project's file of what the papers print. See data/published/README.md."""

import math

from lifelaws.audit.verdicts import Cell
from lifelaws.errors import InputError
from lifelaws.io.artifacts import read_csv

COLUMNS = ("paper", "table", "dataset", "model", "case", "quantity", "printed", "extracted")


def read_published(path: str, paper: str) -> list[Cell]:
    cells = []
    for line, row in enumerate(read_csv(path), start=2):
        if tuple(row) != COLUMNS or None in row.values():
            raise InputError(f"{path}, line {line}: expected the columns {', '.join(COLUMNS)}")
        cell = Cell(**{name: row[name] for name in COLUMNS[1:]})
        try:
            if not all(map(math.isfinite, [cell.value if cell.printed else 0, *cell.case_values.values()])):
                raise ValueError
        except ValueError:
            raise InputError(f"{path}, line {line}: {cell.printed or cell.case!r} is not a number") from None
        if row["paper"] == paper:
            cells.append(cell)
    return cells
