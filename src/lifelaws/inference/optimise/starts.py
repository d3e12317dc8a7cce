"""Starting points: spread over the parameter space, then pulled onto the data."""

from functools import cache

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric.curves import failing_share, plotting_positions
from lifelaws.inference.problem import Problem
from lifelaws.laws.catalogue.relations import SpecialCase, special_cases
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import log_odds

_SPREADS = np.array([1.0, 2.5, 5.0, 2.5, 10.0, 5.0, 20.0])  # half-widths, in log parameters
_FAR = 18.0  # how far out a parameter is held to stand for its limit
_MOST_CASES = 24
_LARGEST_HAZARD = 30.0  # whose probability of failure can still be told from 1


def _space_filling(count: int, dimensions: int) -> Array:
    """The additive recurrence on the generalised golden ratio, in (-1, 1), from the origin."""
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return 2 * ((0.5 + np.arange(count)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1) - 1


def _spread(count: int, dimensions: int, spreads: Array) -> Array:
    return _space_filling(count, dimensions) * np.resize(spreads, count)[:, None]


def _pinned(law: Family, case: SpecialCase, offsets: Array) -> tuple[Array, Array]:
    held = np.zeros(len(law.parameters), dtype=bool)
    for name, value in case.values:
        i = law.parameters.index(name)
        spec = law.specs[i]
        if isinstance(value, str):
            offsets[:, i] = offsets[:, law.parameters.index(value)]
        elif name in case.held:
            at_end = value in (spec.lower, spec.upper)
            offsets[:, i] = (_FAR if value == spec.upper else -_FAR) if at_end else spec.coordinate(value)
            held[i] = True
    return offsets, np.broadcast_to(held, offsets.shape)


@cache
def design(law: Family, free: int, effort: float) -> tuple[Array, Array, Array]:
    """Offsets from the centre, which coordinates each start holds, and its group: 0 for the law itself,
    then one for each sub-model or limit."""
    k = len(law.parameters)
    count = max(3, round(effort * {1: 7, 2: 21, 3: 84, 4: 168}.get(free, 280)))
    parts = [(_spread(count, k, _SPREADS), np.zeros((count, k), dtype=bool))]
    for case in sorted(special_cases(law), key=lambda case: len(case.held))[:_MOST_CASES]:
        size = max(1, round(effort * {0: 1, 1: 1, 2: 4, 3: 14}.get(max(free - len(case.held), 0), 35)))
        parts.append(_pinned(law, case, _spread(size, k, _SPREADS[:5])))
    groups = np.repeat(np.arange(len(parts)), [len(offsets) for offsets, _ in parts])
    return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts]), groups


def _anchors(problem: Problem) -> tuple[Array, Array]:
    """An early and a late failure of each sample, and the log odds that the data give them."""
    samples = problem.samples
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
    end = problem.law.support.upper  # which an interval may reach, or pass
    return np.where(upper < end, upper, (lower + end) / 2), log_odds(positions)


def onto_data(problem: Problem, theta: Array, rows: Array, held: Array, match_spread: Array) -> Array:
    """Move the baseline's parameters until the law has the data's location, and for some starts its spread.

    Far from the data a likelihood falls doubly exponentially and Newton creeps; the baseline's state
    is nearly linear there, so a few Gauss-Newton steps on two quantiles cover any distance.
    """
    law, chain = problem.law, problem.law.chain
    times, odds = (anchor[rows] for anchor in _anchors(problem))
    centre = problem.objective.centre(rows)
    theta = problem.with_held(theta, rows)
    first = problem.samples.first_failure[rows]
    log_times = law.log_elapsed(times, theta, first)
    movable = ~(held | problem.held) & np.isin(np.arange(theta.shape[1]), chain.baseline_slots)
    lower, upper = problem.objective.bounds(rows)
    with np.errstate(all="ignore"):
        target = chain.invert(odds, theta[:, None], to_baseline=True, first=first[:, None])
        for iteration in range(24):
            state, slopes = chain.gradient("baseline_state", log_times, theta[:, None], first[:, None])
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
            theta = np.where(movable, np.clip(theta + step, lower, upper), theta)
    return theta


def _shortest_step(slope: Array, miss: Array, damping: float = 1e-9) -> Array:
    return -slope * (miss / ((slope * slope).sum(axis=1) + damping))[:, None]
