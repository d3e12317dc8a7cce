"""A chapter agrees with itself, and an entry may hold parameters."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from lifelaws.inference.entry import Entry
from lifelaws.inference.records import restored
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.bootstrap import nested_tests
from lifelaws.inference.testing.vuong import Vuong
from lifelaws.io.data_record import DataRecord
from lifelaws.pipeline.config.study import Study
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.measures import summarise
from lifelaws.simulation.replicates import Procedure, run_replicates
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import Conclusion
from lifelaws.study.figures.curves import curves_figure
from lifelaws.study.figures.fits import density
from lifelaws.study.naming import Look, Naming
from lifelaws.study.prose import fit_results
from lifelaws.study.prose.methods import methods_section
from lifelaws.study.tables.estimates import estimates_table, reliability_table
from lifelaws.study.tables.fits import comparison_tables

TIMES = np.round(stats.weibull_min(2.5, scale=4).ppf(np.arange(1, 31) / 31), 2)


def compared(entries, times=TIMES):
    data = DataRecord(
        "d", "Data", "Time", None, None, "time: n = 30", ["set `column`"], list(times), [1] * len(times)
    )
    sample = Samples.from_data(data.data)
    fits = [entry.fitted(sample, 0.95) for entry in entries]
    return Comparison(data, fits, nested_tests([restored(fit, sample) for fit in fits], 0, 1))


@pytest.fixture(scope="module")
def pair():
    return compared([Entry("weibull"), Entry("lognormal")])


def test_one_law_may_be_listed_with_different_held_values():
    held = [
        {"model": "weibull", "fixed": {"shape": 2}},
        {"model": "weibull", "fixed": {"shape": 1}, "label": "E"},
    ]
    study = Study(name="s", data={"values": "1 2"}, models=["weibull", *held])
    assert study.keys == ["weibull", "weibull[shape=2]", "weibull[shape=1]"]
    assert [Look(study.names).law(key).title for key in study.keys] == ["Weibull", "Weibull (α = 2)", "E"]
    assert len(set(map(layout.slug, study.keys))) == 3 and layout.slug("weibull") == "weibull"
    one = compared(study.entries)
    free, rayleigh, _ = one.fits
    assert rayleigh.k == 1 and rayleigh.params["scale"] == pytest.approx(np.sqrt(np.mean(TIMES**2)))
    assert [(test.null, test.alternative, test.df) for test in one.nested] == [
        (key, "weibull", 1) for key in study.keys[1:]
    ]
    assert one.nested[0].statistic == pytest.approx(2 * (free.loglik - rayleigh.loglik))
    assert {row["model"] for row in comparison_tables("d", one)["d_ranking"].records} == set(study.keys)


@pytest.mark.parametrize(
    ("gap", "p", "verdict", "test"),
    [
        (0.07, 0.04, "do not single it out", "not taken to separate"),
        (0.07, 0.5, "do not single it out", "does not separate"),
        (5, 0.5, "is not significant", "does not separate"),
        (5, 0.04, "5.00 behind.", "significantly better"),
    ],
)
def test_the_ranking_and_the_tests_tell_one_story(pair, gap, p, verdict, test):
    first, second = pair.fits
    one = replace(pair, fits=[first, replace(second, aic=first.aic + gap)])
    one.vuong_tests = [Vuong("weibull", "lognormal", 2, p)]
    assert verdict in fit_results.verdict(Conclusion(one))[-1]
    assert test in " ".join(fit_results.vuong(Conclusion(one)))


def test_a_rejected_rival_is_not_said_to_be_as_good(pair):
    first, second = pair.fits
    rejected = replace(second, aic=first.aic + 30, goodness=second.goodness | {"ad_p_bootstrap": 0.002})
    one = replace(pair, fits=[first, rejected])
    one.vuong_tests = [Vuong("weibull", "lognormal", 1.8, 0.07)]
    assert fit_results.verdict(Conclusion(one))[-1].endswith("30.00 behind.")


def test_a_rejected_leader_is_said_to_be_so_wherever_it_is_used(pair):
    def said(p):
        fits = [replace(fit, goodness=fit.goodness | {"ad_p_bootstrap": p}) for fit in pair.fits]
        found = Conclusion(replace(pair, fits=fits))
        parts = (
            fit_results.adequacy(found),
            fit_results.ranking(found),
            fit_results.reliability(found, fits[0]),
        )
        return ["rejects" in " ".join(part) for part in parts]

    assert all(said(0.01)) and not any(said(0.3))


def test_no_head_or_symbol_has_two_meanings_and_no_note_is_the_readers(pair):
    one = replace(pair, look=Look({"weibull": Naming(symbols={"shape": "k"})}))
    for table in comparison_tables("d", one).values():
        heads = table.header if table.rows else []
        assert len(set(heads)) == len(heads) and not {"$k$", "$p$"} & set(heads)
        assert "`column`" not in " ".join(table.notes) and "n = 30" not in " ".join(table.notes)
    assert "$k$" not in "".join(methods_section([one], [])) and "$k$" in "".join(methods_section([pair], []))


def test_a_curve_is_named_by_its_whole_shape():
    figure = curves_figure(layout.CurveSet("lognormal", [{"mu": 0, "sigma": 0.2}], 0.9, False), "hazard")
    assert figure.panels[0].series[0].label.endswith("(unimodal)") and "outside the range" in figure.caption


def test_the_histogram_of_skewed_data_shows_their_mode():
    times = stats.lognorm(1.07, scale=6).ppf(np.arange(1, 129) / 129)
    heights = density(compared([], times)).panels[0].series[0].y
    assert heights[0] < heights[1]


def test_a_simulation_measures_the_log_scale_and_profile_intervals():
    scenario = Scenario.checked("weibull", {"shape": 2.0, "scale": 1.0}, 8, None)
    columns = run_replicates(scenario, Procedure(), 3, range(100), profiles=True)
    drops = []
    for times, loglik in zip(scenario.samples(3, range(100)).times, columns["loglik"], strict=True):
        best = optimize.minimize_scalar(
            lambda c, x=times: -(np.log(c * x ** (c - 1)) - x**c).sum(), bounds=(0.1, 20)
        )
        drops.append(loglik + best.fun)
    for level in (0.8, 0.95):
        _, scale = summarise(scenario, Procedure(), columns, level)
        z = stats.norm.ppf((1 + level) / 2)
        assert scale.profile_coverage == np.mean(np.array(drops) <= z**2 / 2) < 1
        assert scale.link_coverage == np.mean(
            np.abs(np.log(columns["scale"])) <= z * columns["se:scale"] / columns["scale"]
        )


def test_a_withheld_interval_has_its_reason_in_the_tables_own_symbols():
    times = stats.weibull_min(1.15).ppf(np.arange(1, 31) / 31)
    table = estimates_table(compared([Entry("gompertz"), Entry("weibull")], times))
    assert [row[4] == "–" for row in table.rows] == [False, True, False, False]
    assert (
        sum(note.startswith(r"Gompertz (for $\beta$). Wald intervals are left") for note in table.notes) == 1
    )


def test_an_empty_table_of_quantiles_keeps_its_csv_heads(pair, tmp_path):
    failed = [replace(fit, status="failed", loglik=np.nan, aic=np.nan) for fit in pair.fits]
    reliability_table(Comparison(pair.data, failed, [])).save(tmp_path / "empty")
    heads = (tmp_path / "empty.csv").read_text(encoding="utf-8").strip().split(",")
    assert heads == ["p", "Quantile t_p", "Interval", "Reliability at t_p", "Hazard at t_p"]
