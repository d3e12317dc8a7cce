"""New samples from a fitted law, by running a sample's progressive tests again with their own removals."""

from collections.abc import Callable, Iterator

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.drawing import log_odds, most_failures, replicate_batches, times_at
from lifelaws.inference.samples.progressive import observed
from lifelaws.inference.samples.random_streams import replicate_uniforms
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.members import Members


def _observation_of_each_test(sample: Samples) -> Array:
    """One that has the test's covariates. Without covariates, the first serves for all."""
    if sample.row is None:
        return np.zeros(len(sample.tests), dtype=int)
    observation_of_row = {row: observation for observation, row in enumerate(sample.row[0])}
    return np.array([observation_of_row.get(test.row, 0) for test in sample.tests])


def progressive_resamples(
    of_observations: Callable[[Array], Member | Members], sample: Samples, replicates: int, seed: int
) -> Iterator[Samples]:
    tests, sources = sample.tests, _observation_of_each_test(sample)
    groups, size = np.array([test.groups for test in tests]), tests[0].group_size
    # The groups that outlived a time limit may fail before it in a resample.
    survivors = [test.survivors for test in tests]
    log_sf = of_observations(sources).logsf(np.array([min(test.end_time, 1e300) for test in tests]))
    further = np.minimum(survivors, most_failures(-groups * np.expm1(size * log_sf))).astype(int)
    failures = further + [len(test.removals) for test in tests]
    dist, cuts = of_observations(np.repeat(sources, failures)), np.cumsum(failures)[:-1]
    for batch in replicate_batches(replicates, 2 * failures.sum()):
        draws = replicate_uniforms(seed, ["bootstrap", dist.law.expression], batch, int(failures.sum()))
        hazards = [test.hazards(own) for test, own in zip(tests, np.hsplit(draws, cuts), strict=True)]
        lifetimes = times_at(dist, log_odds(np.hstack(hazards)))
        parts, rows = [], []
        for test, times in zip(tests, np.hsplit(lifetimes, cuts), strict=True):
            end: Array | float = test.end_time
            if np.isinf(end):  # a test that waits for a failure which never comes ends with the study
                end = np.where(np.isinf(times[:, -1:]), sample.times.max(), np.inf)
            parts.append(observed(times, test.removals_at(times.shape[1]), test.groups, size, end))
            rows += [test.row] * parts[-1][0].shape[1]
        lower, upper, counts = map(np.hstack, zip(*parts, strict=True))
        yield Samples.between(lower, upper, counts, row=None if sample.row is None else np.array(rows))
