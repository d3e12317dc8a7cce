"""What a study keeps of one entry's posterior: its estimates under the study's losses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from lifelaws.inference.bayes import notes
from lifelaws.inference.bayes.estimates import OfFunction
from lifelaws.inference.bayes.losses import parse_losses
from lifelaws.inference.bayes.notes import PosteriorStatus, Reason
from lifelaws.inference.bayes.records import Marginal, PosteriorRecord, marginal, posterior_record
from lifelaws.inference.bayes.sensitivity import Variant
from lifelaws.inference.bayes.stored import StoredPosterior
from lifelaws.inference.models.building import model_and_sample
from lifelaws.study.comparison import Comparison
from lifelaws.study.groups import common_times, shown_units

FUNCTIONS = ("reliability", "hazard")
_READ_FROM_DRAWS = (Reason.PRIOR_DECIDES, Reason.PRIOR_BOUNDS, Reason.LEVELLED, Reason.SEVERAL_MODES)


@dataclass(frozen=True)
class AtTime:
    """One of `FUNCTIONS`. `unit` is None without effects."""

    unit: dict[str, Any] | None
    function: str
    time: float
    marginal: Marginal


@dataclass(frozen=True)
class EntryEstimates:
    """Unless the posterior has converged, it keeps no estimate, interval or criterion to be shown."""

    key: str
    losses: list[str]
    posterior: PosteriorRecord
    functions: list[AtTime]
    variants: list[Variant]


def _without_numbers(record: PosteriorRecord) -> PosteriorRecord:
    remarks = [remark for remark in record.remarks if remark.reason not in _READ_FROM_DRAWS]
    return replace(
        record,
        remarks=remarks,
        notes=[notes.sentence(remark) for remark in remarks],
        message=notes.message(record.status, remarks),
        parameters={},
        log_evidence=math.nan,
        log_evidence_error=math.nan,
        criteria=dict.fromkeys(record.criteria, math.nan),
    )


def entry_estimates(comparison: Comparison, stored: StoredPosterior, losses: Sequence[str]) -> EntryEstimates:
    """`comparison` has this entry's fit alone."""
    (fit,), parsed = comparison.fits, parse_losses(losses)
    sampled = stored.restored(*model_and_sample(fit.law, fit.effects, comparison.observations))
    record = posterior_record(sampled, parsed, fit.level)
    if record.status is not PosteriorStatus.CONVERGED:
        return EntryEstimates(fit.key, list(losses), _without_numbers(record), [], [])
    units = [dict(unit) for unit in shown_units(comparison, fit)] if fit.effects else [None]
    support = fit.law.support
    times = common_times(comparison) if comparison.sample.failures[0] else []
    functions = [
        AtTime(unit, function, time, marginal(OfFunction(sampled, function, time, unit), parsed, fit.level))
        for unit, function, time in product(units, FUNCTIONS, times)
        if support.lower < time < support.upper
    ]
    return EntryEstimates(fit.key, list(losses), record, functions, stored.variants)
