"""Fits with effects, against survreg, a plain SciPy likelihood, and themselves in other units."""

import shutil
import subprocess
from functools import cache

import numpy as np
import pandas as pd
import pytest
from with_effects import assert_is_the_maximum, estimates, loglik, sample, with_covariates

import lifelaws
from lifelaws import InputError
from lifelaws.engine import terms
from lifelaws.inference.models.building import model_and_sample
from lifelaws.inference.objectives import of_regression
from lifelaws.inference.problem import ONE_POINT

thorough = pytest.mark.thorough
BOTH = "age + group"


@cache
def weibull(kind="censored"):
    return lifelaws.fit(sample(kind), "weibull", effects=BOTH)


def from_r(script, text=""):
    command = ["Rscript", "-e", f"library(survival); options(digits=15); {script}"]
    done = shutil.which("Rscript") and subprocess.run(command, input=text, capture_output=True, text=True)
    if not done or "no package called" in done.stderr:
        pytest.skip("needs R with survival")
    assert done.returncode == 0, done.stderr
    return np.array(done.stdout.split(), dtype=float)


@pytest.mark.parametrize(
    "law",
    [
        "weibull",
        *(
            pytest.param(law, marks=thorough)
            for law in ("lognormal", "loglogistic", "exponential", "rayleigh")
        ),
    ],
)
def test_weighted_and_interval_censored_data_agree_with_survreg(law):
    data = with_covariates(sample("mixed"), sample("mixed").covariates, entry=False)
    bounds = {
        "l": np.where(data.left_censored, np.nan, data.lower),
        "u": np.where(data.right_censored, np.nan, data.upper),
    }
    script = (
        "d <- read.csv('stdin'); f <- survreg(Surv(l, u, type='interval2') ~ age * group, d, weights=w, "
        f"dist='{law}', rel.tolerance=1e-13); cat(f$loglik[2], coef(f)[-1], sqrt(diag(vcov(f)))[2:6])"
    )
    theirs = from_r(script, data.covariates.assign(**bounds, w=data.count).to_csv(index=False))
    fit = lifelaws.fit(data, law, effects="age * group")
    assert [fit.loglik, *fit.coefficients.estimate, *fit.coefficients.se] == pytest.approx(theirs, abs=1e-6)


@thorough
def test_the_motor_insulation_has_its_published_arrhenius_fit():
    temp, time, failed = from_r("cat(unlist(subset(MASS::motors, temp > 150)))").reshape(3, -1)
    data = lifelaws.Data(time, failed, covariates={"temp": temp})
    fit = lifelaws.fit(data, "weibull", effects="I(1000/(temp + 273.2))")
    found = np.log(fit.params["scale"]), fit.coefficients.estimate[0], 1 / fit.params["shape"], fit.loglik
    assert found == pytest.approx((-11.89122, 9.03834, 0.36128, -144.3449), abs=5e-5)


@pytest.mark.parametrize(
    ("law", "effects", "kind"),
    [
        ("weibull", {"hazard": BOTH}, "mixed"),
        ("log_logistic", {"odds": BOTH}, "complete"),
        *(
            pytest.param(*case, marks=thorough)
            for case in [
                ("weibull", {"time": BOTH, "shape": "group"}, "mixed"),
                ("weibull", {"hazard": "age - 1", "shape": "group"}, "censored"),
                ("weibull", {"odds": BOTH}, "censored"),
                ("weibull", {"time": "age", "hazard": "group"}, "censored"),
                ("gompertz", {"time": "age", "hazard": BOTH}, "mixed"),
                ("gamma", {"time": "age", "shape": "group"}, "mixed"),
                ("lognormal", {"hazard": "age - 1", "odds": "group - 1", "time": "group"}, "mixed"),
                ("lognormal", {"mu": BOTH, "sigma": "age"}, "censored"),
                ("exponential", {"rate": BOTH}, "mixed"),
                ("exponentiated(weibull)", {"time": "age", "a": "group"}, "censored"),
            ]
        ),
    ],
)
def test_the_fit_is_the_maximum_of_a_plain_likelihood(law, effects, kind):
    assert_is_the_maximum(lifelaws.fit(sample(kind), law, effects=effects), sample(kind))


@thorough
@pytest.mark.parametrize("kind", ["cdf", "hazard", "pdf"])
def test_a_typed_law_fits_as_its_built_in_twin(kind):
    rate = "shape/scale*(x/scale)^(shape - 1)"
    text = {"cdf": "1 - exp(-(x/scale)^shape)", "hazard": rate, "pdf": f"{rate}*exp(-(x/scale)^shape)"}[kind]
    law = lifelaws.define(f"twin_{kind}", parameters=["shape", "scale"], **{kind: text})
    data = sample(n=60)
    assert_is_the_maximum(lifelaws.fit(data, law, effects={"hazard": "age"}), data, "weibull")


