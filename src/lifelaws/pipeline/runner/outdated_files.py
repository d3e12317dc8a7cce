"""Remove the tables, figures and reports that the config no longer asks for.

Only files that a job of this pipeline wrote are ever removed. Fits and replicates stay cached.
"""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from lifelaws.io.artifacts import read_json, write_json

_RESULTS = Path("results")
_LEDGER = _RESULTS / "cache" / "ledger.json"


def _ledger() -> list[str]:
    return read_json(_LEDGER)["files"] if _LEDGER.is_file() else []


def _presented(files: Collection[str]) -> set[str]:
    return {file for file in files if not Path(file).is_relative_to(_LEDGER.parent)}


def note_planned(files: Collection[str]) -> None:
    if not _presented(files) <= set(known := _ledger()):
        write_json(_LEDGER, {"files": sorted({*known, *_presented(files)})})


def remove_outdated(wanted: Collection[str]) -> None:
    for file in map(Path, set(_ledger()) - set(wanted)):
        if file.resolve().is_relative_to(_RESULTS.resolve()):
            file.unlink(missing_ok=True)
            for folder in file.parents[:-2]:
                with suppress(OSError):  # it still holds something
                    folder.rmdir()
    write_json(_LEDGER, {"files": sorted(_presented(wanted))})
