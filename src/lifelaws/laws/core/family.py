"""A law as the package works with it: a baseline inside any number of generators."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws.core.chain import EDGE, OUTSIDE, Chain, chain
from lifelaws.laws.core.cure import Cure
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.parameter import Parameter, trial_points
from lifelaws.laws.core.parametrised import Parametrised
from lifelaws.laws.core.support import Support

_LEVEL = 1e-6  # a log density that moves less than this on the way to an end has a limit there


@dataclass(frozen=True, repr=False)
class Family(Parametrised):
    name: str
    title: str
    parameters: tuple[str, ...]
    layers: tuple[Layer, ...]  # the baseline first
    names: tuple[tuple[str, ...], ...]  # what each layer's parameters are called in this law

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """Only the definition is pickled: nodes are compared by identity, so each process has its own."""
        return Family, (self.name, self.title, self.parameters, self.layers, self.names)

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(spec.domain() for spec in self.specs)})"

    @cached_property
    def specs(self) -> tuple[Parameter, ...]:  # type: ignore[override]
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
        return tuple(one for layer in self.layers if layer.user_defined for one in (*layer.relatives, layer))

    @property
    def support(self) -> Support:
        return self.layers[0].support

    @property
    def on_half_line(self) -> bool:
        return self.support.is_half_line and not self.threshold

    @property
    def cured(self) -> str | None:
        """The parameter that is the cured share, which is the last, if the law has one."""
        return self.names[-1][0] if isinstance(self.layers[-1].steps[0], Cure) else None

    @cached_property
    def uncured(self) -> "Family":
        """The law inside a cure, or else the law itself."""
        if not self.cured:
            return self
        name = self.name.partition("(")[2][:-1]
        title = self.title.removeprefix(f"{self.layers[-1].title} ")
        return Family(
            name, title[0].upper() + title[1:], self.parameters[:-1], self.layers[:-1], self.names[:-1]
        )

    def checked(self, values: Mapping[str, Any], complete: bool = True) -> dict[str, float]:
        found = super().checked(values, complete)
        if self.threshold and self.threshold in found and self.support.bounded:
            Parameter(self.threshold, upper=self.support.upper).check(found[self.threshold])
        return found

    def _origin(self, theta: Array, first: Array) -> Array | float:
        return self.values(theta, first)[self.threshold][:, None] if self.threshold else self.support.lower

    def log_elapsed(self, times: Array, theta: Array, first: Array) -> Array:
        """The chain's log time. `times` has the shape (point, time), and `theta` (point, coordinate)."""
        log_time = self.support.log_time(times, self._origin(theta, first))
        return np.where(times >= self.support.upper, EDGE, log_time) if self.cured else log_time

    def time_column(self, times: Array) -> Array:
        """Times as `Chain.at` takes them."""
        with np.errstate(divide="ignore"):
            return np.log(times) if self.on_half_line else times

    def _inside(self, function: str, values: Array, times: Array, origin: Array | float) -> Array:
        below, beyond = OUTSIDE[function]
        if not self.cured or function == "log_pdf":
            values = np.where(times >= self.support.upper, beyond, values)
        return np.where(times <= origin, below, values)

    def at(self, function: str, times: Array, theta: Array, first: Array) -> Array:
        """One of the chain's functions, at each point's own times. The shapes are as in `log_elapsed`."""
        log_time = self.log_elapsed(times, theta, first)
        values = self.chain.evaluate(function, log_time, theta[:, None], first[:, None])
        return self._inside(function, values, times, self._origin(theta, first))

    def gradient_in_log_time(
        self, function: str, log_time: Array, theta: Array, first: Array
    ) -> tuple[Array, Array]:
        """At a fixed time x. Its log time moves with a threshold, which adds a term."""
        arguments = function, log_time, theta[:, None], first[:, None]
        value, gradient = self.chain.gradient(*arguments)
        if self.threshold:
            index, origin = self.parameters.index(self.threshold), self._origin(theta, first)
            with np.errstate(all="ignore"):
                moved = self.support.start_slope(log_time, origin) * self.specs[index].slope(
                    origin, first[:, None]
                )
                gradient[..., index] += self.chain.time_slope(*arguments) * moved
        return value, gradient

    def gradient_at(self, function: str, times: Array, theta: Array, first: Array) -> tuple[Array, Array]:
        """As `at`, with the derivatives in the coordinates on a last axis, NaN outside the support."""
        value, gradient = self.gradient_in_log_time(
            function, self.log_elapsed(times, theta, first), theta, first
        )
        return self._inside(function, value, times, self._origin(theta, first)), gradient

    def log_quantile(self, log_odds: Array, theta: Array, first: Array) -> tuple[Array, Array]:
        """log x where the law has these log odds, and its derivatives in the coordinates."""
        origin = self._origin(theta, first)
        t = self.chain.invert(log_odds, theta[:, None], first=first[:, None])
        slope = self.chain.time_slope("log_odds", t, theta[:, None], first[:, None])
        value = self.support.log_of_time(t, origin)
        with np.errstate(all="ignore"):
            rate = np.exp(self.support.log_stretch(t, origin) - value) / slope
            return value, -self.gradient_in_log_time("log_odds", t, theta, first)[1] * rate[..., None]

    def spikes_at_threshold(self, held: Mapping[str, float]) -> bool:
        """Whether the density can be infinite at a free threshold, which makes the likelihood unbounded."""
        if self.threshold in (None, *held):
            return False
        return bool((_density_trends(self, -1, tuple(held.items())) > _LEVEL).any())

    def check_support(self, lower: Array, upper: Array, held: Mapping[str, float]) -> None:
        """Refuse data that the law gives no chance. Each time lies between its `lower` and `upper`."""
        if self.on_half_line:
            return
        origin, end = held.get(self.threshold or "", self.support.lower), self.support.upper
        impossible = (upper <= origin) | ((lower >= end) & (np.isfinite(upper) | (not self.cured)))
        for side, edge in ((-1, origin), (1, end)):
            on_edge = (lower == edge) & (upper == edge)
            if on_edge.any() and (np.abs(_density_trends(self, side, tuple(held.items()))) < _LEVEL).all():
                impossible &= ~on_edge  # the density has a positive limit there
        if not impossible.any():
            return
        low, high = lower[impossible].flat[0], upper[impossible].flat[0]
        time = f"the time {low:g}"
        if low != high:
            time = f"a time beyond {low:g}" if low >= end else f"a time up to {high:g}"
        others = f", and so do {impossible.sum() - 1} more" if impossible.sum() > 1 else ""
        if low == high and low in (origin, end):
            advice = (
                "At the end itself its density may be 0 or infinite: move such times inside by half the unit "
                "of measurement"
            )
        else:
            advice = "Check the data and their unit, or choose another law"
        inside = f"between {origin:g} and {end:g}" if self.support.bounded else f"above {origin:g}"
        raise InputError(
            f"{time} lies outside the support of {self.name}, which is {inside}{others}. {advice}"
        )


@lru_cache(maxsize=256)
def _density_trends(law: Family, side: int, held: tuple[tuple[str, float], ...]) -> Array:
    """How the log density moves towards the lower (-1) or upper (1) end, at scattered values of the
    parameters that are not held."""
    corners = trial_points(len(law.parameters))
    theta, first = np.vstack([corners, 3 * corners]), min(1.0, law.support.upper / 2)
    for i, spec in enumerate(law.specs):
        if spec.name in dict(held) and not spec.shift:
            theta[:, i] = spec.coordinate(dict(held)[spec.name])
    log_time = side * EDGE * np.array([0.5, 1.0])
    near, nearer = np.array([law.chain.evaluate("log_pdf", log_time, point, first) for point in theta]).T
    with np.errstate(invalid="ignore"):
        return nearer - near
