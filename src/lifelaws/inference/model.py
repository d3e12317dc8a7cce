"""The interface between what is fitted and everything that fits it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.objectives import Objective
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue.relations import SpecialCase
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member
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


class Model(Parametrised, ABC):
    """`theta` is shaped (point, coordinate). `which` gives each point's sample among `samples`.

    The members that are not abstract suit a model with no threshold, sub-model or known limit.
    """

    title: str
    special_cases: tuple[SpecialCase, ...] = ()  # sub-models and limits; each gets starts of its own
    user_layers: tuple[Layer, ...] = ()  # typed formulas, which may cancel or overflow short of the bounds
    smooth_in_log_time = (
        False  # the log density is one smooth function for all units, so Gauss's rule sums it
    )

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

    @abstractmethod
    def in_unit_of(self, samples: Samples, offsets: Array, which: Array) -> Array:
        """Coordinates that are given for times near 1, moved to each sample's own unit of time."""

    def centre(self, samples: Samples) -> Array:
        """For each sample, the point from which distances are measured."""
        return self.in_unit_of(samples, np.zeros((len(samples), len(self.specs))), np.arange(len(samples)))

    def bounds(self, centre: Array) -> tuple[Array, Array]:
        """How far the coordinates can go before floating point loses the parameters."""
        reach, cap = np.array([(spec.reach, spec.cap) for spec in self.specs]).T
        largest = np.maximum(reach, _LARGEST_LOG)
        return np.maximum(centre - reach, -largest), np.minimum(centre + reach, np.minimum(largest, cap))

    def onto_data(self, samples: Samples, theta: Array, which: Array, free: Array, spread: Array) -> Array:
        """Starts, with `free` coordinates moved to the data's location, and for some their `spread`."""
        return theta

    def condensed(self, sample: Samples, runs: int) -> Samples:
        """Fewer observations with nearly the same likelihood, on which a large sample is explored."""
        return sample

    # The fitted distribution

    @abstractmethod
    def distribution(self, params: Values) -> Member:
        """That of a unit's lifetime."""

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

    def fault_at(self, params: Values) -> str | None:
        """Why the model is no distribution at these values, if so."""
        return None

    def limit(self, sample: Samples, ends: Values, furthest: Values, trail: Sequence[Values]) -> Limit:
        """What lies at the end of a ridge whose parameters go to `ends`; see `ridges.trail`."""
        return Limit(None, "", {})

    def limiting_models(self, ends: Values) -> list[tuple["Model", str]]:
        """Those that a ridge towards `ends` may reach only beyond floating point, each with its title."""
        return []

    def is_same(self, other: "Model") -> bool:
        return self.name == other.name

    def contains(self, other: "Model") -> str | None:
        """Where a smaller model lies in this one: "interior", "boundary", or None if it is not known to."""
        return None

    def may_overlap(self, other: "Model") -> bool:
        """Whether the two may share a sub-model."""
        return True
