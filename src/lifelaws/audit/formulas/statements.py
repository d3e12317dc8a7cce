"""What a paper states: a formula, or a claim in words. Each has a value at a point, and a LaTeX form."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from mpmath import mp

from lifelaws.audit.formulas.latex import BRACKETS, Abbreviation, parse, symbol_name
from lifelaws.audit.formulas.series import Divergent

Point = Mapping[str, Any]
Value = float | str  # NaN is undefined and inf divergent; a string names a shape

_DIGITS = 40
_BESIDE = 1e-9  # so near that the limit is met, and far enough that a double pole leaves digits
_BREAK = r"\\"
_TALL = re.compile(r"\\(frac|sum|binom|int)")


@dataclass(frozen=True)
class Formula:
    r"""`right` is evaluated and may be broken into lines by \\; `left` is only shown."""

    left: str
    right: str
    where: tuple[str, ...] = ()  # abbreviations, as "name = expression"
    stray: str = ""  # a printed symbol that has no meaning in the formula
    given: Callable[[Point], Mapping[str, Any]] | None = None  # functions and constants that it refers to
    removable: str = ""  # a parameter in which a point of 0/0 stands for the limit

    def __call__(self, point: Point) -> Value:
        value = self._at(point)
        if math.isnan(value) and self.removable:
            return self._at({**point, self.removable: point[self.removable] * (1 - _BESIDE)})
        return value

    def _at(self, point: Point) -> float:
        scope = {**point, **(self.given(point) if self.given else {})}
        with mp.workdps(_DIGITS):
            scope |= {name: mp.mpf(value) for name, value in scope.items() if isinstance(value, int | float)}
            for definition in self.where:
                name, text = definition.split(" = ")
                scope[symbol_name(name.split("_")[0])] = Abbreviation(parse(text))
            try:
                value = complex(parse(self.right)(scope))
            except Divergent:
                return math.inf
            except ZeroDivisionError:
                return math.nan
            except KeyError as missing:
                if missing.args == (self.stray,):
                    return math.nan
                raise
        return value.real if abs(value.imag) <= 1e-20 * abs(value.real) else math.nan

    def latex(self, condition: str = "") -> str:
        first, *rest = self.right.split(_BREAK)
        lines = [f"{self.left} = {first.strip()}", *(rf"\quad {line.strip()}" for line in rest)]
        remarks = [r"\text{with }" + r",\quad ".join(self.where)] if self.where else []
        remarks += [rf"\text{{for }} {condition}"] if condition else []
        lines = [_sized(line) for line in lines + ([r",\quad ".join(remarks)] if remarks else [])]
        if len(lines) == 1:
            return lines[0]
        return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"


@dataclass(frozen=True)
class Claim:
    """A statement that is not an expression to evaluate: `asserts` gives what it says of a point."""

    asserts: Value | Callable[[Point], Value]
    shown: str = ""

    def __call__(self, point: Point) -> Value:
        return self.asserts(point) if callable(self.asserts) else self.asserts

    def latex(self, condition: str = "") -> str:
        return self.shown + (rf"\quad \text{{for }} {condition}" if condition else "")


def _sized(line: str) -> str:
    """Stretch the brackets that open and close on this line around something tall."""
    tokens, opened = re.findall(r"\\[a-zA-Z]+|\\.|.", line), []
    for place, token in enumerate(tokens):
        if token in BRACKETS:
            opened.append(place)
        elif token in BRACKETS.values() and opened:
            start = opened.pop()
            if token != "}" and _TALL.search("".join(tokens[start:place])):
                tokens[start], tokens[place] = rf"\left{tokens[start]}", rf"\right{token}"
    return "".join(tokens)
