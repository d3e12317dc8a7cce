"""One battery: a typed law gives one answer in every form and unit of time, on all kinds of data and by
every estimator, and that is its built-in twin's. The default run takes a seeded few of the crossings."""

import math
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

import lifelaws
from lifelaws.inference import records
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.samples import Samples
from lifelaws.inference.uncertainty.intervals import limits
from lifelaws.laws.public import family_of

KINDS = ("sf", "cdf", "cumhazard", "hazard", "pdf")
UNITS = (1e-7, 1e-4, 1 / 60, 3600, 1e5, 1e7)
DESIGNS = [("complete", method) for method in ESTIMATORS] + [
    (design, "mle") for design in ("complete", "censored", "counted", "late", "inspected") for _ in range(2)
]
CROSSINGS = 3  # for each law
QUICK = ("weibull", "logistic", "stretched", "threshold")  # their first crossing is in the default run
SIZE = 50


@dataclass(frozen=True)
class Case:
    """`powers` are those of time. One that depends on a shape is a function of the estimates."""

    sf: str
    hazard: str
    domains: dict
    truth: dict
    powers: dict
    twin: tuple = ()  # a built-in law, and its names for the parameters
    options: dict = field(default_factory=dict)

    def formula(self, kind):
        cdf, cumhazard, pdf = f"1 - ({self.sf})", f"-log({self.sf})", f"({self.hazard})*({self.sf})"
        return dict(zip(KINDS, (self.sf, cdf, cumhazard, self.hazard, pdf), strict=True))[kind]


POSITIVE, REAL = "positive", "real"
MIXED = "p*exp(-x/a) + (1 - p)*exp(-(x/b)^k)"
LATE_MODE = "p*exp(-x/a) + (1 - p)*Phi((m - log(x))/s)"
CASES = {
    "weibull": Case(
        "exp(-(x/s)^k)", "k/s*(x/s)^(k - 1)",
        {"k": POSITIVE, "s": POSITIVE}, {"k": 1.7, "s": 2}, {"s": 1}, ("weibull", "shape", "scale"),
    ),
    "lognormal": Case(
        "Phi((m - log(x))/s)", "phi((log(x) - m)/s)/(s*x*Phi((m - log(x))/s))",
        {"m": REAL, "s": POSITIVE}, {"m": 0.5, "s": 0.7}, {"m": "added"}, ("lognormal", "mu", "sigma"),
    ),
    "normal": Case(
        "Phi((m - x)/s)/Phi(m/s)", "phi((x - m)/s)/(s*Phi((m - x)/s))",
        {"m": REAL, "s": POSITIVE}, {"m": 2, "s": 0.8}, {"m": 1, "s": 1},
    ),
    "logistic": Case(
        "(1 + exp(-m/s))/(1 + exp((x - m)/s))", "1/(s*(1 + exp((m - x)/s)))",
        {"m": REAL, "s": POSITIVE}, {"m": 2, "s": 0.5}, {"m": 1, "s": 1},
    ),
    "gompertz": Case(
        "exp(-a/b*(exp(b*x) - 1))", "a*exp(b*x)",
        {"a": POSITIVE, "b": REAL}, {"a": 0.2, "b": 0.8}, {"a": -1, "b": -1},
    ),
    "quadratic": Case(
        "exp(-a*(exp(c*x^2) - 1)/c)", "2*a*x*exp(c*x^2)",
        {"a": POSITIVE, "c": REAL}, {"a": 0.2, "c": 0.3}, {"a": -2, "c": -2},
    ),
    "stretched": Case(
        "exp(-a*(exp(c*x^k) - 1)/c)", "k*a*x^(k - 1)*exp(c*x^k)",
        {"a": POSITIVE, "c": REAL, "k": POSITIVE}, {"a": 0.1, "c": 1.5, "k": 0.7}, {"a": "-k", "c": "-k"},
    ),
    "threshold": Case(
        "exp(-((x - K)/s)^3)", "3/s*((x - K)/s)^2",
        {"K": POSITIVE, "s": POSITIVE}, {"K": 1, "s": 1.5}, {"K": 1, "s": 1},
        options={"support": ("K", math.inf)},
    ),
    "mixture": Case(
        MIXED, f"(p/a*exp(-x/a) + (1 - p)*k/b*(x/b)^(k - 1)*exp(-(x/b)^k))/({MIXED})",
        {"p": "unit", "a": POSITIVE, "k": POSITIVE, "b": POSITIVE}, {"p": 0.4, "a": 0.2, "k": 6, "b": 3},
        {"a": 1, "b": 1},
    ),
    "delayed": Case(
        "exp(-a/b*(exp(b*(x - K)) - 1))", "a*exp(b*(x - K))",
        {"a": POSITIVE, "b": REAL, "K": POSITIVE}, {"a": 0.3, "b": 0.8, "K": 1}, {"a": -1, "b": -1, "K": 1},
        options={"support": ("K", math.inf)},
    ),
    "capped": Case(
        "exp(-(x/s)^k)", "k/s*(x/s)^(k - 1)",
        {"k": POSITIVE, "s": (0, 1e30)}, {"k": 1.7, "s": 2}, {"s": 1}, ("weibull", "shape", "scale"),
    ),
    "late_mode": Case(
        LATE_MODE, f"(p/a*exp(-x/a) + (1 - p)*phi((log(x) - m)/s)/(s*x))/({LATE_MODE})",
        {"p": "unit", "a": POSITIVE, "m": REAL, "s": POSITIVE}, {"p": 0.4, "a": 0.2, "m": 1, "s": 0.25},
        {"a": 1, "m": "added"},
    ),
}  # fmt: skip


