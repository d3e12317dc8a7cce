"""Follow a posterior outwards along an axis, far beyond any draw.

A trace holds one axis at growing distances, its rungs, and climbs to the peak of the others. Laplace's
approximation there gives the marginal density of the axis. So a trace follows a ridge wherever it bends,
and shows both the mass that lies along it and how its tail falls. A ray moves the one axis alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.decay import POINTS_NEEDED, Decay, measured
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.peaks import climb

_MOST_RUNGS, _RETRIES = 44, 3
_FIRST_ITERATIONS, _ITERATIONS = 30, 12
_NEGLIGIBLE = 14.0  # log of the ratio of the largest mass at a rung to one that no draw will reach
_NEAR_RATIO, _FAR_RATIO = 2.0, 4.0  # between distances, where there is mass and where there is none
_STEEP, _STEEP_GROWTH = 2.2, 3.5  # a fall that grows faster than this power grows by about e^3.5 a rung
# A tail has its asymptotic form at this distance, or after this fall for each unit of the sample.
_FAR, _FAR_EACH, _FALL_EACH = 1e5, 100.0, 2e3
_FURTHEST = 1e9  # rounding a coordinate of this size costs the likelihood 7 decimals
_RAY = 4.0 ** np.arange(10)


@dataclass(frozen=True)
class Start:
    """Distances are measured from `origin` on the axis. The first rung is at `distance`, near `z`."""

    sample: int
    axis: int
    side: int
    origin: float
    distance: float
    z: Array
    main: bool  # from the highest mode


@dataclass(frozen=True, eq=False)
class Trace:
    """`rest` is the log marginal density at each rung but for the axis's own prior, which is `prior`.
    Each of `factors` spreads a rung over the stretch that it stands for; a ray has none."""

    axis: int
    side: int
    origin: float
    main: bool
    z: Array
    rest: Array
    prior: Array
    factors: Array | None = None

    @cached_property
    def distance(self) -> Array:
        return self.distance_of(self.z)

    def distance_of(self, z: Array) -> Array:
        return self.side * (z[:, self.axis] - self.origin)

    @property
    def log_mass(self) -> Array:
        """At each rung, for a unit of log distance."""
        return self.rest + self.prior + np.log(self.distance)

    @property
    def factors_across(self) -> Array:
        """Of the covariance of the other axes at each rung, with the trace's own held."""
        assert self.factors is not None  # a ray has none
        along = self.factors[:, self.axis] / np.linalg.norm(self.factors[:, self.axis], axis=1, keepdims=True)
        across = self.factors - np.einsum("rij,rj,rk->rik", self.factors, along, along)
        across[:, self.axis] = 0
        return across

    def decay_of(self, log_values: Array) -> Decay | None:
        """Of a function that is given at the first rungs. None if they are too few."""
        if len(log_values) < POINTS_NEEDED:
            return None
        return measured(self.distance[: len(log_values)], log_values, self.side * self.origin)

    @cached_property
    def decay(self) -> Decay | None:
        return self.decay_of(self.rest)

    def prior_decay(self, density: Density) -> Decay:
        return density.axes[self.axis].prior_decay(self.side, density.first)

    @np.errstate(all="ignore")
    def log_mass_beyond(self, distance: float, log_weight: Array | float = 0.0) -> float:
        """From a distance to the last rung, with the log density taken as straight between rungs."""
        log_density = self.rest + self.prior + log_weight
        known = np.isfinite(log_density)
        rungs, log_density = self.distance[known], log_density[known]
        if len(rungs) < 2 or distance >= rungs[-1]:
            return -np.inf
        places = np.concatenate([[max(distance, rungs[0])], rungs[rungs > max(distance, rungs[0])]])
        heights = np.interp(places, rungs, log_density)
        falls = np.maximum(np.abs(np.diff(heights)), 1e-9)
        pieces = np.maximum(heights[1:], heights[:-1]) + np.log(np.diff(places) * -np.expm1(-falls) / falls)
        return float(np.logaddexp.reduce(pieces))


def _guesses(z: Array, tangent: Array, distance: Array, ahead: Array) -> Array:
    """Where the next peak may be. `tangent` is by distance, and the last axis of `distance` has the last two.

    Along a ridge each coordinate settles, or moves with the distance or its logarithm. So its slope changes
    as a power of the distance, and the last two rungs give that power.
    """
    now, slope = distance[:, 1:], tangent[:, 1]
    growth = ahead[:, None] / now
    power = 1 + np.log(slope / tangent[:, 0]) / np.log(now / distance[:, :1])
    power = np.clip(np.nan_to_num(power, nan=1.0), -8, 4) + 1e-9
    moves = [0 * growth, growth - 1, np.log(growth), np.expm1(power * np.log(growth)) / power]
    return np.stack([z + np.nan_to_num(slope * now * move) for move in moves], axis=1)


