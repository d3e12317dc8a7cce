"""From a formula as it is printed to a step of a law that keeps both tails."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from lifelaws.engine import graph as g
from lifelaws.engine.calculus import rounding_error
from lifelaws.engine.cumulative_integrals import log_integrals
from lifelaws.engine.functions import FUNCTIONS, Algebra
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.positive.special import Special
from lifelaws.engine.positive.terms import ONE, ZERO, Term, log_of
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.steps import Map, Typed, by_density
from lifelaws.laws.core.support import Support
from lifelaws.laws.core.timed import Scaled, Signed, recast
from lifelaws.laws.user_defined import closed_forms, dual_numbers, multiprecision
from lifelaws.laws.user_defined.dual_numbers import Dual

UNIT_MASS = 1e-6  # how closely a density must integrate to 1
_CLEAN = 1e-10  # the largest rounding error of a log density that may be integrated


@dataclass(frozen=True)
class Form:
    """A formula rewritten. `below` is F or the cumulative hazard, `above` is 1 - F, and `slope` is that of
    `below` in the state. A pdf or a hazard gives only the slope, unless its integral has a closed form."""

    below: Term | None
    above: Term | None
    slope: Term

    @property
    def cancels(self) -> bool:
        return any(term.cancels for term in (self.below, self.above, self.slope) if term is not None)


def coordinates(count: int) -> list[Node]:
    return [g.symbol(f"_theta{i}") for i in range(count)]


def _arithmetic(algebra: Special) -> Algebra:
    constants = {math.pi: algebra.pi, math.e: algebra.exp(ONE)}
    return {
        "add": algebra.add,
        "number": lambda number: constants.get(number) or algebra.number(number),
        "power": algebra.power,
        **{name: getattr(algebra, name) for name in FUNCTIONS if hasattr(algebra, name)},
    }


def _parameter(algebra: Special, spec: Parameter, coordinate: Node, support: Support) -> Term:
    """A parameter in terms of positive atoms, so that the algebra knows its domain when it proves signs."""
    if spec.real:
        return algebra.atom("real", (), signed=coordinate).term
    if spec.shift and support.bounded:
        part = spec.node(coordinate) / support.upper
        return algebra.shares(g.log(part), g.plain_log(1 - part), None)[0] * algebra.number(support.upper)
    if spec.shift:
        return algebra.atom("positive", (), g.log(spec.node(coordinate))).term
    value = spec.node(coordinate)
    if isinstance(spec, Signed):
        coordinate = spec.uncentred(coordinate)
    if spec.bounded:
        share, rest = algebra.logistic(coordinate)
        parts = rest * algebra.number(spec.lower), share * algebra.number(spec.upper)
    elif math.isinf(spec.upper):
        parts = algebra.number(spec.lower), algebra.atom("positive", (), coordinate).term
    else:
        parts = algebra.number(spec.upper), -algebra.atom("positive", (), -coordinate).term
    if spec.lower < 0 < spec.upper:  # of either sign, but a given number and no difference that cancels
        return algebra.atom("real", (), signed=value, terms=parts).term
    return algebra.add(*parts)


def _variables(algebra: Special, step: Typed, origin: Term, support: Support) -> dict[str, tuple[Term, Term]]:
    """The formula's variables (x, or G and S), each with its slope in the state."""
    if step.kind != "generator" and not support.bounded:
        elapsed = algebra.atom("positive", (), g.symbol(STATE)).term
        return {"x": (algebra.add(origin, elapsed), elapsed)}
    below, above = algebra.logistic(g.symbol(STATE))
    if step.kind == "generator":
        return {"G": (below, below * above), "S": (above, -below * above)}
    width = algebra.add(algebra.number(support.upper), -origin)
    return {"x": (algebra.add(origin, width * below), width * below * above)}


