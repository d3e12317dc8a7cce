"""Statistics on counts, p-values in their tails, resampling, bootstrap limits and Vuong's test."""

import math

import numpy as np
import pytest
from life_data import expanded, inspected, mixed, plain_terms
from scipy import special, stats
from support import data, fitted

import lifelaws
from lifelaws.data import Data
from lifelaws.inference.objectives.of_law import LawObjective
from lifelaws.inference.samples import Samples, resampling
from lifelaws.inference.samples.resampling import Scheme
from lifelaws.inference.testing import p_values
from lifelaws.inference.testing.goodness import edf_statistics, statistics
from lifelaws.inference.testing.vuong import vuong
from lifelaws.inference.uncertainty.bootstrap_intervals import bootstrap_intervals
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.member import Member
from lifelaws.result import estimate_of

WEIBULL = Member(family("weibull"), {"shape": 1.5, "scale": 2})
INF = np.inf


def test_statistics_of_counts_are_those_of_the_units():
    counted = Data([0.4, 0.9, 1.3, 1.7, 2.2, 4.1], count=[3, 1, 12, 7, 9, 2])
    apart = np.sort(expanded(counted).lower) * (1 + 1e-13 * np.arange(counted.n))
    found = statistics(WEIBULL, Samples.from_data(counted), 2)
    assert found == pytest.approx(statistics(WEIBULL, Samples.of(apart), 2), rel=1e-9)
    u, i = WEIBULL.cdf(apart), np.arange(1, 35)
    weighted = np.maximum(i / 34 - u, u - (i - 1) / 34) / np.sqrt(u * (1 - u))
    assert found["liao_shimokawa"] == pytest.approx(weighted.sum() / np.sqrt(34))


def test_a_billion_units_get_bounds_and_reasons():
    counted = Data([1, 2, 3], count=[3e8, 4e8, 3e8])
    fit = lifelaws.fit(counted, "exponential")
    with pytest.warns(UserWarning, match="1,000,000,000 failures"):
        found = fit.goodness_of_fit(bootstrap=99)
    assert found["ks"] == pytest.approx(1 - math.exp(-0.5))
    for name in ("ks_p_exact", "ks_p_asymptotic", "cvm_p", "ad_p", "pearson_p"):
        assert (found[name], found[f"{name}_is_bound"]) == (1e-300, 1)
    test = lifelaws.likelihood_ratio(fit, lifelaws.fit(counted, "gompertz"))
    assert math.isnan(test.p_value)
    assert "counts" in test.reason
    low, high = bootstrap_intervals(estimate_of(fit), replicates=399).limits["rate"]
    assert high - low == pytest.approx(2 * 1.96 * np.sqrt(0.6 / 1e9) / 4, rel=0.2)


@pytest.mark.parametrize("n", [1, 7, 140, 2000, 3000])
def test_kolmogorov_smirnov_p_values_match_scipy(n):
    for distance in np.array([0.55, 0.9, 1.45, 1.95, 2.1, 9]) / np.sqrt(n):
        if distance < 1:
            expected = stats.kstwo.sf(distance, n)
            assert p_values.kolmogorov_p(distance, n) == (
                pytest.approx(expected, rel=1e-6 if n < 2500 else 2e-3, abs=0),
                False,
            )


def test_cramer_von_mises_p_values_match_scipy_or_are_bounds():
    for power, n in ((1, 5), (1.3, 40), (1.2, 400)):
        expected = stats.cramervonmises(np.random.default_rng(n).random(n) ** power, "uniform")
        assert p_values.cramer_von_mises_p(expected.statistic, n) == (
            pytest.approx(expected.pvalue, rel=1e-5),
            False,
        )
    # The largest of the weighted chi-squares decides the limit's far tail.
    far = p_values.cramer_von_mises_p(40, 10**9)
    assert far == (pytest.approx(np.sqrt(2) * stats.chi2.sf(40 * np.pi**2, 1), rel=2e-3, abs=0), False)
    bound = p_values.cramer_von_mises_p(1.5, 10)
    assert bound.is_bound
    assert simulated_tail("cvm", 1.5, 10, 1.5) < bound.value < 1e-3


def simulated_tail(name, statistic, n, shift):
    """By importance sampling from logistic laws shifted either way."""
    rng, shifts = np.random.default_rng(1), shift * np.array([-1.3, -1, -0.7, 0.7, 1, 1.3])
    odds = np.sort(rng.logistic(size=(6000, n)) + rng.choice(shifts, 6000)[:, None])
    logs = [stats.logistic.logpdf(odds, centre).sum(axis=1) for centre in (0, *shifts)]
    weights = np.exp(logs[0] - special.logsumexp(logs[1:], axis=0)) * len(shifts)
    return (weights * (edf_statistics(odds)[name] > statistic)).mean()


def test_anderson_darling_p_values_reach_into_the_tail():
    assert p_values.anderson_darling_p(69.5, 5000) == pytest.approx(7.7e-32, rel=0.02, abs=0)
    for statistic, n, shift in ((8, 20, 1.5), (20, 20, 2.4), (60, 5, 14)):
        ratio = p_values.anderson_darling_p(statistic, n) / simulated_tail("ad", statistic, n, shift)
        assert 0.9 < ratio < 1.4


def test_weighted_chi_squares():
    # Two of weight a make an exponential law of mean 2a.
    for x in (0.1, 8, 500):
        expected = (3 * np.exp(-x / 6) - np.exp(-x / 2)) / 2
        assert p_values.weighted_chi_square_p(x, np.array([1, 1, 3, 3, 0])) == pytest.approx(
            expected, abs=0, rel=1e-8
        )


