"""Log odds of the regularised incomplete beta and gamma functions, far into both tails.

The argument is a log odds (beta) or a logarithm (gamma), and the shapes come as logarithms.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from lifelaws.engine import beta_fraction, gamma_series, operations
from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import Node

_UNDERFLOW = 1e-280
_LOG_UNDERFLOW = -640.0
_FRACTION_TERMS = 20  # continued fractions are used only where SciPy underflows, and there a dozen suffice


def beta_log_density(z: Node, log_a: Node, log_b: Node) -> Node:
    a, b = g.exp(log_a), g.exp(log_b)
    return -(a * g.softplus(-z)) - b * g.softplus(z) - operations.log_beta(a, b)


def gamma_log_density(t: Node, log_a: Node) -> Node:
    """By Stirling's form, in which nothing large cancels at a large shape."""
    a, gap = g.exp(log_a), t - log_a
    deviance = g.where(gap, 1, a * (g.expm1(gap) - gap), g.exp(t) - a * (1 + gap))
    return 0.5 * (log_a - np.log(2 * np.pi)) - deviance - operations.stirling_error(a)


@cache
def _program(density: Callable[..., Node], count: int) -> Program:
    return Program([density(*(g.symbol(f"_{i}") for i in range(count)))])


def _at(density: Callable[..., Node], *values: Array) -> Array:
    return _program(density, len(values))({f"_{i}": value for i, value in enumerate(values)})[0]


