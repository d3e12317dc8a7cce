"""A scenario, and the samples that it gives."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from lifelaws.errors import InputError
from lifelaws.inference.effects.table import Formulas
from lifelaws.inference.model import Model
from lifelaws.inference.models.building import checked_effects
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.random_streams import replicate_uniforms, whole_number
from lifelaws.io.serialisation import IF_SET
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member
from lifelaws.laws.public import family_of
from lifelaws.laws.user_defined.validity import fault_at
from lifelaws.simulation.censoring_settings import check_censoring
from lifelaws.simulation.covariate_design import checked_design
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.simulation.population import Population, observed_by_unit, regression_on
from lifelaws.simulation.schemes import Scheme, scheme_of

_SHORTEST, _LONGEST = 1e-300, 1e300
_NOTABLE_SHARE = 0.01  # of the replicates, that have a lifetime which floating point cannot hold
_NEGLIGIBLE_SHARE = 1e-9  # of the replicates, that have a unit which never fails
_CACHED = 50_000  # draws inverted at a time, so that the intermediates stay in the processor's cache


@dataclass(frozen=True)
class Scenario:
    """Plain values only, so that a scenario can be stored and hashed."""

    model: str
    truth: dict[str, float]
    n: int
    censoring: dict[str, Any] | None = None
    # A formula law travels with its scenario, as this process may never have defined it.
    user_layers: tuple[Layer, ...] = field(default=(), compare=False, repr=False)
    # Of a regression, whose `truth` holds the coefficients too. `design` is a `CovariateDesign`.
    effects: dict[str, str] = field(default_factory=dict, metadata=IF_SET)
    design: Any = field(default=None, metadata=IF_SET)

    @classmethod
    def checked(
        cls,
        name: Any,
        truth: Mapping[str, float],
        n: int,
        censoring: Mapping[str, Any] | None,
        effects: Formulas = None,
        design: Any = None,
    ) -> "Scenario":
        law, n = family_of(name), whole_number("n", n, 2)
        scheme = None if censoring is None else check_censoring(censoring, n)
        if not (formulas := checked_effects(law, effects)) and design is None:
            return cls(law.name, law.checked(truth), n, scheme, law.user_layers)
        if not formulas or design is None:
            raise InputError("a regression needs both `effects` and the `design` of their covariates")
        if scheme and scheme.get("group_size", 1) > 1:
            raise InputError("a first-failure test, with a `group_size`, cannot be simulated with effects")
        design = checked_design(design)
        truth = regression_on(law, formulas, design, n).checked(truth)
        return cls(law.name, truth, n, scheme, law.user_layers, formulas, design)

    @cached_property
    def population(self) -> Population:
        """Under effects."""
        return Population(regression_on(self.dist.law, self.effects, self.design, self.n), self.truth)

    @property
    def estimated(self) -> Model:
        """What has the parameters of `truth`."""
        return self.population.model if self.effects else PlainModel(self.dist.law)

    def check_truth(self) -> None:
        """A typed formula was tried at a few values only, and may be no distribution at these."""
        if self.effects:
            if fault := self.population.model.fault_at(self.truth):
                raise InputError(f"at these values, {self.model} is no distribution for some units: {fault}")
            self._check_every_test_ends()
            return
        if fault := fault_at(self.dist.law, self.truth):
            raise InputError(f"{self.dist!r} is no distribution: {fault}")
        self._check_every_test_ends()
        shortest, longest = self._range
        rounded = self.dist.cdf(shortest) + self.dist.sf(longest) - self.dist.never_failing
        if self.n * rounded > _NOTABLE_SHARE:
            warnings.warn(
                f"{100 * rounded:.2g}% of the lifetimes of {self.dist!r} lie too near an end of its support "
                "for floating point to hold them, so the simulated estimates may be distorted.",
                stacklevel=3,
            )

    def check_methods(self, estimators: Sequence[str], optimisers: Sequence[str]) -> None:
        others = [name for name in (*estimators, *optimisers) if name not in ("mle", "bayes", CONVERGED)]
        if self.effects and others:
            raise InputError(
                f"a regression is simulated by converged maximum likelihood or Bayes, not by {others[0]!r}"
            )

    def _check_every_test_ends(self) -> None:
        never = self.population.units.never_failing if self.effects else self.dist.never_failing
        share, censoring = float(np.mean(never)), self.censoring or {}
        if self.n * share < _NEGLIGIBLE_SHARE:
            return
        cause = f"under {self.model if self.effects else repr(self.dist)}, a share of {share:.3g} never fails"
        if censoring.get("type") in (None, "type2", "progressive"):
            raise InputError(f"{cause}, so a test that waits for failures may never end: censor it at a time")
        if (censoring.get("fraction") or 1) <= share:
            raise InputError(f"{cause}, so the censored fraction must be larger than that")

    @cached_property
    def _range(self) -> tuple[float, float]:
        """The limits to which draws are clipped: one that rounded onto an end of the support might have no
        density there."""
        lower, upper = self.dist.support()
        return max(_SHORTEST, math.nextafter(lower, math.inf)), min(_LONGEST, math.nextafter(upper, 0))

    @cached_property
    def dist(self) -> Member:
        """Under effects, the law before they act."""
        law = family(self.model, self.user_layers)
        return Member(law, {name: self.truth[name] for name in law.parameters})

    @cached_property
    def scheme(self) -> Scheme:
        return scheme_of(self.censoring, self.population if self.effects else self.dist, self.n)

    def samples(self, seed: int, replicates: range) -> Samples:
        """The lifetimes are the same under every estimator and every kind of censoring."""
        label = [self.model, self.truth, self.n, *([self.effects, self.design] if self.effects else [])]
        uniforms = replicate_uniforms(seed, label, replicates, self.n)
        parts = np.array_split(uniforms, min(len(uniforms), 1 + uniforms.size // _CACHED))
        times = np.vstack(list(map(self.population.lifetimes if self.effects else self.dist.ppf, parts)))
        times = np.where(times == np.inf, _LONGEST, np.clip(times, *self._range))
        observe = partial(observed_by_unit, self.scheme) if self.effects else self.scheme.observe
        return observe(times, lambda: replicate_uniforms(seed, [*label, "censoring"], replicates, self.n))
