"""Residual life, inequality curves, tail risk and stress-strength reliability of any law.

A mean given X > t or X <= t is taken over the log odds w of the conditional law, so that it is as accurate
far in a tail as in the middle.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties.expectations import CUTS, expectation, expectations
from lifelaws.laws.properties.modes import marks
from lifelaws.laws.properties.moments import last_odds, log_quantile, log_time_at, moment, odds_at

_ABOVE, _BELOW = 1, -1
_CANCELS = 1e-5  # a mean distance from t, as a share of t, below which X - t has lost too many digits
_LOWEST_LOG_CDF = -1e8  # at which the reversed hazard, a difference of logs, still has enough digits
_MARKED_ODDS = 64.0  # the stress's quantiles are marked out to these log odds


def _conditional_odds(w: Array, log_tail: Array, side: int) -> Array:
    """The law's own log odds at w, within the tail that has this log probability."""
    log_beyond, log_between = log_tail - np.logaddexp(0, side * w), log_tail - np.logaddexp(0, -side * w)
    return side * (np.logaddexp(np.log(-np.expm1(log_tail)), log_between) - log_beyond)


@np.errstate(all="ignore")
def _conditional_marks(dist: Member, log_tail: Array, side: int) -> Array:
    """The law's marks as w, for each tail. NaN for those outside it."""
    log_beyond = -np.logaddexp(0, side * marks(dist)) - log_tail[:, None]
    return side * (np.log(-np.expm1(log_beyond)) - log_beyond)


def _log_distance(log_x: Array, log_t: Array | float) -> Array:
    return np.maximum(log_x, log_t) + np.log(-np.expm1(-np.abs(log_x - log_t)))


def _tail_mean(dist: Member, log_tail: Array, side: int) -> Array:
    return expectations(
        lambda w, tail: log_quantile(dist, _conditional_odds(w, tail, side)),
        log_tail,
        marks=_conditional_marks(dist, log_tail, side),
    )


def _mean_distance(dist: Member, t: Array, side: int) -> Array:
    """E|X - t| on one side of t, where the law has probability."""
    log_tail = dist.logsf(t) if side == _ABOVE else dist.logcdf(t)
    log_tail = np.minimum(log_tail, -np.logaddexp(0, -last_odds(dist)))

    def log_distance(w: Array, tail: Array, log_t: Array) -> Array:
        return _log_distance(log_quantile(dist, _conditional_odds(w, tail, side)), log_t)

    def log_inverse_hazard(w: Array, tail: Array) -> Array:
        """By parts, E(X - t | X > t) is the mean of 1/hazard. Below t, take the reversed hazard."""
        log_time = log_time_at(dist, _conditional_odds(w, tail, side))
        if side == _ABOVE:
            return -dist.at_log_time("log_hazard", log_time)
        return dist.at_log_time("log_cdf", log_time) - dist.at_log_time("log_pdf", log_time)

    with np.errstate(all="ignore"):
        found = np.full(len(t), np.nan)
        own = _conditional_marks(dist, log_tail, side)
        held = np.isfinite(log_tail)
        found[held] = expectations(log_distance, log_tail[held], np.log(t[held]), marks=own[held])
        lost = held & ~(found > _CANCELS * t)
        if side == _BELOW:
            found[lost] = np.nan
            lost &= log_tail > _LOWEST_LOG_CDF
        found[lost] = expectations(log_inverse_hazard, log_tail[lost], marks=own[lost])
    return found


def _filled(out: Array, where: Array, values: Array, compute: Callable[[Array], Array]) -> Array:
    out = np.array(out, dtype=float)
    out[where] = compute(values[where])
    return out


def mean_residual_life(dist: Member, t: ArrayLike) -> Array:
    times, (lower, upper) = np.asarray(t, dtype=float), dist.support()
    if dist.never_failing:
        return np.where(times < np.inf, np.inf, np.nan)
    return _filled(
        np.where((times == upper) & np.isfinite(upper), 0.0, np.nan),
        times < upper,
        times,
        lambda t: _mean_distance(dist, np.maximum(t, lower), _ABOVE) + np.maximum(lower - t, 0),
    )


def mean_inactivity_time(dist: Member, t: ArrayLike) -> Array:
    times, lower = np.asarray(t, dtype=float), dist.support()[0]
    return _filled(
        np.select([times == lower, times == np.inf], [0.0, np.inf], np.nan),
        (times > lower) & (times < np.inf),
        times,
        lambda t: _mean_distance(dist, t, _BELOW),
    )


def _probabilities(p: ArrayLike) -> Array:
    levels = np.asarray(p, dtype=float)
    if (outside := (levels < 0) | (levels > 1)).any():
        raise InputError(f"the level must be a probability between 0 and 1, not {levels[outside][0]:g}")
    return levels


def bonferroni(dist: Member, p: ArrayLike) -> Array:
    levels, mean = _probabilities(p), moment(dist, 1)
    if not 0 < mean < np.inf:
        return np.full(levels.shape, np.nan)
    ends = np.select([levels == 0, levels == 1], [dist.support()[0] / mean, 1.0], np.nan)
    return _filled(
        ends, (levels > 0) & (levels < 1), levels, lambda p: _tail_mean(dist, np.log(p), _BELOW) / mean
    )


def lorenz(dist: Member, p: ArrayLike) -> Array:
    return _probabilities(p) * bonferroni(dist, p)


def tail_value_at_risk(dist: Member, p: ArrayLike) -> Array:
    levels = _probabilities(p)
    if dist.never_failing:
        return np.where(np.isnan(levels), np.nan, np.inf)
    ends = np.where(levels == 1, dist.support()[1], np.nan)
    return _filled(ends, levels < 1, levels, lambda p: _tail_mean(dist, np.log1p(-p), _ABOVE))


def gini(dist: Member) -> float:
    """E[(X - median)(2F(X) - 1)] over the mean: the two factors change sign together."""
    if not 0 < (mean := moment(dist, 1)) < np.inf:
        return np.nan
    log_median = float(log_quantile(dist, np.array(0.0)))
    return expectation(
        lambda z: (
            _log_distance(log_quantile(dist, z), log_median) + np.log(np.abs(np.tanh(z / 2))) - np.log(mean)
        ),
        marks=marks(dist),
    )


def stress_strength(strength: Member, stress: Member) -> float:
    """The mean of the stress's CDF at the strength."""
    odds = np.append(stress.among_failing(CUTS[np.abs(CUTS) <= _MARKED_ODDS]), marks(stress))
    if strength.support() == stress.support():  # one scale of log time, on which no time underflows
        steep = strength.at_log_time("log_odds", log_time_at(stress, odds))

        def log_chance(z: Array) -> Array:
            return stress.at_log_time("log_cdf", log_time_at(strength, z))
    else:
        places = [*stress.time_at(log_time_at(stress, odds)), *stress.support()]
        steep = np.array([odds_at(strength, x) for x in places])

        def log_chance(z: Array) -> Array:
            return stress.logcdf(strength.time_at(log_time_at(strength, z)))

    finite = expectation(log_chance, high=last_odds(strength), marks=np.append(steep, marks(strength)))
    return float(np.minimum(finite + strength.never_failing * (1 - stress.never_failing), 1.0))
