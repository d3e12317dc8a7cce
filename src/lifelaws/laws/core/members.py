"""A member of one family for each of many units."""

from functools import cached_property

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.laws.core.chain import EDGE
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import FAR_LOG_TIMES, Member, levelled_odds, log_odds


def nearest_values(law: Family, theta: Array, first: Array | float) -> dict[str, float]:
    """The parameters, stopped short of where they would overflow or round to an end of their domain."""
    return {
        spec.name: float(
            spec.value(np.clip(at, max(-spec.reach, spec.floor), min(spec.reach, spec.ceiling)), first)
        )
        for spec, at in zip(law.specs, theta, strict=True)
    }


def member_at(law: Family, theta: Array, first: Array | float) -> Member:
    """The member at these very coordinates, even where its `params` can only show an end of their domain."""
    member = Member(law, nearest_values(law, theta, first))
    member.theta = np.where([spec.shift for spec in law.specs], member.theta, theta)
    member.params = {name: float(value) for name, value in law.values(member.theta, member.first).items()}
    return member


class Members:
    """What likelihoods and resamples need of a `Member`, for arrays with the units on their last axis.
    `theta` is shaped (unit, coordinate). Cancellation is not corrected, as in any batch."""

    def __init__(self, law: Family, theta: Array, first: Array) -> None:
        self.law, self._theta, self._first = law, theta, first

    def _log(self, function: str, times: Array) -> Array:
        return self.law.at(function, times[:, None], self._theta, self._first)[:, 0]

    def logpdf(self, times: Array) -> Array:
        return self._log("log_pdf", times)

    def logcdf(self, times: Array) -> Array:
        return self._log("log_cdf", times)

    def logsf(self, times: Array) -> Array:
        return self._log("log_sf", times)

    @cached_property
    def final_odds(self) -> Array:
        """By the rule of `Member.never_failing`."""
        law, theta, first = self.law, self._theta, self._first
        final = -log_odds(law.values(theta, first)[law.cured]) if law.cured else np.full(len(theta), np.inf)
        if not (law.cured or (law.user_layers and not law.support.bounded)):
            return final

        def far_odds(units: Array, log_times: Array) -> Array:
            log_times = np.tile(log_times, (len(units), 1))
            return law.chain.evaluate("log_odds", log_times, theta[units, None], first[units, None])

        (slow,) = np.nonzero(~(far_odds(np.arange(len(theta)), FAR_LOG_TIMES[:1])[:, 0] > EDGE))
        if len(slow):
            level = levelled_odds(far_odds(slow, FAR_LOG_TIMES))
            final[slow] = np.where(np.isnan(level), final[slow], level)
        return final

    @property
    def never_failing(self) -> Array:
        return np.exp(-np.logaddexp(0, self.final_odds))

    def among_failing(self, odds: Array) -> Array:
        final = self.final_odds
        return -np.logaddexp(0, -final) - np.logaddexp(-np.logaddexp(0, final), -odds)

    def invert(self, odds: Array) -> Array:
        never = odds >= self.final_odds
        reached = np.where(never, self.final_odds - 1, odds)
        return np.where(never, np.inf, self.law.chain.invert(reached, self._theta, first=self._first))

    def time_at(self, log_time: Array) -> Array:
        name, support = self.law.threshold, self.law.support
        return support.time(
            log_time, self.law.values(self._theta, self._first)[name] if name else support.lower
        )
