import numpy as np
import pytest
from life_data import expanded, from_r, inspected, mixed
from scipy import stats
from support import THOROUGH

import lifelaws
from lifelaws.data import Data
from lifelaws.inference.nonparametric import turnbull
from lifelaws.inference.nonparametric.curves import (
    observed_hazard,
    survival_curve,
    total_time_on_test,
    why_no_ttt,
)
from lifelaws.inference.objectives.likelihood import log_likelihood
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.resampling import from_law
from lifelaws.inference.testing.goodness import statistics
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.member import Member


def curve_of(data):
    return survival_curve(Samples.from_data(data))


def late_entrants():
    """Whole numbers, so that entries, failures and censorings tie."""
    rng = np.random.default_rng(2)
    entry = rng.integers(0, 6, 50)
    return Data(entry + rng.integers(1, 9, 50), rng.random(50) < 0.6, rng.integers(1, 4, 50), entry)


def test_kaplan_meier_with_entry_and_counts_matches_r():
    curve = curve_of(late_entrants())
    expected = from_r(
        late_entrants(),
        "d <- d[rep(seq_along(d$w), d$w), ]; f <- summary(survfit(Surv(e, l, !is.na(u)) ~ 1, d, "
        "conf.type='log-log')); k <- f$surv > 0; cat(f$surv[k], f$lower[k], f$upper[k], f$cumhaz[k])",
    )
    found = np.array([curve.survival, curve.lower, curve.upper, curve.cumulative_hazard])
    assert found[:, curve.survival > 0].ravel() == pytest.approx(expected)


def test_the_public_curve_matches_survfit_at_any_level():
    curve = lifelaws.survival_curve(late_entrants(), level=0.9)
    expected = from_r(
        late_entrants(),
        "d <- d[rep(seq_along(d$w), d$w), ]; f <- survfit(Surv(e, l, !is.na(u)) ~ 1, d, conf.int=0.9, "
        "conf.type='log-log'); f <- summary(f); k <- f$surv > 0; "
        "cat(f$time[k], f$surv[k], f$lower[k], f$upper[k])",
    )
    assert curve[curve.survival > 0].to_numpy().T.ravel() == pytest.approx(expected)


def test_the_public_turnbull_curve_matches_survfit():
    """R stops its iteration early, hence the tolerance."""
    data = Data(lower=[0, 0, 1, 1, 2, 3, 2, 4], upper=[1, 2, 2, 3, 4, 4, np.inf, np.inf], count=range(2, 10))
    curve = lifelaws.survival_curve(data)
    expected = from_r(
        data, "f <- survfit(Surv(l, u, type='interval2') ~ 1, d, weights=w); cat(summary(f, times=1:4)$surv)"
    )
    found = np.append(1, curve.survival)[np.searchsorted(curve.time, [1, 2, 3, 4], side="right")]
    assert found == pytest.approx(expected, abs=2e-3) and (curve.start < curve.time).all()


def test_a_curve_that_leaves_out_failures_warns():
    with pytest.warns(UserWarning, match="all the units at risk had failed by 1"):
        curve = lifelaws.survival_curve(Data([1, 3, 4, 5], entry=[0, 2, 2, 2]))
    assert curve.time.tolist() == [3, 4, 5]


def test_turnbull_is_kaplan_meier_without_intervals():
    sample = Samples.from_data(late_entrants())
    assert np.exp(-np.cumsum(turnbull.increments(sample).hazard)) == pytest.approx(
        survival_curve(sample).survival
    )


def test_turnbull_is_isotonic_regression_with_one_inspection_each():
    from scipy.optimize import isotonic_regression

    rng = np.random.default_rng(3)
    seen = np.sort(rng.uniform(0, 3, 500))
    failed = rng.exponential(size=500) < seen
    curve = curve_of(Data(lower=np.where(failed, 0, seen), upper=np.where(failed, seen, np.inf)))
    found = 1 - np.append(1, curve.survival)[np.searchsorted(curve.times, seen, side="right")]
    assert found == pytest.approx(isotonic_regression(failed).x, abs=1e-6)


