"""Work out the estimates and intervals of one stored posterior."""

from lifelaws.inference.bayes.stored import StoredPosterior
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.posterior_settings import BayesEstimatesJob
from lifelaws.pipeline.runner.job import run
from lifelaws.study.bayes.estimates import entry_estimates
from lifelaws.study.comparison import Comparison


def main(job: BayesEstimatesJob, outputs: list[str]) -> None:
    define_all(job.laws)
    stored = read_record(StoredPosterior, job.posterior)
    write_record(outputs[0], entry_estimates(Comparison.load(job.comparison), stored, job.losses))


run(BayesEstimatesJob, main)
