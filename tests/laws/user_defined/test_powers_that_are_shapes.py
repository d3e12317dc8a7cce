"""A law such as exp(-b x^k), whose b is another quantity in each unit of time, has one verdict in all units:
under effects, with a threshold, and in any domain that holds its estimate."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

import lifelaws
from lifelaws.inference.diagnose import own_unit
from lifelaws.inference.diagnose.notes import Kind

pytestmark = pytest.mark.filterwarnings("ignore:(Wald|Limits|A profile limit|Bootstrap|Profile)")
thorough = pytest.mark.thorough
CUT = stats.chi2.ppf(0.95, 1) / 2
INF, POSITIVE, REAL = math.inf, "positive", "real"
STRETCHED, SHIFTED = "a*(exp(b*x^k) - 1)/b", {"cumhazard": "b*(x - m)^k", "support": ("m", INF)}
# The definition, the true values, and the powers of time that are numbers. The others are shapes, or 0.
LAWS = {
    "plain": ({"cumhazard": "b*x^k"}, {"b": 0.4, "k": 2}, {}),
    "negative": ({"cumhazard": "-b*x^k", "b": (-INF, 0)}, {"b": -0.4, "k": 2}, {}),
    "bounded": ({"sf": "exp(-b*x^k)", "b": (1e-40, 1e40), "k": (0.1, 20)}, {"b": 0.4, "k": 2}, {}),
    "additive": ({"cumhazard": "a*x + b*x^k"}, {"a": 0.3, "b": 0.1, "k": 4}, {"a": -1}),
    "modified": ({"cumhazard": "b*x^k*exp(c*x)"}, {"b": 0.2, "k": 0.6, "c": 0.8}, {"c": -1}),
    "shifted": (SHIFTED | {"k": (1, INF)}, {"b": 0.4, "k": 2.5, "m": 1}, {"m": 1}),
    "real": ({"cumhazard": STRETCHED, "b": REAL}, {"a": 0.4, "b": 0.15, "k": 1.5}, {}),
    "steep": ({"cumhazard": STRETCHED, "b": REAL}, {"a": 0.002, "b": 0.002, "k": 9}, {}),
    "signed": ({"cumhazard": STRETCHED, "b": (-0.9, INF)}, {"a": 0.1, "b": 1.5, "k": 0.7}, {}),
    "rate": ({"hazard": "a*exp(b*x^k)", "b": REAL}, {"a": 0.5, "b": 0.15, "k": 1}, {"a": -1}),
}


@cache
def law(name):
    given, truth, _ = LAWS[name]
    options = {key: value for key, value in given.items() if key not in truth}
    return lifelaws.define(f"shaped_{name}", parameters={p: given.get(p, POSITIVE) for p in truth}, **options)


def data(name, unit, size=80, seed=0, design="complete", covariates=False):
    generator, dist = np.random.default_rng(seed), law(name)(**LAWS[name][1])
    times, group, age = dist.ppf(generator.random(size)), np.arange(size) % 2, generator.normal(5, 2, size)
    given = {"covariates": {"group": group, "age": age}} if covariates else {}
    times = times * np.exp(0.2 * group + 0.03 * (age - 5)) if covariates else times
    if design == "late":
        given["entry"] = unit * times * generator.uniform(-0.3, 0.5, size).clip(0)
    ends = dist.ppf(generator.uniform(0.5, 1, size)) if design == "censored" else INF
    if design == "cured":
        times, ends = np.where(generator.random(size) < 0.3, INF, times), 2 * dist.ppf(0.99)
    return lifelaws.Data(unit * np.minimum(times, ends), times <= ends, **given)


def answer(name, unit, methods=("wald", "profile"), effects=None, fixed=None, method="mle", **design):
    """In the original unit. Of a parameter whose power is a shape, it has only which limits are given."""
    sample, powers = data(name, unit, covariates=bool(effects), **design), LAWS[name][2]
    model = f"cure({law(name).name})" if design.get("design") == "cured" else law(name)
    fixed = {key: value * unit ** powers.get(key, 0) for key, value in (fixed or {}).items()}
    fit = lifelaws.fit(sample, model, effects=effects, fixed=fixed, method=method)
    numbers = [fit.loglik + sample.exact.sum() * math.log(unit)]
    for how in methods:
        table = fit.intervals(method=how, replicates=39)
        for row, ends in zip(table.index, table[["lower", "upper"]].to_numpy(), strict=True):
            follows = row.partition(":")[0] in ("a", "b") and row not in powers
            numbers += list(1.0 * np.isnan(ends) if follows else ends / unit ** powers.get(row, 0))
    band = fit.band("quantile", 0.1, given={"group": 1, "age": 5} if effects else None)
    numbers += list(band[["estimate", "lower", "upper"]].to_numpy()[0] / unit)
    estimate = fit._estimate
    return (
        fit.status,
        sorted(fit.weak),
        estimate.regularity,
        [note.kind for note in estimate.notes],
    ), numbers


CROSSINGS = [
    ("plain", 1e7, {"effects": {"time": "group + age"}, "design": "censored", "methods": ["wald"]}),
    ("bounded", 1e-7, {}),
    *(
        pytest.param(*case, marks=thorough)
        for case in [
            ("plain", 1e-7, {"effects": {"hazard": "age"}, "design": "late"}),
            ("plain", 1e7, {"effects": {"odds": "group"}}),
            ("plain", 1e-7, {"effects": {"b": "group", "k": "group"}}),
            ("plain", 1e7, {"effects": {"cured": "group", "time": "age"}, "design": "cured"}),
            ("plain", 1e7, {"effects": {"time": "group + age"}, "fixed": {"time:group": 0.2}}),
            ("plain", 1e-7, {"effects": {"time": "group"}, "fixed": {"k": 2}}),
            ("negative", 1e7, {"method": "mps", "methods": ["wald", "bootstrap"]}),
            ("bounded", 1e7, {"effects": {"time": "group + age"}}),
            ("additive", 1e-7, {"effects": {"time": "group"}, "size": 200, "design": "censored"}),
            ("additive", 1e7, {"size": 25, "seed": 5, "design": "censored"}),  # k is open above
            ("modified", 1e-7, {"effects": {"c": "group"}, "size": 200}),
            ("shifted", 1e7, {}),
            ("shifted", 1e-7, {"fixed": {"m": 0.9}, "effects": {"hazard": "group"}}),
            ("shifted", 1e7, {"effects": {"time": "group"}}),
            ("real", 1e-7, {"size": 200, "seed": 1, "design": "late"}),
            ("real", 1e7, {"effects": {"time": "age"}, "size": 200, "design": "censored"}),
            ("real", 1e-7, {"effects": {"b": "group"}, "size": 200}),
            ("real", 1e7, {"fixed": {"k": 1.5}}),
            ("steep", 1e7, {"size": 400, "seed": 1, "methods": ["wald", "profile", "bootstrap"]}),
            ("signed", 1e7, {"size": 60, "design": "late"}),
            ("rate", 1e7, {"size": 60, "design": "censored"}),
        ]
    ),
]


@pytest.mark.parametrize(("name", "unit", "options"), CROSSINGS)
def test_the_verdict_and_the_limits_do_not_depend_on_the_unit(name, unit, options):
    (verdict, numbers), found = (answer(name, own, **options) for own in (1, unit))
    assert verdict[0] == "interior"
    assert found == (verdict, pytest.approx(numbers, rel=1e-3, abs=1e-5, nan_ok=True))


def test_a_bounded_b_far_from_1_is_scipys_weibull():
    sample = data("bounded", 1e7)
    shape, _, scale = stats.weibull_min.fit(sample.lower / 1e7, floc=0)
    fit = lifelaws.fit(sample, law("bounded"))
    assert (fit.params["k"], fit.params["b"] ** (-1 / fit.params["k"])) == pytest.approx(
        (shape, scale * 1e7), rel=1e-4
    )


@pytest.mark.parametrize(
    ("options", "has_one"),
    [
        ({"fixed": {"k": 2}}, True),
        ({"fixed": {"b": 1e-14}}, False),
        pytest.param({"effects": {"k": "group"}}, False, marks=thorough),
        pytest.param({"effects": {"k": "age", "b": "age"}}, False, marks=thorough),
    ],
)
def test_a_model_that_changes_with_the_unit_is_judged_as_it_was_given(options, has_one):
    fit = lifelaws.fit(data("plain", 1e7, covariates=True), law("plain"), **options)
    assert (own_unit.own_unit(fit._estimate.problem) is not None) == has_one


def test_the_change_of_unit_is_worked_out_once(monkeypatch):
    calls, work = [], own_unit._own_unit
    monkeypatch.setattr(own_unit, "_own_unit", lambda problem: calls.append(problem) or work(problem))
    lifelaws.fit(data("plain", 1e7), law("plain")).intervals()
    assert len(calls) == 1


@thorough
def test_an_end_of_a_domain_that_the_profile_reaches_bounds_the_other_limits():
    times = data("plain", 1e3).lower
    free = lifelaws.fit(times, law("plain"))
    end = 2 * free.params["b"]
    capped = lifelaws.define("shaped_capped", cumhazard="b*x^k", parameters={"b": (0, end), "k": POSITIVE})
    fit = lifelaws.fit(times, capped)

    def excess(k):
        return free.loglik - stats.weibull_min.logpdf(times, k, scale=end ** (-1 / k)).sum() - CUT

    table = fit.intervals()
    assert table.loc["b", "upper"] == end
    assert table.loc["k", "lower"] == pytest.approx(
        optimize.brentq(excess, 1, free.params["k"] - 0.1), rel=1e-4
    )


def stretched_loglik(sample, a, b, k):
    cumulative = [a * np.expm1(b * times**k) / b for times in (sample.lower, sample.entry)]
    return np.sum(
        np.log(a * k) + (k - 1) * np.log(sample.lower) + b * sample.lower**k - np.subtract(*cumulative)
    )


def highest(loglik, starts):
    with np.errstate(all="ignore"):
        found = [
            optimize.minimize(
                lambda v: np.nan_to_num(-loglik(v), nan=1e9), start, method="Nelder-Mead", tol=1e-9
            )
            for start in starts
        ]
    return -min(one.fun for one in found)


@thorough
@pytest.mark.parametrize("unit", [1e-7, 1, 1e7])
def test_the_limits_of_a_real_b_are_scipys_and_open_where_a_far_ridge_lies_within_them(unit):
    """As k goes to 0 and b to infinity the law is Weibull's, which these data allow."""
    design = {"size": 200, "seed": 1, "design": "late"}
    sample, fit = data("real", 1, **design), lifelaws.fit(data("real", unit, **design), law("real"))
    top, (lower, upper) = fit.loglik + 200 * math.log(unit), fit.intervals().loc["b", ["lower", "upper"]]
    assert top - lifelaws.fit(sample, "weibull").loglik < CUT and upper == INF
    profile = highest(
        lambda v: stretched_loglik(sample, math.exp(v[0]), lower * unit ** v[1], v[1]), [[-1, 1.6], [-1, 1.8]]
    )
    assert top - profile == pytest.approx(CUT, abs=1e-3)


@thorough
@pytest.mark.parametrize("unit", [1e-7, 1e7])
def test_an_effect_on_a_real_b_has_scipys_maximum(unit):
    sample, group = data("real", 1, 200, covariates=True), np.arange(200) % 2
    fit = lifelaws.fit(data("real", unit, 200, covariates=True), law("real"), effects={"b": "group"})
    best = highest(lambda v: stretched_loglik(sample, v[0], v[1] + v[2] * group, v[3]), [[0.4, 0.3, -0.1, 1]])
    assert fit.loglik + 200 * math.log(unit) == pytest.approx(best, abs=1e-5)


@thorough
def test_a_maximum_that_floating_point_cannot_show_in_this_unit_is_named():
    times = stats.weibull_min.ppf((np.arange(40) + 0.5) / 40, 60)
    near, far = (lifelaws.fit(times * unit, law("plain")) for unit in (1, 1e7))
    assert near.status == "interior" != far.status
    assert [Kind.BEYOND_THIS_UNIT in [note.kind for note in fit._estimate.notes] for fit in (near, far)] == [
        False,
        True,
    ]
    assert "Divide the times by their median" in far.message
