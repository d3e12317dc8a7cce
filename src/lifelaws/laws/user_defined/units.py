"""How a typed formula's parameters change with the unit of time, which lets a search centre on any data."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import STATE
from lifelaws.engine.positive.terms import log_of
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.parameter import FIRST
from lifelaws.laws.user_defined import typed_step

_STATES = np.linspace(-1.5, 1.0, 12)
_EXACT = 1e-8


def _slopes(layer: Layer, theta: Array) -> tuple[Array, Array]:
    """The derivatives of the formula's log slope in the log unit of time and in the coordinates, by point."""
    symbols = typed_step.coordinates(len(layer.parameters))
    root = log_of(typed_step.form(layer, symbols).slope, is_slope=True)
    names = [STATE, FIRST, *(n.value for n in symbols)]
    inputs = dict(zip(names, [_STATES, 1.0, *theta.T[..., None]], strict=True))
    outputs = Program([derivative(root, name) for name in names])(inputs)
    by_time, by_first, *others = (np.broadcast_to(output, (len(theta), len(_STATES))) for output in outputs)
    return by_time + by_first, np.stack(others, axis=-1)


def _recognised(powers: Array, shapes: dict[str, Array]) -> float | str | None:
    """A power that was found at several parameter values, as a number or as a formula in one shape."""
    if np.allclose(powers, number := round(2 * float(powers[0])) / 2, rtol=0, atol=100 * _EXACT):
        return number
    for (name, values), sign, constant in product(shapes.items(), (-1, 1), range(-2, 3)):
        for text, found in ((f"{sign}*{name}", sign * values), (f"{sign}/{name}", sign / values)):
            if np.allclose(powers, found + constant, rtol=0, atol=100 * _EXACT):
                return f"{text} + {constant}" if constant else text
    return None


def with_time_powers(layer: Layer) -> Layer:
    """The layer with its parameters' powers of time, if rescaling some of them undoes a change of unit."""
    specs = layer.parameters
    theta = 0.4 * np.cos(np.arange(1.0, 1 + 3 * len(specs)) ** 2).reshape(3, -1)
    if not layer.is_baseline or not layer.support.is_half_line:
        return layer
    by_unit, slopes = _slopes(layer, theta)
    if not (np.isfinite(by_unit).all() and np.isfinite(slopes).all()):
        return layer
    free = [i for i, s in enumerate(specs) if s.real or (s.lower, s.upper, s.shift) == (0, math.inf, False)]
    for chosen in (list(c) for size in range(1, len(free) + 1) for c in combinations(free[::-1], size)):
        powers = (np.linalg.pinv(slopes[..., chosen]) @ -by_unit[..., None])[..., 0]
        miss = by_unit + (slopes[..., chosen] * powers[:, None]).sum(axis=2)
        if np.abs(miss).max() > _EXACT * (1 + np.abs(by_unit).max()):
            continue
        shapes = {
            s.name: s.value(theta[:, i]) for i, s in enumerate(specs) if i not in chosen and not s.shift
        }
        found = {i: _recognised(column, shapes) for i, column in zip(chosen, powers.T, strict=True)}
        if None not in found.values():
            timed = (
                replace(spec, time_power=found.get(i) or spec.time_power) for i, spec in enumerate(specs)
            )
            return replace(layer, parameters=tuple(timed))
    return layer
