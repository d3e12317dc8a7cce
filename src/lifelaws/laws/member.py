"""A family at given parameter values: its density, tails, hazard and quantiles."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.laws.family import Family


def _quietly(function: Callable[[Array], Array], value: Array) -> Any:
    with np.errstate(all="ignore"):
        return function(value)[()]


def log_odds(probability: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.log(probability) - np.log1p(-probability)


def uniforms(generator: np.random.Generator, size: Any) -> Array:
    """One 64-bit draw each, strictly between 0 and 1."""
    return np.maximum(generator.random(size), 2.0**-54)


class Member:
    """Methods take numbers or arrays, and return the same shape."""

    def __init__(self, law: Family, params: Mapping[str, Any]) -> None:
        self.law, self.params = law, law.checked(params)
        self.shift = self.params[law.shift] if law.shift else 0.0
        self.first = 2 * self.shift + 1  # any time past the shift can stand for the first failure
        self.theta = law.coordinates(self.params, self.first)

    def __repr__(self) -> str:
        return f"{self.law.name}({', '.join(f'{name}={value:.6g}' for name, value in self.params.items())})"

    def log_elapsed(self, x: ArrayLike) -> Array:
        return _quietly(np.log, np.asarray(x, dtype=float) - self.shift)

    def at_log_time(self, function: str, log_time: Array) -> Array:
        return self.law.chain.evaluate(function, log_time, self.theta)

    def at_origin(self, function: str) -> float:
        """The limit of the log density or log hazard at the lower end of the support."""
        near, nearer = self.at_log_time(function, np.array([-700.0, -1400.0]))
        if not np.isfinite(nearer):
            return -np.inf
        return float(near if abs(nearer - near) < 1e-9 else np.copysign(np.inf, nearer - near))

    def _log(self, function: str, x: ArrayLike, below: float, beyond: float) -> Array:
        """`below` holds left of the support, and `beyond` where even the log survival overflows."""
        elapsed = np.asarray(x, dtype=float) - self.shift
        log_time = _quietly(np.log, elapsed)
        value = self.at_log_time(function, log_time)
        if not np.isfinite(value).all():
            odds = self.at_log_time("log_odds", log_time)
            late = (odds == np.inf) | (np.isnan(odds) & (elapsed > self.median() - self.shift))
            value = np.where(np.isnan(value) & (elapsed > 0), np.where(late, beyond, below), value)
        value = np.where(elapsed <= 0, below, value)
        if function in ("log_pdf", "log_hazard") and (elapsed == 0).any():
            value = np.where(elapsed == 0, self.at_origin(function), value)
        return value if function == "log_hazard" else np.where(elapsed == np.inf, beyond, value)

    def logpdf(self, x: ArrayLike) -> Any:
        return self._log("log_pdf", x, -np.inf, -np.inf)[()]

    def logcdf(self, x: ArrayLike) -> Any:
        return self._log("log_cdf", x, -np.inf, 0.0)[()]

    def logsf(self, x: ArrayLike) -> Any:
        return self._log("log_sf", x, 0.0, -np.inf)[()]

    def pdf(self, x: ArrayLike) -> Any:
        return _quietly(np.exp, self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        return _quietly(np.exp, self.logcdf(x))

    def sf(self, x: ArrayLike) -> Any:
        return _quietly(np.exp, self.logsf(x))

    def hazard(self, x: ArrayLike) -> Any:
        """NaN where the cumulative hazard overflows and the hazard cannot be recovered."""
        return _quietly(np.exp, self._log("log_hazard", x, -np.inf, np.nan))

    def cumhazard(self, x: ArrayLike) -> Any:
        return 0.0 - self.logsf(x)

    def _quantile(self, odds: Array) -> Any:
        log_time = np.where(np.isfinite(odds), self.law.chain.invert(odds, self.theta), odds)
        return _quietly(np.exp, log_time) + self.shift

    def ppf(self, q: ArrayLike) -> Any:
        return self._quantile(log_odds(np.asarray(q, dtype=float)))

    def isf(self, q: ArrayLike) -> Any:
        return self._quantile(-log_odds(np.asarray(q, dtype=float)))

    def median(self) -> float:
        return float(self.ppf(0.5))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random times, by inversion. `random_state` is a seed or a NumPy generator."""
        return self.ppf(uniforms(np.random.default_rng(random_state), size))
