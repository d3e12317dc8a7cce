"""Bias-corrected percentile intervals for parameters (Efron 1981), for any estimator."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference import resampling
from lifelaws.inference.bootstrap import refit
from lifelaws.inference.degenerate import hopeless
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.sample import Samples
from lifelaws.inference.status import Status
from lifelaws.inference.streams import whole_number

_RUN_OFF = 5.0  # in log parameters: a refit that is not interior and this far off is on its way to a limit
_MOST_FAILURES = 0.1  # a share of the resamples; the rest are then too selected to stand for all


@dataclass(frozen=True)
class BootstrapIntervals:
    """`resampling` is "parametric" or "units". The limits are NaN if there is a `reason`."""

    limits: dict[str, tuple[float, float]]
    level: float
    replicates: int
    failures: int
    resampling: str
    reason: str = ""

    @property
    def description(self) -> str:
        if self.reason:
            return self.reason
        source = "the fitted law and observed as the data were"
        if self.resampling == "units":
            source = "the units, with replacement"
        left_out = f" {self.failures} had no estimate and are left out." if self.failures else ""
        return (
            f"Bootstrap limits are bias-corrected percentiles of the estimates from {self.replicates} "
            f"samples drawn from {source}.{left_out}"
        )


def _estimates(fit: Estimate, samples: Samples) -> Array:
    """A row of parameter values for each resample that has an estimate."""
    found = refit(fit, samples)
    moved = found.theta - fit.theta
    theta = np.where(
        ~found.interior[:, None] & (np.abs(moved) > _RUN_OFF), np.copysign(np.inf, moved), found.theta
    )
    values = fit.problem.law.values(theta, samples.first_failure)
    usable = np.isfinite(found.value) & ~hopeless(samples, fit.k)
    return np.column_stack([values[name] for name in fit.free])[usable]


def _limits(estimate: float, resampled: Array, z: float) -> tuple[float, float]:
    normal, count = NormalDist(), len(resampled)
    below = ((resampled < estimate).sum() + (resampled <= estimate).sum() + 1) / (2 * count + 2)
    shares = [normal.cdf(2 * normal.inv_cdf(below) + side * z) for side in (-1, 1)]
    ranks = np.clip(np.round(np.array(shares) * (count + 1)).astype(int), 1, count)
    low, high = np.sort(resampled)[ranks - 1]
    return float(low), float(high)


def least_replicates(level: float) -> int:
    """With fewer, not even the extremes of the resamples lie as far out as the limits."""
    return math.ceil(round(2 / (1 - level), 6)) - 1


def bootstrap_intervals(
    fit: Estimate, level: float = 0.95, replicates: int = 999, seed: int = 0
) -> BootstrapIntervals:
    """Samples come from the fitted law if the data show how they were observed, else from the units."""
    if not 0 < level < 1:
        raise InputError(f"the confidence level must lie between 0 and 1, such as 0.95, not {level}")
    whole_number(f"the number of replicates for {100 * level:g}% limits", replicates, least_replicates(level))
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
    if too_many and fit.method != "mle":
        return refused(too_many)
    if kind == "units":
        resamples = resampling.from_units(sample, replicates, seed)
    else:
        resamples = resampling.from_law(fit.member, sample, replicates, seed)
    values = np.vstack([_estimates(fit, samples) for samples in resamples])
    failures = replicates - len(values)
    if failures > _MOST_FAILURES * replicates:
        return refused(
            f"Bootstrap limits are left out, as {failures} of {replicates} samples had no estimate.", failures
        )
    z = NormalDist().inv_cdf((1 + level) / 2)
    limits = {name: _limits(fit.params[name], values[:, i], z) for i, name in enumerate(fit.free)}
    return BootstrapIntervals(limits, level, replicates, failures, kind)
