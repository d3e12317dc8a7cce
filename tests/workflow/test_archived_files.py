"""An archive holds what the build used, and nothing else that lies in the project."""

import re
import tarfile
import tomllib

import pytest
import yaml
from support import ROOT, Project

from lifelaws.errors import InputError
from lifelaws.io.artifacts import read_json
from lifelaws.pipeline.archive import write_archive
from lifelaws.pipeline.archive.used_inputs import used_inputs
from lifelaws.pipeline.config.validation import validated
from lifelaws.pipeline.jobs.build import attached_files, make_plan
from lifelaws.pipeline.project.archived_code import archived_code
from lifelaws.pipeline.project.files import files_under
from lifelaws.pipeline.project.location import PROJECT

pytestmark = pytest.mark.xdist_group("archived files")
SECRET = "confidential-7"
STRAYS = """.env .ci/token README.md data/raw/patients.csv data/raw/.hidden data/published/mine.csv
paper/draft.py docs/notes.md tests/test_mine.py benchmarks/mine.py profiles/slurm/config.yaml
workflow/notes.txt workflow/scripts/results.py workflow/scripts/fit.py~ workflow/rules/unused.smk
workflow/report/mine.rst src/lifelaws/notes.csv results/mine.txt results/cache/fits/old/weibull.json
results/studies/s/mine.docx data/of_my_rule.csv CITATION.cff""".split()  # noqa: SIM905
CONFIG = """\
# {secret}
bootstrap: 0
figures: {{dpi: 30}}
authors: "Doe, Jo"
attachments: results/mine/extra.csv
laws:
  unused: {{title: {secret}, cdf: 1 - exp(-a*x), parameters: [a]}}
datasets:
  pasted: {{values: 1 2 3, title: {secret}}}
  patients: data/raw/patients.csv
studies:
  - {{name: s, title: Pumps, data: '{outside}', models: exponential}}
"""
RULE = """
rule mine:
    input: "workflow/scripts/mine.py", "data/of_my_rule.csv"  # not "paper/draft.py"
    output: "results/mine.out"
    shell: "python {input} > {output}"
"""


