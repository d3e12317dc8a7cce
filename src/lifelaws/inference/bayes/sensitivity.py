"""The same posterior under weaker and stronger priors, each sampled afresh and judged by itself."""

import math
from dataclasses import dataclass

from lifelaws.inference.bayes.estimates import OfParameter
from lifelaws.inference.bayes.notes import PosteriorStatus
from lifelaws.inference.bayes.priors import Prior
from lifelaws.inference.bayes.sampled import Sampled, sample_posterior
from lifelaws.inference.uncertainty.intervals import Limits

WEIGHTS = (0.25, 4.0)


@dataclass(frozen=True)
class Variant:
    """Under priors of another `weight`. It has numbers only if it has converged."""

    weight: float
    priors: dict[str, Prior]
    status: PosteriorStatus
    medians: dict[str, float]
    hpd: dict[str, Limits]
    log_evidence: float


def reweighted(prior: Prior, weight: float) -> Prior:
    """With the same centre, and the information of `weight` such priors. A level one stays as it is."""
    if prior.from_scipy or prior.family not in ("gamma", "beta", "normal", "lognormal"):
        return prior
    if "sigma" in prior.arguments:
        return Prior(prior.family, prior.arguments | {"sigma": prior.arguments["sigma"] / math.sqrt(weight)})
    return Prior(prior.family, {name: weight * value for name, value in prior.arguments.items()})


def _variant(posterior: Sampled, weight: float, priors: dict[str, Prior], level: float, seed: int) -> Variant:
    problem = posterior.problem
    other = sample_posterior(problem.model, problem.samples, priors, problem.held_values, seed=seed)
    if other.status is not PosteriorStatus.CONVERGED:
        return Variant(weight, priors, other.status, {}, {}, math.nan)
    quantities = {name: OfParameter(other, name) for name in priors}
    medians = {name: quantity.median for name, quantity in quantities.items()}
    hpd = {name: quantity.interval(level) for name, quantity in quantities.items()}
    return Variant(weight, priors, other.status, medians, hpd, other.log_evidence)


def variants(posterior: Sampled, level: float, seed: int) -> list[Variant]:
    """None of a posterior that has not converged, or whose priors are all level."""
    if posterior.status is not PosteriorStatus.CONVERGED:
        return []
    own = posterior.density.priors
    others = {weight: {name: reweighted(prior, weight) for name, prior in own.items()} for weight in WEIGHTS}
    return [
        _variant(posterior, weight, priors, level, seed) for weight, priors in others.items() if priors != own
    ]
