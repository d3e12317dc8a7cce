"""Real runs of a tiny config: what an edit reruns, what survives a fault, and the examiner's path."""

import os
import platform
import re
import shutil
import signal
import tarfile
import time

import pytest
from support import ROOT, Project

from lifelaws.cli import main
from lifelaws.io.artifacts import checksum, read_json, write_json

pytestmark = pytest.mark.xdist_group("reruns")
TABLES, FIGURES, REPORT = ({kind: 1} for kind in ("tables", "figures", "report"))
SHOWN = TABLES | FIGURES | REPORT
FITTED = {"fit": 1, "bootstrap": 1, "nested": 1}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("clean") / "thèse پایان", "tiny.yaml")
    project.run()
    project.first_output = project.output
    return project


def design(settings):
    return settings["studies"][0]["simulations"][0]


def change_a_value(project):
    old = checksum(project.path / "data/raw/yarn.csv")
    project.edit("data/raw/yarn.csv", "653", "654")
    project.run(succeeds=False)
    assert project.output.count("does not match its checksum") == 1 and "Traceback" not in project.output
    assert len(project.output.splitlines()) < 15
    project.edit("data/raw/sources.yaml", old, checksum(project.path / "data/raw/yarn.csv"))


def configured(change):
    return lambda project: project.configure(change)


EDITS = {
    "comment": (lambda p: p.edit("config.yaml", "seed", "# why\nseed"), {}),
    "lock file": (
        lambda p: p.edit("requirements.lock", "numpy==", "numpy== "),
        {"ingest": 1, **FITTED, "simulate": 2, "summarise": 1, **SHOWN},
    ),
    "law": (
        lambda p: p.edit("src/lifelaws/laws/catalogue/baselines.py", '"rate*x"', '"2*rate*x"'),
        {**FITTED, "simulate": 2, "summarise": 1, **SHOWN},
    ),
    "plotting": (lambda p: p.edit("src/lifelaws/render/panel.py", "#0072B2", "#0072B3"), FIGURES | REPORT),
    "figure setting": (configured(lambda s: s["figures"].update(dpi=35)), FIGURES | REPORT),
    "seed": (
        configured(lambda s: s.update(seed=2)),
        {"bootstrap": 1, "nested": 1, "simulate": 2, "summarise": 1, **SHOWN},
    ),
    "scenario": (
        configured(lambda s: design(s).update(n=[20, 35])),
        {"simulate": 1, "summarise": 1, **SHOWN},
    ),
    "swap": (
        configured(lambda s: design(s).update(truth={"shape": 1, "scale": 2})),
        {"simulate": 2, "summarise": 1, **SHOWN},
    ),
    "data value": (change_a_value, {"ingest": 1, **FITTED, **SHOWN}),
    "model": (configured(lambda s: s["studies"][0]["models"].append("rayleigh")), FITTED | SHOWN),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_reruns_what_it_touches(clean, tmp_path, name):
    project, (edit, expected) = clean.copy(tmp_path / "edited"), EDITS[name]
    edit(project)
    assert project.kinds("--dry-run") == expected


@pytest.mark.thorough
def test_edits_end_like_a_clean_build(clean, tmp_path, monkeypatch):
    """It builds and compares after every edit, and starts a new Python for each job of the last build."""
    project = clean.copy(tmp_path / "edited")

    def compare(name, cores, new_pythons=False):
        fresh = project.copy(tmp_path / name, without=[".snakemake"])
        for file in fresh.results():
            (fresh.path / file).unlink() if file != "results/README.md" else None
        with monkeypatch.context() as patch:
            if new_pythons:
                patch.setenv("LIFELAWS_FRESH", "1")  # as on Windows and macOS
            fresh.run(cores=cores)
        project.assert_equals(fresh)

    for name, (edit, expected) in EDITS.items():
        edit(project)
        assert project.kinds() == expected, name
        compare(name, 8)

    (project.path / "results/studies/tiny/mine.txt").write_text("kept")
    project.configure(
        lambda s: (s["studies"][0].update(models=["rayleigh"]), design(s).update(replicates=50))
    )
    assert project.run()["fit"] == 0
    logs = "".join(log.read_text() for log in project.path.glob("results/logs/simulate/**/*-[45]0.log"))
    assert sorted(re.findall(r"fitted (\d+) of", logs)) == ["10"] * 4  # 30 to 40, and 40 to 50
    assert "Exponential" not in project.read("results/studies/tiny/report.html")
    (project.path / "results/studies/tiny/mine.txt").unlink()
    compare("one core", 1, new_pythons=True)


@pytest.mark.thorough
def test_a_kill_and_a_full_disk_lose_nothing(clean, tmp_path):
    resource = pytest.importorskip("resource", reason="needs POSIX signals and limits")
    project = Project.create(tmp_path / "p", "tiny.yaml")
    process = project.start(start_new_session=True)
    while not list(project.path.glob("results/cache/replicates/*/*/*.csv")):
        assert process.poll() is None
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    project.run(succeeds=False)
    assert "--unlock" in project.output
    project.run("--unlock")

    # Writes past this size fail as they would on a full disk; only the reports are larger.
    project.run(
        succeeds=False, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))
    )
    assert "File too large" in project.output
    project.run()
    project.assert_equals(clean)


