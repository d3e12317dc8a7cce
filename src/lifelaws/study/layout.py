"""The names of the tables and figures that a study yields, and what each is made from."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from lifelaws.inference.entry import law_of
from lifelaws.io.artifacts import digest
from lifelaws.study.naming import DEFAULT_LOOK, Look

S = TypeVar("S")
T = TypeVar("T")
COMPARISON_TABLES = ("summary", "estimates", "ranking", "goodness", "nested", "reliability", "vuong")
COMPARISON_FIGURES = ("ttt", "kaplan_meier", "density", "cdf", "pp", "hazard")
# Where a model has effects, these join the tables, and take the place of the figures.
EFFECT_TABLES = ("covariates", "coefficients", "terms", "quantiles")
EFFECT_FIGURES = ("kaplan_meier", "forest")
UNIT_FIGURES = ("units",)
SIMULATION_TABLES = ("accuracy", "intervals", "status", "ranking")
CURVE_FUNCTIONS = ("pdf", "hazard")
TARGETS_PER_FIGURE = 4


@dataclass(frozen=True)
class ComparisonPaths:
    """The cached files of one data set. Figures take them `without_tests`, so a new seed redraws none."""

    data: str
    fits: list[str]
    bootstraps: list[str] = field(default_factory=list)
    nested: str | None = None
    intervals: list[str] = field(default_factory=list)
    estimators: dict[str, list[str]] = field(default_factory=dict)
    has_effects: bool = False
    given: list[dict[str, Any]] = field(default_factory=list)  # the units whose lifetimes are shown

    @property
    def without_tests(self) -> "ComparisonPaths":
        return ComparisonPaths(self.data, self.fits, has_effects=self.has_effects)

    @property
    def tables(self) -> tuple[str, ...]:
        return (*COMPARISON_TABLES, *(EFFECT_TABLES if self.has_effects else ()))

    @property
    def figures(self) -> tuple[str, ...]:
        return EFFECT_FIGURES if self.has_effects else COMPARISON_FIGURES


@dataclass(frozen=True)
class CurveSet:
    model: str
    curves: list[dict[str, float]]
    until: float | None
    assumed: bool


@dataclass(frozen=True)
class PropertyGrid:
    model: str
    grid: list[dict[str, float]]
    measures: list[str]


@dataclass(frozen=True)
class TableSet:
    comparisons: dict[str, ComparisonPaths] = field(default_factory=dict)
    simulations: dict[str, str] = field(default_factory=dict)
    properties: list[PropertyGrid] = field(default_factory=list)
    look: Look = DEFAULT_LOOK

    @property
    def stems(self) -> list[str]:
        return [
            *(stem for name, paths in self.comparisons.items() for stem in stems(name, paths.tables)),
            *(estimators_table(name) for name, paths in self.comparisons.items() if paths.estimators),
            *map(properties_table, range(len(self.properties))),
            *(stem for name in self.simulations for stem in stems(name, SIMULATION_TABLES)),
        ]


@dataclass(frozen=True)
class FigureSet:
    comparisons: dict[str, ComparisonPaths] = field(default_factory=dict)
    diagnostics: dict[str, ComparisonPaths] = field(default_factory=dict)
    simulations: dict[str, str] = field(default_factory=dict)
    shapes: dict[str, CurveSet] = field(default_factory=dict)
    look: Look = DEFAULT_LOOK
    units: dict[str, ComparisonPaths] = field(default_factory=dict)


@dataclass(frozen=True)
class ReportContents:
    title: str
    seed: int
    models: list[str]
    comparisons: dict[str, ComparisonPaths]
    shapes: dict[str, CurveSet]
    properties: list[PropertyGrid]
    simulations: dict[str, str]
    look: Look = DEFAULT_LOOK
    posteriors: dict[str, list[str]] = field(default_factory=dict)  # by data set, for each entry with priors


def slug(key: str) -> str:
    """An entry's key as part of a path: kumaraswamy(weibull) is kumaraswamy-weibull. What an entry adds to
    its law may be any text, so it enters by its digest."""
    law = law_of(key).replace("(", "-").replace(")", "")
    return law if key == law_of(key) else f"{law}-{digest(key)[:8]}"


def stems(name: str, kinds: Sequence[str]) -> list[str]:
    """The file names, without suffix, of these kinds of table or figure for one data set or simulation."""
    return [f"{name}_{kind}" for kind in kinds]


def built(name: str, kinds: Sequence[str], builders: Sequence[Callable[[S], T]], source: S) -> dict[str, T]:
    """By stem, the table or figure that each kind's builder makes of the source."""
    return {stem: build(source) for stem, build in zip(stems(name, kinds), builders, strict=True)}


def estimators_table(name: str) -> str:
    return f"{name}_estimators"


def diagnostics(name: str, models: Sequence[str]) -> list[str]:
    return [f"diagnostics/{name}_{slug(model)}" for model in models]


def properties_table(index: int) -> str:
    return f"properties{index + 1}"


def simulation_figures(name: str, cases: int, targets: int) -> list[str]:
    """A case is a set of true values with its censoring. Each has a figure for every few targets."""
    return [f"{name}_figure{i + 1}" for i in range(cases * math.ceil(targets / TARGETS_PER_FIGURE))]
