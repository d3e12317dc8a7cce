"""The ends of their domains that a fit's parameters can approach at little cost in likelihood.

Towards such a limit of the law, as Gompertz's beta has at 0, normal limits fall short. They do so most in the
samples that only just pass as regular, since those lie further from the limit than the truth does. Leaving
out whole intervals cannot mend that: under any rule, some true value passes only in such samples. So the fits
beyond the rule get an interval that is open on that side.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.regularity import SMALL_ERROR, Peak, likelihood_peak
from lifelaws.inference.problem import ONE_POINT, Problem

Sides = tuple[bool, bool]  # the lower and the upper

# A root of the likelihood ratio against the limit. Fits pass as regular from about 3.3, and a truth that
# often gives a fit beyond this one then passes in nearly all samples.
_NEAR = 6.0
_NEAR_IF_BIASED = 8.0  # the other estimators lean away from the limit, by up to half a standard error
_FIRST_STEP, _DOUBLINGS = 4.0, 6  # in standard errors
# A profile that loses less over a doubling has levelled off. That of a scale loses log 2 for each failure.
_LEVEL = 0.5
_ITERATIONS = 40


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
        found = likelihood.solve(starts, which, np.tile(held[walking], (2, 1)), _ITERATIONS, radius=1.0)
        found = found[np.arange(len(walking)) + len(walking) * found.value.reshape(2, -1).argmin(axis=0)]
        fallen = found.value - peak.value
        near = fallen < root**2 / 2
        level[walking] = near & (fallen - drop[walking] < _LEVEL)
        here[walking], move[walking], drop[walking] = found.theta, found.theta - peak.theta, fallen
        walking = walking[near & ~level[walking]]
    return level


def near_limits(problem: Problem, theta: Array) -> dict[str, Sides]:
    """Of an interior optimum: the law's parameters that have a limit near, and on which sides."""
    if not (peak := likelihood_peak(problem, theta)):
        return {}
    (index,) = np.nonzero(peak.covariance.diagonal()[: problem.model.explored] > SMALL_ERROR**2)
    root = _NEAR if problem.method == "mle" else _NEAR_IF_BIASED
    level = _levels_off(peak, np.repeat(index, 2), np.tile([-1.0, 1.0], len(index)), root).reshape(-1, 2)
    return {
        problem.model.parameters[i]: (lower, upper)
        for i, (lower, upper) in zip(index, level.tolist(), strict=True)
        if lower or upper
    }
