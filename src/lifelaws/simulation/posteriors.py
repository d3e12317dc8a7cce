"""Sample the posterior of each of a run of replicates, and keep its estimates and intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lifelaws.errors import InputError
from lifelaws.inference.bayes.batch import posterior_batch
from lifelaws.inference.bayes.estimates import INTERVALS, BayesEstimate, OfFunction, OfParameter, Quantity
from lifelaws.inference.bayes.losses import SQUARED, parse_loss, parse_losses
from lifelaws.inference.bayes.notes import PosteriorStatus
from lifelaws.inference.bayes.priors import Prior
from lifelaws.inference.bayes.sampled import Sampled, suited_priors
from lifelaws.simulation.bayes_procedure import BayesProcedure
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import (
    Columns,
    Procedure,
    Progress,
    in_turn,
    joined,
    replicate_problem,
    target_name,
)

_BETWEEN_REPORTS = 100  # replicates


def bayes_procedure(
    scenario: Scenario, like: Procedure, priors: Any, losses: Sequence[str], level: float
) -> tuple[BayesProcedure, dict[str, Prior]]:
    """With the held values and targets of another procedure. Its priors come as objects too, since a SciPy
    distribution cannot be read back from text."""
    held = like.held(scenario)
    given = priors if isinstance(priors, Mapping) else {}
    if redundant := [name for name in held if name in given and name not in like.fixed]:
        raise InputError(
            f"no sample can tell {redundant[0]} from the other parameters, so a simulation holds it at its "
            "true value: leave out its prior"
        )
    checked = suited_priors(scenario.estimated, priors, held)
    procedure = BayesProcedure(
        fixed=like.fixed,
        points=like.points,
        priors={name: str(prior) for name, prior in checked.items()},
        losses=[str(loss) for loss in parse_losses(losses) or [SQUARED]],
        level=level,
    )
    return procedure, checked


def _measured(quantity: Quantity, name: str, procedure: BayesProcedure) -> dict[str, float | str]:
    """One replicate's columns for one target. A flaw is "", or the reason why the estimate is NaN."""
    trusted = quantity.posterior.status is PosteriorStatus.CONVERGED
    found = dict[str, float | str]()
    for loss in procedure.losses:
        estimate = quantity.estimate(parse_loss(loss), with_error=False) if trusted else BayesEstimate()
        found[f"{loss}:{name}"] = estimate.value
        found[f"flaw:{loss}:{name}"] = str(estimate.flaw or "")
    for kind in INTERVALS:
        limits = quantity.interval(procedure.level, kind) if trusted else (np.nan, np.nan)
        found[f"{kind}_lower:{name}"], found[f"{kind}_upper:{name}"] = limits
    return found


def _replicate(number: int, posterior: Sampled, procedure: BayesProcedure) -> Columns:
    found = {
        "replicate": number,
        "status": posterior.status.value,
        "events": int(posterior.problem.samples.failures[0]),
        "ess": min(posterior.ess.values(), default=0.0),
        "reasons": " ".join(remark.reason for remark in posterior.remarks),
    }
    for name in posterior.density.names:
        found |= _measured(OfParameter(posterior, name), name, procedure)
    for function, points in procedure.points.items():
        for at in map(float, points):
            found |= _measured(OfFunction(posterior, function, at), target_name(function, at), procedure)
    return {name: np.array([value]) for name, value in found.items()}


def run_posteriors(
    scenario: Scenario,
    procedure: BayesProcedure,
    seed: int,
    replicates: range,
    progress: Progress = None,
    priors: Mapping[str, Prior] | None = None,
) -> Columns:
    """A posterior that has not converged leaves no number. `priors` stand for the procedure's text."""
    label = [scenario.model, scenario.truth, scenario.n]

    def sampled(batch: range) -> Columns:
        problem = replicate_problem(scenario, procedure.by_likelihood, seed, batch)
        posteriors = posterior_batch(problem, priors or procedure.priors, seed, label, batch)
        return joined([_replicate(i, one, procedure) for i, one in zip(batch, posteriors, strict=True)])

    starts = range(0, len(replicates), _BETWEEN_REPORTS)
    return in_turn(sampled, (replicates[i : i + _BETWEEN_REPORTS] for i in starts), progress)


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
