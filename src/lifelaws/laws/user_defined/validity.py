"""Whether a typed formula is a distribution, and if not, why not."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import rounding_error
from lifelaws.engine.cumulative_integrals import integrand_of, log_integrals
from lifelaws.engine.graph import STATE, Node
from lifelaws.engine.positive.terms import log_of, split, value_of
from lifelaws.errors import InputError
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.in_unit import plain
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import FAR_LOG_TIMES, Member
from lifelaws.laws.core.parameter import FIRST, trial_points
from lifelaws.laws.core.support import Support
from lifelaws.laws.core.timed import Timed
from lifelaws.laws.user_defined import multiprecision, typed_step

_STATES = np.sinh(np.linspace(-1, 1, 801) * np.arcsinh(300))
_FAR_SHARE = 0.5  # a CDF that does not move beyond this share of the outermost state has levelled off
# Far out a formula may overflow, but between these multiples of a typical time it must be defined.
_ORDINARY = np.log([0.01, 3])
_NARROW_FEATURE = 0.02  # in the state: one that may hide between those above
_NOISE = 1e-9  # in a CDF
_MISSED = 1e-6  # how far short of 0 or 1 a CDF may level off
# Beyond such coordinates, a CDF that seems to level off may only be slow.
_MODERATE, _MODERATE_IN_TIME = 10.0, 45.0

_NARROW = "Check it, or narrow the domains"
_WHOLE_LINE = "A law on the whole line, or with a mass at its start, is not supported: lifetimes are positive"
_CURE = (
    "Some units would never fail at any of the values tried. For a cure fraction, type the law of those that "
    "fail, and fit cure(name)"
)
_UNRESOLVED = "is too rough to be integrated, or has a peak too narrow for floating point"
_MOVING_END = (
    "It reaches 1 at a time that moves with the parameters. Such an upper end is not supported, as the "
    "likelihood is then not regular; a fixed one goes in `support`"
)


@dataclass(frozen=True)
class Fault:
    finding: str
    advice: str = _NARROW
    at_an_end: bool = False
    defective: bool = False  # it is a law all the same, of which some units never fail


@lru_cache(maxsize=64)
def _program(*roots: Node) -> Program:
    return Program(roots)


class _Trial:
    """A layer's formula over the whole range of its variable, at several points. `typical` is a state."""

    def __init__(self, layer: Layer, theta: Array, first: float, typical: float = 0.0) -> None:
        assert layer.typed
        self._layer, self._kind = layer, layer.typed.kind
        symbols = typed_step.coordinates(len(layer.parameters))
        self._form = typed_step.form(layer, symbols)
        self._inputs = {n.value: theta[:, i, None] for i, n in enumerate(symbols)} | {FIRST: np.array(first)}
        if len(theta) == 1:  # integrated exactly as for a member
            self._inputs = {name: value.reshape(()) for name, value in self._inputs.items()}
        self._log_slope = log_of(self._form.slope, is_slope=True)
        surveyor = integrand_of(self._log_slope).surveyor
        found = surveyor([np.resize(self._inputs[name], len(theta)) for name in surveyor.names])
        narrow = (found.width < _NARROW_FEATURE) & (np.abs(found.place) < _STATES[-1])
        around = found.place[narrow, None] + found.width[narrow, None] * np.array([-1, 0, 1])
        self._states = np.union1d(_STATES, around)
        self._ordinary = (typical + _ORDINARY[0] < self._states) & (self._states < typical + _ORDINARY[1])
        self._may_level_off = layer.is_baseline and not layer.support.bounded
        self.values = [
            {spec.name: float(spec.value(v, first)) for spec, v in zip(layer.parameters, point, strict=True)}
            for point in theta
        ]

    def _run(self, roots: list[Node], states: Array | None = None) -> list[Array]:
        states = self._states if states is None else states
        outputs = _program(*roots)({STATE: states, **self._inputs})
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
        states = self._states[np.isnan(values) & self._ordinary]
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
        states, cdf = self._states[known], cdf[known]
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
        half_line = self._layer.is_baseline and self._layer.support.is_half_line
        early, late = np.interp(states[[0, -1]] * _FAR_SHARE, states, cdf)
        if not may_start and cdf[0] > _MISSED and early - cdf[0] < _NOISE:
            return Fault(
                f"the CDF starts at {cdf[0]:.3g}, not at 0", _WHOLE_LINE if half_line else _NARROW, True
            )
        if not may_end and cdf[-1] < 1 - _MISSED and cdf[-1] - late < _NOISE:
            return self._ends_at(cdf[-1])
        return None

    def _ends_at(self, end: float) -> Fault:
        advice = "Check it against `support`" if self._layer.support.bounded else _CURE
        finding = f"the CDF ends at {end:.6g}, not at 1"
        return Fault(finding, advice if self._layer.is_baseline else _NARROW, True, self._may_level_off)

    def _mass_below_zero(self, point: int) -> float:
        """What a density would give to negative times."""
        try:
            mirrored = typed_step.form(self._layer, typed_step.coordinates(len(self.values[0])), True)
        except ArithmeticError:
            return 0.0
        parts = self._run(log_integrals(log_of(mirrored.slope, is_slope=True)), np.zeros(1))
        with np.errstate(all="ignore"):
            return float(np.exp(np.logaddexp(*parts))[point, 0])

    def _of_integral(self, point: int, below: float, above: float) -> Fault | None:
        with np.errstate(all="ignore"):
            total = float(np.exp(np.logaddexp(below, above)))
        if math.isnan(below if self._kind == "hazard" else total):
            return Fault(f"the {'hazard' if self._kind == 'hazard' else 'density'} {_UNRESOLVED}")
        if self._kind == "hazard":
            if not below < math.inf:
                return Fault(
                    "the hazard has no finite integral from the start of the support", at_an_end=True
                )
            if total < -math.log(_MISSED):
                return self._ends_at(-math.expm1(-total))
        elif not math.isfinite(total):
            advice = (
                f"{_NARROW}. A fixed upper end goes in `support`; one that moves with the parameters is "
                "not supported"
            )
            return Fault("the density has no finite integral", advice, True)
        elif abs(total - 1) > typed_step.UNIT_MASS:
            finding, advice = (
                f"the density integrates to {total:.7g}, not to 1",
                "Check its constant and `support`",
            )
            if total > 1 or not self._may_level_off:
                return Fault(finding, advice)
            if abs(total + self._mass_below_zero(point) - 1) < typed_step.UNIT_MASS:
                return Fault(f"{finding}, as the rest lies at negative times", _WHOLE_LINE)
            return Fault(finding, f"{advice}. {_CURE}", defective=True)
        return None

    def cdf(self) -> list[Array]:
        """The CDF at every point and state, and a bound on its rounding error."""
        assert self._form.below is not None
        value = value_of(self._form.below)
        return self._with_error(-g.expm1(-value) if self._form.above is None else value)

    def faults(self, defects: bool = True) -> Iterator[Fault | None]:
        """One for each point. Unless `defects` are wanted, a hazard that may level off is not followed to its
        end."""
        if self._form.below is not None:
            for point, (cdf, error) in enumerate(zip(*self.cdf(), strict=True)):
                yield self._undefined(point, cdf) or self._of_cdf(point, cdf, error)
            return
        signed, log = split(self._form.slope)
        sign, error = self._with_error(signed)
        (logs,) = self._run([log])
        heights = np.nan_to_num(logs, nan=-np.inf)
        centre = (
            self._states[heights.argmax(axis=1), None]
            if self._kind == "pdf"
            else self._states[self._ordinary][:1]
        )
        whole = defects or self._kind == "pdf" or not self._may_level_off
        integrals = log_integrals(self._log_slope, both=whole)
        below, above = self._run(integrals if whole else [*integrals, g.const(math.inf)], centre)
        for point, values in enumerate(np.where(np.isnan(logs), np.nan, sign)):
            if (negative := values < -10 * error[point]).any():
                name = "density" if self._kind == "pdf" else "hazard"
                yield Fault(f"the {name} is negative at {self._place(point, self._states[negative])}")
            else:
                yield self._undefined(point, values) or self._of_integral(
                    point, below[point, 0], above[point, 0]
                )


