"""Audit the numbers that a study's `printed` file lists."""

from pathlib import Path

from lifelaws.audit.study_section import audit_study, save_audit, section
from lifelaws.io.artifacts import write_text
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.audit_settings import PrintedJob
from lifelaws.pipeline.runner.job import run
from lifelaws.study.comparison import Comparison


def main(job: PrintedJob, outputs: list[str]) -> None:
    define_all(job.laws)
    audit = audit_study(job.cells, {name: Comparison.load(paths) for name, paths in job.comparisons.items()})
    save_audit(audit, job.look, Path(job.folder))
    write_text(outputs[0], "\n\n".join(section(audit, job.look)) + "\n")


run(PrintedJob, main)
