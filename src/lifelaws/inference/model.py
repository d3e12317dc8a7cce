"""The interface between what is fitted and everything that fits it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.notes import Note
from lifelaws.inference.objectives import Objective
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue.relations import SpecialCase
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.parametrised import Parametrised

Values = Mapping[str, float]
_LARGEST_LOG = 700  # of a parameter that floating point can hold


@dataclass(frozen=True)
class Limit:
    """The law at the end of a ridge. `name` is the catalogue's, or else the words of `title`. `breaks` has
    the "first" failure if the density starts abruptly there, and the "last" if it ends there."""

    name: str | None
    title: str
    breaks: dict[str, float]


@dataclass(frozen=True)
class Coefficient(Parameter):
    """That of a `term`, in the linear predictor which acts `on` something. Its own coordinate is the effect
    of one standard deviation of its column, so it does not depend on the covariate's unit."""

    lower: float = -math.inf
    on: str = ""
    term: str = ""
    spread: float = 1.0
    ratio: str = ""  # what its exponential is, such as "hazard ratio"; empty if nothing so plain

    def value(self, coordinate: Any, first: Any = 1.0) -> Array:
        return super().value(coordinate) / self.spread

    def coordinate(self, value: Any, first: Any = 1.0) -> Array:
        return super().coordinate(value) * self.spread

    def slope(self, value: Any, first: Any = 1.0) -> Array:
        return super().slope(value) / self.spread


class Point(dict[str, float]):
    """Parameter values that keep their `own` coordinates. A baseline far from the data may overflow, or round
    to an end of its domain, and the units of the data could not be worked out from it."""

    def __init__(self, values: Values, own: Array) -> None:
        super().__init__(values)
        self.own = own


class TermModels(NamedTuple):
    """Two models that differ by a term, whose coefficients have these `names`."""

    on: str
    term: str
    names: tuple[str, ...]
    smaller: "Model"
    larger: "Model"


