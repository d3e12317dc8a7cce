"""Adaptive Gauss-Legendre quadrature of many integrals at once, each of a function given by its logarithm."""

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative, second_order
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.sums import Sums, pack, sums

_NODES = 32
# Where the last Legendre coefficients are this small, the rule, of twice their degree, errs by its square.
_RESOLVED = 1e-5
_NEGLIGIBLE = -30.0  # log of a panel's share of its integral
_LADDER = np.concatenate([[0.0], 2 * 4.0 ** np.arange(25)])  # the cuts of an infinite range
_STEEP = 30.0  # the fall in the log that the part of a panel next to its higher end should span
_VAST = 1e9  # a log so large that its rounding would show; the integral is then that of an exponential
_MOST_SPLITS, _MOST_PANELS = 24, 64  # in depth, and at a time for one integral
_COLUMNS = ("_node", "_last", "_next_to_last")


class Integrand:
    """The kernels that sum a function, or its derivatives, over the nodes of panels."""

    def __init__(self, log: Node) -> None:
        self.names, self._log = sorted(log.symbols - {STATE}), log
        self._place = {STATE: g.symbol("_start") + g.symbol("_width") * g.symbol("_node")}
        self._relative = g.where(
            0, g.symbol("_width"), g.exp(g.substitute(log, self._place) - g.symbol("_top")), 1
        )

    @cached_property
    def _rule(self) -> Array:
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        highest = np.polynomial.legendre.legvander(nodes, _NODES - 1)[:, -2:].T * (2 * _NODES - 1)
        return pack(weights[None] / 2, (nodes + 1) / 2, *highest)

    @cached_property
    def _heights(self) -> Program:
        return Program([self._log, derivative(self._log, STATE)])

    @cached_property
    def value_kernel(self) -> Sums:
        return sums([self._relative, *(self._relative * g.symbol(name) for name in _COLUMNS[1:])], _COLUMNS)

    @cached_property
    def derivative_kernel(self) -> Sums:
        parts = [g.substitute(part, self._place) for part in second_order(self._log, self.names)[1:]]
        first, second = parts[: len(self.names)], parts[len(self.names) :]
        pairs = combinations_with_replacement(first, 2)
        factors = [g.ONE, *first, *(bend + a * b for bend, (a, b) in zip(second, pairs, strict=True))]
        # Where the function has underflowed, its relative derivatives may have overflowed.
        return sums([g.where(0, self._relative, self._relative * factor, 0) for factor in factors], _COLUMNS)

    def heights(self, t: Array, values: list[Array]) -> tuple[Array, Array]:
        """The log, with minus infinity where it cannot be computed, and the size of its slope."""
        log, slope, _ = np.broadcast_arrays(
            *self._heights({STATE: t, **dict(zip(self.names, values, strict=True))}), t
        )
        return np.where(np.isnan(log), -np.inf, log), np.abs(slope)

    def summed(self, kernel: Sums, panels: "_Panels", values: list[Array]) -> Array:
        inputs = {name: value[panels.owner] for name, value in zip(self.names, values, strict=True)}
        top, vast = panels.top, np.abs(panels.top) > _VAST
        inputs |= {
            "_start": np.where(vast, panels.peak, np.minimum(panels.start, panels.end)),
            "_width": np.where(vast, 0, panels.width),
            "_top": top,
        }
        return kernel(self._rule, np.zeros(len(top), dtype=np.int64), inputs)


