"""Replace and remove the tables, figures and reports of a project without losing an edit.

Only files that a job of this pipeline wrote are ever removed. Fits and replicates stay cached.
"""

import atexit
import json
import os
import sys
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from lifelaws.errors import InputError
from lifelaws.io.artifacts import read_json, write_json
from lifelaws.io.results_folder import ResultsFolder

_RESULTS = Path("results")
_INDEX = _RESULTS / "index.json"
_ARCHIVES = _RESULTS / "archive"
_LEDGER = _RESULTS / "cache" / "ledger.json"  # what earlier builds made, for those that kept no checksums


def _manifest() -> dict[str, str]:
    """An unpacked archive has the checksums of its results here."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return dict(json.loads(Path("MANIFEST.json").read_bytes())["files"])
    return {}


def results_folder() -> ResultsFolder:
    return ResultsFolder(_RESULTS, vouched=cache(_manifest))


def presented(files: Iterable[str]) -> set[Path]:
    """Those that are there for people to open."""
    inside = (Path(file) for file in files if file.startswith("results/") and ".." not in Path(file).parts)
    return {file for file in inside if not file.is_relative_to(_LEDGER.parent)}


def _files_in(listing: Path) -> list[str]:
    with suppress(InputError, OSError, KeyError):
        return read_json(listing)["files"]
    return []


def guard_removals(
    planned: Iterable[str], refusal: Callable[[str], BaseException] = SystemExit
) -> ResultsFolder:
    """From now on, this process sets an edited result aside before it removes it.

    Snakemake removes outputs before a job, after a failed one and for --delete-all-output, and has no hook
    for any of these. Python's audit event for a removal covers them all, at the last moment.
    """
    folder = results_folder()
    project = Path.cwd()
    files = presented([*planned, _INDEX.as_posix()])

    def before_removal(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "os.remove":
            return
        file = Path(os.fsdecode(arguments[0]))
        file = file.relative_to(project) if file.is_relative_to(project) else file
        if (file in files or file.parent == _ARCHIVES) and Path.cwd() == project:
            if file == _INDEX and (earlier := _files_in(_INDEX)):
                write_json(_LEDGER, {"files": sorted({*_files_in(_LEDGER), *earlier})})
            try:
                folder.make_way(file)
            except InputError as error:
                raise refusal(str(error)) from None

    sys.addaudithook(before_removal)
    atexit.register(folder.tell_of_unrecorded)
    return folder


note_planned = guard_removals  # as the rules of 0.1.0 and 0.2.0 call it


def remove_outdated(wanted: Collection[str]) -> None:
    folder = results_folder()
    kept = {str(file).casefold(): file for file in (*presented(wanted), _INDEX)}

    def is_wanted(file: Path) -> bool:
        twin = kept.get(str(file).casefold())  # on macOS, a name in another case is the same file
        return twin == file or bool(twin and twin.exists() and file.exists() and twin.samefile(file))

    ours = {*folder.recorded(), *presented(_files_in(_LEDGER))}
    folder.remove(sorted(file for file in ours if not is_wanted(file) and file.parent != _ARCHIVES))
    _LEDGER.unlink(missing_ok=True)
