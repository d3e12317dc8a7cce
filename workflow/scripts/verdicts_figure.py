"""Draw the chart of the audit's verdicts."""

from lifelaws.io.serialisation import read_record
from lifelaws.pipeline.jobs.paper_settings import VerdictsFigureJob
from lifelaws.pipeline.runner.job import run
from lifelaws.replication.audit_record import Audit
from lifelaws.replication.verdicts_figure import verdicts_figure


def main(job: VerdictsFigureJob, outputs: list[str]) -> None:
    verdicts_figure(read_record(Audit, job.audit)).save(f"{job.folder}/verdicts", job.style)


run(VerdictsFigureJob, main)
