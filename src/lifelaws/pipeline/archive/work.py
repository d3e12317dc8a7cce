"""What an archive is as a citable work: its title, authors, licence and abstract, from the config alone."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from lifelaws.pipeline.config.authors import Author
from lifelaws.pipeline.config.root import Config

NO_AUTHOR = "Author not stated"
PAPERS_TITLE = "Papers on lifetime distributions: a replication"
_UNSEEN = re.compile("[\u00ad\u200e\u200f\u2060\ufeff]")  # soft hyphens and the like, pasted inside a word


def one_line(text: str) -> str:
    kept = (c if c.isprintable() or c in "\u200c\u200d" else " " for c in _UNSEEN.sub("", text))
    return " ".join("".join(kept).split())


def paragraphs(text: str | None) -> list[str]:
    return list(filter(None, map(one_line, re.split(r"\n\s*\n", text or ""))))


@cache
def _identifiers() -> dict[str, str]:
    names = Path(__file__).with_name("licences.txt").read_text(encoding="utf-8").partition("\n")[2].split()
    return {name.lower(): name for name in names}


def _key(licence: str) -> str:
    return "-".join(licence.lower().split())


def _licence(typed: str) -> str:
    """Its SPDX identifier, if it is typed as one but for case and spaces."""
    return _identifiers().get(_key(typed), one_line(typed))


@dataclass(frozen=True)
class Creator:
    """`family` and `given` are known only from a name typed as "Family, Given"; none is split by guess."""

    name: str
    is_person: bool
    family: str = ""
    given: str = ""
    affiliation: str = ""
    orcid: str = ""

    @property
    def orcid_url(self) -> str:
        return self.orcid and f"https://orcid.org/{self.orcid}"


def _creator(author: Author) -> Creator:
    name = one_line(author.name or author.organisation or "")
    parts = [part.strip() for part in re.split("[,،]", name)]
    family, given = parts if author.name and len(parts) == 2 and all(parts) else ("", "")
    return Creator(
        name, bool(author.name), family, given, one_line(author.affiliation or ""), author.orcid or ""
    )


def creators(authors: Iterable[Author]) -> list[Creator]:
    """Each once. A bare name is the author of that name who is described elsewhere, if there is one."""
    everyone = [_creator(author) for author in authors]
    described = {one.name: one for one in reversed(everyone) if one.affiliation or one.orcid}
    full = (one if one.affiliation or one.orcid else described.get(one.name, one) for one in everyone)
    first: dict[object, Creator] = {}
    for one in full:
        first.setdefault(one.orcid or one, one)
    return list(first.values())


@dataclass(frozen=True)
class Part:
    """A study, or the papers' replication."""

    title: str
    report: str
    authors: list[Creator]
    licence: str
    abstract: list[str]


@dataclass(frozen=True)
class Work:
    """`licence` is empty unless every part has the same. `unlicensed` are the parts that only take it from
    another."""

    title: str
    authors: list[Creator]
    licence: str
    abstract: list[str]
    parts: list[Part]
    unlicensed: list[str]

    @property
    def spdx(self) -> str:
        return _identifiers().get(_key(self.licence), "")

    @property
    def terms(self) -> str:
        if self.licence:
            return f"Licence: {self.licence}"
        if any(part.licence for part in self.parts):
            return "Its parts have different licences, which README.md lists."
        return "No licence is stated."

    @property
    def description(self) -> list[str]:
        """The abstract, or without one what the archive is."""
        return self.abstract or [
            "The data, code and results of an analysis of lifetimes, made with lifelaws."
        ]

    def gaps(self) -> Iterator[str]:
        """What its authors would want to put right before they deposit it."""
        missing = [] if self.authors else ["authors"]
        missing += [] if self.licence or any(part.licence for part in self.parts) else ["licence"]
        missing += [] if self.abstract else ["abstract"]
        if missing:
            keys = ", ".join(f"`{key}`" for key in missing)
            yield f"The archive states no {' or '.join(missing)}: add {keys} to the config."
        if whole := [one.name for one in self.authors if one.is_person and not one.family]:
            yield (
                f"These authors are cited by their whole names: {'; '.join(whole)}. To be listed by family "
                'name, write each as "Family, Given", in quotes.'
            )
        for one in (one for one in self.authors if " " in one.family and " " in one.given and not one.orcid):
            yield (
                f"'{one.name}' is cited as one person, of the family {one.family}. If they are two, give "
                "each an entry of `authors`."
            )
        if "licence" not in missing and not self.licence:
            yield "The archive's parts have different licences, so only its README states them."
        if self.licence and self.unlicensed:
            others = "; ".join(self.unlicensed)
            yield f"The licence of one study is stated for the whole archive, so also for: {others}."
        if self.licence and not self.spdx:
            near = get_close_matches(_key(self.licence), _identifiers(), n=1)
            example = _identifiers()[near[0]] if near else "CC-BY-4.0"
            yield (
                f"The licence '{self.licence}' is stated in words, which Zenodo does not read. It reads SPDX "
                f"identifiers, such as {example}."
            )


def _shared_licence(config: Config) -> str:
    """For the parts that state none. That of a study passes to others only if all their authors chose it."""
    if config.licence:
        return _licence(config.licence)
    stated = {_licence(study.licence) for study in config.studies if study.licence}
    choosers = {one.name for study in config.studies if study.licence for one in creators(study.authors)}
    everyone = {one.name for study in config.studies for one in creators(study.authors)}
    return stated.pop() if len(stated) == 1 and everyone == choosers else ""


def described(config: Config) -> Work:
    """A key at top level describes the whole; without it, the studies' keys do. If some studies have
    authors, a licence or an abstract, the title is theirs alone: the others may be the shipped example."""
    credited = [study for study in config.studies if study.authors or study.licence or study.abstract]
    default = _shared_licence(config)
    parts = {
        study.name: Part(
            one_line(study.title or "") or study.name,
            f"results/studies/{study.name}/report.html",
            creators(study.authors),
            _licence(study.licence) if study.licence else default,
            paragraphs(study.abstract),
        )
        for study in config.studies
    }
    everything = [*parts.values()]
    if config.papers:
        everything.append(Part(PAPERS_TITLE, "results/report.html", [], default, []))
    leading = [parts[study.name] for study in credited] or everything
    licensed = [parts[study.name] for study in credited if study.licence]
    licences = {part.licence for part in everything} or {default}
    return Work(
        one_line(config.title or "") or "; ".join(part.title for part in leading) or "Untitled",
        creators([*config.authors, *(author for study in credited for author in study.authors)]),
        licences.pop() if len(licences) == 1 else "",
        paragraphs(config.abstract) or [text for part in leading for text in part.abstract],
        everything,
        [] if config.licence else [part.title for part in everything if part not in licensed],
    )
