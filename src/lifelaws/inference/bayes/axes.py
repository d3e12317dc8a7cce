"""A parameter under its prior, on a coordinate that covers just the values which both allow.

No prior then has an edge for a sampler or an optimiser to meet. Everything is worked out from the
coordinate, so that a parameter of e^-20000, which floating point holds as 0, keeps its prior density.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.bayes.decay import Decay, measured
from lifelaws.inference.bayes.priors import Prior
from lifelaws.laws.core.parameter import LogLogShare, Parameter
from lifelaws.laws.core.timed import Scaled, Signed

First = Array | float  # the first failure, below which a threshold lies
# SciPy sees only values. Past these coordinates they overflow or round to a bound, and its tail is continued.
_SCIPY_REACH, _SCIPY_REACH_AT_A_BOUND = 300.0, 15.0
_FAR = np.array([37.5, 75.0, 150.0, 300.0])  # where a function has its asymptotic form, and is still finite
_FAR_IF_REAL = 1e8
_ROUNDING = 1e-8  # in a log density that is known exactly


@dataclass(frozen=True)
class Position:
    """Values of a parameter, at the coordinates `z` of the range from `lower` to `upper`. On the whole
    line, the value is `unit` times the coordinate."""

    z: Array
    lower: float
    upper: First
    unit: float = 1.0

    @cached_property
    def _ends(self) -> tuple[bool, bool]:
        return math.isfinite(self.lower), not isinstance(self.upper, float) or math.isfinite(self.upper)

    def _log_gap(self, side: int) -> Array:
        """From the lower (-1) or upper (1) end."""
        if all(self._ends):
            return np.log(self.upper - self.lower) - np.logaddexp(0, side * self.z)
        return -side * self.z

    @cached_property
    def value(self) -> Array:
        if self._ends[0]:
            return np.minimum(self.lower + np.exp(self._log_gap(-1)), self.upper)
        return self.upper - np.exp(-self.z) if self._ends[1] else self.unit * self.z

    def log_above(self, bound: float) -> Array:
        gap = self._log_gap(-1)
        return gap if bound == self.lower else np.logaddexp(math.log(self.lower - bound), gap)

    def log_below(self, bound: First) -> Array:
        return np.logaddexp(np.log(bound - self.upper), self._log_gap(1))

    @property
    def log_size(self) -> Array:
        return self.log_above(0) if self.lower >= 0 else np.log(np.abs(self.value))

    @property
    def log_slope(self) -> Array:
        """Of the value in the coordinate."""
        if all(self._ends):
            return self._log_gap(-1) - np.logaddexp(0, self.z)
        if any(self._ends):
            return self.z if self._ends[0] else -self.z
        return np.full_like(self.z, math.log(self.unit))


class Axis:
    """A prior that reaches beyond the parameter's domain is cut to it, and scaled to a mass of 1."""

    def __init__(self, spec: Parameter, prior: Prior) -> None:
        self.spec = spec
        self.prior = prior
        self.name = spec.name
        lower, upper = prior.support
        self.lower, self.upper = float(max(lower, spec.lower)), float(min(upper, spec.upper))
        if prior.family == "log_flat" and spec.lower < 0:
            raise InputError(
                f"log_flat is for positive parameters, and {spec.name} can be negative: use flat"
            )
        self.mass = prior.mass(self.lower, self.upper) if self.lower < self.upper else 0.0
        if not self.mass > 0:
            raise InputError(f"the prior {prior} gives no chance to {spec.domain()}")
        self.proper = math.isfinite(self.mass)
        self.real = math.isinf(self.lower) and math.isinf(self.upper)
        self.narrowed = (self.lower, self.upper) != (spec.lower, spec.upper)
        self.mapped = self.narrowed or isinstance(spec, LogLogShare | Signed)  # `own` is another coordinate
        self._unit = float(spec.slope(0.0)) if self.real else 1.0
        if isinstance(spec, Scaled) and spec.logarithmic:  # its unit is only the least that it may need
            self._unit = 1.0

    def at(self, z: Array, first: First) -> Position:
        upper = np.minimum(self.upper, first) if self.spec.shift else self.upper
        return Position(z, self.lower, upper, self._unit)

    def coordinate(self, value: Array, first: First) -> Array:
        """Of a value, which is first moved inside the range."""
        if self.real:
            return value / self._unit
        upper = self.at(value, first).upper
        with np.errstate(all="ignore"):
            above = np.log(value - self.lower) if math.isfinite(self.lower) else 0.0
            below = np.log(upper - value) if np.all(np.isfinite(upper)) else 0.0
            return np.where(value <= self.lower, -3.0, np.where(value >= upper, 3.0, above - below))

    def from_own(self, own: Array, first: First) -> Array:
        return self.coordinate(self.spec.value(own, first), first) if self.mapped else own

    def own(self, z: Array, first: First) -> Array:
        """The parameter's own coordinate, which covers its whole domain."""
        if not self.mapped:
            return z
        at, spec = self.at(z, first), self.spec
        if spec.real or isinstance(spec, Signed):
            return spec.coordinate(at.value)
        if isinstance(spec, LogLogShare):
            return -np.log(-at.log_above(0))
        above = at.log_above(spec.lower) if math.isfinite(spec.lower) else 0.0
        below = (
            at.log_below(first if spec.shift else spec.upper) if spec.bounded or spec.upper < math.inf else 0
        )
        return np.subtract(above, below)

    def _log_density(self, z: Array, first: First) -> Array:
        at = self.at(z, first)
        return self.prior.log_density(at) + at.log_slope - (math.log(self.mass) if self.proper else 0)

    def log_prior(self, z: Array, first: First) -> Array:
        """The density of the coordinate."""
        if not self.prior.from_scipy or self.real:
            return self._log_density(z, first)
        low, high = (
            _SCIPY_REACH if end == 0 or math.isinf(end) else _SCIPY_REACH_AT_A_BOUND
            for end in (self.lower, self.upper)
        )
        near = np.clip(z, -low, high)
        found = self._log_density(near, first)
        if (near == z).all():
            return found
        step = found - self._log_density(near - np.sign(near), first)
        return np.where((near == z) | np.isinf(found), found, found + step * np.abs(z - near))

    @np.errstate(all="ignore")
    def decay(self, log_function: Callable[[Array], Array], side: int) -> Decay:
        """Of a function of the coordinate, towards its lower (-1) or upper (1) end."""
        far = _FAR * (_FAR_IF_REAL if self.real else 1)
        return measured(far, log_function(side * far), visible=_ROUNDING)

    def prior_decay(self, side: int, first: float) -> Decay:
        prior = self.prior
        open_above = math.isinf(self.upper) and not self.spec.shift
        if prior.family == "gamma" and not prior.from_scipy and side > 0 and open_above:
            # A LINEX loss can cancel the rate exactly, and then the power of the parameter decides.
            return Decay(prior.arguments["rate"], -prior.arguments["shape"])
        return self.decay(lambda z: self.log_prior(z, first), side)
