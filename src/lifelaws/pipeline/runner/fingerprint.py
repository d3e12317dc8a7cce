"""Checksums of the code and environment that a job runs in, so that an edit to either reruns it."""

from functools import cache
from importlib import metadata
from pathlib import Path

from lifelaws.io.artifacts import digest
from lifelaws.pipeline.project.location import workflow_file
from lifelaws.pipeline.runner.imports import files_used
from lifelaws.pipeline.runner.sources import stamp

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
first_stamp = cache(stamp)  # most modules serve several scripts


@cache
def code_files(script: str) -> list[Path]:
    return [workflow_file(script), *files_used(workflow_file(script))]


@cache
def code_digest(script: str) -> str:
    return digest([first_stamp(file)[1] for file in code_files(script)])


@cache
def environment_digest() -> str:
    lock = workflow_file(LOCK_FILE)
    return digest([first_stamp(lock)[1] if lock.is_file() else None, [*map(metadata.version, LIBRARIES)]])
