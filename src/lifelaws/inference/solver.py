"""Trust-region Newton over a batch of problems at once.

Replicates, bootstrap samples, starts and profile points are all rows of one batch. Rows never
influence each other, so a result does not depend on how the work was split.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.objectives import Objective

STIFFEST = 1e15  # curvature per observation beyond which rounding the parameters moves the objective
FLATTEST = 1e-8  # curvature below which an information matrix does not count as positive definite
_GAIN = 1e-7  # a row stops when its steps keep promising less than this
_NOISIEST = 1e-3
_CORRECTIONS = 2
_MAX_RADIUS = 100.0


@dataclass
class Solution:
    """`interior`: the gradient vanishes and the Hessian is positive definite in the free coordinates."""

    theta: Array
    value: Array
    gradient: Array
    hessian: Array
    interior: Array

    def __getitem__(self, rows: Any) -> "Solution":
        return Solution(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __setitem__(self, rows: Any, other: "Solution") -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)

    def __len__(self) -> int:
        return len(self.value)

    @staticmethod
    def join(*parts: "Solution") -> "Solution":
        return Solution(
            *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Solution))
        )


def _dot(a: Array, b: Array) -> Array:
    """Over the first axis, in a fixed order, whatever the size of the batch."""
    total = a[0] * b[0]
    for i in range(1, len(a)):
        total += a[i] * b[i]
    return total


def restricted(hessian: Array, free: Array) -> Array:
    """The Hessian with the identity in the place of coordinates that are not free."""
    return np.where(free[:, :, None] & free[:, None, :], hessian, np.eye(hessian.shape[-1]))


class _Quadratic:
    """The local model in the eigenbasis of the Hessian. Arrays here have the batch on their last axis."""

    def __init__(self, gradient: Array, hessian: Array, free: Array, size: float) -> None:
        if not free.all():
            gradient, hessian = gradient * free, restricted(hessian, free)
        # Very stiff coordinates are rescaled, lest they drown the small eigenvalues in rounding.
        stiffness = np.abs(np.diagonal(hessian, axis1=1, axis2=2)) / (1e4 * size)
        scale = 1 / np.sqrt(np.maximum(stiffness, 1))
        curvature, basis = np.linalg.eigh(hessian * scale[:, :, None] * scale[:, None, :])
        self.curvature = np.ascontiguousarray(curvature.T)
        self._basis = np.ascontiguousarray((basis * (scale * free)[:, :, None]).transpose(2, 1, 0))
        self.slope = _dot(self._basis.transpose(1, 0, 2), gradient.T[:, None, :])

    def converged(self, tolerance: Array) -> Array:
        """On a curved ridge, a gradient across it fakes a curvature along it of the same order,
        so the gradient must be small beside the least curvature."""
        least = self.curvature[0]
        newton = self.slope / np.maximum(self.curvature, FLATTEST)
        definite = least > np.maximum(FLATTEST, 1e-14 * self.curvature[-1])
        return (
            definite
            & (_dot(newton, newton) < tolerance**2)
            & (_dot(self.slope, self.slope) < (1e-2 * least) ** 2)
        )

    def step(self, radius: Array) -> tuple[Array, Array, Array]:
        """The best step within the radius, its length, and the gain that it promises."""
        curvature = np.maximum(np.abs(self.curvature), 1e-13)
        damping = np.maximum((np.abs(self.slope) / radius - curvature).max(axis=0), 0)
        for _ in range(2):  # Newton on the secular equation, from below
            move = self.slope / (curvature + damping)
            squared = _dot(move, move)
            change = (
                (np.sqrt(squared) / radius - 1)
                * squared
                / (_dot(move, move / (curvature + damping)) + 1e-300)
            )
            damping = damping + np.maximum(change, 0)
        move = -self.slope / (curvature + damping)
        gain = -_dot(move, self.slope + 0.5 * curvature * move)
        return _dot(self._basis, move[:, None, :]).T, np.sqrt(_dot(move, move)), gain


def _evaluate(objective: Objective, theta: Array, rows: Array) -> Array:
    packed = objective(theta, rows)
    largest = np.abs(packed[:, 1:]).max(axis=1)
    # Far from the data everything is huge, and that is no reason to refuse a step towards them.
    limit = STIFFEST * np.maximum(objective.size, np.minimum(np.abs(packed[:, 0]) / 100, 1e100))
    packed[~(np.isfinite(packed[:, 0]) & (largest < limit)), 0] = np.inf
    return packed


@dataclass
class _Walkers:
    """The rows that are still moving. A row with no `corrections` stands on its best point."""

    index: Array
    here: Array
    local: Array  # the packed value and derivatives at `here`
    radius: Array
    corrections: Array
    idle: Array  # grows while steps promise nothing
    stride: Array  # the length of the last step from the best point
    promise: Array  # and the gain that it promised
    noise: Array  # differences in value that count as rounding
    step: Array

    def keep(self, chosen: Array) -> "_Walkers":
        return _Walkers(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def plan(self, model: _Quadratic, rounding: Array) -> tuple[Array, Array]:
        """Choose the next steps. Returns which rows have converged, and which are done for any reason."""
        anchored = self.corrections == 0
        self.step, length, gain = model.step(np.where(anchored, self.radius, 0.3 * self.stride))
        self.stride, self.promise = (
            np.where(anchored, length, self.stride),
            np.where(anchored, gain, self.promise),
        )
        # Short Newton steps mean a minimum is near, however small the gain; long ones, an asymptote.
        closing_in = (model.curvature[0] > FLATTEST) & (length < 0.5) & (length < 0.9 * self.radius)
        no_saddle = model.curvature[0] > -1e-4 - 1e3 * rounding  # a saddle promises little too, at first
        stalled = (gain < np.maximum(_GAIN, 30 * rounding)) & no_saddle
        idle = np.where(stalled, self.idle + np.where(closing_in, 1, 6), 0)
        self.idle = np.where(anchored, idle, self.idle)
        # This near a clear minimum the derivatives are surer than the value, which can be noisy.
        sure = anchored & closing_in & (model.curvature[0] > 1e-3) & (length < 1e-3) & (gain < _NOISIEST)
        self.noise = np.maximum(rounding, _NOISIEST * sure)
        # A row that has stopped gaining may have reached the noise of differenced derivatives.
        converged = anchored & model.converged(np.where(self.idle < 5, 1e-6, 1e-3))
        return converged, converged | (anchored & ((self.idle >= 12) | (self.radius < 1e-9) | ~(length > 0)))

    def judge(self, gained: Array) -> Array:
        """Which steps are accepted; sets the radius and the count of corrections."""
        measurable = self.promise > self.noise
        accepted = gained > 1e-2 * self.promise - self.noise * ~measurable
        correcting = (
            ~accepted & (self.corrections < _CORRECTIONS) & np.isfinite(gained) & (self.stride > 1e-3)
        )
        grown = np.minimum(np.maximum(self.radius, 2 * self.stride), _MAX_RADIUS)
        radius = np.where(accepted & (gained > 0.6 * self.promise), grown, self.radius)
        radius = np.where(accepted & measurable & (gained < 0.2 * self.promise), 0.6 * self.stride, radius)
        self.radius = np.where(accepted | correcting, radius, 0.25 * self.stride)
        self.corrections = np.where(correcting, self.corrections + 1, 0)
        return accepted


@np.errstate(all="ignore")
def minimise(
    objective: Objective, start: Array, rows: Array, held: Array, iterations: int, radius: float
) -> Solution:
    """Minimise from each start on the sample that `rows` names, keeping `held` coordinates as they are.

    A step that fails is not dropped at once: up to two short steps from where it landed may still
    beat the best point. That lets rows follow narrow curved ridges in long strides. A small first
    `radius` lets the well-determined directions settle first, and keeps a row in its own basin.
    """
    lower, upper = objective.bounds(rows)
    movable = ~np.broadcast_to(held, start.shape)
    theta = np.where(movable, np.clip(start, lower, upper), start)
    best, interior = _evaluate(objective, theta, rows), np.zeros(len(theta), dtype=bool)
    walkers = _Walkers(
        np.arange(len(theta)), theta, best, np.full(len(theta), radius), *np.zeros((6, len(theta)))
    )
    walkers = walkers.keep(np.isfinite(best[:, 0]))

    for _iteration in range(iterations):
        if not len(index := walkers.index):
            break
        _, gradient, hessian = objective.unpack(walkers.local)
        outward = np.where(gradient > 0, walkers.here <= lower[index], walkers.here >= upper[index])
        pinned = movable[index] & outward
        model = _Quadratic(gradient, hessian, movable[index] & ~pinned, objective.size)
        converged, done = walkers.plan(model, 1e-13 * (np.abs(best[index, 0]) + objective.size))
        interior[index[converged & ~pinned.any(axis=1)]] = True
        if done.any():
            walkers = walkers.keep(~done)
            index = walkers.index

        trial = np.where(
            movable[index], _inside(walkers.here, walkers.step, lower[index], upper[index]), walkers.here
        )
        found = _evaluate(objective, trial, rows[index])
        accepted = walkers.judge(best[index, 0] - found[:, 0])
        theta[index[accepted]], best[index[accepted]] = trial[accepted], found[accepted]
        correcting = walkers.corrections[:, None] > 0
        walkers.here, walkers.local = (
            np.where(correcting, trial, theta[index]),
            np.where(correcting, found, best[index]),
        )
    return Solution(theta, *objective.unpack(best), interior)


def prospect(solution: Solution, free: Array, size: float) -> Array:
    """What one more step of unit length promises, bounds ignored."""
    gain = np.full(len(solution), np.nan)
    finite = np.isfinite(solution.value)
    with np.errstate(all="ignore"):
        model = _Quadratic(solution.gradient[finite], solution.hessian[finite], free[finite], size)
        gain[finite] = model.step(np.ones(finite.sum()))[2]
    return gain


def _inside(here: Array, step: Array, low: Array, high: Array) -> Array:
    """The step, shortened as a whole where it meets a bound, as clipping would throw it off a ridge."""
    room = np.where(step > 0, high - here, low - here) / step
    share = np.where((room > 0) & (room < 1), room * (1 + 1e-12), 1).min(axis=1, keepdims=True)
    return np.clip(here + share * step, low, high)
