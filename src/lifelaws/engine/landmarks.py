"""Where a function may do something narrow, found from its formula.

A rule's nodes can miss a bump, but the bump's own term cannot hide it: -((x - m)/s)^2 rises on one side of m
and falls on the other, however far away one looks. So each part of the formula is followed on a coarse grid,
and wherever one turns or changes sign, the grid is refined until that part is smooth on it.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import derivative
from lifelaws.engine.elementwise import Evaluate, program
from lifelaws.engine.graph import STATE, Node

# Out to the log of the largest float. It is off centre, so that a mode at x = 1 lies on no grid point.
_GRID = np.sinh(np.linspace(-1, 1, 33) * np.arcsinh(705)) + 0.0123
_SHARES = np.linspace(0, 1, 17)  # at which a bracket is divided
# A part is smooth on a bracket if its slopes at a turn, or its change through 0, move it by less than this.
_SMOOTH_TURN, _SMOOTH_CROSSING = 2.0, 8.0
_FINEST = 1e-13  # the relative width of a bracket whose parts would round together
_MOST_CHANGES = 2
_MOST_BRACKETS = 32  # for one point in one round; more come only from rounding noise
_RATIO, _WIDEST = 8.0, 512.0  # of the spacings of the cuts around a landmark
_LINEAR = ("add", "mul", "div", "neg")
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


def _varies(n: Node) -> bool:
    return STATE in n.symbols


def _is_switch(n: Node) -> bool:
    """Whether it is the gap to the larger of two terms, which `where` picks."""
    return n.op == "add" and any(a.op == "neg" and a.args[0].op == "where" for a in n.args)


class Surveyor:
    """Finds the landmarks of a function of STATE that is given by its logarithm."""

    def __init__(self, log: Node) -> None:
        self.names = sorted(log.symbols - {STATE})
        nodes = [n for n in g.ordered([log], stop=lambda n: not _varies(n)) if _varies(n) and n.args]
        terms, others, gaps = [log], [], []  # terms are the logs of what is added up
        for n in nodes:
            if n.op == "where":
                terms += n.args[:2]
                others.append(n.args[0] - n.args[1])
                gaps.append(others[-1])
            elif n.op in _LOGS:
                others.append(n)
            elif n.op not in _LINEAR:
                (terms if n.op == "softplus" else others).extend(a for a in n.args if not _is_switch(a))
                gaps += [a for a in n.args if n.op == "softplus" and not _is_switch(a)]
        # A wave turns without end, so its peaks cannot be listed. Quadrature watches the terms that it moves.
        waves = {n for n in nodes if n.op in ("sin", "cos")}
        self.phases = [n.args[0] for n in nodes if n in waves]
        self.waving_gaps = [gap for gap in dict.fromkeys(gaps) if not waves.isdisjoint(g.ordered([gap]))]
        self._parts = [
            part
            for part in dict.fromkeys(terms + others)
            if _varies(part) and part.args and waves.isdisjoint(g.ordered([part]))
        ]
        self._is_term = np.array([part in terms for part in self._parts])[:, None, None]
        self.has_waves = bool(waves)
        self.has_sums = any(n.op in ("where", "softplus", *_LOGS) for n in nodes)

    @cached_property
    def _evaluate(self) -> Evaluate:
        return program([*self._parts, *(derivative(part, STATE) for part in self._parts)])

    def _examined(self, grid: Array, values: list[Array]) -> tuple[Array, Array, Array]:
        """For each gap of the grids: whether a part turns or crosses 0 in it, whether one does so abruptly,
        and whether a term has an abrupt peak there."""
        outputs = self._evaluate({STATE: grid, **dict(zip(self.names, values, strict=True))})
        height, slope = np.array(np.broadcast_arrays(*outputs, grid)[:-1]).reshape(2, -1, *grid.shape)
        left, right = height[..., :-1], height[..., 1:]
        rise = np.where((left == -np.inf) & (right > left), np.inf, slope[..., :-1]) * np.diff(grid)
        fall = np.where((right == -np.inf) & (left > right), -np.inf, slope[..., 1:]) * np.diff(grid)
        turns, crosses = rise * fall < 0, left * right < 0
        if grid.shape[1] == len(_SHARES):  # in a bracket, many changes of one part are rounding noise
            turns, crosses = (
                found & (found.sum(axis=2, keepdims=True) <= _MOST_CHANGES) for found in (turns, crosses)
            )
        sharp_turns = turns & (np.abs(rise - fall) > _SMOOTH_TURN)
        abrupt = sharp_turns | (crosses & (np.abs(right - left) > _SMOOTH_CROSSING))
        return (turns | crosses).any(axis=0), abrupt.any(axis=0), (sharp_turns & (rise > 0) & self._is_term)

    @np.errstate(all="ignore")
    def __call__(self, values: list[Array], until: Array | None = None) -> Landmarks:
        """`values` has an array for each of `names`, with an entry for each point. None is sought beyond
        the point's `until`."""
        point = np.arange(len(values[0]) if values else 1)
        grid = np.broadcast_to(_GRID, (len(point), len(_GRID)))
        found = [Landmarks(point[:0], _GRID[:0], _GRID[:0], np.zeros(0, dtype=bool))]
        while len(point) and self._parts:
            marked, abrupt, peaks = self._examined(grid, [value[point, None] for value in values])
            row, gap = np.nonzero(
                marked if until is None else marked & (grid[:, :-1] < until[point, None] + 1)
            )
            point, start, width = point[row], grid[row, gap], grid[row, gap + 1] - grid[row, gap]
            at_limit = width < _FINEST * np.maximum(1, np.abs(start))
            crowded = np.arange(len(point)) - np.searchsorted(point, point) >= _MOST_BRACKETS
            done = ~abrupt[row, gap] | at_limit | crowded
            unresolved = at_limit & peaks[:, row, gap].any(axis=0)
            found.append(Landmarks(*(v[done] for v in (point, start + width / 2, width, unresolved))))
            point, grid = point[~done], start[~done, None] + width[~done, None] * _SHARES
        return Landmarks(*map(np.concatenate, zip(*found, strict=True)))