def _trial(layer: Layer) -> _Trial:
    return _Trial(layer, trial_points(len(layer.parameters)), min(1.0, layer.support.upper / 2))


def _refusal(trial: _Trial) -> tuple[Fault, dict[str, float]] | None:
    """The first fault, and where. A law may be defective at some of the values, but not at all of them."""
    found = [(fault, values) for fault, values in zip(trial.faults(), trial.values, strict=True) if fault]
    grave = [pair for pair in found if not pair[0].defective]
    return grave[0] if grave else found[0] if len(found) == len(trial.values) else None


def _holds(layer: Layer) -> bool:
    """A threshold is tried at large values too, lest a formula pass only because it is small."""
    points = trial_points(len(layer.parameters))
    try:
        return not any(
            any(_Trial(layer, points, first).faults()) for first in (1.0, 8.0)[: 1 + bool(layer.threshold)]
        )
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
    if not layer.is_baseline or not layer.support.is_half_line or layer.threshold or fault.defective:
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
    if refusal := _refusal(trial):
        fault, values = refusal
        at = ", ".join(f"{name} = {value:.3g}" for name, value in values.items())
        raise InputError(
            f"the formula is not a distribution{at and ' at ' + at}: {fault.finding}. {_advice(layer, fault)}"
        )


def _is_moderate(layer: Layer, theta: Array) -> bool:
    """Whatever the unit of time."""
    timed = [bool(spec.time_power) or isinstance(spec, Timed) for spec in layer.parameters]
    sizes = np.abs(
        [
            np.arcsinh(c) if spec.real and own else c
            for spec, c, own in zip(layer.parameters, theta, timed, strict=True)
        ]
    )
    return bool((sizes < np.where(timed, _MODERATE_IN_TIME, _MODERATE)).all())


