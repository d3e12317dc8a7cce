"""Whether a typed formula is a distribution, and if not, why not."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import rounding_error
from lifelaws.engine.cumulative_integrals import log_integrals
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.positive.terms import log_of, split, value_of
from lifelaws.errors import InputError
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.parameter import FIRST, trial_points
from lifelaws.laws.core.support import Support
from lifelaws.laws.user_defined import multiprecision, typed_step

_STATES = np.sinh(np.linspace(-1, 1, 801) * np.arcsinh(300))
# Far out a formula may overflow, but at these states, times of 0.01 to 3, it must be defined.
_ORDINARY = (math.log(0.01) < _STATES) & (math.log(3) > _STATES)
_NOISE = 1e-9  # in a CDF
_MISSED = 1e-6  # how far short of 0 or 1 a CDF may level off
_MODERATE = 10.0  # beyond such coordinates, a CDF that seems to level off may only be slow

_NARROW = "Check it, or narrow the domains"
_WHOLE_LINE = "A law on the whole line, or with a mass at its start, is not supported: lifetimes are positive"
_CURE = "A cure fraction, a share of units that never fail, is not supported: the CDF must reach 1"
_MOVING_END = (
    "It reaches 1 at a time that moves with the parameters. Such an upper end is not supported, as the "
    "likelihood is then not regular; a fixed one goes in `support`"
)


@dataclass(frozen=True)
class Fault:
    finding: str
    advice: str = _NARROW
    at_an_end: bool = False


class _Trial:
    """A layer's formula over the whole range of its variable, at several points."""

    def __init__(self, layer: Layer, theta: Array, first: float) -> None:
        assert layer.typed
        self._layer, self._kind = layer, layer.typed.kind
        symbols = typed_step.coordinates(len(layer.parameters))
        self._form = typed_step.form(layer, symbols)
        self._inputs = {n.value: theta[:, i, None] for i, n in enumerate(symbols)} | {FIRST: np.array(first)}
        self.values = [
            {spec.name: float(spec.value(v, first)) for spec, v in zip(layer.parameters, point, strict=True)}
            for point in theta
        ]

    def _run(self, roots: list[Node], states: Array = _STATES) -> list[Array]:
        outputs = Program(roots)({STATE: states, **self._inputs})
        return [np.broadcast_to(output, (len(self.values), states.shape[-1])) for output in outputs]

    def _with_error(self, root: Node) -> list[Array]:
        return self._run([root, rounding_error(root) if self._form.cancels else g.ZERO])

    def _place(self, point: int, among: Array) -> str:
        """For a message: the state nearest 0 among these, as a value of x or G."""
        state, layer = among[np.argmin(np.abs(among))], self._layer
        if not layer.is_baseline:
            return f"G = {1 / (1 + math.exp(-state)):.3g}"
        origin = self.values[point].get(layer.threshold or "", layer.support.lower)
        return f"x = {layer.support.time(state, origin):.3g}"

    def _undefined(self, point: int, values: Array) -> Fault | None:
        states = _STATES[np.isnan(values) & _ORDINARY]
        # A NaN may be only an overflow, so the middle one of them is tried again in more digits.
        middle = states[len(states) // 2 :][:1]
        if len(middle) and not multiprecision.is_defined(
            self._layer, middle[0], tuple(self.values[point].values())
        ):
            return Fault(f"it is undefined at {self._place(point, middle)}")
        return None

    def _of_cdf(self, point: int, cdf: Array, error: Array) -> Fault | None:
        known = ~np.isnan(cdf) & (error < _NOISE / 10 * np.maximum(1, np.abs(cdf)))
        # Near a removable singularity, as at a = b in a ratio over b - a, rounding can hide a whole end.
        blurred = np.isfinite(cdf) & ~known
        may_start = not (cdf[blurred] - error[blurred] > _MISSED).all()
        may_end = not (cdf[blurred] + error[blurred] < 1 - _MISSED).all()
        states, cdf = _STATES[known], cdf[known]
        if len(cdf) < 2:
            return (
                None
                if may_start and may_end
                else Fault("it is undefined, or beyond floating point, at every time")
            )
        if (outside := (cdf < -_NOISE) | (cdf > 1 + _NOISE)).any():
            value = cdf[outside][np.argmin(np.abs(states[outside]))]
            return Fault(f"the CDF is {value:.6g} at {self._place(point, states[outside])}, outside [0, 1]")
        if (drops := np.diff(cdf)).min() < -_NOISE:
            other = {"cdf": "sf", "sf": "cdf"}.get(self._kind) if drops.max() < _NOISE else None
            advice = f"If it is the law's {other}, give it as `{other}`" if other else _NARROW
            return Fault(f"the CDF falls near {self._place(point, states[[drops.argmin()]])}", advice)
        # Some laws creep towards their ends, so an end is missed only where the curve has levelled off.
        plain = self._layer.is_baseline and self._layer.support.is_half_line
        if not may_start and cdf[0] > _MISSED and cdf[len(cdf) // 8] - cdf[0] < _NOISE:
            return Fault(f"the CDF starts at {cdf[0]:.3g}, not at 0", _WHOLE_LINE if plain else _NARROW, True)
        if not may_end and cdf[-1] < 1 - _MISSED and cdf[-1] - cdf[-len(cdf) // 8] < _NOISE:
            advice = "Check it against `support`" if self._layer.support.bounded else _CURE
            return Fault(f"the CDF ends at {cdf[-1]:.6g}, not at 1", advice, True)
        return None

    def _of_integral(self, below: float, above: float) -> Fault | None:
        with np.errstate(all="ignore"):
            total = float(np.exp(np.logaddexp(below, above)))
        if self._kind == "hazard":
            if not below < math.inf:
                return Fault(
                    "the hazard has no finite integral from the start of the support", at_an_end=True
                )
            if total < -math.log(_MISSED):
                advice = "Check it against `support`" if self._layer.support.bounded else _CURE
                return Fault(f"the CDF ends at {-math.expm1(-total):.6g}, not at 1", advice, True)
        elif not math.isfinite(total):
            advice = (
                f"{_NARROW}. A fixed upper end goes in `support`; one that moves with the parameters is "
                "not supported"
            )
            return Fault("the density has no finite integral", advice, True)
        elif abs(total - 1) > typed_step.UNIT_MASS:
            advice = "Check its constant and `support`"
            if total < 1:
                advice += ". A law on the whole line, or with a cure fraction, is not supported"
            return Fault(f"the density integrates to {total:.7g}, not to 1", advice)
        return None

    def cdf(self) -> list[Array]:
        """The CDF at every point and state, and a bound on its rounding error."""
        assert self._form.below is not None
        value = value_of(self._form.below)
        return self._with_error(-g.expm1(-value) if self._kind == "cumhazard" else value)

    def faults(self) -> Iterator[Fault | None]:
        """One for each point."""
        if self._form.below is not None:
            for point, (cdf, error) in enumerate(zip(*self.cdf(), strict=True)):
                yield self._undefined(point, cdf) or self._of_cdf(point, cdf, error)
            return
        signed, log = split(self._form.slope)
        sign, error = self._with_error(signed)
        (logs,) = self._run([log])
        heights = np.nan_to_num(logs, nan=-np.inf)
        centre = _STATES[heights.argmax(axis=1), None] if self._kind == "pdf" else np.zeros(1)
        below, above = self._run(list(log_integrals(log_of(self._form.slope, is_slope=True))), centre)
        for point, values in enumerate(np.where(np.isnan(logs), np.nan, sign)):
            if (negative := values < -10 * error[point]).any():
                name = "density" if self._kind == "pdf" else "hazard"
                yield Fault(f"the {name} is negative at {self._place(point, _STATES[negative])}")
            else:
                yield self._undefined(point, values) or self._of_integral(below[point, 0], above[point, 0])


def _trial(layer: Layer) -> _Trial:
    return _Trial(layer, trial_points(len(layer.parameters)), min(1.0, layer.support.upper / 2))


def _holds(layer: Layer) -> bool:
    try:
        return not any(_trial(layer).faults())
    except ArithmeticError:
        return False


def _other_supports(layer: Layer) -> Iterator[tuple[str, Layer]]:
    assert layer.typed
    numbers = dict.fromkeys([1.0, *map(float, re.findall(r"(?<![\w.])\d+\.?\d*", layer.typed.text))])
    for number in filter(None, list(numbers)[:4]):
        yield f"[0, {number:g}]", replace(layer, support=Support(upper=number))
        yield f"[{number:g}, inf]", replace(layer, support=Support(lower=number))
    for spec in layer.parameters:
        specs = tuple(spec.as_threshold() if other is spec else other for other in layer.parameters)
        yield f"[{spec.name}, inf]", replace(layer, parameters=specs)


def _ends_where_the_parameters_say(layer: Layer) -> bool:
    if layer.typed is None or layer.typed.kind in ("pdf", "hazard"):
        return False
    cdf = _trial(layer).cdf()[0]
    ends = (~(cdf <= 1 + _NOISE)).argmax(axis=1)
    before = cdf[np.arange(len(cdf)), ends - 1]
    return bool((before[ends > 0] > 0.5).all() and len(set(ends[ends > 0])) > 1 and (cdf[:, 0] < 0.5).all())


def _advice(layer: Layer, fault: Fault) -> str:
    """Most formulas that fail are right, but on another support."""
    if not layer.is_baseline or not layer.support.is_half_line or layer.threshold:
        return fault.advice
    if found := next((text for text, other in _other_supports(layer) if _holds(other)), None):
        return f"It is one with `support: {found}`"
    return f"{_MOVING_END}. Otherwise check it" if _ends_where_the_parameters_say(layer) else fault.advice


def check_is_distribution(layer: Layer) -> None:
    try:
        trial = _trial(layer)
    except ArithmeticError:
        raise InputError(
            "the formula is undefined: it divides by 0, or takes a logarithm or a power of what is "
            "never positive"
        ) from None
    for fault, values in zip(trial.faults(), trial.values, strict=True):
        if fault:
            at = ", ".join(f"{name} = {value:.3g}" for name, value in values.items())
            raise InputError(
                f"the formula is not a distribution{at and ' at ' + at}: {fault.finding}. "
                f"{_advice(layer, fault)}"
            )


def fault_at(law: Family, params: Mapping[str, float]) -> str | None:
    """Why a user's formula is no distribution at these values, such as an estimate. None if it is one."""
    if not law.user_layers:
        return None
    dist = Member(law, params)
    for layer, names in zip(law.layers, law.names, strict=True):
        theta = dist.theta[None, [law.parameters.index(name) for name in names]]
        fault = next(_Trial(layer, theta, dist.first).faults()) if layer.user_defined else None
        if fault and (not fault.at_an_end or np.abs(theta).max(initial=0) < _MODERATE):
            return fault.finding
    return None
