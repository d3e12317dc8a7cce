"""From a column of cells to a covariate: numbers, booleans or text."""

import re
from collections.abc import Sequence

import numpy as np

from lifelaws.covariates import Covariate
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.numbers import decimal_mark, plain_numbers
from lifelaws.io.reading.options import option

# Among text, 'none' and '-' may be levels.
_NO_TEXT = re.compile(r'|""|\.|NA|<NA>|[Nn]/[Aa]|NaN|nan|NULL|#[A-Z/0]+[!?]|#N/A')


def read_covariates(columns: Sequence[Column]) -> tuple[Covariate, ...]:
    return tuple(map(_covariate, columns))


def _covariate(column: Column) -> Covariate:
    is_named = column.header and not column.is_namesake
    name = column.header if is_named else f"{column.header or 'column'}_{column.index + 1}"
    source = column.source
    if column.is_numeric:
        decimal = source.options.decimal or decimal_mark(column.sample, source)
        values = column.plain if decimal == "." else None
        if values is None and decimal:
            values = plain_numbers(column.cells, decimal)
        if values is not None and np.all((values == np.floor(values)) & (np.abs(values) < 2**53)):
            return Covariate(name, "integer", values.astype(np.int64))
        if values is not None:
            return Covariate(name, "number", values)
        cause = "not all of it is numbers" if decimal else f"its numbers need {option('decimal')}"
        source.note(f"{column.shown} is kept as text, since {cause}.")
    levels = [cell for cell in column.spellings if not _NO_TEXT.fullmatch(cell)]
    is_boolean = 0 < len(levels) <= 6 and {level.lower() for level in levels} <= {"true", "false"}
    positions = [int(level.lower() == "true") for level in levels] if is_boolean else range(len(levels))
    codes = dict.fromkeys(column.spellings, -1) | dict(zip(levels, positions, strict=True))
    values = np.fromiter(map(codes.__getitem__, column.cells), np.int64, len(column.cells))
    if is_boolean:
        return Covariate(name, "boolean", values, (False, True))
    return Covariate(name, "text", values, tuple(map(str, levels)))
