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
_GAIN = 1e-7  # a row stops when a step of at least unit length promises less than this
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

    def converged(self) -> Array:
        """On a curved ridge, a gradient across it fakes a curvature along it of the same order,
        so the gradient must be small beside the least curvature."""
        least = self.curvature[0]
        newton = self.slope / np.maximum(self.curvature, FLATTEST)
        definite = least > np.maximum(FLATTEST, 1e-14 * self.curvature[-1])
        return (
            definite & (_dot(newton, newton) < 1e-12) & (_dot(self.slope, self.slope) < (1e-2 * least) ** 2)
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


def minimise(
    objective: Objective,
    start: Array,
    rows: Array,
    held: Array | None = None,
    iterations: int = 400,
    radius_at_start: float = 0.1,
) -> Solution:
    """Minimise from each start on the sample that `rows` names, keeping `held` coordinates as they are.

    A step that fails is not dropped at once: up to two short steps from where it landed may still
    beat the best point. That lets rows follow narrow curved ridges in long strides.
    The first steps are short, so that the well-determined directions settle first and a row stays in
    the basin that it started in.
    """
    lower, upper = objective.bounds(rows)
    movable = ~np.broadcast_to(False if held is None else held, start.shape)
    theta = np.where(movable, np.clip(start, lower, upper), start)
    with np.errstate(all="ignore"):
        best = _evaluate(objective, theta, rows)
        interior = np.zeros(len(theta), dtype=bool)
        active = np.flatnonzero(np.isfinite(best[:, 0]))
        here, local = theta[active], best[active]
        radius = np.full(len(active), radius_at_start)
        corrections, idle = np.zeros((2, len(active)), dtype=int)
        stride, promise = np.zeros((2, len(active)))  # of the last step from the best point

        for _ in range(iterations):
            if not len(active):
                break
            low, high, allowed, record = lower[active], upper[active], movable[active], best[active, 0]
            _, gradient, hessian = objective.unpack(local)
            pinned = allowed & (((here <= low) & (gradient > 0)) | ((here >= high) & (gradient < 0)))
            model = _Quadratic(gradient, hessian, allowed & ~pinned, objective.size)
            anchored = corrections == 0
            step, length, gain = model.step(np.where(anchored, radius, 0.3 * stride))
            stride, promise = np.where(anchored, length, stride), np.where(anchored, gain, promise)

            converged = anchored & model.converged()
            interior[active[converged & ~pinned.any(axis=1)]] = True
            # Short Newton steps mean a minimum is near, however small the gain; long ones, an asymptote.
            closing_in = (model.curvature[0] > FLATTEST) & (length < 0.5) & (length < 0.9 * radius)
            idle = np.where(anchored, np.where(gain < _GAIN, idle + np.where(closing_in, 1, 6), 0), idle)
            done = converged | (anchored & ((idle >= 12) | (radius < 1e-9) | ~(length > 0)))
            if done.any():
                going = ~done
                active, here, step, low, high, allowed, record = (
                    v[going] for v in (active, here, step, low, high, allowed, record)
                )
                radius, corrections, idle, stride, promise = (
                    v[going] for v in (radius, corrections, idle, stride, promise)
                )

            trial = np.where(allowed, _inside(here, step, low, high), here)
            local = _evaluate(objective, trial, rows[active])
            gained = record - local[:, 0]
            noise = 1e-13 * (np.abs(record) + objective.size)
            accepted = gained > 1e-2 * promise - noise * (promise < noise)
            correcting = ~accepted & (corrections < _CORRECTIONS) & np.isfinite(gained) & (stride > 1e-3)
            good = accepted & (gained > 0.6 * promise)
            radius = np.where(good, np.minimum(np.maximum(radius, 2 * stride), _MAX_RADIUS), radius)
            radius = np.where(accepted & (gained < 0.2 * promise) & (promise > noise), 0.6 * stride, radius)
            radius = np.where(accepted | correcting, radius, 0.25 * stride)
            theta[active[accepted]], best[active[accepted]] = trial[accepted], local[accepted]
            corrections = np.where(correcting, corrections + 1, 0)
            here = np.where(correcting[:, None], trial, theta[active])
            local = np.where(correcting[:, None], local, best[active])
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
