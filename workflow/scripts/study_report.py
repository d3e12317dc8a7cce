"""Write the report of one study."""

from pathlib import Path

from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.studies import StudyReportJob
from lifelaws.render.document import write_documents
from lifelaws.render.text import literal
from lifelaws.study.report import study_blocks


def main(job: StudyReportJob, outputs: list[str]) -> None:
    define_all(job.laws)
    folder = Path(job.folder)
    write_documents(literal(job.contents.title), study_blocks(job.contents, folder), folder, outputs)


run(StudyReportJob, main)
