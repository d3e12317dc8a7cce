"""The tables of a regression: its covariates, its coefficients and the tests of its terms."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lifelaws.inference.diagnose.regularity import FLATTENS, SKEWED
from lifelaws.inference.effects.design import level_text, levels_of
from lifelaws.inference.effects.labels import Labelled
from lifelaws.inference.nonparametric.curves import survival_curve
from lifelaws.inference.records import FitRecord
from lifelaws.inference.samples import Samples
from lifelaws.inference.uncertainty.coefficients import CoefficientRow, coefficients
from lifelaws.inference.uncertainty.intervals import Limits, with_open_side, with_rough_wald, without_wald
from lifelaws.io.serialisation import to_plain
from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import MISSING, decimals, literal, number, ratio_digits, stated_p
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison, estimate_cell, identity
from lifelaws.study.groups import covariates, has_levels, weighted_quantiles
from lifelaws.study.table_marks import is_local_maximum, mark_notes, marked_title, marks
from lifelaws.study.tables.cells import NO_LIMITS, interval, limit_columns, limits_of, profile_set
from lifelaws.study.tables.given_units import quantiles_table

_MOST_LEVELS = 30
_LONGEST_TITLE = 26  # characters that fit beside the coefficients


def _covariates(comparison: Comparison) -> Table:
    data = comparison.observations
    late = comparison.sample.truncated
    rows, records = [], []

    def add(name: str, level: str, chosen: Any) -> None:
        sample = Samples.from_rows(data, chosen)
        failures = int(sample.failures[0])
        curve = survival_curve(sample)
        median = curve.quantile(0.5)
        shown = "not reached" if math.isnan(median) else number(median, comparison.look.digits)
        rows.append([literal(name), literal(level), str(sample.n), str(failures), shown])
        records.append(
            {"covariate": name, "values": level, "n": sample.n, "failures": failures, "median": median}
        )
        if late:
            rows[-1].append(f"{curve.origin:g}")
            records[-1]["origin"] = curve.origin

    notes = [f"Medians are {comparison.curve.method} estimates, and allow for no other covariate."]
    for column in covariates(comparison, comparison.fits):
        if has_levels(comparison, column):
            levels, codes = levels_of(column)
            for i, level in enumerate(levels[:_MOST_LEVELS]):
                add(column.name, level_text(level), np.flatnonzero(codes == i))
            if len(levels) > _MOST_LEVELS:
                add(column.name, f"{len(levels) - _MOST_LEVELS} more", np.flatnonzero(codes >= _MOST_LEVELS))
            continue
        upper = column.values > weighted_quantiles(column.values, data.count, [0.5])[0]
        for half in (half for half in (~upper, upper) if half.any()):
            span = f"{column.values[half].min():g} to {column.values[half].max():g}"
            add(column.name, span, np.flatnonzero(half))
        notes.append("A measurement is split at its median here, but not in the models.")
    header = ["Covariate", "Values", "Units", "Failures", "Median life"]
    if late:
        header.append("Given survival to")
        notes.append(
            "An estimate starts at its group's first entry, or later if all who were at risk failed before "
            "others entered. Medians that start at unlike ages cannot be compared."
        )
    return Table(f"{comparison.name}: the covariates.", header, without_repeats(rows, 1), records, notes, 2)


@np.errstate(over="ignore")
def ratio_of(record: FitRecord, one: Labelled, rise: float = 1) -> tuple[float, Limits]:
    """With the hull of its profile set. Without a finite estimate it stands at its limit, or is NaN."""
    if not one.ratio:
        return math.nan, NO_LIMITS
    estimate = record.boundary.get(one.name, record.params[one.name])
    ratio, low, high = np.exp(
        np.multiply(rise, [estimate, *record.profile.get(one.name, NO_LIMITS)])
    ).tolist()
    return ratio, (low, high)


def _ratio_cells(record: FitRecord, one: Labelled, digits: int) -> list[str]:
    ratio, limits = ratio_of(record, one)
    digits = ratio_digits([ratio, *limits], digits)
    if one.name in record.boundary and not math.isnan(ratio):
        return [r"$\to 0$" if ratio == 0 else r"$\to \infty$", interval(limits, digits)]
    return [number(ratio, digits), interval(limits, digits)]


def _references(fits: Sequence[FitRecord]) -> list[str]:
    """Those that a note can give, since every model measures that factor against the same level."""
    by_factor: dict[tuple[str, ...], set[str]] = {}
    for one in (one for record in fits for one in record.coefficients if one.reference):
        by_factor.setdefault(one.covariates, set()).add(one.reference)
    return [levels.pop() for levels in by_factor.values() if len(levels) == 1]


def _coefficient(
    comparison: Comparison, record: FitRecord, one: Labelled, wald: CoefficientRow
) -> tuple[list[str], dict[str, Any]]:
    digits = comparison.look.digits
    limits = limits_of(comparison, record, one.name)
    ratio, ratio_limits = ratio_of(record, one)
    in_note = not one.reference or one.reference in _references(comparison.regressions)
    cells = [
        literal(one.on),
        literal(one.label if in_note else f"{one.label} against {one.reference}"),
        estimate_cell(record, one.name, digits) + (" (held)" if one.name in record.held else ""),
        number(wald.se, digits),
        profile_set(record, one.name, digits),
        *([interval(limits["bootstrap"], digits)] if "bootstrap" in limits else []),
        *_ratio_cells(record, one, digits),
        stated_p(wald.p_value, wald.p_is_bound),
    ]
    return cells, identity(record) | {
        "on": one.on,
        "term": one.column,
        "estimate": wald.estimate,
        "se": wald.se,
        **limit_columns(limits),
        "p_value": wald.p_value,
        "p_is_bound": int(wald.p_is_bound),
        "kind": one.ratio,
        "ratio": ratio,
        **limit_columns({"ratio": ratio_limits}),
    }


def _coefficient_notes(fits: list[FitRecord]) -> list[str]:
    every = [one for record in fits for one in record.coefficients]
    kinds = dict.fromkeys(f"on {one.on}, the {one.ratio}" for one in every if one.ratio)
    references = _references(fits)
    unsettled = any(one.name in record.boundary for record in fits for one in record.coefficients)
    local = ", ".join(literal(record.title) for record in fits if is_local_maximum(record))
    return [
        literal(f"A ratio is the exponential of its coefficient: {'; '.join(kinds)}.") if kinds else "",
        literal(f"Levels are measured against {'; '.join(references)}.") if references else "",
        "A coefficient with an arrow has no finite estimate, and one that is undetermined has none at all. "
        "Where the data set a limit to it, the profile interval gives that."
        if unsettled
        else "",
        "A dash in an interval is a limit that could not be found."
        if any(np.isnan(ends).sum() == 1 for record in fits for ends in record.profile.values())
        else "",
        f"{local}. The values are those of a local maximum." if local else "",
        "The p-values are Wald's. In small samples, trust the likelihood-ratio tests of the terms.",
    ]


def _rough_p_values(comparison: Comparison, fits: list[FitRecord]) -> str:
    rough = [
        f"{one.label} on {one.on} in {record.title}"
        for record in fits
        for one in record.coefficients
        if one.name in with_rough_wald(comparison.fit(record))
    ]
    sentence = f"The likelihood is far from quadratic, so the p-value is unreliable, for {'; '.join(rough)}."
    return literal(sentence) if rough else ""


def _missing_p_values(comparison: Comparison, fits: list[FitRecord]) -> list[str]:
    """Why a coefficient with a standard error has none."""
    notes = []
    for record in (record for record in fits if record.status == "interior" and record.coordinate_covariance):
        fit = comparison.fit(record)
        kinds = (
            "Wald and bootstrap intervals are" if record.key in comparison.intervals else "Wald interval is"
        )
        for names, why in (
            (without_wald(fit), f": {fit.regularity.reason or SKEWED}"),
            (with_open_side(fit), f", and its {kinds} left open: {FLATTENS}"),
        ):
            notes += [
                literal(f"In {record.title}, {record.labels[name]} has no p-value{why}.")
                for name in names
                if name in record.labels
            ]
    return notes


def _coefficients(comparison: Comparison) -> Table:
    fits = comparison.regressions
    rows, records = [], []
    header = ["Model", "On", "Term", "Estimate", "SE", "Profile"]
    header += [*(["Bootstrap"] if comparison.intervals else []), "Ratio", "Ratio limits", "p-value"]
    numbered = len(fits) > 1 and any(len(record.title) > _LONGEST_TITLE for record in fits)
    for place, record in enumerate(fits, 1):
        wald = {row.name: row for row in coefficients(comparison.fit(record), record.level)}
        found = [_coefficient(comparison, record, one, wald[one.name]) for one in record.coefficients]
        shown = (
            [cells for cells, _ in found]
            if record.has_values
            else [[literal(next(iter(record.effects))), *[MISSING] * (len(header) - 2)]]
        )
        title = f"{place}{marks(record)}" if numbered else marked_title(record)
        rows += [[title, *cells] for cells in shown]
        records += [numbers for _, numbers in found]
    level = f"{100 * comparison.fits[0].level:g}%"
    # The table is wide, so what all its rows share goes to the caption.
    model, on = (len({row[j] for row in rows}) > 1 for j in (0, 1))
    shared = ("" if on else f" on {rows[0][1]}") + ("" if model else f" in {rows[0][0]}")
    caption = f"{comparison.name}: the coefficients{shared}, with their ratios and {level} profile intervals."
    kept = [j for j in range(len(header)) if j > 1 or (model, on)[j]]
    header, *rows = ([row[j] for j in kept] for row in (header, *rows))
    labels = model + on
    titles = " ".join(f"Model {place} is {literal(record.title)}." for place, record in enumerate(fits, 1))
    notes = [titles if numbered else "", *_coefficient_notes(fits), _rough_p_values(comparison, fits)]
    notes += _missing_p_values(comparison, fits)
    return Table(caption, header, without_repeats(rows, labels), records, notes, labels + 1, mark_notes(fits))


def _terms(comparison: Comparison) -> Table:
    fits = comparison.regressions
    rows, records = [], []
    untested: dict[str, list[str]] = {}
    for record in fits:
        for test in record.term_tests:
            numbers = [decimals(test.statistic, 3), str(test.df), stated_p(test.p_value, test.p_is_bound)]
            rows.append([marked_title(record), literal(test.on), literal(test.term), *numbers])
            records.append(identity(record) | to_plain(test))
            if test.reason:
                untested.setdefault(test.reason, []).append(literal(f"{test.term} in {record.title}"))
    notes = [
        "Each term is tested after all others but the interactions that contain it. LR is twice its gain in "
        "log-likelihood, and is referred to the chi-square law. No p-value is adjusted for the number of "
        "tests.",
        *(f"No test of {', '.join(dict.fromkeys(terms))}. {reason}" for reason, terms in untested.items()),
    ]
    return Table(
        f"{comparison.name}: likelihood-ratio tests of the terms.",
        ["Model", "On", "Term", "LR", "df", "LR p-value"],
        without_repeats(rows, 2),
        records,
        notes,
        3,
        mark_notes(fits),
    )


def effect_tables(name: str, comparison: Comparison) -> dict[str, Table]:
    builders = (_covariates, _coefficients, _terms, quantiles_table)
    return layout.built(name, layout.EFFECT_TABLES, builders, comparison)
