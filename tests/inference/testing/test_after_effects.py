"""What follows a fit with effects: intervals, ratios, tests, given units, residuals, copies."""

import copy
import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats
from with_effects import estimates, functions, loglik, sample, with_covariates

import lifelaws
from lifelaws import InputError
from lifelaws.result import estimate_of

thorough = pytest.mark.thorough
UNIT = {"age": 6.5, "group": "B"}


@cache
def fitted(effects="age + group", law="weibull", on="time", kind="censored"):
    return lifelaws.fit(sample(kind), law, effects=effects and {on: effects})


@pytest.mark.parametrize("origin", [0, pytest.param(-300, marks=thorough)])
@thorough
def test_the_plain_likelihood_drops_by_the_cut_at_each_profile_limit(origin):
    data = with_covariates(sample(n=80), sample(n=80).covariates[["age"]] - origin)
    fit = lifelaws.fit(data, "weibull", effects={"hazard": "age"})
    limits, times, age = fit.intervals(), data.lower, data.covariates.age.to_numpy()

    def at_best_scale(shape, slope):
        rates = np.exp(slope * (age - age.mean()))
        level = np.log(data.exact.sum() / (rates @ times**shape))
        return {"shape": shape, "scale": np.exp((slope * age.mean() - level) / shape), "hazard:age": slope}

    def drop(values):
        hazard = values["shape"] * np.log(times / values["scale"]) + values["hazard:age"] * age
        plain = (np.log(values["shape"] / times) + hazard)[data.exact].sum() - np.exp(hazard).sum()
        return 2 * (fit.loglik - plain)

    def at_scale(scale, shape):
        slope = shape * np.log(scale / np.median(times)) / age.mean()
        values = {"shape": shape, "scale": scale}
        return optimize.minimize_scalar(lambda b: drop(values | {"hazard:age": b}), (slope, slope + 1e-3)).fun

    for slope, scale in limits.loc[["hazard:age", "scale"], ["lower", "upper"]].to_numpy().T:
        by_slope = optimize.minimize_scalar(lambda k, b=slope: drop(at_best_scale(k, b)), bounds=(0.5, 4))
        by_scale = optimize.minimize_scalar(lambda k, s=scale: at_scale(s, k), bounds=(0.5, 4))
        assert (by_slope.fun, by_scale.fun) == pytest.approx((3.8415, 3.8415), abs=2e-3)


@thorough
@pytest.mark.parametrize("kind", ["complete", "mixed"])
def test_bootstrap_limits_are_near_walds(kind):
    fit = fitted(kind=kind)
    ours, walds = (fit.intervals(method=method, replicates=599).iloc[2:] for method in ("bootstrap", "wald"))
    assert ((ours - walds).abs().max(axis=1).to_numpy() < 0.7 * fit.coefficients.se).all()


def test_ratios_are_those_of_two_units():
    fit = fitted()
    older, younger = (fit.given(UNIT | {"age": age}) for age in (6, 5))
    ratio = fit.ratios().iloc[0]
    assert (ratio.kind, ratio.ratio) == ("time ratio", pytest.approx(older.median() / younger.median()))
    assert [ratio.lower, ratio.upper] == pytest.approx(
        np.exp(fit.coefficients.loc[0, ["lower", "upper"]].to_numpy(float))
    )
    row = fit.coefficients.iloc[1]
    assert row.p_value == pytest.approx(2 * stats.norm.sf(abs(row.estimate / row.se)))


def test_a_term_is_tested_without_the_interactions_that_contain_it():
    tests = fitted("age * group").term_tests().set_index("term")
    pairs = {
        "age": ("group", "age + group"),
        "group": ("age", "age + group"),
        "age:group": ("age + group", "age * group"),
    }
    for term, pair in pairs.items():
        test = lifelaws.likelihood_ratio(*map(fitted, pair))
        assert tests.loc[term, ["df", "statistic", "p_value"]].tolist() == pytest.approx(
            [test.df, test.statistic, test.p_value], rel=1e-4
        )
    assert tests.df.tolist() == [1, 2, 2]


