"""Draw some of the figures of one paper."""

from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.paper_settings import PaperFiguresJob
from lifelaws.pipeline.runner.job import run
from lifelaws.replication.figures import fit_figure
from lifelaws.replication.registry import PAPERS
from lifelaws.study.comparison import Comparison
from lifelaws.study.figures.curves import curves_figure


def main(job: PaperFiguresJob, outputs: list[str]) -> None:
    define_all(job.laws)
    paper, data = PAPERS[job.paper], {key: Comparison.load(paths) for key, paths in job.comparisons.items()}
    for stem in job.stems:
        drawing = paper.drawings[stem]
        if job.curves:
            figure = curves_figure(job.curves, drawing.kind)
            if job.curves.assumed:
                figure.caption += " The paper's own are lost from its text."
        else:
            figure = fit_figure(drawing.kind, data[drawing.source], paper.model)
        figure.save(f"{job.folder}/{stem}", job.style)


run(PaperFiguresJob, main)
