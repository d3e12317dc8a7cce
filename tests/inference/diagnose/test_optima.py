"""Local maxima, the limits of ridges, and profile sets with gaps."""

import numpy as np
import pytest
from scipy import optimize, stats
from support import data, fitted

import lifelaws
from lifelaws.inference.diagnose.optima import climb
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import family, recognition


def log_likelihood(name, values, times):
    law = lifelaws.model(name)
    return law(**dict(zip(law.parameters, values, strict=True))).logpdf(times).sum()


@pytest.mark.parametrize(("name", "loglik"), [("beta_gompertz", -14.2099), ("mcdonald_gompertz", -13.92)])
def test_the_local_maxima_that_a_journal_printed_are_listed(name, loglik):
    fit, times = fitted("glass_fibres_as_printed", name), data("glass_fibres_as_printed")
    optima = fit.optima
    assert list(optima) == [*fit.params, "loglik", "status"] and optima.loglik.is_monotonic_decreasing
    assert (optima.loglik[0], optima.status[0]) == (fit.loglik, fit.status)
    (values,) = optima[(optima.loglik - loglik).abs() < 1e-4][list(fit.params)].to_numpy()
    steps = 1 + 1e-3 * np.random.default_rng(0).normal(size=(30, len(values)))
    assert max(log_likelihood(name, values * step, times) for step in steps) < log_likelihood(
        name, values, times
    )


def test_a_boundary_fit_gives_its_local_maximum_with_errors():
    fit = fitted("glass_fibres_as_printed", "beta_gompertz")
    assert fit.status == "boundary" and fit.non_regular
    assert "-14.2099 at alpha = 0.033711 (SE 0.0568)" in fit.message


def test_a_climb_stays_in_its_own_basin():
    start = {"alpha": 0.03, "beta": 2.9, "p": 1.5, "lam": 1}
    top = climb(PlainModel(family("beta_gompertz")), Samples.of(data("glass_fibres_as_printed")), start)
    assert (top.status, top.loglik) == ("interior", pytest.approx(-14.2099, abs=1e-4))


@pytest.mark.thorough
def test_a_steep_ridge_beside_a_limit_is_a_boundary():
    fit = lifelaws.fit(
        stats.weibull_min(18, scale=47).ppf((np.arange(200) + 0.5) / 200), "alpha_power(lomax)"
    )
    assert fit.status == "boundary" and "best point reached" in fit.message


def test_a_ridge_that_leaves_floating_point_is_a_boundary():
    fit, times = fitted("turbocharger", "logarithmic_max(lomax)"), data("turbocharger")
    assert (fit.status, fit.boundary["p"], fit.non_regular) == ("boundary", 1, True)
    assert fit.limit.startswith("uniform") and "best point reached" in fit.message
    assert fitted("turbocharger", "exponential").loglik < fit.loglik < -len(times) * np.log(times.max())


@pytest.mark.parametrize(
    ("times", "name", "limit", "non_regular"),
    [
        ("repair_times", "marshall_olkin(lomax)", "log_logistic", False),
        ("repair_times", "poisson_max(lomax)", "frechet", False),
        ("repair_times", "odd_log_logistic(weibull)", "log_logistic", False),
        ("repair_times", "zografos_balakrishnan(weibull)", "lognormal", False),
        ("repair_times", "kumaraswamy(lomax)", "left-truncated", True),
        ("turbocharger", "topp_leone(weibull)", "power-function law, which ends at the largest time", True),
    ],
)
def test_limits_are_named(times, name, limit, non_regular):
    fit = fitted(times, name)
    assert fit.limit.startswith(limit) and fit.non_regular == non_regular
    if not non_regular:
        assert -1e-6 < fitted(times, limit).loglik - fit.loglik < 0.1


def test_under_censoring_a_limit_ends_where_its_own_fit_does():
    times = np.append(40 * ((np.arange(12) + 1) / 24) ** 0.8, np.full(12, 23.0))
    event = np.arange(24) < 12
    fit = lifelaws.fit(times, "exponentiated(weibull)", event)
    censored = stats.CensoredData.right_censored(times, ~event)
    tight = lambda *a, **k: optimize.fmin(*a, **k, xtol=1e-9, ftol=1e-12)  # noqa: E731
    end = stats.powerlaw.fit(censored, 1, floc=0, scale=40, optimizer=tight)[2]
    assert fit.limit.startswith("power-function law, which ends at ") and not fit.non_regular
    assert float(fit.limit.split()[-1]) == pytest.approx(end, rel=1e-4)


