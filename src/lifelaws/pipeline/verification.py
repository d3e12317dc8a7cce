"""Check an archive against its manifest, and its numbers against a rebuild."""

import math
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum, read_csv, read_json

MANIFEST = "MANIFEST.json"
TOLERANCE = 1e-6
_NEGLIGIBLE = 1e-9
Manifest = dict[str, Any]


def _inside(name: str) -> bool:
    path = PurePosixPath(name)
    return not path.is_absolute() and ".." not in path.parts and "\\" not in name and ":" not in path.parts[0]


def _unpack(archive: Path, scratch: Path) -> Path:
    try:
        with tarfile.open(archive) as packed:
            for member in packed:
                if member.isdir():
                    continue
                if not member.isfile() or not _inside(member.name):
                    raise InputError(
                        f"{archive} holds {member.name!r}, which is not a plain file inside the archive"
                    )
                (scratch / member.name).parent.mkdir(parents=True, exist_ok=True)
                with packed.extractfile(member) as source, (scratch / member.name).open("wb") as target:  # type: ignore[union-attr]
                    shutil.copyfileobj(source, target)
    except (tarfile.TarError, EOFError, zlib.error):
        raise InputError(f"{archive} is not a complete .tar.gz archive") from None
    return next((found.parent for found in scratch.glob(f"*/{MANIFEST}")), scratch)


@contextmanager
def opened(archive: Path) -> Iterator[tuple[Path, Manifest]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = archive if archive.is_dir() else _unpack(archive, Path(scratch))
        if not (folder / MANIFEST).is_file():
            raise InputError(
                f"there is no {MANIFEST} in {archive}: name an archive, or the folder that it unpacks to"
            )
        manifest = read_json(folder / MANIFEST)
        if not isinstance(manifest.get("files"), dict) or not all(
            name and _inside(name) for name in manifest["files"]
        ):
            raise InputError(
                f"{folder / MANIFEST} is damaged: its list of files is missing or leads outside the archive"
            )
        yield folder, manifest


def damaged_files(folder: Path, manifest: Manifest) -> list[str]:
    problems = []
    for name, expected in manifest["files"].items():
        if not (folder / name).is_file():
            problems.append(f"missing: {name}")
        elif checksum(folder / name) != expected:
            problems.append(f"changed: {name}")
    return problems


def _same(archived: str | None, rebuilt: str | None) -> bool:
    try:
        return archived == rebuilt or math.isclose(
            float(archived or "x"), float(rebuilt or "x"), rel_tol=TOLERANCE, abs_tol=_NEGLIGIBLE
        )
    except ValueError:
        return False


def _about(row: dict[str, str]) -> str:
    names = " ".join(filter(None, map(row.get, ("model", "parameter", "quantity"))))
    return names and f" ({names})"


def table_differences(name: str, archived: Path, rebuilt: Path) -> list[str]:
    if not rebuilt.is_file():
        return [f"not rebuilt: {name}"]
    old, new = read_csv(archived), read_csv(rebuilt)
    if len(old) != len(new):
        return [f"moved: {name} had {len(old)} rows, and now has {len(new)}"]
    return [
        (
            f"moved: {name}, line {line}{_about(row)}, {column}: {value or 'empty'} -> "
            f"{again.get(column) or 'empty'}"
        )
        for line, (row, again) in enumerate(zip(old, new, strict=True), start=2)
        for column, value in row.items()
        if not _same(value, again.get(column))
    ]


def moved_numbers(folder: Path, manifest: Manifest, cores: int) -> list[str]:
    """Build anew from the archive's own source and data, and compare every table."""
    with tempfile.TemporaryDirectory() as scratch:
        for name in (name for name in manifest["files"] if not name.startswith("results/")):
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, Path(scratch, name))
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", "--cores", str(cores)],
            cwd=scratch,
            env=os.environ | {"PYTHONPATH": str(Path(scratch, "src"))},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if done.returncode:
            return ["the rebuild failed:", *done.stderr.splitlines()[-35:]]
        tables = [
            name
            for name in manifest["files"]
            if name.startswith("results/") and name.endswith(".csv") and "/cache/" not in name
        ]
        return [
            line for name in tables for line in table_differences(name, folder / name, Path(scratch, name))
        ]
