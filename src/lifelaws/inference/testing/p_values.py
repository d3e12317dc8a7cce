"""Null distributions of the statistics of fit, with relative accuracy far into their tails."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from lifelaws.engine.arrays import Array

_SMALLEST = 1e-300  # below this a probability underflows

_ONE_SIDED_FROM = 4.0  # in n d^2: the chance of crossing on both sides is then under 1e-10 of the p-value
_DURBIN_UP_TO, _SMIRNOV_UP_TO = 2500, 100_000  # units: the exact forms take some milliseconds up to here
_CVM_REACH = 0.25  # the share of the p-value up to which a first-order correction for n is trusted
_AD_TAIL = 5.0  # a p-value of 0.003, below which the Marsaglias' absolute error begins to matter


class PValue(NamedTuple):
    value: float
    is_bound: bool = False  # the p-value is known only to be at most this


def bounded(p: float) -> PValue:
    return PValue(_SMALLEST, True) if p < _SMALLEST else PValue(float(min(p, 1.0)))


def chi_square_p(statistic: float, freedom: int) -> PValue:
    from scipy.special import chdtrc

    return bounded(chdtrc(freedom, statistic))


def _inverted(transform: Callable[[Array], Array], pole: float, x: float, mean: float) -> float:
    """P(X > x), from a moment generating function that is analytic except on the real axis from `pole` on.

    The trapezoidal rule on a hyperbola around that cut. It passes near the saddle point, so the terms are of
    the size of the result and nothing cancels.
    """
    if x * pole > -2 * math.log(_SMALLEST):
        return 0.0
    room, step = min(1 / max(x - mean, mean / 2), pole / 2), 0.1
    v = step * (np.arange(200) + 0.5)
    t = pole - room + room * (0.5 * (np.cosh(v) - 1) + 1j * np.sinh(v))
    with np.errstate(under="ignore"):
        terms = transform(t) * np.exp(-t * x) / t * room * (0.5 * np.sinh(v) + 1j * np.cosh(v))
    return float(terms.imag.sum() * step / math.pi)


def weighted_chi_square_p(statistic: float, weights: Array) -> float:
    """For a sum of independent chi-squares on one degree of freedom, with these non-negative weights."""

    def transform(t: Array) -> Array:
        return 1 / np.sqrt(1 - 2 * t[:, None] * weights).prod(axis=1)

    return float(np.clip(_inverted(transform, 0.5 / weights.max(), statistic, weights.sum()), 0, 1))


def _durbin(distance: float, n: int) -> float:
    """P(D < distance) by Durbin's matrix, as in Marsaglia, Tsang and Wang (2003)."""
    k = math.floor(n * distance) + 1
    size, h = 2 * k - 1, k - n * distance
    steps = np.arange(size)[:, None] - np.arange(size) + 1
    matrix, powers = (steps >= 0).astype(float), h ** np.arange(1, size + 1)
    matrix[:, 0] -= powers
    matrix[-1] -= powers[::-1]
    matrix[-1, 0] += max(2 * h - 1, 0) ** size
    # Over e, the entries are Poisson probabilities, whose powers stay in range.
    matrix *= np.cumprod(np.append(1 / math.e, 1 / np.arange(1, size + 1)))[np.maximum(steps, 0)]
    return np.linalg.matrix_power(matrix, n)[k - 1, k - 1] * math.exp(
        math.lgamma(n + 1) + n - n * math.log(n)
    )


def kolmogorov_p(distance: float, n: int) -> PValue:
    """The two-sided Kolmogorov-Smirnov test: exact for n up to 2,500, and within 1e-5 beyond."""
    from scipy.special import kolmogorov, smirnov

    if math.isnan(distance):
        return PValue(math.nan)
    if n * distance**2 > _ONE_SIDED_FROM or distance >= 0.5:
        if n <= _SMIRNOV_UP_TO:
            return bounded(2 * smirnov(n, min(distance, 1)))
        return bounded(2 * math.exp(-((6 * n * distance + 1) ** 2) / (18 * n) - 4 * n * distance**4 / 9))
    if n <= _DURBIN_UP_TO:
        return bounded(1 - _durbin(distance, n))
    x = distance * math.sqrt(n)
    return bounded(kolmogorov(x + 1 / (6 * math.sqrt(n)) + (x - 1) / (4 * n)))


def _cramer_von_mises_limit(t: Array) -> Array:
    z = np.sqrt(-2 * t)
    return np.sqrt(2 * z) * np.exp(-z / 2) / np.sqrt(-np.expm1(-2 * z))


def _cramer_von_mises_correction(t: Array) -> Array:
    z, limit = np.sqrt(-2 * t), _cramer_von_mises_limit(t)
    z_coth = z * (1 + np.exp(-2 * z)) / -np.expm1(-2 * z)
    return limit * (1 / 12 - z**2 / 144 - limit**2 / 36 - limit**4 / 32 - 7 * z_coth / 288)


def cramer_von_mises_p(statistic: float, n: int) -> PValue:
    """The limit with the term in 1/n of Csörgő and Faraway (1996). Far out, that term outgrows the limit's
    tail; the true tail is lighter than the limit's there, which is therefore given as a bound."""
    if n < 2 or math.isnan(statistic):
        return PValue(math.nan)
    limit, correction = (
        _inverted(transform, math.pi**2 / 2, statistic, 1 / 6)
        for transform in (_cramer_von_mises_limit, _cramer_von_mises_correction)
    )
    if correction / n < -_CVM_REACH * limit:
        return PValue(max(limit, _SMALLEST), True)
    return bounded(limit + correction / n)


def _anderson_darling_limit(t: Array) -> Array:
    w = np.sqrt(-1 - 8 * t) * math.pi / 2
    return np.sqrt(-4 * math.pi * t) * np.exp(-w / 2) / np.sqrt(1 + np.exp(-2 * w))


def _marsaglia(z: float, n: int) -> float:
    """The approximation of Marsaglia and Marsaglia (2004), good to about 1e-4."""
    if z < 2:
        terms = [2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691]
        limit = math.exp(-1.2337141 / z) / math.sqrt(z) * polyval(z, terms)
    else:
        limit = math.exp(-math.exp(polyval(z, [1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146])))
    knee = 0.01265 + 0.1757 / n
    if limit > 0.8:
        finite = polyval(limit, [-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844]) / n
    elif limit < knee:
        t = limit / knee
        finite = math.sqrt(t) * (1 - t) * (49 * t - 102) * (0.0037 / n**3 + 0.00078 / n**2 + 0.00006 / n)
    else:
        terms = [-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864]
        finite = polyval((limit - knee) / (0.8 - knee), terms) * (0.04213 / n + 0.01365 / n**2)
    return float(np.clip(1 - limit - finite, 0, 1))


def anderson_darling_p(statistic: float, n: int) -> float:
    """In the tail, the limit's p-value times a factor for n. As the statistic z outgrows n, the true tail
    tends to 2 exp(-z) / sqrt(2 pi n), which is sqrt(2z / 3n) times the limit's; the factor joins the two.
    Against importance sampling it is too high by at most about 30%."""
    if not statistic > _AD_TAIL:
        return _marsaglia(statistic, n)
    limit = _inverted(_anderson_darling_limit, 1.0, statistic, 1.0)
    return min(limit * math.sqrt(1 + 2 * statistic / (3 * n)), _marsaglia(_AD_TAIL, n)) if limit else 0.0
