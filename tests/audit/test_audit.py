"""The general audit: each verdict on numbers made up for it, and that each can fail."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from audit_trials import judged_table, record, sample, simulated_row
from scipy import stats
from support import ROOT
from support import data as times

from lifelaws.audit import claims
from lifelaws.audit.number_checks import audit_fits
from lifelaws.audit.printed_fit import PrintedFit
from lifelaws.audit.study_section import audit_study, save_audit, section
from lifelaws.audit.transcription import read_printed
from lifelaws.audit.verdicts import Cell
from lifelaws.audit.vocabulary import Vocabulary
from lifelaws.audit.wording import discrepancies, number_counts
from lifelaws.data import Data
from lifelaws.inference.entry import Entry
from lifelaws.inference.samples import Samples
from lifelaws.io.artifacts import read_csv
from lifelaws.replication.evidence import Evidence
from lifelaws.replication.published import read_published
from lifelaws.replication.registry import PAPERS, part
from lifelaws.study.naming import Look
from lifelaws.study.other_estimators import other_fit


def audited(name="yarn", model="weibull", **printed):
    cells = [Cell(name, model, quantity, text) for quantity, text in printed.items()]
    found = audit_fits([PrintedFit(cells, name, sample(name), record(name, model))])
    return {one.cell.quantity: one for one in found.numbers}, next(iter(found.fits), None)


def verdicts(numbers):
    return {one.verdict.value for one in numbers.values()}


def weibull_loglik(shape, scale):
    return stats.weibull_min(shape, scale=scale).logpdf(times("yarn")).sum()


SHAPE, _, SCALE = stats.weibull_min.fit(times("yarn"), floc=0)
BEST = weibull_loglik(SHAPE, SCALE)
RIGHT = {"shape": f"{SHAPE:.4f}", "scale": f"{SCALE:.2f}"}


def test_scipys_fit_is_reproduced():
    ks = stats.kstest(times("yarn"), stats.weibull_min(SHAPE, scale=SCALE).cdf)
    numbers, fit = audited(
        **RIGHT,
        neg_loglik=f"{-BEST:.3f}",
        aic=f"{4 - 2 * BEST:.2f}",
        ks=f"{ks.statistic:.4f}",
        ks_p=f"{ks.pvalue:.3f}",
    )
    assert verdicts(numbers) == {"reproduced"}
    assert (fit.standing, fit.matters) == ("maximum", False)


@pytest.mark.parametrize(("shape", "matters"), [(1.35, False), (1.1, True)])
def test_an_early_stop_has_its_loss(shape, matters):
    height = weibull_loglik(shape, 190)
    numbers, fit = audited(shape=f"{shape:.4f}", scale="190.00", loglik=f"{height:.4f}")
    assert verdicts(numbers) == {"explained"} and "early stop" in numbers["shape"].cause
    assert (fit.loglik_at_printed, fit.loss, fit.climbs_to) == pytest.approx((height, BEST - height, BEST))
    assert (fit.standing, fit.matters) == ("early stop", matters)
    assert numbers["shape"].gap == ("changes a reading" if matters else "changes no reading")


@pytest.mark.parametrize(
    "printed",
    [
        {"shape": "4.1000", "scale": "120.00"},
        {"shape": "-1.2500", "scale": "170.00"},
    ],
    ids=["far off", "no law"],
)
def test_no_optimiser_is_blamed_without_evidence(printed):
    numbers, fit = audited(**printed)
    assert fit.standing == "neither"
    assert (numbers["shape"].verdict, numbers["shape"].cause) == ("differs", "no cause found")


@pytest.mark.parametrize("others", [{}, {"loglik": f"{BEST:.4f}"}, {"loglik": "-152.9000", "ks": "0.1501"}])
def test_nearness_alone_shows_no_early_stop(others):
    numbers, fit = audited(shape="1.2500", scale="170.00", **others)
    assert fit.standing == numbers["shape"].cause == "near the maximum, cause unknown"
    assert numbers["shape"].verdict == "differs"


def test_limits_that_follow_from_a_wrong_error_are_one_discrepancy():
    numbers, _ = audited(**RIGHT | {"shape": "1.41"}, shape_se="0.11", shape_lower="1.19", shape_upper="1.63")
    assert [(one.verdict, one.same_fault_as) for one in numbers.values()][2:] == [
        ("differs", ""),
        *[("explained", "shape_se")] * 2,
    ]
    assert "one discrepancy" in number_counts(list(numbers.values()))
    numbers, _ = audited(**RIGHT, shape_se="0.1100", shape_lower="1.1000", shape_upper="1.6000")
    assert len(discrepancies(numbers.values())) == 3


def test_an_adjusted_statistic_is_set_against_our_adjusted_one():
    fit = record("yarn", "nadarajah_haghighi")
    adjusted = fit.goodness["w_star"]
    assert abs(adjusted / fit.goodness["cvm"] - 1) > 0.1
    estimates = {name: f"{value:.6g}" for name, value in fit.params.items()}
    found = audited(model=fit.model, **estimates, cvm=f"{adjusted:.4f}")[0]["cvm"]
    assert (found.gap, found.at_printed) == ("changes no reading", pytest.approx(adjusted, rel=1e-4))


def test_a_lone_statistic_has_no_exemption_for_its_p_value():
    assert audited(ad="0.6000", ad_p="0.6400")[0]["ad"].gap == "changes a reading"


def test_garbled_digits_differ_if_no_reading_agrees():
    def verdict(extracted):
        cell = Cell("yarn", "weibull", "shape", "", extracted=extracted)
        fit = PrintedFit(
            [cell], "yarn", sample("yarn"), record("yarn", "weibull"), part("gp", "conventions").CONVENTIONS
        )
        return audit_fits([fit]).numbers[0].verdict

    assert [verdict(text) for text in ("4938/9", "4938/1", "")] == ["illegible", "differs", "illegible"]


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        ({"scale": f"{1 / SCALE:.6f}"}, "the reciprocal"),
        ({"scale": RIGHT["shape"], "shape": RIGHT["scale"]}, "exchanged"),
        ({"scale": f"{SCALE + 100:.4f}"}, "one digit has slipped"),
        ({"loglik": f"{-BEST:.3f}"}, "the minus sign is lost"),
        ({"aicc": f"{2 * math.log(25) + 2 - 2 * BEST:.3f}"}, "the consistent AIC"),
        ({"bic": f"{4 * math.log(25) - 2 * BEST:.3f}"}, "the penalty is"),
    ],
)
def test_general_causes(printed, cause):
    found = audited(**RIGHT | printed)[0][next(iter(printed))]
    assert found.verdict == "explained" and cause in found.cause and not found.beats_maximum


@pytest.mark.parametrize(
    ("worse", "gap"), [(0.012, "last digits"), (0.47, "changes no reading"), (2.47, "changes a reading")]
)
def test_a_gap_is_weighed(worse, gap):
    found = audited(aic=f"{4 - 2 * BEST + worse:.4f}")[0]["aic"]
    assert (found.verdict, found.gap, found.beats_maximum) == ("differs", gap, False)


def test_a_loss_to_a_non_regular_limit_is_not_blamed_for_another_leader():
    name = "glass_fibres_as_printed"
    printed = {
        "beta_gompertz": {
            "alpha": "0.0337",
            "beta": "2.849",
            "p": "1.6255",
            "lam": "1.134",
            "loglik": "-14.21",
        },
        "weibull": {"loglik": "-10.2"},
    }
    fits = [
        PrintedFit(
            [Cell(name, model, *cell) for cell in row.items()], name, sample(name), record(name, model)
        )
        for model, row in printed.items()
    ]
    found = audit_fits(fits).fits[0]
    assert (found.standing, found.matters) == ("local maximum", False)


def test_a_small_gap_matters_if_it_puts_another_model_first():
    models = sorted(["weibull", "nadarajah_haghighi"], key=lambda model: record("yarn", model).aic)
    second = record("yarn", models[1]).aic
    cells = [
        Cell("yarn", models[0], "aic", f"{second + 0.11:.2f}"),
        Cell("yarn", models[1], "aic", f"{second:.2f}"),
    ]
    found = audit_fits([PrintedFit(cells, "yarn", sample("yarn"), record("yarn", model)) for model in models])
    assert [one.gap for one in found.numbers] == ["changes a reading", ""]
    assert found.fits[0].matters and found.fits[0].loss < 1


def test_a_value_that_beats_the_maximum_is_flagged_and_counts_once():
    numbers, _ = audited(**RIGHT, loglik=f"{BEST + 3.37:.2f}", aic=f"{4 - 2 * (BEST + 3.37):.2f}")
    assert [(one.verdict, one.beats_maximum) for one in numbers.values()][2:] == [
        ("differs", True),
        ("explained", True),
    ]


def test_standard_errors_limits_and_bounds():
    error = record("yarn", "weibull").standard_errors["shape"]
    numbers, _ = audited(
        **RIGHT,
        shape_se=f"{error:.4f}",
        shape_upper=f"{SHAPE + 1.96 * error:.3f}",
        ks_p="<0.05",
        scale_se="3.21",
    )
    assert [one.verdict for one in numbers.values()][2:] == ["reproduced", "reproduced", "differs", "differs"]
    assert numbers["ks_p"].gap == "changes a reading"


def test_what_has_no_yardstick_is_undecided():
    assert verdicts(audited("yarn censored", ks="0.1234")[0]) == {"undecided"}
    assert verdicts(audited("yarn censored", aic="123.45")[0]) == {"differs"}
    assert verdicts(audited(model="shifted_exponentiated_weibull", alpha="1.20", loglik="-100.00")[0]) == {
        "undecided"
    }


def test_an_unbounded_likelihood_is_judged_at_the_printed_threshold():
    printed = {"alpha": "1.20", "lam": "0.0020", "beta": "1.10", "mu": "3.0", "loglik": "-100.00"}
    numbers, fit = audited(model="shifted_exponentiated_weibull", **printed)
    shifted = times("yarn") - 3
    assert fit.loglik == pytest.approx(
        stats.exponweib.logpdf(shifted, *stats.exponweib.fit(shifted, 1, 1, floc=0, scale=150)).sum(),
        abs=1e-4,
    )
    assert [numbers[name].verdict for name in ("alpha", "mu", "loglik")] == [
        "differs",
        "undecided",
        "differs",
    ]
    assert not numbers["loglik"].beats_maximum


def test_estimates_above_our_fit_put_the_fault_on_us():
    poor = replace(
        record("yarn", "weibull"), params={"shape": 1.0, "scale": 150.0}, loglik=weibull_loglik(1, 150)
    )
    cells = [Cell("yarn", "weibull", name, text) for name, text in RIGHT.items()]
    found = audit_fits([PrintedFit(cells, "yarn", sample("yarn"), poor)])
    assert found.fits[0].standing == "higher than ours"
    assert {one.verdict for one in found.numbers} == {"undecided"}


def comparison(name, *models):
    fits = [record(name, model) for model in models]
    return SimpleNamespace(fits=fits, sample=sample(name), data=SimpleNamespace(name=name, title=name))


def paper_findings(paper, key, name, model, **changed):
    cells = read_published(str(ROOT / "data/published/printed.csv"), paper)
    cells = [replace(cell, printed=changed.get(cell.quantity, cell.printed)) for cell in cells]
    conventions = part(paper, "conventions").CONVENTIONS
    evidence = Evidence(PAPERS[paper], conventions, cells, {key: comparison(name, model)}, {}, None)
    return audit_fits(evidence.printed_fits(key)), evidence.local_maxima()[key]


def test_a_local_maximum_is_matched_to_our_own_search():
    fit = ("mog", "glass", "glass_fibres_as_printed", "beta_gompertz")
    found, local = paper_findings(*fit)
    assert (found.fits[0].standing, found.fits[0].loss) == ("local maximum", pytest.approx(0.41, abs=0.01))
    assert local["beta_gompertz"].loglik == pytest.approx(-14.2099, abs=1e-4)
    found, local = paper_findings(*fit, p="1.9000")
    assert found.fits[0].standing != "local maximum" and not local


def test_a_miswritten_likelihood_explains_only_what_it_gives():
    def explained(name, **changed):
        numbers = paper_findings("egnh", name, name, "flexible_weibull", **changed)[0].numbers
        return {one.cell.quantity for one in numbers if "whose density has" in one.cause}

    assert explained("repair_times") == {"alpha", "beta", "loglik"}
    assert explained("yarn") == {"loglik"}
    assert explained("repair_times", alpha="0.0900") == set()


@pytest.mark.parametrize(
    ("model", "rival", "criteria", "verdict"),
    [
        ("weibull", "flexible_weibull", ["aic"], "holds"),
        ("flexible_weibull", "weibull", ["aic"], "fails"),
        ("weibull", "nadarajah_haghighi", ["aic"], "holds narrowly"),
        ("nadarajah_haghighi", "weibull", ["aic"], "fails narrowly"),
        ("weibull", "exponential", ["loglik", "ks"], "holds"),
        ("nadarajah_haghighi", "exponential", ["loglik"], "tied"),  # a gain of 1.3 over its sub-model
        ("weibull", "gamma", ["loglik"], "tied"),
        ("weibull", "shifted_exponentiated_weibull", ["loglik"], "undecided"),
    ],
)
def test_a_claim_of_the_best_fit(model, rival, criteria, verdict):
    fits = comparison("yarn", model, rival).fits
    assert (
        claims.fits_best(fits, sample("yarn"), model, dict(zip(criteria, criteria, strict=True))).verdict
        == verdict
    )


def test_a_claim_cannot_hold_by_losing_a_rival():
    fits = comparison("yarn", "weibull", "flexible_weibull", "shifted_exponentiated_weibull").fits
    verdicts = [
        claims.fits_best(fits[:count], sample("yarn"), "weibull", {"aic": "AIC"}).verdict for count in (2, 3)
    ]
    assert verdicts == ["holds", "undecided"]


def test_a_non_regular_fit_decides_no_claim():
    fits = comparison("glass_fibres_as_printed", "generalized_gompertz", "beta_gompertz")
    assert fits.fits[1].non_regular and fits.fits[1].loglik > fits.fits[0].loglik + 0.4
    found = claims.fits_best(fits.fits, fits.sample, "generalized_gompertz", {"aic": "AIC"})
    assert found.verdict == "holds narrowly" and "its local maximum stands in" not in found.evidence
    found = claims.fits_best(fits.fits, fits.sample, "generalized_gompertz", {"loglik": "log-likelihood"})
    assert found.verdict == "tied" and "its local maximum stands in" in found.evidence


@pytest.mark.parametrize(("shape", "verdict"), [(3, "holds"), (1, "undecided"), (0.5, "fails")])
def test_a_claim_of_an_increasing_hazard(shape, verdict):
    quantiles = stats.weibull_min(shape).ppf((np.arange(40) + 0.5) / 40)
    assert claims.hazard_increases(Samples.from_data(Data(quantiles))).verdict == verdict


def simulated(n=50, rmse=0.5, error=0.005, not_interior=0.0):
    values = {"truth": {"a": 1}, "censoring": None, "estimator": "mle", "parameter": "a", "used": 1000}
    measures = {"value": lambda _: rmse, "error": lambda _: error, "rmse": rmse, "rmse_mcse": error}
    return SimpleNamespace(n=n, not_interior=not_interior, **values, **measures)


NORMAL = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)


@pytest.mark.parametrize(
    ("converged", "customary", "verdict"),
    [
        (NORMAL / 2, NORMAL, "reproduced"),
        (NORMAL, NORMAL, "differs"),
        (NORMAL, NORMAL / 2, "undecided"),  # one cell is no evidence for an optimiser
        (np.append(NORMAL / 2, 30), NORMAL, "undecided"),
        (np.append(NORMAL / 2, 3e4), NORMAL, "differs"),
    ],
)
def test_a_simulated_cell(converged, customary, verdict):
    rows = [simulated_row(50, converged), simulated_row(50, customary, "bfgs")]
    assert judged_table([(0.001, 0.51)], rows)[1].verdict == verdict


@pytest.mark.parametrize(
    ("errors", "verdict"),
    [((5, 4, 3), "holds"), ((5, 4, 4.5), "holds in part"), ((3, 4, 5), "fails"), ((5, 5, 5), "undecided")],
)
def test_a_claim_that_errors_fall(errors, verdict):
    summary = SimpleNamespace(rows=[simulated(10 * (i + 1), error) for i, error in enumerate(errors)])
    assert claims.errors_fall(summary, ["rmse"]).verdict == verdict


def test_a_rate_for_a_scale_loses_no_likelihood():
    fit = audited(**RIGHT | {"scale": f"{1 / SCALE:.7f}"})[1]
    assert (fit.standing, fit.loss, fit.matters) == ("maximum", pytest.approx(0, abs=1e-6), False)


@pytest.mark.parametrize(("shape", "agrees"), [("1.4", True), ("1", True), ("1.5", False), ("1e9", False)])
def test_a_short_number_must_be_ours_rounded_or_cut(shape, agrees):
    assert (audited(shape=shape)[0]["shape"].verdict == "reproduced") == agrees


def test_a_table_as_printed_with_held_values_another_estimator_and_a_test(tmp_path):
    x = times("yarn")
    mps = stats.fit(stats.weibull_min, x, {"c": (0.5, 3), "scale": (100, 300)}, method="mse").params
    rayleigh = math.sqrt(np.mean(x**2))
    lr = 2 * (BEST - weibull_loglik(2, rayleigh))
    (tmp_path / "printed.csv").write_text(
        "model,method,shape,scale,AIC,LR,p-value\n"
        f"weibull,MLE,{SHAPE:.4f},{SCALE:.2f}\n,MPS,{mps.c:.1f},{1.1 * mps.scale:.2f}\n"
        f"weibull[shape=2],MLE,-,{rayleigh:.2f},{2 - 2 * weibull_loglik(2, rayleigh):.2f},"
        f"{lr:.3f},{stats.chi2.sf(lr + 3, 1):.4f}\n"
    )
    entries = [Entry("weibull"), Entry("weibull", {"shape": 2})]
    cells = read_printed(str(tmp_path / "printed.csv"), Vocabulary(entries, Look(), {"yarn": []}, ["mps"]))
    fits = comparison("yarn")
    fits.fits = [entry.fitted(fits.sample, 0.95) for entry in entries]
    fits.others = {"mps": [other_fit(entry, fits.sample, "mps", 0.95) for entry in entries]}
    audit = audit_study(cells, {"yarn": fits})
    wrong = [
        (one.cell.estimator, one.cell.quantity, one.verdict)
        for one in audit.findings.numbers
        if one.verdict != "reproduced"
    ]
    assert len(cells) == 8 and wrong == [("mps", "scale", "differs"), ("mle", "lr_p", "differs")]
    assert [fit.standing for fit in audit.findings.fits] == ["maximum", "maximum"]
    assert "6 are reproduced" in section(audit, Look())[0]


def test_the_example_of_the_docs(tmp_path):
    page = (ROOT / "docs/audit.md").read_text(encoding="utf-8")
    (tmp_path / "printed.csv").write_text(page.split("```csv\n")[1].split("```")[0])
    cells = read_printed(
        str(tmp_path / "printed.csv"), Vocabulary([Entry("weibull"), Entry("gamma")], Look(), {"yarn": []})
    )
    audit = audit_study(cells, {"yarn": comparison("yarn", "weibull", "gamma")})
    with pytest.warns(UserWarning, match="log-likelihood of gamma, -150.2100, beats the maximum"):
        save_audit(audit, Look(), tmp_path)
    lines = {
        f"| {row['model']} | {row['quantity']} | {row['printed']} | {float(row['recomputed']):.4f} | "
        f"{row['verdict']} | {row['cause']} |".replace("  ", " ")
        for row in read_csv(tmp_path / "audit.csv")
    }
    assert len(lines) == 9 and len(lines & set(page.splitlines())) == 6
    assert "beats the maximum" in " ".join(section(audit, Look()))
