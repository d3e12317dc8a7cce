"""New samples from a fitted law, observed in the way that the original units were.

Every unit keeps its entry, and a censored one its censoring time. What a unit's own record does not tell,
such as when a failed one would have been withdrawn, is drawn from the records of the others. A progressive
test is run again with its own removals.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric.curves import failing_share
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.drawing import log_odds, most_failures, replicate_batches, times_at
from lifelaws.inference.samples.progressive_resampling import progressive_resamples
from lifelaws.inference.samples.random_streams import replicate_uniforms
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.members import Members

_MOST_COUNTED_FAILURES = 20_000  # at which 999 refits of a small law take about a minute
_FEWEST_ON_TEST = 3  # units of a group, for its one censoring time to be taken as the end of its test
_ALMOST_ALL = 1 - 2.0**-53


class Scheme(Enum):
    WATCHED = auto()  # every failure is seen as it happens
    ONE_INSPECTION = auto()  # each unit is looked at once
    COMMON_INSPECTIONS = auto()  # all are looked at on one schedule
    IRREGULAR = auto()  # the data do not show each unit's schedule


def _schedule(sample: Samples) -> Array:
    return np.unique([sample.alive_from, sample.alive_until, sample.times])


def scheme(sample: Samples) -> Scheme:
    if not sample.inspected:
        return Scheme.WATCHED
    if sample.exact.any():
        return Scheme.IRREGULAR
    failed = sample.event
    if (sample.alive_until == sample.alive_from)[failed].all():
        return Scheme.ONE_INSPECTION
    starts, ends = np.searchsorted(_schedule(sample), [sample.alive_until[failed], sample.times[failed]])
    return Scheme.COMMON_INSPECTIONS if (ends - starts == 1).all() else Scheme.IRREGULAR


def why_no_resamples(sample: Samples) -> str | None:
    """Survivors are resampled as counts, but each failure needs a time of its own."""
    failures = int(sample.failures[0])
    if failures <= max(_MOST_COUNTED_FAILURES, 2 * sample.merged().width):
        return None
    return (
        f"No samples are drawn from the fitted law, as each would need a time for every one of the "
        f"{failures:,} failures, which the data hold as counts."
    )


def _next_flagged(shares: Array, start: Array, draws: Array) -> Array:
    """A position after `start`, drawn from the product-limit estimate with these conditional shares; the
    length of the array where the estimate has mass to spare."""
    hazard = np.cumsum(-np.log1p(-np.minimum(shares, _ALMOST_ALL)))
    return np.searchsorted(hazard, hazard[start] - np.log(draws))


def _ends_of_tests(sample: Samples, groups: Array) -> Array | None:
    """When each observation's test ended, if each group was on a test of its own, as at one level of stress:
    its survivors were all withdrawn at once, after its failures. A group without any ran to the last time."""
    times, withdrawn = sample.times[0], ~sample.event[0]
    ends = np.full(groups.max() + 1, times.max())
    ends[groups[withdrawn]] = times[withdrawn]
    at_the_end = np.where(withdrawn, times == ends[groups], times <= ends[groups])
    large = np.bincount(groups, sample.weight[0]) >= _FEWEST_ON_TEST
    return ends[groups] if withdrawn.any() and at_the_end.all() and large.all() else None


@dataclass(frozen=True)
class _Units:
    """The units that get a lifetime, and for each large censored group one more that counts the rest."""

    source: Array  # the observation that each comes from
    weight: Array
    groups: list[tuple[slice, float]]  # the units of each such group, that last one included, and its count

    @classmethod
    def of(cls, dist: Member | Members, sample: Samples) -> "_Units":
        counts = sample.weight[0]
        expected = -counts * np.expm1(dist.logsf(sample.times[0]) - dist.logsf(sample.alive_from[0]))
        enough = most_failures(expected)
        large = ~sample.event[0] & (enough + 1 < counts)
        sizes = np.where(large, enough + 1, counts).astype(int)
        ends, weight = np.cumsum(sizes), np.ones(sizes.sum())
        weight[ends[large] - 1] = (counts - enough)[large]
        groups = [(slice(ends[i] - sizes[i], ends[i]), counts[i]) for i in np.flatnonzero(large)]
        return cls(np.repeat(np.arange(sample.width), sizes), weight, groups)

    def hazards(self, draws: Array) -> Array:
        """Standard exponential lifetimes; in a large group the earliest few, by their spacings."""
        hazards = -np.log1p(-draws)
        for members, count in self.groups:
            remaining = count - np.arange(members.stop - members.start)
            hazards[:, members] = np.cumsum(hazards[:, members] / remaining, axis=1)
        return hazards


@dataclass(frozen=True)
class _Resampler:
    dist: Member | Members
    sample: Samples
    units: _Units
    seed: int
    ends: Array | None  # of each observation's test, if they are known

    def draws(self, batch: range, *purpose: str) -> Array:
        label = ["bootstrap", self.dist.law.expression, *purpose]
        return replicate_uniforms(self.seed, label, batch, len(self.units.source))

    def own(self, column: Array) -> Array:
        return column[0, self.units.source]

    def lifetimes(self, batch: range) -> Array:
        entry = self.own(self.sample.alive_from)
        hazard = self.units.hazards(self.draws(batch)) - self.dist.logsf(entry)
        odds = log_odds(hazard)
        if self.sample.complete:  # so are its resamples
            odds = self.dist.among_failing(odds)
        return np.where(self.units.weight > 1, np.inf, times_at(self.dist, odds, entry))

    def withdrawals(self, batch: range) -> Array:
        """A failed unit's is the end of its test, or else a later time from the Kaplan-Meier estimate of the
        censoring distribution."""
        if self.ends is not None:
            return np.tile(self.ends[self.units.source], (len(batch), 1))
        sample = self.sample
        withdrawn = ~sample.event & (sample.times > sample.alive_from)
        shares = failing_share(Samples(sample.times, withdrawn, sample.weight, entry=sample.entry))[0]
        later = _next_flagged(shares, self.units.source, self.draws(batch, "censoring"))
        return np.where(
            self.own(sample.event), np.append(sample.times, np.inf)[later], self.own(sample.times)
        )

    def detection_limits(self, batch: range) -> Array:
        """The time below which a failure is left-censored: as `withdrawals`, with time reversed."""
        sample = self.sample
        below = sample.alive_until == 0
        shares = (below * sample.weight / np.cumsum(sample.weight))[0, ::-1]
        earlier = _next_flagged(shares, sample.width - 1 - self.units.source, self.draws(batch, "limits"))
        return np.where(self.own(below), self.own(sample.times), np.append(sample.times[0, ::-1], 0)[earlier])

    def visits(self, batch: range, times: Array) -> tuple[Array, Array]:
        """The visits on either side of each time. A unit is seen at the steady pace of its own interval, or
        of another failure's if it has none; the pace of an exact failure is continuous."""
        sample = self.sample
        paced = sample.event & (sample.alive_until > 0)
        widths, total = sample.times - sample.alive_until, np.cumsum(sample.weight * paced)
        donors = np.searchsorted(total, self.draws(batch, "visits") * total[-1])
        pace, seen = np.where(self.own(paced), self.own(widths), widths[0, donors]), self.own(sample.times)
        with np.errstate(all="ignore"):
            after = seen + pace * np.ceil((times - seen) / pace)
        after = np.where(np.isfinite(after), after, times)
        return after - pace, after

    def samples(self, batch: range) -> Samples:
        sample, times = self.sample, self.lifetimes(batch)
        row = None if sample.row is None else self.own(sample.row)
        if sample.complete:
            return Samples.of(times) if row is None else Samples.between(times, times, row=row)
        kind, entry = scheme(sample), self.own(sample.alive_from)
        ends = self.own(sample.times) if kind is Scheme.ONE_INSPECTION else self.withdrawals(batch)
        if np.any(self.dist.never_failing):  # a unit that never fails is watched until the study ends
            ends = np.minimum(ends, sample.times.max())
        if kind is Scheme.WATCHED:
            lower = upper = times
        elif kind is Scheme.ONE_INSPECTION:
            lower, upper = entry, ends
        elif kind is Scheme.COMMON_INSPECTIONS:
            schedule = _schedule(sample)
            ends, following = np.minimum(ends, schedule[-1]), np.searchsorted(schedule[:-1], times)
            lower, upper = schedule[following - 1], schedule[following]
        else:
            limits, (lower, upper) = self.detection_limits(batch), self.visits(batch, times)
            lower = np.where(times <= limits, entry, np.maximum(lower, np.maximum(limits, entry)))
            upper = np.where(times <= limits, limits, np.minimum(upper, ends))
        failed = times <= ends
        lower, upper = np.where(failed, np.minimum(lower, upper), ends), np.where(failed, upper, np.inf)
        return Samples.between(lower, upper, self.units.weight, entry, row)