@thorough
def test_nesting_needs_the_columns_and_the_law():
    assert lifelaws.likelihood_ratio(fitted(None), fitted()).df == 3
    assert lifelaws.likelihood_ratio(fitted("I(2*age - 1)", "exponential"), fitted()).method == "chi-square"
    for null in (fitted("log(age)"), fitted("age", "log_logistic")):
        with pytest.raises(InputError, match="not known to be a smaller case"):
            lifelaws.likelihood_ratio(null, fitted())
    other = lifelaws.fit(with_covariates(sample(), sample().covariates[::-1]), "weibull", effects="age")
    with pytest.raises(InputError, match="not known to be a smaller case"):
        lifelaws.likelihood_ratio(other, fitted())


def test_models_that_are_not_nested_are_named_with_their_formulas():
    age, group = (lifelaws.fit(sample(), "weibull", effects=text) for text in ("age", "group"))
    with pytest.raises(lifelaws.InputError, match=r"weibull\[time~age\] is not .* of weibull\[time~group\]"):
        lifelaws.likelihood_ratio(age, group)


@thorough
def test_an_intercept_is_counted_against_the_plain_law_but_not_in_a_terms_test():
    fit = fitted("age", on="odds")
    assert lifelaws.likelihood_ratio(fitted(None), fit).df == 2
    test = fit.term_tests().iloc[0]
    assert test.df == 1
    assert test.statistic == pytest.approx(
        2 * (fit.loglik - fitted(None, "marshall_olkin(weibull)").loglik), abs=1e-4
    )


@thorough
def test_a_plain_null_on_the_boundary_is_resampled_with_the_covariates():
    test = lifelaws.likelihood_ratio(fitted(None, "exponential"), fitted("age", "gompertz"), 19)
    assert (test.method, test.p_value) == ("bootstrap", 0.05)


@thorough
def test_vuong_uses_each_units_own_distribution():
    first, second, data = fitted(), fitted("age", "log_logistic"), sample()
    ours, theirs = (
        np.log(np.where(data.exact, *functions(fit.model, estimates(fit), data.covariates)(data.lower)[::-1]))
        for fit in (first, second)
    )
    expected = (second.aic - first.aic) / 2 / (np.std(ours - theirs) * data.n**0.5)
    assert lifelaws.vuong(first, second).statistic == pytest.approx(expected)


def test_compare_lists_a_law_that_cannot_take_the_effects():
    table = lifelaws.compare(sample(), ["exponential", "weibull"], effects={"shape": "group"})
    assert table.status.tolist() == ["interior", "failed"] and "not on 'shape'" in table.message[1]
    with pytest.raises(InputError, match="no covariate 'grp'"):
        lifelaws.compare(sample(), effects="grp")


@pytest.mark.parametrize("on", ["time", pytest.param("odds", marks=thorough)])
def test_a_given_unit_and_its_band_are_those_of_the_plain_formulas(on):
    fit = fitted(on=on)
    values = estimates(fit)

    def odds(**changed):
        sf = functions("weibull", values | changed, pd.DataFrame([UNIT]))(1.3)[0][0]
        return np.log(1 / sf - 1)

    slopes = np.array([odds(**{k: v + 1e-6}) - odds(**{k: v - 1e-6}) for k, v in values.items()]) / 2e-6
    error = np.sqrt(slopes @ fit.covariance.to_numpy() @ slopes)
    expected = 1 / (1 + np.exp(odds() + np.array([0, 1, -1]) * 1.959964 * error))
    found = fit.band("reliability", 1.3, given=UNIT).iloc[0, 1:].tolist()
    assert found[0] == pytest.approx(expected[0], rel=1e-5)
    # The intercept of odds makes a ridge, whose profile band is only near the delta method's.
    assert found == pytest.approx(expected, rel=0.03 if on == "odds" else 1e-5)
    assert fit.given(UNIT).sf(1.3) == pytest.approx(expected[0])


def test_what_needs_a_unit_asks_for_one():
    for call in (lambda: fitted().dist, lambda: fitted().band("hazard", 1)):
        with pytest.raises(InputError, match="Give its age, group"):
            call()
    with pytest.raises(InputError, match="has no effects"):
        fitted(None).given(UNIT)


