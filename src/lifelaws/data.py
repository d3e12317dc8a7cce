"""Life data in every usual form: exact, censored on either side or to an interval, counted, entered late."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifelaws.errors import InputError

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Beyond this, or its reciprocal, the square of a time leaves floating point.
EXTREME_TIME = 1e150
# Floats hold every whole number up to here.
MOST_UNITS = 2**53

_COLUMNS = ("lower", "upper", "count", "entry")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Data:
    """Lifetimes, one row for each unit or group of like units.

    Give either `times`, with `event` if some are censored, or both `lower` and `upper`. The arrays that it
    keeps are read-only.

    Parameters
    ----------
    times : array_like, optional
        Times of failure or of right-censoring, between 1e-150 and 1e150.
    event : array_like, optional
        1 for a failure and 0 for a right-censored time. By default, all are failures.
    count : array_like, optional
        The whole number of units in each row; by default 1. A row of 0 units is left out.
    entry : array_like, optional
        The age at which each unit came under observation (left truncation); by default 0. A unit was alive
        at its entry, so a left-censored row with a late entry becomes the interval from there to `upper`.
    lower, upper : array_like, optional
        Bounds on each lifetime: equal for a failure at a known time, lower 0 for a left-censored one, and
        upper inf for a right-censored one.
    notes : iterable of str, optional
        Remarks to keep with the data.

    Attributes
    ----------
    lower : numpy.ndarray
        The lower bound of each row's lifetime, however the data were given.
    upper : numpy.ndarray
        The upper bound.
    count : numpy.ndarray
        The number of units in each row.
    entry : numpy.ndarray
        The age at entry of each row.
    notes : tuple of str
        From `read`, how the file was read. They play no part in a fit, or in whether two are equal.

    Raises
    ------
    InputError
        If the arrays differ in length, or a value is not valid; the message names the first such.

    Examples
    --------
    >>> lifelaws.Data([450, 460, 1150], event=[1, 0, 1], count=[1, 8, 2], entry=[0, 100, 0])
    <Data of 11 units in 3 rows: 3 failures, 8 right-censored; 8 entered late>
    >>> lifelaws.Data(lower=[0, 10, 20], upper=[10, 20, float("inf")], count=[2, 5, 30])
    <Data of 37 units in 3 rows: 30 right-censored, 2 left-censored, 5 interval-censored>
    """

    lower: Floats
    upper: Floats
    count: Floats
    entry: Floats
    notes: tuple[str, ...]

    def __init__(
        self,
        times: ArrayLike | None = None,
        event: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        if times is not None and lower is None and upper is None:
            name, (low, high) = "times", _bounds_of_times(times, event)
        elif times is None and event is None and lower is not None and upper is not None:
            name, (low, high) = "lower", _checked_bounds(lower, upper)
        else:
            raise InputError("give either times (and event, if some are censored), or both lower and upper")
        counts = np.ones(len(low)) if count is None else _checked_counts(count, name, low)
        entries = np.zeros(len(low))
        if entry is not None:
            entries = _checked_entries(entry, name, low, high)
            low = np.maximum(low, entries)
        columns = {"lower": low, "upper": high, "count": counts, "entry": entries}
        if not counts.all():
            columns = {key: column[counts > 0] for key, column in columns.items()}
        self.__setstate__({**columns, "notes": tuple(notes)})

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Also run for copies and pickles, whose arrays would otherwise come back writeable.
        vars(self).update(state)
        for name in _COLUMNS:
            state[name].flags.writeable = False

    @property
    def n(self) -> int:
        """The number of units, failed or not."""
        return int(self.count.sum())

    @property
    def exact(self) -> Mask:
        """A mask of the rows that failed at a known time."""
        return self.lower == self.upper

    @property
    def right_censored(self) -> Mask:
        """A mask of the rows known only to have outlived `lower`."""
        return np.isinf(self.upper)

    @property
    def left_censored(self) -> Mask:
        """A mask of the rows known only to have failed by `upper`."""
        return self.lower == 0

    @property
    def interval_censored(self) -> Mask:
        """A mask of the rows that failed between a positive `lower` and a later, finite `upper`."""
        return ~(self.exact | self.right_censored | self.left_censored)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Data):
            return NotImplemented
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in _COLUMNS)

    def __hash__(self) -> int:
        return hash((len(self.count), self.n, float(self.lower.sum())))

    def __str__(self) -> str:
        """Such as '70 units in 37 rows: 12 failures, 58 right-censored'."""
        failures = int(self.count[self.exact].sum())
        kinds = [_counted(failures, "failure")] if failures else []
        censored = {"right": self.right_censored, "left": self.left_censored}
        for side, rows in {**censored, "interval": self.interval_censored}.items():
            if rows.any():
                kinds.append(f"{int(self.count[rows].sum()):,} {side}-censored")
        text = _counted(self.n, "unit")
        if len(self.count) != self.n:
            text += f" in {_counted(len(self.count), 'row')}"
        text += ": " + ", ".join(kinds)
        if self.entry.any():
            text += f"; {int(self.count[self.entry > 0].sum()):,} entered late"
        return text

    def __repr__(self) -> str:
        return "\n  ".join([f"<Data of {self}>", *self.notes])


def as_data(times: Any, event: ArrayLike | None = None) -> Data:
    """Whatever users pass as lifetimes: numbers, a Data, or a scipy.stats.CensoredData."""
    # Whoever holds a CensoredData has imported scipy.stats; nobody else should wait for it.
    from_scipy = isinstance(times, getattr(sys.modules.get("scipy.stats"), "CensoredData", ()))
    if not from_scipy and not isinstance(times, Data):
        return Data(checked_numbers(times, "times") if times is None else times, event)
    if event is not None:
        raise InputError(
            f"event cannot be given with a {type(times).__name__}, which holds its own censoring"
        )
    return _from_scipy(times) if from_scipy else times


def _from_scipy(censored: Any) -> Data:
    # SciPy offers no public way to get the values back.
    exact, left, right, interval = (
        vars(censored)[f"_{kind}"] for kind in ("uncensored", "left", "right", "interval")
    )
    lower = np.concatenate([exact, np.zeros(len(left)), right, interval[:, 0]])
    upper = np.concatenate([exact, left, np.full(len(right), np.inf), interval[:, 1]])
    for values in (exact, left, right, interval[:, 1], interval[interval[:, 0] != 0, 0]):
        if (bad := ~_is_lifetime(values)).any():
            raise InputError(f"the CensoredData holds {values[bad][0]:g}, but a lifetime must be {_LIFETIME}")
    return Data(lower=lower, upper=upper)


_LIFETIME = f"a positive, finite number (between {1 / EXTREME_TIME:g} and {EXTREME_TIME:g})"


def _counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _is_lifetime(values: Floats) -> Mask:
    return (values > 1 / EXTREME_TIME) & (values < EXTREME_TIME)


def _first(bad: Mask, name: str, values: Floats) -> str:
    """Such as 'times[3] is -1'."""
    index = np.argwhere(bad)[0]
    return f"{name}[{', '.join(map(str, index))}] is {values[tuple(index)]:.15g}"


def checked_numbers(values: Any, name: str, dimensions: int = 1) -> Floats:
    """A copy as floats: a list, or with two dimensions a table of samples."""
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values: remove or fill them first")
    try:
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError("dates, durations and complex numbers need converting first")
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers only: {error}") from None
    if dimensions == 1 and array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != dimensions or not array.size:
        wanted = "a non-empty list of numbers" if dimensions == 1 else "a table with one sample in each row"
        raise InputError(f"{name} must be {wanted}; its shape is {array.shape}")
    return array


def checked_times(times: Any, name: str = "times", dimensions: int = 1) -> Floats:
    values = checked_numbers(times, name, dimensions)
    if (bad := ~_is_lifetime(values)).any():
        raise InputError(
            f"{_first(bad, name, values)}, but a lifetime must be {_LIFETIME}. Correct or remove it; for a "
            "time recorded as 0, half the smallest unit of measurement is the usual stand-in"
        )
    return values


def checked_events(event: Any, name: str, times: Floats) -> Mask:
    """True for the failures among the times, which the user knows as `name`."""
    flags = _beside(event, "event", name, times)
    if (bad := (flags != 0) & (flags != 1)).any():
        raise InputError(f"{_first(bad, 'event', flags)}: use 1 for a failure, 0 for censored")
    return flags == 1


def _beside(values: Any, name: str, other_name: str, other: Floats) -> Floats:
    array = checked_numbers(values, name, other.ndim)
    if array.shape != other.shape:
        raise InputError(f"{name} has shape {array.shape}, but {other_name} has shape {other.shape}")
    return array


def _bounds_of_times(times: ArrayLike, event: ArrayLike | None) -> tuple[Floats, Floats]:
    values = checked_times(times)
    if event is None:
        return values, values
    return values, np.where(checked_events(event, "times", values), values, np.inf)


def _checked_bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    low = checked_numbers(lower, "lower")
    high = _beside(upper, "upper", "lower", low)
    low[low == -np.inf] = 0  # SciPy's way to write an open lower end
    if (bad := ~(_is_lifetime(low) | (low == 0))).any():
        raise InputError(f"{_first(bad, 'lower', low)}, but must be 0 (left-censored) or {_LIFETIME}")
    if (bad := ~(_is_lifetime(high) | (high == np.inf))).any():
        raise InputError(f"{_first(bad, 'upper', high)}, but must be inf (right-censored) or {_LIFETIME}")
    if (bad := low > high).any():
        raise InputError(f"{_first(bad, 'lower', low)}, but {_first(bad, 'upper', high)}, which is less")
    if (bad := (low == 0) & (high == np.inf)).any():
        raise InputError(
            f"{_first(bad, 'lower', low)} and {_first(bad, 'upper', high)}, which says nothing about a "
            "lifetime: remove the row"
        )
    return low, high


def _checked_counts(count: ArrayLike, name: str, lower: Floats) -> Floats:
    counts = _beside(count, "count", name, lower)
    if (bad := ~(np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts)))).any():
        raise InputError(f"{_first(bad, 'count', counts)}, but a count must be a whole number of units")
    if not counts.any():
        raise InputError("every count is 0, so there are no units")
    if counts.max() > MOST_UNITS or counts.sum() > MOST_UNITS:
        raise InputError(f"the counts add up to more than {MOST_UNITS:.1e} units, the most that can be held")
    return counts


def _checked_entries(entry: ArrayLike, name: str, lower: Floats, upper: Floats) -> Floats:
    entries = _beside(entry, "entry", name, lower)
    if (bad := ~(_is_lifetime(entries) | (entries == 0))).any():
        raise InputError(f"{_first(bad, 'entry', entries)}, but must be 0 (watched from new) or {_LIFETIME}")
    if (bad := (entries > lower) & (lower > 0)).any():
        raise InputError(
            f"{_first(bad, 'entry', entries)}, but {_first(bad, name, lower)}, which is earlier. Both are "
            "ages on one clock: a time counted from the entry needs the entry added to it"
        )
    if (bad := entries >= upper).any():
        failed = _first(bad, "upper" if name == "lower" else name, upper)
        raise InputError(
            f"{_first(bad, 'entry', entries)} and {failed}, but a unit must enter before it fails. If the "
            "two are equal only through rounding, move the entry back by half a unit of measurement"
        )
    return entries
