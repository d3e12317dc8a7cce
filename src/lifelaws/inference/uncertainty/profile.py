"""Profile likelihoods: their limits, the gaps between these, and curves to draw."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.own_unit import OwnUnit
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.problem import Problem
from lifelaws.inference.uncertainty.profiler import Profiler, crossings, separately

Limits = tuple[float, float]
_GAP_POINTS, _GAP_ZOOMS = 9, 2  # tried between two optima, and again around the lowest
_NARROWEST_GAP = 0.1  # in standard errors: optima nearer than this are one
_OPEN = 120.0  # a profile still inside the interval this far out, a factor of 1e52, is taken as open
_STEP = 1e-5  # of a difference


@dataclass(frozen=True)
class ProfileCurve:
    """How far the profile log-likelihood lies below the maximum at each value of a parameter."""

    value: list[float]
    drop: list[float]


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


def _profilers(fit: Estimate) -> Iterator[Profiler]:
    """In the data's own unit, for the parameters that are the same quantities there."""
    alike = np.zeros(len(fit.params), dtype=bool)
    if (unit := fit.own_unit) and (own := fit.in_own_unit):
        alike = np.isfinite(unit.shifts) & unit.has_same_domains
        yield from separately(own, alike, fit)
        points = [own.theta, *own.starts]
        if (covariance := own.coordinate_covariance) is not None:  # a real b may lie on either side of 0
            free = ~own.problem.held
            moves = covariance[free] / np.sqrt(covariance.diagonal()[free, None])
            points += [own.theta + z * moves for z in (-2, -1, 1, 2)]
        fit = _as_given(fit, unit, np.vstack(points))
    yield from separately(fit, ~alike)


class _Walks(NamedTuple):
    """Down and up along each parameter's profile: the limit's coordinate, the last point within it, and the
    way on from there. Both have each parameter's own coordinate."""

    limits: dict[str, Limits]
    coordinates: Array
    last: Array
    onward: Array


def profile_limits(fit: Estimate, z: float) -> dict[str, Limits]:
    """The outermost values whose profile lies within z^2/2 of the maximum."""
    if (unit := fit.own_unit) and (own := fit.in_own_unit):
        found = _by_own_unit(fit, unit, own, z)
    else:
        found = _walks(separately(fit, ~fit.problem.held), z).limits
    return {name: found[name] for name in fit.free}


def _by_own_unit(fit: Estimate, unit: OwnUnit, own: Estimate, z: float) -> dict[str, Limits]:
    """A parameter that is another quantity in the fit's own unit is profiled as it was given, from the ends
    of all the profiles there. If it runs off along an open one, it is open on that side too."""
    free, model = ~fit.problem.held, own.problem.model
    walks = _walks(separately(own, free, fit), z)
    last = model.joined(walks.last)
    holds = unit.has_same_domains or unit.is_shown(last).all()
    left = free & (np.isnan(unit.shifts) | (not holds))
    given = _as_given(fit, unit, np.vstack([own.theta, *own.starts, last]))
    found = walks.limits | (_walks(separately(given, left), z).limits if left.any() else {})
    headings = replace(unit, given=given.problem.model).headings(walks.last, walks.onward)
    for i in np.flatnonzero(left & holds):
        ends = np.array(found[name := model.parameters[i]])
        for side, beyond in enumerate((np.less, np.greater)):
            for heading in headings[np.isinf(walks.coordinates), i]:
                if beyond(heading, np.where(np.isnan(ends[side]), fit.params[name], ends[side])):
                    ends[side] = heading
            if beyond(headings[np.isnan(walks.coordinates), i], ends[side]).any():
                ends[side] = np.nan
        found[name] = (float(ends[0]), float(ends[1]))
    return found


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


def _walks(profilers: Iterable[Profiler], z: float) -> _Walks:
    limits, *rest = zip(*(_walk(profiler, z) for profiler in profilers), strict=True)
    return _Walks({name: ends for part in limits for name, ends in part.items()}, *map(np.concatenate, rest))


def _walk(profiler: Profiler, z: float) -> _Walks:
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
    limit = crossings(profiler, z, index, side, inside, edge)
    ends = [float(profiler.value(i, at)) for i, at in zip(index, limit, strict=True)]
    found = {specs[i].name: (ends[j], ends[j + 1]) for j, i in enumerate(index) if j % 2 == 0}
    onward = np.zeros_like(inside.theta)
    if (unclosed := ~np.isfinite(limit) & np.isfinite(inside.value)).any():
        onward[unclosed] = side[unclosed, None] * profiler.tangent(index[unclosed], inside[unclosed])
    last = problem.model.separated(inside.theta)
    return _Walks(found, limit, last, (problem.model.separated(inside.theta + _STEP * onward) - last) / _STEP)


def _suspected_gaps(profiler: Profiler, z: float) -> tuple[Array, Array, Array]:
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


def profile_pieces(fit: Estimate, hulls: dict[str, Limits], z: float) -> dict[str, list[Limits]]:
    """For each parameter whose profile set has a gap, its intervals. Every piece holds an optimum of its
    own, so a gap is sought by walking from two optima towards a dip between them."""
    if fit.ends_abruptly:
        return {}
    return {name: found for one in _profilers(fit) for name, found in _pieces(one, hulls, z).items()}


def _pieces(profiler: Profiler, hulls: dict[str, Limits], z: float) -> dict[str, list[Limits]]:
    problem = profiler.problem
    index, sides, dip = _suspected_gaps(profiler, z)
    index, side = np.repeat(index, 2), np.tile([1.0, -1.0], len(index))
    limit = crossings(profiler, z, index, side, profiler.points[sides.ravel()], np.repeat(dip, 2))
    cuts: dict[str, list[float]] = {}
    for i, (start, stop) in zip(index[::2], limit.reshape(-1, 2), strict=True):
        if start < stop:
            cuts.setdefault(problem.model.parameters[i], []).extend(profiler.value(i, [start, stop]).tolist())
    return {
        name: list(zip([hulls[name][0], *inner[1::2]], [*inner[::2], hulls[name][1]], strict=True))
        for name, inner in cuts.items()
    }


def profile_curves(fit: Estimate, limits: dict[str, Limits], count: int = 25) -> dict[str, ProfileCurve]:
    """The drop in log-likelihood on a grid across each interval, for plotting."""
    found = {name: curve for one in _profilers(fit) for name, curve in _curves(one, limits, count).items()}
    return {name: found[name] for name in fit.free}


def _curves(profiler: Profiler, limits: dict[str, Limits], count: int) -> dict[str, ProfileCurve]:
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
