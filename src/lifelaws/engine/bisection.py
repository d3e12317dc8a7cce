"""Adaptive quadrature wholly in machine code, for functions with no incomplete gamma or beta function.

A search asks for some hundreds of small batches of integrals, where `quadrature` spends its time on NumPy's
overhead. Here a panel's nodes are the lanes of one vector. A panel is halved until the rule resolves it and
no part of the formula does anything abrupt between two nodes, which is how `landmarks` finds narrow modes.
The half with the higher values goes first, so that the other is often seen to be negligible.
Where limits lie close, as a sample's do, one panel spans several if the polynomial through its nodes is so
near the function that it gives the integral up to each.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import combinations_with_replacement

import numpy as np
from numpy.polynomial import chebyshev

from lifelaws.engine import compiled
from lifelaws.engine import graph as g
from lifelaws.engine.approximations import APPROXIMATIONS
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.landmarks import FARTHEST, FINEST, SMOOTH_CROSSING, SMOOTH_TURN
from lifelaws.engine.operations import expand
from lifelaws.engine.quadrature import RESOLVED, VAST, Integrand, lobatto_rule, rule_columns
from lifelaws.engine.vector_math import Assembler, Value
from lifelaws.engine.waves import MOST_PERIODS

_NODES = 16
_MOST_PANELS = 2000  # in one piece; more come only from rounding noise
_MOST_WAVING_PANELS = 200 * MOST_PERIODS  # as a zero of a squared wave takes some 80
_DEEPEST = 1100  # halvings, from the largest float to the narrowest panel
_NEGLIGIBLE = 1e-12  # a share of the integral so far
_FAINT = 1e-40  # a share of the highest value, below which a derivative counts for nothing and may overflow
_ROUNDING = 1e-13  # in the place of a smaller error, so that no panel of several limits dwarfs the first
_WIDEST_ANGLE = math.pi / 4  # of a wave between two nodes, as in `waves`
_ENDLESS = 1e300  # stands for an infinite logarithm
_RULE = [g.symbol(name) for name in ("_weight", "_node", "_last", "_next_to_last")]
_SERIES = [g.symbol(f"_coefficient{i}") for i in range(_NODES + 1)]
_FROM, _LIMIT = g.symbol("_from"), g.symbol("_limit")  # where the path enters a panel, and a cut inside it
_AHEAD = g.symbol("_ahead")  # the share of each node's weight that lies beyond that cut
_LOW, _HIGH = g.symbol("_low"), g.symbol("_high")  # the panel's ends
_TOP = g.symbol("_top")  # the highest log so far, to which all sums are relative
_ACROSS = ("next", "total", "highest")  # operations across the nodes

# A path takes its first `descents` pieces backwards. A point whose integral fails is left, so its remaining
# results stay NaN. `run` is the number of pieces that a panel tries to span.
_LOOPS = """
declare double @llvm.vector.reduce.fadd.v{lanes}f64(double, {vector})
define void @{name}(ptr noalias %rule, ptr noalias %given, ptr noalias %cuts, ptr noalias %places,
                    ptr noalias %lengths, ptr noalias %stack, ptr noalias %out,
                    i64 %points, i64 %width, i64 %descents, i64 %size, i64 %rows) {{
entry:
  %state = alloca {vector}, i64 {states}
  %derivative.state = getelementptr {vector}, ptr %state, i64 3
  %ahead = alloca {vector}
  %derivatives = icmp sgt i64 %rows, 1
  %innermost = sub i64 %descents, 1
  %second = getelementptr double, ptr %stack, i64 1
  br label %point
point:
  %p = phi i64 [0, %entry], [%p.next, %next.point]
  %own = getelementptr [{inputs} x double], ptr %given, i64 %p
  %first = mul i64 %p, %width
  %own.cuts = getelementptr double, ptr %cuts, i64 %first
  %own.places = getelementptr i64, ptr %places, i64 %first
  %pieces.at = getelementptr i64, ptr %lengths, i64 %p
  %pieces = load i64, ptr %pieces.at
  {start}
  br label %piece
piece:
  %i = phi i64 [0, %point], [%i, %shorten], [%end, %next.run]
  %wish = phi i64 [1, %point], [%shorter, %shorten], [%longer, %next.run]
  %descending = icmp slt i64 %i, %descents
  %left = sub i64 %pieces, %i
  %room = select i1 %descending, i64 1, i64 %left
  %fits = icmp slt i64 %wish, %room
  %run = select i1 %fits, i64 %wish, i64 %room
  %joined = icmp sgt i64 %run, 1
  %end = add i64 %i, %run
  %backwards = sub i64 %innermost, %i
  %k = select i1 %descending, i64 %backwards, i64 %i
  %from.at = getelementptr double, ptr %own.cuts, i64 %k
  %to.at = getelementptr double, ptr %from.at, i64 %run
  %from = load double, ptr %from.at
  %to = load double, ptr %to.at
  %rising = fcmp olt double %from, %to
  %low = select i1 %rising, double %from, double %to
  %high = select i1 %rising, double %to, double %from
  store double %low, ptr %stack
  store double %high, ptr %second
  %any = fcmp olt double %low, %high
  br i1 %any, label %panel, label %reached
panel:
  %depth = phi i64 [0, %piece], [%deeper, %halve], [%shallower, %accepted]
  %count = phi i64 [0, %piece], [%counted, %halve], [%counted, %accepted]
  %counted = add i64 %count, 1
  %here = getelementptr <2 x double>, ptr %stack, i64 %depth
  {judge}
  %too.long = and i1 %joined, {coarse}
  %refused = or i1 %too.long, {faulty}
  br i1 %refused, label %refuse, label %accept
refuse:
  br i1 %joined, label %shorten, label %check
shorten:
  %shorter = lshr i64 %run, 1
  br label %piece
check:
  {check}
  %spent = icmp sge i64 %counted, {most}
  %full = icmp sge i64 %depth, {deepest}
  %exhausted = or i1 %spent, %full
  %failed = or i1 {hopeless}, %exhausted
  br i1 %failed, label %next.point, label %halve
halve:
  {halve}
  %deeper = add i64 %depth, 1
  br label %panel
accept:
  {accept}
  br i1 %derivatives, label %accept.derivatives, label %accepted
accept.derivatives:
  {accept_derivatives}
  br label %accepted
accepted:
  %shallower = sub i64 %depth, 1
  %waiting = icmp sgt i64 %depth, 0
  %halved = icmp sgt i64 %count, 0
  %hard = or i1 %halved, {coarse}
  br i1 %waiting, label %panel, label %reached
reached:
  %j = phi i64 [%i, %piece], [%i, %accepted], [%j.next, %next.piece]
  %stay = phi i1 [false, %piece], [%hard, %accepted], [%stay, %next.piece]
  %j.next = add i64 %j, 1
  %unfinished = icmp slt i64 %j.next, %end
  %inside = and i1 %unfinished, %any
  store {vector} zeroinitializer, ptr %ahead
  %place.at = getelementptr i64, ptr %own.places, i64 %j
  %place = load i64, ptr %place.at
  %wanted = icmp sge i64 %place, 0
  br i1 %wanted, label %locate, label %next.piece
locate:
  br i1 %inside, label %interpolate, label %report
interpolate:
  %limit = getelementptr double, ptr %own.cuts, i64 %j.next
  {interpolate}
  br label %report
report:
  %results = getelementptr double, ptr %out, i64 %place
  {report}
  br i1 %derivatives, label %report.derivatives, label %next.piece
report.derivatives:
  %derivative.results = getelementptr double, ptr %results, i64 %size
  {report_derivatives}
  br label %next.piece
next.piece:
  br i1 %unfinished, label %reached, label %next.run
next.run:
  %doubled = shl i64 %run, 1
  %longer = select i1 %stay, i64 1, i64 %doubled
  %more = icmp slt i64 %end, %pieces
  br i1 %more, label %piece, label %next.point
next.point:
  %p.next = add i64 %p, 1
  %again = icmp slt i64 %p.next, %points
  br i1 %again, label %point, label %done
done:
  ret void
}}
"""


@cache
def _rule() -> Array:
    """The rows of `_RULE`, and of `_SERIES`: Chebyshev's for each node's share of weight above a place."""
    nodes, weights = lobatto_rule(_NODES)
    cardinal = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
    return np.vstack([rule_columns(nodes, weights), -chebyshev.chebint(cardinal, lbnd=1) / weights])


def _share_ahead() -> Node:
    """By Clenshaw's recurrence."""
    x = ((_LIMIT - _LOW) - (_HIGH - _LIMIT)) / (_HIGH - _LOW)
    total, previous = g.ZERO, g.ZERO
    for coefficient in reversed(_SERIES[1:]):
        total, previous = (coefficient - previous) + 2 * x * total, total
    above = (_SERIES[0] - previous) + x * total
    return g.where(_FROM, _HIGH, above, 1 - above)


