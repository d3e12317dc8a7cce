"""Fit one law to many samples of one size."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import Status, statuses
from lifelaws.inference.objectives import Objective
from lifelaws.inference.optimise.search import search
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples.gauss_rule import rows_with_stand_in, stand_in

_SEARCHED_TOGETHER = 40_000  # observations
# The solver travels on a stand-in, and finishes on the sample itself. With this many pieces the stand-in
# is quick to make, and its optimum is so near that finishing mostly takes one evaluation.
_PIECES = 8
_WELL_INSIDE = 4  # in log odds: 2% from an end of the range, where the slope has not yet died out


@dataclass
class BatchFit:
    """Rows that are not interior keep the point at which the solver stopped; failed rows have NaN."""

    solution: Solution
    status: Array
    params: dict[str, Array]
    loglik: Array


def _searched(problem: Problem) -> tuple[Solution, Array]:
    size = max(1, min(200, _SEARCHED_TOGETHER // problem.samples.width))
    parts = [
        search(problem.on(problem.samples[i : i + size])).best() for i in range(0, len(problem.samples), size)
    ]
    return Solution.join(*(pool.solution for pool, _, _ in parts)), np.concatenate(
        [spike for _, spike, _ in parts]
    )


def fit_batch(problem: Problem, start: Mapping[str, float] | None) -> BatchFit:
    """The local optimum next to `start`, or without one the result of the global search."""
    law, samples, rows = problem.law, problem.samples, np.arange(len(problem.samples))
    if start is None:
        solution, spike = _searched(problem)
    else:
        theta = np.broadcast_to(
            law.coordinates(start, samples.first_failure), (len(rows), len(law.parameters))
        )
        # A shift of 0, or one past the first failure, starts well inside its range instead.
        on_edge = [spec.closed or spec.shift for spec in law.specs]
        inside = np.where(on_edge, np.clip(np.nan_to_num(theta), -_WELL_INSIDE, _WELL_INSIDE), theta)
        if len(chosen := rows_with_stand_in(problem)):
            small = problem.on(stand_in(samples[chosen], _PIECES))
            inside[chosen] = small.solve(inside[chosen], np.arange(len(chosen))).theta
        solution, spike = problem.solve(inside, rows), np.full(len(rows), np.nan)
    status = statuses(problem, solution, rows)
    status[np.isfinite(spike)] = Status.UNBOUNDED.value
    value = solution.value if problem.method == "mle" else Objective(law, samples).value(solution.theta, rows)
    usable = status != Status.FAILED.value
    values = law.values(solution.theta, samples.first_failure) | problem.held_values
    params = {name: np.where(usable, value, np.nan) for name, value in values.items()}
    return BatchFit(solution, status, params, np.where(usable, -value, np.nan))
