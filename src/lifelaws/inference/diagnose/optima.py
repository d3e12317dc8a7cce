"""The local maxima of a likelihood: those that a search found, and the one next to given values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lifelaws.inference.diagnose.ridges import drift, ridge_tangent
from lifelaws.inference.diagnose.status import ARRIVED, FAR_OUT, NOTABLE_GAIN, Status, shortfall, statuses
from lifelaws.inference.model import Model
from lifelaws.inference.optimise.candidates import Candidates
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT, Problem, held_values
from lifelaws.inference.samples import Samples
from lifelaws.inference.uncertainty.covariance import covariance

_DISTINCT = 1e-4  # in log-likelihood: the last digit printed
_MOST_LIMITS = 4  # that are checked for being optima; lower ones are of no use to anyone
_RETURN = 40  # iterations; a climb gains a unit of distance in each, and is back after some 20
_CLIMB = 2000  # iterations: enough to follow any ridge to its end


@dataclass(frozen=True)
class Optimum:
    """`standard_errors` are NaN unless the status is interior; `boundary` is as in a fit."""

    params: dict[str, float]
    loglik: float
    status: Status
    standard_errors: dict[str, float]
    boundary: dict[str, float]


def described(problem: Problem, solution: Solution, status: Status) -> Optimum:
    """A single solution, in the model's own parameters."""
    params, first = problem.params(solution.theta[0]), problem.samples.first_failure[0]
    jacobian = problem.model.jacobian(solution.theta[0])
    with np.errstate(all="ignore"):
        variances = (jacobian @ covariance(problem, solution, ONE_POINT)[0] @ jacobian.T).diagonal()
        errors = problem.model.slopes(params, first) * np.sqrt(variances)
    value = solution.value[0]
    if problem.method != "mle":
        value = problem.model.objective(problem.samples)(solution.theta, ONE_POINT)[0, 0]
    ends = drift(problem, solution) if status is Status.BOUNDARY else {}
    free = {name: float(errors[i]) for i, name in enumerate(problem.model.parameters) if not problem.held[i]}
    return Optimum(params, -float(value), status, free, ends)


def _distinct(found: Solution) -> Solution:
    found = found[np.argsort(found.value, kind="stable")]
    return found[np.diff(found.value, prepend=-np.inf) > _DISTINCT]


def interior_optima(candidates: Candidates) -> Solution:
    """The distinct regular optima among one sample's candidates, best first."""
    return _distinct(candidates.solution[candidates.solution.interior])


def _boundary_optima(candidates: Candidates, below: float) -> Solution:
    """Limits that score less than the fit, and yet more than anything near them.

    Far out every slope is next to 0, whichever way it points. So each runaway coordinate is pulled back
    in, and the limit counts only if every climb from there leads back to it.
    """
    problem, found = candidates.problem, candidates.solution
    arrived = (
        ~found.interior & candidates.spike_free[0] & (shortfall(problem, found, candidates.which) < ARRIVED)
    )
    found = found[arrived & (found.value > below + NOTABLE_GAIN)]
    offset = np.where(problem.held, 0, found.theta - problem.centre(ONE_POINT))
    heading = np.where(np.abs(offset) > FAR_OUT + 1, np.sign(offset), 0)
    kinds = np.column_stack([np.round(found.value / NOTABLE_GAIN), heading])
    kept = np.unique(kinds, axis=0, return_index=True)[1][:_MOST_LIMITS]
    found, offset = found[kept], offset[kept]
    limit, runaway = np.nonzero(heading[kept])
    if not len(limit):
        return found[:0]
    free, starts = np.flatnonzero(~problem.held), found.theta[limit]
    for start, r, c in zip(starts, limit, runaway, strict=True):
        tangent = ridge_tangent(found.hessian[r][np.ix_(free, free)], int(np.searchsorted(free, c)))
        start[free] += tangent * (np.sign(offset[r, c]) * FAR_OUT - offset[r, c])
    climbed = problem.solve(starts, np.zeros(len(limit), dtype=int), iterations=_RETURN)
    came_back = np.abs(climbed.value - found.value[limit]) < _DISTINCT
    return _distinct(found[np.setdiff1d(limit, limit[~came_back])])


def other_optima(candidates: Candidates, reported: Solution) -> list[Optimum]:
    """Every local optimum but the one that is reported, best first."""
    found = interior_optima(candidates)
    if reported.interior[0]:
        found = found[np.abs(found.value - reported.value[0]) > _DISTINCT]
    found = Solution.join(found, _boundary_optima(candidates, reported.value[0]))
    return [
        described(
            candidates.problem, found[i : i + 1], Status.INTERIOR if found.interior[i] else Status.BOUNDARY
        )
        for i in np.argsort(found.value, kind="stable")
    ]


def climb(model: Model, sample: Samples, params: Mapping[str, float]) -> Optimum:
    """Where the likelihood leads from these values, by steps that start small."""
    problem = Problem(model, sample, "mle", held_values(model, None, params))
    start = problem.model.coordinates(model.checked(params), sample.first_failure[0])
    solution = problem.solve(start[None], ONE_POINT, iterations=_CLIMB)
    return described(problem, solution, Status(statuses(problem, solution, ONE_POINT)[0]))


def local_maximum(status: Status, optima: Sequence[Optimum]) -> Optimum | None:
    """The best interior one, for a fit that is not itself interior: it is what journals print."""
    if status is Status.INTERIOR:
        return None
    return next((optimum for optimum in optima if optimum.status is Status.INTERIOR), None)
