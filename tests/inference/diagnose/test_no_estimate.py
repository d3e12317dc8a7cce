"""Fits with effects in which some coefficients have no estimate, and the rest do."""

from functools import cache

import numpy as np
import pytest
from with_effects import sample

import lifelaws

thorough = pytest.mark.thorough


def without_failures(data, chosen, **more):
    return lifelaws.Data(
        data.lower, data.exact & ~np.asarray(chosen), covariates=data.covariates.assign(**more)
    )


@cache
def group_apart(level):
    data = without_failures(sample(), sample().covariates.group == level)
    kept = (data.covariates.group != level).to_numpy()
    rest = lifelaws.Data(data.lower[kept], data.exact[kept], covariates=data.covariates[kept])
    return [lifelaws.fit(one, "weibull", effects="age + group") for one in (data, rest)]


def test_a_group_without_failures_is_named_and_the_rest_is_the_fit_without_it():
    fit, rest = group_apart("C")
    assert (fit.status, fit.boundary) == ("boundary", {"time:group[T.C]": np.inf})
    assert "No unit with group = C failed" in fit.message
    numbers = fit.coefficients.iloc[:, 2:].to_numpy(float)
    assert numbers[2, 0] == np.inf and np.isnan(numbers[2, 1:]).all()
    assert numbers[:2] == pytest.approx(rest.coefficients.iloc[:, 2:].to_numpy(float), rel=1e-3)
    assert fit.standard_errors == pytest.approx(rest.standard_errors, rel=1e-4)


def test_a_reference_without_failures_leaves_every_contrast_without_an_estimate():
    fit, rest = group_apart("A")
    assert fit.boundary == {"scale": np.inf, "time:group[T.B]": -np.inf, "time:group[T.C]": -np.inf}
    assert fit.params["scale"] == np.inf and fit.ratios().ratio[1] == 0
    unit, apart = {"age": 5, "group": "C"}, {"age": 5, "group": "A"}
    ours, theirs = (one.band("quantile", 0.1, given=unit).to_numpy() for one in (fit, rest))
    assert ours == pytest.approx(theirs, rel=1e-4)
    assert fit.given(unit).median() == pytest.approx(rest.given(unit).median(), rel=1e-4)
    assert fit.band("quantile", 0.1, given=apart).iloc[0, 1:].isna().all()
    with pytest.raises(lifelaws.InputError, match="this unit has no estimate"):
        fit.given(apart)


@thorough
def test_the_profile_gives_the_one_limit_that_exists():
    fit = group_apart("C")[0]
    lower, upper = fit.intervals().loc["time:group[T.C]", ["lower", "upper"]]
    data = without_failures(sample(), sample().covariates.group == "C")
    held = lifelaws.fit(data, "weibull", effects="age + group", fixed={"time:group[T.C]": lower})
    assert upper == np.inf and 2 * (fit.loglik - held.loglik) == pytest.approx(3.8415, abs=1e-3)


@thorough
def test_the_contrast_of_two_groups_without_failures_has_no_direction():
    fit = lifelaws.fit(
        without_failures(sample(), sample().covariates.group != "C"), "weibull", effects="group"
    )
    assert np.isnan(fit.boundary["time:group[T.B]"]) and fit.boundary["time:group[T.C]"] == -np.inf
    assert "No unit with group = A, or with group = B failed" in fit.message


@thorough
def test_separation_by_a_measurement_is_named():
    dose = np.where(sample().exact, 0, np.arange(240) / 100)
    fit = lifelaws.fit(without_failures(sample(), False, dose=dose), "weibull", effects="age + dose")
    assert fit.boundary == {"time:dose": np.inf} and "Separation: the covariates set apart" in fit.message


@thorough
@pytest.mark.parametrize("shape", [0.5, 1.6, 25.0])
def test_one_survivor_among_thousands_is_no_estimate(shape):
    data = sample(n=6000, shape=shape)
    alone = np.arange(6000) == np.flatnonzero(data.right_censored)[5]
    fit = lifelaws.fit(without_failures(data, False, alone=alone), "weibull", effects="age + group + alone")
    assert (fit.status, fit.boundary) == ("boundary", {"time:alone[T.True]": np.inf})


@thorough
@pytest.mark.parametrize(("cure", "sign"), [("cure", 1), ("promotion_cure", -1)])
def test_a_group_that_is_wholly_cured(cure, sign):
    data = without_failures(sample(cured=0.3), sample(cured=0.3).covariates.group == "A")
    fit = lifelaws.fit(data, f"{cure}(weibull)", effects={"cured": "group"})
    assert fit.boundary == {
        "cured": 1,
        "cured:group[T.B]": -sign * np.inf,
        "cured:group[T.C]": -sign * np.inf,
    }
    assert "No unit with group = A failed" in fit.message
    assert fit.given({"group": "C"}).params["cured"] == pytest.approx(0.45, abs=0.15)


