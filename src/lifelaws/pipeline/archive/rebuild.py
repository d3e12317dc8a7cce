"""Build an archive anew from its own source and data, and compare the numbers."""

import csv
import math
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from lifelaws.io.artifacts import read_csv
from lifelaws.pipeline.archive.manifest import Manifest
from lifelaws.pipeline.runner.fingerprint import LIBRARIES, LOCK_FILE

TOLERANCE = 1e-6
_NEGLIGIBLE = 1e-9
_MOST_NAMED = 8
_LAST_LINES = 35  # of a failed command's output
# Earlier releases lock these on every system. They stop Snakemake on Windows, and no rebuild needs them.
_SLURM_PLUGINS = ("snakemake-executor-plugin-slurm", "snakemake-executor-plugin-slurm-jobstep")


def _same(archived: str | None, rebuilt: str | None) -> bool:
    try:
        return archived == rebuilt or math.isclose(
            float(archived or "x"), float(rebuilt or "x"), rel_tol=TOLERANCE, abs_tol=_NEGLIGIBLE
        )
    except (ValueError, TypeError):
        return False


def _change(archived: str | None, rebuilt: str | None) -> str:
    """With its size, for the reader to set against what another machine may change."""
    change = f"{archived or 'empty'} -> {rebuilt or 'empty'}"
    with suppress(ValueError, TypeError):
        old, new = float(archived or "x"), float(rebuilt or "x")
        if math.isfinite(old - new):
            return f"{change} (a relative {abs(old - new) / max(abs(old), abs(new)):.1e})"
    return change


def _about(row: dict[str, str]) -> str:
    names = " ".join(filter(None, map(row.get, ("model", "parameter", "quantity"))))
    return names and f" ({names})"


def table_differences(name: str, archived: Path, rebuilt: Path) -> list[str]:
    if not rebuilt.is_file():
        return [f"not rebuilt: {name}"]
    try:
        old, new = read_csv(archived), read_csv(rebuilt)
    except (ValueError, csv.Error):
        return [f"not a table: {name}"]
    if len(old) != len(new):
        return [f"moved: {name} had {len(old)} rows, and now has {len(new)}"]
    moved, chaotic = [], 0
    for line, (row, again) in enumerate(zip(old, new, strict=True), start=2):
        for column in (column for column in row if not _same(row[column], again.get(column))):
            if row.get("optimiser") == "bfgs":  # rounding changes its path, as it does in R
                chaotic += 1
            else:
                change = _change(row[column], again.get(column))
                moved.append(f"moved: {name}, line {line}{_about(row)}, {column}: {change}")
    if chaotic:
        moved.append(f"moved: {name}, {chaotic} numbers by BFGS; on another machine that is expected")
    return moved


def _failure(project: Path, *commands: list[str | Path]) -> list[str]:
    """Run the commands on the project's own source. Gives the last lines of the first that fails, if any."""
    for command in commands:
        done = subprocess.run(
            command,
            cwd=project,
            env=os.environ | {"PYTHONPATH": str(project / "src"), "PYTHONUTF8": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        if done.returncode:
            return ["the rebuild failed:", *(line[:300] for line in done.stdout.splitlines()[-_LAST_LINES:])]
    return []


def _installed(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def other_libraries(manifest: Manifest) -> list[str]:
    """Those that the archive had, and that are here in another version or not at all."""
    archived = {name.lower().replace("_", "-"): version for name, version in manifest.packages.items()}
    here = {name: _installed(name) for name in archived}
    changed = [
        f"{name} {here[name]} for {archived[name]}"
        for name in (*LIBRARIES, "pydantic", "snakemake")
        if here.get(name) not in (None, archived.get(name))
    ]
    return changed + [f"no {name}" for name in here if here[name] is None and name != "lifelaws"]


def _build(project: Path, manifest: Manifest, cores: int, say: Callable[[str], None]) -> list[str]:
    build: list[str | Path] = ["-m", "snakemake", "--cores", str(cores)]
    failure = _failure(project, [sys.executable, *build])
    if not failure or not (others := other_libraries(manifest)):
        return failure
    say(
        f"The archive's code does not run on the libraries here ({', '.join(others[:_MOST_NAMED])}).\n"
        "Installing its locked versions in the scratch folder, and trying again..."
    )
    shutil.rmtree(project / "results", ignore_errors=True)
    python = project / ".venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if failure := _failure(
        project,
        [sys.executable, "-m", "venv", ".venv"],
        [python, "-m", "pip", "install", "--quiet", "--no-deps", "--requirement", LOCK_FILE],
        [python, "-m", "pip", "uninstall", "--quiet", "--yes", *_SLURM_PLUGINS],
        [python, *build],
    ):
        return [*failure, f"The archive was made with Python {manifest.python}: try again with that version."]
    return []


def moved_numbers(folder: Path, manifest: Manifest, cores: int, say: Callable[[str], None]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch)
        built = [
            name
            for name in manifest.files
            if name.startswith("results/") and name not in manifest.attachments
        ]
        for name in manifest.files.keys() - built:
            (project / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, project / name)
        tables = [name for name in built if name.endswith(".csv") and "/cache/" not in name]
        if not tables:
            return ["the archive holds no table to compare"]
        return _build(project, manifest, cores, say) or [
            line for name in tables for line in table_differences(name, folder / name, project / name)
        ]
