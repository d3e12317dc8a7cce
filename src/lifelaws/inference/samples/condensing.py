"""Condense a large sample: each group of neighbours becomes a few observations with its mean and
covariance in log time. Groups shrink towards the ends, where the tails are decided."""

import numpy as np

from lifelaws.engine.arrays import Array

# An observation has up to three ages: its time, its interval's start and its entry. With more of them, the
# times get this share of the runs, and each of the others this many, so that a kind has some 1,000 points.
_SHARE_OF_RUNS = {1: 1.0, 2: 0.2, 3: 0.1}
_RUNS_OF_A_GAP = {2: 7, 3: 4}
_GAP_REACH = 4.0  # in log odds: the outer runs of a gap hold about a tenth of the units each


def _shares(runs: int, reach: float) -> Array:
    return 1 / (1 + np.exp(-np.linspace(-reach, reach, runs + 1)[1:-1]))


def _cuts(weight: Array, shares: Array) -> Array:
    """Where runs of observations begin, when they end at these shares of the units; then their number."""
    total = np.cumsum(weight)
    inner = np.searchsorted(total, shares * total[-1])
    heavy = inner[1:][np.diff(inner) == 0]  # such an observation spans a whole run, and stays alone
    return np.unique([0, *inner, *(heavy + 1), len(weight)])


def _cells(features: list[Array], weight: Array, runs: int) -> tuple[Array | slice, Array]:
    """An order in which the observations of each cell are neighbours, and the cuts between the cells. The
    first and the last observation stay alone."""
    size, count = len(features), len(weight)
    shares = _shares(round(runs * _SHARE_OF_RUNS[size]), np.log(count / 2 + 1))
    cuts = np.union1d(_cuts(weight, shares), [1, count - 1])
    if size == 1:
        return slice(None), cuts
    cells = np.repeat(np.arange(len(cuts) - 1), np.diff(cuts))
    for gap in features[1:]:
        order = np.argsort(gap, kind="stable")
        cuts = _cuts(weight[order], _shares(_RUNS_OF_A_GAP[size], _GAP_REACH))
        cells[order] = cells[order] * len(cuts) + np.repeat(np.arange(len(cuts) - 1), np.diff(cuts))
    return np.argsort(cells, kind="stable"), np.unique([0, *np.cumsum(np.bincount(cells))])


def _sigma_points(features: list[Array], weight: Array, cuts: Array) -> tuple[Array, Array]:
    """For each cell, two points on each principal axis."""
    size, total = len(features), np.add.reduceat(weight, cuts[:-1])

    def means(values: Array) -> Array:
        return np.add.reduceat(weight * values, cuts[:-1]) / total

    centres = np.stack([means(feature) for feature in features])
    offsets = [feature - np.repeat(c, np.diff(cuts)) for feature, c in zip(features, centres, strict=True)]
    variances, axes = np.linalg.eigh(np.array([[means(a * b) for a in offsets] for b in offsets]).T)
    steps = (axes * np.sqrt(size * np.maximum(variances, 0))[:, None]).transpose(1, 0, 2)
    points = (centres[..., None] + np.concatenate([steps, -steps], axis=2)).reshape(size, -1)
    least, most = [[feature.min()] for feature in features], [[feature.max()] for feature in features]
    return np.clip(points, least, most), np.repeat(total / (2 * size), 2 * size)


def _condensed_kind(lower: Array, upper: Array, count: Array, entry: Array, runs: int) -> Array:
    """Observations of one kind. A unit's ages move together, so none is at risk for a negative time."""
    failed, has_start, late = np.isfinite(upper[0]), 0 < lower[0] < upper[0] < np.inf, entry[0] > 0
    time = upper if failed else lower
    features = [np.log(time)]
    if has_start:
        features.append(np.log(time / lower))
    if late:
        features.append(np.log(lower / entry))
    order, cuts = _cells(features, count, runs)
    points, weight = _sigma_points([feature[order] for feature in features], count[order], cuts)
    if len(weight) >= len(time):
        return np.array([lower, upper, count, entry])
    time = np.clip(np.exp(points[0]), time[0], time[-1])
    lower = np.zeros(len(time)) if lower[0] == 0 else time
    if has_start:
        lower = time * np.exp(-points[1])
    upper = time if failed else np.full(len(time), np.inf)
    return np.array([lower, upper, weight, lower * np.exp(-points[-1]) if late else np.zeros(len(time))])


def condensed(lower: Array, upper: Array, weight: Array, entry: Array, runs: int) -> Array:
    """The same four arrays, shorter, for one sample that is sorted by time."""
    kinds = np.ones(len(weight), dtype=np.uint8)
    for feature in (lower == 0, lower == upper, np.isinf(upper), entry > 0):
        kinds = 2 * kinds + feature
    kinds *= weight > 0
    if (kinds == kinds[0]).all():
        return _condensed_kind(lower, upper, weight, entry, runs)
    used = (np.flatnonzero(kinds == kind) for kind in np.unique(kinds) if kind)
    return np.hstack([_condensed_kind(lower[i], upper[i], weight[i], entry[i], runs) for i in used])
