"""Large-sample covariance of every estimator, in the unconstrained coordinates."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples.ranks import rank_runs, rank_variance

_RUN_STEP = 0.005  # in log odds of rank: a curvature is constant over such a run to about 6 digits


def _gradient_variance(problem: Problem, theta: Array, rows: Array) -> Array:
    """A distance's gradient is linear in the uniform order statistics, with covariance
    p_i (1 - p_j) / (n + 2) for i <= j. The samples share one pattern of counts."""
    distance, samples = ESTIMATORS[problem.method].distance, problem.samples
    owner, rank, lengths = rank_runs(samples.weight[0], _RUN_STEP)
    if percentiles := problem.objective.percentiles:
        loads = percentiles.loads(theta, rows, rank)
    else:
        assert distance
        odds, slopes = problem.law.gradient_at(
            "log_odds", samples.times[rows], theta, samples.first_failure[rows]
        )
        cdf = 1 / (1 + np.exp(-odds))
        loads = (slopes * (cdf * (1 - cdf))[..., None])[:, owner] * distance.curvature(rank, samples.n)[
            :, None
        ]
    return _variance_of_sum(np.nan_to_num(loads) * ~problem.held, lengths, samples.n)


def _variance_of_sum(loads: Array, lengths: Array, n: int) -> Array:
    """Of the uniform order statistics times loads (row, run, coordinate), equal along each run of ranks.

    The order statistics are normalised sums of n + 1 exchangeable spacings. A spacing carries the loads of
    all later ranks, which fall in a straight line along a run, and the last spacing carries none.
    """
    size = lengths[:, None]
    carried = np.cumsum((size * loads)[:, ::-1], axis=1)[:, ::-1] - loads * (size - 1) / 2
    mean = (size * carried).sum(axis=1, keepdims=True) / (n + 1)
    within = np.sqrt(lengths * rank_variance(lengths))[lengths > 1, None] * loads[:, lengths > 1]
    spread = np.concatenate([np.sqrt(size) * (carried - mean), mean, within], axis=1)
    return np.einsum("rik,ril->rkl", spread, spread) / ((n + 1.0) * (n + 2.0))


def covariance(problem: Problem, solution: Solution, rows: Array) -> Array:
    """The inverse Hessian for likelihood and spacings, a sandwich for the others. Held coordinates get 0.
    Rows that are not interior get NaN: a Hessian is never repaired."""
    out = np.full(solution.hessian.shape, np.nan)
    regular = np.flatnonzero(solution.interior)
    free = np.broadcast_to(~problem.held, (len(regular), len(problem.held)))
    inverse = np.linalg.inv(restricted(solution.hessian[regular], free)) * (
        free[:, :, None] & free[:, None, :]
    )
    if ESTIMATORS[problem.method].distance or problem.objective.percentiles:
        with np.errstate(all="ignore"):
            middle = _gradient_variance(problem, solution.theta[regular], rows[regular])
        inverse = np.einsum("rij,rjk,rlk->ril", inverse, middle, inverse)
    out[regular] = inverse
    return out
