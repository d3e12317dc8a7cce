"""The global search: many starts in one batch, thinned in rounds, and polished."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference import starts
from lifelaws.inference.problem import Problem
from lifelaws.inference.solver import Solution, restricted
from lifelaws.inference.status import shift_is_free, shortfall, spike_times

LARGE_SAMPLE = 1000  # above this, the search explores a weighted stand-in and polishes on all the data
REMOTE = 69.0  # 1e30
_SAME = 1e-6  # objective values this close count as one optimum
_NEARLY_THERE = 0.05  # the shortfall under which a row counts as an optimum on the boundary
_HOPS = np.array([-8.0, -3.0, -1.0, 1.0, 3.0, 8.0])


@dataclass
class Pool:
    """The same number of candidates for each sample, sample by sample."""

    problem: Problem
    solution: Solution

    @property
    def rows(self) -> Array:
        return np.arange(len(self.solution)) // self.width

    @property
    def width(self) -> int:
        return len(self.solution) // len(self.problem.samples)

    def grid(self, values: Array) -> Array:
        return values.reshape(-1, self.width, *values.shape[1:])

    def take(self, columns: Array) -> "Pool":
        return Pool(
            self.problem, self.solution[(columns + self.width * np.arange(len(columns))[:, None]).ravel()]
        )

    def __add__(self, other: "Pool") -> "Pool":
        first, second = self.grid(np.arange(len(self.solution))), other.grid(np.arange(len(other.solution)))
        order = np.hstack([first, second + len(self.solution)]).ravel()
        return Pool(self.problem, Solution.join(self.solution, other.solution)[order])

    @cached_property
    def spikes(self) -> Array:
        return self.grid(spike_times(self.problem, self.solution, self.rows))

    @property
    def spike_free(self) -> Array:
        return np.isnan(self.spikes)

    def leaders(self, count: int, eligible: Array | bool = True) -> Array:
        """Columns of the best candidates, those that repeat a better one's value last."""
        value = np.where(eligible, self.grid(self.solution.value), np.inf)
        order = np.argsort(np.round(value / _SAME), axis=1, kind="stable")
        with np.errstate(invalid="ignore"):
            ranked = np.take_along_axis(value, order, 1)
            repeats = ~(np.diff(ranked, axis=1, prepend=-np.inf) > _SAME) + 2 * np.isinf(ranked)
        return np.take_along_axis(order, np.argsort(repeats, axis=1, kind="stable"), 1)[:, :count]

    def shortlist(self, count: int, eligible: Array | bool = True) -> Array:
        """Leaders among regular candidates, which spikes must not crowd out, and among all."""
        regular = eligible & self.spike_free
        return np.hstack([self.leaders(count, regular), self.leaders(max(1, count // 8), eligible)])

    def best(self) -> tuple["Pool", Array, Array]:
        """One candidate for each sample, the time of the spike that outdoes it, and the time of a remote one.

        Where the likelihood is unbounded the candidate is the best optimum away from the spike,
        failing that the spike itself.
        Many generated families spike on any data, but so slowly that whether a search sees it depends
        on the range of floating point. So a spike decides the status only if it would already win with
        parameters within e^REMOTE of the data's scale; beyond that it gains at least log(distance).
        """
        value, interior, spikes = (
            self.grid(self.solution.value),
            self.grid(self.solution.interior),
            self.spikes,
        )
        distance = self.grid(
            np.abs(self.solution.theta - self.problem.objective.centre(self.rows)).max(axis=1)
        )
        discount = np.isfinite(spikes) * np.log(np.fmax(distance / REMOTE, 1))
        sample = np.arange(len(value))
        top = np.argmin(value + discount - _SAME * interior, axis=1)
        spike, highest = spikes[sample, top], spikes[sample, np.argmin(value, axis=1)]
        regular = interior.copy()
        if np.isfinite(spike).any() and not shift_is_free(self.problem):
            # With so few failure times that the spike is all there is, a boundary fit means nothing.
            enough = self.problem.samples.distinct_failures > (~self.problem.held).sum() + 2
            regular |= (
                enough[:, None]
                & self.spike_free
                & self.grid(shortfall(self.problem, self.solution, self.rows) < _NEARLY_THERE)
            )
        local = np.argmin(np.where(regular, value - _SAME * interior, np.inf), axis=1)
        unbounded = np.isfinite(spike) | shift_is_free(self.problem)
        chosen = self.take(np.where(unbounded & regular.any(axis=1), local, top)[:, None])
        return chosen, spike, np.where(unbounded, np.nan, highest)


def run(
    problem: Problem, theta: Array, held: Array | bool = False, iterations: int = 400, radius: float = 1.0
) -> Pool:
    """Solve from starts shaped (sample, start, coordinate)."""
    rows = np.repeat(np.arange(len(theta)), theta.shape[1])
    held = np.broadcast_to(held, theta.shape).reshape(len(rows), -1)
    return Pool(problem, problem.solve(theta.reshape(len(rows), -1), rows, held, iterations, radius))


def _points(pool: Pool, columns: Array) -> Array:
    return np.take_along_axis(pool.grid(pool.solution.theta), columns[..., None], 1)


def _placed(problem: Problem, offsets: Array, held: Array) -> Array:
    count = len(problem.samples)
    rows = np.repeat(np.arange(count), len(offsets))
    theta = problem.law.chain.rescaled(np.tile(offsets, (count, 1)), problem.samples.log_unit[rows])
    match_spread = np.tile(np.arange(len(offsets)) % 3 != 1, count)
    theta = starts.onto_data(problem, theta, rows, np.tile(held, (count, 1)), match_spread)
    return theta.reshape(count, len(offsets), -1)


def _hops(pool: Pool) -> Array:
    """Starts along the flattest direction of the leading candidates, where a second mode would lie."""
    leaders = pool.take(pool.leaders(2, pool.spike_free)).solution
    free = np.broadcast_to(~pool.problem.held, leaders.theta.shape)
    hessian = restricted(np.nan_to_num(leaders.hessian, posinf=0, neginf=0), free) + 1e12 * np.diag(
        pool.problem.held
    )
    flattest = np.linalg.eigh(hessian)[1][:, :, 0]
    flattest *= np.sign(np.take_along_axis(flattest, np.abs(flattest).argmax(axis=1)[:, None], 1))
    hops = leaders.theta[:, None] + _HOPS[:, None] * flattest[:, None]
    return hops.reshape(len(pool.problem.samples), -1, hops.shape[-1])


def _explore(problem: Problem, effort: float) -> Pool:
    offsets, held, groups = starts.design(problem.law, int((~problem.held).sum()), effort)
    first = run(problem, _placed(problem, offsets, held), held, iterations=30)
    free = first.shortlist(max(2, int((groups == 0).sum()) // 6), groups == 0)
    regular = first.spike_free
    cases = [
        first.leaders(min(2, int((groups == g).sum())), (groups == g) & regular)
        for g in range(1, groups.max() + 1)
    ]
    columns = np.hstack([free, *cases])
    second = run(problem, _points(first, columns), held[columns], iterations=80)
    second.solution.interior &= ~held[columns].any(axis=-1).ravel()

    # Every sub-model's optimum is released, so the law cannot end below a law that it contains.
    released = np.arange(free.shape[1], columns.shape[1]) + np.zeros((len(columns), 1), dtype=int)
    onward = _points(second, np.hstack([second.shortlist(max(2, free.shape[1] // 3)), released]))
    third = run(problem, np.concatenate([onward, _hops(second)], axis=1), iterations=80)
    polished = run(problem, _points(third, third.shortlist(3)), iterations=round(500 * min(effort, 1)))
    first.solution.interior &= np.tile(groups == 0, len(columns))
    earlier = first + second + third
    return polished + third + earlier.take(earlier.leaders(4, earlier.grid(earlier.solution.interior)))


def search(problem: Problem, effort: float = 1.0) -> Pool:
    """Candidates for the global optimum of each sample. `effort` scales the number of starts."""
    if problem.samples.n <= LARGE_SAMPLE:
        return _explore(problem, effort)
    found = []
    for i in range(len(problem.samples)):
        rough = _explore(problem.on(problem.samples[i].condensed(150)), effort)
        leaders = rough.take(rough.shortlist(4))
        value, regular = leaders.solution.value, leaders.spike_free[0]
        # Polishing is the costly part, so it skips repeats and candidates that the stand-in rules out.
        hopeless = value > value.min(where=regular, initial=np.inf) + 5 + 1e-5 * problem.samples.n
        skipped = (hopeless & (not shift_is_free(problem))) | np.tril(value[:, None] == value, -1).any(axis=1)
        found.append(np.where(skipped[:, None], np.nan, leaders.solution.theta))
    return run(problem, np.stack(found), iterations=150)


def search_near(problem: Problem, known: Array) -> Pool:
    """A light search for resamples: from the optima of the original sample, a few fresh starts and one
    start in each sub-model."""
    offsets, held, _ = starts.design(problem.law, int((~problem.held).sum()), 0.0)
    chosen = np.flatnonzero(held.sum(axis=1) <= 1)
    fresh = _placed(problem, offsets[chosen], held[chosen])
    theta = np.concatenate([np.broadcast_to(known[:3], (len(fresh), *known[:3].shape)), fresh], axis=1)
    first = run(problem, theta, iterations=25, radius=0.5)
    return run(problem, _points(first, first.leaders(2, first.spike_free)), iterations=80)
