"""The tables of a comparison of models on one data set: the ranking and the tests, and the list of all."""

import math
from collections.abc import Mapping
from typing import Any

from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.records import FitRecord
from lifelaws.inference.testing import vuong
from lifelaws.inference.testing.bootstrap import why_no_goodness_test
from lifelaws.inference.testing.criteria import WHAT_N_IS, criteria
from lifelaws.io.serialisation import to_plain
from lifelaws.ranking import Ranked, best_regular, ranked
from lifelaws.render.table import Table
from lifelaws.render.text import MISSING, decimals, literal, number, stated_p
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison, identity, remark_notes, ties_note
from lifelaws.study.table_marks import is_local_maximum, mark_notes, marked_title
from lifelaws.study.tables.data_summary import summary_table
from lifelaws.study.tables.effects import effect_tables
from lifelaws.study.tables.estimates import (
    LOCAL_NOTE,
    estimates_table,
    estimators_table,
    local_title,
    reliability_table,
)

# The remarks that bear on a log-likelihood. The table of estimates has them all.
_ON_THE_LIKELIHOOD = {
    Kind.UNREACHABLE_LIMIT,
    Kind.FENCED,
    Kind.REMOTE_SPIKE,
    Kind.BOUNDARY_FIT_GIVEN,
    Kind.BEYOND_THIS_UNIT,
}
_NO_TESTS = ("Statistic", "df", "$p$")  # a table without rows shows no heads, but its CSV file has these
_GOODNESS = {
    "ks": "KS",
    "ks_p_exact": "Classical KS p-value",
    "ks_p_bootstrap": "KS p-value",
    "cvm": "$W^2$",
    "cvm_p_bootstrap": "$W^2$ p-value",
    "ad": "$A^2$",
    "ad_p_bootstrap": "$A^2$ p-value",
    "watson": "Watson",
    "w_star": "$W^*$",
    "a_star": "$A^*$",
}
_CENSORED_GOODNESS = {
    key: title
    for name in ("ks", "cvm", "ad")
    for key, title in (
        (f"{name}_censored", _GOODNESS[name]),
        (f"{name}_p_bootstrap", f"{_GOODNESS[name]} p-value"),
    )
}


def p_cell(goodness: Mapping[str, float], name: str) -> str:
    return stated_p(goodness.get(name), f"{name}_is_bound" in goodness)


def bootstrap_note(comparison: Comparison) -> str:
    results = [record.goodness for record in comparison.fits if "bootstrap_replicates" in record.goodness]
    untested = why_no_goodness_test(comparison.sample, max(record.k for record in comparison.fits))
    if not results:
        return untested or "No bootstrap was run, so its p-values are left out."
    count = results[0]["bootstrap_replicates"]
    failures = sum(result["bootstrap_failures"] for result in results)
    return (
        (
            f"Bootstrap p-values refit the model to {count} samples drawn from it, and so allow for the "
            f"estimated parameters; their Monte Carlo error is at most {0.5 / math.sqrt(count):.3f}."
        )
        + (f" {failures} refits failed, and count against rejecting." if failures else "")
        + (f" {untested}" if untested else "")
    )


def _ranking_rows(entry: Ranked[FitRecord]) -> list[list[str]]:
    fit, rows = entry.fit, []
    if not is_local_maximum(fit):
        scores = [decimals(score, 2) for score in (*fit.scores.values(), entry.delta)]
        rank, weight = decimals(entry.rank, 0), decimals(entry.weight, 3)
        rows.append([rank, marked_title(fit), str(fit.k), *scores, weight])
    if local := fit.local_maximum:
        found = criteria(local.loglik, fit.k, fit.n).values() if fit.method == "mle" else [math.nan] * 4
        scores = [decimals(score, 2) for score in (local.loglik, *found)]
        rows.append([MISSING, local_title(fit), str(fit.k), *scores, MISSING, MISSING])
    return rows


def _ranking_record(entry: Ranked[FitRecord]) -> dict[str, Any]:
    fit = entry.fit
    return identity(fit) | {
        "rank": entry.rank,
        "k": fit.k,
        **fit.scores,
        "delta": entry.delta,
        "weight": entry.weight,
        "non_regular": int(fit.non_regular),
        "local_loglik": fit.local_maximum.loglik if fit.local_maximum else math.nan,
    }


def _ranking(comparison: Comparison) -> Table:
    order, fits = ranked(comparison.fits), comparison.fits
    notes = [
        r"Free: the number of free parameters. $\ell$ is the log-likelihood. Models within about 2 of the "
        "best AIC fit about equally well. Weights are Akaike weights."
    ]
    if any(record.method != "mle" for record in fits):
        notes.insert(0, "Information criteria need maximum likelihood, so nothing is ranked.")
    if any(record.status != "interior" for record in fits):
        notes.append(
            "A boundary fit is charged for all its parameters; unbounded and failed fits are not ranked."
        )
    if not comparison.sample.complete or comparison.sample.counted:
        notes.append(WHAT_N_IS.replace(" n ", " $n$ "))
    if any(record.local_maximum for record in fits):
        notes.append(LOCAL_NOTE)
    if order[0].fit.non_regular and (regular := best_regular(order)):
        notes.append(f"The best regular fit is {literal(regular.fit.title)}.")
    return Table(
        f"{comparison.name}: the models ranked by AIC.",
        ["Rank", "Model", "Free", r"$\ell$", "AIC", "AICc", "BIC", "HQIC", r"$\Delta\mathrm{AIC}$", "Weight"],
        [row for entry in order for row in _ranking_rows(entry)],
        list(map(_ranking_record, order)),
        [*notes, *remark_notes(fits, comparison.look, set(Kind) - _ON_THE_LIKELIHOOD)],
        2,
        mark_notes(fits),
    )


