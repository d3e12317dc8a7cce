"""Fit one law to one sample, and say what kind of answer that is."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference import diagnosis
from lifelaws.inference.covariance import covariance
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.notes import Kind, Note
from lifelaws.inference.objectives import check_estimator
from lifelaws.inference.pool import Pool
from lifelaws.inference.problem import Problem, held_values
from lifelaws.inference.sample import Samples
from lifelaws.inference.search import search
from lifelaws.inference.status import Status, beyond_wall, shift_is_free, shortfall, statuses
from lifelaws.laws.family import Family
from lifelaws.laws.member import Member
from lifelaws.laws.relations import has_unnamed_limit, redundant, special_cases
from lifelaws.progress import progress_bar

_ROW = np.zeros(1, dtype=int)
_STARTS = 6


def redundancy_notes(law: Family, fixed: Mapping[str, float], held: Mapping[str, float]) -> list[Note]:
    return [
        Note(Kind.REDUNDANT, {name: held[name]}, others)
        for name, others in redundant(law, frozenset(fixed)).items()
    ]


def no_estimate(problem: Problem, status: Status, notes: list[Note]) -> Estimate:
    params = dict.fromkeys(problem.law.parameters, math.nan) | problem.held_values
    return Estimate(
        problem, status, params, math.inf if status is Status.UNBOUNDED else math.nan, tuple(notes)
    )


def log_likelihood(law: Family, params: Mapping[str, float], sample: Samples) -> float:
    dist, times, event = Member(law, params), sample.times[0], sample.event[0]
    return float(dist.logpdf(times[event]).sum() + dist.logsf(times[~event]).sum())


def _starts(pool: Pool) -> Array:
    """Other optima, as starts for profiles and the bootstrap."""
    regular = pool.spike_free
    others = pool.take(pool.leaders(_STARTS, regular)).solution
    return others.theta[np.isfinite(others.value)]


def _unbounded_notes(problem: Problem, spike: float, pool: Pool, chosen: Pool) -> list[Note]:
    """The cause, and what is reported in the place of a maximum."""
    if shift_is_free(problem):
        cause = Note(Kind.SPIKE_AT_SHIFT, others=(str(problem.law.shift),))
    else:
        cause = Note(Kind.SPIKE, numbers={"time": float(spike)})
    if chosen.solution.interior[0]:
        return [cause, Note(Kind.LOCAL_MAXIMUM_GIVEN)]
    if shift_is_free(problem) or np.isfinite(chosen.spikes[0, 0]):
        return [cause, Note(Kind.NO_LOCAL_MAXIMUM)]
    notes = [cause, Note(Kind.BOUNDARY_FIT_GIVEN)]
    if pool.solution.interior.any():
        local = pool.take(pool.leaders(1, pool.grid(pool.solution.interior))).solution
        values = {name: float(value) for name, value in problem.law.values(local.theta[0]).items()}
        notes.append(Note(Kind.LOWER_LOCAL_MAXIMUM, values, numbers={"loglik": -float(local.value[0])}))
    return notes


def _unreachable_limits(problem: Problem, pool: Pool, loglik: float) -> list[Note]:
    """A ridge may leave floating point before it overtakes the best fit. Its limiting law, fitted in
    its own parameters, shows what lies at the end."""
    if problem.method != "mle" or problem.held_values:
        return []
    rising = (beyond_wall(problem, pool.solution, pool.rows) > 1e-3) & pool.spike_free[0]
    ends = (
        diagnosis.drift(problem, pool.take(pool.leaders(1, pool.grid(rising))).solution)
        if rising.any()
        else {}
    )
    fits = [
        (fit_sample(case.law, problem.samples), case.title)
        for case in special_cases(problem.law)
        # A limit of a joint limit can be so far out that no ridge towards it shows at all.
        if case.law
        and (dict(case.values).items() <= ends.items() or (case.joint and has_unnamed_limit(case.law)))
    ]
    return [
        Note(Kind.UNREACHABLE_LIMIT, numbers={"loglik": fit.loglik}, text=title)
        for fit, title in fits
        if fit.is_optimum and fit.loglik > loglik + 1e-3
    ]


def _conclude(problem: Problem, pool: Pool, notes: list[Note]) -> Estimate:
    law = problem.law
    chosen, spike, remote = pool.best()
    solution = chosen.solution
    status = Status.UNBOUNDED if np.isfinite(spike[0]) else Status(statuses(problem, solution, _ROW)[0])
    if status is Status.UNBOUNDED:
        notes = _unbounded_notes(problem, spike[0], pool, chosen) + notes
        if Note(Kind.NO_LOCAL_MAXIMUM) in notes:
            return no_estimate(problem, status, notes)
    if status is Status.FAILED:
        reason = Note(Kind.OUT_OF_RANGE if np.isfinite(solution.value[0]) else Kind.NOT_COMPUTABLE)
        return no_estimate(problem, status, [reason, *notes])

    values = law.values(solution.theta[0], problem.samples.first_failure[0])
    params = {name: float(value) for name, value in values.items()} | problem.held_values
    ends, limit, weak, matrix = {}, None, {}, None
    if status is Status.BOUNDARY:
        ends = diagnosis.drift(problem, solution)
        case = diagnosis.limiting_case(problem, ends)
        limit = (case.law.name if case.law else case.title) if case else None
        notes.insert(0, Note(Kind.BOUNDARY, ends, text=case.title if case else ""))
        if shortfall(problem, solution, _ROW)[0] > 1e-3:
            notes.insert(1, Note(Kind.CREEPING))
    if status is Status.INTERIOR:
        matrix = covariance(problem, solution, _ROW)[0]
        if weak := diagnosis.weak_direction(problem, matrix):
            notes.insert(0, Note(Kind.WEAK, weak))
    if np.isfinite(remote[0]):
        notes.append(Note(Kind.REMOTE_SPIKE, numbers={"time": float(remote[0])}))
    loglik = log_likelihood(law, params, problem.samples)
    notes += _unreachable_limits(problem, pool, loglik)
    return Estimate(problem, status, params, loglik, tuple(notes), ends, limit, weak, matrix, _starts(pool))


def fit_sample(
    law: Family, sample: Samples, method: str = "mle", fixed: Mapping[str, float] | None = None
) -> Estimate:
    held = held_values(law, fixed)
    problem = Problem(law, sample, method, held)
    notes = redundancy_notes(law, fixed or {}, held)
    if not sample.event.any():
        return no_estimate(problem, Status.FAILED, [Note(Kind.NO_FAILURES), *notes])
    failures = sample.event.sum()
    if ties := failures - sample.distinct_failures[0]:
        notes.append(Note(Kind.TIES, numbers={"ties": int(ties), "failures": int(failures)}))
    return _conclude(problem, search(problem), notes)


def broken_fit(law: Family, sample: Samples, method: str, error: Exception) -> Estimate:
    """Stands for a fit whose computation broke down, so that other models can still be reported."""
    note = Note(Kind.BROKE_DOWN, text=f"{type(error).__name__}: {error}")
    return no_estimate(Problem(law, sample, method), Status.FAILED, [note])


def fit_each(laws: Iterable[Family], sample: Samples, method: str = "mle") -> list[Estimate]:
    """One fit for each distinct law; one that fails never stops the rest."""
    check_estimator(method, sample.censored)
    distinct, fits = list(dict.fromkeys(laws)), []
    with progress_bar(len(distinct), "model") as advance:
        for law in distinct:
            try:
                fits.append(fit_sample(law, sample, method))
            except Exception as error:
                fits.append(broken_fit(law, sample, method, error))
            advance(1)
    return fits
