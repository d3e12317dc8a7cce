"""A law as the package works with it: a baseline inside any number of generators."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.laws.chain import Chain, chain
from lifelaws.laws.layer import Layer
from lifelaws.laws.parameter import Parameter


@dataclass(frozen=True, repr=False)
class Family:
    name: str
    title: str
    parameters: tuple[str, ...]
    layers: tuple[Layer, ...]  # the baseline first
    names: tuple[tuple[str, ...], ...]  # what each layer's parameters are called in this law

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """Only the definition travels: nodes are compared by identity, so each process has its own."""
        return Family, (self.name, self.title, self.parameters, self.layers, self.names)

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(spec.domain() for spec in self.specs)})"

    @cached_property
    def specs(self) -> tuple[Parameter, ...]:
        named = {
            name: replace(spec, name=name)
            for layer, names in zip(self.layers, self.names, strict=True)
            for spec, name in zip(layer.parameters, names, strict=True)
        }
        return tuple(named[name] for name in self.parameters)

    @cached_property
    def chain(self) -> Chain:
        slots = tuple(tuple(self.parameters.index(name) for name in names) for names in self.names)
        return chain(self.layers, slots)

    @property
    def expression(self) -> str:
        """The composition spelled out, by which two names for one law are recognised."""
        return "(".join(layer.name for layer in reversed(self.layers)) + ")" * (len(self.layers) - 1)

    @property
    def user_layers(self) -> tuple[Layer, ...]:
        """What `catalogue.family` needs to find this law and its sub-models by name in any process."""
        return tuple(layer for layer in self.layers if layer.user_defined)

    @property
    def shift(self) -> str | None:
        return next((spec.name for spec in self.specs if spec.shift), None)

    def checked(self, values: Mapping[str, Any], complete: bool = True) -> dict[str, float]:
        for name in values:
            if name not in self.parameters:
                raise InputError(
                    f"{self.name} has no parameter '{name}'; it has {', '.join(self.parameters)}. "
                    + suggest(name, self.parameters)
                )
        if complete and (missing := [name for name in self.parameters if name not in values]):
            raise InputError(f"{self.name} needs a value for {', '.join(missing)}")
        return {spec.name: spec.check(values[spec.name]) for spec in self.specs if spec.name in values}

    def coordinates(self, values: Mapping[str, Any], first: Any = 1.0) -> Array:
        """Parameter values as unconstrained coordinates, on the last axis."""
        columns = [spec.coordinate(values[spec.name], first) for spec in self.specs]
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def values(self, theta: Array, first: Any = 1.0) -> dict[str, Array]:
        return {spec.name: spec.value(theta[..., i], first) for i, spec in enumerate(self.specs)}

    def log_elapsed(self, times: Array, theta: Array, first: Array) -> Array:
        """The chain's log time, for a row of times to each row of coordinates."""
        shift = self.values(theta, first)[self.shift][:, None] if self.shift else 0.0
        with np.errstate(all="ignore"):
            return np.log(times - shift)
