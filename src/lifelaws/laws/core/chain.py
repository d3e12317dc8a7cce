"""The graphs of a law's functions, in terms of log time and the parameters' coordinates."""

from functools import cache, cached_property

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative, rounding_error
from lifelaws.engine.graph import STATE, Node
from lifelaws.laws.core import formula, steps
from lifelaws.laws.core.cure import Cure
from lifelaws.laws.core.inversion import Inverse
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.parameter import FIRST
from lifelaws.laws.core.steps import IncompleteBeta, Map, Reciprocal, Scale, TimeFactor, TimePower, Typed
from lifelaws.laws.user_defined import typed_step

LOG_TIME = "_log_time"  # as `Support` defines it
EDGE = 700.0  # a log time so far out that it stands for an end of the support
_TOUCHING = 1e-100  # a time this near the origin, relative to itself, is taken to be at the origin
# The values below and beyond the support.
OUTSIDE = {
    "log_odds": (-np.inf, np.inf),
    "log_cdf": (-np.inf, 0.0),
    "log_sf": (0.0, -np.inf),
    "log_pdf": (-np.inf, -np.inf),
    "log_hazard": (-np.inf, np.nan),
}
First = Array | float | None


class Chain:
    """Public attributes that are nodes are functions of LOG_TIME and the symbols in `coordinates`.

    A threshold's coordinate is relative to the first failure, so methods need `first` if a formula uses it.
    Where a formula cancels, values and quantiles are corrected in more digits if `theta` is a single point.
    A batch is not corrected: a search visits too many extreme points for that to be affordable.
    """

    def __init__(self, layers: tuple[Layer, ...], slots: tuple[tuple[int, ...], ...]) -> None:
        self.coordinates = tuple(n.value for n in typed_step.coordinates(sum(map(len, slots))))
        self.shift: Node | None = None
        self.baseline_slots = slots[0]
        self._support = layers[0].support
        self._before_first = g.ZERO  # from the threshold to the first failure
        self._maps: list[Map] = []
        self._time_powers: dict[int, Node] = {}
        self._smaller_beta_shapes: list[Node] = []
        self._programs: dict[tuple[str, tuple[str, ...], bool], Program] = {}
        self._inverses: dict[bool, list[Inverse]] = {}
        self._scale = Scale.TIME
        self._cure: tuple[Cure, int] | None = None  # with the slot of the cured share
        self.user_defined = any(layer.user_defined for layer in layers)
        for layer, indices in zip(layers, slots, strict=True):
            self._append(layer, indices)
            if layer is layers[0]:
                self._baseline_maps = len(self._maps)

        self._functions = self._composed(self._maps)
        self.log_odds, self.log_cdf, self.log_sf, self.log_pdf, self.log_hazard = (
            self._functions[name] for name in OUTSIDE
        )

    def _append(self, layer: Layer, indices: tuple[int, ...]) -> None:
        pairs = list(zip(layer.parameters, indices, strict=True))
        coordinates = [g.symbol(self.coordinates[i]) for i in indices]
        values = {spec.name: spec.node(c) for spec, c in zip(layer.parameters, coordinates, strict=True)}
        for spec, i in pairs:
            self._time_powers[i] = g.ZERO if spec.shift else formula.read(str(spec.time_power), values)
            if spec.shift:
                self.shift = values[spec.name]
                self._before_first = g.symbol(FIRST) * g.sigmoid(-g.symbol(self.coordinates[i]))
        for step in layer.steps:
            if isinstance(step, Reciprocal):
                self._maps = [one.mirrored() for one in self._maps]
                self._scale = self._scale.mirrored
                self._time_powers = {i: -power for i, power in self._time_powers.items()}
            elif isinstance(step, TimePower):
                self._maps.insert(0, Map.of(values[step.exponent] * g.symbol(STATE)))
                self._baseline_maps += 1
                self.baseline_slots += indices
                self._time_powers = {i: values[step.exponent] * p for i, p in self._time_powers.items()}
            elif isinstance(step, TimeFactor):
                factor = values[step.factor]
                inner = [one.substituted({FIRST: g.symbol(FIRST) / factor}) for one in self._maps]
                self._maps = [Map.of(g.symbol(STATE) - g.log(factor)), *inner]
                self._baseline_maps += 1
                self.baseline_slots += indices
            elif isinstance(step, Cure):
                self._cure = step, indices[0]
            else:
                own = typed_step.build(layer, coordinates) if isinstance(step, Typed) else step.build(values)
                self._maps += [*steps.conversions(self._scale, step.source), own]
                self._scale = step.target
            if isinstance(step, IncompleteBeta):
                a, b = (g.log(formula.read(text, values)) for text in (step.a, step.b))
                self._smaller_beta_shapes.append(g.where(a, b, a, b))

    @property
    def _origin(self) -> Node:
        return self.shift or g.const(self._support.lower)

    def _composed(self, maps: list[Map]) -> dict[str, Node]:
        log_stretch = t = g.symbol(LOG_TIME)
        if self._support.bounded:
            log_stretch = g.plain_log(self._support.upper - self._origin) - g.softplus(t) - g.softplus(-t)
        states, slopes = [t], [-log_stretch]
        for step in maps:
            slopes.append(slopes[-1] + g.substitute(step.log_slope, {STATE: states[-1]}))
            states.append(g.substitute(step.value, {STATE: states[-1]}))
        log_pdf = steps.log_density(self._scale, states[-1]) + slopes[-1]
        if last_density := maps[-1].log_density:
            log_pdf = g.substitute(last_density, {STATE: states[-2]}) + slopes[-2]
        functions = {
            "baseline_state": states[self._baseline_maps],
            "log_odds": steps.to_odds(self._scale, states[-1]),
            "log_cdf": steps.log_cdf(self._scale, states[-1]),
            "log_sf": steps.log_sf(self._scale, states[-1]),
            "log_hazard": steps.log_hazard(self._scale, states[-1]) + slopes[-1],
            "log_pdf": log_pdf,
        }
        if self._cure:
            cure, slot = self._cure
            functions |= cure.around(functions, g.symbol(self.coordinates[slot]))
        return functions

    @property
    def cancels(self) -> bool:
        """Whether a step loses digits to cancellation at some times, and needs the slow correction."""
        return any(step.corrected for step in self._maps)

    def _corrects(self, theta: Array) -> bool:
        return theta.ndim == 1 and self.cancels

    @cached_property
    def _corrected(self) -> dict[str, Node]:
        return self._composed([step.corrected or step for step in self._maps])

    def at(self, function: Node, time: Node) -> Node:
        """One of the nodes above at a time as `Family.time_column` gives it. The tails are right outside the
        support too; the density is meant only inside it, and at its ends."""
        if not self.shift and self._support.is_half_line:
            return g.substitute(function, {LOG_TIME: time})
        # Measured from the first failure: a threshold can be so near it that time - threshold rounds to 0.
        elapsed = (time - g.symbol(FIRST)) + self._before_first if self.shift else time - self._origin
        left = self._support.upper - time
        log_time = g.where(_TOUCHING * time, elapsed, g.plain_log(elapsed), -EDGE)
        if self._support.bounded:
            log_time = g.where(0, left, log_time - g.plain_log(left), EDGE)
        inside = g.substitute(function, {LOG_TIME: log_time})
        for name in ("log_odds", "log_cdf", "log_sf"):
            if function is self._functions[name]:
                below, beyond = OUTSIDE[name]
                ends = self._support.bounded and not self._cure  # the cured outlive the support
                return g.where(0, elapsed, g.where(0, left, inside, beyond) if ends else inside, below)
        return inside

    def inaccuracy(self, term: Node) -> Node:
        """0, or infinity where rounding would show in a term of an objective, so that the solver
        cannot take rounding error for an optimum. A user's formula has its error tracked throughout."""
        walls = [g.where(shape, steps.LARGEST_BETA_SHAPE, 0, np.inf) for shape in self._smaller_beta_shapes]
        if self.user_defined:
            walls.append(g.where(rounding_error(term), 2e-8 * (1 + g.magnitude(term)), 0, np.inf))
        return sum(walls, start=g.ZERO)

    def inputs(self, theta: Array, first: First = None) -> dict[str, Array]:
        # Copies, as NumPy may round differently on strided arrays.
        inputs = {name: np.array(theta[..., i]) for i, name in enumerate(self.coordinates)}
        return inputs if first is None or not self.shift else inputs | {FIRST: np.array(first, dtype=float)}

    def _run(
        self, function: str, by: tuple[str, ...], log_time: Array, theta: Array, first: First
    ) -> list[Array]:
        correct = not by and self._corrects(theta)
        if (function, by, correct) not in self._programs:
            root = (self._corrected if correct else self._functions)[function]
            self._programs[function, by, correct] = Program([root, *(derivative(root, name) for name in by)])
        outputs = self._programs[function, by, correct]({LOG_TIME: log_time, **self.inputs(theta, first)})
        return list(np.broadcast_arrays(*outputs, log_time, theta[..., 0])[:-2])

    def evaluate(self, function: str, log_time: Array, theta: Array, first: First = None) -> Array:
        """One of the nodes above, by name. `theta[..., i]` and `first` broadcast against `log_time`."""
        return self._run(function, (), log_time, theta, first)[0]

    def gradient(
        self, function: str, log_time: Array, theta: Array, first: First = None
    ) -> tuple[Array, Array]:
        """The value, and its derivatives in the coordinates, at a fixed log time, on a last axis."""
        value, *slopes = self._run(function, self.coordinates, log_time, theta, first)
        return value, np.stack(slopes, axis=-1)

    def time_slope(self, function: str, log_time: Array, theta: Array, first: First = None) -> Array:
        return self._run(function, (LOG_TIME,), log_time, theta, first)[1]

    def invert(self, log_odds: Array, theta: Array, to_baseline: bool = False, first: First = None) -> Array:
        """The log time, or only the baseline's state, at which the law has these log odds."""
        inputs, state, correct = self.inputs(theta, first), log_odds, self._corrects(theta)
        if self._cure:
            cure, slot = self._cure
            state = cure.inner_odds(state, theta[..., slot])
        if correct not in self._inverses:
            maps = [step.corrected or step for step in self._maps] if correct else self._maps
            self._inverses[correct] = [
                Inverse(step) for step in (*maps, *steps.conversions(self._scale, Scale.ODDS))
            ]
        for inverse in reversed(self._inverses[correct][self._baseline_maps if to_baseline else 0 :]):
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