def _reaches_both_ends(dist: Member) -> bool:
    """A CDF that is within rounding of 1 at every ordinary time may yet start at 0, as its log odds show."""
    odds = dist.at_log_time("log_odds", np.concatenate([-FAR_LOG_TIMES, FAR_LOG_TIMES]))
    early, late = np.split(np.where(np.isfinite(odds), odds, np.nan), 2)
    return bool((early < math.log(_MISSED)).any() and not (late < -math.log(_MISSED)).all())


def fault_at(law: Family, params: Mapping[str, float]) -> str | None:
    """Why a user's formula is no distribution at these values, such as an estimate. None if it is one,
    though it may be defective."""
    if not law.user_layers:
        return None
    law = plain(law)
    dist = Member(law, params)
    # The median of the units that fail, unless a transform of time stands between that and the formula.
    middle = float(dist.invert(dist.among_failing(np.array(0.0))))
    typical = (
        middle if abs(middle) < _STATES[-1] / 2 and not any(one.is_transform for one in law.layers) else 0.0
    )
    for layer, names in zip(law.layers, law.names, strict=True):
        theta = dist.theta[None, [law.parameters.index(name) for name in names]]
        if not layer.user_defined:
            continue
        fault = next(
            _Trial(layer, theta, dist.first, typical if layer.is_baseline else 0.0).faults(defects=False)
        )
        if not fault or fault.defective:
            continue
        if not fault.at_an_end or (_is_moderate(layer, theta[0]) and not _reaches_both_ends(dist)):
            return fault.finding
    return None
