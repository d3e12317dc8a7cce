"""The mode, and the shapes of a law's density and hazard."""

from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from lifelaws.engine.arrays import Array

if TYPE_CHECKING:
    from lifelaws.laws.distribution import Distribution

_LOG_ODDS = np.linspace(-25, 25, 2001)  # all but 1e-11 of the probability at either end
_FLAT = 1e-9
_NAMES = {"": "constant", "decreasing-increasing": "bathtub", "increasing-decreasing": "unimodal"}


def trend(log_values: Array) -> str:
    """constant, increasing, decreasing, bathtub, unimodal, or a longer run of rises and falls."""
    changes = np.diff(log_values[np.isfinite(log_values)])
    rising = changes[np.abs(changes) > _FLAT] > 0
    runs = "-".join("increasing" if up else "decreasing" for up, _ in groupby(rising))
    return _NAMES.get(runs, runs)


def _grid(dist: "Distribution") -> Array:
    return dist.law._chain.invert(_LOG_ODDS, dist._theta)


def shape(dist: "Distribution", function: str) -> str:
    return trend(dist._at_log_time(function, _grid(dist)))


def glaser(dist: "Distribution", x: Array) -> Array:
    with np.errstate(all="ignore"):
        elapsed = x - dist._shift
        return -dist.law._chain.time_slope("log_pdf", np.log(elapsed), dist._theta) / elapsed


def mode(dist: "Distribution") -> float:
    from scipy.optimize import brentq

    grid = _grid(dist)
    heights = dist._at_log_time("log_pdf", grid)
    top = int(np.nanargmax(heights))
    if dist._at_origin("log_pdf") >= heights[top] - _FLAT or top == 0:
        return dist._shift
    around = grid[top - 1], grid[min(top + 1, len(grid) - 1)]
    peak = brentq(lambda t: dist.law._chain.time_slope("log_pdf", np.array(t), dist._theta), *around, xtol=1e-14)
    return float(np.exp(peak)) + dist._shift
