"""Mixture and promotion-time cure, as laws and under effects."""

import numpy as np
import pytest
from scipy import integrate, stats
from with_effects import assert_is_the_maximum, sample

import lifelaws

thorough = pytest.mark.thorough
TIMES = np.array([1e-9, 0.3, 2, 9, 1e9])
INNER = stats.weibull_min(1.5, scale=2)


@pytest.mark.parametrize(
    ("cure", "sf"), [("cure", 0.3 + 0.7 * INNER.sf(TIMES)), ("promotion_cure", 0.3 ** INNER.cdf(TIMES))]
)
def test_a_cured_law_has_a_distribution_that_levels_off(cure, sf):
    dist = lifelaws.model(f"{cure}(weibull)")(shape=1.5, scale=2, cured=0.3)
    assert dist.sf([*TIMES, np.inf]) == pytest.approx([*sf, 0.3], rel=1e-12)
    assert dist.ppf(dist.cdf(TIMES[:4])) == pytest.approx(TIMES[:4], rel=1e-9)
    assert integrate.quad(dist.pdf, 0, 3)[0] == pytest.approx(dist.cdf(3))
    assert dist.hazard(2) == pytest.approx(dist.pdf(2) / dist.sf(2))
    assert dist.ppf(0.71) == dist.mean() == np.inf
    assert np.isinf(dist.rvs(4000, random_state=1)).mean() == pytest.approx(0.3, abs=0.03)


def test_a_cure_stands_outermost():
    for name in ("exponentiated(cure(weibull))", "cure(promotion_cure(weibull))"):
        with pytest.raises(lifelaws.InputError, match="A model has one cure"):
            lifelaws.model(name)


@pytest.mark.parametrize(
    ("model", "effects", "kind"),
    [
        ("cure(weibull)", None, "censored"),
        ("promotion_cure(weibull)", {"cured": "group", "time": "age"}, "censored"),
        *(
            pytest.param(*case, marks=thorough)
            for case in [
                ("cure(weibull)", {"cured": "group + age", "hazard": "age + group"}, "mixed"),
                ("promotion_cure(lognormal)", None, "mixed"),
                ("cure(gompertz)", {"time": "age"}, "censored"),
                ("cure(gamma)", {"cured": "group"}, "censored"),
            ]
        ),
    ],
)
def test_the_fit_is_the_maximum_of_a_plain_likelihood(model, effects, kind):
    data = sample(kind, cured=0.3)
    fit = lifelaws.fit(data, model, effects=effects)
    assert_is_the_maximum(fit, data)
    assert "Follow-up" not in fit.message and "goes to 0" not in fit.message


def test_a_share_that_goes_to_zero_is_named():
    data = sample(n=80)
    fit, plain = (lifelaws.fit(data.lower, name) for name in ("cure(weibull)", "weibull"))
    assert (fit.status, fit.boundary, fit.limit) == ("boundary", {"cured": 0}, "weibull")
    assert fit.loglik == pytest.approx(plain.loglik) and "The cured share goes to 0" in fit.message
    assert "Follow-up" not in fit.message and not fit.non_regular


@thorough
def test_short_follow_up_is_named():
    data = sample(cured=0.3)
    fit = lifelaws.fit(np.minimum(data.lower, 1), "cure(weibull)", data.exact & (data.lower < 1))
    assert "Follow-up is too short to identify a cured share" in fit.message


@thorough
def test_the_cured_outlive_a_bounded_support():
    lifelaws.define("cured_power", parameters=["a"], cdf="x^a", support=(0, 1))
    times = np.array([0.2, 0.5, 0.7, 0.9, 2, 3])
    fit = lifelaws.fit(times, "cure(cured_power)", times < 1)
    assert fit.params == pytest.approx({"a": -4 / np.log(times[:4]).sum(), "cured": 1 / 3}, rel=1e-5)
    assert fit.dist.sf([1, 5]) == pytest.approx(1 / 3, rel=1e-5)
    assert fit.band("reliability", 5).estimate[0] == pytest.approx(1 / 3, rel=1e-5)


@thorough
def test_no_cure_is_tested_by_the_bootstrap():
    data = sample(cured=0.3)
    test = lifelaws.likelihood_ratio(lifelaws.fit(data, "weibull"), lifelaws.fit(data, "cure(weibull)"), 19)
    assert (test.method, test.df, test.p_value) == ("bootstrap", 1, 0.05)


@pytest.mark.parametrize("cure", ["cure", "promotion_cure"])
def test_the_share_still_alive_is_that_of_the_uncured(cure):
    data = sample(cured=0.3)
    fit = lifelaws.fit(
        np.minimum(data.lower, 1.5), f"{cure}(weibull)", data.exact & (data.lower < 1.5), fixed={"cured": 0.2}
    )
    assert f"{(fit.dist.sf(1.5) - 0.2) / 0.8:.0%} of those who are not cured" in fit.message


@thorough
def test_follow_up_until_all_have_failed_is_not_short():
    fit = lifelaws.fit(sample("complete", n=100), "promotion_cure(weibull)", effects={"cured": "age + group"})
    censored = lifelaws.fit(sample(n=100), "promotion_cure(weibull)", effects={"cured": "age + group"})
    assert "The cured share goes to 0" in censored.message
    assert "Follow-up" not in fit.message + censored.message
