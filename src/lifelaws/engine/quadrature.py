"""Adaptive Gauss-Legendre quadrature of many integrals at once, each of a function given by its logarithm.

This is the integrator for fits: its integrand is an expression graph, which it compiles and differentiates in
the parameters. `laws.properties.expectations` integrates Python functions, for the properties of one law.
A piece is one integral. It is cut into panels, and each panel takes one Gauss-Legendre rule.
"""

from functools import cached_property
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative, second_order
from lifelaws.engine.compiled import may_run_compiled_code
from lifelaws.engine.elementwise import CompiledProgram, Evaluate
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.sums import Sums, pack, sums
from lifelaws.engine.vector_math import LANES

_NODES = 32
# A panel is accepted when its last two Legendre coefficients are below this share of its mean. The rule is
# exact to twice their degree, so its relative error is about the square of this.
_RESOLVED = 1e-5
_NEGLIGIBLE = -33.0  # a panel is dropped if the log of its share of the integral is below this
_LADDER = np.concatenate([[0.0], 2 * 4.0 ** np.arange(25)])  # the cuts of an infinite range
_STEEP = 30.0  # when a panel is split, the log integrand should fall by this over the part at its peak
# A split makes eight parts, equal by `_SHARES` and drawn towards the peak by the powers in `_GRADING`.
_SHARES, _GRADING = np.linspace(0, 1, 9), np.array([1, 1, 0.9, 0.7, 0.5, 0.3, 0.15, 0.05, 0])
_THIN = 1e-4  # an integral below this share of peak height times reach means that the nodes missed the peak
_VAST = 1e9  # a log integrand beyond this is too coarsely rounded for the rule, and is taken to be linear
_MOST_SPLITS, _MOST_PANELS = 16, 32  # rounds of splitting, and unresolved panels in one integral
_COLUMNS = ("_node", "_last", "_next_to_last")


class Integrand:
    """The kernels that sum a function, or its derivatives, over the nodes of panels."""

    def __init__(self, log: Node) -> None:
        self.names, self._log = sorted(log.symbols - {STATE}), log
        self._place = {STATE: g.symbol("_start") + g.symbol("_width") * g.symbol("_node")}
        relative = g.exp(g.substitute(log, self._place) - g.symbol("_top"))
        self._relative = g.where(0, g.magnitude(g.symbol("_width")), relative, 1)

    @cached_property
    def _rule(self) -> Array:
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        highest = np.polynomial.legendre.legvander(nodes, _NODES - 1)[:, -2:].T * (2 * _NODES - 1)
        return pack(weights[None] / 2, (nodes + 1) / 2, *highest)

    @cached_property
    def _heights(self) -> Evaluate:
        roots = [self._log, derivative(self._log, STATE)]
        return CompiledProgram(roots, LANES) if may_run_compiled_code() else Program(roots)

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
        return np.fmax(log, -np.inf), np.abs(slope)

    def summed(self, kernel: Sums, panels: "_Panels", values: list[Array]) -> Array:
        inputs = {name: value[panels.owner] for name, value in zip(self.names, values, strict=True)}
        inputs |= {"_start": panels.peak, "_width": np.where(panels.vast, 0, panels.span), "_top": panels.top}
        return kernel(self._rule, np.zeros(len(panels.owner), dtype=np.int64), inputs)


class _Panels(NamedTuple):
    owner: Array  # the integral that each belongs to
    peak: Array  # the end at which the function is higher
    span: Array  # from there to the other end
    top: Array  # the log of the function at the peak
    reach: Array  # the distance over which the log falls by 1 at the peak's slope, at most the span

    @classmethod
    def between(cls, owner: Array, cuts: Array, heights: Array, slopes: Array) -> "_Panels":
        """The panels between successive cuts. The arrays have the shape (integral, cut)."""
        falls, span = heights[:, :-1] > heights[:, 1:], cuts[:, 1:] - cuts[:, :-1]
        peak, top, slope = (np.where(falls, v[:, :-1], v[:, 1:]).ravel() for v in (cuts, heights, slopes))
        span = np.where(falls, span, -span).ravel()
        return cls(np.repeat(owner, falls.shape[1]), peak, span, top, np.fmin(np.abs(span), 1 / slope))

    @classmethod
    def joined(cls, parts: list["_Panels"]) -> "_Panels":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def only(self, chosen: Array) -> "_Panels":
        return self if chosen.all() else _Panels(*(column[chosen] for column in self))

    @property
    def vast(self) -> Array:
        return np.abs(self.top) > _VAST

    def cuts(self) -> Array:
        """Where to split each panel: the parts are narrowest at its peak."""
        share = np.clip(_STEEP * self.reach / np.abs(self.span), 1e-12, _SHARES[1])[:, None]
        return self.peak[:, None] + self.span[:, None] * _SHARES * (share / _SHARES[1]) ** _GRADING


