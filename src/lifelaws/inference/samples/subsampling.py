"""A weighted subsample, on which a large sample is explored when its units differ in their covariates."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.samples import Samples

_GOLDEN = (5**0.5 - 1) / 2


def subsample(sample: Samples, leverage: Array, size: int) -> Samples:
    """About `size` observations of one sample, each weighted by the inverse of its chance.

    Failures and survivors get half each. Within each, chances follow the counts and the `leverage` in equal
    parts, so that a small group keeps its failures. The first and the last of each are always taken.
    """
    assert sample.row is not None
    weight, chance = sample.weight[0], np.zeros(sample.width)
    kinds = [np.flatnonzero(kind) for kind in (sample.event[0], ~sample.event[0]) if kind.any()]
    for kind in kinds:
        shares = weight[kind] / weight[kind].sum() + leverage[kind] / leverage[kind].sum()
        chance[kind] = np.minimum(shares * size / (2 * len(kinds)), 1)
        chance[kind[[0, -1]]] = 1
    taken = np.flatnonzero(np.arange(sample.width) * _GOLDEN % 1 < chance)
    lower, upper = (bound[0, taken] for bound in sample.bounds)
    units = weight[taken] / chance[taken]
    return Samples.between(lower, upper, units, sample.alive_from[0, taken], sample.row[0, taken])
