"""The record that defines a baseline or a generator."""

import math
from dataclasses import dataclass

from lifelaws.laws.parameter import Parameter
from lifelaws.laws.steps import Scale, Step

INF = math.inf


@dataclass(frozen=True)
class Reduction:
    """What a layer becomes when parameters take these values, or tend to them if they are ends of
    their domains. `into` is an expression with `{}` for the law inside a generator."""

    values: tuple[tuple[str, float | str], ...]
    into: str


def reduces(into: str, **values: float | str) -> Reduction:
    """A value may name another parameter, which the first then equals."""
    return Reduction(tuple(values.items()), into)


@dataclass(frozen=True)
class Layer:
    """`textbook` is a tidier form of the CDF, for typesetting only, where the steps would print badly.
    A `user_defined` formula has its rounding error tracked in fits."""

    name: str
    title: str
    parameters: tuple[Parameter, ...]
    steps: tuple[Step, ...]
    reductions: tuple[Reduction, ...] = ()
    textbook: str | None = None
    user_defined: bool = False

    @property
    def is_baseline(self) -> bool:
        return self.steps[0].source is Scale.TIME
