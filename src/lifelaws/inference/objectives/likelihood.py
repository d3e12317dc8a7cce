"""The terms of the likelihood and of the product of spacings, and the observations that each one sums over.

A unit adds its density, the probability of its interval or its survival, less its survival to its entry.
"""

from collections.abc import Callable

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.cumulative_integrals import is_integral
from lifelaws.engine.graph import Node, ordered
from lifelaws.engine.sums import pack
from lifelaws.inference.samples import Samples, reordered, starts_a_run
from lifelaws.laws.core.chain import Chain
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.members import Members

Term = Callable[[Chain], Node]  # minus a log probability, in the symbols of COLUMNS
Part = tuple[Term, Array]
Distributions = Callable[[Array], Member | Members]  # those of the chosen observations
COLUMNS = ("_time", "_extra", "_middle", "_log_width")

# Across an interval that is this narrow, both relative to its time and in log odds, the difference of the
# odds keeps 11 digits or fewer, and the density at the middle gives 9 or more.
_NARROW = 1e-4
_WIDE = 50.0  # log odds, or a gap in them, beyond which the smaller tail is under an ulp of the larger
# A late entrant's term is a difference of cumulative hazards, which rounding swamps as they grow. Up to
# here it keeps 9 decimals, and a ridge that leads further out has next to nothing left to gain.
_LARGEST_HAZARD_AT_ENTRY = 1e6
_DIFFERENCING_ERROR = 2e-7  # of a second difference with a step of 1e-4, relative to the value: some 20 ulps
_QUADRATURE_ERROR = 1e-10  # of an integral, whose derivatives are integrals too


def differencing_error(law: Family) -> float:
    """Of the second derivatives of the log survival, relative to its value."""
    if not (special := [n for n in ordered([law.chain.log_sf]) if n.op == "special"]):
        return 0.0
    return _QUADRATURE_ERROR if all(map(is_integral, special)) else _DIFFERENCING_ERROR


def at(chain: Chain, function: Node, column: str = "_time") -> Node:
    return chain.at(function, g.symbol(column))


def density(chain: Chain, column: str = "_time") -> Node:
    return -at(chain, chain.log_pdf, column)


def survival(chain: Chain, column: str = "_time") -> Node:
    return -at(chain, chain.log_sf, column)


def probability(chain: Chain) -> Node:
    return -at(chain, chain.log_cdf)


def _failed_by(chain: Chain) -> Node:
    """`probability`, at a time that may lie so far out that the law overflows there."""
    return g.where(_WIDE, at(chain, chain.log_odds), 0, probability(chain))


def _entry(chain: Chain) -> Node:
    hazard = survival(chain)
    return g.where(hazard, _LARGEST_HAZARD_AT_ENTRY, 0, np.inf) - hazard


def _odds_gap(chain: Chain) -> Node:
    return at(chain, chain.log_odds, "_extra") - at(chain, chain.log_odds)


def _interval(chain: Chain) -> Node:
    """F(x) - F(y) = F(x) S(y) (1 - odds(y)/odds(x)), which does not cancel in either tail."""
    gap = _odds_gap(chain)
    return _failed_by(chain) + survival(chain, "_extra") - g.where(gap, -_WIDE, 0, g.log(-g.expm1(gap)))


def _narrow_interval(chain: Chain) -> Node:
    """A law can be narrower still than the interval, whose probability then stays at most 1."""
    rectangle = density(chain, "_middle") - g.symbol("_log_width")
    return g.where(-_NARROW, _odds_gap(chain), rectangle, _interval(chain))


def _gathered(weight: Array, *keys: Array) -> Array:
    """The weight of each run of equal keys, on its first member."""
    new, after = starts_a_run(*keys), np.cumsum(weight, axis=1)
    before, total = np.hstack([np.zeros((len(weight), 1)), after[:, :-1]]), after[:, -1:]
    ends = np.hstack([np.where(new, before, total)[:, 1:], total])
    return new * (np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1] - before)


def _compacted(weight: Array, *keys: Array) -> list[Array]:
    """The weight and the keys with equal observations joined, and those of no weight last or left out."""
    weight = _gathered(weight, *keys)
    order = np.argsort(weight == 0, axis=1, kind="stable")[:, : (weight > 0).sum(axis=1).max()]
    weight, *columns = (reordered(column, order) for column in (weight, *keys))
    return [weight, *(np.where(weight > 0, column, 1.0) for column in columns)]


def _point_parts(law: Family, term: Term, weight: Array, times: Array, *row: Array) -> list[Part]:
    if not weight.any():
        return []
    weight, times, *kept = _compacted(weight, times, *row)
    return [(term, pack(weight, law.time_column(times), *kept))]


