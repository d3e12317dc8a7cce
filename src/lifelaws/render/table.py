"""A table, as CSV at full precision and as LaTeX and Markdown for reading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lifelaws.io.artifacts import to_csv, write_text
from lifelaws.render.text import to_latex, to_markdown, to_plain

_ROWS_PER_PAGE = 40
_PAGE_CHARACTERS = 88  # that fit across a page in \small


@dataclass
class Table:
    """`records` are the numbers behind the cells. The first `labels` columns are aligned left."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    records: Sequence[Mapping[str, Any]]
    notes: Sequence[str] = field(default_factory=list)
    labels: int = 1

    def markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(map(to_markdown, cells)) + " |"

        rule = "|" + "".join(":--|" if i < self.labels else "--:|" for i in range(len(self.header)))
        grid = "\n".join([line(self.header), rule, *map(line, self.rows)])
        notes = "\n".join(f"- {to_markdown(note)}" for note in dict.fromkeys(self.notes))
        return "\n\n".join(filter(None, [to_markdown(self.caption), grid if self.rows else "", notes])) + "\n"

    def _tabular(self, rows: Sequence[Sequence[str]]) -> list[str]:
        def line(cells: Sequence[str]) -> str:
            return " & ".join(map(to_latex, cells)) + r" \\"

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
        lines = []
        for page in range(pages):
            lines += [r"\begin{table}[htbp]", r"\centering"]
            if page:
                lines += [r"\addtocounter{table}{-1}", r"\caption[]{(continued)}"]
            else:
                lines += [
                    rf"\caption{{{to_latex(self.caption)}}}",
                    rf"\label{{tab:{re.sub('[^A-Za-z0-9]+', '-', label)}}}",
                ]
            lines += [
                r"\small" if sum(widths) <= _PAGE_CHARACTERS else r"\scriptsize",
                r"\setlength{\tabcolsep}{4pt}",
            ]
            lines += self._tabular(self.rows[page * size : (page + 1) * size]) if self.rows else []
            if self.notes and page == pages - 1:
                notes = "\n\\par ".join(map(to_latex, dict.fromkeys(self.notes)))
                lines += [r"\par\medskip", rf"\parbox{{\linewidth}}{{\footnotesize {notes}}}"]
            lines += [r"\end{table}"]
        return "\n".join(lines) + "\n"

    def save(self, stem: str | Path) -> None:
        stem = Path(stem)
        label = "-".join(stem.parts[-3:] if stem.parent.name == "corrected" else stem.parts[-2:])
        write_text(f"{stem}.csv", to_csv(self.records, () if self.records else map(to_plain, self.header)))
        write_text(f"{stem}.tex", self.latex(label))
        write_text(f"{stem}.md", self.markdown())
