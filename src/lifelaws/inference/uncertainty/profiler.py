"""Walks along profile likelihoods: every parameter, in both directions, in one batch."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import FAR_OUT, beyond_wall
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.model import Model
from lifelaws.inference.optimise import starts
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.optimise.search import LARGE_SAMPLE, run
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT, Problem

_FRESH_STARTS = 28
_LEVEL = 1e-6  # a slope at which a profile has levelled off: it would gain 1e-4 on the way to an open end
_SHEER = 1e8  # a curvature for each observation that takes half the digits of the parameters


class Profiler:
    """Profiles the coordinates in `chosen`, each of which is its parameter's own. If the fit is another
    one in its own unit of time, the values are those of that `given` fit."""

    def __init__(self, fit: Estimate, chosen: Array, given: Estimate | None) -> None:
        self.fit, self.chosen, self._given = fit, chosen, (given or fit).problem
        self._shifts = given.own_unit.shifts if given and given.own_unit else np.zeros(len(fit.params))
        self.problem: Problem = fit.problem
        self.known = np.vstack([fit.theta, *fit.starts])
        self.lower, self.upper = (bound[0] for bound in self.problem.bounds(ONE_POINT))
        self.centre = self.problem.centre(ONE_POINT)[0]
        self.points = run(self.problem, self.known[None], iterations=0).solution
        covariance = fit.coordinate_covariance
        self.errors = np.ones(len(self.centre)) if covariance is None else np.sqrt(covariance.diagonal())

    def value(self, index: int, coordinate: Any) -> Array:
        spec, first = self._given.model.specs[index], self._given.samples.first_failure[0]
        return spec.value(np.add(coordinate, self._shifts[index]), first)

    def coordinate(self, index: int, value: Any) -> Array:
        spec, first = self._given.model.specs[index], self._given.samples.first_failure[0]
        return spec.coordinate(value, first) - self._shifts[index]

    def best_of(self, index: Array, value: Array, theta: Array) -> Solution:
        """The best optimum with each coordinate of `index` held at its `value`, from starts shaped
        (index, start, coordinate). Spikes do not count."""
        held = np.broadcast_to((np.arange(theta.shape[-1]) == index[:, None])[:, None], theta.shape)
        theta = np.where(held, value[:, None, None], theta).reshape(1, -1, theta.shape[-1])
        candidates = run(self.problem, theta, held.reshape(theta.shape), iterations=50)
        score = np.where(candidates.spike_free[0], candidates.solution.value, np.inf).reshape(len(index), -1)
        found = candidates.solution[score.argmin(axis=1) + score.shape[1] * np.arange(len(index))]
        found.value = score.min(axis=1)
        return found

    def tangent(self, index: Array, origin: Solution) -> Array:
        """How each point of a profile moves with its coordinate in `index`."""
        own = np.arange(origin.theta.shape[1]) == index[:, None]
        rest = ~own & ~self.problem.held
        hessian = restricted(origin.hessian, rest) + 1e-6 * np.eye(own.shape[1])
        pull = -origin.hessian[np.arange(len(index)), :, index] * rest
        return own + np.einsum("rij,rj->ri", np.linalg.pinv(hessian, hermitian=True), pull)

    def continued(self, index: Array, value: Array, origin: Solution) -> Solution:
        """From a point of the profile, and from its tangent."""
        step = value - origin.theta[np.arange(len(index)), index]
        ahead = origin.theta + self.tangent(index, origin) * step[:, None]
        return self.best_of(index, value, np.stack([origin.theta, ahead], axis=1))

    def searched(self, index: Array, value: Array) -> Solution:
        """From the other optima and from fresh starts, in case another branch of the profile is higher."""
        count = _FRESH_STARTS if self.problem.samples.width <= LARGE_SAMPLE else 1
        k, which = len(self.lower), np.zeros(len(index) * count, dtype=int)
        offsets = starts.of_model(self.problem.model, 5, 1.0)[0]
        fresh = np.tile(offsets[:count], (len(index), 1))
        held = np.repeat(np.arange(k) == index[:, None], count, axis=0)
        fresh = np.where(held, np.repeat(value, count)[:, None], fresh + self.problem.centre(which))
        fresh = self.problem.onto_data(fresh, which, held, np.ones(len(which), dtype=bool))
        known = np.broadcast_to(self.known, (len(index), *self.known.shape))
        return self.best_of(
            index, value, np.concatenate([known, fresh.reshape(len(index), count, k)], axis=1)
        )

    def at_sheer_limit(self, index: Array, before: Solution, after: Solution) -> Array:
        """Whether a step outwards found the profile level, on a ridge that narrows to nothing, as when a
        density comes to end at a data point. Further out the solver loses the ridge, and the profile would
        seem to drop."""
        start, end = (one.theta[np.arange(len(index)), index] - self.centre[index] for one in (before, after))
        with np.errstate(invalid="ignore"):
            level = np.abs(after.value - before.value) < _LEVEL * (np.abs(end) - np.abs(start))
        sheer = np.abs(after.hessian).max(axis=(1, 2)) > _SHEER * self.problem.objective.size
        return level & sheer & (np.abs(start) > FAR_OUT)

    def distance(self, value: Array) -> Array:
        """The root of the likelihood-ratio statistic, which is nearly linear in a coordinate."""
        return np.sqrt(2 * np.maximum(value - self.points.value[0], 0))


def separately(fit: Estimate, wanted: Array, given: Estimate | None = None) -> Iterator[Profiler]:
    """One for all the `wanted` that are coordinates of the fit, and one for each that must be made so."""
    problem, model = fit.problem, fit.problem.model

    def separating(i: int) -> Model:
        return model.separating([*problem.held_values, model.parameters[i]])

    (free,) = np.nonzero(wanted & ~problem.held)
    together = np.array([separating(int(i)) is model for i in free], dtype=bool)
    if together.any():
        yield Profiler(fit, free[together], given)
    for i in free[~together]:
        other = Problem(separating(int(i)), problem.samples, problem.method, problem.held_values)
        known = other.model.joined(model.separated(fit.starts))
        covariance = None if fit.coordinate_covariance is None else fit.own_covariance  # only its own is used
        yield Profiler(
            replace(fit, problem=other, starts=known, coordinate_covariance=covariance), np.array([i]), given
        )


def crossings(
    profiler: Profiler, z: float, index: Array, side: Array, inside: Solution, edge: Array
) -> Array:
    """From each point `inside`, the coordinate at which the profile first drops by z^2/2 on that `side`;
    infinite if it does not before the `edge`.

    Each walk strides outwards until it leaves the interval, closes in on the crossing, and has the
    crossing confirmed by a fresh search; if that finds a higher branch, it walks on along that one.
    """
    problem, errors = profiler.problem, profiler.errors[index]

    def excess(value: Array) -> Array:
        return profiler.distance(value) - z

    stride = np.minimum(errors, 0.5)
    outside, outside_excess, limit = np.full((3, len(index)), np.nan)

    for round_ in range(120):
        here = inside.theta[np.arange(len(index)), index]
        ran_off = np.isnan(limit) & ((edge - here) * side <= 0)
        limit[ran_off] = side[ran_off] * np.inf
        if not len(walking := np.flatnonzero(np.isnan(limit))):
            break
        below = excess(inside.value)
        with np.errstate(all="ignore"):
            share = np.nan_to_num(below / (below - outside_excess), nan=0.5)
        share = np.where(np.isfinite(outside_excess) & (round_ % 3 != 2), np.clip(share, 0.02, 0.98), 0.5)
        onward = np.clip(here + side * stride, np.minimum(here, edge), np.maximum(here, edge))
        trial = np.where(np.isnan(outside), onward, here + share * (outside - here))[walking]
        found = profiler.continued(index[walking], trial, inside[walking])
        pinched = np.abs(outside - here)[walking] < 1e-7 * np.minimum(errors[walking], 1)
        crossing = (np.abs(excess(found.value)) < 1e-5) | pinched
        if crossing.any():
            other = profiler.searched(index[walking[crossing]], trial[crossing])
            higher = excess(other.value) < -1e-3
            found[np.flatnonzero(crossing)[higher]] = other[higher]
            crossing[np.flatnonzero(crossing)[higher]] = False
            # Where the law cannot be computed any further out, the data have not closed the interval.
            wall = crossing & np.isinf(outside_excess[walking]) & (below[walking] < -1e-2) & pinched
            wall |= beyond_wall(problem, found, np.zeros(len(walking), dtype=int)) > 0.5
            limit[walking[crossing]] = np.where(wall, side[walking] * np.inf, trial)[crossing]
        within = excess(found.value) < 0
        arrived = walking[within & profiler.at_sheer_limit(index[walking], inside[walking], found)]
        limit[arrived] = side[arrived] * np.inf
        inside[walking[within]] = found[within]
        # A bracket that closes without a crossing came from a lost branch: drop it and walk on.
        lost = (
            within
            & (np.abs(outside[walking] - trial) < 1e-2 * stride[walking])
            & (excess(found.value) < -0.05)
            & np.isfinite(outside_excess[walking])
        )
        outside[walking[lost | (within & pinched)]] = np.nan
        stride[walking[within & np.isnan(outside[walking])]] *= 1.6
        stride[walking[lost]] /= 4
        outside[walking[~within]], outside_excess[walking[~within]] = (
            trial[~within],
            excess(found.value[~within]),
        )

    return limit
