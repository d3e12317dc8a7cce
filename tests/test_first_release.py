"""What users made with lifelaws 0.1.0 keeps working. See first_release/README.md."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from support import ROOT, Project, csv_columns

from lifelaws.cli import main
from lifelaws.io.artifacts import read_json
from lifelaws.io.yaml_files import read_yaml
from lifelaws.pipeline.planner import make_plan
from lifelaws.pipeline.rebuild import table_differences
from lifelaws.simulation.blocks import read_block

FIXTURES = ROOT / "tests/first_release"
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


def test_old_results_build_on_to_the_same_numbers(unpacked, tmp_path):
    project = Project.create(tmp_path / "p")
    shutil.copy(unpacked / "config.yaml", project.path)
    for folder in ("data", "results"):
        shutil.copytree(unpacked / folder, project.path / folder, dirs_exist_ok=True)
    project.run()
    for stem in ("pumps_estimates", "pumps_ranking", "pumps_reliability", "simulation1_accuracy"):
        table = f"results/studies/first/{stem}.csv"
        assert table_differences(table, unpacked / table, project.path / table) == []
