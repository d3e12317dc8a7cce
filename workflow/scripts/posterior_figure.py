"""Draw the chains and densities of one posterior."""

from lifelaws.laws.user_defined.definition import define_all
from lifelaws.pipeline.jobs.posterior_settings import PosteriorFigureJob
from lifelaws.pipeline.runner.job import run
from lifelaws.study.bayes.figures import chains_and_densities
from lifelaws.study.bayes.posteriors import Posteriors
from lifelaws.study.comparison import Comparison


def main(job: PosteriorFigureJob, outputs: list[str]) -> None:
    define_all(job.laws)
    (one,) = Posteriors.load(Comparison.load(job.comparison, job.look), [job.estimates]).entries
    chains_and_densities(one).save(job.stem, job.style)


run(PosteriorFigureJob, main)