def from_law(dist: Member, sample: Samples, replicates: int, seed: int) -> Iterator[Samples]:
    """Batches of resamples, unless `why_no_resamples` objects."""
    return from_laws(lambda _: dist, sample, replicates, seed)


def from_laws(
    of_observations: Callable[[Array], Member | Members],
    sample: Samples,
    replicates: int,
    seed: int,
    groups: Array | None = None,
) -> Iterator[Samples]:
    """As `from_law`, where each observation has a distribution of its own. `groups` numbers those alike."""
    if sample.tests:
        yield from progressive_resamples(of_observations, sample, replicates, seed)
        return
    units = _Units.of(of_observations(np.arange(sample.width)), sample)
    ends = None if groups is None else _ends_of_tests(sample, groups)
    resampler = _Resampler(of_observations(units.source), sample, units, seed, ends)
    for batch in replicate_batches(replicates, len(resampler.units.source)):
        yield resampler.samples(batch)


def from_units(sample: Samples, replicates: int, seed: int) -> Iterator[Samples]:
    """Batches in which the units themselves are drawn with replacement, as counts."""
    shares = sample.weight[0] / sample.n
    for batch in replicate_batches(replicates, sample.width):
        keys = replicate_uniforms(seed, ["bootstrap", "units"], batch, 1)[:, 0] * 2.0**53
        counts = [np.random.default_rng(int(key)).multinomial(sample.n, shares) for key in keys]
        yield Samples.between(*sample.bounds, counts, sample.alive_from, sample.row)
