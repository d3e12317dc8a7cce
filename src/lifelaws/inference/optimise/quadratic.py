"""The quadratic model of an objective at a point, and the best step within a radius.

The step solves the trust-region problem in the Hessian's eigenbasis (Moré and Sorensen 1983; Nocedal and
Wright 2006, section 4.3), with negative curvatures taken by their size, so that it leads away from saddles.
Objectives are on the scale of a log-likelihood, and coordinates are log or logit parameters.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.eigen import symmetric_eigen

FLATTEST = 1e-8  # least curvature of a definite information: a standard error of 1e4 in a log parameter
_EIGENVALUE_ROUNDING = 1e-14  # some 50 ulps of the largest eigenvalue, which is all that can be resolved
_STIFF = 1e4  # curvature per observation; ordinary shapes have about 1
_RIDGE_SLOPE = 1e-2  # keeps the curvature that a leftover gradient fakes to 1% of the least one
_CURVATURE_FLOOR = 1e-13  # only keeps a step finite: the radius limits it long before
_SECULAR_STEPS = 2  # a step need only be near the radius, and Newton's method is fast from below


def dot(a: Array, b: Array) -> Array:
    """Over the first axis, in a fixed order, whatever the size of the batch."""
    total = a[0] * b[0]
    for i in range(1, len(a)):
        total += a[i] * b[i]
    return total


def restricted(hessian: Array, free: Array) -> Array:
    """The Hessian with the identity in the place of coordinates that are not free."""
    return np.where(free[:, :, None] & free[:, None, :], hessian, np.eye(hessian.shape[-1]))


class Quadratic:
    """The local model in the eigenbasis of the Hessian. Arrays here have the batch on their last axis."""

    def __init__(self, gradient: Array, hessian: Array, free: Array, size: float) -> None:
        if not free.all():
            gradient, hessian = gradient * free, restricted(hessian, free)
        # Very stiff coordinates are rescaled, lest they drown the small eigenvalues in rounding.
        matrices, scale = hessian.transpose(1, 2, 0), np.ones(gradient.shape[::-1])
        stiffness = np.abs(np.diagonal(matrices).T) / (_STIFF * size)
        if (stiffness > 1).any():
            scale = 1 / np.sqrt(np.maximum(stiffness, 1))
            matrices = matrices * (scale[:, None] * scale)
        self.curvature, basis = symmetric_eigen(matrices)
        self.least = self.curvature.min(axis=0)
        self._basis = basis * (scale * free.T)
        self.slope = dot(self._basis.transpose(1, 0, 2), gradient.T[:, None, :])

    def converged(self, tolerance: Array) -> Array:
        """On a curved ridge, a gradient across it fakes a curvature along it of the same order,
        so the gradient must be small beside the least curvature."""
        newton = self.slope / np.maximum(self.curvature, FLATTEST)
        definite = self.least > np.maximum(FLATTEST, _EIGENVALUE_ROUNDING * self.curvature.max(axis=0))
        return (
            definite
            & (dot(newton, newton) < tolerance**2)
            & (dot(self.slope, self.slope) < (_RIDGE_SLOPE * self.least) ** 2)
        )

    def step(self, radius: Array) -> tuple[Array, Array, Array]:
        """The best step within the radius, its length, and the gain that it promises."""
        curvature = np.maximum(np.abs(self.curvature), _CURVATURE_FLOOR)
        damping = np.maximum((np.abs(self.slope) / radius - curvature).max(axis=0), 0)
        for _ in range(_SECULAR_STEPS):  # Newton on the secular equation, from below
            move = self.slope / (curvature + damping)
            squared = dot(move, move)
            change = (
                (np.sqrt(squared) / radius - 1) * squared / (dot(move, move / (curvature + damping)) + 1e-300)
            )
            damping = damping + np.maximum(change, 0)
        move = -self.slope / (curvature + damping)
        gain = -dot(move, self.slope + 0.5 * curvature * move)
        return dot(self._basis, move[:, None, :]).T, np.sqrt(dot(move, move)), gain
