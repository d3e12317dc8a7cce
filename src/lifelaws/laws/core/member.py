"""A family at given parameter values: its density, tails, hazard and quantiles."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.laws.core.chain import EDGE, OUTSIDE
from lifelaws.laws.core.family import Family

_SMALLEST_UNIFORM = 2.0**-54


def _quietly(function: Callable[[Array], Array], value: Array) -> Any:
    with np.errstate(all="ignore"):
        return function(value)[()]


def log_odds(probability: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.log(probability) - np.log1p(-probability)


def uniforms(generator: np.random.Generator, size: Any) -> Array:
    """One 64-bit draw each, strictly between 0 and 1."""
    return np.maximum(generator.random(size), _SMALLEST_UNIFORM)


class Member:
    """Methods take numbers or arrays, and return the same shape."""

    def __init__(self, law: Family, params: Mapping[str, Any]) -> None:
        self.law, self.params = law, law.checked(params)
        self.shift = self.params[law.threshold] if law.threshold else law.support.lower  # the lower end
        self.first = 2 * self.shift + 1  # a threshold's coordinate needs a first failure; any later time does
        self.theta = law.coordinates(self.params, self.first)

    def __repr__(self) -> str:
        return f"{self.law.name}({', '.join(f'{name}={value:.6g}' for name, value in self.params.items())})"

    def support(self) -> tuple[float, float]:
        return self.shift, self.law.support.upper

    def log_elapsed(self, x: ArrayLike) -> Array:
        """The chain's log time, which runs over the whole line as x runs over the support."""
        return self.law.support.log_time(np.asarray(x, dtype=float), self.shift)

    def time_at(self, log_time: Array) -> Array:
        return self.law.support.time(log_time, self.shift)

    def log_stretch(self, log_time: Array) -> Array:
        """The log of dx / d log time."""
        return self.law.support.log_stretch(log_time, self.shift)

    def invert(self, odds: Array) -> Array:
        """The log time at which the law has these log odds."""
        return self.law.chain.invert(odds, self.theta, first=self.first)

    def log_quantile(self, odds: Array) -> Array:
        return self.law.support.log_of_time(self.invert(odds), self.shift)

    def at_log_time(self, function: str, log_time: Array) -> Array:
        return self.law.chain.evaluate(function, log_time, self.theta, self.first)

    def time_slope(self, function: str, log_time: Array) -> Array:
        return self.law.chain.time_slope(function, log_time, self.theta, self.first)

    @np.errstate(all="ignore")
    def score(self, function: str, log_time: Array) -> Array:
        """Derivatives in the parameters themselves at a fixed time, on a last axis."""
        law = self.law
        gradient = law.chain.gradient(function, log_time, self.theta, self.first)[1]
        slopes = law.slopes(self.params, self.first)
        if not law.threshold:
            return gradient / slopes
        index = law.parameters.index(law.threshold)
        slopes[index] = slopes[index] or 1.0  # a shift of 0 has no finite coordinate
        gradient = gradient / slopes
        gradient[..., index] += self.time_slope(function, log_time) * law.support.start_slope(
            log_time, self.shift
        )
        return gradient

    def _limit(self, function: str, side: int) -> float:
        near, nearer = self.at_log_time(function, side * EDGE * np.array([1.0, 2.0]))
        if not np.isfinite(nearer):
            return np.inf if side > 0 and function == "log_hazard" else -np.inf
        return float(near if abs(nearer - near) < 1e-9 else np.copysign(np.inf, nearer - near))

    def at_origin(self, function: str) -> float:
        """The limit of the log density or log hazard at the lower end of the support."""
        return self._limit(function, -1)

    def at_end(self, function: str) -> float:
        """The same at an upper end that is finite."""
        return self._limit(function, 1)

    def _log(self, function: str, x: ArrayLike) -> Array:
        """A function at any time. Where overflow makes it NaN, it takes its value outside the support."""
        x, (below, beyond), (origin, end) = np.asarray(x, dtype=float), OUTSIDE[function], self.support()
        log_time = self.log_elapsed(x)
        value = self.at_log_time(function, log_time)
        if (lost := np.isnan(value) & (x > origin)).any():
            odds = self.at_log_time("log_odds", log_time)
            late = (odds == np.inf) | (np.isnan(odds) & (x > self.median()))
            value = np.where(lost, np.where(late, beyond, below), value)
        value = np.where(x <= origin, below, value)
        if function != "log_hazard" or end < np.inf:
            value = np.where(x >= end, beyond, value)
        if function in ("log_pdf", "log_hazard"):
            for edge, limit in ((origin, self.at_origin), (end, self.at_end)):
                if edge < np.inf and (x == edge).any():
                    value = np.where(x == edge, limit(function), value)
        return value

    def logpdf(self, x: ArrayLike) -> Any:
        return self._log("log_pdf", x)[()]

    def logcdf(self, x: ArrayLike) -> Any:
        return self._log("log_cdf", x)[()]

    def logsf(self, x: ArrayLike) -> Any:
        return self._log("log_sf", x)[()]

    def pdf(self, x: ArrayLike) -> Any:
        return _quietly(np.exp, self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        return _quietly(np.exp, self.logcdf(x))

    def sf(self, x: ArrayLike) -> Any:
        return _quietly(np.exp, self.logsf(x))

    def hazard(self, x: ArrayLike) -> Any:
        """NaN where the cumulative hazard overflows and the hazard cannot be recovered."""
        return _quietly(np.exp, self._log("log_hazard", x))

    def cumhazard(self, x: ArrayLike) -> Any:
        return 0.0 - self.logsf(x)

    def _quantile(self, odds: Array) -> Any:
        return self.time_at(np.where(np.isfinite(odds), self.invert(odds), odds))

    def ppf(self, q: ArrayLike) -> Any:
        return self._quantile(log_odds(np.asarray(q, dtype=float)))

    def isf(self, q: ArrayLike) -> Any:
        return self._quantile(-log_odds(np.asarray(q, dtype=float)))

    def median(self) -> float:
        return float(self.ppf(0.5))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random times, by inversion. `random_state` is a seed or a NumPy generator; without one, they follow
        `np.random.seed`, as SciPy's do."""
        if random_state is None:
            return self.ppf(np.maximum(np.random.random(size), _SMALLEST_UNIFORM))
        return self.ppf(uniforms(np.random.default_rng(random_state), size))
