"""The whole DAG on the small overlay, and the audit on its results."""

import re
import shutil
import subprocess
from dataclasses import replace

import jupytext
import pytest
from support import ROOT, SMALL

from lifelaws.io.artifacts import read_csv
from lifelaws.io.serialisation import read_record
from lifelaws.laws.catalogue.baselines import BASELINES
from lifelaws.laws.core.steps import Formula, Scale
from lifelaws.replication.audit_record import Audit
from lifelaws.replication.evidence import Evidence
from lifelaws.replication.published import COLUMNS, read_published
from lifelaws.replication.registry import PAPERS

pytestmark = pytest.mark.xdist_group("papers")


@pytest.fixture
def gld(built, monkeypatch):
    monkeypatch.chdir(built.path)
    paths = read_record(Audit, "results/cache/audit.json").papers["gld"].paths
    return Evidence.load("gld", paths, read_published("data/published/printed.csv", "gld"))


def rows(built, name):
    return read_csv(built.path / f"results/{name}.csv")


def test_a_second_run_does_nothing_and_a_paper_builds_alone(built):
    assert not built.run(*SMALL)
    assert "Nothing to be done" in built.output
    jobs = built.run("gld", "--dry-run", "--forceall", *SMALL)
    assert (jobs["fit"], jobs["simulate"], jobs["tables_gld"]) == (3, 0, 1)


def test_gld_tables_match_the_print(built):
    estimates, criteria = ({row["model"]: row for row in rows(built, f"papers/gld/table{n}")} for n in (2, 3))
    curve = {f"t={float(row['time']):g}": row for row in rows(built, "papers/gld/table5")}
    missed = []
    for cell in read_csv(built.path / "data/published/printed.csv"):
        if cell["paper"] == "gld" and cell["table"] != "4":
            row = (
                curve[cell["case"]]
                if cell["case"]
                else {"2": estimates, "3": criteria}[cell["table"]][cell["model"]]
            )
            unit = 10.0 ** -(len(cell["printed"].partition(".")[2]) or 6)
            missed += [cell["case"]] * (
                abs(abs(float(row[cell["quantity"]])) - float(cell["printed"])) > unit
            )
    assert missed == ["t=9.096"]


