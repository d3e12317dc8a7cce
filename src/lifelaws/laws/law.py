"""A law: a baseline inside any number of generators, with names for its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.laws.chain import Chain, chain
from lifelaws.laws.layer import Layer
from lifelaws.laws.parameter import Parameter

if TYPE_CHECKING:
    from lifelaws.laws.distribution import Distribution


@dataclass(frozen=True, repr=False)
class Law:
    """A family of distributions. Call it with parameter values to get one of them.

    Public: `name`, `title`, `parameters` and the call.
    """

    name: str
    title: str
    parameters: tuple[str, ...]
    _layers: tuple[Layer, ...]  # the baseline first
    _names: tuple[tuple[str, ...], ...]  # what each layer's parameters are called in this law

    def __call__(self, **values: float) -> "Distribution":
        from lifelaws.laws.distribution import Distribution

        return Distribution(self, self._checked(values))

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(spec.domain() for spec in self._specs)})"

    @cached_property
    def _specs(self) -> tuple[Parameter, ...]:
        named = {
            name: replace(spec, name=name)
            for layer, names in zip(self._layers, self._names, strict=True)
            for spec, name in zip(layer.parameters, names, strict=True)
        }
        return tuple(named[name] for name in self.parameters)

    @cached_property
    def _chain(self) -> Chain:
        slots = tuple(tuple(self.parameters.index(name) for name in names) for names in self._names)
        return chain(self._layers, slots)

    @property
    def _expression(self) -> str:
        """The composition spelled out, by which two names for one law are recognised."""
        return "(".join(layer.name for layer in reversed(self._layers)) + ")" * (len(self._layers) - 1)

    @property
    def _shift(self) -> str | None:
        return next((spec.name for spec in self._specs if spec.shift), None)

    def _checked(self, values: Mapping[str, Any], complete: bool = True) -> dict[str, float]:
        for name in values:
            if name not in self.parameters:
                raise InputError(
                    f"{self.name} has no parameter '{name}'; it has {', '.join(self.parameters)}. "
                    + suggest(name, self.parameters)
                )
        if complete and (missing := [name for name in self.parameters if name not in values]):
            raise InputError(f"{self.name} needs a value for {', '.join(missing)}")
        return {spec.name: spec.check(values[spec.name]) for spec in self._specs if spec.name in values}

    def _coordinates(self, values: Mapping[str, Any], first: Any = 1.0) -> Array:
        """Parameter values as unconstrained coordinates, on the last axis."""
        columns = [spec.coordinate(values[spec.name], first) for spec in self._specs]
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def _values(self, theta: Array, first: Any = 1.0) -> dict[str, Array]:
        return {spec.name: spec.value(theta[..., i], first) for i, spec in enumerate(self._specs)}

    def _log_elapsed(self, times: Array, theta: Array, first: Array) -> Array:
        """The chain's log time, for a row of times to each row of coordinates."""
        shift = self._values(theta, first)[self._shift][:, None] if self._shift else 0.0
        with np.errstate(all="ignore"):
            return np.log(times - shift)
