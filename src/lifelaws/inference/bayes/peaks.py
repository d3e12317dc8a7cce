"""The peaks of a posterior density, overall or with one axis held, and their widths.

The solver of a fit measures its steps in log parameters, and gives up where a curvature is very large or
very small. A tail has to be followed far beyond that, so here Newton's method is free of any scale.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.density import Density

_LENGTHS = np.array([1, 3, 10, 0.3, 0.08, 0.01, 1e-3])  # tried at once, in Newton steps
_NEAR = 1e-5  # a squared distance from the peak, in standard deviations
_STEADY = 3e-3  # a change in log width; a hair off a thin, bent ridge, the curvature along it is far out
_ROUNDING = 1e-12  # relative to a log density
_FLATTEST = 1e-13  # an eigenvalue of a Hessian with unit diagonal, below which rounding decides it
_LONGEST = 10.0  # a step is no longer than this plus twice the point's own size


@dataclass
class Peaks:
    """`height` leaves out the prior of a held axis. `factor` times its transpose is the covariance, with a
    variance of 1 on a held axis; `tangent` is how the peak moves with that axis."""

    z: Array
    height: Array
    factor: Array
    log_width: Array  # the log of the mass over the height, by Laplace's approximation
    tangent: Array
    found: Array

    def __getitem__(self, which: Any) -> "Peaks":
        return Peaks(*(getattr(self, field.name)[which] for field in fields(self)))


def highest(density: Density, trials: Array, which: Array, free: Array) -> tuple[Array, Array]:
    """Of trials shaped (point, trial, axis), the best for each point, and its height."""
    points, count, axes = trials.shape
    heights = density(trials.reshape(-1, axes), np.repeat(which, count), np.repeat(free, count, axis=0))
    heights = np.where(np.isfinite(heights), heights, -np.inf).reshape(points, count)
    best = np.arange(points), heights.argmax(axis=1)
    return trials[best], heights[best]


@np.errstate(all="ignore")
def climb(density: Density, trials: Array, which: Array, free: Array, iterations: int) -> Peaks:
    """From the best of each point's trials, moving its `free` axes. Points never influence each other."""
    z, height = highest(density, trials, which, free)
    count, axes = z.shape
    identity = np.eye(axes)
    peaks = Peaks(
        z,
        height,
        np.tile(identity, (count, 1, 1)),
        np.full(count, np.nan),
        1.0 * ~free,
        np.zeros(count, dtype=bool),
    )
    moving = np.flatnonzero(np.isfinite(height))
    for _ in range(iterations):
        if not len(moving):
            break
        movable = free[moving]
        gradient, hessian = density.derivatives(z[moving], which[moving])
        coupling = np.where(movable, np.where(movable[:, None], 0, hessian).sum(axis=2), 0)
        gradient = np.where(movable, gradient, 0)
        hessian = np.where(movable[:, None] & movable[:, :, None], hessian, identity)
        diagonal = np.abs(hessian.diagonal(axis1=1, axis2=2))
        scale = 1 / np.sqrt(np.maximum(diagonal, 1e-200))
        hessian = hessian * scale[:, None] * scale[:, :, None]
        usable = np.isfinite(hessian).all(axis=(1, 2)) & np.isfinite(gradient).all(axis=1)
        curvatures, directions = np.linalg.eigh(np.where(usable[:, None, None], hessian, identity))
        widths = 1 / np.sqrt(np.maximum(np.abs(curvatures), _FLATTEST))
        factor = scale[:, :, None] * directions * widths[:, None]
        pull = (factor * gradient[:, :, None]).sum(axis=1)
        gap = (pull**2).sum(axis=1)
        rounding = _ROUNDING * np.abs(height[moving])
        log_width = np.log(scale * widths).sum(axis=1)
        near = gap < _NEAR + rounding
        arrived = near & (np.abs(log_width - peaks.log_width[moving]) < _STEADY)

        peaks.factor[moving], peaks.log_width[moving] = factor, log_width
        along = (factor * (factor * coupling[:, :, None]).sum(axis=1)[:, None]).sum(axis=2)
        peaks.tangent[moving] = np.where(movable, -along, 1)
        peaks.found[moving] = usable & (curvatures[:, 0] > _FLATTEST) & arrived

        onward = usable & ~arrived
        moving, step = moving[onward], np.where(movable, -(factor * pull[:, None]).sum(axis=2), 0)[onward]
        longest = _LONGEST + 2 * np.abs(z[moving]).max(axis=1)
        step *= np.minimum(1, longest / np.abs(step).max(axis=1))[:, None]
        # Near the peak the heights differ by rounding alone, and Newton's own step is the surest.
        lengths = np.where(near[onward, None], 1, _LENGTHS)[:, :, None]
        ahead, higher = highest(
            density, z[moving, None] + lengths * step[:, None], which[moving], free[moving]
        )
        gained = higher > height[moving] - near[onward] * (_NEAR + rounding[onward])
        moving = moving[gained]
        z[moving], height[moving] = ahead[gained], higher[gained]
    peaks.log_width += 0.5 * np.log(2 * np.pi) * free.sum(axis=1)
    return peaks
