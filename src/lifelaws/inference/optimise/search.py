"""The global search: many starts in one batch, thinned in rounds, and polished.

It is multistart with successive halving: every start gets a few iterations, and only the leaders get more.
Each sub-model and limit has starts of its own. The counts below trade time against the chance of a miss;
tests/test_search.py holds them to the best log-likelihoods known.
"""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.status import threshold_is_free
from lifelaws.inference.optimise import starts
from lifelaws.inference.optimise.candidates import Candidates
from lifelaws.inference.optimise.quadratic import restricted
from lifelaws.inference.problem import ONE_POINT, Problem

LARGE_SAMPLE = 1000  # above this, the search explores a condensed sample and polishes on all the data
_CONDENSED_RUNS = 150  # some 300 observations, whose likelihood is within a few units of the sample's
_CONDENSED_ERROR, _CONDENSED_ERROR_EACH = 5, 1e-5  # a generous bound on that, in all and for each observation

# Iterations in each round. Newton's method finds a basin in tens; a ridge to a limit can take hundreds.
_SCOUT, _DESCEND, _POLISH, _POLISH_LARGE, _SCOUT_NEAR = 30, 80, 500, 150, 25
# One start in so many goes on from the first round, and from the second.
_FIRST_CUT, _SECOND_CUT = 6, 3
_FEWEST = 2  # that go on from any group, so that one false leader cannot hide a basin
_POLISHED, _POLISHED_LARGE = 3, 4
_FAR_ALONG = 100  # in a log parameter: from here on a ridge flattens like a power of the distance
_LAGGING = 2  # the slowest such ridge gains twice its slope times its distance; 2 units more are a margin
_SPARE_MODES = 6  # regular optima that lost in a round; the most seen in one fit is four
_KNOWN_STARTS = 3  # of the original sample's optima, for each resample
_NEAR_RADIUS = 0.5  # a resample's optimum lies about a standard error from the original's
_HOPS = np.array([-8.0, -3.0, -1.0, 1.0, 3.0, 8.0])  # in log parameters: factors of 3, 20 and 3,000
_STRANDED = (
    1e8  # for each unit: where one extreme unit makes the objective this large, the solver only crawls
)
_SAME_SUBSAMPLED = 1e-4  # in a subsample's log-likelihood, where each unit stands for many
_PULLED_IN = 3  # from the centre: a coordinate this far out still feels which way the data lead
_HELD_CURVATURE = 1e12  # so that a held coordinate is never the flattest


def run(
    problem: Problem, theta: Array, held: Array | bool = False, iterations: int = 400, radius: float = 1.0
) -> Candidates:
    """Solve from starts shaped (sample, start, coordinate)."""
    which = np.repeat(np.arange(len(theta)), theta.shape[1])
    held = np.broadcast_to(held, theta.shape).reshape(len(which), -1)
    return Candidates(problem, problem.solve(theta.reshape(len(which), -1), which, held, iterations, radius))


def _points(candidates: Candidates, columns: Array) -> Array:
    return np.take_along_axis(candidates.grid(candidates.solution.theta), columns[..., None], 1)


def _design(problem: Problem, effort: float) -> tuple[Array, Array, Array]:
    return starts.of_model(problem.model, int((~problem.held[: problem.model.explored]).sum()), effort)


def _placed(problem: Problem, offsets: Array, held: Array) -> Array:
    count = len(problem.samples)
    which = np.repeat(np.arange(count), len(offsets))
    theta = problem.model.in_unit_of(problem.samples, np.tile(offsets, (count, 1)), which)
    # A third of the starts keep their own spread, for the sake of variety.
    match_spread = np.tile(np.arange(len(offsets)) % 3 != 1, count)
    theta = problem.onto_data(theta, which, np.tile(held, (count, 1)), match_spread)
    return theta.reshape(count, len(offsets), -1)


def _hops(candidates: Candidates) -> Array:
    """Starts along the flattest direction of the leading candidates, where a second mode would lie."""
    leaders = candidates.spike_free_leaders(_FEWEST)
    free = np.broadcast_to(~candidates.problem.held, leaders.theta.shape)
    hessian = restricted(
        np.nan_to_num(leaders.hessian, posinf=0, neginf=0), free
    ) + _HELD_CURVATURE * np.diag(candidates.problem.held)
    flattest = np.linalg.eigh(hessian)[1][:, :, 0]
    flattest *= np.sign(np.take_along_axis(flattest, np.abs(flattest).argmax(axis=1)[:, None], 1))
    hops = leaders.theta[:, None] + _HOPS[:, None] * flattest[:, None]
    problem, hops = candidates.problem, hops.reshape(-1, hops.shape[-1])
    if problem.model.coefficients:
        which = np.repeat(np.arange(len(problem.samples)), _FEWEST * len(_HOPS))
        hops[problem.objective(hops, which)[:, 0] > _STRANDED * problem.objective.size] = np.nan
    return hops.reshape(len(problem.samples), -1, hops.shape[-1])