def write(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def archived(tmp_path_factory):
    """The author's project, and its archive unpacked elsewhere."""
    folder = tmp_path_factory.mktemp("archived")
    project, outside = Project.create(folder / "thesis"), folder / SECRET / "pumps.csv"
    for name in STRAYS:
        write(project.path / name, f"# {SECRET}\n")
    write(outside, "time\n1\n2\n4\n7\n")
    sources = {"pumps.csv": {"unit": "days", "contact": SECRET}, "other.csv": {"title": SECRET}}
    write(outside.with_name("sources.yaml"), yaml.safe_dump(sources))
    write(project.path / "config.yaml", CONFIG.format(secret=SECRET, outside=outside))
    write(project.path / "Snakefile", project.read("Snakefile") + RULE)
    write(project.path / "workflow/scripts/mine.py", "import sys, my_tools\n")
    write(project.path / "workflow/scripts/my_tools.py", f"FOLDER = r'{project.path}'\n")
    write(project.path / "results/mine/extra.csv", "a\n1\n")
    project.run("archive", cores=2)
    (archive,) = project.path.glob("results/archive/*.tar.gz")
    with tarfile.open(archive) as packed:
        packed.extractall(folder, filter="data")
    return project, Project(folder / archive.name.removesuffix(".tar.gz"))


def test_nothing_private_gets_in(archived):
    files = files_under(archived[1].path, ["."])
    assert [name for name, file in files.items() if SECRET.encode() in file.read_bytes()] == []
    assert {
        "workflow/scripts/mine.py",
        "workflow/scripts/my_tools.py",
        "results/mine/extra.csv",
    } <= files.keys()
    assert not [name for name in files if name.startswith(("data/raw", "paper", "docs", "tests"))]


def test_it_lists_what_it_packed_and_says_what_to_check(archived):
    author, unpacked = archived
    listed = re.findall(r"(?m)^  (.*)", author.read("results/archive/contents.txt"))
    manifest = read_json(unpacked.path / "MANIFEST.json")
    assert sorted(listed) == sorted([*manifest["files"], "MANIFEST.json"])
    assert manifest["attachments"] == ["results/mine/extra.csv"]
    said = " ".join(author.output.split())
    assert "By: Doe, Jo" in said and "no licence or abstract" in said and "pumps.csv" in said
    assert "name data/of_my_rule.csv, which" in said
    assert "A path of this computer stands in workflow/scripts/my_tools.py, which" in said
    assert unpacked.read("README.md").startswith("# Pumps\n\nDoe, Jo\n")


@pytest.mark.thorough
def test_it_can_be_installed_and_is_up_to_date(archived):
    unpacked = archived[1]
    wheel = tomllib.loads(unpacked.read("pyproject.toml"))["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert [name for name in wheel["force-include"] if not (unpacked.path / name).exists()] == []
    assert not unpacked.run("--dry-run") and "Nothing to be done" in unpacked.output


def test_an_edited_result_is_not_packed_as_the_builds(archived, tmp_path, monkeypatch):
    author = archived[0].copy(tmp_path / "edited")
    monkeypatch.chdir(author.path)
    author.edit("results/studies/s/chapter.tex", "Pumps", SECRET)
    with pytest.raises(InputError, match=r"you have edited results/studies/s/chapter\.tex, and"):
        write_archive("results/index.json", "again.tar.gz")


def test_a_build_in_another_folder_packs_the_projects_files_without_their_place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(PROJECT, str(ROOT))
    settings = yaml.safe_load((ROOT / "config.yaml").read_bytes()) | {"attachments": "LICENSE"}
    inputs = used_inputs(validated(settings))
    assert inputs.settings["attachments"] == ["LICENSE"] and "data/published/printed.csv" in inputs.data
    assert ROOT.as_posix() not in str(inputs.settings)


def test_all_of_the_tool_and_its_workflow_is_found(monkeypatch):
    """If this fails for a file of ours, name the file between double quotes where it is opened."""
    monkeypatch.chdir(ROOT)
    code = archived_code("paper/summary.py")
    ours = files_under(ROOT, ["Snakefile", "workflow", "paper/summary.py", "src"])
    assert ours.keys() - code.tool.keys() == code.workflow.keys()
    assert set(code.left_out) <= {"config.yaml", *code.tool}


@pytest.mark.parametrize("papers", [[], ["gld"], ["mog", "gp", "gld", "egnh"]])
def test_the_config_that_is_packed_plans_the_same_jobs(papers, monkeypatch):
    def jobs(settings):
        return {key: job.settings for key, job in make_plan(settings).jobs.items() if key[0] != "index"}

    monkeypatch.chdir(ROOT)
    settings = yaml.safe_load((ROOT / "config.yaml").read_bytes()) | {"papers": papers}
    law = {"cdf": "1 - exp(-a*x)", "parameters": ["a"]}
    settings["laws"] = {"idle": law, "inner": law}
    settings["studies"][0]["models"].append("exponentiated(inner)")
    inputs = used_inputs(validated(settings))
    assert jobs(yaml.safe_load(yaml.safe_dump(inputs.settings, sort_keys=False))) == jobs(settings)
    assert (
        list(inputs.settings["laws"]) == ["inner"] and list(inputs.settings.get("replication", [])) == papers
    )
    assert (
        ("data/raw/kevlar.csv" in inputs.data)
        == ("data/published/printed.csv" in inputs.data)
        == bool(papers)
    )


@pytest.mark.parametrize(("path", "cause"), [("../x", "outside"), ("docs", "a folder"), ("x", "not exist")])
def test_an_attachment_is_a_file_of_the_project(path, cause, monkeypatch):
    monkeypatch.chdir(ROOT)
    with pytest.raises(InputError, match=rf"attachments\[1\]: .*{cause}"):
        attached_files(["README.md", path])
