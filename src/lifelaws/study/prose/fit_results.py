"""Sentences that read the tables of a comparison. Those that judge a model word its `Conclusion`."""

import math
from collections.abc import Sequence

from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.records import FitRecord
from lifelaws.inference.testing.vuong import Vuong
from lifelaws.ranking import best_regular, ranked
from lifelaws.render.text import decimals, literal, number, stated_p
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import CLOSE, FIT_TESTS, SIZE, Conclusion, Lead, Rival
from lifelaws.study.prose.effect_results import causes, caveats, lifetime
from lifelaws.study.table_marks import is_local_maximum, worded_title
from lifelaws.study.tables.cells import SHARES, is_never, profile_set, with_limits
from lifelaws.study.tables.estimates import quantile_bands


def _p(value: float, is_bound: bool = False) -> str:
    return f"p-value {stated_p(value, is_bound)}"


def _titles(fits: Sequence[FitRecord], conjunction: str = "and") -> str:
    *others, last = (literal(record.title) for record in fits)
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def _verb(items: Sequence[object], one: str, several: str) -> str:
    return several if len(items) > 1 else one


def _leading_estimates(comparison: Comparison, best: FitRecord) -> str:
    law, digits = comparison.law(best), comparison.look.digits
    parts = [
        f"${law.symbol(name)}$ = {number(best.params[name], digits)} {profile_set(best, name, digits)}"
        for name in best.profile
    ]
    level = f"{100 * best.level:g}%"
    subject = _verb(
        parts,
        f"estimate and its {level} profile interval are",
        f"estimates and their {level} profile intervals are",
    )
    return f"For {literal(best.title)}, the {subject} {listed(parts)}."


def estimates(comparison: Comparison) -> list[str]:
    fits = comparison.fits
    best = comparison.best
    sentences = []
    if best and best.status == "interior" and best.profile and not best.effects:
        sentences.append(_leading_estimates(comparison, best))
    if all(record.status == "interior" for record in fits):
        sentences.append("Every fit is interior." if len(fits) > 1 else "The fit is interior.")
    endings = {
        "boundary": "is approached only at the boundary of the parameter space",
        "unbounded": "does not exist, as the likelihood is unbounded",
        "failed": "was not found",
    }
    for status, ending in endings.items():
        if own := [record for record in fits if record.status == status]:
            sentences.append(f"For {_titles(own)}, the maximum {ending}.")
    for record in fits:
        if (local := record.local_maximum) and record.status == "boundary" and not is_local_maximum(record):
            sentences.append(
                f"{literal(record.title)} also has a local maximum, {record.loglik - local.loglik:.3g} lower "
                "in log-likelihood."
            )
    if weak := [record for record in fits if record.weak]:
        sentences.append(
            f"In {_titles(weak)}, the data barely determine some parameters, so their separate values should "
            "not be interpreted."
        )
    return sentences


def estimators(comparison: Comparison) -> list[str]:
    if (best := comparison.best) is None:
        return []
    fits = comparison.by_estimator(best)
    interior = {method: fit for method, fit in fits.items() if fit.status == "interior"}
    sentences = []
    gaps = [
        (abs(fit.params[name] - best.params[name]) / error, method, name)
        for method, fit in interior.items()
        for name, error in best.standard_errors.items()
        if fit is not best and error > 0
    ]
    if gaps and best.status == "interior":
        gap, method, name = max(gaps)
        sentences.append(
            f"For {literal(best.title)}, the largest departure from maximum likelihood is that of "
            f"{method.upper()} in ${comparison.law(best).symbol(name)}$, by {gap:.2f} of the latter's "
            "standard errors."
        )
    if len(interior) > 1:
        closest = min(interior, key=lambda method: interior[method].goodness["ks"])
        sentences.append(
            f"Of the interior {literal(best.title)} fits, {closest.upper()} has the smallest KS distance, "
            f"{interior[closest].goodness['ks']:.4f}; one sample cannot show which estimator is the more "
            "accurate."
        )
    if others := [method.upper() for method in fits if method not in interior]:
        sentences.append(f"{literal(best.title)} has no interior estimate by {listed(others)}.")
    return sentences


