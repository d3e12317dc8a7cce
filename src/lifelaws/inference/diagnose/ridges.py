"""Describe a fit that is not regular: where its parameters go, and what the data leave open."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose import flat_directions
from lifelaws.inference.diagnose.status import ARRIVED, FAR_OUT, at_wall, shortfall
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT, Problem

WEAK_ERROR = 1.5  # a standard error in log parameters at which a 95% interval spans a factor of 350
MIMICKED = 10  # a variance inflation factor: the usual rule of thumb for collinearity
_SHOWN_WEIGHT = 0.1  # a parameter that moves under a tenth as fast as the leader is not worth naming
_STEPS_BACK, _STEP_ITERATIONS = 4, 40  # of a trail, and of the solver in each

# Distances are in log parameters, from those that are all 1 in the data's own unit of time.
_FLAT = 1e-3  # a curvature: a standard error of about 30
_FLAT_RIDGE = 1e-2  # curvature times distance: the slope that would be left, as ridges flatten outwards
_SURELY_OUT = 8  # a factor of 3,000: where such a coordinate lies says more than the tangent does
_FOLLOWS = 0.3  # a move along the whole ridge; a parameter with a finite limit has next to none
_FLAT_DAMPING, _SINGULAR_DAMPING = 1e-6, 1e-13  # keep flat followers still, and the system solvable


def ridge_tangent(hessian: Array, lead: int) -> Array:
    """How the other coordinates' optimum moves with the leading one, by the implicit function theorem."""
    rest = np.arange(len(hessian)) != lead
    scale = 1 / np.sqrt(np.maximum(np.abs(np.diag(hessian)[rest]), 1))
    inner = hessian[np.ix_(rest, rest)] * np.outer(scale, scale)
    tangent = np.ones(len(hessian))
    tangent[rest] = -scale * np.linalg.solve(
        inner
        + _FLAT_DAMPING * np.diag(np.abs(np.diag(inner)) < _FLAT)
        + _SINGULAR_DAMPING * np.eye(len(inner)),
        scale * hessian[rest, lead],
    )
    return tangent


def drift(problem: Problem, solution: Solution) -> dict[str, float]:
    """The end of its domain that each runaway parameter is heading for, from a single solution.

    The coordinate that is furthest out leads; those that must move with it to stay on the ridge follow.
    Further leaders are taken while far-out coordinates remain that are flat in their own right.
    """
    if problem.model.coefficients:  # its coordinates are not its parameters'
        return flat_directions.ends(problem, solution)
    free = np.flatnonzero(~problem.held)
    offset = (solution.theta - problem.centre(ONE_POINT))[0, free]
    hessian = solution.hessian[0][np.ix_(free, free)]
    direction, left = np.zeros(len(free)), np.arange(len(free))
    while len(left):
        block = hessian[np.ix_(left, left)]
        tangents = [ridge_tangent(block, i) for i in range(len(left))]
        curvature = np.array([abs(t @ block[i]) for i, t in enumerate(tangents)])
        distance = np.abs(offset[left])
        flat = (curvature * np.maximum(distance, 1) < _FLAT_RIDGE) & (distance > FAR_OUT)
        if not flat.any() and direction.any():
            break
        lead = int(np.argmax(np.where(flat, distance, 0) if flat.any() else distance))
        move = tangents[lead] * offset[left[lead]]
        direction[left] = np.where((direction[left] == 0) & (np.abs(move) > _FOLLOWS), move, direction[left])
        left = np.delete(left, lead)
        if not direction.any():
            break
    direction = np.where((direction != 0) & (np.abs(offset) > _SURELY_OUT), offset, direction)
    direction = np.where(at_wall(problem, solution, ONE_POINT)[0, free], offset, direction)
    ends = {}
    for i, move in zip(free, direction, strict=True):
        spec = problem.model.specs[i]
        if move:
            top = float(problem.samples.first_failure[0]) if spec.shift else spec.upper
            ends[spec.name] = top if move > 0 else spec.lower
    return ends


def trail(problem: Problem, here: Solution) -> list[Array]:
    """Points of a ridge from half the distance to the furthest, in equal ratios. Empty if the fit has
    arrived, or if the way back is lost."""
    if shortfall(problem, here, ONE_POINT)[0] < ARRIVED:
        return []
    free = np.flatnonzero(~problem.held)
    offset = (here.theta - problem.centre(ONE_POINT))[0, free]
    lead = int(np.argmax(np.abs(offset * here.gradient[0, free])))
    held, distance, points = np.arange(len(problem.held)) == free[lead], offset[lead], [here.theta[0]]
    for _ in range(_STEPS_BACK):
        move = distance * (0.5 ** (1 / _STEPS_BACK) - 1)
        starts = np.repeat(here.theta, 2, axis=0)
        starts[0, free[lead]] += move
        starts[1, free] += move * ridge_tangent(here.hessian[0][np.ix_(free, free)], lead)
        found = problem.solve(starts, np.zeros(2, dtype=int), held, _STEP_ITERATIONS, radius=0.5)
        here, distance = found[np.argmin(found.value, keepdims=True)], distance + move
        if not np.isfinite(here.value[0]):
            return []
        points.insert(0, here.theta[0])
    return points


def weak_direction(problem: Problem, covariance: Array) -> dict[str, float]:
    """The combination of coordinates that the data barely determine, scaled to a largest weight of 1."""
    (free,) = np.nonzero(~problem.held[: problem.model.explored])
    if not (specs := [problem.model.specs[i] for i in free]):
        return {}
    names, covariance = [spec.name for spec in specs], covariance[np.ix_(free, free)]
    variance = np.diag(covariance)
    # A scale is uncertain whenever the times span many decades; it is weak only if others can mimic it.
    mimicked = variance * np.diag(np.linalg.inv(covariance)) > MIMICKED
    if not np.any((variance > WEAK_ERROR**2) & (mimicked | [spec.time_power == 0 for spec in specs])):
        return {}
    variances, directions = np.linalg.eigh(covariance)
    weights = directions[:, np.argmax(variances)]
    weights = weights / weights[np.argmax(np.abs(weights))]
    return {
        name: float(weight)
        for name, weight in zip(names, weights, strict=True)
        if abs(weight) >= _SHOWN_WEIGHT
    }
