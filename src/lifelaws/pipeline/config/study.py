"""The keys of a study, and of how its results look."""

from collections.abc import Sequence
from dataclasses import replace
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
from lifelaws.inference.effects.formulas import columns_in
from lifelaws.inference.entry import Entry, law_of
from lifelaws.inference.models.building import checked_effects
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.problem import held_values
from lifelaws.laws.catalogue import DEFAULT_MODELS, family
from lifelaws.laws.equations.notation import as_text, symbols
from lifelaws.laws.properties.tabulated import DEFAULT_MEASURES, measure, stress
from lifelaws.pipeline.config.authors import Authors, Text
from lifelaws.pipeline.config.curves import Curves
from lifelaws.pipeline.config.data import Dataset, data_entry
from lifelaws.pipeline.config.effects import Effects, Unit
from lifelaws.pipeline.config.field_types import (
    EstimatorName,
    FilePath,
    Grid,
    Name,
    Number,
    Section,
    Some,
    Whole,
    as_list,
    grid_points,
)
from lifelaws.pipeline.config.mistakes import KeyedError, Mistakes, at_key
from lifelaws.pipeline.config.named_model import Named
from lifelaws.pipeline.config.priors import Losses, Priors, check_priors
from lifelaws.pipeline.config.simulation import Simulation
from lifelaws.simulation.bayes_procedure import BAYES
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
    effects: Effects | None = None  # in the place of the study's
    priors: Priors | None = None

    @property
    def entry(self) -> Entry:
        """By its own keys. `Study.entries` adds the study's effects."""
        return Entry(self.model, self.fixed, checked_effects(family(self.model), self.effects))

    @model_validator(mode="after")
    def _takes_its_effects(self) -> Self:
        with at_key("effects"):
            checked_effects(family(self.model), self.effects)
        return self

    @model_validator(mode="after")
    def _can_be_held(self) -> Self:
        """What more a study's effects allow is checked with the study, and against its data."""
        with at_key("fixed"):
            family(self.model).checked({k: v for k, v in self.fixed.items() if ":" not in k}, complete=False)
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _from_name(cls, entry: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(entry, dict | cls):
            return handler(entry)
        return handler({"model": family(str(entry)).name})

    @model_serializer(mode="wrap")
    def _as_typed(self, handler: SerializerFunctionWrapHandler) -> Any:
        bare = (
            not (self.label or self.symbols or self.priors or self.effects is not None)
            and self.entry.key == self.model
        )
        return self.model if bare else handler(self)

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
    effects: Effects | None = None
    given: Some[Unit] = []
    estimators: Some[EstimatorName] = ["mle"]
    bootstrap_intervals: Annotated[int, BeforeValidator(_replicates)] = Field(default=0, ge=0, le=1_000_000)
    losses: Losses = []
    printed: FilePath | None = None
    shapes: Some[Curves] = []
    properties: Some[Properties] = []
    simulations: Some[Simulation] = []

    @field_validator("estimators", mode="before")
    @classmethod
    def _bayes_is_by_priors(cls, names: Any) -> Any:
        if BAYES in as_list(names):
            raise InputError(f"leave out {BAYES}: on data, each model that has `priors` gets Bayes estimates")
        return names

    @field_validator("data", mode="before")
    @classmethod
    def _numbers_are_values(cls, data: Any) -> Any:
        numbers = isinstance(data, list) and any(isinstance(entry, int | float) for entry in data)
        return {"values": data} if numbers else data

    @property
    def entries(self) -> list[Entry]:
        return list(map(self._entry, self.models))

    def _entry(self, one: Model) -> Entry:
        if one.effects is not None:
            return one.entry
        with at_key("effects"):
            return replace(one.entry, effects=checked_effects(family(one.model), self.effects))

    @property
    def covariates(self) -> list[str]:
        """Those that any model has an effect of."""
        return columns_in(text for entry in self.entries for text in entry.effects.values())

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
        parts = {("models", i): one for i, one in enumerate(self.models)} | self.named_parts
        for place, part in parts.items():
            known = names.get(part.model, Naming())
            label = None if isinstance(part, Model) and self._entry(part).key != part.model else part.label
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
        """Those of the laws, and a title for each entry that is more than its law. Where every model has
        effects, titles leave out those that are the study's."""
        names, entries = self._law_names, self.entries
        alike = all(entry.effects == entries[0].effects for entry in entries)
        for one, entry in zip(self.models, entries, strict=True):
            if entry.key == one.model:
                continue
            law, naming = family(one.model), names.get(one.model, Naming())
            letters = {name: as_text(latex) for name, latex in symbols(law, naming.symbols).items()}
            understood = alike or (one.effects is None and all(other.effects for other in entries))
            shown = replace(entry, effects={}) if understood else entry
            parts = shown.qualifiers(letters)
            details = f" ({('; ' if shown.effects else ', ').join(parts)})" if parts else ""
            names[entry.key] = Naming(one.label or (naming.label or law.title) + details, naming.symbols)
        return names

    @model_validator(mode="after")
    def _told_apart(self) -> Self:
        models = self.keys
        if repeated := [name for i, name in enumerate(models) if name in models[:i]]:
            raise KeyedError(("models",), f"{repeated[0]!r} is listed twice")
        labelled = {key: naming.label for key, naming in self.names.items() if naming.label}
        # A law that is fitted only with effects may share its label with that entry.
        shared = {law_of(key) for key in models if labelled.get(law_of(key)) == labelled.get(key)} - {*models}
        labels = [label for key, label in labelled.items() if key not in shared]
        if repeated := [label for i, label in enumerate(labels) if label in labels[:i]]:
            raise KeyedError(("models",), f"two models have the label {repeated[0]!r}")
        for model, naming in self._law_names.items():
            symbols(family(model), naming.symbols)
        return self

    @model_validator(mode="after")
    def _suits_its_effects(self) -> Self:
        mistakes, entries = Mistakes(), self.entries
        for i, entry in enumerate(entries):
            if entry.fixed and not entry.effects:
                with mistakes.at_key("models", i, "fixed"):
                    held_values(PlainModel(family(entry.model)), entry.fixed)
        with mistakes.at_key("given"):
            if self.given and self.data and not self.covariates:
                raise InputError("it lists units of a regression, and no model has `effects`")
        with mistakes.at_key("estimators"):
            if self.covariates and (others := [name for name in self.estimators if name != "mle"]):
                raise InputError(f"'{others[0]}' ranks the units under one distribution; effects need 'mle'")
        mistakes.raise_any()
        return self

    @model_validator(mode="after")
    def _suits_its_priors(self) -> Self:
        """Those of a model with effects are checked against the data, which name its coefficients."""
        mistakes = Mistakes()
        for i, (one, entry) in enumerate(zip(self.models, self.entries, strict=True)):
            with mistakes.at_key("models", i, "priors"):
                if one.priors is not None and not self.data:
                    raise InputError("they apply to the study's `data`, and there are none")
                if one.priors is not None and not entry.effects:
                    check_priors(PlainModel(family(entry.model)), one.priors, entry.fixed)
        with mistakes.at_key("losses"):
            if self.losses and all(one.priors is None for one in self.models):
                raise InputError(
                    "they are for the `models` with `priors`, and none has any. A simulation has its own"
                )
        mistakes.raise_any()
        return self

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if not (self.data or self.shapes or self.properties or self.simulations):
            raise InputError("a study needs `data`, `shapes`, `properties` or `simulations`")
        for key in ("effects", "given", "estimators", "bootstrap_intervals", "printed"):
            if key in self.model_fields_set and not self.data:
                raise KeyedError((key,), "it applies to the study's `data`, and there are none")
        labels = [entry.label.lower() for entry in self.data]
        if len(set(labels)) < len(labels):
            raise KeyedError(
                ("data",), "two data sets would share their output files: give each its own `name`"
            )
        return self