def _log_complement(log_p: Array) -> Array:
    return np.where(log_p > -0.7, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def _log_lower_beta(z: Array, log_a: Array, log_b: Array) -> Array:
    """By the continued fraction (DLMF 8.17.22), evaluated from its far end."""
    a, b, x = np.exp(log_a), np.exp(log_b), np.exp(-np.logaddexp(0, -z))
    tail = np.ones_like(z)
    for m in range(_FRACTION_TERMS, -1, -1):
        tail = 1 + (m + 1) * (b - m - 1) * x / (a + 2 * m + 1) / (a + 2 * m + 2) / tail
        tail = 1 - (a + m) / (a + 2 * m) * ((a + b + m) * x / (a + 2 * m + 1)) / tail
    return _at(beta_log_density, z, log_a, log_b) - log_a - np.log(tail)


def _beta_log_odds(z: Array, log_a: Array, log_b: Array) -> Array:
    from scipy import special

    # Mirror, so that the argument is at most 1/2 and is held to full relative accuracy.
    side = np.where(z > 0, -1.0, 1.0)
    z, log_a, log_b = z * side, np.where(z > 0, log_b, log_a), np.where(z > 0, log_a, log_b)
    a, b, x = np.exp(log_a), np.exp(log_b), special.expit(z)
    odds = np.empty_like(z)
    gamma_limit = b > 1e17 * np.maximum(a, 1) ** 2
    if gamma_limit.any():
        t = log_b + np.where(z < -37, z, np.log(np.logaddexp(0, z)))
        odds[gamma_limit] = _gamma_log_odds(t[gamma_limit], log_a[gamma_limit])
    rest = ~gamma_limit
    z, log_a, log_b, a, b, x = (v[rest] for v in (z, log_a, log_b, a, b, x))
    lower = special.betainc(a, b, x)
    upper = 1 - lower
    close = lower > 0.99
    upper[close] = special.betaincc(a[close], b[close], x[close])
    log_lower, log_upper = np.log(lower), np.log(upper)
    if (far := (lower < _UNDERFLOW) | (z < _LOG_UNDERFLOW)).any():
        log_lower[far] = _log_lower_beta(z[far], log_a[far], log_b[far])
        log_upper[far] = _log_complement(log_lower[far])
    if (far := (upper < _UNDERFLOW) & ~far).any():
        log_upper[far] = _log_upper_beta(z[far], log_a[far], log_b[far])
    odds[rest] = log_lower - log_upper
    return odds * side


def _log_upper_beta(z: Array, log_a: Array, log_b: Array) -> Array:
    """By the fraction in the odds x/(1-x), which, unlike the one above, needs no 1 - x."""
    a, b, odds = np.exp(log_a), np.exp(log_b), np.exp(-z)
    tail = np.ones_like(z)
    for m in range(_FRACTION_TERMS, -1, -1):
        tail = 1 + (m + 1) * odds / (b + 2 * m + 1) * (a + b + m) / (b + 2 * m + 2) / tail
        tail = 1 - odds * (a - 1 - m) / (b + 2 * m) * (b + m) / (b + 2 * m + 1) / tail
    return _at(beta_log_density, z, log_a, log_b) + np.logaddexp(0, -z) - log_b - np.log(tail)


def _gamma_log_odds(t: Array, log_a: Array) -> Array:
    from scipy import special

    a, x = np.exp(log_a), np.exp(t)
    lower, upper = special.gammainc(a, x), special.gammaincc(a, x)
    log_lower, log_upper = np.log(lower), np.log(upper)
    if (far := (lower < _UNDERFLOW) | (t < _LOG_UNDERFLOW)).any():
        series = special.hyp1f1(1, a[far] + 1, x[far])
        log_lower[far] = _at(gamma_log_density, t[far], log_a[far]) - log_a[far] + np.log(series)
        log_upper[far] = _log_complement(log_lower[far])
    if (far := (upper < _UNDERFLOW) & ~far & np.isfinite(x)).any():
        shape, value = a[far], x[far]
        tail = value
        for m in range(_FRACTION_TERMS, 0, -1):  # Legendre's fraction
            tail = value + 2 * m - 1 - shape - m * (m - shape) / tail
        log_upper[far] = _at(gamma_log_density, t[far], log_a[far]) - np.log(tail)
    return log_lower - log_upper


@dataclass(frozen=True)
class _ShapeDerivatives:
    """A graph operation that gives every first and second derivative in the shapes at once. They have
    no closed form. They come from a series or a continued fraction where that converges, and elsewhere
    from central differences, good to about 1e-8."""

    function: Callable[..., Array]

    def __call__(self, *args: Array) -> dict[tuple[int, ...], Array]:
        orders: tuple[tuple[int, ...], ...]
        if self.function is _beta_log_odds:
            orders, found = beta_fraction.ORDERS, beta_fraction.shape_derivatives(*args)
        else:
            orders, found = ((1,), (1, 1)), gamma_series.log_odds(args[0], args[1], gamma_log_density, True)
        if (lost := np.isnan(found).any(axis=0) & np.isfinite(args[0])).any():
            differences = self._differences(*(np.broadcast_to(arg, lost.shape)[lost] for arg in args))
            found[:, lost] = [differences[order] for order in orders]
        return dict(zip(orders, found, strict=True))

    def _differences(self, *args: Array) -> dict[tuple[int, ...], Array]:
        point = np.array(np.broadcast_arrays(*args), dtype=float)
        # The function varies over a relative change of 1/sqrt(shape) in the smaller shape.
        step = 1e-4 / np.sqrt(1 + np.exp(point[1:].min(axis=0)))
        axes = np.eye(len(args))[1:]
        directions = np.vstack([axes, axes.sum(axis=0)]) if len(axes) > 1 else axes
        offsets = np.vstack([0 * axes[:1], directions, -directions]).T
        values = _flat(
            self.function, *(v + np.multiply.outer(o, step) for v, o in zip(point, offsets, strict=True))
        )
        above, below = np.split(values[1:], 2)
        slope, bend = (above - below) / (2 * step), (above + below - 2 * values[0]) / step**2
        found = {(1,): slope[0], (1, 1): bend[0]}
        if len(axes) > 1:
            found |= {(2,): slope[1], (2, 2): bend[1], (1, 2): (bend[2] - bend[0] - bend[1]) / 2}
        return found

    def partial(self, n: Node, index: int) -> Node:
        return g.ZERO  # `_LogOdds` differentiates through its other arguments


def _flat(function: Callable[..., Array], *args: Array) -> Array:
    arrays = np.broadcast_arrays(*args)
    return function(*(array.astype(float).ravel() for array in arrays)).reshape(arrays[0].shape)


@dataclass(frozen=True)
class _LogOdds:
    """A graph operation: the function, or its derivative in the shapes that `differenced` lists, which
    is read from a last argument, the `_ShapeDerivatives`. The slope in the first argument is exact."""

    function: Callable[..., Array]
    log_density: Callable[..., Node]
    differenced: tuple[int, ...] = ()

    def __call__(self, *args: Any) -> Array:
        if self.differenced:
            return args[-1][self.differenced]
        if self.function is _beta_log_odds:
            return _flat(self.function, *args)
        found = gamma_series.log_odds(args[0], args[1], gamma_log_density)[0, ...]
        if (lost := np.isnan(found) & ~np.isnan(args[0])).any():
            found[lost] = _flat(self.function, *(np.broadcast_to(arg, lost.shape)[lost] for arg in args))
        return found

    def partial(self, n: Node, index: int) -> Node:
        args = n.args[:-1] if self.differenced else n.args
        if index > 0:
            return self._node(args, (*self.differenced, index)) if index < len(args) else g.ZERO
        names = [f"_{i}" for i in range(len(args))]
        symbols = tuple(map(g.symbol, names))
        odds = self._node(symbols, ())
        slope = g.exp(self.log_density(*symbols) + g.softplus(odds) + g.softplus(-odds))
        for shape in self.differenced:
            slope = derivative(slope, names[shape])
        return g.substitute(slope, dict(zip(names, args, strict=True)))

    def _node(self, args: tuple[Node, ...], differenced: tuple[int, ...]) -> Node:
        derivatives = (
            [g.node("special", *args, value=_ShapeDerivatives(self.function))] if differenced else []
        )
        return g.node(
            "special", *args, *derivatives, value=replace(self, differenced=tuple(sorted(differenced)))
        )


def beta_log_odds(z: Node, log_a: Node, log_b: Node) -> Node:
    return g.node("special", z, log_a, log_b, value=_LogOdds(_beta_log_odds, beta_log_density))


def gamma_log_odds(t: Node, log_a: Node) -> Node:
    return g.node("special", t, log_a, value=_LogOdds(_gamma_log_odds, gamma_log_density))
