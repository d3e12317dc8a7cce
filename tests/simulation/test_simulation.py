import numpy as np
import plain_scipy
import pytest

import lifelaws
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicate_files import read_block, reusable, write_block
from lifelaws.simulation.replicates import Procedure, joined, run_replicates

WEIBULL = {"shape": 2, "scale": 1}


def test_exact_theory_of_the_exponential_rate():
    row = lifelaws.simulate("exponential", {"rate": 3}, n=10, replicates=20_000, seed=1).summary.iloc[0]
    assert row.bias == pytest.approx(3 / 9, abs=3 * row.bias_mcse)
    assert row.mse == pytest.approx(9 * 12 / (9 * 8), abs=3 * row.mse_mcse)
    assert row["median"] == pytest.approx(30 / 9.668715, abs=3 * row.median_mcse)  # the median of a gamma(10)
    assert row.asymptotic_se == pytest.approx(3 / np.sqrt(10))


def test_monte_carlo_errors_match_the_spread_between_seeds():
    rows = [lifelaws.simulate("weibull", WEIBULL, 30, 300, seed).summary.iloc[0] for seed in range(60)]
    for measure in (
        "bias",
        "rmse",
        "median_bias",
        "median_absolute_error",
        "empirical_se",
        "coverage",
        "width",
    ):
        claimed = np.mean([row[f"{measure}_mcse"] for row in rows])
        assert np.std([row[measure] for row in rows], ddof=1) == pytest.approx(claimed, rel=0.3), measure


def test_agrees_with_an_independent_scipy_loop():
    truth = {"shape": 1.5, "scale": 1.0, "a": 2.0}
    ours = lifelaws.simulate("exponentiated(weibull)", truth, 300, 2000, seed=1).summary
    theirs = plain_scipy.simulate(list(truth.values()), 300, 250, "mle")
    error = np.hypot(ours.mean_mcse, theirs.std(axis=0) / np.sqrt(250))
    assert (np.abs(ours["mean"] - theirs.mean(axis=0)) < 3 * error).all()


def test_every_estimators_standard_errors_hold():
    methods, at = ["mle", "mps", "ls", "wls", "cvm", "ad"], {"reliability": 1, "hazard": 1, "quantile": 0.2}
    table = lifelaws.simulate("weibull", WEIBULL, 200, 1500, seed=2, method=methods, at=at).summary
    assert len(table) == 30
    np.testing.assert_allclose(table.model_se, table.empirical_se, rtol=0.08)
    np.testing.assert_allclose(table.coverage, 0.95, atol=0.025)


@pytest.mark.parametrize("kind", ["type1", "type2", "random"])
def test_censoring_has_its_share_and_its_information(kind):
    table = lifelaws.simulate(
        "weibull", WEIBULL, 400, 1500, seed=1, censoring={"type": kind, "fraction": 0.4}, at={"quantile": 0.5}
    ).summary
    assert table.censored[0] == pytest.approx(0.4, abs=0.003)
    np.testing.assert_allclose(table.empirical_se, table.asymptotic_se, rtol=0.07)


def test_no_replicate_is_hidden():
    result = lifelaws.simulate(
        "gompertz", {"alpha": 1, "beta": 0.05}, 5, 400, seed=1, censoring={"type": "type1", "time": 0.4}
    )
    counts = result.summary.iloc[0][["n_interior", "n_boundary", "n_unbounded", "n_failed"]]
    assert list(result.replicates.replicate) == list(range(400))
    assert counts.sum() == 400
    assert min(counts.n_interior, counts.n_boundary) > 0
    assert counts.n_failed >= (result.replicates.events == 0).sum() > 0


def test_fixed_parameters_and_the_choice_of_start():
    runs = [
        lifelaws.simulate("weibull", WEIBULL, 20, 30, fixed=["scale"], start=start)
        for start in ("truth", "search")
    ]
    assert list(runs[0].summary.parameter) == ["shape"]
    np.testing.assert_allclose(runs[0].replicates["shape"], runs[1].replicates["shape"], rtol=1e-5)


