"""Write the tables of one paper, as it made them or corrected."""

from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.papers import PaperTablesJob
from lifelaws.replication.fit_tables import Edition
from lifelaws.replication.tables import paper_tables
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulations import Summary
from lifelaws.study.tables import study_tables


def main(job: PaperTablesJob, outputs: list[str]) -> None:
    define_all(job.laws)
    data = {key: Comparison.load(paths).of(job.models[key]) for key, paths in job.comparisons.items()}
    summary = Summary.load(job.simulation) if job.simulation else None
    tables = paper_tables(Edition(job.paper, job.corrected), data, summary) | study_tables(job.extras)
    for stem, table in tables.items():
        table.save(f"{job.folder}/{stem}")


run(PaperTablesJob, main)