@dataclass(frozen=True)
class _Panels:
    """`owner` is the integral that each belongs to. `end` may lie on either side of `start`."""

    owner: Array
    start: Array
    end: Array
    start_height: Array
    end_height: Array
    start_slope: Array
    end_slope: Array

    @classmethod
    def between(cls, integrand: Integrand, owner: Array, cuts: Array, values: list[Array]) -> "_Panels":
        """From a row of cuts for each owner."""
        heights, slopes = integrand.heights(cuts, [value[owner, None] for value in values])
        sides = (part.ravel() for whole in (cuts, heights, slopes) for part in (whole[:, :-1], whole[:, 1:]))
        return cls(np.repeat(owner, cuts.shape[1] - 1), *sides)

    @classmethod
    def joined(cls, parts: list["_Panels"]) -> "_Panels":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __getitem__(self, chosen: Any) -> "_Panels":
        return _Panels(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def width(self) -> Array:
        return np.abs(self.end - self.start)

    @property
    def top(self) -> Array:
        return np.maximum(self.start_height, self.end_height)

    @property
    def peak(self) -> Array:
        return np.where(self.start_height > self.end_height, self.start, self.end)

    @property
    def reach(self) -> Array:
        """How far the function stays near its top, going by its slope there."""
        return np.fmin(
            self.width, 1 / np.where(self.start_height > self.end_height, self.start_slope, self.end_slope)
        )

    def cuts(self) -> Array:
        """Into three, finest at the higher end."""
        share = np.clip(_STEEP * self.reach / self.width, 1e-12, 0.25)
        other = np.where(self.start_height > self.end_height, self.end, self.start)
        inner = self.peak + np.array([share, np.sqrt(share)]) * (other - self.peak)
        return np.column_stack([self.peak, *inner, other])


class Pieces:
    """`logs` holds the log of each integral between a start, which may be infinite, and an end. It is
    infinite where that diverges, and NaN where the function is too rough."""

    @np.errstate(all="ignore")
    def __init__(self, integrand: Integrand, starts: Array, ends: Array, values: list[Array]) -> None:
        self._integrand, self._values, count = integrand, values, len(ends)
        tails, gaps = np.flatnonzero(np.isinf(starts)), np.flatnonzero(np.isfinite(starts) & (starts != ends))
        cuts = ends[tails, None] + np.sign(starts[tails, None]) * _LADDER
        ladders = _Panels.between(integrand, tails, cuts, values)
        panels = _Panels.joined(
            [ladders, _Panels.between(integrand, gaps, np.column_stack([starts, ends])[gaps], values)]
        )
        largest, failed = np.full(count, -np.inf), np.zeros(count, dtype=bool)
        done, logs = [panels[:0]], [np.zeros(0)]
        for _ in range(_MOST_SPLITS):
            # One end is rarely far above the rest of a panel for less than its reach.
            np.fmax.at(largest, panels.owner, panels.top + np.log(panels.reach) - _STEEP / 10)
            matter = panels.top + np.log(panels.width) > largest[panels.owner] + _NEGLIGIBLE
            panels = panels[
                matter
                | (np.abs(panels.top) > _VAST)
                & (panels.top >= largest[panels.owner])
                & (panels.top > -np.inf)
            ]
            settled, log = self._tried(panels)
            done.append(panels[settled])
            logs.append(log[settled])
            panels = panels[~settled]
            failed |= np.bincount(panels.owner, minlength=count) > _MOST_PANELS
            panels = panels[~failed[panels.owner]]
            if not len(panels.owner):
                break
            panels = _Panels.between(integrand, panels.owner, panels.cuts(), values)
        failed[panels.owner] = True
        self._panels, self._panel_logs = _Panels.joined(done), np.concatenate(logs)
        self.logs = np.full(count, -np.inf)
        np.logaddexp.at(self.logs, self._panels.owner, self._panel_logs)
        self.logs[failed] = np.nan
        outermost = ladders[len(_LADDER) - 2 :: len(_LADDER) - 1]
        unfinished = outermost.end_height + np.log(outermost.width) > self.logs[tails] + _NEGLIGIBLE / 2
        self.logs[tails[unfinished]] = np.inf

    def _tried(self, panels: _Panels) -> tuple[Array, Array]:
        """Which panels the rule resolves, and their log integrals."""
        mean, *highest = self._integrand.summed(self._integrand.value_kernel, panels, self._values).T
        vast, fall = np.abs(panels.top) > _VAST, panels.width / panels.reach
        # A mean far below what the higher end promises shows that the nodes have missed a thin layer there.
        resolved = (np.abs(highest).sum(axis=0) < _RESOLVED * mean) & (mean * fall > np.exp(-_STEEP / 3))
        return vast | resolved, panels.top + np.log(np.where(vast, panels.reach, mean * panels.width))

    @np.errstate(all="ignore")
    def means(self) -> Array:
        """For each integral, its first and then second derivatives in the parameters, relative to itself."""
        total, *derivatives = self._integrand.summed(
            self._integrand.derivative_kernel, self._panels, self._values
        ).T
        owner = self._panels.owner
        share = np.exp(self._panel_logs - self.logs[owner]) / total
        return np.column_stack([np.bincount(owner, share * part, len(self.logs)) for part in derivatives])
