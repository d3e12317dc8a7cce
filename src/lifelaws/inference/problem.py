"""A fitting problem: a law, samples, an estimator, and the parameters that are held."""

from collections.abc import Mapping

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.graph import ordered
from lifelaws.errors import InputError
from lifelaws.inference.objectives import Objective, check_estimator
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.optimise.solver import Solution, minimise
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue.relations import redundant
from lifelaws.laws.core.family import Family

_DIFFERENCING_ERROR = 2e-7  # of a second difference with a step of 1e-4, relative to the value: some 20 ulps

ONE_ROW = np.zeros(1, dtype=int)  # the `rows` of a single solution on a single sample


def held_values(
    law: Family, fixed: Mapping[str, float] | None, start: Mapping[str, float] | None = None
) -> dict[str, float]:
    """The user's fixed values, and a value for each redundant parameter: its start, or else 1."""
    values = law.checked(fixed or {}, complete=False)
    neutral = law.values(np.zeros(len(law.parameters))) | dict(start or {})
    values |= {name: float(neutral[name]) for name in redundant(law, frozenset(values))}
    if len(values) == len(law.parameters):
        raise InputError(f"every parameter of {law.name} is fixed, so nothing is left to estimate")
    return values


class Problem:
    def __init__(
        self, law: Family, samples: Samples, method: str = "mle", held: Mapping[str, float] | None = None
    ) -> None:
        check_estimator(method, not samples.complete)
        self.law, self.samples, self.method = law, samples, method
        self.held_values = dict(held or {})
        self.held = np.array([name in self.held_values for name in law.parameters])
        self.objective = Objective(law, samples, method)

    def on(self, samples: Samples) -> "Problem":
        return Problem(self.law, samples, self.method, self.held_values)

    def with_held(self, theta: Array, rows: Array) -> Array:
        """The coordinates with the held ones at their values."""
        theta = theta.copy()
        for i in np.flatnonzero(self.held):
            spec = self.law.specs[i]
            theta[:, i] = spec.coordinate(self.held_values[spec.name], self.samples.first_failure[rows])
        return theta

    def solve(
        self,
        start: Array,
        rows: Array,
        also_held: Array | bool = False,
        iterations: int = 400,
        radius: float = 0.1,
    ) -> Solution:
        held = np.broadcast_to(self.held | also_held, start.shape)
        found = minimise(self.objective, self.with_held(start, rows), rows, held, iterations, radius)
        if self.samples.truncated and any(n.op == "special" for n in ordered([self.law.chain.log_sf])):
            (claimed,) = np.nonzero(found.interior)
            least = np.linalg.eigvalsh(restricted(found.hessian[claimed], ~held[claimed]))[:, 0]
            found.interior[claimed] = least > self._curvature_error(found.theta[claimed], rows[claimed])
        return found

    def _curvature_error(self, theta: Array, rows: Array) -> Array:
        """Special functions have differenced derivatives, whose error grows with their value. Late entry
        cancels the values but not the errors, which on a flat ridge would pass for a curvature."""
        samples = self.samples[rows]
        at_entry = self.law.at("log_sf", samples.alive_from, theta, samples.first_failure)
        return -_DIFFERENCING_ERROR * (samples.weight * at_entry).sum(axis=1)
