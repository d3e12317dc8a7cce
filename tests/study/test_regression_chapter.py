"""Regressions and cure models in a study, on the command line and in the audit."""

import csv
import json
import math

import numpy as np
import pytest
from scipy import stats
from support import ROOT

import lifelaws
from lifelaws.audit.coefficient_names import coefficient_quantity
from lifelaws.audit.study_section import audit_study
from lifelaws.audit.transcription import read_printed
from lifelaws.audit.vocabulary import Vocabulary
from lifelaws.cli import main
from lifelaws.errors import InputError
from lifelaws.inference.effects.labels import labelled
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.entry import Entry
from lifelaws.inference.models.regression import RegressionModel
from lifelaws.inference.records import FitRecord
from lifelaws.inference.samples import Samples
from lifelaws.io.data_record import DataRecord, stored_fields
from lifelaws.io.serialisation import from_plain, to_plain
from lifelaws.laws.catalogue import family
from lifelaws.laws.equations.typeset import mathematics
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.plan import Plan
from lifelaws.pipeline.jobs.studies import plan_study
from lifelaws.render.text import to_plain as words
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import Conclusion
from lifelaws.study.figures.effects import effect_figures, expected_survival
from lifelaws.study.naming import Look
from lifelaws.study.prose import effect_results, fit_results
from lifelaws.study.prose.effect_models import effect_model_blocks
from lifelaws.study.prose.models import observed_in
from lifelaws.study.tables.effects import effect_tables
from lifelaws.study.tables.estimates import reliability_table
from lifelaws.study.tables.fits import comparison_tables

REMISSION = str(ROOT / "data/raw/remission.csv")
ON_TIME = Entry("weibull", effects={"time": "treatment"})
TABLE = "time,status,arm,dose\n" + "".join(
    f"{3 + i % 7 + i / 10},{int(i % 5 > 0)},{i % 2},{'' if i == 3 else i * i % 11 + 0.5}\n" for i in range(20)
)


def compared(data, *entries, given=()):
    """Through the form in which the cache holds the fits."""
    record = DataRecord("d", "Data", "Time", None, None, "", [], **stored_fields(data))
    fits = [from_plain(FitRecord, to_plain(entry.fitted(data, 0.95))) for entry in entries]
    return Comparison(record, fits, given=given)


@pytest.fixture(scope="module")
def remission():
    return compared(lifelaws.read(REMISSION), ON_TIME, given=[{"treatment": "control"}])


def test_the_tables_are_those_of_survreg(remission):
    tables = effect_tables("d", remission)
    (row,), (test,) = tables["d_coefficients"].records, tables["d_terms"].records
    assert (row["estimate"], row["se"], test["statistic"]) == pytest.approx(
        (-1.2673, 0.3106, 19.652), abs=1e-3
    )
    median = next(one for one in tables["d_quantiles"].records if one["p"] == 0.5)
    assert median["quantile_estimate"] == pytest.approx(
        math.exp(3.5157 - 1.2673) * math.log(2) ** 0.7322, 1e-3
    )
    text = words(" ".join(effect_results.coefficients(Conclusion(remission))))
    assert "the lifetime by 0.2816" in text and "treatment = control against treatment = 6-MP" in text
    assert r"S_0(x\,e^{-\eta})" in "".join(effect_model_blocks(remission, observed_in([remission]), "d"))


def test_a_groups_curve_is_the_mean_of_its_units_and_allows_for_late_entry():
    x, times = np.linspace(0, 2, 12), np.array([5, 2, 7, 3, 9, 4, 12, 6, 15, 8, 30, 11.0])
    grid = np.linspace(0, 10, 11)
    for entry in (np.zeros(12), np.where(x > 1, 4.0, 0.0)):
        data = lifelaws.Data(times, entry=entry, covariates={"x": x})
        one = compared(data, Entry("exponential", effects={"hazard": "x"}))
        params = one.fits[0].params
        rates = params["rate"] * np.exp(params["hazard:x"] * x)
        alive = stats.expon.sf(grid[:, None] - entry, scale=1 / rates)
        expected = alive.mean(axis=1)
        if entry.any():
            early = alive[:, x <= 1].mean(axis=1)
            expected = np.where(grid <= 4, early, early[4] * expected / expected[4])
        found = expected_survival(one.fit(one.fits[0]), Samples.from_rows(data, np.arange(12)), grid)
        assert found == pytest.approx(expected)
    assert "thirds of x" in effect_figures("d", one)["d_kaplan_meier"].caption


