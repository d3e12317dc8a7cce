"""An archive's description for other programs: CITATION.cff, BibTeX, Zenodo's and RO-Crate's metadata."""

import html
import json
import mimetypes
import re
import unicodedata
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from lifelaws import __version__
from lifelaws.pipeline.archive.used_inputs import as_yaml
from lifelaws.pipeline.archive.work import NO_AUTHOR, Creator, Work
from lifelaws.render.text import literal, to_latex

CRATE = "ro-crate-metadata.json"
TOOL_TITLE = "lifelaws: a reproducible pipeline for lifetime distributions"
TOOL_AUTHORS = "The lifelaws contributors"
_MADE_WITH = f"Made with lifelaws {__version__}"
_CRATE_VERSION = "https://w3id.org/ro/crate/1.1"
_BRACES = {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
_OTHER_SCRIPT = "[^\0-\u017e‘’“”–—…]+"


def _filled(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value}


def _json(content: Mapping[str, Any]) -> bytes:
    return (json.dumps(content, ensure_ascii=False, indent=1) + "\n").encode()


def _cff_author(one: Creator) -> dict[str, str]:
    if not (one.family or one.affiliation):
        return _filled({"name": one.name, "orcid": one.orcid_url})
    names = {"family-names": one.family or one.name, "given-names": one.given}
    return _filled(names | {"affiliation": one.affiliation, "orcid": one.orcid_url})


def citation_file(work: Work) -> bytes:
    message = "If you use this work, cite it as below, and lifelaws as the tool."
    tool = {"type": "software", "title": TOOL_TITLE, "version": __version__, "license": "MIT"}
    fields = {
        "cff-version": "1.2.0",
        "message": message if work.spdx else f"{message} {work.terms}",
        "type": "dataset",
        "title": work.title,
        "authors": [_cff_author(one) for one in work.authors] or [{"name": NO_AUTHOR}],  # one is required
        "abstract": "\n\n".join(work.abstract),
        "license": work.spdx,
        "references": [tool | {"authors": [{"name": TOOL_AUTHORS}]}],
    }
    return as_yaml(_filled(fields), "How to cite this work, in the Citation File Format.")


def _latex(text: str) -> str:
    """Reference managers read this too, so other scripts stay as they are: a name must not turn into "?" or
    into mathematics. BibTeX counts braces even after a backslash, so these are spelt out."""

    def written(piece: str) -> str:
        if re.fullmatch(_OTHER_SCRIPT, piece) and not re.fullmatch("[α-ω]", piece):  # alone it is a symbol
            return piece
        return _BRACES.get(piece) or to_latex(literal(f"x{piece}x"))[1:-1]

    quoted = re.sub(r'(?<![^\s(\[])"', "“", text).replace('"', "”")
    return "".join(map(written, re.split(f"([{{}}]|{_OTHER_SCRIPT})", quoted)))


def _bibtex_author(one: Creator) -> str:
    """Braces keep BibTeX from splitting a name, as it would at the word "and"."""
    if one.family and not re.search(r"\band\b", one.name, re.IGNORECASE):
        return f"{_latex(one.family)}, {_latex(one.given)}"
    return f"{{{_latex(one.name)}}}"


def bibtex(work: Work, year: str) -> str:
    def entry(key: str, **fields: str) -> str:
        lines = [f"  {name} = {{{value}}}," for name, value in _filled(fields).items()]
        return "\n".join([f"@misc{{{key},", *lines, "}\n"])

    first = (work.authors[0].family or work.authors[0].name) if work.authors else ""
    stem = re.sub("[^a-z]", "", unicodedata.normalize("NFKD", first).lower())[:30] or "study"
    study = entry(
        stem + year,
        author=" and ".join(map(_bibtex_author, work.authors)),
        title=f"{{{_latex(work.title)}}}",  # the inner braces keep its capitals
        year=year,
        howpublished="Archive of data, code and results",
        note=_MADE_WITH,
        abstract=_latex(" ".join(work.abstract)),
        copyright=_latex(work.licence),
    )
    if not work.authors:  # BibTeX sorts by this instead
        study = study.replace("\n", f"\n  key = {{{NO_AUTHOR}}},\n", 1)
    tool = entry(
        "lifelaws", author=f"{{{TOOL_AUTHORS}}}", title=f"{{{TOOL_TITLE}}}", note=f"Version {__version__}"
    )
    return f"{study}\n{tool}"


def zenodo_file(work: Work) -> bytes:
    """Zenodo gives an open record without a licence CC-BY-4.0, so such a record is left closed."""
    fields = {
        "upload_type": "dataset",
        "title": work.title,
        "creators": [
            _filled({"name": one.name, "affiliation": one.affiliation, "orcid": one.orcid})
            for one in work.authors
        ],
        "description": "".join(f"<p>{html.escape(text, quote=False)}</p>" for text in work.description),
        "access_right": "open" if work.spdx else "closed",
        "license": work.spdx,
        "notes": html.escape(f"{_MADE_WITH}. {work.terms}", quote=False),
        "references": [f"{TOOL_AUTHORS}. {TOOL_TITLE}. Version {__version__}."],
    }
    return _json(_filled(fields))


def _link(entity: Mapping[str, Any]) -> dict[str, str]:
    return {"@id": entity["@id"]}


def _crate_authors(work: Work) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The authors, and the organisations that they belong to."""
    names = dict.fromkeys(one.affiliation for one in work.authors if one.affiliation)
    places = {
        name: {"@id": f"#place{i}", "@type": "Organization", "name": name} for i, name in enumerate(names, 1)
    }
    authors = [
        {
            "@id": one.orcid_url or f"#author{i}",
            "@type": "Person" if one.is_person else "Organization",
            "name": one.name,
            "familyName": one.family,
            "givenName": one.given,
            "affiliation": one.affiliation and _link(places[one.affiliation]),
        }
        for i, one in enumerate(work.authors, 1)
    ]
    return [*map(_filled, authors)], [*places.values()]


def crate_file(work: Work, created: str, members: Mapping[str, bytes], results: list[str]) -> bytes:
    kinds = mimetypes.MimeTypes().types_map[True]  # Python's own table, the same on every system
    files = {
        name: {
            "@id": quote(name),
            "@type": "File",
            "name": name,
            "contentSize": str(len(content)),
            "encodingFormat": kinds.get(PurePosixPath(name).suffix.lower()),
        }
        for name, content in members.items()
    }
    authors, places = _crate_authors(work)
    licence = {
        "@id": f"https://spdx.org/licenses/{work.spdx}" if work.spdx else "#licence",
        "@type": "CreativeWork",
        "name": work.licence or work.terms,
        "description": work.terms,
    }
    tool = {"@id": "#lifelaws", "@type": "SoftwareApplication", "name": TOOL_TITLE, "version": __version__}
    build = {
        "@id": "#build",
        "@type": "CreateAction",
        "name": _MADE_WITH,
        "instrument": _link(tool),
        "object": _link(files["config.yaml"]),
        "result": [_link(files[name]) for name in results],
    }
    root = {
        "@id": "./",
        "@type": "Dataset",
        "name": work.title,
        "description": "\n\n".join(work.description),
        "datePublished": created[:10],
        "license": _link(licence),
        "author": [*map(_link, authors)],
        "mentions": _link(build),
        "hasPart": [*map(_link, files.values())],
    }
    itself = {
        "@id": CRATE,
        "@type": "CreativeWork",
        "conformsTo": {"@id": _CRATE_VERSION},
        "about": _link(root),
    }
    graph: list[Mapping[str, Any]] = [itself, root, *authors, *places, licence, tool, build, *files.values()]
    return _json({"@context": f"{_CRATE_VERSION}/context", "@graph": [*map(_filled, graph)]})
