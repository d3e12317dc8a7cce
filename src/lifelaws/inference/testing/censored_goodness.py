"""Goodness of fit under censoring and late entry.

Under the true model, a unit's chance of failing between its entry and its lifetime is uniform. For a censored
unit that chance is known only to lie in a range, over which its count is spread evenly. The statistics are
the Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling distances of the resulting distribution from the
uniform one, up to the last value observed. On a complete sample they are the classical statistics.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.model import Model
from lifelaws.inference.samples import Samples

_NARROW = 1e-8  # a range that counts as a single value, as its density would swamp the others in rounding
_BELOW_ONE = 1 - 2.0**-53


def _over_u(start: Array, stop: Array, miss: Array, slope: Array) -> Array:
    """The integral of (miss + slope (u - start))^2 / u over each stretch. At u = 0 nothing is missed."""
    level, width = miss - slope * start, stop - start
    logarithm = np.where(start > 0, level**2 * np.log1p(width / start), 0)
    return logarithm + slope * width * (2 * level + slope * (start + stop) / 2)


@np.errstate(all="ignore")
def distances(lower: Array, upper: Array, counts: Array) -> dict[str, Array]:
    """For uniform values that are known to lie in these ranges, each shaped (sample, observation)."""
    n = counts.sum(axis=1, keepdims=True)
    lower = np.minimum(lower, _BELOW_ONE)
    single = upper - lower < _NARROW
    lower = np.where(single, np.clip((lower + upper) / 2, 1e-300, _BELOW_ONE), lower)
    upper = np.where(single, lower, upper)
    density = np.where(single, 0, counts / n / (upper - lower))
    knots = np.hstack([lower, upper, np.zeros(n.shape), np.ones(n.shape)])
    order = np.argsort(knots, axis=1, kind="stable")

    def at_knots(at_lower: Array, at_upper: Array) -> Array:
        return np.take_along_axis(np.hstack([at_lower, at_upper, 0 * n, 0 * n]), order, 1)[:, :-1]

    knots = np.take_along_axis(knots, order, 1)
    start, stop = knots[:, :-1], knots[:, 1:]
    slope = np.cumsum(at_knots(density, -density), axis=1) - 1
    rise = slope * (stop - start)
    at_stop = np.cumsum(at_knots(single * counts / n, 0 * counts) + rise, axis=1)
    at_start = at_stop - rise
    # Beyond the last value observed, the survivors show nothing. Knots at one value span nothing.
    surviving = ((upper == 1) * counts).any(axis=1, keepdims=True)
    last = np.where(counts > 0, np.where(upper < 1, upper, lower), 0).max(axis=1, keepdims=True)
    used = (stop > start) & ~(surviving & (start >= last))
    largest = np.maximum(np.abs(at_start) * (stop > start) * (start <= last), np.abs(at_stop) * used)
    squares = (stop - start) * (at_start**2 + at_start * at_stop + at_stop**2) / 3
    weighted = _over_u(start, stop, at_start, slope) + _over_u(1 - stop, 1 - start, at_stop, -slope)
    found = {
        "ks": largest.max(axis=1),
        "cvm": n[:, 0] * squares.sum(axis=1, where=used),
        "ad": n[:, 0] * weighted.sum(axis=1, where=used),
    }
    computed = ~np.isnan(knots).any(axis=1)
    return {name: np.where(computed, value, np.nan) for name, value in found.items()}


@np.errstate(all="ignore")
def censored_statistics(model: Model, samples: Samples, theta: Array) -> dict[str, Array]:
    """For each sample, at its own point."""
    at_entry = model.at("log_sf", samples.alive_from, theta, samples) if samples.truncated else 0.0

    def failed_by(times: Array) -> Array:
        return np.maximum(-np.expm1(model.at("log_sf", times, theta, samples) - at_entry), 0)

    at_times = failed_by(samples.times)
    lower = failed_by(samples.alive_until) if samples.inspected else at_times
    # A unit that was censored as it entered shows nothing.
    counts = samples.weight * (samples.event | (samples.times > samples.alive_from))
    return distances(lower, np.where(samples.event, at_times, 1), counts)
