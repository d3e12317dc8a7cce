"""The coverage of intervals and the size of tests, by simulation: python benchmarks/calibration.py"""

import sys

import numpy as np

import lifelaws

CASES = [
    ("weibull", {"shape": 1.5, "scale": 2}, 30),
    ("gompertz", {"alpha": 0.4, "beta": 0.1}, 50),  # often on the boundary
    ("marshall_olkin_gompertz", {"alpha": 0.8, "beta": 1.3, "p": 59}, 63),  # weakly identified
]
BOOTSTRAP = 99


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
    times = np.random.default_rng(seed).exponential(size=50)
    null, alternative = lifelaws.fit(times, "exponential"), lifelaws.fit(times, "gompertz")
    return lifelaws.likelihood_ratio(null, alternative, BOOTSTRAP, seed).p_value <= 0.05


def show(label: str, flags: list[bool]) -> None:
    share = np.mean(flags)
    print(f"  {label:<28}{share:6.1%} ({np.sqrt(share * (1 - share) / len(flags)):.1%}) of {len(flags)}")


def main(count: int) -> None:
    for name, truth, n in CASES:
        print(f"{name} {truth}, n = {n}")
        runs = [outcomes(name, truth, n, seed) for seed in range(count)]
        for label in dict.fromkeys(label for run in runs for label in run):
            show(label, [run[label] for run in runs if label in run])
    print("exponential against Gompertz, n = 50")
    show("likelihood ratio rejects", [boundary_test_rejects(seed) for seed in range(count)])


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
