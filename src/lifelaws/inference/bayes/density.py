"""The unnormalised posterior density, in the coordinates of its axes."""

from collections.abc import Callable, Mapping
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.axes import Axis, Position
from lifelaws.inference.bayes.priors import Prior
from lifelaws.inference.objectives import Objective
from lifelaws.inference.problem import Problem

_NEAREST_THRESHOLD = 200.0  # its coordinate; soon after, a law takes the first failure to be at the origin
_STEP = 2.0**-12  # of a difference, which leaves about 8 digits in a prior's curvature
_NOISE = 16 * np.finfo(float).eps


def _differenced(function: Callable[[Array, Array], Array], z: Array, first: Array) -> tuple[Array, Array]:
    """The slope and the curvature. Rounding alone gives no curvature, so a flat prior has none."""
    step = _STEP * np.maximum(1, np.abs(z) / 32)
    below, here, above = function(z + np.array([[-1], [0], [1]]) * step, first)
    bend = above + below - 2 * here
    is_rounding = np.abs(bend) < _NOISE * (np.abs(here) + np.abs(z))
    return (above - below) / (2 * step), np.where(is_rounding, 0, bend) / step**2


class Density:
    """`z` is shaped (point, axis), with an axis for each parameter that is not held. `which` gives each
    point's sample, and is the first where it is left out. `model` is the problem's, with each parameter on
    a coordinate of its own."""

    def __init__(self, problem: Problem, priors: Mapping[str, Prior]) -> None:
        self.problem, self.priors = problem, dict(priors)
        self.model = problem.model.separating(problem.model.parameters)
        self._free = np.flatnonzero(~problem.held)
        self.axes = [Axis(spec, priors[spec.name]) for spec in problem.model.specs if spec.name in priors]
        self.names = [axis.name for axis in self.axes]
        self.proper = all(axis.proper for axis in self.axes)
        self._largest = np.array(
            [_NEAREST_THRESHOLD if spec.shift else spec.cap for spec in problem.model.specs]
        )[self._free]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_objective"}

    @cached_property
    def _objective(self) -> Objective:
        same = self.model is self.problem.model
        return self.problem.objective if same else self.model.objective(self.problem.samples)

    def of_sample(self, index: int) -> "Density":
        single = copy(self)
        single.problem = self.problem.on(self.problem.samples[index])
        return single

    @property
    def first(self) -> float:
        return float(self.problem.samples.first_failure[0])

    def _located(self, z: Array, which: Array | None) -> tuple[Array, Array]:
        which = np.zeros(len(z), dtype=int) if which is None else which
        return which, self.problem.samples.first_failure[which]

    def position(self, z: Array, index: int) -> Position:
        return self.axes[index].at(z[:, index], self.first)

    @np.errstate(all="ignore")
    def theta(self, z: Array, which: Array | None = None) -> Array:
        """The coordinates of `model`."""
        which, first = self._located(z, which)
        theta = np.zeros((len(z), len(self.problem.held)))
        for i, axis in enumerate(self.axes):
            theta[:, self._free[i]] = axis.own(z[:, i], first)
        return self.problem.with_held(theta, which)

    def from_theta(self, theta: Array, which: Array) -> Array:
        """From the coordinates in which the problem is searched."""
        first = self.problem.samples.first_failure[which]
        theta = self.problem.model.separated(theta)
        return np.column_stack(
            [axis.from_own(theta[:, i], first) for i, axis in zip(self._free, self.axes, strict=True)]
        )

    @np.errstate(all="ignore")
    def loglik(self, z: Array, which: Array | None = None) -> Array:
        """NaN where it cannot be computed, whether for overflow or for a wall. It is worked out beyond the
        bounds of a search too, since a law needs only the logarithms of its parameters."""
        which, _ = self._located(z, which)
        theta = self.theta(z, which)
        found = -self._objective.value(theta, which)
        return np.where(
            np.isfinite(found) & (theta[:, self._free] <= self._largest).all(axis=1), found, np.nan
        )

    @np.errstate(all="ignore")
    def log_priors(self, z: Array, which: Array | None = None) -> Array:
        """Shaped like `z`."""
        _, first = self._located(z, which)
        return np.column_stack([axis.log_prior(z[:, i].copy(), first) for i, axis in enumerate(self.axes)])

    @np.errstate(all="ignore")
    def __call__(self, z: Array, which: Array | None = None, counted: Array | bool = True) -> Array:
        """The log density, with the priors of the `counted` axes. NaN where the likelihood is."""
        prior = np.where(counted, self.log_priors(z, which), 0).sum(axis=1)
        return np.where(prior == -np.inf, prior, self.loglik(z, which) + prior)

    @np.errstate(all="ignore")
    def derivatives(self, z: Array, which: Array) -> tuple[Array, Array]:
        """The gradient and the Hessian of minus the log density."""
        objective = self._objective
        first = self.problem.samples.first_failure[which]
        _, gradient, hessian = objective.unpack(objective(self.theta(z, which), which))
        gradient, hessian = gradient[:, self._free], hessian[:, self._free][:, :, self._free]
        for i, axis in enumerate(self.axes):
            if axis.mapped:
                slope, bend = _differenced(axis.own, z[:, i], first)
                hessian[:, i] *= slope[:, None]
                hessian[:, :, i] *= slope[:, None]
                hessian[:, i, i] += gradient[:, i] * bend
                gradient[:, i] *= slope
            slope, bend = _differenced(axis.log_prior, z[:, i], first)
            gradient[:, i] -= slope
            hessian[:, i, i] -= bend
        return gradient, hessian
