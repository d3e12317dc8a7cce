"""The record that defines a baseline or a generator."""

import math
from dataclasses import dataclass

from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.steps import Reciprocal, Scale, Step, TimePower, Typed
from lifelaws.laws.core.support import HALF_LINE, Support

INF = math.inf


@dataclass(frozen=True)
class Reduction:
    """What a layer becomes when parameters take these values, or tend to them if they are ends of
    their domains. `into` is an expression with `{}` for the law inside a generator.

    A search holds the first `pinned` parameters fixed; any others follow them towards a joint limit.
    """

    values: tuple[tuple[str, float | str], ...]
    into: str
    pinned: int = 1

    @property
    def held(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.values[: self.pinned])


def reduces(into: str, **values: float | str) -> Reduction:
    """A value may name another parameter, which the first then equals."""
    return Reduction(tuple(values.items()), into)


@dataclass(frozen=True)
class Layer:
    """A `user_defined` formula has its rounding error tracked in fits. `relatives` are the users' layers that
    its reductions name."""

    name: str
    title: str
    parameters: tuple[Parameter, ...]
    steps: tuple[Step, ...]
    reductions: tuple[Reduction, ...] = ()
    user_defined: bool = False
    support: Support = HALF_LINE
    relatives: tuple["Layer", ...] = ()

    @property
    def typed(self) -> Typed | None:
        return self.steps[0] if isinstance(self.steps[0], Typed) else None

    @property
    def formula(self) -> str | None:
        """A user's formula, as it was understood."""
        return f"{self.typed.kind} = {self.typed.text}" if self.user_defined and self.typed else None

    @property
    def threshold(self) -> str | None:
        return next((spec.name for spec in self.parameters if spec.shift), None)

    @property
    def is_transform(self) -> bool:
        return isinstance(self.steps[0], Reciprocal | TimePower)

    @property
    def is_baseline(self) -> bool:
        return self.steps[0].source is Scale.TIME
