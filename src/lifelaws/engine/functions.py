"""Functions assembled from graph operations, and the expansion of compound operations into plain ones."""

import math
from collections.abc import Callable, Sequence
from functools import cache

from lifelaws.engine import graph as g
from lifelaws.engine.graph import Node

_LINEAR = -37.0  # below this, e^t is under half an ulp of 1 and the double exponentials are linear in t


def _polynomial(x: Node, coefficients: Sequence[float]) -> Node:
    total = g.const(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = g.node("add", g.const(coefficient), total * x)
    return total


def log_exprel(a: Node) -> Node:
    """log((e^a - 1) / a), smooth through a = 0."""
    size = g.magnitude(a)
    series = a * 0.5 + a * a * _polynomial(a * a, [1 / 24, -1 / 2880, 1 / 181440, -1 / 9676800])
    closed = g.where(a, 0, 0, a) + g.node("log", -g.expm1(-size)) - g.node("log", size)
    return g.where(size, 0.1, series, closed)


def excess(w: Node) -> Node:
    """w - log(1 + w) for positive w, without the cancellation near 0."""
    return g.exp(g.node("log_excess_exp", g.log(w)))


def stirling_error(a: Node) -> Node:
    inverse = g.exp(-g.log(a))
    series = inverse * _polynomial(inverse * inverse, [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188])
    # Gamma(a + 1) = a Gamma(a) keeps the derivatives finite as a goes to 0.
    exact = g.node("log_gamma", 1 + a) - (a + 0.5) * g.log(a) + a - 0.5 * math.log(2 * math.pi)
    return g.where(a, 15, exact, series)


def log_beta(a: Node, b: Node) -> Node:
    """By Stirling's form: a difference of log-gammas loses every digit when one shape dwarfs the other."""
    log_ratio = g.log(a) - g.log(b)
    return (
        0.5 * (math.log(2 * math.pi) - g.log(a + b))
        - (a - 0.5) * g.softplus(-log_ratio)
        - (b - 0.5) * g.softplus(log_ratio)
        + (stirling_error(a) + stirling_error(b) - stirling_error(a + b))
    )


def _decay(t: Node) -> Node:
    return g.node("exp", -g.magnitude(t))


def _one_minus_survival(t: Node) -> Node:
    return -g.node("expm1", -g.exp(t))


def _log_1m_exp_exp(t: Node) -> Node:
    """One logarithm serves both tails: near 1, add back what rounding took from its argument."""
    cdf = _one_minus_survival(t)
    lost = g.node("add", g.ONE, -cdf) - g.exp(-g.exp(t))
    return g.where(t, _LINEAR, t, g.node("log", cdf) + g.where(t, 0, 0, lost))


def _sigmoid(t: Node) -> Node:
    if t.op == "log_expm1_exp":
        return _one_minus_survival(t.args[0])
    if t.op == "neg" and t.args[0].op == "log_expm1_exp":
        return g.exp(-g.exp(t.args[0].args[0]))
    return g.where(t, 0, _decay(t), 1) * g.node("div", g.ONE, 1 + _decay(t))


def _log_excess_exp(t: Node) -> Node:
    w = g.exp(t)
    series = 2 * t + g.node("log", _polynomial(w, [(-1) ** i / (i + 2) for i in range(12)]))
    return g.where(t, -3, series, t + g.node("log1p", -g.exp(g.log_log1p_exp(t) - t)))


_EXPANSIONS: dict[str, Callable[[Node], Node]] = {
    "softplus": lambda t: g.where(t, 0, 0, t) + g.node("log1p", _decay(t)),
    "sigmoid": _sigmoid,
    "log_1m_exp_exp": _log_1m_exp_exp,
    "log_expm1_exp": lambda t: g.exp(t) + g.log_1m_exp_exp(t),
    "log_log1p_exp": lambda t: g.where(t, _LINEAR, t, g.node("log", g.softplus(t))),
    "log_expm1_exp_slope": lambda t: g.where(t, _LINEAR, 1, g.exp(t) / _one_minus_survival(t)),
    "log_1m_exp_exp_slope": lambda t: g.where(
        t, 7, g.node("log_expm1_exp_slope", t, sign=1) * g.exp(-g.exp(t)), 0
    ),
    "log_log1p_exp_slope": lambda t: g.where(t, _LINEAR, 1, g.sigmoid(t) / g.softplus(t)),
    "log_excess_exp": _log_excess_exp,
}


@cache
def _expanded(n: Node) -> Node:
    if n.op in _EXPANSIONS:
        return _expanded(_EXPANSIONS[n.op](n.args[0]))
    return g.node(n.op, *map(_expanded, n.args), sign=n.sign, value=n.value)


def expand(roots: Sequence[Node]) -> list[Node]:
    """The same expressions in operations that NumPy, SciPy or the compiler have."""
    for n in g.ordered(roots):  # arguments first, so that the recursion stays shallow
        _expanded(n)
    return [_expanded(root) for root in roots]
