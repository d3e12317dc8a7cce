import json

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

import lifelaws
from lifelaws.cli import main
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import Procedure, joined, run_replicates
from lifelaws.simulation.schemes import Progressive, removal_scheme

WEIBULL = {"shape": 2.0, "scale": 1.0}
REMOVALS = [4, 0, 0, 3, 0, 2]
PROGRESSIVE = {"type": "progressive", "removals": REMOVALS}
AT_RISK = np.array([15, 10, 9, 8, 4, 3])
INSPECTED = {"type": "inspection", "times": [0.4, 0.8, 1.3]}


def test_progressive_failures_have_the_known_law():
    """Spacings of the cumulative hazard, times the units at risk, are independent unit exponentials."""
    samples = Scenario.checked("weibull", WEIBULL, 15, PROGRESSIVE).samples(1, range(3000))
    failures = samples.times[samples.event].reshape(3000, 6)
    spacings = np.diff(failures**2, prepend=0) * AT_RISK
    assert min(stats.kstest(column, "expon").pvalue for column in spacings.T) > 0.001
    assert np.abs(np.corrcoef(spacings.T) - np.eye(6)).max() < 0.07
    assert list(samples.weight[0, ~samples.event[0]]) == [4, 3, 2]
    np.testing.assert_array_equal(samples.times[0, ~samples.event[0]], failures[0, [0, 3, 5]])


def test_every_scheme_sees_the_same_lifetimes():
    def drawn(censoring):
        return Scenario.checked("weibull", WEIBULL, 15, censoring).samples(3, range(2, 9))

    whole, progressive, inspected = drawn(None), drawn(PROGRESSIVE), drawn(INSPECTED)
    assert all(np.isin(part, row).all() for part, row in zip(progressive.times, whole.times, strict=True))
    counts = [np.histogram(row, [0, *INSPECTED["times"]])[0] for row in whole.times]
    assert [list(w[e]) for w, e in zip(inspected.weight, inspected.event, strict=True)] == [
        list(row[row > 0]) for row in counts
    ]


def test_removing_all_at_the_last_failure_is_type_two():
    fits = [
        lifelaws.simulate("weibull", WEIBULL, 20, 20, censoring={"failures": 12} | scheme).replicates
        for scheme in ({"type": "type2"}, {"type": "progressive", "removed": "last"})
    ]
    np.testing.assert_allclose(fits[0][["shape", "se:shape"]], fits[1][["shape", "se:shape"]], rtol=1e-5)


def test_progressive_information_is_exact():
    def errors(model, truth):
        return lifelaws.simulate(model, truth, 15, 2, censoring=PROGRESSIVE).summary.asymptotic_se

    assert errors("exponential", {"rate": 3})[0] == pytest.approx(3 / np.sqrt(6), rel=1e-8)

    # The i-th failure's cumulative hazard is a sum of exponentials, whose density has a closed form.
    def density(h):
        return sum(
            rate * np.exp(-rate * h) * np.prod([other / (other - rate) for other in rates if other != rate])
            for rates in (AT_RISK[:i] for i in range(1, 7))
            for rate in rates
        )

    def entry(i, j):
        return quad(lambda h: np.prod(np.array([(1 + np.log(h)) / 2, -2])[[i, j]]) * density(h), 0, 30)[0]

    information = [[entry(i, j) for j in range(2)] for i in range(2)]
    np.testing.assert_allclose(errors("weibull", WEIBULL), np.diag(np.linalg.inv(information)) ** 0.5, 1e-6)


