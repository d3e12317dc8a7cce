"""ArviZ's diagnostics, on draws whose chains stand one after another. It takes a second or two to import."""

import math
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array

CHAINS = 4


def _arviz() -> Any:
    from arviz_stats.base import array_stats

    return array_stats


def _by_chain(draws: Array) -> Array:
    return draws.reshape(CHAINS, -1)


def effective_size(draws: Array) -> float:
    return float(_arviz().ess(_by_chain(draws), method="bulk"))


@np.errstate(all="ignore")
def r_hat(draws: Array) -> float:
    return float(_arviz().rhat(_by_chain(draws)))


@np.errstate(all="ignore")
def error_of_mean(draws: Array) -> float:
    if not 0 < (spread := float(draws.std())) < math.inf:
        return spread
    return spread / math.sqrt(_arviz().ess(_by_chain((draws - draws.mean()) / spread), method="mean"))


@np.errstate(all="ignore")
def error_of_median(draws: Array) -> float:
    return float(_arviz().mcse(_by_chain(draws), method="quantile", prob=0.5))


@np.errstate(all="ignore")
def pareto_k(log_weights: Array) -> float:
    """The shape of the weights' tail. From 0.5 their variance is infinite, and from 0.7 averages fail."""
    return float(_arviz().pareto_khat(log_weights[None], r_eff=1.0, log_weights=True))


@np.errstate(all="ignore")
def shortest_interval(draws: Array, level: float) -> tuple[float, float]:
    largest = np.finfo(float).max  # as two infinite ends have no distance
    ends = _arviz().hdi(np.clip(draws, -largest, largest), level)
    lower, upper = np.where(np.abs(ends) == largest, ends * np.inf, ends)
    return float(lower), float(upper)
