"""Record the config as run and what it produced, and remove what it no longer asks for."""

from lifelaws.io.records import write_record
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.build import Index
from lifelaws.pipeline.tidy import remove_outdated


def main(job: Index, outputs: list[str]) -> None:
    remove_outdated(job.files)
    write_record(outputs[0], job)


run(Index, main)