class Model(Parametrised, ABC):
    """`theta` is shaped (point, coordinate). `which` gives each point's sample among `samples`.

    The members that are not abstract suit a model with no threshold, sub-model, known limit or effects.
    """

    title: str
    special_cases: tuple[SpecialCase, ...] = ()  # sub-models and limits; each gets starts of its own
    user_layers: tuple[Layer, ...] = ()  # typed formulas, which may cancel or overflow short of the bounds
    smooth_in_log_time = (
        False  # the log density is one smooth function for all units, so Gauss's rule sums it
    )

    effects: Mapping[str, str] = {}  # each formula, by what it acts on
    coefficients: tuple[Coefficient, ...] = ()  # the last of `specs`

    # Coordinates. Each parameter has one of its own, which its spec gives. Under effects `theta` mixes them.

    def separated(self, theta: Array) -> Array:
        """Each parameter's own coordinate."""
        return theta

    def joined(self, own: Array) -> Array:
        """The inverse of `separated`."""
        return own

    def jacobian(self, theta: Array) -> Array:
        """Of `separated` at one point, shaped (parameter, coordinate)."""
        return np.eye(len(theta))

    def separating(self, names: Collection[str]) -> "Model":
        """The same model, with a `theta` in which these parameters, too, have their own coordinates."""
        return self

    def point(self, values: dict[str, float], theta: Array) -> dict[str, float]:
        """These values, with whatever `coordinates` needs to find `theta` again."""
        return values

    def unit_slots(self, theta: Array) -> Array:
        """For each point, the coordinates of every unit's law, side by side. They are linear in `theta`."""
        return theta

    # The likelihood

    @abstractmethod
    def objective(self, samples: Samples, method: str = "mle") -> Objective:
        """What the estimator minimises on these samples."""

    @abstractmethod
    def at(self, function: str, times: Array, theta: Array, samples: Samples) -> Array:
        """The "log_pdf", "log_sf" or "log_odds" at `times`. Each point has its own sample."""

    @abstractmethod
    def contributions(self, params: Values, sample: Samples) -> Array:
        """What one unit of each observation adds to the log-likelihood."""

    def log_likelihood(self, params: Values, sample: Samples) -> float:
        return float((sample.weight[0] * self.contributions(params, sample)).sum())

    def check_sample(self, samples: Samples, held: Values) -> None:
        """Refuse data that the model gives no chance."""

    # The search

    @property
    def explored(self) -> int:
        """How many leading coordinates get starts far and wide. The others start near 0."""
        return len(self.specs)

    def for_any_unit(self) -> "Model | None":
        """If a parameter's power of time depends on a shape: the model, not yet `measured_by` any samples,
        and without those ends of its domains that a change of unit would move."""
        return None

    def converted(self, other: "Model", log_factor: float, theta: Array) -> Array:
        """Between a model and that `for_any_unit`, either way: the coordinates in the `other`, whose times
        are multiplied by a factor. They are the nearest if it has no such member."""
        raise NotImplementedError

    def measured_by(self, samples: Samples) -> "Model":
        """The same model, with coordinates that suit the samples' unit of time. It keeps any that it has."""
        return self

    def measured_near(self, log_unit: float, theta: Array) -> "Model":
        """The same model measured afresh, for the shapes of these points in place of all the usual ones."""
        return self

    @abstractmethod
    def in_unit_of(self, samples: Samples, offsets: Array, which: Array) -> Array:
        """Coordinates that are given for times near 1, moved to each sample's own unit of time."""

    def centre(self, samples: Samples) -> Array:
        """For each sample, the point from which distances are measured."""
        return self.in_unit_of(samples, np.zeros((len(samples), len(self.specs))), np.arange(len(samples)))

    def bounds(self, centre: Array) -> tuple[Array, Array]:
        """How far the coordinates can go before floating point loses the parameters."""
        reach, floor, cap = np.array([(s.reach, s.floor, min(s.cap, s.ceiling)) for s in self.specs]).T
        largest = np.maximum(reach, _LARGEST_LOG)
        least, most = np.maximum(-largest, floor), np.minimum(largest, cap)
        return np.maximum(centre - reach, least), np.minimum(centre + reach, most)

    def onto_data(self, samples: Samples, theta: Array, which: Array, free: Array, spread: Array) -> Array:
        """Starts, with `free` coordinates moved to the data's location, and for some their `spread`."""
        return theta

    def condensed(self, sample: Samples, runs: int) -> Samples:
        """Fewer observations with nearly the same likelihood, on which a large sample is explored."""
        return sample

    def sampling_error(self, sample: Samples) -> float:
        """A bound on the error in log-likelihood of `condensed`, if that only draws some observations."""
        return 0.0

    # The fitted distribution

    def given(self, covariates: Any) -> "Model":
        """The model whose `distribution` and `linked` are those of a unit with these covariates."""
        raise InputError(
            f"this fit of {self.name} has no effects, so all units share one distribution: `dist`"
        )

    @abstractmethod
    def distribution(self, params: Values) -> Member:
        """That of a unit's lifetime."""

    def predictors(self, params: Values) -> dict[str, Array]:
        """Each effect's linear predictor for each row of the data, up to a constant."""
        return {}

    def pooled(self, params: Values, sample: Samples) -> tuple[Member, Samples]:
        """One distribution, and the sample on a scale where all its units should follow that."""
        return self.distribution(params), sample

    @abstractmethod
    def linked(self, function: str, at: Array, theta: Array, first: Array) -> tuple[Array, Array]:
        """A unit's "reliability", "hazard" or "quantile" on its unconstrained scale (log odds of failure, log
        hazard, log quantile), shaped (point, at), and its gradient in the coordinates on a last axis."""

    @abstractmethod
    def resamples(self, params: Values, sample: Samples, replicates: int, seed: int) -> Iterator[Samples]:
        """Batches of new samples at these values, observed as this one was."""

    # What is known of the model, for diagnosis and tests

    def redundant(self, fixed: frozenset[str] = frozenset()) -> dict[str, tuple[str, ...]]:
        """Parameters that change the model only as others can, each with those others."""
        return {}

    def spikes_at_threshold(self, held: Values) -> bool:
        """Whether the density can be infinite at a free threshold, which makes the likelihood unbounded."""
        return False

    @property
    def fenced(self) -> bool:
        """Whether the objective may turn infinite short of the bounds."""
        return bool(self.user_layers)

    def fault_at(self, params: Values) -> str | None:
        """Why the model is no distribution at these values, if so."""
        return None

    def limit(self, sample: Samples, ends: Values, furthest: Values, trail: Sequence[Values]) -> Limit:
        """What lies at the end of a ridge whose parameters go to `ends`; see `ridges.trail`."""
        return Limit(None, "", {})

    def limiting_models(self, ends: Values) -> list[tuple["Model", str]]:
        """Those that a ridge towards `ends` may reach only beyond floating point, each with its title."""
        return []

    def remarks(self, params: Values | None, sample: Samples, ends: Values) -> list[Note]:
        """What else a reader must know of a fit, which may have no values."""
        return []

    def term_models(self) -> Iterator[TermModels]:
        """For each term, with neither model holding an interaction that contains it."""
        return iter(())

    def is_common(self, name: str) -> bool:
        """Whether a parameter is the same for all units, whatever the covariates' origins."""
        return True

    def is_same(self, other: "Model") -> bool:
        return self.name == other.name

    def contains(self, other: "Model") -> str | None:
        """Where a smaller model lies in this one: "interior", "boundary", or None if it is not known to."""
        return None

    def may_overlap(self, other: "Model") -> bool:
        """Whether the two may share a sub-model."""
        return True
