"""What the conditions after a formula say of its support and domains.

They fill in what a definition leaves open. They never overrule it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.errors import InputError
from lifelaws.laws.core import formula
from lifelaws.laws.core.conditions import Inequality
from lifelaws.laws.core.parameter import Parameter

_COORDINATES = (-20.0, 0.1, 20.0)  # at which an inequality between parameters is tried
_ROUNDING = 1e-12


def _value(side: str, specs: Sequence[Parameter]) -> Array:
    """Throughout the domains; a single number if it has no parameter."""
    if side.endswith("inf"):
        return np.array(float(side))
    root = formula.read(side, {name: g.symbol(name) for name in ("x", *(spec.name for spec in specs))})
    grid = np.array(list(product(_COORDINATES, repeat=len(specs)))).T
    values = {spec.name: spec.value(column) for spec, column in zip(specs, grid, strict=True)}
    return Program([root])({"x": np.full(grid.shape[1], np.nan), **values})[0]


def ends(printed: Sequence[Inequality]) -> tuple[str | None, str | None]:
    """Of the support. That times are positive says nothing."""
    starts = {lesser for lesser, greater in printed if greater == "x" and lesser != "0"}
    stops = {greater for lesser, greater in printed if lesser == "x"}
    if len(starts) > 1 or len(stops) > 1:
        raise InputError("the conditions after the formula give the time more than one range")
    return min(starts, default=None), min(stops, default=None)


def _bounds(name: str, printed: Sequence[Inequality], specs: Sequence[Parameter]) -> list[list[float]]:
    """The numbers below a parameter, and those above it."""
    sides = [[pair[i] for pair in printed if pair[1 - i] == name] for i in (0, 1)]
    return [[float(value) for side in own if not (value := _value(side, specs)).ndim] for own in sides]


def with_domains(specs: tuple[Parameter, ...], printed: Sequence[Inequality]) -> tuple[Parameter, ...]:
    """For parameters that were only listed. They stay positive unless a condition says otherwise."""

    def own(spec: Parameter) -> Parameter:
        below, above = _bounds(spec.name, printed, specs)
        upper = min(above, default=math.inf)
        lower = max(below, default=0.0 if upper > 0 else -math.inf)
        return replace(spec, lower=lower, upper=upper) if lower < upper and not spec.shift else spec

    return tuple(map(own, specs))


def check_domains(specs: tuple[Parameter, ...], printed: Sequence[Inequality]) -> None:
    """A domain may be narrower than a paper's. It may also go below 0 where a paper says only a > 0."""
    unbounded = {spec.name for spec in specs} - {lesser for lesser, _ in printed}
    for lesser, greater in printed:
        if "x" in (lesser, greater) or (lesser == "0" and greater in unbounded):
            continue
        if not (_value(lesser, specs) <= _value(greater, specs) + _ROUNDING).all():
            raise InputError(
                f"the condition {lesser} < {greater} does not hold throughout the domains. Narrow them under "
                "`parameters`. A domain's ends are numbers, so where one parameter bounds another, make "
                "their difference a parameter"
            )
