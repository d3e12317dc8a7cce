"""The graph operation that turns a typed density or hazard into tails: its integral up to, or from, a limit.

This file only plans and differentiates. It cuts the line into pieces between the limits, and has `bisection`
integrate them, or else `quadrature`. They are summed as logarithms, so a tail keeps its relative accuracy
however small it is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.approximations import APPROXIMATIONS, LARGEST_ANGLE
from lifelaws.engine.arrays import Array, Program, SharedWork
from lifelaws.engine.bisection import RunningIntegrals, foreign_operations
from lifelaws.engine.calculus import derivative
from lifelaws.engine.compiled import may_run_compiled_code
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.landmarks import FARTHEST, Landmarks
from lifelaws.engine.quadrature import VAST, Integrand, Pieces
from lifelaws.engine.waves import MOST_PERIODS

# Fixed cuts in each unit of the variable. With finer ones, the limits share the many periods of a wave.
_ANCHORS, _WAVING_ANCHORS = (4,), (4, 16, 64, 256)
_WITHIN_RANGE = 600.0  # logs that differ by less can be summed on one scale
# Fixed cuts on the way down from a limit, and then two so far out that only a divergent integral gains there.
_STEPS = np.array([2, 8, 32, 128, FARTHEST, 2.0**20, 2.0**35])
_DESCENT, _OUTERMOST = np.concatenate([-_STEPS[::-1], _STEPS]), np.array([16.0, 4.0])
_STILL_GAINING = 1e-5  # in the log of an integral
_JUST_BEYOND = 1e-9  # a limit

integrand_of = cache(Integrand)
_running_integrals = cache(RunningIntegrals)
_foreign_operations = cache(foreign_operations)
_phases = cache(lambda integrand: Program(integrand.surveyor.phases))
_log_program = cache(lambda integrand: Program([integrand.log]))


@lru_cache(maxsize=64)
def landmarks_at(integrand: Integrand, values: tuple[float, ...]) -> Landmarks:
    """For one point, whose values are in the order of the integrand's names."""
    return integrand.surveyor([np.array([value]) for value in values])


class _Route(NamedTuple):
    """`path` lists pieces from one end of the line inwards, along its last axis. `place` is the position in
    the flattened path at which each limit is reached."""

    path: Array
    place: Array


_Plan = tuple[Array, Array, Array, dict[int, _Route]]  # the pieces' origins, ends and points


def _between_limits(t: Array, sides: tuple[int, ...]) -> _Plan:
    """Limits that share their parameters, as the observations of a sample do, need only the gaps between
    them. `t` has the shape (point, limit)."""
    known = np.isfinite(t)
    earliest = np.where(known.any(axis=1), np.min(t, axis=1, where=known, initial=np.inf), 0)
    t = np.where(known, t, earliest[:, None])
    order = np.argsort(t, axis=1, kind="stable")
    limits, rank, count = np.take_along_axis(t, order, 1), np.argsort(order, axis=1), t.shape[1]
    origins = np.hstack([np.full((len(t), 1), -np.inf), limits])
    ends = np.hstack([limits, limits[:, -1:]])
    if 1 in sides:
        origins[:, -1] = np.inf
    pieces, offsets = np.arange(origins.size).reshape(origins.shape), count * np.arange(len(t))[:, None]
    routes = {
        -1: _Route(pieces[:, :-1], offsets + rank),
        1: _Route(pieces[:, :0:-1], offsets + count - 1 - rank),
    }
    return origins.ravel(), ends.ravel(), np.repeat(np.arange(len(t)), count + 1), routes