@cache
def law(name, kind):
    case = CASES[name]
    return lifelaws.define(
        f"{name}_as_{kind}", parameters=case.domains, **{kind: case.formula(kind)}, **case.options
    )


def data(name, design, unit):
    dist, generator = law(name, "sf")(**CASES[name].truth), np.random.default_rng(20)
    times = dist.ppf((np.arange(SIZE) + generator.random(SIZE)) / SIZE)
    if design == "censored":
        ends = dist.ppf(generator.uniform(0.5, 1, SIZE))
        return lifelaws.Data(unit * np.minimum(times, ends), times <= ends)
    if design == "counted":
        return lifelaws.Data(unit * times, count=generator.integers(1, 4, SIZE))
    if design == "late":
        return lifelaws.Data(unit * times, entry=unit * times * generator.uniform(-0.3, 0.5, SIZE).clip(0))
    if design == "inspected":
        return lifelaws.Data(lower=unit * times * 0.97, upper=unit * times * 1.05)
    return lifelaws.Data(unit * times)


def answer(sample, model, powers, unit=1, method="mle"):
    """All that must not change, in the original unit. If the power is a shape, limits keep just a sign."""
    fit = lifelaws.fit(sample, model, method=method)
    found = {"status": fit.status, "weak": sorted(fit.weak)}
    numbers = {"loglik": fit.loglik + (sample.count * sample.exact).sum() * math.log(unit)}
    tables = [fit.intervals(method=how) for how in ("wald", "profile")[: 1 + (fit.method == "mle")]]
    for i, (name, value) in enumerate(fit.params.items()):
        power = powers.get(name, 0)
        values = np.array([value, *(end for table in tables for end in table.loc[name, ["lower", "upper"]])])
        if power == "added":
            values = values - math.log(unit)
        elif power == "-k":
            values = np.append(values[0] * unit ** fit.params["k"], np.sign(np.minimum(values[1:], 0)))
        else:
            values = values / unit**power
        numbers |= {(i, j): number for j, number in enumerate(values)}
    dist = fit.dist
    numbers |= {"mean": dist.mean() / unit, "decile": dist.ppf(0.1) / unit, "sf": dist.sf(2 * unit)}
    return found, numbers


def crossings():
    generator = np.random.default_rng(20)
    for i, name in enumerate(CASES):
        for j in range(CROSSINGS):
            design, method = DESIGNS[generator.integers(len(DESIGNS))]
            marks = () if name in QUICK and not j else pytest.mark.thorough
            unit = float(generator.choice(UNITS))
            yield pytest.param(name, KINDS[(i + 2 * j) % 5], unit, design, method, marks=marks)


@pytest.mark.parametrize(("name", "kind", "unit", "design", "method"), list(crossings()))
def test_the_answer_depends_on_neither_form_nor_unit(name, kind, unit, design, method):
    case = CASES[name]
    model, *names = case.twin or (law(name, "sf"), *case.domains)
    powers = {own: case.powers.get(typed, 0) for own, typed in zip(names, case.domains, strict=True)}
    expected, numbers = answer(data(name, design, 1), model, powers, 1, method)
    found = answer(data(name, design, unit), law(name, kind), case.powers, unit, method)
    assert found[0] == expected
    assert found[1] == pytest.approx(numbers, rel=3e-4, abs=1e-5, nan_ok=True)


