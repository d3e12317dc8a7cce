"""Data from which no law, or no law with so many parameters, can be estimated."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.samples import Samples, distinct


def none_failed(samples: Samples) -> Array:
    """Then the likelihood rises to 1 as lifetimes grow without limit."""
    return samples.failures == 0


def none_survived(samples: Samples) -> Array:
    """No unit is known to have lived past its entry, so the likelihood rises to 1 as lifetimes shrink."""
    if not samples.inspected:
        return np.zeros(len(samples), dtype=bool)
    return (samples.weight * (samples.alive_until > samples.alive_from)).sum(axis=1) == 0


def probabilities_seen(samples: Samples) -> Array:
    """Without an exact failure, the likelihood depends on the CDF at the times of inspection alone, and a
    law with more parameters than that has a ridge of equally good fits. Infinite with an exact failure,
    and under effects, where each kind of unit shows probabilities of its own."""
    if not samples.inspected or samples.row is not None:
        return np.full(len(samples), np.inf)
    used = (samples.weight > 0) & (samples.times > samples.alive_from)
    ages = np.sort(np.hstack([used * v for v in (samples.times, samples.alive_until, samples.alive_from)]))
    # If every unit entered late, only survival from the first entry on is seen.
    all_late = ~(used & (samples.alive_from == 0)).any(axis=1)
    return np.where(samples.exact.any(axis=1), np.inf, distinct(ages, ages > 0) - all_late)


def hopeless(samples: Samples, parameters: int) -> Array:
    """Which samples have no estimate, for any of the three reasons above."""
    return none_failed(samples) | none_survived(samples) | (probabilities_seen(samples) < parameters)


def common_interval(sample: Samples) -> tuple[float, float] | None:
    """The times at which all the units of one sample may have failed together, if there are any."""
    start, end = float(sample.alive_until.max()), float(sample.first_failure[0])
    return (start, end) if sample.event.any() and start < end else None
