"""A posterior as the package works with it, and how it is made. `lifelaws.Posterior` is its public face."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.bayes import checks, influence
from lifelaws.inference.bayes.axes import Axis
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.diagnostics import CHAINS
from lifelaws.inference.bayes.notes import PosteriorStatus, Reason, Remark
from lifelaws.inference.bayes.priors import Prior, checked_priors
from lifelaws.inference.bayes.sampler import sample
from lifelaws.inference.bayes.survey import Survey, survey
from lifelaws.inference.bayes.traces import Trace
from lifelaws.inference.model import Model
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.random_streams import replicate_generator, whole_number

DRAWS, _FEWEST_DRAWS = 20_000, 1000


@dataclass(frozen=True, eq=False)
class Sampled:
    """`z` is shaped (draw, axis), one chain after another, and has no draws if there is no posterior.
    `log_integral` is the log evidence if the priors are proper."""

    density: Density
    status: PosteriorStatus
    remarks: tuple[Remark, ...]
    z: Array
    traces: Sequence[Trace] = ()
    rays: Sequence[Trace] = ()
    ess: dict[str, float] = field(default_factory=dict)
    r_hat: dict[str, float] = field(default_factory=dict)
    pareto_k: float = math.nan
    log_integral: float = math.nan
    integral_error: float = math.nan

    @property
    def problem(self) -> Problem:
        return self.density.problem

    def unit(self, given: Any) -> Model:
        """The model of a unit with these covariates, or of any unit."""
        model = self.density.model
        if (given is None) == bool(model.effects):
            raise InputError(
                "under effects each unit has a distribution of its own: say which, as in given={...}"
                if model.effects
                else f"this posterior of {model.name} has no effects, so leave out `given`"
            )
        return model if given is None else model.given(given)

    @property
    def has_draws(self) -> bool:
        return len(self.z) > 0

    @property
    def log_evidence(self) -> float:
        return self.log_integral if self.density.proper else math.nan

    @property
    def log_evidence_error(self) -> float:
        return self.integral_error if self.density.proper else math.nan

    @property
    def draws(self) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            return {name: self.density.position(self.z, i).value for i, name in enumerate(self.density.names)}


def without_draws(density: Density, status: PosteriorStatus, *remarks: Remark) -> Sampled:
    return Sampled(density, status, remarks, np.empty((0, len(density.axes))))


def suited_priors(model: Model, priors: Any, held: Mapping[str, float]) -> dict[str, Prior]:
    """Checked as far as they can be without a sample."""
    checked = checked_priors(model, priors, held)
    return {spec.name: Axis(spec, checked[spec.name]).prior for spec in model.specs if spec.name in checked}


def posterior_density(
    model: Model, samples: Samples, priors: Any, fixed: Mapping[str, float] | None = None
) -> Density:
    """Parameters that the data cannot tell apart are not held, as they are in a fit: priors separate them."""
    held = model.checked(fixed or {}, complete=False)
    if len(held) == len(model.parameters):
        raise InputError(f"every parameter of {model.name} is fixed, so nothing is left to estimate")
    return Density(Problem(model, samples, "mle", held), checked_priors(model, priors, held))


def refusal(density: Density) -> str | None:
    """Why one sample has no posterior under this model and these priors, if so."""
    problem = density.problem
    try:
        problem.model.check_sample(problem.samples, problem.held_values)
    except InputError as error:
        return str(error)
    for axis in density.axes:
        if axis.spec.shift and not problem.samples.failures[0]:
            return f"with no failure the threshold {axis.name} cannot be sampled: fix it"
        if axis.spec.shift and axis.lower >= density.first:
            return (
                f"{axis.name} lies below the first failure, {density.first:g}, where {axis.prior} has no mass"
            )
    return None


def _concluded(density: Density, found: Survey, draws: int, generator: np.random.Generator) -> Sampled:
    if reason := refusal(density):
        return without_draws(density, PosteriorStatus.UNRELIABLE, Remark(Reason.REFUSED, text=reason))
    if improper := checks.why_improper(density, found):
        return without_draws(density, PosteriorStatus.IMPROPER, *improper)
    if not found.traces or not (chains := sample(density, found, draws, generator)):
        return without_draws(density, PosteriorStatus.UNRELIABLE, Remark(Reason.NOT_COMPUTABLE))
    doubts = checks.why_unreliable(density, found, chains)
    return Sampled(
        density,
        PosteriorStatus.UNRELIABLE if doubts else PosteriorStatus.CONVERGED,
        (*doubts, *influence.remarks_on(density, found, chains.z)),
        chains.z,
        found.traces,
        found.rays,
        dict(zip(density.names, chains.ess.tolist(), strict=True)),
        dict(zip(density.names, chains.r_hat.tolist(), strict=True)),
        chains.pareto_k,
        chains.proposals.log_evidence,
        chains.proposals.evidence_error,
    )


def sample_each(density: Density, draws: int, generators: Sequence[np.random.Generator]) -> Iterator[Sampled]:
    """The posterior of each sample, from its own generator. They are surveyed together."""
    if whole_number("draws", draws, _FEWEST_DRAWS) % CHAINS:
        raise InputError(f"draws are shared among {CHAINS} chains, so they must be a multiple of {CHAINS}")
    for i, (found, generator) in enumerate(zip(survey(density), generators, strict=True)):
        yield _concluded(density.of_sample(i), found, draws, generator)


def sample_posterior(
    model: Model,
    sample: Samples,
    priors: Any,
    fixed: Mapping[str, float] | None = None,
    draws: int = DRAWS,
    seed: int = 0,
) -> Sampled:
    density = posterior_density(model, sample.merged(), priors, fixed)
    if reason := refusal(density):
        raise InputError(reason)
    return next(sample_each(density, draws, [replicate_generator(seed, "posterior", 0)]))
