"""Rank fit records by an information criterion."""

import math
from collections.abc import Sequence
from typing import Any


def with_ranks(records: Sequence[dict[str, Any]], criterion: str = "aic") -> list[dict[str, Any]]:
    """Each record with its rank, distance from the best and Akaike weight; NaN without a criterion."""
    scores = [record[criterion] for record in records if math.isfinite(record[criterion])]
    best = min(scores, default=math.nan)
    total = sum(math.exp((best - score) / 2) for score in scores)

    def standing(score: float) -> dict[str, float]:
        if not math.isfinite(score):
            return dict.fromkeys(("rank", "delta", "weight"), math.nan)
        rank = 1 + sum(other < score - 1e-6 for other in scores)
        return {"rank": rank, "delta": score - best, "weight": math.exp((best - score) / 2) / total}

    return [record | standing(record[criterion]) for record in records]


def ranked(records: Sequence[dict[str, Any]], criterion: str = "aic") -> list[dict[str, Any]]:
    """Best first; records that cannot be ranked last."""
    return sorted(
        with_ranks(records, criterion), key=lambda r: math.inf if math.isnan(r["rank"]) else r["rank"]
    )
