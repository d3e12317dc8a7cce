"""The range of times that a law lives on, and its map onto the whole line."""

import math
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array


@dataclass(frozen=True)
class Support:
    """The fixed ends. A law with a threshold starts at that parameter instead of at `lower`.

    A law's log time is log(x - start), or log((x - start)/(upper - x)) where there is an upper end.
    """

    lower: float = 0.0
    upper: float = math.inf

    @property
    def bounded(self) -> bool:
        return math.isfinite(self.upper)

    @property
    def is_half_line(self) -> bool:
        return self.lower == 0 and not self.bounded

    @np.errstate(all="ignore")
    def log_time(self, x: Array, start: Array | float) -> Array:
        """Infinite at the ends, NaN beyond them."""
        return np.log(x - start) - np.log(self.upper - x) if self.bounded else np.log(x - start)

    @np.errstate(all="ignore")
    def log_elapsed(self, log_time: Array, start: Array | float) -> Array:
        """log(x - start)"""
        return np.log(self.upper - start) - np.logaddexp(0, -log_time) if self.bounded else log_time

    @np.errstate(all="ignore")
    def time(self, log_time: Array, start: Array | float) -> Array:
        if not self.bounded:
            return np.exp(log_time) + start
        nearer = (self.upper - start) / (1 + np.exp(np.abs(log_time)))
        return np.where(log_time < 0, start + nearer, self.upper - nearer)[()]

    @np.errstate(all="ignore")
    def log_of_time(self, log_time: Array, start: Array | float) -> Array:
        """log x, also where x itself would overflow or vanish."""
        return np.logaddexp(self.log_elapsed(log_time, start), np.log(start))

    @np.errstate(all="ignore")
    def log_stretch(self, log_time: Array, start: Array | float) -> Array:
        """The log of dx / d log time."""
        elapsed = self.log_elapsed(log_time, start)
        return elapsed - np.logaddexp(0, log_time) if self.bounded else elapsed

    @np.errstate(all="ignore")
    def start_slope(self, log_time: Array, start: Array | float) -> Array:
        """d log time / d start, at a fixed x"""
        return -np.exp(-self.log_elapsed(log_time, start))


HALF_LINE = Support()
