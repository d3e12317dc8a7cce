"""How a typed formula's parameters change with the unit of time, which lets a search centre on any data."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np

from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import STATE
from lifelaws.engine.positive.terms import log_of
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.parameter import FIRST, Parameter
from lifelaws.laws.core.timed import Signed, Timed, recast
from lifelaws.laws.user_defined import typed_step
from lifelaws.laws.user_defined.dimensions import suggested_powers

_STATES = np.linspace(-1.5, 1.0, 12)
_EXACT = 1e-8
_POINTS, _FEWEST_POINTS = 6, 4  # at which the powers are found


def _slopes(layer: Layer, theta: Array) -> tuple[Array, Array]:
    """The derivatives of the formula's log slope in the log unit of time and in the coordinates, by point."""
    symbols = typed_step.coordinates(len(layer.parameters))
    root = log_of(typed_step.form(layer, symbols).slope, is_slope=True)
    names = [STATE, FIRST, *(n.value for n in symbols)]
    inputs = dict(zip(names, [_STATES, 1.0, *theta.T[..., None]], strict=True))
    outputs = Program([derivative(root, name) for name in names])(inputs)
    by_time, by_first, *others = (np.broadcast_to(output, (len(theta), len(_STATES))) for output in outputs)
    return by_time + by_first, np.stack(others, axis=-1)


def _candidates(shapes: dict[str, Array]) -> Iterator[tuple[str, Array]]:
    """The formulas in the shapes that a power may be a multiple of, each with its values."""
    yield from shapes.items()
    yield from ((f"(1/{name})", 1 / values) for name, values in shapes.items())
    for (a, first), (b, second) in permutations(shapes.items(), 2):
        yield from ((f"({a} + {b})", first + second), (f"({a} - {b})", first - second))
        yield from ((f"({a}*{b})", first * second), (f"({a}/{b})", first / second))


def _recognised(powers: Array, shapes: dict[str, Array]) -> float | str | None:
    """A power that was found at several parameter values, as a number or as a formula in the shapes."""
    if np.allclose(powers, number := round(float(powers[0]), 6), rtol=0, atol=100 * _EXACT):
        return number + 0.0
    for text, values in _candidates(shapes):
        factor, constant = np.linalg.lstsq(np.vander(values, 2), powers)[0].round(6).tolist()
        if np.allclose(powers, factor * values + constant, rtol=0, atol=100 * _EXACT):
            return f"{factor:g}*{text} + {constant:g}" if constant else f"{factor:g}*{text}"
    return None


def _multiplied(spec: Parameter, power: float | str) -> Parameter:
    """The parameter, if a change of unit multiplies it by this power."""
    if not power or spec.shift:
        return spec
    if (spec.lower, spec.upper) == (0, math.inf):
        return replace(spec, time_power=power)
    return recast(spec, Signed if spec.lower < 0 < spec.upper else Timed, power=power)


def _with_rate(
    spec: Parameter, coordinates: Array, rates: Array, shapes: dict[str, Array]
) -> Parameter | None:
    """The parameter, given how fast its coordinate moves with the log of the unit at several points."""
    if spec.real and (added := _recognised(rates, shapes)) is not None:
        return replace(spec, time_power=added)
    values = spec.value(coordinates)
    power = _recognised(rates * spec.slope(values) / values, shapes)
    return None if power is None else _multiplied(spec, power)


def _of_a_scale_family(layer: Layer) -> tuple[Parameter, ...] | None:
    """The parameters with their powers of time, if changing some of them undoes a change of unit."""
    specs = layer.parameters
    theta = 0.4 * np.cos(np.arange(1.0, 1 + _POINTS * len(specs)) ** 2).reshape(_POINTS, -1)
    by_unit, slopes = _slopes(layer, theta)
    known = np.isfinite(by_unit) & np.isfinite(slopes).all(axis=2)
    usable = known.sum(axis=1) > len(specs)  # a real parameter can make a formula undefined
    if usable.sum() < _FEWEST_POINTS:
        return None
    theta, by_unit, slopes = theta[usable], np.where(known, by_unit, 0)[usable], slopes[usable]
    slopes[~known[usable]] = 0
    free = [i for i, spec in enumerate(specs) if not spec.shift]
    for chosen in (list(c) for size in range(1, len(free) + 1) for c in combinations(free[::-1], size)):
        rates = (np.linalg.pinv(slopes[..., chosen]) @ -by_unit[..., None])[..., 0]
        miss = by_unit + (slopes[..., chosen] * rates[:, None]).sum(axis=2)
        if np.abs(miss).max() > _EXACT * (1 + np.abs(by_unit).max()):
            continue
        shapes = {specs[i].name: specs[i].value(theta[:, i]) for i in free if i not in chosen}
        found = {
            i: _with_rate(specs[i], theta[:, i], own, shapes) for i, own in zip(chosen, rates.T, strict=True)
        }
        if None not in found.values():
            return tuple(found.get(i) or spec for i, spec in enumerate(specs))
    return None


def with_time_powers(layer: Layer) -> Layer:
    """The layer with its parameters' powers of time. A law that is no scale family gets them only if it has a
    signed parameter that needs one."""
    if not layer.is_baseline:
        return layer
    if layer.support.is_half_line and (exact := _of_a_scale_family(layer)):
        return replace(layer, parameters=exact)
    suggested = tuple(map(_multiplied, layer.parameters, suggested_powers(layer)))
    return replace(layer, parameters=suggested) if any(isinstance(s, Signed) for s in suggested) else layer