def test_a_large_progressive_test_has_nearly_the_same_chances():
    hazards = np.array([0.05, 0.3, 1.0])
    exact, large = (Progressive(removal_scheme(n, n // 2, "evenly")).seen(hazards) for n in (1000, 1002))
    np.testing.assert_allclose(large, exact, rtol=0.02)
    np.testing.assert_allclose(exact, np.exp(-hazards), rtol=0.02)


def test_one_inspection_has_the_binomials_information():
    scheme = {"type": "inspection", "times": 0.5}
    study = lifelaws.simulate("exponential", {"rate": 2}, 80, 10, censoring=scheme)
    assert study.summary.asymptotic_se[0] == pytest.approx(np.sqrt(np.expm1(1) / 80) / 0.5)
    np.testing.assert_allclose(study.replicates.rate, -np.log1p(-study.replicates.events / 80) / 0.5, 1e-5)


@pytest.mark.parametrize(
    "scheme",
    [{"type": "progressive", "fraction": 0.4}, {"type": "inspection", "fraction": 0.4, "inspections": 4}],
)
def test_errors_and_intervals_hold(scheme):
    table = lifelaws.simulate("weibull", WEIBULL, 300, 1000, 1, censoring=scheme, at={"hazard": 0.5}).summary
    assert table.censored[0] == pytest.approx(0.4, abs=0.004)
    np.testing.assert_allclose(table.empirical_se, table.asymptotic_se, rtol=0.08)
    np.testing.assert_allclose(table.coverage, 0.95, atol=0.025)


def test_inspections_that_determine_nothing_give_no_estimate():
    scenario = Scenario.checked("weibull", WEIBULL, 5, INSPECTED)
    samples, fits = scenario.samples(1, range(300)), run_replicates(scenario, Procedure(), 1, range(300))
    for row, status in enumerate(fits["status"]):
        used = samples.weight[row] > 0
        upper = np.where(samples.event[row], samples.times[row], np.inf)[used]
        overlapping = samples.alive_until[row, used].max() <= upper.min()  # one time could explain them all
        assert not (overlapping and status == "interior")
    assert 100 < (fits["status"] == "interior").sum() < 300


@pytest.mark.parametrize(
    ("n", "scheme"),
    [(15, PROGRESSIVE), (6, INSPECTED), (3, INSPECTED), (100, {"type": "type1", "fraction": 0.01})],
)
def test_results_do_not_depend_on_the_blocks(n, scheme):
    scenario = Scenario.checked("weibull", WEIBULL, n, scheme)
    singly = [run_replicates(scenario, Procedure(), 7, range(i, i + 1)) for i in range(8)]
    np.testing.assert_equal(joined(singly), run_replicates(scenario, Procedure(), 7, range(8)))


@pytest.mark.parametrize(
    ("text", "scheme"),
    [
        ("progressive:removals=4,0*2,3,0,2", PROGRESSIVE),
        ("progressive:0.6:removed=first", {"type": "progressive", "removals": [9, "0*5"]}),
        ("inspection:times=0.4,0.8,1.3", INSPECTED),
        ("inspection:inspections=2:time=1", {"type": "inspection", "times": np.array([0.5, 1])}),
    ],
)
def test_the_command_line_spells_the_same_schemes(text, scheme, capsys):
    assert (
        main(f"simulate weibull shape=2 scale=1 -n 15 --replicates 9 --json --censoring {text}".split()) == 0
    )
    expected = lifelaws.simulate("weibull", WEIBULL, 15, 9, censoring=scheme).summary
    assert [row["bias"] for row in json.loads(capsys.readouterr().out)] == pytest.approx(list(expected.bias))


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        (PROGRESSIVE, "a test of 15 units"),
        ({"type": "progressive", "removals": [9, -1]}, "whole number"),
        ({"type": "progressive", "removals": ["0*999999999"]}, "999999999 failures"),
        ({"type": "progressive", "removals": [9], "removed": "last"}, "no use for 'removed'"),
        ({"type": "progressive", "failures": 5, "removed": "late"}, "evenly, first, last"),
        ({"type": "inspection", "times": [2, 1]}, "increasing order"),
        ({"type": "inspection", "times": [1]}, "cannot determine 2 parameters"),
        ({"type": "inspection", "fraction": 0.2}, "equally spaced"),
    ],
)
def test_bad_schemes_are_refused(scheme, message):
    with pytest.raises(lifelaws.InputError, match=message):
        lifelaws.simulate("weibull", WEIBULL, 10, censoring=scheme)
