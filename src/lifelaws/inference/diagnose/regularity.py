"""When an optimum's curvature cannot stand for its uncertainty: the one rule for leaving intervals out.

Wald intervals, the delta method, sandwich errors and bootstrap limits all take the estimates to be nearly
normal. That fails for a threshold, whose range ends at the first failure, and where the likelihood is far
from quadratic. The second is measured, so that a large error or a high correlation alone condemns no fit.
"""

from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.ridges import MIMICKED
from lifelaws.inference.problem import ONE_POINT, Problem
from lifelaws.laws.core.timed import wald_ends

_Z = 1.96
# The root of the likelihood ratio at a 95% Wald limit, which should be 1.96. At this, the limit misses 6.7%
# on its side, and the interval is about to fall below 90%.
_LEAST_ROOT = 1.5
# Where parameters mimic each other the errors vary with the estimates, so the 90% profile limit must be met.
_LEAST_ROOT_ON_A_RIDGE = 1.645
# A function mixes the parameters, so the delta method holds until such a limit alone would miss 10%.
_LEAST_ROOT_FOR_BANDS = 1.282
SMALL_ERROR = 0.05  # in a coordinate: over so short a step every likelihood is quadratic
_ITERATIONS = 40

THRESHOLD = (
    "the threshold is estimated, and as its range ends at the first failure the estimates are not nearly "
    "normal. Hold it fixed, or take profile intervals by maximum likelihood"
)
RIDGE = (
    "the likelihood has a curved ridge, along which the estimates vary more than its curvature here shows. "
    "Take profile intervals by maximum likelihood"
)
SKEWED = "the likelihood is far from quadratic there. Take profile intervals by maximum likelihood"
HELD_AT_FIRST = (
    "the threshold is held at the first failure, which is an estimate of it, and they would ignore its error"
)
FLATTENS = (
    "the likelihood flattens on that side, towards a ridge or a limit of the law, and normal limits would "
    "fall short. Take profile intervals by maximum likelihood"
)
ABRUPT = "the limiting density breaks off at a data point, where the chi-square law does not hold"


@dataclass(frozen=True)
class Regularity:
    """`skewed` are the parameters whose profile is still high at a Wald limit. A `ridge` is the like among
    parameters of the law that can make up for each other. The law is `lopsided` if one of its parameters is
    badly skewed at the average unit. A threshold that is `held_at_first` failure is an estimate in disguise:
    the other parameters hardly feel its error, but the law's lower tail does."""

    threshold: bool = False
    ridge: bool = False
    skewed: tuple[str, ...] = ()
    lopsided: bool = False
    held_at_first: bool = False

    @property
    def reason(self) -> str:
        """Why the fit as a whole is not regular. Empty if it is."""
        return THRESHOLD if self.threshold else RIDGE if self.ridge else ""

    @property
    def against_delta_method(self) -> str:
        """Why a function of the parameters is not nearly normal. Empty if it is."""
        return HELD_AT_FIRST if self.held_at_first else self.reason or (SKEWED if self.lopsided else "")


def estimates_threshold(problem: Problem) -> bool:
    return problem.model.threshold not in (None, *problem.held_values)


@dataclass(frozen=True)
class Peak:
    """An interior maximum of a likelihood. Held coordinates have no variance."""

    likelihood: Problem
    theta: Array
    value: float
    covariance: Array


def likelihood_peak(problem: Problem, theta: Array) -> Peak | None:
    """The one next to an optimum. Every estimator is judged by it, since a ridge is the model's: a distance
    can curve sharply across one by the accident of its residuals."""
    if problem.method != "mle":
        problem = Problem(problem.model, problem.samples, "mle", problem.held_values)
    found = problem.solve(theta[None], ONE_POINT)
    if not found.interior[0]:
        return None
    free, covariance = np.ix_(~problem.held, ~problem.held), np.zeros(found.hessian.shape[1:])
    covariance[free] = np.linalg.inv(found.hessian[0][free])
    return Peak(problem, found.theta[0], float(found.value[0]), covariance)


def wald_roots(peak: Peak, index: Array) -> Array:
    """The roots of the likelihood ratio at the lower and at the upper Wald limits of these coordinates."""
    likelihood, theta, covariance = peak.likelihood, peak.theta, peak.covariance
    roots, loose = np.full((2, len(index)), _Z), covariance[index, index] > SMALL_ERROR**2
    if not len(index := index[loose]):
        return roots
    moves = _Z * covariance[index] / np.sqrt(covariance[index, index])[:, None]
    starts, specs = theta + np.vstack([-moves, moves]), likelihood.model.specs
    for row, i in enumerate(index):
        starts[[row, len(index) + row], i] = wald_ends(specs[i], theta[i], moves[row, i])
    held = np.arange(len(covariance)) == np.tile(index, 2)[:, None]
    found = likelihood.solve(starts, np.zeros(len(starts), dtype=int), held, _ITERATIONS)
    roots[:, loose] = np.sqrt(2 * np.maximum(found.value - peak.value, 0)).reshape(2, -1)
    return roots


def mimic_each_other(peak: Peak, index: Array) -> bool:
    covariance = peak.covariance[np.ix_(index, index)]
    return bool((covariance.diagonal() * np.linalg.inv(covariance).diagonal() > MIMICKED).any())


def _own_roots(peak: Peak, index: Array) -> Array:
    """As `wald_roots`, for the parameters themselves where the coordinates of the search mix them."""
    likelihood, theta, covariance = peak.likelihood, peak.theta, peak.covariance
    model = likelihood.model
    jacobian = model.jacobian(theta)
    if (jacobian @ covariance @ jacobian.T)[index, index].max(initial=0) <= SMALL_ERROR**2:
        return np.full((2, len(index)), _Z)
    apart = model.separating([model.parameters[i] for i in index])
    other = Problem(apart, likelihood.samples, "mle", likelihood.held_values)
    theta = other.model.joined(model.separated(theta))
    change = np.linalg.solve(other.model.jacobian(theta), jacobian)
    return wald_roots(Peak(other, theta, peak.value, change @ covariance @ change.T), index)


def regularity(problem: Problem, theta: Array) -> Regularity:
    """Of an interior optimum."""
    if estimates_threshold(problem):
        return Regularity(threshold=True)
    model, free = problem.model, np.flatnonzero(~problem.held)
    if not (peak := likelihood_peak(problem, theta)):
        return Regularity(ridge=True, skewed=tuple(model.parameters[i] for i in free))
    # A ridge is judged at the average unit, so it does not depend on the covariates' origin. A coefficient
    # that mimics the law, as that of a group with few failures does, makes none.
    law, slopes = free[free < model.explored], free[free >= model.explored]
    roots = wald_roots(peak, law)
    ridge = bool((roots < _LEAST_ROOT_ON_A_RIDGE).any()) and mimic_each_other(peak, law)
    lopsided = bool((roots < _LEAST_ROOT_FOR_BANDS).any())
    if model.coefficients:
        roots = np.hstack([_own_roots(peak, index) for index in (law, slopes)])
    skewed = tuple(model.parameters[i] for i in free[roots.min(axis=0) < _LEAST_ROOT])
    held_at_first = problem.held_values.get(model.threshold or "") == problem.samples.first_failure[0]
    return Regularity(ridge=ridge, skewed=skewed, lopsided=lopsided, held_at_first=bool(held_at_first))