def test_a_group_without_failures_is_named_and_has_no_number():
    data = lifelaws.Data(
        [1, 2, 3, 4, 9, 9, 9], [1, 1, 1, 1, 0, 0, 0], covariates={"g": [*"aaaa", *["$b:c"] * 3]}
    )
    one = compared(data, Entry("exponential", effects={"time": "g"}))
    tables = effect_tables("d", one)
    assert tables["d_coefficients"].rows[0][:3] == ["g = a", r"$\to -\infty$", "–"]
    assert {row[2] for row in tables["d_quantiles"].rows[:6]} == {"no estimate"}
    assert r"No unit with g = \$b:c failed" in " ".join(effect_results.coefficients(Conclusion(one)))


def test_a_cured_share_without_an_estimate_gives_no_verdict_of_never():
    times, groups = [1, 2, 3, 2, *[50] * 7], [*"aaaaaaaa", *"bbb"]
    data = lifelaws.Data(times, [1] * 4 + [0] * 7, covariates={"g": groups})
    one = compared(data, Entry("cure(exponential)", effects={"cured": "g"}))
    cells = [row[2] for row in effect_tables("d", one)["d_quantiles"].rows]
    assert cells[5] == "never" and cells[6:] == ["no estimate"] * 6


def test_a_ratio_is_read_as_one_between_units_only_where_it_is():
    data = lifelaws.read(REMISSION)
    one = compared(data, Entry("weibull", effects={"time": "treatment", "shape": "treatment"}))
    text = " ".join(effect_results.coefficients(Conclusion(one)))
    assert "multiplies" not in text and "need not be the ratio between two units" in text


def spread(n):
    """Standard exponential lifetimes, in an order that has no trend."""
    return -np.log((0.5 + 0.6180339887 * np.arange(n)) % 1)


@pytest.mark.parametrize(("size", "rise"), [(1e-2, "0.1"), (1, "1"), (1e4, "10000")])
def test_a_ratio_can_be_read_in_any_unit_of_its_covariate(size, rise):
    x = np.arange(40.0)
    data = lifelaws.Data(spread(40) * np.exp(x / 10), covariates={"x": x * size})
    one = compared(data, Entry("exponential", effects={"time": "x"}))
    slope = one.fits[0].params["time:x"]
    (text,) = effect_results.ratios(Conclusion(one))
    assert f"by {math.exp(slope * float(rise)):.3f} (" in text and f"rise of {rise} in x" in text
    (panel,) = effect_figures("d", one)["d_forest"].panels
    assert panel.categories == ["x" if size == 1 else f"x, per {rise}"]
    assert panel.series[1].x == pytest.approx([math.exp(slope * float(rise))])
    if size >= 1:
        shown = float(effect_tables("d", one)["d_coefficients"].rows[0][4])
        assert math.log(shown) == pytest.approx(slope, 0.01)


@pytest.mark.parametrize("crossed", [True, False])
def test_a_covariate_in_a_significant_interaction_is_not_said_to_have_no_effect(crossed):
    x, g = np.repeat(np.linspace(-2, 2, 20), 2), np.tile([-1, 1], 20)
    data = lifelaws.Data(spread(40) * np.exp(crossed * x * g), covariates={"x": x, "g": g})
    text = " ".join(
        effect_results.verdict(Conclusion(compared(data, Entry("exponential", {}, {"time": "x*g"}))))
    )
    assert ("acts through x:g" in text, "no effect of x" in text) == (crossed, not crossed)
    assert "but not of" not in text


def test_each_coefficient_has_its_own_reference_level_and_model():
    other = Entry("exponential", effects={"time": 'C(treatment, "control")'})
    table = effect_tables("d", compared(lifelaws.read(REMISSION), ON_TIME, other))["d_coefficients"]
    assert [row[:2] for row in table.rows] == [
        ["1", "treatment = control against treatment = 6-MP"],
        ["2", "treatment = 6-MP against treatment = control"],
    ]
    assert "Model 2 is Exponential" in table.notes[0] and "measured against" not in " ".join(table.notes)
    assert r"\parbox[t]" in table.latex("d")


def test_late_entry_shows_the_ages_that_were_not_watched(remission):
    times, entry = [3, 6, 7, 9, 4, 5, 8, 11], [2, 4, 4, 4, 1, 1, 2, 2]
    data = lifelaws.Data(times, entry=entry, covariates={"g": [*"aaaabbbb"]})
    one = compared(data, Entry("exponential", effects={"time": "g"}))
    table = effect_tables("d", one)["d_covariates"]
    assert table.header[-1] == "Given survival to" and [row[-1] for row in table.rows] == ["4", "1"]
    assert "watched before 1:" in " ".join(effect_results.quantiles(Conclusion(one)))
    assert "watched" not in " ".join(effect_results.quantiles(Conclusion(remission)))


