"""The mode, and the shapes of a law's density and hazard."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.laws.member import Member

_LOG_ODDS = np.linspace(-25, 25, 2001)  # all but 1e-11 of the probability at either end
_FAR_LEFT = -np.geomspace(700, 25.1, 200)  # where the mode of a very skewed law can lie
_FLAT = 1e-9
_NAMES = {"": "constant", "decreasing-increasing": "bathtub", "increasing-decreasing": "unimodal"}


def trend(log_values: Array) -> str:
    """constant, increasing, decreasing, bathtub, unimodal, or a longer run of rises and falls."""
    values = log_values[np.isfinite(log_values)].tolist()
    runs: list[str] = []
    # Moves are measured from the last extreme, so a slow drift counts however fine the grid is.
    extreme = values[0] if values else 0.0
    for value in values:
        direction = "increasing" if value > extreme else "decreasing"
        if runs[-1:] == [direction]:
            extreme = value
        elif abs(value - extreme) > _FLAT:
            runs.append(direction)
            extreme = value
    name = "-".join(runs)
    return _NAMES.get(name, name)


def shape(dist: Member, function: str) -> str:
    return trend(dist.at_log_time(function, dist.law.chain.invert(_LOG_ODDS, dist.theta)))


def glaser(dist: Member, x: Array) -> Array:
    with np.errstate(all="ignore"):
        elapsed = x - dist.shift
        return -dist.law.chain.time_slope("log_pdf", np.log(elapsed), dist.theta) / elapsed


def mode(dist: Member) -> float:
    from scipy.optimize import brentq

    grid = dist.law.chain.invert(np.concatenate([_FAR_LEFT, _LOG_ODDS]), dist.theta)
    grid = grid[np.isfinite(grid)]
    heights = dist.at_log_time("log_pdf", grid)
    top = int(np.nanargmax(heights))
    if dist.at_origin("log_pdf") >= heights[top] - _FLAT or top == 0:
        return dist.shift
    around = grid[top - 1], grid[min(top + 1, len(grid) - 1)]
    peak = brentq(
        lambda t: dist.law.chain.time_slope("log_pdf", np.array(t), dist.theta), *around, xtol=1e-14
    )
    return float(np.exp(peak)) + dist.shift
