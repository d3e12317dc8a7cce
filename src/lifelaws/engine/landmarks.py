"""Where a function may do something narrow, found from its formula.

A rule's nodes can miss a bump, but the bump's own term cannot hide it: -((x - m)/s)^2 rises on one side of m
and falls on the other, however far away one looks. So each part of the formula is followed on a coarse grid,
and wherever one turns or changes sign, the grid is refined until that part is smooth on it.
"""

from collections import Counter
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import derivative
from lifelaws.engine.elementwise import Evaluate, program
from lifelaws.engine.graph import STATE, Node

FARTHEST = 705.0  # about the log of the largest float
# It is off centre, so that a mode at x = 1 lies on no grid point.
_GRID = np.sinh(np.linspace(-1, 1, 33) * np.arcsinh(FARTHEST)) + 0.0123
SHARES = np.linspace(0, 1, 17)  # at which a bracket is divided
# A part is smooth on a bracket if its slopes at a turn, or its change through 0, move it by less than this.
SMOOTH_TURN, SMOOTH_CROSSING = 2.0, 8.0
FINEST = 1e-13  # the relative width of a bracket whose parts would round together
_MOST_CHANGES = 2
_MOST_BRACKETS = 32  # for one point in one round; more come only from rounding noise
_RATIO, _WIDEST = 8.0, 512.0  # of the spacings of the cuts around a landmark
_PRODUCTS = ("mul", "div", "neg")
_LINEAR = ("add", *_PRODUCTS)
_LOGS = ("log", "plain_log")


class Landmarks(NamedTuple):
    point: Array
    place: Array
    width: Array  # over which the function is smooth there
    unresolved: Array  # whether it is a peak too narrow for floating point

    def cuts(self) -> tuple[Array, Array, Array]:
        """Places that close in on each landmark from both sides: their points, in order, the places, and
        their spacings. They lie on a lattice, so that neighbouring landmarks share them."""
        finest = np.floor(np.log(self.width) / np.log(_RATIO))
        spacing = _RATIO ** np.arange(finest.min(initial=0), np.log(_WIDEST) / np.log(_RATIO) + 0.5)
        which, level = np.nonzero(spacing * _RATIO > self.width[:, None])
        point, spacing = np.tile(self.point[which], 2), np.tile(spacing[level], 2)
        place = spacing * (np.floor(np.tile(self.place[which], 2) / spacing) + np.repeat([-1, 2], len(which)))
        order = np.lexsort((spacing, place, point))
        point, place, spacing = point[order], place[order], spacing[order]
        new = (np.diff(point, prepend=-1) != 0) | (np.diff(place, prepend=np.nan) != 0)
        return point[new], place[new], spacing[new]

    def cuts_between(self, low: Array, high: Array) -> tuple[Array, Array]:
        """As `cuts`, where each point has a stretch of its own, whose ends are among the places. A valley
        that never becomes smooth, as at a zero of the function, needs only one."""
        reach = self.width[:, None] * _RATIO ** np.arange(np.log(1 / FINEST) / np.log(_RATIO) + 1)
        graded = (reach < (high - low)[self.point, None] / 2 / _RATIO**1.5) & ~_at_limit(
            self.place, self.width
        )[:, None]
        which, level = np.nonzero(graded)
        around = [self.place[which] + side * _RATIO * reach[which, level] for side in (-1, 1)]
        point = np.concatenate([*[np.arange(len(low))] * 2, self.point, *[self.point[which]] * 2])
        return point, np.clip(np.concatenate([low, high, self.place, *around]), low[point], high[point])


def _at_limit(place: Array, width: Array) -> Array:
    return width < FINEST * np.maximum(1, np.abs(place))


def _varies(n: Node) -> bool:
    return STATE in n.symbols


def _is_switch(n: Node) -> bool:
    """Whether it is the gap to the larger of two terms, which `where` picks."""
    return n.op == "add" and any(a.op == "neg" and a.args[0].op == "where" for a in n.args)


def _factors(n: Node) -> list[Node]:
    """A magnitude counts as a square, since it too touches 0 without a change of sign."""
    if n.op in _PRODUCTS:
        return [factor for arg in n.args for factor in _factors(arg)]
    is_magnitude = n.op == "where" and n is g.magnitude(n.args[0])
    return _factors(n.args[0]) * 2 if is_magnitude else [n]


def _touches(total: Node, in_a_log: bool) -> list[Node]:
    """Parts that cross 0 where a summand touches it, as abruptly as that moves. Its turn there could hide
    behind another between the same two grid points."""
    if total.op in ("add", "neg"):
        return [part for summand in total.args for part in _touches(summand, in_a_log)]
    size = g.const(SMOOTH_CROSSING) if in_a_log else g.magnitude(total)
    repeated = [n for n, count in Counter(_factors(total)).items() if count > 1 and not n.sign]
    return [g.where(n, 0, -size, size) for n in repeated if _varies(n)]


