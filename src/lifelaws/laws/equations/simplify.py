"""Derivatives and simple integrals, with each new sum brought to the shortest of a few forms."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import ONE, ZERO, Call, Expr, Number, Product, Sum, X
from lifelaws.laws.equations.functions import slope_of

_HIGHEST_EXPANDED_POWER = 3
_MOST_EXPANDED_TERMS = 40
_ROUNDS = 3
_WORTH_OF_FACTORS = 1  # a product may be this much longer than a sum, as its factors can cancel


def _expanded_terms(term: Expr) -> Iterator[Expr]:
    brackets = [
        base
        for base, exponent in ex.factors_of(term)
        if isinstance(base, Sum) and 0 < (ex.whole(exponent) or 0) <= _HIGHEST_EXPANDED_POWER
    ]
    if not brackets:
        yield term
        return
    # The longest first, as a shorter one may cancel against a denominator inside it.
    bracket = max(brackets, key=lambda base: base.size)
    for inner in bracket.terms:
        yield from _expanded_terms(term / bracket * inner)


def expanded(expr: Expr) -> Expr:
    """With brackets multiplied out, but not those in denominators, in functions or under other powers."""
    terms: list[Expr] = []
    for term in ex.terms_of(expr):
        found = list(islice(_expanded_terms(term), _MOST_EXPANDED_TERMS + 1))
        terms += found if len(found) <= _MOST_EXPANDED_TERMS else [term]
    return ex.add(*terms)


def _shared_exponent(base: Expr, exponents: list[Expr], denominators: bool) -> Expr:
    gaps = [exponent - exponents[0] for exponent in exponents]
    if not all(isinstance(gap, Number) for gap in gaps):
        return ZERO
    lowest = min(zip(map(ex.coefficient_of, gaps), exponents, strict=True), key=lambda pair: pair[0])[1]
    if ex.argument_of("exp", base) is not None:  # e^-u is not thought of as a denominator
        values = [ex.coefficient_of(exponent) for exponent in exponents]
        return Number(min(values, key=abs)) if min(values) * max(values) > 0 else ZERO
    return lowest if denominators or ZERO not in exponents else ZERO


def common_factor(expr: Expr, denominators: bool = True) -> tuple[Expr, Expr]:
    """What the terms of a sum share, with their common denominator if asked for, and what is left."""
    if not isinstance(expr, Sum):
        return expr, ONE
    numbers = [ex.coefficient_of(term) for term in expr.terms]
    below = [value.denominator for value in numbers]
    content = Fraction(
        math.gcd(*(value.numerator for value in numbers)),
        math.lcm(*below) if denominators else math.gcd(*below),
    )
    powers = [dict(ex.factors_of(term)) for term in expr.terms]
    shared = [
        (base, _shared_exponent(base, [term.get(base, ZERO) for term in powers], denominators))
        for base in dict.fromkeys(base for term in powers for base in term)
    ]
    common = ex.assembled(
        -content if max(numbers) < 0 else content, *(factor for factor in shared if factor[1] != ZERO)
    )
    return common, ex.add(*(term / common for term in expr.terms))


def _without_squared_cosines(expr: Expr) -> Expr:
    changes: dict[Expr, Expr] = {}
    for part in ex.subexpressions(expr):
        if (angle := ex.argument_of("cos", part)) is not None:
            changes[part**2] = 1 - ex.call("sin", angle) ** 2
        if (angle := ex.argument_of("cosh", part)) is not None:
            changes[part**2] = 1 + ex.call("sinh", angle) ** 2
    return expanded(ex.substitute(expr, changes)) if changes else expr


def _forms(expr: Expr) -> Iterator[Expr]:
    yield ex.multiply(*common_factor(expr, denominators=False))
    yield expr
    outside: Expr = ONE
    for _ in range(_ROUNDS):
        common, rest = common_factor(expr)
        outside = outside * common
        yield outside * rest
        expr = expanded(rest)
        expr = min(expr, _without_squared_cosines(expr), key=lambda form: form.size)
        yield outside * ex.multiply(*common_factor(expr, denominators=False))


def _length(form: Expr) -> int:
    return form.size + (_WORTH_OF_FACTORS if isinstance(form, Sum) else 0)


def tidy(expr: Expr) -> Expr:
    return min(_forms(expr), key=_length) if isinstance(expr, Sum) else expr


def _power_slope(base: Expr, exponent: Expr) -> Expr:
    if exponent.varies:
        return base**exponent * derivative(exponent * ex.log(base))
    slope = derivative(base)
    is_monomial = isinstance(base, Product) and not (X * slope / base).varies
    if is_monomial and (slope.varies or isinstance(exponent, Number)):
        return exponent * base**exponent * (slope / base)  # (k/x)^c and the root of x/k are left whole
    return exponent * base ** (exponent - 1) * slope


def derivative(expr: Expr) -> Expr:
    if not expr.varies:
        return ZERO
    match expr:
        case Sum():
            return tidy(ex.add(*map(derivative, expr.terms)))
        case Product():
            slopes = (
                ex.assembled(expr.coefficient, *expr.factors[:i], *expr.factors[i + 1 :])
                * _power_slope(*factor)
                for i, factor in enumerate(expr.factors)
                if ex.factor_varies(factor)
            )
            return tidy(ex.add(*slopes))
        case Call():
            return slope_of(expr) * derivative(expr.arguments[-1])
    return ONE


def _substitution_integral(expr: Expr) -> Expr | None:
    """Where the expression is a constant times the derivative of a power or the log of one of its factors."""
    guesses: list[Expr] = [X]
    for base, exponent in ex.factors_of(ex.separated(expr)[1]):
        guesses += [base**exponent, base ** (exponent + 1), ex.log(base)]
    for guess in guesses:
        if (slope := derivative(guess)) != ZERO and not (expr / slope).varies:
            return expr / slope * guess
    return None


def antiderivative(expr: Expr) -> Expr | None:
    """By substitution, whole or term by term. None if that does not find one."""
    for terms in (ex.terms_of(expr), ex.terms_of(expanded(expr))):
        found = [integral for term in terms if (integral := _substitution_integral(term)) is not None]
        if len(found) == len(terms):
            return ex.add(*found)
    return None