def _lead(conclusion: Conclusion, leader: FitRecord) -> list[str]:
    sentences, first = [], conclusion.rivals[0]
    if close := [worded_title(rival.fit) for rival in conclusion.rivals_that_are(Lead.CLOSE)]:
        sentences.append(
            f"{listed(close)} {_verb(close, 'lies', 'lie')} within {CLOSE} of it, so the data do not single "
            "it out."
        )
    else:
        sentences.append(f"The next, {worded_title(first.fit)}, is {first.delta:.2f} behind.")
    if unconfirmed := [rival.fit for rival in conclusion.rivals_that_are(Lead.UNCONFIRMED)]:
        sentences.append(
            f"The lead of {literal(leader.title)} over {_titles(unconfirmed)} is not significant at 5%."
        )
    if leader.non_regular:
        regular = best_regular(conclusion.order)
        named = regular and f"is {worded_title(regular.fit)}, with {decimals(regular.fit.aic, 2)}"
        sentences.append(
            "AIC has no justification for a non-regular fit; "
            + (f"the best regular fit {named}." if named else "no regular fit is ranked.")
        )
    return sentences


def verdict(conclusion: Conclusion) -> list[str]:
    """Which model leads, and whether the lead means anything."""
    if (leader := conclusion.leader) is None:
        return ["No model has a maximum likelihood fit, so none is ranked."]
    left_out = []
    if unranked := conclusion.unranked:
        lacks = _verb(unranked, "has no estimate and is", "have no estimate and are")
        left_out.append(f"{_titles(unranked)} {lacks} not ranked.")
    if not conclusion.rivals:
        only = f"{worded_title(leader)} is the only model ranked, with an AIC of {decimals(leader.aic, 2)}."
        return [only, *left_out]
    lowest = f"{worded_title(leader)} has the lowest AIC, {decimals(leader.aic, 2)}."
    return [lowest, *_lead(conclusion, leader), *left_out]


def ranking(conclusion: Conclusion) -> list[str]:
    sentences = verdict(conclusion)
    if conclusion.rivals:
        leader, dissent = conclusion.order[0], dict[str, list[str]]()
        for key, name in (("aicc", "AICc"), ("bic", "BIC"), ("hqic", "HQIC")):
            firsts = [one.fit for one in ranked(conclusion.comparison.fits, key) if one.rank == 1]
            if firsts:
                dissent.setdefault("" if leader.fit in firsts else worded_title(firsts[0]), []).append(name)
        sentences.append(f"The Akaike weight of {literal(leader.fit.title)} is {leader.weight:.2f}.")
        for title, names in dissent.items():
            choice = f"{_verb(names, 'prefers', 'prefer')} {title}"
            sentences.append(f"{listed(names)} {choice if title else _verb(names, 'agrees', 'agree')}.")
        if conclusion.leader_is_rejected:
            sentences.append("The ranking is only relative: the test of fit below rejects the leader.")
    return sentences


def adequacy(conclusion: Conclusion) -> list[str]:
    """Whether the leader fits at all."""
    leader = conclusion.leader
    if leader is None or not any(fit is leader for fit in conclusion.tested):
        return []
    p = _p(leader.goodness["ad_p_bootstrap"], "ad_p_bootstrap_is_bound" in leader.goodness)
    test = "The bootstrap Anderson-Darling test"
    title = literal(leader.title)
    if not conclusion.leader_is_rejected:
        others = [FIT_TESTS[name] for name in conclusion.rejecting(leader)]
        though = f", though the {listed(others)} {_verb(others, 'test does', 'tests do')}" if others else ""
        return [f"{test} does not reject {title} at 5% ({p}){though}."]
    rejects = f"{test} rejects {title} at 5% ({p})"
    if conclusion.kept:
        return [f"{rejects}, but not {_titles(conclusion.kept, 'or')}."]
    rest = ", and every other model that it can test" if len(conclusion.tested) > 1 else ""
    return [f"{rejects}{rest}, so no model here is shown to describe the data."]