def test_conventions_differ_between_the_editions(built):
    own, corrected = (rows(built, f"papers/mog/{folder}table3")[0] for folder in ("", "corrected/"))
    assert (float(own["watson"]), float(corrected["watson"])) == pytest.approx((15.3303, 0.0725), abs=1e-4)
    assert "As in the paper" in built.read("results/papers/mog/table3.md")
    assert "As in the paper" not in built.read("results/papers/mog/corrected/table3.md")
    assert "an assumption" in built.read("results/papers/gp/table1.md")
    unbounded = rows(built, "papers/egnh/corrected/table5")[1]
    assert (unbounded["status"], unbounded["rank"]) == ("unbounded", "")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_latex_table_compiles_and_fits(built, tmp_path):
    tables = [file for file in sorted(built.path.glob("results/**/*.tex")) if file.name != "chapter.tex"]
    body = "".join(file.read_text() + r"\clearpage" for file in tables)
    (tmp_path / "all.tex").write_text(
        r"\documentclass[a4paper]{report}\usepackage{booktabs,graphicx}\begin{document}"
        + body
        + r"\end{document}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "all"], cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-2000:]
    assert b"Float too large" not in done.stdout and b"multiply defined" not in done.stdout


def test_the_audit_has_a_verdict_for_every_cell(built):
    audit = rows(built, "audit")
    assert (len(audit), tuple(audit[0])[:11]) == (566, (*COLUMNS, "recomputed", "verdict", "cause"))
    found = {
        (r["paper"], r["table"], r["model"], r["quantity"]): f"{r['verdict']}: {r['cause']}" for r in audit
    }
    assert found["mog", "2", "gompertz_poisson", "aicc"] == "explained: HQIC under the name CAIC"
    assert "swapped" in found["mog", "3", "gompertz_poisson", "ks"]
    assert found["gld", "3", "lindley", "loglik"] == "explained: the minus sign is lost"
    assert found["gld", "4", "gompertz_lindley", "ad"] == "differs: no cause found"
    assert re.match(
        "explained: one digit has slipped; weaker evidence", found["gp", "2", "gompertz_poisson", "lam"]
    )
    assert found["mog", "2", "beta_gompertz", "aic"].startswith("not_run: the config no longer matches")
    assert "no reading of the garbled digits agrees" in found["gp", "4", "gompertz_poisson", "liao_shimokawa"]
    assert found["gp", "3", "beta_generalized_exponential", "aicc"].startswith("illegible")
    assert {row["comparison"]: row["verdict"] for row in rows(built, "audit/conclusions")}[
        "yarn"
    ] == "reversed"


def test_differs_holds_only_cells_with_no_cause(built):
    for row in rows(built, "audit"):
        assert (row["verdict"] == "differs") == bool(
            re.search("no cause found|cause unknown", row["cause"])
        ), row
        assert bool(row["gap"]) == (row["verdict"] in ("explained", "differs")), row


def test_claims_are_judged_by_the_papers_own_criteria(built):
    claims = {(row["paper"], row["data"], row["criterion"]): row for row in rows(built, "audit/claims")}
    yarn = claims["egnh", "Yarn", "log-likelihood and KS"]
    assert (yarn["verdict"], yarn["our_verdict"]) == ("holds in part", "fails")
    assert "shifted exponentiated Weibull at its printed threshold" in yarn["evidence"]
    assert "Threshold held" in built.read("results/papers/egnh/table5.md")
    assert yarn["our_criterion"].startswith("AIC")
    kevlar = claims["gld", "Kevlar epoxy", "log-likelihood, AIC, AICc and BIC"]
    assert (
        kevlar["verdict"] == "holds in part"
        and "own table also puts another model first by BIC" in kevlar["evidence"]
    )
    assert claims["gp", "Turbochargers", "TTT plot"]["verdict"] == "holds"
    assert claims["gp", "Simulation", "MSE"]["verdict"] == "undecided"
    assert "true values are lost" in claims["gp", "Simulation", "MSE"]["evidence"]


def test_the_simulation_is_in_the_papers_layout_and_beside_the_customary_optimisers(built):
    assert len(re.findall(r"\d \(\d", built.read("results/papers/egnh/table1.md"))) == 4
    assert "Median" not in built.read("results/papers/egnh/table1.md")
    assert "Median" in built.read("results/papers/egnh/corrected/table1.md")
    found = rows(built, "audit/egnh_optimisers_summary")
    assert [(row["optimiser"], row["cells"]) for row in found] == [
        (name, "4") for name in ("converged", "nelder_mead", "bfgs")
    ]
    assert float(found[1]["loglik_lost"]) > 0
    assert list(rows(built, "audit/egnh_optimisers")[0]).index("printed_rmse") == 58  # as in 0.2.0


def test_no_code_outside_its_folder_names_a_paper():
    named = re.compile(rf"(?<![a-z])({'|'.join(PAPERS)})(?![a-z])", re.IGNORECASE)
    files = [
        *ROOT.glob("src/**/*.py"),
        *ROOT.glob("workflow/*/*.*"),
        ROOT / "Snakefile",
    ]
    for file in files:
        found = {name.lower() for name in named.findall(file.read_text(encoding="utf-8"))}
        assert found <= {file.parent.name}, file


def reproduced(evidence):
    return sum(found.verdict == "reproduced" for found in evidence.findings().numbers)


def test_a_changed_printed_value_changes_the_verdict(gld):
    before = reproduced(gld)
    gld.cells = [
        replace(cell, printed="248.675") if cell.printed == "248.671" else cell for cell in gld.cells
    ]
    assert reproduced(gld) == before - 1 == 244


def test_a_broken_law_changes_the_verdicts(gld, monkeypatch):
    law = BASELINES["gompertz_lindley"]
    monkeypatch.setitem(
        BASELINES,
        law.name,
        replace(law, steps=(Formula(Scale.TIME, Scale.HAZARD, "exp(1.01*mu*x) - 1"), law.steps[1])),
    )
    assert reproduced(gld) < 30


def test_edited_data_are_noticed(gld):
    assert gld.departures() == []
    comparison = gld.comparisons["kevlar"]
    edited = replace(comparison.data, times=[0.03, *comparison.data.times[1:]])
    gld.comparisons["kevlar"] = replace(comparison, data=edited)
    assert gld.departures() == ["the data are not kevlar"]


def test_the_report_stands_alone(built):
    page = built.read("results/report.html")
    assert re.findall(r'(?:src|href)="(?!data:|#)[^"]*', page) == []
    assert page.count("<img") >= 18 and page.count("<math") > 500
    assert "no longer matches the design" in page and ":::" not in page
    assert (built.path / "results/report.pdf").read_bytes().startswith(b"%PDF")


def test_the_first_page_cites_the_papers_and_names_the_main_errors(built):
    page = " ".join(re.sub("<[^>]*>", "", built.read("results/report.html")).split())
    first = page[: page.index("are computed, by the rules")]
    assert all(paper.reference.title in first for paper in PAPERS.values())
    assert (
        "too narrow, by factors of" in first and "nearest to ours" in first and first.count("We assumed") == 4
    )


def test_no_result_is_typed_into_the_notebooks(built):
    for notebook in built.path.glob("paper/*.py"):
        prose = " ".join(
            cell.source for cell in jupytext.read(notebook).cells if cell.cell_type == "markdown"
        )
        assert not re.search(r"\d", re.sub(r"\(#cite:\w+\)", "", prose)), notebook
