"""Check the formulas that one paper prints."""

from lifelaws.io.artifacts import write_json
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.papers import FormulasJob
from lifelaws.replication.formulas import check_formulas


def main(job: FormulasJob, outputs: list[str]) -> None:
    write_json(outputs[0], {"checks": check_formulas(job.paper)})


run(FormulasJob, main)
