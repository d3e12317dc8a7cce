from dataclasses import fields, replace

import pytest
from support import ROOT

import lifelaws
from lifelaws.pipeline.config.simulation import Simulation
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.plan import Plan
from lifelaws.pipeline.jobs.simulations import plan_simulation
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.figures.simulations import simulation_figures
from lifelaws.study.naming import Look, Naming
from lifelaws.study.prose import simulation_results as readings
from lifelaws.study.simulation_summary import Summary, censoring_words
from lifelaws.study.tables.simulations import CUSTOMARY_NOTE, simulation_tables

WEIBULL = {"shape": 2.0, "scale": 1.0}


def summary_of(rows):
    return Summary("weibull", 400, [], "truth", False, 0.95, rows)


def made_up(n, **values):
    zeros = {field.name: 0 for field in fields(SummaryRow)}
    scenario = {"truth": WEIBULL, "censoring": None, "estimator": "mle", "optimiser": "converged"}
    usual = {"parameter": "shape", "replicates": 400, "n_interior": 400, "empirical_se": 1, "bias_mcse": 0.05}
    usual["profile_coverage"] = float("nan")
    return SummaryRow(**zeros | scenario | usual | {"n": n} | values)


def test_the_paragraphs_follow_the_numbers():
    small = made_up(20, median_absolute_error=2, rmse=2, link_coverage=0.8, n_interior=300, not_interior=0.25)
    large = made_up(80, median_absolute_error=1, rmse=1, link_coverage=0.94, bias=0.1)

    def said(reading, **changes):
        return " ".join(reading(summary_of([small, replace(large, **changes)])))

    assert "falls in the one case, and the RMSE in the one case" in said(readings.accuracy)
    assert "falls in no case" in said(readings.accuracy, median_absolute_error=3)
    assert "no bias is more than" in said(readings.accuracy)
    assert "falls" not in said(readings.accuracy, median=float("nan"))
    assert "reaches 0.40 times" in said(readings.accuracy, bias=-0.4)
    assert "RMSE in" not in said(readings.accuracy, rmse_mcse=0.5)
    assert "from 80.0% ($\\alpha$; $n = 20$) to 94.0%" in said(readings.intervals)
    assert "errors, in 1 of the 2 rows" in said(readings.intervals)
    assert "errors, in both rows" in said(readings.intervals, link_coverage=0.9)
    assert "from 80.0%" in said(readings.findings) and "100 of the 800 fits" in said(readings.findings)
    assert "interior in 700 of the 800 fits. The share that is not reaches 25.0%" in said(readings.status)


def test_tables_keep_customary_runs_apart_and_use_the_users_names():
    table = lifelaws.simulate("weibull", WEIBULL, 20, 10, optimiser=["converged", "bfgs"]).summary
    summary = summary_of([SummaryRow(WEIBULL, None, **row) for row in table.to_dict("records")])
    look = Look({"weibull": Naming("W_2", {"shape": "kappa"})})
    accuracy, intervals, status, ranking = simulation_tables("s", replace(summary, look=look)).values()
    assert "the W_2 law" in accuracy.caption
    assert [row[:3] for row in accuracy.rows[:2]] == [["$\\kappa$ = 2", "20", "MLE"], ["", "", "MLE by BFGS"]]
    assert CUSTOMARY_NOTE in accuracy.notes
    assert len(intervals.rows) == len(ranking.rows) == 2
    assert [row[status.header.index("Interior")] for row in status.rows] == ["10", "–"]
    (figure,) = simulation_figures("s", replace(summary, look=look)).values()
    assert figure.panels[0].ylabel == "Bias, $\\kappa$"


def test_customary_blocks_lean_on_the_converged_ones_and_leave_their_paths(monkeypatch):
    monkeypatch.chdir(ROOT)

    def jobs(**options):
        plan = Plan(validated({"block_size": 40}))
        plan_simulation(
            plan, "s", Simulation(model="weibull", truth=WEIBULL, n=20, replicates=100, **options)
        )
        return plan.of("simulate")

    plain, both = jobs(), jobs(optimisers=["converged", "BFGS"], customary_replicates=50)
    assert [job.content for job in both[:3]] == [job.content for job in plain]
    assert [(job.settings["replicates"], job.inputs) for job in both[3:]] == [
        ([0, 40], plain[0].outputs),
        ([40, 50], plain[1].outputs),
    ]


@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        ({"type": "type1", "fraction": 0.2}, "type I censoring, fraction 0.2"),
        ({"type": "progressive", "removals": [2, 2, 0, 0, 0, 5]}, "removals (2, 2, 0*3, 5)"),
        ({"type": "inspection", "times": [0.5, 2.0]}, "inspection at 0.5, 2"),
    ],
)
def test_a_scheme_in_words(scheme, words):
    assert censoring_words(scheme).endswith(words)
