"""The coverage of intervals and the size of tests, by simulation: python benchmarks/calibration.py [SAMPLES]

With `irregular` after the number, only the thresholds, ridges and ends of a support are run; with
`effects`, only the fits with covariates.
"""

import sys
import warnings

import numpy as np

import lifelaws
from lifelaws.laws.public import Distribution

CASES = [
    ("weibull", {"shape": 1.5, "scale": 2}, 30),
    ("gompertz", {"alpha": 0.4, "beta": 0.1}, 50),  # often on the boundary
    ("marshall_olkin_gompertz", {"alpha": 0.8, "beta": 1.3, "p": 59}, 63),  # weakly identified
]
SCHEMES = ("common visits", "irregular visits", "late entry", "late entry and irregular visits")
WEIBULL, UNITS = {"shape": 1.5, "scale": 2}, 50
BOOTSTRAP, BOOTSTRAP_LIMITS = 99, 399
# A law, its true values, the sample size, and a parameter whose true value is tested.
IRREGULAR = [
    ("pareto", {"K": 2, "c": 2.5}, 30, "K"),
    ("marshall_olkin(weibull)", {"shape": 2.3, "scale": 4.7, "p": 6.9}, 40, "p"),
    ("exponentiated(weibull)", {"shape": 2, "scale": 1, "a": 1}, 40, "a"),
    ("burr_xii", dict(zip(lifelaws.model("burr_xii").parameters, (2, 3, 1), strict=True)), 60, "scale"),
    ("gompertz", {"alpha": 0.4, "beta": 0.1}, 50, "beta"),
    ("weibull", {"shape": 1.5, "scale": 2}, 30, "shape"),  # regular: nothing should be left out
]
INTERVALS = {
    "mle": ("wald", "profile", "bootstrap"),
    "mps": ("wald",),
    "ad": ("wald",),
    "ls": ("wald", "bootstrap"),
}
SHARES = np.array([0.05, 0.2, 0.5, 0.95])
Outcomes = dict[str, bool | None]  # None where the interval or test was left out


def covers(lower: float, true: float, upper: float) -> bool | None:
    return None if np.isnan(lower) else bool(lower <= true <= upper)


def rejects(p_value: float) -> bool | None:
    return None if np.isnan(p_value) else bool(p_value <= 0.05)


# A model, its effects, the number of units, and the true coefficients of age and of the treated group.
EFFECTS = [
    ("weibull", {"time": "age + treated"}, 60, (-0.02, 0.5)),
    ("weibull", {"odds": "age + treated"}, 150, (0.04, -1.0)),  # not closed, so with an intercept
    ("cure(weibull)", {"time": "age", "cured": "treated"}, 200, (-0.02, 1.0)),
]


def outcomes(name: str, truth: dict[str, float], n: int, seed: int) -> Outcomes:
    dist = lifelaws.model(name)(**truth)
    fit = lifelaws.fit(dist.rvs(n, random_state=seed), name)
    if fit.status not in ("interior", "boundary"):
        return {}
    limits = fit.intervals()
    found = {
        f"profile covers {key}": covers(limits.lower[key], value, limits.upper[key])
        for key, value in truth.items()
    }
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