@pytest.mark.thorough
@pytest.mark.parametrize("unit", [1e-7, 1e-4, 1e-2, 1e3])
def test_a_quantile_is_not_caught_where_a_far_tail_cannot_be_integrated(unit):
    a, b, hazards = 0.31, 0.8, np.linspace(0.01, 8, 4001)
    dist = law("delayed", "pdf")(a=a / unit, b=b / unit, K=1.01 * unit)
    assert dist.isf(np.exp(-hazards)) / unit == pytest.approx(1.01 + np.log1p(hazards * b / a) / b, rel=1e-7)


def test_a_truncated_normal_in_a_large_unit_is_scipys():
    times = stats.weibull_min.rvs(2.5, 0.5, 2, size=40, random_state=3)
    best = optimize.minimize(
        lambda v: -stats.truncnorm.logpdf(times, -v[0] / v[1], np.inf, *v).sum(),
        [2, 1],
        method="Nelder-Mead",
        tol=1e-9,
    )
    fit = lifelaws.fit(times * 1e5, law("normal", "sf"))
    assert (fit.status, fit.loglik) == ("interior", pytest.approx(-501.778, abs=5e-4))
    assert list(fit.params.values()) == pytest.approx(best.x * 1e5, rel=1e-5)
    assert not lifelaws.fit(times * 100, law("normal", "sf")).weak
    assert lifelaws.fit(times * 1e-4, law("logistic", "sf")).status == "interior"


@pytest.mark.parametrize(
    ("hazard", "power", "domain"),
    [
        ("a*exp(b*x)", -1, (-0.1, 5)),
        pytest.param("a*exp(b*x^2)", -2, (-0.1, math.inf), marks=pytest.mark.thorough),
    ],
)
def test_a_bounded_rate_has_the_real_ones_answer_while_the_bounds_are_far(hazard, power, domain):
    times = stats.weibull_min.rvs(1.3, 0, 30, size=40, random_state=1)
    free, bounded = (
        lifelaws.define("rate", hazard=hazard, parameters={"a": POSITIVE, "b": own}) for own in (REAL, domain)
    )
    powers = {"a": -1, "b": power}
    expected, numbers = answer(lifelaws.Data(times), free, powers)
    for unit in (2, 1e7):
        found = answer(lifelaws.Data(times * unit), bounded, powers, unit)
        assert found == (expected, pytest.approx(numbers, rel=3e-4))


def test_the_weak_direction_of_a_bounded_rate_is_the_same_in_any_unit():
    times = stats.weibull_min.rvs(9, 0, 1, size=12, random_state=1)
    rate = lifelaws.define("rate", hazard="a*exp(b*x)", parameters={"a": POSITIVE, "b": (-0.1, 50)})
    near, far = (lifelaws.fit(times * unit, rate).weak for unit in (1, 1e7))
    assert near and near == pytest.approx(far, rel=1e-4)


@pytest.mark.thorough
@pytest.mark.parametrize(("domain", "unit"), [(REAL, 1e7), (REAL, 1e-7), (POSITIVE, 1e7)])
@pytest.mark.filterwarnings("ignore:Wald intervals are left out")
def test_a_parameter_whose_power_is_a_shape_is_judged_alike_in_every_unit(domain, unit):
    domains = {"a": POSITIVE, "c": domain, "k": POSITIVE}
    model = lifelaws.define("shaped", sf=CASES["stretched"].sf, parameters=domains)
    times = model(a=0.5, c=0.1, k=2).ppf((np.arange(25) + 0.5) / 25)
    (expected, numbers), found = (
        answer(lifelaws.Data(times * own), model, {"a": "-k", "c": "-k"}, own) for own in (1, unit)
    )
    assert found == (expected, pytest.approx(numbers, rel=3e-4, nan_ok=True))


@pytest.mark.parametrize(
    ("c", "signs"), [(0.004, [-1, 1]), pytest.param(0.1, [1, 1], marks=pytest.mark.thorough)]
)
def test_its_wald_limits_include_0_in_every_unit_or_in_none(c, signs):
    model = law("stretched", "sf")
    times = model(a=1, c=c, k=2).ppf((np.arange(20000) + 0.5) / 20000)
    for unit in (1e-7, 1, 1e7):
        table = lifelaws.fit(times * unit, model).intervals(method="wald")
        assert np.sign(table.loc["c", ["lower", "upper"]]).tolist() == signs


