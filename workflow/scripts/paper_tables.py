"""Write the tables of one paper, as it made them or corrected."""

from lifelaws.audit.conventions import STANDARD
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.paper_settings import PaperTablesJob
from lifelaws.pipeline.runner.job import run
from lifelaws.replication.edition import Edition
from lifelaws.replication.evidence import Evidence
from lifelaws.replication.published import read_published
from lifelaws.replication.registry import PAPERS, part
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_summary import Summary
from lifelaws.study.tables import study_tables


def main(job: PaperTablesJob, outputs: list[str]) -> None:
    define_all(job.laws)
    paper = PAPERS[job.paper]
    data = {key: Comparison.load(paths).of(job.models[key]) for key, paths in job.comparisons.items()}
    summary = Summary.load(job.simulation).by(CONVERGED) if job.simulation else None
    if job.published:
        conventions = part(job.paper, "conventions").CONVENTIONS
        evidence = Evidence(paper, conventions, read_published(job.published.file, job.paper), data, {}, None)
        edition = Edition(paper, conventions, False, data, evidence.local_maxima(), summary)
    else:
        edition = Edition(paper, STANDARD, True, data, {}, summary)
    own = dict(zip(paper.tables, part(job.paper, "tables").tables(edition), strict=True))
    for stem, table in (own | study_tables(job.extras)).items():
        table.save(f"{job.folder}/{stem}")


run(PaperTablesJob, main)