def test_residuals_follow_their_definitions_row_by_row():
    fit, data = fitted(kind="mixed"), sample("mixed")
    both = functions("weibull", estimates(fit), data.covariates)
    entry, start, end = (
        -np.log(both(np.minimum(t, 15))[0] + 1e-300) for t in (data.entry, data.lower, data.upper)
    )
    start, end = start - entry, end - entry
    within = data.left_censored | data.interval_censored
    cox_snell, quantile, deviance = (
        fit.residuals(kind).to_numpy() for kind in ("cox_snell", "quantile", "deviance")
    )
    assert cox_snell[~within] == pytest.approx(start[~within])
    martingale = (data.exact - start)[~within]
    usual = np.sign(martingale) * np.sqrt(-2 * (martingale + (data.exact * np.log(start + 1e-300))[~within]))
    assert deviance[~within] == pytest.approx(usual)
    borne = -stats.norm.logsf(quantile)
    assert (borne > start - 1e-9).all() and (borne < end + 1e-9)[~data.right_censored].all()
    i = np.flatnonzero(data.interval_censored & (start > 0))[0]

    def chance(factor):
        return np.exp(-factor * start[i]) - np.exp(-factor * end[i])

    assert cox_snell[i] == pytest.approx(
        integrate.quad(lambda h: h * np.exp(-h), start[i], end[i])[0] / chance(1)
    )
    best = -optimize.minimize_scalar(lambda factor: -chance(factor), bounds=(0.01, 50)).fun
    assert deviance[i] ** 2 == pytest.approx(2 * np.log(best / chance(1)), abs=1e-6)
    assert stats.kstest(fitted().residuals("quantile"), "norm").pvalue > 0.05


@thorough
def test_goodness_of_fit_is_that_of_the_probability_transform():
    fit = fitted(kind="complete")
    found = fit.goodness_of_fit(39)
    assert found["ks"] == pytest.approx(stats.kstest(fit.residuals(), "expon").statistic)
    assert found["ad_p_bootstrap"] > 0.05 and "pearson_p" not in found
    assert fitted(law="exponential", kind="complete").goodness_of_fit(39)["ad_p_bootstrap"] == 0.025


def test_copies_and_pickles_keep_everything():
    fit = fitted("center(age) + group")
    for twin in (copy.deepcopy(fit), pickle.loads(pickle.dumps(fit))):
        assert repr(twin) == repr(fit) and twin.given(UNIT).params == pytest.approx(fit.given(UNIT).params)
        assert twin.residuals().to_numpy() == pytest.approx(fit.residuals())
    assert loglik("weibull", estimates(fitted()), sample()) == pytest.approx(fit.loglik)


@thorough
def test_the_plot_has_a_panel_for_each_effect():
    fit = lifelaws.fit(sample("mixed"), "weibull", effects={"time": "age", "shape": "group"})
    assert len(fit.plot().axes) == 4


@pytest.mark.parametrize("one_left_early", [False, True])
def test_resamples_keep_the_end_of_the_test_at_each_stress(one_left_early):
    stress, ends = np.repeat([1, 2], 20), np.repeat([3.0, 0.5], 20)
    times = np.random.default_rng(2).weibull(2, 40) * np.repeat([3, 0.6], 20)
    ends[0] = 0.01 if one_left_early else ends[0]
    data = lifelaws.Data(np.minimum(times, ends), times < ends, covariates={"stress": stress})
    fit = estimate_of(lifelaws.fit(data, "weibull", effects="stress"))
    (drawn,) = fit.problem.model.resamples(fit.params, fit.problem.samples, 50, 0)
    assert (drawn.times[stress[drawn.row] == 2].max() == 0.5) != one_left_early


def test_terms_are_tested_under_a_held_shape_but_not_under_a_held_baseline():
    def fit(effects, **fixed):
        return lifelaws.fit(sample(), "weibull", effects=effects, fixed=fixed)

    larger = fit("age + group", shape=1)
    for smaller in ("age", None):
        test = lifelaws.likelihood_ratio(fit(smaller, shape=1), larger)
        twin = lifelaws.likelihood_ratio(fitted(smaller, "exponential"), fitted(law="exponential"))
        assert (test.statistic, test.df, test.p_value) == pytest.approx(
            (twin.statistic, twin.df, twin.p_value)
        )
    # The scale is that of a unit of age 0 in the one, and of the mean age in the other.
    for pair in [(fit("center(age)", scale=2), fit("age + group", scale=2)), (fit("age", shape=2), larger)]:
        with pytest.raises(InputError, match="not known to be a smaller case"):
            lifelaws.likelihood_ratio(*pair)