def _from_anchors(t: Array, sides: tuple[int, ...], lattices: tuple[int, ...]) -> _Plan:
    """Each limit is reached through the nearest fixed cuts, so that no result depends on the other limits."""
    t = np.nan_to_num(t, posinf=0, neginf=0)
    origins, ends, routes = np.zeros(0), np.zeros(0), {}
    for side in sides:
        path, reached = [], np.full(len(t), side * np.inf)
        for stops in (*(side * np.ceil(side * t * count) / count for count in lattices), t):
            distinct, first, piece = np.unique(stops, return_index=True, return_inverse=True)
            path.append(len(origins) + piece)
            origins, ends, reached = np.append(origins, reached[first]), np.append(ends, distinct), stops
        routes[side] = _Route(np.column_stack(path), len(path) * np.arange(1, 1 + len(t)) - 1)
    return origins, ends, np.zeros(len(origins), dtype=int), routes


@np.errstate(all="ignore")
def _running_means(means: Array, piece_logs: Array, logs: Array) -> Array:
    """Along each path, the means so far, weighted by the pieces. `logs` are those of the running totals."""
    weights = np.exp(piece_logs - logs[:, -1:])[..., None]
    running = np.cumsum(means * weights, axis=1)
    running *= np.exp(logs[:, -1:] - logs)[..., None]
    if (steep := ~(logs[:, -1] - logs[:, 0] < _WITHIN_RANGE)).any():
        share = np.nan_to_num(np.exp(piece_logs[steep] - logs[steep])).T[..., None]
        stepwise, rest = means[steep].transpose(1, 0, 2) * share, 1 - share
        for i in range(1, len(stepwise)):
            stepwise[i] += rest[i] * stepwise[i - 1]
        running[steep] = stepwise.transpose(1, 0, 2)
    return running


class _Integrals:
    """The integrals to each limit from minus infinity (side -1), and from infinity if `sides` has 1."""

    def __init__(self, integrand: Integrand, sides: tuple[int, ...], t: Array, values: list[Array]) -> None:
        shared = np.broadcast_shapes(*(value.shape for value in values))
        self._t = t = np.broadcast_to(t, np.broadcast_shapes(t.shape, shared))
        if shared and t.size:
            count = t.shape[-1] if shared[-1] == 1 else 1
            values = [np.broadcast_to(value, t.shape).reshape(-1, count)[:, 0] for value in values]
            origins, ends, points, routes = _between_limits(t.reshape(-1, count), sides)
            # Without a sum there is one peak, to which the heights at the cuts lead.
            until = None if 1 in sides else ends[count :: count + 1]
            landmarks = integrand.surveyor(values, until) if integrand.surveyor.has_sums else None
        else:
            values = [value.ravel()[:1] for value in values]
            lattices = _WAVING_ANCHORS if integrand.surveyor.phases else _ANCHORS
            origins, ends, points, routes = _from_anchors(t.ravel(), sides, lattices)
            landmarks = landmarks_at(integrand, tuple(value.item() for value in values)) if t.size else None
        repeated, self._routes = [value[points] for value in values], routes
        self._pieces = Pieces(integrand, origins, ends, repeated, points, landmarks, joined=bool(shared))
        self._logs = {
            side: np.logaddexp.accumulate(self._pieces.logs[routes[side].path], axis=1) for side in sides
        }
        self._count = len(values)

    @cached_property
    def _means(self) -> dict[int, Array]:
        """The derivatives of each whole integral in the parameters, divided by that integral."""
        of_pieces, found = self._pieces.means(), {}
        for side, logs in self._logs.items():
            path, place = self._routes[side]
            means = _running_means(of_pieces[path], self._pieces.logs[path], logs)
            found[side] = means.reshape(-1, means.shape[2])[place.ravel()].T
        return found

    def log(self, side: int, by: tuple[int, ...]) -> Array:
        """The log integral, or its derivative in one or two of the parameters."""
        if not by:
            found = self._logs[side].ravel()[self._routes[side].place]
        elif len(by) == 1:
            found = self._means[side][by[0]]
        else:
            (i, j), means = by, self._means[side]
            found = means[_orders(self._count).index(by) - 1] - means[i] * means[j]
        return np.where(np.isfinite(self._t), found.reshape(self._t.shape), np.nan)


