"""Adaptive Gauss-Legendre quadrature of many integrals at once, each of a function given by its logarithm.

It serves where `bisection` cannot: for incomplete functions, for many waves, and without compiled code.
`laws.properties.expectations` integrates Python functions, for the properties of one law.
A piece is one integral. It is cut into panels, also at the function's landmarks, and each panel takes one
rule. Most pieces are the short gaps between observations, so Lobatto's is first tried on the whole.
"""

from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine import waves
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative, second_order
from lifelaws.engine.compiled import may_run_compiled_code
from lifelaws.engine.elementwise import CompiledProgram, Evaluate
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.landmarks import Landmarks, Surveyor
from lifelaws.engine.sums import Sums, pack, sums
from lifelaws.engine.vector_math import LANES

_NODES = 32
_GAUSS, _LOBATTO = 0, 1
# A panel is accepted when its last two Legendre coefficients are below this share of its mean. The rule is
# exact to twice their degree, so its relative error is about the square of this.
RESOLVED = 1e-5
_NEGLIGIBLE = -33.0  # a panel is dropped if the log of its share of the integral is below this
_LADDER = np.concatenate([[0.0], 2 * 4.0 ** np.arange(25)])  # the cuts of an infinite range
_STEEP = 30.0  # when a panel is split, the log integrand should fall by this over the part at its peak
# A split makes eight parts, equal by `_SHARES` and drawn towards the peak by the powers in `_GRADING`.
_SHARES, _GRADING = np.linspace(0, 1, 9), np.array([1, 1, 0.9, 0.7, 0.5, 0.3, 0.15, 0.05, 0])
_THIN = 1e-4  # an integral below this share of peak height times reach means that the nodes missed the peak
VAST = 1e9  # a log integrand beyond this is too coarsely rounded for the rule, and is taken to be linear
_MOST_SPLITS = 16  # rounds of splitting
_MOST_PANELS = (
    32  # unresolved in one integral, beyond those that it began with; more come from rounding noise
)
_SPANNED = 4  # a piece is cut near a landmark only if it spans this many of the cuts' spacings there
_COLUMNS = ("_node", "_last", "_next_to_last")


