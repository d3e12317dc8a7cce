"""What users made with lifelaws 0.1.0 keeps working. See 0.1.0/README.md."""

import math
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from support import ROOT, Project, csv_columns

import lifelaws
from lifelaws.cli import main
from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum, read_json
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.archive.rebuild import table_differences
from lifelaws.pipeline.jobs.build import make_plan
from lifelaws.pipeline.project.files import files_under
from lifelaws.pipeline.project.upgrade import upgraded
from lifelaws.render.notebook import notebook_blocks
from lifelaws.simulation.blocks import read_block

FIXTURES = ROOT / "tests/releases/0.1.0"
ARCHIVE = FIXTURES / "lifelaws-0.1.0.tar.gz"


@pytest.fixture
def unpacked(tmp_path):
    with tarfile.open(ARCHIVE) as packed:
        packed.extractall(tmp_path, filter="data")
    return tmp_path / "lifelaws-0.1.0"


def keyless(path):
    return re.sub(r"[0-9a-f]{16}", "<key>", path)


def promised(build):
    lines = (FIXTURES / f"{build}_outputs.tsv").read_text(encoding="utf-8").splitlines()
    return [(path, columns) for path, *columns in (line.split("\t") for line in lines)]


def lost_columns(build, results):
    found = {}
    for path, columns in csv_columns(results).items():
        found.setdefault(keyless(path), set()).update(columns)
    lost = {path: set(columns) - found.get(path, set()) for path, columns in promised(build)}
    return {path: columns for path, columns in lost.items() if columns}


def test_the_program_runs(unpacked):
    done = subprocess.run(
        [sys.executable, FIXTURES / "program.py"], cwd=unpacked, capture_output=True, encoding="utf-8"
    )
    assert done.stdout == "done\n", done.stderr


def test_the_archive_verifies(capsys):
    assert main(["verify", str(ARCHIVE)]) == 0
    assert "files match the manifest" in capsys.readouterr().out


def test_every_key_is_accepted(unpacked, monkeypatch):
    monkeypatch.chdir(ROOT)
    settings = read_yaml(FIXTURES / "every_key.yaml")
    settings["datasets"]["pumps"]["file"] = str(unpacked / "data/mine/pumps.csv")
    assert "results/studies/first/properties1.csv" in make_plan(settings).outputs


@pytest.mark.parametrize("config", [ROOT / "config.yaml", FIXTURES / "default.yaml"], ids=["shipped", "old"])
def test_every_output_is_still_planned(config, monkeypatch):
    monkeypatch.chdir(ROOT)
    planned = {keyless(path).removeprefix("results/") for path in make_plan(read_yaml(config)).outputs}
    assert [path for path, _ in promised("default") if path not in planned] == []


@pytest.mark.xdist_group("papers")
def test_every_column_is_still_written(built):
    assert lost_columns("small", built.path / "results") == {}


@pytest.mark.skipif(
    "LIFELAWS_RESULTS" not in os.environ, reason="LIFELAWS_RESULTS names a default build's results"
)
def test_the_default_build_has_every_path_and_column():
    results = Path(os.environ["LIFELAWS_RESULTS"])
    found = {keyless(file.relative_to(results).as_posix()) for file in results.rglob("*")}
    assert [path for path, _ in promised("default") if path not in found] == []
    assert lost_columns("default", results) == {}


def test_old_results_open(unpacked):
    cache = unpacked / "results/cache"
    assert read_json(cache / "fits/pumps/exponential.json")["params"]["rate"] == pytest.approx(7 / 83.5)
    assert len(read_block(next(cache.glob("replicates/*/*/0-20.csv")))["rate"]) == 20


