"""The papers' non-standard formulas."""

import math

import numpy as np

from lifelaws.engine.arrays import Array

FOOTNOTES = {
    "aicc": "The paper's CAIC is the small-sample AICc, $-2\\ell + 2kn/(n-k-1)$, not the consistent AIC.",
    "bic": "As in the paper, BIC is $-2\\ell + 2k\\log n$; the standard penalty is $k\\log n$.",
    "watson": (
        "As in the paper, Watson's statistic is CvM $+ \\sum_i (F_i/n - 1/2)^2$, which is about $n/4$ "
        "whatever the fit; the standard one is CvM $- n(\\bar F - 1/2)^2$."
    ),
    "ks_p_asymptotic": (
        "As in the paper, the KS p-value is asymptotic and takes the parameters as known, which makes it "
        "too large."
    ),
    "known": (
        "As in the paper, the p-values take the parameters as known, which makes them too large; the KS "
        "p-value is exact."
    ),
    "pearson": (
        "As in the paper, Pearson's test uses equiprobable bins and loses no degrees of freedom to the "
        "estimates."
    ),
    "gompertz": "As in the paper, Gompertz has $\\mu = \\beta$ and $\\lambda = \\alpha/\\beta$.",
    "sign": "The paper prints the log-likelihoods without their minus sign.",
    "poisson": "The Gompertz-Poisson parameter, here $\\lambda$, is called $p$ in the paper.",
    "glass": "The data are as the paper lists them, with two values that differ from their source.",
}


def doubled_bic(loglik: float, k: int, n: int) -> float:
    return -2 * loglik + 2 * k * math.log(n)


def misplaced_watson(cvm: float, cdf: Array) -> float:
    return cvm + float(((cdf / len(cdf) - 0.5) ** 2).sum())


def pearson_p_with_known_parameters(goodness: dict[str, float]) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(goodness["pearson_bins"] - 1, goodness["pearson"]))


def paper_parameters(paper: str, model: str, params: dict[str, float]) -> dict[str, float]:
    if (paper, model) == ("gld", "gompertz"):
        return {"mu": params["beta"], "lam": params["alpha"] / params["beta"]}
    return params


def library_parameters(paper: str, model: str, params: dict[str, float]) -> dict[str, float]:
    if (paper, model) == ("gld", "gompertz"):
        return {"alpha": params["lam"] * params["mu"], "beta": params["mu"]}
    return params


def paper_statistics(
    paper: str, standard: dict[str, float], k: int, n: int, cdf: Array | None
) -> dict[str, float]:
    """A fit's criteria and statistics as the paper defines them. `cdf` is the fitted CDF at the data."""
    found = dict(standard)
    if paper == "gp" and np.isfinite(found["bic"]):
        found["bic"] = doubled_bic(found["loglik"], k, n)
    if cdf is not None and "ks" in found:
        found["watson"] = misplaced_watson(found["cvm"], cdf)
        found["ks_p"] = found["ks_p_exact" if paper == "gld" else "ks_p_asymptotic"]
        found["pearson_p"], found["pearson_df"] = (
            pearson_p_with_known_parameters(found),
            found["pearson_bins"] - 1,
        )
    return found