def _next(values: Node) -> Node:
    """At the next node; the last keeps its own."""
    return g.node("next", values)


def _total(values: Node) -> Node:
    return g.node("total", values)


def _larger(a: Node, b: Node) -> Node:
    return g.where(a, b, b, a)


def _abrupt_changes(part: Node, gap: Node) -> tuple[Node, Node]:
    """1 where the part turns or crosses 0 abruptly before the next node, and 1 where that is a peak."""
    after, slope = _next(part), derivative(part, STATE)
    crosses = g.where(part * after, 0, g.where(SMOOTH_CROSSING, g.magnitude(after - part), 1, 0), 0)
    crosses = g.ZERO if part.sign else crosses
    if slope.sign or STATE not in slope.symbols:
        return crosses, g.ZERO
    rise = g.where(part, -_ENDLESS, g.where(part, after, math.inf, slope), slope) * gap
    fall = g.where(after, -_ENDLESS, g.where(after, part, -math.inf, _next(slope)), _next(slope)) * gap
    turns = g.where(rise * fall, 0, g.where(SMOOTH_TURN, g.magnitude(rise - fall), 1, 0), 0)
    return turns + crosses, g.where(0, rise, turns, 0)


class _Panel:
    """The graphs for one panel. `sums` are those so far of the function times each factor, and
    `latest` what each node of the last panel added to them."""

    def __init__(self, integrand: Integrand) -> None:
        factors = integrand.factors
        weight, node, last, next_to_last = _RULE
        width, t, raw = _HIGH - _LOW, g.symbol(STATE), integrand.log
        self.place, self.sums = _LOW + width * node, [g.symbol(f"_sum{i}") for i in range(1 + len(factors))]
        self.latest = [g.symbol(f"_latest{i}") for i in range(len(self.sums))]
        log = g.where(-_ENDLESS, raw, g.where(raw, _ENDLESS, raw, _ENDLESS), -_ENDLESS)
        top = _larger(_TOP, g.node("highest", log))
        height, scale = g.exp(log - top), g.exp(_TOP - top)
        terms = weight * height
        mean, before = _total(terms), self.sums[0] * scale

        # The rule's relative error is about the square of this, and must be small beside the whole integral.
        remainder = g.magnitude(_total(terms * last)) + g.magnitude(_total(terms * next_to_last))
        doubt = remainder / mean
        counts = g.where(_NEGLIGIBLE * before, doubt * doubt * mean * width, 1, 0)
        rough = g.where(VAST, g.magnitude(top), 0, g.where(RESOLVED, doubt, counts, 0))
        # Over a part of the panel, the error is not squared.
        matters = g.where((remainder + _ROUNDING * mean) * width, _NEGLIGIBLE * before, 0, 1)
        self.coarse = g.where(VAST, g.magnitude(top), 1, matters)
        gap, abrupt, peaks = g.where(g.magnitude(t), FARTHEST, _next(t) - t, 0), g.ZERO, g.ZERO
        for part, is_term in zip(integrand.surveyor.parts, integrand.surveyor.is_term, strict=True):
            change, peak = _abrupt_changes(part, gap)
            abrupt, peaks = abrupt + change, peaks + peak * float(is_term)
        for phase in integrand.surveyor.phases:  # between sparser nodes, a wave might turn twice
            abrupt += g.where(_WIDEST_ANGLE, g.magnitude(derivative(phase, STATE)) * (_next(t) - t), 1, 0)
        # In the narrowest panel, a valley or a step is harmless.
        finest = FINEST * _NODES * _larger(g.ONE, g.magnitude(_LOW))
        self.faulty = rough + _total(g.where(width, finest, peaks, g.where(0, gap, abrupt, 0)))
        self.hopeless = g.where(width, finest, 1, 0)
        middle, lean = _LOW + 0.5 * width, _total(terms * (node - 0.5))
        upwards, downwards = (_LOW, middle, middle, _HIGH), (middle, _HIGH, _LOW, middle)
        self.halves = [g.where(0, lean, *ends) for ends in zip(upwards, downwards, strict=True)]

        slope = _total(g.where(0, height, terms * g.magnitude(derivative(raw, STATE)), 0)) / mean
        linear = g.where(1, slope * width, 1 / slope, width) * g.node("highest", height) / mean
        length = g.where(0, mean, g.where(VAST, g.magnitude(top), linear, width), 0)
        self.updated = [top, before + length * mean, length * terms]  # in the order of `state`
        for old, factor in zip(self.sums[1:], factors, strict=True):
            added = g.where(_FAINT, height, length * terms * factor, 0)
            self.updated += [g.where(0, scale, old * scale, 0) + added, added]
        self.state = [_TOP, *(n for pair in zip(self.sums, self.latest, strict=True) for n in pair)]

    def results(self, count: int) -> list[Node]:
        """The log of the integral so far, and its derivatives in `count` parameters."""
        beyond = [_AHEAD * added for added in self.latest]
        whole = self.sums[0] - _total(beyond[0])
        log = g.where(g.magnitude(_TOP), _ENDLESS, _TOP + g.plain_log(whole), _TOP * math.inf)
        inverse = 1 / whole
        means = [_total(one - rest) * inverse for one, rest in zip(self.sums[1:], beyond[1:], strict=True)]
        pairs = combinations_with_replacement(means[:count], 2)
        return [
            log,
            *means[:count],
            *(both - a * b for both, (a, b) in zip(means[count:], pairs, strict=True)),
        ]


