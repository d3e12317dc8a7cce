"""The keys of an author."""

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from lifelaws.errors import InputError
from lifelaws.pipeline.config.field_types import Section, Some


def _filled(text: str) -> str:
    if not text.strip(", \t\n"):
        raise InputError("it is empty")
    return text


def _orcid(text: str) -> str:
    """The bare identifier. Its last character is a check digit (ISO 7064, modulo 11-2)."""
    found = re.fullmatch(r"(?:(?:https?://)?orcid\.org/)?((?:[0-9]{4}-){3}[0-9]{3}[0-9X])", text.strip())
    if not found:
        raise InputError(
            f"an ORCID iD is four groups of four digits, joined by hyphens; this is {text!r:.60}"
        )
    total = 0
    for digit in found[1].replace("-", "")[:-1]:
        total = 2 * (total + int(digit))
    if "0123456789X"[(12 - total) % 11] != found[1][-1]:
        raise InputError(f"{found[1]} is mistyped: its check digit does not match")
    return found[1]


Text = Annotated[str, AfterValidator(_filled)]


class Author(Section):
    name: Text | None = None
    organisation: Text | None = None
    affiliation: Text | None = None
    orcid: Annotated[str, AfterValidator(_orcid)] | None = None

    @model_validator(mode="after")
    def _one_name(self) -> Self:
        if (self.name is None) == (self.organisation is None):
            raise InputError("give either `name`, for a person, or `organisation`")
        if self.organisation and (self.affiliation or self.orcid):
            raise InputError("`affiliation` and `orcid` are a person's: give them with `name`")
        return self

    def __repr__(self) -> str:
        return repr(self.name or self.organisation)


def _entry(entry: Any) -> Any:
    return {"name": entry} if isinstance(entry, str) else entry


Authors = Some[Annotated[Author, BeforeValidator(_entry)]]