@cache
def _form(step: Typed, specs: tuple[tuple[Parameter, Node], ...], support: Support, mirrored: bool) -> Form:
    algebra = Special()
    base = _arithmetic(algebra)
    values = {spec.name: Dual(base, _parameter(algebra, spec, c, support)) for spec, c in specs}
    origin = next((values[spec.name].value for spec, _ in specs if spec.shift), algebra.number(support.lower))
    variables = _variables(algebra, step, origin, support)
    if step.kind in ("pdf", "hazard"):
        x, stretch = variables["x"]
        values["x"] = Dual(base, -x if mirrored else x)
        slope = dual_numbers.read(step.text, values, base).value * stretch
        trial = {spec.name: float(spec.value(0.2 + 0.07 * i)) for i, (spec, _) in enumerate(specs)}
        values["x"] = Dual(base, x, ONE)
        below = None if origin or mirrored else closed_forms.closed_integral(step, values, trial, base)
        closed = Form(below, algebra.add(ONE, -below) if below and step.kind == "pdf" else None, slope)
        return Form(None, None, slope) if closed.cancels else closed
    found = dual_numbers.read(
        step.text, values | {name: Dual(base, *pair) for name, pair in variables.items()}, base
    )
    value, slope = found.value, found.slope or ZERO
    if step.kind == "cumhazard":
        return Form(value, None, slope)
    rest = algebra.add(ONE, -value)
    return Form(rest, value, -slope) if step.kind == "sf" else Form(value, rest, slope)


def _untimed(spec: Parameter) -> Parameter:
    """A form does not depend on the powers of time, so it stays cached when `units` has set them."""
    if isinstance(spec, Signed) and not spec.real:
        return recast(spec, Signed, time_power=0.0, power=0.0)
    return recast(spec, Parameter, time_power=0.0)


def form(layer: Layer, symbols: Sequence[Node], mirrored: bool = False) -> Form:
    """Raises ArithmeticError for a formula that is defined nowhere. A `mirrored` density is taken at -x."""
    assert layer.typed
    specs = tuple(zip(map(_untimed, layer.parameters), symbols, strict=True))
    return _form(layer.typed, specs, layer.support, mirrored)


def _integrated(kind: str, log_slope: Node, may_level_off: bool = False) -> Map:
    """If a law `may_level_off`, the mass that its density lacks is that of the units that never fail."""
    if kind == "hazard":
        (below,) = log_integrals(log_slope, both=False)
        return Map(below, log_slope - below)
    below, above = log_integrals(log_slope)
    log_mass = g.logaddexp(below, above)
    if may_level_off:
        above = g.where(log_mass, -UNIT_MASS, g.logaddexp(above, g.plain_log(-g.expm1(log_mass))), above)
    wrong = log_mass if may_level_off else g.magnitude(log_mass)
    return by_density(below - above + g.where(wrong, 10 * UNIT_MASS, 0, math.nan), log_slope)


def _corrected(layer: Layer, symbols: Sequence[Node], quick: Map, log_slope: Node) -> Map:
    assert layer.typed
    values = tuple(spec.node(symbol) for spec, symbol in zip(layer.parameters, symbols, strict=True))
    correct = partial(multiprecision.corrected, layer, values, log_slope)
    # A typed density or hazard is corrected, but not its integral: where it cancels it is too small to count.
    if layer.typed.kind == "hazard":
        return Map(quick.value, correct(0, log_slope) - quick.value)
    if layer.typed.kind == "pdf":
        return by_density(quick.value, correct(0, log_slope))
    # A tail often cancels where its density does not, and integrating that is far quicker than more digits.
    integrated = _integrated("hazard" if layer.typed.kind == "cumhazard" else "pdf", log_slope)
    unless_noisy = g.where(rounding_error(log_slope), _CLEAN * (1 + g.magnitude(log_slope)), 0, math.nan)
    return Map(
        correct(0, quick.value, integrated.value + unless_noisy),
        correct(1, quick.log_slope, integrated.log_slope + unless_noisy),
        quick.log_density and correct(2, quick.log_density),
    )


def build(layer: Layer, symbols: Sequence[Node]) -> Map:
    pairs = zip(layer.parameters, symbols, strict=True)
    if scaled := {n.value: spec.unscaled(n) for spec, n in pairs if isinstance(spec, Scaled)}:
        untimed = replace(layer, parameters=tuple(map(_untimed, layer.parameters)))
        return build(untimed, symbols).substituted(scaled)
    assert layer.typed
    rewritten = form(layer, symbols)
    below, above, slope = rewritten.below, rewritten.above, rewritten.slope
    log_slope = log_of(slope, is_slope=True)
    if below is None:
        quick = _integrated(layer.typed.kind, log_slope, may_level_off=not layer.support.bounded)
    elif above is None:
        quick = Map(log_of(below), log_of(slope / below, is_slope=True))
    else:
        quick = Map(log_of(below / above), log_of(slope / (below * above), is_slope=True), log_slope)
    return (
        replace(quick, corrected=_corrected(layer, symbols, quick, log_slope)) if rewritten.cancels else quick
    )