@np.errstate(all="ignore")
def follow(density: Density, starts: Sequence[Start]) -> list[Trace]:
    """All traces advance together, and none influences another."""
    count, axes = len(starts), len(density.axes)
    which, axis, side, origin, ahead, z = (
        np.array([getattr(start, name) for start in starts])
        for name in ("sample", "axis", "side", "origin", "distance", "z")
    )
    held = axis[:, None] == np.arange(axes)
    size = density.problem.objective.size
    unit = np.maximum(ahead, 1)
    far = max(_FAR, _FAR_EACH * size) * unit
    # The last two rungs of each trace, and what the traces have seen so far.
    distance = np.column_stack([ahead / 2, ahead])
    tangent = np.zeros((count, 2, axes))
    first_rest = np.full(count, np.nan)
    fall = np.zeros(count)
    most = np.full(count, -np.inf)
    failures, rungs = np.zeros(count, dtype=int), np.zeros(count, dtype=int)
    taken, moving = [], np.arange(count)

    for attempt in range(_MOST_RUNGS):
        trials = _guesses(z[moving], tangent[moving], distance[moving], ahead[moving])
        trials = np.where(held[moving, None], (origin + side * ahead)[moving, None, None], trials)
        peaks = climb(
            density, trials, which[moving], ~held[moving], _ITERATIONS if attempt else _FIRST_ITERATIONS
        )

        lost, on, peaks = moving[~peaks.found], moving[peaks.found], peaks[peaks.found]
        failures[lost] += 1
        ahead[lost] = np.where(rungs[lost], np.sqrt(ahead[lost] * distance[lost, 1]), ahead[lost] / 3)

        rest = peaks.height + peaks.log_width
        prior = density.log_priors(peaks.z, which[on])[held[on]]
        stretch = peaks.tangent * 0.4 * ahead[on, None] - held[on]
        factors = peaks.factor + stretch[:, :, None] * peaks.factor[held[on]][:, None]
        taken.append((on, peaks.z, rest, prior, factors))
        z[on], distance[on] = peaks.z, np.column_stack([distance[on, 1], ahead[on]])
        tangent[on] = np.stack([tangent[on, 1], side[on, None] * peaks.tangent], axis=1)
        first_rest[on] = np.where(rungs[on], first_rest[on], rest)
        rungs[on] += 1

        log_mass = rest + prior + np.log(ahead[on])
        most[on] = np.maximum(most[on], log_mass)
        has_mass = log_mass > most[on] - _NEGLIGIBLE
        growth = np.log((1 + np.abs(first_rest[on] - rest)) / (1 + fall[on]))
        fall[on] = np.abs(first_rest[on] - rest)
        before, here = distance[on].T
        steep = growth > _STEEP * np.log(here / before)
        ahead[on] = np.minimum(
            here * np.where(has_mass & (here < far[on]), _NEAR_RATIO, _FAR_RATIO),
            np.where(steep, here + (here - before) * _STEEP_GROWTH / growth, np.inf),
        )
        settled = ((here > far[on]) | (fall[on] > _FALL_EACH * size)) & (rungs[on] >= POINTS_NEEDED)
        done = (settled & ~has_mass) | (here > _FURTHEST * unit[on])
        moving = np.sort(np.concatenate([on[~done], lost[failures[lost] <= _RETRIES]]))
        if not len(moving):
            break

    owner, *columns = map(np.concatenate, zip(*taken, strict=True))
    rows = np.split(np.argsort(owner, kind="stable"), np.cumsum(rungs)[:-1])
    return [
        Trace(start.axis, start.side, start.origin, start.main, *(column[own] for column in columns))
        for start, own in zip(starts, rows, strict=True)
    ]


def rays(density: Density, centre: Array, spread: Array) -> list[Trace]:
    """Along each axis of a single sample, from an ordinary point beside `centre`. A product that has no
    integral along such a line has none along its neighbours either."""
    origin = centre + 0.3 * np.minimum(spread, 1) * np.cos(1 + np.arange(len(centre)))
    found, deepest = [], _FALL_EACH * density.problem.objective.size
    for axis, held in enumerate(np.eye(len(centre), dtype=bool)):
        for side in (-1, 1):
            z = origin + side * spread[axis] * _RAY[:, None] * held
            rest = density(z, counted=~held)
            # Up to the first point that is lost, or that is past a deep fall.
            kept = np.logical_and.accumulate(
                np.isfinite(rest) & np.append(True, rest[0] - rest[:-1] < deepest)
            )
            prior = density.log_priors(z)[:, axis]
            found.append(Trace(axis, side, origin[axis], False, z[kept], rest[kept], prior[kept]))
    return found
