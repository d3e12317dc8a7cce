"""The narrow modes of a typed law, and the valleys between its modes, which a grid of quantiles may miss."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.cumulative_integrals import integrand_of
from lifelaws.engine.positive.terms import log_of
from lifelaws.laws.core.in_unit import plain
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.steps import Reciprocal, TimePower
from lifelaws.laws.user_defined import typed_step

_LOG_ODDS = np.linspace(-24, 24, 49)
_AROUND = np.sinh(np.linspace(-4, 4, 17))  # a landmark, in its widths
_PARTS = 4  # into which each gap between those places is divided
_PROMINENT = 1e-3  # in the log density: a rise or a fall that is no rounding error
_FARTHEST_ODDS = 700.0


@lru_cache(maxsize=8)
def landmark_times(dist: Member) -> Array:
    """Log times that lie closely around whatever a typed baseline does, in order. A built-in one has none."""
    law = plain(dist.law)
    if not law.layers[0].user_defined:
        return np.zeros(0)
    symbols = typed_step.coordinates(len(law.parameters))
    form = typed_step.form(law.layers[0], [symbols[law.parameters.index(name)] for name in law.names[0]])
    surveyor = integrand_of(log_of(form.slope, is_slope=True)).surveyor
    inputs = law.chain.inputs(law.coordinates(dist.params, dist.first), dist.first)
    found = surveyor([inputs[name].reshape(1) for name in surveyor.names])
    times = (found.place[:, None] + found.width[:, None] * _AROUND).ravel()
    for layer, names in zip(law.layers, law.names, strict=True):
        if isinstance(layer.steps[0], Reciprocal):
            times = -times
        elif isinstance(layer.steps[0], TimePower):
            times = times / dist.params[names[0]]
    return np.unique(times)


def _turns(heights: Array) -> list[int]:
    """The places of the peaks and valleys between the ends, in order."""
    turns, extreme, direction = [], 0, 1.0
    for i, height in enumerate(heights.tolist()):
        if direction * height > direction * heights[extreme]:
            extreme = i
        elif abs(height - heights[extreme]) > _PROMINENT:
            turns.append(extreme)
            extreme, direction = i, -direction
    return [turn for turn in turns if turn]


@lru_cache(maxsize=8)
@np.errstate(all="ignore")
def marks(dist: Member) -> Array:
    """The log odds at which the quantile function leaps or bends sharply: at the valleys between modes, and
    at the feet of a mode that stands on another's slope. There are none for a law with one mode."""
    if not dist.law.user_layers:
        return np.zeros(0)
    grid = np.union1d(landmark_times(dist), dist.invert(dist.among_failing(_LOG_ODDS)))
    grid = grid[np.isfinite(grid)]
    if len(grid) < 2:
        return np.zeros(0)
    grid = np.interp(np.arange(0, len(grid) - 1, 1 / _PARTS), np.arange(len(grid)), grid)
    heights = dist.at_log_time("log_pdf", grid) + dist.log_stretch(grid)
    grid = grid[~np.isnan(heights)]
    heights = np.maximum(heights[~np.isnan(heights)], -_FARTHEST_ODDS)
    turns = _turns(heights)
    if len(turns) < 2:
        return np.zeros(0)
    # A foot is where the log density bends upwards most, between two turns.
    bend = np.append(0, np.diff(np.diff(heights) / np.diff(grid)))
    ends = [0, *turns, len(bend)]
    feet = [a + np.argmax(np.nan_to_num(bend[a:b])) for a, b in pairwise(ends) if a < b]
    odds = dist.at_log_time("log_odds", grid[np.array([*turns, *feet])])
    return np.unique(odds[np.abs(odds) < _FARTHEST_ODDS])
