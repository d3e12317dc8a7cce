"""Describe a fit that is not regular: where its parameters go, and what the data leave open."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.problem import Problem
from lifelaws.inference.solver import Solution
from lifelaws.laws.relations import SpecialCase, special_cases

WEAK_ERROR = 1.5  # a standard error in log parameters at which a 95% interval spans a factor of 350
_FLAT = 1e-3


def _ridge_tangent(hessian: Array, lead: int) -> Array:
    """How the optimum of the other coordinates moves with the leading one."""
    rest = np.arange(len(hessian)) != lead
    scale = 1 / np.sqrt(np.maximum(np.abs(np.diag(hessian)[rest]), 1))
    inner = hessian[np.ix_(rest, rest)] * np.outer(scale, scale)
    tangent = np.ones(len(hessian))
    tangent[rest] = -scale * np.linalg.solve(
        inner + 1e-6 * np.diag(np.abs(np.diag(inner)) < _FLAT) + 1e-13 * np.eye(len(inner)),
        scale * hessian[rest, lead],
    )
    return tangent


def drift(problem: Problem, solution: Solution) -> dict[str, float]:
    """The end of its domain that each runaway parameter is heading for, from a solution of one row.

    The coordinate that is furthest out leads; those that must move with it to stay on the ridge follow.
    Further leaders are taken while far-out coordinates remain that are flat in their own right.
    """
    free = np.flatnonzero(~problem.held)
    offset = (solution.theta - problem.objective.centre(np.zeros(1, dtype=int)))[0, free]
    hessian = solution.hessian[0][np.ix_(free, free)]
    direction, left = np.zeros(len(free)), np.arange(len(free))
    while len(left):
        block = hessian[np.ix_(left, left)]
        tangents = [_ridge_tangent(block, i) for i in range(len(left))]
        curvature = np.array([abs(t @ block[i]) for i, t in enumerate(tangents)])
        flat = (curvature * np.maximum(np.abs(offset[left]), 1) < 10 * _FLAT) & (np.abs(offset[left]) > 5)
        if not flat.any() and direction.any():
            break
        lead = int(np.argmax(np.abs(offset[left]) * (flat if flat.any() else 1)))
        move = tangents[lead] * offset[left[lead]]
        direction[left] = np.where((direction[left] == 0) & (np.abs(move) > 0.3), move, direction[left])
        left = np.delete(left, lead)
        if not direction.any():
            break
    direction = np.where((direction != 0) & (np.abs(offset) > 8), offset, direction)
    ends = {}
    for i, move in zip(free, direction, strict=True):
        spec = problem.law.specs[i]
        if move:
            top = float(problem.samples.first_failure[0]) if spec.shift else spec.upper
            ends[spec.name] = top if move > 0 else spec.lower
    return ends


def limiting_case(problem: Problem, ends: dict[str, float]) -> SpecialCase | None:
    return next((case for case in special_cases(problem.law) if dict(case.values) == ends), None)


def weak_direction(problem: Problem, covariance: Array) -> dict[str, float]:
    """The combination of coordinates that the data barely determine, scaled to a largest weight of 1."""
    specs = [spec for spec, held in zip(problem.law.specs, problem.held, strict=True) if not held]
    names, covariance = [spec.name for spec in specs], covariance[np.ix_(~problem.held, ~problem.held)]
    variance = np.diag(covariance)
    # A scale is uncertain whenever the times span many decades; it is weak only if others can mimic it.
    mimicked = variance * np.diag(np.linalg.inv(covariance)) > 10
    if not np.any((variance > WEAK_ERROR**2) & (mimicked | [spec.time_power == 0 for spec in specs])):
        return {}
    variances, directions = np.linalg.eigh(covariance)
    weights = directions[:, np.argmax(variances)]
    weights = weights / weights[np.argmax(np.abs(weights))]
    return {name: float(weight) for name, weight in zip(names, weights, strict=True) if abs(weight) >= 0.1}


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def boundary_sentence(ends: dict[str, float], limit: str | None) -> str:
    moves = [f"{name} goes to {f'{end:g}'.replace('inf', 'infinity')}" for name, end in ends.items()]
    if not moves:
        return "The data cannot tell the parameters apart: many values fit equally well."
    return f"The optimum is approached as {listed(moves)}" + (
        f"; the limiting law is {limit}." if limit else "."
    )


def weak_sentence(direction: dict[str, float]) -> str:
    up, down = ([name for name, weight in direction.items() if weight * side > 0] for side in (1, -1))
    if len(direction) == 1:
        return f"Weakly identified: the fit barely changes with {up[0]}."
    change = f"raising {listed(up)}" + (f" while lowering {listed(down)}" if down else " together")
    return f"Weakly identified: {change} barely changes the fit."
