"""Bootstrap the goodness-of-fit p-values of one fit."""

from lifelaws.inference.bootstrap import goodness_p_values
from lifelaws.inference.records import FitRecord, restored
from lifelaws.inference.sample import Samples
from lifelaws.io.artifacts import write_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.records import read_record
from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.fits import BootstrapJob


def main(job: BootstrapJob, outputs: list[str]) -> None:
    define_all(job.laws)
    sample = Samples.from_data(read_record(DataRecord, job.data).data)
    fit = restored(read_record(FitRecord, job.fit), sample)
    write_json(outputs[0], goodness_p_values(fit, job.replicates, job.seed))


run(BootstrapJob, main)
