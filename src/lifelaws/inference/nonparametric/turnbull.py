"""The nonparametric maximum likelihood estimate from interval-censored and truncated data (Turnbull 1976,
with Frydman's 1994 correction for truncation).

It is found as increments of the cumulative hazard, in which the log-likelihood is concave and a late entry
is only a shorter time at risk. Steps of EM alternate with those of the iterative convex minorant, as in
Wellner and Zhan (1997); each costs one pass over the observations.
"""

from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.samples import Samples

_TOLERANCE = 1e-7  # on the slopes of the log-likelihood, relative to the units at risk
_MOST_ROUNDS, _MOST_HALVINGS = 3000, 12
_NEGLIGIBLE = 1e-7  # of a unit's failure: what EM has left in a cell that the maximum leaves empty
_LEAST_CURVATURE = 1e-6  # relative to the median; a cell that ends at an entry may have none


@dataclass(frozen=True)
class Increments:
    """The cumulative hazard rises by `hazard` somewhere in each (start, end]: without limit where nobody
    is known to have survived."""

    starts: Array
    ends: Array
    hazard: Array
    converged: bool


def _covering(first: Array, stop: Array, values: Array, cells: int) -> Array:
    """For each cell, the sum of the values whose range of cells includes it."""
    return np.cumsum(np.bincount(first, values, cells + 1) - np.bincount(stop, values, cells + 1))[:-1]


@dataclass(frozen=True)
class _Likelihood:
    """Each of `weight` units failed in one of the cells from `first` up to `stop`, and `survivors` are
    known to have lived through each cell."""

    first: Array
    stop: Array
    weight: Array
    survivors: Array

    def spans(self, hazard: Array) -> Array:
        total = np.append(0, np.cumsum(hazard))
        return np.maximum(total[self.stop] - total[self.first], hazard[self.first])

    def value(self, hazard: Array) -> float:
        failing = -self.weight * np.log1p(1 / np.expm1(self.spans(hazard)))
        return float(failing.sum() - (self.survivors * hazard).sum())

    def covering(self, values: Array) -> Array:
        return _covering(self.first, self.stop, values, len(self.survivors))

    def pull(self, hazard: Array) -> Array:
        """The slope of the failures' terms, which at the maximum is at most the number of survivors."""
        return self.covering(self.weight / np.expm1(self.spans(hazard)))

    def minorant_step(self, hazard: Array) -> Array:
        """Newton's step in the cumulative hazard with a diagonal Hessian, kept increasing."""
        from scipy.optimize import isotonic_regression  # slow to import, and other data never need it

        odds, cells = 1 / np.expm1(self.spans(hazard)), len(hazard)
        slope = -np.diff(self.covering(self.weight * odds) - self.survivors, append=0)
        bend = self.weight * odds * (1 + odds)
        curvature = (np.bincount(self.first, bend, cells + 1) + np.bincount(self.stop, bend, cells + 1))[1:]
        curvature = np.maximum(curvature, _LEAST_CURVATURE * np.median(bend))
        total = isotonic_regression(np.cumsum(hazard) + slope / curvature, weights=curvature).x
        step = np.diff(np.maximum(total, 0), prepend=0) - hazard
        before = self.value(hazard)
        for halvings in range(_MOST_HALVINGS):
            if self.value(trial := hazard + step / 2**halvings) >= before:
                return trial
        return hazard

    def maximum(self) -> tuple[Array, bool]:
        failing = self.covering(self.weight)
        hazard = np.log1p(self.covering(self.weight / (self.stop - self.first)) / self.survivors)
        for _ in range(_MOST_ROUNDS):
            pull = self.pull(hazard)
            excess = pull / self.survivors - 1
            empty = hazard * self.survivors < _NEGLIGIBLE
            if np.all(np.where(empty, excess, np.abs(excess)) < _TOLERANCE):
                return np.where(empty & (excess < -_TOLERANCE), 0, hazard), True
            # EM's step always gains, but creeps where few survive. This bolder one has the same fixed point.
            steps = hazard * (pull + failing) / (self.survivors + failing), hazard * pull / self.survivors
            hazard = self.minorant_step(max(steps, key=self.value))
        return hazard, False


def increments(sample: Samples) -> Increments:
    times, weight, failed = sample.times[0], sample.weight[0], sample.event[0]
    ages, places = np.unique([sample.alive_from[0], sample.alive_until[0], times], return_inverse=True)
    # Each age has two places in the order, so that an exact failure is the interval from just before it.
    entry, lower, upper = 2 * places.reshape(3, -1) + 1
    lower = lower - sample.exact[0]
    closing = np.union1d(upper[failed], entry)
    marks = np.union1d(lower, closing)
    innermost = np.isin(marks[:-1], lower) & np.isin(marks[1:], closing)
    starts, ends = marks[:-1][innermost], marks[1:][innermost]

    entered, first = np.searchsorted(starts, entry), np.searchsorted(starts, lower)
    survivors = _covering(entered, first, weight, len(starts))
    first = first[failed]
    stop = np.searchsorted(starts, upper[failed])
    weight = weight[failed]
    fatal = (survivors == 0) & (_covering(first, stop, weight, len(starts)) > 0)
    # A failure whose interval holds a cell that nobody survives is certain, and says no more.
    fatal_before = np.append(0, np.cumsum(fatal))
    first, stop, weight = (v[fatal_before[stop] == fatal_before[first]] for v in (first, stop, weight))
    unknown = _covering(first, stop, weight, len(starts)) > 0

    hazard, converged = np.where(fatal, np.inf, 0), True
    if unknown.any():
        number = np.append(0, np.cumsum(unknown))
        with np.errstate(all="ignore"):
            likelihood = _Likelihood(number[first], number[stop], weight, survivors[unknown])
            hazard[unknown], converged = likelihood.maximum()
    steps = hazard > 0
    return Increments(ages[starts[steps] // 2], ages[ends[steps] // 2], hazard[steps], converged)
