"""The parts of calibration.py on thresholds, ridges and ends of a support, and on the other estimators."""

import numpy as np
from tally import BOOTSTRAP, BOOTSTRAP_LIMITS, Outcomes, covers, profile_outcomes, rejects, show_all

import lifelaws
from lifelaws.laws.public import Distribution

# A law, its true values, the sample size, and a parameter whose true value is tested.
IRREGULAR = [
    ("pareto", {"K": 2, "c": 2.5}, 30, "K"),
    ("marshall_olkin(weibull)", {"shape": 2.3, "scale": 4.7, "p": 6.9}, 40, "p"),
    ("exponentiated(weibull)", {"shape": 2, "scale": 1, "a": 1}, 40, "a"),
    ("burr_xii", {"c": 2, "k": 3, "scale": 1}, 60, "scale"),
    ("gompertz", {"alpha": 0.4, "beta": 0.02}, 50, "beta"),
    ("gompertz_poisson", {"alpha": 0.1, "beta": 2.5, "lam": 3}, 63, "lam"),
    ("lomax", {"shape": 3, "scale": 2}, 60, "shape"),
]
FIRST_SEED = 10_000  # the rules for leaving out were settled on earlier ones, and without the last two laws
INTERVALS = {"mle": ("wald", "bootstrap"), "mps": ("wald",), "ad": ("wald",), "ls": ("wald", "bootstrap")}
SHARES = np.array([0.05, 0.2, 0.5, 0.95])
REGULAR = [("weibull", (1.5, 2)), ("lognormal", (2, 1)), ("gamma", (2, 1))]
ESTIMATORS = ["mle", "mps", "ls", "wls", "cvm", "ad", "rtad", "ltad", "pce"]


def define_pareto() -> None:
    lifelaws.define("pareto", cdf="1 - (K/x)^c", parameters=["K", "c"], support=["K", "inf"])


def limit_outcomes(fit: lifelaws.Fit, dist: Distribution, method: str, seed: int) -> Outcomes:
    limits = fit.intervals(method=method, replicates=BOOTSTRAP_LIMITS // 2, seed=seed)
    return {
        f"{method} covers {key}": covers(limits.lower[key], value, limits.upper[key])
        for key, value in dist.params.items()
    }


def band_outcomes(fit: lifelaws.Fit, dist: Distribution, shares: np.ndarray) -> Outcomes:
    times, found = dist.ppf(shares), {}
    bands = {
        "quantile": (shares, times),
        "reliability": (times, 1 - shares),
        "hazard": (times, dist.hazard(times)),
    }
    for function, (at, true) in bands.items():
        band = fit.band(function, at)
        for share, *limits in zip(shares, band.lower, true, band.upper, strict=True):
            found[f"{function} band at {share:.0%} covers"] = covers(*limits)
    return found


def interval_outcomes(fit: lifelaws.Fit, dist: Distribution, seed: int) -> Outcomes:
    found = profile_outcomes(fit, dist.params) if fit.method == "mle" else {}
    for method in INTERVALS[fit.method]:
        found |= limit_outcomes(fit, dist, method, seed)
    return found | band_outcomes(fit, dist, SHARES)


def irregular_outcomes(name: str, truth: dict[str, float], n: int, tested: str, seed: int) -> Outcomes:
    """By maximum likelihood, and by each other estimator in turn."""
    dist, found = lifelaws.model(name)(**truth), {}
    times, others = dist.rvs(n, random_state=seed), list(INTERVALS)[1:]
    fits = {
        method: lifelaws.fit(times, name, method=method) for method in ("mle", others[seed % len(others)])
    }
    for method, fit in fits.items():
        if fit.status in ("interior", "boundary"):
            tests = fit.goodness_of_fit(BOOTSTRAP if name == "pareto" and method == "mle" else 0, seed)
            own = {
                f"{key} rejects": rejects(tests[key]) for key in tests if key.endswith(("_p", "_bootstrap"))
            }
            own |= interval_outcomes(fit, dist, seed)
            prefix = "mle" if method == "mle" else "others"
            found |= {f"{prefix}: {label}": outcome for label, outcome in own.items()}
    null = lifelaws.fit(times, name, fixed={tested: truth[tested]})
    if all(fit.status in ("interior", "boundary") for fit in (null, fits["mle"])):
        test = lifelaws.likelihood_ratio(null, fits["mle"], BOOTSTRAP, seed)
        found[f"likelihood ratio of {tested} rejects"] = rejects(test.p_value)
    return found


def overlap_outcomes(seed: int) -> Outcomes:
    """Two ridges that both contain the truth."""
    times = lifelaws.model("weibull")(shape=2, scale=1).rvs(40, random_state=seed)
    fits = [lifelaws.fit(times, f"{generator}(weibull)") for generator in ("marshall_olkin", "exponentiated")]
    return {"Vuong rejects": rejects(lifelaws.vuong(*fits).p_value)}


def on_the_end_outcomes(seed: int) -> Outcomes:
    """A threshold that is held at the first time."""
    dist = lifelaws.model("pareto")(K=2, c=2.5)
    times = dist.rvs(30, random_state=seed)
    fit = lifelaws.fit(times, "pareto", fixed={"K": times.min()})
    tests, found = fit.goodness_of_fit(BOOTSTRAP, seed), profile_outcomes(fit, {"c": 2.5})
    for method in ("wald", "bootstrap"):
        limits = fit.intervals(method=method, replicates=BOOTSTRAP_LIMITS // 2, seed=seed)
        found[f"{method} covers c"] = covers(limits.lower["c"], 2.5, limits.upper["c"])
    band = fit.band("quantile", SHARES)
    for share, *limits in zip(SHARES, band.lower, dist.ppf(SHARES), band.upper, strict=True):
        found[f"quantile band at {share:.0%} covers"] = covers(*limits)
    return found | {
        f"{key} rejects": rejects(tests[key]) for key in tests if key.endswith(("_p", "_bootstrap"))
    }


def irregular(count: int) -> None:
    define_pareto()
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    for name, truth, n, tested in IRREGULAR:
        print(f"{name} {truth}, n = {n}")
        show_all([irregular_outcomes(name, truth, n, tested, seed) for seed in seeds])
    print("Marshall-Olkin against exponentiated Weibull, n = 40")
    show_all([overlap_outcomes(seed) for seed in seeds])
    print("Pareto with K held at the first time, n = 30")
    show_all([on_the_end_outcomes(seed) for seed in seeds])


def estimators(count: int) -> None:
    """Regular fits keep their Wald intervals and delta-method bands, so a simulation measures these."""
    for name, values in REGULAR:
        law = lifelaws.model(name)
        truth = dict(zip(law.parameters, values, strict=True))
        print(f"{name} {truth}, n = 30")
        for label, shares in (("5 to 95%", [0.05, 0.2, 0.5, 0.8, 0.95]), ("1 and 99%", [0.01, 0.99])):
            times = law(**truth).ppf(shares)
            at = {"quantile": shares, "reliability": times, "hazard": times}
            summary = lifelaws.simulate(name, truth, 30, count, FIRST_SEED, method=ESTIMATORS, at=at).summary
            for method, shares_covered in summary.groupby("estimator", sort=False).link_coverage:
                print(
                    f"  {method:<5} parameters, and bands at {label}, cover "
                    f"{shares_covered.min():.1%} to {shares_covered.max():.1%}"
                )
