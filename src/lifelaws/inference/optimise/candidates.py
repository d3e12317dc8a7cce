"""The candidates that a search has found, and the choice among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import shortfall, spike_times, threshold_is_free
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import Problem

REMOTE = 69.0  # log 1e30: no physical quantity is that far from the scale of its data
_SAME = 1e-6  # objective values this close count as one optimum: ten times the gain at which the solver stops
_NEARLY_THERE = 0.05  # the shortfall of an optimum on the boundary: a tenth of a unit of AIC
_REGULAR_FOR_EACH_SPIKE = 8  # on a shortlist; one spike is enough to show that a likelihood is unbounded
_SPARE_FAILURES = 2  # distinct failure times beyond one for each parameter


@dataclass
class Candidates:
    """The same number of candidates for each sample, sample by sample."""

    problem: Problem
    solution: Solution

    @property
    def which(self) -> Array:
        return np.arange(len(self.solution)) // self.width

    @property
    def width(self) -> int:
        return len(self.solution) // len(self.problem.samples)

    def grid(self, values: Array) -> Array:
        """One value for each candidate, reshaped to (sample, candidate)."""
        return values.reshape(-1, self.width, *values.shape[1:])

    def take(self, columns: Array) -> "Candidates":
        return Candidates(
            self.problem, self.solution[(columns + self.width * np.arange(len(columns))[:, None]).ravel()]
        )

    def __add__(self, other: "Candidates") -> "Candidates":
        first, second = self.grid(np.arange(len(self.solution))), other.grid(np.arange(len(other.solution)))
        order = np.hstack([first, second + len(self.solution)]).ravel()
        return Candidates(self.problem, Solution.join(self.solution, other.solution)[order])

    @cached_property
    def spikes(self) -> Array:
        return self.grid(spike_times(self.problem, self.solution, self.which))

    @property
    def spike_free(self) -> Array:
        return np.isnan(self.spikes)

    def leaders(self, count: int, eligible: Array | bool = True) -> Array:
        """Columns of the best candidates, those that repeat a better one's value last."""
        value = np.where(eligible, self.grid(self.solution.value), np.inf)
        order = np.argsort(np.round(value / _SAME), axis=1, kind="stable")
        with np.errstate(invalid="ignore"):
            ranked = np.take_along_axis(value, order, 1)
            distinct = np.diff(ranked, axis=1, prepend=-np.inf) > _SAME
        return np.take_along_axis(order, np.lexsort((~distinct, np.isinf(ranked)), axis=1), 1)[:, :count]

    def spike_free_leaders(self, count: int = 1, eligible: Array | bool = True) -> Solution:
        return self.take(self.leaders(count, eligible & self.spike_free)).solution

    def shortlist(self, count: int, eligible: Array | bool = True) -> Array:
        """Leaders among regular candidates, which spikes must not crowd out, and among all."""
        regular = eligible & self.spike_free
        return np.hstack(
            [self.leaders(count, regular), self.leaders(max(1, count // _REGULAR_FOR_EACH_SPIKE), eligible)]
        )

    def best(self) -> tuple["Candidates", Array, Array]:
        """One candidate for each sample, the time of the spike that outdoes it, and the time of a remote one.

        Where the likelihood is unbounded the candidate is the best optimum away from the spike,
        failing that the spike itself.
        Many generated families spike on any data, but so slowly that whether a search sees it depends
        on the range of floating point. So a spike decides the status only if it would already win with
        parameters within e^REMOTE of the data's scale; beyond that it gains at least log(distance).
        """
        value, interior = self.grid(self.solution.value), self.grid(self.solution.interior)
        spikes = self.spikes
        distance = self.grid(np.abs(self.solution.theta - self.problem.centre(self.which)).max(axis=1))
        discount = np.where(np.isfinite(spikes), np.log(np.fmax(distance / REMOTE, 1)), 0)
        preference = np.where(interior, _SAME, 0)  # a tie goes to the regular optimum
        sample = np.arange(len(value))
        top = np.argmin(value + discount - preference, axis=1)
        spike, highest = spikes[sample, top], spikes[sample, np.argmin(value, axis=1)]
        regular = interior.copy()
        if np.isfinite(spike).any() and not threshold_is_free(self.problem):
            # With so few failure times that the spike is all there is, a boundary fit means nothing.
            enough = self.problem.samples.distinct_failures > (~self.problem.held).sum() + _SPARE_FAILURES
            regular |= (
                enough[:, None]
                & self.spike_free
                & self.grid(shortfall(self.problem, self.solution, self.which) < _NEARLY_THERE)
            )
        local = np.argmin(np.where(regular, value - preference, np.inf), axis=1)
        unbounded = np.isfinite(spike) | threshold_is_free(self.problem)
        chosen = self.take(np.where(unbounded & regular.any(axis=1), local, top)[:, None])
        return chosen, spike, np.where(unbounded, np.nan, highest)
