"""Parametric bootstrap: goodness-of-fit p-values and likelihood-ratio tests."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.goodness import edf_statistics
from lifelaws.inference.nonparametric import survival_after
from lifelaws.inference.sample import Samples
from lifelaws.inference.search import search_near
from lifelaws.inference.solver import Solution
from lifelaws.inference.status import Status
from lifelaws.inference.streams import batches, replicate_uniforms, whole_number
from lifelaws.laws.relations import nesting


def _censoring_times(sample: Samples, draws: Array) -> Array:
    """Censored units keep their time; a failed one draws a later time from the Kaplan-Meier estimate
    of the censoring distribution."""
    uncensored = survival_after(Samples(sample.times, ~sample.event, sample.weight))[0]
    drawn = np.append(sample.times[0], np.inf)[np.searchsorted(-uncensored, -draws * uncensored)]
    return np.where(sample.event, drawn, sample.times)


def _resamples(fit: Estimate, replicates: int, seed: int) -> Iterator[Samples]:
    sample, label = fit.problem.samples, ["bootstrap", fit.problem.law.expression]
    for batch in batches(range(whole_number("the number of replicates", replicates, 1)), fit.n, 200_000):
        times = np.clip(fit.member.ppf(replicate_uniforms(seed, label, batch, fit.n)), 1e-300, 1e300)
        if not sample.censored:
            yield Samples.of(times)
        else:
            ends = _censoring_times(sample, replicate_uniforms(seed, [*label, "censoring"], batch, fit.n))
            yield Samples.of(np.minimum(times, ends), times <= ends)


def _refit(fit: Estimate, samples: Samples) -> Solution:
    pool = search_near(fit.problem.on(samples), fit.starts)
    return pool.take(pool.leaders(1, pool.spike_free)).solution


def _p_value(observed: float, resampled: Array) -> float:
    """A resample that could not be fitted counts against rejecting."""
    return float((1 + (~(resampled < observed - 1e-6)).sum()) / (1 + len(resampled)))


def _edf(fit: Estimate, samples: Samples, theta: Array) -> dict[str, Array]:
    law = fit.problem.law
    return edf_statistics(
        law.chain.evaluate(
            "log_odds", law.log_elapsed(samples.times, theta, samples.first_failure), theta[:, None]
        )
    )


def goodness_p_values(fit: Estimate, replicates: int, seed: int) -> dict[str, float]:
    """Empty where they do not apply: under censoring, or without an estimate."""
    if fit.problem.samples.censored or not fit.is_optimum:
        return {}
    observed = _edf(fit, fit.problem.samples, fit.theta[None])
    parts, failures = [], 0
    for samples in _resamples(fit, replicates, seed):
        refit = _refit(fit, samples)
        failures += int(np.isinf(refit.value).sum())
        parts.append(_edf(fit, samples, np.where(np.isfinite(refit.value)[:, None], refit.theta, np.nan)))
    p_values = {
        f"{name}_p_bootstrap": _p_value(value[0], np.concatenate([part[name] for part in parts]))
        for name, value in observed.items()
    }
    return p_values | {"bootstrap_replicates": replicates, "bootstrap_failures": failures}


@dataclass(frozen=True)
class LikelihoodRatio:
    """`method` is "chi-square" or "bootstrap"."""

    null: str
    alternative: str
    statistic: float
    df: int
    p_value: float
    method: str


@dataclass(frozen=True)
class NestedTests:
    tests: list[LikelihoodRatio]


def _place(null: Estimate, alternative: Estimate) -> str | None:
    inner, outer = null.problem, alternative.problem
    if inner.law.expression == outer.law.expression and inner.held_values.items() > outer.held_values.items():
        at_end = any(inner.held_values.get(spec.name) in (spec.lower, spec.upper) for spec in inner.law.specs)
        return "boundary" if at_end else "interior"
    return None if alternative.has_fixed else nesting(outer.law, inner.law)


def likelihood_ratio(
    null: Estimate, alternative: Estimate, replicates: int = 999, seed: int = 0
) -> LikelihoodRatio:
    from scipy.special import chdtrc

    first, second = null.problem.samples, alternative.problem.samples
    if not (np.array_equal(first.times, second.times) and np.array_equal(first.event, second.event)):
        raise InputError("a likelihood-ratio test needs two fits to the same data")
    for fit in (null, alternative):
        if not fit.is_optimum or fit.method != "mle":
            raise InputError(
                f"{fit.model} has no maximum of the likelihood to test ({fit.method}, {fit.status})"
            )
    place, freedom = _place(null, alternative), alternative.k - null.k
    if place is None or freedom < 1:
        raise InputError(
            f"{null.model} is not known to be a smaller case of {alternative.model}; compare them by AIC"
        )
    statistic = max(0.0, 2 * (alternative.loglik - null.loglik))
    if place == "interior" and null.status is Status.INTERIOR:
        return LikelihoodRatio(
            null.model, alternative.model, statistic, freedom, float(chdtrc(freedom, statistic)), "chi-square"
        )
    if replicates == 0:
        return LikelihoodRatio(null.model, alternative.model, statistic, freedom, np.nan, "bootstrap")
    resampled = []
    for samples in _resamples(null, replicates, seed):
        with np.errstate(invalid="ignore"):
            gain = _refit(null, samples).value - _refit(alternative, samples).value
        resampled.append(np.where(np.isfinite(gain), 2 * np.maximum(gain, 0), np.nan))
    return LikelihoodRatio(
        null.model,
        alternative.model,
        statistic,
        freedom,
        _p_value(statistic, np.concatenate(resampled)),
        "bootstrap",
    )


def nested_tests(fits: Sequence[Estimate], replicates: int, seed: int) -> list[LikelihoodRatio]:
    """A test for each model against the next larger ones. Without replicates, those that would need
    the bootstrap have no p-value."""
    usable = [fit for fit in fits if fit.is_optimum and fit.method == "mle"]
    pairs = [
        (small, large) for large in usable for small in usable if small.k < large.k and _place(small, large)
    ]
    direct = [
        (small, large)
        for small, large in pairs
        if not any((small, m) in pairs and (m, large) in pairs for m in usable)
    ]
    return [likelihood_ratio(small, large, replicates, seed) for small, large in direct]
