"""What the posteriors of a data set show, in sentences that agree with those on its fits."""

import math
from collections.abc import Iterable, Sequence

from lifelaws.inference.bayes.estimates import Flaw
from lifelaws.inference.bayes.notes import Reason
from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.text import decimals, number
from lifelaws.study.bayes.posteriors import Posteriors, Shown
from lifelaws.study.bayes.tables import factor_text
from lifelaws.study.conclusion import CLOSE, Conclusion
from lifelaws.study.table_marks import worded_title

_SLIGHT, _STRONG = 3, 20  # Bayes factors
_SENSITIVE = 0.1  # a shift, in lengths of the HPD interval
_MOST_STATED = 4  # parameters


def _titles(entries: Iterable[Shown]) -> str:
    return listed([one.title for one in entries])


def statuses(posteriors: Posteriors) -> list[str]:
    sentences = []
    for status, one, several in (
        ("converged", "has converged", "have converged"),
        (
            "unreliable",
            "is unreliable, so no number is taken from it",
            "are unreliable, so no number is taken from them",
        ),
        (
            "improper",
            "is improper: it does not exist under these priors",
            "are improper: they do not exist under these priors",
        ),
    ):
        if own := [entry for entry in posteriors.entries if entry.posterior.status == status]:
            plural = len(own) > 1
            sentences.append(f"The posterior{'s' * plural} of {_titles(own)} {several if plural else one}.")
    return sentences


def remarks(posteriors: Posteriors) -> list[str]:
    """The reasons for each status, and what the priors have done."""
    return [
        f"{one.title} ({one.posterior.status}). {' '.join(map(one.sentence, one.posterior.remarks))}"
        for one in posteriors.entries
        if one.posterior.remarks
    ]


def _stated(posteriors: Posteriors, one: Shown, conclusion: Conclusion) -> list[str]:
    """Medians, which exist whatever the losses, and whether the model is one that AIC would set aside."""
    digits, parts = posteriors.comparison.look.digits, list[str]()
    for name, marginal in list(one.posterior.parameters.items())[-_MOST_STATED:]:
        low, high = (number(end, digits) for end in marginal.hpd)
        kind = "" if parts else f"{posteriors.level} HPD interval "
        parts.append(f"{number(marginal.median, digits)} for {one.label(name)} ({kind}{low} to {high})")
    behind = [
        f"That model is {decimals(rival.delta, 2)} behind the lowest AIC."
        for rival in conclusion.rivals
        if rival.fit is one.fit and rival.delta >= CLOSE
    ]
    return [f"Under {one.title}, the posterior median is {listed(parts)}.", *behind]


def _against_likelihood(one: Shown) -> str:
    if one.fit.status != "interior":
        return f"{one.title} has no interior maximum likelihood estimate to set beside its posterior."
    outside = [
        one.label(name)
        for name, marginal in one.posterior.parameters.items()
        if name not in one.fit.held and not marginal.hpd[0] <= one.fit.params[name] <= marginal.hpd[1]
    ]
    if outside:
        return f"Under {one.title}, maximum likelihood lies outside the HPD interval of {listed(outside)}."
    return ""


def _caveats(entries: Sequence[Shown], conclusion: Conclusion) -> list[str]:
    rejected = [one for one in entries if any(fit is one.fit for fit in conclusion.rejected)]
    if not rejected:
        return []
    return [
        "A posterior takes its model as true, and the bootstrap Anderson-Darling test rejects "
        f"{_titles(rejected)}."
    ]


def _first_by_aic(entries: Sequence[Shown], conclusion: Conclusion) -> Shown | None:
    return next((one for ranked in conclusion.order for one in entries if one.fit is ranked.fit), None)


def _featured(posteriors: Posteriors, conclusion: Conclusion) -> Shown:
    return _first_by_aic(posteriors.converged, conclusion) or posteriors.converged[0]


def _missing(posteriors: Posteriors, one: Shown) -> list[str]:
    sentences = []
    for loss in posteriors.losses:
        found = one.posterior.parameters.items()
        if names := [
            one.label(name) for name, own in found if own.estimates[str(loss)].flaw is Flaw.INFINITE
        ]:
            sentences.append(
                f"Under {one.title}, no estimate of {listed(names)} exists for {loss.title} loss."
            )
    return sentences


def estimates(posteriors: Posteriors, conclusion: Conclusion) -> list[str]:
    if not (entries := posteriors.converged):
        return []
    sentences = _stated(posteriors, _featured(posteriors, conclusion), conclusion)
    differences = [_against_likelihood(one) for one in entries]
    if agreeing := [one for one, text in zip(entries, differences, strict=True) if not text]:
        sentences.append(
            f"Under {_titles(agreeing)}, each maximum likelihood estimate lies inside its HPD interval."
        )
    missing = [sentence for one in entries for sentence in _missing(posteriors, one)]
    return [*sentences, *differences, *missing, *_caveats(entries, conclusion)]