def goodness(conclusion: Conclusion) -> list[str]:
    comparison = conclusion.comparison
    key = "ad" if comparison.sample.complete else "ad_censored"
    if not (fits := [r for r in comparison.fits if not math.isnan(r.goodness.get(key, math.nan))]):
        return []
    closest = min(fits, key=lambda record: record.goodness[key])
    sentences = []
    if len(fits) > 1:
        value = decimals(closest.goodness[key], 4) if key == "ad" else number(closest.goodness[key], 3)
        sentences.append(f"{worded_title(closest)} has the smallest Anderson-Darling statistic, {value}.")
    if not conclusion.tested:
        return sentences
    rejected, kept = conclusion.rejected, conclusion.kept
    outcome = f"rejects {_titles(rejected)}" if rejected else f"does not reject {_titles(kept, 'or')}"
    contrast = f", but not {_titles(kept, 'or')}" if rejected and kept else ""
    sentences.append(f"At 5%, the bootstrap Anderson-Darling test {outcome}{contrast}.")
    if doubted := [fit for fit in kept if conclusion.rejecting(fit)]:
        sentences.append(f"Another of the bootstrap tests does reject {_titles(doubted)}.")
    if missed := [
        r for r in conclusion.tested if r.goodness["ks_p_bootstrap"] <= SIZE < r.goodness.get("ks_p_exact", 0)
    ]:
        sentences.append(
            f"The classical KS p-value would pass {_titles(missed)}, which the bootstrap KS test rejects."
        )
    return sentences


def nested(conclusion: Conclusion) -> list[str]:
    comparison, sentences = conclusion.comparison, []
    for test in comparison.nested:
        null, wider = comparison.record(test.null), comparison.record(test.alternative)
        if math.isnan(test.p_value):
            sentences.append(
                f"The test of {literal(null.title)} within {literal(wider.title)} has no p-value."
            )
            continue
        p = _p(test.p_value, test.p_is_bound)
        pair = f"{worded_title(wider)} over {worded_title(null)}"
        outcome = "not significant" if test.p_value > SIZE else "significant"
        slight = test.p_value <= SIZE and null.aic - wider.aic < CLOSE
        reservation = ", but too small to separate them by AIC" if slight else ""
        sentences.append(f"The gain of {pair} is {outcome} at 5% ({p}){reservation}.")
    return sentences


def vuong(conclusion: Conclusion) -> list[str]:
    comparison = conclusion.comparison
    leader = literal(comparison.record(comparison.vuong_tests[0].first).title)

    def reading(rival: Rival) -> tuple[str, str]:
        """The words before and after the rivals' names."""
        if not isinstance(rival.test, Vuong):
            return "No test is made against ", "; the notes say why."
        if rival.lead is Lead.CONFIRMED:
            return f"At 5%, {leader} fits significantly better than ", "."
        if rival.test.p_value > SIZE:
            return f"At 5%, the test does not separate {leader} from ", "."
        return "Against ", (
            f" the p-value is below 5%, but the lead in AIC is under {CLOSE}. The statistic is then a ratio "
            "of two small numbers, and is not taken to separate the models."
        )

    against = {test.second for test in comparison.vuong_tests}
    groups: dict[tuple[str, str], list[FitRecord]] = {}
    for rival in (rival for rival in conclusion.rivals if rival.fit.key in against):
        groups.setdefault(reading(rival), []).append(rival.fit)
    return [before + _titles(fits) + after for (before, after), fits in groups.items()]


def reliability(conclusion: Conclusion, best: FitRecord) -> list[str]:
    comparison = conclusion.comparison
    found = quantile_bands(comparison, best)["quantile"]
    digits = comparison.look.digits

    def stated(share: float) -> str:
        i = SHARES.index(share)
        return with_limits(found["estimate"][i], (found["lower"][i], found["upper"][i]), digits)

    sentences = [
        f"Under {worded_title(best)}, a tenth of units fail by {stated(0.1)} and half by {stated(0.5)}."
    ]
    if best.law.cured:
        sentences = [f"Under {worded_title(best)}, {lifetime(comparison, best, None)}.", *causes(best)]
    last = comparison.sample.times[0, -1]
    reached = [
        (p, time) for p, time in zip(SHARES, found["estimate"], strict=True) if not is_never(best, time)
    ]
    if beyond := [share for share, time in reached if time > last]:
        sentences.append(
            f"From a share of {beyond[0]:g} on, the quantiles lie beyond the last recorded time, and rest on "
            "the model alone."
        )
    if best.non_regular and (regular := best_regular(ranked(comparison.fits))):
        tenth, half = (number(time, digits) for time in regular.fit.member.ppf([0.1, 0.5]))
        sentences.append(
            f"Under the best regular fit, {worded_title(regular.fit)}, those times are {tenth} and {half}."
        )
    return sentences + caveats(conclusion, best, has_intervals=best.status == "interior")
