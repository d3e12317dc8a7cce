"""A formula's value and its slope in the variable, read at once in any arithmetic."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from lifelaws.engine import functions
from lifelaws.engine.functions import FUNCTIONS, Algebra
from lifelaws.errors import InputError
from lifelaws.laws.core import formula


@dataclass(frozen=True)
class Dual:
    """`base` has "add", "number", "power" and the functions; its values multiply, divide and negate by
    Python's operators. A constant has a slope of None."""

    base: Algebra
    value: Any
    slope: Any = None

    def _with(self, value: Any, *slopes: Any) -> "Dual":
        parts = [slope for slope in slopes if slope is not None]
        return Dual(self.base, value, self.base["add"](*parts) if parts else None)

    def _slope_times(self, factor: Any) -> Any:
        return None if self.slope is None else self.slope * factor

    def __neg__(self) -> "Dual":
        return Dual(self.base, -self.value, None if self.slope is None else -self.slope)

    def __add__(self, other: "Dual") -> "Dual":
        return self._with(self.base["add"](self.value, other.value), self.slope, other.slope)

    def __sub__(self, other: "Dual") -> "Dual":
        return self + -other

    def __mul__(self, other: "Dual") -> "Dual":
        return self._with(
            self.value * other.value, self._slope_times(other.value), other._slope_times(self.value)
        )

    def __truediv__(self, other: "Dual") -> "Dual":
        inverse = self.base["number"](1) / other.value
        return self * other._with(inverse, other._slope_times(-inverse * inverse))

    def __pow__(self, other: "Dual") -> "Dual":
        value = self.base["power"](self.value, other.value)
        return self._with(
            value,
            None if self.slope is None else value * other.value * self.slope / self.value,
            None if other.slope is None else value * self.base["log"](self.value) * other.slope,
        )


def _applied(base: Algebra, name: str, *arguments: Dual) -> Dual:
    *shapes, last = arguments
    function = FUNCTIONS[name]
    if any(fixed.slope is not None for fixed in (shapes if function.slope else arguments)):
        raise InputError(
            "the argument of a gamma or beta function, and the shapes of an incomplete one, cannot vary with "
            "time. The incomplete ones are written gammainc(a, x) and betainc(a, b, x)"
        )
    constants = [Dual(base, argument.value) for argument in arguments]
    result = Dual(base, base[name](*(constant.value for constant in constants)))
    if last.slope is None:
        return result
    slope = functions.read(
        name, function.factored_slope or function.slope, algebra_of(base), *constants, y=result
    )
    return Dual(base, result.value, slope.value * last.slope)


def algebra_of(base: Algebra) -> Algebra:
    return {
        **{name: partial(_applied, base, name) for name in base},
        "number": lambda number: Dual(base, base["number"](number)),
        "power": pow,
    }


def read(text: str, values: Mapping[str, Dual], base: Algebra) -> Dual:
    return formula.read(text, values, algebra_of(base))