def _is_narrow(lower: Array, upper: Array) -> Array:
    return upper - lower < _NARROW * upper


def _interval_parts(law: Family, weight: Array, lower: Array, upper: Array, *row: Array) -> list[Part]:
    parts: list[Part] = []
    narrow = _is_narrow(lower, upper)
    if (wide_weight := weight * ~narrow).any():
        units, end, start, *kept = _compacted(wide_weight, upper, lower, *row)
        parts.append((_interval, pack(units, law.time_column(end), law.time_column(start), *kept)))
    if (narrow_weight := weight * narrow).any():
        units, end, start, *kept = _compacted(narrow_weight, upper, lower, *row)
        times = (law.time_column(column) for column in (end, start, (start + end) / 2))
        parts.append(
            (_narrow_interval, pack(units, *times, np.log(np.where(units > 0, end - start, 1)), *kept))
        )
    return parts


def _informative(samples: Samples) -> Array:
    """The weights, less those of units that were censored as they entered."""
    if samples.entry is None:
        return samples.weight
    return samples.weight * (samples.event | (samples.times > samples.entry))


def likelihood_parts(law: Family, samples: Samples, *row: Array) -> list[Part]:
    """A `row` keeps its observations apart from all others, and becomes the last column of each part."""
    times, weight = samples.times, _informative(samples)
    if samples.complete:
        return [(density, pack(weight, law.time_column(times), *row))]
    parts = _point_parts(law, density, weight * samples.exact, times, *row)
    parts += _point_parts(law, survival, weight * ~samples.event, times, *row)
    if (lower := samples.lower) is not None:
        parts += _point_parts(law, _failed_by, weight * (lower == 0), times, *row)
        parts += _interval_parts(law, weight * ((lower > 0) & (lower < times)), lower, times, *row)
    if (entry := samples.entry) is not None:
        order = np.argsort(entry, axis=1, kind="stable")
        columns = (reordered(column, order) for column in (weight * (entry > 0), entry, *row))
        parts += _point_parts(law, _entry, *columns)
    return parts or [(density, pack(weight, law.time_column(times), *row))]


def spacing_parts(law: Family, samples: Samples) -> list[Part]:
    """A value seen r times counts its spacing r times, as in Shao and Hahn (1999) and SciPy."""
    times, counts = samples.times, _gathered(samples.weight, samples.times)
    return [
        (probability, pack(counts[:, :1], law.time_column(times[:, :1]))),
        (survival, pack(np.ones(1), law.time_column(times[:, -1:]))),
        *_interval_parts(law, counts[:, 1:], times[:, :-1], times[:, 1:]),
    ]


def _log_probabilities(of: Distributions, within: Array, lower: Array, upper: Array) -> Array:
    """`_interval` and `_narrow_interval`, for a law at given values."""
    dist, lower, upper = of(within), lower[within], upper[within]
    before, by_end = dist.logsf(lower), dist.logcdf(upper)
    with np.errstate(all="ignore"):
        gap = (dist.logcdf(lower) - before) - (by_end - dist.logsf(upper))
        value = np.where(np.isinf(before + by_end), -np.inf, before + by_end + np.log(-np.expm1(gap)))
    narrow = _is_narrow(lower, upper) & (gap > -_NARROW)
    value[narrow] = of(within[narrow]).logpdf((lower + upper)[narrow] / 2) + np.log((upper - lower)[narrow])
    return value


def contributions(dist: Member, sample: Samples) -> Array:
    """What one unit of each observation of a single sample adds to the log-likelihood."""
    return own_contributions(lambda _: dist, sample)


def own_contributions(of: Distributions, sample: Samples) -> Array:
    """As `contributions`, where each observation has a distribution of its own."""
    times, exact, alive = sample.times[0], sample.exact[0], ~sample.event[0]
    every = np.arange(sample.width)
    if sample.complete:
        return of(every).logpdf(times)
    value = np.empty(sample.width)
    value[exact], value[alive] = of(exact).logpdf(times[exact]), of(alive).logsf(times[alive])
    if sample.lower is not None:
        within = np.flatnonzero(~(exact | alive))
        value[within] = _log_probabilities(of, within, sample.lower[0], times)
    if sample.entry is not None:
        with np.errstate(invalid="ignore"):
            value = np.where(_informative(sample)[0] > 0, value - of(every).logsf(sample.entry[0]), 0)
    return value


def log_likelihood(dist: Member, sample: Samples) -> float:
    return float((sample.weight[0] * contributions(dist, sample)).sum())