def test_a_run_is_short_and_says_what_to_open(clean):
    lines = clean.first_output.splitlines()
    assert len(lines) < 25 and max(map(len, lines)) < 110
    assert lines[-2:] == ["Done. Open:", "  results/studies/tiny/report.html"]
    clean.run("--verbose", "--forcerun", "index")
    assert "localrule index:" in clean.output


def test_a_bad_config_stops_before_any_job(clean):
    assert not clean.run("--config", "sead=3", succeeds=False)
    assert "config: sead: unknown key. Did you mean 'seed'?" in clean.output
    assert "Traceback" not in clean.output


def test_the_examiners_path(clean, tmp_path, capsys):
    author = clean.copy(tmp_path / "author")
    assert author.run("archive") == {"archive": 1}
    (archive,) = author.path.glob("results/archive/*.tar.gz")
    assert main(["verify", str(archive)]) == 0
    with tarfile.open(archive) as packed:
        packed.extractall(tmp_path, filter="data")
    examiner = Project(tmp_path / archive.name.removesuffix(".tar.gz"))
    assert f"uv python install {platform.python_version()}" in examiner.read("README.md")
    examiner.run()
    assert "Nothing to be done" in examiner.output

    table = "results/studies/tiny/yarn_ranking.csv"
    original = examiner.read(table)
    examiner.edit(table, "-154.", "-155.")
    assert main(["verify", str(examiner.path)]) == 1
    assert f"changed: {table}" in capsys.readouterr().out
    manifest = read_json(examiner.path / "MANIFEST.json")
    assert manifest["seed"] == 1 and manifest["run_seconds"]["fit/tiny.yarn/exponential"] > 0
    manifest["files"][table] = checksum(examiner.path / table)
    write_json(examiner.path / "MANIFEST.json", manifest)
    assert main(["verify", str(examiner.path), "--rebuild"]) == 1
    assert re.findall("moved: (.*?):", capsys.readouterr().out) == [f"{table}, line 2 (exponential), loglik"]
    (examiner.path / table).write_text(original)

    edited = examiner.copy(tmp_path / "edited", without=[".snakemake"])
    edited.configure(lambda s: s.update(bootstrap=9))
    assert edited.kinds() == {"bootstrap": 1, "nested": 1, **TABLES, **REPORT}
    assert "to 9 samples" in edited.read("results/studies/tiny/yarn_goodness.md")


@pytest.mark.xdist_group("papers")
@pytest.mark.thorough
def test_the_tutorial_builds_and_outside_files_are_archived(tmp_path):
    project = Project.create(tmp_path / "p")
    config = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)[0]
    assert len(config.splitlines()) <= 15
    (tmp_path / "mine.csv").write_text("0.2\n0.5\n0.9\n1.1\n2.4\n3.8\n7.5\n16\n31")
    shutil.copy(tmp_path / "mine.csv", project.path / "data/near.csv")
    (project.path / "config.yaml").write_text(
        config
        + f"  - {{name: b, data: ['{tmp_path}/mine.csv', near], models: gompertz}}\n"
        + "datasets:\n  near: data\\near.csv\n"
    )
    project.run("archive", "--config", "bootstrap=0", "figures={dpi: 40}")
    summary = " ".join(project.output.split())
    assert "b.mine: read" in summary and "no header" in summary
    assert "gompertz on b.mine has no interior estimate" in summary
    assert "Inverse Lomax" in project.read("results/studies/pumps/report.html")
    with tarfile.open(next(project.path.glob("results/archive/*.tar.gz"))) as packed:
        root = packed.getnames()[0].split("/")[0]
        as_run = packed.extractfile(f"{root}/config.yaml").read().decode()
        assert "bootstrap: 0" in as_run and "data/near.csv" in as_run
        assert f"{root}/data/near.csv" in packed.getnames()
        assert f"{root}/{re.findall('data/external/.*', as_run)[0]}" in packed.getnames()
