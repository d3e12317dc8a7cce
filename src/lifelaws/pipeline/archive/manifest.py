"""An archive's record of itself."""

import json
from pathlib import Path, PurePosixPath
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from lifelaws.errors import InputError
from lifelaws.io.artifacts import check_format, to_json

MANIFEST = "MANIFEST.json"


def lies_inside(name: str) -> bool:
    """Whether, on any system, a path stays inside the folder that it is joined to."""
    path = PurePosixPath(name)
    if not path.parts or path.is_absolute() or ".." in path.parts:
        return False
    return "\\" not in name and "\0" not in name and ":" not in path.parts[0]


def _inside(name: str) -> str:
    if not lies_inside(name):
        raise ValueError("the path leads outside the archive")
    return name


class Commit(BaseModel):
    id: str
    uncommitted_changes: bool


class Manifest(BaseModel):
    lifelaws: str = "unknown"
    created: str | None = None
    commit: Commit | None = None
    seed: int | None = None
    python: str = "unknown"
    system: str = "unknown"
    packages: dict[str, str] = {}
    run_seconds: dict[str, float] = {}
    attachments: list[str] = []  # files that the author added; no rebuild makes them
    files: dict[Annotated[str, AfterValidator(_inside)], str] = Field(min_length=1)  # with their SHA-256

    @classmethod
    def read(cls, folder: Path, place: str | Path) -> Self:
        damaged = f"the {MANIFEST} of {place} is damaged"
        try:
            content = json.loads((folder / MANIFEST).read_bytes())
            version = content["format"]
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError(f"{damaged}: it is not JSON that states its format") from None
        check_format(version, f"the {MANIFEST} of {place}")
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            problem = error.errors()[0]
            key = " ".join(str(part) for part in problem["loc"][:2])
            raise InputError(f"{damaged}: {key}: {problem['msg'].removeprefix('Value error, ')}") from None

    def text(self) -> str:
        return to_json(self.model_dump())
