"""Sentences that read the tables of a comparison. Each says only what the numbers bear out."""

import math
from collections.abc import Sequence

import numpy as np

from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.records import FitRecord
from lifelaws.ranking import best_regular, ranked
from lifelaws.render.text import decimals, literal, number, stated_p
from lifelaws.study.comparison import Comparison
from lifelaws.study.table_marks import is_local_maximum, worded_title
from lifelaws.study.tables.estimates import SHARES, interval, profile_set, quantile_bands
from lifelaws.study.tables.fits import distance_key

_SIZE = 0.05  # of every test that is read
_CLOSE = 2  # in AIC


def _p(value: float, is_bound: bool = False) -> str:
    text = stated_p(value, is_bound)
    return f"$p {text.strip('$')}$" if "$" in text else f"$p = {text}$"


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
    fits, best, sentences = comparison.fits, comparison.best, []
    if best and best.status == "interior" and best.profile:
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


def verdict(comparison: Comparison) -> list[str]:
    """Which model leads, and whether the lead means anything."""
    order = [one for one in ranked(comparison.fits) if one.rank > 0]
    if not order:
        return ["No model has a maximum likelihood fit, so none is ranked."]
    best, others = order[0].fit, order[1:]
    unranked = [record for record in comparison.fits if all(record is not one.fit for one in order)]
    left_out = []
    if unranked:
        lacks = _verb(unranked, "has no estimate and is", "have no estimate and are")
        left_out.append(f"{_titles(unranked)} {lacks} not ranked.")
    if not others:
        only = f"{worded_title(best)} is the only model ranked, with an AIC of {decimals(best.aic, 2)}."
        return [only, *left_out]
    sentences = [f"{worded_title(best)} has the lowest AIC, {decimals(best.aic, 2)}."]
    if close := [worded_title(one.fit) for one in others if one.delta < _CLOSE]:
        sentences.append(
            f"{listed(close)} {_verb(close, 'lies', 'lie')} within {_CLOSE} of it, so the data do not single "
            "it out."
        )
    else:
        sentences.append(f"The next, {worded_title(others[0].fit)}, is {others[0].delta:.2f} behind.")
    if best.non_regular:
        regular = best_regular(order)
        named = regular and f"is {worded_title(regular.fit)}, with {decimals(regular.fit.aic, 2)}"
        sentences.append(
            "AIC has no justification for a non-regular fit; "
            + (f"the best regular fit {named}." if named else "no regular fit is ranked.")
        )
    return [*sentences, *left_out]


def ranking(comparison: Comparison) -> list[str]:
    order = [one for one in ranked(comparison.fits) if one.rank > 0]
    sentences = verdict(comparison)
    if len(order) > 1:
        leader, dissent = order[0], dict[str, list[str]]()
        for key, name in (("aicc", "AICc"), ("bic", "BIC"), ("hqic", "HQIC")):
            firsts = [one.fit for one in ranked(comparison.fits, key) if one.rank == 1]
            if firsts:
                dissent.setdefault("" if leader.fit in firsts else worded_title(firsts[0]), []).append(name)
        sentences.append(f"The Akaike weight of {literal(leader.fit.title)} is {leader.weight:.2f}.")
        for title, names in dissent.items():
            choice = f"{_verb(names, 'prefers', 'prefer')} {title}"
            sentences.append(f"{listed(names)} {choice if title else _verb(names, 'agrees', 'agree')}.")
    return sentences


def leader_test(comparison: Comparison) -> str:
    best = comparison.best
    if best is None or math.isnan(p := best.goodness.get("ad_p_bootstrap", math.nan)):
        return ""
    stated = _p(p, "ad_p_bootstrap_is_bound" in best.goodness)
    outcome = "rejects" if p <= _SIZE else "does not reject"
    return f"The bootstrap Anderson-Darling test {outcome} {literal(best.title)} at 5% ({stated})."


