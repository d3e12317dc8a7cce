"""The settings of the jobs that record and pack a whole build."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Index:
    """Both the settings of the last job and what it writes: the config as run, and what that made."""

    version: str
    config: dict[str, Any]
    files: list[str]
    jobs: list[str]


@dataclass(frozen=True)
class ArchiveJob:
    """`sources` is a digest of the files that go in beside the results."""

    index: str
    sources: str
