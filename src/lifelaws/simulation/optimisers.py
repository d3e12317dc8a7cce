"""The optimisers that papers customarily use, for a batch of runs at once. A run minimises one objective.

They are algorithms 19 and 21 of Nash (1990), Compact Numerical Methods for Computers, with the defaults
of R's `optim`, whose paths they follow (tests/simulation/test_optimisers.py). They stop where those rules
stop them, which need not be near a minimum. No constant here is ours to tune.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from enum import StrEnum

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.inference.optimise.quadratic import dot

CONVERGED = "converged"
TITLES = {CONVERGED: "Converged", "nelder_mead": "Nelder-Mead", "bfgs": "BFGS"}

# The objective at each point, for the run of that index. It need not be finite.
Function = Callable[[Array, Array], Array]

_RELATIVE_TOLERANCE = float(np.sqrt(np.finfo(float).eps))  # optim's reltol

_EVALUATIONS = 500  # Nelder-Mead's maxit, which counts values of the function
_FIRST_EDGE = 0.1  # of the simplex, as a share of the largest starting value
_CONTRACTION, _EXPANSION = 0.5, 2.0  # optim's beta and gamma; the reflection, alpha, is 1
_UNDEFINED = 1e35  # stands for a value that is not finite

_GRADIENTS = 100  # BFGS's maxit
_DIFFERENCE = 1e-3  # ndeps: the step of central differences, whatever the size of the parameter
_BACKTRACK = 0.2  # the factor by which a refused step is shortened
_SUFFICIENT = 1e-4  # Armijo's constant: the share of the predicted decrease that a step must achieve
_YARDSTICK = 10.0  # reltest: a step counts as zero if adding this to both points makes them equal


class Ending(StrEnum):
    STOPPED = "stopped"  # by the optimiser's own rule
    EXHAUSTED = "exhausted"  # at its limit of iterations
    FAILED = "failed"  # where R raises an error and returns nothing


@dataclass
class Stops:
    """Where each run ended, and how. Failed runs have NaN."""

    points: Array
    ending: Array
    evaluations: Array  # not counting those in differences

    @classmethod
    def failures(cls, start: Array) -> "Stops":
        count = len(start)
        return cls(
            np.full(start.shape, np.nan), np.full(count, Ending.FAILED.value, "U9"), np.ones(count, int)
        )

    def __setitem__(self, runs: Array, other: "Stops") -> None:
        for field in fields(self):
            getattr(self, field.name)[runs] = getattr(other, field.name)

    def record(self, runs: Array, points: Array, exhausted: Array, evaluations: Array) -> None:
        self.points[runs], self.evaluations[runs] = points, evaluations
        self.ending[runs] = np.where(exhausted, Ending.EXHAUSTED.value, Ending.STOPPED.value)


def optimiser_name(text: object) -> str:
    name = str(text).lower().replace("-", "_")
    if name not in TITLES:
        raise InputError(
            f"unknown optimiser {text!r}: choose from {', '.join(TITLES)}. {suggest(name, TITLES)}"
        )
    return name


def _negligible(value: Array) -> Array:
    return _RELATIVE_TOLERANCE * (np.abs(value) + _RELATIVE_TOLERANCE)


@dataclass
class _Simplices:
    """The state of the unfinished Nelder-Mead runs."""

    function: Function
    runs: Array
    vertices: Array  # (run, vertex, parameter)
    values: Array
    tolerance: Array  # set once, by the value at the start
    size: Array  # when it was made or last shrunk
    evaluations: Array

    def keep(self, chosen: Array) -> "_Simplices":
        return _Simplices(self.function, *(getattr(self, field.name)[chosen] for field in fields(self)[1:]))

    def _at(self, points: Array, runs: Array) -> Array:
        values = self.function(points, runs)
        return np.where(np.isfinite(values), values, _UNDEFINED)

    def evaluate_all_but(self, which: Array, kept: Array) -> None:
        run, vertex = np.nonzero(np.arange(self.values.shape[1]) != kept[:, None])
        run = which[run]
        self.values[run, vertex] = self._at(self.vertices[run, vertex], self.runs[run])

    def move(self, worst: Array, lowest: Array) -> Array:
        """Reflect the worst vertex through the others, then try further out if that beat them all, and
        further in if not. Returns the runs in which neither trial improved on the worst vertex."""
        each = np.arange(len(worst))
        vertex, highest = self.vertices[each, worst], self.values[each, worst]
        centroid = sum(self.vertices.transpose(1, 0, 2), start=-vertex) / vertex.shape[1]
        mirrored = 2 * centroid - vertex
        reflected = self._at(mirrored, self.runs)
        improved = reflected < highest
        vertex = np.where(improved[:, None], mirrored, vertex)
        value = np.minimum(reflected, highest)
        reach = np.where(reflected < lowest, _EXPANSION, _CONTRACTION)[:, None]
        trial = reach * vertex + (1 - reach) * centroid
        tried = self._at(trial, self.runs)
        better = tried < value
        self.vertices[each, worst] = np.where(better[:, None], trial, vertex)
        self.values[each, worst] = np.minimum(tried, value)
        self.evaluations += 2
        return np.flatnonzero(~improved & ~better)

    def shrink(self, which: Array, best: Array) -> Array:
        """Towards the best vertex. Returns which of these simplices failed to get smaller."""
        anchor = self.vertices[which, best][:, None]
        self.vertices[which] = _CONTRACTION * (self.vertices[which] - anchor) + anchor
        size = np.abs(self.vertices[which] - anchor).reshape(len(which), -1).cumsum(axis=1)[:, -1]
        degenerate = size >= self.size[which]
        self.size[which] = size
        self.evaluate_all_but(which, best)
        return degenerate


@np.errstate(all="ignore")
def nelder_mead(function: Function, start: Array) -> Stops:
    """Stops when the values at the vertices agree, which they can do anywhere along a flat ridge."""
    stops, k = Stops.failures(start), start.shape[1]
    first = function(start, np.arange(len(start)))
    runs = np.flatnonzero(np.isfinite(first))
    edge = _FIRST_EDGE * np.abs(start[runs]).max(axis=1)
    edge[edge == 0] = _FIRST_EDGE
    simplices = _Simplices(
        function,
        runs,
        vertices=start[runs, None] + edge[:, None, None] * np.eye(k + 1, k, -1),
        values=np.repeat(first[runs, None], k + 1, axis=1),
        tolerance=_negligible(first[runs]),
        size=k * edge,
        evaluations=np.full(len(runs), k + 1),
    )
    simplices.evaluate_all_but(np.arange(len(runs)), np.zeros(len(runs), int))

    while len(simplices.runs):
        each = np.arange(len(simplices.runs))
        best = simplices.values.argmin(axis=1)
        worst = simplices.values.argmax(axis=1)
        lowest, answer = simplices.values[each, best], simplices.vertices[each, best]
        done = simplices.values[each, worst] <= lowest + simplices.tolerance
        evaluations = simplices.evaluations.copy()
        # Finished runs make one more move, which is ignored: that is cheaper than removing them first.
        stuck = simplices.move(worst, lowest)
        evaluations = np.where(done, evaluations, simplices.evaluations)
        exhausted = ~done & (evaluations > _EVALUATIONS)
        if len(stuck):
            done[stuck] |= simplices.shrink(stuck, best[stuck])
            simplices.evaluations[stuck] += k
        if (done := done | exhausted).any():
            stops.record(simplices.runs[done], answer[done], exhausted[done], evaluations[done])
            simplices = simplices.keep(~done)
    return stops


def _differences(function: Function, points: Array, runs: Array) -> Array:
    count, k = points.shape
    offsets = _DIFFERENCE * np.vstack([np.eye(k), -np.eye(k)])
    values = function((points[:, None] + offsets).reshape(-1, k), np.repeat(runs, 2 * k))
    above, below = values.reshape(count, 2, k).transpose(1, 0, 2)
    return (above - below) / (2 * _DIFFERENCE)


@dataclass
class _Descents:
    """The state of the unfinished BFGS runs. Each is at its own stage of a line search, so none waits for
    another."""

    runs: Array
    points: Array
    values: Array
    gradient: Array
    metric: Array  # the estimate of the inverse Hessian
    age: Array  # updates since the metric was last the identity
    stride: Array  # the next trial, as a share of the full step
    gradients: Array
    evaluations: Array

    def keep(self, chosen: Array) -> "_Descents":
        return _Descents(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def restart(self, chosen: Array) -> None:
        self.metric[chosen] = np.eye(self.points.shape[1])
        self.age[chosen] = 0
        self.stride[chosen] = 1

    def learn(self, which: Array, step: Array, gradient: Array) -> None:
        """The BFGS update after an accepted step. Without positive curvature along the step, or after
        twice as many updates as there are parameters, the metric starts afresh."""
        change = gradient - self.gradient[which]
        curvature = dot(step.T, change.T)
        image = dot(self.metric[which].T, change.T[:, None]).T
        weight = 1 + dot(image.T, change.T) / curvature
        column, across = step[:, :, None], step[:, None]
        update = (
            weight[:, None, None] * column * across - image[:, :, None] * across - column * image[:, None]
        )
        self.metric[which] += update / curvature[:, None, None]
        self.gradient[which], self.stride[which] = gradient, 1
        self.age[which] += 1
        self.gradients[which] += 1
        self.restart(which[~(curvature > 0) | (self.age[which] > 2 * step.shape[1])])


@np.errstate(all="ignore")
def bfgs(function: Function, start: Array) -> Stops:
    """Stops when a step of steepest descent gains next to nothing. A trial at which the function is not
    finite is shortened, but a difference that is not finite is a failure."""
    stops, (count, k) = Stops.failures(start), start.shape
    runs = np.arange(count)
    values = function(start, runs)
    gradient = _differences(function, start, runs)
    descents = _Descents(
        runs,
        start,
        values,
        gradient,
        metric=np.tile(np.eye(k), (count, 1, 1)),
        age=np.zeros(count, int),
        stride=np.ones(count),
        gradients=np.ones(count, int),
        evaluations=np.ones(count, int),
    ).keep(np.isfinite(values) & np.isfinite(gradient).all(axis=1))

    while len(descents.runs):
        direction = -dot(descents.metric.T, descents.gradient.T[:, None]).T
        slope = dot(direction.T, descents.gradient.T)
        step = descents.stride[:, None] * direction
        trial = descents.points + step
        downhill = (slope < 0) & np.isfinite(trial).all(axis=1)
        moving = downhill & (_YARDSTICK + trial != _YARDSTICK + descents.points).any(axis=1)
        values = np.full(len(trial), np.nan)
        values[moving] = function(trial[moving], descents.runs[moving])
        descents.evaluations += moving
        accepted = np.isfinite(values) & (values <= descents.values + slope * descents.stride * _SUFFICIENT)
        gaining = accepted & (np.abs(values - descents.values) > _negligible(descents.values))
        stalled = ~moving | (accepted & ~gaining)
        done = stalled & (descents.age == 0)

        taken = accepted | (downhill & ~moving)
        descents.points[taken], descents.values[accepted] = trial[taken], values[accepted]
        descents.stride *= _BACKTRACK
        descents.restart(stalled)
        if len(which := np.flatnonzero(gaining)):
            descents.learn(which, step[which], _differences(function, trial[which], descents.runs[which]))

        failed = ~np.isfinite(descents.gradient).all(axis=1)
        exhausted = descents.gradients >= _GRADIENTS
        if (done := done | exhausted | failed).any():
            ended = descents.keep(done & ~failed)
            stops.record(ended.runs, ended.points, ended.gradients >= _GRADIENTS, ended.evaluations)
            descents = descents.keep(~done)
    return stops


CUSTOMARY: dict[str, Callable[[Function, Array], Stops]] = {"nelder_mead": nelder_mead, "bfgs": bfgs}
