"""Formulas read as expressions, with the slopes, inverses and meanings of the functions in them."""

import math
from functools import partial

from lifelaws.engine import functions
from lifelaws.engine.functions import FUNCTIONS, Algebra
from lifelaws.laws.core import formula
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import Call, Expr

_CONSTANTS = {math.pi: ex.PI, math.e: ex.E}
_ALGEBRA: Algebra = {
    **{name: partial(ex.call, name) for name, function in FUNCTIONS.items() if function.latex},
    "number": lambda number: _CONSTANTS.get(number) or ex.number(number),
    "power": ex.power,
}


def read(text: str, values: dict[str, Expr]) -> Expr:
    """A checked or built-in formula as an expression."""
    return formula.read(text, values, _ALGEBRA)


def slope_of(call: Call) -> Expr:
    """The derivative in the last argument. A typed formula in which another one varies has been refused."""
    return functions.read(call.name, FUNCTIONS[call.name].slope, _ALGEBRA, *call.arguments, y=call)


def inverse_of(call: Call, target: Expr) -> Expr:
    """The last argument at which the call equals the target."""
    return functions.read(call.name, FUNCTIONS[call.name].inverse, _ALGEBRA, *call.arguments[:-1], target)


def meanings(*exprs: Expr) -> tuple[str, ...]:
    """What the special functions in these expressions stand for."""
    calls = (part for expr in exprs for part in ex.subexpressions(expr) if isinstance(part, Call))
    return tuple(filter(None, dict.fromkeys(FUNCTIONS[part.name].meaning for part in calls)))
