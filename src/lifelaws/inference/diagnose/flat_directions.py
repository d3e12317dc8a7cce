"""What a fit with effects leaves without an estimate, and what it still determines.

On a ridge the information has directions without curvature. Whatever changes along one has no estimate. The
rest has the covariance of the limiting model: the inverse of the information on the other directions.
"""

import math
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import ARRIVED, FAR_OUT, at_wall, beyond_wall
from lifelaws.inference.optimise.solver import Solution, prospect
from lifelaws.inference.problem import ONE_POINT, Problem

_FLAT = 1e-3  # a curvature: a standard error of about 30
_FLATTEST = 1e-8  # below this, rounding would decide what changes along a direction
_MEASURABLE = 1e-12  # of the largest curvature, for a Newton step to show the way out
_MOVING = 0.1  # of the fastest, for a unit's slot to count as on its way to a limit
_IN_CONE = 1e-2  # the share of a gradient that may be left over
_LEVEL = 1e-11  # of the log-likelihood: a hundred times its rounding
_STEPS_LEFT = 10  # all that a ridge can still gain, in gains of its next step
_BLURRED = 1e-4  # an error in the curvature, for each unit, that hides which way the law's ridge runs
_FURTHER = 100  # times the way to a wall, for a ridge that has no end
_GONE_OUT = 2  # from the centre, in a parameter's own coordinate
_RETURN = 40  # iterations
_CONFIRMED = 4  # ends that a refit has borne out, after which the others are believed


@dataclass(frozen=True)
class Directions:
    """`flat` is shaped (coordinate, direction), each as long as the data leave it open. `outward` is the way
    along them that the fit was going, and `covariance` that of all other directions."""

    flat: Array
    outward: Array
    covariance: Array

    @np.errstate(invalid="ignore", over="ignore")
    def undetermined(self, gradient: Array) -> Array:
        """Which functions, whose gradients are on the last axis, have no estimate."""
        variance = np.einsum("...i,ij,...j->...", gradient, self.covariance, gradient)
        return ((gradient @ self.flat) ** 2).sum(axis=-1) > np.maximum(variance, 1e-12)


def directions(problem: Problem, solution: Solution) -> Directions:
    """Of a single solution that is not interior."""
    hessian, offset = solution.hessian[0], (solution.theta - problem.centre(ONE_POINT))[0]
    walled = at_wall(problem, solution, ONE_POINT)[0]
    free = ~problem.held & ~walled
    curvature, inner = np.linalg.eigh(hessian[np.ix_(free, free)])
    basis = np.zeros((len(free), len(curvature)))
    basis[free] = inner
    error = problem.objective.curvature_error(solution.theta, ONE_POINT)
    flat = curvature < (_FLAT if error is None else max(_FLAT, error[0]))
    flat[:1] |= not walled.any()
    covariance = basis[:, ~flat] / curvature[~flat] @ basis[:, ~flat].T
    # A coordinate at its wall takes the others along, for as far as it has come.
    tangents = (np.eye(len(free)) - covariance @ hessian)[:, walled] * offset[walled]
    # Under separation the ridge is straight, so what has moved a little on the way will move without limit.
    separating = np.abs(tangents[problem.model.explored :]).max(axis=0, initial=0) > FAR_OUT
    further = np.where(separating, _FURTHER, 1.0)
    basis, largest, curvature = basis[:, flat], curvature.max(initial=0), curvature[flat]
    place, length = offset @ basis, np.maximum(np.abs(curvature), _FLATTEST) ** -0.5
    near = (np.abs(place) < FAR_OUT) & (curvature > _MEASURABLE * largest)
    way = np.where(near, -(solution.gradient[0] @ basis) / np.where(near, curvature, 1), place)
    outward = np.append(way / length, 1 / further)
    return Directions(np.hstack([basis * length, tangents * further]), outward, covariance)


def _forced(cone: Array, change: Array) -> bool:
    """Whether each way of moving the units outwards raises what changes so, by Farkas's lemma."""
    from scipy.optimize import nnls

    return bool(len(cone) and nnls(cone.T, change / np.linalg.norm(change))[1] < _IN_CONE)


