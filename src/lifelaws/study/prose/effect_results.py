"""Sentences that read the tables of a regression. Those that judge a term word the `Conclusion`."""

import math

from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.diagnose.wording import Voice, listed, sentence
from lifelaws.inference.effects.labels import Labelled
from lifelaws.inference.records import FitRecord
from lifelaws.render.text import literal, ratio_digits, stated_p
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import Conclusion, TermFinding
from lifelaws.study.groups import beyond_the_data, readable_rise, shown_units, unit_label
from lifelaws.study.table_marks import worded_title
from lifelaws.study.tables.cells import is_never, with_limits
from lifelaws.study.tables.effects import ratio_of
from lifelaws.study.tables.given_units import cured_share, values

_MOST_READ = 6  # coefficients, or units
_CAUSES = (Kind.GROUP_APART, Kind.SEPARATION, Kind.NONE_CURED, Kind.SHORT_FOLLOW_UP)
_NO_FIT = "No model with effects has a fit."


def _under(conclusion: Conclusion, best: FitRecord) -> str:
    if sum(record.has_values for record in conclusion.comparison.fits) == 1:
        return f"Under {worded_title(best)}"
    place = "the leading model" if best is conclusion.leader else "the first of the models with effects"
    return f"Under {place}, {worded_title(best)}"


def _term(best: FitRecord, finding: TermFinding) -> str:
    factor = next((one.covariates[0] for one in finding.coefficients if one.reference), None)
    return literal(
        (factor or finding.test.term) + (f" on {finding.test.on}" if len(best.effects) > 1 else "")
    )


def _with_p(best: FitRecord, findings: list[TermFinding]) -> list[str]:
    return [
        f"{_term(best, one)} (p-value {stated_p(one.test.p_value, one.test.p_is_bound)})" for one in findings
    ]


def _acts_through(finding: TermFinding, every: list[TermFinding]) -> list[TermFinding]:
    """The significant terms that use all of this one's covariates: interactions, or its other powers."""
    own = set(finding.coefficients[0].covariates)
    return [
        other
        for other in every
        if other.is_significant
        and other.test.on == finding.test.on
        and own <= set(other.coefficients[0].covariates)
    ]


def causes(record: FitRecord) -> list[str]:
    """Why something has no estimate, or rests on the model alone."""
    return [sentence(note, Voice(text=literal)) for note in record.remarks if note.kind in _CAUSES]


def verdict(conclusion: Conclusion) -> list[str]:
    """Which terms matter."""
    if (best := conclusion.regression) is None:
        return [_NO_FIT]
    tested = [one for one in conclusion.terms if one.is_tested]
    shown = listed(_with_p(best, [one for one in tested if one.is_significant]))
    unshown = [one for one in tested if not one.is_significant]
    others = " or ".join(_with_p(best, [one for one in unshown if not _acts_through(one, tested)]))
    opening = f"{_under(conclusion, best)}, likelihood-ratio tests at 5% find"
    sentences = []
    if shown:
        sentences.append(f"{opening} an effect of {shown}{f', but not of {others}' if others else ''}.")
    elif others:
        sentences.append(f"{opening} no effect of {others}.")
    for one in unshown:
        if through := listed([_term(best, other) for other in _acts_through(one, tested)]):
            sentences.append(
                f"Though {_with_p(best, [one])[0]} is not significant by itself, it acts through {through}."
            )
    if untested := [_term(best, one) for one in conclusion.terms if not one.is_tested]:
        where = "There is" if tested else f"{_under(conclusion, best)}, there is"
        sentences.append(f"{where} no valid test of {' or '.join(untested)}.")
    for one in (one for one in tested if one.dissenting):
        titles = listed([literal(record.title) for record in one.dissenting])
        outcome = "is not" if one.is_significant else "is"
        sentences.append(f"Under {titles}, however, that of {_term(best, one)} {outcome} significant.")
    return sentences


