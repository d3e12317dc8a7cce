"""Draw the figures of one paper."""

from lifelaws.laws.custom import define_all
from lifelaws.pipeline.job import run
from lifelaws.pipeline.settings.papers import PaperFiguresJob
from lifelaws.replication.figures import paper_figures
from lifelaws.study.comparison import Comparison


def main(job: PaperFiguresJob, outputs: list[str]) -> None:
    define_all(job.laws)
    data = {key: Comparison.load(paths) for key, paths in job.comparisons.items()}
    for stem, figure in paper_figures(job.paper, data, job.curves).items():
        figure.save(f"{job.folder}/{stem}", job.style)


run(PaperFiguresJob, main)
