"""The formula language: parsed against a list of names and operations, never executed."""

import ast
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

from lifelaws.engine import graph as g
from lifelaws.engine import operations
from lifelaws.engine.functions import CONSTANTS, FUNCTIONS, OPERATORS, Algebra, evaluate
from lifelaws.errors import InputError, suggest
from lifelaws.laws.core import spelling

MAX_CHARACTERS = 600
MAX_OPERATIONS = 100  # a part that is repeated counts once

_TYPABLE = {name: function for name, function in FUNCTIONS.items() if function.definition or function.precise}


def _calls() -> dict[tuple[str, int], tuple[str, str]]:
    """For each written name and number of arguments: the function meant, and the order of its arguments."""
    calls = {
        (name, len(function.arguments)): (name, function.arguments) for name, function in _TYPABLE.items()
    }
    for name, function in _TYPABLE.items():
        for call in function.spellings:
            written, *order = re.findall(r"\w+", call)
            calls[written, len(order)] = name, "".join(order)
    return calls


_CALLS = _calls()
_PIECES = {"abs", "min", "max", "sign", "piecewise", "heaviside", "ifelse", "where", "floor", "ceil"}
_PIECEWISE = (
    "the formula is piecewise, which is not supported: fits and their standard errors need a likelihood "
    "with smooth derivatives. If it only says where the law starts or ends, give that as `support`"
)

# For the steps of built-in laws, which are written so that they do not cancel.
GRAPH: Algebra = {
    "number": g.const,
    "power": g.power,
    "exp": g.exp,
    "log": g.log,
    "expm1": g.expm1,
    "log1p": g.log1p,
    "exprel": lambda a: g.exp(operations.log_exprel(a)),
    "excess": operations.excess,
}


def _tree(text: str) -> ast.expr:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the formula has {len(text)} characters; the limit is {MAX_CHARACTERS}")
    source = spelling.as_python(text)
    try:
        return ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        if re.search(r"[<>≤≥|]|\b(if|for|otherwise)\b", source):
            raise InputError(_PIECEWISE) from None
        advice = "Write every product with *, and put a function's argument in brackets"
        if "\\" in text:
            advice = r"LaTeX is not read: write alpha for \alpha, and (a)/(b) for \frac{a}{b}"
        elif "=" in text:
            advice = "Give the right-hand side only"
        raise InputError(f"cannot read the formula {text!r}. {advice}") from None


def _check_call(written: str, arguments: list[ast.expr], names: Collection[str]) -> None:
    name, parameter = spelling.spelled_out(written), spelling.declared(written, names)
    forms = [f"{name}({', '.join(order)})" for (known, _), (_, order) in _CALLS.items() if known == name]
    if parameter and len(arguments) == 1:
        # A parameter named gamma is taken for a factor, not the function, if it is written as the Greek
        # letter or if the bracket after it varies with time.
        varies = any(getattr(part, "id", "") in ("x", "G", "S") for part in ast.walk(arguments[0]))
        if (
            (name, 1) not in _CALLS
            or written == "\N{GREEK SMALL LETTER GAMMA}"
            or (name == "gamma" and varies)
        ):
            raise InputError(
                f"'{parameter}' is not an allowed function here: write {parameter}*(...) for a product"
            )
    if name.lower() in _PIECES:
        raise InputError(_PIECEWISE)
    if not forms:
        verdict = "not an allowed function" if len(arguments) == 1 else "not allowed"
        raise InputError(f"'{written}' is {verdict}. The functions are {', '.join(sorted(_TYPABLE))}")
    if (name, len(arguments)) not in _CALLS:
        raise InputError(
            f"'{written}' with {len(arguments)} arguments is not allowed: write {' or '.join(forms)}"
        )


def _undeclared(name: str, names: Collection[str]) -> InputError:
    hint = suggest(name, names)
    if any(spelling.spelled_out(name) == known for known, _ in _CALLS):
        hint = f"Declare it, or write {name}(...) for the function, with any power after the bracket."
    elif name in ("t", "y", "z") and "x" in names:
        hint = "Declare it, or write x for time."
    return InputError(f"'{name.replace('λ', 'lambda')}' in the formula is not declared. {hint}")


def check(text: str, names: Collection[str]) -> set[str]:
    """Refuse a user's formula unless it holds only what is allowed; return the names that it uses."""
    used: set[str] = set()
    operations: set[str] = set()
    pending = [_tree(text)]
    while pending:
        match part := pending.pop():
            case ast.BinOp(op=op) if type(op) in OPERATORS or isinstance(op, ast.Pow):
                pending += [part.left, part.right]
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                pending.append(part.operand)
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                _check_call(name, part.args, names)
                pending += part.args
            case ast.Name(id=name):
                if known := spelling.declared(name, names):
                    used.add(known)
                elif not spelling.declared(name, CONSTANTS):
                    raise _undeclared(name, names)
                continue
            case ast.Constant(value=int() | float() as value) if type(value) is not bool and value < 1e300:
                continue
            case ast.IfExp() | ast.Compare() | ast.BoolOp():
                raise InputError(_PIECEWISE)
            case _:
                raise InputError(
                    f"{ast.unparse(part)!r} is not allowed in a formula. Allowed: numbers, declared names, "
                    "functions and + - * / ^, with every product written with *"
                )
        operations.add(ast.dump(part))
        if len(operations) > MAX_OPERATIONS:
            raise InputError(f"the formula has more than {MAX_OPERATIONS} operations, which is the limit")
    return used


@lru_cache(maxsize=1024)
def _canonical_tree(text: str) -> ast.expr:
    """With each call under its function's own name, and its arguments in that function's order."""
    tree = _tree(text)
    for part in ast.walk(tree):
        match part:
            case ast.Call(func=ast.Name() as called, args=arguments):
                if meant := _CALLS.get((spelling.spelled_out(called.id), len(arguments))):
                    called.id, order = meant
                    part.args = [arguments[order.index(letter)] for letter in FUNCTIONS[called.id].arguments]
    return tree


def read(text: str, values: Mapping[str, Any], algebra: Algebra = GRAPH) -> Any:
    """The value of a built-in or checked formula in the given algebra."""

    def named(name: str) -> Any:
        if known := spelling.declared(name, values):
            return values[known]
        return algebra["number"](CONSTANTS[spelling.spelled_out(name)])

    return evaluate(_canonical_tree(text), named, algebra)
