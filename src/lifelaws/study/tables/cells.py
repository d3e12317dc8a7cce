"""Intervals and quantiles, as the cells of a table and the columns of its CSV file."""

import math
from collections.abc import Mapping

import numpy as np

from lifelaws.inference.records import FitRecord
from lifelaws.inference.uncertainty.intervals import Limits
from lifelaws.render.text import MISSING, number
from lifelaws.study.comparison import Comparison

SHARES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9)
NO_LIMITS = (math.nan, math.nan)
NEVER_NOTE = "Never: at the estimates, so large a share does not fail, since the rest are cured."
POINTWISE_NOTE = "Intervals are pointwise, and taken on the log scale (logit for reliability)."
_ENDS = ("lower", "upper")


def interval(limits: Limits, digits: int = 4) -> str:
    return (
        MISSING if np.isnan(limits).all() else f"({number(limits[0], digits)}, {number(limits[1], digits)})"
    )


def with_limits(estimate: float, limits: Limits, digits: int) -> str:
    """For a sentence, which leaves out limits that are missing."""
    return number(estimate, digits) + ("" if np.isnan(limits).all() else f" {interval(limits, digits)}")


def bracketed(error: float, digits: int) -> str:
    return "" if math.isnan(error) else f"({number(error, digits)})"


def profile_set(record: FitRecord, name: str, digits: int) -> str:
    pieces = record.profile_pieces.get(name) or [record.profile.get(name, NO_LIMITS)]
    return r" $\cup$ ".join(interval(piece, digits) for piece in pieces)


def limits_of(comparison: Comparison, record: FitRecord, name: str) -> dict[str, Limits]:
    found = {"wald": record.wald.get(name, NO_LIMITS), "profile": record.profile.get(name, NO_LIMITS)}
    if resampled := comparison.intervals.get(record.key):
        found["bootstrap"] = resampled.limits.get(name, NO_LIMITS)
    return found


def limit_columns(limits: Mapping[str, Limits]) -> dict[str, float]:
    """The CSV columns of each kind of interval, such as wald_lower and wald_upper."""
    return {f"{kind}_{end}": pair[i] for kind, pair in limits.items() for i, end in enumerate(_ENDS)}


def is_never(record: FitRecord, quantile: float) -> bool:
    return bool(record.law.cured) and quantile == math.inf
