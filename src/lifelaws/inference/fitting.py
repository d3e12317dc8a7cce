"""Fit one model to one sample, and say what kind of answer that is."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from lifelaws.data import Data
from lifelaws.errors import InputError
from lifelaws.inference.diagnose import optima, ridges
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.diagnose.regularity import estimates_threshold
from lifelaws.inference.diagnose.status import (
    FAR_OUT,
    NOTABLE_GAIN,
    Status,
    at_wall,
    beyond_wall,
    fenced,
    shortfall,
    statuses,
    threshold_is_free,
)
from lifelaws.inference.effects.table import EffectTable, Formulas, as_mapping
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.model import Model
from lifelaws.inference.models.building import check_missing, model_and_sample
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.objectives import check_estimator
from lifelaws.inference.optimise.candidates import Candidates
from lifelaws.inference.optimise.in_own_unit import Outcome, searched
from lifelaws.inference.optimise.solver import Solution
from lifelaws.inference.problem import ONE_POINT, Problem, held_values
from lifelaws.inference.samples import Samples, distinct, estimability
from lifelaws.inference.uncertainty.covariance import covariance
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.timed import in_units
from lifelaws.progress import progress_bar

T = TypeVar("T")
_WITHIN_REACH = 5  # in log-likelihood: a fenced candidate this near the best might have overtaken it


def redundancy_notes(model: Model, fixed: Mapping[str, float], held: Mapping[str, float]) -> list[Note]:
    return [
        Note(Kind.REDUNDANT, {name: held[name]}, others)
        for name, others in model.redundant(frozenset(fixed)).items()
    ]


def no_estimate(problem: Problem, status: Status, notes: list[Note]) -> Estimate:
    params = dict.fromkeys(problem.model.parameters, math.nan) | problem.held_values
    return Estimate(
        problem, status, params, math.inf if status is Status.UNBOUNDED else math.nan, tuple(notes)
    )


def _unbounded_notes(problem: Problem, spike: float, chosen: Candidates) -> list[Note]:
    """The cause, and what is reported in the place of a maximum."""
    if threshold_is_free(problem):
        cause = Note(Kind.SPIKE_AT_SHIFT, others=(str(problem.model.threshold),))
    else:
        cause = Note(Kind.SPIKE, numbers={"time": float(spike)})
    if chosen.solution.interior[0]:
        return [cause, Note(Kind.LOCAL_MAXIMUM_GIVEN)]
    if threshold_is_free(problem) or np.isfinite(chosen.spikes[0, 0]):
        return [cause, Note(Kind.NO_LOCAL_MAXIMUM)]
    return [cause, Note(Kind.BOUNDARY_FIT_GIVEN)]


def _unreachable_limits(problem: Problem, candidates: Candidates, loglik: float) -> list[Note]:
    """A ridge may leave floating point before it overtakes the best fit. Its limiting law, fitted in
    its own parameters, shows what lies at the end."""
    if problem.method != "mle" or problem.held_values or problem.model.effects:
        return []
    rising = candidates.grid(beyond_wall(problem, candidates.solution, candidates.which) > NOTABLE_GAIN)
    found = (rising & candidates.spike_free).any()
    ends = ridges.drift(problem, candidates.spike_free_leaders(1, rising)) if found else {}
    fits = [
        (fit_sample(model, problem.samples), title) for model, title in problem.model.limiting_models(ends)
    ]
    return [
        Note(Kind.UNREACHABLE_LIMIT, numbers={"loglik": fit.loglik}, text=title)
        for fit, title in fits
        if fit.is_optimum and fit.loglik > loglik + NOTABLE_GAIN
    ]


def _fence_notes(candidates: Candidates) -> list[Note]:
    """Only a user's formula can cancel or overflow short of the bounds that the search knows of."""
    if not candidates.problem.model.user_layers:
        return []
    value = np.where(candidates.spike_free[0], candidates.solution.value, np.inf)
    rivals = candidates.solution[value < value.min() + _WITHIN_REACH]
    stopped = rivals[fenced(candidates.problem, rivals, np.zeros(len(rivals), dtype=int))]
    if not len(stopped):
        return []
    best = optima.described(
        candidates.problem, stopped[np.argmin(stopped.value, keepdims=True)], Status.FAILED
    )
    return [Note(Kind.FENCED, numbers={"loglik": best.loglik})]


def _stopped_by_a_fence(problem: Problem, solution: Solution) -> bool:
    """With no parameter far out, such a fit is on its way to no limit."""
    distance = np.abs(solution.theta - problem.centre(ONE_POINT))[0, ~problem.held]
    return bool(problem.model.fenced and distance.max() < FAR_OUT and fenced(problem, solution, ONE_POINT)[0])


def _at(problem: Problem, solution: Solution, status: Status) -> Estimate:
    """The fit at one solution, as its own only optimum."""
    point = optima.described(problem, solution, Status.INTERIOR if solution.interior[0] else Status.BOUNDARY)
    loglik = problem.model.log_likelihood(point.params, problem.samples)
    own = (replace(point, loglik=loglik),)
    return Estimate(problem, status, point.params, loglik, boundary=point.boundary, optima=own)


