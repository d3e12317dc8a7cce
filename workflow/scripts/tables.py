"""Write the tables of one study."""

from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.study_settings import TablesJob
from lifelaws.pipeline.runner.job import run
from lifelaws.study.tables import study_tables


def main(job: TablesJob, outputs: list[str]) -> None:
    define_all(job.laws)
    for stem, table in study_tables(job.tables).items():
        table.save(f"{job.folder}/{stem}")


run(TablesJob, main)
