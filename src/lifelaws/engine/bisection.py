"""Adaptive quadrature wholly in machine code, for functions that need nothing from NumPy or SciPy.

A search asks for some hundreds of small batches of integrals, where `quadrature` spends its time on NumPy's
overhead. Here a panel's nodes are the lanes of one vector. A panel is halved until the rule resolves it and
no part of the formula does anything abrupt between two nodes, which is how `landmarks` finds narrow modes.
The half with the higher values goes first, so that the other is often seen to be negligible.
"""

import ctypes
import math
from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from lifelaws.engine import compiled
from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.landmarks import FARTHEST, FINEST, SMOOTH_CROSSING, SMOOTH_TURN
from lifelaws.engine.operations import expand
from lifelaws.engine.quadrature import RESOLVED, VAST, Integrand, lobatto_rule, rule_columns
from lifelaws.engine.vector_math import Assembler, Value

_NODES = 16
_MOST_PANELS = 2000  # in one piece; more come only from rounding noise
_NEGLIGIBLE = 1e-12  # a share of the integral so far
_ENDLESS = 1e300  # stands for an infinite logarithm
_RULE = [g.symbol(name) for name in ("_weight", "_node", "_last", "_next_to_last")]
_LOW, _HIGH = g.symbol("_low"), g.symbol("_high")  # the panel's ends
_TOP = g.symbol("_top")  # the highest log so far, to which all sums are relative
_ACROSS = ("next", "total", "highest")  # operations across the nodes
_SIGNATURE = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 6, *[ctypes.c_int64] * 4)

# A point whose integral fails is left, so its remaining results stay NaN.
_LOOPS = """
declare double @llvm.vector.reduce.fadd.v{lanes}f64(double, {vector})
define void @{name}(ptr noalias %rule, ptr noalias %given, ptr noalias %ends, ptr noalias %places,
                    ptr noalias %stack, ptr noalias %out, i64 %points, i64 %pieces, i64 %size, i64 %rows) {{
entry:
  %state = alloca {vector}, i64 {states}
  %derivative.state = getelementptr {vector}, ptr %state, i64 2
  %derivatives = icmp sgt i64 %rows, 1
  br label %point
point:
  %p = phi i64 [0, %entry], [%p.next, %next.point]
  %own = getelementptr [{inputs} x double], ptr %given, i64 %p
  %first = mul i64 %p, %pieces
  %last = add i64 %first, %pieces
  {start}
  br label %piece
piece:
  %i = phi i64 [%first, %point], [%i.next, %next.piece]
  %ends.at = getelementptr <2 x double>, ptr %ends, i64 %i
  %whole = load <2 x double>, ptr %ends.at, align 8
  store <2 x double> %whole, ptr %stack, align 8
  %low = extractelement <2 x double> %whole, i32 0
  %high = extractelement <2 x double> %whole, i32 1
  %any = fcmp olt double %low, %high
  br i1 %any, label %panel, label %reached
panel:
  %depth = phi i64 [0, %piece], [%deeper, %halve], [%shallower, %accepted]
  %count = phi i64 [0, %piece], [%counted, %halve], [%counted, %accepted]
  %counted = add i64 %count, 1
  %here = getelementptr <2 x double>, ptr %stack, i64 %depth
  {judge}
  br i1 {faulty}, label %check, label %accept
check:
  {check}
  %spent = icmp sge i64 %counted, {most}
  %failed = or i1 {hopeless}, %spent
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
  br i1 %waiting, label %panel, label %reached
reached:
  %place.at = getelementptr i64, ptr %places, i64 %i
  %place = load i64, ptr %place.at
  %wanted = icmp sge i64 %place, 0
  br i1 %wanted, label %report, label %next.piece
report:
  %results = getelementptr double, ptr %out, i64 %place
  {report}
  br i1 %derivatives, label %report.derivatives, label %next.piece
report.derivatives:
  %derivative.results = getelementptr double, ptr %results, i64 %size
  {report_derivatives}
  br label %next.piece
next.piece:
  %i.next = add i64 %i, 1
  %more = icmp slt i64 %i.next, %last
  br i1 %more, label %piece, label %next.point
next.point:
  %p.next = add i64 %p, 1
  %again = icmp slt i64 %p.next, %points
  br i1 %again, label %point, label %done
done:
  ret void
}}
"""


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
    """The graphs for one panel. `sums` are those so far of the function times each factor."""

    def __init__(self, integrand: Integrand) -> None:
        factors = integrand.factors
        weight, node, last, next_to_last = _RULE
        width, t, raw = _HIGH - _LOW, g.symbol(STATE), integrand.log
        self.place, self.sums = _LOW + width * node, [g.symbol(f"_sum{i}") for i in range(1 + len(factors))]
        log = g.where(-_ENDLESS, raw, g.where(raw, _ENDLESS, raw, _ENDLESS), -_ENDLESS)
        top = _larger(_TOP, g.node("highest", log))
        height, scale = g.exp(log - top), g.exp(_TOP - top)
        terms = weight * height
        mean, before = _total(terms), self.sums[0] * scale

        # The rule's relative error is about the square of this, and must be small beside the whole integral.
        doubt = (g.magnitude(_total(terms * last)) + g.magnitude(_total(terms * next_to_last))) / mean
        counts = g.where(_NEGLIGIBLE * before, doubt * doubt * mean * width, 1, 0)
        rough = g.where(VAST, g.magnitude(top), 0, g.where(RESOLVED, doubt, counts, 0))
        gap, abrupt, peaks = g.where(g.magnitude(t), FARTHEST, _next(t) - t, 0), g.ZERO, g.ZERO
        for part, is_term in zip(integrand.surveyor.parts, integrand.surveyor.is_term, strict=True):
            change, peak = _abrupt_changes(part, gap)
            abrupt, peaks = abrupt + change, peaks + peak * float(is_term)
        # In the narrowest panel, a valley or a step is harmless.
        finest = FINEST * _NODES * _larger(g.ONE, g.magnitude(_LOW))
        self.faulty = rough + _total(g.where(width, finest, peaks, g.where(0, gap, abrupt, 0)))
        self.hopeless = g.where(width, finest, 1, 0)
        middle, lean = _LOW + 0.5 * width, _total(terms * (node - 0.5))
        upwards, downwards = (_LOW, middle, middle, _HIGH), (middle, _HIGH, _LOW, middle)
        self.halves = [g.where(0, lean, *ends) for ends in zip(upwards, downwards, strict=True)]

        def weighted(factor: Node) -> Node:  # where the function has underflowed, a factor may overflow
            return g.where(0, height, terms * factor, 0)

        slope = _total(weighted(g.magnitude(derivative(raw, STATE)))) / mean
        linear = g.where(1, slope * width, 1 / slope, width) * g.node("highest", height) / mean
        length = g.where(0, mean, g.where(VAST, g.magnitude(top), linear, width), 0)
        added = zip(self.sums[1:], map(weighted, factors), strict=True)
        self.updated = [top, before + length * mean]
        self.updated += [g.where(0, scale, old * scale, 0) + length * new for old, new in added]

    def results(self, count: int) -> list[Node]:
        """The log of the integral so far, and its derivatives in `count` parameters."""
        log = g.where(g.magnitude(_TOP), _ENDLESS, _TOP + g.plain_log(self.sums[0]), _TOP * math.inf)
        inverse = 1 / self.sums[0]
        means = [_total(one) * inverse for one in self.sums[1:]]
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
        return self.emit(f"getelementptr {kind}, ptr {table}, i64 {self.emit(f'mul i64 {stride}, {index}')}")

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


