"""Number a document's parts, fill in the links to them, and print each note once.

The result is Markdown for the filters in assets/, so that every format has the same numbers.
"""

import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from lifelaws.errors import InputError
from lifelaws.render.column_widths import fitted
from lifelaws.render.text import anchor

_PART = re.compile(
    r'^::: \{\.(?P<kind>table|figure|equation|standing) key="(?P<key>.*?)" source="(?P<source>.*?)"\}\n'
    r"(?P<body>(?s:.*?))\n:::$"
    r"|^(?P<level>#{1,4}) (?P<title>.*?)(?: \{(?P<attributes>[#.].*)\})?$",
    re.MULTILINE,
)
_LINK = re.compile(r"\[\]\(#([^)]*)\)")
_PREFIXES = {"table": "tab", "figure": "fig", "equation": "eq", "section": "sec"}
_DEEPEST_NUMBERED = 3
_SHORT_NOTE = 45  # characters: a pointer to it would be no shorter


@dataclass(frozen=True)
class _Target:
    kind: str
    key: str
    number: str

    @property
    def identifier(self) -> str:
        return f"{_PREFIXES[self.kind]}:{self.key}"

    @property
    def name(self) -> str:
        return f"({self.number})" if self.kind == "equation" else f"{self.kind.capitalize()}\xa0{self.number}"

    @property
    def attributes(self) -> str:
        return f'#{self.identifier} .{self.kind} number="{self.number}"'

    @property
    def link(self) -> str:
        return f'[{self.name}](#{self.identifier}){{.ref kind="{self.kind}"}}'


def _bullets(text: str) -> list[str]:
    return [line[2:] for line in text.splitlines() if line.startswith("- ")]


def _unmarked(note: str) -> str:
    return re.sub(r"^\$\^[^$]*\$ ", "", note)


class _Numbering:
    def __init__(self, parts: list[re.Match[str]], chapters: bool, folder: Path) -> None:
        self.folder = folder
        self.targets: dict[str, _Target] = {}
        self.at: dict[int, _Target] = {}  # by position in the text
        self.homes: dict[str, _Target] = {}  # where each note stands
        sections = [0] * _DEEPEST_NUMBERED
        counts = Counter[str]()
        section = None
        for part in parts:
            kind, level = part["kind"], len(part["level"] or "")
            if kind == "standing":
                self.homes |= (
                    dict.fromkeys(map(_unmarked, _bullets(part["body"])), section) if section else {}
                )
            elif kind:
                counts[kind] += 1
                self._add(
                    part,
                    kind,
                    part["key"],
                    f"{sections[0]}.{counts[kind]}" if chapters else str(counts[kind]),
                )
            elif level <= _DEEPEST_NUMBERED and ".unnumbered" not in (part["attributes"] or ""):
                sections[level - 1 :] = [sections[level - 1] + 1] + [0] * (_DEEPEST_NUMBERED - level)
                if chapters and level == 1:
                    counts.clear()
                key = re.search(r"#(\S+)", part["attributes"] or "")
                section = self._add(
                    part, "section", key[1] if key else "", ".".join(map(str, sections[:level]))
                )

    def _add(self, part: re.Match[str], kind: str, key: str, number: str) -> _Target:
        """Links go to the first of two parts with one key."""
        key = anchor(key)
        if not key or key in self.targets:
            key = f"{kind}-{number.replace('.', '-')}"
        self.at[part.start()] = self.targets[key] = _Target(kind, key, number)
        return self.targets[key]

    def link(self, match: re.Match[str]) -> str:
        if (key := anchor(match[1])) not in self.targets:
            raise InputError(
                f"the report refers to {key!r}, but has no such section, table, figure or equation"
            )
        return self.targets[key].link

    def _notes(self, notes: list[str], table: _Target) -> list[str]:
        kept, elsewhere = [], []
        for note in notes:
            home = self.homes.setdefault(_unmarked(note), table)
            if home is table or (home.kind == "table" and len(note) <= _SHORT_NOTE):
                kept.append(note)
            elif home not in elsewhere:
                elsewhere.append(home)
        if sections := [home.link for home in elsewhere if home.kind == "section"]:
            kept.append(f"Marks and terms are explained in {' and '.join(sections)}.")
        if tables := [home.link for home in elsewhere if home.kind == "table"]:
            kept.append(f"See {'also ' if kept else ''}the notes to {' and '.join(tables)}.")
        return kept

    def _table(self, part: re.Match[str], target: _Target) -> str:
        caption, *rest = part["body"].split("\n\n")
        attributes, blocks = target.attributes, [f"::: caption\n{caption}\n:::"]
        if part["source"]:
            attributes += f' source="{Path(os.path.relpath(part["source"], self.folder)).as_posix()}"'
        for grid in (fitted(text) for text in rest if text.startswith("|")):
            widths = " ".join(f"{width:.4f}" for width in grid.widths)
            attributes += f' size="{grid.size:g}" widths="{widths}" whole="{str(grid.whole).lower()}"'
            blocks.append(grid.markdown)
        if notes := self._notes(_bullets("\n".join(rest)), target):
            blocks.append("::: notes\n" + "\n\n".join(notes) + "\n:::")
        return f"::: {{{attributes}}}\n" + "\n\n".join(blocks) + "\n:::"

    def part(self, part: re.Match[str]) -> str:
        if part["kind"] == "standing":
            return "::: standing\n" + "\n\n".join(_bullets(part["body"])) + "\n:::"
        if (target := self.at.get(part.start())) is None:
            return part[0]
        if target.kind == "section":
            return f"{part['level']} [{target.number}]{{.number}} {part['title']} {{#{target.identifier}}}"
        if target.kind == "table":
            return self._table(part, target)
        body = part["body"]
        if target.kind == "figure":
            image, caption = body.split("\n\n", 1)
            body = f'{image}{{alt="{target.name}"}}\n\n::: caption\n{caption}\n:::'
        return f"::: {{{target.attributes}}}\n{body}\n:::"


def numbered(markdown: str, folder: Path, chapters: bool = False) -> str:
    """`chapters` numbers within each top heading. Saved tables are named relative to `folder`."""
    numbering = _Numbering(list(_PART.finditer(markdown)), chapters, folder)
    return _LINK.sub(numbering.link, _PART.sub(numbering.part, markdown))
