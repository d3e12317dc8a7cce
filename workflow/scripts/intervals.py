"""Bootstrap the intervals of one fit's parameters."""

from lifelaws.inference.records import FitRecord, restored
from lifelaws.inference.uncertainty.bootstrap_intervals import bootstrap_intervals
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record, write_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.fit_settings import IntervalsJob
from lifelaws.pipeline.runner.job import run


def main(job: IntervalsJob, outputs: list[str]) -> None:
    define_all(job.laws)
    record = read_record(FitRecord, job.fit)
    fit = restored(record, read_record(DataRecord, job.data).data)
    write_record(outputs[0], bootstrap_intervals(fit, record.level, job.replicates, job.seed))


run(IntervalsJob, main)
