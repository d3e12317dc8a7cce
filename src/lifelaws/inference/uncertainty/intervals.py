"""Confidence intervals for parameters, and delta-method bands for functions of them."""

import math
from collections.abc import Collection, Iterable
from statistics import NormalDist
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose import regularity
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.diagnose.ridges import WEAK_ERROR
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.uncertainty.profile import profile_limits
from lifelaws.laws.core.timed import in_units, wald_ends

Limits = tuple[float, float]
FUNCTIONS = ("reliability", "hazard", "quantile")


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


def why_left_out(fit: Estimate, method: str) -> str:
    """What to say if `regularity` withholds or doubts "profile" or "wald" limits, or those of a "band"."""
    if method == "profile":
        return f"Profile intervals are left out: {regularity.ABRUPT}." if fit.ends_abruptly else ""
    if method == "band":
        where = " in the tails" if fit.regularity.ridge and fit.usable_covariance is not None else ""
        return f"Limits{where} are left out: {reason}." if (reason := fit.regularity.reason) else ""
    return wald_caveats(fit, fit.free)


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
    own, errors = problem.model.separated(fit.theta), np.sqrt(fit.own_covariance.diagonal())
    withheld = {*without_wald(fit), *_weakly_identified(fit)}
    for spec, middle, error in zip(problem.model.specs, own, errors, strict=True):
        if spec.name in found and spec.name not in withheld:
            low, high = spec.value(wald_ends(spec, middle, z * error), problem.samples.first_failure[0])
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


def band(fit: Estimate, function: str, at: Array, level: float, given: Any = None) -> dict[str, Array]:
    """Under effects it is that of a `given` unit, and NaN where the data leave it without an estimate."""
    check_points(function, at)
    fit.require_values()
    z = critical_value(level)
    model = fit.problem.model if given is None else fit.problem.model.given(given)
    value, gradient = model.linked(function, at, fit.theta[None], fit.problem.samples.first_failure)
    error = np.nan if fit.usable_covariance is None else delta_errors(gradient, fit.usable_covariance[None])
    if fit.directions:
        value = np.where(fit.directions.undetermined(gradient), np.nan, value)
    if fit.regularity.threshold:
        error = np.nan
    elif fit.regularity.ridge:
        times = unlinked(function, value)[0] if function == "quantile" else at
        error = np.where(regularity.among_the_data(fit.problem.samples, times), error, np.nan)
    ends = unlinked(function, value - z * error)[0], unlinked(function, value + z * error)[0]
    return {
        "at": at,
        "estimate": unlinked(function, value)[0],
        "lower": np.minimum(*ends),
        "upper": np.maximum(*ends),
    }
