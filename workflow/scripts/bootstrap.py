"""Bootstrap the goodness-of-fit p-values of one fit."""

from lifelaws.inference.records import FitRecord, restored
from lifelaws.inference.testing.bootstrap import goodness_p_values
from lifelaws.io.artifacts import write_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.fit_settings import BootstrapJob
from lifelaws.pipeline.runner.job import run


def main(job: BootstrapJob, outputs: list[str]) -> None:
    define_all(job.laws)
    fit = restored(read_record(FitRecord, job.fit), read_record(DataRecord, job.data).data)
    write_json(outputs[0], goodness_p_values(fit, job.replicates, job.seed))


run(BootstrapJob, main)