@pytest.fixture
def laid_out(unpacked):
    """As `lifelaws new` and a build left a project."""
    shutil.rmtree(unpacked / "src")
    for name in ("MANIFEST.json", "pyproject.toml", "Makefile"):
        (unpacked / name).unlink()
    return Project(unpacked)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_an_old_project_builds_on_with_its_edits_to_the_same_numbers(laid_out, tmp_path):
    """Its owner has added the rule that the docs show."""
    old = Path(shutil.copytree(laid_out.path / "results", tmp_path / "before/results")).parent
    page = (ROOT / "docs/reproducing.md").read_text(encoding="utf-8").partition("## A rule of your own")[2]
    rule, script = re.findall(r"```python\n(.*?)```", page, re.DOTALL)[:2]
    snakefile = laid_out.read("Snakefile") + rule.replace("turbocharger/weibull", "pumps/exponential")
    (laid_out.path / "Snakefile").write_text(snakefile)
    (laid_out.path / "workflow/scripts/b10.py").write_text(script)
    laid_out.edit("paper/summary.py", "# # What replicates?", "# # My own heading")
    laid_out.edit("profiles/slurm/config.yaml", "# slurm_account", "slurm_account")

    assert laid_out.run("all", "b10")["b10"] == 1
    assert f"from lifelaws 0.1.0 to {lifelaws.__version__}" in laid_out.output
    assert laid_out.read("Snakefile") == snakefile and "My own heading" in laid_out.read("paper/summary.py")
    assert "# slurm_account" not in laid_out.read("profiles/slurm/config.yaml")
    assert float(laid_out.read("results/mine/b10.txt")) == pytest.approx(-math.log(0.9) * 83.5 / 7)
    for stem in ("pumps_estimates", "pumps_ranking", "pumps_reliability", "simulation1_accuracy"):
        table = f"results/studies/first/{stem}.csv"
        assert table_differences(table, old / table, laid_out.path / table) == []
    assert upgraded(laid_out.path) is None


@pytest.mark.xdist_group("papers")
def test_the_old_notebooks_still_run(unpacked, built, monkeypatch):
    """An upgrade keeps those that their owner has edited."""
    monkeypatch.chdir(built.path)
    for notebook in (unpacked / "paper").glob("*.py"):
        assert len(notebook_blocks(str(notebook))) > notebook.read_text(encoding="utf-8").count("[markdown]")


def test_an_unedited_old_project_becomes_a_new_one(laid_out, tmp_path):
    script = laid_out.path / "workflow/scripts/fit.py"
    script.write_bytes(script.read_bytes().replace(b"\n", b"\r\n"))
    config = laid_out.read("config.yaml")
    assert upgraded(laid_out.path) and laid_out.read("config.yaml") == config
    assert main(["new", str(tmp_path / "new")]) == 0
    old, new = (
        files_under(root, ["Snakefile", "workflow", "paper"]) for root in (laid_out.path, tmp_path / "new")
    )
    assert {name: checksum(file) for name, file in old.items()} == {
        name: checksum(file) for name, file in new.items()
    }


def test_an_edited_script_stops_the_upgrade_and_nothing_changes(laid_out):
    script = laid_out.path / "workflow/scripts/fit.py"
    laid_out.edit("workflow/scripts/fit.py", "def main", "# mine\ndef main")
    before = contents(laid_out.path)
    with pytest.raises(InputError, match=r"you have edited: workflow/scripts/fit\.py\. Nothing was changed"):
        upgraded(laid_out.path)
    assert contents(laid_out.path) == before
    mine = script.rename(f"{script}.mine")
    assert upgraded(laid_out.path) and script.is_file() and mine.read_bytes() == before[script]


def test_an_unpacked_archive_is_left_to_its_own_source(unpacked):
    with pytest.raises(InputError, match=r"holds its own lifelaws 0\.1\.0"):
        upgraded(unpacked)


@pytest.mark.skipif(
    not os.environ.get("LIFELAWS_THOROUGH"), reason="slow; `.ci/libraries newest` does it too"
)
def test_the_archive_rebuilds():
    assert main(["verify", "--rebuild", str(ARCHIVE)]) == 0
