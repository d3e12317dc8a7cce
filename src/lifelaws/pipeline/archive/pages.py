"""What an archive says to its reader: the README, the list of contents and the container recipe."""

from collections.abc import Collection, Iterator, Mapping

from lifelaws.pipeline.archive.citations import CRATE, TOOL_TITLE
from lifelaws.pipeline.archive.manifest import MANIFEST, Manifest
from lifelaws.pipeline.archive.work import NO_AUTHOR, Creator, Work
from lifelaws.pipeline.project.archived_code import TOOL_LICENCE
from lifelaws.render.text import literal, to_markdown

CONTENTS = "CONTENTS.txt"

_REBUILD = """\
## To rebuild it

lifelaws {version} made it with Python {python} on {system}. You need Python {series}, as the locked
libraries may not exist for a later one. Get it from python.org, or by `uv python install {python}`
or `pyenv install {python}`; it can stand beside another. Then, in this folder and with a network:

```sh
python make.py setup                 # finds Python {series}, and installs requirements.lock into .venv
.venv/bin/lifelaws verify --rebuild  # checks every file, builds anew, and names each number that moved
```

`python` may be called `python3`, or `py` on Windows, where the second command starts with
`.venv\\Scripts\\lifelaws`. On another machine the last digits differ, so a few numbers may be named.
To change the study, edit `config.yaml` and run `python make.py`.

The `Dockerfile` takes the same two steps on Python {python}. It was written with the archive, and not built:

```sh
docker build --tag study . && docker run --rm study
```"""

_DOCKERFILE = """\
# Rebuilds the study on the Python that made it. See README.md.
FROM python:{python}-slim
WORKDIR /study
COPY . .
RUN python make.py setup
CMD [".venv/bin/lifelaws", "verify", "--rebuild"]
"""


def _words(text: str) -> str:
    return to_markdown(literal(text))


def _names(authors: list[Creator]) -> str:
    def name(one: Creator) -> str:
        details = "; ".join(filter(None, [one.affiliation, one.orcid and f"ORCID {one.orcid}"]))
        return _words(f"{one.name} ({details})" if details else one.name)

    return "; ".join(map(name, authors))


def _parts(work: Work) -> Iterator[str]:
    """Each part's report, and whatever sets the part apart from the whole."""
    for part in work.parts:
        lines = [f"- [{_words(part.title)}]({part.report})"]
        if part.authors and [one.name for one in part.authors] != [one.name for one in work.authors]:
            lines.append(f"By {_names(part.authors)}")
        if not work.licence and any(one.licence for one in work.parts):
            lines.append(f"Licence: {_words(part.licence) or 'none is stated'}")
        lines += [_words(text) for text in part.abstract if text not in work.abstract]
        yield "\n\n  ".join(lines)


def _data(names: Collection[str], sources: Mapping[str, str]) -> Iterator[str]:
    for name in names:
        yield f"- {_words(name)}" + (f": {_words(sources[name])}" if sources.get(name) else "")


def readme(
    work: Work, manifest: Manifest, data: Collection[str], sources: Mapping[str, str], entries: str
) -> bytes:
    python = manifest.python
    blocks = [
        f"# {_words(work.title)}",
        _names(work.authors) or f"{NO_AUTHOR}.",
        *map(_words, work.description),
        "## Results",
        "They open without any software of ours. Beside each report lie its PDF, tables and figures.",
        "\n".join(_parts(work)),
        "## Data",
        "\n".join(_data(data, sources)) or "There is no data file: `config.yaml` holds all that was used.",
        f"`{CONTENTS}` lists every file, and `{MANIFEST}` has every checksum and version.",
        _REBUILD.format(
            version=manifest.lifelaws, python=python, series=python.rpartition(".")[0], system=manifest.system
        ),
        "## To cite it",
        f"Cite this work, and *{TOOL_TITLE}* as the tool. If the archive has been given a DOI, add it.",
        f"```bibtex\n{entries}```",
        f"`CITATION.bib` has these entries; `CITATION.cff`, `.zenodo.json` and `{CRATE}` describe the same.",
        "## Licence",
        _words(work.terms),
        f"lifelaws itself is under the [MIT licence]({TOOL_LICENCE}). Others' data keep their own terms.",
    ]
    return ("\n\n".join(filter(None, blocks)) + "\n").encode()


def container_files(python: str) -> dict[str, bytes]:
    return {"Dockerfile": _DOCKERFILE.format(python=python).encode(), ".dockerignore": b".venv\n.snakemake\n"}


def contents(groups: Mapping[str, Collection[str]]) -> bytes:
    sections = [
        "\n".join([f"{heading} ({len(names)})", *(f"  {name}" for name in sorted(names))])
        for heading, names in groups.items()
        if names
    ]
    return ("\n\n".join(["Every file of the archive.", *sections]) + "\n").encode()
