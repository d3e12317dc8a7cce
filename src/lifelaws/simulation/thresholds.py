"""Replicates of a law with a threshold, which have estimates though they are not `interior`.

Either the likelihood peaks with the threshold at the first failure, as a Pareto law's does, or it is
unbounded there and the estimate is a local maximum, as for the shifted Weibull model.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.batch import BatchFit
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.problem import Problem
from lifelaws.inference.uncertainty.covariance import covariance

_AT_FIRST_FAILURE = 10  # in log odds of threshold / first failure: within 5e-5 of it, and still rising


def _at_first_failure(problem: Problem, fits: BatchFit) -> tuple[Array, Array]:
    """The replicates whose threshold ran to the first failure and whose other parameters are regular, and the
    covariance of those: the threshold converges so much faster that it counts as known."""
    model, samples = problem.model, problem.samples
    is_threshold = np.array([name == model.threshold for name in model.parameters])
    arrived = fits.solution.theta[:, is_threshold.argmax()] > _AT_FIRST_FAILURE
    which = np.flatnonzero(arrived & (fits.status == Status.BOUNDARY.value) & samples.first_is_exact)
    settled = problem.solve(fits.solution.theta[which], which, also_held=is_threshold)
    which, settled = which[settled.interior], settled[settled.interior]
    free = ~(problem.held | is_threshold)
    if problem.method != "mle":
        return which, np.full(settled.hessian.shape, np.nan)
    inverse = np.linalg.inv(restricted(settled.hessian, np.broadcast_to(free, settled.theta.shape)))
    return which, inverse * np.outer(free, free)


def threshold_estimates(problem: Problem, fits: BatchFit) -> tuple[Array, Array]:
    """Which replicates are regular but for the threshold, and the covariance of every one that has one."""
    matrix = covariance(problem, fits.solution, np.arange(len(fits.status)))
    found = fits.solution.interior & (fits.status == Status.UNBOUNDED.value)
    which, known = _at_first_failure(problem, fits)
    found[which], matrix[which] = True, known
    matrix[fits.status == Status.INTERIOR.value] = np.nan  # as in a single fit: see `regularity`
    return found, matrix
