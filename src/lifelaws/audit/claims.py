"""Verdicts on the kinds of claim that papers make. Evidence is plain text, as it also goes into CSV files."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import NormalDist

import numpy as np
from scipy.special import chdtrc

from lifelaws.audit.conventions import STANDARD, Values
from lifelaws.audit.printed_simulation import MONTE_CARLO_ERRORS
from lifelaws.audit.quantities import LIKELIHOODS, SIGNIFICANT, STATISTICS
from lifelaws.audit.verdicts import ClaimVerdict, Judgement
from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.records import FitRecord
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import in_sentence
from lifelaws.laws.catalogue.relations import nesting
from lifelaws.laws.core.member import Member
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_summary import Summary, case_of, grouped
from lifelaws.study.tables.simulations import is_unstable

LEVEL_DISTANCE = 1e-4  # the last place to which papers print a distance
HOLDING = {ClaimVerdict.HOLDS, ClaimVerdict.HOLDS_NARROWLY}
_UNPENALISED = ("loglik", "neg_loglik", "deviance")
_BOOTSTRAP_TESTS = {f"{name}_p_bootstrap": STATISTICS[name].name for name in ("ks", "cvm", "ad")}


@dataclass(frozen=True)
class Contender:
    title: str
    record: FitRecord
    values: Values


def is_regular(record: FitRecord) -> bool:
    return record.is_optimum and not record.non_regular


def _title(record: FitRecord) -> str:
    return in_sentence(record.title)


def _contender(record: FitRecord, params: Values, sample: Samples) -> Contender:
    return Contender(_title(record), record, STANDARD.evaluate(Member(record.law, params), record.k, sample))


def regular_contender(record: FitRecord, sample: Samples) -> Contender | None:
    """The fit itself if it is regular, or else the best interior maximum, if there is one."""
    if is_regular(record):
        return _contender(record, record.params, sample)
    if (local := record.local_maximum) is None:
        return None
    return replace(_contender(record, local.params, sample), title=f"the local maximum of {_title(record)}")


def _amount(value: float) -> str:
    """A margin as text, with enough decimals that it shows neither as 0 nor as the threshold of 2."""
    if value < 0.1:
        return f"{value:.{max(2, -math.floor(math.log10(value or 1)) + (value >= 0.001))}f}"
    return f"{value:.{3 if round(value, 2) == 2 else 2}f}"


@dataclass(frozen=True)
class _Place:
    """How a model compares with a rival by one criterion."""

    verdict: ClaimVerdict
    relation: str
    margin: str
    criterion: str
    lead: float


def _against(own: Contender, rival: Contender, name: str, called: str) -> _Place:
    statistic = STATISTICS[name]
    lead = statistic.advantage(own.values[name], rival.values[name])
    size, margin = abs(lead), _amount(abs(lead))
    level = statistic.negligible_change(own.values[name]) if name in LIKELIHOODS else LEVEL_DISTANCE
    if size <= level:
        return _Place(ClaimVerdict.TIED, f"level with {rival.title}, to within", margin, called, lead)
    narrow = size < statistic.clear_change(own.values[name])
    if lead < 0:
        verdict = ClaimVerdict.FAILS_NARROWLY if narrow else ClaimVerdict.FAILS
        return _Place(verdict, f"behind {rival.title} by", margin, called, lead)
    # A law cannot have a lower likelihood than its own sub-model, so only a significant gain is a win.
    freedom = own.record.k - rival.record.k
    if name in _UNPENALISED and freedom > 0 and nesting(own.record.law, rival.record.law):
        p = float(chdtrc(freedom, 2 * (own.values["loglik"] - rival.values["loglik"])))
        if p > SIGNIFICANT:
            relation = (
                f"ahead of its own sub-model {rival.title}, but not significantly (p-value {p:.2f}), by"
            )
            return _Place(ClaimVerdict.TIED, relation, margin, called, lead)
    verdict = ClaimVerdict.HOLDS_NARROWLY if narrow else ClaimVerdict.HOLDS
    return _Place(verdict, f"ahead of {rival.title} by", margin, called, lead)


def _place(own: Contender, rivals: Sequence[Contender], name: str, called: str) -> _Place:
    places = (_against(own, rival, name, called) for rival in rivals)
    return min(places, key=lambda place: (place.verdict in HOLDING, place.lead))


def _margins(places: Sequence[_Place]) -> str:
    groups = grouped(places, lambda place: place.margin)
    return listed([f"{same[0].margin} in {listed([place.criterion for place in same])}" for same in groups])


def _overall(verdicts: set[ClaimVerdict]) -> ClaimVerdict:
    if verdicts <= HOLDING:
        return ClaimVerdict.HOLDS_NARROWLY if ClaimVerdict.HOLDS_NARROWLY in verdicts else ClaimVerdict.HOLDS
    if verdicts & HOLDING:
        return ClaimVerdict.HOLDS_IN_PART
    worst_first = (ClaimVerdict.FAILS, ClaimVerdict.FAILS_NARROWLY, ClaimVerdict.TIED)
    return next(verdict for verdict in worst_first if verdict in verdicts)


def _threatens(record: FitRecord, own: Contender, criteria: Iterable[str], sample: Samples) -> bool:
    """Whether a fit that is not regular beats the claimed model, or may."""
    if record.status == "unbounded" or not record.has_values:
        return True
    values = _contender(record, record.params, sample).values
    return any(STATISTICS[name].advantage(values[name], own.values[name]) > 0 for name in criteria)


def fits_best(
    fits: Sequence[FitRecord], sample: Samples, model: str, criteria: Mapping[str, str]
) -> Judgement:
    """By the standard formulas, among regular fits. `criteria` maps each statistic to what it is called. The
    claim cannot hold while a rival that may beat it has no regular fit to stand in for it."""
    found = {record.model: regular_contender(record, sample) for record in fits}
    own = found[model]
    rivals = [one for name, one in found.items() if one and name != model]
    if own is None or not rivals:
        return Judgement(ClaimVerdict.UNDECIDED, "The model, or every rival, lacks a regular fit.")
    if not all(math.isfinite(one.values.get(name, math.nan)) for one in (own, *rivals) for name in criteria):
        return Judgement(ClaimVerdict.UNDECIDED, "The criterion is not defined for these data.")
    places = [_place(own, rivals, name, called) for name, called in criteria.items()]
    clauses = [
        f"{group[0].relation} {_margins(group)}" for group in grouped(places, lambda place: place.relation)
    ]
    verdict = _overall({place.verdict for place in places})
    sentences = [f"It is {'; '.join(clauses)}."]
    irregular = [
        r for r in fits if r.model != model and not is_regular(r) and _threatens(r, own, criteria, sample)
    ]
    if replaced := [_title(record) for record in irregular if found[record.model]]:
        sentences.append(
            f"A non-regular fit of {listed(replaced)} does better still; its local maximum stands in for it."
        )
    if absent := [_title(record) for record in irregular if not found[record.model]]:
        sentences.append(f"There is no regular fit of {listed(absent)}, which may do better.")
        verdict = ClaimVerdict.UNDECIDED if verdict in HOLDING else verdict
    return Judgement(verdict, " ".join(sentences))


def _not_rejected(p_values: Mapping[str, float]) -> Judgement:
    known = {name: p for name, p in p_values.items() if not math.isnan(p)}
    if not known:
        return Judgement(ClaimVerdict.UNDECIDED, "No test was run.")
    rejecting = [f"{name} (p-value {p:.3f})" for name, p in known.items() if p <= SIGNIFICANT]
    if not rejecting:
        evidence = f"No test rejects the fit; the smallest p-value is {min(known.values()):.2f}."
        return Judgement(ClaimVerdict.HOLDS, evidence)
    verdict = ClaimVerdict.FAILS if len(rejecting) == len(known) else ClaimVerdict.HOLDS_IN_PART
    others = "" if len(rejecting) == len(known) else ", but not by the other tests"
    return Judgement(verdict, f"The fit is rejected at {SIGNIFICANT:.0%} by {listed(rejecting)}{others}.")


def passes_bootstrap_tests(comparison: Comparison, model: str) -> Judgement:
    goodness = comparison.record(model).goodness
    return _not_rejected({name: goodness.get(key, math.nan) for key, name in _BOOTSTRAP_TESTS.items()})


def _change(small: SummaryRow, large: SummaryRow, measure: str) -> str:
    if not measure.startswith("median") and (is_unstable(small) or is_unstable(large)):
        return "unstable"
    change = abs(large.value(measure)) - abs(small.value(measure))
    if not abs(change) > MONTE_CARLO_ERRORS * math.hypot(small.error(measure), large.error(measure)):
        return "unclear"
    return "falls" if change < 0 else "rises"


def errors_fall(summary: Summary, measures: Sequence[str]) -> Judgement:
    """From each sample size to the next, for every parameter and scenario, beyond Monte Carlo error."""
    rows = sorted(
        (r for r in summary.rows if r.estimator == "mle" and r.parameter in r.truth), key=lambda r: r.n
    )
    changes = Counter(
        _change(small, large, measure)
        for series in grouped(rows, lambda row: (case_of(row), row.parameter))
        for small, large in pairwise(series)
        for measure in measures
    )
    if not changes:
        return Judgement(ClaimVerdict.UNDECIDED, "The simulation has only one sample size.")
    if changes["falls"] == changes.total():
        return Judgement(ClaimVerdict.HOLDS, f"All {changes.total()} comparisons show a fall.")
    words = {
        "falls": "the error falls in {}",
        "rises": "it rises in {}",
        "unclear": "the change is within Monte Carlo error in {}",
        "unstable": "it is too unstable to judge in {}",
    }
    counts = listed([text.format(changes[key]) for key, text in words.items() if changes[key]])
    if changes["falls"]:
        verdict = ClaimVerdict.HOLDS_IN_PART
    else:
        verdict = ClaimVerdict.FAILS if changes["rises"] else ClaimVerdict.UNDECIDED
    return Judgement(verdict, f"Of {changes.total()} comparisons, {counts}.")


def hazard_increases(sample: Samples) -> Judgement:
    """An increasing hazard lifts the TTT curve above the diagonal. Under a constant one its inner points
    are ordered uniform numbers, so their mean gives the total time on test statistic."""
    if not sample.complete or sample.counted or sample.n < 3:
        return Judgement(ClaimVerdict.UNDECIDED, "The test needs a plain, complete sample.")
    times = sample.times[0]
    shares = np.arange(1, sample.n) / sample.n
    curve = (np.cumsum(times) + times * np.arange(sample.n)[::-1])[:-1] / times.sum()
    above = int((curve > shares).sum())
    score = (curve.mean() - 0.5) * math.sqrt(12 * len(curve))
    p = NormalDist().cdf(-score)
    evidence = (
        f"The curve is above the diagonal at {above} of {len(curve)} points; against a constant hazard, "
        f"the p-value is {'below 0.001' if p < 0.001 else f'{p:.3f}'}."
    )
    if p <= SIGNIFICANT:
        return Judgement(ClaimVerdict.HOLDS if above == len(curve) else ClaimVerdict.HOLDS_IN_PART, evidence)
    return Judgement(ClaimVerdict.FAILS if p >= 1 - SIGNIFICANT else ClaimVerdict.UNDECIDED, evidence)
