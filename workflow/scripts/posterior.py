"""Sample one model's posterior on one data set, and again under weaker and stronger priors."""

from lifelaws.inference.bayes.stored import stored_posterior
from lifelaws.inference.models.building import model_and_sample
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.posterior_settings import PosteriorJob
from lifelaws.pipeline.runner.job import run


def main(job: PosteriorJob, outputs: list[str]) -> None:
    define_all(job.laws)
    model, sample = model_and_sample(
        job.entry.model, job.entry.effects, read_record(DataRecord, job.data).data
    )
    write_record(
        outputs[0], stored_posterior(model, sample, job.priors, job.entry.fixed, job.level, job.seed)
    )


run(PosteriorJob, main)
