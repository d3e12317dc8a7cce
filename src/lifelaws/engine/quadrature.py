"""Integrals of a positive function from either end of the line to any point, with their derivatives.

Each piece of an integral is split until it is accurate by itself, and the pieces are summed as logarithms, so
a tail keeps its relative accuracy however small it is.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.panels import Integrand, Pieces

_ANCHORS = 4  # to a unit of the variable

integrand_of = cache(Integrand)


def _accumulated(pieces: Pieces, path: Array) -> Array:
    return np.logaddexp.accumulate(pieces.logs[path], axis=1)


class _Integrals:
    """From one end to each point. A row of `path` lists pieces from that end inwards, and `place` says where
    along the paths each point is reached."""

    def __init__(self, integrand: Integrand, side: int, t: Array, values: list[Array]) -> None:
        shared = np.broadcast_shapes(*(value.shape for value in values))
        self._shape = np.broadcast_shapes(t.shape, shared)
        t = np.broadcast_to(t, self._shape)
        self._inward = -side * t
        if not shared:
            self._from_anchors(integrand, side, values)
            return
        count = self._shape[-1] if shared[-1] == 1 else 1
        values = [np.broadcast_to(value, self._shape).reshape(-1, count)[:, 0] for value in values]
        self._along_rows(integrand, side, self._inward.reshape(-1, count), values)

    def _along_rows(self, integrand: Integrand, side: int, inward: Array, values: list[Array]) -> None:
        """Points with the same parameters, such as those of a sample, need only the gaps between them."""
        known = np.isfinite(inward)
        earliest = np.where(known.any(axis=1), np.min(inward, axis=1, where=known, initial=np.inf), 0)
        inward = np.where(known, inward, earliest[:, None])
        order = np.argsort(inward, axis=1, kind="stable")
        ends = np.take_along_axis(inward, order, 1)
        starts = np.hstack([np.full((len(ends), 1), -np.inf), ends[:, :-1]])
        repeated = [np.repeat(value, ends.shape[1]) for value in values]
        self._pieces = Pieces(integrand, -side * starts.ravel(), -side * ends.ravel(), repeated)
        self._path = np.arange(ends.size).reshape(ends.shape)
        self._place = np.take_along_axis(self._path, np.argsort(order, axis=1), 1).ravel()

    def _from_anchors(self, integrand: Integrand, side: int, values: list[Array]) -> None:
        """By way of the nearest of fixed points, so that no result depends on the other points asked for."""
        ends = np.nan_to_num(self._inward.ravel(), posinf=0, neginf=0)
        anchors, nearest = np.unique(np.floor(ends * _ANCHORS) / _ANCHORS, return_inverse=True)
        starts = np.concatenate([np.full(len(anchors), -np.inf), anchors[nearest]])
        repeated = [np.broadcast_to(value, starts.shape) for value in values]
        self._pieces = Pieces(integrand, -side * starts, -side * np.concatenate([anchors, ends]), repeated)
        self._path = np.column_stack([nearest, len(anchors) + np.arange(len(ends))])
        self._place = 2 * np.arange(len(ends)) + 1

    @cached_property
    def _logs(self) -> Array:
        return _accumulated(self._pieces, self._path)

    @cached_property
    def _means(self) -> Array:
        """Of the integrand's derivatives, relative to itself, over each whole integral."""
        means = self._pieces.means()[self._path.T]
        share = np.nan_to_num(np.exp(self._pieces.logs[self._path] - self._logs)).T[..., None]
        for i in range(1, len(means)):
            means[i] = means[i - 1] + share[i] * (means[i] - means[i - 1])
        return means.transpose(2, 1, 0).reshape(means.shape[2], -1)[:, self._place]

    def log(self, by: tuple[int, ...], count: int) -> Array:
        """The log integral, or its derivative in one or two of the `count` parameters."""
        if not by:
            found = self._logs.ravel()[self._place]
        elif len(by) == 1:
            found = self._means[by[0]]
        else:
            index = count + list(combinations_with_replacement(range(count), 2)).index((by[0], by[1]))
            found = self._means[index] - self._means[by[0]] * self._means[by[1]]
        return np.where(np.isfinite(self._inward), found.reshape(self._shape), self._inward)


@dataclass(frozen=True)
class _Integration:
    """A graph operation that does the work which a log integral and its derivatives share."""

    log_integrand: Node
    side: int

    def __call__(self, t: Array, *values: Array) -> _Integrals:
        return _Integrals(
            integrand_of(self.log_integrand), self.side, np.asarray(t), [*map(np.asarray, values)]
        )

    def partial(self, n: Node, index: int) -> Node:
        return g.ZERO  # `_LogIntegral` differentiates through its other arguments


@dataclass(frozen=True)
class _LogIntegral:
    """A graph operation of the end point, the parameters and the integration: the log integral, or its
    derivative in the parameters that `by` lists."""

    integration: _Integration
    by: tuple[int, ...] = ()

    def __call__(self, *args: Any) -> Array:
        return args[-1].log(self.by, len(args) - 2)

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
        slope = -self.integration.side * g.exp(log_integrand - whole)
        for i in self.by:
            slope = derivative(slope, names[i + 1])
        return g.substitute(slope, dict(zip(names, args, strict=True)))


def log_integrals(log_integrand: Node) -> tuple[Node, Node]:
    """The logs of the integrals over STATE, from minus infinity up to it and from it to infinity."""
    symbols = [g.symbol(name) for name in (STATE, *integrand_of(log_integrand).names)]
    below, above = (_LogIntegral(_Integration(log_integrand, side)).node(*symbols) for side in (-1, 1))
    return below, above