def test_a_real_parameter_far_from_0_has_a_positive_ones_limits():
    times = 1e7 * stats.weibull_min.ppf((np.arange(900) + 0.5) / 900, 1.5)
    real, positive = (
        lifelaws.fit(
            times, lifelaws.define("rated", cumhazard="b^2*x^(2*k)", parameters={"b": own, "k": POSITIVE})
        )
        for own in (REAL, POSITIVE)
    )
    ends = [
        np.sort(np.log(np.abs(fit.intervals(method="wald").loc["b", ["lower", "upper"]])))
        for fit in (real, positive)
    ]
    assert ends[0] == pytest.approx(ends[1], abs=0.03) and np.ptp(ends[1]) > 1
    assert not real.weak and not positive.weak


def test_a_location_is_scaled_in_a_law_that_is_no_scale_family():
    parameters = {"p": "unit", "m": REAL, "s": POSITIVE}
    mixed = lifelaws.define("mixed", sf="p*exp(-x) + (1 - p)*Phi((m - x)/s)/Phi(m/s)", parameters=parameters)
    late = stats.norm.rvs(3e6, 4e5, size=30, random_state=2)
    fit = lifelaws.fit([0.2, 0.5, 0.9, 1.4, 2.2, *late], mixed)
    assert fit.status == "interior"
    assert list(fit.params.values()) == pytest.approx([5 / 35, late.mean(), late.std()], rel=1e-4)


@pytest.mark.parametrize(
    "formula",
    [
        {"hazard": "k/s*(x/s)^(k - 1)"},
        {"pdf": "k/s*(x/s)^(k - 1)*exp(-(x/s)^k)"},
        {"pdf": "k/s*exp((k - 1)*log(x/s) - (x/s)^k)"},  # this one is integrated numerically
    ],
)
def test_a_flat_likelihood_under_late_entry_keeps_its_maximum(formula):
    law = lifelaws.define("flat", parameters=["k", "s"], **formula)
    generator = np.random.default_rng(2)
    entry = generator.lognormal(-0.5, 1.7, 40)
    times = lifelaws.model("weibull")(shape=0.08, scale=1e-20)
    late = lifelaws.Data(times.isf(generator.random(40) * times.sf(entry)), entry=entry)
    twin, typed = lifelaws.fit(late, "weibull"), lifelaws.fit(late, law)
    assert twin.status == typed.status == "interior" and twin.params["shape"] < 0.1
    assert (typed.loglik, typed.params["k"]) == pytest.approx((twin.loglik, twin.params["shape"]), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "on", "unit"),
    [
        ("normal", "m", 1e6),
        ("gompertz", "hazard", 1e-7),
        pytest.param("normal", "time", 1e7, marks=pytest.mark.thorough),
        pytest.param("gompertz", "b", 1e5, marks=pytest.mark.thorough),
    ],
)
def test_a_signed_parameter_follows_the_unit_under_effects(name, on, unit):
    group, powers = np.arange(SIZE) % 2, CASES[name].powers
    times = data(name, "complete", 1).lower * (1 + 0.4 * group)

    def numbers(unit):
        sample = lifelaws.Data(times * unit, covariates={"group": group})
        fit = lifelaws.fit(sample, law(name, "sf"), effects={on: "group"})
        table = fit.intervals(method="wald")
        scales = np.array([unit ** powers.get(row.partition(":")[0], 0) for row in table.index])
        assert fit.status == "interior"
        median = fit.given({"group": 1}).median()
        return [fit.loglik + SIZE * math.log(unit), median / unit, *(table.to_numpy().T / scales).ravel()]

    assert numbers(unit) == pytest.approx(numbers(1), rel=1e-5, nan_ok=True)


@pytest.mark.parametrize("domain", [REAL, (-0.1, 5)])
def test_a_record_in_the_coordinates_of_0_2_keeps_its_intervals(domain):
    model = lifelaws.define("rate", hazard="a*exp(b*x)", parameters={"a": POSITIVE, "b": domain})
    sample = Samples.of(stats.weibull_min.rvs(2.5, 5, 20, size=40, random_state=3))
    record = records.fitted_record(family_of(model), sample, 0.95)
    (a, b), (lower, upper) = record.params.values(), (-0.1, 5)
    own, slope = (
        (b, 1) if domain == REAL else (math.log((b - lower) / (upper - b)), (b - lower) * (upper - b) / 5.1)
    )
    matrix = np.array(record.covariance) / np.outer([a, slope], [a, slope])
    former = replace(record, coordinate_covariance=matrix.tolist(), starts=[[math.log(a), own]])
    for stored in (record, former):
        fit = records.restored(stored, sample)
        assert fit.standard_errors == pytest.approx(record.standard_errors, rel=1e-9)
        assert limits(fit, 0.95, "wald")["b"] == pytest.approx(record.wald["b"], rel=1e-9)
        assert fit.starts[0] == pytest.approx(fit.theta)
