"""Replicates of a law with a threshold, which have estimates though they are not `interior`.

Either the likelihood peaks with the threshold at the first failure, as a Pareto law's does, or it is
unbounded there and the estimate is a local maximum, as for the shifted Weibull law.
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
    """The rows whose threshold ran to the first failure and whose other parameters are regular, and the
    covariance of those: the threshold converges so much faster that it counts as known."""
    law, samples = problem.law, problem.samples
    is_threshold = np.array([name == law.shift for name in law.parameters])
    arrived = fits.solution.theta[:, is_threshold.argmax()] > _AT_FIRST_FAILURE
    rows = np.flatnonzero(arrived & (fits.status == Status.BOUNDARY.value) & samples.first_is_exact)
    settled = problem.solve(fits.solution.theta[rows], rows, also_held=is_threshold)
    rows, settled = rows[settled.interior], settled[settled.interior]
    free = ~(problem.held | is_threshold)
    if problem.method != "mle":
        return rows, np.full(settled.hessian.shape, np.nan)
    inverse = np.linalg.inv(restricted(settled.hessian, np.broadcast_to(free, settled.theta.shape)))
    return rows, inverse * np.outer(free, free)


def threshold_estimates(problem: Problem, fits: BatchFit) -> tuple[Array, Array]:
    """Which rows are regular but for the threshold, and the covariance of every row that has one."""
    matrix = covariance(problem, fits.solution, np.arange(len(fits.status)))
    found = fits.solution.interior & (fits.status == Status.UNBOUNDED.value)
    rows, known = _at_first_failure(problem, fits)
    found[rows], matrix[rows] = True, known
    return found, matrix
