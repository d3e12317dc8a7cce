"""Fit one model to many samples of one size."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import Status, statuses
from lifelaws.inference.optimise.search import search
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples.gauss_rule import by_gauss_rule, summable

_SEARCHED_TOGETHER = 40_000  # observations
# The solver travels on Gauss's rule, and finishes on the sample itself. With this many pieces the rule
# is quick to make, and its optimum is so near that finishing mostly takes one evaluation.
_PIECES = 8
_WELL_INSIDE = 4  # in log odds: 2% from an end of the range, where the slope has not yet died out


@dataclass
class BatchFit:
    """Fits that are not interior keep the point at which the solver stopped; failed ones have NaN."""

    solution: Solution
    status: Array
    params: dict[str, Array]
    loglik: Array


def _searched(problem: Problem) -> tuple[Solution, Array]:
    size = max(1, min(200, _SEARCHED_TOGETHER // problem.samples.width))
    batches = (problem.on(problem.samples[i : i + size]) for i in range(0, len(problem.samples), size))
    chosen, spikes, _ = zip(*(search(batch).best() for batch in batches), strict=True)
    return Solution.join(*(one.solution for one in chosen)), np.concatenate(spikes)


def fit_batch(problem: Problem, start: Mapping[str, float] | None) -> BatchFit:
    """The local optimum next to `start`, or without one the result of the global search."""
    model, samples, which = problem.model, problem.samples, np.arange(len(problem.samples))
    if start is None:
        solution, spike = _searched(problem)
    else:
        theta = np.broadcast_to(
            model.coordinates(start, samples.first_failure), (len(which), len(model.parameters))
        )
        # A shift of 0, or one past the first failure, starts well inside its range instead.
        on_edge = [spec.closed or spec.shift for spec in model.specs]
        inside = np.where(on_edge, np.clip(np.nan_to_num(theta), -_WELL_INSIDE, _WELL_INSIDE), theta)
        if len(chosen := summable(problem)):
            small = problem.on(by_gauss_rule(samples[chosen], _PIECES))
            inside[chosen] = small.solve(inside[chosen], np.arange(len(chosen))).theta
        solution, spike = problem.solve(inside, which), np.full(len(which), np.nan)
    status = statuses(problem, solution, which)
    status[np.isfinite(spike)] = Status.UNBOUNDED.value
    loglik = -solution.value if problem.method == "mle" else problem.loglik(solution.theta, which)
    usable = status != Status.FAILED.value
    values = model.values(solution.theta, samples.first_failure) | problem.held_values
    params = {name: np.where(usable, value, np.nan) for name, value in values.items()}
    return BatchFit(solution, status, params, np.where(usable, loglik, np.nan))
