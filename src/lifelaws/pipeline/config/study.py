"""The keys of a study, and of how its results look."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from lifelaws.errors import InputError
from lifelaws.inference.entry import Entry
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.problem import held_values
from lifelaws.laws.catalogue import DEFAULT_MODELS, family
from lifelaws.laws.equations.notation import as_text, symbols
from lifelaws.laws.properties.tabulated import DEFAULT_MEASURES, measure, stress
from lifelaws.pipeline.config.authors import Authors, Text
from lifelaws.pipeline.config.curves import Curves
from lifelaws.pipeline.config.data import Dataset, data_entry
from lifelaws.pipeline.config.field_types import (
    EstimatorName,
    FilePath,
    Grid,
    KeyedError,
    Name,
    Number,
    Section,
    Some,
    Whole,
    at_key,
    grid_points,
)
from lifelaws.pipeline.config.named_model import Named
from lifelaws.pipeline.config.simulation import Simulation
from lifelaws.study.naming import DIGITS, Naming

_INTERVAL_REPLICATES = 999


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
            with at_key("measures", i):
                measure(name)
                stress(name, family(self.model))
        return self


class Model(Named):
    """An entry of `models`, which may be a bare name."""

    fixed: dict[str, Number] = {}

    @property
    def entry(self) -> Entry:
        return Entry(self.model, self.fixed)

    @property
    def is_plain(self) -> bool:
        return self.entry.key == self.model

    @model_validator(mode="after")
    def _can_be_held(self) -> Self:
        if self.fixed:
            with at_key("fixed"):
                held_values(PlainModel(family(self.model)), self.fixed)
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _from_name(cls, entry: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(entry, dict | cls):
            return handler(entry)
        return handler({"model": family(str(entry)).name})

    @model_serializer(mode="wrap")
    def _as_typed(self, handler: SerializerFunctionWrapHandler) -> Any:
        return handler(self) if self.label or self.symbols or not self.is_plain else self.model

    def __repr__(self) -> str:
        return repr(self.entry.key)


def _replicates(value: Any) -> Any:
    if isinstance(value, bool):
        return _INTERVAL_REPLICATES if value else 0
    return value


class Study(Section):
    name: Name
    title: str | None = None
    authors: Authors = []
    licence: Text | None = None
    abstract: Text | None = None
    data: Some[Annotated[Dataset, BeforeValidator(data_entry)]] = []
    models: Some[Model] = Field(default=[Model(model=name) for name in DEFAULT_MODELS], min_length=1)
    estimators: Some[EstimatorName] = ["mle"]
    bootstrap_intervals: Annotated[int, BeforeValidator(_replicates)] = Field(default=0, ge=0, le=1_000_000)
    printed: FilePath | None = None
    shapes: Some[Curves] = []
    properties: Some[Properties] = []
    simulations: Some[Simulation] = []

    @field_validator("data", mode="before")
    @classmethod
    def _numbers_are_values(cls, data: Any) -> Any:
        numbers = isinstance(data, list) and any(isinstance(entry, int | float) for entry in data)
        return {"values": data} if numbers else data

    @property
    def entries(self) -> list[Entry]:
        return [one.entry for one in self.models]

    @property
    def keys(self) -> list[str]:
        return [entry.key for entry in self.entries]

    @property
    def named_parts(self) -> dict[tuple[str, int], Named]:
        """Everything in the report that has a model, by its place in the config."""
        lists: dict[str, Sequence[Named]] = {"models": self.models if self.data else []}
        lists |= {"shapes": self.shapes, "properties": self.properties, "simulations": self.simulations}
        return {(key, i): part for key, parts in lists.items() for i, part in enumerate(parts)}

    @property
    def _law_names(self) -> dict[str, Naming]:
        """A law has one label and one set of symbols, wherever in the study they are given."""
        names: dict[str, Naming] = {}
        for place, part in (
            {("models", i): one for i, one in enumerate(self.models)} | self.named_parts
        ).items():
            known = names.get(part.model, Naming())
            label = None if isinstance(part, Model) and not part.is_plain else part.label
            if label and known.label not in (None, label):
                raise KeyedError(
                    (*place, "label"), f"{part.model} already has the label {known.label!r} in this study"
                )
            if clashes := [
                name for name, text in part.symbols.items() if known.symbols.get(name, text) != text
            ]:
                raise KeyedError(
                    (*place, "symbols"), f"{clashes[0]} already has another symbol in this study"
                )
            if label or part.symbols:
                names[part.model] = Naming(label or known.label, known.symbols | part.symbols)
        return names

    @property
    def names(self) -> dict[str, Naming]:
        """Those of the laws, and a title for each entry that is more than its law."""
        names = self._law_names
        for one in (one for one in self.models if not one.is_plain):
            law, naming = family(one.model), names.get(one.model, Naming())
            letters = {name: as_text(latex) for name, latex in symbols(law, naming.symbols).items()}
            title = f"{naming.label or law.title} ({', '.join(one.entry.qualifiers(letters.__getitem__))})"
            names[one.entry.key] = Naming(one.label or title, naming.symbols)
        return names

    @model_validator(mode="after")
    def _told_apart(self) -> Self:
        models = self.keys
        if repeated := [name for i, name in enumerate(models) if name in models[:i]]:
            raise KeyedError(("models",), f"{repeated[0]!r} is listed twice")
        labels = [naming.label for naming in self.names.values() if naming.label]
        if repeated := [label for i, label in enumerate(labels) if label in labels[:i]]:
            raise KeyedError(("models",), f"two models have the label {repeated[0]!r}")
        for model, naming in self._law_names.items():
            symbols(family(model), naming.symbols)
        return self

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if not (self.data or self.shapes or self.properties or self.simulations):
            raise InputError("a study needs `data`, `shapes`, `properties` or `simulations`")
        for key in ("estimators", "bootstrap_intervals", "printed"):
            if key in self.model_fields_set and not self.data:
                raise KeyedError((key,), "it applies to the study's `data`, and there are none")
        labels = [entry.label.lower() for entry in self.data]
        if len(set(labels)) < len(labels):
            raise KeyedError(
                ("data",), "two data sets would share their output files: give each its own `name`"
            )
        return self