@cache
def lobatto_rule(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [-1, 1]. The nodes include the ends, so that a jump near one is seen."""
    polynomial = np.polynomial.Legendre.basis(count - 1)
    # The roots are real, but NumPy may return them as complex numbers.
    nodes = np.concatenate([[-1], np.sort(polynomial.deriv().roots().real), [1]])
    return nodes, 2 / (count * (count - 1) * polynomial(nodes) ** 2)


def rule_columns(nodes: Array, weights: Array) -> Array:
    """A rule's weights and nodes on [0, 1], and the factors that give the last two Legendre coefficients."""
    highest = np.polynomial.legendre.legvander(nodes, len(nodes) - 1)[:, -2:].T * (2 * len(nodes) - 1)
    return np.array([weights / 2, (nodes + 1) / 2, *highest])


@cache
def _rules() -> Array:
    rules = [np.polynomial.legendre.leggauss(_NODES), lobatto_rule(_NODES)]
    return pack(*np.stack([rule_columns(*rule) for rule in rules], axis=1))


class Integrand:
    """The kernels that sum a function, or its derivatives, over the nodes of panels."""

    def __init__(self, log: Node) -> None:
        self.names, self.log = sorted(log.symbols - {STATE}), log
        self.surveyor = Surveyor(log)
        self._place = {STATE: g.symbol("_start") + g.symbol("_width") * g.symbol("_node")}
        relative = g.exp(g.substitute(log, self._place) - g.symbol("_top"))
        self._relative = g.where(0, g.magnitude(g.symbol("_width")), relative, 1)

    @cached_property
    def _heights(self) -> Evaluate:
        roots = [self.log, derivative(self.log, STATE)]
        return CompiledProgram(roots, LANES, draft=True) if may_run_compiled_code() else Program(roots)

    @cached_property
    def value_kernel(self) -> Sums:
        coefficients = (self._relative * g.symbol(name) for name in _COLUMNS[1:])
        return sums([self._relative, *coefficients], _COLUMNS, draft=True)

    @cached_property
    def factors(self) -> list[Node]:
        """The function's first and then second derivatives in the parameters, relative to itself."""
        parts = second_order(self.log, self.names)[1:]
        first, second = parts[: len(self.names)], parts[len(self.names) :]
        pairs = combinations_with_replacement(first, 2)
        return [*first, *(bend + a * b for bend, (a, b) in zip(second, pairs, strict=True))]

    @cached_property
    def derivative_kernel(self) -> Sums:
        factors = [g.ONE, *(g.substitute(factor, self._place) for factor in self.factors)]
        # Where the function has underflowed, its relative derivatives may have overflowed.
        terms = [g.where(0, self._relative, self._relative * factor, 0) for factor in factors]
        return sums(terms, _COLUMNS, draft=True)

    def heights(self, t: Array, values: list[Array]) -> tuple[Array, Array]:
        """The log, with minus infinity where it cannot be computed, and the size of its slope."""
        log, slope, _ = np.broadcast_arrays(
            *self._heights({STATE: t, **dict(zip(self.names, values, strict=True))}), t
        )
        return np.fmax(log, -np.inf), np.abs(slope)

    def summed(self, kernel: Sums, panels: "_Panels", values: list[Array], rule: int) -> Array:
        inputs = {name: value[panels.owner] for name, value in zip(self.names, values, strict=True)}
        inputs |= {"_start": panels.peak, "_width": np.where(panels.vast, 0, panels.span), "_top": panels.top}
        return kernel(_rules(), np.full(len(panels.owner), rule), inputs)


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
        return np.abs(self.top) > VAST

    def cuts(self) -> Array:
        """Where to split each panel: the parts are narrowest at its peak."""
        share = np.clip(_STEEP * self.reach / np.abs(self.span), 1e-12, _SHARES[1])[:, None]
        return self.peak[:, None] + self.span[:, None] * _SHARES * (share / _SHARES[1]) ** _GRADING


def _matches(of_pieces: Array, of_places: Array) -> tuple[Array, Array]:
    """Every pair of a piece and a place that belong to one point. The places' points are in order."""
    first, last = (np.searchsorted(of_places, of_pieces, side) for side in ("left", "right"))
    piece = np.repeat(np.arange(len(of_pieces)), last - first)
    return piece, np.arange(len(piece)) - np.repeat(np.cumsum(last - first) - last, last - first)


class Pieces:
    """`logs` holds the log of each integral between an origin, which may be infinite, and an end. It is
    infinite where that diverges, and NaN where the function is too rough or a peak too narrow.

    `points` says to which point of the `landmarks` each piece belongs. Pieces that are `joined`
    lie end to end, and share one allowance for the periods of a wave.
    """

    @np.errstate(all="ignore")
    def __init__(
        self,
        integrand: Integrand,
        origins: Array,
        ends: Array,
        values: list[Array],
        points: Array,
        landmarks: Landmarks | None,
        joined: bool,
    ) -> None:
        self._integrand, self._values = integrand, values
        self.logs = np.full(len(ends), -np.inf)
        self._settled: list[tuple[int, _Panels, Array]] = []  # by a rule: the panels and their logs
        low, high = np.minimum(origins, ends), np.maximum(origins, ends)
        marked, marks = _cuts_within(low, high, points, landmarks)
        plain = np.isfinite(origins) & (low < high)
        plain[marked] = False
        rough = np.flatnonzero(plain)
        if not integrand.surveyor.phases:
            rough = self._at_once(rough, low, high)

        tails = np.flatnonzero(np.isinf(origins))
        ladders = ends[tails, None] + np.sign(origins[tails, None]) * _LADDER
        gaps = np.concatenate([rough, np.unique(marked[np.isfinite(origins[marked])])])
        owner = np.concatenate([np.repeat(tails, len(_LADDER)), gaps, gaps, marked])
        cuts = np.concatenate([ladders.ravel(), low[gaps], high[gaps], marks])
        heights, slopes = integrand.heights(cuts, [value[owner] for value in values])
        order = np.lexsort((cuts, owner))
        panels = _Panels.between(owner[order][:-1], *(_pairs(v[order]) for v in (cuts, heights, slopes)))
        panels, failed = panels.only(np.diff(owner[order]) == 0), np.zeros(len(ends), dtype=bool)
        if integrand.surveyor.phases:
            panels, failed = self._between_pulses(panels, points if joined else np.arange(len(ends)))
        self._refine(panels, failed)

        outermost = heights[: ladders.size].reshape(ladders.shape)[:, -2:].max(axis=1) + np.log(_LADDER[-1])
        self.logs[tails[outermost > self.logs[tails] + _NEGLIGIBLE / 3]] = np.inf
        if landmarks is not None and landmarks.unresolved.any():
            for point, place, width, _ in zip(*(v[landmarks.unresolved] for v in landmarks), strict=True):
                self.logs[(points == point) & (low < place + width) & (place - width < high)] = np.nan

    def _at_once(self, owner: Array, low: Array, high: Array) -> Array:
        """Settle the pieces that one panel resolves, and return the others."""
        if not len(owner):
            return owner
        top, _ = self._integrand.heights(low[owner], [value[owner] for value in self._values])
        span = high[owner] - low[owner]
        panels = _Panels(owner, low[owner], span, top, span)
        settled, log = self._tried(panels, _LOBATTO)
        settled &= ~panels.vast
        self.logs[owner[settled]] = log[settled]
        self._settled.append((_LOBATTO, panels.only(settled), log[settled]))
        return owner[~settled]

    def _cut(self, owner: Array, cuts: Array) -> _Panels:
        heights = self._integrand.heights(cuts, [value[owner, None] for value in self._values])
        return _Panels.between(owner, cuts, *heights)

    def _between_pulses(self, panels: _Panels, budget: Array) -> tuple[_Panels, Array]:
        def heights(owner: Array, t: Array) -> Array:
            return self._integrand.heights(t, [value[owner] for value in self._values])[0]

        low, high = np.sort([panels.peak, panels.peak + panels.span], axis=0)
        surveyor = self._integrand.surveyor
        owner, low, high, failed = waves.stretches(
            surveyor, heights, panels.owner, low, high, self._values, budget
        )
        return self._cut(owner, np.column_stack([low, high])), failed

    def _refine(self, panels: _Panels, failed: Array) -> None:
        largest, most = self.logs.copy(), _MOST_PANELS + np.bincount(panels.owner, minlength=len(failed))
        done, logs = [], []
        for _ in range(_MOST_SPLITS):
            np.fmax.at(largest, panels.owner, panels.top + np.log(panels.reach))
            bound = panels.top + np.log(np.abs(panels.span))
            panels = panels.only((bound >= largest[panels.owner] + _NEGLIGIBLE) & (bound > -np.inf))
            settled, log = self._tried(panels, _GAUSS)
            done.append(panels.only(settled))
            logs.append(log[settled])
            if settled.all():
                break
            failed |= np.bincount(panels.owner[~settled], minlength=len(failed)) > most
            panels = panels.only(~settled & ~failed[panels.owner])
            panels = self._cut(panels.owner, panels.cuts())
        else:
            failed[panels.owner] = True
        panels, log = _Panels.joined(done), np.concatenate(logs)
        self._settled.append((_GAUSS, panels, log))
        np.logaddexp.at(self.logs, panels.owner, log)
        self.logs[failed] = np.nan

    def _tried(self, panels: _Panels, rule: int) -> tuple[Array, Array]:
        """Which panels the rule resolves, and their log integrals."""
        kernel = self._integrand.value_kernel
        mean, last, next_to_last = self._integrand.summed(kernel, panels, self._values, rule).T
        integral = np.where(panels.vast, panels.reach, mean * np.abs(panels.span))
        resolved = (np.abs(last) + np.abs(next_to_last) < RESOLVED * mean) & (integral > _THIN * panels.reach)
        return panels.vast | resolved, panels.top + np.log(integral)

    @np.errstate(all="ignore")
    def means(self) -> Array:
        """For each integral, its first and then second derivatives in the parameters, relative to itself."""
        count = len(self._values)
        means = np.zeros((len(self.logs), count * (count + 3) // 2))
        for rule, panels, logs in self._settled:
            sums = self._integrand.summed(self._integrand.derivative_kernel, panels, self._values, rule)
            parts = sums[:, 1:] * (np.exp(logs - self.logs[panels.owner]) / sums[:, 0])[:, None]
            if rule == _LOBATTO:
                means[panels.owner] = parts
            elif len(parts):
                order = np.argsort(panels.owner, kind="stable")
                owners, firsts = np.unique(panels.owner[order], return_index=True)
                means[owners] = np.add.reduceat(parts[order], firsts)
        return means


def _pairs(values: Array) -> Array:
    return np.column_stack([values[:-1], values[1:]])


def _cuts_within(low: Array, high: Array, points: Array, landmarks: Landmarks | None) -> tuple[Array, Array]:
    """The cuts around landmarks that lie inside pieces: the piece of each, and its place."""
    if landmarks is None:
        return points[:0], low[:0]
    point, place, spacing = landmarks.cuts()
    finest = np.full(points.max(initial=0) + 1, np.inf)
    np.minimum.at(finest, point, spacing)
    long = np.flatnonzero(high - low > _SPANNED * finest[points])
    piece, cut = _matches(points[long], point)
    piece, place = long[piece], place[cut]
    inside = (low[piece] < place) & (place < high[piece]) & ((high - low)[piece] > _SPANNED * spacing[cut])
    return piece[inside], place[inside]
