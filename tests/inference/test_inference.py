import shutil
import subprocess

import numpy as np
import plain_scipy
import pytest
from scipy import optimize, stats
from support import ROOT, data, fitted

import lifelaws
from lifelaws.inference.nonparametric.curves import kaplan_meier, total_time_on_test
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.goodness import edf_statistics
from lifelaws.inference.testing.p_values import anderson_darling_p


def test_the_published_anchors():
    fit = fitted("glass_fibres_as_printed", "marshall_olkin_gompertz")
    found = fit.goodness_of_fit()
    assert (round(fit.loglik, 5), round(found["cvm"], 5), round(found["ks"], 4)) == (
        -12.32615,
        0.07508,
        0.0974,
    )
    assert round(fitted("turbocharger", "gompertz_poisson").aic, 2) == 165.86


def test_statistics_of_fit_match_scipy():
    fit, times = fitted("kevlar", "weibull"), data("kevlar")
    found, known = fit.goodness_of_fit(), {"c": fit.params["shape"], "loc": 0, "scale": fit.params["scale"]}
    exact = stats.kstest(times, fit.dist.cdf, method="exact")
    assert (found["ks"], found["ks_p_exact"]) == pytest.approx(tuple(exact))
    assert found["cvm"] == pytest.approx(stats.cramervonmises(times, fit.dist.cdf).statistic)
    assert found["ad"] == pytest.approx(
        stats.goodness_of_fit(stats.weibull_min, times, known_params=known, n_mc_samples=9).statistic
    )
    scores = stats.norm.ppf(fit.dist.cdf(times))
    normal = stats.goodness_of_fit(stats.norm, scores, n_mc_samples=9).statistic
    assert found["a_star"] == pytest.approx(normal * (1 + 0.75 / 76 + 2.25 / 76**2))
    # Watson's statistic is the least Cramer-von Mises over all shifts of the probabilities.
    miss = np.sort(fit.dist.cdf(times)) - (np.arange(76) + 0.5) / 76
    assert found["watson"] == pytest.approx(
        optimize.minimize_scalar(lambda c: ((miss - c) ** 2).sum()).fun + 1 / 912
    )


def test_anderson_darling_p_values_by_simulation():
    simulated = edf_statistics(np.sort(np.random.default_rng(1).logistic(size=(200_000, 8)), axis=1))["ad"]
    for statistic in (0.2, 0.9, 2.5):
        assert anderson_darling_p(statistic, 8) == pytest.approx((simulated > statistic).mean(), abs=0.003)


def test_observed_information_and_bands_of_the_exponential():
    fit, times = fitted("yarn", "exponential"), data("yarn")
    rate, factor = 1 / times.mean(), np.exp(1.959964 / 5)
    assert fit.information.iloc[0, 0] == pytest.approx(25 / rate**2, rel=1e-5)
    assert fit.standard_errors["rate"] == pytest.approx(rate / 5, rel=1e-5)
    assert list(fit.band("hazard", 50).iloc[0, 1:]) == pytest.approx(
        [rate, rate / factor, rate * factor], rel=1e-5
    )
    assert list(fit.band("quantile", 0.5).iloc[0, 2:]) == pytest.approx(
        np.log(2) / rate * np.array([1 / factor, factor]), rel=1e-5
    )


@pytest.mark.parametrize("name", ["weibull", "gompertz_lindley", "marshall_olkin(weibull)"])
def test_profile_limits_are_where_an_independent_profile_crosses(name):
    fit, times, law = fitted("kevlar", name), data("kevlar"), lifelaws.model(name)
    closed = 0
    for parameter, row in fit.intervals().iterrows():
        others = [other for other in law.parameters if other != parameter]
        for limit in (value for value in (row.lower, row.upper) if 0 < value < np.inf):

            def deviance(theta, held={parameter: limit}, others=others):  # noqa: B006
                return -law(**held, **dict(zip(others, np.exp(theta), strict=True))).logpdf(times).sum()

            best = optimize.minimize(
                deviance, np.log([fit.params[other] for other in others]), method="Nelder-Mead"
            )
            assert fit.loglik + best.fun == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=1e-3)
            closed += 1
    assert closed >= 4


def test_profile_intervals_are_open_where_the_data_leave_them_so():
    limits = fitted("yarn", "nadarajah_haghighi").intervals()
    assert (limits.upper["alpha"], limits.lower["lam"]) == (np.inf, 0)
    assert 0 < limits.lower["alpha"] < 1


@pytest.mark.thorough
def test_profile_intervals_cover():
    samples = lifelaws.model("weibull")(shape=1.5, scale=2).rvs((60, 30), random_state=1)
    limits = [lifelaws.fit(times, "weibull").intervals(level=0.7).loc["shape"] for times in samples]
    assert stats.binomtest(sum(row.lower < 1.5 < row.upper for row in limits), 60, 0.7).pvalue > 0.01


