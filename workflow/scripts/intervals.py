"""Bootstrap the intervals of one fit's parameters."""

from lifelaws.inference.bootstrap_intervals import bootstrap_intervals
from lifelaws.inference.records import FitRecord, restored
from lifelaws.inference.sample import Samples
from lifelaws.io.data_record import DataRecord
from lifelaws.io.records import read_record, write_record
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.further_fits import IntervalsJob


def main(job: IntervalsJob, outputs: list[str]) -> None:
    define_all(job.laws)
    record = read_record(FitRecord, job.fit)
    fit = restored(record, Samples.from_data(read_record(DataRecord, job.data).data))
    write_record(outputs[0], bootstrap_intervals(fit, record.level, job.replicates, job.seed))


run(IntervalsJob, main)
