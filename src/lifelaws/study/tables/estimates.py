"""The tables of what the fits estimate: parameters, by one estimator or several, and their functions."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.diagnose.optima import Optimum
from lifelaws.inference.diagnose.regularity import FLATTENS, SKEWED
from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.records import FitRecord
from lifelaws.inference.uncertainty.bands import band, band_caveats, band_method
from lifelaws.inference.uncertainty.intervals import profile_caveats, with_open_side, without_wald
from lifelaws.render.table import Table
from lifelaws.render.text import MISSING, decimals, literal, number
from lifelaws.study.comparison import Comparison, estimate_cell, identity, own_remarks, remark_notes
from lifelaws.study.table_marks import is_local_maximum, mark_notes, marked_title, marks, worded_title
from lifelaws.study.tables import given_units
from lifelaws.study.tables.cells import (
    NEVER_NOTE,
    SHARES,
    bracketed,
    interval,
    is_never,
    limit_columns,
    limits_of,
    profile_set,
)

SHOWN_IN_ROWS = (Kind.LOWER_LOCAL_MAXIMUM, Kind.LOCAL_MAXIMUM_GIVEN)
LOCAL_NOTE = (
    "A local maximum is the best regular stationary point found. It is what a general-purpose optimiser "
    "tends to report, but the likelihood is higher elsewhere, so it is not the maximum likelihood estimate "
    "and is neither ranked nor given intervals."
)
# A table without rows shows no heads, but its CSV file has these.
_NO_QUANTILES = ["$p$", "Quantile $t_p$", "Interval", "Reliability at $t_p$", "Interval"]
_NO_QUANTILES += ["Hazard at $t_p$", "Interval"]
_MOST_ON_A_LINE = 4  # estimators whose standard errors fit beside the estimates


def local_title(record: FitRecord) -> str:
    return f"{marked_title(record) if is_local_maximum(record) else literal(record.title)}, local maximum"


def _of_the_law(record: FitRecord) -> list[str]:
    """Coefficients have a table of their own."""
    return [name for name in record.params if name not in record.labels]


def _estimate_record(comparison: Comparison, record: FitRecord, name: str) -> dict[str, Any]:
    estimate = (record.boundary if record.effects else {}).get(name, record.params[name])
    row = identity(record) | {"parameter": name, "estimate": estimate}
    row["se"] = record.standard_errors.get(name, math.nan)
    row |= limit_columns(limits_of(comparison, record, name))
    local = record.local_maximum
    return row | {
        "profile_pieces": " ".join(f"[{a!r}, {b!r}]" for a, b in record.profile_pieces.get(name, [])),
        "non_regular": int(record.non_regular),
        "local_estimate": local.params[name] if local else math.nan,
        "local_se": local.standard_errors.get(name, math.nan) if local else math.nan,
        "local_loglik": local.loglik if local else math.nan,
    }


def _estimate_rows(comparison: Comparison, record: FitRecord, local: Optimum | None) -> list[list[str]]:
    """Of the fit itself, or of its local maximum, which has no intervals."""
    law = comparison.law(record)
    digits = comparison.look.digits
    rows = []
    for name in _of_the_law(record):
        limits = {kind: interval(ends, digits) for kind, ends in limits_of(comparison, record, name).items()}
        if local:
            estimate = number(local.params[name], digits)
            limits = dict.fromkeys(limits, MISSING)
        else:
            estimate = estimate_cell(record, name, digits)
            limits["profile"] = profile_set(record, name, digits)
        if name in record.held:
            estimate += " (held)"
        error = number((local or record).standard_errors.get(name), digits)
        rows.append(["", f"${law.symbol(name)}$", estimate, error, *limits.values()])
    if not (local or record.has_values):
        rows = [["", *(MISSING for _ in rows[0][1:])]]
    rows[0][0] = local_title(record) if local else marked_title(record)
    return rows


def left_out_notes(
    comparison: Comparison, fits: Sequence[FitRecord], where: str = "", coefficients: bool = False
) -> list[str]:
    """A note for each reason why these fits lack intervals. `where` follows their titles. Most tables leave
    the `coefficients` to one of their own."""
    withheld: dict[str, list[str]] = {}
    for record in fits:
        title = literal(record.title + where)
        if record.status in ("interior", "boundary"):
            withheld.setdefault(profile_caveats(comparison.fit(record), record.profile), []).append(title)
        if record.status == "interior" and record.coordinate_covariance:  # or a note of its own says why
            fit, law = comparison.fit(record), comparison.law(record)
            for names, why in (
                (without_wald(fit), f"Wald intervals are left out: {fit.regularity.reason or SKEWED}."),
                (with_open_side(fit), f"Wald intervals are left open at the end of a domain: {FLATTENS}."),
            ):
                symbols = [f"${law.symbol(name)}$" for name in names if name in law.family.parameters]
                symbols += [
                    literal(record.labels[name]) for name in names if coefficients and name in record.labels
                ]
                if symbols:
                    some = f" (for {listed(symbols)})" if len(names) < record.k else ""
                    withheld.setdefault(why, []).append(title + some)
    return [f"{', '.join(titles)}. {why}" for why, titles in withheld.items() if why]


def _estimate_notes(comparison: Comparison) -> list[str]:
    fits = comparison.fits
    notes = [
        "Wald intervals are taken on the log or logit scale, and are left out for fits that are not interior "
        "and for weakly identified parameters. Where the Wald and the profile interval disagree, trust the "
        "profile. A profile interval that reaches the end of a parameter's domain is open: the data set no "
        "limit there."
    ]
    if comparison.has_effects:
        notes.append(
            "Under effects, the parameters are those of a unit at which every term is 0: its factors are at "
            "their reference levels, and its measurements, as the formula transforms them, are 0."
        )
    if any(record.status == "boundary" for record in fits):
        notes.append("On the boundary the chi-square cut-off of a profile interval is approximate.")
    notes += left_out_notes(comparison, fits)
    if any(record.profile_pieces for record in fits):
        notes.append(r"$\cup$ joins the pieces of a profile set: the values between them are rejected.")
    if any(record.local_maximum for record in fits):
        notes.append(LOCAL_NOTE)
    described: dict[str, list[str]] = {}
    for model, resampled in comparison.intervals.items():
        described.setdefault(resampled.description, []).append(literal(comparison.record(model).title))
    for description, titles in described.items():
        notes.append(f"{', '.join(titles)}. {description}" if len(described) > 1 else description)
    return [*notes, *remark_notes(fits, comparison.look, SHOWN_IN_ROWS)]


def estimates_table(comparison: Comparison) -> Table:
    fits, rows = comparison.fits, []
    for record in fits:
        if not is_local_maximum(record):
            rows += _estimate_rows(comparison, record, None)
        if record.local_maximum:
            rows += _estimate_rows(comparison, record, record.local_maximum)
    header = ["Model", "Parameter", "Estimate", "SE", "Wald", "Profile"]
    return Table(
        f"{comparison.name}: estimates by {ESTIMATORS[fits[0].method].title}, with "
        f"{100 * fits[0].level:g}% intervals.",
        [*header, "Bootstrap"] if comparison.intervals else header,
        rows,
        [_estimate_record(comparison, record, name) for record in fits for name in _of_the_law(record)],
        _estimate_notes(comparison),
        2,
        mark_notes(fits),
    )


def _side_by_side(comparison: Comparison, record: FitRecord) -> list[list[str]]:
    fits = comparison.by_estimator(record).values()
    digits = comparison.look.digits
    rows = []
    for name in record.params:
        symbol = f"${comparison.law(record).symbol(name)}$"
        values = [estimate_cell(fit, name, digits) for fit in fits]
        brackets = [bracketed(fit.standard_errors.get(name, math.nan), digits) for fit in fits]
        if len(fits) <= _MOST_ON_A_LINE:
            rows.append(
                ["", symbol, *(" ".join(pair).strip() for pair in zip(values, brackets, strict=True))]
            )
        else:
            rows += [["", symbol, *values], ["", "SE", *brackets]]
    rows.append(["", r"$\ell$", *(decimals(fit.loglik, 2) + marks(fit) for fit in fits)])
    if comparison.sample.complete:
        rows.append(["", "KS", *(decimals(fit.goodness.get("ks"), 4) for fit in fits)])
    rows[0][0] = literal(record.title)
    return rows


def estimators_table(comparison: Comparison) -> Table:
    rows, records, fits = [], [], []
    remarked: dict[tuple[str, str], list[str]] = {}
    for record in comparison.fits:
        rows += _side_by_side(comparison, record)
        for method, fit in comparison.by_estimator(record).items():
            fits.append(fit)
            if fit is not record and (own := own_remarks(fit, comparison.look, (Kind.WEAK, Kind.REDUNDANT))):
                remarked.setdefault((literal(record.title), own), []).append(method.upper())
            scores = {"loglik": fit.loglik} | {key: fit.goodness.get(key) for key in ("ks", "cvm", "ad")}
            records += [
                identity(fit)
                | {"estimator": method, "parameter": name, "estimate": value}
                | {"se": fit.standard_errors.get(name), **scores}
                for name, value in fit.params.items()
            ]
    methods = list(comparison.by_estimator(comparison.fits[0]))
    general = [
        " ".join(f"{method.upper()}: {ESTIMATORS[method].title}." for method in methods),
        r"Standard errors are in brackets. $\ell$ is the log-likelihood at each estimate, and carries the "
        "fit's marks. KS is the Kolmogorov-Smirnov distance.",
        *(one.reason for others in comparison.others.values() for one in others),
    ]
    return Table(
        f"{comparison.name}: estimates by several methods.",
        ["Model", "", *(method.upper() for method in methods)],
        rows,
        records,
        [*general, *(f"{title}, by {listed(names)}. {own}" for (title, own), names in remarked.items())],
        2,
        mark_notes(fits),
    )


def quantile_bands(comparison: Comparison, record: FitRecord) -> dict[str, dict[str, Array]]:
    """The quantiles at SHARES, and the reliability and hazard there, each with its limits."""
    fit = comparison.fit(record)
    bands = {"quantile": band(fit, "quantile", np.array(SHARES), record.level)}
    times = np.clip(bands["quantile"]["estimate"], 1e-300, 1e300)
    bands |= {name: band(fit, name, times, record.level) for name in ("reliability", "hazard")}
    never = [is_never(record, time) for time in bands["quantile"]["estimate"]]
    for name, found in bands.items():
        for end in ("lower", "upper") if name == "quantile" else ("estimate", "lower", "upper"):
            found[end] = np.where(never, np.nan, found[end])
    return bands


def reliability_table(comparison: Comparison) -> Table:
    if comparison.has_effects:
        return given_units.reliability_table(comparison)
    header = ["Share failed", "Quantile", "Quantile limits", "Reliability", "Reliability limits"]
    header += ["Hazard", "Hazard limits"]
    caption = f"{comparison.name}: quantiles, and the reliability and hazard at each,"
    if (best := comparison.best) is None:
        return Table(caption.rstrip(",") + ".", _NO_QUANTILES, [], [], ["No model has a fit."])
    bands, digits = quantile_bands(comparison, best), comparison.look.digits
    rows, records, never = [], [], []
    for i, share in enumerate(SHARES):
        rows.append([f"{share:g}"])
        records.append(identity(best) | {"p": share})
        for name, found in bands.items():
            limits = (found["lower"][i], found["upper"][i])
            rows[-1] += [number(found["estimate"][i], digits), interval(limits, digits)]
            records[-1] |= {f"{name}_{end}": found[end][i] for end in ("estimate", "lower", "upper")}
        if is_never(best, bands["quantile"]["estimate"][i]):
            rows[-1][1], never = "never", [NEVER_NOTE]
    caption += f" under the leading model, {worded_title(best)}"
    fit = comparison.fit(best)
    if np.isnan(bands["quantile"]["lower"]).all():
        header, *rows = ([row[0], *row[1::2]] for row in (header, *rows))
        reason = band_caveats(fit) or "Intervals are left out: they need an interior fit."
        return Table(f"{caption}.", header, rows, records, [reason, *never])
    caption += f", with {100 * best.level:g}% {band_method(fit)} intervals."
    return Table(
        caption, header, rows, records, [given_units.band_note(fit), literal(band_caveats(fit)), *never]
    )
