"""What users made with each release keeps working. See the README in its folder."""

import ast
import math
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from support import ROOT, SMALL, Project, csv_columns

import lifelaws
from lifelaws.cli import main
from lifelaws.errors import InputError
from lifelaws.io.artifacts import read_json, write_json
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.archive.rebuild import table_differences
from lifelaws.pipeline.jobs.build import make_plan
from lifelaws.pipeline.project.files import files_under
from lifelaws.pipeline.project.upgrade import RECORD, upgraded
from lifelaws.pipeline.runner.imports import files_used
from lifelaws.render.notebook import notebook_blocks
from lifelaws.simulation.replicate_files import read_block

FIXTURES = ROOT / "tests/releases"
RELEASES = ["0.1.0", "0.2.0", "0.3.0"]


def only(*releases):
    return pytest.mark.parametrize("release", releases)


def when_thorough(release):
    return pytest.param(release, marks=pytest.mark.thorough)


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


def archive(release):
    return FIXTURES / release / f"lifelaws-{release}.tar.gz"


@pytest.fixture
def unpacked(release, tmp_path):
    with tarfile.open(archive(release)) as packed:
        packed.extractall(tmp_path, filter="data")
    return tmp_path / f"lifelaws-{release}"


def keyless(path):
    return re.sub(r"[0-9a-f]{16}", "<key>", path)


def promised(release, build):
    lines = (FIXTURES / release / f"{build}_outputs.tsv").read_text(encoding="utf-8").splitlines()
    return [(path, columns) for path, *columns in (line.split("\t") for line in lines)]


def lost_columns(release, build, results):
    found = {}
    for path, columns in csv_columns(results).items():
        found.setdefault(keyless(path), set()).update(columns)
    lost = {path: set(columns) - found.get(path, set()) for path, columns in promised(release, build)}
    return {path: columns for path, columns in lost.items() if columns}


def assert_runs(program, folder):
    done = subprocess.run([sys.executable, program], cwd=folder, capture_output=True, encoding="utf-8")
    assert done.stdout == "done\n", done.stderr


@only(when_thorough("0.1.0"), "0.2.0", "0.3.0")  # the second program runs the first
def test_the_program_runs(release, unpacked):
    assert_runs(FIXTURES / release / "program.py", unpacked)


@only("0.2.0", "0.3.0")
def test_pickles_open_and_give_the_same_numbers(release, tmp_path):
    assert_runs(FIXTURES / release / "pickles.py", tmp_path)


def test_the_archive_verifies(release, capsys):
    assert main(["verify", str(archive(release))]) == 0
    assert "files match the manifest" in capsys.readouterr().out