@pytest.mark.parametrize("law", ["cure(weibull)", "promotion_cure(weibull)"])
def test_the_quantile_function_of_a_cure_stops_at_the_cured_share(law):
    assert mathematics(family(law)).level == r"$0 < u < 1 - \mathrm{cured}$"


@pytest.mark.parametrize(
    "text", ["`my arm`b:x", "x:my armb", "x × my arm = b", "my armb*x", "time:x:my arm[T.b]"]
)
def test_a_printed_interaction_is_found_in_either_order(text):
    data = lifelaws.Data(spread(8), covariates={"x": np.arange(8.0), "my arm": [*"abababab"]})
    model = RegressionModel(family("exponential"), EffectTable.of({"time": "`my arm`*x"}, data))
    every = labelled(model.coefficients, model.table)
    assert coefficient_quantity(text, every) == "time:my arm[T.b]:x"
    assert coefficient_quantity(text.replace("x", "y"), every) is None


def test_a_share_that_never_fails_has_no_quantile():
    one = compared(lifelaws.Data([1, 2, 3, 2, *[50] * 6], [1] * 4 + [0] * 6), Entry("cure(exponential)"))
    rows = comparison_tables("d", one)["d_reliability"].rows
    assert [row[1] == "never" for row in rows] == [False] * 3 + [True] * 3
    text = " ".join(fit_results.reliability(Conclusion(one), one.best))
    assert (
        "fewer than half are estimated ever" in text
        and "cured share is 0.6000" in text
        and "infty" not in text
    )


