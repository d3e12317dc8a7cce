"""The cases that break other fitters, and what each status promises."""

import numpy as np
import pandas as pd
import pytest
from support import ROOT, data, fitted

import lifelaws
from lifelaws.cli import main
from lifelaws.inference import fitting
from lifelaws.inference.diagnose import status
from lifelaws.inference.records import fitted_record
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import family
from lifelaws.study.other_estimators import other_fit


def test_heavy_censoring():
    fit = lifelaws.fit([1, 2, 3, 4, 5] + [6] * 100, "weibull", event=[1] * 5 + [0] * 100)
    assert [*fit.params.values(), fit.loglik] == pytest.approx([1.215545, 71.83222, -28.970338], rel=1e-6)


def test_a_large_scale_has_finite_intervals():
    fit = lifelaws.fit(data("yarn") * 1000, "weibull")
    for method in ("wald", "profile"):
        assert np.isfinite(fit.intervals(method=method).to_numpy()).all()


@pytest.mark.parametrize("name", ["weibull", "gompertz", "lognormal", "gamma"])
@pytest.mark.parametrize(("times", "event"), [([1, 2, 3, 4, 5], [0, 0, 0, 0, 1]), ([3, 3, 3], None)])
def test_a_spike_has_no_estimate(name, times, event):
    fit = lifelaws.fit(times, name, event)
    assert fit.status == "unbounded"
    assert np.isnan([*fit.params.values(), fit.aic]).all()
    with pytest.raises(lifelaws.InputError, match="no fitted distribution"):
        _ = fit.dist


def test_tight_data_are_no_spike():
    times = 1000 + np.random.default_rng(0).normal(size=50)
    assert [lifelaws.fit(times, name).status for name in ("weibull", "gamma")] == ["interior"] * 2
    beyond = lifelaws.fit(times, "gompertz")  # alpha would be e^-1000
    assert beyond.status == "failed"
    assert lifelaws.fit(times + 1e5, "gompertz").status == "failed"
    assert "floating-point" in beyond.message


def test_a_decreasing_hazard_sends_gompertz_to_the_exponential():
    times = lifelaws.model("weibull")(shape=0.6, scale=5).rvs(100, random_state=1)
    fit = lifelaws.fit(times, "gompertz")
    assert (fit.status, fit.boundary, fit.limit) == ("boundary", {"beta": 0}, "exponential")
    assert fit.loglik == pytest.approx(-100 * (1 + np.log(times.mean())), abs=1e-6)
    assert fit.intervals(method="wald")[["lower", "upper"]].isna().all(axis=None)
    assert fit.covariance.isna().all(axis=None)
    assert fit.intervals().loc["beta", "lower"] == 0


@pytest.mark.parametrize(
    ("name", "dataset", "limit"),
    [
        ("gompertz_poisson", "repair_times", "exponential"),
        ("poisson_min(gompertz)", "turbocharger", "gompertz"),
        ("lomax", "glass_fibres", "exponential"),
        ("beta_generalized_exponential", "glass_fibres", "zografos_balakrishnan(weibull)"),
    ],
)
def test_the_named_limit_has_the_same_likelihood(name, dataset, limit):
    fit = fitted(dataset, name)
    assert (fit.status, fit.limit) == ("boundary", limit)
    assert fit.loglik == pytest.approx(fitted(dataset, limit).loglik, abs=1e-5)


def test_both_limits_of_exponentiated_generalized_nh():
    law = lifelaws.model("exponentiated_generalized_nh")
    source = lifelaws.model("exponentiated(weibull)")(shape=2, scale=1, a=0.5)
    samples, limits = source.rvs((7, 100), random_state=1), set()
    for times in samples:
        if (fit := lifelaws.fit(times, law)).limit:
            assert fit.loglik == pytest.approx(lifelaws.fit(times, fit.limit).loglik, abs=1e-4)
            limits.add(fit.limit)
        outdone = lifelaws.fit(times, "exponentiated(weibull)").loglik > fit.loglik + 1e-3
        assert outdone == ("reaches a higher log-likelihood" in fit.message)
    assert {"generalized_gompertz", "exponentiated(weibull)"} <= limits