def _goodness(comparison: Comparison) -> Table:
    if not (complete := comparison.sample.complete):
        key = "ks_turnbull" if comparison.sample.inspected else "ks_kaplan_meier"
        columns = _CENSORED_GOODNESS | {key: f"Gap to {comparison.curve.method}"}
        measures = (
            "KS: Kolmogorov-Smirnov. $W^2$: Cramér-von Mises. $A^2$: Anderson-Darling. Each is in its form "
            "for censoring and late entry, to which the classical tables do not apply. Smaller is better. "
            f"The gap is the largest distance from the {comparison.curve.method} curve."
        )
    else:
        columns = _GOODNESS
        measures = (
            "KS: Kolmogorov-Smirnov. $W^2$: Cramér-von Mises. $A^2$: Anderson-Darling. $W^*$, $A^*$: Chen "
            "and Balakrishnan's corrected statistics. Smaller is better. The classical p-value takes the "
            "parameters as known, and so is too large; the others are by the bootstrap."
        )
    notes = [measures, bootstrap_note(comparison), *ties_note(comparison.fits)]
    if complete and any(math.isnan(one.goodness.get("ad", 0)) for one in comparison.fits):
        notes.append(
            "Where a law starts or ends on a data point, the statistics that weight the tails are infinite "
            "by construction, and are left out."
        )
    if comparison.has_effects:
        notes.append("Under effects, the curve and every measure are those of the Cox-Snell residuals.")

    def cell(record: FitRecord, name: str) -> str:
        if "_p_" in name:
            return p_cell(record.goodness, name)
        value = record.goodness.get(name)  # where few units fail, distances are small
        return decimals(value, 4) if complete else number(value, 3)

    return Table(
        f"{comparison.name}: goodness of fit.",
        ["Model", *columns.values()],
        [[marked_title(record), *(cell(record, name) for name in columns)] for record in comparison.fits],
        [identity(record) | record.goodness for record in comparison.fits],
        notes,
        key=mark_notes(comparison.fits),
    )


def _nested(comparison: Comparison) -> Table:
    rows, involved = [], []
    for test in comparison.nested:
        pair = [comparison.record(test.null), comparison.record(test.alternative)]
        numbers = [decimals(test.statistic, 3), str(test.df), stated_p(test.p_value, test.p_is_bound)]
        rows.append([*map(marked_title, pair), test.method, *numbers])
        involved += pair
    note = (
        "LR is twice the gain in log-likelihood. Its null distribution is simulated where the null, or its "
        "own fit, lies on the boundary, and where a threshold is estimated."
    )
    if not rows:
        note = "No test was made: it needs two models, one inside the other, that both have a maximum."
    return Table(
        f"{comparison.name}: likelihood-ratio tests of nested models.",
        ["Null", "Alternative", "Reference", *(("LR", "df", "LR p-value") if rows else _NO_TESTS)],
        rows,
        to_plain(comparison.nested),
        [note, *(test.reason for test in comparison.nested)],
        3,
        mark_notes(involved),
    )


def why_no_vuong(test: vuong.Vuong) -> str:
    if math.isnan(test.variance_p):
        return test.reason
    return (
        "The variance test does not rule out a sub-model that both laws share, and there the statistic is "
        "not normal."
    )


def _vuong(comparison: Comparison) -> Table:
    rows, involved = [], []
    refused = dict[str, list[str]]()
    for test in comparison.vuong_tests:
        pair = [comparison.record(test.first), comparison.record(test.second)]
        numbers = [decimals(pair[1].aic - pair[0].aic, 2), decimals(test.statistic, 3)]
        rows.append([*map(marked_title, pair), *numbers, stated_p(test.p_value, test.p_is_bound)])
        involved += pair
        if test.reason:
            refused.setdefault(why_no_vuong(test), []).append(literal(pair[1].title))
    notes = [
        vuong.description(),
        "The leader was chosen on these same data, and no p-value is adjusted for the number of tests.",
        *(f"{', '.join(titles)}. {reason}" for reason, titles in refused.items()),
    ]
    return Table(
        f"{comparison.name}: Vuong's tests of the leading model against non-nested rivals.",
        [
            "Leader",
            "Rival",
            r"$\Delta\mathrm{AIC}$",
            *(("Vuong", "Vuong p-value") if rows else _NO_TESTS[::2]),
        ],
        rows,
        to_plain(comparison.vuong_tests),
        notes if rows else ["No test was made: it needs two ranked models, neither inside the other."],
        2,
        mark_notes(involved),
    )


def comparison_tables(name: str, comparison: Comparison) -> dict[str, Table]:
    builders = (summary_table, estimates_table, _ranking, _goodness, _nested, reliability_table, _vuong)
    tables = layout.built(name, layout.COMPARISON_TABLES, builders, comparison)
    if comparison.has_effects:
        tables |= effect_tables(name, comparison)
    if comparison.others:
        tables[layout.estimators_table(name)] = estimators_table(comparison)
    return tables
