"""Notice a script, module or data file that is edited while a build runs."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum, digest, read_json
from lifelaws.pipeline.runner.job_files import SCRATCH, write_once

_VARIABLE = "LIFELAWS_SOURCES"  # names the list of this run, for its jobs
Stamp = tuple[int, str]


def stamp(file: Path) -> Stamp:
    """With the date, which also shows an edit that was undone after a job had read it."""
    return file.stat().st_mtime_ns, checksum(file)


def note_sources(stamps: Mapping[str, Stamp], used: Mapping[str, Iterable[str]], jobs: list[str]) -> None:
    """`used` are the files that each script's jobs read, and `jobs` the digests of all jobs."""
    content = {"stamps": dict(stamps), "used": {name: sorted(used[name]) for name in used}, "jobs": jobs}
    os.environ[_VARIABLE] = f"{SCRATCH}/sources/{digest(content)}.json"
    write_once(Path(os.environ[_VARIABLE]), content)


def _unchanged(file: str, noted: list[Any]) -> bool:
    try:
        return [*stamp(Path(file))] == noted
    except OSError:
        return False


def refuse_edited_sources(script: str, job: str) -> None:
    """A job outside the plan, as the archive's is, answers for every file."""
    if not Path(os.environ.get(_VARIABLE, "")).is_file():
        return
    noted = read_json(os.environ[_VARIABLE])
    files = noted["used"].get(script, noted["stamps"])
    edited = [file for file in files if not _unchanged(file, noted["stamps"][file])]
    if script in noted["used"] and job not in noted["jobs"]:  # a cluster's node reads the config again
        edited.append("the config or the code")
    if edited:
        raise InputError(
            f"{edited[0]} changed during this run, so this job's result is not kept: start it again"
        )
