"""Goodness-of-fit statistics. Their classical p-values take the parameters as known."""

import math

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric import kaplan_meier
from lifelaws.inference.sample import Samples
from lifelaws.laws.member import Member


def edf_statistics(log_odds: Array) -> dict[str, Array]:
    """Kolmogorov-Smirnov, Cramer-von Mises and Anderson-Darling, from the fitted log odds of sorted
    observations on the last axis."""
    n = log_odds.shape[-1]
    middle = (np.arange(n) + 0.5) / n
    with np.errstate(invalid="ignore"):
        log_cdf, log_sf = -np.logaddexp(0, -log_odds), -np.logaddexp(0, log_odds)
    miss = np.exp(log_cdf) - middle
    return {
        "ks": np.abs(miss).max(axis=-1) + 0.5 / n,
        "cvm": (miss**2).sum(axis=-1) + 1 / (12 * n),
        "ad": -n - 2 * (middle * log_cdf + (1 - middle) * log_sf).sum(axis=-1),
    }


def anderson_darling_p(statistic: float, n: int) -> float:
    """The approximation of Marsaglia and Marsaglia (2004), good to about 1e-4."""
    from numpy.polynomial.polynomial import polyval

    z = min(statistic, 50.0)
    if z < 2:
        terms = [2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691]
        limit = math.exp(-1.2337141 / z) / math.sqrt(z) * polyval(z, terms)
    else:
        limit = math.exp(-math.exp(polyval(z, [1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146])))
    knee = 0.01265 + 0.1757 / n
    if limit > 0.8:
        finite = polyval(limit, [-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844]) / n
    elif limit < knee:
        t = limit / knee
        finite = math.sqrt(t) * (1 - t) * (49 * t - 102) * (0.0037 / n**3 + 0.00078 / n**2 + 0.00006 / n)
    else:
        terms = [-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864]
        finite = polyval((limit - knee) / (0.8 - knee), terms) * (0.04213 / n + 0.01365 / n**2)
    return float(np.clip(1 - limit - finite, 0, 1))


def _chen_balakrishnan(log_odds: Array) -> dict[str, float]:
    """W* and A*: the statistics of the standardised normal scores (Chen and Balakrishnan, 1995)."""
    from scipy.special import log_ndtr, ndtri_exp

    n = len(log_odds)
    scores = -np.sign(log_odds) * ndtri_exp(-np.logaddexp(0, np.abs(log_odds)))
    if n < 3 or not np.isfinite(scores).all() or not np.ptp(scores):
        return {"w_star": math.nan, "a_star": math.nan}
    scores = (scores - scores.mean()) / scores.std(ddof=1)
    found = edf_statistics(log_ndtr(scores) - log_ndtr(-scores))
    return {"w_star": found["cvm"] * (1 + 0.5 / n), "a_star": found["ad"] * (1 + 0.75 / n + 2.25 / n**2)}


def _pearson(cdf: Array, estimated: int) -> dict[str, float]:
    """On ceil(2 n^0.4) bins of equal probability, less one degree of freedom for each parameter."""
    from scipy.special import chdtrc

    bins = math.ceil(2 * len(cdf) ** 0.4)
    counts, expected = (
        np.bincount(np.minimum(cdf * bins, bins - 1).astype(int), minlength=bins),
        len(cdf) / bins,
    )
    statistic, freedom = ((counts - expected) ** 2).sum() / expected, bins - 1 - estimated
    p_value = chdtrc(freedom, statistic) if freedom > 0 else math.nan
    return {"pearson": statistic, "pearson_bins": bins, "pearson_df": freedom, "pearson_p": p_value}


def _distance_to_kaplan_meier(dist: Member, sample: Samples) -> float:
    estimate = kaplan_meier(sample)
    fitted = dist.sf(np.append(estimate.times, sample.times[0, -1]))
    after, before = np.append(estimate.survival, estimate.survival[-1]), np.append(1, estimate.survival)
    return float(max(np.abs(fitted - after).max(), np.abs(fitted - before).max()))


def statistics(dist: Member, sample: Samples, estimated: int) -> dict[str, float]:
    """Under censoring none of the classical statistics holds; the largest distance from the
    Kaplan-Meier curve, `ks_kaplan_meier`, stands in for them."""
    if sample.censored:
        return {"ks_kaplan_meier": _distance_to_kaplan_meier(dist, sample)}
    from scipy import stats

    times, n = sample.times[0], sample.n
    log_cdf, log_sf = dist.logcdf(times), dist.logsf(times)
    cdf = np.exp(log_cdf)
    found = {name: float(value) for name, value in edf_statistics(log_cdf - log_sf).items()}
    with np.errstate(over="ignore"):
        weighted = (np.abs(cdf - (np.arange(n) + 0.5) / n) + 0.5 / n) * np.exp(-(log_cdf + log_sf) / 2)
    found |= {
        "ks_p_exact": stats.kstwo.sf(found["ks"], n),
        "ks_p_asymptotic": stats.kstwobign.sf(found["ks"] * math.sqrt(n)),
        "cvm_p": stats.cramervonmises(cdf, "uniform").pvalue if n > 1 else math.nan,
        "ad_p": anderson_darling_p(found["ad"], n),
        "watson": found["cvm"] - n * (cdf.mean() - 0.5) ** 2,
        "liao_shimokawa": weighted.sum() / math.sqrt(n),
        **_pearson(cdf, estimated),
        **_chen_balakrishnan(log_cdf - log_sf),
    }
    return {name: float(value) for name, value in found.items()}
