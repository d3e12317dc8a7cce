"""The loops that a careful user would write with SciPy alone: BFGS on log parameters, from the truth."""

import numpy as np
from scipy.optimize import minimize


def egnh_logliks(samples: np.ndarray, truth: list[float]) -> np.ndarray:
    def deviance(theta: np.ndarray, x: np.ndarray) -> float:
        alpha, lam, beta, gamma = np.exp(theta)
        stretched = np.log1p(lam * x)
        cumulative = beta * np.expm1(alpha * stretched)
        terms = (alpha - 1) * stretched - cumulative + (gamma - 1) * np.log(-np.expm1(-cumulative))
        return -(len(x) * theta.sum() + terms.sum())

    with np.errstate(all="ignore"):
        return np.array([-minimize(deviance, np.log(truth), args=(x,), method="BFGS").fun for x in samples])


def _cdf(x: np.ndarray, shape: float, scale: float, a: float) -> np.ndarray:
    return (-np.expm1(-((x / scale) ** shape))) ** a


def _likelihood(x: np.ndarray, i: np.ndarray, shape: float, scale: float, a: float) -> float:
    z = (x / scale) ** shape
    return -np.sum(np.log(a * shape * z / x) - z + (a - 1) * np.log(-np.expm1(-z)))


def _anderson_darling(x: np.ndarray, i: np.ndarray, *values: float) -> float:
    cdf = _cdf(x, *values)
    return -len(x) - np.mean((2 * i - 1) * (np.log(cdf) + np.log1p(-cdf[::-1])))


# Of the exponentiated Weibull law, for sorted times x with ranks i.
CRITERIA = {
    "mle": _likelihood,
    "mps": lambda x, i, *v: -np.log(np.diff(_cdf(x, *v), prepend=0, append=1)).sum(),
    "ls": lambda x, i, *v: np.sum((_cdf(x, *v) - i / (len(x) + 1)) ** 2),
    "wls": lambda x, i, *v: np.sum(
        (len(x) + 1) ** 2 / (i * (len(x) + 1 - i)) * (_cdf(x, *v) - i / (len(x) + 1)) ** 2
    ),
    "cvm": lambda x, i, *v: np.sum((_cdf(x, *v) - (i - 0.5) / len(x)) ** 2),
    "ad": _anderson_darling,
}


def estimate(x: np.ndarray, start: list[float], method: str) -> np.ndarray:
    x, ranks = np.sort(x), np.arange(1, len(x) + 1)
    with np.errstate(all="ignore"):
        return np.exp(
            minimize(lambda t: CRITERIA[method](x, ranks, *np.exp(t)), np.log(start), method="BFGS").x
        )


def simulate(truth: list[float], n: int, replicates: int, method: str) -> np.ndarray:
    shape, scale, a = truth
    samples = scale * (-np.log1p(-(np.random.default_rng(n).random((replicates, n)) ** (1 / a)))) ** (
        1 / shape
    )
    return np.array([estimate(x, truth, method) for x in samples])