def test_a_law_that_starts_at_the_entry_is_regular():
    times = 10 * np.exp(stats.expon.ppf((np.arange(40) + 0.5) / 40) ** 1.5)
    fit = lifelaws.fit(lifelaws.Data(times, entry=np.full(40, 10.0)), "weibull")
    assert (fit.status, fit.non_regular) == ("boundary", False)
    assert fit.limit.startswith("Pareto")


@pytest.mark.parametrize(
    ("law", "name"),
    [
        (stats.expon(scale=3), "exponential"),
        (stats.invweibull(2.5), "frechet"),
        (stats.gamma(0.7), "gamma"),
        (stats.gengamma(2, 3), "zografos_balakrishnan(weibull)"),
        (stats.lomax(3), "lomax"),
        (stats.gompertz(0.3), "gompertz"),
        (stats.pareto(2), recognition.PARETO),
        (stats.invgauss(0.5), None),
        (stats.fatiguelife(0.8), None),
    ],
)
def test_a_law_is_recognised_by_its_quantiles(law, name):
    assert recognition.recognised(np.log(law.ppf(recognition.PROBABILITIES)), with_shapes=True) == name


def test_a_profile_set_with_a_gap_is_given_in_pieces():
    # A logistic shape, which this law has in two ways: with a large beta, and with none.
    times = stats.logistic(0.16, 0.045).ppf(np.linspace(0.04, 0.995, 110))
    fit = lifelaws.fit(times, "marshall_olkin_gompertz")
    row = fit.intervals().loc["beta"]
    (lower, before), (after, upper) = row.pieces
    assert (lower, upper) == (row.lower, row.upper)

    def drop(beta):
        return fit.loglik - lifelaws.fit(times, fit.model, fixed={"beta": beta}).loglik

    assert [drop(before), drop(after)] == pytest.approx([stats.chi2.ppf(0.95, 1) / 2] * 2, abs=1e-3)
    assert drop((before + after) / 2) > 3
    assert "pieces" not in fitted("kevlar", "gompertz").intervals()


def test_a_threshold_at_the_first_failure_is_non_regular_and_has_its_own_interval():
    law = lifelaws.define("above", cdf="1 - (K/x)^c", parameters=["c", "K"], support=("K", np.inf))
    times = 3 * stats.pareto(2.5).rvs(60, random_state=1)
    fit = lifelaws.fit(times, law)
    assert (fit.status, fit.non_regular, fit.boundary) == ("boundary", True, {"K": times.min()})
    assert fit.params["c"] == pytest.approx(60 / np.log(times / times.min()).sum())
    assert fit.intervals(method="wald").loc["K"][["lower", "upper"]].isna().all()
    # The first of n times is Pareto too, with shape n c.
    reach = np.log(times.min() / fit.intervals().loc["K", "lower"])
    assert reach == pytest.approx(-np.log(0.05) / (60 * fit.params["c"]), rel=0.04)
    assert np.isnan(fit.goodness_of_fit()["ad"]) and fit.goodness_of_fit()["ks"] < 0.2


def test_a_formula_that_is_no_distribution_at_its_best_fit_has_no_estimate():
    cdf = "(1 + l)*(1 - exp(-x/s)) - l*(1 - exp(-x/s))^2"
    law = lifelaws.define("too_wide", cdf=cdf, parameters={"s": "positive", "l": (-1.3, 1)})
    fit = lifelaws.fit(stats.gamma(6).rvs(80, random_state=1), law)
    assert fit.status == "failed" and "no distribution at its best fit" in fit.message
    assert (fit.optima.l >= -1).all()


def test_a_law_that_cannot_take_the_data_stops_no_other():
    lifelaws.define("unit", cdf="x^a", parameters=["a"], support=(0, 1))
    table = lifelaws.compare(data("yarn"), ["unit", "exponential"])
    assert table.status.tolist() == ["interior", "failed"] and "outside the support" in table.message[1]


def test_a_best_fit_on_a_removable_singularity_is_a_distribution():
    law = lifelaws.define("two_stages", sf="(b*exp(-a*x) - a*exp(-b*x))/(b - a)", parameters=["a", "b"])
    times = stats.gamma(3).rvs(100, random_state=1)
    fit = lifelaws.fit(times, law)
    assert fit.loglik == pytest.approx(stats.gamma(2, scale=times.mean() / 2).logpdf(times).sum(), abs=1e-5)


def test_a_search_that_a_formula_fences_in_says_so():
    law = lifelaws.define("fenced", cdf="1 - exp(-(x/s)^(3 - sqrt(5 - k)))", parameters=["s", "k"])
    stopped, free = (lifelaws.fit(stats.weibull_min(k).rvs(60, random_state=1), law) for k in (6, 2))
    assert (stopped.status, stopped.boundary) == ("failed", {})
    assert "k = 5" in stopped.message and "known to be global" in stopped.message
    assert (free.status, free.notes) == ("interior", ())
