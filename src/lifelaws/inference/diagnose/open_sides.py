"""The sides on which a fit that passes as regular still gets no normal limit.

Towards a ridge or a limit of the law, such as Gompertz's beta has at 0, normal limits fall short. They do so
most in the samples that only just pass `regularity`, since those lie further from it than the truth does.
A stricter rule cannot mend that: under any, some truth passes only in such samples. So the fits next to the
rule get intervals that are open on that side.
"""

from collections.abc import Iterable

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.own_unit import OwnUnit
from lifelaws.inference.diagnose.regularity import (
    SMALL_ERROR,
    Peak,
    likelihood_peak,
    mimic_each_other,
    wald_roots,
)
from lifelaws.inference.problem import ONE_POINT, Problem

Sides = tuple[bool, bool]  # the lower and the upper
_SIDES = np.array([-1.0, 1.0])

# A root of the likelihood ratio against the limit. Fits pass as regular from about 3.3, and a truth that
# often gives a fit beyond this one then passes in nearly all samples.
_NEAR = 6.0
_NEAR_IF_BIASED = 8.0  # the other estimators lean away from the limit, by up to half a standard error
_FIRST_STEP, _DOUBLINGS = 4.0, 6  # in standard errors
# A profile that loses less over a doubling has levelled off. That of a scale loses log 2 for each failure.
_LEVEL = 0.5
_ITERATIONS, _RADIUS = 15, 0.3  # with more, what a mixture no longer determines wanders as rounding leads it
# At a Wald limit. That of a ridge is under 1.645, and samples of one law differ in it by about 0.04.
_NEAR_A_RIDGE = 1.75
_FOLLOWS = 0.5  # a correlation with a coordinate that leads the way


def _levels_off(peak: Peak, index: Array, side: Array, root: float) -> Array:
    """For each coordinate and side, whether the profile levels off short of this root."""
    likelihood, covariance = peak.likelihood, peak.covariance
    held, here = np.arange(len(covariance)) == index[:, None], np.tile(peak.theta, (len(index), 1))
    move = _FIRST_STEP * side[:, None] * covariance[index] / np.sqrt(covariance[index, index])[:, None]
    drop, level = np.full(len(index), -np.inf), np.zeros(len(index), dtype=bool)
    walking = np.arange(len(index))
    for _ in range(_DOUBLINGS):
        if not len(walking):
            break
        ahead = np.clip(here[walking] + move[walking], *likelihood.bounds(ONE_POINT))
        starts = np.vstack([ahead, np.where(held[walking], ahead, here[walking])])
        which = np.zeros(len(starts), dtype=int)
        found = likelihood.solve(starts, which, np.tile(held[walking], (2, 1)), _ITERATIONS, _RADIUS)
        found = found[np.arange(len(walking)) + len(walking) * found.value.reshape(2, -1).argmin(axis=0)]
        fallen = found.value - peak.value
        near = fallen < root**2 / 2
        level[walking] = near & (fallen - drop[walking] < _LEVEL)
        here[walking], move[walking], drop[walking] = found.theta, found.theta - peak.theta, fallen
        walking = walking[near & ~level[walking]]
    return level


@np.errstate(invalid="ignore")
def _following(covariance: Array, leader: int, side: float) -> Array:
    """For each coordinate and side, whether it moves that way as the leader moves to this side."""
    errors = np.sqrt(covariance.diagonal())
    correlation = covariance[leader] / (errors * errors[leader])
    return side * correlation[:, None] * _SIDES > _FOLLOWS


def _by_name(names: Iterable[str], found: Array) -> dict[str, Sides]:
    return {
        name: (lower, upper)
        for name, (lower, upper) in zip(names, found.tolist(), strict=True)
        if lower or upper
    }


def _towards_a_ridge(peak: Peak, law: Array) -> Array:
    """For each coordinate and side, whether it leads the way in which the likelihood is nearly a ridge. Two
    parameters come nearer to one only as they come nearer to a limit."""
    if (
        len(law) < 3
        or not mimic_each_other(peak, law)
        or (roots := wald_roots(peak, law)).min() > _NEAR_A_RIDGE
    ):
        return np.zeros((len(law), 2), dtype=bool)
    side, flattest = np.unravel_index(roots.argmin(), roots.shape)
    return _following(peak.covariance[np.ix_(law, law)], int(flattest), _SIDES[side])


def open_sides(problem: Problem, theta: Array) -> dict[str, Sides]:
    """Of an interior optimum, for those of the law's parameters that have any."""
    if not (peak := likelihood_peak(problem, theta)):
        return {}
    (law,) = np.nonzero(~problem.held[: problem.model.explored])
    found, loose = _towards_a_ridge(peak, law), peak.covariance[law, law] > SMALL_ERROR**2
    root = _NEAR if problem.method == "mle" else _NEAR_IF_BIASED
    level = _levels_off(peak, np.repeat(law[loose], 2), np.tile(_SIDES, loose.sum()), root)
    found[loose] |= level.reshape(-1, 2)
    return _by_name((problem.model.parameters[i] for i in law), found)


def in_given_unit(own: dict[str, Sides], unit: OwnUnit, covariance: Array) -> dict[str, Sides]:
    """From those in the data's own unit, and the covariance in the user's. There a positive b of b x^k is
    b c^-k, so it is also open on the side to which an open side of k takes it."""
    names = unit.given.parameters[: unit.given.explored]
    law = slice(len(names))
    found = np.array([own.get(name, (False, False)) for name in names])
    is_same = np.isfinite(unit.shifts[law])
    follows = ~is_same & ~unit.signed[law]
    for leader, side in np.argwhere(found & is_same[:, None]):
        found[follows] |= _following(covariance[law, law], leader, _SIDES[side])[follows]
    return _by_name(names, found)