@thorough
@pytest.mark.filterwarnings("ignore:Limits are left out")
@pytest.mark.parametrize("effects", [{"time": "age"}, {"mu": "age"}, {"hazard": "age"}])
def test_a_threshold_moves_with_time_and_its_local_maximum_is_given(effects):
    base = sample("complete", shape=3.0)
    age = base.covariates.age.to_numpy()
    data = lifelaws.Data(base.lower + 2 * np.exp(0.3 * (age - 5)), covariates=base.covariates)
    fit = lifelaws.fit(data, "shifted_weibull", effects=effects)
    assert (fit.status, fit.k) == ("unbounded", 4)
    values = estimates(fit)
    assert loglik("shifted_weibull", values, data) == pytest.approx(fit.loglik)
    for name in values:
        for factor in (0.999, 1.001):
            assert loglik("shifted_weibull", values | {name: factor * values[name]}, data) < fit.loglik
    assert fit.given({"age": 6}).cdf(5) == pytest.approx(
        1 - fit.band("reliability", 5, given={"age": 6}).estimate[0]
    )


@thorough
def test_numpy_gives_what_compiled_code_does(monkeypatch):
    model, rows = model_and_sample("gamma", {"time": "age", "shape": "group"}, sample("censored", 40))
    theta = np.array([[0.3, 0.2, 0.1, -0.2, 0.3]])
    compiled = model.objective(rows)(theta, ONE_POINT)
    monkeypatch.setattr(terms, "may_run_compiled_code", lambda: False)
    monkeypatch.setattr(of_regression, "_kernel", of_regression._kernel.__wrapped__)
    assert model.objective(rows)(theta, ONE_POINT) == pytest.approx(compiled, rel=1e-7)
    assert model.objective(rows).value(theta, ONE_POINT) == pytest.approx(compiled[:, 0])


@thorough
def test_counted_rows_fit_as_their_units_do():
    data = sample("mixed")
    rows = np.repeat(np.arange(len(data.count)), data.count.astype(int))[::-1]
    columns = {name: getattr(data, name)[rows] for name in ("lower", "upper", "entry")}
    units = lifelaws.fit(
        lifelaws.Data(**columns, covariates=data.covariates.iloc[rows]), "weibull", effects=BOTH
    )
    pd.testing.assert_frame_equal(units.coefficients, weibull("mixed").coefficients, rtol=1e-4)


def test_a_plain_fit_ignores_covariates():
    data = sample()
    bare = lifelaws.Data(lower=data.lower, upper=data.upper)
    assert lifelaws.fit(data, "weibull").params == lifelaws.fit(bare, "weibull").params


@pytest.mark.parametrize(
    ("law", "effects"),
    [
        ("weibull", {"hazard": "age * group"}),
        *(
            pytest.param(*case, marks=thorough)
            for case in [
                ("weibull", {"odds": BOTH}),
                ("weibull", {"hazard": "age", "shape": "group"}),
                ("lognormal", {"hazard": BOTH}),
                ("lindley", {"time": BOTH}),
                ("gompertz", {"time": "age + I(age**2)"}),
            ]
        ),
    ],
)
def test_results_do_not_depend_on_unit_origin_or_reference_level(law, effects):
    data, frame = sample(), sample().covariates
    moved = pd.DataFrame({"age": 3e9 + 1e6 * frame.age, "group": frame.group.replace({"A": "Z"})})
    ours, theirs = (lifelaws.fit(with_covariates(data, one), law, effects=effects) for one in (frame, moved))
    assert (theirs.status, theirs.k, theirs.loglik) == (
        ours.status,
        ours.k,
        pytest.approx(ours.loglik, abs=1e-6),
    )
    units = {"age": 6, "group": "A"}, {"age": 3.006e9, "group": "Z"}
    bands = [fit.band("quantile", 0.1, given=unit) for fit, unit in zip((ours, theirs), units, strict=True)]
    pd.testing.assert_frame_equal(*bands, rtol=1e-4)
    assert theirs.given(units[1]).ppf(0.1) == pytest.approx(bands[0].estimate[0], rel=1e-4)


@pytest.mark.parametrize(
    ("law", "effects", "intercepts"),
    [
        ("weibull", {"time": "age", "hazard": "group"}, ()),
        ("weibull", {"odds": "age"}, ("odds",)),
        ("weibull", {"odds": "age - 1"}, ()),
        ("marshall_olkin(weibull)", {"odds": "age"}, ()),
        ("weibull", {"hazard": "age", "shape": "group"}, ()),
        ("weibull", {"hazard": "group", "shape": "group"}, ()),  # each group has its own Weibull law
        ("lindley", {"time": "age"}, ("time",)),
        ("lognormal", {"hazard": "age"}, ("hazard",)),
        ("gompertz", {"time": "age", "hazard": "age"}, ()),
        ("shifted_weibull", {"time": "age"}, ()),
    ],
)
def test_an_intercept_is_added_just_where_the_law_is_not_closed(law, effects, intercepts):
    assert model_and_sample(law, effects, sample())[0].intercepts == intercepts