def _worth_polishing(candidates: Candidates) -> Array:
    """The leaders, with NaN for those so far along a lower ridge that the rest of it cannot catch up."""
    leaders = candidates.take(candidates.shortlist(_POLISHED))
    found, regular = leaders.solution, leaders.spike_free
    value = leaders.grid(found.value)
    with np.errstate(invalid="ignore"):
        lag = value - value.min(axis=1, keepdims=True, where=regular, initial=np.inf)
        distance = np.abs(found.theta - candidates.problem.centre(leaders.which))
        to_gain = np.where(distance > _FAR_ALONG, np.abs(found.gradient) * distance, 0).sum(axis=1)
    far_along = leaders.grid(distance.max(axis=1) > _FAR_ALONG)
    hopeless = regular & far_along & (lag > _LAGGING * (1 + leaders.grid(to_gain)))
    return np.where(hopeless[..., None], np.nan, leaders.grid(found.theta))


def _explore(problem: Problem) -> Candidates:
    offsets, held, groups = _design(problem, 1.0)
    first = run(problem, _placed(problem, offsets, held), held, iterations=_SCOUT)
    free = first.shortlist(max(_FEWEST, int((groups == 0).sum()) // _FIRST_CUT), groups == 0)
    regular = first.spike_free
    cases = [
        first.leaders(min(_FEWEST, int((groups == g).sum())), (groups == g) & regular)
        for g in range(1, groups.max() + 1)
    ]
    columns = np.hstack([free, *cases])
    second = run(problem, _points(first, columns), held[columns], iterations=_DESCEND)
    second.solution.interior &= ~held[columns].any(axis=-1).ravel()

    # Every sub-model's optimum is released, so the model cannot end below one that it contains.
    released = np.arange(free.shape[1], columns.shape[1]) + np.zeros((len(columns), 1), dtype=int)
    onward = _points(
        second, np.hstack([second.shortlist(max(_FEWEST, free.shape[1] // _SECOND_CUT)), released])
    )
    third = run(problem, np.concatenate([onward, _hops(second)], axis=1), iterations=_DESCEND)
    polished = run(problem, _worth_polishing(third), iterations=_POLISH)
    first.solution.interior &= np.tile(groups == 0, len(columns))
    earlier = first + second + third
    modes = earlier.take(earlier.leaders(_SPARE_MODES, earlier.grid(earlier.solution.interior)))
    return polished + third + modes


def _pulled_in(rough: Candidates) -> Array:
    """A start near the centre if the leader is on a ridge, which a subsample may have and its sample not."""
    problem, leader = rough.problem, rough.spike_free_leaders()
    if leader.interior[0]:
        return np.full(leader.theta.shape, np.nan)
    centre = problem.centre(ONE_POINT)
    theta = centre + (leader.theta - centre) / max(1, np.abs(leader.theta - centre).max() / _PULLED_IN)
    return problem.onto_data(theta, ONE_POINT, np.zeros(theta.shape, dtype=bool), np.ones(1, dtype=bool))


def search(problem: Problem) -> Candidates:
    """Candidates for the global optimum of each sample."""
    if problem.samples.width <= LARGE_SAMPLE:
        return _explore(problem)
    found = []
    for i in range(len(problem.samples)):
        rough = _explore(problem.on(problem.model.condensed(problem.samples[i], _CONDENSED_RUNS)))
        best_mode = rough.leaders(1, rough.grid(rough.solution.interior))
        leaders = rough.take(np.hstack([rough.shortlist(_POLISHED_LARGE), best_mode]))
        value, regular = leaders.solution.value, leaders.spike_free[0]
        # Polishing is the costly part, so it skips repeats and what the condensed sample rules out.
        error = problem.model.sampling_error(problem.samples[i])
        repeats = np.isclose(value[:, None], value, rtol=0, atol=_SAME_SUBSAMPLED * bool(error))
        skipped = np.tril(repeats, -1).any(axis=1)
        if not threshold_is_free(problem):
            best = value.min(where=regular, initial=np.inf)
            hopeless = value > best + _CONDENSED_ERROR + _CONDENSED_ERROR_EACH * problem.samples.n + error
            best_regular = value == value.min(where=leaders.solution.interior, initial=np.inf)
            skipped |= hopeless & ~best_regular
        theta = np.where(skipped[:, None], np.nan, leaders.solution.theta)
        found.append(np.vstack([theta, _pulled_in(leaders)]) if error else theta)
    return run(problem, np.stack(found), iterations=_POLISH_LARGE)


def search_near(problem: Problem, known: Array) -> Candidates:
    """A light search for resamples: from the optima of the original sample, a few fresh starts and one
    start in each sub-model."""
    offsets, held, _ = _design(problem, 0.0)
    chosen = np.flatnonzero(held.sum(axis=1) <= 1)
    fresh = _placed(problem, offsets[chosen], held[chosen])
    theta = np.concatenate(
        [np.broadcast_to(known[:_KNOWN_STARTS], (len(fresh), *known[:_KNOWN_STARTS].shape)), fresh], axis=1
    )
    first = run(problem, theta, iterations=_SCOUT_NEAR, radius=_NEAR_RADIUS)
    return run(problem, _points(first, first.leaders(_FEWEST, first.spike_free)), iterations=_DESCEND)
