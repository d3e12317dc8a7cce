"""What we use of Snakemake beyond its documented interface is still there, and has a fallback."""

from pathlib import Path

from support import Project

from lifelaws.pipeline.runner.invocation import Invocation

SNAKEFILE = """
from lifelaws.pipeline.runner.console import Console
from lifelaws.pipeline.runner.invocation import invocation
from lifelaws.pipeline.runner.outdated_files import guard_removals

run = invocation()
console = Console(not run.output_was_chosen, list)
console.attach(logger)
guard_removals(["results/a.txt"])

onstart:
    run.lift_rate_limit()
    print(run.runs_jobs, run.touches, run.is_quiet, run.snakefile.name, run.started_in.name)
    print(run.overrides(config), run.outputs(), run.outputs(only_due=True))

onerror:
    print("fallbacks:", run.fallbacks, "brief:", console.brief)

rule mine:
    output: "results/a.txt"
    shell: "exit 7"
"""


def test_no_fallback_is_taken_with_the_installed_snakemake(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    (tmp_path / "work/results").mkdir(parents=True)
    (tmp_path / "work/results/a.txt").write_text("mine")
    project = Project(tmp_path)
    project.run("--forceall", "--directory", "work", "--config", "seed=2", succeeds=False)
    assert "fallbacks: [] brief: True" in project.output
    assert f"True False False Snakefile {tmp_path.name}" in project.output
    assert "([], {'seed': 2}, False) {'results/a.txt'} {'results/a.txt'}" in project.output
    assert "Jobs to run: 1." in project.output and "Job stats" not in project.output
    assert "exit status 7" in project.output and "memory" not in project.output
    assert project.read("work/results/set_aside/a.txt") == "mine"


def test_without_them_a_build_runs_with_snakemakes_own_output_and_config():
    run = Invocation(object(), None)
    run.lift_rate_limit()
    assert run.runs_jobs and run.output_was_chosen and not run.touches and not run.outputs()
    assert run.overrides({"seed": 2}) == ([], {"seed": 2}, False) and run.snakefile == Path("Snakefile")
    assert run.fallbacks
