"""The whole DAG on the small overlay, and the audit on its results."""

import copy
import re
import shutil
import subprocess
from dataclasses import replace

import jupytext
import pytest
from support import CONFIGS, Project

from lifelaws.io.artifacts import read_csv, read_json
from lifelaws.laws.baselines import BASELINES
from lifelaws.laws.steps import Formula, Scale
from lifelaws.replication.audit import AUDIT_COLUMNS, audit_numbers, read_printed
from lifelaws.replication.evidence import Evidence

pytestmark = pytest.mark.xdist_group("papers")
SMALL = ("--configfile", str(CONFIGS / "small.yaml"))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("papers"))
    project.run(*SMALL)
    return project


@pytest.fixture
def gld(built, monkeypatch):
    monkeypatch.chdir(built.path)
    paths = read_json("results/cache/audit.json")["papers"]["gld"]
    return Evidence.load("gld", paths, read_printed("data/published/printed.csv"))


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
    body = "".join(file.read_text() + r"\clearpage" for file in sorted(built.path.glob("results/**/*.tex")))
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
    assert (len(audit), tuple(audit[0])) == (566, AUDIT_COLUMNS)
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
    assert sum(row["verdict"] == "illegible" for row in audit) == 20
    assert {row["comparison"]: row["verdict"] for row in rows(built, "audit/conclusions")}[
        "yarn"
    ] == "reversed"


def reproduced(evidence):
    return sum(row["verdict"] == "reproduced" for row in audit_numbers(evidence))


def test_a_changed_printed_value_changes_the_verdict(gld):
    before, gld.cells = reproduced(gld), copy.deepcopy(gld.cells)
    next(cell for cell in gld.cells if cell["printed"] == "248.671")["printed"] = "248.675"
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
    gld.comparisons["kevlar"] = replace(
        comparison, data=comparison.data | {"times": [0.03, *comparison.data["times"][1:]]}
    )
    assert gld.departures() == ["the data are not kevlar"]


def test_the_report_stands_alone(built):
    page = built.read("results/report.html")
    assert re.findall(r'(?:src|href)="(?!data:|#)[^"]*', page) == []
    assert page.count("<img") >= 18 and page.count("<math") > 500
    assert "no longer matches the design" in page and ":::" not in page
    assert (built.path / "results/report.pdf").read_bytes().startswith(b"%PDF")


def test_no_result_is_typed_into_the_notebooks(built):
    for notebook in built.path.glob("paper/*.py"):
        prose = " ".join(
            cell.source for cell in jupytext.read(notebook).cells if cell.cell_type == "markdown"
        )
        assert not re.search(r"\d", re.sub(r"\(2023;.*?\)", "", prose, flags=re.DOTALL)), notebook