def can_compile(integrand: Integrand) -> bool:
    nodes = g.ordered(expand([integrand.log, *integrand.surveyor.parts]))
    return not any(compiled.is_foreign(n) and STATE in n.symbols for n in nodes)


class RunningIntegrals:
    """The log of the integral over the pieces so far, with its first and second derivatives if wanted. It is
    NaN from a piece on where the function is too rough or a peak too narrow."""

    def __init__(self, integrand: Integrand) -> None:
        panel, code = _Panel(integrand), _Code()
        state, results = [_TOP, *panel.sums], expand(panel.results(len(integrand.names)))
        place, faulty, hopeless = expand([panel.place, panel.faulty, panel.hopeless])
        halves, updated = expand(panel.halves), expand(panel.updated)

        fixed = [n for n in g.ordered([faulty, *updated]) if n.symbols <= {*integrand.names}]
        given = [n for n in fixed if n.op == "symbol" or (compiled.is_foreign(n) and n.op not in _ACROSS)]
        code.load(_RULE, "%rule")
        code.load(given, "%own", numbers=True)
        for n in fixed:
            code.value(n)
        code.store([g.const(-_ENDLESS), *[g.ZERO] * len(panel.sums)], "%state")
        sections, for_the_point = {"start": code.section()}, dict(code.known)

        code.load([_LOW, _HIGH], "%here", numbers=True)
        code.load(state[:2], "%state")
        code.known[g.symbol(STATE)] = code.value(place)
        sections |= {"faulty": code.is_positive(faulty), "judge": code.section()}
        for_the_panel = dict(code.known)
        sections |= {"hopeless": code.is_positive(hopeless), "check": code.section()}
        code.store(halves, "%here", numbers=True)
        sections["halve"], code.known = code.section(), for_the_panel
        code.store(updated[:2], "%state")
        sections["accept"] = code.section()
        code.load(state[2:], "%derivative.state")
        code.store(updated[2:], "%derivative.state")
        sections["accept_derivatives"], code.known = code.section(), for_the_point
        code.load(state[:2], "%state")
        code.store(results[:1], "%results", numbers=True)
        sections["report"] = code.section()
        code.load(state[2:], "%derivative.state")
        code.store(results[1:], "%derivative.results", numbers=True, stride="%size")
        sections["report_derivatives"] = code.section()

        name, sizes = compiled.new_name(), {"states": len(state), "inputs": len(given), "most": _MOST_PANELS}
        assembly = _LOOPS.format(name=name, lanes=_NODES, vector=code.vector, **sizes, **sections)
        self._function = _SIGNATURE(compiled.function_address(assembly, name))
        self._rule = rule_columns(*lobatto_rule(_NODES))
        self._given, self._outputs = Program(given), len(results)

    def __call__(
        self, ends: Array, places: Array, size: int, values: dict[str, Array], derivatives: bool
    ) -> Array:
        """`ends` has the shape (point, piece, 2). Each piece's results go to its place among `size` columns,
        or nowhere if that is negative."""
        columns = self._given(values)
        given, out = (
            np.empty((len(ends), len(columns))),
            np.full((self._outputs if derivatives else 1, size), np.nan),
        )
        for i, column in enumerate(columns):
            given[:, i] = column
        if places.size:
            assert ends.shape == (*places.shape, 2) and places.max() < size
            ends, places = np.ascontiguousarray(ends, float), np.ascontiguousarray(places, np.int64)
            arrays = (self._rule, given, ends, places, np.empty((_MOST_PANELS + 1, 2)), out)
            self._function(*(array.ctypes.data for array in arrays), *places.shape, size, len(out))
        return out
