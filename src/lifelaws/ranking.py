"""Rank fits by an information criterion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

_TIED = 1e-6


class _Fitted(Protocol):
    @property
    def non_regular(self) -> bool: ...


F = TypeVar("F", bound=_Fitted)


@dataclass(frozen=True)
class Ranked(Generic[F]):
    """`delta` is the distance from the best, and `weight` the Akaike weight. NaN without a criterion."""

    fit: F
    rank: float = math.nan
    delta: float = math.nan
    weight: float = math.nan

    @property
    def columns(self) -> dict[str, float]:
        return {"rank": self.rank, "delta": self.delta, "weight": self.weight}


def with_ranks(fits: Sequence[F], criterion: str = "aic") -> list[Ranked[F]]:
    """Each fit with its rank, in the order given."""
    scores = [getattr(fit, criterion) for fit in fits]
    finite = [score for score in scores if math.isfinite(score)]
    best = min(finite, default=math.nan)
    total = sum(math.exp((best - score) / 2) for score in finite)

    def with_rank(fit: F, score: float) -> Ranked[F]:
        if not math.isfinite(score):
            return Ranked(fit)
        rank = 1 + sum(other < score - _TIED for other in finite)
        return Ranked(fit, rank, score - best, math.exp((best - score) / 2) / total)

    return list(map(with_rank, fits, scores))


def ranked(fits: Sequence[F], criterion: str = "aic") -> list[Ranked[F]]:
    """Best first; fits that cannot be ranked last."""
    return sorted(with_ranks(fits, criterion), key=lambda one: math.inf if math.isnan(one.rank) else one.rank)


def best_regular(order: Sequence[Ranked[F]]) -> Ranked[F] | None:
    """The first ranked fit whose criterion has its usual justification."""
    return next((one for one in order if one.rank > 0 and not one.fit.non_regular), None)