class _Code(Assembler):
    """Assembles graphs whose operations may look across the lanes. A number is a vector of equal lanes."""

    def __init__(self) -> None:
        super().__init__(_NODES)
        self.known: dict[Node, Value] = {}

    def section(self) -> str:
        text = "\n  ".join(filter(None, self.lines))
        self.lines[:] = [""] * len(self.lines)  # blanked, not removed: a value is named by its line number
        return text

    def _shuffled(self, vector: Value, lanes: Sequence[int]) -> str:
        order = f"<{_NODES} x i32> <{', '.join(f'i32 {lane}' for lane in lanes)}>"
        return self.emit(f"shufflevector {self.vector} {self.operand(vector)}, {self.vector} poison, {order}")

    def _spread(self, number: str) -> str:
        first = self.emit(f"insertelement {self.vector} poison, double {number}, i32 0")
        return self._shuffled(first, [0] * _NODES)

    def _operation(self, n: Node, args: list[Value]) -> Value:
        if n.op in APPROXIMATIONS:
            return self.value(expand([APPROXIMATIONS[n.op](*n.args)])[0])
        if n.op not in _ACROSS:
            return n.value if n.op == "const" else compiled.instruction(self, n, args)
        if n.op == "next":
            return self._shuffled(args[0], [*range(1, _NODES), _NODES - 1])
        if n.op == "total":
            function = f"@llvm.vector.reduce.fadd.v{_NODES}f64"
            vector = f"{self.vector} {self.operand(args[0])}"
            return self._spread(self.emit(f"call reassoc double {function}(double -0.0, {vector})"))
        best = args[0]
        for bit in range(_NODES.bit_length() - 1):
            other = self._shuffled(best, [lane ^ 1 << bit for lane in range(_NODES)])
            best = self.choose("olt", best, other, other, best)
        return best

    def value(self, root: Node) -> str:
        for n in g.ordered([root], stop=self.known.__contains__):
            if n not in self.known:
                self.known[n] = self._operation(n, [self.known[arg] for arg in n.args])
        return self.operand(self.known[root])

    def number(self, root: Node) -> str:
        return self.emit(f"extractelement {self.vector} {self.value(root)}, i32 0")

    def is_positive(self, root: Node) -> str:
        return self.emit(f"fcmp ogt double {self.number(root)}, 0.0")

    def _entry(self, kind: str, table: str, index: int, stride: Value = "1") -> str:
        offset = index if stride == "1" else self.emit(f"mul i64 {stride}, {index}")
        return self.emit(f"getelementptr {kind}, ptr {table}, i64 {offset}")

    def load(self, targets: Sequence[Node], table: str, numbers: bool = False) -> None:
        kind = "double" if numbers else self.vector
        for i, n in enumerate(targets):
            loaded = self.emit(f"load {kind}, ptr {self._entry(kind, table, i)}, align 8")
            self.known[n] = self._spread(loaded) if numbers else loaded

    def store(self, roots: Sequence[Node], table: str, numbers: bool = False, stride: str = "1") -> None:
        kind = "double" if numbers else self.vector
        for i, root in enumerate(roots):
            value = self.number(root) if numbers else self.value(root)
            place = self._entry(kind, table, i, stride)
            self.lines.append(f"store {kind} {value}, ptr {place}, align 8")


