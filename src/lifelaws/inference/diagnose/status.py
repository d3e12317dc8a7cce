"""What kind of point a solver ended at."""

from enum import StrEnum

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.optimise.quadratic import Quadratic, restricted
from lifelaws.inference.optimise.solver import Solution, minimise, prospect
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples.estimability import hopeless
from lifelaws.statuses import MEANINGS


class Status(StrEnum):
    """What kind of answer a fit is. Each member equals its name in lower case, such as "interior".

    Attributes
    ----------
    INTERIOR : str
        The best fit found is a regular optimum: the gradient vanishes and the information is positive
        definite. Only such a fit has standard errors.
    BOUNDARY : str
        The fit keeps improving as parameters go to a limit, so no ordinary estimate exists.
    UNBOUNDED : str
        The likelihood can be made as large as one likes. Values, if any, are of the best fit away from
        the spike.
    FAILED : str
        No trustworthy fit was found.
    """

    INTERIOR = "interior"
    BOUNDARY = "boundary"
    UNBOUNDED = "unbounded"
    FAILED = "failed"

    @property
    def meaning(self) -> str:
        """A sentence that explains the status."""
        return MEANINGS[self.value]


_STILL_RISING = 1e-4  # a slope in a log parameter; on the way to a finite supremum, slopes die out
_SPIKE_HEIGHT = 2  # in log density: a factor of 7 over both sides, which no fit to a spread of data has
_SPIKE_WIDTH = 0.05  # the sides are within 5% of the failure time, however far its neighbours are
_SPIKE_SHARE = 2  # observations' worth of probability, were the peak as wide as that
FAR_OUT = 5  # in log parameters: a factor of 150 from the data's scale, beyond most regular estimates
# A point that is not far out has failed if more is left to gain than this, or this much for each observation.
_FAILED_GAIN, _FAILED_GAIN_EACH = 1, 0.02
ARRIVED = 1e-7  # a shortfall at which the solver stops of its own accord
NOTABLE_GAIN = 1e-3  # in log-likelihood: enough to change the digits that papers print
_PROBES = (
    1e-3,
    0.1,
)  # lengths of step; the solver halts close to a fence, so even a short step lands past it
_WIDE = 100  # a bound this far out is the end of floating point, not of a formula's accuracy
_WIDER, _ONWARD = 8, 400  # how many times as far a ridge is followed past that end, and in what iterations
_NO_CURVATURE = 1e-4  # a standard error of 100 in a log parameter
_LEVELLING = 0.6  # what is left to gain shrinks to 0.35 over that stretch, on the slowest ridges known
_BLOCK = 200_000  # observations at a time, to bound memory


def _nearest_failure(t: Array, event: Array) -> Array:
    """From each failure, the distance to the nearest failure at another time. NaN for censored times."""
    distances = []
    for side in (1, -1):
        ordered, failed = (side * t)[:, ::side], event[:, ::side]
        latest = np.maximum.accumulate(np.where(failed, ordered, -np.inf), axis=1)
        latest = np.hstack([np.full((len(t), 1), -np.inf), latest[:, :-1]])
        earlier = np.maximum.accumulate(np.where(latest < ordered, latest, -np.inf), axis=1)
        distances.append((ordered - earlier)[:, ::side])
    return np.where(event, np.minimum(*distances), np.nan)