def terms(conclusion: Conclusion) -> list[str]:
    sentences = verdict(conclusion)
    if any(one.is_tested and not one.is_significant for one in conclusion.terms):
        sentences.append(
            "An effect that is not found may still exist: its interval shows how large it can be."
        )
    return sentences


def _is_ratio_of_units(record: FitRecord, one: Labelled) -> bool:
    """No other term tells the two units apart, and no effect on the odds bends a hazard ratio."""
    others = (other for other in record.coefficients if (other.on, other.term) != (one.on, one.term))
    shared = any(set(other.covariates) & set(one.covariates) for other in others)
    bent = one.on == "hazard" and "odds" in record.effects
    return bool(one.ratio) and one.is_plain and not shared and not bent


def _multiplied(comparison: Comparison, record: FitRecord, one: Labelled) -> str:
    law = comparison.law(record)
    if one.on == law.family.cured:
        return "the hazard" if one.ratio == "hazard ratio" else "the odds of cure"
    if one.on in law.family.parameters:
        return f"{'the odds of ' if one.ratio.startswith('odds') else ''}${law.symbol(one.on)}$"
    subject = {"time": "the lifetime", "hazard": "the hazard", "odds": "the odds of failure"}[one.on]
    if not law.family.cured:
        return subject
    mixture = law.family.specs[-1].link_sign > 0
    return f"{subject} {'of the uncured' if mixture or one.on == 'time' else 'in the law within the cure'}"


def _ratio(comparison: Comparison, record: FitRecord, one: Labelled) -> str:
    rise = readable_rise(comparison, one)
    ratio, limits = ratio_of(record, one, rise)
    digits = ratio_digits([ratio, *limits], comparison.look.digits)
    label = literal(one.label)
    change = (
        f"for {label} against {literal(one.reference)}"
        if one.reference
        else f"for each rise of {rise:g} in {label}"
    )
    return f"{_multiplied(comparison, record, one)} by {with_limits(ratio, limits, digits)} {change}"


def _unsettled(best: FitRecord) -> list[str]:
    if not (names := [literal(best.labels[name]) for name in best.labels if name in best.boundary]):
        return causes(best)
    return [f"There is no finite estimate of {' or '.join(names)}.", *causes(best)]


def ratios(conclusion: Conclusion, only_significant: bool = False) -> list[str]:
    """The sizes of the effects, the significant ones first."""
    comparison, best = conclusion.comparison, conclusion.regression
    if best is None:
        return []
    findings = sorted(conclusion.terms, key=lambda one: not one.is_significant)
    read = [
        one
        for finding in findings
        for one in finding.coefficients
        if (finding.is_significant or not only_significant)
        and _is_ratio_of_units(best, one)
        and one.name not in (*best.boundary, *best.held)
    ][:_MOST_READ]
    if not read:
        return _unsettled(best)
    subject = "The fit multiplies" if only_significant else f"{_under(conclusion, best)}, the fit multiplies"
    equal = ", other covariates being equal" if len(conclusion.terms) > 1 else ""
    return [f"{subject} {listed([_ratio(comparison, best, one) for one in read])}{equal}.", *_unsettled(best)]


def coefficients(conclusion: Conclusion) -> list[str]:
    if (best := conclusion.regression) is None:
        return [_NO_FIT]
    sentences = ratios(conclusion)
    if joint := [
        _term(best, finding)
        for finding in conclusion.terms
        if any(one.ratio and not _is_ratio_of_units(best, one) for one in finding.coefficients)
    ]:
        sentences.append(
            f"For {listed(joint)}, a ratio is that of its own column and step, with all others held. It need "
            "not be the ratio between two units, which the quantiles below compare directly."
        )
    return [
        *sentences,
        "An effect is an association; only the design of a study can show a cause.",
    ]


