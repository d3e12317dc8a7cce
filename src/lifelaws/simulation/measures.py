"""Performance measures of an estimator, each with its Monte Carlo standard error.

Moments and intervals are over interior replicates, the only ones that have them. Medians are over all
that did not fail: a parameter on its way to a limit counts as being there.
"""

import math
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference import intervals
from lifelaws.inference.status import Status
from lifelaws.laws import properties
from lifelaws.laws.family import Family
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import Columns, Procedure, target_name
from lifelaws.simulation.summary import SummaryRow

Estimate = tuple[float, float]
_RUNAWAY = 7.0  # a factor of a thousand from the truth
_UNKNOWN = (math.nan, math.nan)


def _mean(values: Array) -> Estimate:
    if len(values) < 2:
        return (float(values[0]), math.nan) if len(values) else _UNKNOWN
    size = np.abs(values).max() or 1.0  # estimates on a ridge can be too large to square
    return float(size * (values / size).mean()), float(
        size * (values / size).std(ddof=1) / math.sqrt(len(values))
    )


def _root_mean_square(values: Array) -> Estimate:
    size = np.abs(values).max(initial=0) or 1.0
    mean, error = _mean((values / size) ** 2)
    return float(size * math.sqrt(mean)), float(size * error / (2 * math.sqrt(mean))) if mean else math.nan


def _median(values: Array) -> Estimate:
    """Its error is read off the order statistics that a binomial count puts two errors away."""
    if len(values) < 2:
        return (float(values[0]), math.nan) if len(values) else _UNKNOWN
    reach = min(0.5, 1 / math.sqrt(len(values)))
    low, below, above, high = np.sort(values)[
        np.round(
            np.array([0.5 - reach, 0.5, 0.5, 0.5 + reach]) * (len(values) - 1) + [0, -0.25, 0.25, 0]
        ).astype(int)
    ]
    return float((below + above) / 2), 0.0 if low == high else float(
        (high - low) / (4 * reach * math.sqrt(len(values)))
    )


def _at_their_limits(law: Family, columns: Columns, truth: dict[str, float]) -> Columns:
    """Put runaway parameters at the ends of their domains: where the solver stopped means nothing."""
    limits = {}
    for spec in (spec for spec in law.specs if spec.name in columns and not (spec.real or spec.shift)):
        distance = spec.coordinate(columns[spec.name]) - spec.coordinate(truth[spec.name])
        runaway = (columns["status"] != Status.INTERIOR.value) & (np.abs(distance) > _RUNAWAY)
        limits[spec.name] = np.where(
            runaway, np.where(distance > 0, spec.upper, spec.lower), columns[spec.name]
        )
    return columns | limits


def _share(flags: Array) -> Estimate:
    return (
        (float(flags.mean()), math.sqrt(flags.mean() * (1 - flags.mean()) / len(flags)))
        if len(flags)
        else _UNKNOWN
    )


def _limits(function: str | None, estimate: Array, error: Array, z: float) -> tuple[Array, Array]:
    """Plain Wald limits for parameters, as is customary; for functions, those of `Fit.band`."""
    if function is None:
        return estimate - z * error, estimate + z * error
    factor = np.exp(z * error / intervals.link_slope(function, estimate))
    if function != "reliability":
        return estimate / factor, estimate * factor
    odds = (1 - estimate) / estimate
    return 1 / (1 + odds * factor), 1 / (1 + odds / factor)


def _targets(scenario: Scenario, procedure: Procedure) -> list[tuple[str, str | None, float, float]]:
    """Name, function, true value and asymptotic standard error of the maximum likelihood estimate."""
    dist, held = scenario.dist, procedure.held(scenario)
    law = dist.law
    free = np.array([name not in held for name in law.parameters])
    information = (
        scenario.n
        * properties.information(dist, scenario.seen if scenario.censoring else None)[np.ix_(free, free)]
    )
    matrix = np.zeros((len(free), len(free)))
    scale = np.outer(*[np.diag(information) ** -0.5] * 2)
    regular = np.isfinite(information * scale).all() and np.linalg.eigvalsh(information * scale)[0] > 1e-12
    matrix[np.ix_(free, free)] = np.linalg.inv(information * scale) * scale if regular else np.nan
    found: list[tuple[str, str | None, float, float]] = [
        (name, None, scenario.truth[name], math.sqrt(matrix[i, i]))
        for i, name in enumerate(law.parameters)
        if free[i]
    ]
    first = np.array([dist.first])
    slopes = np.array([spec.slope(scenario.truth[spec.name], first[0]) for spec in law.specs])
    for function, at in procedure.points.items():
        value, gradient = intervals.linked(law, function, np.array(at, dtype=float), dist.theta[None], first)
        true = intervals.unlinked(function, value)[0]
        errors = intervals.delta_errors(np.where(free, gradient / slopes, 0), matrix[None])[
            0
        ] * intervals.link_slope(function, true)
        found += [
            (target_name(function, p), function, float(t), float(e))
            for p, t, e in zip(at, true, errors, strict=True)
        ]
    return found


def _measures(
    columns: Columns, name: str, function: str | None, true: float, z: float
) -> dict[str, Estimate]:
    interior = columns["status"] == Status.INTERIOR.value
    estimate, error = columns[name][interior], columns[f"se:{name}"][interior]
    everything = columns[name][~np.isnan(columns[name])]
    low, high = _limits(function, estimate, error, z)
    mean, mean_error = _mean(estimate)
    spread = _root_mean_square((estimate - mean) * math.sqrt(len(estimate) / max(len(estimate) - 1, 1)))
    return {
        "mean": (mean, mean_error),
        "bias": (mean - true, mean_error),
        "mse": _mean((estimate - true) ** 2),
        "rmse": _root_mean_square(estimate - true),
        "median": _median(everything),
        "median_bias": _median(everything - true),
        "median_absolute_error": _median(np.abs(everything - true)),
        "empirical_se": spread if len(estimate) > 1 else _UNKNOWN,
        "model_se": _root_mean_square(error),
        "coverage": _share((low <= true) & (true <= high)),
        "width": _mean(high - low),
        "median_width": _median(high - low),
        "not_interior": _share(~interior),
    }


def summarise(scenario: Scenario, procedure: Procedure, columns: Columns, level: float) -> list[SummaryRow]:
    """One row for each parameter and each function of them."""
    counts = {f"n_{status}": int((columns["status"] == status.value).sum()) for status in Status}
    rows, columns = [], _at_their_limits(scenario.dist.law, columns, scenario.truth)
    with np.errstate(all="ignore"):
        for name, function, true, asymptotic in _targets(scenario, procedure):
            row: dict[str, Any] = {
                "truth": scenario.truth,
                "censoring": scenario.censoring,
                "estimator": procedure.estimator,
                "n": scenario.n,
                "parameter": name,
                "true": true,
            }
            for measure, (value, error) in _measures(
                columns, name, function, true, intervals.critical_value(level)
            ).items():
                row |= {measure: value, f"{measure}_mcse": error}
            censored = 1 - float(columns["events"].mean()) / scenario.n
            row |= {"asymptotic_se": asymptotic, "replicates": len(columns["status"]), "censored": censored}
            row |= counts
            rows.append(SummaryRow(**row))
    return rows
