"""Performance measures of an estimator, each with its Monte Carlo standard error.

Moments and intervals are over interior replicates, and those that are regular but for a threshold. Medians
are over all that did not fail: a parameter on its way to a limit counts as being there. A customary
optimiser's measures are all over the replicates that it returned, at face value, as a paper's would be.
Bayes's are over the converged posteriors, and of those over the estimates that have no flaw.
"""

import math
from itertools import product
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.uncertainty import bands, intervals
from lifelaws.laws.core.parametrised import Parametrised
from lifelaws.simulation.bayes_procedure import BayesProcedure
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.optimisers import CONVERGED, Ending
from lifelaws.simulation.replicates import Columns, Procedure, has_estimate
from lifelaws.simulation.shown_intervals import LOWEST_LEVEL
from lifelaws.simulation.summary import FAR_SHORT, SHORT, PosteriorRow, SummaryRow
from lifelaws.simulation.targets import Target, targets

Measure = tuple[float, float]  # a value and its Monte Carlo standard error
_RUNAWAY = 7.0  # a factor of a thousand from the truth
_UNKNOWN = (math.nan, math.nan)


def _mean(values: Array) -> Measure:
    if len(values) < 2:
        return (float(values[0]), math.nan) if len(values) else _UNKNOWN
    size = np.abs(values).max() or 1.0  # estimates on a ridge can be too large to square
    scaled = values / size
    return float(size * scaled.mean()), float(size * scaled.std(ddof=1) / math.sqrt(len(values)))


def _root_mean_square(values: Array) -> Measure:
    size = np.abs(values).max(initial=0) or 1.0
    mean, error = _mean((values / size) ** 2)
    return float(size * math.sqrt(mean)), float(size * error / (2 * math.sqrt(mean))) if mean else math.nan


def _median(values: Array) -> Measure:
    """Its standard error is a quarter of the distribution-free interval whose ends are the order
    statistics two binomial standard deviations from the middle."""
    if len(values) < 2:
        return (float(values[0]), math.nan) if len(values) else _UNKNOWN
    reach = min(0.5, 1 / math.sqrt(len(values)))
    places = np.array([0.5 - reach, 0.5, 0.5, 0.5 + reach]) * (len(values) - 1) + [0, -0.25, 0.25, 0]
    low, below, above, high = np.sort(values)[np.round(places).astype(int)]
    error = 0.0 if low == high else float((high - low) / (4 * reach * math.sqrt(len(values))))
    return float((below + above) / 2), error


def _at_their_limits(law: Parametrised, columns: Columns, truth: dict[str, float]) -> Columns:
    """Replace each estimate that is running to a limit by that end of its domain, since where the solver
    stopped on the way means nothing."""
    limits = {}
    for spec in (spec for spec in law.specs if spec.name in columns and not (spec.real or spec.shift)):
        distance = spec.coordinate(columns[spec.name]) - spec.coordinate(truth[spec.name])
        runaway = ~has_estimate(columns) & (np.abs(distance) > _RUNAWAY)
        limits[spec.name] = np.where(
            runaway, np.where(distance > 0, spec.upper, spec.lower), columns[spec.name]
        )
    return columns | limits


def _share(flags: Array) -> Measure:
    if not len(flags):
        return _UNKNOWN
    return float(flags.mean()), math.sqrt(flags.mean() * (1 - flags.mean()) / len(flags))


def _limits(function: str | None, estimate: Array, error: Array, z: float) -> tuple[Array, Array]:
    """Plain Wald limits for parameters, as is customary; for functions, those of `Fit.band`."""
    if function is None:
        return estimate - z * error, estimate + z * error
    factor = np.exp(z * error / bands.link_slope(function, estimate))
    if function != "reliability":
        return estimate / factor, estimate * factor
    odds = (1 - estimate) / estimate
    return 1 / (1 + odds * factor), 1 / (1 + odds / factor)


def _accuracy(estimate: Array, everything: Array, true: float) -> dict[str, Measure]:
    """Moments of `estimate` and medians of `everything`."""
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
    }


def _profile_coverage(law: Parametrised, columns: Columns, name: str, level: float) -> Measure:
    """Over the replicates that have a maximum, on the boundary too, as a fit has its profile intervals."""
    drops = columns.get(f"drop:{name}")
    if drops is None or level < LOWEST_LEVEL:
        return _UNKNOWN
    cut = np.full(len(drops), intervals.critical_value(level) ** 2 / 2)
    if name == law.threshold:  # at the first failure its drop is exponential, as in `intervals.profile_cut`
        cut[columns["threshold_estimate"] == 1] = -math.log1p(-level)
    return _share((drops <= cut)[~np.isnan(drops)])


