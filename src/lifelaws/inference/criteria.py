"""Information criteria."""

import math

CRITERIA = ("aic", "aicc", "bic", "hqic")


def criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    """With censoring, n counts censored units too. A criterion that n is too small for is NaN."""
    deviance = -2 * loglik
    return {
        "aic": deviance + 2 * k,
        "aicc": deviance + 2 * k * n / (n - k - 1) if n > k + 1 else math.nan,
        "bic": deviance + k * math.log(n),
        "hqic": deviance + 2 * k * math.log(math.log(n)) if n > 2 else math.nan,
    }
