"""Trust-region Newton over a batch of problems at once.

Replicates, bootstrap samples, starts and profiles all give points of one batch. Points never
influence each other, so a result does not depend on how the work was split.

The method is that of Nocedal and Wright (2006), chapter 4, with exact Hessians. Objectives are on the
scale of a log-likelihood, where a gain of 2 decides a test, and coordinates are log or logit parameters.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.objectives import Objective
from lifelaws.inference.optimise.quadratic import FLATTEST, Quadratic

# What floating point can tell.
_STIFFEST = 1e15  # curvature per observation beyond which rounding the parameters moves the objective
_ROUNDING = 1e-13  # relative error of a sum of log densities: some hundreds of ulps, to be safe
_NOISIEST = 1e-3  # the largest error in a value that is put down to differenced derivatives

# When a point stops. It is idle while its steps promise next to nothing.
_GAIN = 1e-7  # far below the 1e-4 to which log-likelihoods are printed
_ROUNDINGS_IN_A_GAIN = 30  # on large samples, a smaller promise than this is lost in rounding
_IDLE_LIMIT = 12  # a point closing in on a minimum gets this many idle steps to converge ...
_IDLE_ON_A_RIDGE = 6  # ... and one on an asymptote gets two, as each counts for this many
_IDLE_AT_NOISE = 5  # from here on, the loose tolerance holds
_TIGHT, _LOOSE = 1e-6, 1e-3  # the Newton step at convergence: about the relative error of an estimate
_SMALLEST_RADIUS = 1e-9  # a thousandth of the tight tolerance: no step is left to take
_SHORT_STEP = 0.5  # on an asymptote like exp(-t), Newton steps stay near 1 for ever
_WITHIN_RADIUS = 0.9  # a step this far inside the radius is Newton's own, not a cut one
_SADDLE, _ROUNDINGS_IN_A_SADDLE = -1e-4, 1e3  # a curvature below these is no rounding error
_CLEAR_CURVATURE = 1e-3  # a standard error of about 30 in a log parameter

# How the radius adapts, by the share of its promised gain that a step delivers. These are the textbook's
# rules, a little bolder, since ridges here are hundreds of units long.
_ACCEPTED, _POOR, _GOOD = 1e-2, 0.2, 0.6
_AFTER_FAILURE, _AFTER_POOR, _AFTER_GOOD = 0.25, 0.6, 2  # the next radius, in lengths of that step
_MAX_RADIUS = 100.0  # a sixth of the range of a coordinate

# After a failed step: a watchdog (Chamberlain, Powell, Lemaréchal and Pedersen 1982).
_CORRECTIONS = 2
_CORRECTION_RADIUS = 0.3  # in lengths of the failed step: enough to get back onto a ridge that it left
_WORTH_CORRECTING = 1e-3  # a shorter step did not fail for the bend of a ridge


@dataclass
class Solution:
    """`interior`: the gradient vanishes and the Hessian is positive definite in the free coordinates."""

    theta: Array
    value: Array
    gradient: Array
    hessian: Array
    interior: Array

    def __getitem__(self, which: Any) -> "Solution":
        return Solution(*(getattr(self, field.name)[which] for field in fields(self)))

    def __setitem__(self, which: Any, other: "Solution") -> None:
        for field in fields(self):
            getattr(self, field.name)[which] = getattr(other, field.name)

    def __len__(self) -> int:
        return len(self.value)

    @staticmethod
    def join(*parts: "Solution") -> "Solution":
        return Solution(
            *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Solution))
        )


def _evaluate(objective: Objective, theta: Array, which: Array) -> Array:
    packed = objective(theta, which)
    if np.abs(packed).max(initial=0) < _STIFFEST * objective.size:  # as usual, and quick to see
        return packed
    largest = np.abs(packed[:, 1:]).max(axis=1)
    # Far from the data everything is huge, and that is no reason to refuse a step towards them.
    limit = _STIFFEST * np.maximum(objective.size, np.minimum(np.abs(packed[:, 0]) / 100, 1e100))
    packed[~(np.isfinite(packed[:, 0]) & (largest < limit)), 0] = np.inf
    return packed


@dataclass
class _Walkers:
    """The points that are still moving. One with no `corrections` stands at the best place that it found."""

    index: Array
    movable: Array
    lower: Array
    upper: Array
    here: Array
    local: Array  # the packed value and derivatives at `here`
    radius: Array
    corrections: Array
    idle: Array  # grows while steps promise nothing
    stride: Array  # the length of the last step from the best point
    promise: Array  # and the gain that it promised
    noise: Array  # differences in value that count as rounding
    step: Array

    @classmethod
    def starting(
        cls, theta: Array, local: Array, movable: Array, lower: Array, upper: Array, radius: float
    ) -> "_Walkers":
        count = len(theta)
        return cls(
            index=np.arange(count),
            movable=movable,
            lower=lower,
            upper=upper,
            here=theta,
            local=local,
            radius=np.full(count, radius),
            corrections=np.zeros(count),
            idle=np.zeros(count),
            stride=np.zeros(count),
            promise=np.zeros(count),
            noise=np.zeros(count),
            step=np.zeros_like(theta),
        )

    def keep(self, chosen: Array) -> "_Walkers":
        kept = np.flatnonzero(chosen)
        return _Walkers(*(getattr(self, field.name).take(kept, axis=0) for field in fields(self)))

    def plan(self, model: Quadratic, rounding: Array) -> tuple[Array, Array]:
        """Choose the next steps. Returns which points have converged, and which are done for any reason."""
        anchored = self.corrections == 0
        self.step, length, gain = model.step(
            np.where(anchored, self.radius, _CORRECTION_RADIUS * self.stride)
        )
        self.stride, self.promise = (
            np.where(anchored, length, self.stride),
            np.where(anchored, gain, self.promise),
        )
        # Short Newton steps mean a minimum is near, however small the gain; long ones, an asymptote.
        closing_in = (
            (model.least > FLATTEST) & (length < _SHORT_STEP) & (length < _WITHIN_RADIUS * self.radius)
        )
        # A saddle promises little too, at first.
        no_saddle = model.least > _SADDLE - _ROUNDINGS_IN_A_SADDLE * rounding
        stalled = (gain < np.maximum(_GAIN, _ROUNDINGS_IN_A_GAIN * rounding)) & no_saddle
        idle = np.where(stalled, self.idle + np.where(closing_in, 1, _IDLE_ON_A_RIDGE), 0)
        self.idle = np.where(anchored, idle, self.idle)
        # This near a clear minimum the derivatives are surer than the value, which can be noisy.
        clear_minimum = closing_in & (model.least > _CLEAR_CURVATURE)
        sure = anchored & clear_minimum & (length < _LOOSE) & (gain < _NOISIEST)
        self.noise = np.where(sure, np.maximum(rounding, _NOISIEST), rounding)
        # A point that has stopped gaining may have reached the noise of differenced derivatives.
        converged = anchored & model.converged(np.where(self.idle < _IDLE_AT_NOISE, _TIGHT, _LOOSE))
        stuck = (self.idle >= _IDLE_LIMIT) | (self.radius < _SMALLEST_RADIUS) | ~(length > 0)
        return converged, converged | (anchored & stuck)

    def judge(self, gained: Array) -> Array:
        """Which steps are accepted; sets the radius and the count of corrections."""
        measurable = self.promise > self.noise
        accepted = gained > _ACCEPTED * self.promise - np.where(measurable, 0, self.noise)
        correcting = (
            ~accepted
            & (self.corrections < _CORRECTIONS)
            & np.isfinite(gained)
            & (self.stride > _WORTH_CORRECTING)
        )
        grown = np.minimum(np.maximum(self.radius, _AFTER_GOOD * self.stride), _MAX_RADIUS)
        radius = np.where(accepted & (gained > _GOOD * self.promise), grown, self.radius)
        poor = accepted & measurable & (gained < _POOR * self.promise)
        radius = np.where(poor, _AFTER_POOR * self.stride, radius)
        self.radius = np.where(accepted | correcting, radius, _AFTER_FAILURE * self.stride)
        self.corrections = np.where(correcting, self.corrections + 1, 0)
        return accepted


@np.errstate(all="ignore")
def minimise(
    objective: Objective,
    start: Array,
    which: Array,
    held: Array,
    bounds: tuple[Array, Array],
    iterations: int,
    radius: float,
) -> Solution:
    """Minimise from each start on the sample that `which` names, keeping `held` coordinates as they are.

    A step that fails is not dropped at once: up to two short steps from where it landed may still
    beat the best point. That lets it follow narrow curved ridges in long strides. A small first
    `radius` lets the well-determined directions settle first, and keeps a point in its own basin.
    """
    lower, upper = bounds
    movable = ~np.broadcast_to(held, start.shape)
    theta = np.where(movable, np.clip(start, lower, upper), start)
    best, interior = _evaluate(objective, theta, which), np.zeros(len(theta), dtype=bool)
    walkers = _Walkers.starting(theta, best, movable, lower, upper, radius).keep(np.isfinite(best[:, 0]))

    for _iteration in range(iterations):
        if not len(index := walkers.index):
            break
        _, gradient, hessian = objective.unpack(walkers.local)
        outward = np.where(gradient > 0, walkers.here <= walkers.lower, walkers.here >= walkers.upper)
        pinned = walkers.movable & outward
        model = Quadratic(gradient, hessian, walkers.movable & ~pinned, objective.size)
        converged, done = walkers.plan(model, _ROUNDING * (np.abs(best[index, 0]) + objective.size))
        if done.any():
            interior[index[converged]] = ~pinned[converged].any(axis=1)
            walkers = walkers.keep(~done)
            index = walkers.index

        trial = _inside(walkers.here, walkers.step, walkers.lower, walkers.upper)
        trial = np.where(walkers.movable, trial, walkers.here)
        found = _evaluate(objective, trial, which[index])
        accepted = walkers.judge(best[index, 0] - found[:, 0])
        better = np.flatnonzero(accepted)
        theta[index[better]], best[index[better]] = trial.take(better, axis=0), found.take(better, axis=0)
        refused = np.flatnonzero(~accepted & (walkers.corrections == 0))
        trial[refused], found[refused] = theta[index[refused]], best[index[refused]]
        walkers.here, walkers.local = trial, found
    return Solution(theta, *objective.unpack(best), interior)


def prospect(solution: Solution, free: Array, size: float) -> Array:
    """What one more step of unit length promises, bounds ignored."""
    gain = np.full(len(solution), np.nan)
    finite = np.isfinite(solution.value)
    with np.errstate(all="ignore"):
        model = Quadratic(solution.gradient[finite], solution.hessian[finite], free[finite], size)
        gain[finite] = model.step(np.ones(finite.sum()))[2]
    return gain


def _inside(here: Array, step: Array, low: Array, high: Array) -> Array:
    """The step, shortened as a whole where it meets a bound, as clipping would throw it off a ridge."""
    if ((low < (whole := here + step)) & (whole < high)).all():
        return whole
    room = np.where(step > 0, high - here, low - here) / step
    # A hair further, so that the clip lands the coordinate exactly on its bound.
    share = np.where((room > 0) & (room < 1), room * (1 + 1e-12), 1).min(axis=1, keepdims=True)
    return np.clip(here + share * step, low, high)
