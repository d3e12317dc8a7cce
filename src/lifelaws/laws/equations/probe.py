"""Expressions tried at numbers, to learn a factor's sign or to choose among the roots of an equation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.functions import FUNCTIONS
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import PI, Call, Expr, Number, Product, Sum

_AGREEMENT = 1e-6
# A formula as printed may overflow at a few extreme trial values and still be the right one.
_SHARE_DEFINED = 0.9


@dataclass(frozen=True)
class Probe:
    """Arrays of trial values for the symbols, which broadcast together."""

    values: Mapping[Expr, Array]

    def __call__(self, expr: Expr) -> Array:
        if expr in self.values:
            return self.values[expr]
        with np.errstate(all="ignore"):
            match expr:
                case Number():
                    return np.array(float(expr.value))
                case Sum():
                    return np.asarray(sum(map(self, expr.terms)))
                case Product():
                    powers = (self(base) ** self(exponent) for base, exponent in expr.factors)
                    return np.asarray(math.prod(powers, start=self(Number(expr.coefficient))))
                case Call() if compute := FUNCTIONS[expr.name].value:
                    return np.asarray(compute(*map(self, expr.arguments)))
        return np.array(math.pi if expr == PI else math.nan)

    def knowing(self, name: Expr, meaning: Expr) -> "Probe":
        return Probe({**self.values, name: self(meaning)})

    def sign(self, expr: Expr) -> int:
        """1 or -1 if it has that sign at every trial, else 0."""
        values = self(expr)
        return int((values > 0).any()) - int((values < 0).any())

    def agree(self, first: Expr, second: Expr) -> bool:
        close = np.isclose(self(first), self(second), rtol=_AGREEMENT, atol=0)
        undefined = ~np.isfinite(self(first) * self(second))
        return bool((close | undefined).all() and close.mean() >= _SHARE_DEFINED)

    def with_positive_factors(self, expr: Expr) -> Expr:
        """Each bracket that is always negative is turned round."""
        for base, exponent in ex.factors_of(expr) if isinstance(expr, Product) else ():
            if isinstance(base, Sum) and ex.whole(exponent) is not None and self.sign(base) < 0:
                expr = expr / base**exponent * ex.add(-base) ** exponent * ex.MINUS_ONE**exponent
        return expr

    def without_minus(self, expr: Expr) -> Expr:
        """A minus sign that only offsets a negative log goes into it, as log(1/p)."""
        for base, exponent in ex.factors_of(expr) if ex.coefficient_of(expr) < 0 else ():
            argument = ex.argument_of("log", base)
            if argument is not None and ex.whole(exponent) in (1, -1) and self.sign(base) < 0:
                return -expr / base**exponent * ex.log(1 / argument) ** exponent
        return expr

    def logarithm(self, expr: Expr) -> Expr:
        """The log of a positive expression as a sum. Factors that may be negative stay under one log."""
        if isinstance(expr, Number) and expr.value.numerator == 1:
            return -ex.log(1 / expr)
        if not isinstance(expr, Product) or expr == 2 * PI:
            return ex.log(expr)
        terms, rest = [], ex.assembled(1 if expr.coefficient > 0 else -1)
        for base, exponent in ((Number(abs(expr.coefficient)), ex.ONE), *expr.factors):
            if ex.argument_of("exp", base) is not None or self.sign(base) > 0:
                terms.append(exponent * self.logarithm(base))
            else:
                rest = rest * base**exponent
        return ex.add(*terms, ex.log(rest))
