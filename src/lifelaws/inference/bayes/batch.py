"""The posteriors of many samples of one size, as a simulation needs them."""

from collections.abc import Iterator
from typing import Any

from lifelaws.inference.bayes.sampled import Sampled, posterior_density, sample_each
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples.random_streams import replicate_generator

DRAWS = 2000  # of which at least half are effective
_SURVEYED_TOGETHER = 10_000  # observations


def posterior_batch(
    problem: Problem, priors: Any, seed: int, label: object, replicates: range
) -> Iterator[Sampled]:
    """`replicates` numbers the problem's samples. A sample's posterior depends on its data, the seed, the
    label and its number, and not on the rest of the batch."""
    size = max(1, min(200, _SURVEYED_TOGETHER // problem.samples.width))
    for start in range(0, len(replicates), size):
        part = slice(start, start + size)
        density = posterior_density(problem.model, problem.samples[part], priors, problem.held_values)
        generators = [replicate_generator(seed, ["posterior", label], i) for i in replicates[part]]
        yield from sample_each(density, DRAWS, generators)
