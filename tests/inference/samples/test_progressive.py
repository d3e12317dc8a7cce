"""Progressive tests, as data and in simulations, against exact laws and a test run unit by unit."""

import numpy as np
import pytest
from scipy import integrate, stats

import lifelaws
from lifelaws.inference.models.building import model_and_sample
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.resampling import from_law
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.member import Member
from lifelaws.simulation.design import Scenario

TIMES, REMOVALS = [0.2, 0.5, 0.6, 1.1, 1.9, 2.4], [2, 0, 3, 0, 0, 4]
TRUTH = {"shape": 1.5, "scale": 2.0}
WEIBULL = Member(family("weibull"), TRUTH)


def by_hand(generator, removals, size=1, end_time=np.inf, min_time=0, adapt_time=np.inf):
    """The failures, the time at which the test ended, and the units' total cumulative hazard."""
    groups = list(2 * generator.weibull(1.5, (sum(removals) + len(removals), size)).min(axis=1))
    failures, left, end = 0, [], end_time
    while groups and min(groups) <= (end if failures < len(removals) else min_time):
        time = groups.pop(int(np.argmin(groups)))
        failures += 1
        count = removals[failures - 1] * (time <= adapt_time) if failures < len(removals) else 0
        for _ in range(count):
            groups.pop(generator.integers(len(groups)))
        left += [time] * (count + 1)
    end = max(left[-1], min_time) if failures >= len(removals) else end
    left += [end] * len(groups)
    return failures, max(left), size * ((np.array(left) / 2) ** 1.5).sum()


def assert_like_by_hand(samples, removals, **scheme):
    generator = np.random.default_rng(0)
    expected = np.array([by_hand(generator, removals, **scheme) for _ in range(1500)]).T
    ends = (samples.times * (samples.weight > 0)).max(axis=1)
    exposure = (samples.weight * (samples.times / 2) ** 1.5).sum(axis=1)
    for found, wanted in zip((samples.failures, ends, exposure), expected, strict=True):
        assert stats.ks_2samp(found.round(9), wanted.round(9), method="asymp").pvalue > 1e-3


@pytest.mark.parametrize("size", [1, 3])
def test_resamples_keep_the_removals_and_have_the_exact_law(size):
    sample = Samples.from_data(lifelaws.Data.progressive(TIMES, REMOVALS, size)).merged()
    (drawn,) = from_law(WEIBULL, sample, 2000, 1)
    assert (drawn.weight == sample.weight).all() and (drawn.event == sample.event).all()
    exposure = (drawn.weight * (drawn.times / 2) ** 1.5).sum(axis=1)
    assert stats.kstest(exposure, stats.gamma(len(TIMES)).cdf).pvalue > 1e-3
    assert_like_by_hand(drawn, REMOVALS, size=size)


def test_a_hybrid_test_is_stopped_at_its_time_limit_again():
    data = lifelaws.Data.progressive(TIMES[:4], REMOVALS[:4], end_time=1.5, survivors=6)
    (drawn,) = from_law(WEIBULL, Samples.from_data(data), 2000, 1)
    assert drawn.times.max() == 1.5 and (drawn.weight.sum(axis=1) == data.n).all()
    assert [test.survivors for test in Samples.from_data(data).tests] == [6]
    assert_like_by_hand(drawn, REMOVALS[:4] + [0] * 6, end_time=1.5)


def test_many_survivors_stay_a_count():
    data = lifelaws.Data.progressive([1e-4, 2e-4], [5, 0], end_time=3e-4, survivors=10**6)
    (drawn,) = from_law(WEIBULL, Samples.from_data(data), 500, 1)
    assert drawn.width < 100 and drawn.failures.mean() == pytest.approx(data.n * WEIBULL.cdf(3e-4), rel=0.1)


def test_each_level_of_stress_is_a_test_of_its_own():
    stress = {"volts": [1] * 6 + [2] * 6}
    data = lifelaws.Data.progressive([*TIMES, *np.divide(TIMES, 10)], REMOVALS * 2, covariates=stress)
    model, sample = model_and_sample(family("exponential"), "volts", data)
    fit = lifelaws.fit(data, "exponential", effects="volts")
    (drawn,) = model.resamples(fit._estimate.params, sample.merged(), 2000, 1)
    for volts in (1, 2):
        own = data.covariates.volts.to_numpy()[drawn.row] == volts
        assert ((own * drawn.event).sum(axis=1) == 6).all()
        exposure = (own * drawn.weight * drawn.times).sum(axis=1) / fit.given({"volts": volts}).mean()
        assert stats.kstest(exposure, stats.gamma(6).cdf).pvalue > 1e-3


def test_a_cured_law_ends_a_test_that_would_wait_for_ever():
    cured = Member(family("cure(weibull)"), TRUTH | {"cured": 0.7})
    (drawn,) = from_law(cured, Samples.from_data(lifelaws.Data.progressive(TIMES, REMOVALS)), 300, 1)
    assert drawn.failures.min() < 6 and drawn.times.max() < 20 and (drawn.weight.sum(axis=1) == 15).all()


def test_bootstrap_limits_are_near_the_exact_ones():
    fit = lifelaws.fit(lifelaws.Data.progressive(TIMES, REMOVALS), "exponential")
    exact = stats.gamma(6).ppf([0.05, 0.95]) * fit.params["rate"] / 6
    limits = fit.intervals(0.9, "bootstrap", replicates=3999).loc["rate"]
    assert [limits.lower, limits.upper] == pytest.approx(exact, rel=0.06)


VARIANTS = [{}, {"group_size": 3}, {"end_time": 1.2}, {"min_time": 2.5}, {"adapt_time": 0.5, "group_size": 2}]


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_simulated_schemes_are_like_a_test_run_by_hand(options):
    scenario = Scenario.checked("weibull", TRUTH, 15, {"type": "progressive", "removals": REMOVALS} | options)
    scheme = {key.removeprefix("group_"): value for key, value in options.items()}
    assert_like_by_hand(scenario.samples(3, range(2000)), REMOVALS, **scheme)


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_the_information_in_a_rate_is_the_expected_number_of_failures(options):
    censoring = {"type": "progressive", "fraction": 0.5} | options
    scenario = Scenario.checked("exponential", {"rate": 1}, 300, censoring)
    failures = scenario.samples(3, range(200)).failures.mean()
    assert 300 * scenario.scheme.information(scenario.dist)[0, 0] == pytest.approx(failures, rel=0.015)


def test_first_failures_in_groups_have_the_information_of_a_minimum():
    censoring = {"type": "progressive", "removals": [0] * 10, "group_size": 4}
    scenario = Scenario.checked("weibull", TRUTH, 10, censoring)
    of_shape = integrate.quad(lambda h: (1 + np.log(h / 4)) ** 2 * np.exp(-h), 0, np.inf)[0] / 1.5**2
    assert scenario.scheme.information(scenario.dist)[0, 0] == pytest.approx(of_shape)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"end_time": 1, "min_time": 2}, "one time limit"), ({"group_size": 0}, "group_size must be")],
)
def test_impossible_options_are_refused(options, message):
    with pytest.raises(lifelaws.InputError, match=message):
        Scenario.checked("weibull", TRUTH, 15, {"type": "progressive", "removals": REMOVALS} | options)
