"""The audit of the papers' formulas: its verdicts, and that it can fail."""

import json
import math
import re
from dataclasses import replace

import pypandoc
import pytest
from mpmath import mp
from scipy import optimize

from lifelaws.audit.formulas.checks import Local, Range, disagreement, judge, judge_all
from lifelaws.audit.formulas.report import formula_counts
from lifelaws.audit.formulas.series import Divergent, Undecided, infinite_sum
from lifelaws.audit.formulas.statements import Claim, Formula
from lifelaws.io.serialisation import to_plain
from lifelaws.laws.public import Distribution
from lifelaws.replication.papers.mog import formulas as mog
from lifelaws.replication.registry import PAPERS, part

CHECKS = {paper: part(paper, "formulas").CHECKS for paper in PAPERS}
FAILING = {
    "mog": {
        "wrong": """hazard hazard_decreasing moment order_statistic_density density_power quantile
            log_likelihood score_beta watson renyi_inner_below_one renyi_inner_above_one renyi_below_one""",
        "carried": "renyi_above_one",
        "misprint": "reference_values mcdonald_density generalized_density beta_density glaser_decreasing",
        "undecided": "order_statistic_moment",
        "holds on a range": "gompertz_moment density_series",
    },
    "gp": {},
    "gld": {
        "wrong": "quantile",
        "carried": "median random_variate",
        "misprint": "central_moment",
        "holds on a range": "hazard_increases",
    },
    "egnh": {
        "wrong": "glaser_slope median hessian_alpha_alpha hessian_alpha_lambda hessian_lambda_lambda",
        "misprint": """density_in_z binomial_expansion term_substituted conditional_moment lower_mean
            information_sign""",
        "holds on a range": "density_decreasing",
    },
}


@pytest.fixture(scope="module")
def rows():
    return [{"paper": paper} | to_plain(found) for paper in CHECKS for found in judge_all(CHECKS[paper])]


def check(paper, identifier):
    return next(entry for entry in CHECKS[paper] if entry.id == identifier)


def verdicts(*checks):
    return [found.verdict for found in judge_all(checks)]


def mended(entry):
    return replace(entry, printed=entry.correction)


@pytest.mark.parametrize("paper", FAILING)
def test_verdicts(rows, paper):
    found = {row["id"]: row["verdict"] for row in rows if row["paper"] == paper}
    assert len(found) == len(CHECKS[paper])
    assert {name: verdict for name, verdict in found.items() if verdict != "holds"} == {
        name: verdict for verdict, names in FAILING[paper].items() for name in names.split()
    }


def test_rows_are_complete_and_consistent(rows):
    assert json.loads(json.dumps(rows, allow_nan=False)) == rows
    for row in rows:
        assert (row["verdict"] == "holds") == (row["agreeing"] == row["points"])
        assert (row["verdict"] == "holds on a range") == bool(row["range"])
        assert (row["verdict"] == "carried") == bool(row["carried_from"])
        assert row["corrected_verified"] is (True if row["corrected"] else None), row["id"]
        assert row["verdict"] == "holds" or row["note"]
        assert row["corrected"] or row["verdict"] != "wrong" or not row["printed"]


def test_no_failure_is_a_matter_of_rounding(rows):
    for row in rows:
        if row["verdict"] != "holds" and None not in (row["printed_value"], row["true_value"]):
            assert disagreement(row["printed_value"], row["true_value"]) > 0.05, row["id"]


def test_a_broken_formula_changes_the_verdict():
    density = check("gld", "density")
    broken = replace(density.printed, right=density.printed.right.replace("^3", "^2"))
    assert judge(replace(density, printed=broken)).verdict == "wrong"


def test_a_mended_formula_changes_the_verdict():
    found = judge(mended(check("mog", "hazard")))
    assert (found.verdict, found.corrected) == ("holds", "")


def test_a_broken_law_changes_the_verdict(monkeypatch):
    hazard = Distribution.hazard
    monkeypatch.setattr(Distribution, "hazard", lambda self, x: hazard(self, x) * 1.00001)
    assert judge(check("gld", "hazard")).verdict == "wrong"
    assert judge(check("mog", "hazard")).corrected_verified is False


@pytest.mark.parametrize("least", [1.9, 100])
def test_a_range_that_is_too_wide_or_empty_is_not_reported(least):
    found = judge(replace(check("gld", "hazard_increases"), range=Range("", lambda at: at["theta"] >= least)))
    assert (found.verdict, found.range) == ("wrong", "")


def test_a_slip_is_a_misprint_only_if_what_follows_holds_and_its_repair_is_right():
    slip, later = check("egnh", "density_in_z"), check("egnh", "curvature_in_z")
    assert verdicts(slip, later) == ["misprint", "holds"]
    assert verdicts(slip, replace(later, printed=Formula("", "1"))) == ["wrong", "wrong"]
    assert verdicts(replace(slip, corrected=slip.printed), later) == ["wrong", "holds"]


