"""The operations of an expression graph, each with its value and slope, and accurate forms made of them.

A compound operation, such as softplus, stays one node while it is differentiated, and is then expanded into
plain ones. An operation that is also a named function takes its value and slope from `functions`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from lifelaws.engine import functions
from lifelaws.engine import graph as g
from lifelaws.engine.functions import FUNCTIONS, scipy_special
from lifelaws.engine.graph import Node

_LINEAR = -37.0  # below this, e^t is under half an ulp of 1 and the double exponentials are linear in t


def _polynomial(x: Node, coefficients: Sequence[float]) -> Node:
    total = g.const(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = g.node("add", g.const(coefficient), total * x)
    return total


def log_exprel(a: Node, log_size: Node | None = None) -> Node:
    """log((e^a - 1) / a), smooth through a = 0. Given `log_size`, that of a, it holds where a overflows."""
    size = g.magnitude(a)
    series = a * 0.5 + a * a * _polynomial(a * a, [1 / 24, -1 / 2880, 1 / 181440, -1 / 9676800])
    closed = g.where(a, 0, 0, a) + g.node("log", -g.expm1(-size)) - (log_size or g.node("log", size))
    return g.where(size, 0.1, series, closed)


def log_sinc(angle: Node) -> Node:
    """log(sin(angle) / angle) for an acute angle."""
    series = tuple((-1) ** i / math.factorial(2 * i + 1) for i in range(13))
    return g.plain_log(g.node("polynomial", angle * angle, value=series))


def log_half_normal_cdf(t: Node) -> Node:
    """log(2 Phi(e^t) - 1)"""
    linear = t + 0.5 * math.log(2 / math.pi)
    return g.where(t, _LINEAR / 2, linear, g.plain_log(g.node("erf", math.sqrt(0.5) * g.exp(t))))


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
    """log F for F = 1 - exp(-e^t). Where F is near 1, its rounding error is added back to the logarithm."""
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


def _log_poisson_tail(t: Node, count: int) -> Node:
    """The log chance of at least `count` events where e^t are expected."""
    mean = g.exp(t)
    series = _polynomial(mean, [1 / math.factorial(count + i) for i in range(22)])
    fewer = _polynomial(mean, [1 / math.factorial(i) for i in range(count)]) * g.exp(-mean)
    small = g.where(mean, 2, series, g.where(mean, 750, g.node("add", g.ONE, -fewer), 1))
    return g.where(mean, 2, count * t - mean, 0) + g.node("log", small)


def _log_atan_exp(t: Node) -> Node:
    """Reduced by atan y = pi/2 - atan(1/y) and atan y = pi/4 + atan((y - 1)/(y + 1)) to a short series."""
    y, turn = _decay(t), math.sqrt(2) - 1
    reduced = g.where(y, turn, y, g.node("div", y - 1, y + 1))
    angle = g.where(y, turn, 0, math.pi / 4) + reduced * _polynomial(
        reduced * reduced, [(-1) ** i / (2 * i + 1) for i in range(20)]
    )
    return g.where(t, _LINEAR, t, g.node("log", g.where(t, 0, angle, math.pi / 2 - angle)))


def _log_normal_slope(n: Node, t: Node) -> Node:
    return -0.5 * (t * t) - 0.5 * math.log(2 * math.pi) - n


def _far_log_normal_slope(n: Node, t: Node) -> Node:
    """By the series of Mills's ratio, where the difference would be rounding noise."""
    series = g.node("polynomial", 1 / (t * t), value=(0.0, 1.0, -5 / 2, 37 / 3, -353 / 4))
    return g.where(t, -100, g.plain_log(-t) + series, _log_normal_slope(n, t))


def _slope(name: str, t: Node) -> Node:
    return g.node(f"{name}_slope", t, sign=1)


@dataclass(frozen=True)
class Operation:
    """`slope` takes the node and its argument; `calculus` has the rules for several arguments. A plain
    operation has a `value` on arrays. A compound one has an `expansion`, of its argument and any setting."""

    slope: Callable[[Node, Node], Node] | None = None
    expansion: Callable[..., Node] | None = None
    value: Callable[..., Any] | None = None


_NAMED = ("exp", "expm1", "log", "log1p", "sin", "cos", "atan", "erf")
# For reading their slopes, which hold only whole powers and the roots of constants.
_NODES: functions.Algebra = {
    **{name: partial(g.node, name) for name in _NAMED},
    "exp": g.exp,
    "number": g.const,
    "power": lambda base, exponent: math.prod([base] * int(exponent.value), start=g.ONE),
    "sqrt": lambda constant: g.const(math.sqrt(constant.value)),
}


def _named(name: str) -> Operation:
    function = FUNCTIONS[name]
    return Operation(lambda n, a: functions.read(name, function.slope, _NODES, a, y=n), value=function.value)


