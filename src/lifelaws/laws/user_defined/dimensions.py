"""Powers of time as a formula's own sums suggest them: m in x - m is a time, and b in exp(b*x) a rate.

This serves a law that is no scale family, for which `units` finds no exact answer.
"""

from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.functions import FUNCTIONS, Algebra
from lifelaws.laws.core import formula
from lifelaws.laws.core.layer import Layer


@dataclass(frozen=True)
class _Quantity:
    """Its power of time is `powers` times those of the parameters and of x; NaN if it is not known."""

    powers: Array
    pure: list[Array]  # gathers the powers that should be 0
    number: float = np.nan

    def _like(self, powers: Array, number: float = np.nan) -> "_Quantity":
        return _Quantity(powers, self.pure, number)

    def __neg__(self) -> "_Quantity":
        return self._like(self.powers, -self.number)

    def __add__(self, other: "_Quantity") -> "_Quantity":
        self.pure.append(self.powers - other.powers)
        return self._like(self.powers, self.number + other.number)

    def __sub__(self, other: "_Quantity") -> "_Quantity":
        return self + -other

    def __mul__(self, other: "_Quantity") -> "_Quantity":
        return self._like(self.powers + other.powers, self.number * other.number)

    def __truediv__(self, other: "_Quantity") -> "_Quantity":
        return self._like(self.powers - other.powers, self.number / (other.number or np.nan))

    def __pow__(self, other: "_Quantity") -> "_Quantity":
        self.pure.append(other.powers)
        return self._like(np.where(self.powers == 0, 0, self.powers * other.number))


def suggested_powers(layer: Layer) -> list[float]:
    """For each parameter; 0 where the formula does not say. Of two sums that disagree, the first counts."""
    assert layer.typed
    names, pure = [*(spec.name for spec in layer.parameters), "x"], list[Array]()
    none = np.zeros(len(names))

    def applied(*arguments: _Quantity) -> _Quantity:
        pure.extend(argument.powers for argument in arguments)
        return _Quantity(none, pure)

    algebra: Algebra = {
        **{name: applied for name, function in FUNCTIONS.items() if function.precise},
        "log": lambda argument: _Quantity(none, pure),
        "number": lambda number: _Quantity(none, pure, number),
        "power": pow,
    }
    values = {name: _Quantity(row, pure) for name, row in zip(names, np.eye(len(names)), strict=True)}
    formula.read(layer.typed.text, values, algebra)

    rank, kept = np.linalg.matrix_rank, np.zeros((1, len(names)))
    for row in pure:
        if np.isfinite(row).all() and rank(np.vstack([kept, row])[:, :-1]) > rank(kept[:, :-1]):
            kept = np.vstack([kept, row])
    inverse = np.linalg.pinv(kept[:, :-1])
    determined = np.isclose(np.diag(inverse @ kept[:, :-1]), 1)
    return np.where(determined, np.round(inverse @ -kept[:, -1], 6) + 0.0, 0.0).tolist()