def goodness(comparison: Comparison) -> list[str]:
    key = "ad" if comparison.sample.complete else distance_key(comparison)
    if not (fits := [r for r in comparison.fits if not math.isnan(r.goodness.get(key, math.nan))]):
        return []
    closest = min(fits, key=lambda record: record.goodness[key])
    measure = (
        "Anderson-Darling statistic" if key == "ad" else f"distance from the {comparison.curve.method} curve"
    )
    sentences = []
    if len(fits) > 1:
        value = decimals(closest.goodness[key], 4) if key == "ad" else number(closest.goodness[key], 3)
        sentences.append(f"{worded_title(closest)} has the smallest {measure}, {value}.")
    if tested := [record for record in fits if record.goodness.get("ad_p_bootstrap", math.nan) >= 0]:
        rejected = [record for record in tested if record.goodness["ad_p_bootstrap"] <= _SIZE]
        kept = [record for record in tested if record not in rejected]
        outcome = f"rejects {_titles(rejected)}" if rejected else f"does not reject {_titles(kept, 'or')}"
        contrast = f", but not {_titles(kept, 'or')}" if rejected and kept else ""
        sentences.append(f"At 5%, the bootstrap Anderson-Darling test {outcome}{contrast}.")
        if missed := [r for r in tested if r.goodness["ks_p_bootstrap"] <= _SIZE < r.goodness["ks_p_exact"]]:
            sentences.append(
                f"The classical KS p-value would pass {_titles(missed)}, which the bootstrap KS test rejects."
            )
    return sentences


def nested(comparison: Comparison) -> list[str]:
    sentences = []
    for test in comparison.nested:
        null, wider = comparison.record(test.null), comparison.record(test.alternative)
        if math.isnan(test.p_value):
            sentences.append(
                f"The test of {literal(null.title)} within {literal(wider.title)} has no p-value."
            )
            continue
        outcome = (
            "fits significantly better than" if test.p_value <= _SIZE else "is not significantly better than"
        )
        sentences.append(
            f"{worded_title(wider)} {outcome} {worded_title(null)} at 5% "
            f"({_p(test.p_value, test.p_is_bound)})."
        )
    return sentences


def vuong(comparison: Comparison) -> list[str]:
    tests = comparison.vuong_tests
    leader = literal(comparison.record(tests[0].first).title)
    groups = {
        f"At 5%, {leader} is significantly closer to the true law than {{}}.": lambda p: p <= _SIZE,
        f"At 5%, the test does not separate {leader} from {{}}.": lambda p: p > _SIZE,
        "No test is made against {}; the notes say why.": math.isnan,
    }
    sentences = []
    for text, belongs in groups.items():
        if rivals := [comparison.record(test.second) for test in tests if belongs(test.p_value)]:
            sentences.append(_titles(rivals).join(text.rsplit("{}", 1)))
    return sentences


def reliability(comparison: Comparison, best: FitRecord) -> list[str]:
    found, digits = quantile_bands(comparison, best)["quantile"], comparison.look.digits

    def stated(share: float) -> str:
        i = SHARES.index(share)
        limits = (found["lower"][i], found["upper"][i])
        within = "" if np.isnan(limits).all() else f" {interval(limits, digits)}"
        return number(found["estimate"][i], digits) + within

    sentences = [
        f"Under {worded_title(best)}, a tenth of units fail by {stated(0.1)} and half by {stated(0.5)}."
    ]
    last = comparison.sample.times[0, -1]
    if beyond := [share for share, time in zip(SHARES, found["estimate"], strict=True) if time > last]:
        sentences.append(
            f"From $p = {beyond[0]:g}$ on, the quantiles lie beyond the last recorded time, and rest on the "
            "model alone."
        )
    if best.non_regular and (regular := best_regular(ranked(comparison.fits))):
        tenth, half = (number(time, digits) for time in regular.fit.member.ppf([0.1, 0.5]))
        sentences.append(
            f"Under the best regular fit, {worded_title(regular.fit)}, those times are {tenth} and {half}."
        )
    if best.status == "interior" and len(comparison.fits) > 1:
        sentences.append("The intervals do not allow for the choice of the model.")
    return sentences
