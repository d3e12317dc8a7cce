"""The habits of the pinned Snakemake that the workflow is built around. If one of these fails after an
upgrade, the matching workaround may no longer be needed."""

import shutil
import sys

import pytest
from support import Project

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the toy rules need a POSIX shell and links")
RULE = 'rule make:\n    output: "out"\n    params: a={}, b={}\n    {}\n'
SHELL = 'shell: "touch out"'


@pytest.fixture
def toy(tmp_path):
    def write(text):
        (tmp_path / "Snakefile").write_text(text)
        return Project(tmp_path)

    return write


@pytest.mark.thorough
def test_what_reruns_nothing(toy, tmp_path):
    (tmp_path / "helper.py").write_text("X = 1")
    assert toy("import helper\n" + RULE.format(1, 2, SHELL)).run()
    (tmp_path / "helper.py").write_text("X = 22")
    assert not toy("import helper\n" + RULE.format(2, 1, SHELL)).run(), "an edited module, and swapped params"
    shutil.rmtree(tmp_path / ".snakemake")
    assert not toy(RULE.format(3, 4, SHELL)).run(), "new params, without .snakemake"


def test_script_breaks_on_a_space_in_the_interpreters_path(toy, tmp_path, monkeypatch):
    (tmp_path / "an env").symlink_to(sys.prefix)
    (tmp_path / "job.py").write_text("open('out', 'w')")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "an env/bin/python"))
    project = toy(RULE.format(1, 2, 'script: "job.py"'))
    project.run(succeeds=False)
    assert "No such file" in project.output


def test_overlays_replace_lists_and_numbers_can_arrive_as_text(toy, tmp_path):
    (tmp_path / "base.yaml").write_text("m: {x: 1}\nl: [1]\ne: 1e-8")
    (tmp_path / "over.yaml").write_text("m: {y: 2}\nl: [2]")
    project = toy('configfile: "base.yaml"\nprint(sorted(config.items()))\n' + RULE.format(1, 2, SHELL))
    project.run("--dry-run", "--configfile", "over.yaml", "--config", "nested={z: 3}")
    assert "[('e', '1e-8'), ('l', [2]), ('m', {'y': 2, 'x': 1}), ('nested', {'z': '3'})]" in project.output
