"""Information criteria."""

import math

CRITERIA = ("aic", "aicc", "bic", "hqic")
WHAT_N_IS = (
    "In AICc, BIC and HQIC, n is the number of units: each counts once, whether it failed, was censored or "
    "entered late."
)


def criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    """For n units, censored ones included. A criterion that n is too small for is NaN."""
    deviance = -2 * loglik
    return {
        "aic": deviance + 2 * k,
        "aicc": deviance + 2 * k * n / (n - k - 1) if n > k + 1 else math.nan,
        "bic": deviance + k * math.log(n),
        "hqic": deviance + 2 * k * math.log(math.log(n)) if n > 2 else math.nan,
    }
