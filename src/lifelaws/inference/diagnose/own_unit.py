"""A problem in the unit of its sample's median time, for a law such as exp(-b x^k).

In another unit such a b is b c^-k, another quantity, whose error is mostly that of k. Whether the fit is weak
or regular must not depend on that, so it is judged in a unit that the data choose. The solver, too, does best
there: elsewhere it cannot take a real b through 0.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.model import Model
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.timed import Signed

_STEP = 1e-5  # of a central difference
_SAME = 1e-6
_CONSTANT, _ROUNDING = 1e-9, 1e-12
_ANGLES = np.linspace(0, 2 * np.pi, 2000)
_FOLLOWS = 0.3  # a speed in a log parameter; one with a finite limit has next to none
_TRIED = 3  # points at which the two models are compared


@dataclass(frozen=True)
class OwnUnit:
    """`problem` is in this unit, and `given` is the model in the user's. Where a parameter's own coordinate
    there is the one here plus a constant, `shifts` has that constant, and otherwise NaN. Points are shaped
    (point, coordinate)."""

    problem: Problem
    given: Model
    log_unit: float
    shifts: Array

    def forth(self, theta: Array) -> Array:
        return self.given.converted(self.problem.model, -self.log_unit, theta)

    def back(self, theta: Array) -> Array:
        return self.problem.model.converted(self.given, self.log_unit, theta)

    @property
    def has_same_domains(self) -> bool:
        pairs = zip(self.given.specs, self.problem.model.specs, strict=True)
        return all((one.lower, one.upper) == (other.lower, other.upper) for one, other in pairs)

    @property
    def signed(self) -> Array:
        """The parameters of either sign that a change of unit multiplies, and their effects."""
        names = [spec.name for spec in self.given.specs if isinstance(spec, Signed)]
        return np.array([getattr(spec, "on", spec.name) in names for spec in self.given.specs])

    @np.errstate(all="ignore")
    def headings(self, own: Array, direction: Array) -> Array:
        """Where each of the user's parameters goes, as the own coordinates here run off in a direction in
        which one has the speed 1. NaN for those that stay behind."""
        model, specs = self.problem.model, self.given.specs
        start, end = (
            self.given.separated(self.back(model.joined(at))) for at in (own, own + _STEP * direction)
        )
        lower, upper = np.array([spec.lower for spec in specs]), np.array([spec.upper for spec in specs])
        speed: Array = (end - start) / _STEP
        goal = np.where(speed > 0, upper, lower)
        for i in np.flatnonzero(self.signed):
            first, then = specs[i].value(start[:, i]), specs[i].value(end[:, i])
            lost = (first == 0) | np.isinf(first)  # to floating point, so it has arrived
            speed[:, i] = np.where(lost, np.sign(np.abs(first) - 1), np.log(np.abs(then / first)) / _STEP)
            goal[:, i] = np.where(speed[:, i] < 0, 0, np.where(first > 0, upper[i], lower[i]))
        return np.where(np.abs(speed) > _FOLLOWS, goal, np.nan)

    def is_shown(self, theta: Array) -> Array:
        """Which points here survive the way back: through the user's domains, and through floating point."""
        return np.isclose(self.forth(self.back(theta)), theta, rtol=_SAME, atol=_SAME).all(axis=1)

    def covariance(self, theta: Array, given: Array) -> Array:
        """At one point here, from that of the `given` model's coordinates, which may be of any size."""
        slopes, free = _slopes(self.back, theta), ~self.problem.held
        sizes, block = np.abs(slopes[free]).max(axis=1), np.ix_(free, free)
        jacobian = np.zeros_like(slopes)
        jacobian[block] = np.linalg.inv(slopes[block] / sizes[:, None]) / sizes
        return jacobian @ given @ jacobian.T

    def wald_ends(self, index: int, theta: Array, covariance: Array, z: float) -> Array:
        """The range of a parameter's own coordinate there, over the Wald region here. For one of either
        sign, it includes 0 in every unit or in none."""

        def there(points: Array) -> Array:
            return self.given.separated(self.back(points))

        variances, axes = np.linalg.eigh(covariance)
        root = axes * np.sqrt(np.maximum(variances, 0))
        # The extremes lie in the plane of the parameter here and the parameter there.
        rows = [self.problem.model.jacobian(theta)[index], _slopes(there, theta)[index]]
        plane = np.linalg.qr((rows @ root).T)[0]
        rim = there(theta + z * (root @ plane @ [np.cos(_ANGLES), np.sin(_ANGLES)]).T)[:, index]
        return np.array([rim.min(), rim.max()])


def _slopes(function: Callable[[Array], Array], theta: Array) -> Array:
    steps = _STEP * np.eye(len(theta))
    return (function(theta + steps) - function(theta - steps)).T / (2 * _STEP)


def in_unit(samples: Samples, log_unit: float) -> Samples:
    times = {name: getattr(samples, name) for name in ("times", "lower", "entry")}
    return replace(samples, **{name: t / math.exp(log_unit) for name, t in times.items() if t is not None})


@np.errstate(all="ignore")
def _own_unit(problem: Problem) -> OwnUnit | None:
    given, samples, log_unit = problem.model, problem.samples, float(problem.samples.log_unit[0])
    if not (wider := given.for_any_unit()) or wider.parameters != given.parameters:
        return None
    scaled, which = in_unit(samples, log_unit), np.zeros(_TRIED, dtype=int)
    model = wider.separating(problem.held_values).measured_by(scaled)
    offsets = 0.3 * np.sin(np.arange(1.0, 1 + _TRIED * len(model.specs)) ** 2).reshape(_TRIED, -1)
    theta = model.converted(given, log_unit, model.in_unit_of(scaled, offsets, which))
    theta = problem.with_held(np.clip(theta, *problem.bounds(which)), which)
    moved = given.converted(model, -log_unit, theta)

    own = model.separated(moved)
    at_zero = np.array([problem.held_values.get(name) == 0 for name in model.parameters])
    if (problem.held & (np.ptp(own, axis=0) > _CONSTANT * np.abs(own[0]) + _ROUNDING * at_zero)).any():
        return None
    for i in range(_TRIED):
        before = given.at("log_odds", samples.times, theta[i : i + 1], samples)
        after = model.at("log_odds", scaled.times, moved[i : i + 1], scaled)
        if not np.allclose(before, after, rtol=_SAME, atol=_SAME, equal_nan=True):
            return None
    values, shifts = model.values(moved[0], scaled.first_failure[0]), given.separated(theta) - own
    held = {name: float(values[name]) for name in problem.held_values}
    shifts = np.where(np.ptp(shifts, axis=0) < _CONSTANT, shifts[0], np.nan)
    return OwnUnit(Problem(wider, scaled, problem.method, held), given, log_unit, shifts)


_KNOWN: WeakKeyDictionary[Problem, OwnUnit | None] = WeakKeyDictionary()


def own_unit(problem: Problem) -> OwnUnit | None:
    """Of a single sample, worked out once. None if the unit makes no difference, or if it changes the model,
    as when b is held or only k has effects."""
    if problem not in _KNOWN:
        _KNOWN[problem] = found = _own_unit(problem)
        if found:
            _KNOWN[found.problem] = None
    return _KNOWN[problem]
