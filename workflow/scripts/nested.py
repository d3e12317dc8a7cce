"""Test the nested models among the fits to one data set."""

from lifelaws.inference.records import FitRecord, restored
from lifelaws.inference.testing.bootstrap import NestedTests, nested_tests
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.fit_settings import NestedJob
from lifelaws.pipeline.runner.job import run


def main(job: NestedJob, outputs: list[str]) -> None:
    define_all(job.laws)
    data = read_record(DataRecord, job.data).data
    fits = [restored(read_record(FitRecord, path), data) for path in job.fits]
    write_record(outputs[0], NestedTests(nested_tests(fits, job.replicates, job.seed)))


run(NestedJob, main)
