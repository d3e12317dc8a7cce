"""Vuong's (1989) test that two laws, neither inside the other, are equally close to the truth."""

import math
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.regularity import estimates_threshold
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.bootstrap import common_sample, place_within
from lifelaws.inference.testing.p_values import chi_square_p, weighted_chi_square_p

_VARIANCE_LEVEL = 0.05
_SAME_FIT = 1e-5  # a spread of log-likelihood ratios that the solver's tolerance could make
_STEP = 1e-4  # in standard errors with the other parameters held, for scores by central differences


@dataclass(frozen=True)
class Vuong:
    """The result of `vuong`.

    Attributes
    ----------
    first : str
        The name of the law that a positive statistic favours.
    second : str
        The name of the other law.
    statistic : float
        Half the difference in the criterion, over its standard error. NaN if there is a `reason`.
    p_value : float
        Two-sided, from the normal law. NaN if there is a `reason`.
    variance_p : float
        The p-value of the preliminary variance test, made where the laws may overlap. Otherwise NaN.
    reason : str
        Why the test does not apply. Empty if it does.
    p_is_bound : bool
        Whether the p-value is known only to be at most that given.
    """

    first: str
    second: str
    statistic: float = math.nan
    p_value: float = math.nan
    variance_p: float = math.nan
    reason: str = ""
    p_is_bound: bool = False


def description() -> str:
    return (
        "Vuong's statistic is half the difference in AIC over its standard error, from the "
        "units' log-likelihood ratios, and its p-value is two-sided and normal. Laws that may share a "
        f"sub-model are first told apart by Vuong's variance test at the {_VARIANCE_LEVEL:.0%} level, "
        "with that sub-model taken as true."
    )


def _scores(fit: Estimate, sample: Samples) -> Array:
    """Each observation's derivatives in the free coordinates."""

    def at(theta: Array) -> Array:
        return fit.problem.model.contributions(fit.problem.params(theta), sample)

    assert fit.coordinate_covariance is not None
    covariance = fit.coordinate_covariance[np.ix_(~fit.problem.held, ~fit.problem.held)]
    sizes = _STEP * np.sqrt(fit.n / np.diag(np.linalg.inv(covariance))).clip(max=1)
    moves = np.eye(len(fit.theta))[~fit.problem.held] * sizes[:, None]
    return np.column_stack(
        [(at(fit.theta + move) - at(fit.theta - move)) / (2 * move.sum()) for move in moves]
    )


def _variance_p(first: Estimate, second: Estimate, sample: Samples, total_variance: float) -> float:
    """If the truth is a sub-model of both laws, the sum of the squared deviations of the ratios is a
    weighted sum of chi-squares. Information and score variance then agree, so the weights are the squared
    sines of the angles between the laws' scores; estimating the two apart is erratic in small samples."""
    root_counts = np.sqrt(sample.weight[0])[:, None]
    scores = [root_counts * _scores(fit, sample) for fit in (first, second)]
    if not all(np.isfinite(one).all() for one in scores):
        return math.nan
    bases = [np.linalg.qr(one)[0] for one in scores]
    cosines = np.linalg.svd(bases[0].T @ bases[1], compute_uv=False)
    shared = np.maximum(1 - cosines**2, _SAME_FIT**2)
    weights = np.concatenate([shared, shared, np.ones(abs(first.k - second.k))])
    return weighted_chi_square_p(total_variance, weights)


def _why_not(first: Estimate, second: Estimate) -> str | None:
    if any(fit.method != "mle" for fit in (first, second)):
        return "The test needs two fits by maximum likelihood."
    if place_within(first, second) or place_within(second, first):
        return "One law contains the other, which calls for the likelihood-ratio test."
    if any(fit.status is not Status.INTERIOR for fit in (first, second)):
        return "The test needs two interior fits."
    if any(estimates_threshold(fit.problem) for fit in (first, second)):
        return "The test needs two regular fits, and one with an estimated threshold is not."
    return None


def vuong(first: Estimate, second: Estimate, criterion: str = "aic") -> Vuong:
    sample = common_sample(first, second, "Vuong's test")
    names = (first.key, second.key)
    if reason := _why_not(first, second):
        return Vuong(*names, reason=reason)
    ours, theirs = (fit.problem.model.contributions(fit.params, sample) for fit in (first, second))
    ratios, counts = ours - theirs, sample.weight[0]
    total_variance = float((counts * (ratios - np.average(ratios, weights=counts)) ** 2).sum())
    alike = "The two fits are too alike for the data to tell them apart."
    if not total_variance > _SAME_FIT**2 * sample.failures[0]:
        return Vuong(*names, reason=alike)
    variance_p = math.nan
    if first.problem.model.may_overlap(second.problem.model):
        variance_p = _variance_p(first, second, sample, total_variance)
        if not variance_p < _VARIANCE_LEVEL:
            return Vuong(*names, variance_p=variance_p, reason=alike)
    statistic = (second.criteria[criterion] - first.criteria[criterion]) / 2 / math.sqrt(total_variance)
    if math.isnan(statistic):
        return Vuong(*names, reason=f"There are too few units for {criterion.upper()}.")
    p = chi_square_p(statistic**2, 1)
    return Vuong(*names, statistic, p.value, variance_p, p_is_bound=p.is_bound)