def test_a_slip_counts_once_and_is_carried_only_from_a_wrong_line():
    quantile, median = check("gld", "quantile"), check("gld", "median")
    assert "Of 1 formula or statement, 1 is wrong" in formula_counts(judge_all([quantile, median]))
    assert verdicts(mended(quantile), median) == ["holds", "wrong"]
    assert verdicts(replace(quantile, local=Local()), median) == ["wrong", "carried"]


def test_a_formula_that_is_cut_off_is_undecided_only_if_it_fails():
    hazard = replace(check("mog", "hazard"), cut_off=True)
    assert [judge(hazard).verdict, judge(mended(hazard)).verdict] == ["undecided", "holds"]


def test_only_a_removable_point_is_read_as_its_limit():
    mean = check("gld", "mean")
    assert mean.printed({"mu": 2, "theta": 1}) == pytest.approx(3 / 8)
    pole = replace(mean.printed, right=r"\frac{1}{\theta-1}")
    assert judge(replace(mean, printed=pole, points=[{"mu": 2, "theta": 1}])).verdict == "wrong"


def test_no_verdict_without_an_independent_value():
    with pytest.raises(Undecided):
        judge(replace(check("gld", "density"), printed=Claim(1.0), truth=lambda at: math.nan))


def test_the_likelihood_equation_for_beta_fails_at_the_maximum():
    """So it is not merely another combination of the right equations."""
    start, names = mog.MEMBERS[1], ("alpha", "beta", "p")
    x = tuple(mog.MOG(start).ppf([(i + 0.5) / 40 for i in range(40)]))

    def point(values):
        return {**dict(zip(names, values, strict=True)), "x": x, "n": 40}

    root = optimize.fsolve(lambda v: mog.MOG(point(v)).score(x).sum(axis=0), list(start.values()), xtol=1e-12)
    equations = [check("mog", f"score_{name}") for name in names]
    alpha, beta, p = (equation.printed(point(root)) for equation in equations)
    assert [alpha, equations[1].correction(point(root)), p] == pytest.approx([0, 0, 0], abs=1e-6)
    assert abs(beta) > 10


def test_the_moment_series_diverges_at_the_published_estimate():
    moment = check("mog", "moment")
    fitted = {**mog.MEMBERS[0], "r": 1}
    assert moment.printed(fitted) == moment.correction(fitted) == math.inf
    edge = {**fitted, "p": 2}
    assert moment.correction(edge) == pytest.approx(moment.truth(edge))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"-x^2+2x/4", -7.5),
        (r"x-1-1", 1),
        (r"\frac{x!}{\binom{4}{2}}\\ \times\sqrt{16}", 4),
        (r"(\log x)^2\log x", math.log(3) ** 3),
        (r"\sum_{j=1}^{x}2j+1", 13),
        (r"\sum_{j=0}^\infty(-1)^j/(j+1)", math.log(2)),
        (r"\int_0^x t^2\,\mathrm{d}t+1", 10),
        (r"\Gamma(1,x)e^{x}+B(1,x)", 4 / 3),
        (r"E_0(x)", math.exp(-3) / 3),
        (r"\sqrt{-x}", math.nan),
        (r"\frac{0}{x-3}", math.nan),
    ],
)
def test_latex_is_evaluated_as_it_reads(text, value):
    assert Formula("y", text)({"x": 3}) == pytest.approx(value, nan_ok=True)


def test_a_slip_of_transcription_is_an_error_not_a_verdict():
    with pytest.raises(KeyError):
        Formula("y", "2w")({"x": 3})
    for text in ("(x+1]", r"\log x^2"):
        with pytest.raises(SyntaxError):
            Formula("y", text)({"x": 3})


def test_series():
    with mp.workdps(40):
        assert infinite_sum(lambda j: mp.mpf(j + 1) ** -1.5) == pytest.approx(mp.zeta(1.5))
        assert infinite_sum(lambda j: (j + 1) ** 4 * mp.mpf(0.9) ** j) == pytest.approx(
            mp.polylog(-4, 0.9) / 0.9
        )
        for term in (
            lambda j: mp.mpf(-1.05) ** j,
            lambda j: mp.mpf(-1) ** j * (j + 1),
            lambda j: (j + 1) ** -0.5,
        ):
            with pytest.raises(Divergent):
                infinite_sum(term)
        with pytest.raises(Undecided):
            infinite_sum(lambda j: mp.one / (j + 1))


@pytest.mark.parametrize("target", ["html", "typst"])
def test_every_formula_converts(rows, target):
    shown = [row[key] for row in rows for key in ("printed", "corrected") if row[key]]
    shown += [
        part
        for row in rows
        for key in ("name", "range", "example", "note")
        for part in row[key].split("$")[1::2]
    ]
    text = "\n\n".join(f"$${formula}$$" for formula in shown)
    converted = pypandoc.convert_text(text, target, "markdown", extra_args=["--mathml", "--fail-if-warnings"])
    assert len(re.findall("<math" if target == "html" else r"(?m)^\$ ", converted)) == len(shown)