class Pieces:
    """`logs` holds the log of each integral between an origin, which may be infinite, and an end. It is
    infinite where that diverges, and NaN where the function is too rough."""

    @np.errstate(all="ignore")
    def __init__(self, integrand: Integrand, origins: Array, ends: Array, values: list[Array]) -> None:
        self._integrand, self._values = integrand, values
        tails, gaps = (
            np.flatnonzero(np.isinf(origins)),
            np.flatnonzero(np.isfinite(origins) & (origins != ends)),
        )
        ladders = self._cut(tails, ends[tails, None] + np.sign(origins[tails, None]) * _LADDER)
        self.logs = np.full(len(ends), -np.inf)
        self._refine(_Panels.joined([ladders, self._cut(gaps, np.column_stack([origins, ends])[gaps])]))
        outermost = ladders.top.reshape(len(tails), len(_LADDER) - 1)[:, -1] + np.log(_LADDER[-1])
        self.logs[tails[outermost > self.logs[tails] + _NEGLIGIBLE / 3]] = np.inf

    def _cut(self, owner: Array, cuts: Array) -> _Panels:
        heights = self._integrand.heights(cuts, [value[owner, None] for value in self._values])
        return _Panels.between(owner, cuts, *heights)

    def _refine(self, panels: _Panels) -> None:
        largest, failed = self.logs.copy(), np.zeros(len(self.logs), dtype=bool)
        done, logs = [], []
        for _ in range(_MOST_SPLITS):
            np.fmax.at(largest, panels.owner, panels.top + np.log(panels.reach))
            bound = panels.top + np.log(np.abs(panels.span))
            panels = panels.only((bound >= largest[panels.owner] + _NEGLIGIBLE) & (bound > -np.inf))
            settled, log = self._tried(panels)
            done.append(panels.only(settled))
            logs.append(log[settled])
            if settled.all():
                break
            failed |= np.bincount(panels.owner[~settled], minlength=len(failed)) > _MOST_PANELS
            panels = panels.only(~settled & ~failed[panels.owner])
            panels = self._cut(panels.owner, panels.cuts())
        else:
            failed[panels.owner] = True
        self._panels, self._panel_logs = _Panels.joined(done), np.concatenate(logs)
        np.logaddexp.at(self.logs, self._panels.owner, self._panel_logs)
        self.logs[failed] = np.nan

    def _tried(self, panels: _Panels) -> tuple[Array, Array]:
        """Which panels the rule resolves, and their log integrals."""
        mean, last, next_to_last = self._integrand.summed(
            self._integrand.value_kernel, panels, self._values
        ).T
        integral = np.where(panels.vast, panels.reach, mean * np.abs(panels.span))
        resolved = (np.abs(last) + np.abs(next_to_last) < _RESOLVED * mean) & (
            integral > _THIN * panels.reach
        )
        return panels.vast | resolved, panels.top + np.log(integral)

    @np.errstate(all="ignore")
    def means(self) -> Array:
        """For each integral, its first and then second derivatives in the parameters, relative to itself."""
        total, *derivatives = self._integrand.summed(
            self._integrand.derivative_kernel, self._panels, self._values
        ).T
        owner = self._panels.owner
        share = np.exp(self._panel_logs - self.logs[owner]) / total
        return np.column_stack([np.bincount(owner, share * part, len(self.logs)) for part in derivatives])
