"""For each replicate, what decides whether the intervals that a fit shows cover the truth."""

from collections.abc import Mapping

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.batch import BatchFit
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.problem import Problem
from lifelaws.inference.uncertainty.intervals import critical_value

LOWEST_LEVEL = 0.8  # a drop that is known to be within the interval at this level is not worked out further
_ITERATIONS = 30


def _held_at_truth(
    problem: Problem, name: str, truth: Mapping[str, float], theta: Array, which: Array
) -> Array:
    """The least objective with one parameter held, from the fit and from the truth. Under effects that
    takes other coordinates."""
    held = Problem(problem.model, problem.samples, problem.method, problem.held_values | {name: truth[name]})
    true = np.tile(held.model.coordinates(truth), (len(which), 1))
    if held.held.all():
        return held.objective.value(true, which)
    fitted = held.model.joined(problem.model.separated(theta))
    return np.fmin(*(held.solve(start, which, False, _ITERATIONS, 1.0).value for start in (true, fitted)))


def profile_drops(
    problem: Problem, fits: BatchFit, truth: Mapping[str, float], covariance: Array
) -> dict[str, Array]:
    """By parameter, how far the profile log-likelihood at the true value lies below the maximum.

    The truth is inside a profile interval if that drop is below the cut-off, so no limit need be found.
    Any point with the true value bounds the drop from above, which settles most replicates without a fit.
    """
    model, theta = problem.model, fits.solution.theta
    which = np.flatnonzero(np.isin(fits.status, [Status.INTERIOR.value, Status.BOUNDARY.value]))
    true = np.broadcast_to(model.coordinates(truth, problem.samples.first_failure), theta.shape)[which]
    theta, covariance, least = theta[which], covariance[which], fits.solution.value[which]
    drops = {
        name: np.full(len(fits.status), np.nan)
        for name in model.parameters
        if name not in problem.held_values
    }
    if not len(which):
        return drops
    if model.effects:
        for name, drop in drops.items():
            drop[which] = np.maximum(_held_at_truth(problem, name, truth, theta, which) - least, 0)
        return drops
    at_truth = problem.objective.value(true, which)
    for name, drop in drops.items():
        i = model.parameters.index(name)
        own = np.arange(theta.shape[1]) == i
        with np.errstate(all="ignore"):  # where a quadratic log-likelihood would have the profile's point
            start = theta + covariance[:, i] * ((true - theta)[:, i] / covariance[:, i, i])[:, None]
        start = np.clip(np.where(np.isfinite(start), start, true), *problem.bounds(which))
        start = np.where(own, true, start)
        value = problem.objective.value(start, which)
        start = np.where((value < at_truth)[:, None], start, true)
        value = np.fmin(value, at_truth)
        if (
            len(open_ := np.flatnonzero(value - least > critical_value(LOWEST_LEVEL) ** 2 / 2))
            and len(drops) > 1
        ):
            solved = problem.solve(start[open_], which[open_], own, _ITERATIONS, radius=1.0)
            value[open_] = np.fmin(value[open_], solved.value)
        drop[which] = np.maximum(value - least, 0)
    return drops
