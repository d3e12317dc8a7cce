"""Fit one model to one data set by an estimator other than maximum likelihood."""

from lifelaws.inference.samples import Samples
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.fit_settings import EstimatorJob
from lifelaws.pipeline.runner.job import run
from lifelaws.study.other_estimators import other_fit


def main(job: EstimatorJob, outputs: list[str]) -> None:
    define_all(job.laws)
    sample = Samples.from_data(read_record(DataRecord, job.data).data)
    write_record(outputs[0], other_fit(job.entry, sample, job.method, job.level))


run(EstimatorJob, main)
