"""The pulses of a periodic formula. They are without number, so they are sought only where they count."""

from collections.abc import Callable

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.landmarks import SHARES, Landmarks, Surveyor

Heights = Callable[[Array, Array], Array]  # the function's logs, for integrals and places

_SURVEYED = 2.0  # periods in a stretch that is searched for landmarks, with eight grid points to each
MOST_PERIODS = 800  # of those that count, for one budget
_NEGLIGIBLE = -63.0  # the log of a share that counts for nothing, even beside the narrowest pulse
_RIPPLE = 3.0  # in the log of the function
_PARTS = np.linspace(0, 1, 9)  # at which a longer stretch is divided


def _surveyed(surveyor: Surveyor, low: Array, high: Array, values: list[Array]) -> Landmarks:
    return surveyor.within(low[:, None] + (high - low)[:, None] * SHARES, values)


def _crests(
    surveyor: Surveyor, heights: Heights, owner: Array, start: Array, step: Array, values: list[Array]
) -> tuple[Array, Array]:
    """How high the function gets within a step of each start, and how high it may get when waves of
    different periods coincide."""
    low, high = np.minimum(start, start + step), np.maximum(start, start + step)
    on_grid = heights(owner[:, None], low[:, None] + (high - low)[:, None] * SHARES)
    crest, found = on_grid.max(axis=1), _surveyed(surveyor, low, high, [value[owner] for value in values])
    np.fmax.at(crest, found.point, heights(owner[found.point], found.place))
    swing = np.nan_to_num(crest - np.median(on_grid, axis=1), nan=0, posinf=np.inf)
    return crest, crest + 2 * swing if len(surveyor.phases) > 1 else crest


def stretches(
    surveyor: Surveyor,
    heights: Heights,
    owner: Array,
    low: Array,
    high: Array,
    values: list[Array],
    budget: Array,
) -> tuple[Array, Array, Array, Array]:
    """The given stretches of integrals, cut at every pulse that counts, as their owners and ends. Last come
    the integrals that have too many pulses or too narrow ones. `budget` says which share one allowance."""
    highest, failed = np.full(len(budget), -np.inf), np.zeros(len(budget), dtype=bool)
    spent, short = np.zeros(budget.max(initial=0) + 1), []
    while len(owner):
        rates = surveyor.frequencies(
            low[:, None] + (high - low)[:, None] * _PARTS, [v[owner, None] for v in values]
        )
        periods = np.nan_to_num(rates.max(axis=1) * (high - low), nan=np.inf)
        long = periods > _SURVEYED
        short.append((owner[~long], low[~long], high[~long]))
        np.fmax.at(highest, owner, np.fmax(heights(owner, low), heights(owner, high)))
        spent += np.bincount(budget[owner[~long]], periods[~long], len(spent))
        owner, low, high, rates, periods = (v[long] for v in (owner, low, high, rates, periods))

        steps = np.fmin(high - low, _SURVEYED / rates[:, [0, -1]].T) * [[1], [-1]]
        crests = _crests(surveyor, heights, np.tile(owner, 2), np.append(low, high), steps.ravel(), values)
        crest, ceiling = np.reshape(crests, (2, 2, -1))
        np.fmax.at(highest, owner, crest.max(axis=0))
        floor = highest[owner] + _NEGLIGIBLE - np.log(high - low)
        counts, throughout = ceiling.max(axis=0) > floor, ceiling.min(axis=0) > floor
        # A stretch that counts at only one end is taken for a few periods, until its parts show more.
        least = np.where(throughout, rates.min(axis=1) * (high - low), 0).clip(_SURVEYED)
        due = spent + np.bincount(budget[owner[counts]], np.nan_to_num(least[counts], nan=np.inf), len(spent))
        failed[owner[counts & ((due > MOST_PERIODS)[budget[owner]] | (low + (high - low) / 64 == low))]] = (
            True
        )
        owner, low, high = (v[counts & ~failed[owner]] for v in (owner, low, high))
        cuts = low[:, None] + (high - low)[:, None] * _PARTS
        owner, low, high = np.repeat(owner, len(_PARTS) - 1), cuts[:, :-1].ravel(), cuts[:, 1:].ravel()

    owner, low, high = map(np.concatenate, zip(*short, (owner, low, high), strict=True))
    owner, low, high = (v[~failed[owner]] for v in (owner, low, high))
    found = _surveyed(surveyor, low, high, [value[owner] for value in values])
    failed[owner[found.point[found.unresolved]]] = True
    # A panel is judged by its ends, so only a ripple that needed no finer grid may go without a cut.
    ends = np.fmin(heights(owner, low), heights(owner, high))[found.point]
    narrow = found.width < (high - low)[found.point] * SHARES[1] / 2
    marked = narrow | ~(heights(owner[found.point], found.place) < ends + _RIPPLE)
    kept = np.isin(found.point, found.point[marked])
    stretch, cuts = Landmarks(*(column[kept] for column in found)).cuts_between(low, high)
    order = np.lexsort((cuts, stretch))
    stretch, cuts = stretch[order], cuts[order]
    inner = (np.diff(stretch) == 0) & (np.diff(cuts) > 0)
    return owner[stretch[:-1][inner]], cuts[:-1][inner], cuts[1:][inner], failed
