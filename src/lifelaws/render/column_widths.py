"""How a table's Markdown grid is fitted to a page: its type size, its columns, and whether it may break."""

import math
import re
import unicodedata
from dataclasses import dataclass

from lifelaws.render.table import with_repeats

_LINE = 455.0  # points across an A4 page, within its margins
_PADDING = 8.0  # points in each column
_CHARACTER = 0.5  # of the type size: the width of a digit
_SIZES = (9.0, 8.0, 7.0)
# Characters: a longer cell is wrapped before the type is made smaller.
_WRAPS_ABOVE, _NUMBERS_WRAP_ABOVE = 18, 26
_MOST_LINES_KEPT_WHOLE = 22


@dataclass(frozen=True)
class Grid:
    markdown: str
    size: float
    widths: list[float]  # as shares of the line
    whole: bool


def _seen(cell: str) -> str:
    """Roughly what a reader sees of a cell."""
    cell = re.sub(r"\$[^$]*\$", lambda formula: _formula(formula[0]), cell) if "$" in cell else cell
    return re.sub(r"\]\(#[^)]*\)|\{\.[^}]*\}|\\(?=\W)", "", cell)


def _formula(latex: str) -> str:
    bare = re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\(mathrm|hat|bar|text|left|right)\b", "", latex))
    return re.sub(r"[=<>]", "xxx", re.sub(r"[${}^_\s]", "", bare))


def _length(text: str) -> float:
    wide = sum(c.isupper() / 2 + (unicodedata.east_asian_width(c) in "WF") for c in text if c > "@")
    return len(text) + wide - 0.4 * sum(map(text.count, " .,()il"))


def _longest_word(text: str) -> float:
    return max(map(_length, re.split(r" |(?<=[a-z]-)", text)))


def _unwrapped(cell: str) -> float:
    return min(_length(cell) + 0.5, _WRAPS_ABOVE if re.search("[a-z]{3}", cell) else _NUMBERS_WRAP_ABOVE)


def _narrowed(natural: list[float], least: list[float], room: float) -> list[float]:
    """The widest columns give way first, but never by breaking a word."""
    cap = max(natural)
    while True:
        widths = [max(low, min(width, cap)) for width, low in zip(natural, least, strict=True)]
        if sum(widths) <= room or cap < 1:
            return widths
        cap -= 0.5


def fitted(markdown: str) -> Grid:
    """A table that may run over a page has its labels in every row."""
    head, rule, *lines = markdown.splitlines()
    header, *rows = (
        [cell.strip() for cell in re.split(r"(?<= )\|", line[1:])[:-1]] for line in (head, *lines)
    )
    labels = rule.count(":--")
    columns = list(zip(*([_seen(cell) for cell in row] for row in (header, *rows)), strict=True))
    natural = [max(map(_length, column)) + 0.5 for column in columns]
    least = [max(map(_longest_word, column)) + 0.5 for column in columns]
    # Headings and long labels may wrap; numbers with their errors should not.
    wanted = [max(low, *map(_unwrapped, column[1:])) for column, low in zip(columns, least, strict=True)]

    def room(size: float) -> float:
        return (_LINE - _PADDING * len(columns)) / (_CHARACTER * size)

    size = next((size for size in _SIZES if sum(wanted) <= room(size)), _SIZES[-1])
    widths = _narrowed(natural, wanted if sum(wanted) <= room(size) else least, room(size))
    height = sum(
        max(1, *(math.ceil(_length(cell) / width) for cell, width in zip(row, widths, strict=True)))
        for row in zip(*columns, strict=True)
    )
    whole = height <= _MOST_LINES_KEPT_WHOLE
    if not whole:
        lines = ["| " + " | ".join(row) + " |" for row in with_repeats(rows, labels)]
    points = [width * _CHARACTER * size + _PADDING for width in widths]
    shares = [width / max(_LINE, sum(points)) for width in points]
    return Grid("\n".join([head, rule, *lines]), size, shares, whole)