def test_a_bootstrap_p_value_at_its_floor_is_a_bound():
    assert fitted("kevlar", "lognormal").goodness_of_fit(19)["ad_p_bootstrap_is_bound"] == 1
    assert "ad_p_bootstrap_is_bound" not in fitted("yarn", "weibull").goodness_of_fit(19)
    assert lifelaws.likelihood_ratio(
        fitted("turbocharger", "exponential"), fitted("turbocharger", "gompertz"), 19
    ).p_is_bound


SCHEMES = [
    (Scheme.WATCHED, Data([1, 1.5, 2, 2.5, 3], [1, 0, 1, 1, 0], [4, 3, 2, 5, 6], [0, 1, 0.5, 2, 1])),
    (Scheme.WATCHED, Data([1e-6, 5e-6, 1e-5], [1, 1, 0], [3, 8, 1e9])),
    (Scheme.ONE_INSPECTION, Data(lower=[0, 1, 0, 3], upper=[1, INF, 3, INF], count=[3, 7, 8, 2])),
    (
        Scheme.COMMON_INSPECTIONS,
        Data(lower=[0, 1, 2, 2, 4], upper=[1, 2, INF, 4, INF], count=[6, 7, 2, 4, 1]),
    ),
    (Scheme.IRREGULAR, inspected(1, 30, late=True)),
    (Scheme.IRREGULAR, mixed(1, 20)),
]


@pytest.mark.parametrize(("kind", "observed"), SCHEMES)
def test_resamples_come_from_the_law_and_keep_the_scheme(kind, observed):
    sample = Samples.from_data(observed)
    assert resampling.scheme(sample) is kind
    (drawn,) = resampling.from_law(WEIBULL, sample, 2000, 0)
    assert drawn.width < 100
    assert (drawn.weight.sum(axis=1) == sample.n).all()
    assert (drawn.weight * drawn.alive_from).sum(axis=1) == pytest.approx(observed.count @ observed.entry)
    assert drawn.exact.any() == sample.exact.any()
    assert np.isin(drawn.times[~drawn.event], sample.times).all()
    if kind in (Scheme.ONE_INSPECTION, Scheme.COMMON_INSPECTIONS):
        assert np.isin(drawn.times, sample.times).all()
    # Only if the way of observing says nothing of the lifetimes does the score have a mean of 0.
    scores = LawObjective(WEIBULL.law, drawn)(np.tile(WEIBULL.theta, (2000, 1)), np.arange(2000))[:, 1:3]
    assert (np.abs(scores.mean(axis=0)) < 4 * stats.sem(scores)).all()


def test_bootstrap_limits_of_the_exponential_rate_are_the_exact_ones():
    times = data("yarn")
    limits = fitted("yarn", "exponential").intervals(0.9, "bootstrap", replicates=3999)
    assert list(limits.iloc[0, 1:]) == pytest.approx(
        stats.gamma.ppf([0.05, 0.95], 25) / times.sum(), rel=0.03
    )


def test_bootstrap_limits_resample_units_where_visits_are_unknown():
    fit = lifelaws.fit(inspected(2, 200), "exponential")
    found = bootstrap_intervals(estimate_of(fit), 0.8, 399)
    assert found.resampling == "units"
    assert found.limits["rate"] == pytest.approx(list(fit.intervals(0.8).iloc[0, 1:]), rel=0.04)


def test_bootstrap_limits_are_refused_where_they_fail():
    with pytest.warns(UserWarning, match="not interior"):
        assert fitted("yarn", "lomax").intervals(method="bootstrap").lower.isna().all()
    with pytest.raises(lifelaws.InputError, match="at least 39"):
        fitted("yarn", "weibull").intervals(method="bootstrap", replicates=20)


def test_vuongs_statistic_by_hand():
    observed = mixed(5)
    first, second = (lifelaws.fit(observed, name) for name in ("lognormal", "exponential"))
    mu, sigma = first.params.values()
    laws = stats.lognorm(sigma, scale=np.exp(mu)), stats.expon(scale=1 / second.params["rate"])
    ratios = np.subtract(*(plain_terms(expanded(observed), law) for law in laws))
    found = vuong(estimate_of(first), estimate_of(second), "bic")
    expected = (ratios.sum() - np.log(observed.n) / 2) / (np.sqrt(observed.n) * ratios.std())
    assert (found.statistic, found.p_value) == pytest.approx((expected, 2 * stats.norm.sf(abs(expected))))


def test_vuongs_test_refuses_nested_and_coinciding_laws():
    def tested(times, *names):
        return vuong(*(estimate_of(lifelaws.fit(times, name)) for name in names))

    assert "contains" in tested(data("yarn"), "weibull", "exponential").reason
    assert "interior" in tested(data("yarn"), "weibull", "lomax").reason
    shares = (np.arange(500) + 0.5) / 500
    alike = tested(stats.expon.ppf(shares), "weibull", "gamma")
    assert math.isnan(alike.p_value)
    assert "too alike" in alike.reason
    apart = tested(stats.weibull_min.ppf(shares, 5), "weibull", "gamma")
    assert apart.variance_p < 1e-6
    assert apart.statistic > 2


def test_the_variance_test_holds_its_size_where_two_laws_coincide():
    p = []
    for times in np.random.default_rng(0).exponential(size=(30, 300)):
        fits = (estimate_of(lifelaws.fit(times, name)) for name in ("weibull", "gamma"))
        p.append(vuong(*fits).variance_p)
    assert stats.kstest(p, "uniform").pvalue > 0.01


def test_vuong_names_an_unknown_criterion():
    fits = [lifelaws.fit([1, 2, 3, 4, 10], law) for law in ("exponential", "lognormal")]
    with pytest.raises(lifelaws.InputError, match="Did you mean 'aic'"):
        lifelaws.vuong(*fits, criterion="AIC")
