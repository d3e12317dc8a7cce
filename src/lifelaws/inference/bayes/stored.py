"""A posterior's draws and traces as plain values, from which any estimate follows without sampling again."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.inference.bayes.notes import PosteriorStatus, Reason, Remark
from lifelaws.inference.bayes.priors import Prior
from lifelaws.inference.bayes.sampled import (
    Sampled,
    posterior_density,
    refusal,
    sample_posterior,
    without_draws,
)
from lifelaws.inference.bayes.sensitivity import Variant, variants
from lifelaws.inference.bayes.traces import Trace
from lifelaws.inference.model import Model
from lifelaws.inference.samples import Samples


@dataclass(frozen=True)
class StoredTrace:
    """A `Trace`, with a list of coordinates for each axis."""

    axis: int
    side: int
    origin: float
    main: bool
    z: list[list[float]]
    rest: list[float]
    prior: list[float]
    factors: list[list[list[float]]] | None

    @classmethod
    def of(cls, trace: Trace) -> "StoredTrace":
        arrays = trace.z.T.tolist(), trace.rest.tolist(), trace.prior.tolist()
        factors = None if trace.factors is None else trace.factors.tolist()
        return cls(int(trace.axis), int(trace.side), float(trace.origin), bool(trace.main), *arrays, factors)

    def restored(self) -> Trace:
        arrays = np.array(self.z).T.copy(), np.array(self.rest), np.array(self.prior)
        factors = None if self.factors is None else np.array(self.factors)
        return Trace(self.axis, self.side, self.origin, self.main, *arrays, factors)


@dataclass(frozen=True)
class StoredPosterior:
    """A `Sampled` without its model and data. `z` has the draws of each axis, in the order of `priors`."""

    status: PosteriorStatus
    remarks: list[Remark]
    priors: dict[str, Prior]
    held: dict[str, float]
    ess: dict[str, float]
    r_hat: dict[str, float]
    pareto_k: float
    log_integral: float
    integral_error: float
    variants: list[Variant]
    traces: list[StoredTrace]
    rays: list[StoredTrace]
    z: list[list[float]]

    def restored(self, model: Model, sample: Samples) -> Sampled:
        return Sampled(
            posterior_density(model, sample.merged(), self.priors, self.held),
            self.status,
            tuple(self.remarks),
            np.array(self.z).T.copy(),
            [trace.restored() for trace in self.traces],
            [ray.restored() for ray in self.rays],
            self.ess,
            self.r_hat,
            self.pareto_k,
            self.log_integral,
            self.integral_error,
        )


def stored_posterior(
    model: Model, sample: Samples, priors: Any, fixed: Mapping[str, float], level: float, seed: int
) -> StoredPosterior:
    """Of a new posterior. Data that the model refuses give an unreliable one, as they give a failed fit."""
    density = posterior_density(model, sample.merged(), priors, fixed)
    if reason := refusal(density):
        found = without_draws(density, PosteriorStatus.UNRELIABLE, Remark(Reason.REFUSED, text=reason))
    else:
        found = sample_posterior(model, sample, priors, fixed, seed=seed)
    return StoredPosterior(
        found.status,
        list(found.remarks),
        density.priors,
        density.problem.held_values,
        found.ess,
        found.r_hat,
        found.pareto_k,
        found.log_integral,
        found.integral_error,
        variants(found, level, seed),
        [StoredTrace.of(trace) for trace in found.traces],
        [StoredTrace.of(ray) for ray in found.rays],
        found.z.T.tolist(),
    )
