"""Profile limits and bands where the likelihood is far from quadratic."""

import numpy as np
import pytest
from scipy import optimize, stats
from support import data

import lifelaws
from lifelaws.inference.uncertainty import intervals
from lifelaws.inference.uncertainty.bands import band as band_of
from lifelaws.inference.uncertainty.bands import band_is_profiled
from lifelaws.result import estimate_of

CUT = stats.chi2.ppf(0.95, 1) / 2


@pytest.fixture(scope="module")
def ridge():
    return lifelaws.fit(data("turbocharger"), "marshall_olkin(weibull)")


def power_law_drop(fit, times):
    """At the exponentiated Weibull's limit, F = (x / end)^c, with its end at the last time."""
    return (
        fit.loglik
        - stats.powerlaw.logpdf(times, -1 / np.log(times / times.max()).mean(), 0, times.max()).sum()
    )


@pytest.mark.parametrize(("seed", "is_open"), [(13, True), (1, False)])
def test_a_profile_is_open_if_a_limit_that_ends_on_a_data_point_is_within_the_cut(seed, is_open):
    times = lifelaws.model("exponentiated(weibull)")(shape=2, scale=1, a=1).rvs(40, random_state=seed)
    fit = lifelaws.fit(times, "exponentiated(weibull)")
    limits = fit.intervals()
    assert limits[["lower", "upper"]].notna().all(axis=None)
    assert (power_law_drop(fit, times) < CUT) == (limits.upper["shape"] == np.inf) == is_open
    assert (limits.lower["a"] == 0) == is_open


def test_a_limit_that_was_not_found_is_explained(ridge):
    fit = estimate_of(ridge)
    assert "as open" in intervals.profile_caveats(fit, {"p": (np.nan, 3.0)})
    assert not intervals.profile_caveats(fit, {"p": (0.0, np.inf)})


def drop_at_reliability(fit, times, time, alive):
    """Of the Marshall-Olkin Weibull law, whose odds of survival are p / expm1(H)."""

    def minus_loglik(logs):
        shape, scale = np.exp(logs)
        p, base = alive / (1 - alive) * np.expm1((time / scale) ** shape), stats.weibull_min
        tilt = 1 - (1 - p) * np.exp(-((times / scale) ** shape))
        return -(np.log(p) + base.logpdf(times, shape, 0, scale) - 2 * np.log(tilt)).sum()

    start = np.log([fit.params["shape"], fit.params["scale"]])
    return fit.loglik + optimize.minimize(minus_loglik, start, method="Nelder-Mead").fun


def test_a_band_on_a_ridge_ends_where_an_independent_profile_crosses(ridge):
    times = data("turbocharger")
    ((_, _, *ends),) = ridge.band("reliability", 2).to_numpy()
    drops = [drop_at_reliability(ridge, times, 2, alive) for alive in ends]
    ((_, _, *ends),) = ridge.band("quantile", 0.95).to_numpy()
    drops += [drop_at_reliability(ridge, times, time, 0.05) for time in ends]
    assert drops == pytest.approx([CUT] * 4, abs=0.005)


def test_a_drawn_band_is_close_to_the_exact_one(ridge):
    times = np.linspace(0.3, 3.1, 200) ** 2
    drawn = band_of(estimate_of(ridge), "hazard", times, 0.95, drawn=True)
    exact = ridge.band("hazard", times[2::40])
    for end in ("lower", "upper"):
        assert drawn[end][2::40] == pytest.approx(exact[end], rel=0.01)


def test_a_law_near_its_limit_gets_the_profile_band_and_a_regular_one_the_delta_method():
    times = stats.weibull_min(1.1).ppf(np.arange(1, 31) / 31)
    fit = lifelaws.fit(times, "gompertz")

    def drop(hazard):
        def minus_loglik(beta):
            return -stats.gompertz.logpdf(times, hazard * np.exp(-3 * beta) / beta, 0, 1 / beta).sum()

        return fit.loglik + optimize.minimize_scalar(minus_loglik, bounds=(1e-9, 3)).fun

    assert list(map(drop, fit.band("hazard", 3).iloc[0, 2:])) == pytest.approx([CUT] * 2, abs=0.005)
    _, _, *ends = lifelaws.fit([1, 2, 3, 4], "exponential").band("hazard", 1).iloc[0]
    assert ends == pytest.approx(0.4 * np.exp(np.array([-0.5, 0.5]) * stats.norm.ppf(0.975)))


def test_a_band_under_effects_does_not_depend_on_the_covariate_origin_or_the_unit_of_time():
    rng = np.random.default_rng(2)
    dose = rng.normal(size=60)
    times, bands = rng.weibull(1.5, 60) * np.exp(dose / 2), []
    for origin, unit in ((0, 1), (100, 1e4)):
        observed = lifelaws.Data(unit * times, covariates={"dose": dose + origin})
        fit = lifelaws.fit(observed, "exponentiated(weibull)", effects="dose")
        assert band_is_profiled(estimate_of(fit))
        band = fit.band("quantile", [0.05, 0.95], given={"dose": origin + 1})
        bands.append(band[["lower", "upper"]].to_numpy() / unit)
    assert bands[0] == pytest.approx(bands[1], rel=1e-3)
    alive = fit.band("reliability", band.upper, given={"dose": origin + 1})
    assert alive.upper.tolist() == pytest.approx([0.95, 0.05], abs=1e-3)


def test_a_band_is_open_where_none_may_be_cured_or_the_share_may_never_fail():
    times = np.append(stats.weibull_min(1.5, 0, 2).ppf(np.arange(0.5, 40) / 40), [np.inf] * 12)
    fit = lifelaws.fit(lifelaws.Data(np.minimum(times, 2.6), times < 2.6), "cure(weibull)")
    lower, upper = fit.intervals().loc["cured", ["lower", "upper"]]
    assert lower == 0 and 0.35 < upper < 0.7
    assert fit.band("reliability", 1e300).iloc[0, 2:].tolist() == [0, pytest.approx(upper, rel=1e-3)]
    band = fit.band("quantile", [0.3, 0.65])
    assert band.notna().all(axis=None) and np.isinf(band.upper).tolist() == [False, True]
