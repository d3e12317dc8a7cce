"""Infinite sums. Convergence is settled first, as acceleration would also give a divergent series a value."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

_PROBED_TERMS = 32
_MAX_TERMS = 600
_NEGLIGIBLE = 1e-12
_UNIT_RATIO = 0.005  # a log ratio of terms that cannot be told from 0


class Divergent(ArithmeticError):
    """A series or integral has no finite value."""


class Undecided(RuntimeError):
    """A value could not be computed, so no verdict may rest on it."""


def infinite_sum(term: Callable[[int], Any]) -> Any:
    """The sum of term(0), term(1), ... for terms that behave like ratio^j j^power."""
    terms: list[Any] = []
    total = mp.zero
    for j in range(_MAX_TERMS):
        terms.append(term(j))
        total += terms[-1]
        if j >= 3 and all(abs(last) <= _NEGLIGIBLE * abs(total) for last in terms[-3:]):
            return total
        if len(terms) == _PROBED_TERMS and _converges_slowly(terms):
            return _accelerated(terms)
    raise Undecided("the series converges too slowly to be summed")


def _converges_slowly(terms: list[Any]) -> bool:
    """Whether a convergent series needs acceleration. Raises Divergent if it is not one."""
    last = len(terms) - 1
    places = (last // 2, 3 * last // 4, last - 2, last)
    if not all(terms[j] for j in places):
        raise Undecided("the series has gaps")
    design = mp.matrix([[j, mp.log(j), 1, mp.one / j] for j in places])
    log_ratio, power, *_ = mp.lu_solve(design, [mp.log(abs(terms[j])) for j in places])
    alternating = terms[-1] * terms[-2] < 0
    if log_ratio < -_UNIT_RATIO:
        return alternating and log_ratio > -0.2
    if log_ratio > _UNIT_RATIO:
        raise Divergent
    limit = 0 if alternating else -1  # Leibniz's test, or the integral test
    if power < limit - 0.2:
        return True
    if power > limit + 0.2:
        raise Divergent
    raise Undecided("the series is on the edge of convergence")


def _accelerated(terms: list[Any]) -> Any:
    """Levin's u transform, accepted only if two orders agree."""

    def transform(first: int, order: int) -> Any:
        used = range(first, first + order + 1)
        weights = [
            (-1) ** k * mp.binomial(order, k) * mp.mpf(j + 1) ** (order - 2) / terms[j]
            for k, j in enumerate(used)
        ]
        return mp.fdot(weights, [mp.fsum(terms[: j + 1]) for j in used]) / mp.fsum(weights)

    # Late terms are free of transients; early ones magnify rounding less.
    for first in (len(terms) - 11, 0):
        rough, fine = transform(first, 8), transform(first, 10)
        if abs(fine - rough) <= 1e-7 * abs(fine):
            return fine
    raise Undecided("the accelerated series does not settle")
