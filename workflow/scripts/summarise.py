"""Summarise the blocks of one simulation study, a scenario at a time."""

from lifelaws.io.serialisation import write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.simulation_settings import SummariseJob
from lifelaws.pipeline.runner.job import run
from lifelaws.simulation.measures import summarise, summarise_posteriors
from lifelaws.simulation.replicate_files import read_block
from lifelaws.simulation.replicates import joined
from lifelaws.simulation.summary import SummaryRecord


def main(job: SummariseJob, outputs: list[str]) -> None:
    define_all(job.laws)
    rows = []
    for cell in job.cells:
        columns = joined([read_block(path) for path in cell.blocks])
        rows += summarise(cell.scenario, cell.procedure, columns, job.design.level, cell.optimiser)
    posterior_rows, priors = [], {}
    for one in job.posterior_cells:
        columns, priors = joined([read_block(path) for path in one.blocks]), one.procedure.priors
        posterior_rows += summarise_posteriors(one.scenario, one.procedure, columns)
    record = SummaryRecord(**vars(job.design), rows=rows, posterior_rows=posterior_rows, priors=priors)
    write_record(outputs[0], record)


run(SummariseJob, main)
