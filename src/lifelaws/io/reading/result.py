"""What a file turned out to hold."""

from dataclasses import dataclass

import numpy as np

from lifelaws.data import Data, Floats, Mask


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
        events, right, left, interval, late = (
            int(data.count[rows].sum())
            for rows in (
                data.exact,
                data.right_censored,
                data.left_censored,
                data.interval_censored,
                data.entry > 0,
            )
        )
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
        return f"{self.column}: {', '.join(parts)}" + (f"; {late} entered late" if late else "")
