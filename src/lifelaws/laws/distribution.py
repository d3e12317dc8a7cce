"""One member of a law, with SciPy's method names."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.laws import properties, shapes
from lifelaws.laws.law import Law


def _quietly(function: Callable[[Array], Array], value: Array) -> Any:
    with np.errstate(all="ignore"):
        return function(value)[()]


def log_odds(probability: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.log(probability) - np.log1p(-probability)


def uniforms(generator: np.random.Generator, size: Any) -> Array:
    """One 64-bit draw each, strictly between 0 and 1."""
    return np.maximum(generator.random(size), 2.0**-54)


class Distribution:
    """A law at given parameter values. Methods take numbers or arrays, and return the same shape."""

    def __init__(self, law: Law, params: dict[str, float]) -> None:
        self.law, self.params = law, params
        self._shift = params[law._shift] if law._shift else 0.0
        self._first = 2 * self._shift + 1  # any time past the shift can stand for the first failure
        self._theta = law._coordinates(params, self._first)

    def __repr__(self) -> str:
        return f"{self.law.name}({', '.join(f'{name}={value:.6g}' for name, value in self.params.items())})"

    def _at_log_time(self, function: str, log_time: Array) -> Array:
        return self.law._chain.evaluate(function, log_time, self._theta)

    def _at_origin(self, function: str) -> float:
        """The limit of the log density or log hazard at the lower end of the support."""
        near, nearer = self._at_log_time(function, np.array([-700.0, -1400.0]))
        if not np.isfinite(nearer):
            return -np.inf
        return float(near if abs(nearer - near) < 1e-9 else np.copysign(np.inf, nearer - near))

    def _log(self, function: str, x: ArrayLike, below: float, beyond: float) -> Array:
        """`below` holds left of the support, and `beyond` where even the log survival overflows."""
        elapsed = np.asarray(x, dtype=float) - self._shift
        log_time = _quietly(np.log, elapsed)
        value = self._at_log_time(function, log_time)
        if not np.isfinite(value).all():
            odds = self._at_log_time("log_odds", log_time)
            late = (odds == np.inf) | (np.isnan(odds) & (elapsed > self.median() - self._shift))
            value = np.where(np.isnan(value) & (elapsed > 0), np.where(late, beyond, below), value)
        value = np.where(elapsed <= 0, below, value)
        if function in ("log_pdf", "log_hazard") and (elapsed == 0).any():
            value = np.where(elapsed == 0, self._at_origin(function), value)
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
        log_time = np.where(np.isfinite(odds), self.law._chain.invert(odds, self._theta), odds)
        return _quietly(np.exp, log_time) + self._shift

    def ppf(self, q: ArrayLike) -> Any:
        return self._quantile(log_odds(np.asarray(q, dtype=float)))

    def isf(self, q: ArrayLike) -> Any:
        return self._quantile(-log_odds(np.asarray(q, dtype=float)))

    def median(self) -> float:
        return float(self.ppf(0.5))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random times, by inversion. `random_state` is a seed or a NumPy generator."""
        return self.ppf(uniforms(np.random.default_rng(random_state), size))

    def moment(self, order: float) -> float:
        """E[X^order]. Like the other expectations: inf if it diverges, NaN if undefined or undecided."""
        return properties.moment(self, order)

    def incomplete_moment(self, order: float, lower: float = 0.0, upper: float = np.inf) -> float:
        """The integral of x^order f(x) from `lower` to `upper`."""
        return properties.moment(self, order, lower, upper)

    def central_moment(self, order: int) -> float:
        return properties.central_moment(self, order)

    def mean(self) -> float:
        return self.moment(1)

    def var(self) -> float:
        return self.central_moment(2)

    def std(self) -> float:
        return self.var() ** 0.5

    def skewness(self) -> float:
        return properties.standardised_moment(self, 3)

    def kurtosis(self) -> float:
        """The fourth standardised moment: 3, not 0, for a normal law."""
        return properties.standardised_moment(self, 4)

    def mgf(self, t: float) -> float:
        return properties.mgf(self, t)

    def order_statistic_moment(self, rank: int, n: int, order: float = 1) -> float:
        """A moment of the rank-th smallest of n."""
        return properties.order_statistic_moment(self, rank, n, order)

    def entropy(self) -> float:
        return properties.entropy(self)

    def renyi_entropy(self, order: float) -> float:
        return properties.entropy(self, order)

    def mean_deviation(self, about: str = "mean") -> float:
        """E|X - mean| or E|X - median|."""
        return properties.mean_deviation(self, about)

    def bowley_skewness(self) -> float:
        lower, middle, upper = self.ppf([0.25, 0.5, 0.75])
        return float((upper - 2 * middle + lower) / (upper - lower))

    def moors_kurtosis(self) -> float:
        q = self.ppf(np.arange(8) / 8)
        return float((q[7] - q[5] + q[3] - q[1]) / (q[6] - q[2]))

    def mode(self) -> float:
        return shapes.mode(self)

    def density_shape(self) -> str:
        return shapes.shape(self, "log_pdf")

    def hazard_shape(self) -> str:
        """constant, increasing, decreasing, bathtub, unimodal, or a run such as
        increasing-decreasing-increasing; over all but 1e-11 of the probability at either end."""
        return shapes.shape(self, "log_hazard")

    def glaser(self, x: ArrayLike) -> Any:
        """Glaser's function -f'(x)/f(x)."""
        return shapes.glaser(self, np.asarray(x, dtype=float))[()]

    def score(self, x: ArrayLike) -> Array:
        """Derivatives of logpdf(x) in the parameters, on a last axis in the law's order."""
        return properties.score(self, _quietly(np.log, np.asarray(x, dtype=float) - self._shift))

    def information(self) -> Array:
        """The expected Fisher information of one observation."""
        return properties.information(self)
