"""The range of times that a law lives on, and its map onto the whole line."""

import math
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array


@dataclass(frozen=True)
class Support:
    """The fixed ends. A law's origin is its threshold parameter if it has one, and otherwise `lower`.

    A law's log time is log(x - origin), or log((x - origin)/(upper - x)) where there is an upper end.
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
    def log_time(self, x: Array, origin: Array | float) -> Array:
        """Infinite at the ends, NaN beyond them."""
        return np.log(x - origin) - np.log(self.upper - x) if self.bounded else np.log(x - origin)

    @np.errstate(all="ignore")
    def log_elapsed(self, log_time: Array, origin: Array | float) -> Array:
        """log(x - origin)"""
        return np.log(self.upper - origin) - np.logaddexp(0, -log_time) if self.bounded else log_time

    @np.errstate(all="ignore")
    def time(self, log_time: Array, origin: Array | float) -> Array:
        if not self.bounded:
            return np.exp(log_time) + origin
        nearer = (self.upper - origin) / (1 + np.exp(np.abs(log_time)))
        return np.where(log_time < 0, origin + nearer, self.upper - nearer)[()]

    @np.errstate(all="ignore")
    def log_of_time(self, log_time: Array, origin: Array | float) -> Array:
        """log x, also where x itself would overflow or vanish."""
        return np.logaddexp(self.log_elapsed(log_time, origin), np.log(origin))

    @np.errstate(all="ignore")
    def log_stretch(self, log_time: Array, origin: Array | float) -> Array:
        """The log of dx / d log time."""
        elapsed = self.log_elapsed(log_time, origin)
        return elapsed - np.logaddexp(0, log_time) if self.bounded else elapsed

    @np.errstate(all="ignore")
    def start_slope(self, log_time: Array, origin: Array | float) -> Array:
        """d log time / d origin, at a fixed x"""
        return -np.exp(-self.log_elapsed(log_time, origin))


HALF_LINE = Support()
