"""One column of a table, and what every row of it shows."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.data import Floats, Mask
from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.numbers import (
    DATE,
    RANGE,
    Kinds,
    StoredNumber,
    is_counter,
    is_number,
    marked_kinds,
    rough_value,
    rough_values,
)
from lifelaws.io.reading.source import Row, quoted, spread
from lifelaws.io.reading.vocabulary import fold, is_missing

# Beyond this many spellings a column holds measurements or names, not labels.
MOST_LABELS = 1000
# A pattern that all but this share of the rows follow is a pattern with slips in it.
_SLIPS = 0.02


def label(cell: str) -> str:
    """One spelling for 'Failed' and 'FAILED', and for '1' and '1.0'."""
    return f"{rough_value(cell):.15g}" if is_number(cell) else fold(cell) or cell


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    header: str
    body: list[Row]
    decimal: str | None  # the mark that some cell of the table proves

    @property
    def name(self) -> str:
        return self.header or f"column {self.index + 1}"

    @property
    def shown(self) -> str:
        return quoted(self.header) if self.header else self.name

    @property
    def key(self) -> str:
        """How to give this column to an option, with no need for quotes in a shell or in YAML."""
        is_word = re.fullmatch(r"[^\W\d][\w.]*", self.header)
        is_reserved = self.header.lower() in ("none", "null", "yes", "no", "true", "false", "on", "off")
        return self.header if is_word and not is_reserved else str(self.index + 1)

    @cached_property
    def stem(self) -> str:
        return vocabulary.stem(self.header)

    @cached_property
    def words(self) -> set[str]:
        return vocabulary.words(self.header)

    @cached_property
    def cells(self) -> list[str]:
        index = self.index
        return [cells[index] if index < len(cells) else "" for _, cells in self.body]

    @cached_property
    def spellings(self) -> Counter[str]:
        return Counter(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells that show how the column is written. What it means is judged from every row."""
        cells = [self.body[at].cell(self.index) for at in spread(len(self.body))]
        if not all(cells):
            filled = list(filter(None, self.cells))
            cells = [filled[at] for at in spread(len(filled))]
        present = [cell for cell in cells if not is_missing(cell)]
        return present or [cell for cell in self.spellings if not is_missing(cell)]

    @cached_property
    def has_many_values(self) -> bool:
        head = {row.cell(self.index) for row in self.body[: 2 * MOST_LABELS]}
        return len(head) > MOST_LABELS or len(self.spellings) > MOST_LABELS

    @cached_property
    def labels(self) -> set[str]:
        """Empty if there are too many."""
        if self.has_many_values:
            return set()
        return {label(cell) for cell in self.spellings if not is_missing(cell)}

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.sample) and 2 * sum(map(is_number, self.sample)) >= len(self.sample)

    @cached_property
    def holds_dates(self) -> bool:
        if self.is_numeric:
            return bool(self.words & vocabulary.DATE_WORDS) and not self.names_a_time
        return self._mostly(DATE)

    @cached_property
    def holds_ranges(self) -> bool:
        return not self.holds_dates and self._mostly(RANGE)

    def _mostly(self, pattern: re.Pattern[str]) -> bool:
        return 2 * sum(bool(pattern.match(cell)) for cell in self.sample) > len(self.sample)

    @cached_property
    def values(self) -> Floats:
        """Good enough to judge the column by; NaN where a cell has no finite number."""
        decimal = self.decimal
        if decimal is None:  # every mark stands before three digits: beside 450, 1.200 is likely 1200
            typed = [cell for cell in self.sample if not isinstance(cell, StoredNumber)]
            decimal = "," if any(map(str.isdecimal, typed)) and any("." in cell for cell in typed) else "."
        values = rough_values(self.cells, decimal)
        values[np.isinf(values)] = np.nan
        return values

    @cached_property
    def filled(self) -> Mask:
        return ~np.isnan(self.values)

    @cached_property
    def numbers(self) -> Floats:
        return self.values[self.filled]

    @cached_property
    def marks(self) -> Kinds:
        return marked_kinds(self.cells)

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds whole numbers, none negative, but for a slip."""
        if not self.is_numeric or not self.numbers.size:
            return False
        return bool(np.mean((self.numbers < 0) | (self.numbers != np.floor(self.numbers))) <= _SLIPS)

    @cached_property
    def is_counter(self) -> bool:
        """Whether it counts up from 0 or 1, as row numbers do. Rows may have been deleted far down."""
        if not is_counter([row.cell(self.index) for row in self.body[:200]]):
            return False
        return len(self.body) <= 200 or self.is_whole

    @property
    def names_a_time(self) -> bool:
        time_words = (vocabulary.TIME_NAMES | vocabulary.TIME_UNITS) - {"t"}
        return self.stem in vocabulary.TIME_NAMES or bool(self.words & time_words)

    @property
    def is_index(self) -> bool:
        if self.stem in vocabulary.TIME_UNITS:
            return False
        return self.stem in vocabulary.INDEX_NAMES or "id" in self.words or self.is_counter

    @property
    def names_a_covariate(self) -> bool:
        return bool(self.words & vocabulary.COVARIATE_WORDS)

    def share_above(self, other: "Column") -> float:
        """Of the rows in which both have a number; 1 if there is none."""
        shared = np.count_nonzero(self.filled & other.filled)
        return float(np.count_nonzero(self.values > other.values) / shared) if shared else 1.0

    def never_exceeds(self, other: "Column") -> bool:
        return self.is_numeric and other.is_numeric and self.share_above(other) <= _SLIPS
