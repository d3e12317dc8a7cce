"""Functions that otherwise come from NumPy or SciPy, in operations that the compiler has. `bisection` needs
them, as it cannot call back. Each is as accurate as the rounding of its argument allows."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from lifelaws.engine import graph as g
from lifelaws.engine.functions import scipy_special
from lifelaws.engine.graph import Node

# In three parts, of which the first two have exact products with any multiple of a half below 2^22.
_PI = (3.1415926553308964, -1.7411031366654228e-09, -2.435410355594793e-18)
LARGEST_ANGLE = 1e7
_ROUNDER = 1.5 * 2.0**52
_TAIL_DEGREE, _TAIL_SCALE = 25, 4.0


def _series(x: Node, coefficients: list[float]) -> Node:
    return g.node("polynomial", x, value=tuple(coefficients))


@cache
def _tail_coefficients() -> list[float]:
    """Of log(Phi(-z) exp(z^2/2) / u) for positive z, which is smooth in 2u - 1 where u = 1/(1 + z/scale)."""
    x = chebyshev.chebpts1(8 * _TAIL_DEGREE)
    u = (1 + x) / 2
    logs = np.log(scipy_special("erfcx")(_TAIL_SCALE * (1 - u) / u * math.sqrt(0.5)) / 2 / u)
    return chebyshev.cheb2poly(chebyshev.chebfit(x, logs, _TAIL_DEGREE)).tolist()


def _log_normal_tail(size: Node) -> Node:
    u = _TAIL_SCALE / (_TAIL_SCALE + size)
    return (g.plain_log(u) + _series(2 * u - 1, _tail_coefficients())) - 0.5 * (size * size)


def _log_normal_cdf(z: Node) -> Node:
    tail = _log_normal_tail(g.magnitude(z))
    return g.where(z, 0, tail, g.node("log1p", -g.exp(tail)))


def _odd(function: Callable[[Node], Node]) -> Callable[[Node], Node]:
    """The function of either sign, given that of a positive number."""
    return lambda x: g.where(x, 0, -1, 1) * function(g.magnitude(x))


def _erf(x: Node) -> Node:
    taylor = [2 / math.sqrt(math.pi) * (-1) ** i / (math.factorial(i) * (2 * i + 1)) for i in range(18)]
    return g.where(x, 1, x * _series(x * x, taylor), 1 - 2 * g.exp(_log_normal_tail(math.sqrt(2) * x)))


def _nearest_whole(x: Node) -> Node:
    """The constants come last, where no rewrite joins them."""
    return g.node("add", g.node("add", x, g.const(_ROUNDER)), g.const(-_ROUNDER))


def _wave(x: Node, zero: float) -> Node:
    """sin(x - zero pi), from its nearest zero. NaN beyond `LARGEST_ANGLE`."""
    turns = _nearest_whole(x / math.pi - zero)
    rest = x
    for part in _PI:
        rest = rest - part * (turns + zero)
    is_odd = g.magnitude(turns - 2 * _nearest_whole(0.5 * turns))
    sine = rest * _series(rest * rest, [(-1) ** i / math.factorial(2 * i + 1) for i in range(11)])
    return g.where(g.magnitude(x), LARGEST_ANGLE, g.where(is_odd, 0.5, sine, -sine), math.nan)


APPROXIMATIONS: dict[str, Callable[[Node], Node]] = {
    "log_Phi": _log_normal_cdf,
    "erf": _odd(_erf),
    "atan": _odd(lambda x: g.exp(g.node("log_atan_exp", g.plain_log(x)))),
    "sin": lambda x: _wave(x, 0.0),
    "cos": lambda x: _wave(x, -0.5),
}
