"""Irregular problems get calibrated answers, or none; regular ones are left alone."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import data

import lifelaws
from lifelaws.result import estimate_of


@pytest.fixture(scope="module")
def pareto():
    return lifelaws.define("threshold_pareto", cdf="1-(K/x)^c", parameters=["K", "c"], support=["K", "inf"])


def pareto_times(seed):
    return stats.pareto.rvs(2.5, 0, 2, size=30, random_state=seed)


def left_out(call, reason):
    with pytest.warns(UserWarning, match=reason):
        return call()[["lower", "upper"]].isna().all(axis=1).tolist()


@pytest.mark.parametrize("method", ["mps", "ls"])
def test_an_estimated_threshold_gets_no_normal_limits(pareto, method):
    fit = lifelaws.fit(pareto_times(3), pareto, method=method)
    assert fit.status == "interior" and "threshold is estimated" in fit.message
    assert np.isnan(list(fit.standard_errors.values())).all()
    assert all(left_out(lambda: fit.intervals(method="wald"), "threshold"))
    assert all(left_out(lambda: fit.intervals(method="bootstrap"), "threshold"))
    assert all(left_out(lambda: fit.band("quantile", [0.1, 0.5]), "threshold"))
    held = lifelaws.fit(pareto_times(3), pareto, method=method, fixed={"K": 2})
    assert held.intervals(method="wald").notna().all(axis=None)


def test_a_simulation_gives_a_threshold_no_sandwich_errors(pareto):
    summary = lifelaws.simulate(pareto, {"K": 2, "c": 2.5}, 30, replicates=20, method="ls").summary
    assert summary["coverage"].isna().all() and summary["bias"].notna().all()


def test_the_likelihood_ratio_of_a_threshold_has_the_exact_p_value(pareto):
    times = pareto_times(27)
    fit = lifelaws.fit(times, pareto)
    test = lifelaws.likelihood_ratio(lifelaws.fit(times, pareto, fixed={"K": 2}), fit)
    exact = stats.f.sf(29 * fit.params["c"] * np.log(times.min() / 2), 2, 58)
    assert exact == pytest.approx(0.1205, abs=1e-4)
    assert (test.method, test.p_value) == (
        "bootstrap",
        pytest.approx(exact, abs=0.03),
    )  # 3 Monte Carlo errors


def test_a_time_on_the_end_of_the_support_has_no_tail_statistics(pareto):
    power = lifelaws.define("unit_power", pdf="a*x^(a-1)", parameters=["a"], support=(0, 1))
    times = pareto_times(3)
    for fit in (lifelaws.fit([0.2, 0.5, 1], power), lifelaws.fit(times, pareto, fixed={"K": times.min()})):
        found = fit.goodness_of_fit(bootstrap=19)
        assert np.isnan([found[key] for key in ("ad", "ad_p", "ad_p_bootstrap", "liao_shimokawa")]).all()
        assert "ad_p_is_bound" not in found and found["cvm_p"] > 0.05
    assert lifelaws.fit([0.2, 0.5, 0.99], power).goodness_of_fit()["ad_p"] > 0.05


def test_a_ridge_has_no_sandwich_errors():
    fit = lifelaws.fit(data("turbocharger"), "marshall_olkin(weibull)", method="ad")
    assert fit.status == "interior" and "ridge" in fit.message and "SE" not in repr(fit)
    assert all(left_out(lambda: fit.intervals(method="bootstrap"), "ridge"))
    with pytest.warns(UserWarning, match="those of the profile likelihood"):
        band = fit.band("quantile", 0.5)
    by_likelihood = lifelaws.fit(data("turbocharger"), "marshall_olkin(weibull)").band("quantile", 0.5)
    assert band[["lower", "upper"]].equals(by_likelihood[["lower", "upper"]])


def test_a_ridge_keeps_its_profile():
    fit = lifelaws.fit(data("turbocharger"), "marshall_olkin(weibull)")
    assert fit.intervals()[["lower", "upper"]].notna().all(axis=None)
    assert all(left_out(lambda: fit.intervals(method="wald"), "ridge"))
    found = fit.goodness_of_fit()
    assert found["pearson_p_is_bound"] and found["pearson_df"] == found["pearson_bins"] - 1


def test_a_parameter_near_its_limit_alone_loses_its_wald_interval():
    times = lifelaws.model("gompertz")(alpha=0.4, beta=0.1).rvs(50, random_state=0)
    fit = lifelaws.fit(times, "gompertz")
    assert left_out(lambda: fit.intervals(method="wald"), "far from quadratic") == [False, True]
    assert fit.band("quantile", [0.02, 0.98]).notna().all(axis=None)


def test_a_threshold_held_at_the_first_failure_has_no_band(pareto):
    times = pareto_times(3)
    fit = lifelaws.fit(times, pareto, fixed={"K": times.min()})
    assert all(left_out(lambda: fit.band("quantile", [0.05, 0.5]), "held at the first failure"))
    assert fit.intervals(method="wald").notna().all(axis=None) and fit.goodness_of_fit()["pearson_p_is_bound"]
    known = lifelaws.fit(times, pareto, fixed={"K": 2})
    assert known.band("quantile", 0.05).notna().all(axis=None)
    assert "pearson_p_is_bound" not in known.goodness_of_fit()


def test_a_limit_that_ends_on_a_data_point_has_no_chi_square_answers():
    times = np.arange(1, 21) ** 0.5
    fit = lifelaws.fit(times, "exponentiated(weibull)")
    assert fit.non_regular and all(left_out(fit.intervals, "breaks off"))
    test = lifelaws.likelihood_ratio(lifelaws.fit(times, "weibull"), fit)
    assert np.isnan(test.p_value) and "breaks off" in test.reason


@pytest.mark.parametrize(
    ("name", "method"),
    [*(("weibull", method) for method in ("mle", "mps", "ls", "ad")), ("gamma", "mle"), ("lognormal", "cvm")],
)
def test_regular_fits_are_left_alone(name, method):
    for seed, n, unit in ((1, 12, 1), (2, 30, 1e5), (3, 200, 1e-5)):
        fit = lifelaws.fit(unit * np.random.default_rng(seed).weibull(2.5, n), name, method=method)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert fit.intervals(method="wald").notna().all(axis=None)
            assert fit.band("quantile", [0.01, 0.99]).notna().all(axis=None)
        assert "pearson_p_is_bound" not in fit.goodness_of_fit()


def test_a_straight_valley_or_enough_data_make_no_ridge():
    law = lifelaws.define("power_hazard", cumhazard="a*x^b", parameters=["a", "b"])
    times = np.random.default_rng(1).weibull(2, 5000)
    for fit in (lifelaws.fit(1e5 * times[:40], law), lifelaws.fit(times, "exponentiated(weibull)")):
        assert not estimate_of(fit).regularity.skewed


def test_dates_and_durations_are_refused_and_a_series_is_a_mapping():
    times = [1.0, 2, 3, 4, 10]
    fit = lifelaws.fit(times, "weibull", fixed=pd.Series({"shape": 2.0}))
    assert fit.params == lifelaws.fit(times, "weibull", fixed={"shape": 2}).params
    assert fit.band("hazard", [[1], [2]]).equals(fit.band("hazard", [1, 2]))
    durations, dates = pd.to_timedelta(times, unit="D"), pd.date_range("2020-01-01", periods=5, tz="UTC")
    for call in (
        lambda: fit.band("hazard", durations),
        lambda: fit.band("hazard", durations[0]),
        lambda: fit.band("hazard", [[1, 2], [3, 4]]),
        lambda: fit.dist.sf(durations),
        lambda: lifelaws.fit(dates, "weibull"),
        lambda: lifelaws.fit(pd.Series(dates), "weibull"),
        lambda: lifelaws.fit(times, "weibull", fixed=[2]),
    ):
        with pytest.raises(lifelaws.InputError):
            call()