def lifetime(comparison: Comparison, record: FitRecord, unit: dict[str, object] | None) -> str:
    """A clause on when a tenth and a half have failed, and on the share that never does."""
    digits, parts = comparison.look.digits, []
    found = values(comparison, record, unit, "quantile", [0.1, 0.5])
    for share, time in zip(("a tenth", "half"), found, strict=True):
        if is_never(record, time.estimate):
            parts.append(f"fewer than {share} are estimated ever to fail")
            break
        if not math.isnan(time.estimate):
            parts.append(f"{share} fail by {with_limits(*time, digits)}")
    if record.law.cured and all(note.kind is not Kind.NONE_CURED for note in record.remarks):
        cured = cured_share(comparison, record, unit)
        if not math.isnan(cured.estimate) and (unit is not None or record.law.cured not in record.boundary):
            parts.append(f"the cured share is {with_limits(*cured, digits)}")
    return listed(parts) or "the lifetime has no estimate"


def caveats(conclusion: Conclusion, best: FitRecord, has_intervals: bool = True) -> list[str]:
    """On the quantiles that one model gives."""
    sentences = []
    if (first_entry := conclusion.comparison.sample.alive_from.min()) > 0:
        sentences.append(
            f"These values count from age 0, but no unit was watched before {first_entry:g}: the share that "
            "fails earlier rests on the model alone."
        )
    if has_intervals and len(conclusion.comparison.fits) > 1:
        sentences.append("The intervals do not allow for the choice of the model.")
    if any(fit is best for fit in conclusion.rejected):
        sentences.append("As the test of fit rejects this model, these values may be biased.")
    return sentences


def quantiles(conclusion: Conclusion) -> list[str]:
    comparison, best = conclusion.comparison, conclusion.regression
    if best is None:
        return [_NO_FIT]
    units = shown_units(comparison, best)
    last = comparison.sample.times[0, -1]
    sentences = [
        f"With {unit_label(unit)}, {lifetime(comparison, best, dict(unit))}." for unit in units[:_MOST_READ]
    ]
    outside = {one.name: one.values for unit in units for one in beyond_the_data(comparison, best, unit)}
    if spans := [f"{literal(name)} from {seen.min():g} to {seen.max():g}" for name, seen in outside.items()]:
        sentences.append(
            f"The data have {listed(spans)}. Values for a unit outside that range are extrapolated, and hold "
            "only if the form of the effect does."
        )
    if any(last < values(comparison, best, unit, "quantile", [0.9])[0].estimate for unit in units):
        sentences.append(f"Quantiles beyond the last recorded time, {last:g}, rest on the model alone.")
    if conclusion.leader and conclusion.leader is not best:
        sentences.append(
            f"By AIC the data favour {worded_title(conclusion.leader)}, under which all units are alike."
        )
    return sentences + caveats(conclusion, best)


def goodness(comparison: Comparison) -> list[str]:
    mixed = not all(record.effects for record in comparison.fits)
    return [
        "Under effects, every measure is that of the Cox-Snell residuals against the standard exponential "
        "law. It judges the shape of the law, and can miss a wrong or an absent term.",
        "A model without effects is judged on the pooled times, so it may pass though the groups differ."
        if mixed
        else "",
    ]


METHODS = (
    "Covariates act through linear predictors, whose equations stand with each data set. Their coefficients "
    "are estimated together with the law's parameters, and count as parameters in the criteria. A factor is "
    "coded against a reference level. A ratio's interval is the exponential of its coefficient's profile "
    "interval. Each term is tested by the likelihood ratio, after all others but the interactions that "
    "contain it. A unit's Cox-Snell residual is its fitted cumulative hazard, which under the model is "
    "standard exponential and censored as the times are. Its quantile residual is the normal score of its "
    "fitted distribution function, drawn at random within what a censored time allows."
)
CURE_METHODS = (
    "Under a cure model a share of the units never fails. Only a plateau in the survival curve shows that "
    "share; where follow-up ends sooner, its estimate rests on the tail of the law."
)