def _interior_fit(problem: Problem, solution: Solution) -> Estimate:
    matrix = covariance(problem, solution, ONE_POINT)[0]
    fit = replace(_at(problem, solution, Status.INTERIOR), coordinate_covariance=matrix)
    judged, text = (fit.in_own_unit, "with the median time as the unit, ") if fit.in_own_unit else (fit, "")
    assert judged.coordinate_covariance is not None
    factors = list(map(in_units, judged.problem.model.specs, judged.theta))
    weak = ridges.weak_direction(judged.problem, np.outer(factors, factors) * judged.coordinate_covariance)
    notes = [Note(Kind.WEAK, weak, text=text)] if weak else []
    # On a ridge the observed information is still what it is said to be, and what papers print.
    if (problem.method != "mle" or estimates_threshold(problem)) and (reason := fit.regularity.reason):
        fit = replace(fit, coordinate_covariance=None)
        notes.append(Note(Kind.NO_ERRORS, text=reason))
    return replace(fit, notes=tuple(notes), weak=weak)


def _boundary_fit(problem: Problem, solution: Solution) -> Estimate:
    fit = _at(problem, solution, Status.BOUNDARY)
    name, at_first = problem.model.threshold, problem.samples.first_is_exact[0]
    threshold = (
        {name: fit.boundary[name]} if name and at_first and 0 < fit.boundary.get(name, 0) < math.inf else {}
    )
    if threshold and fit.boundary == threshold:  # a true maximum, at the end of the threshold's range
        return replace(fit, notes=(Note(Kind.THRESHOLD, threshold),))
    points = [solution.theta[0], *ridges.trail(problem, solution)]
    furthest, *trail = (problem.params(theta) for theta in points)
    limit = problem.model.limit(problem.samples, fit.boundary, furthest, trail)
    notes = [Note(Kind.BOUNDARY, fit.boundary, text=limit.title)]
    if shortfall(problem, solution, ONE_POINT)[0] > NOTABLE_GAIN:
        notes.append(Note(Kind.CREEPING))
    if threshold:
        notes.append(Note(Kind.THRESHOLD, threshold))
    elif limit.breaks:
        notes.append(Note(Kind.NON_REGULAR, numbers=limit.breaks))
    elif problem.model.coefficients and len(notes) == 1 and 0 < len(fit.boundary) < fit.k:
        notes.append(Note(Kind.LIMIT_ERRORS))
    return replace(fit, notes=tuple(notes), limit=limit.name)


def _unbounded_fit(problem: Problem, spike: float, chosen: Candidates) -> Estimate:
    notes = _unbounded_notes(problem, spike, chosen)
    if Note(Kind.NO_LOCAL_MAXIMUM) in notes:
        return no_estimate(problem, Status.UNBOUNDED, notes)
    return replace(_at(problem, chosen.solution, Status.UNBOUNDED), notes=tuple(notes))


def _failed_fit(problem: Problem, solution: Solution) -> Estimate:
    if not np.isfinite(solution.value[0]):
        return no_estimate(problem, Status.FAILED, [Note(Kind.NOT_COMPUTABLE)])
    best = optima.described(problem, solution, Status.FAILED)
    notes = [Note(Kind.UNSETTLED, best.params, numbers={"loglik": best.loglik})]
    if at_wall(problem, solution, ONE_POINT).any():
        notes.append(Note(Kind.OUT_OF_RANGE))
    if problem.model.effects and problem.model.threshold and fenced(problem, solution, ONE_POINT)[0]:
        notes.append(Note(Kind.MOVED_THRESHOLD, others=(problem.model.threshold,)))
    return no_estimate(problem, Status.FAILED, notes)


def _local_maximum_note(optimum: optima.Optimum) -> Note:
    errors = {f"se:{name}": error for name, error in optimum.standard_errors.items()}
    return Note(Kind.LOWER_LOCAL_MAXIMUM, optimum.params, numbers={"loglik": optimum.loglik, **errors})


