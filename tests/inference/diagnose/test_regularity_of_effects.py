"""Which Wald limits a regression gives, doubts or withholds."""

import warnings

import numpy as np
import pytest
from with_effects import sample, with_covariates

import lifelaws
from lifelaws.result import estimate_of


def lone_failure():
    """One unit of the last group failed, so only that group's likelihood is far from quadratic."""
    times = np.random.default_rng(3).exponential(size=300)
    group, order = np.repeat(list("ABC"), 100), np.tile(np.arange(100), 3)
    return lifelaws.Data(times, (group != "C") | (order == 0), covariates={"group": group})


@pytest.mark.parametrize(
    ("effects", "skewed"),
    [
        ("group", ("time:group[T.C]",)),
        ("C(group, 'B')", ("time:C(group)[T.C]",)),
        ("C(group, 'C')", ("rate", "time:C(group)[T.A]", "time:C(group)[T.B]")),
    ],
)
def test_the_skewed_parameters_are_those_of_the_group_with_one_failure(effects, skewed):
    """With one failure, the root of the likelihood ratio at a Wald limit is 1.48."""
    fit = lifelaws.fit(lone_failure(), "exponential", effects=effects)
    assert estimate_of(fit).regularity.skewed == skewed and not estimate_of(fit).regularity.ridge


def test_a_skewed_coefficient_keeps_its_limits_and_is_named():
    fit = lifelaws.fit(lone_failure(), "exponential", effects="group")
    for table in (fit.ratios, lambda: fit.intervals(method="wald"), lambda: fit.coefficients):
        with pytest.warns(UserWarning, match=r"unreliable for time:group\[T.C\]: .* Take profile"):
            found = table()
        assert found.notna().all(axis=None)
    assert (found.upper - found.estimate).tolist() == pytest.approx(1.959964 * np.sqrt([0.02, 1.01]))


def test_a_group_with_few_failures_makes_no_ridge_of_the_law():
    rng = np.random.default_rng(1)
    group = np.repeat(["frail", "hardy"], 150)
    times = rng.weibull(3.5, 300) * np.where(group == "frail", 1.4, 3.2)
    fit = lifelaws.fit(
        lifelaws.Data(np.minimum(times, 1), times < 1, covariates={"group": group}),
        "weibull",
        effects="group",
    )
    assert 0 < (times[150:] < 1).sum() < 4
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert fit.band("quantile", 0.001, given={"group": "frail"}).notna().all(axis=None)


def test_an_intercept_on_a_ridge_has_no_limits_and_says_why():
    fit = lifelaws.fit(sample(), "weibull", effects={"odds": "age + group"})
    with pytest.warns(UserWarning, match="left out for odds:Intercept: the likelihood"):
        assert fit.coefficients.lower.isna().tolist() == [True, False, False, False]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert fit.ratios().notna().all(axis=None)


def test_a_baseline_that_overflows_leaves_the_table_whole_and_silent():
    data = sample()
    data = with_covariates(data, data.covariates.assign(age=2000 - data.covariates.age / 100))
    fit = lifelaws.fit(data, "weibull", effects={"hazard": "age"})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert fit.params["scale"] == np.inf and fit.coefficients.notna().all(axis=None)
