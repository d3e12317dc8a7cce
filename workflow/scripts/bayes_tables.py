"""Write the Bayesian tables of one study."""

from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.posterior_settings import BayesTablesJob
from lifelaws.pipeline.runner.job import run
from lifelaws.render.table import Table
from lifelaws.study.bayes.posteriors import Posteriors
from lifelaws.study.bayes.simulation_tables import simulation_tables
from lifelaws.study.bayes.tables import posterior_tables
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_summary import Summary


def main(job: BayesTablesJob, outputs: list[str]) -> None:
    define_all(job.laws)
    tables: dict[str, Table] = {}
    for name, paths in job.comparisons.items():
        tables |= posterior_tables(
            name, Posteriors.load(Comparison.load(paths, job.look), job.estimates[name])
        )
    for name, path in job.simulations.items():
        tables |= simulation_tables(name, Summary.load(path, job.look))
    for stem, table in tables.items():
        table.save(f"{job.folder}/{stem}")


run(BayesTablesJob, main)