class _CompiledIntegrals:
    """As `_Integrals`. Each point's path goes from its outermost limit to infinity, and then inwards from
    limit to limit. Under a single set of values each limit has a path of its own. One pass gives the values
    and, if they are wanted, their `derivatives`.

    With a special function or a wave, the points that fail here go to `_Integrals`, which bears more rounding
    noise and skips the periods that cannot count."""

    def __init__(self, integrand: Integrand, t: Array, values: list[Array], derivatives: bool = True) -> None:
        shared, self._shape = np.broadcast(*values).shape, np.broadcast(t, *values).shape
        count = max(1, self._shape[-1]) if shared[-1:] == (1,) else 1

        def by_point(array: Array) -> Array:
            return np.full(self._shape, array, dtype=float).reshape(-1, count)

        self._integrand, self._t, self._is_batch = integrand, by_point(t), bool(shared)
        self._values = {
            name: value.ravel() if value.size in (1, len(self._t)) else by_point(value)[:, 0]
            for name, value in zip(integrand.names, values, strict=True)
        }
        self._orders = _orders(len(values))[: None if derivatives else 1]
        self._found: dict[int, Array] = {}

    def _has_few_periods(self, side: int) -> Array:
        """For each point: whether every period of its waves can be followed."""
        ends = np.full((2, len(self._t)), side * _STEPS[-1])
        ends[1] = side * np.fmin.reduce(side * self._t, axis=1)
        phases = np.array(_phases(self._integrand)({STATE: ends, **self._values}))
        few = np.abs(phases[:, 1] - phases[:, 0]) < 2 * np.pi * MOST_PERIODS
        return (few & (np.abs(phases) < LARGEST_ANGLE / 2).all(axis=1)).all(axis=0)

    def _along_paths(self, side: int) -> Array:
        """Shaped (order, point, limit). Side 1 is the mirror image of side -1."""
        (points, count), descents = self._t.shape, len(_DESCENT) + len(_OUTERMOST)
        t = np.where(np.isfinite(self._t), -side * self._t, np.nan)
        if self._integrand.surveyor.phases:
            t[~self._has_few_periods(side)] = np.nan
        order = np.argsort(t, axis=1, kind="stable") + count * np.arange(points)[:, None]
        limits = t.ravel()[order]
        descent = np.minimum(_DESCENT, limits[:, :1])
        outermost = np.minimum(descent[:, :1], -_STEPS[-1] * 1024) * _OUTERMOST
        cuts = -side * np.concatenate([outermost, descent, limits], axis=1)
        places = np.full(cuts.shape, -1)
        places[:, descents - 2] = t.size + np.arange(points)  # before the outermost piece
        places[:, descents - 1 : -1] = np.where(np.isnan(limits), -1, order)

        integrate = _running_integrals(self._integrand)
        found = integrate(cuts, places, descents, t.size + points, self._values, len(self._orders) > 1)
        diverges = found[0, order[:, 0]] - found[0, t.size :] > _STILL_GAINING
        if diverges.any():
            found[0, order[diverges]] += np.inf
        return found[:, : t.size].reshape(len(found), points, count)

    def _fill_in(self, side: int, found: Array) -> None:
        failed = (np.isnan(found[0]) & np.isfinite(self._t)).any(axis=1)
        for value in self._values.values():
            failed &= ~np.isnan(value)
        if failed.any():
            values = [
                np.broadcast_to(value, failed.shape)[failed, None] if self._is_batch else value.reshape(())
                for value in self._values.values()
            ]
            again = _Integrals(self._integrand, (side,), self._t[failed], values)
            found[:, failed] = [again.log(side, by) for by in self._orders]

    @np.errstate(all="ignore")
    def _at_limits(self, side: int) -> Array:
        found = self._along_paths(side)
        if _foreign_operations(self._integrand):
            self._fill_in(side, found)
        return found.reshape(len(found), *self._shape)

    def log(self, side: int, by: tuple[int, ...]) -> Array:
        if side not in self._found:
            self._found[side] = self._at_limits(side)
        return self._found[side][self._orders.index(by)]


