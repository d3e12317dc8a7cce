"""Typed parameters that carry the unit of time, but whose domain is not the positive numbers.

A change of unit only shifts the log of a positive parameter. It stretches one that may have either sign, such
as m in (x - m)/s, so a search measures that in the data's own unit.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, TypeGuard

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.laws.core.parameter import Parameter

_LOG_REACH, _LINEAR_REACH = 30.0, 1e8


def recast(spec: Parameter, kind: type[Parameter], **changes: Any) -> Any:
    """The parameter as one of another class."""
    shared = {field.name: getattr(spec, field.name) for field in fields(kind) if hasattr(spec, field.name)}
    return kind(**shared | changes)


@dataclass(frozen=True)
class Timed(Parameter):
    """Times multiplied by c multiply it by c ** power. Its domain stays as it is."""

    power: float | str = 0.0

    @property
    def reach(self) -> float:
        """An end at 0 is as far away as a positive parameter's. Others are at `floor` and `ceiling`."""
        return super().reach if isinstance(self, Signed) else Parameter(self.name).reach

    def _short_of(self, end: float, side: int) -> float:
        if isinstance(self, Signed) or end == 0 or math.isinf(end):
            return side * math.inf
        return float(self.coordinate(end - side * abs(end) * math.exp(-_LOG_REACH)))

    @property
    def floor(self) -> float:
        return self._short_of(self.lower, -1)

    @property
    def ceiling(self) -> float:
        return self._short_of(self.upper, 1)

    def widened(self) -> Parameter:
        """With all the values of its sign or signs, which is the same domain in every unit."""
        if self.lower >= 0:
            return recast(self, Parameter, lower=0.0, upper=math.inf, time_power=self.power)
        return replace(self, lower=-math.inf, upper=math.inf if self.upper > 0 else 0.0)

    def typical(self, size: Array) -> Array:
        """The coordinate at which it has this size, or as nearly as lies well inside its domain."""
        near, far = sorted((abs(self.lower), abs(self.upper)))
        if 4 * near > far:
            return np.zeros_like(size)
        return self.coordinate(np.clip(size, 2 * near, far / 2) * (1 if self.upper > 0 else -1))


@dataclass(frozen=True)
class Signed(Timed):
    """One that may have either sign. Its coordinate is 0 where it is 0, so that small values keep their
    digits: a bounded one has its usual coordinate, less that of 0."""

    @property
    def slope_at_zero(self) -> float:
        return 1.0 if self.real else 1 / (1 / self.upper - 1 / self.lower)

    def uncentred(self, coordinate: g.Node) -> g.Node:
        """The coordinate that a `Parameter` with this domain has."""
        return coordinate + float(Parameter.coordinate(self, 0.0))

    def node(self, coordinate: g.Node) -> g.Node:
        if self.real:
            return coordinate
        if math.isinf(self.lower):
            return -self.upper * g.expm1(-coordinate)
        return g.expm1(coordinate) / (g.exp(coordinate) * (1 / self.upper) - 1 / self.lower)

    @np.errstate(all="ignore")
    def value(self, coordinate: Any, first: Any = 1.0) -> Array:
        coordinate = np.array(coordinate, dtype=float)
        if self.real:
            return coordinate
        decay = np.exp(-np.abs(coordinate))
        ahead, behind = (
            np.where(coordinate > 0, *ends) for ends in ((self.upper, self.lower), (self.lower, self.upper))
        )
        return np.where(decay > 0, -np.expm1(-np.abs(coordinate)) / (1 / ahead - decay / behind), ahead)

    @np.errstate(all="ignore")
    def coordinate(self, value: Any, first: Any = 1.0) -> Array:
        value = np.array(value, dtype=float)
        if self.real:
            return value
        return np.clip(np.log1p(-value / self.lower) - np.log1p(-value / self.upper), -745, 745)


@dataclass(frozen=True)
class Scaled(Signed):
    """A signed parameter that a search measures in a `unit`. If its power of time depends on a shape, as that
    of b in b x^k does, no one unit will do: its coordinate is then `logarithmic` beyond the unit."""

    unit: float = 1.0
    logarithmic: bool = False

    @property
    def stretch(self) -> float:
        """From its coordinate to that of `Signed`. A domain narrower than the unit is its own measure."""
        return self.unit if self.real else min(1.0, self.unit / self.slope_at_zero)

    @property
    def reach(self) -> float:
        linear = math.inf if self.real else _LOG_REACH / self.stretch
        return min(math.asinh(linear), 600.0) if self.logarithmic else min(linear, _LINEAR_REACH)

    @staticmethod
    def stretch_symbol(coordinate: str) -> str:
        """The stretch is an input, so that one compiled objective serves all units."""
        return f"{coordinate}_stretch"

    def unscaled(self, coordinate: g.Node) -> g.Node:
        linear = (g.expm1(coordinate) - g.expm1(-coordinate)) * 0.5 if self.logarithmic else coordinate
        return g.symbol(self.stretch_symbol(coordinate.value)) * linear

    def node(self, coordinate: g.Node) -> g.Node:
        return super().node(self.unscaled(coordinate))

    @np.errstate(all="ignore")
    def stretched(self, coordinate: Any) -> Array:
        """The coordinate of `Signed`."""
        return self.stretch * (np.sinh if self.logarithmic else np.asarray)(coordinate)

    def value(self, coordinate: Any, first: Any = 1.0) -> Array:
        return super().value(self.stretched(coordinate))

    def coordinate(self, value: Any, first: Any = 1.0) -> Array:
        linear = super().coordinate(value) / self.stretch
        return np.arcsinh(linear) if self.logarithmic else linear

    def slope(self, value: Any, first: Any = 1.0) -> Array:
        bend = np.cosh(self.coordinate(value)) if self.logarithmic else 1.0
        return super().slope(value) * self.stretch * bend

    def moved(self, offset: Array, size: Array) -> Array:
        """The coordinate that an offset for times near 1 comes to, where the parameter has this size."""
        linear = offset * (size if self.real else np.minimum(1, size / self.slope_at_zero)) / self.stretch
        return np.arcsinh(linear) if self.logarithmic else linear


def _is_bent(spec: Parameter) -> TypeGuard[Scaled]:
    """Whether its bounds bend its coordinate, as they do more in one unit of time than in another."""
    return isinstance(spec, Scaled) and not (spec.real or spec.logarithmic)


def in_units(spec: Parameter, coordinate: float) -> float:
    """What turns an error of the coordinate into one that is free of the unit of time."""
    return float(spec.slope(spec.value(coordinate))) / spec.unit if _is_bent(spec) else 1.0


def wald_ends(spec: Parameter, coordinate: float, reach: float) -> Array:
    """The coordinates of Wald limits. A signed parameter's are symmetric in its value, within its domain."""
    moves = np.array([-reach, reach])
    if not _is_bent(spec):
        return coordinate + moves
    value = spec.value(coordinate)
    return spec.coordinate(np.clip(value + moves * spec.slope(value), spec.lower, spec.upper))
