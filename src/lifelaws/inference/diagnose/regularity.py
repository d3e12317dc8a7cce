"""When an optimum's curvature cannot stand for its uncertainty: the one rule for leaving intervals out.

Wald intervals, bands, sandwich errors and bootstrap limits all take the estimates to be nearly normal.
That fails for a threshold, whose range ends at the first failure, and where the likelihood is far from
quadratic. The second is measured, so that a large error or a high correlation alone condemns no fit.
"""

from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.ridges import MIMICKED
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT, Problem
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.timed import wald_ends

_Z = 1.96
# The root of the likelihood ratio at a 95% Wald limit, which should be 1.96. At this, the limit misses 6.7%
# on its side, and the interval is about to fall below 90%.
_LEAST_ROOT = 1.5
# Where parameters mimic each other the errors vary with the estimates, so the 90% profile limit must be met.
_LEAST_ROOT_ON_A_RIDGE = 1.645
_SMALL_ERROR = 0.05  # in a coordinate: over so short a step every likelihood is quadratic
_ITERATIONS = 40
_FEWEST_BEYOND = 5  # observations on each side of a time: the usual rule for a normal share

THRESHOLD = (
    "the threshold is estimated, and as its range ends at the first failure the estimates are not nearly "
    "normal. Hold it fixed, or take profile intervals by maximum likelihood"
)
RIDGE = (
    "the likelihood has a curved ridge, along which the estimates vary more than its curvature here shows. "
    "Take profile intervals by maximum likelihood"
)
SKEWED = "the likelihood is far from quadratic there. Take profile intervals by maximum likelihood"
ABRUPT = "the limiting density breaks off at a data point, where the chi-square law does not hold"


@dataclass(frozen=True)
class Regularity:
    """`skewed` are the parameters whose profile is still high at a Wald limit. A `ridge` is the like among
    parameters of the law that can make up for each other."""

    threshold: bool = False
    ridge: bool = False
    skewed: tuple[str, ...] = ()

    @property
    def reason(self) -> str:
        """Why the fit as a whole is not regular. Empty if it is."""
        return THRESHOLD if self.threshold else RIDGE if self.ridge else ""


def estimates_threshold(problem: Problem) -> bool:
    return problem.model.threshold not in (None, *problem.held_values)


def _least_roots(likelihood: Problem, peak: Solution, theta: Array, covariance: Array, index: Array) -> Array:
    """For each of these coordinates, the smaller root of the likelihood ratio at its two Wald limits.
    `theta` is the peak in the coordinates of this likelihood."""
    roots, loose = np.full(len(index), _Z), covariance[index, index] > _SMALL_ERROR**2
    if not len(index := index[loose]):
        return roots
    moves = _Z * covariance[index] / np.sqrt(covariance[index, index])[:, None]
    starts, specs = theta + np.vstack([-moves, moves]), likelihood.model.specs
    for row, i in enumerate(index):
        starts[[row, len(index) + row], i] = wald_ends(specs[i], theta[i], moves[row, i])
    held = np.arange(len(covariance)) == np.tile(index, 2)[:, None]
    found = likelihood.solve(starts, np.zeros(len(starts), dtype=int), held, _ITERATIONS)
    roots[loose] = np.sqrt(2 * np.maximum(found.value - peak.value, 0)).reshape(2, -1).min(axis=0)
    return roots


def _own_roots(likelihood: Problem, peak: Solution, covariance: Array, index: Array) -> Array:
    """As `_least_roots`, for the parameters themselves where the coordinates of the search mix them."""
    model, theta = likelihood.model, peak.theta[0]
    jacobian = model.jacobian(theta)
    if (jacobian @ covariance @ jacobian.T)[index, index].max(initial=0) <= _SMALL_ERROR**2:
        return np.full(len(index), _Z)
    apart = model.separating([model.parameters[i] for i in index])
    other = Problem(apart, likelihood.samples, "mle", likelihood.held_values)
    theta = other.model.joined(model.separated(theta))
    change = np.linalg.solve(other.model.jacobian(theta), jacobian)
    return _least_roots(other, peak, theta, change @ covariance @ change.T, index)


def regularity(problem: Problem, theta: Array) -> Regularity:
    """Of an interior optimum. Every estimator is judged by the likelihood next to it, since the ridge is
    the model's: a distance can curve sharply across one by the accident of its residuals."""
    if estimates_threshold(problem):
        return Regularity(threshold=True)
    model, free = problem.model, np.flatnonzero(~problem.held)
    likelihood = problem
    if problem.method != "mle":
        likelihood = Problem(model, problem.samples, "mle", problem.held_values)
    peak = likelihood.solve(theta[None], ONE_POINT)
    if not peak.interior[0]:
        return Regularity(ridge=True, skewed=tuple(model.parameters[i] for i in free))
    information, covariance = peak.hessian[0], np.zeros(peak.hessian.shape[1:])
    covariance[np.ix_(free, free)] = np.linalg.inv(information[np.ix_(free, free)])
    # A ridge is judged at the average unit, so it does not depend on the covariates' origin. A coefficient
    # that mimics the law, as that of a group with few failures does, makes none.
    law, slopes = free[free < model.explored], free[free >= model.explored]
    roots, of_law = (
        _least_roots(likelihood, peak, peak.theta[0], covariance, law),
        covariance[np.ix_(law, law)],
    )
    mimicked = of_law.diagonal() * np.linalg.inv(of_law).diagonal() > MIMICKED
    ridge = bool((roots < _LEAST_ROOT_ON_A_RIDGE).any() and mimicked.any())
    if model.coefficients:
        roots = np.hstack([_own_roots(likelihood, peak, covariance, index) for index in (law, slopes)])
    return Regularity(ridge=ridge, skewed=tuple(model.parameters[i] for i in free[roots < _LEAST_ROOT]))


def among_the_data(sample: Samples, times: Array) -> Array:
    """Whether enough units failed by each time, and enough outlived it. The members along a ridge agree
    there, and part in the tails."""
    failed = (sample.weight * sample.event)[0] @ (sample.times[0][:, None] <= times)
    outlived = sample.weight[0] @ (sample.alive_until[0][:, None] >= times)
    return np.minimum(failed, outlived) >= _FEWEST_BEYOND
