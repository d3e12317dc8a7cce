"""Draw the figures of one study."""

from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.study_settings import FiguresJob
from lifelaws.pipeline.runner.job import run
from lifelaws.study.figures import study_figures


def main(job: FiguresJob, outputs: list[str]) -> None:
    define_all(job.laws)
    for stem, figure in study_figures(job.figures).items():
        figure.save(f"{job.folder}/{stem}", job.style)


run(FiguresJob, main)
