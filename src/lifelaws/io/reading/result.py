"""What a file turned out to hold."""

from dataclasses import dataclass

import numpy as np

from lifelaws.covariates import Covariate
from lifelaws.data import Data, Floats, Mask
from lifelaws.io.reading.bounds import Bounds
from lifelaws.io.reading.source import Source


@dataclass(frozen=True, eq=False)
class Reading:
    """The data in file order, the column of their times, and all that was skipped or assumed."""

    data: Data
    column: str
    notes: tuple[str, ...] = ()

    @property
    def times(self) -> Floats:
        """The last time that each row names."""
        return np.where(self.data.right_censored, self.data.lower, self.data.upper)

    @property
    def event(self) -> Mask:
        """The rows that failed by that time."""
        return ~self.data.right_censored

    def describe(self) -> str:
        data = self.data
        kinds = data.exact, data.right_censored, data.left_censored, data.interval_censored, data.entry > 0
        events, right, left, interval, late = (int(data.count[rows].sum()) for rows in kinds)
        size = f"n = {data.n}"
        if len(data.count) != data.n:
            size += f" units in {len(data.count)} {'row' if len(data.count) == 1 else 'rows'}"
        parts = [size, f"{events} {'event' if events == 1 else 'events'}"]
        if left or interval:
            parts[-1] += " at known times" if events != 1 else " at a known time"
            sides = {"left": left, "interval": interval, "right": right}
            parts += [f"{units} {side}-censored" for side, units in sides.items() if units]
        else:
            parts.append(f"{right or 'none'} censored")
        remark = f"; {late} entered late" if late else ""
        if data.removals is not None:
            kind = "hybrid" if data.end_time else "type II"
            remark = f"; progressive {kind}" + f", in groups of {data.group_size}" * (data.group_size > 1)
        return f"{self.column}: {', '.join(parts)}{remark}"

    def preview(self) -> str:
        return f"Read {self.describe()}. First times: {', '.join(f'{one:.12g}' for one in self.times[:4])}."


def assembled(
    bounds: Bounds,
    source: Source,
    count: Floats | None = None,
    entry: Floats | None = None,
    covariates: tuple[Covariate, ...] = (),
    removals: Floats | None = None,
) -> Data:
    """The data of these rows. Units censored at 0 add nothing to a likelihood, and are left out."""
    lower, upper = bounds
    if removals is not None or source.options.group_size > 1:
        if count is not None or entry is not None:
            raise source.error("a progressive sample has a row for each failure, and no counts or entries.")
        return _progressive(bounds, removals, covariates, source)
    count = np.ones(len(lower)) if count is None else count
    if (unseen := (lower == 0) & np.isinf(upper)).any():
        if not count[~unseen].any():
            raise source.error("every unit is censored at 0, so there is nothing to fit.")
        source.note(f"Left out units censored at 0, which add nothing to a fit ({count[unseen].sum():.0f}).")
        upper, count = np.where(unseen, 1, upper), np.where(unseen, 0, count)
    return Data(lower=lower, upper=upper, count=count, entry=entry, covariates=covariates)


def _progressive(bounds: Bounds, gone: Floats | None, kept: tuple[Covariate, ...], source: Source) -> Data:
    order, size = np.lexsort((bounds.upper, bounds.lower)), source.options.group_size
    times, removed = bounds.lower[order], np.zeros(len(order)) if gone is None else gone[order]
    is_hybrid = len(times) > 1 and bool(np.isinf(bounds.upper[order[-1]]) and removed[-1] > 0)
    last = len(times) - is_hybrid
    if np.any(times[:last] != bounds.upper[order[:last]]):
        raise source.error(
            "in a progressive sample, each row is a failure at a known time. Only the last may be censored: "
            "the end of the test, with the number then withdrawn as its removals."
        )
    if size > 1:
        source.note(f"Each time is the first failure in a group of {size}, and whole groups are removed.")
    scheme = {"end_time": times[-1], "survivors": removed[-1]} if is_hybrid else {}
    kept = tuple(one[order] for one in kept)
    return Data.progressive(times[:last], removed[:last], size, covariates=kept, **scheme)
