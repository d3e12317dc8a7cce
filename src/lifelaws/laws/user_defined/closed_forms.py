"""The integral of a typed hazard or density, where a part of the formula gives it in closed form.

A hazard is mostly printed as a density over a survival function, and a density as the slope of a power or an
exponential. The integral is then made of the formula's own parts. Each guess is screened in floating point,
and proved by the algebra.
"""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from lifelaws.engine.functions import FUNCTIONS, Algebra
from lifelaws.engine.positive.terms import Term
from lifelaws.laws.core import formula
from lifelaws.laws.core.steps import Typed
from lifelaws.laws.user_defined import dual_numbers
from lifelaws.laws.user_defined.dual_numbers import Dual

_BASIC = [name for name, function in FUNCTIONS.items() if function.precise]
_FLOATS: Algebra = {
    **{name: value for name in _BASIC if (value := FUNCTIONS[name].value)},
    "add": lambda *parts: sum(parts),
    "number": np.float64,
    "power": np.power,
}
_TIMES = np.array([1e-100, 0.3, 0.7, 1.2, 1e100])  # at which a guess is screened, between the ends
_SAME, _EXACT_MASS = 1e-9, 1e-12


@dataclass(frozen=True)
class _Part:
    """A formula as a tree. `op` is "name", "number", "power", an operator or a function."""

    op: str
    args: tuple[Any, ...]

    def __neg__(self) -> "_Part":
        return _Part("neg", (self,))

    def __add__(self, other: "_Part") -> "_Part":
        return _Part("add", (self, other))

    def __sub__(self, other: "_Part") -> "_Part":
        return self + -other

    def __mul__(self, other: "_Part") -> "_Part":
        return _Part("mul", (self, other))

    def __truediv__(self, other: "_Part") -> "_Part":
        return _Part("truediv", (self, other))

    def parts(self) -> Iterator["_Part"]:
        yield self
        for arg in self.args:
            if isinstance(arg, _Part):
                yield from arg.parts()

    def summands(self) -> list["_Part"]:
        return [one for arg in self.args for one in arg.summands()] if self.op == "add" else [self]

    def at(self, values: Mapping[str, Dual], algebra: Algebra) -> Dual:
        if self.op == "name":
            return values[self.args[0]]
        args = (arg.at(values, algebra) if isinstance(arg, _Part) else arg for arg in self.args)
        function = algebra[self.op] if self.op in (*_BASIC, "number", "power") else getattr(operator, self.op)
        return function(*args)


def _part(op: str, *args: Any) -> _Part:
    return _Part(op, args)


_X, _ONE = _part("name", "x"), _part("number", 1)


def _guesses(slope: _Part) -> Iterator[_Part]:
    """What its integral from 0 may be a multiple of."""
    yield slope * _X
    for part in dict.fromkeys(slope.parts()):
        if _X not in part.parts():
            continue
        yield from (_part("log", part), part - _ONE, part)
        if part.op == "power":
            base = part.args[0]
            for raised in (part * base, base / part):  # as a factor, or as a divisor
                yield from (raised - _ONE, raised)


@np.errstate(all="ignore")
def _limit(guess: _Part, slope: _Part, trial: Mapping[str, float]) -> float | None:
    """The whole integral, if the guess starts at 0 and has a slope in proportion to this one."""
    algebra = dual_numbers.algebra_of(_FLOATS)
    values = {name: Dual(_FLOATS, np.float64(value)) for name, value in trial.items()}
    values["x"] = Dual(_FLOATS, _TIMES, np.ones(len(_TIMES)))
    found = guess.at(values, algebra)
    ratio = (found.slope / slope.at(values, algebra).value)[1:-1]
    if abs(found.value[0]) < _SAME * abs(found.value[1]) and np.ptp(ratio) < _SAME * abs(ratio[0]):
        return float(found.value[-1] / ratio[0])
    return None


def closed_integral(
    step: Typed, values: Mapping[str, Dual], trial: Mapping[str, float], base: Algebra
) -> Term | None:
    """From time 0. In `values`, x has the slope 1. `trial` has an ordinary value for each parameter.
    A density whose mass is not 1 there is left to quadrature, which allows for a rounded constant."""
    tree = formula.read(
        step.text,
        {name: _part("name", name) for name in values},
        {name: partial(_part, name) for name in (*_BASIC, "number", "power")},
    )
    guesses, whole = [], 0.0
    for slope in tree.summands():
        tried = ((guess, _limit(guess, slope, trial)) for guess in _guesses(slope))
        guess, limit = next((pair for pair in tried if pair[1] is not None), (slope, None))
        if limit is None:
            return None
        guesses.append((slope, guess))
        whole += limit
    if step.kind == "pdf" and not abs(whole - 1) < _EXACT_MASS:
        return None
    algebra, integrals = dual_numbers.algebra_of(base), []
    without_slope = {name: Dual(base, value.value) for name, value in values.items()}
    for slope, guess in guesses:
        found = guess.at(values, algebra)
        if not found.slope or (factor := slope.at(without_slope, algebra).value / found.slope).varies:
            return None
        integrals.append(factor * found.value)
    return base["add"](*integrals)