def _rises_all_the_way(problem: Problem, solution: Solution, i: int, tangent: Array, side: float) -> bool:
    """Whether a parameter needs to go to its `side`, since a flat direction may also be exactly level.

    It is held well back, and let go. Half way to where it then stops, a ridge is still short of its supremum.
    """
    model, theta, centre = problem.model, solution.theta[0], problem.centre(ONE_POINT)
    own, middle = model.separated(np.vstack([theta, centre]))[:, i]
    move, held = -side * max(1, side * (own - middle)), np.arange(len(theta)) == i
    other = Problem(
        model.separating([model.parameters[i]]), problem.samples, problem.method, problem.held_values
    )

    def held_at(value: float, starts: Array) -> Solution:
        starts = np.where(held, value, starts)
        found = other.solve(starts, np.zeros(len(starts), dtype=int), held, _RETURN, radius=1.0)
        return found[np.argmin(found.value, keepdims=True)]

    starts = other.model.joined(model.separated(np.vstack([theta, theta + tangent * move, centre])))
    starts[2:] = other.onto_data(
        np.where(held, own + move, starts[2:]), ONE_POINT, held[None], np.ones(1, bool)
    )
    back = held_at(own + move, starts)
    if back.value[0] < solution.value[0] + _STEPS_LEFT * ARRIVED:
        return False
    released = other.solve(back.theta, ONE_POINT, iterations=_RETURN)
    between = (back.theta + released.theta) / 2
    halfway = held_at(between[0, i], np.vstack([between, released.theta]))
    # Under complete separation the others are still on their own way out, and may yet close the gap.
    free = ~other.held & ~held & ~at_wall(other, halfway, ONE_POINT)
    left = np.maximum(prospect(halfway, free, other.objective.size), beyond_wall(other, halfway, ONE_POINT))
    rounding = _LEVEL * (abs(solution.value[0]) + problem.objective.size)
    return bool(halfway.value[0] - solution.value[0] > rounding + _STEPS_LEFT * np.nan_to_num(left[0]))


def ends(problem: Problem, solution: Solution) -> dict[str, float]:
    """Each parameter without an estimate, and the end of its domain that it must go to, or else NaN."""
    model, found = problem.model, directions(problem, solution)
    jacobian, lengths = model.jacobian(solution.theta[0]), np.linalg.norm(found.flat, axis=0)
    basis = found.flat / lengths
    moves = model.unit_slots(basis.T).T
    speed = moves @ (found.outward * lengths)
    moving = np.abs(speed) > min(_MOVING * np.abs(speed).max(), 1)
    cone = moves[moving] * (np.sign(speed[moving]) / np.linalg.norm(moves[moving], axis=1))[:, None]
    cone, result = np.unique(np.round(cone, 4), axis=0), {}
    offset = (model.separated(solution.theta) - model.separated(problem.centre(ONE_POINT)))[0]
    confirmed, doubted = 0, False
    for i in np.flatnonzero(found.undetermined(jacobian) & ~problem.held):
        spec, change = model.specs[i], jacobian[i] @ basis
        top = float(problem.samples.first_failure[0]) if spec.shift else spec.upper
        side = _forced(cone, change) - _forced(cone, -change)
        believed = side != 0 and confirmed >= _CONFIRMED and not doubted
        if not side and abs(offset[i]) > _GONE_OUT:  # a ridge that bends is no cone
            side = int(np.sign(offset[i]))
        if side and not believed:
            side *= _rises_all_the_way(problem, solution, int(i), basis @ change / (change @ change), side)
            confirmed, doubted = confirmed + abs(side), doubted or not side
        result[spec.name] = {1: top, 0: math.nan, -1: spec.lower}[side]
    error = problem.objective.curvature_error(solution.theta, ONE_POINT)
    if error is not None and error[0] > _BLURRED * problem.objective.size:
        (of_law,) = np.nonzero(~problem.held[: model.explored])
        return {model.parameters[i]: math.nan for i in of_law} | result
    return result
