"""Fit one model to one data set."""

from lifelaws.inference.samples import Samples
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.fit_settings import FitJob
from lifelaws.pipeline.runner.job import run


def main(job: FitJob, outputs: list[str]) -> None:
    define_all(job.laws)
    sample = Samples.from_data(read_record(DataRecord, job.data).data)
    write_record(outputs[0], job.entry.fitted(sample, job.level))


run(FitJob, main)
