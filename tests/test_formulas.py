"""The audit of the papers' formulas: its verdicts, and that it can fail."""

import json
import math
import re
from dataclasses import replace

import pypandoc
import pytest
from mpmath import mp
from scipy import optimize

from lifelaws.errors import InputError
from lifelaws.laws.public import Distribution
from lifelaws.replication.formulas import CHECKS, check_formulas, mog
from lifelaws.replication.formulas.series import Divergent, Undecided, infinite_sum
from lifelaws.replication.formulas.statements import Claim, Formula
from lifelaws.replication.formulas.verdicts import Range, disagreement, judge

WRONG = {
    "mog": """hazard hazard_decreasing moment order_statistic_density order_statistic_moment density_power
        renyi_inner_below_one renyi_inner_above_one renyi_below_one renyi_above_one quantile reference_values
        log_likelihood score_beta watson mcdonald_density generalized_density beta_density""",
    "gld": "quantile median random_variate central_moment",
    "egnh": """density_in_z glaser_slope median binomial_expansion term_substituted conditional_moment
        lower_mean information_sign hessian_alpha_alpha hessian_alpha_lambda hessian_lambda_lambda""",
}
ON_A_RANGE = {
    "mog": "gompertz_moment density_series",
    "gld": "hazard_increases mgf mean",
    "egnh": "density_decreasing",
}


@pytest.fixture(scope="module")
def rows():
    return [row for paper in CHECKS for row in check_formulas(paper)]


def check(paper, identifier):
    return next(entry for entry in CHECKS[paper] if entry.id == identifier)


@pytest.mark.parametrize("paper", WRONG)
def test_verdicts(rows, paper):
    verdicts = {row["id"]: row["verdict"] for row in rows if row["paper"] == paper}
    assert len(verdicts) == len(CHECKS[paper])
    assert {name: verdict for name, verdict in verdicts.items() if verdict != "holds"} == {
        **dict.fromkeys(WRONG[paper].split(), "wrong"),
        **dict.fromkeys(ON_A_RANGE[paper].split(), "holds on a range"),
    }


def test_rows_are_complete_and_consistent(rows):
    assert json.loads(json.dumps(rows, allow_nan=False)) == rows
    for row in rows:
        assert (row["verdict"] == "holds") == (row["agreeing"] == row["points"])
        assert (row["verdict"] == "holds on a range") == bool(row["range"])
        assert row["corrected_verified"] is (True if row["corrected"] else None), row["id"]
        assert row["verdict"] == "holds" or row["note"]
        assert row["corrected"] or row["verdict"] != "wrong" or not row["printed"]


def test_no_failure_is_a_matter_of_rounding(rows):
    for row in rows:
        if row["verdict"] != "holds" and None not in (row["printed_value"], row["true_value"]):
            assert disagreement(row["printed_value"], row["true_value"]) > 0.05, row["id"]


def test_papers_without_formulas_and_unknown_papers():
    assert check_formulas("gp") == []
    with pytest.raises(InputError, match="egnh"):
        check_formulas("egn")


def test_a_broken_formula_changes_the_verdict():
    density = check("gld", "density")
    broken = replace(density.printed, right=density.printed.right.replace("^3", "^2"))
    assert judge(replace(density, printed=broken))["verdict"] == "wrong"


def test_a_mended_formula_changes_the_verdict():
    hazard = check("mog", "hazard")
    row = judge(replace(hazard, printed=hazard.corrected))
    assert (row["verdict"], row["corrected"]) == ("holds", "")


def test_a_broken_law_changes_the_verdict(monkeypatch):
    hazard = Distribution.hazard
    monkeypatch.setattr(Distribution, "hazard", lambda self, x: hazard(self, x) * 1.00001)
    assert judge(check("gld", "hazard"))["verdict"] == "wrong"
    assert judge(check("mog", "hazard"))["corrected_verified"] is False


@pytest.mark.parametrize("least", [1.9, 100])
def test_a_range_that_is_too_wide_or_empty_is_not_reported(least):
    row = judge(replace(check("gld", "hazard_increases"), range=Range("", lambda at: at["theta"] >= least)))
    assert (row["verdict"], row["range"]) == ("wrong", "")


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
    assert [alpha, equations[1].corrected(point(root)), p] == pytest.approx([0, 0, 0], abs=1e-6)
    assert abs(beta) > 10


def test_the_moment_series_diverges_at_the_published_estimate():
    moment = check("mog", "moment")
    fitted = {**mog.MEMBERS[0], "r": 1}
    assert moment.printed(fitted) == moment.corrected(fitted) == math.inf
    edge = {**fitted, "p": 2}
    assert moment.corrected(edge) == pytest.approx(moment.truth(edge))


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
        part for row in rows for key in ("range", "example", "note") for part in row[key].split("$")[1::2]
    ]
    text = "\n\n".join(f"$${formula}$$" for formula in shown)
    converted = pypandoc.convert_text(text, target, "markdown", extra_args=["--mathml", "--fail-if-warnings"])
    assert len(re.findall("<math" if target == "html" else r"(?m)^\$ ", converted)) == len(shown)
