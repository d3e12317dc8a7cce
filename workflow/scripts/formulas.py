"""Check the formulas that one paper prints."""

from lifelaws.audit.formulas.checks import judge_all
from lifelaws.audit.formulas.findings import FormulaFindings
from lifelaws.io.serialisation import write_record
from lifelaws.pipeline.jobs.paper_settings import FormulasJob
from lifelaws.pipeline.runner.job import run
from lifelaws.replication.registry import part


def main(job: FormulasJob, outputs: list[str]) -> None:
    write_record(outputs[0], FormulaFindings(judge_all(part(job.paper, "formulas").CHECKS)))


run(FormulasJob, main)
