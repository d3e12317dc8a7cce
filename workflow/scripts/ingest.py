"""Read and validate one data set."""

from lifelaws.io.datasets import DataSource, ingest
from lifelaws.io.serialisation import write_record
from lifelaws.pipeline.runner.job import run


def main(job: DataSource, outputs: list[str]) -> None:
    write_record(outputs[0], ingest(job))


run(DataSource, main)
