"""Fit one model to one data set by an estimator other than maximum likelihood."""

from lifelaws.inference.sample import Samples
from lifelaws.io.data_record import DataRecord
from lifelaws.io.records import read_record, write_record
from lifelaws.laws.catalogue import family
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.further_fits import EstimatorJob
from lifelaws.study.other_fits import other_fit


def main(job: EstimatorJob, outputs: list[str]) -> None:
    define_all(job.laws)
    sample = Samples.from_data(read_record(DataRecord, job.data).data)
    write_record(outputs[0], other_fit(family(job.model), sample, job.method, job.level))


run(EstimatorJob, main)
