"""Checksums of the code and environment that a job runs in, so that an edit to either reruns it."""

from functools import cache
from importlib import metadata
from pathlib import Path

from lifelaws.io.artifacts import checksum, digest
from lifelaws.pipeline.runner.imports import files_used

LOCK_FILE = "requirements.lock"
LIBRARIES = (
    "numpy",
    "scipy",
    "llvmlite",
    "pandas",
    "mpmath",
    "matplotlib",
    "openpyxl",
    "pypandoc-binary",
    "pypdfium2",
    "typst",
)
_checksum = cache(checksum)  # most modules serve several scripts


@cache
def code_digest(script: str) -> str:
    return digest([_checksum(file) for file in [Path(script), *files_used(Path(script))]])


@cache
def environment_digest() -> str:
    lock = checksum(LOCK_FILE) if Path(LOCK_FILE).is_file() else None
    return digest([lock, [metadata.version(name) for name in LIBRARIES]])
