"""From a column of cells to a covariate: numbers, booleans or text."""

import re

import numpy as np

from lifelaws.covariates import Covariate
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.numbers import StoredNumber, fits
from lifelaws.io.reading.options import option
from lifelaws.io.reading.vocabulary import is_missing

# Among text, 'none' and '-' may be levels.
_NO_TEXT = re.compile(r'|""|\.|NA|<NA>|[Nn]/[Aa]|NaN|nan|NULL|#[A-Z/0]+[!?]|#N/A')


def _is_all_numbers(column: Column) -> bool:
    text = "".join(column.cells)
    if column.decimal == "." and column.filled.all() and not any(mark in text for mark in ",' /+<>≤≥="):
        return True  # faster, for the usual column
    typed = [cell for cell in column.spellings if not (isinstance(cell, StoredNumber) or is_missing(cell))]
    return bool(column.decimal and all(fits(c, column.decimal) for c in typed) and not column.marks.any())


def read_covariate(column: Column) -> Covariate:
    is_named = column.header and not column.is_namesake
    name = column.header if is_named else f"{column.header or 'column'}_{column.index + 1}"
    if column.is_numeric and _is_all_numbers(column):
        values = column.values
        if np.all((values == np.floor(values)) & (np.abs(values) < 2**53)):
            return Covariate(name, "integer", values.astype(np.int64))
        return Covariate(name, "number", values)
    if column.is_numeric:
        cause = "not all of it is numbers" if column.decimal else f"its numbers need {option('decimal')}"
        column.source.note(f"{column.shown} is kept as text, since {cause}.")
    levels = [cell for cell in column.spellings if not _NO_TEXT.fullmatch(cell)]
    is_boolean = 0 < len(levels) <= 6 and {level.lower() for level in levels} <= {"true", "false"}
    positions = [int(level.lower() == "true") for level in levels] if is_boolean else range(len(levels))
    codes = dict.fromkeys(column.spellings, -1) | dict(zip(levels, positions, strict=True))
    values = np.fromiter(map(codes.__getitem__, column.cells), np.int64, len(column.cells))
    if is_boolean:
        return Covariate(name, "boolean", values, (False, True))
    return Covariate(name, "text", values, tuple(map(str, levels)))
