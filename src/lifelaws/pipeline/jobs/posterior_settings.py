"""The settings of the jobs that sample a study's posteriors and present them."""

from dataclasses import dataclass

from lifelaws.inference.entry import Entry
from lifelaws.laws.user_defined.definition import Definitions
from lifelaws.render.style import Style
from lifelaws.study.layout import ComparisonPaths
from lifelaws.study.naming import Look


@dataclass(frozen=True)
class PosteriorJob:
    data: str
    entry: Entry
    priors: dict[str, str]
    level: float
    seed: int
    laws: Definitions


@dataclass(frozen=True)
class BayesEstimatesJob:
    """`comparison` has the entry's fit alone."""

    posterior: str
    comparison: ComparisonPaths
    losses: list[str]
    laws: Definitions


@dataclass(frozen=True)
class BayesTablesJob:
    """`comparisons` and `estimates` are by data set."""

    folder: str
    laws: Definitions
    look: Look
    comparisons: dict[str, ComparisonPaths]
    estimates: dict[str, list[str]]
    simulations: dict[str, str]


@dataclass(frozen=True)
class PosteriorFigureJob:
    stem: str
    laws: Definitions
    style: Style
    look: Look
    comparison: ComparisonPaths
    estimates: str
