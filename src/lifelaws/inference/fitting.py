"""Fit one law to one sample, and say what kind of answer that is."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference import diagnosis
from lifelaws.inference.covariance import covariance
from lifelaws.inference.objectives import check_estimator
from lifelaws.inference.problem import Problem, held_values
from lifelaws.inference.result import Fit
from lifelaws.inference.sample import Samples
from lifelaws.inference.search import Pool, search
from lifelaws.inference.status import Status, beyond_wall, shift_is_free, shortfall, statuses
from lifelaws.laws.family import Family
from lifelaws.laws.member import Member
from lifelaws.laws.relations import has_unnamed_limit, redundant, special_cases
from lifelaws.progress import progress_bar

_ROW = np.zeros(1, dtype=int)
_ALTERNATIVES = 6


def redundancy_notes(law: Family, fixed: Mapping[str, float], held: Mapping[str, float]) -> list[str]:
    return [
        f"{name} is redundant: it "
        + (f"only does what {diagnosis.listed(list(others))} can do" if others else "has no effect")
        + f", so it is held at {held[name]:g} and not counted."
        for name, others in redundant(law, frozenset(fixed)).items()
    ]


def no_estimate(problem: Problem, status: Status, notes: list[str]) -> Fit:
    params = dict.fromkeys(problem.law.parameters, math.nan) | problem.held_values
    return Fit(problem, status, params, math.inf if status is Status.UNBOUNDED else math.nan, tuple(notes))


def log_likelihood(law: Family, params: Mapping[str, float], sample: Samples) -> float:
    dist, times, event = Member(law, params), sample.times[0], sample.event[0]
    return float(dist.logpdf(times[event]).sum() + dist.logsf(times[~event]).sum())


def _alternatives(pool: Pool) -> Array:
    """Other optima, as starts for profiles and the bootstrap."""
    regular = pool.spike_free
    others = pool.take(pool.leaders(_ALTERNATIVES, regular)).solution
    return others.theta[np.isfinite(others.value)]


def _unbounded_note(problem: Problem, spike: float, pool: Pool, chosen: Pool) -> tuple[str, bool]:
    """The cause, and whether there is an optimum away from it to report."""
    if shift_is_free(problem):
        cause = f"The density can be made infinite as {problem.law.shift} approaches the first failure."
    else:
        cause = f"The density piles up without limit on the failure at {spike:g}."
    if chosen.solution.interior[0]:
        return f"{cause} The values given are the best interior local maximum, not a global one.", True
    if shift_is_free(problem) or np.isfinite(chosen.spikes[0, 0]):
        return f"{cause} No interior local maximum was found either.", False
    note = f"{cause} The values given are the best fit away from it, which itself lies on the boundary."
    if pool.solution.interior.any():
        local = pool.take(pool.leaders(1, pool.grid(pool.solution.interior))).solution
        values = ", ".join(f"{name} = {v:.5g}" for name, v in problem.law.values(local.theta[0]).items())
        note += (
            f" The best interior local maximum is lower: log-likelihood {-local.value[0]:.3f} at {values}."
        )
    return note, True


def _unreachable_limits(problem: Problem, pool: Pool, loglik: float) -> list[str]:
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
        (
            f"Its limiting law, {title}, reaches a higher log-likelihood of {fit.loglik:.4f}, which no "
            "floating-point parameters of this law attain."
        )
        for fit, title in fits
        if fit._is_optimum and fit.loglik > loglik + 1e-3
    ]


def _conclude(problem: Problem, pool: Pool, notes: list[str]) -> Fit:
    law = problem.law
    chosen, spike, remote = pool.best()
    solution = chosen.solution
    status = Status.UNBOUNDED if np.isfinite(spike[0]) else Status(statuses(problem, solution, _ROW)[0])
    if status is Status.UNBOUNDED:
        note, has_values = _unbounded_note(problem, spike[0], pool, chosen)
        notes.insert(0, note)
        if not has_values:
            return no_estimate(problem, status, notes)
    if status is Status.FAILED:
        reason = (
            "The fit was still improving fast where the parameters leave the range of floating-point numbers."
            if np.isfinite(solution.value[0])
            else "The likelihood could not be evaluated at any start."
        )
        return no_estimate(problem, status, [reason, *notes])

    values = law.values(solution.theta[0], problem.samples.first_failure[0])
    params = {name: float(value) for name, value in values.items()} | problem.held_values
    ends, limit, weak, matrix = {}, None, {}, None
    if status is Status.BOUNDARY:
        ends = diagnosis.drift(problem, solution)
        case = diagnosis.limiting_case(problem, ends)
        limit = (case.law.name if case.law else case.title) if case else None
        notes.insert(0, diagnosis.boundary_sentence(ends, case.title if case else None))
        if shortfall(problem, solution, _ROW)[0] > 1e-3:
            notes.insert(
                1, "The fit was still creeping up at the edge of floating point, so the supremum is higher."
            )
    if status is Status.INTERIOR:
        matrix = covariance(problem, solution, _ROW)[0]
        if weak := diagnosis.weak_direction(problem, matrix):
            notes.insert(0, diagnosis.weak_sentence(weak))
    if np.isfinite(remote[0]):
        notes.append(
            f"Strictly, this optimum is local: a degenerate spike on the failure at {remote[0]:g} "
            "scores higher, but only with parameters beyond 1e30."
        )
    loglik = log_likelihood(law, params, problem.samples)
    notes += _unreachable_limits(problem, pool, loglik)
    return Fit(problem, status, params, loglik, tuple(notes), ends, limit, weak, matrix, _alternatives(pool))


def fit_sample(
    law: Family, sample: Samples, method: str = "mle", fixed: Mapping[str, float] | None = None
) -> Fit:
    held = held_values(law, fixed)
    problem = Problem(law, sample, method, held)
    notes = redundancy_notes(law, fixed or {}, held)
    if not sample.event.any():
        return no_estimate(
            problem, Status.FAILED, ["Every time is censored: there is no failure to fit.", *notes]
        )
    failures = sample.event.sum()
    if ties := failures - sample.distinct_failures[0]:
        notes.append(f"{ties} of {failures} failure times repeat another; KS-type p-values assume no ties.")
    return _conclude(problem, search(problem), notes)


def broken_fit(law: Family, sample: Samples, method: str, error: Exception) -> Fit:
    """Stands for a fit whose computation broke down, so that other models can still be reported."""
    note = f"The computation broke down ({type(error).__name__}: {error})."
    return no_estimate(Problem(law, sample, method), Status.FAILED, [note])


def fit_each(laws: Iterable[Family], sample: Samples, method: str = "mle") -> list[Fit]:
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