@pytest.mark.parametrize(
    ("scenario", "procedure"),
    [
        (
            Scenario("gompertz_poisson", {"alpha": 0.1, "beta": 2.4, "lam": 3.6}, 200),
            Procedure(points={"quantile": [0.5]}),
        ),
        (
            Scenario("gamma", {"shape": 2.0, "scale": 1.0}, 40, {"type": "random", "fraction": 0.3}),
            Procedure(),
        ),
        (Scenario("lomax", {"shape": 2.0, "scale": 1.0}, 25), Procedure("wls", "search")),
    ],
)
def test_results_do_not_depend_on_the_blocks(scenario, procedure, tmp_path):
    whole = run_replicates(scenario, procedure, 7, range(21))
    parts = joined(
        [run_replicates(scenario, procedure, 7, block) for block in (range(1), range(1, 8), range(8, 21))]
    )
    write_block(tmp_path / "0-21.csv", parts, "key")
    np.testing.assert_equal(read_block(tmp_path / "0-21.csv"), whole)
    assert len(reusable(tmp_path / "0-30.csv", range(30), "key")["status"]) == 21
    assert reusable(tmp_path / "0-30.csv", range(30), "other") is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ls", "censoring": {"type": "type2", "failures": 5}}, "complete samples only"),
        ({"censoring": {"type": "type2", "failures": 50}}, "cannot wait"),
        ({"censoring": {"type": "type1", "rate": 1}}, "exactly one of"),
        ({"method": "mom"}, "unknown estimator"),
        ({"fixed": ["shape", "scale"]}, "nothing is left"),
        ({"at": {"quantile": 2}}, "between 0 and 1"),
        ({"replicates": 0}, "whole number"),
    ],
)
def test_bad_designs_are_refused_up_front(options, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.simulate("weibull", WEIBULL, 10, **options)


def test_regular_fits_are_not_mistaken_for_the_boundary():
    """Tiny spacings make the objective noisy, and a start can lie next to a saddle."""
    assert lifelaws.simulate("weibull", WEIBULL, 200, 1000, seed=1, method="mps").summary.not_interior[0] == 0
    fits = lifelaws.simulate(
        "marshall_olkin(weibull)", WEIBULL | {"p": 2}, 30, 1000, seed=1, method="ls"
    ).replicates
    assert (np.abs(np.log(fits.p[fits.status != "interior"])) > 5).all()


def test_a_threshold_at_the_first_failure_is_an_estimate():
    """For Pareto's law both estimates, and the mean of the shape's, are known in closed form."""
    law = lifelaws.define("sim_pareto", cdf="1 - (K/x)^a", parameters=["a", "K"], support=("K", np.inf))
    truth = {"a": 3.0, "K": 2.0}
    study = lifelaws.simulate(law, truth, 20, 1000, seed=1)
    times = Scenario.checked(law, truth, 20, None).samples(1, range(1000)).times
    np.testing.assert_allclose(study.replicates.K, times[:, 0], rtol=1e-6)
    np.testing.assert_allclose(study.replicates.a, 1 / np.log(times / times[:, :1]).mean(axis=1), rtol=1e-5)
    a, k = (row for _, row in study.summary.iterrows())
    assert (a.n_interior, a.n_threshold) == (0, 1000)
    assert a.bias == pytest.approx(3 * 2 / 18, abs=3 * a.bias_mcse)
    assert k.bias == pytest.approx(times[:, 0].mean() - 2, rel=1e-4)
    assert a.asymptotic_se == pytest.approx(3 / np.sqrt(20))
    assert np.isnan([k.asymptotic_se, k.model_se, k.coverage]).all()


def test_a_law_on_the_unit_interval():
    law = lifelaws.define("sim_unit", cdf="1 - (1 - x)^b", parameters=["b"], support=(0, 1))
    row = lifelaws.simulate(law, {"b": 3}, 10, 2000, seed=1).summary.iloc[0]
    assert row.bias == pytest.approx(3 / 9, abs=3 * row.bias_mcse)  # -log(1 - x) is exponential
    with pytest.raises(lifelaws.InputError, match="lives between 0 and 1"):
        lifelaws.simulate(law, {"b": 3}, 10, at={"hazard": 2})
    with pytest.warns(UserWarning, match="too near an end"):
        lifelaws.simulate(law, {"b": 0.1}, 10, 2)


@pytest.mark.parametrize("method", ["pce", "rtad", "ltad"])
def test_the_percentile_and_tail_estimators_have_their_errors(method):
    table = lifelaws.simulate("weibull", WEIBULL, 200, 600, seed=2, method=method).summary
    np.testing.assert_allclose(table.model_se, table.empirical_se, rtol=0.1)
