"""Profile likelihoods: every parameter, in both directions, in one batch."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.own_unit import OwnUnit
from lifelaws.inference.diagnose.status import FAR_OUT, beyond_wall
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.model import Model
from lifelaws.inference.optimise import starts
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.optimise.search import LARGE_SAMPLE, run
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT, Problem

_FRESH_STARTS = 28
_GAP_POINTS, _GAP_ZOOMS = 9, 2  # tried between two optima, and again around the lowest
_NARROWEST_GAP = 0.1  # in standard errors: optima nearer than this are one
_OPEN = 120.0  # a profile still inside the interval this far out, a factor of 1e52, is taken as open
_LEVEL = 1e-6  # a slope at which a profile has levelled off: it would gain 1e-4 on the way to that distance
_SHEER = 1e8  # a curvature for each observation that takes half the digits of the parameters


@dataclass(frozen=True)
class ProfileCurve:
    """How far the profile log-likelihood lies below the maximum at each value of a parameter."""

    value: list[float]
    drop: list[float]


class _Profiler:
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

    def continued(self, index: Array, value: Array, origin: Solution) -> Solution:
        """From a point of the profile, and from its tangent."""
        own = np.arange(origin.theta.shape[1]) == index[:, None]
        rest = ~own & ~self.problem.held
        hessian = restricted(origin.hessian, rest) + 1e-6 * np.eye(own.shape[1])
        pull = -origin.hessian[np.arange(len(index)), :, index] * rest
        tangent = np.einsum("rij,rj->ri", np.linalg.pinv(hessian, hermitian=True), pull)
        ahead = origin.theta + tangent * (value - origin.theta[own])[:, None]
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


def _separately(fit: Estimate, wanted: Array, given: Estimate | None = None) -> Iterator[_Profiler]:
    """One for all the `wanted` that are coordinates of the fit, and one for each that must be made so."""
    problem, model = fit.problem, fit.problem.model

    def separating(i: int) -> Model:
        return model.separating([*problem.held_values, model.parameters[i]])

    (free,) = np.nonzero(wanted & ~problem.held)
    together = np.array([separating(int(i)) is model for i in free], dtype=bool)
    if together.any():
        yield _Profiler(fit, free[together], given)
    for i in free[~together]:
        other = Problem(separating(int(i)), problem.samples, problem.method, problem.held_values)
        known = other.model.joined(model.separated(fit.starts))
        covariance = None if fit.coordinate_covariance is None else fit.own_covariance  # only its own is used
        yield _Profiler(
            replace(fit, problem=other, starts=known, coordinate_covariance=covariance), np.array([i]), given
        )


def _as_given(fit: Estimate, unit: OwnUnit, points: Array) -> Estimate:
    """The fit with these points of its own unit as starts, and with coordinates that suit them all. The first
    is its estimate."""
    given = fit.problem
    model = given.model.measured_near(unit.log_unit, points)
    problem = Problem(model, given.samples, given.method, given.held_values)
    starts = replace(unit, given=problem.model).back(points)
    return replace(
        fit, problem=problem, params=problem.params(starts[0]), starts=starts, coordinate_covariance=None
    )


def _profilers(fit: Estimate) -> Iterator[_Profiler]:
    """In the data's own unit, for the parameters that are the same quantities there."""
    alike = np.zeros(len(fit.params), dtype=bool)
    if (unit := fit.own_unit) and (own := fit.in_own_unit):
        alike = np.isfinite(unit.shifts) & unit.has_same_domains
        yield from _separately(own, alike, fit)
        points = [own.theta, *own.starts]
        if (covariance := own.coordinate_covariance) is not None:  # a real b may lie on either side of 0
            free = ~own.problem.held
            moves = covariance[free] / np.sqrt(covariance.diagonal()[free, None])
            points += [own.theta + z * moves for z in (-2, -1, 1, 2)]
        fit = _as_given(fit, unit, np.vstack(points))
    yield from _separately(fit, ~alike)


