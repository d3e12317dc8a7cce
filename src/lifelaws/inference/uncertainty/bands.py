"""Pointwise confidence bands for functions of the parameters, and the choice of their method."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.regularity import FLATTENS
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.fitting import fit_sample
from lifelaws.inference.uncertainty.intervals import critical_value
from lifelaws.inference.uncertainty.profile import stays_within_domains
from lifelaws.inference.uncertainty.profile_band import profile_band

FUNCTIONS = ("reliability", "hazard", "quantile")
_TIME_POWERS = {"reliability": 0, "hazard": -1, "quantile": 1}
_KNOTS = 48  # of a drawn profile band, where each limit costs a fit
_LARGEST_LOG = 745.0


def _against_delta_method(fit: Estimate) -> str:
    """With an open side it still serves maximum likelihood, but not a biased estimator."""
    if reason := fit.regularity.against_delta_method:
        return reason
    return FLATTENS if fit.method != "mle" and fit.open_sides else ""


@lru_cache(maxsize=1)  # each band of a fit, and each note on one, asks again
def _profiled(fit: Estimate) -> Estimate | None:
    """The fit whose likelihood gives the band, where the delta method would cover too rarely. Leaving such
    bands out would leave only those of the samples that lie far from the truth."""
    found, problem = fit.regularity, fit.problem
    if found.threshold or found.held_at_first or not _against_delta_method(fit):
        return None
    if fit.method != "mle":
        fit = fit_sample(problem.model, problem.samples, "mle", problem.held_values)
    return fit if fit.status is Status.INTERIOR else None


def band_is_profiled(fit: Estimate) -> bool:
    return _profiled(fit) is not None


def band_method(fit: Estimate) -> str:
    return "profile-likelihood" if band_is_profiled(fit) else "delta-method"


def band_caveats(fit: Estimate) -> str:
    """Why a band has no limits, or not those of the fit's own estimator."""
    if not (reason := _against_delta_method(fit)):
        return ""
    if not band_is_profiled(fit):
        return f"Limits are left out: {reason}."
    if fit.method == "mle":
        return ""
    return (
        f"The limits are those of the profile likelihood, as normal limits around '{fit.method}' fail here."
    )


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
    if profiled := _profiled(fit):
        ends = _profiled_ends(profiled, given, function, at, z, drawn)
        ends = np.vstack([np.minimum(ends[0], value), np.maximum(ends[1], value)])  # another estimator's too
    else:
        ends = value + z * np.array([[-1], [1]]) * (np.nan if _against_delta_method(fit) else error)
    ends = unlinked(function, ends)
    return {
        "at": at,
        "estimate": unlinked(function, value)[0],
        "lower": np.minimum(*ends),
        "upper": np.maximum(*ends),
    }
