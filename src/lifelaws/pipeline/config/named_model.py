"""The keys by which any model in a study gets the user's own name and symbols."""

from typing import Self

from pydantic import model_validator

from lifelaws.laws.catalogue import family
from lifelaws.laws.equations.notation import symbols
from lifelaws.pipeline.config.field_types import ModelName, Section
from lifelaws.pipeline.config.mistakes import KeyedError, at_key


class Named(Section):
    model: ModelName
    label: str | None = None
    symbols: dict[str, str] = {}

    @model_validator(mode="after")
    def _printable(self) -> Self:
        if self.label is not None and not self.label.strip():
            raise KeyedError(("label",), "the label is empty")
        with at_key("symbols"):
            symbols(family(self.model), self.symbols)
        return self