def _converged_measures(
    law: Parametrised, columns: Columns, target: Target, level: float
) -> dict[str, Measure]:
    z = intervals.critical_value(level)
    used, values = has_estimate(columns), columns[target.name]
    estimate, error = values[used], columns[f"se:{target.name}"][used]
    known = ~np.isnan(error)  # a threshold at the first failure has no standard error
    low, high = _limits(target.function, estimate[known], error[known], z)
    link_low, link_high = low, high
    if target.function is None:
        spec = law.specs[law.parameters.index(target.name)]
        first = columns.get("first_failure", np.ones(len(used)))[used][known]
        centre = spec.coordinate(estimate[known], first)
        reach = z * error[known] / spec.slope(estimate[known], first)
        link_low, link_high = spec.value(centre - reach, first), spec.value(centre + reach, first)
    return _accuracy(estimate, values[~np.isnan(values)], target.true) | {
        "model_se": _root_mean_square(error[known]),
        "coverage": _share((low <= target.true) & (target.true <= high)),
        "width": _mean(high - low),
        "median_width": _median(high - low),
        "not_interior": _share(columns["status"] != Status.INTERIOR.value),
        "link_coverage": _share((link_low <= target.true) & (target.true <= link_high)),
        "link_median_width": _median(link_high - link_low),
        "profile_coverage": _profile_coverage(law, columns, target.name, level),
    }


def _logliks_lost(columns: Columns) -> Array:
    return columns["loglik_lost"][~np.isnan(columns["loglik_lost"])]


def _customary_measures(columns: Columns, target: Target) -> dict[str, Measure]:
    returned = columns[target.name][columns["status"] != Ending.FAILED.value]
    lost = _logliks_lost(columns)
    return {
        **_accuracy(returned, returned, target.true),
        **dict.fromkeys(("model_se", "coverage", "width", "median_width", "not_interior"), _UNKNOWN),
        "loglik_lost": _mean(lost),
        "median_loglik_lost": _median(lost),
        "short": _share(lost > SHORT),
        "far_short": _share(lost > FAR_SHORT),
        "ahead": _share(lost < -SHORT),
    }


def _shared(scenario: Scenario, procedure: Procedure, columns: Columns, optimiser: str) -> dict[str, Any]:
    """The fields that are the same for every target."""
    return {
        "truth": scenario.truth,
        "censoring": scenario.censoring,
        "estimator": procedure.estimator,
        "optimiser": optimiser,
        "n": scenario.n,
        "replicates": len(columns["status"]),
        "censored": 1 - float(columns["events"].mean()) / scenario.n,
        **{f"n_{status}": int((columns["status"] == status.value).sum()) for status in (*Status, *Ending)},
    }


def _of_target(target: Target, measures: dict[str, Measure]) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "parameter": target.name,
        "true": target.true,
        "asymptotic_se": target.asymptotic_se,
    }
    for measure, (value, error) in measures.items():
        fields |= {measure: value, f"{measure}_mcse": error}
    return fields


@np.errstate(all="ignore")
def summarise(
    scenario: Scenario, procedure: Procedure, columns: Columns, level: float, optimiser: str = CONVERGED
) -> list[SummaryRow]:
    """One row for each parameter and each function of them."""
    shared = _shared(scenario, procedure, columns, optimiser)
    if optimiser == CONVERGED:
        columns = _at_their_limits(scenario.estimated, columns, scenario.truth)
        shared["n_threshold"] = int(has_estimate(columns).sum()) - shared["n_interior"]
    else:
        shared["max_loglik_lost"] = float(max(_logliks_lost(columns), default=math.nan))
    rows = []
    for target in targets(scenario, procedure):
        if optimiser == CONVERGED:
            measures = _converged_measures(scenario.estimated, columns, target, level)
        else:
            measures = _customary_measures(columns, target)
        rows.append(SummaryRow(**shared, **_of_target(target, measures)))
    return rows


def _credible_measures(columns: Columns, target: Target) -> dict[str, Measure]:
    measures = dict.fromkeys(("model_se", "not_interior"), _UNKNOWN)
    for kind, prefix in (("hpd", ""), ("equal_tailed", "equal_tailed_")):
        low, high = (columns[f"{kind}_{end}:{target.name}"] for end in ("lower", "upper"))
        low, high = low[~np.isnan(low)], high[~np.isnan(low)]
        measures |= {
            f"{prefix}coverage": _share((low <= target.true) & (target.true <= high)),
            f"{prefix}width": (math.inf, math.nan) if np.isinf(high - low).any() else _mean(high - low),
            f"{prefix}median_width": _median(high - low),
        }
    return measures


@np.errstate(all="ignore")
def summarise_posteriors(
    scenario: Scenario, procedure: BayesProcedure, columns: Columns
) -> list[PosteriorRow]:
    """One row for each loss and target."""
    statuses = {name: columns["status"] == name for name in ("converged", "unreliable", "improper")}
    converged = statuses["converged"]
    shared = _shared(scenario, procedure, columns, CONVERGED)
    shared |= {f"n_{name}": int(flags.sum()) for name, flags in statuses.items()}
    shared["n_prior_decides"] = sum(
        "prior_decides" in text for text in columns["reasons"][converged].tolist()
    )
    rows = []
    for loss, target in product(procedure.losses, targets(scenario, procedure)):
        flaws = columns[f"flaw:{loss}:{target.name}"][converged]
        values = columns[f"{loss}:{target.name}"][converged][flaws == ""]
        nonexistent = int(np.isin(flaws, ["infinite", "not_positive"]).sum())
        measures = _accuracy(values, values, target.true) | _credible_measures(columns, target)
        rows.append(
            PosteriorRow(
                **shared,
                **_of_target(target, measures),
                loss=loss,
                n_used=len(values),
                n_nonexistent=nonexistent,
                n_doubtful=len(flaws) - len(values) - nonexistent,
            )
        )
    return rows