def study(tmp_path, **keys):
    (tmp_path / "d.csv").write_text(TABLE)
    data = {"file": str(tmp_path / "d.csv"), "event_column": "status", "event_value": 1} | keys.pop(
        "data", {}
    )
    return {"studies": [{"name": "s", "data": data, "models": ["weibull"], **keys}]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"effects": "arm +"}, r"\.effects: cannot read"),
        ({"effects": "arms"}, r"\.effects: .*no column 'arms'"),
        ({"effects": {"rate": "arm"}}, r"\.effects: effects of weibull are on"),
        ({"effects": "dose"}, r"\.effects: .*dose in observation 4.*missing: skip"),
        (
            {"models": [{"model": "weibull", "effects": {"time": "arm", "hazard": "arm"}}]},
            r"models\[0\]\.effects",
        ),
        ({"effects": "arm", "models": [{"model": "weibull", "fixed": {"time:a": 1}}]}, r"models\[0\]\.fixed"),
        (
            {"effects": "arm", "given": [{"arm": 1}, {"arm": "x"}]},
            r"given\[1\]: arm must be one finite number",
        ),
        ({"effects": "arm", "given": [{"arm": 1, "dose": 2}]}, r"given\[0\]: no model has an effect of dose"),
        ({"given": [{"arm": 1}]}, "given: .*no model has `effects`"),
        ({"effects": "arm", "estimators": ["mps"]}, "estimators: 'mps'"),
    ],
)
def test_a_fault_has_its_key(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        validated(study(tmp_path, **keys))


def jobs(settings):
    plan = Plan(validated(settings))
    plan_study(plan, plan.config.studies[0])
    return {key: job.settings for key, job in plan.jobs.items()}


def test_an_edit_changes_only_the_jobs_that_it_touches(tmp_path):
    before = jobs(study(tmp_path, effects="arm", given=[{"arm": 0}]))
    after = jobs(study(tmp_path, effects="arm", given=[{"arm": 1}]))
    assert {name for (_, name), job in after.items() if job not in before.values()} == {
        "study_s",
        "study_s-units-d",
        "s",
    }
    models = ["weibull", {"model": "weibull", "effects": "none"}]
    mixed = jobs(study(tmp_path, effects="arm", models=models))
    assert all(mixed[key] == job for key, job in before.items() if key[0] in ("ingest", "fit", "bootstrap"))


def test_a_skipped_row_leaves_every_model(tmp_path):
    models = ["weibull", {"model": "weibull", "effects": "dose"}]
    planned = jobs(study(tmp_path, models=models, data={"missing": "skip"}))
    assert [job["complete"] for (rule, _), job in planned.items() if rule == "ingest"] == [["dose"]]


def test_the_command_line(capsys, tmp_path):
    command = [
        "fit",
        REMISSION,
        "-m",
        "weibull",
        "--effects",
        "hazard ~ treatment",
        "--given",
        "treatment=control",
    ]
    assert main([*command, "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)
    assert found["ratios"][0]["ratio"] == pytest.approx(math.exp(1.2673 / 0.7322), 1e-3)
    assert found["given"][0]["quantiles"][1]["estimate"] == pytest.approx(7.243, 1e-3)
    assert list(found["params"]) == ["shape", "scale"]
    assert main(command) == 0 and "hazard ratio" in capsys.readouterr().out
    assert main([*command[:-1], "treatment=none"]) != 0 and "has no level" in capsys.readouterr().err


def test_a_time_that_overflows_is_not_called_never(capsys, tmp_path):
    (file := tmp_path / "ages.csv").write_text(
        "time,age\n" + "".join(f"{i + i % 3},{i}\n" for i in range(1, 13))
    )
    assert main(["fit", str(file), "-m", "exponential", "--effects", "age", "--given", "age=20000"]) == 0
    line = capsys.readouterr().out.splitlines()[-1]
    assert line.split()[:2] == ["age=20000", "inf"] and "never" not in line


@pytest.mark.parametrize(
    ("quantity", "printed", "verdict", "cause"),
    [
        ("treatmentcontrol", "-1.267", "reproduced", ""),
        ("treatment", "1.267", "explained", "sign is reversed"),
        ("treatment", "-1.367", "differs", ""),
        ("treatment", "1.367", "differs", ""),
        ("treatment_se", "0.311", "reproduced", ""),
        ("treatment_se", "0.411", "differs", ""),
        ("treatment lower", "-1.876", "reproduced", ""),
        ("treatment = control_ratio", "0.282", "reproduced", ""),
        ("treatment_ratio", "3.55", "explained", "sign is reversed"),
        ("treatment_ratio", "0.382", "differs", ""),
        ("treatment_ratio_upper", "0.518", "reproduced", ""),
        ("treatment_ratio_upper", "0.489", "explained", "profile"),
        ("treatment_p", "<0.001", "reproduced", ""),
        ("treatment_p", "0.0000449", "reproduced", ""),
        ("treatment_p", "0.0000649", "differs", ""),
        ("shape", "1.366", "reproduced", ""),
        ("shape", "0.732", "explained", "reciprocal"),
        ("shape", "0.742", "differs", ""),
        ("scale", "3.516", "explained", "logarithm"),
        ("scale", "3.526", "differs", ""),
        ("loglik", "-106.6", "reproduced", ""),
        ("loglik", "-104.6", "differs", "better than the maximum"),
    ],
)
def test_printed_coefficients_are_audited(remission, tmp_path, quantity, printed, verdict, cause):
    with (tmp_path / "p.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([["model", "quantity", "printed"], ["weibull", quantity, printed]])
    known = Vocabulary(
        [ON_TIME], Look(), {"d": []}, coefficients={ON_TIME.key: remission.fits[0].coefficients}
    )
    (found,) = audit_study(read_printed(str(tmp_path / "p.csv"), known), {"d": remission}).findings.numbers
    assert found.verdict == verdict and cause in found.cause


def test_an_intercept_with_an_open_side_is_said_to_have_no_p_value():
    times = lifelaws.model("marshall_olkin(exponential)")(rate=1, p=0.35).rvs(150, random_state=0)
    data = lifelaws.Data(times, covariates={"g": np.arange(150) % 2})
    one = compared(data, Entry("exponential", effects={"odds": "g"}))
    table = effect_tables("d", one)["d_coefficients"]
    assert [math.isnan(row["p_value"]) for row in table.records] == [True, False]
    (note,) = (note for note in table.notes if "no p-value" in note)
    assert "the intercept on odds" in note and "left open" in note
    with pytest.warns(UserWarning, match="left open .* odds:Intercept.* no p-value"):
        assert lifelaws.fit(data, "exponential", effects={"odds": "g"}).coefficients.upper[0] == math.inf


def test_another_estimators_table_says_whose_limits_it_shows():
    data = lifelaws.Data(lifelaws.model("gompertz")(alpha=0.4, beta=1.6).rvs(50, random_state=0))
    record = compared(data).data
    for method in ("mle", "ad"):
        notes = reliability_table(Comparison(record, [Entry("gompertz").fitted(data, 0.95, method)])).notes
        assert ("those of the profile likelihood" in " ".join(notes)) == (method == "ad")
