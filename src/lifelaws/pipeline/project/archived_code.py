"""The code that an archive holds. A file goes in because something names it, never for where it lies."""

import os
import re
from collections.abc import Iterator
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

from lifelaws.pipeline.project.files import files_under, source_tree
from lifelaws.pipeline.project.location import project_folder, workflow_file
from lifelaws.pipeline.runner.fingerprint import LOCK_FILE
from lifelaws.pipeline.runner.imports import PACKAGE, files_used

TOOL_LICENCE = "LICENSE-lifelaws"  # as LICENSE it would seem to cover the study
_SET_UP = ("pyproject.toml", "make.py", "Makefile", ".gitattributes", LOCK_FILE)
_READ_BY_A_RUN = (LOCK_FILE, "profiles/default/config.yaml", "workflow/laid_out.json")
_CODE = {".smk", ".py", ".ipynb", ".r", ".rmd", ".qmd", ".jl", ".sh"}
_COMMENT = re.compile(r"(?m)(?:^|\s)#(?!.*!\[).*")  # but a notebook shows its pictures in comments
_PATH = re.compile(r"""(?=["']([^"'\n]{1,200})["'])|([\w./\\-]+\.\w+)""")
_IMPORT = re.compile(r"(?m)^\s*(?:from\s+\.*([\w.]*)\s+)?import\s+(\([^)]*\)|.*)")


@dataclass(frozen=True)
class Code:
    """`tool` is lifelaws, and `workflow` the project's rules, scripts and notebooks, each by its name in the
    archive. `left_out` are the other files that these name: they may be private, so the user decides."""

    tool: dict[str, Path]
    workflow: dict[str, Path]
    left_out: list[str]


def _text(file: Path) -> str:
    return _COMMENT.sub("", file.read_text(encoding="utf-8", errors="replace"))


def _tool() -> dict[str, Path]:
    """That of the package that is running, wherever it lies."""
    modules = [
        file for name, file in files_under(PACKAGE, ["."]).items() if re.fullmatch(r"[\w/]+\.py", name)
    ]
    package = sorted(
        {*modules, *PACKAGE.glob("py.typed"), *(file for module in modules for file in files_used(module))}
    )
    licences = files_under(source_tree(), [TOOL_LICENCE, "LICENSE"]).values()
    return {
        **files_under(source_tree(), _SET_UP),
        **files_under(project_folder(), _READ_BY_A_RUN),
        **dict(zip([TOOL_LICENCE], licences, strict=False)),  # the first that there is
        **{f"src/lifelaws/{file.relative_to(PACKAGE).as_posix()}": file for file in package},
    }


def _names_in(text: str) -> Iterator[str]:
    """All that may be the path of a file, the modules that it imports among them."""
    yield from ((quoted or bare).replace("\\", "/") for quoted, bare in _PATH.findall(text))
    for home, names in _IMPORT.findall(text):
        for name in re.findall(r"[\w.]+", names):
            parts = f"{home}.{name}".strip(".").split(".")
            for depth in range(1, len(parts) + 1):
                yield from ("/".join(parts[:depth]) + end for end in (".py", "/__init__.py"))


def _named_files(file: Path) -> Iterator[str]:
    """Snakemake reads some paths from the project's folder, and others from the naming file's."""
    for name in set(_names_in(_text(file))):
        for folder in {Path(), file.parent}:
            path = Path(os.path.normpath(folder / name))
            # Unlike Path.is_file, this takes a text that no file could be named.
            if not path.anchor and path.parts[:1] != ("..",) and os.path.isfile(path):  # noqa: PTH113
                yield path.as_posix()


def _job_files() -> list[str]:
    """The script and caption of every kind of job, so that the config of an archive can be extended."""
    planners = [*(PACKAGE / "pipeline/jobs").glob("*.py"), *Path("workflow/rules").glob("*.smk")]
    words = {word for file in planners for word in re.findall(r'(?="(\w+)")', _text(file))}
    scripts = [file for file in Path("workflow/scripts").glob("*.py") if "lifelaws.pipeline" in _text(file)]
    return [
        file.as_posix() for file in (*scripts, *Path("workflow/report").glob("*.rst")) if file.stem in words
    ]


def _named_from(notebooks: tuple[str, ...]) -> tuple[set[str], set[str]]:
    """The code that the Snakefile, the jobs and these lead to, and the other files that it names."""
    found: set[str] = set()
    others: set[str] = set()
    pending = {name for name in ("Snakefile", *_job_files(), *notebooks) if Path(name).is_file()}
    while pending:
        found.add(name := pending.pop())
        for named in _named_files(Path(name)):
            if Path(named).suffix.lower() in _CODE:
                pending |= {named} - found
            elif not named.startswith(("results/", "docs/")):
                others.add(named)
    return found, others - found


def archived_code(*notebooks: str) -> Code:
    with chdir(workflow_file(".")):
        found, others = _named_from(notebooks)
    return Code(_tool(), {name: workflow_file(name) for name in sorted(found)}, sorted(others))
