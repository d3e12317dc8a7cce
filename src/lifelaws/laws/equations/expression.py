"""Expressions as trees. The constructors collect like terms and factors, and otherwise keep what is given."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

_LARGEST_EXACT_POWER = 8
_LARGEST_EXACT_BASE = 10**6


class Expr:
    @property
    def parts(self) -> tuple[Expr, ...]:
        return ()

    @cached_property
    def varies(self) -> bool:
        """Whether it depends on the formula's variable, and not only on parameters."""
        return any(part.varies for part in self.parts)

    @cached_property
    def size(self) -> int:
        """Roughly how many symbols it has in print."""
        return max(1, sum(part.size for part in self.parts))

    def __add__(self, other: Expr | int) -> Expr:
        return add(self, _expr(other))

    def __radd__(self, other: int) -> Expr:
        return add(number(other), self)

    def __sub__(self, other: Expr | int) -> Expr:
        return add(self, -_expr(other))

    def __rsub__(self, other: int) -> Expr:
        return add(number(other), -self)

    def __neg__(self) -> Expr:
        return multiply(number(-1), self)

    def __mul__(self, other: Expr | int) -> Expr:
        return multiply(self, _expr(other))

    def __rmul__(self, other: int) -> Expr:
        return multiply(number(other), self)

    def __truediv__(self, other: Expr | int) -> Expr:
        return multiply(self, _expr(other) ** -1)

    def __rtruediv__(self, other: int) -> Expr:
        return multiply(number(other), self**-1)

    def __pow__(self, other: Expr | int) -> Expr:
        return power(self, _expr(other))


Factor = tuple[Expr, Expr]  # a base and its exponent


@dataclass(frozen=True)
class Number(Expr):
    value: Fraction


@dataclass(frozen=True)
class Symbol(Expr):
    latex: str
    variable: bool = False
    leads: bool = False  # is written first in a product, as a count is

    @cached_property
    def varies(self) -> bool:
        return self.variable


@dataclass(frozen=True)
class Sum(Expr):
    """Equal whatever the order of the terms, as products are."""

    terms: tuple[Expr, ...] = field(compare=False)
    unordered: frozenset[Expr] = field(repr=False)

    @property
    def parts(self) -> tuple[Expr, ...]:
        return self.terms


@dataclass(frozen=True)
class Product(Expr):
    coefficient: Fraction
    factors: tuple[Factor, ...] = field(compare=False)
    unordered: frozenset[Factor] = field(repr=False)

    @property
    def parts(self) -> tuple[Expr, ...]:
        return tuple(part for factor in self.factors for part in factor)

    @cached_property
    def size(self) -> int:
        signs = sum(part.size for part in self.parts if part not in (ONE, MINUS_ONE))
        return signs if abs(self.coefficient) == 1 else signs + 1


@dataclass(frozen=True)
class Call(Expr):
    """A function of `engine.functions.FUNCTIONS`."""

    name: str
    arguments: tuple[Expr, ...]

    @property
    def parts(self) -> tuple[Expr, ...]:
        return self.arguments

    @cached_property
    def size(self) -> int:
        return 1 + sum(part.size for part in self.parts)


@dataclass(frozen=True)
class Applied(Expr):
    """A function that another equation defines, such as G(x)."""

    latex: str
    argument: Expr

    @property
    def parts(self) -> tuple[Expr, ...]:
        return (self.argument,)


@dataclass(frozen=True)
class Integral(Expr):
    """Of an integrand in the variable `over`."""

    integrand: Expr
    over: Symbol
    lower: Expr
    upper: Expr

    @property
    def parts(self) -> tuple[Expr, ...]:
        return self.integrand, self.lower, self.upper


def number(value: float | Fraction) -> Number:
    return Number(Fraction(str(value)))


ZERO, ONE, MINUS_ONE, HALF = number(0), number(1), number(-1), number(0.5)
X = Symbol("x", variable=True)  # the variable of every formula, be it a time or an inner CDF
U = Symbol("u", variable=True)  # the probability at which a quantile is taken
PI, INFINITY = Symbol(r"\pi"), Symbol(r"\infty")
E = Call("exp", (ONE,))


def _expr(value: Expr | int) -> Expr:
    return value if isinstance(value, Expr) else number(value)


def whole(expr: Expr) -> int | None:
    return int(expr.value) if isinstance(expr, Number) and expr.value.denominator == 1 else None


def argument_of(name: str, expr: Expr) -> Expr | None:
    return expr.arguments[0] if isinstance(expr, Call) and expr.name == name else None


def terms_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.terms if isinstance(expr, Sum) else (expr,)


def coefficient_of(expr: Expr) -> Fraction:
    if isinstance(expr, Number):
        return expr.value
    return expr.coefficient if isinstance(expr, Product) else Fraction(1)


def factors_of(expr: Expr) -> tuple[Factor, ...]:
    if isinstance(expr, Number):
        return ()
    return expr.factors if isinstance(expr, Product) else ((expr, ONE),)


def factor_varies(factor: Factor) -> bool:
    return factor[0].varies or factor[1].varies


def assembled(coefficient: Fraction | int, *factors: Factor) -> Expr:
    """A product of factors that are already collected."""
    if coefficient == 0 or not factors:
        return number(coefficient)
    if coefficient == 1 and len(factors) == 1 and factors[0][1] == ONE:
        return factors[0][0]
    return Product(Fraction(coefficient), factors, frozenset(factors))


def separated(expr: Expr) -> tuple[Expr, Expr]:
    """A product's constant part and its varying part."""
    varying = [factor for factor in factors_of(expr) if factor_varies(factor)]
    constant = [factor for factor in factors_of(expr) if factor not in varying]
    return assembled(coefficient_of(expr), *constant), assembled(1, *varying)


