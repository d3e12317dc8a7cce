"""Confidence intervals for parameters."""

import math
from collections.abc import Collection, Iterable, Mapping
from statistics import NormalDist

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose import regularity
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.diagnose.ridges import WEAK_ERROR
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.uncertainty.profile import profile_limits
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.timed import in_units, wald_ends

Limits = tuple[float, float]


def critical_value(level: float) -> float:
    if not 0 < level < 1:
        raise InputError(f"the confidence level must lie between 0 and 1, such as 0.95, not {level}")
    return NormalDist().inv_cdf((1 + level) / 2)


def _thresholds(notes: Iterable[Note]) -> list[str]:
    return [name for note in notes if note.kind is Kind.THRESHOLD for name in note.parameters]


def profile_cut(notes: Iterable[Note], name: str, level: float) -> float:
    """How far a parameter's profile drops at the ends of its interval. For a threshold at the first
    failure the drop at the truth is exponential, as the gap up to that failure is, not half a chi-square."""
    return -math.log1p(-level) if name in _thresholds(notes) else critical_value(level) ** 2 / 2


def without_wald(fit: Estimate) -> list[str]:
    """The parameters for which normal limits do not hold. An intercept counts among the law's. The
    coefficients of terms keep the limits that every regression table has; see `with_rough_wald`."""
    found, model = fit.regularity, fit.problem.model
    of_law = model.parameters[: model.explored]
    return [
        name
        for name in fit.free
        if found.threshold or (name in of_law and (found.ridge or name in found.skewed))
    ]


def with_rough_wald(fit: Estimate) -> list[str]:
    """The coefficients whose normal limits are given, though the likelihood is far from quadratic."""
    return [name for name in fit.regularity.skewed if name not in without_wald(fit)]


def with_open_side(fit: Estimate) -> list[str]:
    """The parameters that have Wald limits, but not on both sides."""
    if fit.usable_covariance is None:
        return []
    withheld = {*without_wald(fit), *_weakly_identified(fit)}
    return [name for name in fit.open_sides if name not in withheld]


def opened(fit: Estimate, spec: Parameter, low: float, high: float) -> Limits:
    """Normal limits, with the end of the domain in place of one that would fall short."""
    below, above = fit.open_sides.get(spec.name, (False, False))
    return float(spec.lower if below else low), float(spec.upper if above else high)


def _weakly_identified(fit: Estimate) -> list[str]:
    """The parameters of the law that a weak fit leaves too loose for limits."""
    if not fit.weak:
        return []
    fit = fit.in_own_unit or fit
    model, errors = fit.problem.model, np.sqrt(fit.own_covariance.diagonal())
    of_law = zip(model.specs[: model.explored], model.separated(fit.theta), errors, strict=False)
    return [spec.name for spec, middle, error in of_law if not error * in_units(spec, middle) < WEAK_ERROR]


def wald_caveats(fit: Estimate, names: Collection[str]) -> str:
    """Which of these parameters have no Wald limits or only rough ones, and why."""
    withheld = without_wald(fit)
    # A plain fit names these in its note of a weak direction. Under effects that is of the average unit.
    weak = [name for name in _weakly_identified(fit) if fit.problem.model.effects and name not in withheld]
    groups = (
        (withheld, "Wald intervals are left out for", fit.regularity.reason or regularity.SKEWED),
        (weak, "Wald intervals are left out for", "the data barely determine such a parameter"),
        (
            with_open_side(fit),
            "Wald intervals are left open at the end of the domain for",
            regularity.FLATTENS,
        ),
        (with_rough_wald(fit), "Wald limits and p-values are unreliable for", regularity.SKEWED),
    )
    sentences = [
        f"{verdict} {listed}: {reason}."
        for group, verdict, reason in groups
        if (listed := ", ".join(name for name in group if name in names))
    ]
    coefficients = {spec.name for spec in fit.problem.model.coefficients if spec.name in names}
    if coefficients & {*withheld, *weak, *with_open_side(fit)}:
        sentences.append("A coefficient without two Wald limits has no p-value.")
    return " ".join(sentences)


def profile_caveats(fit: Estimate, found: Mapping[str, Limits]) -> str:
    """Why some of these profile limits are NaN."""
    if fit.ends_abruptly:
        return f"Profile intervals are left out: {regularity.ABRUPT}."
    if fit.is_optimum and fit.method == "mle" and np.isnan(list(found.values())).any():
        return (
            "A profile limit is left out where the likelihood's ridge could not be followed to it. Read that "
            "side as open."
        )
    return ""


def _wald_ends(fit: Estimate, index: int, z: float) -> Array:
    """A signed parameter whose power of time is a shape has them from the data's unit, as do its effects."""
    model, unit, own = fit.problem.model, fit.own_unit, fit.in_own_unit
    follows = unit is not None and unit.signed[index] and np.isnan(unit.shifts[index])
    if follows and unit and own and own.coordinate_covariance is not None:
        return unit.wald_ends(index, own.theta, own.coordinate_covariance, z)
    spec = model.specs[index]
    return wald_ends(spec, model.separated(fit.theta)[index], z * np.sqrt(fit.own_covariance[index, index]))


def limits(fit: Estimate, level: float, method: str) -> dict[str, Limits]:
    """Wald limits are taken in the coordinates, so they stay inside each parameter's domain."""
    z, problem = critical_value(level), fit.problem
    if method not in ("profile", "wald"):
        raise InputError(f"intervals are by 'profile', 'wald' or 'bootstrap', not {method!r}")
    found = dict.fromkeys(fit.free, (np.nan, np.nan))
    if method == "profile":
        if fit.method != "mle":
            raise InputError(
                f"profile intervals need the method 'mle'; ask for method='wald' with '{fit.method}'"
            )
        if fit.is_optimum and not fit.ends_abruptly:
            found = profile_limits(fit, z)
        for name in _thresholds(fit.notes):
            found[name] = profile_limits(fit, math.sqrt(2 * profile_cut(fit.notes, name, level)))[name]
        return found
    if fit.usable_covariance is None:
        return found
    withheld = {*without_wald(fit), *_weakly_identified(fit)}
    for i, spec in enumerate(problem.model.specs):
        if spec.name in found and spec.name not in withheld:
            ends = spec.value(_wald_ends(fit, i, z), problem.samples.first_failure[0])
            found[spec.name] = opened(fit, spec, *ends)
    return found
