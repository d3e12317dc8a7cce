"""Confidence intervals for parameters, and bands for functions of them."""

import math
from collections.abc import Collection, Iterable, Mapping
from statistics import NormalDist
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose import regularity
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.diagnose.ridges import WEAK_ERROR
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.uncertainty.profile import profile_limits, stays_within_domains
from lifelaws.inference.uncertainty.profile_band import profile_band
from lifelaws.laws.core.timed import Signed, in_units, wald_ends

Limits = tuple[float, float]
FUNCTIONS = ("reliability", "hazard", "quantile")
_TIME_POWERS = {"reliability": 0, "hazard": -1, "quantile": 1}
_KNOTS = 48  # of a drawn profile band, where each limit costs a fit
_LARGEST_LOG = 745.0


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
        (with_rough_wald(fit), "Wald limits and p-values are unreliable for", regularity.SKEWED),
    )
    return " ".join(
        f"{verdict} {listed}: {reason}."
        for group, verdict, reason in groups
        if (listed := ", ".join(name for name in group if name in names))
    )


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


def band_is_profiled(fit: Estimate) -> bool:
    """Where the likelihood is far from quadratic the delta method covers too rarely, most so in the tails."""
    found = fit.regularity
    has_errors = fit.usable_covariance is not None and not found.held_at_first
    return fit.method == "mle" and has_errors and (found.ridge or found.lopsided)


def band_method(fit: Estimate) -> str:
    return "profile-likelihood" if band_is_profiled(fit) else "delta-method"


def band_caveats(fit: Estimate) -> str:
    """Why `regularity` withholds the limits of a band."""
    reason = "" if band_is_profiled(fit) else fit.regularity.against_delta_method
    return reason and f"Limits are left out: {reason}."


def _wald_ends(fit: Estimate, index: int, z: float) -> Array:
    """A signed parameter whose power of time is a shape has them from the data's unit, as do its effects."""
    model, unit, own = fit.problem.model, fit.own_unit, fit.in_own_unit
    spec = model.specs[index]
    signed = any(
        isinstance(one, Signed) and one.name == getattr(spec, "on", spec.name) for one in model.specs
    )
    if signed and unit and own and own.coordinate_covariance is not None and np.isnan(unit.shifts[index]):
        return unit.wald_ends(index, own.theta, own.coordinate_covariance, z)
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
            low, high = spec.value(_wald_ends(fit, i, z), problem.samples.first_failure[0])
            found[spec.name] = (float(low), float(high))
    return found


def unlinked(function: str, value: Array) -> Array:
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(value)) if function == "reliability" else np.exp(value)


def link_slope(function: str, estimate: Array) -> Array:
    return estimate * (1 - estimate) if function == "reliability" else estimate


def delta_errors(gradient: Array, covariance: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.sqrt(np.einsum("rpi,rij,rpj->rp", gradient, covariance, gradient))


def check_points(function: str, at: Array) -> None:
    if function not in FUNCTIONS:
        raise InputError(f"the function is one of {', '.join(FUNCTIONS)}, not {function!r}")
    if not np.all((at > 0) & (at < (1 if function == "quantile" else np.inf))):
        raise InputError(
            "a quantile needs probabilities between 0 and 1"
            if function == "quantile"
            else f"{function} needs positive times"
        )


def _profiled_ends(fit: Estimate, given: Any, function: str, at: Array, z: float, drawn: bool) -> Array:
    if (unit := fit.own_unit) and (own := fit.in_own_unit) and stays_within_domains(fit, z):
        at = at if function == "quantile" else at / math.exp(unit.log_unit)
        return _profiled_ends(own, given, function, at, z, drawn) + _TIME_POWERS[function] * unit.log_unit
    model = fit.problem.model if given is None else fit.problem.model.given(given)
    if not drawn or len(at) <= _KNOTS:
        return profile_band(fit, model, function, at, z)
    knots = at[np.linspace(0, len(at) - 1, _KNOTS).round().astype(int)]
    ends = profile_band(fit, model, function, knots, z).clip(-_LARGEST_LOG, _LARGEST_LOG)
    return np.array([np.interp(np.log(at), np.log(knots), side) for side in ends])


def band(
    fit: Estimate, function: str, at: Array, level: float, given: Any = None, drawn: bool = False
) -> dict[str, Array]:
    """Under effects it is that of a `given` unit, and NaN where the data leave it without an estimate. One
    that is only `drawn`, at increasing times, may be interpolated."""
    check_points(function, at)
    fit.require_values()
    z = critical_value(level)
    model = fit.problem.model if given is None else fit.problem.model.given(given)
    value, gradient = model.linked(function, at, fit.theta[None], fit.problem.samples.first_failure)
    error = np.nan if fit.usable_covariance is None else delta_errors(gradient, fit.usable_covariance[None])
    if fit.directions:
        value = np.where(fit.directions.undetermined(gradient), np.nan, value)
    if fit.regularity.against_delta_method:
        error = np.nan
    if band_is_profiled(fit):
        ends = unlinked(function, _profiled_ends(fit, given, function, at, z, drawn))
    else:
        ends = unlinked(function, np.vstack([value - z * error, value + z * error]))
    return {
        "at": at,
        "estimate": unlinked(function, value)[0],
        "lower": np.minimum(*ends),
        "upper": np.maximum(*ends),
    }
