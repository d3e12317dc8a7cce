"""Write the report of one study."""

from pathlib import Path

from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.study_settings import StudyReportJob
from lifelaws.pipeline.runner.job import run
from lifelaws.render.document import write_documents
from lifelaws.render.text import literal
from lifelaws.study.report import Chapter


def main(job: StudyReportJob, outputs: list[str]) -> None:
    define_all(job.laws)
    folder = Path(job.folder)
    chapter = Chapter(job.contents, folder)
    audit = [Path(job.audit).read_text(encoding="utf-8")] if job.audit else []
    write_documents(literal(job.contents.title), chapter.blocks(audit), folder, outputs, chapter.references)


run(StudyReportJob, main)
