"""A scenario, and the samples that it gives."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.errors import InputError
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.random_streams import replicate_uniforms, whole_number
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member
from lifelaws.laws.public import family_of
from lifelaws.laws.user_defined.validity import fault_at
from lifelaws.simulation.censoring_settings import check_censoring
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

    @classmethod
    def checked(
        cls, name: Any, truth: Mapping[str, float], n: int, censoring: Mapping[str, Any] | None
    ) -> "Scenario":
        law, n = family_of(name), whole_number("n", n, 2)
        scheme = None if censoring is None else check_censoring(censoring, n)
        return cls(law.name, law.checked(truth), n, scheme, law.user_layers)

    def check_truth(self) -> None:
        """A typed formula was tried at a few values only, and may be no distribution at these."""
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

    def _check_every_test_ends(self) -> None:
        share, censoring = self.dist.never_failing, self.censoring or {}
        if self.n * share < _NEGLIGIBLE_SHARE:
            return
        cause = f"under {self.dist!r}, a share of {share:.3g} never fails"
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
        return Member(family(self.model, self.user_layers), self.truth)

    @cached_property
    def scheme(self) -> Scheme:
        return scheme_of(self.censoring, self.dist, self.n)

    def samples(self, seed: int, replicates: range) -> Samples:
        """The lifetimes are the same under every estimator and every kind of censoring."""
        label = [self.model, self.truth, self.n]
        uniforms = replicate_uniforms(seed, label, replicates, self.n)
        parts = np.array_split(uniforms, min(len(uniforms), 1 + uniforms.size // _CACHED))
        times = np.vstack([self.dist.ppf(part) for part in parts])
        times = np.where(times == np.inf, _LONGEST, np.clip(times, *self._range))
        return self.scheme.observe(
            times, lambda: replicate_uniforms(seed, [*label, "censoring"], replicates, self.n)
        )
