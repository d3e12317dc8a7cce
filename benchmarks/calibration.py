"""Coverage and size, by simulation: python benchmarks/calibration.py [SAMPLES [PART...]]

A word after the number runs one part: `laws`, `schemes`, `goodness`, `irregular`, `near_limits`, `estimators`
or `effects`.
"""

import sys
import warnings

import numpy as np
from calibration_effects import effects
from calibration_irregular import estimators, irregular
from calibration_limits import near_limits
from tally import BOOTSTRAP, BOOTSTRAP_LIMITS, Outcomes, covers, profile_outcomes, show, show_all

import lifelaws

CASES = [
    ("weibull", {"shape": 1.5, "scale": 2}, 30),
    ("gompertz", {"alpha": 0.4, "beta": 0.1}, 50),  # often on the boundary
    ("marshall_olkin_gompertz", {"alpha": 0.8, "beta": 1.3, "p": 59}, 63),  # weakly identified
]
SCHEMES = ("common visits", "irregular visits", "late entry", "late entry and irregular visits")
WEIBULL, UNITS = {"shape": 1.5, "scale": 2}, 50


def outcomes(name: str, truth: dict[str, float], n: int, seed: int) -> Outcomes:
    dist = lifelaws.model(name)(**truth)
    fit = lifelaws.fit(dist.rvs(n, random_state=seed), name)
    if fit.status not in ("interior", "boundary"):
        return {}
    found = profile_outcomes(fit, truth)
    if fit.status == "interior":
        band = fit.band("reliability", dist.median()).iloc[0]
        found["band covers R(median)"] = covers(band.lower, 0.5, band.upper)
    tests = fit.goodness_of_fit(BOOTSTRAP, seed)
    found |= {f"bootstrap {key} rejects": tests[f"{key}_p_bootstrap"] <= 0.05 for key in ("ks", "cvm", "ad")}
    return found | {"classical ks rejects": tests["ks_p_exact"] <= 0.05}


def boundary_test_rejects(seed: int) -> bool:
    return rejects_exponential(np.random.default_rng(seed).exponential(size=50), seed)


def rejects_exponential(data: np.ndarray | lifelaws.Data, seed: int) -> bool:
    null, alternative = lifelaws.fit(data, "exponential"), lifelaws.fit(data, "gompertz")
    return lifelaws.likelihood_ratio(null, alternative, BOOTSTRAP, seed).p_value <= 0.05


def observed(scheme: str, shape: float, seed: int) -> lifelaws.Data:
    """Weibull lifetimes of scale 2. Late entrants come at ages up to 2 and are followed for 2 more. Each
    unit has four visits, a unit of time apart: exactly so on a common schedule, else on average."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 2, UNITS) if "late entry" in scheme else np.zeros(UNITS)
    times = 2 * ((entry / 2) ** shape + rng.exponential(size=UNITS)) ** (1 / shape)
    if "visits" not in scheme:
        return lifelaws.Data(np.minimum(times, entry + 2), times <= entry + 2, entry=entry)
    gaps = np.ones((UNITS, 4)) if "common" in scheme else rng.uniform(0.5, 1.5, (UNITS, 4))
    visits = np.column_stack([entry, entry[:, None] + gaps.cumsum(axis=1), np.full(UNITS, np.inf)])
    units, following = np.arange(UNITS), (visits < times[:, None]).sum(axis=1)
    return lifelaws.Data(lower=visits[units, following - 1], upper=visits[units, following], entry=entry)


def scheme_outcomes(scheme: str, seed: int) -> Outcomes:
    fit, found = lifelaws.fit(observed(scheme, WEIBULL["shape"], seed), "weibull"), {}
    for method in ("profile", "bootstrap") if fit.status == "interior" else ("profile",):
        limits = fit.intervals(method=method, replicates=BOOTSTRAP_LIMITS, seed=seed)
        for key, value in WEIBULL.items():
            found[f"{method} covers {key}"] = covers(limits.lower[key], value, limits.upper[key])
    return found | {"likelihood ratio rejects": rejects_exponential(observed(scheme, 1, seed), seed)}


def schemes(count: int) -> None:
    for scheme in SCHEMES:
        print(f"weibull {WEIBULL} with {scheme}, n = {UNITS}; the test is of exponential against Gompertz")
        show_all([scheme_outcomes(scheme, seed) for seed in range(count)])


def censored(scheme: str, seed: int) -> lifelaws.Data:
    """As `observed`; or under random censoring; or with three units removed at every fifth failure."""
    if scheme in SCHEMES:
        return observed(scheme, WEIBULL["shape"], seed)
    rng, dist = np.random.default_rng(seed), lifelaws.model("weibull")(**WEIBULL)
    if scheme == "random censoring":
        times, ends = dist.rvs(UNITS, rng), rng.exponential(3, UNITS)
        return lifelaws.Data(np.minimum(times, ends), times <= ends)
    removals, on_test, times = [0, 0, 0, 0, 3] * 6, list(dist.rvs(48, rng)), []
    for removed in removals:
        times.append(on_test.pop(int(np.argmin(on_test))))
        del on_test[:removed]
    return lifelaws.Data.progressive(times, removals)


def goodness(count: int) -> None:
    for scheme in ("random censoring", "progressive censoring", *SCHEMES):
        print(f"tests of fit for weibull {WEIBULL} with {scheme}", flush=True)
        fits = (lifelaws.fit(censored(scheme, seed), "weibull") for seed in range(count))
        found = [fit.goodness_of_fit(39, seed) for seed, fit in enumerate(fits) if fit.status == "interior"]
        for key in ("ks", "cvm", "ad"):
            show(f"bootstrap {key} rejects", [tests[f"{key}_p_bootstrap"] <= 0.05 for tests in found])


def laws(count: int) -> None:
    for name, truth, n in CASES:
        print(f"{name} {truth}, n = {n}")
        show_all([outcomes(name, truth, n, seed) for seed in range(count)])
    print("exponential against Gompertz, n = 50")
    show("likelihood ratio rejects", [boundary_test_rejects(seed) for seed in range(count)])


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".* (left out|left open|unreliable|profile likelihood)")
    every = (laws, schemes, goodness, irregular, near_limits, estimators, effects)
    parts = {part.__name__: part for part in every}
    for name in sys.argv[2:] or parts:
        parts[name](int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