@pytest.mark.parametrize(
    ("law", "effects", "reason"),
    [
        (
            "weibull",
            {"time": "age", "hazard": BOTH},
            "effect of age on hazard does only what the effects on time",
        ),
        ("weibull", {"time": "group", "scale": "group"}, "on scale does only what the effects on time"),
        (
            "log_logistic",
            {"time": "age", "odds": "I(2*age + 1)"},
            "on odds does only what the effects on time",
        ),
        ("gompertz", {"alpha": "age", "hazard": "age"}, "on hazard does only what the effects on alpha"),
        ("weibull", "age + group + I(3 - age/7)", r"collinear: I\(3 - age / 7\) follows from age,"),
        ("weibull", {"shap": "age"}, "Did you mean 'shape'"),
        ("weibull", ["age"], "effects must be a formula"),
    ],
)
def test_what_cannot_be_told_apart_is_refused(law, effects, reason):
    with pytest.raises(InputError, match=reason):
        lifelaws.fit(sample(), law, effects=effects)


@thorough
def test_an_effect_that_only_other_effects_leave_unclosed_is_measured_from_the_average_unit():
    data, effects = sample("mixed"), {"hazard": "age", "shape": "group"}
    fit, mean = (
        lifelaws.fit(data, "weibull", effects=effects),
        np.average(data.covariates.age, weights=data.count),
    )
    assert fit.k == 5 and f"from the average unit, with age = {mean:.6g}" in fit.message
    assert_is_the_maximum(fit, with_covariates(data, data.covariates.assign(age=data.covariates.age - mean)))
    test = lifelaws.likelihood_ratio(lifelaws.fit(data, "weibull", effects={"hazard": "age"}), fit)
    assert (test.df, test.method) == (2, "chi-square")
    pinned = lifelaws.fit(data, "weibull", effects={"hazard": "age - 1", "shape": "group + age"})
    with pytest.raises(InputError, match="not known to be a smaller case"):
        lifelaws.likelihood_ratio(fit, pinned)


@thorough
@pytest.mark.parametrize(
    "effects", [{"odds": "age + group - 1"}, {"hazard": "age - 1", "shape": "group"}], ids=["odds", "mix"]
)
def test_minus_one_gives_the_textbook_model(effects):
    fit = lifelaws.fit(sample(), "weibull", effects=effects)
    assert fit.k == 5 and "Intercept" not in fit.coefficients.term.tolist()
    assert_is_the_maximum(fit, sample())


@thorough
def test_a_baseline_beyond_floating_point_is_named_and_harms_nothing():
    far = with_covariates(sample(), sample().covariates.assign(age=sample().covariates.age + 5000))
    fit = lifelaws.fit(far, "weibull", effects=BOTH)
    assert "cannot show its scale" in fit.message and np.isnan(fit.standard_errors["scale"])
    pd.testing.assert_frame_equal(fit.coefficients, weibull().coefficients, rtol=1e-4)
    assert fit.residuals().to_numpy() == pytest.approx(weibull().residuals(), rel=1e-5)


def test_time_may_not_move_a_fixed_support():
    law = lifelaws.define("unit_power", parameters=["a"], cdf="x^a", support=(0, 1))
    with pytest.raises(InputError, match="would move the fixed ends"):
        lifelaws.fit(lifelaws.Data([0.2, 0.5, 0.7], covariates={"z": [1, 2, 4]}), law, effects="z")


def test_other_estimators_are_refused():
    with pytest.raises(InputError, match="use 'mle' with effects"):
        lifelaws.fit(sample("complete"), "weibull", effects="age", method="mps")


@pytest.mark.parametrize(
    "fixed", [{"scale": 0.8}, {"hazard:age": -0.3, "shape": 2}, {"shape": 2, "scale": 0.8}]
)
def test_held_values_are_those_at_covariates_zero(fixed):
    fit = lifelaws.fit(sample(), "weibull", effects={"hazard": BOTH}, fixed=fixed)
    assert fit.k == 5 - len(fixed) and fixed.items() <= estimates(fit).items()
    assert_is_the_maximum(fit, sample())


@thorough
def test_a_large_sample_with_a_rare_group_is_fitted_on_all_its_rows():
    data = sample(n=20_000)
    frame = data.covariates.assign(group=lambda f: f.group.mask(np.arange(len(f)) % 4000 == 7, "D"))
    data = with_covariates(data, frame)
    assert_is_the_maximum(lifelaws.fit(data, "weibull", effects=BOTH), data)
