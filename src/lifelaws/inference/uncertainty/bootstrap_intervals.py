"""Bias-corrected and accelerated percentile intervals for parameters (Efron 1987), for any estimator."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.regularity import FLATTENS
from lifelaws.inference.diagnose.ridges import drift
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT
from lifelaws.inference.samples import Samples, resampling
from lifelaws.inference.samples.estimability import hopeless
from lifelaws.inference.samples.random_streams import whole_number
from lifelaws.inference.testing.bootstrap import refit
from lifelaws.inference.uncertainty.intervals import opened
from lifelaws.laws.core.parameter import Parameter

_RUN_OFF = 5.0  # in log parameters: a refit that is not interior and this far off is on its way to a limit
_MOST_FAILURES = 0.1  # a share of the resamples; the rest are then too selected to stand for all


@dataclass(frozen=True)
class BootstrapIntervals:
    """`resampling` is "parametric" or "units". The limits are NaN if there is a `reason`. Some are
    `opened` near a ridge or a limit of the law."""

    limits: dict[str, tuple[float, float]]
    level: float
    replicates: int
    failures: int
    resampling: str
    reason: str = ""
    opened: bool = False

    @property
    def caveat(self) -> str:
        return (
            f"Bootstrap intervals are left open at the end of a domain: {FLATTENS}."
            if self.opened
            else self.reason
        )

    @property
    def description(self) -> str:
        if self.reason:
            return self.reason
        source = "the fitted law and observed as the data were"
        if self.resampling == "units":
            source = "the units, with replacement"
        left_out = f" {self.failures} had no estimate and are left out." if self.failures else ""
        return (
            f"Bootstrap limits are BCa (bias-corrected and accelerated) percentiles of the estimates from "
            f"{self.replicates} samples drawn from {source}.{left_out} {self.caveat}"
        ).rstrip()


def _with_effects(fit: Estimate, samples: Samples, found: Solution) -> dict[str, Array]:
    """Each refit's values, at their limits where they have no estimate; NaN where they could be anything."""
    values = fit.problem.model.values(found.theta, samples.first_failure)
    for i in np.flatnonzero(~found.interior & np.isfinite(found.value)):
        for name, end in drift(fit.problem.on(samples[i]), found[i : i + 1]).items():
            values[name][i] = end
    return values


def _estimates(fit: Estimate, samples: Samples) -> Array:
    """The parameter values of each resample that has an estimate."""
    found = refit(fit, samples)
    if fit.problem.model.coefficients:
        values = _with_effects(fit, samples, found)
    else:
        moved = found.theta - fit.theta
        ran_off = ~found.interior[:, None] & (np.abs(moved) > _RUN_OFF)
        theta = np.where(ran_off, np.copysign(np.inf, moved), found.theta)
        values = fit.problem.model.values(theta, samples.first_failure)
    usable = np.isfinite(found.value) & ~hopeless(samples, fit.k)
    return np.column_stack([values[name] for name in fit.free])[usable]


def _first_steps(fit: Estimate, samples: Samples) -> Array:
    """Newton's first step from the fit on each resample, in the free coordinates: the part of the change in
    the estimates that is linear in the data."""
    problem, model, free = fit.problem, fit.problem.model, ~fit.problem.held
    hessian = problem.objective.unpack(problem.objective(fit.theta[None], ONE_POINT))[2][0]
    theta = np.broadcast_to(model.coordinates(fit.params, samples.first_failure), (len(samples), len(free)))
    objective = problem.on(samples).objective
    gradient = objective.unpack(objective(theta, np.arange(len(samples))))[1]
    steps = -gradient[:, free] @ np.linalg.inv(hessian[np.ix_(free, free)])
    return steps @ model.jacobian(fit.theta)[np.ix_(free, free)].T if model.coefficients else steps


def _acceleration(steps: Array) -> float:
    """A sixth of the skewness of the score in the least favourable direction."""
    steps = steps[np.isfinite(steps)]
    if len(steps) < 3 or not np.ptp(steps):
        return 0.0
    return float((((steps - steps.mean()) / steps.std()) ** 3).mean() / 6)


def _limits(
    estimate: float, resampled: Array, acceleration: float, z: float, spec: Parameter
) -> tuple[float, float]:
    """A resample that leaves the parameter undetermined counts as the most extreme on either side."""
    normal, count, loose = NormalDist(), len(resampled), np.isnan(resampled)
    bias = normal.inv_cdf(
        ((resampled < estimate).sum() + (resampled <= estimate).sum() + loose.sum() + 1) / (2 * count + 2)
    )
    scores = bias + np.array([-z, z])
    # Past the pole of the correction, a limit is the most extreme resample.
    scores = bias + scores / np.maximum(1 - acceleration * scores, np.finfo(float).eps)
    ranks = np.clip([round(normal.cdf(score) * (count + 1)) for score in scores], 1, count)
    low, high = (
        np.sort(np.where(loose, end, resampled))[rank - 1]
        for end, rank in zip((spec.lower, spec.upper), ranks, strict=True)
    )
    return float(low), float(high)


def _least_replicates(level: float) -> int:
    """With fewer, not even the extremes of the resamples lie as far out as the limits."""
    return math.ceil(round(2 / (1 - level), 6)) - 1


def bootstrap_intervals(
    fit: Estimate, level: float = 0.95, replicates: int = 999, seed: int = 0
) -> BootstrapIntervals:
    """Samples come from the fitted law if the data show how they were observed, else from the units."""
    if not 0 < level < 1:
        raise InputError(f"the confidence level must lie between 0 and 1, such as 0.95, not {level}")
    whole_number(
        f"the number of replicates for {100 * level:g}% limits", replicates, _least_replicates(level)
    )
    sample = fit.problem.samples
    too_many = resampling.why_no_resamples(sample)
    kind = "units" if too_many or resampling.scheme(sample) is resampling.Scheme.IRREGULAR else "parametric"

    def refused(reason: str, failures: int = 0) -> BootstrapIntervals:
        limits = dict.fromkeys(fit.free, (math.nan, math.nan))
        return BootstrapIntervals(limits, level, replicates, failures, kind, reason)

    if fit.status is not Status.INTERIOR:
        return refused(
            "Bootstrap limits are left out for a fit that is not interior, where they do not hold."
        )
    if fit.regularity.reason:
        return refused(f"Bootstrap limits are left out: {fit.regularity.reason}.")
    if too_many and fit.method != "mle":
        return refused(too_many)
    if kind == "units":
        resamples = resampling.from_units(sample, replicates, seed)
    else:
        resamples = fit.problem.model.resamples(fit.params, sample, replicates, seed)
    parts = [(_estimates(fit, samples), _first_steps(fit, samples)) for samples in resamples]
    values, steps = map(np.vstack, zip(*parts, strict=True))
    failures = replicates - len(values)
    if failures > _MOST_FAILURES * replicates:
        return refused(
            f"Bootstrap limits are left out, as {failures} of {replicates} samples had no estimate.", failures
        )
    z = NormalDist().inv_cdf((1 + level) / 2)
    limits = {
        spec.name: opened(
            fit, spec, *_limits(fit.params[spec.name], values[:, i], _acceleration(steps[:, i]), z, spec)
        )
        for i, spec in enumerate(spec for spec in fit.problem.model.specs if spec.name in fit.free)
    }
    return BootstrapIntervals(limits, level, replicates, failures, kind, opened=bool(fit.open_sides))
