"""A family at given parameter values: its density, tails, hazard and quantiles."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws.core.chain import EDGE, OUTSIDE
from lifelaws.laws.core.family import Family

_SMALLEST_UNIFORM = 2.0**-54
# Log times at which a survival function may show that it has levelled off, as x^-0.000001 does only at 1e8.
FAR_LOG_TIMES = np.concatenate([EDGE / 2.0 ** np.arange(4, 0, -1), EDGE * 4.0 ** np.arange(12)])
_LEVELLED, _RISEN = 1e-9, 1e-4  # changes in the log odds: none, and more than rounding makes so far out
_OVERFLOWING = 100.0  # a log time beyond which a formula may fail for its size alone
_TAILS: dict[str, Callable[[float], float]] = {  # from the log odds
    "log_odds": lambda odds: odds,
    "log_cdf": lambda odds: -np.logaddexp(0, -odds),
    "log_sf": lambda odds: -np.logaddexp(0, odds),
}


def _quietly(function: Callable[[Array], Array], value: Array) -> Any:
    with np.errstate(all="ignore"):
        return function(value)[()]


def log_odds(probability: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.log(probability) - np.log1p(-probability)


@np.errstate(invalid="ignore")
def levelled_odds(odds: Array) -> Array:
    """Where log odds at `FAR_LOG_TIMES`, on a last axis, have levelled off. NaN if they have not."""
    known = np.isfinite(odds)  # a formula may overflow far out
    odds = np.take_along_axis(np.where(known, odds, np.nan), np.argsort(~known, kind="stable"), -1)
    still = np.abs(np.diff(odds)) < _LEVELLED
    level = np.take_along_axis(odds[..., 1:], still.argmax(axis=-1, keepdims=True), -1)
    return np.where(still.any(axis=-1) & ~(odds > level + _RISEN).any(axis=-1), level[..., 0], np.nan)


def uniforms(generator: np.random.Generator, size: Any) -> Array:
    """One 64-bit draw each, strictly between 0 and 1."""
    return np.maximum(generator.random(size), _SMALLEST_UNIFORM)


class Member:
    """Methods take numbers or arrays, and return the same shape.

    A defective law gives the share `never_failing` an infinite lifetime. A subclass that overrides it, and
    `at_log_time` and `invert_finite` to match, has its quantiles, draws and properties follow.
    """

    strict = False  # whether an integral that fails is an error; on a ridge far out it is mere overflow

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

    @cached_property
    def never_failing(self) -> float:
        """The level at which survival ends: 0 for a proper law."""
        cured = self.params[self.law.cured] if self.law.cured else 0.0
        if not self.law.user_layers or self.law.support.bounded:
            return cured
        if self.at_log_time("log_odds", FAR_LOG_TIMES[0]) > EDGE:  # as usual, and quick to see
            return cured
        level = levelled_odds(self.at_log_time("log_odds", FAR_LOG_TIMES))
        return cured if np.isnan(level) else float(np.exp(-np.logaddexp(0, level)))

    @property
    def final_odds(self) -> float:
        """The log odds of ever failing: infinite for a proper law."""
        return -float(log_odds(np.array(self.never_failing)))

    @np.errstate(all="ignore")
    def among_failing(self, odds: Array) -> Array:
        """The law's log odds where, among the units that ever fail, they are these."""
        if not self.never_failing:
            return odds
        share = np.log(self.never_failing)
        return np.log1p(-self.never_failing) - np.logaddexp(share, -odds)

    def invert_finite(self, odds: Array) -> Array:
        """`invert`, for log odds that the law reaches."""
        found = self.law.chain.invert(odds, self.theta, first=self.first)
        if not (self.strict and self._is_integrated):
            return found
        # The search for a quantile also stops where an integral begins to fail.
        beside = np.multiply.outer(np.array([-1e-9, 1e-9]), 1 + np.abs(found)) + found
        return np.where(
            np.isnan(self.at_log_time("log_odds", beside)).any(axis=0) & np.isfinite(found), np.nan, found
        )

    @property
    def _is_integrated(self) -> bool:
        typed = self.law.layers[0].typed
        return typed is not None and typed.kind in ("pdf", "hazard")

    def _vouch(self, failed: Array, place: str, values: Array) -> None:
        if self.strict and self._is_integrated and failed.any():
            raise InputError(
                f"{self!r} cannot be integrated as far as {place} {values[failed].flat[0]:g}: its formula "
                "is too rough there, or has a peak too narrow for floating point. Give its cdf instead"
            )

    def invert(self, odds: Array) -> Array:
        """The log time at which the law has these log odds. It is infinite if the law never does."""
        if not self.never_failing:
            return self.invert_finite(odds)
        never = odds >= self.final_odds
        return np.where(never, np.inf, self.invert_finite(np.where(never, self.final_odds - 1, odds)))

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
        if function in _TAILS and (np.isnan(value) | (x >= end)).any() and self.never_failing:
            beyond = _TAILS[function](self.final_odds)
        if (lost := np.isnan(value) & (x > origin)).any():
            odds = self.at_log_time("log_odds", log_time)
            self._vouch(lost & np.isnan(odds) & (np.abs(log_time) < _OVERFLOWING), "x =", x)
            middle = self.time_at(self.invert(self.among_failing(np.array(0.0))))
            late = (odds == np.inf) | (np.isnan(odds) & (x > middle))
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
        log_time = np.where(np.isfinite(odds), self.invert(odds), odds)
        if self.strict and (failed := np.isnan(log_time) & np.isfinite(odds)).any():
            self._vouch(failed, "the probability", np.exp(-np.logaddexp(0, -odds)))
        return self.time_at(log_time)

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
