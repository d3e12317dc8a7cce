"""Read and validate one data set."""

from lifelaws.io.artifacts import write_json
from lifelaws.io.datasets import ingest
from lifelaws.pipeline.job import Settings, run


def main(settings: Settings, outputs: list[str]) -> None:
    write_json(outputs[0], ingest(settings["name"], settings["dataset"]))


run(main)