@thorough
def test_a_group_in_which_none_is_cured():
    data = sample(cured=0.3)
    kept = (data.covariates.group != "B").to_numpy() | data.exact
    data = lifelaws.Data(data.lower[kept], data.exact[kept], covariates=data.covariates[kept])
    fit = lifelaws.fit(data, "cure(weibull)", effects={"cured": "group"})
    assert fit.boundary == {"cured:group[T.B]": -np.inf}
    assert "The cured share goes to 0 for units with group = B" in fit.message


@thorough
def test_coefficients_keep_their_errors_where_the_law_goes_to_a_limit():
    fit, limit = (lifelaws.fit(sample(), law, effects="age + group") for law in ("lomax", "exponential"))
    assert (fit.boundary, fit.limit) == ({"shape": np.inf, "scale": np.inf}, "exponential")
    assert fit.coefficients.se.to_numpy() == pytest.approx(limit.coefficients.se, rel=1e-3)
    unit = {"age": 5, "group": "C"}
    assert fit.given(unit).median() == pytest.approx(limit.given(unit).median(), rel=1e-4)


@thorough
def test_one_inspection_cannot_tell_a_shape():
    data = sample("complete")
    failed = data.lower < 2
    seen = lifelaws.Data(
        lower=np.where(failed, 0, 2), upper=np.where(failed, 2, np.inf), covariates=data.covariates
    )
    fit = lifelaws.fit(seen, "weibull", effects="age")
    assert fit.status == "boundary" and np.isnan([*fit.params.values(), *fit.coefficients.estimate]).all()


@thorough
def test_a_lone_failure_with_a_shape_of_its_own_is_a_spike():
    data = sample("complete", n=40)
    frame = data.covariates.assign(alone=np.arange(40) == 3)
    fit = lifelaws.fit(
        lifelaws.Data(data.lower, covariates=frame), "weibull", effects={"time": "alone", "shape": "alone"}
    )
    assert fit.status == "unbounded" and fit.coefficients.se.isna().all()


@thorough
@pytest.mark.parametrize(("law", "on"), [("lognormal", "hazard"), ("promotion_cure(weibull)", "cured")])
def test_a_unit_keeps_its_distribution_where_its_parameters_leave_floating_point(law, on):
    """Both tend to Weibull's proportional hazards."""
    data, unit = sample(n=100), {"age": 5, "group": "B"}
    fit = lifelaws.fit(data, law, effects={on: "age + group"})
    limit = lifelaws.fit(data, "weibull", effects={"hazard": "age + group"})
    assert fit.status == "boundary" and not np.isnan(list(fit.boundary.values())).any()
    assert fit.given(unit).ppf(0.3) == pytest.approx(limit.given(unit).ppf(0.3), rel=1e-3)
    assert fit.coefficients.se.iloc[-1] == pytest.approx(limit.coefficients.se.iloc[-1], rel=0.02)


@thorough
@pytest.mark.parametrize("seed", [5, 8, 10])
@pytest.mark.parametrize(
    ("law", "on", "end"), [("exponential", "time", np.inf), ("log_logistic", "odds", -np.inf)]
)
def test_complete_separation_sends_no_bystander_to_infinity(law, on, end, seed):
    """The dose alone tells who had failed at inspection, so any coefficient of the noise fits as well."""
    rng = np.random.default_rng(seed)
    dose, noise, seen = rng.normal(size=60), rng.normal(size=60), rng.weibull(2, 60)
    data = lifelaws.Data(
        lower=np.where(dose > 0, seen, 0),
        upper=np.where(dose > 0, np.inf, seen),
        covariates={"dose": dose, "noise": noise},
    )
    fit = lifelaws.fit(data, law, effects={on: "dose + noise"})
    assert fit.boundary[f"{on}:dose"] == end and np.isnan(fit.boundary[f"{on}:noise"])


@thorough
@pytest.mark.parametrize("reference", ["A", "B"])
def test_rounding_under_a_tiny_hazard_ratio_is_no_curvature(reference):
    """As the shape grows and the hazard ratio shrinks, the gamma law tends to one with a threshold."""
    rng, group = np.random.default_rng(0), np.repeat(["A", "B"], 70)
    times = (0.05 + rng.exponential(size=140)) * np.where(group == "A", 1, 2)
    data = lifelaws.Data(times, covariates={"group": group})
    fit = lifelaws.fit(data, "gamma", effects={"hazard": f"C(group, '{reference}')"})
    assert fit.status == "boundary" and list(fit.boundary) == ["shape", "scale", "hazard:Intercept"]
    assert fit.coefficients.se.isna().tolist() == [True, False]


def test_a_baseline_in_the_gap_of_a_separation_has_no_estimate():
    """Units above 0 are cured and those below are not, so any share at 0 fits as well."""
    rng = np.random.default_rng(5)
    x = rng.normal(size=40)
    times = np.where(x > 0, 3, rng.weibull(2, 40))
    fit = lifelaws.fit(
        lifelaws.Data(times, x < 0, covariates={"x": x}), "cure(weibull)", effects={"cured": "x"}
    )
    assert np.isnan(fit.params["cured"]) and list(fit.boundary) == ["cured", "cured:x"]
    assert fit.params["shape"] == pytest.approx(
        lifelaws.fit(times[x < 0], "weibull").params["shape"], rel=1e-3
    )
