"""Expression graphs that keep their own tails accurate.

Equal expressions are one node. The constructors rewrite as they build, so that a textbook formula
such as ``log(1 - exp(-a*x))`` turns into operations that neither cancel nor overflow. Every rewrite
preserves the mathematical value; most rest on a node's known sign.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from lifelaws.engine.locks import fork_safe_lock


class Node:
    """One operation. `sign` is +1 or -1 where it is known, else 0; `symbols` names what it depends on.
    `rank` is a checksum of its structure, the same in every process."""

    __slots__ = ("args", "op", "rank", "sign", "symbols", "value")

    def __init__(self, op: str, args: tuple[Node, ...], sign: int, value: Any) -> None:
        self.op, self.args, self.sign, self.value = op, args, sign, value
        label = "" if op == "special" else value
        self.rank: int = zlib.crc32(f"{op}{label}{[arg.rank for arg in args]}".encode())
        self.symbols: frozenset[str] = frozenset([value] if op == "symbol" else []).union(
            *[arg.symbols for arg in args]
        )

    def __add__(self, other: Operand) -> Node:
        return add(self, as_node(other))

    def __sub__(self, other: Operand) -> Node:
        return add(self, neg(as_node(other)))

    def __rsub__(self, other: float) -> Node:
        return add(const(other), neg(self))

    def __mul__(self, other: Operand) -> Node:
        return mul(self, as_node(other))

    def __truediv__(self, other: Operand) -> Node:
        return div(self, as_node(other))

    def __rtruediv__(self, other: float) -> Node:
        return div(const(other), self)

    def __neg__(self) -> Node:
        return neg(self)

    __radd__ = __add__
    __rmul__ = __mul__


Operand = Node | float
_NODES: dict[tuple, Node] = {}
_INTERNING = fork_safe_lock()


def node(op: str, *args: Node, sign: int = 0, value: Any = None) -> Node:
    """The one node with this operation and these arguments, with no rewriting."""
    key = (op, args, sign, value)
    if key not in _NODES:
        with _INTERNING:  # nodes are compared by identity, so two threads must end with the same one
            _NODES.setdefault(key, Node(op, args, sign, value))
    return _NODES[key]


def const(value: float) -> Node:
    return node("const", sign=int(value > 0) - int(value < 0), value=float(value))


def symbol(name: str) -> Node:
    return node("symbol", value=name)


def as_node(value: Operand) -> Node:
    return value if isinstance(value, Node) else const(value)


ZERO, ONE, MINUS_ONE = const(0), const(1), const(-1)
STATE = "_state"  # the symbol that a function of one variable is written in


def _commutative(op: str, a: Node, b: Node, sign: int) -> Node:
    """Arguments are ordered by `rank`. Their order decides that of the sums in a derivative, and so its
    rounding, which must not depend on what the process built before."""
    if a.op != "const" and b.rank < a.rank:
        a, b = b, a
    return node(op, a, b, sign=sign)


def _has_constant(a: Node, op: str) -> bool:
    """Sums and products keep a constant, if any, as their first argument."""
    return a.op == op and a.args[0].op == "const"


def neg(a: Node) -> Node:
    if a.op == "const":
        return const(-a.value)
    if a.op == "neg":
        return a.args[0]
    if _has_constant(a, "add"):
        return add(neg(a.args[0]), neg(a.args[1]))
    return node("neg", a, sign=-a.sign)


def _complement(a: Node) -> Node | None:
    """1 - a without a subtraction, where the form of `a` allows it."""
    if a.op == "exp":
        return neg(expm1(a.args[0]))
    if a.op == "sigmoid":
        return sigmoid(neg(a.args[0]))
    if a.op == "neg" and a.args[0].op == "expm1":
        return exp(a.args[0].args[0])
    if a.op == "mul" and a.args[0] is a.args[1] and a.args[0].op in ("exp", "sigmoid", "neg"):
        return neg(expm1(log(a))) if a.args[0].sign > 0 else None
    return None


def _add_constant(c: Node, a: Node) -> Node:
    if a.op == "const":
        return const(c.value + a.value)
    if c is ZERO:
        return a
    if _has_constant(a, "add"):
        return _add_constant(const(c.value + a.args[0].value), a.args[1])
    rest = neg(a) if c.sign > 0 else a
    size = 1.0
    if _has_constant(rest, "mul"):
        size, rest = rest.args[0].value, rest.args[1]
    if size == abs(c.value) and (complement := _complement(rest)):
        return mul(c, complement)
    return node("add", c, a, sign=c.sign if c.sign == a.sign else 0)


def add(a: Node, b: Node) -> Node:
    if a.op == "const":
        return _add_constant(a, b)
    if b.op == "const":
        return _add_constant(b, a)
    if (a.op == "neg" and a.args[0] is b) or (b.op == "neg" and b.args[0] is a):
        return ZERO
    return _commutative("add", a, b, a.sign if a.sign == b.sign else 0)


def mul(a: Node, b: Node) -> Node:
    if b.op == "const":
        a, b = b, a
    if b.op == "const":
        return const(a.value * b.value)
    if a is ZERO or a is ONE:
        return ZERO if a is ZERO else b
    if a.op == "neg" or (a.op == "const" and a.sign < 0):
        return neg(mul(neg(a), b))
    if b.op == "neg":
        return neg(mul(a, neg(b)))
    return _commutative("mul", a, b, 1 if a is b else a.sign * b.sign)


def div(a: Node, b: Node) -> Node:
    if a is ZERO:
        return ZERO
    if b.op == "const" and b is not ZERO:
        return mul(a, const(1 / b.value))
    if b.op == "exp":
        return mul(a, exp(neg(b.args[0])))
    if b.op == "add" and b.sign > 0 and a in b.args:
        return sigmoid(log(a) - log(b.args[1] if b.args[0] is a else b.args[0]))
    return node("div", a, b, sign=a.sign * b.sign)


def power(base: Node, exponent: Node) -> Node:
    if exponent.op == "const" and exponent.value == round(exponent.value) and abs(exponent.value) <= 16:
        count = int(exponent.value)
        if base.sign <= 0 or count in (0, 1):
            product = math.prod([base] * abs(count), start=ONE)
            return product if count >= 0 else div(ONE, product)
    return exp(mul(exponent, log(base)))


def exp(a: Node) -> Node:
    if a.op == "const" and a.value < 700:
        return const(math.exp(a.value))
    if a.op == "log_log1p_exp":
        return softplus(a.args[0])
    return node("exp", a, sign=1)


def expm1(a: Node) -> Node:
    return node("expm1", a, sign=a.sign)


def log1p(a: Node) -> Node:
    return softplus(log(a)) if a.sign > 0 else node("log1p", a, sign=a.sign)


def _log_of_negated(a: Node) -> Node | None:
    if a.op == "expm1" and a.sign < 0:
        return log_1m_exp_exp(log(neg(a.args[0])))
    if a.op == "log_1m_exp_exp":
        return log_log1p_exp(neg(log_expm1_exp(a.args[0])))
    return _log_of_product(a, -1)


def _log_of_product(a: Node, sign: int) -> Node | None:
    """log(sign * a) factor by factor, which one factor of known sign allows."""
    if a.op not in ("mul", "div"):
        return None
    left, right = a.args
    left_sign = left.sign or right.sign * sign
    if not left_sign:
        return None
    first, second = log(left * left_sign), log(right * (left_sign * sign))
    return first + second if a.op == "mul" else first - second


def log(a: Node) -> Node:
    """The logarithm of an expression that is taken to be positive."""
    if a.op == "const" and a.sign > 0:
        return const(math.log(a.value))
    if a.op in _LOG_OF and a.sign > 0:
        return _LOG_OF[a.op](*a.args)
    if a.op == "add" and a.args[0] is ONE:
        return log1p(a.args[1])
    if a.op == "add" and a.sign > 0:
        return logaddexp(log(a.args[0]), log(a.args[1]))
    rewritten = _log_of_negated(a.args[0]) if a.op == "neg" else _log_of_product(a, 1)
    return rewritten or node("log", a)


def plain_log(a: Node) -> Node:
    """A logarithm that is never rewritten, and so is NaN just where its argument is negative."""
    return log(a) if a.op == "const" else node("plain_log", a)


def where(a: Operand, b: Operand, if_less: Operand, otherwise: Operand) -> Node:
    """`if_less` where a < b, else `otherwise`. The branch not taken may be infinite or undefined."""
    first, second = as_node(if_less), as_node(otherwise)
    if first is second:
        return first
    return node("where", as_node(a), as_node(b), first, second, sign=first.sign * (first.sign == second.sign))


def magnitude(a: Node) -> Node:
    a = a.args[0] if a.op == "neg" else a
    return a * a.sign if a.sign else where(a, 0, -a, a)


def logaddexp(a: Node, b: Node) -> Node:
    high, low = where(a, b, b, a), where(a, b, a, b)
    return high + softplus(low - high)


def softplus(t: Node) -> Node:
    """log(1 + e^t)"""
    if t.op == "log_expm1_exp":
        return exp(t.args[0])
    if t.op == "neg" and t.args[0].op == "log_expm1_exp":
        return neg(log_1m_exp_exp(t.args[0].args[0]))
    return node("softplus", t, sign=1)


def sigmoid(t: Node) -> Node:
    """1 / (1 + e^-t)"""
    return node("sigmoid", t, sign=1)


def log_expm1_exp(t: Node) -> Node:
    """log(exp(e^t) - 1): from log cumulative hazard to log odds."""
    return t.args[0] if t.op == "log_log1p_exp" else node("log_expm1_exp", t)


def log_log1p_exp(t: Node) -> Node:
    """log(log(1 + e^t)): from log odds to log cumulative hazard."""
    return t.args[0] if t.op == "log_expm1_exp" else node("log_log1p_exp", t)


def log_1m_exp_exp(t: Node) -> Node:
    """log(1 - exp(-e^t)): from log cumulative hazard to log CDF."""
    return node("log_1m_exp_exp", t, sign=-1)


_LOG_OF: dict[str, Callable[[Node], Node]] = {
    "exp": lambda a: a,
    "expm1": lambda a: log_expm1_exp(log(a)),
    "softplus": log_log1p_exp,
    "sigmoid": lambda t: -softplus(-t),
    "log_expm1_exp_slope": lambda t: t - log_1m_exp_exp(t),
    "log_1m_exp_exp_slope": lambda t: t - log_expm1_exp(t),
    "log_log1p_exp_slope": lambda t: -softplus(-t) - log_log1p_exp(t),
}
_CONSTRUCTORS: dict[str, Callable[..., Node]] = {
    build.__name__: build
    for build in (add, mul, div, neg, exp, expm1, log, log1p, where, softplus, log_expm1_exp, log_log1p_exp)
}


def ordered(roots: Iterable[Node], stop: Callable[[Node], bool] = lambda _: False) -> list[Node]:
    """Every node under the roots, each after its arguments; the walk does not pass a `stop` node."""
    done: dict[Node, None] = {}
    path: list[Node] = []
    waiting = [iter(roots)]  # and then the arguments of each node of the path
    while waiting:
        for n in waiting[-1]:
            if n not in done and n.args and not stop(n):
                path.append(n)
                waiting.append(iter(n.args))
                break
            done[n] = None
        else:
            waiting.pop()
            if path:
                done[path.pop()] = None
    return list(done)


def substitute(root: Node, values: Mapping[str, Node]) -> Node:
    """The expression with symbols replaced by other expressions."""
    new: dict[Node, Node] = {}
    for old in ordered([root], stop=lambda n: n.symbols.isdisjoint(values)):
        if old.symbols.isdisjoint(values):
            new[old] = old
        elif old.op == "symbol":
            new[old] = values[old.value]
        else:
            args = [new[arg] for arg in old.args]
            build = _CONSTRUCTORS.get(old.op)
            new[old] = build(*args) if build else node(old.op, *args, sign=old.sign, value=old.value)
    return new[root]
