"""Test points, and the library's values at them. Nothing here uses a printed formula."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from lifelaws.audit.formulas.statements import Point, Value
from lifelaws.engine.arrays import Array
from lifelaws.laws.properties.shapes import trend
from lifelaws.laws.public import Distribution, model

Truth = Callable[[Point], Value]


def named(names: str, *values: Sequence[Any]) -> list[Point]:
    """Points from tuples of values, as in named("alpha beta", (1, 2), (3, 4))."""
    return [dict(zip(names.split(), point, strict=True)) for point in values]


def grid(points: Iterable[Point] = ({},), **axes: Sequence[Any]) -> list[Point]:
    """Each point with every combination of the further values."""
    return [
        {**point, **dict(zip(axes, values, strict=True))}
        for point in points
        for values in product(*axes.values())
    ]


def slope(function: Callable[[float], Any], at: float) -> Any:
    """A derivative by central differences of the fourth order."""
    h = 1e-3 * at
    return (8 * (function(at + h) - function(at - h)) - function(at + 2 * h) + function(at - 2 * h)) / (
        12 * h
    )


@dataclass(frozen=True)
class Library:
    """A law of the library. `parameters` translates a paper's symbols, where they differ from the law's."""

    name: str
    parameters: Callable[[Point], Mapping[str, float]] | None = None

    def __call__(self, point: Point) -> Distribution:
        law = model(self.name)
        values = {**point, **(self.parameters(point) if self.parameters else {})}
        return law(**{name: values[name] for name in law.parameters})

    def value(self, method: str, *arguments: str) -> Truth:
        return lambda point: getattr(self(point), method)(*(point[name] for name in arguments))

    def functions(self, **methods: str) -> Callable[[Point], Point]:
        """The law's functions under the letters that a formula uses for them, as in F="cdf"."""
        return lambda point: {letter: getattr(self(point), method) for letter, method in methods.items()}

    def times(self, points: Iterable[Point]) -> list[Point]:
        """Each point at an early, a middle and a late time."""
        return [{**point, "x": x} for point in points for x in self._rounded(point, [0.1, 0.5, 0.95])]

    def samples(self, points: Iterable[Point]) -> list[Point]:
        """Each point with a small ordered sample, uneven so that no score vanishes."""
        return [{**point, "n": 4, "x": self._rounded(point, [0.15, 0.3, 0.7, 0.97])} for point in points]

    def _rounded(self, point: Point, probabilities: list[float]) -> tuple[float, ...]:
        return tuple(float(f"{x:.3g}") for x in self(point).ppf(probabilities))

    def log_likelihood(self, point: Point) -> float:
        return float(self(point).logpdf(point["x"]).sum())

    def score(self, parameter: str) -> Callable[[Point], float]:
        index = model(self.name).parameters.index(parameter)
        return lambda point: float(self(point).score(point["x"])[:, index].sum())

    def second_derivative(self, first: str, second: str) -> Truth:
        return lambda point: slope(lambda value: self.score(first)({**point, second: value}), point[second])

    def expected_hessian(self, point: Point) -> Array:
        """The expected Hessian of one observation's log-likelihood, by differencing the score. It checks
        the library's information, which comes from products of scores."""
        dist, step = self(point), 0.125
        odds = np.arange(-30, 30, step)
        x = dist.ppf(1 / (1 + np.exp(-odds)))
        weights = step / (2 + 2 * np.cosh(odds))

        def column(name: str) -> Array:
            return slope(lambda value: weights @ self({**point, name: value}).score(x), point[name])

        return np.array([column(name) for name in dist.law.parameters])

    def attains(self, method: str, members: Sequence[Point]) -> Truth:
        """A check of whether any of the members has the shape that a test point names."""

        def search(point: Point) -> str:
            found = any(getattr(self(member), method)() == point["shape"] for member in members)
            return "occurs" if found else "does not occur"

        return search


def _spread(dist: Distribution) -> Array:
    """Times that hold all but 1e-6 of the probability at either end."""
    return dist.ppf(1 / (1 + np.exp(np.linspace(14, -14, 281))))


def glaser_trend(dist: Distribution) -> str:
    """The shape of -f'/f."""
    return trend(dist.glaser(_spread(dist)))


def hazard_turns(dist: Distribution) -> bool:
    """Whether the hazard is stationary somewhere: its slope is h (h + f'/f)."""
    times = _spread(dist)
    return len(set(np.sign(dist.hazard(times) - dist.glaser(times)))) > 1
