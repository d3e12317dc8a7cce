"""Large-sample covariance of every estimator, in the unconstrained coordinates."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import Problem


def covariance(problem: Problem, solution: Solution, which: Array) -> Array:
    """The inverse Hessian for likelihood and spacings, a sandwich for the others. Held coordinates get 0.
    Points that are not interior get NaN: a Hessian is never repaired."""
    out = np.full(solution.hessian.shape, np.nan)
    regular = np.flatnonzero(solution.interior)
    free = np.broadcast_to(~problem.held, (len(regular), len(problem.held)))
    inverse = np.linalg.inv(restricted(solution.hessian[regular], free)) * (
        free[:, :, None] & free[:, None, :]
    )
    middle = problem.objective.gradient_variance(solution.theta[regular], which[regular], ~problem.held)
    if middle is not None:
        inverse = np.einsum("rij,rjk,rlk->ril", inverse, middle, inverse)
    out[regular] = inverse
    return out
