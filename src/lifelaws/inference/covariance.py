"""Large-sample covariance of every estimator, in the unconstrained coordinates."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.problem import Problem
from lifelaws.inference.quadratic import restricted
from lifelaws.inference.solver import Solution


def _gradient_variance(problem: Problem, theta: Array, rows: Array) -> Array:
    """A distance's gradient is linear in the uniform order statistics, with covariance
    p_i (1 - p_j) / (n + 2) for i <= j."""
    distance, law, n = ESTIMATORS[problem.method].distance, problem.law, problem.samples.n
    assert distance
    log_time = law.log_elapsed(problem.samples.times[rows], theta, problem.samples.first_failure[rows])
    odds, slopes = law.chain.gradient("log_odds", log_time, theta[:, None])
    cdf = 1 / (1 + np.exp(-odds))
    p = np.arange(1, n + 1) / (n + 1)
    loads = np.nan_to_num(slopes * (cdf * (1 - cdf) * distance.curvature(n, p))[..., None]) * ~problem.held
    # The order statistics are normalised sums of n + 1 exchangeable spacings.
    tails = np.concatenate([np.cumsum(loads[:, ::-1], axis=1)[:, ::-1], np.zeros_like(loads[:, :1])], axis=1)
    tails -= tails.mean(axis=1, keepdims=True)
    return np.einsum("rik,ril->rkl", tails, tails) / ((n + 1) * (n + 2))


def covariance(problem: Problem, solution: Solution, rows: Array) -> Array:
    """The inverse Hessian for likelihood and spacings, a sandwich for distances. Held coordinates get 0.
    Rows that are not interior get NaN: a Hessian is never repaired."""
    out = np.full(solution.hessian.shape, np.nan)
    regular = np.flatnonzero(solution.interior)
    free = np.broadcast_to(~problem.held, (len(regular), len(problem.held)))
    inverse = np.linalg.inv(restricted(solution.hessian[regular], free)) * (
        free[:, :, None] & free[:, None, :]
    )
    if ESTIMATORS[problem.method].distance:
        with np.errstate(all="ignore"):
            middle = _gradient_variance(problem, solution.theta[regular], rows[regular])
        inverse = np.einsum("rij,rjk,rlk->ril", inverse, middle, inverse)
    out[regular] = inverse
    return out