def _flattened(expr: Expr, sign: Fraction) -> Iterator[tuple[Expr, Fraction]]:
    coefficient = sign * coefficient_of(expr)
    rest = assembled(1, *factors_of(expr))
    if isinstance(rest, Sum) and abs(coefficient) == 1:
        for term in rest.terms:
            yield from _flattened(term, coefficient)
    else:
        yield rest, coefficient


def add(*exprs: Expr) -> Expr:
    collected: dict[Expr, Fraction] = {}
    for expr in exprs:
        for rest, coefficient in _flattened(expr, Fraction(1)):
            collected[rest] = collected.get(rest, 0) + coefficient
    terms = tuple(assembled(value, *factors_of(rest)) for rest, value in collected.items() if value)
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return Sum(terms, frozenset(terms))


def multiply(*exprs: Expr) -> Expr:
    coefficient, exponents = Fraction(1), dict[Expr, Expr]()
    for expr in exprs:
        coefficient *= coefficient_of(expr)
        for base, exponent in factors_of(expr):
            exponents[base] = exponents[base] + exponent if base in exponents else exponent
    factors = [(base, exponent) for base, exponent in exponents.items() if exponent != ZERO]
    for i, (base, exponent) in enumerate(factors):
        # Where powers of a product or a number have added up to a whole one, its brackets come off.
        if isinstance(base, Product | Number) and factors_of(opened := power(base, exponent)) != (
            factors[i],
        ):
            return multiply(assembled(coefficient, *factors[:i], *factors[i + 1 :]), opened)
    return assembled(coefficient, *factors)


def _times(exponent: Expr, by: Expr) -> Expr:
    """With a number multiplied into a sum, so that such exponents can be compared and added."""
    if isinstance(by, Number):
        return add(*(by * term for term in terms_of(exponent)))
    return _times(by, exponent) if isinstance(exponent, Number) else exponent * by


def _number_power(base: Number, exponent: Expr) -> Expr:
    times = whole(exponent)
    if base == ONE or (base == ZERO and coefficient_of(exponent) > 0):
        return base
    if times is not None and base != ZERO:
        small = max(abs(base.value.numerator), base.value.denominator) <= _LARGEST_EXACT_BASE
        if abs(times) == 1 or (small and abs(times) <= _LARGEST_EXACT_POWER):
            return Number(base.value**times)
    return assembled(1, (base, exponent))


def power(base: Expr, exponent: Expr) -> Expr:
    if exponent in (ZERO, ONE):
        return base if exponent == ONE else ONE
    if isinstance(base, Number):
        return _number_power(base, exponent)
    if isinstance(base, Product):
        if whole(exponent) is not None:
            raised = (power(inner, _times(own, exponent)) for inner, own in base.factors)
            return multiply(power(Number(base.coefficient), exponent), *raised)
        inner, own = base.factors[0]
        # An even power hides its base's sign, which a root would not bring back.
        hides_sign = isinstance(own, Number) and own.value.numerator % 2 == 0 and inner not in (X, U)
        if base.coefficient == 1 and len(base.factors) == 1 and not hides_sign:
            return power(inner, _times(own, exponent))
    if (argument := argument_of("exp", base)) is not None and not isinstance(exponent, Number):
        return exp(exponent * argument)
    return assembled(1, (base, exponent))


def exp(argument: Expr) -> Expr:
    """Held as a numerical power of a plainer exponential, so that e^-u, e^u and e^2u share a base."""
    if isinstance(argument, Sum) and max(map(coefficient_of, argument.terms)) < 0:
        return exp(add(-argument)) ** -1
    factors = factors_of(argument)
    for base, exponent in factors:
        inner = argument_of("log", base)
        if inner is not None and exponent == ONE and not (argument / base).varies and base.varies:
            return power(inner, argument / base)
    return power(Call("exp", (assembled(1, *factors),)), Number(coefficient_of(argument)))


def log(argument: Expr) -> Expr:
    factors = factors_of(argument)
    if coefficient_of(argument) == 1 and all(argument_of("exp", base) for base, _ in factors):
        return add(*(exponent * base.parts[0] for base, exponent in factors))
    return Call("log", (argument,))


def call(name: str, *arguments: Expr) -> Expr:
    if name in ("exp", "log"):
        return exp(*arguments) if name == "exp" else log(*arguments)
    return Call(name, arguments)


def subexpressions(expr: Expr) -> Iterator[Expr]:
    """Every occurrence, outermost first. Each power in a product is one."""
    yield expr
    if isinstance(expr, Product) and (len(expr.factors) > 1 or expr.coefficient != 1):
        yield from (assembled(1, factor) for factor in expr.factors if not isinstance(factor[1], Number))
    for part in expr.parts:
        yield from subexpressions(part)


def substitute(expr: Expr, changes: Mapping[Expr, Expr]) -> Expr:
    """All at once. A product is also found among the factors of a longer one."""
    if expr in changes:
        return changes[expr]
    match expr:
        case Sum():
            return add(*(substitute(term, changes) for term in expr.terms))
        case Product():
            for old, new in changes.items():
                if isinstance(old, Product) and old.unordered <= expr.unordered:
                    return new * substitute(expr / old, changes)
            powers = (substitute(base, changes) ** substitute(own, changes) for base, own in expr.factors)
            return multiply(Number(expr.coefficient), *powers)
        case Call():
            return call(expr.name, *(substitute(argument, changes) for argument in expr.arguments))
        case Applied():
            return Applied(expr.latex, substitute(expr.argument, changes))
        case Integral():
            return replace(expr, lower=substitute(expr.lower, changes), upper=substitute(expr.upper, changes))
    return expr
