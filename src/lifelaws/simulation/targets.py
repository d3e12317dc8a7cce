"""What a simulation estimates: true values, and the standard errors that large-sample theory gives."""

import math
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.uncertainty import bands
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import Procedure, target_name

_SINGULAR = 1e-12  # the least eigenvalue of the information, scaled to a unit diagonal, that is no rounding


@dataclass(frozen=True)
class Target:
    name: str
    function: str | None  # None for a parameter
    true: float
    asymptotic_se: float  # of the maximum likelihood estimate


def _covariance(scenario: Scenario, free: Array) -> Array:
    """The inverse of the expected information: 0 for held parameters, NaN if it is singular. A threshold
    with infinite information is estimated so fast that it counts as held."""
    each, law = scenario.scheme.information(scenario.dist), scenario.dist.law
    free = free & ~(np.isnan(np.diag(each)) & [name == law.threshold for name in law.parameters])
    if not free.any():
        return np.zeros(each.shape)
    information = scenario.n * each[np.ix_(free, free)]
    scale = np.outer(*[np.diag(information) ** -0.5] * 2)
    scaled = information * scale
    regular = np.isfinite(scaled).all() and np.linalg.eigvalsh(scaled)[0] > _SINGULAR
    matrix = np.zeros((len(free), len(free)))
    matrix[np.ix_(free, free)] = np.linalg.inv(scaled) * scale if regular else np.nan
    return matrix


def targets(scenario: Scenario, procedure: Procedure) -> list[Target]:
    dist, held = scenario.dist, procedure.held(scenario)
    if scenario.effects:
        return [
            Target(name, None, true, math.nan) for name, true in scenario.truth.items() if name not in held
        ]
    law = dist.law
    free = np.array([name not in held for name in law.parameters])
    matrix = _covariance(scenario, free)
    found = [
        Target(name, None, scenario.truth[name], math.sqrt(matrix[i, i]) or math.nan)
        for i, name in enumerate(law.parameters)
        if free[i]
    ]
    first = np.array([dist.first])
    slopes = law.slopes(scenario.truth, first[0])
    for function, at in procedure.points.items():
        value, gradient = scenario.estimated.linked(
            function, np.array(at, dtype=float), dist.theta[None], first
        )
        true = bands.unlinked(function, value)[0]
        linked_errors = bands.delta_errors(
            np.where(np.diag(matrix) != 0, gradient / slopes, 0), matrix[None]
        )[0]
        errors = linked_errors * bands.link_slope(function, true)
        found += [
            Target(target_name(function, point), function, float(value), float(error))
            for point, value, error in zip(at, true, errors, strict=True)
        ]
    return found
