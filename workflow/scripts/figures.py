"""Draw the figures of one study."""

from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.studies import FiguresJob
from lifelaws.study.figures import study_figures


def main(job: FiguresJob, outputs: list[str]) -> None:
    define_all(job.laws)
    for stem, figure in study_figures(job.figures).items():
        figure.save(f"{job.folder}/{stem}", job.style)


run(FiguresJob, main)
