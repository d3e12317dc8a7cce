"""What laws and models share: named parameters, and their coordinates."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.laws.core import spelling
from lifelaws.laws.core.parameter import Parameter


def named_values(given: Any, name: str) -> dict[str, Any]:
    """An argument such as `fixed`, which may be a mapping, a pandas Series or None."""
    if given is None:
        return {}
    if not hasattr(given, "keys"):
        raise InputError(f"{name} maps each parameter to a value, as in {{'shape': 2}}; it is {given!r:.60}")
    return dict(given)


class Parametrised:
    """`first` is a sample's first failure, to which the coordinate of a threshold is relative."""

    name: str
    parameters: tuple[str, ...]
    specs: tuple[Parameter, ...]

    @property
    def threshold(self) -> str | None:
        return next((spec.name for spec in self.specs if spec.shift), None)

    def checked(self, values: Mapping[str, Any], complete: bool = True) -> dict[str, float]:
        """A user's values, refused if a name or a value is impossible."""
        values = {
            spelling.declared(str(name), self.parameters) or name: value for name, value in values.items()
        }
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

    def slopes(self, values: Mapping[str, float], first: float) -> Array:
        """The derivative of each parameter in its coordinate."""
        return np.array([spec.slope(values[spec.name], first) for spec in self.specs])

    def values(self, theta: Array, first: Any = 1.0) -> dict[str, Array]:
        return {spec.name: spec.value(theta[..., i], first) for i, spec in enumerate(self.specs)}
