"""The coefficients of a fit with effects, and the ratios that they stand for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lifelaws.inference.estimate import Estimate
from lifelaws.inference.testing.p_values import PValue, bounded
from lifelaws.inference.uncertainty.intervals import Limits, limits

_NONE = (math.nan, math.nan)


@dataclass(frozen=True)
class CoefficientRow:
    """`name` is the parameter's. Limits and p-value are Wald's. Without a finite estimate, `estimate` is the
    limit that the coefficient goes to, or NaN, and the rest are NaN."""

    name: str
    on: str
    term: str
    estimate: float
    se: float
    lower: float
    upper: float
    p_value: float
    p_is_bound: bool = False


@dataclass(frozen=True)
class RatioRow:
    """The exponential of a coefficient. `kind` says what it is a ratio of, such as "hazard ratio"."""

    name: str
    on: str
    term: str
    kind: str
    ratio: float
    lower: float
    upper: float


def coefficients(fit: Estimate, level: float) -> list[CoefficientRow]:
    if not fit.problem.model.coefficients:
        return []
    wald, errors, estimates, rows = limits(fit, level, "wald"), fit.standard_errors, fit.reported, []
    for spec in fit.problem.model.coefficients:
        estimate, error = estimates[spec.name], errors.get(spec.name, math.nan)
        lower, upper = wald.get(spec.name, _NONE)
        p = (
            bounded(math.erfc(abs(estimate / error) / 2**0.5))
            if math.isfinite(upper - lower)
            else PValue(math.nan)
        )
        rows.append(
            CoefficientRow(spec.name, spec.on, spec.term, estimate, error, lower, upper, p.value, p.is_bound)
        )
    return rows


@np.errstate(over="ignore")
def ratios(fit: Estimate, found: Mapping[str, Limits]) -> list[RatioRow]:
    """With the limits `found` for the coefficients."""
    estimates = fit.reported
    return [
        RatioRow(
            spec.name,
            spec.on,
            spec.term,
            spec.ratio,
            *np.exp([estimates[spec.name], *found.get(spec.name, _NONE)]).tolist(),
        )
        for spec in fit.problem.model.coefficients
        if spec.ratio
    ]
