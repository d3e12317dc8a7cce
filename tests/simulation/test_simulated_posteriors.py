"""Bayes in a simulation. An exponential rate under a gamma prior has everything in closed form."""

import numpy as np
import pytest
from scipy import stats

import lifelaws
from lifelaws.errors import InputError
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.measures import summarise_posteriors
from lifelaws.simulation.posteriors import bayes_procedure, run_posteriors
from lifelaws.simulation.replicate_files import read_block, write_block
from lifelaws.simulation.replicates import Procedure, joined

RATE = {"rate": "gamma(shape=3, rate=2)"}
WEIBULL = {"shape": "gamma(shape=2, rate=1)", "scale": "gamma(shape=2, rate=0.5)"}


def test_censored_replicates_have_the_closed_form_on_the_samples_of_maximum_likelihood():
    study = lifelaws.simulate(
        "exponential", {"rate": 1}, 15, 16, seed=2, method=["mle", "bayes"], priors=RATE,
        losses=["squared", "linex(2)", "entropy(1)"], censoring={"type": "type1", "time": 1.2},
    )  # fmt: skip
    fits = study.replicates.query("estimator == 'mle'")
    shape, rate = 3 + fits["events"].to_numpy(), 2 + (fits["events"] / fits["rate"]).to_numpy()
    exact = {
        "squared": shape / rate,
        "linex(2)": shape / 2 * np.log1p(2 / rate),
        "entropy(1)": (shape - 1) / rate,
    }
    lower, upper = stats.gamma.ppf([[0.025], [0.975]], shape, scale=1 / rate)
    for loss, values in exact.items():
        own = study.replicates[study.replicates["loss"] == loss]
        assert own["rate"].to_numpy() == pytest.approx(values, rel=0.04)
        (row,) = study.summary[study.summary["loss"] == loss].itertuples()
        assert row.bias == pytest.approx(values.mean() - 1, abs=0.01)
        assert row.mse == pytest.approx(((values - 1) ** 2).mean(), rel=0.08)
        assert row.bias_mcse == pytest.approx(values.std(ddof=1) / 4, rel=0.05)
        assert row.equal_tailed_width == pytest.approx((upper - lower).mean(), rel=0.03)
        assert row.width < row.equal_tailed_width
        assert row.coverage == ((own["hpd_lower:rate"] <= 1) & (own["hpd_upper:rate"] >= 1)).mean()
        assert row.n_used == row.n_converged == 16
    assert "linex(2)" in repr(study)


def test_improper_posteriors_are_counted_and_leave_no_number():
    """Under log_flat, a sample without a failure has no posterior."""
    study = lifelaws.simulate(
        "exponential", {"rate": 1}, 3, 12, seed=1, method="bayes", priors={"rate": "log_flat"},
        censoring={"type": "type1", "time": 0.3},
    )  # fmt: skip
    (row,), empty = study.summary.itertuples(), study.replicates["events"] == 0
    assert 0 < empty.sum() == row.n_improper < 12
    assert study.replicates.loc[empty, ["rate", "hpd_lower:rate"]].isna().all(axis=None)
    assert row.n_used + row.n_doubtful + row.n_unreliable == 12 - row.n_improper


def test_blocks_change_nothing_and_flawed_replicates_are_not_averaged(tmp_path):
    scenario = Scenario.checked(
        "weibull", {"shape": 2, "scale": 1}, 20, {"type": "progressive", "failures": 12}
    )
    like = Procedure(points={"reliability": [1.0]})
    procedure, _ = bayes_procedure(scenario, like, WEIBULL, ["squared", "linex(-1)"], 0.9)
    whole = run_posteriors(scenario, procedure, 1, range(4))
    parts = joined([run_posteriors(scenario, procedure, 1, part) for part in (range(1), range(1, 4))])
    write_block(tmp_path / "block.csv", parts, "key")
    np.testing.assert_equal(read_block(tmp_path / "block.csv"), whole)

    whole["status"] = np.array(["unreliable", *whole["status"][1:]])
    whole["flaw:squared:shape"] = np.array(["", "beyond_draws", "", ""])
    rows = {(row.loss, row.parameter): row for row in summarise_posteriors(scenario, procedure, whole)}
    shape, scale = rows["squared", "shape"], rows["linex(-1)", "scale"]
    assert (shape.n_unreliable, shape.n_doubtful, shape.n_used) == (1, 1, 2)
    assert shape.mean == pytest.approx(whole["squared:shape"][2:].mean())
    # E exp(scale) is infinite under a prior whose rate is below 1.
    assert (scale.n_nonexistent, scale.n_used) == (3, 0)
    assert np.isnan([scale.bias, scale.mse]).all()


def test_a_regression_under_wide_priors_agrees_with_maximum_likelihood():
    study = lifelaws.simulate(
        "exponential", {"rate": 1, "time:group[T.B]": 0.5}, 60, 3, method=["mle", "bayes"], effects="group",
        design={"group": ["A", "B"]}, priors={"rate": "log_flat", "group": "normal(mu=0, sigma=20)"},
    )  # fmt: skip
    fits, means = (
        own["time:group[T.B]"].to_numpy() for _, own in study.replicates.groupby("estimator", sort=False)
    )
    assert means == pytest.approx(fits, abs=0.03)
    assert np.ptp(fits) > 0.1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "bayes"}, "needs a prior for rate"),
        ({"priors": RATE}, "add it to the methods"),
        ({"method": "bayes", "priors": RATE, "losses": "linex"}, "needs a number"),
        ({"method": "bayes", "priors": {"rate": "uniform(lower=-2, upper=-1)"}}, "gives no chance"),
    ],
)
def test_faults_are_named(options, message):
    with pytest.raises(InputError, match=message):
        lifelaws.simulate("exponential", {"rate": 1}, 10, 2, **options)
