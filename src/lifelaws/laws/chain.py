"""The graphs of a law's functions, in terms of log time and the parameters' coordinates."""

from functools import cache, cached_property

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative, rounding_error
from lifelaws.engine.graph import Node
from lifelaws.laws import formula, steps
from lifelaws.laws.inversion import Inverse
from lifelaws.laws.layer import Layer
from lifelaws.laws.steps import STATE, IncompleteBeta, Map, Scale

LOG_TIME = "_log_time"  # of time less the shift, for a shifted law


class Chain:
    """Public attributes that are nodes are functions of LOG_TIME and the symbols in `coordinates`."""

    def __init__(self, layers: tuple[Layer, ...], slots: tuple[tuple[int, ...], ...]) -> None:
        self.coordinates = tuple(f"_theta{i}" for i in range(sum(map(len, slots))))
        self.shift: Node | None = None
        self.baseline_slots = slots[0]
        self._maps: list[Map] = []
        self._time_powers: dict[int, Node] = {}
        self._smaller_beta_shapes: list[Node] = []
        self._programs: dict[tuple[str, tuple[str, ...]], Program] = {}
        self._scale = Scale.TIME
        self._user_defined = any(layer.user_defined for layer in layers)
        for layer, indices in zip(layers, slots, strict=True):
            self._append(layer, indices)
            if layer is layers[0]:
                self._baseline_maps = len(self._maps)

        t = g.symbol(LOG_TIME)
        states, slopes = [t], [-t]
        for step in self._maps:
            slopes.append(slopes[-1] + g.substitute(step.log_slope, {STATE: states[-1]}))
            states.append(g.substitute(step.value, {STATE: states[-1]}))
        self.baseline_state = states[self._baseline_maps]
        self.log_odds = steps.to_odds(self._scale, states[-1])
        self.log_cdf = steps.log_cdf(self._scale, states[-1])
        self.log_sf = steps.log_sf(self._scale, states[-1])
        self.log_hazard = steps.log_hazard(self._scale, states[-1]) + slopes[-1]
        self.log_pdf = steps.log_density(self._scale, states[-1]) + slopes[-1]
        if last_density := self._maps[-1].log_density:
            self.log_pdf = g.substitute(last_density, {STATE: states[-2]}) + slopes[-2]

    def _append(self, layer: Layer, indices: tuple[int, ...]) -> None:
        pairs = list(zip(layer.parameters, indices, strict=True))
        values = {spec.name: spec.node(g.symbol(self.coordinates[i])) for spec, i in pairs}
        for spec, i in pairs:
            self._time_powers[i] = g.ZERO if spec.shift else formula.read(str(spec.time_power), values)
            self.shift = values[spec.name] if spec.shift else self.shift
        for step in layer.steps:
            self._maps += [*steps.conversions(self._scale, step.source), step.build(values)]
            self._scale = step.target
            if isinstance(step, IncompleteBeta):
                a, b = (g.log(formula.read(text, values)) for text in (step.a, step.b))
                self._smaller_beta_shapes.append(g.where(a, b, a, b))

    def inaccuracy(self, term: Node) -> Node:
        """0, or infinity where rounding would show in a term of an objective, so that no optimum is
        made of rounding error. A user's formula may cancel anywhere, so its error is tracked."""
        walls = [g.where(shape, steps.LARGEST_BETA_SHAPE, 0, np.inf) for shape in self._smaller_beta_shapes]
        if self._user_defined:
            walls.append(g.where(rounding_error(term), 2e-8 * (1 + g.magnitude(term)), 0, np.inf))
        return sum(walls, start=g.ZERO)

    def inputs(self, theta: Array) -> dict[str, Array]:
        # Copies, as NumPy may round differently on strided arrays.
        return {name: np.array(theta[..., i]) for i, name in enumerate(self.coordinates)}

    def _run(self, function: str, by: tuple[str, ...], log_time: Array, theta: Array) -> list[Array]:
        if (function, by) not in self._programs:
            root = getattr(self, function)
            self._programs[function, by] = Program([root, *(derivative(root, name) for name in by)])
        outputs = self._programs[function, by]({LOG_TIME: log_time, **self.inputs(theta)})
        return list(np.broadcast_arrays(*outputs, log_time, theta[..., 0])[:-2])

    def evaluate(self, function: str, log_time: Array, theta: Array) -> Array:
        """One of the nodes above, by name. `theta[..., i]` broadcasts against `log_time`."""
        return self._run(function, (), log_time, theta)[0]

    def gradient(self, function: str, log_time: Array, theta: Array) -> tuple[Array, Array]:
        """The value, and its derivatives in the coordinates on a last axis."""
        value, *slopes = self._run(function, self.coordinates, log_time, theta)
        return value, np.stack(slopes, axis=-1)

    def time_slope(self, function: str, log_time: Array, theta: Array) -> Array:
        return self._run(function, (LOG_TIME,), log_time, theta)[1]

    @cached_property
    def _inverses(self) -> list[Inverse]:
        return [Inverse(step) for step in (*self._maps, *steps.conversions(self._scale, Scale.ODDS))]

    def invert(self, log_odds: Array, theta: Array, to_baseline: bool = False) -> Array:
        """The log time, or only the baseline's state, at which the law has these log odds."""
        inputs, state = self.inputs(theta), log_odds
        for inverse in reversed(self._inverses[self._baseline_maps if to_baseline else 0 :]):
            state = inverse(state, inputs)
        return np.broadcast_arrays(state, theta[..., 0])[0]

    @cached_property
    def _powers(self) -> Program:
        return Program([self._time_powers[i] for i in range(len(self.coordinates))])

    def rescaled(self, theta: Array, log_factor: Array | float) -> Array:
        """The coordinates for times multiplied by a factor."""
        powers = np.stack(np.broadcast_arrays(*self._powers(self.inputs(theta))), axis=-1)
        return theta + powers * np.asarray(log_factor)[..., None]


chain = cache(Chain)