# Slopes that are positive are written as products, so that their logarithms, which make up a density, need
# no exponential that could overflow.
OPERATIONS = {
    **{name: _named(name) for name in _NAMED},
    "add": Operation(value=np.add),
    "mul": Operation(value=np.multiply),
    "div": Operation(value=np.divide),
    "where": Operation(value=lambda a, b, if_less, otherwise: np.where(a < b, if_less, otherwise)),
    "neg": Operation(lambda n, a: g.MINUS_ONE, value=np.negative),
    "log_gamma": Operation(lambda n, a: g.node("digamma", a), value=scipy_special("gammaln")),
    "digamma": Operation(lambda n, a: g.node("trigamma", a), value=scipy_special("digamma")),
    "trigamma": Operation(value=scipy_special("zeta", 2)),
    "log_normal_cdf": Operation(lambda n, t: g.exp(_log_normal_slope(n, t)), value=scipy_special("log_ndtr")),
    # The same for a typed formula, whose slope is followed over the whole line in search of modes.
    "log_Phi": Operation(lambda n, t: g.exp(_far_log_normal_slope(n, t)), value=scipy_special("log_ndtr")),
    "plain_log": Operation(_named("log").slope, lambda a: g.node("log", a)),
    "polynomial": Operation(
        lambda n, a: g.node("polynomial", a, value=tuple(i * c for i, c in enumerate(n.value))[1:]),
        _polynomial,
    ),
    "softplus": Operation(
        lambda n, t: g.sigmoid(t), lambda t: g.where(t, 0, 0, t) + g.node("log1p", _decay(t))
    ),
    "sigmoid": Operation(lambda n, t: n * g.sigmoid(-t), _sigmoid),
    "log_excess_exp": Operation(lambda n, t: g.exp(2 * t - g.softplus(t) - n), _log_excess_exp),
    "log_atan_exp": Operation(lambda n, t: g.exp(t - n - g.softplus(2 * t)), _log_atan_exp),
    "log_poisson_tail": Operation(
        lambda n, t: g.exp(n.value * t - g.exp(t) - math.lgamma(n.value) - n), _log_poisson_tail
    ),
    # The maps between log cumulative hazard, log odds and log CDF, with their slopes and the logs of those.
    "log_1m_exp_exp": Operation(lambda n, t: _slope(n.op, t), _log_1m_exp_exp),
    "log_1m_exp_exp_slope": Operation(
        lambda n, t: n * (1 - _slope("log_expm1_exp", t)),
        lambda t: g.where(t, 7, _slope("log_expm1_exp", t) * g.exp(-g.exp(t)), 0),
    ),
    "log_expm1_exp": Operation(lambda n, t: _slope(n.op, t), lambda t: g.exp(t) + g.log_1m_exp_exp(t)),
    "log_expm1_exp_slope": Operation(
        lambda n, t: n * (1 - _slope("log_1m_exp_exp", t)),
        lambda t: g.where(t, _LINEAR, 1, g.exp(t) / _one_minus_survival(t)),
    ),
    "log_expm1_exp_log_slope": Operation(
        lambda n, t: 1 - _slope("log_1m_exp_exp", t), lambda t: t - g.log_1m_exp_exp(t)
    ),
    "log_log1p_exp": Operation(
        lambda n, t: _slope(n.op, t), lambda t: g.where(t, _LINEAR, t, g.node("log", g.softplus(t)))
    ),
    "log_log1p_exp_slope": Operation(
        lambda n, t: n * (g.sigmoid(-t) - n), lambda t: g.where(t, _LINEAR, 1, g.sigmoid(t) / g.softplus(t))
    ),
    "log_log1p_exp_log_slope": Operation(
        lambda n, t: g.sigmoid(-t) - _slope("log_log1p_exp", t),
        lambda t: -g.softplus(-t) - g.log_log1p_exp(t),
    ),
}
_EXPANDED: dict[Node, Node] = {}


def _expanded(n: Node) -> Node:
    if n not in _EXPANDED:
        _EXPANDED[n] = _expansion(n)
    return _EXPANDED[n]


def _expansion(n: Node) -> Node:
    if n.op in OPERATIONS and (expansion := OPERATIONS[n.op].expansion):
        settings = () if n.value is None else (n.value,)
        return _expanded(expansion(n.args[0], *settings))
    # Signs serve only the rewrites, which are over. Dropping them merges nodes that differ in nothing else.
    return g.node(n.op, *map(_expanded, n.args), value=n.value) if n.args else n


def expand(roots: Sequence[Node]) -> list[Node]:
    """The same expressions in operations that NumPy, SciPy or the compiler have."""
    # Arguments first, so that the recursion stays shallow.
    for n in g.ordered(roots, stop=_EXPANDED.__contains__):
        _expanded(n)
    return [_expanded(root) for root in roots]
