"""Candidates for the inverse of a formula. The caller tests which root or branch is the right one."""

from collections.abc import Iterator

from lifelaws.engine.functions import FUNCTIONS
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import HALF, ZERO, Call, Expr, Product, Sum, Symbol, X
from lifelaws.laws.equations.functions import inverse_of
from lifelaws.laws.equations.simplify import common_factor, expanded, tidy

# Placeholders while an equation is treated as a polynomial. The target must not count as varying there.
_UNKNOWN, _TARGET = Symbol("unknown", variable=True), Symbol("target")


def _polynomial(expr: Expr) -> list[Expr] | None:
    """The coefficients, lowest first, of the numerator of an expression that is rational in the unknown."""
    denominators = ex.separated(common_factor(expr)[0])[1]
    cleared = expanded(ex.add(*(term / denominators for term in ex.terms_of(expr))))
    by_degree: dict[int, Expr] = {}
    for term in ex.terms_of(cleared):
        exponent = dict(ex.factors_of(term)).get(_UNKNOWN, ZERO)
        coefficient, degree = term / _UNKNOWN**exponent, ex.whole(exponent)
        if degree is None or coefficient.varies:
            return None
        by_degree[degree] = by_degree.get(degree, ZERO) + coefficient
    if max(by_degree) - min(by_degree) not in (1, 2):
        return None
    return [by_degree.get(degree, ZERO) for degree in range(min(by_degree), max(by_degree) + 1)]


def _roots(coefficients: list[Expr]) -> Iterator[Expr]:
    if len(coefficients) == 2:
        yield tidy(ex.add(-coefficients[0])) / tidy(coefficients[1])
        return
    c, b, a = map(tidy, coefficients)
    root = (b**2 - 4 * a * c) ** HALF
    yield from ((root - b) / (2 * a), -(b + root) / (2 * a))
    yield from (-2 * c / (b + root), 2 * c / (root - b))  # these hold where a is 0 too


def _through_repeated_part(expr: Expr, target: Expr) -> Iterator[Expr]:
    """Where the variable enters only through one part, in which the equation is linear or quadratic."""
    for part in dict.fromkeys(ex.subexpressions(expr)):
        if part == expr or not part.varies:
            continue
        reduced = ex.substitute(expr, {part: _UNKNOWN})
        if X not in ex.subexpressions(reduced) and (coefficients := _polynomial(reduced - _TARGET)):
            for root in _roots(coefficients):
                yield from inverses(part, ex.substitute(root, {_TARGET: target}))


def inverses(expr: Expr, target: Expr) -> Iterator[Expr]:
    """Values of x at which the expression may equal the target."""
    constant, varying = ex.separated(expr)
    factors = ex.factors_of(varying)
    if expr == X:
        yield target
    elif isinstance(expr, Sum):
        moving = [term for term in expr.terms if term.varies]
        rest = tidy(target - ex.add(*(term for term in expr.terms if not term.varies)))
        if len(moving) == 1:
            yield from inverses(moving[0], rest)
        else:
            yield from _through_repeated_part(ex.add(*moving), rest)
    elif isinstance(expr, Call):
        *others, inner = expr.arguments
        if FUNCTIONS[expr.name].inverse and not any(other.varies for other in others):
            yield from inverses(inner, inverse_of(expr, target))
    elif len(factors) != 1:
        yield from _through_repeated_part(expr, target)
    elif varying != expr:
        yield from inverses(varying, _sign_inside(target / constant))
    elif isinstance(expr, Product):
        base, exponent = factors[0]
        if (argument := ex.argument_of("exp", base)) is not None:
            yield from inverses(argument, ex.log(target) / exponent)
        elif not exponent.varies:
            yield from inverses(base, target ** (1 / exponent))
        elif not base.varies:
            yield from inverses(exponent, ex.log(target) / ex.log(base))


def _sign_inside(expr: Expr) -> Expr:
    """-(u - 1)/a as (1 - u)/a."""
    if ex.coefficient_of(expr) < 0:
        for base, exponent in ex.factors_of(expr):
            is_difference = isinstance(base, Sum) and min(map(ex.coefficient_of, base.terms)) < 0
            if is_difference and ex.whole(exponent) in (1, -1):
                return -expr / base**exponent * ex.add(-base) ** exponent
    return expr
