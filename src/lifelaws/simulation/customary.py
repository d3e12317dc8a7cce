"""Replicates fitted as a paper's would be: by a customary optimiser, on the parameters themselves."""

from functools import partial

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples.gauss_rule import by_gauss_rule, summable
from lifelaws.inference.samples.random_streams import batches
from lifelaws.inference.uncertainty import bands
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.optimisers import CONVERGED, CUSTOMARY, TITLES, Stops
from lifelaws.simulation.replicates import (
    Columns,
    Procedure,
    Progress,
    has_estimate,
    in_turn,
    replicate_problem,
    target_name,
)

# A run on Gauss's rule counts only if, where it stopped, the rule's value is the sample's to this share
# of its size: a thousandth of the optimisers' own tolerance.
_FAITHFUL = 1e-11
_PIECES = 2  # of the rule; few, so that it is faithful


def check_start(optimiser: str, start: str) -> None:
    if optimiser != CONVERGED and start != "truth":
        raise InputError(f"{TITLES[optimiser]} starts at the truth, so it cannot go with start '{start}'")


class _Criterion:
    """What a user would hand to `optim`: the estimator's usual criterion as a function of the free
    parameters, with no value outside their domains."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = [name for name in problem.model.parameters if name not in problem.held_values]

    def coordinates(self, points: Array, which: Array) -> Array:
        values = self.problem.held_values | dict(zip(self.names, np.ascontiguousarray(points.T), strict=True))
        return self.problem.model.coordinates(values, self.problem.samples.first_failure[which])

    def __call__(self, points: Array, which: Array) -> Array:
        theta = self.coordinates(points, which)
        values = np.full(len(which), np.nan)
        inside = ~np.isnan(sum(theta.T))
        values[inside] = self.problem.objective.textbook(theta[inside], which[inside])
        return values


def _optimise(criterion: _Criterion, optimiser: str, start: Array) -> Stops:
    """A replicate needs hundreds of values, so they come from Gauss's rule wherever it proves exact."""
    optimise, problem = CUSTOMARY[optimiser], criterion.problem
    stops, settled = Stops.failures(start), np.zeros(len(start), dtype=bool)
    if len(chosen := summable(problem)):
        quick = _Criterion(problem.on(by_gauss_rule(problem.samples[chosen], _PIECES)))
        stops[chosen] = optimise(quick, start[chosen])
        exact = criterion(stops.points[chosen], chosen)
        error = quick(stops.points[chosen], np.arange(len(chosen))) - exact
        settled[chosen] = np.abs(error) < _FAITHFUL * (np.abs(exact) + problem.samples.n)
    if len(rest := np.flatnonzero(~settled)):
        stops[rest] = optimise(lambda points, which: criterion(points, rest[which]), start[rest])
    return stops


def _fit(scenario: Scenario, procedure: Procedure, optimiser: str, seed: int, replicates: range) -> Columns:
    problem = replicate_problem(scenario, procedure, seed, replicates)
    model, samples = problem.model, problem.samples
    criterion, which = _Criterion(problem), np.arange(len(replicates))
    truth = [scenario.truth[name] for name in criterion.names]
    stops = _optimise(criterion, optimiser, np.tile(truth, (len(which), 1)))
    theta = criterion.coordinates(stops.points, which)
    columns = {
        "replicate": np.array(replicates),
        "status": stops.ending,
        "events": samples.failures.astype(int),
        "loglik": np.where(np.isnan(stops.points[:, 0]), np.nan, problem.loglik(theta, which)),
        **dict(zip(criterion.names, stops.points.T, strict=True)),
    }
    for function, at in procedure.points.items():
        value, _ = model.linked(function, np.array(at, dtype=float), theta, samples.first_failure)
        for point, estimate in zip(at, bands.unlinked(function, value).T, strict=True):
            columns[target_name(function, point)] = np.where(np.isnan(stops.points[:, 0]), np.nan, estimate)
    return columns


def run_customary(
    scenario: Scenario,
    procedure: Procedure,
    optimiser: str,
    seed: int,
    replicates: range,
    converged: Columns,
    progress: Progress = None,
) -> Columns:
    """`converged` holds the converged fits of these replicates, and perhaps of others. The loss of
    likelihood is undefined where that fit failed or ran off to an infinite likelihood."""
    fit = partial(_fit, scenario, procedure, optimiser, seed)
    columns = in_turn(fit, batches(replicates, scenario.n), progress)
    same = np.searchsorted(converged["replicate"], columns["replicate"])
    bounded = (has_estimate(converged) | (converged["status"] == Status.BOUNDARY.value))[same]
    return columns | {"loglik_lost": np.where(bounded, converged["loglik"][same] - columns["loglik"], np.nan)}
