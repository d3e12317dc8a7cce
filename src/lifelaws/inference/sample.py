"""Validated lifetimes: one sample, or many of one size as the rows of an array."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.data import Data
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError

_EXTREME = 1e150


@dataclass(frozen=True, eq=False)
class Samples:
    """Rows sorted by time, failures before censorings at a tie. `weight` counts each observation."""

    times: Array
    event: Array
    weight: Array

    @classmethod
    def of(cls, times: Array, event: Array | None = None) -> "Samples":
        times = np.atleast_2d(times)
        if event is None or event.all():
            times, event = np.sort(times, axis=1), np.ones(times.shape, dtype=bool)
        else:
            event = np.atleast_2d(event)
            order = np.lexsort((~event, times), axis=1)
            times, event = np.take_along_axis(times, order, 1), np.take_along_axis(event, order, 1)
        return cls(times, event, np.broadcast_to(1.0, times.shape))

    @classmethod
    def from_data(cls, data: Data) -> "Samples":
        return cls.of(data.lower, data.lower == data.upper)

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: Any) -> "Samples":
        return Samples(*(np.atleast_2d(array[rows]) for array in (self.times, self.event, self.weight)))

    @property
    def n(self) -> int:
        return self.times.shape[1]

    @property
    def censored(self) -> bool:
        return not self.event.all()

    @cached_property
    def first_failure(self) -> Array:
        return self.times[np.arange(len(self)), self.event.argmax(axis=1)]

    @property
    def distinct_failures(self) -> Array:
        return (np.diff(np.maximum.accumulate(self.times * self.event, axis=1), axis=1, prepend=0) > 0).sum(
            axis=1
        )

    @cached_property
    def log_unit(self) -> Array:
        """A typical log time of each sample, on which the search is centred."""
        return np.log(self.times[:, self.n // 2])

    def condensed(self, runs: int) -> "Samples":
        """A small weighted stand-in with nearly the same likelihood, for rows that share one pattern of
        censoring. Each run of failures or of censorings becomes two points with its mean and variance in
        log time. The runs shrink to single values towards the ends, where the tails are decided."""
        times, event, weight = [], [], []
        for failed in np.unique(self.event[0]):
            group = np.log(self.times[:, self.event[0] == failed] if self.censored else self.times)
            count = group.shape[1]
            shares = 1 / (1 + np.exp(-np.linspace(-1, 1, runs + 1) * np.log(count / 2 + 1)))
            cuts = np.unique(np.concatenate([[0, count], np.round(shares[1:-1] * count)]).astype(int))
            sizes = np.diff(cuts)
            mean = np.add.reduceat(group, cuts[:-1], axis=1) / sizes
            squares = np.add.reduceat((group - np.repeat(mean, sizes, axis=1)) ** 2, cuts[:-1], axis=1)
            pairs = np.hstack([mean - np.sqrt(squares / sizes), mean + np.sqrt(squares / sizes)])
            times.append(np.exp(np.clip(pairs, group[:, :1], group[:, -1:])))
            event.append(np.full(2 * len(sizes), failed))
            weight.append(np.tile(sizes / 2, 2))
        order = np.argsort(np.hstack(times), axis=1, kind="stable")
        return Samples(
            np.take_along_axis(np.hstack(times), order, 1), np.hstack(event)[order], np.hstack(weight)[order]
        )


def _position(index: Array) -> str:
    return "[" + ", ".join(map(str, index)) + "]"


def _numbers(values: Any, name: str, dimensions: int) -> Array:
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values: remove or fill them first")
    try:
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError("dates, durations and complex numbers need converting first")
        array = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only: {error}") from None
    if dimensions == 1 and array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != dimensions or not array.size:
        wanted = "a non-empty list of numbers" if dimensions == 1 else "a table with one sample in each row"
        raise InputError(f"{name} must be {wanted}; its shape is {array.shape}")
    return array


def checked_samples(times: Any, event: Any = None, dimensions: int = 1) -> Samples:
    name = "times" if dimensions == 1 else "samples"
    values = _numbers(times, name, dimensions)
    if (bad := ~((values > 1 / _EXTREME) & (values < _EXTREME))).any():
        index = np.argwhere(bad)[0]
        raise InputError(
            f"{name}{_position(index)} is {values[tuple(index)]:g}, but a lifetime must be a positive, "
            f"finite number (between {1 / _EXTREME:g} and {_EXTREME:g}). Correct or remove it; for a "
            "time recorded as 0, half the smallest unit of measurement is the usual stand-in"
        )
    if event is None:
        return Samples.of(values)
    flags = _numbers(event, "event", dimensions)
    if flags.shape != values.shape:
        raise InputError(f"event has shape {flags.shape}, but {name} has shape {values.shape}")
    if (bad := ~np.isin(flags, (0, 1))).any():
        index = np.argwhere(bad)[0]
        raise InputError(
            f"event{_position(index)} is {flags[tuple(index)]:g}: use 1 for a failure, 0 for censored"
        )
    return Samples.of(values, flags == 1)
