"""A data set as the cache holds it."""

from dataclasses import dataclass

import numpy as np

from lifelaws.data import Data


@dataclass(frozen=True)
class DataRecord:
    """`read` says how the file was understood. An observation failed by its time (event 1) or outlived it
    (event 0).

    Compute with `data`: the times and events alone leave out the three optional lists. `lower` is the last
    time at which each observation was seen working, and is held only if some failure's time is not exact.
    """

    name: str
    title: str
    quantity: str
    unit: str | None
    source: str | None
    read: str
    notes: list[str]
    times: list[float]
    event: list[int]
    lower: list[float] | None = None
    count: list[int] | None = None
    entry: list[float] | None = None

    @property
    def data(self) -> Data:
        if self.lower is None:
            return Data(self.times, self.event, self.count, self.entry)
        upper = np.where(self.event, self.times, np.inf)
        return Data(lower=self.lower, upper=upper, count=self.count, entry=self.entry)
