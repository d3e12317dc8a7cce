"""Check the formulas that one paper prints."""

from lifelaws.audit.formulas.findings import FormulaFindings
from lifelaws.audit.formulas.verdicts import judge_all
from lifelaws.io.records import write_record
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.papers import FormulasJob
from lifelaws.replication.layout import part


def main(job: FormulasJob, outputs: list[str]) -> None:
    write_record(outputs[0], FormulaFindings(judge_all(part(job.paper, "formulas").CHECKS)))


run(FormulasJob, main)
