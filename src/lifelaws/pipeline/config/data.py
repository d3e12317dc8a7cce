"""The keys of a data set."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pydantic import create_model, field_validator, model_validator

from lifelaws.errors import InputError
from lifelaws.io.reading.options import OPTIONS
from lifelaws.pipeline.config.field_types import FilePath, Name, Section, Whole

if TYPE_CHECKING:
    _ReadingKeys = Section
else:
    # The reader declares and checks its options; all but these are one word.
    _KINDS = {"skip_rows": Whole, "group_size": Whole, "covariates": str | list[str]}
    _ReadingKeys = create_model(
        "_ReadingKeys", __base__=Section, **{name: (_KINDS.get(name, str) | None, None) for name in OPTIONS}
    )


class Dataset(_ReadingKeys):
    file: FilePath | None = None
    values: str | None = None
    name: Name | None = None
    title: str | None = None
    quantity: str | None = None
    unit: str | None = None
    source: str | None = None

    @field_validator("values", mode="before")
    @classmethod
    def _as_text(cls, values: Any) -> Any:
        return "c(" + ", ".join(map(str, values)) + ")" if isinstance(values, list) else values

    @field_validator("event_value", "left_value", mode="before")
    @classmethod
    def _flag_as_text(cls, value: Any) -> Any:
        if isinstance(value, bool):
            raise InputError("put the label in quotes: YAML reads yes, no, true and false as flags")
        if isinstance(value, list):
            return ", ".join(str(cls._flag_as_text(label)) for label in value)
        return value

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.file is None) == (self.values is None):
            raise InputError("give either `file` or `values`")
        return self

    @property
    def label(self) -> str:
        stem = re.sub(r"[^A-Za-z0-9_-]+", "_", Path(self.file or "").stem).strip("_-")[:60]
        return self.name or stem or "data"


def data_entry(entry: Any) -> Any:
    """A bare text is a data set's name or a file's path, which only the whole config can tell apart."""
    return {"file": entry} if isinstance(entry, str) else entry