def interval_outcomes(fit: lifelaws.Fit, dist: Distribution, seed: int) -> Outcomes:
    found: Outcomes = {}
    for method in INTERVALS[fit.method]:
        limits = fit.intervals(method=method, replicates=BOOTSTRAP_LIMITS // 2, seed=seed)
        for key, value in dist.params.items():
            found[f"{method} covers {key}"] = covers(limits.lower[key], value, limits.upper[key])
    times = dist.ppf(SHARES)
    bands = {
        "quantile": (SHARES, times),
        "reliability": (times, 1 - SHARES),
        "hazard": (times, dist.hazard(times)),
    }
    for function, (at, true) in bands.items():
        band = fit.band(function, at)
        for share, *limits in zip(SHARES, band.lower, true, band.upper, strict=True):
            found[f"{function} band at {share:.0%} covers"] = covers(*limits)
    return found


def irregular_outcomes(name: str, truth: dict[str, float], n: int, tested: str, seed: int) -> Outcomes:
    dist, found = lifelaws.model(name)(**truth), {}
    times = dist.rvs(n, random_state=seed)
    fits = {method: lifelaws.fit(times, name, method=method) for method in INTERVALS}
    for method, fit in fits.items():
        if fit.status in ("interior", "boundary"):
            tests = fit.goodness_of_fit(BOOTSTRAP if name == "pareto" and method == "mle" else 0, seed)
            own = {
                f"{key} rejects": rejects(tests[key]) for key in tests if key.endswith(("_p", "_bootstrap"))
            }
            own |= interval_outcomes(fit, dist, seed)
            found |= {f"{method}: {label}": outcome for label, outcome in own.items()}
    null = lifelaws.fit(times, name, fixed={tested: truth[tested]})
    if all(fit.status in ("interior", "boundary") for fit in (null, fits["mle"])):
        test = lifelaws.likelihood_ratio(null, fits["mle"], BOOTSTRAP, seed)
        found[f"likelihood ratio of {tested} rejects"] = rejects(test.p_value)
    return found


def overlap_outcomes(seed: int) -> Outcomes:
    """Two ridges that both contain the truth; and a threshold that is held at the first time."""
    weibull = lifelaws.model("weibull")(shape=2, scale=1).rvs(40, random_state=seed)
    fits = [
        lifelaws.fit(weibull, f"{generator}(weibull)") for generator in ("marshall_olkin", "exponentiated")
    ]
    times = lifelaws.model("pareto")(K=2, c=2.5).rvs(30, random_state=seed)
    on_the_end = lifelaws.fit(times, "pareto", fixed={"K": times.min()})
    tests, limits = on_the_end.goodness_of_fit(), on_the_end.intervals()
    return {
        "Vuong rejects": rejects(lifelaws.vuong(*fits).p_value),
        "on the end: profile covers c": covers(limits.lower["c"], 2.5, limits.upper["c"]),
        **{f"on the end: {key} rejects": rejects(tests[key]) for key in ("ad_p", "cvm_p", "pearson_p")},
    }


def irregular(count: int) -> None:
    lifelaws.define("pareto", cdf="1 - (K/x)^c", parameters=["K", "c"], support=["K", "inf"])
    for name, truth, n, tested in IRREGULAR:
        print(f"{name} {truth}, n = {n}", flush=True)
        show_all([irregular_outcomes(name, truth, n, tested, seed) for seed in range(count)])
    print("Marshall-Olkin against exponentiated Weibull, n = 40; Pareto with K at the first time, n = 30")
    show_all([overlap_outcomes(seed) for seed in range(count)])


def show(label: str, outcomes: list[bool | None]) -> None:
    """The share among those that were given, with its Monte Carlo error."""
    flags = [flag for flag in outcomes if flag is not None]
    if not flags:
        print(f"  {label:<42}left out in all {len(outcomes)}")
        return
    share = np.mean(flags)
    error = np.sqrt(share * (1 - share) / len(flags))
    print(f"  {label:<42}{share:6.1%} ({error:.1%}) of {len(flags)} given in {len(outcomes)}")


def show_all(runs: list[Outcomes]) -> None:
    for label in dict.fromkeys(label for run in runs for label in run):
        show(label, [run[label] for run in runs if label in run])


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


def with_effects(effects: dict[str, str], n: int, slopes: tuple[float, float], seed: int) -> lifelaws.Data:
    """The untreated at age 60 have the law WEIBULL, and 30% of them are cured if any are."""
    rng = np.random.default_rng(seed)
    age, treated, failed = rng.normal(60, 10, n), np.arange(n) % 2, rng.random(n)
    by_age, by_group = slopes[0] * (age - 60), slopes[1] * treated
    odds = failed / (1 - failed) * np.exp(-(by_age + by_group) * ("odds" in effects))
    times = WEIBULL["scale"] * np.log1p(odds) ** (1 / WEIBULL["shape"])
    times *= np.exp(by_age * ("time" in effects) + by_group * ("treated" in effects.get("time", "")))
    if "cured" in effects:
        times[rng.logistic(size=n) < np.log(0.3 / 0.7) + by_group] = np.inf
    ends = rng.uniform(1, 14 if "cured" in effects else 7, n)
    return lifelaws.Data(np.minimum(times, ends), times <= ends, covariates={"age": age, "treated": treated})


def effect_outcomes(
    name: str, effects: dict[str, str], n: int, slopes: tuple[float, float], seed: int
) -> dict[str, bool]:
    """The slower intervals are tried on a part of the samples."""
    fit, found = lifelaws.fit(with_effects(effects, n, slopes, seed), name, effects=effects), {}
    methods = ["wald", *["profile"] * (seed % 2 == 0), *["bootstrap"] * (seed % 2 and n < 100)]
    for method in methods:
        limits = fit.intervals(method=method, replicates=BOOTSTRAP_LIMITS, seed=seed).iloc[-2:]
        for (key, row), value in zip(limits.iterrows(), slopes, strict=True):
            found[f"{method} covers {key}"] = row.lower <= value <= row.upper
    return found | {"interior": fit.status == "interior"}


def effects(count: int) -> None:
    for name, formulas, n, slopes in EFFECTS:
        print(f"{name} with {formulas}, n = {n}")
        show_all([effect_outcomes(name, formulas, n, slopes, seed) for seed in range(count)])


def main(count: int) -> None:
    for name, truth, n in CASES:
        print(f"{name} {truth}, n = {n}")
        show_all([outcomes(name, truth, n, seed) for seed in range(count)])
    print("exponential against Gompertz, n = 50")
    show("likelihood ratio rejects", [boundary_test_rejects(seed) for seed in range(count)])
    schemes(count)
    goodness(count)
    irregular(count)
    effects(count)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".* left out")
    part = {"goodness": goodness, "irregular": irregular, "effects": effects}.get(sys.argv[-1], main)
    part(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
