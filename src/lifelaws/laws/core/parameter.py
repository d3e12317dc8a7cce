"""A parameter: its domain, its unconstrained coordinate, and how it changes with the unit of time."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError

FIRST = "_first"  # the symbol for the first failure of a sample


@dataclass(frozen=True)
class Parameter:
    """Times multiplied by c multiply the parameter by c ** time_power (or add time_power * log c to a
    real one). The power may be a formula in the other parameters of its layer.

    The coordinate is the parameter itself, the log of its distance from its one bound, or the logit
    between its two bounds. A `shift` lies between 0 and the first failure of a sample.
    """

    name: str
    lower: float = 0.0
    upper: float = math.inf
    time_power: float | str = 0.0
    closed: bool = False
    shift: bool = False
    cap: float = math.inf  # the largest coordinate at which the law is still computed accurately

    @property
    def bounded(self) -> bool:
        return self.shift or (math.isfinite(self.lower) and math.isfinite(self.upper))

    @property
    def real(self) -> bool:
        return math.isinf(self.lower) and math.isinf(self.upper)

    @property
    def reach(self) -> float:
        """The largest size of coordinate at which the parameter neither overflows nor rounds to a bound."""
        if self.real:
            return 1e8
        return 30.0 if self.bounded or (self.lower != 0 and self.upper != 0) else 600.0

    @property
    def floor(self) -> float:
        """The least coordinate at which the parameter exists, where that is nearer than its reach."""
        return -math.inf

    @property
    def ceiling(self) -> float:
        """As `floor`, the greatest."""
        return math.inf

    @property
    def link_sign(self) -> float:
        """The link on which effects are added is the coordinate times this."""
        return 1.0

    def as_threshold(self) -> "Parameter":
        return Parameter(self.name, time_power=1.0, shift=True)

    def node(self, coordinate: g.Node) -> g.Node:
        if self.real:
            return coordinate
        if self.shift:
            return g.symbol(FIRST) * g.sigmoid(coordinate)
        if self.bounded:
            return self.lower + (self.upper - self.lower) * g.sigmoid(coordinate)
        return self.lower + g.exp(coordinate) if math.isinf(self.upper) else self.upper - g.exp(-coordinate)

    def value(self, coordinate: Any, first: Any = 1.0) -> Array:
        coordinate = np.array(coordinate, dtype=float)
        with np.errstate(over="ignore"):
            if self.real:
                return coordinate
            if self.bounded:
                return self.lower + ((first if self.shift else self.upper) - self.lower) / (
                    1 + np.exp(-coordinate)
                )
            return (
                self.lower + np.exp(coordinate)
                if math.isinf(self.upper)
                else self.upper - np.exp(-coordinate)
            )

    def coordinate(self, value: Any, first: Any = 1.0) -> Array:
        value, upper = np.array(value, dtype=float), first if self.shift else self.upper
        if self.real:
            return value
        with np.errstate(all="ignore"):
            above = np.log(value - self.lower) if math.isfinite(self.lower) else 0.0
            below = np.log(upper - value) if self.shift or math.isfinite(self.upper) else 0.0
        return np.clip(above - below, -745, 745)

    def slope(self, value: Any, first: Any = 1.0) -> Array:
        """d value / d coordinate"""
        value, upper = np.asarray(value, dtype=float), first if self.shift else self.upper
        if self.bounded:
            return (value - self.lower) * (upper - value) / (upper - self.lower)
        return np.ones_like(value) if self.real else np.minimum(value - self.lower, upper - value)

    def domain(self) -> str:
        less = "<=" if self.closed else "<"
        if self.real:
            return f"{self.name} real"
        if math.isinf(self.upper):
            return f"{self.name} {'>=' if self.closed else '>'} {self.lower:g}"
        return (
            "" if math.isinf(self.lower) else f"{self.lower:g} {less} "
        ) + f"{self.name} {less} {self.upper:g}"

    def check(self, value: Any) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError):
            raise InputError(f"{self.name} must be a number, not {value!r}") from None
        at_end = self.closed and number in (self.lower, self.upper)
        if not math.isfinite(number) or not (self.lower < number < self.upper or at_end):
            raise InputError(f"{self.name} = {number:g} is impossible: it needs {self.domain()}")
        return number


@dataclass(frozen=True)
class LogLogShare(Parameter):
    """A probability whose coordinate is -log(-log p), which rises with it as every coordinate does."""

    upper: float = 1.0

    @property
    def floor(self) -> float:
        return -6.5

    @property
    def link_sign(self) -> float:
        return -1.0

    def node(self, coordinate: g.Node) -> g.Node:
        return g.exp(-g.exp(-coordinate))

    @np.errstate(over="ignore")
    def value(self, coordinate: Any, first: Any = 1.0) -> Array:
        return np.exp(-np.exp(-np.array(coordinate, dtype=float)))

    @np.errstate(all="ignore")
    def coordinate(self, value: Any, first: Any = 1.0) -> Array:
        return np.clip(-np.log(-np.log(np.array(value, dtype=float))), -745, 745)

    @np.errstate(all="ignore")
    def slope(self, value: Any, first: Any = 1.0) -> Array:
        return np.where(np.asarray(value) == 0, 0, -value * np.log(value))


def trial_points(count: int) -> Array:
    """Coordinates at which a formula is tried: an ordinary point first, then each corner."""
    corners = np.array(list(product((1.3, -1.1), repeat=count))) * (1 + 0.1 * np.arange(count))
    return np.vstack([0.1 * np.cos(np.arange(count)), corners])