def spike_times(problem: Problem, solution: Solution, which: Array) -> Array:
    """The failure time on which each point's density is piling up, or NaN.

    A spike is a point that is still climbing, and whose density at a failure is many times that on both
    sides of it, nearer than the next failure.
    """
    spikes = np.full(len(solution), np.nan)
    climbing = (
        ~solution.interior
        & np.isfinite(solution.value)
        & (np.abs(solution.gradient).max(axis=1) > _STILL_RISING)
    )
    if problem.method != "mle":
        return spikes
    suspects = np.flatnonzero(climbing)
    at_a_time = max(1, _BLOCK // problem.samples.width)
    for part in (suspects[i : i + at_a_time] for i in range(0, len(suspects), at_a_time)):
        samples, theta = problem.samples[which[part]], solution.theta[part]
        t = np.log(samples.times)
        offset = np.minimum(_nearest_failure(t, samples.exact) / 2, _SPIKE_WIDTH)
        with np.errstate(all="ignore"):
            at, left, right = (
                problem.model.at("log_pdf", np.exp(t + d), theta, samples) for d in (0, -offset, offset)
            )
            sides = np.maximum(np.nan_to_num(left, nan=-np.inf), np.nan_to_num(right, nan=-np.inf))
            # The peak must also hold more than one observation's share, not be a ripple in a tail.
            crowding = np.log(2 * offset * samples.times) + at
            if samples.entry is not None:  # the share is of those who lived to enter
                crowding -= problem.model.at("log_sf", samples.entry, theta, samples)
            crowded = crowding > np.log(_SPIKE_SHARE / samples.n)
            peak = np.where(np.isfinite(offset) & (at - sides > _SPIKE_HEIGHT) & crowded, at, -np.inf)
        found = peak.max(axis=1) > -np.inf
        spikes[part[found]] = samples.times[np.arange(len(t)), peak.argmax(axis=1)][found]
    return spikes


def at_wall(problem: Problem, solution: Solution, which: Array) -> Array:
    """The free coordinates that have reached a bound."""
    lower, upper = problem.bounds(which)
    return ~problem.held & ((solution.theta <= lower) | (solution.theta >= upper))


def beyond_wall(problem: Problem, solution: Solution, which: Array) -> Array:
    """What lies past the bounds of floating point, on a ridge that flattens like 1/distance."""
    with np.errstate(all="ignore"):
        slopes = np.abs(solution.gradient * (solution.theta - problem.centre(which)))
    return slopes.max(axis=1, where=at_wall(problem, solution, which), initial=0)


def shortfall(problem: Problem, solution: Solution, which: Array) -> Array:
    """A rough figure for what the objective could still gain beyond where each point stopped."""
    gain = np.where(solution.interior, 0, np.inf)
    rest = np.flatnonzero(~solution.interior & np.isfinite(solution.value))
    solution, which = solution[rest], which[rest]
    free = ~problem.held & ~at_wall(problem, solution, which)
    gain[rest] = np.maximum(
        prospect(solution, free, problem.objective.size), beyond_wall(problem, solution, which)
    )
    return gain


def fenced(problem: Problem, solution: Solution, which: Array) -> Array:
    """Points at a fence: they would gain by going on, but a formula cannot be computed a step further."""
    found = np.zeros(len(solution), dtype=bool)
    gain = shortfall(problem, solution, which)
    stopped = np.flatnonzero((gain > NOTABLE_GAIN) & np.isfinite(solution.value))
    solution, which = solution[stopped], which[stopped]
    free = ~problem.held & ~at_wall(problem, solution, which)
    with np.errstate(all="ignore"):
        model = Quadratic(solution.gradient, solution.hessian, free, problem.objective.size)
        for radius in _PROBES:
            ahead = solution.theta + model.step(np.full(len(which), radius))[0]
            found[stopped] |= ~np.isfinite(problem.objective(ahead, which)).all(axis=1)
    return found


def threshold_is_free(problem: Problem) -> bool:
    """Then the likelihood is unbounded: the density can be made infinite at the first failure."""
    at_a_failure = problem.method == "mle" and bool(problem.samples.first_is_exact.any())
    return at_a_failure and problem.model.spikes_at_threshold(problem.held_values)


def _widened_bounds(problem: Problem, which: Array) -> tuple[Array, Array]:
    """Logs of parameters stay computable far beyond the range in which the parameters themselves exist."""
    centre = problem.centre(which)
    reach = np.stack(problem.bounds(which)) - centre
    lower, upper = centre + np.where(np.abs(reach) > _WIDE, _WIDER * reach, reach)
    return lower, upper


def _bound_for_a_limit(problem: Problem, solution: Solution, which: Array) -> Array:
    """Of points that were still gaining fast: those that are far out on a ridge that levels off. The others
    may have an ordinary optimum that floating point cannot hold, which following them further shows."""
    centre = problem.centre(which)
    bounds = _widened_bounds(problem, which)
    onward = minimise(problem.objective, solution.theta, which, problem.held, bounds, _ONWARD, radius=1.0)
    distance = np.where(problem.held, 0, np.abs(solution.theta - centre))
    walled = at_wall(problem, solution, which) & (distance > _WIDE)
    before, after = (np.abs(one.gradient * (one.theta - centre)) for one in (solution, onward))
    moved_on = np.abs(onward.theta - centre) > _WIDER / 2 * distance
    still_steep = (walled & moved_on & (after > _LEVELLING * before)).any(axis=1)
    # Wherever the steep ridge ends, other parameters may be on their way to a limit of their own.
    others = restricted(solution.hessian, ~problem.held & ~walled)
    another_limit = np.abs(np.linalg.eigvalsh(others)).min(axis=1) < _NO_CURVATURE
    return (distance.max(axis=1) > FAR_OUT) & ~onward.interior & (another_limit | ~still_steep)


def statuses(problem: Problem, solution: Solution, which: Array) -> Array:
    status = np.where(solution.interior, Status.INTERIOR.value, Status.BOUNDARY.value).astype("U9")
    settled = shortfall(problem, solution, which) < max(
        _FAILED_GAIN, _FAILED_GAIN_EACH * problem.objective.size
    )
    unbounded = np.isfinite(spike_times(problem, solution, which)) | threshold_is_free(problem)
    nothing_to_fit = ~np.isfinite(solution.value) | hopeless(problem.samples, (~problem.held).sum())[which]
    doubtful = np.flatnonzero(~settled & ~unbounded & ~nothing_to_fit)
    if len(doubtful):
        status[doubtful[~_bound_for_a_limit(problem, solution[doubtful], which[doubtful])]] = (
            Status.FAILED.value
        )
    status[unbounded] = Status.UNBOUNDED.value
    status[nothing_to_fit] = Status.FAILED.value
    return status
