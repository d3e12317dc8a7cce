"""A scenario, its censoring, and the samples that it gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.inference.sample import Samples
from lifelaws.inference.streams import replicate_uniforms, whole_number
from lifelaws.laws.catalogue import family
from lifelaws.laws.layer import Layer
from lifelaws.laws.member import Member
from lifelaws.laws.public import family_of

# For each kind of censoring, the setting that may be given in the place of `fraction`.
CENSORING = {"type1": "time", "type2": "failures", "random": "rate"}


def check_censoring(censoring: Mapping[str, Any], n: int) -> dict[str, Any]:
    if not isinstance(censoring, Mapping):
        raise InputError("censoring is a mapping such as {'type': 'type1', 'fraction': 0.2}")
    kind = censoring.get("type")
    if kind not in CENSORING:
        raise InputError(
            f"unknown type of censoring {kind!r}: choose from {', '.join(CENSORING)}. "
            f"{suggest(kind, CENSORING)}"
        )
    settings = {key: value for key, value in censoring.items() if key != "type" and value is not None}
    if len(settings) != 1 or not set(settings) <= {"fraction", CENSORING[kind]}:
        raise InputError(f"{kind} censoring takes exactly one of 'fraction' and '{CENSORING[kind]}'")
    ((key, value),) = settings.items()
    if key == "failures":
        if whole_number("failures", value, 1) > n:
            raise InputError(f"type2 censoring cannot wait for {value} failures among n = {n}")
        return {"type": kind, key: int(value)}
    if not isinstance(value, int | float) or not 0 < value < (1 if key == "fraction" else math.inf):
        raise InputError(
            f"the censoring {key} must be {'between 0 and 1' if key == 'fraction' else 'positive'}, not "
            f"{value!r}"
        )
    return {"type": kind, key: float(value)}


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

    @cached_property
    def dist(self) -> Member:
        return Member(family(self.model, self.user_layers), self.truth)

    @cached_property
    def _censoring_setting(self) -> float:
        """The end of the test, the number of failures awaited, or the rate of exponential censoring."""
        assert self.censoring
        kind, fraction = self.censoring["type"], self.censoring.get("fraction")
        if fraction is None:
            return self.censoring[CENSORING[kind]]
        if kind == "type1":
            return float(self.dist.isf(fraction))
        if kind == "type2":
            return max(1, round(self.n * (1 - fraction)))
        from scipy.optimize import brentq

        times = self.dist.ppf((np.arange(20_000) + 0.5) / 20_000)
        with np.errstate(over="ignore"):
            return math.exp(brentq(lambda r: -np.expm1(-math.exp(r) * times).mean() - fraction, -700, 700))

    def seen(self, times: Array) -> Array:
        """The chance that a failure at these times is observed (under type II, for large n)."""
        if not self.censoring:
            return np.ones_like(times)
        setting = self._censoring_setting
        if self.censoring["type"] == "random":
            return np.exp(-setting * times)
        return 1.0 * (
            times <= (setting if self.censoring["type"] == "type1" else self.dist.ppf(setting / self.n))
        )

    def samples(self, seed: int, replicates: range) -> Samples:
        """The lifetimes are the same under every estimator and every kind of censoring."""
        label = [self.model, self.truth, self.n]
        times = np.clip(self.dist.ppf(replicate_uniforms(seed, label, replicates, self.n)), 1e-300, 1e300)
        if not self.censoring:
            return Samples.of(times)
        setting = self._censoring_setting
        if self.censoring["type"] == "random":
            ends = -np.log(replicate_uniforms(seed, [*label, "censoring"], replicates, self.n)) / setting
        elif self.censoring["type"] == "type2":
            ends = np.sort(times, axis=1)[:, int(setting) - 1, None]
        else:
            ends = np.array(setting)
        return Samples.of(np.minimum(times, ends), times <= ends)
