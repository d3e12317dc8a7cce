"""Find the data among titles, headers, units, totals and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from lifelaws.io.reading import vocabulary
from lifelaws.io.reading.column import Column
from lifelaws.io.reading.numbers import DATE, DATES_ADVICE, is_number, proven_mark
from lifelaws.io.reading.options import SPACE, option
from lifelaws.io.reading.source import Row, Source, quoted, spread
from lifelaws.io.reading.vocabulary import fold, is_missing, stem

_PREAMBLE_ROWS = 100
_DAMAGED_NUMBER = re.compile(r"[<>≤≥~=$+\-.,('\"]*\s*\d\S*( \S+)?$|[OolI][.,]?\d+$")
_QUALIFIED_NUMBER = re.compile(
    r"(about|approx\.?|ca\.?|over|under|[^\W\d]+(?= \d+[.,]\d)) [\d.,]+$", re.IGNORECASE
)


@dataclass(frozen=True)
class Table:
    titles: list[Row]
    header: Row | None
    body: list[Row]
    source: Source

    @cached_property
    def sample(self) -> list[Row]:
        return [self.body[at] for at in spread(len(self.body))]

    @cached_property
    def lengths(self) -> set[int]:
        return {len(cells) for _, cells in self.body}

    @cached_property
    def columns(self) -> list[Column]:
        """Those with a header or a value."""
        header = self.header or Row(0, [])
        names = [header.cell(index) for index in range(min(max(*self.lengths, len(header.cells)), 2000))]
        every = (
            Column(index, name, self.body, self.source, names.count(name) > 1)
            for index, name in enumerate(names)
        )
        return [column for column in every if column.header or any(column.cells)]

    def without_header(self) -> "Table":
        return replace(self, titles=[*self.titles, self.header], header=None) if self.header else self


def find_table(rows: list[Row], source: Source) -> Table:
    filled = [row for row in rows if any(row.cells)]
    empty = [row for row in rows if not any(row.cells)]
    if not filled:
        raise source.error("there is no data in it.")
    start = _data_start(filled, source)
    header_at = _header_position(filled[:start], source)
    titles = filled[:header_at] if header_at is not None else []
    first = 0 if header_at is None else header_at + 1
    while first < start and _is_units(filled[first]):
        first += 1
    source.note_skipped("units", filled[0 if header_at is None else header_at + 1 : first])
    body = _without_footer(filled[first:], source)
    if not body:
        advice = f" {DATES_ADVICE}" if DATE.search(text := filled[-1].text) else ""
        raise source.error(f"there are no numbers in it, only text such as {quoted(text)}.{advice}")
    source.note_skipped("empty rows", [row for row in empty if body[0].number < row.number < body[-1].number])
    table = Table(titles, None if header_at is None else filled[header_at], body, source)
    _refuse_data_above(table, source)
    table = _align_header(_without_padding(table, source), source)
    source.proven_mark = proven_mark(cell for one in table.columns if one.is_numeric for cell in one.sample)
    return table


def _without_padding(table: Table, source: Source) -> Table:
    """Text aligned by eye has as many tabs as each gap needs. A row with an open end has fewer values."""
    header = table.header
    if source.separator != "\t" or len(table.lengths | ({len(header.cells)} if header else set())) == 1:
        return table
    rows = [header, *table.body] if header else table.body
    values = len(rows[0].filled)
    if values < 2 or any(len(cells) - cells.count("") != values for _, cells in rows):
        return table
    if not any("" in cells[:values] for _, cells in rows):
        return table
    source.note("Read each run of tabs as one separator.")
    body = [Row(row.number, row.filled) for row in table.body]
    return Table(table.titles, Row(header.number, header.filled) if header else None, body, source)


def _count_numbers(row: Row) -> int:
    return sum(map(is_number, row.cells[:200]))


def _names_times(row: Row, source: Source) -> bool:
    wanted = {fold(name) for name in source.options.named_columns.values() if not name.isdecimal()} - {""}
    if wanted and wanted <= set(map(fold, row.cells[:200])):
        return True
    return any(stem(cell) in vocabulary.TIME_NAMES - {"t"} for cell in row.cells[:200])


def _data_start(rows: list[Row], source: Source) -> int:
    """The first row with a number, passing over lines like 'Table 2' or 'Load, 80' above the data."""
    sample = [rows[at] for at in spread(len(rows))]
    numeric = [row for row in sample if _count_numbers(row)]
    numeric = numeric[1:] or numeric  # the first may be a title
    usual_width = Counter(len(row.filled) for row in numeric).most_common(1)[0][0] if numeric else 0
    numbers_lead = 2 * sum(is_number(row.filled[0]) for row in numeric) > len(numeric)
    pending = None  # a labelled number, which is metadata only if a header follows it
    for at, row in enumerate(rows):
        count, cells = _count_numbers(row), row.filled
        names_times = at < _PREAMBLE_ROWS and _names_times(row, source)
        if not count or (names_times and 2 * count <= len(cells) and not is_number(cells[0])):
            if names_times or (len(cells) >= usual_width and not any(map(is_missing, cells))):
                pending = None
            continue
        is_labelled = not (is_number(cells[0]) or is_missing(cells[0]) or _DAMAGED_NUMBER.match(cells[0]))
        if source.separator == SPACE and _is_caption(cells, count, usual_width, numbers_lead):
            continue
        if is_labelled and count <= 2 and at < _PREAMBLE_ROWS:
            header_follows = any(
                _names_times(later, source) and not _count_numbers(later) for later in rows[at + 1 : at + 12]
            ) and not any(_names_times(earlier, source) and len(earlier.filled) > 1 for earlier in rows[:at])
            if numbers_lead or header_follows or cells[0].endswith(":") or len(cells) < usual_width:
                pending = at if pending is None else pending
                continue
        return at if pending is None else pending
    return len(rows) if pending is None else pending


def _is_caption(words: list[str], numbers: int, usual_width: int, numbers_lead: bool) -> bool:
    """Whether a line split at its spaces is a title with a number in it, like 'Times of 63 fibres'."""
    if is_number(words[-1]) and (not words[-1].isdecimal() or is_number(words[-2:][0])):
        return False  # it runs into the data
    if numbers == 1 and fold(words[0]) in ("table", "data", "dataset"):
        return True
    if not numbers_lead or (is_number(words[0]) and len(words) == usual_width):
        return False
    if len(words) == 2:
        return usual_width > 2 and words[0].isalpha() and not is_missing(words[0])
    return len(words) > 2 * numbers


def _is_units(row: Row) -> bool:
    cells = row.filled
    if all(re.fullmatch(r"[-—]+|[(\[].*[)\]]", cell) for cell in cells):
        return True
    return any(fold(cell) in vocabulary.UNITS for cell in cells) and not any(map(is_number, cells))


def _header_position(above: list[Row], source: Source) -> int | None:
    """Text below the header, such as a first time of 'NA', is data and must not pass for a header."""
    candidates = [at for at, row in enumerate(above[:_PREAMBLE_ROWS]) if not all(map(is_missing, row.cells))]
    if not candidates:
        return None
    # A title split at its spaces is wider than the header, so only the last rows are compared.
    widest = len(above[candidates[-1]].filled)
    named = [
        at
        for at in candidates
        if _names_times(above[at], source) and (len(above[at].filled) >= widest or at == candidates[-1])
    ]
    if named and (source.separator != SPACE or len(above[named[-1]].filled) <= widest + 1):
        return named[-1]
    at = candidates[-1]
    while at - 1 in candidates and _lies_under(above[at], above[at - 1], source):
        at -= 1
    return at


def _lies_under(row: Row, upper: Row, source: Source) -> bool:
    """Whether a row without numbers is units or a faulty record under the header `upper`."""
    if len(upper.filled) < max(2, len(row.filled)) or len(upper.cells) != len(row.cells):
        return False
    return _is_units(row) or (source.separator != SPACE and upper.number + 1 == row.number)


def _refuse_data_above(table: Table, source: Source) -> None:
    """A mistyped first value has no number in it either, and would be lost as a header."""
    above = [*table.titles, *([table.header] if table.header else [])]
    if table.header is None or _names_times(table.header, source):
        return
    for row in above:
        is_damaged = all(_DAMAGED_NUMBER.match(cell) or is_missing(cell) for cell in row.filled)
        is_qualified = _QUALIFIED_NUMBER.match(row.text) and not fold(row.text).startswith("table")
        if fold(row.text) and (is_damaged or is_qualified):
            raise source.error(
                f"{quoted(row.text)} is not a number. Correct it or, if it is a heading, skip it with "
                f"{option('skip_rows', row.number)}.",
                row.number,
            )


def _without_footer(body: list[Row], source: Source) -> list[Row]:
    end = len(body)
    while end > 1 and len(body) - end < _PREAMBLE_ROWS and _is_footer(body, end - 1, source):
        end -= 1
    source.note_skipped("summaries and footnotes below the data", body[end:])
    return body[:end]


def _is_footer(body: list[Row], at: int, source: Source) -> bool:
    row = body[at]
    first = row.filled[0]
    index, label = row.cells.index(first), fold(first)
    if label in vocabulary.SUMMARY_WORDS or fold(re.split(r"[:=]", first)[0]) in vocabulary.SUMMARY_WORDS:
        above = [earlier.cell(index) for earlier in body[: min(at, 1000)]]
        if label in vocabulary.TOTAL_WORDS:
            return first not in above
        # 'Max' or 'N' may as well be a name or a group in a column of text.
        return first not in above and (len(label) > 3 or is_number(above[0]) or not above[0])
    if len(row.filled) > 1 and source.separator != SPACE and _count_numbers(row):
        return False
    if label.partition(" ")[0] in vocabulary.FOOTNOTE_WORDS:
        return True
    is_one_text = len(row.filled) == 1 or source.separator == SPACE
    is_prose = not first[0].isdigit() and len(re.findall(r"[^\W\d]{2,}", row.text)) >= 3
    return is_one_text and is_prose and is_number(body[0].cell(index))


def _align_header(table: Table, source: Source) -> Table:
    """Demote a line that names no columns to a title, and allow for R's unnamed row names."""
    header = table.header
    if header is None:
        return table
    width = Counter(len(row.cells) for row in table.sample).most_common(1)[0][0]
    is_short = source.separator is not None and len(header.cells) == width - 1
    if is_short and _are_row_names(table.columns[0], header):
        return replace(table, header=Row(header.number, ["", *header.cells]))
    is_sentence = len(header.cells[0].split()) > 2 and len(header.cells) < width - 1
    if (source.separator == "," and is_sentence) or (
        source.separator == SPACE and len(header.cells) != width
    ):
        return table.without_header()
    unnamed = [column for column in table.columns if not column.header and column.is_numeric]
    if len(header.filled) == 1 and any(not column.is_counter for column in unnamed):
        return table.without_header()
    return table


def _are_row_names(first: Column, header: Row) -> bool:
    """Those of a subset have gaps, and only a header that names the times tells them from data."""
    stems = set(map(stem, header.cells))
    is_header = stems & (vocabulary.TIME_NAMES | vocabulary.TIME_UNITS) and stems & vocabulary.EVENT_NAMES
    return first.is_counter or bool(is_header and len(stems) > 2 and len(first.spellings) == len(first.cells))