def _lead(posteriors: Posteriors) -> str:
    first, second = posteriors.by_evidence[:2]
    log_factor = posteriors.log_factor(second)
    error = math.hypot(first.posterior.log_evidence_error, second.posterior.log_evidence_error)
    if log_factor < 2 * error:
        return f"{_titles([first, second])} have the same evidence, to within its Monte Carlo error."
    strength = "too little to choose between them"
    if log_factor > math.log(_SLIGHT):
        strength = f"{'strong' if log_factor > math.log(_STRONG) else 'moderate'} support under these priors"
    return (
        f"Of the {len(posteriors.by_evidence)} models that have an evidence, {first.title} has the highest. "
        f"Its Bayes factor against {second.title} is {factor_text(log_factor)}, which is {strength}."
    )


def _beside_aic(posteriors: Posteriors, conclusion: Conclusion) -> list[str]:
    order, sentences = posteriors.by_evidence, []
    if (by_aic := _first_by_aic(order, conclusion)) and by_aic is not order[0]:
        narrowly = f", by less than {CLOSE}" if abs(by_aic.fit.aic - order[0].fit.aic) < CLOSE else ""
        sentences.append(f"AIC, which ignores the priors, puts {by_aic.title} first among these{narrowly}.")
    if (leader := conclusion.leader) and all(one.fit is not leader for one in order):
        sentences.append(f"{worded_title(leader)}, which has the lowest AIC of all, is not among them.")
    return sentences


def _under_other_priors(posteriors: Posteriors) -> str:
    """Said only where the lead changes, as not every variant need have an evidence."""
    order = posteriors.by_evidence
    for weight, words in ((0.25, "a quarter of the"), (4.0, "four times the")):
        found = {one: one.posterior.log_evidence for one in order}
        found |= {one: v.log_evidence for one in order for v in one.estimates.variants if v.weight == weight}
        if ahead := [one for one in order if found[one] > found[order[0]]]:
            return f"With priors of {words} weight, {max(ahead, key=found.__getitem__).title} would lead."
    return ""


def evidence(posteriors: Posteriors, conclusion: Conclusion) -> list[str]:
    if len(posteriors.by_evidence) < 2:
        return []
    return [_lead(posteriors), _under_other_priors(posteriors), *_beside_aic(posteriors, conclusion)]


def criteria(posteriors: Posteriors) -> list[str]:
    sentences = []
    for name in ("dic", "waic"):
        known = [one for one in posteriors.converged if math.isfinite(one.posterior.criteria[name])]
        if len(known) > 1:
            first, second = sorted(known, key=lambda one: one.posterior.criteria[name])[:2]
            gap = second.posterior.criteria[name] - first.posterior.criteria[name]
            by = f"but within {CLOSE} of" if gap < CLOSE else f"{decimals(gap, 1)} below"
            sentences.append(f"{name.upper()} is lowest for {first.title}, {by} that of {second.title}.")
    return sentences


def _sensitivity(one: Shown) -> str:
    variants, sentences = one.estimates.variants, []
    shifts = {
        name: max((one.shift(variant, name) for variant in variants if variant.medians), default=0.0)
        for name in one.posterior.parameters
    }
    if moved := [one.label(name) for name, shift in shifts.items() if shift > _SENSITIVE]:
        most = max(shifts.values())
        extent = "more than the whole" if most > 1 else f"up to {most:.0%} of the"
        sentences.append(
            f"Under {one.title}, {listed(moved)} {'depend' if len(moved) > 1 else 'depends'} on the priors: "
            f"other weights move a median or HPD limit by {extent} length of the interval."
        )
    sentences += [
        f"Under {one.title} the prior, more than the data, decides {listed([*map(one.label, remark.names)])}."
        for remark in one.posterior.remarks
        if remark.reason is Reason.PRIOR_DECIDES
    ]
    if any(not variant.medians for variant in variants):
        sentences.append(f"Under weaker or stronger priors, the posterior of {one.title} did not converge.")
    return " ".join(sentences)


def sensitivity(posteriors: Posteriors) -> list[str]:
    found = {one: _sensitivity(one) for one in posteriors.converged}
    sentences = list(found.values())
    if steady := [one for one, text in found.items() if one.estimates.variants and not text]:
        sentences.append(
            f"Under {_titles(steady)}, priors of a quarter or four times the weight move no median or HPD "
            "limit by more than a tenth of the interval's length."
        )
    return sentences


def findings(posteriors: Posteriors, conclusion: Conclusion) -> list[str]:
    """The main sentences of the section, in its own words."""
    if not posteriors.converged:
        return statuses(posteriors)
    one = _featured(posteriors, conclusion)
    stated = [*_stated(posteriors, one, conclusion), *_caveats([one], conclusion)]
    return [*statuses(posteriors), *stated, *evidence(posteriors, conclusion), *sensitivity(posteriors)]


def lone_evidence(one: Shown) -> str:
    """Of the only converged posterior, which needs no table."""
    found = one.posterior
    numbers = {
        "the log evidence": found.log_evidence,
        "DIC": found.criteria["dic"],
        "WAIC": found.criteria["waic"],
    }
    known = [f"{name} is {decimals(value, 2)}" for name, value in numbers.items() if math.isfinite(value)]
    return f"For {one.title}, {listed(known)}." if known else ""
