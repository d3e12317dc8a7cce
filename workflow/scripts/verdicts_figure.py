"""Draw the chart of the audit's verdicts."""

from lifelaws.io.artifacts import read_json
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.papers import VerdictsFigureJob
from lifelaws.replication.figures import verdicts_figure


def main(job: VerdictsFigureJob, outputs: list[str]) -> None:
    verdicts_figure(read_json(job.audit)["numbers"]).save(f"{job.folder}/verdicts", job.style)


run(VerdictsFigureJob, main)
