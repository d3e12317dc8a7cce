"""A fit in the unit of its sample's median time, for a law such as exp(-b x^k).

In another unit such a b is b c^-k, another quantity, whose error is mostly that of k. Whether the fit is weak
or regular must not depend on that, so it is judged in a unit that the data choose.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.problem import Problem

_STEP = 1e-5  # of a central difference
_SAME = 1e-6
_ANGLES = np.linspace(0, 2 * np.pi, 2000)


@dataclass(frozen=True)
class OwnUnit:
    """`jacobian` is that of these coordinates in those of the fit, to which `back` returns."""

    problem: Problem
    theta: Array
    jacobian: Array
    back: Callable[[Array], Array]

    def covariance(self, of_the_fit: Array) -> Array:
        return self.jacobian @ of_the_fit @ self.jacobian.T

    def around(self, of_the_fit: Array, z: float) -> Array:
        """In the fit's coordinates, the points at which each coordinate here has its Wald limits."""
        covariance = self.covariance(of_the_fit)
        free = ~self.problem.held
        moves = z * covariance[free] / np.sqrt(covariance.diagonal()[free, None])
        return self.back(self.theta + np.vstack([-moves, moves]))

    def wald_ends(self, index: int, of_the_fit: Array, z: float) -> Array:
        """The range of a coordinate of the fit over the Wald region in this unit. For a parameter of either
        sign, it includes 0 in every unit or in none."""
        variances, axes = np.linalg.eigh(self.covariance(of_the_fit))
        root = axes * np.sqrt(np.maximum(variances, 0))
        # The extremes lie in the plane of the parameter here and the parameter there.
        plane = np.linalg.qr(np.column_stack([root[index], np.linalg.inv(self.jacobian)[index] @ root]))[0]
        rim = self.theta + z * (root @ plane @ [np.cos(_ANGLES), np.sin(_ANGLES)]).T
        own = self.back(rim)[:, index]
        return np.array([own.min(), own.max()])


@np.errstate(all="ignore")
def own_unit(problem: Problem, theta: Array) -> OwnUnit | None:
    """None if the unit makes no difference, or if it changes the model, as when b is held."""
    samples, log_unit = problem.samples, float(problem.samples.log_unit[0])
    if not (change := problem.model.change_of_unit(log_unit)):
        return None
    model, forth, back = change
    steps = _STEP * np.eye(len(theta))
    moved, jacobian = forth(theta), (forth(theta + steps) - forth(theta - steps)).T / (2 * _STEP)
    times = {name: getattr(samples, name) for name in ("times", "lower", "entry")}
    scaled = replace(samples, **{name: t / np.exp(log_unit) for name, t in times.items() if t is not None})
    before = problem.model.at("log_odds", samples.times, theta[None], samples)
    after = model.at("log_odds", scaled.times, moved[None], scaled)
    holds_a_mixture = np.abs(jacobian[np.ix_(problem.held, ~problem.held)]).max(initial=0) > _SAME
    if holds_a_mixture or not np.allclose(before, after, rtol=_SAME, atol=_SAME):
        return None
    values = model.values(moved)
    held = {name: float(values[name]) for name in problem.held_values}
    return OwnUnit(Problem(model, scaled, problem.method, held), moved, jacobian, back)
