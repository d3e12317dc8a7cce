"""A table, as CSV at full precision and as LaTeX and Markdown for reading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

from lifelaws.io.artifacts import to_csv, write_text
from lifelaws.render.text import anchor, to_latex, to_markdown, to_plain

Tone = Literal["good", "fair", "neutral", "poor", "bad"]
_ROWS_PER_PAGE = 40
_PAGE_CHARACTERS = 88  # that fit across a page in \small
_SMALLEST_CHARACTERS = 115  # and in \scriptsize
_LONGEST_LABEL = 36  # characters that stay on one line in a table which is too wide


def without_repeats(rows: Sequence[Sequence[str]], columns: int) -> list[list[str]]:
    """Blank the leading cells that only repeat the row above."""
    return [
        [
            "" if j < columns and i and row[: j + 1] == rows[i - 1][: j + 1] else cell
            for j, cell in enumerate(row)
        ]
        for i, row in enumerate(rows)
    ]


def with_repeats(rows: Sequence[Sequence[str]], columns: int) -> list[list[str]]:
    """Fill them in again, so that any row can be the first of a page."""
    filled = [list(row) for row in rows]
    for above, row in pairwise(filled):
        for j in range(columns):
            if row[j]:
                break
            row[j] = above[j]
    return filled


@dataclass
class Table:
    """`records` are the numbers behind the cells. The first `labels` columns are aligned left. `key`
    explains the marks in the cells, after the other notes. `tones` colour cells, by row and column, in a
    document."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    records: Sequence[Mapping[str, Any]]
    notes: Sequence[str] = field(default_factory=list)
    labels: int = 1
    key: Sequence[str] = field(default_factory=list)
    tones: Mapping[tuple[int, int], Tone] = field(default_factory=dict)

    @property
    def _all_notes(self) -> list[str]:
        return [note for note in dict.fromkeys([*self.notes, *self.key]) if note]

    def markdown(self, toned: bool = False) -> str:
        def cell(text: str, place: tuple[int, int]) -> str:
            tone = self.tones.get(place) if toned else None
            return f"[{to_markdown(text)}]{{.tone .{tone}}}" if tone else to_markdown(text)

        def line(row: int, cells: Sequence[str]) -> str:
            return "| " + " | ".join(cell(text, (row, j)) for j, text in enumerate(cells)) + " |"

        rule = "|" + "".join(":--|" if i < self.labels else "--:|" for i in range(len(self.header)))
        grid = "\n".join([line(-1, self.header), rule, *(line(i, row) for i, row in enumerate(self.rows))])
        notes = "\n".join(f"- {to_markdown(note)}" for note in self._all_notes)
        return "\n\n".join(filter(None, [to_markdown(self.caption), grid if self.rows else "", notes])) + "\n"

    def _tabular(self, rows: Sequence[Sequence[str]], wraps: bool) -> list[str]:
        def cell(column: int, text: str) -> str:
            if wraps and column < self.labels and len(to_plain(text)) > _LONGEST_LABEL:
                return rf"\parbox[t]{{{_LONGEST_LABEL // 2}em}}{{\raggedright {to_latex(text)}\strut}}"
            return to_latex(text)

        def line(cells: Sequence[str]) -> str:
            return " & ".join(cell(j, text) for j, text in enumerate(cells)) + r" \\"

        columns = "l" * self.labels + "r" * (len(self.header) - self.labels)
        head = [line(self.header), r"\midrule"] if any(self.header) else []
        body = [
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            *head,
            *map(line, rows),
            r"\bottomrule",
            r"\end{tabular}}%",
        ]
        # With graphicx loaded, a table that is too wide shrinks to the line.
        fitted = (
            r"\ifdim\wd0>\linewidth\ifdefined\resizebox\resizebox{\linewidth}{!}{\usebox0}"
            r"\else\usebox0\fi\else\usebox0\fi"
        )
        return [r"\sbox0{%", *body, fitted]

    def latex(self, label: str) -> str:
        """Floats that need only booktabs; a long table continues in further floats."""
        pages = -(-len(self.rows) // _ROWS_PER_PAGE) or 1
        size = -(-len(self.rows) // pages)
        widths = [
            max(len(to_plain(cell)) + 2 for cell in column)
            for column in zip(self.header, *self.rows, strict=True)
        ]
        lines, filled = [], with_repeats(self.rows, self.labels)
        for page in range(pages):
            lines += [r"\begin{table}[htbp]", r"\centering"]
            if page:
                lines += [r"\addtocounter{table}{-1}", r"\caption[]{(continued)}"]
            else:
                lines += [
                    rf"\caption{{{to_latex(self.caption)}}}",
                    rf"\label{{tab:{anchor(label)}}}",
                ]
            lines += [
                r"\small" if sum(widths) <= _PAGE_CHARACTERS else r"\scriptsize",
                r"\setlength{\tabcolsep}{4pt}",
            ]
            if self.rows:
                first = page * size
                rows = [filled[first], *self.rows[first + 1 : first + size]]
                lines += self._tabular(rows, wraps=sum(widths) > _SMALLEST_CHARACTERS)
            if self._all_notes and page == pages - 1:
                # A chapter gives its own notes, without those that it has already printed.
                own = "\n\\par ".join(map(to_latex, self._all_notes))
                notes = f"\\ifdefined\\chapternotes\\chapternotes\\else\n{own}\n\\fi"
                lines += [r"\par\medskip", rf"\parbox{{\linewidth}}{{\footnotesize {notes}}}"]
            lines += [r"\end{table}"]
        return "\n".join(lines) + "\n"

    def save(self, stem: str | Path) -> None:
        stem = Path(stem)
        write_text(f"{stem}.csv", to_csv(self.records, () if self.records else map(to_plain, self.header)))
        write_text(f"{stem}.tex", self.latex(anchor(stem)))
        write_text(f"{stem}.md", self.markdown())
