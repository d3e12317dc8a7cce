"""The graph operation that turns a typed density or hazard into tails: its integral up to, or from, a limit.

This file only plans and differentiates. It cuts the line into pieces between the limits, has `quadrature`
integrate each, and sums them as logarithms, so a tail keeps its relative accuracy however small it is.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.landmarks import Landmarks
from lifelaws.engine.quadrature import Integrand, Pieces

_ANCHORS = 4  # fixed cuts in each unit of the variable
_WITHIN_RANGE = 600.0  # logs that differ by less can be summed on one scale

integrand_of = cache(Integrand)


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


def _from_anchors(t: Array, sides: tuple[int, ...]) -> _Plan:
    """Each limit is reached from the nearest fixed cut, so that no result depends on the other limits."""
    t = np.nan_to_num(t, posinf=0, neginf=0)
    origins, ends, routes = np.zeros(0), np.zeros(0), {}
    for side in sides:
        anchors, nearest = np.unique(side * np.ceil(side * t * _ANCHORS) / _ANCHORS, return_inverse=True)
        path = len(origins) + np.column_stack([nearest, len(anchors) + np.arange(len(t))])
        routes[side] = _Route(path, 2 * np.arange(len(t)) + 1)
        origins = np.concatenate([origins, np.full(len(anchors), side * np.inf), anchors[nearest]])
        ends = np.concatenate([ends, anchors, t])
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
            origins, ends, points, routes = _from_anchors(t.ravel(), sides)
            landmarks = landmarks_at(integrand, tuple(value.item() for value in values)) if t.size else None
        repeated, self._routes = [value[points] for value in values], routes
        self._pieces = Pieces(integrand, origins, ends, repeated, points, landmarks)
        self._logs = {
            side: np.logaddexp.accumulate(self._pieces.logs[routes[side].path], axis=1) for side in sides
        }
        self._pairs = list(combinations_with_replacement(range(len(values)), 2))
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
            found = means[self._count + self._pairs.index((i, j))] - means[i] * means[j]
        return np.where(np.isfinite(self._t), found.reshape(self._t.shape), np.nan)


@dataclass(frozen=True)
class _Integration:
    """A graph operation that does the work which the log integrals and their derivatives share."""

    log_integrand: Node
    sides: tuple[int, ...]

    def __call__(self, t: Array, *values: Array) -> _Integrals:
        return _Integrals(
            integrand_of(self.log_integrand), self.sides, np.asarray(t), [*map(np.asarray, values)]
        )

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
        return args[-1].log(self.side, self.by)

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
