"""The deviance information criterion, and Watanabe's."""

import math

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.estimates import OfParameter
from lifelaws.inference.bayes.losses import SQUARED
from lifelaws.inference.bayes.sampled import Sampled

NAMES = ("dic", "p_dic", "waic", "p_waic")
_VALUES = 4_000_000  # of draws times observations for WAIC, but at least the next number of draws
_FEWEST_DRAWS = 1000
_BLOCK = 200_000


def _unit_logliks(density: Density, theta: Array) -> Array:
    """What one unit of each observation adds, shaped (draw, observation)."""
    samples = density.problem.samples[np.zeros(len(theta), dtype=int)]

    def at(function: str, times: Array) -> Array:
        return density.model.at(function, times, theta, samples)

    found = at("log_pdf", samples.times)
    if samples.censored:
        found = np.where(samples.event, found, at("log_sf", samples.times))
    if samples.lower is not None:
        start, end = at("log_odds", samples.lower), at("log_odds", samples.times)
        within = np.log(-np.expm1(start - end)) - np.logaddexp(0, start) - np.logaddexp(0, -end)
        found = np.where(samples.event & ~samples.exact, within, found)
    return found if samples.entry is None else found - at("log_sf", samples.entry)


def _waic(posterior: Sampled) -> tuple[float, float]:
    weight = posterior.problem.samples.weight[0]
    z = posterior.z[:: max(1, len(posterior.z) // max(_FEWEST_DRAWS, _VALUES // len(weight)))]
    theta, size = posterior.density.theta(z), max(1, _BLOCK // len(weight))
    reference = _unit_logliks(posterior.density, theta[:1])[0]
    log_sum = np.full(len(weight), -np.inf)
    total = np.zeros(len(weight))
    squares = np.zeros(len(weight))
    for start in range(0, len(z), size):
        terms = _unit_logliks(posterior.density, theta[start : start + size]) - reference
        top = terms.max(axis=0)
        log_sum = np.logaddexp(log_sum, top + np.log(np.exp(terms - top).sum(axis=0)))
        total, squares = total + terms.sum(axis=0), squares + (terms**2).sum(axis=0)
    fitted = (weight * (reference + log_sum - math.log(len(z)))).sum(where=weight > 0)
    penalty = (weight * (squares - total**2 / len(z)) / (len(z) - 1)).sum(where=weight > 0)
    return -2 * (fitted - penalty), penalty


def _dic(posterior: Sampled) -> tuple[float, float]:
    """With the deviance at the parameters' posterior means, as BUGS has it. NaN if one does not exist, or
    if they fit worse than the average draw, as they do beside a bent ridge or between modes."""
    density = posterior.density
    means = [OfParameter(posterior, name).estimate(SQUARED) for name in density.names]
    if any(mean.flaw for mean in means):
        return math.nan, math.nan
    pairs = zip(density.axes, means, strict=True)
    z = np.column_stack([axis.coordinate(np.array([mean.value]), density.first) for axis, mean in pairs])
    average = -2 * density.loglik(posterior.z).mean()
    penalty = average + 2 * density.loglik(z)[0]
    return average + penalty if penalty >= 0 else math.nan, penalty


@np.errstate(all="ignore")
def criteria(posterior: Sampled) -> dict[str, float]:
    if not posterior.has_draws:
        return dict.fromkeys(NAMES, math.nan)
    return dict(zip(NAMES, map(float, (*_dic(posterior), *_waic(posterior))), strict=True))
