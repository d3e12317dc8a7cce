"""Real runs: each way of losing an edit, looking at a project, and a build in another folder."""

import os
import shutil
import signal
import tarfile
import time

import pytest
from support import CONFIGS, ROOT, Project

from lifelaws.cli import main

pytestmark = [pytest.mark.thorough, pytest.mark.xdist_group("nothing_is_lost")]
STUDY = "results/studies/tiny"
CHAPTER, TABLE = f"{STUDY}/chapter.tex", f"{STUDY}/yarn_ranking.csv"
WAIT = """import os, time
    open("waiting", "w").close()
    while os.path.exists("waiting"):
        time.sleep(0.1)"""
TABLES = ("tables_study_tiny",)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("clean") / "thesis")
    assert main(["new", str(project.path)]) == 0
    shutil.copy(CONFIGS / "tiny.yaml", project.path / "config.yaml")
    project.configure(lambda s: s["studies"][0].pop("simulations"))
    project.run(cores=2)
    return project


@pytest.fixture
def project(clean, tmp_path):
    return clean.copy(tmp_path / "copy")


def kept(project):
    files = (file for file in project.path.glob("results/**/*") if ".edited-" in file.name)
    return sorted(file.read_text() for file in files)


def state(folder):
    files = (file for file in folder.rglob("*") if ".snakemake" not in file.parts)
    return {file: file.is_file() and (file.stat().st_mtime_ns, file.read_bytes()) for file in files}


WAYS = {
    "a rebuild": (lambda p: p.configure(lambda s: s.update(tables={"digits": 3})), TABLES),
    "an overlay": (lambda p: (p.path / "o.yaml").write_text("studies: []"), ("--configfile", "o.yaml")),
    "a forced target, without hooks": (lambda p: None, ("--force", "--no-hooks", TABLE)),
    "deleting all output": (lambda p: None, ("--delete-all-output",)),
    "no .snakemake": (
        lambda p: shutil.rmtree(p.path / ".snakemake"),
        (*TABLES, "--config", "tables={digits: 3}"),
    ),
    "removals that Python does not announce": (
        lambda p: p.edit("Snakefile", "include:", "import sys\nsys.addaudithook = id\ninclude:"),
        ("--force", TABLE),
    ),
    "a failing job": (
        lambda p: p.edit("workflow/scripts/tables.py", "define_all(job.laws)", "1 / 0"),
        TABLES,
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_an_edit_outlasts(project, way):
    prepare, arguments = WAYS[way]
    (project.path / TABLE).write_text("mine")
    (project.path / STUDY / "notes.txt").write_text("own")
    prepare(project)
    project.run(*arguments, succeeds=way != "a failing job")
    assert kept(project) == ["mine"] and f"You had edited {TABLE}" in project.output
    assert project.read(f"{STUDY}/notes.txt") == "own" and not (project.path / "results/set_aside").exists()


def test_touching_neither_reruns_nor_adopts_an_edit_and_no_copy_is_archived(project):
    (project.path / CHAPTER).write_text("mine")
    project.configure(lambda s: s["studies"][0].update(title="New"))
    project.run("--touch")
    assert not project.run("--dry-run") and project.read(CHAPTER) == "mine"
    project.run("archive", "--forcerun", "report_study_tiny")
    assert kept(project) == ["mine"]
    with tarfile.open(next(project.path.glob("results/archive/*.tar.gz"))) as packed:
        assert not [name for name in packed.getnames() if ".edited-" in name or ".written" in name]


@pytest.mark.skipif(os.name != "posix", reason="kills a group of processes")
def test_a_running_build_outlasts_looks_and_keeps_an_edit_and_so_does_a_killed_one(project):
    project.edit("workflow/scripts/tables.py", "define_all(job.laws)", WAIT)

    def started():
        process = project.start(start_new_session=True)
        while not (project.path / "waiting").exists():
            assert process.poll() is None
            time.sleep(0.1)
        return process

    process = started()
    (project.path / TABLE).write_text("saved during the job")
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    (project.path / "waiting").unlink()
    project.run("--unlock")

    process = started()
    (project.path / CHAPTER).write_text("saved before its job")
    project.run("--dry-run", "--config", "seed=5")
    project.run("--config", "seed=5", succeeds=False)
    (project.path / "waiting").unlink()
    output = process.communicate()[0]
    assert process.returncode == 0, output
    assert kept(project) == ["saved before its job", "saved during the job"]


def test_looking_changes_nothing_even_in_a_checkout(tmp_path):
    project = Project.create(tmp_path, "tiny.yaml")
    for folder in list(tmp_path.rglob("__pycache__")):
        shutil.rmtree(folder)
    before = state(tmp_path)
    assert project.run("--dry-run", "archive")["simulate"] == 2
    for look in ("--summary", "--list-rules", "--dag", "--rulegraph", "--filegraph"):
        project.run(look)
    assert state(tmp_path) == before


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_an_old_project_is_looked_at_as_it_will_be_and_upgraded_without_loss(release, tmp_path):
    with tarfile.open(ROOT / f"tests/releases/{release}/lifelaws-{release}.tar.gz") as packed:
        packed.extractall(tmp_path, filter="data")
    project = Project(tmp_path / f"lifelaws-{release}")
    shutil.rmtree(project.path / "src")
    (project.path / "MANIFEST.json").unlink()
    table = "results/studies/first/pumps_ranking.csv"
    (project.path / table).write_text("mine")
    before, rules = state(project.path), project.read("workflow/rules/common.smk")
    foretold = project.run("--dry-run", table)
    assert state(project.path) == before
    assert project.run(table, cores=2) == foretold and foretold["fit"]
    assert project.read(table.replace("results/", "results/set_aside/")) == "mine"
    assert project.read(f"before_upgrade/{release}/workflow/rules/common.smk") == rules


def test_a_build_in_another_folder_leaves_the_project_alone(clean, tmp_path):
    before = state(clean.path)
    elsewhere = Project(tmp_path)
    elsewhere.run("archive", "--snakefile", str(clean.path / "Snakefile"), "--directory", "a b", cores=2)
    assert state(clean.path) == before
    assert elsewhere.read(f"a b/{TABLE}") == clean.read(TABLE)
    with tarfile.open(next(tmp_path.glob("a b/results/archive/*.tar.gz"))) as packed:
        names = {name.partition("/")[2] for name in packed.getnames()}
    assert {"Snakefile", "workflow/scripts/fit.py", "requirements.lock"} <= names
