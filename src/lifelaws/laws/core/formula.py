"""The formula language: parsed against a list of names and operations, never executed."""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any

from lifelaws.engine import functions
from lifelaws.engine import graph as g
from lifelaws.errors import InputError, suggest
from lifelaws.laws.core import spelling

MAX_CHARACTERS = 600
MAX_OPERATIONS = 100  # a part that is repeated counts once
CONSTANTS = {"pi": math.pi, "e": math.e}
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}

# Each function with the names of its arguments. An algebra needs these; it may have the derived ones.
PRIMITIVE = dict.fromkeys(("exp", "log", "sqrt", "sin", "cos", "atan", "Phi", "gamma"), "x") | {
    "gammainc": "ax",
    "betainc": "abx",
}
DERIVED = {
    "expm1": ("x", "exp(x) - 1"),
    "log1p": ("x", "log(1 + x)"),
    "log10": ("x", "log(x)/log(10)"),
    "log2": ("x", "log(x)/log(2)"),
    "tan": ("x", "sin(x)/cos(x)"),
    "cot": ("x", "1/tan(x)"),
    "sec": ("x", "1/cos(x)"),
    "csc": ("x", "1/sin(x)"),
    "asin": ("x", "atan(x/sqrt(1 - x^2))"),
    "acos": ("x", "pi/2 - asin(x)"),
    "acot": ("x", "pi/2 - atan(x)"),
    "sinh": ("x", "(exp(x) - exp(-x))/2"),
    "cosh": ("x", "(exp(x) + exp(-x))/2"),
    "tanh": ("x", "(1 - exp(-2*x))/(1 + exp(-2*x))"),
    "coth": ("x", "1/tanh(x)"),
    "sech": ("x", "1/cosh(x)"),
    "csch": ("x", "1/sinh(x)"),
    "asinh": ("x", "log(x + sqrt(1 + x^2))"),
    "acosh": ("x", "log(x + sqrt(x^2 - 1))"),
    "atanh": ("x", "log((1 + x)/(1 - x))/2"),
    "erf": ("x", "2*Phi(sqrt(2)*x) - 1"),
    "erfc": ("x", "2*Phi(-sqrt(2)*x)"),
    "phi": ("x", "exp(-x^2/2)/sqrt(2*pi)"),
    "lgamma": ("x", "log(gamma(x))"),
    "gammaincc": ("ax", "1 - gammainc(a, x)"),
    "lowergamma": ("ax", "gamma(a)*gammainc(a, x)"),
    "uppergamma": ("ax", "gamma(a)*gammaincc(a, x)"),
    "beta": ("ab", "gamma(a)*gamma(b)/gamma(a + b)"),
    "lowerbeta": ("abx", "beta(a, b)*betainc(a, b, x)"),
}
_ARGUMENTS = PRIMITIVE | {name: arguments for name, (arguments, _) in DERIVED.items()}
_INVERSES = ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")
# Each way to write a call: the function that it means, and the order in which its arguments are written.
_CALLS: dict[tuple[str, int], tuple[str, str]] = {
    (written, len(order)): (name, order)
    for written, name, order in [
        *((name, name, order) for name, order in _ARGUMENTS.items()),
        *((f"arc{name}", f"a{name}", "x") for name in _INVERSES),
        ("ln", "log", "x"),
        ("cosec", "csc", "x"),
        ("pnorm", "Phi", "x"),
        ("dnorm", "phi", "x"),
        ("Gamma", "gamma", "x"),
        ("gamma", "lowergamma", "ax"),
        ("Gamma", "uppergamma", "ax"),
        ("P", "gammainc", "ax"),
        ("Q", "gammaincc", "ax"),
        ("pgamma", "gammainc", "xa"),
        ("B", "beta", "ab"),
        ("Beta", "beta", "ab"),
        ("B", "lowerbeta", "xab"),
        ("I", "betainc", "xab"),
        ("pbeta", "betainc", "xab"),
    ]
}
_PIECES = {"abs", "min", "max", "sign", "piecewise", "heaviside", "ifelse", "where", "floor", "ceil"}
_PIECEWISE = (
    "the formula is piecewise, which is not supported: fits and their standard errors need a likelihood "
    "with smooth derivatives. If it only says where the law starts or ends, give that as `support`"
)

# What a formula is read into: how to make a number, a power, and each function.
Algebra = Mapping[str, Callable[..., Any]]
# For the steps of built-in laws, which are written so that they do not cancel.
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


@lru_cache(maxsize=1024)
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


def _call(written: str, arguments: list[ast.expr]) -> tuple[str, list[ast.expr]]:
    """The function that a call means, and its arguments in that function's order."""
    if (key := (spelling.spelled_out(written), len(arguments))) not in _CALLS:
        return written, arguments
    name, order = _CALLS[key]
    return name, [arguments[order.index(letter)] for letter in _ARGUMENTS[name]]


def _check_call(written: str, arguments: list[ast.expr], names: Collection[str]) -> None:
    name, parameter = spelling.spelled_out(written), spelling.declared(written, names)
    forms = [f"{name}({', '.join(order)})" for (known, _), (_, order) in _CALLS.items() if known == name]
    if parameter and len(arguments) == 1:
        # A small gamma before one bracket is a factor, as it is before anything that varies with time.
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
        raise InputError(f"'{written}' is {verdict}. The functions are {', '.join(sorted(_ARGUMENTS))}")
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
            case ast.BinOp(op=op) if type(op) in _OPERATORS or isinstance(op, ast.Pow):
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


def read(text: str, values: Mapping[str, Any], algebra: Algebra = GRAPH) -> Any:
    """The value of a built-in or checked formula in the given algebra."""

    def applied(name: str, arguments: list[Any]) -> Any:
        if name in algebra:
            return algebra[name](*arguments)
        letters, definition = DERIVED[name]
        return read(definition, dict(zip(letters, arguments, strict=True)), algebra)

    def value(part: ast.expr) -> Any:
        match part:
            case ast.BinOp(op=ast.Pow()):
                return algebra["power"](value(part.left), value(part.right))
            case ast.BinOp():
                return _OPERATORS[type(part.op)](value(part.left), value(part.right))
            case ast.UnaryOp():
                return -value(part.operand) if isinstance(part.op, ast.USub) else value(part.operand)
            case ast.Call(func=ast.Name(id=written)):
                name, arguments = _call(written, part.args)
                return applied(name, [value(argument) for argument in arguments])
            case ast.Name(id=name):
                if known := spelling.declared(name, values):
                    return values[known]
                return algebra["number"](CONSTANTS[spelling.spelled_out(name)])
        return algebra["number"](ast.literal_eval(part))

    return value(_tree(text))
