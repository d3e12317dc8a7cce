"""Every key of config.yaml, with its type, default and limits."""

import math
import re
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from lifelaws.errors import InputError, suggest
from lifelaws.laws.catalogue import DEFAULT_MODELS, family
from lifelaws.laws.custom import define
from lifelaws.laws.measures import DEFAULT_MEASURES, measure
from lifelaws.replication.layout import PAPERS
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import Procedure

MOST_GRID_POINTS = 1000
T = TypeVar("T")


class KeyedError(InputError):
    """An error that knows which key, below the section being checked, it is about."""

    def __init__(self, path: tuple[str | int, ...], message: object) -> None:
        super().__init__(str(message))
        self.path = path


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", text):
        raise InputError(f"{text!r} becomes part of a path, so use up to 60 Latin letters, digits, _ and -")
    return text


def _paper(name: str) -> str:
    if name not in PAPERS:
        raise InputError(f"unknown paper {name!r}. {suggest(name, PAPERS)}")
    return name


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError("expected a number, not yes/no")
    return value


def _distinct(values: list[T]) -> list[T]:
    if repeated := [value for i, value in enumerate(values) if value in values[:i]]:
        raise InputError(f"{repeated[0]!r} is listed twice")
    return values


Name = Annotated[str, AfterValidator(_name)]
ModelName = Annotated[str, AfterValidator(lambda name: family(name).name)]
PaperName = Annotated[str, AfterValidator(_paper)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Number = Annotated[float, BeforeValidator(_not_a_flag)]
Some = Annotated[
    list[T],
    BeforeValidator(lambda v: v if isinstance(v, list) else [] if v is None else [v]),
    AfterValidator(_distinct),
]
Grid = dict[str, Annotated[Some[Number], Field(min_length=1)]]


class Section(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        for key in values:
            if key not in cls.model_fields:
                raise KeyedError((str(key),), f"unknown key. {suggest(key, cls.model_fields)}")
        return {key: value for key, value in values.items() if value is not None}


def _points(name: str, key: str, grids: list[dict[str, list[float]]]) -> list[dict[str, float]]:
    """Every combination of each grid's values, checked against the law."""
    if sum(math.prod(map(len, grid.values())) for grid in grids) > MOST_GRID_POINTS:
        raise KeyedError((key,), f"the grid has more than {MOST_GRID_POINTS} points")
    try:
        points = [
            family(name).checked(dict(zip(grid, values, strict=True)))
            for grid in grids
            for values in product(*grid.values())
        ]
        return _distinct(points)
    except InputError as error:
        raise KeyedError((key,), error) from None


class Figures(Section):
    width: Number = Field(default=6.3, ge=3, le=20)
    font_size: Number = Field(default=9, ge=5, le=20)
    font: Literal["serif", "sans"] = "serif"
    dpi: Whole = Field(default=200, ge=30, le=1200)


class OwnLaw(Section):
    parameters: dict[str, Any] | list[str] = []
    cdf: str | None = None
    cumhazard: str | None = None
    generator: str | None = None
    title: str | None = None


class Dataset(Section):
    file: str | None = None
    values: str | None = None
    name: Name | None = None
    title: str | None = None
    quantity: str | None = None
    unit: str | None = None
    source: str | None = None
    column: str | None = None
    event_column: str | None = None
    event_value: str | None = None
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    layout: str | None = None
    skip_rows: Whole | None = None

    @field_validator("values", mode="before")
    @classmethod
    def _as_text(cls, values: Any) -> Any:
        return "c(" + ", ".join(map(str, values)) + ")" if isinstance(values, list) else values

    @field_validator("event_value", mode="before")
    @classmethod
    def _flag_as_text(cls, value: Any) -> Any:
        if isinstance(value, bool):
            raise InputError("put the label in quotes: YAML reads yes, no, true and false as flags")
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


class Curves(Section):
    model: ModelName
    grid: Some[Grid] = []
    curves: list[dict[str, Any]] = []
    until: Number | None = Field(default=None, gt=0)
    assumed: bool = False

    @property
    def points(self) -> list[dict[str, float]]:
        listed = [
            {name: [value] for name, value in curve.items() if name != "shape_is"} for curve in self.curves
        ]
        return _points(self.model, "curves", listed) + _points(self.model, "grid", self.grid)

    @model_validator(mode="after")
    def _drawable(self) -> Self:
        if not 0 < len(self.points) <= 36:
            raise InputError(f"`grid` or `curves` must give 1 to 36 curves, not {len(self.points)}")
        return self


class Properties(Section):
    model: ModelName
    grid: Some[Grid] = Field(min_length=1)
    measures: Some[str] = Field(default=DEFAULT_MEASURES, min_length=1)

    @property
    def points(self) -> list[dict[str, float]]:
        return _points(self.model, "grid", self.grid)

    @model_validator(mode="after")
    def _computable(self) -> Self:
        assert self.points
        for i, name in enumerate(self.measures):
            try:
                measure(name)
            except InputError as error:
                raise KeyedError(("measures", i), error) from None
        return self


class Censoring(Section):
    type: Literal["none", "type1", "type2", "random"]
    fraction: Number | None = None
    time: Number | None = None
    failures: Whole | None = None
    rate: Number | None = None


class Points(Section):
    reliability: Some[Annotated[Number, Field(gt=0)]] = []
    hazard: Some[Annotated[Number, Field(gt=0)]] = []
    quantile: Some[Annotated[Number, Field(gt=0, lt=1)]] = []


class Simulation(Section):
    model: ModelName
    truth: Some[Grid] = Field(min_length=1)
    n: Some[Annotated[Whole, Field(ge=2, le=1_000_000)]] = Field(min_length=1)
    replicates: Whole = Field(default=1000, ge=2, le=10_000_000)
    estimators: Some[Literal["mle", "mps", "ls", "wls", "cvm", "ad"]] = Field(default=["mle"], min_length=1)
    censoring: Some[Censoring] = []
    fixed: Some[str] = []
    start: Literal["truth", "search"] = "truth"
    at: Points = Points()
    assumed: bool = False

    @property
    def scenarios(self) -> list[Scenario]:
        schemes = [
            None if one.type == "none" else one.model_dump(exclude_none=True) for one in self.censoring
        ] or [None]
        truths = _points(self.model, "truth", self.truth)
        try:
            return [
                Scenario.checked(self.model, truth, n, scheme)
                for truth in truths
                for scheme in schemes
                for n in self.n
            ]
        except InputError as error:
            raise KeyedError(("censoring",), error) from None

    @property
    def procedures(self) -> list[Procedure]:
        points = {function: at for function, at in self.at.model_dump().items() if at}
        return [Procedure(name, self.start, sorted(self.fixed), points) for name in self.estimators]

    @model_validator(mode="after")
    def _applicable(self) -> Self:
        for scenario, procedure in product(self.scenarios, self.procedures):
            try:
                procedure.check(scenario)
            except InputError as error:
                raise KeyedError(("estimators" if "censoring" in str(error) else "fixed",), error) from None
        return self


def _data_entry(entry: Any) -> Any:
    """A bare text is a data set's name or a file's path, which only the whole config can tell apart."""
    return {"file": entry} if isinstance(entry, str) else entry


class Study(Section):
    name: Name
    title: str | None = None
    data: Some[Annotated[Dataset, BeforeValidator(_data_entry)]] = []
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


class PaperComparison(Section):
    data: str
    corrected_data: str | None = None
    models: Some[ModelName] = Field(min_length=1)
    also: Some[ModelName] = []


class Replication(Section):
    comparisons: dict[str, PaperComparison]
    densities: Curves | None = None
    hazards: Curves | None = None
    simulation: Simulation | None = None


class Config(Section):
    format: Literal[1] = 1
    seed: Whole = Field(default=1, ge=0)
    level: Number = Field(default=0.95, ge=0.5, lt=1)
    bootstrap: Whole = Field(default=499, ge=0, le=1_000_000)
    block_size: Whole = Field(default=2500, ge=1)
    figures: Figures = Figures()
    papers: Some[PaperName] = []
    laws: dict[str, OwnLaw] = {}  # before everything that names a model
    datasets: dict[Name, Annotated[Dataset, BeforeValidator(_data_entry)]] = {}
    studies: Some[Study] = []
    replication: dict[PaperName, Replication] = {}

    @field_validator("laws")
    @classmethod
    def _define(cls, laws: dict[str, OwnLaw]) -> dict[str, OwnLaw]:
        for name, law in laws.items():
            try:
                define(name, **law.model_dump())
            except InputError as error:
                raise KeyedError((name,), error) from None
        return laws
