"""Pack source, data, config and results into one file."""

from lifelaws.pipeline.archive import write_archive
from lifelaws.pipeline.jobs.build_settings import ArchiveJob
from lifelaws.pipeline.runner.job import run


def main(job: ArchiveJob, outputs: list[str]) -> None:
    write_archive(job.index, outputs[0])


run(ArchiveJob, main)
