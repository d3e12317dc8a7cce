"""Fit a run of replicates, and keep every one of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference import intervals
from lifelaws.inference.batch import fit_batch
from lifelaws.inference.covariance import covariance
from lifelaws.inference.objectives import check_estimator
from lifelaws.inference.problem import Problem, held_values
from lifelaws.inference.streams import batches
from lifelaws.simulation.design import Scenario

Columns = dict[str, Array]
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
            intervals.check_points(function, np.array(at, dtype=float))
        self.held(scenario)

    def held(self, scenario: Scenario) -> dict[str, float]:
        return held_values(
            scenario.dist.law, {name: scenario.truth.get(name, 1.0) for name in self.fixed}, scenario.truth
        )


def target_name(function: str, at: float) -> str:
    return f"{function}({at:.12g})"


def _fit(scenario: Scenario, procedure: Procedure, seed: int, replicates: range) -> Columns:
    samples, law = scenario.samples(seed, replicates), scenario.dist.law
    problem = Problem(law, samples, procedure.estimator, procedure.held(scenario))
    fits = fit_batch(problem, scenario.truth if procedure.start == "truth" else None)
    matrix = covariance(problem, fits.solution, np.arange(len(samples)))
    matrix[fits.status != "interior"] = np.nan
    columns = {
        "replicate": np.array(replicates),
        "status": fits.status,
        "events": samples.event.sum(axis=1),
        "loglik": fits.loglik,
    }
    for i, spec in enumerate(law.specs):
        if not problem.held[i]:
            columns[spec.name] = fits.params[spec.name]
            with np.errstate(all="ignore"):
                columns[f"se:{spec.name}"] = spec.slope(columns[spec.name], samples.first_failure) * np.sqrt(
                    matrix[:, i, i]
                )
    theta = np.where((fits.status == "failed")[:, None], np.nan, fits.solution.theta)
    for function, at in procedure.points.items():
        value, gradient = intervals.linked(
            law, function, np.array(at, dtype=float), theta, samples.first_failure
        )
        estimate = intervals.unlinked(function, value)
        with np.errstate(all="ignore"):
            error = intervals.delta_errors(gradient, matrix) * intervals.link_slope(function, estimate)
        for j, point in enumerate(at):
            columns[target_name(function, point)], columns[f"se:{target_name(function, point)}"] = (
                estimate[:, j],
                error[:, j],
            )
    return columns


def joined(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def run_replicates(
    scenario: Scenario,
    procedure: Procedure,
    seed: int,
    replicates: range,
    progress: Callable[[int], object] | None = None,
) -> Columns:
    parts = []
    for batch in batches(replicates, scenario.n, 1_000_000 if procedure.start == "truth" else 20_000):
        parts.append(_fit(scenario, procedure, seed, batch))
        if progress:
            progress(len(batch))
    return joined(parts)
