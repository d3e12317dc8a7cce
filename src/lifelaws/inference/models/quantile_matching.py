"""Move a law's starts onto the data, by matching two quantiles."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric.curves import failing_share, plotting_positions
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import log_odds

_LARGEST_HAZARD = 30.0  # whose probability of failure can still be told from 1
_MOST_FAILED = 0.85  # of the uncured, at the late anchor


def _anchors(samples: Samples, end: float) -> tuple[Array, Array]:
    """An early and a late failure of each sample, and the log odds that the data give them."""
    share = np.cumsum(samples.event * samples.weight, axis=1)
    picks = np.stack([(share >= level * share[:, -1:]).argmax(axis=1) for level in (0.15, 0.85)], axis=1)
    if samples.truncated:
        # Kaplan-Meier falls to 0 for good if the first entrant fails alone; Nelson-Aalen does not.
        steps = failing_share(samples)
        hazard = np.take_along_axis(np.cumsum(steps, axis=1) - steps / 2, picks, 1)
        positions = -np.expm1(-np.minimum(hazard, _LARGEST_HAZARD))
    else:
        positions = np.take_along_axis(plotting_positions(samples), picks, 1)
    lower, upper = (np.take_along_axis(bound, picks, 1) for bound in (samples.alive_until, samples.times))
    # An interval may reach the `end` of the support, or pass it.
    return np.where(upper < end, upper, (lower + end) / 2), log_odds(positions)


def _reachable(odds: Array, cured: Array) -> Array:
    """The anchors' log odds, lowered where a start has too many cured for so many to fail."""
    shares = np.exp(-np.logaddexp(0, -odds))
    return log_odds(shares * np.minimum(1, _MOST_FAILED * (1 - cured) / shares[:, 1:]))


def matched_to_data(
    law: Family,
    samples: Samples,
    theta: Array,
    which: Array,
    free: Array,
    match_spread: Array,
    centre: Array,
    bounds: tuple[Array, Array],
) -> Array:
    """Move the baseline's parameters until the law has the data's location, and for some starts its spread.

    Far from the data a likelihood falls doubly exponentially and Newton creeps; the baseline's state
    is nearly linear there, so a few Gauss-Newton steps on two quantiles cover any distance.
    """
    chain, first = law.chain, samples.first_failure[which]
    times, odds = (anchor[which] for anchor in _anchors(samples, law.support.upper))
    if law.cured:
        odds = _reachable(odds, law.specs[-1].value(theta[:, -1:]))
    log_times = law.log_elapsed(times, theta, first)
    movable = free & np.isin(np.arange(theta.shape[1]), chain.baseline_slots)
    with np.errstate(all="ignore"):
        target = chain.invert(odds, theta[:, None], to_baseline=True, first=first[:, None])
        stuck = np.zeros((len(theta), 1), dtype=bool)  # a typed law can be slow to find that it has no value
        for iteration in range(24):
            tried = np.where(stuck, np.nan, theta)
            state, slopes = chain.gradient("baseline_state", log_times, tried[:, None], first[:, None])
            miss = np.arcsinh(state) - np.arcsinh(target)
            slopes = slopes / np.hypot(1, state)[..., None] * movable[:, None]
            # The location first; the spread only in the middle rounds, so that the location ends exact.
            step = _shortest_step(slopes.sum(axis=1), miss.sum(axis=1))
            if 4 <= iteration < 18:
                location = slopes.sum(axis=1) / (
                    np.linalg.norm(slopes.sum(axis=1), axis=1, keepdims=True) + 1e-300
                )
                spread = slopes[:, 1] - slopes[:, 0]
                remaining = miss[:, 1] - miss[:, 0] + (spread * step).sum(axis=1)
                spread -= location * (spread * location).sum(axis=1, keepdims=True)
                step += match_spread[:, None] * _shortest_step(spread, remaining, damping=1e-3)
            limit = 2 + 0.5 * np.abs(theta - centre).max(axis=1, keepdims=True, where=movable, initial=0)
            step = np.nan_to_num(step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / limit))
            theta = np.where(movable & ~stuck, np.clip(theta + step, *bounds), theta)
            stuck |= np.isnan(miss).any(axis=1, keepdims=True) & (theta == tried).all(axis=1, keepdims=True)
    return theta


def _shortest_step(slope: Array, miss: Array, damping: float = 1e-9) -> Array:
    return -slope * (miss / ((slope * slope).sum(axis=1) + damping))[:, None]
