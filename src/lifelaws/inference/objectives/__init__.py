"""What each estimator minimises, as sums over observations with exact gradients and Hessians."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import second_order
from lifelaws.engine.sums import Sums, sums
from lifelaws.errors import InputError, suggest
from lifelaws.inference.objectives import distances
from lifelaws.inference.objectives.distances import Distance
from lifelaws.inference.objectives.likelihood import COLUMNS, Term, likelihood_parts, spacing_parts
from lifelaws.inference.objectives.percentiles import Percentiles
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.chain import Chain
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.parameter import FIRST

# Beyond this many units only failures count towards the size: survivors add next to no curvature or rounding.
_MOST_SURVIVORS = 1e7


@dataclass(frozen=True)
class Estimator:
    """`textbook` turns the value that is minimised here, for n units, into the criterion as it is printed."""

    title: str
    textbook: Callable[[Array, int], Array]
    distance: Distance | None = None


ESTIMATORS = {
    "mle": Estimator("maximum likelihood", lambda value, n: value),
    "mps": Estimator("maximum product of spacings", lambda value, n: value / (n + 1)),
    "ls": Estimator("least squares", lambda value, n: value / 6, distances.LEAST_SQUARES),
    "wls": Estimator(
        "weighted least squares", lambda value, n: value * (n + 2), distances.WEIGHTED_LEAST_SQUARES
    ),
    "cvm": Estimator(
        "Cramér-von Mises", lambda value, n: value / 6 + 1 / (12 * n), distances.CRAMER_VON_MISES
    ),
    "ad": Estimator("Anderson-Darling", lambda value, n: value - n, distances.ANDERSON_DARLING),
    "pce": Estimator("percentiles", lambda value, n: value),  # in standard deviations of the times
    "rtad": Estimator("right-tail Anderson-Darling", lambda value, n: value + n / 2, distances.RIGHT_TAIL),
    "ltad": Estimator("left-tail Anderson-Darling", lambda value, n: value - 1.5 * n, distances.LEFT_TAIL),
}


def _complete_only(method: str) -> str:
    return f"'{method}' ({ESTIMATORS[method].title}) is defined for complete samples only"


def check_estimator(method: str, incomplete: bool) -> None:
    if method not in ESTIMATORS:
        raise InputError(
            f"unknown estimator {method!r}: choose from {', '.join(ESTIMATORS)}. "
            f"{suggest(method, ESTIMATORS)}"
        )
    if incomplete and method != "mle":
        raise InputError(f"{_complete_only(method)}; use 'mle' with censoring or late entry")


def not_applicable(method: str, sample: Samples) -> str | None:
    """Why an estimator cannot be used on these data, if so."""
    if sample.complete or method == "mle":
        return None
    fault = "are censored" if sample.censored else "have late entries"
    return f"The estimator {_complete_only(method)}, and these data {fault}."


@cache
def _kernel(chain: Chain, term: Term, columns: int, derivatives: bool) -> Sums:
    outputs = second_order(term(chain), chain.coordinates) if derivatives else [term(chain)]
    outputs[0] = outputs[0] + chain.inaccuracy(outputs[0])
    return sums(outputs, COLUMNS[:columns])


class Objective:
    """One estimator's criterion for one law on a set of samples. `size` is the order of its curvature."""

    def __init__(self, law: Family, samples: Samples, method: str = "mle") -> None:
        self.law, self.samples, self.method = law, samples, method
        self.size = float(min(samples.n, _MOST_SURVIVORS))
        if samples.n > _MOST_SURVIVORS:
            self.size = max(self.size, samples.failures.max())
        self.percentiles = Percentiles(law, samples) if method == "pce" else None
        distance = ESTIMATORS[method].distance
        build = distance.parts if distance else spacing_parts if method == "mps" else likelihood_parts
        self._parts = [] if self.percentiles else build(law, samples)
        k = len(law.parameters)
        self._hessian_index = np.zeros((k, k), dtype=int)
        upper = np.triu_indices(k)
        self._hessian_index[upper] = self._hessian_index.T[upper] = 1 + k + np.arange(len(upper[0]))

    def __call__(self, theta: Array, rows: Array) -> Array:
        """For each row of coordinates on the sample that `rows` names: the value, the gradient and the
        Hessian's upper triangle, side by side."""
        return self._summed(theta, rows, derivatives=True)

    def value(self, theta: Array, rows: Array) -> Array:
        """The value alone, at a fraction of the cost."""
        return self._summed(theta, rows, derivatives=False)[:, 0]

    def textbook(self, theta: Array, rows: Array) -> Array:
        """The value on the scale in which the criterion is printed."""
        value = ESTIMATORS[self.method].textbook(self.value(theta, rows), self.samples.n)
        return value * self.percentiles.unit[rows] ** 2 if self.percentiles else value

    def _summed(self, theta: Array, rows: Array, derivatives: bool) -> Array:
        if self.percentiles:
            return self.percentiles(theta, rows, derivatives)
        chain = self.law.chain
        values = chain.inputs(theta) | {FIRST: self.samples.first_failure[rows]}
        first, *others = (
            _kernel(chain, term, data.shape[1] - 1, derivatives)(data, rows, values)
            for term, data in self._parts
        )
        with np.errstate(all="ignore"):
            return sum(others, start=first)

    def unpack(self, packed: Array) -> tuple[Array, Array, Array]:
        return packed[:, 0], packed[:, 1 : 1 + len(self._hessian_index)], packed[:, self._hessian_index]

    def centre(self, rows: Array) -> Array:
        """Coordinates of parameters that are all 1 in each sample's own unit of time."""
        return self.law.chain.rescaled(
            np.zeros((len(rows), len(self.law.parameters))), self.samples.log_unit[rows]
        )

    def bounds(self, rows: Array) -> tuple[Array, Array]:
        specs, centre = self.law.specs, self.centre(rows)
        reach = np.array([spec.reach for spec in specs])
        largest = np.maximum(reach, 700)
        return np.maximum(centre - reach, -largest), np.minimum(
            centre + reach, np.minimum(largest, [s.cap for s in specs])
        )
