"""A fitting problem: a model, samples, an estimator, and the parameters that are held."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.model import Model
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.objectives import check_estimator
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.optimise.solver import Solution, minimise
from lifelaws.inference.samples import Samples

ONE_POINT = np.zeros(1, dtype=int)  # the `which` of a single point on a single sample


def held_values(
    model: Model, fixed: Mapping[str, float] | None, start: Mapping[str, float] | None = None
) -> dict[str, float]:
    """The user's fixed values, and a value for each redundant parameter: its start, or else 1."""
    values = model.checked(fixed or {}, complete=False)
    neutral = model.values(np.zeros(len(model.parameters))) | dict(start or {})
    values |= {name: float(neutral[name]) for name in model.redundant(frozenset(values))}
    if len(values) == len(model.parameters):
        raise InputError(f"every parameter of {model.name} is fixed, so nothing is left to estimate")
    return values


class Problem:
    def __init__(
        self, model: Model, samples: Samples, method: str = "mle", held: Mapping[str, float] | None = None
    ) -> None:
        check_estimator(method, not samples.complete)
        if model.effects and method != "mle":
            raise InputError(f"'{method}' ranks the units under one distribution; use 'mle' with effects")
        self.held_values = dict(held or {})
        model = model.separating(self.held_values).measured_by(samples)
        self.model, self.samples, self.method = model, samples, method
        self.held = np.array([name in self.held_values for name in model.parameters])
        self.objective = model.objective(samples, method)
        self._centre = model.centre(samples)

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("model", "samples", "method", "held_values")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        model = state.get("model") or PlainModel(state["law"])  # as 0.2.0 pickled it
        vars(self).update(vars(Problem(model, state["samples"], state["method"], state["held_values"])))

    def on(self, samples: Samples) -> "Problem":
        return Problem(self.model, samples, self.method, self.held_values)

    def centre(self, which: Array) -> Array:
        return self._centre[which]

    def bounds(self, which: Array) -> tuple[Array, Array]:
        return self.model.bounds(self._centre[which])

    def params(self, theta: Array) -> dict[str, float]:
        """One point on a single sample, as the model's parameters."""
        values = self.model.values(theta, self.samples.first_failure[0])
        return self.model.point(
            {name: float(value) for name, value in values.items()} | self.held_values, theta
        )

    def loglik(self, theta: Array, which: Array) -> Array:
        """Whatever the estimator."""
        likelihood = self.objective if self.method == "mle" else self.model.objective(self.samples)
        return -likelihood.value(theta, which)

    def with_held(self, theta: Array, which: Array) -> Array:
        """The coordinates with the held ones at their values."""
        theta = theta.copy()
        for i in np.flatnonzero(self.held):
            spec = self.model.specs[i]
            theta[:, i] = spec.coordinate(self.held_values[spec.name], self.samples.first_failure[which])
        return theta

    def onto_data(self, theta: Array, which: Array, also_held: Array, spread: Array) -> Array:
        free = ~(self.held | also_held)
        return self.model.onto_data(self.samples, self.with_held(theta, which), which, free, spread)

    def solve(
        self,
        start: Array,
        which: Array,
        also_held: Array | bool = False,
        iterations: int = 400,
        radius: float = 0.1,
    ) -> Solution:
        held, start = np.broadcast_to(self.held | also_held, start.shape), self.with_held(start, which)
        found = minimise(self.objective, start, which, held, self.bounds(which), iterations, radius)
        (claimed,) = np.nonzero(found.interior)
        if (error := self.objective.curvature_error(found.theta[claimed], which[claimed])) is not None:
            least = np.linalg.eigvalsh(restricted(found.hessian[claimed], ~held[claimed]))[:, 0]
            found.interior[claimed] = least > error
        return found
