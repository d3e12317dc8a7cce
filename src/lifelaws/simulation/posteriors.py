"""Sample the posterior of each of a run of replicates, and keep its estimates and intervals."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from lifelaws.errors import InputError
from lifelaws.inference.bayes.batch import posterior_batch
from lifelaws.inference.bayes.losses import SQUARED, parse_losses
from lifelaws.inference.bayes.notes import PosteriorStatus
from lifelaws.inference.bayes.priors import Prior
from lifelaws.inference.bayes.sampled import suited_priors
from lifelaws.inference.models.plain import PlainModel
from lifelaws.simulation.bayes_procedure import INTERVAL_COLUMNS, BayesProcedure
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import Columns, Procedure, joined, replicate_problem, target_name

_BETWEEN_REPORTS = 100  # replicates


def bayes_procedure(
    scenario: Scenario, like: Procedure, priors: Any, losses: Sequence[str], level: float
) -> tuple[BayesProcedure, dict[str, Prior]]:
    """With the held values and targets of another procedure. Its priors come as objects too, since a SciPy
    distribution cannot be read back from text."""
    model = scenario.population.model if scenario.effects else PlainModel(scenario.dist.law)
    held = like.held(scenario)
    if isinstance(priors, Mapping) and (
        redundant := [n for n in held if n in priors and n not in like.fixed]
    ):
        raise InputError(
            f"no sample can tell {redundant[0]} from the other parameters, so a simulation holds it at its "
            "true value: leave out its prior"
        )
    checked = suited_priors(model, priors, held)
    procedure = BayesProcedure(
        fixed=like.fixed,
        points=like.points,
        priors={name: str(prior) for name, prior in checked.items()},
        losses=[str(loss) for loss in parse_losses(losses) or [SQUARED]],
        level=level,
    )
    return procedure, checked


def _sample(
    scenario: Scenario, procedure: BayesProcedure, priors: Any, seed: int, replicates: range
) -> Columns:
    problem = replicate_problem(scenario, procedure.by_likelihood, seed, replicates)
    found = posterior_batch(
        problem.model,
        problem.samples,
        priors,
        seed=seed,
        label=[scenario.model, scenario.truth, scenario.n],
        replicates=replicates,
        fixed=problem.held_values,
        losses=parse_losses(procedure.losses),
        functions=procedure.points,
        level=procedure.level,
    )
    columns = {
        "replicate": np.array(replicates),
        "status": found.status,
        "events": problem.samples.failures.astype(int),
        "ess": found.ess,
        "reasons": found.reasons.astype(str),
    }
    trusted = found.status == PosteriorStatus.CONVERGED.value
    for target in found.hpd:
        name = target if isinstance(target, str) else target_name(*target)
        for loss in procedure.losses:
            columns[f"{loss}:{name}"] = np.where(trusted, found.estimates[loss][target], np.nan)
            columns[f"flaw:{loss}:{name}"] = np.where(trusted, found.flaws[loss][target], "")
        limits = (*found.hpd[target].T, *found.equal_tailed[target].T)
        for column, values in zip(INTERVAL_COLUMNS, limits, strict=True):
            columns[f"{column}:{name}"] = np.where(trusted, values, np.nan)
    return columns


def run_posteriors(
    scenario: Scenario,
    procedure: BayesProcedure,
    seed: int,
    replicates: range,
    progress: Callable[[int], object] | None = None,
    priors: Mapping[str, Prior] | None = None,
) -> Columns:
    """A posterior that has not converged leaves no number. `priors` stand for the procedure's text."""
    parts = []
    for start in range(0, len(replicates), _BETWEEN_REPORTS):
        batch = replicates[start : start + _BETWEEN_REPORTS]
        parts.append(_sample(scenario, procedure, priors or procedure.priors, seed, batch))
        if progress:
            progress(len(batch))
    return joined(parts)


def under_loss(columns: Columns, procedure: BayesProcedure, loss: str) -> Columns:
    """The columns of one loss, with each estimate under its target's name, as other estimators have it."""
    kept = {}
    for name, values in columns.items():
        flaw = "flaw:" if name.startswith("flaw:") else ""
        first, _, target = name.removeprefix(flaw).partition(":")
        if not target or first not in procedure.losses:
            kept[name] = values
        elif first == loss:
            kept[flaw + target] = values
    return kept