def test_a_limit_beyond_floating_point_is_quoted():
    fit, limit = (
        fitted("turbocharger", name) for name in ("exponentiated_generalized_nh", "exponentiated(weibull)")
    )
    assert f"reaches a higher log-likelihood of {limit.loglik:.4f}" in fit.message


def test_the_shifted_law_is_unbounded_and_labels_its_local_maximum():
    truth = lifelaws.model("shifted_exponentiated_weibull")(alpha=2, lam=1, beta=2, mu=3)
    times = truth.rvs(600, random_state=3)
    fit = lifelaws.fit(times, truth.law)
    assert fit.status == "unbounded"
    assert "best interior local maximum" in fit.message
    assert truth.logpdf(times).sum() < fit.loglik < truth.logpdf(times).sum() + 8
    assert np.isnan(fit.aic)
    assert fitted("yarn", "shifted_exponentiated_weibull").loglik == np.inf


def test_a_redundant_parameter_is_held_and_not_counted():
    fit = fitted("yarn", "exponentiated(exponentiated(exponential))")
    assert "a2 is redundant" in fit.message
    assert fit.aic == pytest.approx(fitted("yarn", "exponentiated_exponential").aic)


def test_fixed_parameters():
    fit = lifelaws.fit(data("yarn"), "weibull", fixed={"shape": 1})
    assert (fit.k, fit.params["scale"]) == (1, pytest.approx(data("yarn").mean(), rel=1e-6))


def test_ties_get_a_fit_and_a_note():
    fit = lifelaws.fit([1] * 20 + [2] * 30 + [3] * 10, "weibull")
    assert fit.status == "interior"
    assert "assume no ties" in fit.message


def test_all_censored():
    assert "no failure" in lifelaws.fit([1, 2], "weibull", [0, 0]).message


def test_one_failing_model_does_not_stop_a_comparison(monkeypatch):
    search = fitting.searched
    monkeypatch.setattr(
        fitting, "searched", lambda problem: 1 / 0 if problem.model.name == "gamma" else search(problem)
    )
    table = lifelaws.compare(pd.Series(data("yarn")), ["gamma", "shifted_weibull", "exponential", "weibull"])
    assert list(table.model) == ["weibull", "exponential", "gamma", "shifted_weibull"]
    assert list(table["rank"].isna()) == [False, False, True, True]
    assert "ZeroDivisionError" in table.message[2]
    assert table.weight.sum() == pytest.approx(1)


@pytest.mark.parametrize("fault", [TypeError, KeyError, ValueError, AssertionError, MemoryError])
def test_a_fault_of_the_program_is_no_verdict(fault, monkeypatch, capsys):
    def broken(problem):
        raise fault("ours")

    monkeypatch.setattr(fitting, "searched", broken)
    law, sample = family("weibull"), Samples.of(data("yarn"))
    for call in (
        lambda: lifelaws.compare(data("yarn"), ["weibull"]),
        lambda: fitted_record(law, sample, 0.95),
        lambda: other_fit(law, sample, "mps", 0.95),
    ):
        with pytest.raises(fault, match="ours"):
            call()
    assert main(["fit", str(ROOT / "data/raw/yarn.csv")]) == 3
    printed = capsys.readouterr()
    assert "fault of the program" in printed.err and "failed" not in printed.out


@pytest.mark.parametrize(
    ("times", "event", "message"),
    [
        ([1, 0, 2], None, r"times\[1\] is 0"),
        ([1, np.nan], None, r"times\[1\] is nan"),
        (["a"], None, "numbers only"),
        ([], None, "non-empty"),
        ([1, 2], [1], "shape"),
        ([1, 2], [1, 2], r"event\[1\] is 2"),
    ],
)
def test_bad_samples_are_refused(times, event, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.fit(times, "weibull", event)


def test_a_sample_larger_than_a_block_is_searched_for_spikes(monkeypatch):
    monkeypatch.setattr(status, "_BLOCK", 3)
    assert lifelaws.fit([1, 2, 3, 4, 9], "weibull", [0, 0, 0, 0, 1]).status == "unbounded"
