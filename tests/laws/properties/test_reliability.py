"""Residual life, inequality, tail risk and stress-strength reliability, against closed forms."""

import math

import numpy as np
import pytest
from scipy import special, stats
from test_properties import INF, close, law

import lifelaws
from lifelaws.errors import InputError
from lifelaws.laws import catalogue
from lifelaws.laws.properties.tabulated import measure

LEVELS = np.array([1e-12, 0.1, 0.5, 0.99, 1 - 1e-12])


@pytest.fixture(autouse=True)
def _own_laws(monkeypatch):
    monkeypatch.setattr(catalogue, "DEFINED", {})


def test_mean_residual_life():
    t = np.array([0, 1e-9, 0.7, 40, 1e5, 1e14])
    assert law("exponential", 2).mean_residual_life(t) == close(np.full(6, 0.5))
    assert law("lomax", 1.01, 3).mean_residual_life(t) == close((3 + t) / 0.01, 1e-6)
    assert law("weibull", 2, 1).mean_residual_life(t) == close(math.sqrt(math.pi) / 2 * special.erfcx(t))
    assert law("gompertz", 1, 1).mean_residual_life(100) == close(math.exp(-100))
    assert law("shifted_weibull", 1, 2, 5).mean_residual_life([-1, 4, 9]) == close([6.5, 1.5, 0.5])
    assert law("frechet", 3, 1).mean_residual_life(0) == close(special.gamma(2 / 3))


def test_mean_inactivity_time():
    t = np.array([1e-3, 0.7, 40, 1e14])
    assert law("exponential", 2).mean_inactivity_time(t) == close(t / -np.expm1(-2 * t) - 0.5)
    assert law("weibull", 3, 1).mean_inactivity_time(1e-200) == close(1e-200 / 4)
    assert law("lomax", 1, 1).mean_inactivity_time(t) == close((t - np.log1p(t)) * (1 + t) / t)
    assert law("shifted_weibull", 1, 2, 4).mean_inactivity_time(4 + 2.0**-30) == close(2.0**-31, 1e-6)
    np.testing.assert_equal(law("exponential", 2).mean_inactivity_time([-1, 0, INF]), [np.nan, 0, INF])


def test_lorenz_and_bonferroni_curves():
    lognormal = special.ndtr(special.ndtri(LEVELS) - 1.5)
    assert law("lognormal", 3, 1.5).lorenz(LEVELS) == close(lognormal)
    gamma = special.gammainc(1.4, special.gammaincinv(0.4, LEVELS))
    assert law("gamma", 0.4, 1e9).bonferroni(LEVELS) == close(gamma / LEVELS)
    shifted = law("shifted_weibull", 1, 1, 3)
    assert [*shifted.lorenz([0, 1]), *shifted.bonferroni([0, 1])] == close([0, 1, 0.75, 1])


@pytest.mark.parametrize(
    ("member", "index"),
    [
        (("weibull", 0.3, 1e9), 1 - 2 ** (-1 / 0.3)),
        (("lognormal", 2, 1e-4), math.erf(5e-5)),
        (("log_logistic", 1.01, 2), 1 / 1.01),
        (("lomax", 3, 2), 3 / 5),
    ],
)
def test_gini_index(member, index):
    assert law(*member).gini() == close(index, 1e-6)


def test_tail_value_at_risk():
    assert law("exponential", 2).tail_value_at_risk(LEVELS) == close((1 - np.log1p(-LEVELS)) / 2)
    lomax = law("lomax", 2.5, 3)
    assert lomax.tail_value_at_risk(LEVELS) == close((2.5 * lomax.ppf(LEVELS) + 3) / 1.5)
    assert lomax.tail_value_at_risk([0, 1]) == close([2, INF])


def test_what_rests_on_a_missing_mean():
    dist = law("lomax", 1, 1)
    assert dist.mean_residual_life(2) == dist.tail_value_at_risk(0.5) == INF
    assert np.isnan([dist.gini(), dist.lorenz(0.5), dist.bonferroni(0.5)]).all()


@pytest.mark.parametrize(
    "method", ["mean_residual_life", "mean_inactivity_time", "lorenz", "bonferroni", "tail_value_at_risk"]
)
def test_arrays_keep_their_shape(method):
    function = getattr(law("weibull", 2, 1), method)
    assert isinstance(function(0.3), float)
    assert function([]).shape == (0,)
    np.testing.assert_allclose(
        function([[0.3, np.nan], [0.8, 0.3]]), [[function(0.3), np.nan], function([0.8, 0.3])]
    )