@pytest.mark.parametrize("data", [mixed(1), mixed(2, late=False), inspected(3, 400, late=True), inspected(4)])
def test_no_mass_anywhere_would_raise_turnbulls_likelihood(data):
    """The slope towards a point mass, from Turnbull's own form of the likelihood, at and between all ages."""
    curve = curve_of(data)
    places, mass = np.append(curve.times, 1e9), -np.diff(curve.survival, prepend=1, append=0)
    ages = np.unique([data.lower, data.upper, data.entry])[1:-1]
    trials = np.concatenate([ages, ages + 1e-9])

    def within(x):
        return ((data.lower[:, None] < x) & (x <= data.upper[:, None])) | (
            data.exact[:, None] & (x == data.upper[:, None])
        )

    def entered(x):
        return data.entry[:, None] < x

    gain = (data.count / (within(places) @ mass)) @ within(trials)
    loss = (data.count / (entered(places) @ mass)) @ entered(trials)
    assert (gain <= loss * (1 + 1e-5)).all()
    assert not any("converged" in note for note in curve.notes)


def test_a_curve_after_late_entry_is_conditional():
    curve = curve_of(Data([3, 6, 7, 9], entry=[2, 5, 5, 5]))  # the first entrant fails alone
    assert (curve.origin, list(curve.survival)) == (5, pytest.approx([2 / 3, 1 / 3, 0]))
    assert "failed by 3" in " ".join(curve.notes)
    dist = Member(family("weibull"), {"shape": 2, "scale": 6})
    assert curve.fitted(dist, 7) == pytest.approx(
        stats.weibull_min.sf(7, 2, scale=6) / stats.weibull_min.sf(5, 2, scale=6)
    )


def test_grouped_data_give_their_shares():
    data = Data(lower=[0, 1, 2, 4], upper=[1, 2, 4, np.inf], count=[1e9, 3e9, 4e9, 2e9])
    curve = curve_of(data)
    assert np.array(curve.points()) == pytest.approx(np.array([[1, 2, 4], [0.1, 0.4, 0.8]]))
    assert curve.binned(np.array([0, 2, 3, 5])) == pytest.approx([0.4, 0.2, 0.2])
    assert (curve.quantile(0.5), np.isnan(curve.quantile(0.9))) == (4, True)
    assert observed_hazard(Samples.from_data(data))[1] == pytest.approx(np.log([10 / 9, 9 / 6, 3**0.5]))
    assert "exact times" in why_no_ttt(Samples.from_data(data))


def test_counts_change_no_curve():
    counted, units = Samples.from_data(late_entrants()), Samples.from_data(expanded(late_entrants()))
    for function in (total_time_on_test, observed_hazard, lambda sample: survival_curve(sample).points()):
        for ours, theirs in zip(function(counted), function(units), strict=True):
            np.testing.assert_array_equal(ours, theirs)


def test_time_at_risk_begins_at_the_entry():
    sample = Samples.from_data(Data([3, 5, 6], [1, 0, 1], [2, 1, 1], [1, 2, 2]))
    assert observed_hazard(sample)[1] == pytest.approx([3 / 11])
    shares, totals = total_time_on_test(sample)
    assert (list(shares), list(totals)) == ([0, 0.25, 0.5, 1], pytest.approx([0, 4 / 7, 4 / 7, 1]))


def tiny(rng):
    """A few rows on a coarse grid, so that every kind of tie and of degeneracy turns up."""
    rows = rng.integers(1, 6)
    entry = rng.integers(0, 4, rows) * rng.integers(2)
    lower = entry + rng.integers(0, 3, rows)
    upper = lower + rng.choice([0, 1, 2, np.inf] if rng.integers(2) else [0, np.inf], rows)
    upper = np.where((upper == entry) | ((lower == 0) & np.isinf(upper)), lower + 1, upper)
    return Data(lower=lower, upper=upper, count=rng.integers(1, 4, rows), entry=entry)


@pytest.mark.filterwarnings("error")
def test_any_small_sample_has_a_curve_and_resamples():
    rng, dist = np.random.default_rng(0), Member(family("weibull"), {"shape": 2, "scale": 3})
    for _ in range(3000 if THOROUGH else 100):
        sample = Samples.from_data(tiny(rng))
        curve = survival_curve(sample)
        assert (np.diff(curve.survival, prepend=1) < 0).all()
        assert (curve.origin <= curve.starts).all()
        assert (curve.times <= curve.end).all()
        assert curve.binned(np.arange(10.0)).sum() == pytest.approx(1 - curve.survival.min(initial=1))
        assert 0 <= next(iter(statistics(dist, sample, 2).values())) <= 1
        assert not (observed_hazard(sample)[1] < 0).any()
        assert why_no_ttt(sample) or total_time_on_test(sample)[1][-1] == 1
        (drawn,) = from_law(dist, sample.merged(), 5, 0)
        assert np.isfinite([log_likelihood(dist, drawn[i]) for i in range(5)]).all()
