"""Profile-likelihood limits for a function of the parameters: its extremes among all members whose
log-likelihood lies within the chi-square cut-off. They follow a curved ridge, as the delta method cannot.

Each limit is found by a barrier method (Nocedal and Wright 2006, chapter 19), so every member that is
tried and counted lies within the cut-off.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import at_wall
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.model import Model
from lifelaws.inference.objectives import Objective
from lifelaws.inference.optimise.solver import Solution, minimise
from lifelaws.inference.problem import ONE_POINT

# The pull against the barrier, and the iterations under it. A limit falls short by about 1/pull of its reach.
_SCOUT, _ROUNDS = (6.0, 12), ((6.0, 30), (60.0, 20), (3000.0, 15))
_HOPS = np.array([-20.0, -6.0, -2.0, 2.0, 6.0, 20.0])  # along the ridge, in its leading coordinate
_APART = 0.5  # in some coordinate: nearer starts lead to the same limit
_ROOM = 0.05  # under the cut-off: some forty times what the barrier leaves at the last pull
_FAR = 14.0  # on the log or logit scale: a factor of a million
_STEP = 1e-6  # of the differences that give the function's second derivatives


class _Pull(Objective):
    """-log(room left under the cut-off) - pull * asinh(the function's move, in its standard errors).

    `which` gives each point's limit: a place in `at` and a side. `furthest` keeps the greatest move so far.
    """

    def __init__(self, fit: Estimate, model: Model, function: str, at: Array, ceiling: float) -> None:
        super().__init__(fit.problem.samples, len(fit.theta))
        self.problem, self.model, self.function, self.ceiling = fit.problem, model, function, ceiling
        self.at, self.side = np.tile(at, 2), np.repeat([-1.0, 1.0], len(at))
        self.limits, self.pull = np.arange(len(self.at)), 1.0
        self.middle, slopes = self._signed(np.tile(fit.theta, (len(self.at), 1)), self.limits)
        self.error = np.sqrt(((slopes @ fit.usable_covariance) * slopes).sum(axis=1))
        self.furthest = self.middle.copy()

    def _signed(self, theta: Array, which: Array) -> tuple[Array, Array]:
        first = np.repeat(self.samples.first_failure, len(theta))
        value, slopes = self.model.linked(self.function, self.at[which, None], theta, first)
        return self.side[which] * value[:, 0], self.side[which, None] * slopes[:, 0]

    def _move(self, theta: Array, which: Array) -> Array:
        """The asinh of the move, with its derivatives, packed as an objective's are."""
        k = theta.shape[1]
        nearby = (theta[:, None] + _STEP * np.eye(k + 1, k, -1)).reshape(-1, k)
        value, slopes = self._signed(nearby, np.repeat(which, k + 1))
        np.fmax.at(self.furthest, which, value[:: k + 1])
        move = (value.reshape(-1, k + 1) - self.middle[which, None]) / self.error[which, None]
        slopes = slopes.reshape(-1, k + 1, k) / (self.error[which, None] * np.hypot(1, move))[..., None]
        bends = (slopes[:, 1:] - slopes[:, :1]) / _STEP
        rows, columns = np.triu_indices(k)
        bends = (bends[:, rows, columns] + bends[:, columns, rows]) / 2
        return np.column_stack([np.arcsinh(move[:, 0]), slopes[:, 0], bends])

    def __call__(self, theta: Array, which: Array) -> Array:
        k = theta.shape[1]
        packed = self.problem.objective(theta, np.zeros(len(theta), dtype=int))
        room = self.ceiling - packed[:, 0]
        packed /= room[:, None]
        rows, columns = np.triu_indices(k)
        packed[:, 1 + k :] += packed[:, 1 + rows] * packed[:, 1 + columns]
        packed[:, 0] = np.where(room > 0, -np.log(room), np.inf)
        if len(inside := np.flatnonzero(room > 0)):
            packed[inside] -= self.pull * self._move(theta[inside], which[inside])
        return packed

    def value(self, theta: Array, which: Array) -> Array:
        return self(theta, which)[:, 0]


def _starts(fit: Estimate, ceiling: float) -> Array:
    """The estimate, and the other optima and points along its ridge that lie within the cut-off."""
    problem, covariance = fit.problem, fit.usable_covariance
    assert covariance is not None
    lead = int(covariance.diagonal()[: problem.model.explored].argmax())
    own = np.arange(len(covariance)) == lead
    ahead = fit.theta + _HOPS[:, None] * covariance[lead] / covariance[lead, lead]
    ahead = np.vstack([ahead, np.where(own, ahead, fit.theta)])
    along = problem.solve(ahead, np.zeros(len(ahead), dtype=int), own, iterations=40, radius=1.0)
    points = np.vstack([fit.starts, along.theta])
    value = problem.objective.value(points, np.zeros(len(points), dtype=int))
    chosen = [fit.theta]
    for i in np.argsort(value):
        if value[i] < ceiling and np.abs(chosen - points[i]).max(axis=1).min() > _APART:
            chosen.append(points[i])
    return np.array(chosen)


@np.errstate(all="ignore")
def profile_band(fit: Estimate, model: Model, function: str, at: Array, z: float) -> Array:
    """The lower and the upper limits, on the scale of `model.linked`. The fit is by maximum likelihood."""
    problem = fit.problem
    ceiling = float(problem.objective.value(fit.theta[None], ONE_POINT)[0]) + z**2 / 2
    objective, starts = _Pull(fit, model, function, at, ceiling), _starts(fit, ceiling)

    def pulled(theta: Array, which: Array, pull: float, iterations: int) -> Solution:
        objective.pull, bounds = pull, problem.bounds(np.zeros(len(which), dtype=int))
        return minimise(objective, theta, which, problem.held, bounds, iterations, radius=0.3)

    limits = objective.limits
    found = pulled(np.tile(starts, (len(limits), 1)), np.repeat(limits, len(starts)), *_SCOUT)
    found = found[limits * len(starts) + found.value.reshape(len(limits), -1).argmin(axis=1)]
    for pull, iterations in _ROUNDS:
        found = pulled(found.theta, limits, pull, iterations)
    # Stopped far out by floating point and not by the cut-off, as a cured share that may be 0 is.
    which = np.zeros_like(limits)
    room = ceiling - problem.objective.value(found.theta, which)
    stopped = (room > _ROOM) | at_wall(problem, found, which).any(axis=1)
    is_open = stopped & (objective.furthest - objective.middle > _FAR)
    ends = objective.side * np.where(is_open, np.inf, objective.furthest)
    return np.where(np.isfinite(np.log(objective.error) + objective.middle), ends, np.nan).reshape(2, -1)
