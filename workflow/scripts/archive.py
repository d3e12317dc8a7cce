"""Pack source, data, config and results into one file."""

from lifelaws.pipeline.archive import write_archive
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.build import ArchiveJob


def main(job: ArchiveJob, outputs: list[str]) -> None:
    write_archive(job.index, outputs[0])


run(ArchiveJob, main)