@cache
def _orders(count: int) -> list[tuple[int, ...]]:
    """The value, and then the first and the second derivatives, each by its parameters."""
    return [by for size in range(3) for by in combinations_with_replacement(range(count), size)]


@dataclass(frozen=True)
class _Integration(SharedWork):
    """A graph operation that does the work which the log integrals and their derivatives share."""

    log_integrand: Node
    sides: tuple[int, ...]

    def __call__(self, t: Array, *values: Array, derivatives: bool = True) -> _Integrals | _CompiledIntegrals:
        integrand, t, arrays = integrand_of(self.log_integrand), np.asarray(t), [*map(np.asarray, values)]
        # Under a single set of values, `_Integrals` lets the limits share the periods of a wave.
        lone_wave = integrand.surveyor.phases and not any(array.ndim for array in arrays)
        if (
            _foreign_operations(integrand) <= APPROXIMATIONS.keys()
            and not lone_wave
            and may_run_compiled_code()
        ):
            return _CompiledIntegrals(integrand, t, arrays, derivatives)
        return _Integrals(integrand, self.sides, t, arrays)

    def serving(self, readers: Sequence["_LogIntegral"]) -> Callable[..., Any]:
        return partial(self, derivatives=any(reader.by for reader in readers))

    def met_a_pole(self, t: Array, *values: Array) -> Array:
        """For infinite integrals up to `t`: whether a node fell on a pole, which may well be integrable.
        Otherwise the function overflows at the limit too, or diverges at the start."""
        integrand = integrand_of(self.log_integrand)
        inputs = {STATE: t + _JUST_BEYOND, **dict(zip(integrand.names, values, strict=True))}
        moderate = (_log_program(integrand)(inputs)[0] < VAST) & (np.abs(t) < FARTHEST)
        if not moderate.any():
            return moderate
        return moderate & (self(np.array([-FARTHEST]), *values, derivatives=False).log(-1, ()) < np.inf)

    def partial(self, n: Node, index: int) -> Node:
        return g.ZERO  # `_LogIntegral` differentiates through its other arguments


@dataclass(frozen=True)
class _LogIntegral:
    """A graph operation of the limit, the parameters and the integration: the log integral, or its
    derivative in the parameters that `by` lists."""

    integration: _Integration
    side: int
    by: tuple[int, ...] = ()

    def __call__(self, *args: Any) -> Array:
        found = args[-1].log(self.side, self.by)
        if self.side < 0 and not self.by and (infinite := found == np.inf).any():
            own = [np.broadcast_to(arg, found.shape)[infinite] for arg in args[:-1]]
            found = np.array(found)
            found[infinite] = np.where(self.integration.met_a_pole(*own), np.nan, np.inf)
        return found

    def node(self, *args: Node) -> Node:
        return g.node("special", *args, g.node("special", *args, value=self.integration), value=self)

    def partial(self, n: Node, index: int) -> Node:
        args, log_integrand = n.args[:-1], self.integration.log_integrand
        if index == len(args):
            return g.ZERO
        if index:
            return replace(self, by=tuple(sorted((*self.by, index - 1)))).node(*args)
        names = [STATE, *integrand_of(log_integrand).names]
        whole = replace(self, by=()).node(*map(g.symbol, names))
        slope = -self.side * g.exp(log_integrand - whole)
        for i in self.by:
            slope = derivative(slope, names[i + 1])
        return g.substitute(slope, dict(zip(names, args, strict=True)))


def is_integral(n: Node) -> bool:
    return isinstance(n.value, _LogIntegral | _Integration)


def log_integrals(log_integrand: Node, both: bool = True) -> list[Node]:
    """The log of the integral over STATE from minus infinity up to it, and of that from it to infinity."""
    symbols = [g.symbol(name) for name in (STATE, *integrand_of(log_integrand).names)]
    integration = _Integration(log_integrand, (-1, 1) if both else (-1,))
    return [_LogIntegral(integration, side).node(*symbols) for side in integration.sides]
