"""What the fits to one data set show. Every paragraph on them words this, so that no two disagree."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from lifelaws.inference.effects.labels import Labelled
from lifelaws.inference.records import FitRecord
from lifelaws.inference.testing.bootstrap import LikelihoodRatio
from lifelaws.inference.testing.terms import TermTest
from lifelaws.inference.testing.vuong import Vuong
from lifelaws.ranking import Ranked, ranked
from lifelaws.study.comparison import Comparison

SIZE = 0.05  # of every test that is read
CLOSE = 2  # in AIC
FIT_TESTS = {"ad": "Anderson-Darling", "ks": "KS", "cvm": "Cramér-von Mises"}


class Lead(Enum):
    """How the leader stands to one rival."""

    CLOSE = auto()  # within CLOSE in AIC, whatever a test says
    UNCONFIRMED = auto()  # further ahead, but the test does not separate the two
    CONFIRMED = auto()  # further ahead, and the test agrees
    BY_AIC = auto()  # further ahead, and no test of the pair adds to that


@dataclass(frozen=True)
class Rival:
    """`test` is the one that could confirm the lead. That of a leader within its rival cannot."""

    fit: FitRecord
    delta: float
    test: LikelihoodRatio | Vuong | None
    fits_worse: bool  # the test of fit rejects it, and not the leader

    @property
    def lead(self) -> Lead:
        if self.delta < CLOSE:
            return Lead.CLOSE
        if self.test is None or (self.fits_worse and self.test.p_value > SIZE):
            return Lead.BY_AIC
        return Lead.CONFIRMED if self.test.p_value <= SIZE else Lead.UNCONFIRMED


@dataclass(frozen=True)
class TermFinding:
    """A term of the leading regression. `dissenting` are the other models whose test of it ends otherwise."""

    test: TermTest
    coefficients: list[Labelled]
    dissenting: list[FitRecord]

    @property
    def is_tested(self) -> bool:
        return not math.isnan(self.test.p_value)

    @property
    def is_significant(self) -> bool:
        return self.test.p_value <= SIZE


def _disagree(ours: TermTest, theirs: TermTest) -> bool:
    low, high = sorted([ours.p_value, theirs.p_value])
    return (ours.on, ours.term) == (theirs.on, theirs.term) and low <= SIZE < high


@dataclass(frozen=True)
class Conclusion:
    comparison: Comparison

    @cached_property
    def order(self) -> list[Ranked[FitRecord]]:
        return [one for one in ranked(self.comparison.fits) if one.rank > 0]

    @property
    def leader(self) -> FitRecord | None:
        return self.order[0].fit if self.order else None

    @property
    def unranked(self) -> list[FitRecord]:
        return [fit for fit in self.comparison.fits if all(fit is not one.fit for one in self.order)]

    @cached_property
    def rivals(self) -> list[Rival]:
        if self.leader is None:
            return []
        tests: dict[str, LikelihoodRatio | Vuong] = {one.second: one for one in self.comparison.vuong_tests}
        tests |= {one.null: one for one in self.comparison.nested if one.alternative == self.leader.key}
        made = {key: test for key, test in tests.items() if not math.isnan(test.p_value)}
        worse = set() if self.leader_is_rejected else {fit.key for fit in self.rejected}
        return [
            Rival(one.fit, one.delta, made.get(one.fit.key), one.fit.key in worse) for one in self.order[1:]
        ]

    def rivals_that_are(self, lead: Lead) -> list[Rival]:
        return [rival for rival in self.rivals if rival.lead is lead]

    @property
    def regression(self) -> FitRecord | None:
        """The model whose effects are read. It is the leader, unless that has none."""
        return self.comparison.best_regression

    @cached_property
    def terms(self) -> list[TermFinding]:
        best = self.regression
        if best is None:
            return []
        return [
            TermFinding(
                test,
                [one for one in best.coefficients if (one.on, one.term) == (test.on, test.term)],
                [fit for fit in self.comparison.fits if any(_disagree(test, own) for own in fit.term_tests)],
            )
            for test in best.term_tests
        ]

    @cached_property
    def tested(self) -> list[FitRecord]:
        """The fits that have the Anderson-Darling test, which is the one that decides."""
        return [fit for fit in self.comparison.fits if fit.goodness.get("ad_p_bootstrap", math.nan) >= 0]

    @staticmethod
    def rejecting(fit: FitRecord) -> list[str]:
        """The bootstrap tests that reject a fit."""
        return [name for name in FIT_TESTS if fit.goodness.get(f"{name}_p_bootstrap", math.nan) <= SIZE]

    @property
    def rejected(self) -> list[FitRecord]:
        return [fit for fit in self.tested if "ad" in self.rejecting(fit)]

    @property
    def kept(self) -> list[FitRecord]:
        return [fit for fit in self.tested if "ad" not in self.rejecting(fit)]

    @property
    def leader_is_rejected(self) -> bool:
        return any(fit is self.leader for fit in self.rejected)