@pytest.mark.parametrize(
    ("strength", "stress", "chance"),
    [
        (("exponential", 1), ("exponential", 3), 0.75),
        (("weibull", 2, 1), ("weibull", 2, 1e10), 1e-20),
        (("lognormal", 1, 2), ("lognormal", 0.3, 1e-4), special.ndtr(0.7 / math.hypot(2, 1e-4))),
        (("gamma", 0.001, 1), ("gamma", 0.002, 1), stats.beta.cdf(0.5, 0.002, 0.001)),
        (("exponential", 1), ("shifted_weibull", 1, 3, 2), 0.75 * math.exp(-2)),
        (("shifted_weibull", 1, 3, 2), ("exponential", 1), 1 - 0.75 * math.exp(-2)),
    ],
)
def test_stress_strength(strength, stress, chance):
    assert law(*strength).stress_strength(law(*stress)) == close(chance, 1e-7)


def test_a_law_on_a_bounded_range():
    power = lifelaws.define("rising", cdf="((x - 2)/3)^a", parameters=["a"], support=(2, 5))
    dist, frozen = power(a=2.5), stats.powerlaw(2.5, loc=2, scale=3)
    assert [dist.mean(), dist.var(), dist.skewness()] == close(list(frozen.stats("mvs")))
    assert [dist.entropy(), dist.mgf(3)] == close([frozen.entropy(), frozen.expect(lambda x: np.exp(3 * x))])
    assert (dist.mode(), power(a=0.5).mode(), dist.support()) == (5, 2, (2, 5))
    assert (dist.density_shape(), power(a=0.5).hazard_shape()) == ("increasing", "bathtub")
    assert [dist.glaser(3), dist.information()[0, 0]] == close([-1.5, 1 / 2.5**2])
    uniform = power(a=1)
    assert uniform.density_shape() == "constant"
    assert uniform.mean_residual_life([0, 3, 5 - 2.0**-30, 5]) == close([3.5, 1, 2.0**-31, 0], 1e-6)
    assert uniform.mean_inactivity_time([3, 9]) == close([0.5, 5.5])
    assert [uniform.gini(), *uniform.tail_value_at_risk([0.5, 1])] == close([1 / 7, 4.25, 5])
    assert dist.stress_strength(uniform) == close(2.5 / 3.5)
    far = law("shifted_weibull", 1, 1, 6)
    assert [dist.stress_strength(far), far.stress_strength(dist)] == close([0, 1])


def test_a_law_above_a_threshold():
    dist = lifelaws.define("own_pareto", cdf="1 - (K/x)^c", parameters=["K", "c"], support=("K", INF))(
        K=2, c=3
    )
    assert [dist.mean(), dist.var(), dist.gini(), dist.mean_residual_life(8)] == close([3, 3, 0.2, 4])
    assert dist.lorenz(LEVELS) == close(-np.expm1(np.log1p(-LEVELS) * 2 / 3))
    assert (dist.moment(3), dist.mgf(0.1), dist.mode(), dist.hazard_shape()) == (INF, INF, 2, "decreasing")
    assert dist.information()[1, 1] == close(1 / 9)
    assert np.isnan(dist.information()[0]).all()


@pytest.mark.parametrize(
    ("formula", "twin"),
    [
        ({"pdf": "x^(a - 1)*exp(-x/b)/(b^a*gamma(a))"}, "gamma"),
        ({"pdf": "a/b*(1 + x/b)^(-a - 1)"}, "lomax"),
        ({"hazard": "a*exp(b*x)"}, "gompertz"),
    ],
)
def test_laws_that_are_integrated_numerically(formula, twin):
    own, built_in = lifelaws.define("own", parameters=["a", "b"], **formula)(a=2.5, b=3), law(twin, 2.5, 3)
    names = "moment(3) entropy mode lorenz(0.2) mgf(0.1)"
    for name in [*names.split(), "mean_residual_life(4)", "mean_inactivity_time(1)"]:
        assert measure(name)[1](own) == close(measure(name)[1](built_in), 1e-6), name
    assert (own.hazard_shape(), own.density_shape()) == (built_in.hazard_shape(), built_in.density_shape())


def test_a_formula_that_cancels():
    formula = "((a + b)*exp(-a*x) - a*exp(-(a + b)*x))/b"  # a sum of two exponential times
    dist = lifelaws.define("own", sf=formula, parameters=["a", "b"])(a=1, b=2)
    assert [dist.mean(), dist.mode(), dist.mean_residual_life(100)] == close([4 / 3, math.log(3) / 2, 1])


def test_a_study_names_the_stress():
    dist = law("weibull", 2, 1)
    assert measure("stress_strength(scale=2)")[1](dist) == close(0.2)
    assert measure("stress_strength(exponentiated(weibull)(shape=2, scale=1, a=3))")[1](dist) == close(0.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stress_strength", "cannot read the stress"),
        ("stress_strength(weibull(shape=2", "in quotes"),
        ("stress_strength(shape=2, shape=3)", "cannot read the stress"),
        ("stress_strength(weibull(shape=2))", "needs a value for scale"),
        ("tail_value_at_risk(95)", "between 0 and 1"),
    ],
)
def test_bad_measures_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        measure(text)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="not 95"):
        law("exponential", 1).lorenz([0.5, 95])
    with pytest.raises(InputError, match="must be a distribution"):
        law("exponential", 1).stress_strength(lifelaws.model("weibull"))
