"""The mode, and the shapes of a law's density and hazard."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties.modes import landmark_times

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


def _grid(dist: Member) -> Array:
    """Log times over all but the ends of the law."""
    grid = dist.invert(dist.among_failing(_LOG_ODDS))
    landmarks = landmark_times(dist)
    inside = landmarks[(grid[0] < landmarks) & (landmarks < grid[-1])]
    return np.union1d(grid, inside) if len(inside) else grid


def shape(dist: Member, function: str) -> str:
    return trend(dist.at_log_time(function, _grid(dist)))


def glaser(dist: Member, x: Array) -> Array:
    with np.errstate(all="ignore"):
        log_time = dist.log_elapsed(x)
        return -dist.time_slope("log_pdf", log_time) * np.exp(-dist.log_stretch(log_time))


def mode(dist: Member) -> float:
    from scipy.optimize import brentq

    lower, upper = dist.support()
    grid = _grid(dist)
    left, right = dist.time_slope("log_pdf", grid[[0, -1]])
    # The far tails are searched only where the density rises towards them.
    if not left > 0:
        grid = np.concatenate([dist.invert(dist.among_failing(_FAR_LEFT)), grid])
    if upper < np.inf and not right < 0:
        grid = np.concatenate([grid, dist.invert(-_FAR_LEFT[::-1])])
    grid = grid[np.isfinite(grid)]
    heights = dist.at_log_time("log_pdf", grid)
    top = int(np.nanargmax(heights))
    if dist.at_origin("log_pdf") >= heights[top] - _FLAT or top == 0:
        return lower
    if upper < np.inf and (dist.at_end("log_pdf") >= heights[top] - _FLAT or top == len(grid) - 1):
        return upper
    around = grid[top - 1], grid[min(top + 1, len(grid) - 1)]
    peak = brentq(lambda t: dist.time_slope("log_pdf", np.array(t)), *around, xtol=1e-14)
    return float(dist.time_at(np.array(peak)))
