"""Record the config as run and what it produced, and remove what it no longer asks for."""

from lifelaws.io.serialisation import write_record
from lifelaws.pipeline.jobs.build_settings import Index
from lifelaws.pipeline.runner.job import run
from lifelaws.pipeline.runner.outdated_files import remove_outdated


def main(job: Index, outputs: list[str]) -> None:
    remove_outdated(job.files)
    write_record(outputs[0], job)


run(Index, main)
