"""Moments, entropies and information of any law. Units that never fail count as infinite lifetimes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties.expectations import REACH, expectation, log_expectation, signed_expectation
from lifelaws.laws.properties.modes import marks

# How far the tails of a typed formula are followed. Past these, one that cancels needs thousands of digits,
# and one that is integrated numerically is not resolved.
_CANCELLING_ODDS, _CANCELLING_LOG_TIME = 512.0, 400.0
_INTEGRATED_LOG_TIME = 4096.0
_LAST_FAILURES = 27.0  # in log odds
_FAR = np.log([1e50, 1e100])  # multiples of the median at which a tail shows its final rate


@lru_cache(maxsize=8)
def _reach(dist: Member) -> Array:
    """The size of the log odds out to which quantiles are sought, in the lower and the upper tail."""
    typed = dist.law.layers[0].typed
    if dist.law.chain.cancels:
        odds, log_time = _CANCELLING_ODDS, _CANCELLING_LOG_TIME
    elif typed and typed.kind in ("pdf", "hazard"):
        odds, log_time = np.inf, _INTEGRATED_LOG_TIME
    else:
        return np.full(2, np.inf)
    middle = float(dist.invert(dist.among_failing(np.array(0.0))))
    # Under a tiny shape, the median lies so far out that ordinary times would be beyond reach.
    ends = np.array([min(middle, log_time / 2) - log_time, max(middle, -log_time / 2) + log_time])
    below, above = dist.at_log_time("log_odds", ends)
    return np.fmin(np.abs([below, np.inf if dist.never_failing else above]), odds)


def log_time_at(dist: Member, z: Array) -> Array:
    """The law's log time at these log odds. NaN where it cannot be found."""
    below, above = _reach(dist)
    return dist.invert(np.where((z < -below) | (z > above), np.nan, z))


def log_quantile(dist: Member, z: Array) -> Array:
    return dist.law.support.log_of_time(log_time_at(dist, z), dist.shift)


def _log_density(dist: Member, z: Array) -> Array:
    return dist.at_log_time("log_pdf", log_time_at(dist, z))


def odds_at(dist: Member, x: float) -> float:
    return float(dist.logcdf(x) - dist.logsf(x))


def last_odds(dist: Member) -> float:
    """Where integrals over the failures end. As a defective law levels off, its log odds no longer tell
    times apart, so the last 1e-12 of its failures are left out."""
    return float(dist.among_failing(np.array(_LAST_FAILURES))) if dist.never_failing else np.inf


def _of_power(
    dist: Member,
    order: float,
    log_factor: Callable[[Array], Array | float] = lambda z: 0.0,
    low: float = -np.inf,
    high: float = np.inf,
) -> float:
    """E[X^order factor(z); low < z < high]"""
    if dist.never_failing and high == np.inf:
        if order >= 0:
            return np.inf if order else expectation(lambda z: log_factor(z) + np.zeros_like(z), low, high)
        low, high = min(low, last_odds(dist)), last_odds(dist)
    return expectation(lambda z: order * log_quantile(dist, z) + log_factor(z), low, high, marks(dist))


def moment(dist: Member, order: float, lower: float = 0.0, upper: float = np.inf) -> float:
    if not np.isfinite(order):
        raise InputError(f"the order of a moment must be a finite number, not {order}")
    if not lower <= upper:
        raise InputError(f"the lower limit, {lower}, must not exceed the upper, {upper}")
    high = min(odds_at(dist, upper), last_odds(dist)) if upper < np.inf else np.inf
    return _of_power(dist, order, low=min(odds_at(dist, lower), high), high=high)


def _about(dist: Member, centre: float, order: float, log_unit: float = 0.0) -> tuple[float, float]:
    """E|(X - centre)/unit|^order, below and above the centre."""

    def log_distance(z: Array) -> Array:
        gap = log_quantile(dist, z) - np.log(centre)
        return order * (np.log(centre) - log_unit + np.maximum(gap, 0) + np.log(-np.expm1(-np.abs(gap))))

    split = odds_at(dist, centre)
    return expectation(log_distance, -np.inf, split, marks(dist)), expectation(
        log_distance, split, np.inf, marks(dist)
    )


def central_moment(dist: Member, order: int) -> float:
    if not (order >= 1 and float(order).is_integer()):
        raise InputError(f"the order of a central moment is a positive whole number, not {order}")
    if not np.isfinite(mean := moment(dist, 1)):
        return mean if order % 2 == 0 else np.nan
    if order == 1:
        return 0.0
    below, above = _about(dist, mean, order)
    return above + (-1) ** order * below


