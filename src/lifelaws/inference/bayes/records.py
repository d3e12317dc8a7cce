"""A posterior as a record of plain values, for the cache, tables and figures."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lifelaws.inference.bayes import notes
from lifelaws.inference.bayes.criteria import criteria
from lifelaws.inference.bayes.estimates import BayesEstimate, OfParameter, Quantity
from lifelaws.inference.bayes.losses import SQUARED, Loss
from lifelaws.inference.bayes.notes import PosteriorStatus, Remark
from lifelaws.inference.bayes.priors import Prior
from lifelaws.inference.bayes.sampled import Sampled
from lifelaws.inference.uncertainty.intervals import Limits

_TRACED, _BINS = 1000, 40
_SHOWN = (0.002, 0.998)  # the quantiles between which a density is drawn
_SKEWED = 0.08  # with the median this near the lower end of that range, the logarithm is drawn


@dataclass(frozen=True)
class Marginal:
    """Of a parameter, or of a function of them. `estimates` are by loss, as `str` writes it."""

    mean: BayesEstimate
    sd: BayesEstimate
    median: float
    hpd: Limits
    equal_tailed: Limits
    estimates: dict[str, BayesEstimate]


@dataclass(frozen=True)
class Picture:
    """What is drawn of a parameter, or if `logarithmic` of its natural logarithm. `trace` has every
    `spacing`-th draw, one chain after another. `prior` is the density at `edges`, and empty if improper."""

    logarithmic: bool
    spacing: int
    trace: list[float]
    edges: list[float]
    heights: list[float]
    prior: list[float]


@dataclass(frozen=True)
class PosteriorRecord:
    """`remarks` are the notes as data; `notes` and `message` repeat them in words. Without draws every
    number is NaN, and `pictures` is empty."""

    model: str
    title: str
    n: int
    status: PosteriorStatus
    message: str
    notes: list[str]
    remarks: list[Remark]
    priors: dict[str, Prior]
    held: dict[str, float]
    draws: int
    level: float
    parameters: dict[str, Marginal]
    ess: dict[str, float]
    r_hat: dict[str, float]
    pareto_k: float
    log_evidence: float
    log_evidence_error: float
    criteria: dict[str, float]
    pictures: dict[str, Picture]
    functions: list[Any] = field(default_factory=list)  # always empty, but the caches of 0.3.0 have it


def marginal(quantity: Quantity, losses: Sequence[Loss], level: float) -> Marginal:
    estimates = {str(loss): quantity.estimate(loss) for loss in losses}
    return Marginal(
        estimates.get(str(SQUARED)) or quantity.estimate(SQUARED),
        quantity.deviation,
        quantity.median,
        quantity.interval(level),
        quantity.interval(level, "equal_tailed"),
        estimates,
    )


@np.errstate(all="ignore")
def _picture(posterior: Sampled, index: int) -> Picture:
    axis, first = posterior.density.axes[index], posterior.density.first
    position = posterior.density.position(posterior.z, index)
    low, median, high = np.quantile(position.value, [_SHOWN[0], 0.5, _SHOWN[1]], method="nearest")
    logarithmic = bool(axis.lower == 0 and not median - low > _SKEWED * (high - low))
    shown = position.log_size if logarithmic else position.value
    counts, edges = np.histogram(shown, _BINS, tuple(np.quantile(shown, _SHOWN, method="nearest")))
    z = axis.coordinate(np.exp(edges) if logarithmic else edges, first)
    if logarithmic:  # where the value has underflowed or overflowed, the coordinate is its logarithm
        z = np.where(np.abs(edges) > 500, edges - np.log(np.nan_to_num(position.upper, posinf=1)), z)
    at = axis.at(z, first)
    prior = np.exp(axis.log_prior(z, first) - at.log_slope + (at.log_size if logarithmic else 0))
    spacing = max(1, len(shown) // _TRACED)
    return Picture(
        logarithmic,
        spacing,
        shown[::spacing].tolist(),
        edges.tolist(),
        (counts / len(shown) / np.diff(edges)).tolist(),
        prior.tolist() if axis.proper else [],
    )


def pictures(posterior: Sampled) -> dict[str, Picture]:
    names = posterior.density.names if posterior.has_draws else []
    return {name: _picture(posterior, i) for i, name in enumerate(names)}


def posterior_record(posterior: Sampled, losses: Sequence[Loss], level: float) -> PosteriorRecord:
    problem, names = posterior.problem, posterior.density.names
    return PosteriorRecord(
        model=problem.model.name,
        title=problem.model.title,
        n=problem.samples.n,
        status=posterior.status,
        message=notes.message(posterior.status, posterior.remarks),
        notes=[notes.sentence(remark) for remark in posterior.remarks],
        remarks=list(posterior.remarks),
        priors=posterior.density.priors,
        held=problem.held_values,
        draws=len(posterior.z),
        level=level,
        parameters={name: marginal(OfParameter(posterior, name), losses, level) for name in names},
        ess=posterior.ess,
        r_hat=posterior.r_hat,
        pareto_k=posterior.pareto_k,
        log_evidence=posterior.log_evidence,
        log_evidence_error=posterior.log_evidence_error,
        criteria=criteria(posterior),
        pictures=pictures(posterior),
    )