class Surveyor:
    """Finds the landmarks of a function of STATE that is given by its logarithm."""

    def __init__(self, log: Node) -> None:
        self.names = sorted(log.symbols - {STATE})
        nodes = [n for n in g.ordered([log], stop=lambda n: not _varies(n)) if _varies(n) and n.args]
        terms, others = [log], []  # terms are the logs of what is added up
        for n in nodes:
            if n.op not in _LINEAR:
                others += [part for arg in n.args for part in _touches(arg, n.op in _LOGS)]
            if n.op == "where":
                terms += n.args[:2]
                others.append(n.args[0] - n.args[1])
            elif n.op in _LOGS:
                others.append(n)
            elif n.op not in _LINEAR:
                (terms if n.op == "softplus" else others).extend(a for a in n.args if not _is_switch(a))
        others += _touches(log, in_a_log=False)
        waves = {n for n in nodes if n.op in ("sin", "cos")}
        self.phases = list(dict.fromkeys(n.args[0] for n in nodes if n in waves))
        others += [n for n in nodes if n in waves]
        self.parts = [part for part in dict.fromkeys(terms + others) if _varies(part) and part.args]
        self.is_term = np.array([part in terms for part in self.parts], dtype=bool)
        # A wave turns without end, so a survey of the whole line leaves out what it moves.
        self._is_steady = np.array([waves.isdisjoint(g.ordered([part])) for part in self.parts], dtype=bool)
        self.has_sums = any(n.op in ("where", "softplus", *_LOGS) for n in nodes)

    @cached_property
    def _evaluate(self) -> Evaluate:
        return program([*self.parts, *(derivative(part, STATE) for part in self.parts)])

    @cached_property
    def _rates(self) -> Evaluate:
        return program([derivative(phase, STATE) for phase in self.phases])

    def frequencies(self, t: Array, values: list[Array]) -> Array:
        """Of the fastest wave, in periods to a unit of STATE."""
        rates = self._rates({STATE: t, **dict(zip(self.names, values, strict=True))})
        return np.abs(np.broadcast_arrays(*rates, t)[:-1]).max(axis=0) / (2 * np.pi)

    def _examined(
        self, grid: Array, values: list[Array], chosen: Array, in_brackets: bool
    ) -> tuple[Array, Array, Array]:
        """For each gap of the grids: whether a part turns or crosses 0 in it, whether one does so abruptly,
        and whether a term has an abrupt peak there."""
        grid = np.ascontiguousarray(grid.T)  # NumPy is quicker with the long axis last
        outputs = self._evaluate({STATE: grid, **dict(zip(self.names, values, strict=True))})
        outputs = list(compress(outputs, np.tile(chosen, 2)))
        height, slope = np.array(np.broadcast_arrays(*outputs, grid)[:-1]).reshape(2, -1, *grid.shape)
        left, right, gap = height[:, :-1], height[:, 1:], grid[1:] - grid[:-1]
        rise, fall = slope[:, :-1] * gap, slope[:, 1:] * gap
        if (height == -np.inf).any():
            rise = np.where((left == -np.inf) & (right > left), np.inf * gap, rise)
            fall = np.where((right == -np.inf) & (left > right), -np.inf * gap, fall)
        turns, crosses = rise * fall < 0, left * right < 0
        if in_brackets:  # many changes of one part are then rounding noise
            turns, crosses = (
                found & (found.sum(axis=1, keepdims=True) <= _MOST_CHANGES) for found in (turns, crosses)
            )
        sharp_turns = turns & (np.abs(rise - fall) > SMOOTH_TURN)
        abrupt = sharp_turns | (crosses & (np.abs(right - left) > SMOOTH_CROSSING))
        peaks = (sharp_turns & (rise > 0))[self.is_term[chosen]].any(axis=0)
        return (turns | crosses).any(axis=0).T, abrupt.any(axis=0).T, peaks.T

    def __call__(self, values: list[Array], until: Array | None = None) -> Landmarks:
        """`values` has an array for each of `names`, with an entry for each point. None is sought beyond
        the point's `until`."""
        grid = np.broadcast_to(_GRID, (len(values[0]) if values else 1, len(_GRID)))
        return self._refined(grid, values, self._is_steady, until)

    def within(self, grid: Array, values: list[Array]) -> Landmarks:
        """Those of the waves too, for a grid at each point that is fine enough to follow them."""
        return self._refined(grid, values, np.ones(len(self.parts), dtype=bool), None)

    @np.errstate(all="ignore")
    def _refined(self, grid: Array, values: list[Array], chosen: Array, until: Array | None) -> Landmarks:
        point = np.arange(len(grid))
        found = [Landmarks(point[:0], _GRID[:0], _GRID[:0], np.zeros(0, dtype=bool))]
        while len(point) and chosen.any():
            own = [value[point] for value in values]
            marked, abrupt, peaks = self._examined(grid, own, chosen, in_brackets=len(found) > 1)
            row, gap = np.nonzero(
                marked if until is None else marked & (grid[:, :-1] < until[point, None] + 1)
            )
            point, start, width = point[row], grid[row, gap], grid[row, gap + 1] - grid[row, gap]
            at_limit = _at_limit(start, width)
            crowded = np.arange(len(point)) - np.searchsorted(point, point) >= _MOST_BRACKETS
            done = ~abrupt[row, gap] | at_limit | crowded
            unresolved = at_limit & peaks[row, gap]
            found.append(Landmarks(*(v[done] for v in (point, start + width / 2, width, unresolved))))
            point, grid = point[~done], start[~done, None] + width[~done, None] * SHARES
        return Landmarks(*map(np.concatenate, zip(*found, strict=True)))
