"""Life data in every usual form: exact, censored on either side or to an interval, counted, entered late."""

import copy
import datetime
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifelaws.covariates import Covariate, as_frame, checked_covariates
from lifelaws.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Beyond this, or its reciprocal, the square of a time leaves floating point.
EXTREME_TIME = 1e150
# Floats hold every whole number up to here.
MOST_UNITS = 2**53

_DATES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
_COLUMNS = ("lower", "upper", "count", "entry")
# What a sample without covariates or a progressive scheme holds, and what older pickles lack.
_PLAIN = {"_covariates": (), "removals": None, "group_size": 1, "end_time": None, "survivors": 0}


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
    covariates : DataFrame or mapping, optional
        Columns of numbers, text, booleans or categories, matched to the rows by position. Missing values
        are kept.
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
    removals : numpy.ndarray or None
        Of a `progressive` sample, the number of units or groups withdrawn at each failure; otherwise None.
    group_size : int
        Of a `progressive` sample, the number of units in each group; otherwise 1.
    end_time : float or None
        Of a `progressive` sample, the time limit of a hybrid scheme, if it has one.
    survivors : int
        The number of units or groups withdrawn at `end_time`.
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
    removals: NDArray[np.int64] | None
    group_size: int
    end_time: float | None
    survivors: int
    notes: tuple[str, ...]
    _covariates: tuple[Covariate, ...]

    def __init__(
        self,
        times: ArrayLike | None = None,
        event: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        covariates: Any = None,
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
        kept = checked_covariates(covariates, len(low), name)
        if not counts.all():
            columns = {key: column[counts > 0] for key, column in columns.items()}
            kept = tuple(one[counts > 0] for one in kept)
        self.__setstate__({**columns, "_covariates": kept, "notes": tuple(notes)})

    @classmethod
    def progressive(
        cls,
        times: ArrayLike,
        removals: ArrayLike,
        group_size: int = 1,
        *,
        covariates: Any = None,
        end_time: float | None = None,
        survivors: int = 0,
    ) -> "Data":
        """A progressively censored sample: at each failure, some working units are withdrawn.

        Each failure is followed by a row of the units censored at its time, if there are any. With groups
        of k units, of which only the first failure is seen, a failure censors the k - 1 others of its
        group, and a removal censors k.

        Parameters
        ----------
        times : array_like
            The failure times, in increasing order.
        removals : array_like
            The number of units, or of groups, withdrawn at each failure. For an adaptive scheme, give those
            that were made.
        group_size : int, default 1
            The number of units in each group of a first-failure test.
        covariates : DataFrame or mapping, optional
            A row for each failure, which the units withdrawn with it share, and a last one for the
            `survivors` if there are any. Rows with equal covariates form one test, such as that at one
            level of stress, and the times need increase only within it.
        end_time : float, optional
            The time limit of a hybrid scheme, no earlier than the last failure.
        survivors : int, default 0
            The number of units, or of groups, still on test at `end_time` and withdrawn then.

        Returns
        -------
        Data
            The failures and the censored units, with the scheme in `removals`, `group_size`, `end_time`
            and `survivors`.

        Raises
        ------
        InputError
            If the times decrease, or a number of units is not a whole number.

        Examples
        --------
        >>> lifelaws.Data.progressive([0.19, 0.78, 0.96, 1.31], removals=[0, 0, 3, 2])
        <Data of 9 units in 6 rows: 4 failures, 5 right-censored>
        >>> lifelaws.Data.progressive([12, 15, 22], [1, 0, 0], group_size=2, end_time=30, survivors=4)
        <Data of 16 units in 7 rows: 3 failures, 13 right-censored>
        """
        failed = checked_times(times)
        removed = _whole_numbers(_beside(removals, "removals", "times", failed), "removals")
        size, left = _whole_number(group_size, "group_size", 1), _whole_number(survivors, "survivors", 0)
        end = _checked_end(end_time, left, failed)
        ages, events = np.repeat(failed, 2), np.tile([1, 0], len(failed))
        counts = np.column_stack([np.ones(len(failed)), size * (removed + 1) - 1]).ravel()
        if left and end:
            ages, events, counts = np.append(ages, end), np.append(events, 0), np.append(counts, size * left)
        rows_of = "times, with a row for the survivors," if left else "times"
        given = checked_covariates(covariates, len(failed) + bool(left), rows_of)
        _check_increasing(failed, given)
        data = cls(ages, events, counts, covariates=tuple(one[np.arange(len(ages)) // 2] for one in given))
        scheme = {
            "removals": removed.astype(np.int64),
            "group_size": size,
            "end_time": end,
            "survivors": left,
        }
        data.__setstate__(vars(data) | scheme)
        return data

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Also run for copies and pickles, whose arrays would otherwise come back writeable.
        vars(self).update(_PLAIN | state)
        for array in (*state.values(), *(one.values for one in self._covariates)):
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    @property
    def covariates(self) -> "pd.DataFrame":
        """A new frame of the covariates, row for row; it has no columns if there are none."""
        return as_frame(self._covariates, len(self.count))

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
        names = (*_COLUMNS, "removals", "group_size", "end_time", "survivors")
        same_rows = all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)
        return same_rows and self._covariates == other._covariates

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


def covariate_columns(data: Data) -> tuple[Covariate, ...]:
    """The covariates without pandas. `Data` takes them back in this form too."""
    return data._covariates


def with_notes(data: Data, notes: Iterable[str]) -> Data:
    noted = copy.copy(data)
    vars(noted)["notes"] = tuple(notes)
    return noted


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


def as_floats(values: Any, name: str) -> Floats:
    """A copy of any shape. NumPy and pandas would turn dates and durations into counts of tiny units."""
    try:
        given = np.asarray(values)
        dated = given.dtype == object and any(isinstance(one, _DATES) for one in given.flat)
        if dated or given.dtype.kind in "mMc":
            raise TypeError("dates, durations and complex numbers need converting first")
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers only: {error}") from None


def checked_numbers(values: Any, name: str, dimensions: int = 1) -> Floats:
    """A copy as floats: a list, or with two dimensions a table of samples."""
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values: remove or fill them first")
    array = as_floats(values, name)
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


def _whole_numbers(counts: Floats, name: str) -> Floats:
    if (bad := ~(np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts)))).any():
        raise InputError(f"{_first(bad, name, counts)}, but a count must be a whole number of units")
    return counts


def _whole_number(value: Any, name: str, least: int) -> int:
    is_number = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    if not (is_number and least <= value <= MOST_UNITS and value == int(value)):
        raise InputError(f"{name} is {value!r}, but must be a whole number, {least} or more")
    return int(value)


def _checked_end(end_time: float | None, survivors: int, failed: Floats) -> float | None:
    if end_time is None:
        if survivors:
            raise InputError("survivors needs end_time, the time at which they were withdrawn")
        return None
    end = float(checked_times([end_time], "end_time")[0])
    if end < failed.max():
        raise InputError(f"end_time is {end:.15g}, but a failure was seen later, at {failed.max():.15g}")
    return end


def _check_increasing(failed: Floats, covariates: tuple[Covariate, ...]) -> None:
    """Times out of order leave it open whether removals[i] belongs to times[i] or to the i-th failure."""
    test = np.zeros(len(failed), dtype=np.int64)
    for one in covariates:
        level = np.unique(one.values[: len(failed)], return_inverse=True)[1]
        test = np.unique(test * len(failed) + level, return_inverse=True)[1]
    order = np.argsort(test, kind="stable")
    falls = (np.diff(failed[order]) < 0) & (np.diff(test[order]) == 0)
    if falls.any():
        before, after = order[np.argmax(falls) :][:2]
        raise InputError(
            f"times[{after}] is {failed[after]:.15g}, less than times[{before}]: give the failures of a "
            "progressive sample in increasing order, each with its own removals"
        )


def _checked_counts(count: ArrayLike, name: str, lower: Floats) -> Floats:
    counts = _whole_numbers(_beside(count, "count", name, lower), "count")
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
