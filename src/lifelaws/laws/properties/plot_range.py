"""The stretch of time over which a set of laws is drawn, and the shape that each shows there."""

from collections.abc import Sequence

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties.shapes import trend

_SHORT_OF_END = 0.998  # of a bounded support, at whose end the hazard is infinite


def drawn_times(dists: Sequence[Member], until: float | None = None) -> Array:
    """Up to `until`, or far enough to show nearly all of each law without a long tail crushing the rest."""
    origin, upper = dists[0].law.support.lower, dists[0].law.support.upper
    nearly_all, middle = (
        max(dist.ppf(level * (1 - dist.never_failing)) for dist in dists) - origin for level in (0.995, 0.5)
    )
    whole = _SHORT_OF_END * (upper - origin)
    if until and until > origin:
        span = min(until - origin, whole)
    else:
        span = whole if nearly_all > whole / 3 else min(nearly_all, 3.5 * middle)
    return origin + span * np.linspace(0.02, 1, 400) ** 2


def drawn_shape(dist: Member, function: str, times: Array) -> str:
    with np.errstate(divide="ignore"):
        return trend(np.log(getattr(dist, function)(times)))
