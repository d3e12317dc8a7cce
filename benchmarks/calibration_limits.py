"""The part of calibration.py that moves the truth away from a ridge or a limit, until the problem is regular.

On the way, first few and then most samples get normal limits. The few lie furthest from the truth.
"""

import numpy as np
from calibration_irregular import ESTIMATORS, SHARES, band_outcomes, limit_outcomes
from tally import Outcomes, show_all

import lifelaws

# A law, and from the irregular end outwards the true values and the sample size.
PATHS = {
    "gompertz": [((0.4, beta), 50) for beta in (0.15, 0.3, 0.8, 1.6, 4)],
    "lomax": [((3, 2), 60), ((1.5, 2), 30), ((3, 2), 200), ((1.5, 2), 80), ((1.5, 2), 200)],
    "marshall_olkin(exponential)": [((1, p), 60) for p in (0.3, 1, 3)],
    "exponentiated(weibull)": [((2, 1, 1), n) for n in (200, 350)],
    "burr_xii": [((2, 3, 1), n) for n in (350, 600)],
    "marshall_olkin(weibull)": [((2, 1, 1), 500)],
    "nadarajah_haghighi": [((0.8, 1), 50), ((0.6, 1), 50), ((0.8, 1), 200), ((0.4, 1), 100)],
}
FIRST_SEED = 20_000  # the rule was settled on earlier ones, and without the last law


def outcomes(name: str, values: tuple[float, ...], n: int, seed: int) -> Outcomes:
    """Wald intervals by every estimator. The costlier ones are by one estimator in turn, or by mle."""
    law, found = lifelaws.model(name), {}
    dist = law(**dict(zip(law.parameters, values, strict=True)))
    times, in_turn = dist.rvs(n, random_state=seed), "mle" if seed % 2 else ESTIMATORS[1 + seed // 2 % 8]
    for method in ESTIMATORS:
        fit = lifelaws.fit(times, name, method=method)
        found |= {f"{method}: {key}": one for key, one in limit_outcomes(fit, dist, "wald", seed).items()}
        if method == in_turn and np.isfinite(fit.loglik):
            own = limit_outcomes(fit, dist, "bootstrap", seed) | band_outcomes(fit, dist, SHARES[[0, 2, 3]])
            found |= {f"{'mle' if seed % 2 else 'others'}: {key}": one for key, one in own.items()}
    return found


def near_limits(count: int) -> None:
    for name, path in PATHS.items():
        for values, n in path:
            print(f"{name} {values}, n = {n}")
            show_all([outcomes(name, values, n, seed) for seed in range(FIRST_SEED, FIRST_SEED + count)])
