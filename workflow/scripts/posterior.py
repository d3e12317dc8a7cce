"""Sample one model's posterior on one data set, and again under weaker and stronger priors."""

import warnings
from pathlib import Path

from lifelaws.inference.bayes.notes import PosteriorStatus, sentence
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
    found = stored_posterior(model, sample, job.priors, job.entry.fixed, job.level, job.seed)
    write_record(outputs[0], found)
    if found.status is not PosteriorStatus.CONVERGED:  # for the closing summary
        place = f"{job.entry.key} on {Path(job.data).stem}"
        warnings.warn(
            f"The posterior of {place} is {found.status}. {sentence(found.remarks[0])}", stacklevel=1
        )


run(PosteriorJob, main)
