"""What a file turned out to hold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Reading:
    """Times in file order, whether each is a failure, and all that was skipped or assumed."""

    times: NDArray[np.float64]
    event: NDArray[np.bool_]
    column: str
    notes: tuple[str, ...] = ()

    def describe(self) -> str:
        n, events = len(self.times), int(self.event.sum())
        censored = f"{n - events} censored" if events < n else "none censored"
        return f"{self.column}: n = {n}, {events} {'event' if events == 1 else 'events'}, {censored}"
