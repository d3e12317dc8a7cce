"""Goodness-of-fit statistics. Their classical p-values take the parameters as known.

Tied units have consecutive ranks, so every sum over them has a closed form, whatever their number.
"""

import math

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric.curves import survival_curve
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.p_values import (
    PValue,
    anderson_darling_p,
    bounded,
    chi_square_p,
    cramer_von_mises_p,
    kolmogorov_p,
)
from lifelaws.laws.core.member import Member


def p_value_entries(name: str, p: PValue) -> dict[str, float]:
    return {name: p.value, f"{name}_is_bound": 1} if p.is_bound else {name: p.value}


def edf_statistics(log_odds: Array, counts: Array | None = None) -> dict[str, Array]:
    """Kolmogorov-Smirnov, Cramer-von Mises and Anderson-Darling, from the fitted log odds of sorted
    observations on the last axis."""
    counts = np.ones(log_odds.shape[-1]) if counts is None else counts
    n = counts.sum()
    middle = (np.cumsum(counts) - counts / 2) / n
    with np.errstate(invalid="ignore"):
        log_cdf, log_sf = -np.logaddexp(0, -log_odds), -np.logaddexp(0, log_odds)
    miss = np.exp(log_cdf) - middle
    return {
        "ks": (np.abs(miss) + counts / (2 * n)).max(axis=-1),
        "cvm": (counts * miss**2).sum(axis=-1) + (counts**3).sum() / (12 * n**2),
        "ad": -n - 2 * (counts * (middle * log_cdf + (1 - middle) * log_sf)).sum(axis=-1),
    }


def _liao_shimokawa(log_cdf: Array, log_sf: Array, counts: Array) -> float:
    n = counts.sum()
    # Where the fitted CDF lies among an observation's own ranks, and how many of them are below it.
    place = n * np.exp(log_cdf) - (np.cumsum(counts) - counts)
    below = np.clip(np.round(place), 0, counts)
    above = counts - below
    gaps = below * (place - below / 2) + above * (below + above / 2 - place) + counts / 2
    with np.errstate(over="ignore"):
        return (gaps / n * np.exp(-(log_cdf + log_sf) / 2)).sum() / math.sqrt(n)


def _chen_balakrishnan(log_odds: Array, counts: Array) -> dict[str, float]:
    """W* and A*: the statistics of the standardised normal scores (Chen and Balakrishnan, 1995)."""
    from scipy.special import log_ndtr, ndtri_exp

    n = counts.sum()
    scores = -np.sign(log_odds) * ndtri_exp(-np.logaddexp(0, np.abs(log_odds)))
    if n < 3 or not np.isfinite(scores).all() or not np.ptp(scores):
        return {"w_star": math.nan, "a_star": math.nan}
    scores = scores - np.average(scores, weights=counts)
    scores /= math.sqrt((counts * scores**2).sum() / (n - 1))
    found = edf_statistics(log_ndtr(scores) - log_ndtr(-scores), counts)
    return {"w_star": found["cvm"] * (1 + 0.5 / n), "a_star": found["ad"] * (1 + 0.75 / n + 2.25 / n**2)}


def _pearson(cdf: Array, counts: Array, estimated: int) -> dict[str, float]:
    """On ceil(2 n^0.4) bins of equal probability, less one degree of freedom for each parameter."""
    bins = math.ceil(2 * counts.sum() ** 0.4)
    observed = np.bincount(np.minimum(cdf * bins, bins - 1).astype(int), counts, minlength=bins)
    expected = counts.sum() / bins
    statistic = ((observed - expected) ** 2).sum() / expected
    freedom = bins - 1 - estimated
    p = chi_square_p(statistic, freedom) if freedom > 0 else PValue(math.nan)
    found = {"pearson": statistic, "pearson_bins": bins, "pearson_df": freedom}
    return found | p_value_entries("pearson_p", p)


def _distance_to_curve(dist: Member, sample: Samples) -> float:
    """At the ends of each step, as Turnbull's estimate is not defined between them."""
    curve = survival_curve(sample)
    after = curve.fitted(dist, np.append(curve.times, curve.end))
    misses = [
        after - np.append(curve.survival, np.append(1, curve.survival)[-1]),
        curve.fitted(dist, curve.starts) - curve.before,
    ]
    return float(np.abs(np.concatenate(misses)).max())


def statistics(dist: Member, sample: Samples, estimated: int) -> dict[str, float]:
    """A p-value that is only an upper bound has a companion, `<name>_is_bound`. For an incomplete sample
    this is only the largest distance from its nonparametric estimate; see `censored_goodness`."""
    from scipy.special import kolmogorov

    if not sample.complete:
        return {"ks_turnbull" if sample.inspected else "ks_kaplan_meier": _distance_to_curve(dist, sample)}
    sample = sample.merged()
    times = sample.times[0]
    counts = sample.weight[0]
    n = sample.n
    log_cdf, log_sf = dist.logcdf(times), dist.logsf(times)
    cdf = np.exp(log_cdf)
    found = {name: float(value) for name, value in edf_statistics(log_cdf - log_sf, counts).items()}
    found |= {
        **p_value_entries("ks_p_exact", kolmogorov_p(found["ks"], n)),
        **p_value_entries("ks_p_asymptotic", bounded(kolmogorov(found["ks"] * math.sqrt(n)))),
        **p_value_entries("cvm_p", cramer_von_mises_p(found["cvm"], n)),
        **p_value_entries("ad_p", bounded(anderson_darling_p(found["ad"], n))),
        "watson": found["cvm"] - n * (np.average(cdf, weights=counts) - 0.5) ** 2,
        "liao_shimokawa": _liao_shimokawa(log_cdf, log_sf, counts),
        **_pearson(cdf, counts, estimated),
        **_chen_balakrishnan(log_cdf - log_sf, counts),
    }
    return {name: float(value) for name, value in found.items()}
