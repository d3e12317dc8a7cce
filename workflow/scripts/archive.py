"""Pack source, data, config and results into one file."""

from lifelaws.pipeline.archive import write_archive
from lifelaws.pipeline.job import Settings, run


def main(settings: Settings, outputs: list[str]) -> None:
    write_archive(settings["index"], outputs[0])


run(main)
