"""Moments, entropies and information of any law, by quadrature over the log odds z of its CDF.

In z every law has the same logistic weight, whatever its scale or tails, and the far tails can be
reached in log space, which is how a moment that does not exist is recognised.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError

if TYPE_CHECKING:
    from lifelaws.laws.distribution import Distribution

_OUTWARD = 2.0 ** np.arange(0, 27)
_CUTS = np.concatenate([-_OUTWARD[::-1], [0], _OUTWARD])
_NEGLIGIBLE = -30.0  # log of a share of an integral


def _log_weight(z: Array) -> Array:
    return -np.logaddexp(0, z) - np.logaddexp(0, -z)


def _log_elapsed(dist: "Distribution", z: Array) -> Array:
    return dist.law._chain.invert(z, dist._theta)


def _log_quantile(dist: "Distribution", z: Array) -> Array:
    t = _log_elapsed(dist, z)
    return np.logaddexp(t, np.log(dist._shift)) if dist._shift else t


def _log_density(dist: "Distribution", z: Array) -> Array:
    return dist._at_log_time("log_pdf", _log_elapsed(dist, z))


def _odds_at(dist: "Distribution", x: float) -> float:
    return float(dist.logcdf(x) - dist.logsf(x))


def _log_expectation(log_function: Callable[[Array], Array], low: float = -np.inf, high: float = np.inf) -> float:
    """log E[g; low < z < high] for positive g. Infinite if it diverges, NaN if that cannot be decided."""
    from scipy.integrate import tanhsinh

    def integrand(z: Array) -> Array:
        return np.maximum(log_function(z) + _log_weight(z), -1e300)

    cuts = np.unique(np.clip(_CUTS, low, high))
    if len(cuts) < 2:
        return -np.inf
    with np.errstate(all="ignore"):
        heights = integrand(cuts)
        known = ~np.isnan(heights)  # a user's formula may not reach as far as the cuts do
        cuts, heights = cuts[known], heights[known]
        if len(cuts) < 2:
            return np.nan
        for open_end, last, before in ((low == -np.inf, 0, 1), (high == np.inf, -1, -2)):
            if open_end and heights[last] >= heights.max() + _NEGLIGIBLE:
                return np.inf if heights[last] >= heights[before] - 1e-3 else np.nan
        needed = np.maximum(heights[:-1], heights[1:]) >= heights.max() + 2 * _NEGLIGIBLE
        pieces = tanhsinh(integrand, cuts[:-1][needed], cuts[1:][needed], log=True, rtol=np.log(1e-12), maxlevel=8)
        total = np.logaddexp.reduce(pieces.integral.real)
        return float(total) if np.logaddexp.reduce(pieces.error.real) < total + np.log(1e-7) else np.nan


def _expectation(log_function: Callable[[Array], Array], low: float = -np.inf, high: float = np.inf) -> float:
    with np.errstate(over="ignore"):
        return float(np.exp(_log_expectation(log_function, low, high)))


def _signed_expectation(function: Callable[[Array], Array]) -> Array:
    """For functions of moderate growth, by Gauss-Legendre panels; z is on the first axis of the values."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    cuts = np.sinh(np.linspace(-1, 1, 81) * np.arcsinh(60))
    halves = np.diff(cuts)[:, None] / 2
    z = (cuts[:-1, None] + halves * (nodes + 1)).ravel()
    with np.errstate(all="ignore"):
        values = function(z)
    values[np.abs(z) > 25] = np.nan_to_num(values[np.abs(z) > 25], posinf=0, neginf=0)
    return np.tensordot((halves * weights).ravel() * np.exp(_log_weight(z)), values, axes=1)


def moment(dist: "Distribution", order: float, lower: float = 0.0, upper: float = np.inf) -> float:
    return _expectation(lambda z: order * _log_quantile(dist, z), _odds_at(dist, lower), _odds_at(dist, upper))


