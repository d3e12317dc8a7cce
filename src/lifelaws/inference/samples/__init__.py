"""Validated lifetimes: one sample, or many of one size in one array."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.data import Data, checked_events, checked_times
from lifelaws.engine.arrays import Array
from lifelaws.inference.samples.condensing import condensed
from lifelaws.inference.samples.progressive import ProgressiveTest, progressive_tests


@dataclass(frozen=True, eq=False)
class Samples:
    """Arrays are (sample, observation), sorted by time; at a tie exact failures come first and censorings
    last. Every sample has the same number of units."""

    times: Array  # of a failure or a censoring; for a failure within an interval, its upper bound
    event: Array  # whether the units had failed by then
    weight: Array  # how many units; in a batch it may be 0
    lower: Array | None = None  # the last time known alive, if some failure is known only to an interval
    entry: Array | None = None  # if some unit entered late
    # The row of the `Data` that holds each observation's covariates. Observations of different rows are
    # never joined. A model without effects ignores it, and passes it on to its resamples.
    row: Array | None = None
    tests: tuple[ProgressiveTest, ...] = ()  # the scheme of a single progressive sample, for its resamples

    @classmethod
    def of(cls, times: Array, event: ArrayLike | None = None, weight: ArrayLike | None = None) -> "Samples":
        """From failures and right-censored times, in any order."""
        times = np.atleast_2d(np.asarray(times, dtype=float))
        failed = np.broadcast_to(True if event is None else np.asarray(event, dtype=bool), times.shape)
        if weight is not None:
            return cls.between(times, np.where(failed, times, np.inf), weight)
        if event is None or failed.all():
            times, failed = np.sort(times, axis=1), np.ones(times.shape, dtype=bool)
        else:
            # Positive floats sort as their bits do, and their sign leaves a bit for the flag. Sorting one
            # key is ten times as fast as sorting by two.
            keys = np.sort(times.view(np.uint64) << 1 | ~failed, axis=1)
            times, failed = (keys >> 1).view(float), keys & 1 == 0
        return cls(times, failed, np.broadcast_to(1.0, times.shape))

    @classmethod
    def between(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        weight: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        row: Array | None = None,
    ) -> "Samples":
        """From bounds on each lifetime, as in `Data`, in any order."""
        given = (lower, upper, 1.0 if weight is None else weight, 0.0 if entry is None else entry)
        low, high, units, start = np.broadcast_arrays(*(np.atleast_2d(np.asarray(v, float)) for v in given))
        times, event = np.where(np.isfinite(high), high, low), np.isfinite(high) & (units > 0)
        low = np.where(event, low, times)
        inspected, truncated = bool((low < times).any()), bool(start.any())
        keys = [start] if truncated else []
        if inspected:
            keys.append(-low)
        order = np.argsort(times, axis=1)  # several times as fast as a sort by all the keys, which ties need
        if not starts_a_run(reordered(times, order)).all():
            order = np.lexsort((*keys, ~event, times), axis=1)
        times, event, units, low, start = (reordered(one, order) for one in (times, event, units, low, start))
        if row is not None:
            row = reordered(np.broadcast_to(row, order.shape), order)
        return cls(times, event, units, low if inspected else None, start if truncated else None, row)

    @classmethod
    def from_data(cls, data: Data) -> "Samples":
        exact = data.exact
        if data.n == len(exact) and not data.entry.any() and (exact | data.right_censored).all():
            sample = cls.of(data.lower, exact)
        else:
            sample = cls.between(data.lower, data.upper, data.count, data.entry)
        return replace(sample, tests=progressive_tests(data))

    @classmethod
    def from_rows(cls, data: Data, rows: Array) -> "Samples":
        """These rows, each as an observation that knows its row."""
        sample = cls.between(data.lower[rows], data.upper[rows], data.count[rows], data.entry[rows], rows)
        return replace(sample, tests=progressive_tests(data, rows))

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, which: Any) -> "Samples":
        times, event, weight = (np.atleast_2d(v[which]) for v in (self.times, self.event, self.weight))
        lower, entry, row = (
            None if v is None else np.atleast_2d(v[which]) for v in (self.lower, self.entry, self.row)
        )
        return Samples(times, event, weight, lower, entry, row)

    def same_as(self, other: "Samples") -> bool:
        """Whether two single samples hold the same units, however they are counted."""
        ours, theirs = self, other
        if self.row is None or other.row is None:
            ours, theirs = replace(self, row=None), replace(other, row=None)
        ours, theirs = ours.merged(), theirs.merged()
        arrays = (field.name for field in fields(self) if field.name != "tests")
        return all(np.array_equal(getattr(ours, name), getattr(theirs, name)) for name in arrays)

    @cached_property
    def n(self) -> int:
        """The units in each sample, failed or not."""
        return round(float(self.weight[0].sum()))

    @property
    def width(self) -> int:
        """The observations in each sample, which decide the cost of a likelihood."""
        return self.times.shape[1]

    @cached_property
    def counted(self) -> bool:
        return bool((self.weight != 1).any())

    @property
    def inspected(self) -> bool:
        """Whether some failure is left- or interval-censored."""
        return self.lower is not None

    @property
    def censored(self) -> bool:
        return self.inspected or not self.event.all()

    @property
    def truncated(self) -> bool:
        return self.entry is not None

    @property
    def complete(self) -> bool:
        return not (self.censored or self.truncated)

    @property
    def alive_from(self) -> Array:
        """The age at which each observation entered."""
        return np.broadcast_to(0.0, self.times.shape) if self.entry is None else self.entry

    @property
    def alive_until(self) -> Array:
        """The last time at which each observation is known to have been alive."""
        return self.times if self.lower is None else self.lower

    @property
    def bounds(self) -> tuple[Array, Array]:
        """On each lifetime, as in `Data`."""
        return self.alive_until, self.times if self.event.all() else np.where(self.event, self.times, np.inf)

    @cached_property
    def exact(self) -> Array:
        """The failures at a known time."""
        return self.event if self.lower is None else self.event & (self.lower == self.times)

    @cached_property
    def failures(self) -> Array:
        """The units of each sample that are known to have failed."""
        return (self.weight * self.event).sum(axis=1)

    @cached_property
    def first_failure(self) -> Array:
        """The earliest time by which some unit is known to have failed."""
        return self.times[np.arange(len(self)), self.event.argmax(axis=1)]

    @cached_property
    def first_is_exact(self) -> Array:
        """Whether a unit failed at that very time. Only then can a density that starts there be a spike."""
        return self.exact[np.arange(len(self)), self.event.argmax(axis=1)]

    @property
    def distinct_failures(self) -> Array:
        return distinct(self.times, self.event)

    @cached_property
    def log_unit(self) -> Array:
        """The log of each sample's median time, on which the search is centred."""
        if not self.counted:
            return np.log(self.times[:, self.width // 2])
        middle = (np.cumsum(self.weight, axis=1) > self.n // 2).argmax(axis=1)
        return np.log(self.times[np.arange(len(self)), middle])

    def merged(self) -> "Samples":
        """One sample with its equal observations joined. Data give the same result whether they came
        counted or unit by unit, since they are used in this form."""
        keys = [v for v in (self.times, self.event, self.lower, self.entry, self.row) if v is not None]
        if (new := starts_a_run(*keys)[0]).all():
            return self
        (first,) = np.nonzero(new)
        lower, entry, row = (None if v is None else v[:, first] for v in (self.lower, self.entry, self.row))
        weight = np.add.reduceat(self.weight, first, axis=1)
        return Samples(self.times[:, first], self.event[:, first], weight, lower, entry, row, self.tests)

    def condensed(self, runs: int) -> "Samples":
        """A few weighted observations with nearly the likelihood of one sample."""
        lower, upper = self.bounds
        columns = condensed(lower[0], upper[0], self.weight[0], self.alive_from[0], runs)
        return Samples.between(*columns)


def reordered(values: Array, order: Array) -> Array:
    """Each sample's values at its own places. One order for all is much the quicker to apply."""
    return values.take(order[0], axis=1) if len(order) == 1 else np.take_along_axis(values, order, 1)


def starts_a_run(*keys: Array) -> Array:
    """Which observations differ in some key from the one before."""
    new = np.zeros(keys[0].shape, dtype=bool)
    new[:, 0] = True
    for key in keys:
        new[:, 1:] |= key[:, 1:] != key[:, :-1]
    return new


def distinct(times: Array, chosen: Array) -> Array:
    """How many different positive values each sorted sample has among those chosen."""
    return (np.diff(np.maximum.accumulate(times * chosen, axis=1), axis=1, prepend=0) > 0).sum(axis=1)


def checked_samples(times: Any, event: Any = None, dimensions: int = 1) -> Samples:
    name = "times" if dimensions == 1 else "samples"
    values = checked_times(times, name, dimensions)
    return Samples.of(values, None if event is None else checked_events(event, name, values))
