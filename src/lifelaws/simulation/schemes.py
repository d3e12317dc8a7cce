"""What a life test sees of its units' lifetimes, and the information that it can expect from that."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.progressive import observed
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties import moments
from lifelaws.simulation.censoring_settings import PROGRESSIVE_OPTIONS

_QUANTILES = 20_000  # over which the share that random censoring takes is averaged
_EXACT_UP_TO = 1000  # units in a progressive test; the exact information costs n^2, and differs by 1/n


class Scheme(Protocol):
    def observe(self, times: Array, uniforms: Callable[[], Array]) -> Samples:
        """What the test records of `times`, the lifetimes by sample and unit. `uniforms` draws one more
        random number for each unit, from a stream of its own."""

    def information(self, dist: Member) -> Array:
        """Expected information in the parameters, per unit on test."""


class Complete:
    def observe(self, times: Array, uniforms: Callable[[], Array]) -> Samples:
        return Samples.of(times)

    def information(self, dist: Member) -> Array:
        return moments.information(dist)


class Ended(ABC):
    """Each unit is followed until it fails or its test ends."""

    @abstractmethod
    def ends(self, times: Array, uniforms: Callable[[], Array]) -> Array | float: ...

    def observe(self, times: Array, uniforms: Callable[[], Array]) -> Samples:
        ends = self.ends(times, uniforms)
        return Samples.of(np.minimum(times, ends), times <= ends)


@dataclass(frozen=True)
class FixedTime(Ended):
    """Type I censoring."""

    end: float

    def ends(self, times: Array, uniforms: Callable[[], Array]) -> float:
        return self.end

    def information(self, dist: Member) -> Array:
        return moments.information(dist, lambda x: np.where(x <= self.end, 1.0, 0.0))


@dataclass(frozen=True)
class FixedFailures(Ended):
    """Type II censoring."""

    failures: int
    n: int

    def ends(self, times: Array, uniforms: Callable[[], Array]) -> Array:
        return np.sort(times, axis=1)[:, self.failures - 1, None]

    def information(self, dist: Member) -> Array:
        """For large n, when the test ends at a quantile."""
        return FixedTime(float(dist.ppf(self.failures / self.n))).information(dist)


@dataclass(frozen=True)
class RandomEnds(Ended):
    """Random censoring, at exponential times."""

    rate: float

    def ends(self, times: Array, uniforms: Callable[[], Array]) -> Array:
        return -np.log(uniforms()) / self.rate

    def information(self, dist: Member) -> Array:
        return moments.information(dist, lambda x: np.exp(-self.rate * x))


@dataclass(frozen=True)
class Progressive:
    """At the i-th failure, `removals[i]` of the survivors are taken off test at random. With a `group_size`,
    what is counted is groups, of which only the first failure is seen.

    The test ends at the last planned failure, but by `end_time`, and not before `min_time`. After
    `adapt_time` nothing is removed until the last failure.
    """

    removals: list[int]
    group_size: int = 1
    end_time: float = math.inf
    min_time: float = 0.0
    adapt_time: float = math.inf
    dist: Member | None = None  # needed for groups

    def _removed(self, failure: int, time: float, survivors: int) -> int:
        if failure >= len(self.removals) - 1:
            return survivors if time >= self.min_time else 0
        return 0 if time > self.adapt_time else self.removals[failure]

    def _run(
        self, lifetimes: list[float], by_lifetime: list[int], ends: Array | None = None
    ) -> list[tuple[float, int]]:
        """Each failure with its removals, whose times go to `ends`. A unit's number says nothing of its
        lifetime, so to remove the highest is to remove at random."""
        on_test = dict.fromkeys(range(len(lifetimes)))
        failures = list[tuple[float, int]]()
        for unit in by_lifetime:
            if unit in on_test:
                del on_test[unit]
                failures.append(
                    (lifetimes[unit], self._removed(len(failures), lifetimes[unit], len(on_test)))
                )
                for _ in range(failures[-1][1]):
                    removed, _ = on_test.popitem()
                    if ends is not None:
                        ends[removed] = lifetimes[unit]
        return failures

    def ends(self, times: Array, uniforms: Callable[[], Array]) -> Array:
        """When each of these unlike units would leave the test. They are first numbered at random."""
        found = np.empty(times.shape)
        for i, order in enumerate(uniforms().argsort(axis=1)):
            lifetimes = times[i, order]
            ends = np.full(len(order), np.inf)
            last, _ = self._run(lifetimes.tolist(), lifetimes.argsort().tolist(), ends)[
                len(self.removals) - 1
            ]
            found[i, order] = np.minimum(ends, min(max(last, self.min_time), self.end_time))
        return found

    def observe(self, times: Array, uniforms: Callable[[], Array]) -> Samples:
        if self.dist and self.group_size > 1:
            times = np.minimum(self.dist.ppf(-np.expm1(self.dist.logsf(times) / self.group_size)), times)
        runs = list(map(self._run, times.tolist(), np.argsort(times, axis=1).tolist()))
        longest, planned = max(map(len, runs)), len(self.removals)
        failures, removed = np.array([run + [(math.inf, 0)] * (longest - len(run)) for run in runs]).T
        end = np.minimum(np.maximum(failures[planned - 1, :, None], self.min_time), self.end_time)
        return Samples.between(*observed(failures.T, removed.T, times.shape[1], self.group_size, end))

    def _typical(self, dist: Member) -> "Progressive":
        """The fixed scheme that this one becomes when every failure comes at its expected hazard."""
        survivors = int(self._at_risk[0])
        hazard = 0.0
        removals = list[int]()
        in_hazards = replace(
            self, min_time=dist.cumhazard(self.min_time), adapt_time=dist.cumhazard(self.adapt_time)
        )
        while survivors:
            hazard += 1 / (survivors * self.group_size)
            removals.append(in_hazards._removed(len(removals), hazard, survivors - 1))
            survivors -= removals[-1] + 1
        return Progressive(removals)

    @cached_property
    def _at_risk(self) -> Array:
        """The units on test before each failure, and after the last."""
        return np.append(np.cumsum(np.array(self.removals[::-1]) + 1)[::-1], 0)

    @cached_property
    def _seen_by_rank(self) -> Array:
        """The chance that the unit with the j-th shortest life is still on test when it fails."""
        n, seen = self._at_risk[0], []
        failures_so_far = np.eye(1, len(self._at_risk))[0]  # their distribution
        for rank in range(n):
            one_more = failures_so_far * np.minimum(self._at_risk / (n - rank), 1)
            failures_so_far = failures_so_far - one_more + np.roll(one_more, 1)
            seen.append(one_more.sum())
        return np.array(seen)

    def seen(self, cumulative_hazard: Array) -> Array:
        """The chance that a unit which fails at this cumulative hazard is still on test."""
        n, hazard = self._at_risk[0], np.clip(cumulative_hazard, 1e-300, 700)
        if n > _EXACT_UP_TO:
            expected = np.cumsum(1 / self._at_risk[:-1])  # the cumulative hazard at each failure
            return self._at_risk[np.searchsorted(expected, hazard)] / n * np.exp(hazard)
        # The number of other units with shorter lives is binomial.
        shorter, hazard = np.arange(n), hazard[..., None]
        log_ways = np.append(0, np.cumsum(np.log((n - shorter[1:]) / shorter[1:])))
        log_chance = log_ways + shorter * np.log(-np.expm1(-hazard)) - (n - 1 - shorter) * hazard
        return np.exp(log_chance) @ self._seen_by_rank

    def information(self, dist: Member) -> Array:
        """For large n, where the removals depend on the times."""
        typical, size = self._typical(dist), self.group_size

        def seen(x: Array) -> Array:
            hazard = np.minimum(dist.cumhazard(x), 700)
            return (x <= self.end_time) * size * np.exp((1 - size) * hazard) * typical.seen(size * hazard)

        return moments.information(dist, seen)


@dataclass(frozen=True)
class Inspected:
    """Each unit is known only to have failed between two inspections, or to have outlived the last."""

    inspections: list[float]

    def observe(self, times: Array, uniforms: Callable[[], Array]) -> Samples:
        edges = np.array([0, *self.inspections, np.inf])
        cells = np.searchsorted(self.inspections, times)
        if len(edges) > times.shape[1]:
            return Samples.between(edges[cells], edges[cells + 1])
        counts = np.array([np.bincount(one, minlength=len(edges) - 1) for one in cells])
        return Samples.between(edges[:-1], edges[1:], counts)

    @np.errstate(all="ignore")
    def information(self, dist: Member) -> Array:
        """That of the multinomial counts."""
        times = np.array(self.inspections)
        cdf, sf = dist.cdf(times), dist.sf(times)
        density_in_odds = (cdf * sf)[:, None]
        slopes = np.where(
            density_in_odds > 0, density_in_odds * dist.score("log_odds", dist.log_elapsed(times)), 0
        )
        changes = np.diff(slopes, axis=0, prepend=0, append=0)
        # Each cell's chance comes from the tail that it lies in.
        chances = np.where(
            np.append(0, cdf) < 0.5, np.diff(cdf, prepend=0, append=1), -np.diff(sf, prepend=1, append=0)
        )
        possible = chances > 0
        return (changes[possible].T / chances[possible]) @ changes[possible]


def removal_scheme(n: int, failures: int, pattern: str) -> list[int]:
    if pattern == "evenly":
        return np.diff(np.arange(failures + 1) * (n - failures) // failures).tolist()
    removals = [0] * failures
    removals[0 if pattern == "first" else -1] = n - failures
    return removals


class Lifetimes(Protocol):
    """Their quantiles, by which a censored fraction is met."""

    def ppf(self, share: Any, /) -> Any: ...

    def isf(self, share: Any, /) -> Any: ...


def _rate_that_censors(dist: Lifetimes, fraction: float) -> float:
    from scipy.optimize import brentq

    times = dist.ppf((np.arange(_QUANTILES) + 0.5) / _QUANTILES)
    with np.errstate(over="ignore"):
        return math.exp(brentq(lambda r: -np.expm1(-math.exp(r) * times).mean() - fraction, -700, 700))


def scheme_of(censoring: Mapping[str, Any] | None, dist: Lifetimes, n: int) -> Scheme:
    """From checked settings. A `fraction` to be censored is met on average, or as nearly as n allows."""
    if not censoring:
        return Complete()
    kind, setting = censoring["type"], censoring.get
    options = {key: censoring[key] for key in PROGRESSIVE_OPTIONS if key in censoring}
    member = dist if isinstance(dist, Member) else None
    if "removals" in censoring:
        return Progressive(censoring["removals"], dist=member, **options)
    if "times" in censoring:
        return Inspected(censoring["times"])
    if kind == "random":
        return RandomEnds(setting("rate") or _rate_that_censors(dist, censoring["fraction"]))
    if kind in ("type2", "progressive"):
        failures = setting("failures") or max(1, round(n * (1 - censoring["fraction"])))
        if kind == "type2":
            return FixedFailures(failures, n)
        return Progressive(removal_scheme(n, failures, censoring["removed"]), dist=member, **options)
    end = setting("time") or float(dist.isf(censoring["fraction"]))
    if kind == "type1":
        return FixedTime(end)
    return Inspected(np.linspace(0, end, censoring["inspections"] + 1)[1:].tolist())