def standardised_moment(dist: Member, order: int) -> float:
    # Worked in units of the mean and then of the deviation, as the moments themselves may overflow.
    if not 0 < (mean := moment(dist, 1)) < np.inf:
        return np.nan
    if not 0 < (relative_variance := sum(_about(dist, mean, 2, np.log(mean)))) < np.inf:
        return np.nan
    below, above = _about(dist, mean, order, np.log(mean) + np.log(relative_variance) / 2)
    return above + (-1) ** order * below


def mean_deviation(dist: Member, about: str) -> float:
    if about not in ("mean", "median"):
        raise InputError(f"the mean deviation is about 'mean' or 'median', not {about!r}")
    if dist.never_failing:
        return np.inf
    centre = moment(dist, 1) if about == "mean" else dist.median()
    return sum(_about(dist, centre, 1)) if np.isfinite(centre) else centre


def mgf(dist: Member, t: float) -> float:
    if t > 0 and dist.never_failing:
        return np.inf
    if t > 0 and dist.support()[1] == np.inf:
        # Divergence may set in only far past the cuts: where -log f(x)/x ends below t, or is still falling.
        far = dist.invert(np.array(0.0)) + _FAR
        with np.errstate(all="ignore"):
            earlier, last = np.log(-dist.at_log_time("log_pdf", far)) - far
        if last < np.log(t) - 1e-9 or last < earlier - 1e-6:
            return np.inf
    if not t:
        return 1.0
    return expectation(lambda z: t * np.exp(log_quantile(dist, z)), -np.inf, last_odds(dist), marks(dist))


def order_statistic_moment(dist: Member, rank: int, n: int, order: float) -> float:
    from scipy.special import betaln

    if not (1 <= rank <= n and float(rank).is_integer() and float(n).is_integer()):
        raise InputError(f"the rank must be a whole number between 1 and n = {n}, not {rank}")
    return _of_power(
        dist,
        order,
        lambda z: (
            -(rank - 1) * np.logaddexp(0, -z) - (n - rank) * np.logaddexp(0, z) - betaln(rank, n - rank + 1)
        ),
    )


def entropy(dist: Member, order: float = 1.0) -> float:
    if not 0 < order < np.inf:
        raise InputError(f"the order of a Renyi entropy must be positive and finite, not {order}")
    if dist.never_failing:
        return np.nan  # part of the law has no density
    if abs(order - 1) < 1e-5:  # the general form is nearly 0/0 here, so expand about Shannon's
        mean = float(signed_expectation(lambda z: _log_density(dist, z), marks(dist)))
        variance = (
            float(signed_expectation(lambda z: (_log_density(dist, z) - mean) ** 2, marks(dist)))
            if order != 1
            else 0
        )
        return -mean - (order - 1) * variance / 2
    return log_expectation(lambda z: (order - 1) * _log_density(dist, z), marks=marks(dist)) / (1 - order)


def information(dist: Member, observed: Callable[[Array], Array] | None = None) -> Array:
    """Expected information of one observation. Under independent censoring it is E[q q'; failure seen]
    with q the gradient of the log hazard; `observed(x)` is the chance that a failure at x is seen. A unit
    that never fails is one censored at infinity."""

    function = "log_hazard" if observed or dist.never_failing else "log_pdf"

    def chance(t: Array) -> Array:
        return observed(dist.time_at(t)) if observed else np.ones_like(t)

    def products(z: Array) -> Array:
        t = log_time_at(dist, np.minimum(dist.among_failing(z), last_odds(dist)))
        q = dist.score(function, t)
        return q[:, :, None] * q[:, None, :] * chance(t)[:, None, None]

    def log_squared_shift_score(z: Array) -> Array:
        t = log_time_at(dist, dist.among_failing(z))
        log_size = np.log(np.abs(dist.time_slope(function, t))) - dist.log_stretch(t)
        return 2 * log_size + np.log(chance(t))

    matrix = signed_expectation(products, () if dist.never_failing else marks(dist))
    if dist.law.threshold:  # regular only if the density vanishes faster than linearly at the shift
        index = dist.law.parameters.index(dist.law.threshold)
        if dist.time_slope("log_pdf", np.array(-700.0)) <= 1 + 1e-9:
            matrix[index, :] = matrix[:, index] = np.nan
        else:  # the shift's score grows so fast that the tail below -REACH counts
            matrix[index, index] += expectation(log_squared_shift_score, high=-REACH)
    return matrix * (1 - dist.never_failing)
