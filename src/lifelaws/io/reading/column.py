"""One column of a table, and what every row of it shows."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, filterfalse
from operator import itemgetter

import numpy as np

from lifelaws.data import Floats, Mask
from lifelaws.io.reading import numbers, vocabulary
from lifelaws.io.reading.numbers import DATE, RANGE, Kinds, is_number, rough_value, rough_values
from lifelaws.io.reading.options import is_bare_word, is_none
from lifelaws.io.reading.source import Row, Source, quoted, spread
from lifelaws.io.reading.vocabulary import fold, is_missing

# Beyond this many spellings a column holds measurements or names, not labels.
MOST_LABELS = 1000
# A pattern that all but this share of the rows follow is a pattern with slips in it.
_SLIPS = 0.02
# Codes of outcomes, stages and treatments run up to about here.
LARGEST_CODE = 4
# A design has few levels, and repeats each at least this often.
_MOST_LEVELS, _ROWS_PER_LEVEL = 8, 3
NOUGHT = re.compile(r"|-|-inf", re.IGNORECASE)


def label(cell: str) -> str:
    """One spelling for 'Failed' and 'FAILED', and for '1' and '1.0'."""
    return f"{rough_value(cell):.15g}" if is_number(cell) else fold(cell) or cell


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    header: str
    body: list[Row]
    source: Source
    is_namesake: bool = False  # another column has its header

    @property
    def name(self) -> str:
        return self.header or f"column {self.index + 1}"

    @property
    def shown(self) -> str:
        return quoted(self.header) if self.header else self.name

    @property
    def key(self) -> str:
        """How to give this column to an option, with no need for quotes in a shell or in YAML."""
        is_usable = is_bare_word(self.header) and not (is_none(self.header) or self.is_namesake)
        return self.header if is_usable else str(self.index + 1)

    @cached_property
    def stem(self) -> str:
        return vocabulary.stem(self.header)

    @cached_property
    def words(self) -> set[str]:
        return vocabulary.words(self.header)

    @property
    def name_words(self) -> set[str]:
        """Those before any bracketed unit."""
        return vocabulary.words(re.split(r"[(\[]", self.header)[0])

    @cached_property
    def cells(self) -> list[str]:
        with suppress(IndexError):  # faster, where no row is short
            return list(map(itemgetter(self.index), map(itemgetter(1), self.body)))
        return [row.cell(self.index) for row in self.body]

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
        return set() if self.has_many_values else set(map(label, filterfalse(is_missing, self.spellings)))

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
    def decimal(self) -> str | None:
        return numbers.decimal_mark(self.sample, self.source)

    @cached_property
    def values(self) -> Floats:
        """Good enough to judge the column by; NaN where a cell has no finite number."""
        decimal = self.decimal or ("," if "." in "".join(self.sample) else ".")  # 1.200 is likelier 1200
        values = rough_values(self.cells, decimal)
        return np.where(np.isinf(values), np.nan, values)

    @property
    def readings(self) -> list["Column"]:
        """Itself and, while its mark is undecided, its twin in which that is a decimal mark."""
        if self.decimal:
            return [self]
        mark = "." if "." in "".join(self.sample) else ","
        return [self, replace(self, source=replace(self.source, proven_mark=mark))]

    @cached_property
    def gaps(self) -> Mask:
        """The cells that stand for nought, as no entry age or no removals, rather than for a lost value."""
        return self.matches(NOUGHT.fullmatch)

    @cached_property
    def missing(self) -> Mask:
        return self.matches(vocabulary.is_lost)

    @property
    def is_often_missing(self) -> bool:
        return 4 * self.cells.count("NA") > len(self.cells)

    @property
    def has_infinity(self) -> bool:
        return not self.filled.all() and not vocabulary.INFINITY.isdisjoint(map(str.lower, self.spellings))

    @cached_property
    def has_levels(self) -> bool:
        """Whether it repeats a few settings, such as 150, 170 and 190."""
        return 0 < len(self.labels) <= min(_MOST_LEVELS, len(self.cells) / _ROWS_PER_LEVEL)

    @cached_property
    def filled(self) -> Mask:
        return ~np.isnan(self.values)

    @cached_property
    def numbers(self) -> Floats:
        return self.values[self.filled]

    @cached_property
    def marks(self) -> Kinds:
        return numbers.marked_kinds(self.cells)

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds whole numbers, none negative, but for a slip."""
        if not self.is_numeric or not self.numbers.size:
            return False
        return bool(np.mean((self.numbers < 0) | (self.numbers != np.floor(self.numbers))) <= _SLIPS)

    @property
    def holds_codes(self) -> bool:
        """Also with a slip among them."""
        return bool(np.median(np.abs(self.numbers)) <= 2 and np.all(self.numbers % 1 == 0))

    @property
    def is_mostly_one(self) -> bool:
        return self.is_whole and self.numbers.min() == 1 and bool(np.mean(self.numbers == 1) >= 0.5)

    @cached_property
    def is_counter(self) -> bool:
        """Whether it counts up from 0 or 1, as row numbers do. Rows may have been deleted far down."""
        if not numbers.is_counter([row.cell(self.index) for row in self.body[:200]]):
            return False
        return len(self.body) <= 200 or self.is_whole

    @property
    def names_a_time(self) -> bool:
        time_words = (vocabulary.TIME_NAMES | vocabulary.TIME_UNITS) - {"t"}
        return self.stem in vocabulary.TIME_NAMES or bool(self.words & time_words)

    @property
    def is_index(self) -> bool:
        is_named = self.stem in vocabulary.INDEX_NAMES or "id" in self.words
        return self.stem not in vocabulary.TIME_UNITS and (is_named or self.is_counter)

    @property
    def names_censoring(self) -> bool:
        return vocabulary.mentions_censoring(self.header)

    @property
    def names_a_covariate(self) -> bool:
        return bool(self.words & vocabulary.COVARIATE_WORDS)

    def refuse(self, bad: Mask, cause: str) -> None:
        """`cause` follows the first faulty cell."""
        if bad.any():
            at = int(np.argmax(bad))
            cell = quoted(self.cells[at]) if self.cells[at] else "the empty cell"
            raise self.source.error(f"{cell} in {self.shown} {cause}", self.body[at].number)

    def matches(self, is_gap: Callable[[str], object]) -> Mask:
        """The rows that hold such a gap in place of a number."""
        gaps = set(filter(is_gap, set(compress(self.cells, ~self.filled))))
        return np.fromiter(map(gaps.__contains__, self.cells), bool, len(self.cells))

    def part(self, given: Mask) -> tuple[list[str], list[int]]:
        """The cells of these rows, and the rows' numbers."""
        flags = given.tolist()
        return list(compress(self.cells, flags)), [number for number, _ in compress(self.body, flags)]

    def share_above(self, other: "Column") -> float:
        """Of the rows in which both have a number; 1 if there is none."""
        shared = np.count_nonzero(self.filled & other.filled)
        return float(np.count_nonzero(self.values > other.values) / shared) if shared else 1.0

    def never_exceeds(self, other: "Column") -> bool:
        return self.is_numeric and other.is_numeric and self.share_above(other) <= _SLIPS
