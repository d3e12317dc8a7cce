"""What Windows, macOS and other Pythons need, as far as it can be tried on any one system."""

import ast
import json
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from support import ROOT

import make
from lifelaws.errors import InputError
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.build import make_plan
from lifelaws.pipeline.project.portable import refuse_clashing_paths

SYSTEMS = [
    ("linux", "x86_64"),
    ("linux", "aarch64"),
    ("darwin", "x86_64"),
    ("darwin", "arm64"),
    ("win32", "AMD64"),
]


@pytest.mark.parametrize(("system", "machine"), SYSTEMS)
def test_the_lock_has_one_allowed_version_of_each_dependency(system, machine):
    def applying(lines):
        place = {"sys_platform": system, "platform_machine": machine}
        return [one for one in map(Requirement, lines) if not one.marker or one.marker.evaluate(place)]

    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = applying(line for line in lines if not line.startswith("#"))
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    needs = applying(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    for needed in needs:
        assert versions[needed.name] in needed.specifier, needed
    assert (versions["llvmlite"] == "0.45.1") == ((system, machine) == ("darwin", "x86_64"))
    # Snakemake imports every executor plugin as it starts, and Slurm's cannot be imported on Windows.
    for listed in (pins, needs):
        assert any("slurm" in one.name for one in listed) == (system != "win32")


def test_the_set_up_script_needs_only_an_old_python():
    tree = ast.parse((ROOT / "make.py").read_text(), feature_version=(3, 8))
    modules = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    modules += [node.names[0].name for node in ast.walk(tree) if isinstance(node, ast.Import)]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
    assert make.version_of([sys.executable]) == "{}.{}".format(*sys.version_info)
    assert make.version_of(["no such program"]) == ""


@pytest.fixture
def machine(monkeypatch, tmp_path):
    """Pretend that the running Python has the first version, and that the others are installed."""

    def install(running, *others):
        versions = {sys.executable: running} | {f"python{version}": version for version in others}
        monkeypatch.setattr(make, "ROOT", tmp_path)
        monkeypatch.setattr(make, "installed", lambda version: iter([[f"python{version}"]]))
        monkeypatch.setattr(make, "version_of", lambda python: versions.get(python[0], ""))

    return install


def test_a_supported_python_is_chosen(machine, tmp_path):
    machine("3.12", "3.13")
    assert make.supported_python() == [sys.executable]
    machine("3.15", "3.11", "3.12")
    assert make.supported_python() == ["python3.12"]
    (tmp_path / "MANIFEST.json").write_text(json.dumps({"python": "3.11.7"}))
    assert make.supported_python() == ["python3.11"]


def test_without_one_nothing_is_installed(machine, tmp_path):
    machine("3.15", "3.9")
    for name in ("requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    with pytest.raises(SystemExit, match=r"Install Python 3\.13"):
        make.main([])
    assert not (tmp_path / ".venv").exists()


def test_the_link_to_the_source_survives_any_code_page(tmp_path, monkeypatch):
    monkeypatch.setattr(make, "ROOT", tmp_path / "thèse پایان")
    link = make.ROOT / ".venv/Lib/site-packages/_editable_impl_lifelaws.pth"
    link.parent.mkdir(parents=True)
    link.write_text(str(make.ROOT / "src"), encoding="utf-8")
    make.link_source()
    assert (link.parent / link.read_text("ascii").strip()).resolve() == (make.ROOT / "src").resolve()


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_checkout_that_converts_line_ends_changes_no_byte(tmp_path):
    names = ["data/raw/yarn.csv", "requirements.lock", "workflow/scripts/fit.py"]
    for name in (*names, ".gitattributes"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for command in ("init -q", "add .", "checkout-index --all --prefix=clone/"):
        subprocess.run(["git", "-c", "core.autocrlf=true", *command.split()], cwd=tmp_path, check=True)
    assert [
        name for name in names if (tmp_path / "clone" / name).read_bytes() != (ROOT / name).read_bytes()
    ] == []


def test_backslashes_plan_the_same_jobs(monkeypatch):
    def jobs(path):
        plan = make_plan({"datasets": {"shared": path}, "studies": {"name": "s", "data": [path, "shared"]}})
        return [job.content for job in plan.jobs.values()]

    monkeypatch.chdir(ROOT)
    assert jobs("data\\raw\\yarn.csv") == jobs("data/raw/yarn.csv")
    with pytest.raises(InputError, match="YAML reads a backslash as an escape"):
        jobs("data\raw\turbocharger.csv")


def test_names_that_differ_only_by_case_are_refused(monkeypatch):
    with pytest.raises(InputError, match=r"datasets\.yarn: it differs from 'Yarn' only by case"):
        validated({"datasets": {"Yarn": {"values": "1 2"}, "yarn": {"values": "1 3"}}})
    refuse_clashing_paths(["a/b", "a/c", "a/b", "d/con.csv"] if sys.platform != "win32" else [])
    for paths in (["a/b", "a/B"], ["a/b", "A/c"], ["\u00e9", "e\u0301"]):
        with pytest.raises(InputError, match="differ only by case"):
            refuse_clashing_paths(paths)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match="for a device"):
        refuse_clashing_paths(["results/studies/aux/report.html"])
