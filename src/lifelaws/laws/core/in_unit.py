"""A typed law whose coordinates suit times of a given size; see `timed`."""

from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.laws.core.chain import Chain, First
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.steps import TimePower
from lifelaws.laws.core.timed import Scaled, Signed, Timed, recast

_SHAPES = np.array([-1.5, 2.0])  # the coordinates between which a shape usually lies
_LOG_RANGE = 300.0  # of a unit
Points = tuple[tuple[float, ...], ...]


class _ChainInUnit(Chain):
    """It shares its graphs, and so its compiled code, with the chains for all other units."""

    def __init__(self, shared: Chain, specs: tuple[Parameter, ...]) -> None:
        vars(self).update(vars(shared))
        self._shared, self._specs = shared, specs

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ChainInUnit) and self._shared is other._shared

    def __hash__(self) -> int:
        return hash(self._shared)

    def inputs(self, theta: Array, first: First = None) -> dict[str, Array]:
        return super().inputs(theta, first) | {
            spec.stretch_symbol(name): np.full(theta.shape[:-1], spec.stretch)
            for name, spec in zip(self.coordinates, self._specs, strict=True)
            if isinstance(spec, Scaled)
        }

    def rescaled(self, theta: Array, log_factor: Array | float) -> Array:
        moved = super().rescaled(theta, log_factor)
        sizes = np.exp(np.clip(moved - theta, -_LOG_RANGE, _LOG_RANGE))
        for i, spec in enumerate(self._specs):
            if isinstance(spec, Scaled):
                moved[..., i] = spec.moved(theta[..., i], sizes[..., i])
            elif isinstance(spec, Timed):
                moved[..., i] = theta[..., i] + spec.typical(sizes[..., i])
        return moved


@dataclass(frozen=True, repr=False)
class FamilyInUnit(Family):
    """`plain` is the same law with its usual coordinates. A parameter whose power of time is a shape has
    the least unit that it needs at the shapes of the points `near`, or else at the usual ones."""

    plain: Family
    log_unit: float
    near: Points = ()

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return FamilyInUnit, tuple(getattr(self, field.name) for field in fields(self))

    @property
    def user_layers(self) -> Any:
        return self.plain.user_layers

    @cached_property
    def uncured(self) -> Family:
        if not self.cured:
            return self
        inner, near = self.plain.uncured, tuple(point[:-1] for point in self.near)
        return FamilyInUnit(
            inner.name,
            inner.title,
            inner.parameters,
            self.layers[:-1],
            inner.names,
            inner,
            self.log_unit,
            near,
        )

    @cached_property
    def _unitless(self) -> Family:
        return Family(self.name, self.title, self.parameters, self.layers, self.names)

    @cached_property
    def specs(self) -> tuple[Parameter, ...]:  # type: ignore[override]
        specs = self._unitless.specs
        theta = np.array(self.near) if self.near else np.outer(_SHAPES, np.ones(len(specs)))
        logs = (Chain.rescaled(_ChainInUnit(self._unitless.chain, specs), theta, self.log_unit) - theta).min(
            0
        )
        return tuple(
            replace(spec, unit=float(unit)) if isinstance(spec, Scaled) else spec
            for spec, unit in zip(specs, np.exp(np.clip(logs, -_LOG_RANGE, _LOG_RANGE)), strict=True)
        )

    @cached_property
    def chain(self) -> Chain:
        return _ChainInUnit(self._unitless.chain, self.specs)


def plain(law: Family) -> Family:
    return law.plain if isinstance(law, FamilyInUnit) else law


def plain_coordinates(law: Family, theta: Array) -> Array:
    """Those of `plain(law)` for one point."""
    pairs = zip(law.specs, theta, strict=True)
    return np.array([spec.stretched(at) if isinstance(spec, Scaled) else at for spec, at in pairs])


def _powers(law: Family, theta: Array) -> Array:
    """Each parameter's power of time, at the shapes in `theta`."""
    return Chain.rescaled(in_unit(plain(law), 0.0).chain, theta, 1.0) - theta


def follows_a_shape(law: Family) -> bool:
    """Whether some parameter's power of time depends on another."""
    return not np.allclose(*_powers(law, np.outer(_SHAPES, np.arange(1.0, 1 + len(law.specs)) ** -0.5)))


def widened(law: Family) -> Family:
    """The plain law without those ends of its domains that a change of unit would move."""
    law = plain(law)
    layers = (
        replace(layer, parameters=tuple(s.widened() if isinstance(s, Timed) else s for s in layer.parameters))
        for layer in law.layers
    )
    return replace(law, layers=tuple(layers))


@np.errstate(all="ignore")
def converted(law: Family, other: Family, log_factor: float, theta: Array) -> Array:
    """The coordinates in `other`, the same law for times multiplied by a factor. A value that its domain
    there excludes stops at the nearer end."""
    logs = log_factor * _powers(law, np.where([isinstance(spec, Timed) for spec in law.specs], 0, theta))
    moved = theta + logs
    for i, (spec, own) in enumerate(zip(law.specs, other.specs, strict=True)):
        if isinstance(spec, Timed) or isinstance(own, Timed):
            value = spec.value(theta[..., i]) * np.exp(logs[..., i])
            moved[..., i] = own.coordinate(np.clip(value, own.lower, own.upper))
    return moved


def in_unit(law: Family, log_unit: float, near: Points = (), linear: Collection[str] = ()) -> Family:
    """The law with coordinates for times near e^log_unit. It is the law itself if that needs no others, or
    has them already. No coordinate in `linear` is logarithmic."""
    if isinstance(law, FamilyInUnit) or not any(isinstance(spec, Timed) for spec in law.specs):
        return law
    powered = any(isinstance(layer.steps[0], TimePower) for layer in law.layers)

    def scaled(spec: Parameter) -> Parameter:
        if isinstance(spec, Signed):
            logarithmic = (powered or isinstance(spec.power, str)) and spec.name not in linear
            return recast(spec, Scaled, time_power=spec.power, logarithmic=logarithmic)
        return replace(spec, time_power=spec.power) if isinstance(spec, Timed) else spec

    layers = tuple(replace(layer, parameters=tuple(map(scaled, layer.parameters))) for layer in law.layers)
    return FamilyInUnit(law.name, law.title, law.parameters, layers, law.names, law, log_unit, near)
