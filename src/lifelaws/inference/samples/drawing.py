"""What every kind of resampling needs: how many lifetimes to draw at once, and their times under a law."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.samples.random_streams import batches, whole_number
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.members import Members

_BATCH = 200_000  # observations
# Of a censored group, so many standard deviations and units more than are expected to fail get a lifetime.
# The chance that more would have failed is under 1e-13.
_SPARE_DEVIATIONS, _SPARE_UNITS = 8, 12


def replicate_batches(replicates: int, width: int) -> list[range]:
    return batches(range(whole_number("the number of replicates", replicates, 1)), width, _BATCH)


def most_failures(expected: Array) -> Array:
    return np.ceil(expected + _SPARE_DEVIATIONS * np.sqrt(np.abs(expected)) + _SPARE_UNITS)


def log_odds(hazard: Array) -> Array:
    return hazard + np.log(-np.expm1(-hazard))


def times_at(dist: Member | Members, odds: Array, entry: Array | float = 0.0) -> Array:
    """Where the law has these log odds; infinite if it never has."""
    times = dist.time_at(dist.invert(odds))
    times = np.clip(times, np.maximum(np.nextafter(entry, np.inf), 1e-300), 1e300)
    return np.where(odds >= dist.final_odds, np.inf, times)