def _crossings(
    profiler: _Profiler, z: float, index: Array, side: Array, inside: Solution, edge: Array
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


def profile_limits(fit: Estimate, z: float) -> dict[str, tuple[float, float]]:
    """The outermost values whose profile lies within z^2/2 of the maximum.

    Where the fit has its own unit of time, they are found there. A parameter that is another quantity there
    is then profiled as it was given, from the ends of all those profiles.
    """
    names, found = fit.problem.model.parameters, {}
    left = np.ones(len(names), dtype=bool)
    if (unit := fit.own_unit) and (own := fit.in_own_unit):
        walks = [_limits(profiler, z, own) for profiler in _separately(own, left, fit)]
        ends = np.vstack([points for _, points in walks])
        if unit.is_given(ends).all():
            left = np.isnan(unit.shifts)
            found = {name: pair for pairs, _ in walks for name, pair in pairs.items()}
        fit = _as_given(fit, unit, np.vstack([own.theta, *own.starts, ends]))
    for profiler in _separately(fit, left):
        found |= _limits(profiler, z, fit)[0]
    return {name: found[name] for name in fit.free}


def stays_within_domains(fit: Estimate, z: float) -> bool:
    """Whether the members within z^2/2 of the maximum stop short of the ends that its own unit lacks."""
    if not (unit := fit.own_unit) or unit.has_same_domains:
        return True
    limits, pairs = profile_limits(fit, z), zip(unit.given.specs, unit.problem.model.specs, strict=True)
    return all(
        (spec.lower == wider.lower or spec.lower < limits[spec.name][0])
        and (spec.upper == wider.upper or spec.upper > limits[spec.name][1])
        for spec, wider in pairs
        if spec.name in limits
    )


def _limits(profiler: _Profiler, z: float, whole: Estimate) -> tuple[dict[str, tuple[float, float]], Array]:
    """And the last point within each, in the coordinates of the `whole` fit."""
    fit, problem = profiler.fit, profiler.problem
    index = np.repeat(profiler.chosen, 2)
    side, points = np.resize([-1.0, 1.0], len(index)), profiler.points
    reach = np.where(profiler.distance(points.value) < z, points.theta[:, index].T * side[:, None], -np.inf)
    centre = profiler.centre[index]
    far = np.where(
        [problem.model.specs[i].real for i in index],
        np.inf,
        np.maximum(_OPEN, 2 * side * (fit.theta[index] - centre)),
    )
    edge = np.clip(centre + side * far, profiler.lower[index], profiler.upper[index])
    specs = problem.model.specs
    if problem.model.coefficients:  # the way to a limit is open, and many others must follow it there
        goes = np.array([fit.boundary.get(specs[i].name, np.nan) for i in index])
        open_ = goes == [
            specs[i].upper if way > 0 else specs[i].lower for i, way in zip(index, side, strict=True)
        ]
        edge = np.where(open_, -side * np.inf, edge)
    inside = points[reach.argmax(axis=1)]
    limit = _crossings(profiler, z, index, side, inside, edge)
    ends = [float(profiler.value(i, at)) for i, at in zip(index, limit, strict=True)]
    found = {specs[i].name: (ends[j], ends[j + 1]) for j, i in enumerate(index) if j % 2 == 0}
    return found, whole.problem.model.joined(problem.model.separated(inside.theta))


def _suspected_gaps(profiler: _Profiler, z: float) -> tuple[Array, Array, Array]:
    """For each dip out of the set: the coordinate, the known points on its two sides, and its place."""
    points = profiler.points
    within = np.flatnonzero(profiler.distance(points.value) < z)
    pairs = [
        (int(i), left, right)
        for i in profiler.chosen
        for left, right in pairwise(within[np.argsort(points.theta[within, i])])
        if points.theta[right, i] - points.theta[left, i] > _NARROWEST_GAP * min(profiler.errors[i], 1)
    ]
    index, left, right = np.array(pairs, dtype=int).reshape(-1, 3).T
    sides, centre = np.stack([left, right], axis=1), profiler.centre[index]
    # Evenly spaced near the centre and ever wider far out, where ridges are flat.
    low, high = np.arcsinh(points.theta[sides.T, index] - centre)
    place = depth = np.empty(0)
    for _ in range(_GAP_ZOOMS):
        if not len(index):
            break
        grid = np.linspace(low, high, _GAP_POINTS + 2, axis=1)
        value = centre[:, None] + np.sinh(grid[:, 1:-1])
        origins = np.repeat(points.theta[sides], _GAP_POINTS, axis=0)
        found = profiler.best_of(np.repeat(index, _GAP_POINTS), value.ravel(), origins)
        distance = profiler.distance(found.value).reshape(value.shape)
        deep = np.flatnonzero(distance.max(axis=1) > z / 2)
        deepest = distance[deep].argmax(axis=1)
        low, high = grid[deep, deepest], grid[deep, deepest + 2]
        index, sides, centre = index[deep], sides[deep], centre[deep]
        place, depth = value[deep, deepest], distance[deep, deepest]
    return index[depth > z], sides[depth > z], place[depth > z]


def profile_pieces(
    fit: Estimate, hulls: dict[str, tuple[float, float]], z: float
) -> dict[str, list[tuple[float, float]]]:
    """For each parameter whose profile set has a gap, its intervals. Every piece holds an optimum of its
    own, so a gap is sought by walking from two optima towards a dip between them."""
    if fit.ends_abruptly:
        return {}
    return {name: found for one in _profilers(fit) for name, found in _pieces(one, hulls, z).items()}


def _pieces(
    profiler: _Profiler, hulls: dict[str, tuple[float, float]], z: float
) -> dict[str, list[tuple[float, float]]]:
    problem = profiler.problem
    index, sides, dip = _suspected_gaps(profiler, z)
    index, side = np.repeat(index, 2), np.tile([1.0, -1.0], len(index))
    limit = _crossings(profiler, z, index, side, profiler.points[sides.ravel()], np.repeat(dip, 2))
    cuts: dict[str, list[float]] = {}
    for i, (start, stop) in zip(index[::2], limit.reshape(-1, 2), strict=True):
        if start < stop:
            cuts.setdefault(problem.model.parameters[i], []).extend(profiler.value(i, [start, stop]).tolist())
    return {
        name: list(zip([hulls[name][0], *inner[1::2]], [*inner[::2], hulls[name][1]], strict=True))
        for name, inner in cuts.items()
    }


def profile_curves(
    fit: Estimate, limits: dict[str, tuple[float, float]], count: int = 25
) -> dict[str, ProfileCurve]:
    """The drop in log-likelihood on a grid across each interval, for plotting."""
    found = {name: curve for one in _profilers(fit) for name, curve in _curves(one, limits, count).items()}
    return {name: found[name] for name in fit.free}


def _curves(
    profiler: _Profiler, limits: dict[str, tuple[float, float]], count: int
) -> dict[str, ProfileCurve]:
    fit, problem = profiler.fit, profiler.problem
    free, specs = profiler.chosen, problem.model.specs
    centre, grids = profiler.centre, []
    for i in free:
        low, high = profiler.coordinate(i, limits[specs[i].name])
        near = (
            np.clip(fit.theta[i], centre[i] - 50, centre[i] + 50)
            if specs[i].name not in fit.boundary
            else None
        )
        closed = [v for v in (low, near, high) if v is not None and abs(v) < 700] or [centre[i]]
        margin = 0.12 * (max(closed) - min(closed)) + (0.5 if len(closed) < 3 else 0)
        ends = (
            min(closed) - (margin if abs(low) < 700 else 7),
            max(closed) + (margin if abs(high) < 700 else 7),
        )
        grids.append(np.linspace(max(ends[0], profiler.lower[i]), min(ends[1], profiler.upper[i]), count))
    index, value = np.repeat(free, count), np.concatenate(grids)
    found = profiler.searched(index, value)
    for shift in (1, -1, 1, -1):  # let each point try its neighbours' solutions
        neighbour = np.clip(np.arange(len(index)) % count + shift, 0, count - 1) + count * (
            np.arange(len(index)) // count
        )
        usable = np.flatnonzero(np.isfinite(found.value[neighbour]))
        again = profiler.continued(index[usable], value[usable], found[neighbour[usable]])
        better = again.value < found.value[usable]
        found[usable[better]] = again[better]
    drops = (found.value + fit.loglik).reshape(len(free), count)
    return {
        specs[i].name: ProfileCurve(profiler.value(i, grid).tolist(), drop.tolist())
        for i, grid, drop in zip(free, grids, drops, strict=True)
    }
