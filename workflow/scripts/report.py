"""Run the notebooks of paper/ and bind them into the replication report."""

from pathlib import Path

from lifelaws.pipeline.jobs.paper_settings import ReportJob
from lifelaws.pipeline.project.location import workflow_file
from lifelaws.pipeline.runner.job import run
from lifelaws.render.blocks import CHAPTER
from lifelaws.render.document import write_documents
from lifelaws.render.notebook import notebook_blocks
from lifelaws.replication import chapters  # noqa: F401  (loaded once for all jobs, not by each notebook)
from lifelaws.replication.registry import PAPERS
from lifelaws.study.prose.references import REFERENCES

TITLE = "Papers on lifetime distributions: a replication"


def main(job: ReportJob, outputs: list[str]) -> None:
    notebooks = [str(workflow_file(notebook)) for notebook in job.notebooks]
    blocks = [block for notebook in notebooks for block in (CHAPTER, *notebook_blocks(notebook))]
    works = [*REFERENCES, *(paper.reference for paper in PAPERS.values())]
    base = Path("paper" if Path("paper").is_dir() else "results")  # the links start with ../results
    write_documents(TITLE, blocks[1:], base, outputs, works, chapters=True)


run(ReportJob, main)
