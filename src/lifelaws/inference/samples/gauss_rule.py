"""A few weighted times that have the log-likelihood of a complete sample.

A log-likelihood sums a smooth function of log time over the sample. Gauss's rule for the sample's own
distribution (Golub and Welsch 1969) makes that sum with m points, exactly for polynomials of degree below
2m. Whoever uses the rule checks the result on the sample itself.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.eigen import symmetric_eigen
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples

POINTS = 32  # as many as the compiled kernels take at once
_WORTHWHILE = 3 * POINTS  # observations; with fewer, making the rule costs what it saves
_CACHED = 32_000  # observations at a time, so that the recurrence stays in the processor's cache


def summable(problem: Problem) -> Array:
    """The samples that the rule can sum: complete ones, whatever the others in their batch are."""
    samples = problem.samples
    if problem.method != "mle" or samples.width < _WORTHWHILE or not problem.model.smooth_in_log_time:
        return np.arange(0)
    if samples.inspected or samples.truncated:
        return np.arange(0)
    return np.flatnonzero((samples.event & (samples.weight == 1)).all(axis=1))


def _recurrence(values: Array, points: int) -> Array:
    """The tridiagonal matrix of the polynomials that are orthonormal over each sample, by Lanczos's steps."""
    matrix = np.zeros((points, points, len(values)))
    current, previous = np.full(values.shape, values.shape[1] ** -0.5), np.zeros(values.shape)
    for j in range(points):
        following = values * current
        matrix[j, j] = np.einsum("ij,ij->i", following, current)
        if j + 1 < points:
            following -= matrix[j, j, :, None] * current
            following -= matrix[j, j - 1, :, None] * previous
            norm = matrix[j, j + 1] = matrix[j + 1, j] = np.sqrt(np.einsum("ij,ij->i", following, following))
            # Tied times can use up the polynomials. The remaining points then get no weight.
            following *= 1 / np.where(norm > 0, norm, np.inf)[:, None]
            current, previous = following, current
    return matrix


def _gauss_rule(values: Array, points: int) -> tuple[Array, Array]:
    """Nodes and weights for each sorted sample."""
    centre, step = values[:, values.shape[1] // 2, None], max(1, _CACHED // values.shape[1])
    centred = values - centre
    matrices = [_recurrence(centred[i : i + step], points) for i in range(0, len(values), step)]
    nodes, vectors = symmetric_eigen(np.concatenate(matrices, axis=2))
    return np.clip(nodes.T + centre, values[:, :1], values[:, -1:]), values.shape[1] * vectors[:, 0].T ** 2


def by_gauss_rule(samples: Samples, pieces: int) -> Samples:
    """`POINTS` points for each sample, shared among pieces of it that are equally wide in the log odds of
    the ranks. One piece is exact to rounding for most laws; more are quicker to make."""
    n, log_times = samples.n, np.log(samples.times)
    cuts = np.round(n / (1 + np.exp(-np.linspace(-1, 1, pieces + 1) * np.log(n / 2)))).astype(int)
    rules = [_gauss_rule(piece, POINTS // pieces) for piece in np.split(log_times, cuts[1:-1], axis=1)]
    nodes, weights = (np.hstack(arrays) for arrays in zip(*rules, strict=True))
    order = np.argsort(nodes, axis=1)
    times = np.exp(np.take_along_axis(nodes, order, 1))
    return Samples(times, np.ones(times.shape, dtype=bool), np.take_along_axis(weights, order, 1))
