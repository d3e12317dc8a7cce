"""Parametric bootstrap: goodness-of-fit p-values and likelihood-ratio tests."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.diagnose.regularity import ABRUPT, estimates_threshold
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.optimise.in_own_unit import refitted
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples, estimability
from lifelaws.inference.samples.resampling import why_no_resamples
from lifelaws.inference.testing.censored_goodness import censored_statistics
from lifelaws.inference.testing.goodness import edf_statistics, p_value_entries
from lifelaws.inference.testing.p_values import PValue, chi_square_p

_TIED = 1e-6  # statistics this close differ by the solver's tolerance alone


def refit(fit: Estimate, samples: Samples) -> Solution:
    return refitted(fit.problem, fit.starts, samples)


def _p_value(observed: float, resampled: Array) -> PValue:
    """A resample that could not be fitted counts against rejecting. If none reaches the statistic, the
    p-value is the least that so many can give."""
    reached = int((~(resampled < observed - _TIED)).sum())
    return PValue((1 + reached) / (1 + len(resampled)), is_bound=reached == 0)


def _edf(fit: Estimate, samples: Samples, theta: Array) -> dict[str, Array]:
    if not fit.problem.samples.complete:
        return censored_statistics(fit.problem.model, samples, theta)
    log_odds = fit.problem.model.at("log_odds", samples.times, theta, samples)
    if not fit.problem.model.effects:
        return edf_statistics(log_odds, samples.weight[0])
    # Units are ranked by their own distributions. Only the original sample can be counted, and it is single.
    order = np.argsort(log_odds, axis=1)
    return edf_statistics(np.take_along_axis(log_odds, order, 1), samples.weight[0, order[0]])


def why_no_goodness_test(sample: Samples, parameters: int) -> str | None:
    if sample.row is None and estimability.probabilities_seen(sample)[0] <= parameters:
        return "For a model with a parameter for each time of inspection, nothing is left to test."
    return why_no_resamples(sample)


def goodness_p_values(fit: Estimate, replicates: int, seed: int) -> dict[str, float]:
    """Empty without an estimate, or as `why_no_goodness_test` says."""
    sample = fit.problem.samples
    if not fit.is_optimum or why_no_goodness_test(sample, fit.k):
        return {}
    parts, failures = [], 0
    for samples in fit.problem.model.resamples(fit.params, sample, replicates, seed):
        found = refit(fit, samples)
        failures += int(np.isinf(found.value).sum())
        parts.append(_edf(fit, samples, np.where(np.isfinite(found.value)[:, None], found.theta, np.nan)))
    p_values: dict[str, float] = {}
    for name, value in _edf(fit, sample, fit.theta[None]).items():
        resampled = np.concatenate([part[name] for part in parts])
        # Where few units fail, the distances are too small for a tie to be judged by their difference.
        unit = value[0] if not sample.complete and 0 < value[0] < np.inf else 1.0
        p_values |= p_value_entries(f"{name}_p_bootstrap", _p_value(value[0] / unit, resampled / unit))
    return fit.where_defined(p_values) | {"bootstrap_replicates": replicates, "bootstrap_failures": failures}


@dataclass(frozen=True)
class LikelihoodRatio:
    """The result of `likelihood_ratio`.

    Attributes
    ----------
    null : str
        The name of the smaller law.
    alternative : str
        The name of the law that contains it.
    statistic : float
        Twice the gain in log-likelihood, and at least 0.
    df : int
        How many more parameters the alternative estimates.
    p_value : float
        By the bootstrap it is :math:`(1 + r) / (1 + B)`, where :math:`r` of :math:`B` samples reached the
        statistic or could not be fitted. NaN if there is a `reason`.
    method : str
        "chi-square" or "bootstrap".
    p_is_bound : bool
        Whether the p-value is known only to be at most that given.
    reason : str
        Why there is no p-value. Empty if there is one.
    """

    null: str
    alternative: str
    statistic: float
    df: int
    p_value: float
    method: str
    p_is_bound: bool = False
    reason: str = ""


@dataclass(frozen=True)
class NestedTests:
    tests: list[LikelihoodRatio]


def place_within(null: Estimate, alternative: Estimate) -> str | None:
    """Where the null lies in the alternative: "interior", "boundary", or None if it is not known to."""
    inner, outer = null.problem, alternative.problem
    if inner.model.is_same(outer.model):
        place = "interior" if inner.held_values.items() > outer.held_values.items() else None
    elif alternative.has_fixed and not _holds_alike(inner, outer):
        place = None
    else:
        place = outer.model.contains(inner.model)
    further = inner.held_values.items() - outer.held_values.items()
    ends = {(spec.name, end) for spec in inner.model.specs for end in (spec.lower, spec.upper)}
    return "boundary" if place and further & ends else place


def _holds_alike(inner: Problem, outer: Problem) -> bool:
    """Whether both hold the same parameters of one law, and these mean the same in both."""
    return (
        inner.model.name == outer.model.name
        and inner.held_values.items() >= outer.held_values.items()
        and all(one.model.is_common(name) for one in (inner, outer) for name in outer.held_values)
    )


def common_sample(first: Estimate, second: Estimate, test: str) -> Samples:
    """In the form that both models can use."""
    ours, theirs = first.problem.samples, second.problem.samples
    if not ours.same_as(theirs):
        skipped = any(note.kind is Kind.SKIPPED_ROWS for note in (*first.notes, *second.notes))
        hint = "; leave out the rows with a missing covariate from both" if skipped else ""
        raise InputError(f"{test} needs two fits to the same data{hint}")
    return theirs if ours.row is None and theirs.row is not None else ours


def likelihood_ratio(
    null: Estimate, alternative: Estimate, replicates: int = 999, seed: int = 0
) -> LikelihoodRatio:
    sample = common_sample(null, alternative, "a likelihood-ratio test")
    for fit in (null, alternative):
        if not fit.is_optimum or fit.method != "mle":
            raise InputError(
                f"{fit.model} has no maximum of the likelihood to test ({fit.method}, {fit.status})"
            )
    place, freedom = place_within(null, alternative), alternative.k - null.k
    if place is None or freedom < 1:
        smaller, larger = (fit.key if fit.problem.model.effects else fit.model for fit in (null, alternative))
        raise InputError(f"{smaller} is not known to be a smaller case of {larger}; compare them by AIC")
    statistic = max(0.0, 2 * (alternative.loglik - null.loglik))
    tested = null.key, alternative.key, statistic, freedom
    if (
        place == "interior"
        and null.status is Status.INTERIOR
        and not estimates_threshold(alternative.problem)
    ):
        if alternative.ends_abruptly:
            return LikelihoodRatio(*tested, np.nan, "chi-square", reason=f"Under the wider model, {ABRUPT}.")
        p = chi_square_p(statistic, freedom)
        return LikelihoodRatio(*tested, p.value, "chi-square", p.is_bound)
    if reason := "No bootstrap was run." if replicates == 0 else why_no_resamples(sample):
        return LikelihoodRatio(*tested, np.nan, "bootstrap", reason=reason)
    resampled = []
    for samples in null.problem.model.resamples(null.params, sample, replicates, seed):
        with np.errstate(invalid="ignore"):
            gain = refit(null, samples).value - refit(alternative, samples).value
        resampled.append(np.where(np.isfinite(gain), 2 * np.maximum(gain, 0), np.nan))
    p = _p_value(statistic, np.concatenate(resampled))
    return LikelihoodRatio(*tested, p.value, "bootstrap", p.is_bound)


def nested_tests(fits: Sequence[Estimate], replicates: int, seed: int) -> list[LikelihoodRatio]:
    """A test for each model against the next larger ones. Without replicates, those that would need
    the bootstrap have no p-value."""
    usable = [fit for fit in fits if fit.is_optimum and fit.method == "mle"]
    pairs = [
        (small, large)
        for large in usable
        for small in usable
        if small.k < large.k and place_within(small, large)
    ]
    direct = [
        (small, large)
        for small, large in pairs
        if not any((small, m) in pairs and (m, large) in pairs for m in usable)
    ]
    return [likelihood_ratio(small, large, replicates, seed) for small, large in direct]