def _conclude(problem: Problem, outcome: Outcome, general_notes: list[Note]) -> Estimate:
    candidates, chosen, spike, remote = outcome.candidates, outcome.chosen, outcome.spike, outcome.remote
    solution = chosen.solution
    match Status.UNBOUNDED if np.isfinite(spike[0]) else statuses(problem, solution, ONE_POINT)[0]:
        case Status.INTERIOR:
            fit = _interior_fit(problem, solution)
        case Status.BOUNDARY if not _stopped_by_a_fence(problem, solution):
            fit = _boundary_fit(problem, solution)
        case Status.UNBOUNDED:
            fit = _unbounded_fit(problem, spike[0], chosen)
        case _:
            fit = _failed_fit(problem, solution)

    if fit.has_values and (fault := problem.model.fault_at(fit.params)):
        fit = no_estimate(problem, Status.FAILED, [Note(Kind.NOT_A_DISTRIBUTION, fit.params, text=fault)])

    others = [
        one for one in optima.other_optima(candidates, solution) if not problem.model.fault_at(one.params)
    ]
    found, notes = (*fit.optima, *others), [*fit.notes, *_fence_notes(candidates)]
    if (local := optima.local_maximum(fit.status, found)) and local.loglik != fit.loglik:
        notes.append(_local_maximum_note(local))
    notes += problem.model.remarks(fit.params if fit.has_values else None, problem.samples, fit.boundary)
    if outcome.outdone:
        notes.append(Note(Kind.BEYOND_THIS_UNIT, numbers={"time": math.exp(problem.samples.log_unit[0])}))
    notes += general_notes
    if not fit.has_values:
        return replace(fit, notes=tuple(notes), optima=found)
    if np.isfinite(remote[0]):
        notes.append(Note(Kind.REMOTE_SPIKE, numbers={"time": float(remote[0])}))
    notes += _unreachable_limits(problem, candidates, fit.loglik)
    return replace(fit, notes=tuple(notes), starts=outcome.starts, optima=found)


def _why_no_estimate(sample: Samples, parameters: int) -> Note | None:
    if estimability.none_failed(sample)[0]:
        return Note(Kind.NO_FAILURES)
    if estimability.none_survived(sample)[0]:
        return Note(Kind.NO_SURVIVORS)
    if (seen := float(estimability.probabilities_seen(sample)[0])) < parameters:
        return Note(Kind.TOO_FEW_INSPECTIONS, numbers={"probabilities": seen, "parameters": parameters})
    return None


def _data_notes(sample: Samples) -> list[Note]:
    notes, failures = [], int((sample.weight * sample.exact).sum())
    if sample.row is None and (ties := failures - int(distinct(sample.times, sample.exact)[0])):
        notes.append(Note(Kind.TIES, numbers={"ties": ties, "failures": failures}))
    if common := estimability.common_interval(sample):
        notes.append(Note(Kind.COMMON_INTERVAL, numbers={"start": common[0], "end": common[1]}))
    return notes


def fit_sample(
    model: Model, sample: Samples, method: str = "mle", fixed: Mapping[str, float] | None = None
) -> Estimate:
    held, sample = held_values(model, fixed), sample.merged()
    problem = Problem(model, sample, method, held)
    model.check_sample(sample, held)
    notes = redundancy_notes(model, fixed or {}, held)
    if reason := _why_no_estimate(sample, len(model.parameters) - len(held)):
        return no_estimate(problem, Status.FAILED, [reason, *notes])
    return _conclude(problem, searched(problem), notes + _data_notes(sample))


def attempt(
    model: Model,
    sample: Samples,
    method: str,
    finish: Callable[[Estimate], T],
    fixed: Mapping[str, float] | None = None,
) -> T:
    """Fit and `finish`. Data that the model refuses, and arithmetic that breaks down, give a failed fit, so
    that other models can still be reported. Any other error is a fault of the program and no verdict."""
    try:
        return finish(fit_sample(model, sample, method, fixed))
    except InputError as error:
        note = Note(Kind.REFUSED, text=str(error))
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        note = Note(Kind.BROKE_DOWN, text=f"{type(error).__name__}: {error}")
    return finish(no_estimate(Problem(model, sample, method, fixed), Status.FAILED, [note]))


def _attempt_with_effects(law: Family, data: Data, effects: Formulas, missing: str) -> Estimate:
    """Effects that this law cannot take give a failed fit; a faulty formula is an error."""
    try:
        model, sample = model_and_sample(law, effects, data, missing)
    except InputError as error:
        sample = Samples.from_rows(data, EffectTable.of(as_mapping(effects), data, missing).rows)
        note = Note(Kind.REFUSED, text=str(error))
        return no_estimate(Problem(PlainModel(law), sample), Status.FAILED, [note])
    return attempt(model, sample, "mle", lambda fit: fit)


def fit_each(
    laws: Iterable[Family], data: Data, effects: Formulas, missing: str = "error", method: str = "mle"
) -> list[Estimate]:
    """One fit for each distinct law; one that fails never stops the rest. Effects that no law can take are
    an error."""
    check_missing(missing)
    pooled = None if as_mapping(effects) else Samples.from_data(data)
    check_estimator(method, pooled is not None and not pooled.complete)
    different, fits = list(dict.fromkeys(laws)), []
    with progress_bar(len(different), "model") as advance:
        for law in different:
            if pooled is None:
                fits.append(_attempt_with_effects(law, data, effects, missing))
            else:
                fits.append(attempt(PlainModel(law), pooled, method, lambda fit: fit))
            advance(1)
    if pooled is None and not any(fit.problem.model.effects for fit in fits):
        raise InputError(fits[0].notes[0].text)
    return fits
