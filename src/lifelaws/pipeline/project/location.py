"""Where a project's files are. With `snakemake -s ... --directory ...` a build runs in another folder.

Both places are kept in the environment, which jobs inherit.
"""

import os
from pathlib import Path

PROJECT = "LIFELAWS_PROJECT"  # the Snakefile's folder, unless the build runs there
PREVIEW = "LIFELAWS_PREVIEW"  # a copy of the workflow as an upgrade would leave it


def set_project(folder: Path) -> None:
    if PREVIEW in os.environ:  # the Snakefile is a copy, and the run that made it has set the project
        return
    if folder.resolve() == Path.cwd().resolve():
        os.environ.pop(PROJECT, None)
    else:
        os.environ[PROJECT] = str(folder.resolve())


def project_folder() -> Path:
    return Path(os.environ.get(PROJECT, ""))


def workflow_file(name: str) -> Path:
    """From where to read a script, a notebook or the lock file."""
    return Path(os.environ.get(PREVIEW) or project_folder(), name)


def input_file(name: str) -> str:
    """A config or data file: in the folder where the build runs, or else beside the Snakefile."""
    beside = (project_folder() / name).as_posix()
    # Unlike Path.is_file, this takes a text that no file could be named.
    return beside if not os.path.isfile(name) and os.path.isfile(beside) else name  # noqa: PTH113