def test_bootstrap_p_values_match_scipys():
    ours = fitted("kevlar", "lognormal"), fitted("yarn", "exponential")
    assert ours[0].goodness_of_fit(199)["ad_p_bootstrap"] == 1 / 200
    found = ours[1].goodness_of_fit(2999, seed=1)
    for name in ("ks", "cvm", "ad"):
        expected = stats.goodness_of_fit(
            stats.expon, data("yarn"), known_params={"loc": 0}, statistic=name, n_mc_samples=9999, rng=1
        )
        assert found[f"{name}_p_bootstrap"] == pytest.approx(expected.pvalue, abs=0.02)


@pytest.mark.thorough
def test_the_bootstrap_holds_its_size():
    samples = lifelaws.model("gompertz")(alpha=0.4, beta=0.2).rvs((80, 40), random_state=1)
    p = [
        lifelaws.fit(times, "gompertz").goodness_of_fit(39, seed)["cvm_p_bootstrap"]
        for seed, times in enumerate(samples)
    ]
    assert stats.binomtest(int(np.sum(np.array(p) <= 0.25)), 80, 0.25).pvalue > 0.01


@pytest.mark.parametrize("censored", [False, True])
def test_a_boundary_null_follows_half_a_chi_square(censored):
    rng = np.random.default_rng(3)
    times = lifelaws.model("gompertz")(alpha=1, beta=0.1).rvs(500, random_state=rng)
    ends = rng.exponential(3, 500) if censored else np.full(500, np.inf)
    null, alternative = (
        lifelaws.fit(np.minimum(times, ends), name, times < ends) for name in ("exponential", "gompertz")
    )
    test = lifelaws.likelihood_ratio(null, alternative, 999)
    assert test.method == "bootstrap"
    assert test.statistic > 0.1
    assert test.p_value == pytest.approx(stats.chi2.sf(test.statistic, 1) / 2, abs=0.05)


def test_an_interior_null_follows_chi_square_and_others_are_refused():
    test = lifelaws.likelihood_ratio(fitted("yarn", "exponential"), fitted("yarn", "weibull"))
    assert (test.method, test.p_value) == ("chi-square", pytest.approx(stats.chi2.sf(test.statistic, 1)))
    for other, message in (
        (fitted("yarn", "lognormal"), "not known"),
        (fitted("kevlar", "weibull"), "same data"),
    ):
        with pytest.raises(lifelaws.InputError, match=message):
            lifelaws.likelihood_ratio(fitted("yarn", "exponential"), other)


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_kaplan_meier_matches_scipy():
    times, event = data("repair_times"), np.arange(40) % 3 > 0
    ours, theirs = (
        kaplan_meier(Samples.of(times, event)),
        stats.ecdf(stats.CensoredData.right_censored(times, ~event)).sf,
    )
    np.testing.assert_allclose(ours.survival, theirs.evaluate(ours.times))
    np.testing.assert_allclose(
        ours.lower, theirs.confidence_interval(method="log-log").low.evaluate(ours.times)
    )


def test_total_time_on_test():
    assert total_time_on_test(Samples.of(np.array([1.0, 2, 7])))[1] == pytest.approx([0, 0.3, 0.5, 1])


@pytest.mark.parametrize("dataset", ["kevlar", "repair_times"])  # the second has ties
def test_spacings_match_scipy(dataset):
    bounds = {"c": (0.1, 5), "scale": (0.1, 20)}

    def optimiser(function, bounds, **_):
        return optimize.minimize(function, [1, 0, 3], bounds=bounds, method="Powell", tol=1e-12)

    expected = stats.fit(stats.weibull_min, data(dataset), bounds, method="mse", optimizer=optimiser).params
    assert list(lifelaws.fit(data(dataset), "weibull", method="mps").params.values()) == pytest.approx(
        [expected.c, expected.scale], rel=1e-4
    )


@pytest.mark.parametrize("method", plain_scipy.CRITERIA)
def test_every_estimator_matches_a_plain_scipy_fit(method):
    expected = plain_scipy.estimate(data("kevlar"), [1, 1, 1], method)
    assert list(
        lifelaws.fit(data("kevlar"), "exponentiated(weibull)", method=method).params.values()
    ) == pytest.approx(expected, rel=2e-3)


FITDIST = {
    "cvm": "'mge', gof='CvM'",
    "ad": "'mge', gof='AD'",
    "rtad": "'mge', gof='ADR'",
    "ltad": "'mge', gof='ADL'",
    "mps": "'mse'",
    "mle": "'mle'",
}


def test_estimators_match_fitdistrplus():
    script = "x <- read.csv('data/raw/kevlar.csv')$time" + "".join(
        f"; cat(fitdistrplus::fitdist(x, 'weibull', {call}, control=list(reltol=1e-14))$estimate, '')"
        for call in FITDIST.values()
    )
    done = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", script], cwd=ROOT, capture_output=True, text=True
    )
    if not done or "no package called" in done.stderr:
        pytest.skip("needs R with fitdistrplus")
    fits = (lifelaws.fit(data("kevlar"), "weibull", method=method) for method in FITDIST)
    found = [value for fit in fits for value in fit.params.values()]
    assert found == pytest.approx([float(word) for word in done.stdout.split()], rel=1e-4)
