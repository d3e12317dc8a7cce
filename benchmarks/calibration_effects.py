"""The part of calibration.py on fits with covariates."""

from typing import NamedTuple

import numpy as np
from calibration_irregular import FIRST_SEED, define_pareto
from scipy import special, stats
from tally import BOOTSTRAP_LIMITS, Outcomes, covers, profile_outcomes, rejects, show_all

import lifelaws
from lifelaws.inference.problem import Problem
from lifelaws.result import estimate_of

WEIBULL = {"shape": 1.5, "scale": 2}
CURED = 0.3  # of the untreated, if any are
SLOWER_EVERY = 40  # limits are worked out for one sample in so many, to check the statistic at the truth


class Case(NamedTuple):
    """The untreated at age 60 have the `law` at its `values`, and are followed until at most `end`."""

    model: str
    law: str
    values: dict[str, float]
    effects: dict[str, str]
    n: int
    slopes: tuple[float, float]  # of age, and of the treated group; a term with none is tested
    end: float


TIME, CURE = {"time": "age + treated"}, {"time": "age", "cured": "treated"}
CASES = [
    Case("weibull", "weibull", WEIBULL, TIME, 60, (-0.02, 0.5), 7),
    Case("weibull", "weibull", WEIBULL, {"odds": "age + treated"}, 150, (0.04, -1.0), 7),  # with an intercept
    Case("cure(weibull)", "weibull", WEIBULL, CURE, 200, (-0.02, 1.0), 14),
    Case("cure(weibull)", "weibull", WEIBULL, CURE, 120, (-0.02, 0), 3.5),  # too short to show a plateau
    Case("exponentiated(weibull)", "weibull", WEIBULL, TIME, 80, (-0.02, 0), 7),
    Case("pareto", "pareto", {"K": 0.5, "c": 1.5}, {"hazard": "age + treated"}, 60, (0.04, 0), 7),
]


def sample(case: Case, seed: int) -> lifelaws.Data:
    rng, n, effects = np.random.default_rng(seed), case.n, case.effects
    age, treated, failed = rng.normal(60, 10, n), np.arange(n) % 2, rng.random(n)
    by_age, by_group = case.slopes[0] * (age - 60), case.slopes[1] * treated
    eta = {on: by_age * ("age" in text) + by_group * ("treated" in text) for on, text in effects.items()}
    failed = special.expit(special.logit(failed) - eta.get("odds", 0))
    alive = (1 - failed) ** np.exp(-eta.get("hazard", 0))
    times = lifelaws.model(case.law)(**case.values).isf(alive) * np.exp(eta.get("time", 0))
    if "cured" in effects:
        times[rng.logistic(size=n) < special.logit(CURED) + eta["cured"]] = np.inf
    ends = rng.uniform(1, case.end, n)
    return lifelaws.Data(np.minimum(times, ends), times <= ends, covariates={"age": age, "treated": treated})


def profile_covers(fit: lifelaws.Fit, name: str, true: float) -> bool | None:
    """By the likelihood ratio at the truth, which needs no limits. Should the climb from the fit's optima
    stop short, coverage is understated."""
    estimate = estimate_of(fit)
    if estimate.ends_abruptly:
        return None
    problem = estimate.problem
    held = Problem(problem.model, problem.samples, "mle", problem.held_values | {name: true})
    starts = held.model.joined(problem.model.separated(estimate.starts))
    least = held.solve(starts, np.zeros(len(starts), dtype=int), iterations=60, radius=1.0).value.min()
    return bool(2 * (least + fit.loglik) <= stats.chi2.ppf(0.95, 1))


def outcomes(case: Case, seed: int) -> Outcomes:
    fit = lifelaws.fit(sample(case, seed), case.model, effects=case.effects)
    if fit.status not in ("interior", "boundary"):
        return {"has a maximum": False}
    wald = fit.intervals(method="wald").iloc[-2:]
    truth = dict(zip(wald.index, case.slopes, strict=True))
    found: Outcomes = {"has a maximum": True, "interior": fit.status == "interior"}
    for name, true in truth.items():
        found[f"wald covers {name}"] = covers(wald.lower[name], true, wald.upper[name])
        found[f"profile covers {name}"] = profile_covers(fit, name, true)
    if case.slopes[1] == 0:
        found["test of the term rejects"] = rejects(fit.term_tests().p_value.iloc[-1])
    if seed % SLOWER_EVERY == 0:
        found["limits agree with the statistic"] = profile_outcomes(fit, truth).items() <= found.items()
    if case is CASES[0] and seed % 2:
        limits = fit.intervals(method="bootstrap", replicates=BOOTSTRAP_LIMITS // 2, seed=seed)
        for name, true in truth.items():
            found[f"bootstrap covers {name}"] = covers(limits.lower[name], true, limits.upper[name])
    return found


def effects(count: int) -> None:
    define_pareto()
    for case in CASES:
        print(f"{case.model} with {case.effects}, n = {case.n}, followed until {case.end}")
        show_all([outcomes(case, seed) for seed in range(FIRST_SEED, FIRST_SEED + count)])
