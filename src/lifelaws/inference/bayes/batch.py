"""The posteriors of many samples of one size, as a simulation needs them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.estimates import OfFunction, OfParameter, Quantity
from lifelaws.inference.bayes.losses import SQUARED, Loss
from lifelaws.inference.bayes.sampled import Sampled, posterior_density, sample_each
from lifelaws.inference.model import Model
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.random_streams import replicate_generator

DRAWS = 2000  # of which at least half are effective
_SURVEYED_TOGETHER = 10_000  # observations
Target = str | tuple[str, float]  # a parameter's name, or a function and its point


@dataclass
class BatchPosteriors:
    """Arrays have an entry for each sample. Use only those whose `status` is "converged".

    `estimates` and `flaws` are by loss, as `str` writes it, and then by target. A flaw is "", or the
    `Flaw` for which the estimate is NaN. Limits are shaped (sample, 2).
    `reasons` has each sample's `Reason`s, joined by spaces.
    """

    status: Array
    reasons: Array
    ess: Array
    estimates: dict[str, dict[Target, Array]]
    flaws: dict[str, dict[Target, Array]]
    hpd: dict[Target, Array]
    equal_tailed: dict[Target, Array]


def _quantity(posterior: Sampled, target: Target) -> Quantity:
    return OfParameter(posterior, target) if isinstance(target, str) else OfFunction(posterior, *target)


def posterior_batch(
    model: Model,
    samples: Samples,
    priors: Any,
    *,
    seed: int,
    label: object = None,
    replicates: range | None = None,
    fixed: Mapping[str, float] | None = None,
    losses: Sequence[Loss] = (SQUARED,),
    functions: Mapping[str, Sequence[float]] | None = None,
    level: float = 0.95,
    draws: int = DRAWS,
) -> BatchPosteriors:
    """`replicates` numbers the samples. A sample's result depends on its data, the seed, the label and its
    number, and not on the rest of the batch."""
    numbers, count = range(len(samples)) if replicates is None else replicates, len(samples)
    targets: list[Target] = [*posterior_density(model, samples[:1], priors, fixed).names]
    targets += [(function, float(at)) for function, points in (functions or {}).items() for at in points]
    found = BatchPosteriors(
        np.empty(count, "U10"),
        np.empty(count, object),
        np.zeros(count),
        {str(loss): {target: np.empty(count) for target in targets} for loss in losses},
        {str(loss): {target: np.empty(count, "U12") for target in targets} for loss in losses},
        {target: np.empty((count, 2)) for target in targets},
        {target: np.empty((count, 2)) for target in targets},
    )
    size = max(1, min(200, _SURVEYED_TOGETHER // samples.width))
    for start in range(0, count, size):
        density = posterior_density(model, samples[start : start + size], priors, fixed)
        generators = [
            replicate_generator(seed, ["posterior", label], i) for i in numbers[start : start + size]
        ]
        for i, posterior in enumerate(sample_each(density, draws, generators), start):
            found.status[i], found.ess[i] = posterior.status, min(posterior.ess.values(), default=0)
            found.reasons[i] = " ".join(remark.reason for remark in posterior.remarks)
            for target in targets:
                quantity = _quantity(posterior, target)
                found.hpd[target][i] = quantity.interval(level)
                found.equal_tailed[target][i] = quantity.interval(level, "equal_tailed")
                for loss in losses:
                    estimate = quantity.estimate(loss, with_error=False)
                    found.estimates[str(loss)][target][i] = estimate.value
                    found.flaws[str(loss)][target][i] = estimate.flaw or ""
    return found
