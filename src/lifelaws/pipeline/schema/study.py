"""The keys of a study, and of how its results look."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    field_validator,
    model_validator,
)

from lifelaws.errors import InputError
from lifelaws.laws.catalogue import DEFAULT_MODELS
from lifelaws.laws.measures import DEFAULT_MEASURES, measure
from lifelaws.pipeline.schema.common import (
    Grid,
    KeyedError,
    ModelName,
    Name,
    Number,
    Section,
    Some,
    Whole,
    grid_points,
)
from lifelaws.pipeline.schema.curves import Curves
from lifelaws.pipeline.schema.data import Dataset, data_entry
from lifelaws.pipeline.schema.naming import Named
from lifelaws.pipeline.schema.simulation import Simulation
from lifelaws.study.naming import DIGITS


class Figures(Section):
    width: Number = Field(default=6.3, ge=3, le=20)
    font_size: Number = Field(default=9, ge=5, le=20)
    font: Literal["serif", "sans"] = "serif"
    dpi: Whole = Field(default=200, ge=30, le=1200)


class Tables(Section):
    digits: Whole = Field(default=DIGITS, ge=1, le=15)


class Properties(Named):
    grid: Some[Grid] = Field(min_length=1)
    measures: Some[str] = Field(default=DEFAULT_MEASURES, min_length=1)

    @property
    def points(self) -> list[dict[str, float]]:
        return grid_points(self.model, "grid", self.grid)

    @model_validator(mode="after")
    def _computable(self) -> Self:
        assert self.points
        for i, name in enumerate(self.measures):
            try:
                measure(name)
            except InputError as error:
                raise KeyedError(("measures", i), error) from None
        return self


class Study(Section):
    name: Name
    title: str | None = None
    data: Some[Annotated[Dataset, BeforeValidator(data_entry)]] = []
    models: Some[ModelName] = Field(default=list(DEFAULT_MODELS), min_length=1)
    shapes: Some[Curves] = []
    properties: Some[Properties] = []
    simulations: Some[Simulation] = []

    @field_validator("data", mode="before")
    @classmethod
    def _numbers_are_values(cls, data: Any) -> Any:
        numbers = isinstance(data, list) and any(isinstance(entry, int | float) for entry in data)
        return {"values": data} if numbers else data

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if not (self.data or self.shapes or self.properties or self.simulations):
            raise InputError("a study needs `data`, `shapes`, `properties` or `simulations`")
        labels = [entry.label.lower() for entry in self.data]
        if len(set(labels)) < len(labels):
            raise KeyedError(
                ("data",), "two data sets would share their output files: give each its own `name`"
            )
        return self
