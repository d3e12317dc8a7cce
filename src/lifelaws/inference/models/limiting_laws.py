"""The law at the end of a ridge: its name, and whether its density ends at a data point.

Some ridges near their limit so slowly that floating point ends first. For those, the trend along the
ridge decides: what shrinks like a power of the distance goes to 0, and what grows so has no bound.
"""

import math
from collections.abc import Mapping

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.model import Limit, Values
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import family, in_sentence, recognition
from lifelaws.laws.catalogue.relations import described_limit, named_limit
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.members import member_at

_SLOWEST_POWER = 0.38  # of the distance; the slowest ridges known go as its square root
_STEADY = 0.2  # how far that power may differ between the ends of the trail, as a share
_NEAR = 0.02  # the largest misfit that a trend may explain
# Sharpness, for each unit, of a density that has surely ended: one that vanishes at its end has under 1.
_CLIFF = 100
_NOBODY = -14.0  # log of a share of one in a million
_ENDS = {recognition.POWER_FUNCTION: "ends", recognition.UNIFORM: "ends", recognition.PARETO: "starts"}


class Ridge:
    """A boundary fit to one sample, whose parameters go to `ends`, and the trail that leads to it."""

    def __init__(self, sample: Samples, ends: Values, furthest: Member, trail: list[Member]) -> None:
        self._sample, self._ends, self._furthest, self._trail = sample, ends, furthest, trail
        self._known_quantiles: dict[bytes, Array] = {}
        self._entry = 0.0 if sample.entry is None else float(sample.entry.min())

    @staticmethod
    def _powers(values: list[float]) -> Array:
        """The p in value ~ distance^p, for each step of the trail. The whole trail doubles the distance."""
        with np.errstate(all="ignore"):
            return np.diff(np.log(values)) * (len(values) - 1) / math.log(2)

    def _log_times(self, member: Member, probabilities: Array) -> Array:
        """Quantiles on the chain's scale. A law that leaves next to nobody alive at the earliest entry
        says nothing about the time before, so its quantiles are those of the survivors."""
        log_sf = np.log1p(-probabilities)
        if (survivors := member.logsf(self._entry)) < _NOBODY:
            log_sf += survivors
        return member.invert(np.log(-np.expm1(log_sf)) - log_sf)

    def _quantiles(self, member: Member) -> Array:
        if (
            key := member.theta.tobytes()
        ) not in self._known_quantiles:  # each can take a numerical inversion
            self._known_quantiles[key] = self._log_times(member, recognition.PROBABILITIES)
        return self._known_quantiles[key]

    def breaks_off_at(self, time: float, upper: bool) -> bool:
        """Whether the density at this failure dwarfs the probability beyond it, without bound."""

        @np.errstate(all="ignore")
        def sharpness(member: Member) -> float:
            low, *_, high = self._quantiles(member)
            if upper:
                beyond = member.logsf(time)
            elif self._entry:
                survivors = member.logsf(self._entry)
                beyond = survivors + np.log(-np.expm1(member.logsf(time) - survivors))
            else:
                beyond = member.logcdf(time)
            density = member.logpdf(time) + member.log_stretch(member.log_elapsed(time))
            return float(np.exp(density - beyond) * (high - low))

        if sharpness(self._furthest) > _CLIFF * self._sample.n:
            return True
        powers = self._powers([sharpness(member) for member in self._trail])
        return len(powers) > 0 and bool((powers > _SLOWEST_POWER).all())

    def _recognised(self) -> str | None:
        def log_quantiles(member: Member) -> Array:
            with np.errstate(divide="ignore"):
                return np.log(member.time_at(self._quantiles(member)))

        # Short of its limit, a law can pass for one whose extra shape is on the way to a limit too.
        if law := recognition.recognised(log_quantiles(self._furthest), with_shapes=not self._trail):
            return law
        for lines in zip(*(recognition.nearness(log_quantiles(m)) for m in self._trail), strict=True):
            powers = -self._powers([line.misfit for line in lines])
            steady = np.ptp(powers) < _STEADY * powers.max() or powers[-1] > powers[0]
            if lines[-1].misfit < _NEAR and (powers > _SLOWEST_POWER).all() and steady:
                return lines[-1].law
        return None

    def _extrapolated_end(self, upper: bool) -> float:
        """The share on the other side of a time is a power of it, so two quantiles there give the end. A
        ridge stops once the law is right over the data, which may be long before it is right at its end."""
        shares = np.array([1e-2, 1e-4])
        near, far = np.log(
            self._furthest.time_at(self._log_times(self._furthest, shares if upper else 1 - shares))
        )
        return float(np.exp(2 * near - far))

    def _where_it_ends(self, law: str, breaks: dict[str, float]) -> str:
        upper = _ENDS[law] == "ends"
        edge = breaks.get("last" if upper else "first")
        if edge is None:
            return "" if self._trail else f", which {_ENDS[law]} at {self._extrapolated_end(upper):.6g}"
        named = "the largest time" if upper else "the smallest time"
        times = self._sample.times[0]
        return f", which {_ENDS[law]} at {named if edge in (times[0], times[-1]) else f'{edge:g}'}"

    def limit(self) -> Limit:
        law, samples = self._furthest.law, self._sample
        failures = samples.times[0][samples.exact[0]]
        breaks = {}
        for side, index in (("first", 0), ("last", -1)):
            if len(failures) and self.breaks_off_at(failures[index], upper=side == "last"):
                breaks[side] = float(failures[index])
        known = named_limit(law, self._ends)
        into = (known and known.into) or self._recognised() or described_limit(law, self._ends, breaks)
        if not into or into == law.expression:  # a law is no limit of itself
            return Limit(None, "", breaks)
        if not into.startswith("="):
            smaller = family(into, law.user_layers)
            return Limit(smaller.name, in_sentence(smaller.title), breaks)
        words = into[1:] + (self._where_it_ends(into, breaks) if into in _ENDS else "")
        article = "the " if words.partition(",")[0].endswith(" law") else ""
        return Limit(words, article + words, breaks)


def _uncured(member: Member) -> Member:
    law = member.law.uncured
    return member_at(law, member.theta[: len(law.parameters)], member.first)


def limit_of_units(
    law: Family, sample: Samples, ends: Values, edges: Mapping[str, tuple[float, list[Member]]]
) -> Limit:
    """Under effects or a cure, where only a known case is named. `edges` gives the "first" and the "last"
    failure, each with its own distribution at the furthest point and along the trail."""
    breaks = {}
    for side, (time, members) in edges.items():
        furthest, *trail = map(_uncured, members)
        if Ridge(sample, ends, furthest, trail).breaks_off_at(time, upper=side == "last"):
            breaks[side] = time
    if not (case := named_limit(law, ends)):
        return Limit(None, "", breaks)
    return Limit(case.law.name if case.law else case.title, case.title, breaks)
