"""Sums over the ranks of counted observations, at a cost that grows only with the log of the count."""

import numpy as np

from lifelaws.engine.arrays import Array

_NODE_STEP = 0.05  # in log odds of rank: two nodes to a run then sum a smooth function to about 9 digits


def rank_runs(weight: Array, step: float) -> tuple[Array, Array, Array]:
    """Cut the ranks of one sample into runs that lie within an observation and span at most `step` in log
    odds. For each run: its observation, its middle rank and its length."""
    ends = np.cumsum(weight)
    reach = np.log(ends[-1] + 1)
    grid = np.floor(ends[-1] / (1 + np.exp(np.arange(-reach, reach, step))))
    cuts = np.union1d(ends, np.append(grid, 0))
    lengths = np.diff(cuts)
    return np.searchsorted(ends, cuts[:-1], side="right"), cuts[:-1] + (lengths + 1) / 2, lengths


def rank_variance(lengths: Array) -> Array:
    return np.maximum(lengths**2 - 1, 0) / 12


def rank_nodes(weight: Array) -> tuple[Array, Array, Array]:
    """Gauss's two-point rule on each run, which is exact up to a length of 2. For each node: its
    observation, its rank and its weight."""
    owner, middle, lengths = rank_runs(weight, _NODE_STEP)
    long, spread = lengths > 1, np.sqrt(rank_variance(lengths))
    shares = np.where(long, lengths / 2, lengths)
    return (
        np.append(owner, owner[long]),
        np.append(middle - spread, (middle + spread)[long]),
        np.append(shares, shares[long]),
    )


def variance_of_sum(loads: Array, lengths: Array, n: int) -> Array:
    """Of the uniform order statistics times loads (point, run, coordinate), equal along each run of ranks.

    The order statistics are normalised sums of n + 1 exchangeable spacings. A spacing carries the loads of
    all later ranks, which fall in a straight line along a run, and the last spacing carries none.
    """
    size = lengths[:, None]
    carried = np.cumsum((size * loads)[:, ::-1], axis=1)[:, ::-1] - loads * (size - 1) / 2
    mean = (size * carried).sum(axis=1, keepdims=True) / (n + 1)
    within = np.sqrt(lengths * rank_variance(lengths))[lengths > 1, None] * loads[:, lengths > 1]
    spread = np.concatenate([np.sqrt(size) * (carried - mean), mean, within], axis=1)
    return np.einsum("rik,ril->rkl", spread, spread) / ((n + 1.0) * (n + 2.0))
