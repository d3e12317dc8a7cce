"""The formula language: parsed against a list of names and operations, never executed."""

import ast
import math
import operator
from collections.abc import Callable, Collection, Mapping
from typing import Any

from lifelaws.engine import functions
from lifelaws.engine import graph as g
from lifelaws.errors import InputError, suggest

MAX_CHARACTERS = 500
MAX_OPERATIONS = 80
FUNCTIONS = ("exp", "log", "sqrt", "expm1", "log1p")
CONSTANTS = {"pi": math.pi, "e": math.e}
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}

# What a formula is read into: how to make a number, a power, and each function.
Algebra = Mapping[str, Callable[..., Any]]
GRAPH: Algebra = {
    "number": g.const,
    "power": g.power,
    "exp": g.exp,
    "log": g.log,
    "sqrt": lambda a: g.power(a, g.const(0.5)),
    "expm1": g.expm1,
    "log1p": g.log1p,
    "exprel": lambda a: g.exp(functions.log_exprel(a)),
    "excess": functions.excess,
}


def _tree(text: str) -> ast.expr:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the formula has {len(text)} characters; the limit is {MAX_CHARACTERS}")
    try:
        return ast.parse(" ".join(text.replace("^", "**").replace("−", "-").split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"cannot read the formula {text!r}. Check its brackets, write every product with *, "
            "and write lam for lambda"
        ) from None


def check(text: str, names: Collection[str]) -> set[str]:
    """Refuse a user's formula unless it holds only what is allowed; return the names that it uses."""
    used: set[str] = set()
    pending, operations = [_tree(text)], 0
    while pending:
        match part := pending.pop():
            case ast.BinOp(op=op) if type(op) in _OPERATORS or isinstance(op, ast.Pow):
                pending += [part.left, part.right]
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                pending.append(part.operand)
            case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
                if name not in FUNCTIONS:
                    raise InputError(f"'{name}' is not an allowed function. Allowed: {', '.join(FUNCTIONS)}")
                pending.append(argument)
            case ast.Name(id=name):
                if name not in names and name not in CONSTANTS:
                    raise InputError(f"'{name}' in the formula is not declared. {suggest(name, names)}")
                used.add(name)
                continue
            case ast.Constant(value=int() | float() as value) if type(value) is not bool and value < 1e300:
                continue
            case _:
                raise InputError(
                    f"{ast.unparse(part)!r} is not allowed in a formula. Allowed: numbers, declared names, "
                    f"+ - * / ^ and {', '.join(FUNCTIONS)} of one argument"
                )
        operations += 1
    if operations > MAX_OPERATIONS:
        raise InputError(f"the formula has {operations} operations; the limit is {MAX_OPERATIONS}")
    return used


def read(text: str, values: Mapping[str, Any], algebra: Algebra = GRAPH) -> Any:
    """The value of a built-in or checked formula in the given algebra."""

    def value(part: ast.expr) -> Any:
        match part:
            case ast.BinOp(op=ast.Pow()):
                return algebra["power"](value(part.left), value(part.right))
            case ast.BinOp():
                return _OPERATORS[type(part.op)](value(part.left), value(part.right))
            case ast.UnaryOp():
                return -value(part.operand) if isinstance(part.op, ast.USub) else value(part.operand)
            case ast.Call(func=ast.Name(id=name)):
                return algebra[name](value(part.args[0]))
            case ast.Name(id=name):
                return values[name] if name in values else algebra["number"](CONSTANTS[name])
        return algebra["number"](ast.literal_eval(part))

    return value(_tree(text))
