"""Run the notebooks of paper/ and bind them into the replication report."""

from pathlib import Path

from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.papers import ReportJob
from lifelaws.render.document import write_documents
from lifelaws.render.notebook import notebook_blocks


def main(job: ReportJob, outputs: list[str]) -> None:
    blocks = [
        block for notebook in job.notebooks for block in ("::: chapter\n:::", *notebook_blocks(notebook))
    ]
    write_documents("Papers on lifetime distributions: a replication", blocks[1:], Path("paper"), outputs)


run(ReportJob, main)
