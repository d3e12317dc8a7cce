"""Searches of a typed law such as exp(-b x^k), made in the data's own unit and brought back to the user's.

What they find then does not depend on the unit, as far as floating point can show b in it.
"""

from dataclasses import dataclass, replace

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.optima import interior_optima
from lifelaws.inference.diagnose.own_unit import OwnUnit, in_unit, own_unit
from lifelaws.inference.diagnose.status import NOTABLE_GAIN
from lifelaws.inference.optimise.candidates import Candidates
from lifelaws.inference.optimise.search import run, search, search_near
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT, Problem
from lifelaws.inference.samples import Samples

_STARTS = 6


@dataclass(frozen=True)
class Outcome:
    """`chosen`, `spike` and `remote` are as from `Candidates.best`. `starts` serve profiles and resamples.
    What is `outdone` falls short of a fit that only the data's own unit can show."""

    candidates: Candidates
    chosen: Candidates
    spike: Array
    remote: Array
    starts: Array
    outdone: bool = False


def _starts(candidates: Candidates) -> Array:
    """The leading candidates and every regular optimum."""
    leaders = candidates.spike_free_leaders(_STARTS)
    leaders, modes = leaders[np.isfinite(leaders.value)], interior_optima(candidates)
    return np.vstack([leaders.theta, modes.theta[~np.isin(modes.value, leaders.value)]])


def _outcome(candidates: Candidates) -> Outcome:
    return Outcome(candidates, *candidates.best(), _starts(candidates))


def _unit_of(problem: Problem) -> OwnUnit | None:
    return own_unit(problem) if problem.model.user_layers else None


def _brought_back(unit: OwnUnit, problem: Problem, own: Solution, which: Array) -> Solution:
    """Without a step of the solver, for which a real b may be too small. A point that the user's parameters
    cannot show gets an infinite value."""
    theta = unit.back(own.theta)
    with np.errstate(all="ignore"):
        packed = problem.objective(theta, which)
    shown = unit.is_shown(own.theta) & np.isfinite(packed).all(axis=1) & np.isfinite(own.value)
    packed[~shown, 0] = np.inf
    return Solution(theta, *problem.objective.unpack(packed), own.interior & shown)


def _as_candidates(unit: OwnUnit, problem: Problem, own: Solution) -> Candidates:
    """All but regular optima must lie within the solver's reach, since they are followed further."""
    found = _brought_back(unit, problem, own, np.zeros(len(own), dtype=int))
    lower, upper = problem.bounds(ONE_POINT)
    signed = [spec.lower < 0 < spec.upper for spec in problem.model.specs]  # `is_shown` has seen to these
    rest = ~(
        found.interior & (signed | problem.held | ((lower < found.theta) & (found.theta < upper))).all(axis=1)
    )
    if rest.any():
        found[rest] = run(problem, found.theta[None, rest], iterations=0).solution
    return Candidates(problem, found)


def searched(problem: Problem) -> Outcome:
    """Of a single sample. Short of a regular optimum in its own unit, the problem is also searched as given,
    which shows how far a ridge can be followed there."""
    if not (unit := _unit_of(problem)):
        return _outcome(search(problem))
    own = _outcome(search(unit.problem))
    spike, remote = np.multiply([own.spike, own.remote], np.exp(unit.log_unit))
    best = own.chosen.solution
    candidates, chosen = (_as_candidates(unit, problem, one) for one in (own.candidates.solution, best))
    holds = unit.has_same_domains or (unit.is_shown(best.theta)[0] and np.isnan(spike[0]))
    if holds and chosen.solution.interior[0]:
        return Outcome(candidates, chosen, spike, remote, unit.back(own.starts[unit.is_shown(own.starts)]))
    given = _outcome(search(problem) + candidates + run(problem, chosen.solution.theta[None]))
    if not holds:
        return given
    if np.isfinite(spike[0]):
        return replace(given, spike=spike, remote=remote)
    reached = unit.problem.objective.value(unit.forth(given.chosen.solution.theta), ONE_POINT)[0]
    return replace(given, outdone=bool(np.isnan(given.spike[0]) and reached > best.value[0] + NOTABLE_GAIN))


def refitted(problem: Problem, known: Array, samples: Samples) -> Solution:
    """The best fit to each resample, by a light search from the optima `known` for the problem's sample."""
    if not (unit := _unit_of(problem)):
        return search_near(problem.on(samples), known).spike_free_leaders()
    own = search_near(unit.problem.on(in_unit(samples, unit.log_unit)), unit.forth(known))
    found = _brought_back(unit, problem.on(samples), own.spike_free_leaders(), np.arange(len(samples)))
    if len(lost := np.flatnonzero(np.isinf(found.value))):
        found[lost] = search_near(problem.on(samples[lost]), known).spike_free_leaders()
    return found