def _about(dist: "Distribution", centre: float, order: float) -> tuple[float, float]:
    """E|X - centre|^order, below and above the centre."""

    def log_distance(z: Array) -> Array:
        gap = _log_quantile(dist, z) - np.log(centre)
        return order * (np.log(centre) + np.maximum(gap, 0) + np.log(-np.expm1(-np.abs(gap))))

    split = _odds_at(dist, centre)
    return _expectation(log_distance, high=split), _expectation(log_distance, low=split)


def central_moment(dist: "Distribution", order: int) -> float:
    if order != int(order) or order < 1:
        raise InputError(f"the order of a central moment is a positive whole number, not {order}")
    if not np.isfinite(mean := moment(dist, 1)):
        return mean if order % 2 == 0 else np.nan
    below, above = _about(dist, mean, order)
    return above + (-1) ** order * below


def standardised_moment(dist: "Distribution", order: int) -> float:
    variance = central_moment(dist, 2)
    return central_moment(dist, order) / variance ** (order / 2) if np.isfinite(variance) else np.nan


def mean_deviation(dist: "Distribution", about: str) -> float:
    if about not in ("mean", "median"):
        raise InputError(f"the mean deviation is about 'mean' or 'median', not {about!r}")
    centre = moment(dist, 1) if about == "mean" else dist.median()
    return sum(_about(dist, centre, 1)) if np.isfinite(centre) else centre


def mgf(dist: "Distribution", t: float) -> float:
    # Divergence may set in only far past the cuts, so compare t with H(x)/x at the very end.
    if t > 0 and np.log(t) + _log_quantile(dist, np.array(1e300)) > np.log(1e300) + 1e-9:
        return np.inf
    return _expectation(lambda z: t * np.exp(_log_quantile(dist, z))) if t else 1.0


def order_statistic_moment(dist: "Distribution", rank: int, n: int, order: float) -> float:
    from scipy.special import betaln

    if not 1 <= rank <= n:
        raise InputError(f"the rank must lie between 1 and n = {n}, not {rank}")
    return _expectation(
        lambda z: (
            order * _log_quantile(dist, z)
            - (rank - 1) * np.logaddexp(0, -z)
            - (n - rank) * np.logaddexp(0, z)
            - betaln(rank, n - rank + 1)
        )
    )


def entropy(dist: "Distribution", order: float = 1.0) -> float:
    if order <= 0:
        raise InputError(f"the order of a Renyi entropy must be positive, not {order}")
    if order == 1:
        return -float(_signed_expectation(lambda z: _log_density(dist, z)))
    return _log_expectation(lambda z: (order - 1) * _log_density(dist, z)) / (1 - order)


def score(dist: "Distribution", log_elapsed: Array, function: str = "log_pdf") -> Array:
    """Derivatives in the parameters themselves, on a last axis."""
    law = dist.law
    gradient = law._chain.gradient(function, log_elapsed, dist._theta)[1]
    with np.errstate(all="ignore"):
        gradient = gradient / [spec.slope(dist.params[spec.name]) for spec in law._specs]
        if law._shift:
            slope = law._chain.time_slope(function, log_elapsed, dist._theta)
            gradient[..., law.parameters.index(law._shift)] = -slope * np.exp(-log_elapsed)
    return gradient


def information(dist: "Distribution", observed: Callable[[Array], Array] | None = None) -> Array:
    """Expected information of one observation. Under independent censoring it is E[q q'; failure seen]
    with q the gradient of the log hazard; `observed(x)` is the chance that a failure at x is seen."""

    def products(z: Array) -> Array:
        t = _log_elapsed(dist, z)
        q = score(dist, t, "log_hazard" if observed else "log_pdf")
        chance = observed(np.exp(t) + dist._shift) if observed else np.ones_like(z)
        return q[:, :, None] * q[:, None, :] * chance[:, None, None]

    matrix = _signed_expectation(products)
    if dist.law._shift:  # regular only if the density vanishes faster than linearly at the shift
        power = dist.law._chain.time_slope("log_pdf", np.array(-700.0), dist._theta)
        if power <= 1:
            index = dist.law.parameters.index(dist.law._shift)
            matrix[index, :] = matrix[:, index] = np.nan
    return matrix
