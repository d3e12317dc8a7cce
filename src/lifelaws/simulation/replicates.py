"""Fit a run of replicates, and keep every one of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.batch import fit_batch
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.objectives import check_estimator
from lifelaws.inference.problem import Problem, held_values
from lifelaws.inference.samples.random_streams import batches
from lifelaws.inference.uncertainty import bands
from lifelaws.inference.uncertainty.covariance import covariance
from lifelaws.laws.core.in_unit import in_unit
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.schemes import Inspected
from lifelaws.simulation.shown_intervals import profile_drops
from lifelaws.simulation.thresholds import threshold_estimates

Columns = dict[str, Array]
Progress = Callable[[int], object] | None  # is told how many more replicates are done
STARTS = ("truth", "search")


@dataclass(frozen=True)
class Procedure:
    """How each replicate is fitted. `fixed` parameters are held at their true values; `points` maps
    reliability, hazard and quantile to the times or probabilities at which they are estimated."""

    estimator: str = "mle"
    start: str = "truth"
    fixed: list[str] = field(default_factory=list)
    points: dict[str, list[float]] = field(default_factory=dict)

    def check(self, scenario: Scenario) -> None:
        check_estimator(self.estimator, scenario.censoring is not None)
        if self.start not in STARTS:
            raise InputError(f"start is 'truth' or 'search', not {self.start!r}")
        for function, at in self.points.items():
            bands.check_points(function, np.array(at, dtype=float))
        self.check_times(scenario)
        free = len(scenario.truth) - len(self.held(scenario))
        if scenario.censoring and scenario.censoring["type"] == "inspection":
            _check_inspections(scenario, free)

    def check_times(self, scenario: Scenario) -> None:
        if scenario.effects and self.points:
            raise InputError("under effects each unit has a distribution of its own, so `at` does not apply")
        support = scenario.dist.law.support
        for time in (*self.points.get("reliability", ()), *self.points.get("hazard", ())):
            if not support.lower < time < support.upper:
                raise InputError(
                    f"there is nothing to estimate at the time {time:g}: {scenario.model} lives between "
                    f"{support.lower:g} and {support.upper:g}"
                )

    def held(self, scenario: Scenario) -> dict[str, float]:
        fixed = {name: scenario.truth.get(name, 1.0) for name in self.fixed}
        return held_values(scenario.estimated, fixed, scenario.truth)


def _check_inspections(scenario: Scenario, free: int) -> None:
    """Each inspection inside the support tells one value of the CDF."""
    assert isinstance(scenario.scheme, Inspected)
    lower, upper = scenario.dist.support()
    useful = sum(lower < time < upper for time in scenario.scheme.inspections)
    if useful < (1 if scenario.effects else free):  # the covariates tell the rest
        raise InputError(
            f"censoring by inspection cannot determine {free} parameters from {useful} "
            f"{'time' if useful == 1 else 'times'} inside the law's support: inspect more often, or hold "
            "some parameters with `fixed`"
        )


def target_name(function: str, at: float) -> str:
    return f"{function}({at:.12g})"


def replicate_problem(scenario: Scenario, procedure: Procedure, seed: int, replicates: range) -> Problem:
    samples = scenario.samples(seed, replicates)
    if scenario.effects:
        return Problem(scenario.population.model, samples, procedure.estimator, procedure.held(scenario))
    # Measured by the truth, so that no replicate depends on the others of its batch.
    dist = scenario.dist
    law = in_unit(dist.law, float(dist.log_quantile(dist.among_failing(np.array(0.0)))))
    return Problem(PlainModel(law), samples, procedure.estimator, procedure.held(scenario))


def has_estimate(columns: Columns) -> Array:
    """Which converged replicates the moments and intervals are over."""
    return (columns["status"] == Status.INTERIOR.value) | (columns.get("threshold_estimate", 0) == 1)


def _fit(scenario: Scenario, procedure: Procedure, seed: int, replicates: range, profiles: bool) -> Columns:
    problem = replicate_problem(scenario, procedure, seed, replicates)
    model, samples = problem.model, problem.samples
    fits = fit_batch(problem, scenario.truth if procedure.start == "truth" else None)
    columns = {
        "replicate": np.array(replicates),
        "status": fits.status,
        "events": samples.failures.astype(int),
        "loglik": fits.loglik,
    }
    if model.threshold and model.threshold not in problem.held_values:
        found, matrix = threshold_estimates(problem, fits)
        columns["threshold_estimate"] = found.astype(int)
    else:
        matrix = covariance(problem, fits.solution, np.arange(len(samples)))
    matrix[~has_estimate(columns)] = np.nan
    own = matrix
    if scenario.effects:  # the solver's coordinates mix the parameters
        jacobians = np.array([model.jacobian(theta) for theta in fits.solution.theta])
        own = jacobians @ matrix @ jacobians.transpose(0, 2, 1)
    for i, spec in enumerate(model.specs):
        if not problem.held[i]:
            columns[spec.name] = fits.params[spec.name]
            with np.errstate(all="ignore"):
                error = spec.slope(columns[spec.name], samples.first_failure) * np.sqrt(own[:, i, i])
            columns[f"se:{spec.name}"] = np.where(own[:, i, i] > 0, error, np.nan)
    theta = np.where((fits.status == "failed")[:, None], np.nan, fits.solution.theta)
    for function, at in procedure.points.items():
        value, gradient = model.linked(function, np.array(at, dtype=float), theta, samples.first_failure)
        estimate = bands.unlinked(function, value)
        with np.errstate(all="ignore"):
            error = bands.delta_errors(gradient, matrix) * bands.link_slope(function, estimate)
        for j, point in enumerate(at):
            name = target_name(function, point)
            columns[name], columns[f"se:{name}"] = estimate[:, j], error[:, j]
    if model.threshold:  # its coordinate, and so its interval, depends on the first failure
        columns["first_failure"] = samples.first_failure
    if profiles and procedure.estimator == "mle":
        drops = profile_drops(problem, fits, scenario.truth, matrix)
        columns |= {f"drop:{name}": drop for name, drop in drops.items()}
    return columns


def joined(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def in_turn(fit: Callable[[range], Columns], parts: Iterable[range], progress: Progress) -> Columns:
    found = []
    for batch in parts:
        found.append(fit(batch))
        if progress:
            progress(len(batch))
    return joined(found)


def run_replicates(
    scenario: Scenario,
    procedure: Procedure,
    seed: int,
    replicates: range,
    progress: Progress = None,
    profiles: bool = False,
) -> Columns:
    parts = batches(replicates, scenario.n, 1_000_000 if procedure.start == "truth" else 20_000)
    return in_turn(lambda batch: _fit(scenario, procedure, seed, batch, profiles), parts, progress)
