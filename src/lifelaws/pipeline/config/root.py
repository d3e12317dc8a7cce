"""The top-level keys."""

from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from lifelaws.laws.user_defined.definition import define, needed
from lifelaws.pipeline.config.authors import Authors, Text
from lifelaws.pipeline.config.data import Dataset, data_entry
from lifelaws.pipeline.config.field_types import (
    FilePath,
    Name,
    Number,
    Section,
    Some,
    Whole,
)
from lifelaws.pipeline.config.laws import OwnLaw
from lifelaws.pipeline.config.mistakes import Mistakes
from lifelaws.pipeline.config.replication import PaperName, Replication
from lifelaws.pipeline.config.study import Figures, Study, Tables


class Config(Section):
    format: Literal[1] = 1
    title: Text | None = None
    authors: Authors = []
    licence: Text | None = None
    abstract: Text | None = None
    attachments: Some[FilePath] = []
    seed: Whole = Field(default=1, ge=0)
    level: Number = Field(default=0.95, ge=0.5, lt=1)
    bootstrap: Whole = Field(default=499, ge=0, le=1_000_000)
    block_size: Whole = Field(default=2500, ge=1)
    figures: Figures = Figures()
    tables: Tables = Tables()
    papers: Some[PaperName] = []
    laws: dict[str, OwnLaw] = {}  # before everything that names a model
    datasets: dict[Name, Annotated[Dataset, BeforeValidator(data_entry)]] = {}
    studies: Some[Study] = []
    replication: dict[PaperName, Replication] = {}

    @field_validator("laws", mode="wrap")
    @classmethod
    def _define(cls, given: Any, handler: ValidatorFunctionWrapHandler) -> dict[str, OwnLaw]:
        """Each law by itself, so that a faulty one leaves the others defined."""
        if not isinstance(given, dict):
            return handler(given)
        laws: dict[str, OwnLaw] = {}
        mistakes = Mistakes()
        for name, law in given.items():
            with mistakes.at_key():
                laws |= handler({name: law})
        defined = {name: law.model_dump() for name, law in laws.items()}
        for name in needed(defined, defined):  # a sub-model may stand further down
            with mistakes.at_key(name):
                define(name, **defined[name])
        mistakes.raise_any()
        return laws
