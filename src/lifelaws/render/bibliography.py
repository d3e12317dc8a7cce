"""Works cited: in the text, in the reference list and in a .bib file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lifelaws.errors import InputError
from lifelaws.render.text import to_latex, to_markdown

_CITATION = re.compile(r"\[\]\(#cite(p?):([^)]*)\)")


@dataclass(frozen=True)
class Reference:
    """`authors` are "Surname, I. J.". A source known only by a description has none, and a `note`."""

    key: str
    authors: Sequence[str]
    year: int | str
    title: str
    journal: str = ""
    volume: str = ""
    pages: str = ""
    publisher: str = ""
    note: str = ""

    @property
    def names(self) -> str:
        surnames = [author.partition(",")[0] for author in self.authors]
        if len(surnames) > 2:
            return f"{surnames[0]} et al."
        return " and ".join(surnames) or self.title

    @property
    def date(self) -> str:
        return str(self.year or "n.d.")

    def markdown(self) -> str:
        title = to_markdown(self.title)
        stop = "" if title.endswith(("?", ".")) else "."
        if not self.authors:
            parts = [f"{title} ({self.date})."]
        else:
            authors = " and ".join(filter(None, [", ".join(self.authors[:-1]), self.authors[-1]]))
            parts = [f"{to_markdown(authors)} ({self.date})."]
            parts.append(f"*{title}*{stop}" if self.publisher else f"{title}{stop}")
        if self.journal:
            place = [f"*{to_markdown(self.journal)}*", str(self.volume), self.pages.replace("-", "–")]
            parts.append(", ".join(filter(None, place)) + ".")
        parts += [to_markdown(text).rstrip(".") + "." for text in (self.publisher, self.note) if text]
        return " ".join(parts)

    def bibtex(self) -> str:
        fields = {
            "author": to_latex(" and ".join(self.authors)),
            "key": "" if self.authors else to_latex(self.title),
            "title": f"{{{to_latex(self.title)}}}",  # the inner braces keep its capitals
            "journal": to_latex(self.journal),
            "year": self.date,
            "volume": self.volume,
            "pages": re.sub("[-–]+", "--", self.pages),
            "publisher": to_latex(self.publisher),
            "note": to_latex(self.note),
        }
        kind = "article" if self.journal else "book" if self.publisher else "misc"
        lines = [f"  {name} = {{{value}}}," for name, value in fields.items() if value]
        return "\n".join([f"@{kind}{{{self.key},", *lines, "}"]) + "\n"


def _citation(works: Sequence[Reference], brackets: bool) -> str:
    def linked(work: Reference) -> str:
        names = to_markdown(work.names)
        text = f"{names}, {work.date}" if brackets else f"{names} ({work.date})"
        return f"[{text}](#ref-{work.key})"

    links = [linked(work) for work in works]
    if brackets:
        text = f"({'; '.join(links)})"
    else:
        text = " and ".join(filter(None, [", ".join(links[:-1]), links[-1]]))
    keys = ",".join(work.key for work in works)
    return f'[{text}]{{.citation command="{"citep" if brackets else "citet"}" keys="{keys}"}}'


def with_citations(markdown: str, library: Mapping[str, Reference]) -> tuple[str, list[Reference]]:
    """The text with its citations written out, and the works cited, in the order of a reference list."""
    cited: dict[str, Reference] = {}

    def written(match: re.Match[str]) -> str:
        keys = match[2].split(",")
        for key in keys:
            if key not in library:
                raise InputError(f"the report cites {key!r}, which is not among its references")
            cited[key] = library[key]
        return _citation([library[key] for key in keys], brackets=bool(match[1]))

    markdown = _CITATION.sub(written, markdown)
    return markdown, sorted(cited.values(), key=lambda work: (work.names.casefold(), work.date, work.key))


def reference_list(works: Sequence[Reference]) -> str:
    entries = []
    for work in works:
        label = f"{{{to_latex(work.names)}}}({work.date})".replace("\\", "\\\\").replace('"', '\\"')
        entries.append(f'::: {{#ref-{work.key} .reference label="{label}"}}\n{work.markdown()}\n:::')
    return "\n\n".join(["::: references", "# References {#references .unnumbered}", *entries, ":::"])


def bib_file(works: Sequence[Reference]) -> str:
    return "\n".join(work.bibtex() for work in works)
