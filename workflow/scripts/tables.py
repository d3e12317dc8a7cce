"""Write the tables of one study."""

from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.studies import TablesJob
from lifelaws.study.tables import study_tables


def main(job: TablesJob, outputs: list[str]) -> None:
    define_all(job.laws)
    for stem, table in study_tables(job.tables).items():
        table.save(f"{job.folder}/{stem}")


run(TablesJob, main)