def test_every_key_is_accepted(release, unpacked, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (FIXTURES / release / "every_key.yaml").read_text(encoding="utf-8")
    moved = tmp_path / "every_key.yaml"
    moved.write_text(text.replace("data/mine", (unpacked / "data/mine").as_posix()), encoding="utf-8")
    settings = read_yaml(moved)
    assert "results/studies/first/properties1.csv" in make_plan(settings).outputs


@pytest.mark.parametrize("config", ["shipped", "old"])
def test_every_output_is_still_planned(release, config, monkeypatch):
    monkeypatch.chdir(ROOT)
    config = ROOT / "config.yaml" if config == "shipped" else FIXTURES / release / "default.yaml"
    planned = {keyless(path).removeprefix("results/") for path in make_plan(read_yaml(config)).outputs}
    assert [path for path, _ in promised(release, "default") if path not in planned] == []


@pytest.mark.xdist_group("papers")
def test_every_column_is_still_written(release, built):
    assert lost_columns(release, "small", built.path / "results") == {}


@pytest.mark.default_build
def test_the_default_build_has_every_path_and_column(release):
    results = Path(os.environ["LIFELAWS_RESULTS"])
    found = {keyless(file.relative_to(results).as_posix()) for file in results.rglob("*")}
    assert [path for path, _ in promised(release, "default") if path not in found] == []
    assert lost_columns(release, "default", results) == {}


def test_old_results_open(unpacked):
    cache = unpacked / "results/cache"
    assert read_json(cache / "fits/pumps/exponential.json")["params"]["rate"] == pytest.approx(7 / 83.5)
    assert len(read_block(next(cache.glob("replicates/*/*/0-20.csv")))["rate"]) == 20


@pytest.fixture
def laid_out(release, unpacked):
    """As `lifelaws new` and a build left a project."""
    for rest in (FIXTURES / release).glob("left_out.tar.gz"):
        with tarfile.open(rest) as packed:
            packed.extractall(unpacked, filter="data")
    shutil.rmtree(unpacked / "src")
    for name in ("MANIFEST.json", "pyproject.toml", "Makefile"):
        (unpacked / name).unlink()
    (unpacked / "make.py").unlink(missing_ok=True)
    return Project(unpacked)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def edit_all(project, *patterns):
    files = [file for pattern in patterns for file in project.path.glob(pattern)]
    for file in files:
        file.write_bytes(file.read_bytes() + b"# mine\n")
    return {file: file.read_bytes() for file in files}


@only(when_thorough("0.1.0"), when_thorough("0.2.0"), "0.3.0")
def test_an_old_project_builds_on_with_its_edits_to_the_same_numbers(release, laid_out, tmp_path):
    """Its owner has added the rule that the docs show, and since 0.2.0 has edited every script too."""
    patterns = [] if release == "0.1.0" else ["workflow/scripts/*.py", "workflow/rules/common.smk"]
    edited = edit_all(laid_out, *patterns)
    old = Path(shutil.copytree(laid_out.path / "results", tmp_path / "before/results")).parent
    page = (ROOT / "docs/reproducing.md").read_text(encoding="utf-8").partition("## A rule of your own")[2]
    rule, script = re.findall(r"```python\n(.*?)```", page, re.DOTALL)[:2]
    snakefile = laid_out.read("Snakefile") + rule.replace("turbocharger/weibull", "pumps/exponential")
    (laid_out.path / "Snakefile").write_text(snakefile)
    (laid_out.path / "workflow/scripts/b10.py").write_text(script)
    laid_out.edit("paper/summary.py", "# # What replicates?", "# # My own heading")
    laid_out.edit("profiles/slurm/config.yaml", "# slurm_account", "slurm_account")

    assert laid_out.run("all", "b10")["b10"] == 1
    change = f"from lifelaws {release} to {lifelaws.__version__}"
    assert ("in step with" if release == lifelaws.__version__ else change) in laid_out.output
    assert {file: file.read_bytes() for file in edited} == edited
    if release == "0.2.0":  # whose script is no longer the one that is shipped
        assert re.search(r"as you left them: .*workflow/scripts/fit\.py", laid_out.output)
    assert laid_out.read("Snakefile") == snakefile and "My own heading" in laid_out.read("paper/summary.py")
    assert "# slurm_account" not in laid_out.read("profiles/slurm/config.yaml")
    assert float(laid_out.read("results/mine/b10.txt")) == pytest.approx(-math.log(0.9) * 83.5 / 7)
    for stem in ("pumps_estimates", "pumps_ranking", "pumps_reliability", "simulation1_accuracy"):
        table = f"results/studies/first/{stem}.csv"
        assert table_differences(table, old / table, laid_out.path / table) == []
    assert upgraded(laid_out.path) is None


@pytest.mark.thorough
@pytest.mark.xdist_group("papers")
@only("0.2.0", "0.3.0")
def test_a_wholly_edited_workflow_still_builds_the_papers(release, laid_out, built):
    edited = edit_all(laid_out, "Snakefile", "workflow/*/*.smk", "workflow/*/*.py", "paper/*.py")
    shutil.copy(FIXTURES / release / "default.yaml", laid_out.path / "config.yaml")
    laid_out.run(*SMALL)
    assert {file: file.read_bytes() for file in edited} == edited
    assert lost_columns(release, "small", laid_out.path / "results") == {}
    table = "results/audit/conclusions.csv"
    assert table_differences(table, built.path / table, laid_out.path / table) == []


@only("0.2.0", "0.3.0")
def test_every_import_of_the_workflow_still_resolves(laid_out):
    statement = re.compile(r"^ *((?:from|import) lifelaws\b(?:[^(\n]*\([^)]*\)|.*))", re.MULTILINE)
    files = files_under(laid_out.path, ["Snakefile", "workflow", "paper"]).values()
    statements = {one for file in files for one in statement.findall(file.read_text(encoding="utf-8"))}
    assert len(statements) > 50
    for one in statements:
        exec(one, {})


@only("0.2.0", "0.3.0")
def test_an_old_script_reruns_when_a_module_that_it_imports_changes(unpacked):
    """Under whatever name it imports the module."""
    for script in (unpacked / "workflow/scripts").glob("*.py"):
        names = {}
        imports = [node for node in ast.parse(script.read_bytes()).body if isinstance(node, ast.ImportFrom)]
        exec(ast.unparse(ast.Module(imports, [])), names)
        homes = {getattr(value, "__module__", "") for value in names.values() if callable(value)}
        sources = {Path(sys.modules[home].__file__) for home in homes if home.startswith("lifelaws.")}
        assert sources and sources <= set(files_used(script)), script.name


@pytest.mark.xdist_group("papers")
def test_the_old_notebooks_still_run(laid_out, built, monkeypatch):
    """An upgrade keeps those that their owner has edited."""
    monkeypatch.chdir(built.path)
    for notebook in (laid_out.path / "paper").glob("*.py"):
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
    assert old.keys() == new.keys()
    assert [name for name in new if old[name].read_text("utf-8") != new[name].read_text("utf-8")] == []


@only("0.1.0")
def test_an_edited_script_of_the_first_release_stops_the_upgrade_and_nothing_changes(laid_out):
    script = laid_out.path / "workflow/scripts/fit.py"
    laid_out.edit("workflow/scripts/fit.py", "def main", "# mine\ndef main")
    before = contents(laid_out.path)
    with pytest.raises(InputError, match=r"you have edited: workflow/scripts/fit\.py\. Nothing was changed"):
        upgraded(laid_out.path)
    assert contents(laid_out.path) == before
    mine = script.rename(f"{script}.mine")
    assert upgraded(laid_out.path) and script.is_file() and mine.read_bytes() == before[script]


@only("0.2.0")
def test_an_edited_script_of_a_later_release_stops_the_upgrade(laid_out):
    write_json(laid_out.path / RECORD, read_json(laid_out.path / RECORD) | {"lifelaws": "99.0.0"})
    edit_all(laid_out, "workflow/scripts/fit.py")
    with pytest.raises(InputError, match=r"Or install lifelaws 99\.0\.0 again"):
        upgraded(laid_out.path)


def test_a_new_project_needs_no_upgrade_however_it_is_edited(tmp_path):
    assert main(["new", str(tmp_path)]) == 0
    edit_all(Project(tmp_path), "config.yaml", "workflow/scripts/fit.py")
    assert upgraded(tmp_path) is None


def test_an_unpacked_archive_is_left_to_its_own_source(release, unpacked):
    before = contents(unpacked)
    if release == lifelaws.__version__:
        assert upgraded(unpacked) is None
    else:
        with pytest.raises(InputError, match=f"holds its own lifelaws {release}"):
            upgraded(unpacked)
    assert contents(unpacked) == before


@pytest.mark.thorough
def test_the_archive_rebuilds(release):
    assert main(["verify", "--rebuild", str(archive(release))]) == 0
