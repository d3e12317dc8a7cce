"""Stand-ins for large samples: each group of neighbours becomes a few points with its mean and covariance
in log time. Groups shrink towards the ends, where the tails are decided."""

import numpy as np

from lifelaws.engine.arrays import Array

# An observation has up to three ages: its time, its interval's start and its entry. With more of them, the
# times get this share of the runs, and each of the others this many, so that a kind has some 1,000 points.
_SHARE_OF_RUNS = {1: 1.0, 2: 0.2, 3: 0.1}
_RUNS_OF_A_GAP = {2: 7, 3: 4}
_GAP_REACH = 4.0  # in log odds: the outer runs of a gap hold about a tenth of the units each


def _shares(runs: int, reach: float) -> Array:
    return 1 / (1 + np.exp(-np.linspace(-reach, reach, runs + 1)[1:-1]))


def condensed_runs(times: Array, runs: int) -> tuple[Array, Array]:
    """Times and weights for sorted rows of single failures."""
    logs, count = np.log(times), times.shape[1]
    inner = np.round(_shares(runs, np.log(count / 2 + 1)) * count)
    cuts = np.unique(np.concatenate([[0, count], inner]).astype(int))
    sizes = np.diff(cuts)
    mean = np.add.reduceat(logs, cuts[:-1], axis=1) / sizes
    squares = np.add.reduceat((logs - np.repeat(mean, sizes, axis=1)) ** 2, cuts[:-1], axis=1)
    pairs = np.hstack([mean - np.sqrt(squares / sizes), mean + np.sqrt(squares / sizes)])
    points = np.exp(np.clip(pairs, logs[:, :1], logs[:, -1:]))
    order = np.argsort(points, axis=1, kind="stable")
    return np.take_along_axis(points, order, 1), np.tile(sizes / 2, 2)[order]


def _run_numbers(values: Array, weight: Array, shares: Array) -> Array:
    """Which run each value falls in, when the runs end at these shares of the units."""
    order = np.argsort(values, kind="stable")
    total = np.cumsum(weight[order])
    numbers = np.empty(len(values), dtype=int)
    numbers[order] = np.searchsorted(shares * total[-1], total - weight[order] / 2)
    return numbers


def _cells(features: Array, weight: Array, runs: int) -> Array:
    """Number the groups from 0. The first and the last observation stay alone."""
    size = len(features)
    shares = _shares(round(runs * _SHARE_OF_RUNS[size]), np.log(len(weight) / 2 + 1))
    cells = _run_numbers(features[0], weight, shares)
    for gap in features[1:]:
        count = _RUNS_OF_A_GAP[size]
        cells = cells * count + _run_numbers(gap, weight, _shares(count, _GAP_REACH))
    cells += 2
    cells[0], cells[-1] = 0, 1
    return (np.cumsum(np.bincount(cells) > 0) - 1)[cells]


def _sigma_points(features: Array, weight: Array, cells: Array) -> tuple[Array, Array]:
    """For each cell, two points on each principal axis. Features are (feature, observation)."""
    size, total = len(features), np.bincount(cells, weight)
    mean = np.stack([np.bincount(cells, weight * feature) / total for feature in features])
    offsets = features - mean[:, cells]
    covariance = np.array([[np.bincount(cells, weight * a * b) / total for a in offsets] for b in offsets])
    variances, axes = np.linalg.eigh(covariance.T)
    steps = (axes * np.sqrt(size * np.maximum(variances, 0))[:, None]).transpose(1, 0, 2)
    points = (mean[..., None] + np.concatenate([steps, -steps], axis=2)).reshape(size, -1)
    least, most = features.min(axis=1, keepdims=True), features.max(axis=1, keepdims=True)
    return np.clip(points, least, most), np.repeat(total / (2 * size), 2 * size)


def _condensed_kind(rows: Array, runs: int) -> Array:
    """Rows of one kind. A unit's ages are condensed together, so none is at risk for a negative time."""
    lower, upper, weight, entry = rows
    failed, has_start, late = np.isfinite(upper[0]), 0 < lower[0] < upper[0] < np.inf, entry[0] > 0
    time = upper if failed else lower
    features = [np.log(time)]
    if has_start:
        features.append(np.log(time / lower))
    if late:
        features.append(np.log(lower / entry))
    points, weight = _sigma_points(np.array(features), weight, _cells(np.array(features), weight, runs))
    if len(weight) >= len(time):
        return rows
    time = np.clip(np.exp(points[0]), time[0], time[-1])
    lower = np.zeros(len(time)) if lower[0] == 0 else time
    if has_start:
        lower = time * np.exp(-points[1])
    upper = time if failed else np.full(len(time), np.inf)
    return np.array([lower, upper, weight, lower * np.exp(-points[-1]) if late else np.zeros(len(time))])


def condensed_rows(lower: Array, upper: Array, weight: Array, entry: Array, runs: int) -> Array:
    """The same four arrays, shorter, for one sample that is sorted by time."""
    rows = np.array([lower, upper, weight, entry])[:, weight > 0]
    lower, upper, _, entry = rows
    kinds = np.packbits([lower == 0, lower == upper, np.isinf(upper), entry > 0], axis=0)[0]
    return np.hstack([_condensed_kind(rows[:, kinds == kind], runs) for kind in np.unique(kinds)])