def foreign_operations(integrand: Integrand) -> set[str]:
    """Those of the variable that the compiler lacks. Each must be among the `APPROXIMATIONS`."""
    nodes = g.ordered(expand([integrand.log, *integrand.surveyor.parts]))
    return {n.op for n in nodes if compiled.is_foreign(n) and STATE in n.symbols}


class RunningIntegrals:
    """The log of the integral over the pieces so far, with its first and second derivatives if wanted. It is
    NaN from a piece on where the function is too rough or a peak too narrow."""

    def __init__(self, integrand: Integrand) -> None:
        panel, code = _Panel(integrand), _Code()
        state, results = panel.state, expand(panel.results(len(integrand.names)))
        place, faulty, coarse, hopeless = expand([panel.place, panel.faulty, panel.coarse, panel.hopeless])
        halves, updated = expand(panel.halves), expand(panel.updated)

        fixed = [n for n in g.ordered([faulty, *updated]) if n.symbols <= {*integrand.names}]
        given = [n for n in fixed if n.op == "symbol" or (compiled.is_foreign(n) and n.op not in _ACROSS)]
        code.load([*_RULE, *_SERIES], "%rule")
        code.load(given, "%own", numbers=True)
        for n in fixed:
            code.value(n)
        code.store([g.const(-_ENDLESS), *[g.ZERO] * len(state[1:])], "%state")
        sections, for_the_point = {"start": code.section()}, dict(code.known)

        code.load([_LOW, _HIGH], "%here", numbers=True)
        code.load(state[:2], "%state")
        code.known[g.symbol(STATE)] = code.value(place)
        sections |= {"faulty": code.is_positive(faulty), "coarse": code.is_positive(coarse)}
        sections["judge"] = code.section()
        for_the_panel = dict(code.known)
        sections |= {"hopeless": code.is_positive(hopeless), "check": code.section()}
        code.store(halves, "%here", numbers=True)
        sections["halve"], code.known = code.section(), for_the_panel
        code.store(updated[:3], "%state")
        sections["accept"] = code.section()
        code.load(state[3:], "%derivative.state")
        code.store(updated[3:], "%derivative.state")
        sections["accept_derivatives"], code.known = code.section(), for_the_point
        for targets, table in (([_LOW, _HIGH], "%stack"), ([_FROM], "%from.at"), ([_LIMIT], "%limit")):
            code.load(targets, table, numbers=True)
        code.store([_share_ahead()], "%ahead")
        sections["interpolate"] = code.section()
        code.load([_AHEAD], "%ahead")
        code.load(state[:3], "%state")
        code.store(results[:1], "%results", numbers=True)
        sections["report"] = code.section()
        code.load(state[3:], "%derivative.state")
        code.store(results[1:], "%derivative.results", numbers=True, stride="%size")
        sections["report_derivatives"] = code.section()

        most = _MOST_WAVING_PANELS if integrand.surveyor.phases else _MOST_PANELS
        name, sizes = compiled.new_name(), {"states": len(state), "inputs": len(given), "most": most}
        assembly = _LOOPS.format(
            name=name, lanes=_NODES, vector=code.vector, deepest=_DEEPEST, **sizes, **sections
        )
        self._routine = compiled.Routine(assembly, name, arrays=7, integers=5, draft=True)
        self._given, self._outputs = Program(given), len(results)

    def __call__(
        self,
        cuts: Array,
        places: Array,
        descents: int,
        size: int,
        values: dict[str, Array],
        derivatives: bool,
    ) -> Array:
        """Each point has a row of `cuts` that rises or falls, and may end in NaN. The results after each
        step of its path go to that step's place among `size` columns, or nowhere if that is negative."""
        columns = self._given(values)
        given = np.empty((len(cuts), len(columns)))
        for i, column in enumerate(columns):
            given[:, i] = column
        out = np.full((self._outputs if derivatives else 1, size), np.nan)
        if cuts.size:
            assert cuts.shape == places.shape and places.max() < size and 0 < descents < cuts.shape[1]
            cuts, places = np.ascontiguousarray(cuts, float), np.ascontiguousarray(places, np.int64)
            lengths = descents + (~np.isnan(cuts[:, descents + 1 :])).sum(axis=1, dtype=np.int64)
            arrays = (_rule(), given, cuts, places, lengths, np.empty((_DEEPEST + 1, 2)), out)
            self._routine(arrays, (*cuts.shape, descents, size, len(out)), cuts.size)
        return out
