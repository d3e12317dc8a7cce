"""Survey posteriors before sampling: their modes, and traces from them and along the search's ridges."""

from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.peaks import Peaks, climb
from lifelaws.inference.bayes.traces import Start, Trace, follow, rays
from lifelaws.inference.diagnose.status import FAR_OUT
from lifelaws.inference.optimise.search import search

_CANDIDATES, _ITERATIONS = 8, 60
_MOST_MODES, _TRACED_MODES, _MOST_RIDGES = 6, 2, 4
_NEGLIGIBLE = 20.0  # log of the ratio of two masses
_SAME_MODE = 0.5  # in standard deviations
_FIRST_RUNG = 1.5  # likewise
_WIDEST = 1.0  # a standard deviation in a log parameter, beyond which a curvature says little of the shape


@dataclass(frozen=True)
class Survey:
    """Of one sample. `modes` has the highest first, or else an ordinary point; it is empty if the density
    cannot be computed. `ridge_ends` are where the search of the likelihood ran far out from its `centre`."""

    modes: Peaks
    traces: list[Trace]
    rays: list[Trace]
    centre: Array
    ridge_ends: Array
    ridge_logliks: Array


def _pulled_in(z: Array, towards: Array, reach: float) -> Array:
    offset = z - towards
    return towards + offset * (reach / np.maximum(np.abs(offset).max(axis=-1, keepdims=True), reach))


def _prior_medians(density: Density, centre: Array) -> Array:
    z, first = centre.copy(), density.problem.samples.first_failure
    for i, axis in enumerate(density.axes):
        if not axis.prior.is_flat:
            z[:, i] = axis.coordinate(np.full(len(z), axis.prior.distribution().median()), first)
    return z


def _distinct_modes(peaks: Peaks) -> Peaks:
    mass = np.where(peaks.found, peaks.height + peaks.log_width, -np.inf)
    kept: list[int] = []
    for i in np.argsort(-peaks.height, kind="stable"):
        if peaks.found[i] and (not kept or mass[i] > mass[kept[0]] - _NEGLIGIBLE):
            gaps = (np.linalg.solve(peaks.factor[j], peaks.z[i] - peaks.z[j]) for j in kept)
            if all(np.abs(gap).max() > _SAME_MODE for gap in gaps):
                kept.append(i)
    return peaks[kept[:_MOST_MODES]]


def _modes(peaks: Peaks, centre: Array) -> Peaks:
    if peaks.found.any() or not np.isfinite(peaks.height).any():
        return _distinct_modes(peaks)
    best = peaks[[int(peaks.height.argmax())]]
    best.z = _pulled_in(best.z, centre, FAR_OUT)
    best.factor = 0.5 * np.eye(len(centre))[None]
    best.log_width = np.zeros(1)
    return best


def _spread(density: Density, mode: Peaks) -> Array:
    deviation = np.sqrt((mode.factor**2).sum(axis=1))
    return np.where([axis.real for axis in density.axes], deviation, np.minimum(deviation, _WIDEST))


def _starts(density: Density, sample: int, modes: Peaks, ridge_ends: Array) -> list[Start]:
    starts = []
    for rank in range(min(len(modes.z), _TRACED_MODES)):
        mode = modes[rank]
        for axis, distance in enumerate(_FIRST_RUNG * _spread(density, mode)):
            covariance = (mode.factor * mode.factor[axis]).sum(axis=1)
            for side in (-1, 1):
                z = mode.z + side * distance * covariance / covariance[axis]
                starts.append(Start(sample, axis, side, mode.z[axis], distance, z, main=rank == 0))
    # A ridge need not be joined to a mode by any trace, so it gets its own, from where it sets out.
    ridges: dict[tuple[int, int], Start] = {}
    for end in ridge_ends if len(modes.z) else ():
        z, origin = _pulled_in(end, modes.z[0], FAR_OUT), modes.z[0]
        axis = int(np.abs(z - origin).argmax())
        if (distance := abs(z - origin)[axis]) > _WIDEST:
            side = 1 if z[axis] > origin[axis] else -1
            ridges.setdefault((axis, side), Start(sample, axis, side, origin[axis], distance, z, main=False))
    return starts + list(ridges.values())[:_MOST_RIDGES]


@np.errstate(all="ignore")
def survey(density: Density) -> list[Survey]:
    """One for each sample, which does not depend on the others."""
    problem = density.problem
    everyone = np.arange(len(density.problem.samples))
    candidates = search(problem)
    leaders = candidates.take(candidates.shortlist(_CANDIDATES))
    logliks, interior = leaders.grid(-leaders.solution.value), leaders.grid(leaders.solution.interior)
    theta, middle = leaders.solution.theta, problem.centre(leaders.which)
    theta = np.where(problem.held, middle, theta)
    # A prior may rule out where the likelihood leads, so each optimum is also tried nearer the centre.
    optima, nearer, nearest, centre = (
        leaders.grid(density.from_theta(problem.with_held(point, leaders.which), leaders.which))
        for point in (theta, _pulled_in(theta, middle, FAR_OUT), _pulled_in(theta, middle, 1.0), middle)
    )
    medians = _prior_medians(density, centre[:, 0])[:, None]
    others = np.concatenate([centre[:, :1], medians, (medians + nearer[:, :1]) / 2], axis=1)
    trials = np.stack([np.concatenate([one, others], axis=1) for one in (optima, nearer, nearest)], axis=2)
    each = trials.shape[1]
    trials = trials.reshape(-1, *trials.shape[2:])
    peaks = climb(density, trials, np.repeat(everyone, each), np.ones(trials[:, 0].shape, bool), _ITERATIONS)

    far_out = ~interior & np.isfinite(logliks) & leaders.grid(np.abs(theta - middle).max(axis=1) > FAR_OUT)
    modes, starts = [], []
    for i in range(len(everyone)):
        own = peaks[i * each : (i + 1) * each]
        modes.append(_modes(own, centre[i, 0]))
        still_climbing = own.z[~own.found & (own.height > modes[i].height.max(initial=-np.inf))]
        starts += _starts(density, i, modes[i], np.vstack([still_climbing, optima[i, far_out[i]]]))
    traces: list[list[Trace]] = [[] for _ in everyone]
    for start, trace in zip(starts, follow(density, starts) if starts else (), strict=True):
        traces[start.sample].append(trace)
    return [
        Survey(
            modes[i],
            traces[i],
            rays(density.of_sample(i), modes[i].z[0], _spread(density, modes[i][0])) if traces[i] else [],
            centre[i, 0],
            optima[i, far_out[i]],
            logliks[i, far_out[i]],
        )
        for i in range(len(everyone))
    ]
