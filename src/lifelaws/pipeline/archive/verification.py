"""Open an archive, and check its files against its manifest."""

import lzma
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum, matching_line_ends
from lifelaws.pipeline.archive.manifest import MANIFEST, Manifest, lies_inside


def _extract(packed: tarfile.TarFile, archive: Path, scratch: Path) -> None:
    for member in packed:
        if member.isdir():
            continue
        source = packed.extractfile(member) if member.isfile() and lies_inside(member.name) else None
        if source is None:
            raise InputError(f"{archive} holds {member.name!r}, which is not a plain file inside the archive")
        try:
            (scratch / member.name).parent.mkdir(parents=True, exist_ok=True)
            target = (scratch / member.name).open("wb")
        except OSError as error:
            raise InputError(
                f"{archive} holds {member.name!r}, which cannot be made: {error.strerror}"
            ) from None
        with source, target:
            shutil.copyfileobj(source, target)


def _unpack(archive: Path, scratch: Path) -> Path:
    incomplete = InputError(f"{archive} is not a complete .tar.gz archive: copy or download it again")
    try:
        with tarfile.open(archive) as packed:
            _extract(packed, archive, scratch)
    except InputError:
        raise
    except (tarfile.TarError, EOFError, ValueError, OverflowError, zlib.error, lzma.LZMAError):
        if zipfile.is_zipfile(archive):
            raise InputError(f"{archive} is a zip file: unpack it, and name what it holds") from None
        raise incomplete from None
    except OSError as error:
        if error.errno is None:  # how gzip and bzip2 refuse a stream
            raise incomplete from None
        raise
    return next((found.parent for found in sorted(scratch.glob(f"*/{MANIFEST}"))), scratch)


@contextmanager
def opened(archive: Path) -> Iterator[tuple[Path, Manifest]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = archive if archive.is_dir() else _unpack(archive, Path(scratch))
        if not (folder / MANIFEST).is_file():
            raise InputError(
                f"there is no {MANIFEST} in {archive}: name an archive, or the folder that it unpacks to"
            )
        yield folder, Manifest.read(folder, archive)


def damaged_files(folder: Path, manifest: Manifest) -> list[str]:
    problems = []
    for name, expected in manifest.files.items():
        if not (folder / name).is_file():
            problems.append(f"missing: {name}")
        elif checksum(folder / name) != expected:
            how = " (only its line ends)" if matching_line_ends(folder / name, expected) else ""
            problems.append(f"changed: {name}{how}")
    return problems
