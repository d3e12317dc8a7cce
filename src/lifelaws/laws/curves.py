"""The stretch of time over which a set of laws is drawn, and the shape that each shows there."""

from collections.abc import Sequence

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.laws.member import Member
from lifelaws.laws.shapes import trend


def drawn_times(dists: Sequence[Member], until: float | None = None) -> Array:
    """Up to `until`, or far enough to show nearly all of each law without a long tail crushing the rest."""
    end = until or min(max(dist.ppf(0.995) for dist in dists), 3.5 * max(dist.median() for dist in dists))
    return end * np.linspace(0.02, 1, 400) ** 2


def drawn_shape(dist: Member, function: str, times: Array) -> str:
    with np.errstate(divide="ignore"):
        return trend(np.log(getattr(dist, function)(times)))
