"""Which files make up a project, and where the package keeps its copy of them."""

from collections.abc import Iterable
from pathlib import Path

from lifelaws.pipeline.runner.fingerprint import LOCK_FILE
from lifelaws.pipeline.runner.imports import PACKAGE

WORKFLOW = (
    "Snakefile",
    "config.yaml",
    "CITATION.cff",
    LOCK_FILE,
    "workflow",
    "profiles",
    "paper",
    "data/raw",
    "data/published",
)
_EXTRAS = ("docs", "results/README.md", ".gitignore", ".gitattributes")
LAID_OUT = (*WORKFLOW, *_EXTRAS)  # by `lifelaws new`
PACKAGING = ("pyproject.toml", "make.py", "Makefile", "LICENSE", "README.md", *_EXTRAS)
_PACKAGED = PACKAGE / "_project"  # filled when a wheel is built; see pyproject.toml
_LITTER = {"__pycache__", ".ipynb_checkpoints", "_project", ".DS_Store"}


def source_tree() -> Path:
    return _PACKAGED if _PACKAGED.is_dir() else PACKAGE.parents[1]


def files_under(root: Path, entries: Iterable[str]) -> dict[str, Path]:
    """The files that these entries name or hold, by their paths relative to the root."""
    found = {}
    for entry in entries:
        for file in [root / entry, *sorted((root / entry).rglob("*"))]:
            if file.is_file() and _LITTER.isdisjoint(file.relative_to(root).parts):
                found[file.relative_to(root).as_posix()] = file
    return found
