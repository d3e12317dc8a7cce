"""From text to rows of cells."""

import csv
import re

from lifelaws.io.reading import limits
from lifelaws.io.reading.characters import normalise
from lifelaws.io.reading.markup import strip_markup
from lifelaws.io.reading.numbers import is_number
from lifelaws.io.reading.options import NO_SEPARATOR, SPACE, option
from lifelaws.io.reading.separators import COMMA_AND_SPACE, find_separator
from lifelaws.io.reading.source import Row, Source, spread

EXPLICITLY_EMPTY = '""'  # how a one-column CSV tells a missing value from a blank line

_SPACE_AFTER_MARK = re.compile(r"([<>≤≥]=?) (?=\.?\d)")
_WORD = re.compile(r'"([^"]*)"|(\S+(?: \+(?!\S))?)')


def text_rows(text: str, source: Source) -> list[Row]:
    """The rows that are not markup, empty ones included."""
    text = normalise(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    limits.check_shape(source.name, text.count("\n") - 1, max(map(text.count, ",;\t|&")))
    if any(mark in text for mark in "<>≤≥"):
        text = _SPACE_AFTER_MARK.sub(r"\1", text)
    lines = text.split("\n")
    skipped = min(source.options.skip_rows, len(lines))
    lines[:skipped] = [""] * skipped
    stripped, declared = strip_markup(lines, source)

    separator = source.options.separator
    if separator is None:
        # 'sep=,' above one column of decimal commas would split every number
        separator = declared if declared and declared not in ',"' else find_separator(stripped, source)
        if declared == "," and separator == NO_SEPARATOR and re.search(r"^\d+,\d", text, re.MULTILINE):
            separator = declared
    source.separator = SPACE if separator == COMMA_AND_SPACE else separator
    rows = _split(stripped, separator, source)[skipped:]
    # Blanked markup is noted already.
    return [row for row in rows if any(row.cells) or lines[row.number - 1] == stripped[row.number - 1]]


def _split(lines: list[str], separator: str, source: Source) -> list[Row]:
    if separator == NO_SEPARATOR:
        return [Row(number, [_unquoted(line.strip())]) for number, line in enumerate(lines, 1)]
    if separator in (SPACE, COMMA_AND_SPACE):
        if separator == COMMA_AND_SPACE:
            lines = [re.sub(r",(?=\s|$)", " ", line) for line in lines]
        if sum(map(len, lines)) > limits.MAX_CELLS:
            limits.check_shape(source.name, 0, sum(line.count(" ") for line in lines))
        split = _at_gaps if _has_spaced_text(lines) else _words
        return [Row(number, split(line)) for number, line in enumerate(lines, 1)]
    return _delimited(lines, separator, source)


def _unquoted(cell: str) -> str:
    if len(cell) > 2 and cell[0] == cell[-1] and cell[0] in "\"'":
        return cell[1:-1].strip()
    return cell


def _at_gaps(line: str) -> list[str]:
    return [_unquoted(cell) for cell in re.split(r"\s{2,}", line.strip()) if cell]


def _has_spaced_text(lines: list[str]) -> bool:
    """Whether wide gaps align a header with cells such as '12-15 years', which single spaces would split."""
    filled = list(filter(str.strip, lines))
    rows = [_at_gaps(filled[at]) for at in spread(len(filled))]
    if len(set(map(len, rows))) != 1 or len(rows[0]) < 2 or any(map(is_number, " ".join(rows[0]).split())):
        return False
    spaced = [cell for row in rows[1:] for cell in row if " " in cell]
    return len(rows[0]) > 2 and bool(spaced) and all(re.search(r"[^\W\d]{2}", cell) for cell in spaced)


def _words(line: str) -> list[str]:
    if '"' in line or " +" in line:
        return [in_quotes.strip() or bare for in_quotes, bare in _WORD.findall(line)]
    if line.lstrip()[:1].isalpha() and not re.search(r"\d", line):
        # An aligned header may have single spaces inside its names.
        names = re.split(r"\s{2,}|\t", line.strip())
        if len(names) > 1 and all(name.count(" ") < 3 for name in names) and _has_spaced_name(names):
            return names
    return line.split()


def _has_spaced_name(names: list[str]) -> bool:
    """Tell 'Failure time   Status' from R's right-aligned 'id  time status'."""
    return any(re.match(r"[A-Z]\w* [a-z]|\w+ [(\[]", name) for name in names)


def _delimited(lines: list[str], separator: str, source: Source) -> list[Row]:
    if not re.search(r'[\s"]', "".join(lines).replace(separator, "")):  # nothing to unquote or strip
        return [Row(number, line.split(separator)) for number, line in enumerate(lines, 1)]
    padding = re.compile(rf'" +(?={re.escape(separator)}|$)')
    tidy = ((padding.sub('"', line) if '" ' in line else line) + "\n" for line in lines)
    # Strict, because a lenient reader lets an unclosed quote swallow the rest of the file.
    reader = csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True)
    rows, joined, number = [], [], 1
    try:
        for cells in reader:
            is_empty = lines[number - 1] == EXPLICITLY_EMPTY
            rows.append(Row(number, [EXPLICITLY_EMPTY] if is_empty else [*map(str.strip, cells)]))
            if reader.line_num > number:
                joined.append(number)
            number = reader.line_num + 1
    except csv.Error as problem:
        raise source.error(
            f"the row cannot be split into cells ({problem}). Check its quotation marks, or set "
            f"{option('separator')}.",
            number,
        ) from None
    if joined:
        source.note(f"Quoted text runs over several lines in {len(joined)} rows, first in row {joined[0]}.")
    return rows
