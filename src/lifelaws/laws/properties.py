"""Moments, entropies and information of any law, by quadrature over the log odds z of its CDF.

In z every law has the same logistic weight, whatever its scale or tails, and the far tails can be
reached in log space, which is how a moment that does not exist is recognised.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws.member import Member

_OUTWARD = 2.0 ** np.arange(0, 27)
_CUTS = np.concatenate([-_OUTWARD[::-1], [0], _OUTWARD])
_NEGLIGIBLE = -30.0  # log of a share of an integral
_REACH = 60.0  # of the panels, in z
_MAX_HALVINGS = 30
_MAX_PANELS = 2000


def _log_weight(z: Array) -> Array:
    return -np.logaddexp(0, z) - np.logaddexp(0, -z)


def _log_elapsed(dist: Member, z: Array) -> Array:
    return dist.law.chain.invert(z, dist.theta)


def _log_quantile(dist: Member, z: Array) -> Array:
    t = _log_elapsed(dist, z)
    return np.logaddexp(t, np.log(dist.shift)) if dist.shift else t


def _log_density(dist: Member, z: Array) -> Array:
    return dist.at_log_time("log_pdf", _log_elapsed(dist, z))


def _odds_at(dist: Member, x: float) -> float:
    return float(dist.logcdf(x) - dist.logsf(x))


def _log_expectation(
    log_function: Callable[[Array], Array], low: float = -np.inf, high: float = np.inf
) -> float:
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
                # At the outermost cut, a fall slower than 1/z is divergence too.
                fall = np.log(2) if abs(cuts[last]) == _OUTWARD[-1] else 0
                return np.inf if heights[last] >= heights[before] - fall - 1e-3 else np.nan
        needed = np.maximum(heights[:-1], heights[1:]) >= heights.max() + 2 * _NEGLIGIBLE
        pieces = tanhsinh(
            integrand, cuts[:-1][needed], cuts[1:][needed], log=True, rtol=np.log(1e-12), maxlevel=8
        )
        total = np.logaddexp.reduce(pieces.integral.real)
        return float(total) if np.logaddexp.reduce(pieces.error.real) < total + np.log(1e-7) else np.nan


def _expectation(log_function: Callable[[Array], Array], low: float = -np.inf, high: float = np.inf) -> float:
    with np.errstate(over="ignore"):
        return float(np.exp(_log_expectation(log_function, low, high)))


@cache
def _lobatto_rule(points: int = 12) -> tuple[Array, Array]:
    polynomial = np.polynomial.Legendre.basis(points - 1)
    nodes = np.concatenate([[-1], np.sort(polynomial.deriv().roots().real), [1]])
    return nodes, 2 / (points * (points - 1) * polynomial(nodes) ** 2)


def _panel_integrals(function: Callable[[Array], Array], starts: Array, widths: Array) -> Array:
    nodes, weights = _lobatto_rule()
    z = starts[:, None] + widths[:, None] * (nodes + 1) / 2
    with np.errstate(all="ignore"):
        values = np.array(function(z.ravel()))
    values = values.reshape(z.shape + values.shape[1:])
    values[np.abs(z) > 25] = np.nan_to_num(values[np.abs(z) > 25], posinf=0, neginf=0)
    return np.einsum("pk,pk...->p...", widths[:, None] / 2 * weights * np.exp(_log_weight(z)), values)


def _signed_expectation(function: Callable[[Array], Array]) -> Array:
    """For functions of moderate growth; z is on the first axis of the values. Panels are halved until
    they settle, and the rule includes their ends, so that a jump (a fixed end of study) is found."""
    cuts = np.sinh(np.linspace(-1, 1, 41) * np.arcsinh(_REACH))
    starts, widths = cuts[:-1], np.diff(cuts)
    whole = _panel_integrals(function, starts, widths)
    total, allowed = np.zeros_like(whole[0]), 1e-10 * np.abs(whole).sum(axis=0)
    for _ in range(_MAX_HALVINGS):
        starts, widths = np.concatenate([starts, starts + widths / 2]), np.tile(widths / 2, 2)
        halves = _panel_integrals(function, starts, widths)
        change = np.abs(halves[: len(whole)] + halves[len(whole) :] - whole)
        unsettled = np.tile((change > allowed).reshape(len(whole), -1).any(axis=1), 2)
        total = total + halves[~unsettled].sum(axis=0)
        starts, widths, whole = starts[unsettled], widths[unsettled], halves[unsettled]
        if not 0 < len(whole) <= _MAX_PANELS:
            break
    return total + whole.sum(axis=0)


def moment(dist: Member, order: float, lower: float = 0.0, upper: float = np.inf) -> float:
    if not np.isfinite(order):
        raise InputError(f"the order of a moment must be a finite number, not {order}")
    if not lower <= upper:
        raise InputError(f"the lower limit, {lower}, must not exceed the upper, {upper}")
    return _expectation(
        lambda z: order * _log_quantile(dist, z), _odds_at(dist, lower), _odds_at(dist, upper)
    )


def _about(dist: Member, centre: float, order: float, log_unit: float = 0.0) -> tuple[float, float]:
    """E|(X - centre)/unit|^order, below and above the centre."""

    def log_distance(z: Array) -> Array:
        gap = _log_quantile(dist, z) - np.log(centre)
        return order * (np.log(centre) - log_unit + np.maximum(gap, 0) + np.log(-np.expm1(-np.abs(gap))))

    split = _odds_at(dist, centre)
    return _expectation(log_distance, high=split), _expectation(log_distance, low=split)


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
    centre = moment(dist, 1) if about == "mean" else dist.median()
    return sum(_about(dist, centre, 1)) if np.isfinite(centre) else centre


def mgf(dist: Member, t: float) -> float:
    if t > 0:
        # Divergence may set in only far past the cuts: where H(x)/x ends below t, or is still falling.
        far = np.array([1e50, 1e100])
        with np.errstate(all="ignore"):
            earlier, last = np.log(far) - _log_quantile(dist, far)
        if last < np.log(t) - 1e-9 or last < earlier - 1e-6:
            return np.inf
    return _expectation(lambda z: t * np.exp(_log_quantile(dist, z))) if t else 1.0


def order_statistic_moment(dist: Member, rank: int, n: int, order: float) -> float:
    from scipy.special import betaln

    if not (1 <= rank <= n and float(rank).is_integer() and float(n).is_integer()):
        raise InputError(f"the rank must be a whole number between 1 and n = {n}, not {rank}")
    return _expectation(
        lambda z: (
            order * _log_quantile(dist, z)
            - (rank - 1) * np.logaddexp(0, -z)
            - (n - rank) * np.logaddexp(0, z)
            - betaln(rank, n - rank + 1)
        )
    )


def entropy(dist: Member, order: float = 1.0) -> float:
    if not 0 < order < np.inf:
        raise InputError(f"the order of a Renyi entropy must be positive and finite, not {order}")
    if abs(order - 1) < 1e-5:  # the general form is nearly 0/0 here, so expand about Shannon's
        mean = float(_signed_expectation(lambda z: _log_density(dist, z)))
        variance = (
            float(_signed_expectation(lambda z: (_log_density(dist, z) - mean) ** 2)) if order != 1 else 0
        )
        return -mean - (order - 1) * variance / 2
    return _log_expectation(lambda z: (order - 1) * _log_density(dist, z)) / (1 - order)


def score(dist: Member, log_elapsed: Array, function: str = "log_pdf") -> Array:
    """Derivatives in the parameters themselves, on a last axis."""
    law = dist.law
    gradient = law.chain.gradient(function, log_elapsed, dist.theta)[1]
    with np.errstate(all="ignore"):
        gradient = gradient / [spec.slope(dist.params[spec.name]) for spec in law.specs]
        if law.shift:
            slope = law.chain.time_slope(function, log_elapsed, dist.theta)
            gradient[..., law.parameters.index(law.shift)] = -slope * np.exp(-log_elapsed)
    return gradient


def information(dist: Member, observed: Callable[[Array], Array] | None = None) -> Array:
    """Expected information of one observation. Under independent censoring it is E[q q'; failure seen]
    with q the gradient of the log hazard; `observed(x)` is the chance that a failure at x is seen."""

    function = "log_hazard" if observed else "log_pdf"

    def chance(t: Array) -> Array:
        return observed(np.exp(t) + dist.shift) if observed else np.ones_like(t)

    def products(z: Array) -> Array:
        t = _log_elapsed(dist, z)
        q = score(dist, t, function)
        return q[:, :, None] * q[:, None, :] * chance(t)[:, None, None]

    def log_squared_shift_score(z: Array) -> Array:
        t = _log_elapsed(dist, z)
        return 2 * (np.log(np.abs(dist.law.chain.time_slope(function, t, dist.theta))) - t) + np.log(
            chance(t)
        )

    matrix = _signed_expectation(products)
    if dist.law.shift:  # regular only if the density vanishes faster than linearly at the shift
        index = dist.law.parameters.index(dist.law.shift)
        if dist.law.chain.time_slope("log_pdf", np.array(-700.0), dist.theta) <= 1 + 1e-9:
            matrix[index, :] = matrix[:, index] = np.nan
        else:  # its score grows so fast that the tail past the panels counts
            matrix[index, index] += _expectation(log_squared_shift_score, high=-_REACH)
    return matrix
