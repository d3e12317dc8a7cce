import math

import numpy as np
import pytest
from scipy import special

import lifelaws
from lifelaws.errors import InputError
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicate_files import read_block, write_block
from lifelaws.simulation.replicates import Procedure, run_replicates

TRUTH = {"shape": 1.5, "scale": 2, "time:g[T.b, c]": 0.7, "time:age": -0.02}
DESIGN = {"g": ["a", "b, c"], "age": "normal(mu=50, sigma=10)"}


def scenario(censoring=None, n=40):
    return Scenario.checked("weibull", TRUTH, n, censoring, "g + age", DESIGN)


def test_the_log_ratio_of_two_exponential_means_has_its_exact_error():
    truth, design = {"rate": 3, "time:g[T.b]": 1}, [{"g": "a"}, {"g": "b"}, {"g": "b"}]
    found = lifelaws.simulate("exponential", truth, 15, 2000, effects="g", design=design).summary.iloc[1]
    bias = special.digamma(10) - math.log(10) - special.digamma(5) + math.log(5)
    mse = special.polygamma(1, 5) + special.polygamma(1, 10) + bias**2
    assert (
        abs(found["bias"] - bias) < 3 * found["bias_mcse"] and abs(found["mse"] - mse) < 3 * found["mse_mcse"]
    )
    assert found["model_se"] == pytest.approx(math.sqrt(1 / 5 + 1 / 10), 1e-4)


@pytest.mark.parametrize(
    "kind",
    [{"type": "type1"}, {"type": "type2"}, {"type": "random"}, {"type": "inspection", "inspections": 4}],
)
def test_a_censored_fraction_is_met_over_all_units(kind):
    samples = scenario(kind | {"fraction": 0.3}).samples(1, range(500))
    assert 1 - samples.failures.mean() / 40 == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize("limit", [{}, {"end_time": 0.5}, {"min_time": 1.5}, {"adapt_time": 0.2}])
def test_a_progressive_test_of_like_units_is_the_plain_one(limit):
    scheme = {"type": "progressive", "removals": [3, 0, 2, 1]} | limit
    truth = {"rate": 1, "time:g[T.b]": 0}
    ours = Scenario.checked("exponential", truth, 10, scheme, "g", {"g": ["a", "b"]}).samples(1, range(1500))
    plain = Scenario.checked("exponential", {"rate": 1}, 10, scheme).samples(1, range(1500))
    for measure in (lambda one: one.failures, lambda one: (one.times * one.weight).sum(axis=1)):
        gaps = measure(ours) - measure(plain)
        assert abs(gaps.mean()) <= 3 * gaps.std() / math.sqrt(len(gaps))


def test_progressive_removals_do_not_depend_on_the_covariates():
    scheme = {"type": "progressive", "removals": [2, 0]}
    design = [{"g": level} for level in "aabb"]
    one = Scenario.checked("exponential", {"rate": 1, "time:g[T.b]": 0}, 4, scheme, "g", design)
    samples = one.samples(1, range(1000))
    assert set(samples.failures) == {2}
    assert np.bincount(samples.row[~samples.event]) / 1000 == pytest.approx([0.5] * 4, abs=0.05)


def test_a_replicate_is_the_fit_of_its_data_in_any_block(tmp_path):
    one = scenario({"type": "random", "fraction": 0.3})
    columns = run_replicates(one, Procedure(), 1, range(6), profiles=True)
    write_block(tmp_path / "block.csv", columns, "k")
    later = run_replicates(one, Procedure(), 1, range(4, 6), profiles=True)
    assert all(
        np.array_equal(column[4:], later[name]) for name, column in read_block(tmp_path / "block.csv").items()
    )

    sample, table = one.samples(1, range(1)), one.population.model.table
    covariates = tuple(column[sample.row[0]] for column in table.columns.values())
    data = lifelaws.Data(sample.times[0], sample.event[0], covariates=covariates)
    fit = lifelaws.fit(data, "weibull", effects="g + age")
    for row in fit.coefficients.itertuples():
        name = f"time:{row.term}"
        assert (columns[name][0], columns[f"se:{name}"][0]) == pytest.approx((row.estimate, row.se), 1e-4)
    held = lifelaws.fit(data, "weibull", effects="g + age", fixed={"time:age": -0.02})
    assert columns["drop:time:age"][0] == pytest.approx(fit.loglik - held.loglik, abs=1e-5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"design": None}, "needs both"),
        ({"method": "mps"}, "not by 'mps'"),
        ({"at": {"quantile": 0.5}}, "does not apply"),
        ({"design": {"g": list("ab") * 10, "age": range(20)}}, "400 combinations"),
        ({"censoring": {"type": "progressive", "failures": 9, "group_size": 2}}, "first-failure"),
        ({"effects": "g"}, "no parameter 'time:age'"),
    ],
)
def test_what_does_not_apply_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        lifelaws.simulate("weibull", TRUTH, 20, 2, **{"effects": "g + age", "design": DESIGN} | change)
