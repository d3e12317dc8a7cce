"""What each estimator minimises, with exact gradients and Hessians."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.inference.objectives import distances
from lifelaws.inference.objectives.distances import Distance
from lifelaws.inference.samples import Samples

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


class Objective:
    """What one estimator minimises for one model on a set of samples. `theta` is shaped (point, coordinate),
    and `which` gives each point's sample. `size` is the order of the curvature."""

    def __init__(self, samples: Samples, coordinates: int, method: str = "mle") -> None:
        self.samples, self.method = samples, method
        self.size = float(min(samples.n, _MOST_SURVIVORS))
        if samples.n > _MOST_SURVIVORS:
            self.size = max(self.size, samples.failures.max())
        self._hessian_index = np.zeros((coordinates, coordinates), dtype=int)
        upper = np.triu_indices(coordinates)
        self._hessian_index[upper] = self._hessian_index.T[upper] = 1 + coordinates + np.arange(len(upper[0]))

    @abstractmethod
    def __call__(self, theta: Array, which: Array) -> Array:
        """For each point: the value, the gradient and the Hessian's upper triangle, side by side."""

    @abstractmethod
    def value(self, theta: Array, which: Array) -> Array:
        """The value alone, at a fraction of the cost."""

    def unpack(self, packed: Array) -> tuple[Array, Array, Array]:
        return packed[:, 0], packed[:, 1 : 1 + len(self._hessian_index)], packed[:, self._hessian_index]

    def textbook(self, theta: Array, which: Array) -> Array:
        """The value on the scale in which the estimator's criterion is printed."""
        return ESTIMATORS[self.method].textbook(self.value(theta, which), self.samples.n)

    def gradient_variance(self, theta: Array, which: Array, free: Array) -> Array | None:
        """The middle of a sandwich covariance. None where it is the Hessian, as for a likelihood."""
        return None

    def curvature_error(self, theta: Array, which: Array) -> Array | None:
        """How large a curvature the error of the derivatives could fake. None where they are exact."""
        return None
