"""The coverage of intervals and the size of tests, by simulation: python benchmarks/calibration.py"""

import sys

import numpy as np

import lifelaws

CASES = [
    ("weibull", {"shape": 1.5, "scale": 2}, 30),
    ("gompertz", {"alpha": 0.4, "beta": 0.1}, 50),  # often on the boundary
    ("marshall_olkin_gompertz", {"alpha": 0.8, "beta": 1.3, "p": 59}, 63),  # weakly identified
]
SCHEMES = ("common visits", "irregular visits", "late entry", "late entry and irregular visits")
WEIBULL, UNITS = {"shape": 1.5, "scale": 2}, 50
BOOTSTRAP, BOOTSTRAP_LIMITS = 99, 399


def outcomes(name: str, truth: dict[str, float], n: int, seed: int) -> dict[str, bool]:
    dist = lifelaws.model(name)(**truth)
    fit = lifelaws.fit(dist.rvs(n, random_state=seed), name)
    if fit.status not in ("interior", "boundary"):
        return {}
    limits = fit.intervals()
    found = {
        f"profile covers {key}": limits.lower[key] <= value <= limits.upper[key]
        for key, value in truth.items()
    }
    if fit.status == "interior":
        band = fit.band("reliability", dist.median()).iloc[0]
        found["band covers R(median)"] = band.lower <= 0.5 <= band.upper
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


def scheme_outcomes(scheme: str, seed: int) -> dict[str, bool]:
    fit, found = lifelaws.fit(observed(scheme, WEIBULL["shape"], seed), "weibull"), {}
    for method in ("profile", "bootstrap") if fit.status == "interior" else ("profile",):
        limits = fit.intervals(method=method, replicates=BOOTSTRAP_LIMITS, seed=seed)
        for key, value in WEIBULL.items():
            found[f"{method} covers {key}"] = limits.lower[key] <= value <= limits.upper[key]
    return found | {"likelihood ratio rejects": rejects_exponential(observed(scheme, 1, seed), seed)}


def show(label: str, flags: list[bool]) -> None:
    share = np.mean(flags)
    print(f"  {label:<28}{share:6.1%} ({np.sqrt(share * (1 - share) / len(flags)):.1%}) of {len(flags)}")


def show_all(runs: list[dict[str, bool]]) -> None:
    for label in dict.fromkeys(label for run in runs for label in run):
        show(label, [run[label] for run in runs if label in run])


def schemes(count: int) -> None:
    for scheme in SCHEMES:
        print(f"weibull {WEIBULL} with {scheme}, n = {UNITS}; the test is of exponential against Gompertz")
        show_all([scheme_outcomes(scheme, seed) for seed in range(count)])


def main(count: int) -> None:
    for name, truth, n in CASES:
        print(f"{name} {truth}, n = {n}")
        show_all([outcomes(name, truth, n, seed) for seed in range(count)])
    print("exponential against Gompertz, n = 50")
    show("likelihood ratio rejects", [boundary_test_rejects(seed) for seed in range(count)])
    schemes(count)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
