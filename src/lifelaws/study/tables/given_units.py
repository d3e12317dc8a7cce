"""The tables of the lifetimes that the leading regression gives to chosen units."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lifelaws.inference.estimate import Estimate
from lifelaws.inference.records import FitRecord
from lifelaws.inference.uncertainty.bands import band, band_caveats, band_is_profiled, band_method
from lifelaws.inference.uncertainty.intervals import Limits
from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import MISSING, literal, number, to_plain
from lifelaws.study.comparison import Comparison, identity
from lifelaws.study.groups import Unit, common_times, shown_units, unit_label
from lifelaws.study.table_marks import worded_title
from lifelaws.study.tables.cells import NEVER_NOTE, NO_LIMITS, POINTWISE_NOTE, SHARES, interval, is_never

_NO_ESTIMATE = "no estimate"
_LATEST = 1e300  # by then, only the cured are left


class Value(NamedTuple):
    """The estimate is NaN if it depends on something that the data leave open."""

    estimate: float
    limits: Limits

    def columns(self, name: str) -> dict[str, float]:
        ends = zip(("estimate", "lower", "upper"), (self.estimate, *self.limits), strict=True)
        return {f"{name}_{end}": value for end, value in ends}

    def cells(self, digits: int) -> list[str]:
        """Only a quantile that is never reached is infinite and has no limits."""
        if math.isnan(self.estimate):
            return [_NO_ESTIMATE, MISSING]
        if self.estimate == math.inf and self.limits is NO_LIMITS:
            return ["never", MISSING]
        return [number(self.estimate, digits), interval(self.limits, digits)]


def values(
    comparison: Comparison, record: FitRecord, unit: Unit | None, function: str, at: Sequence[float]
) -> list[Value]:
    found = band(comparison.fit(record), function, np.array(at), record.level, unit)
    if (
        function == "quantile"
        and record.law.cured
        and math.isnan(cured_share(comparison, record, unit).estimate)
    ):
        # Whether a share is never reached is then open too.
        found["estimate"] = np.where(np.isinf(found["estimate"]), np.nan, found["estimate"])
    return [
        Value(estimate, NO_LIMITS if function == "quantile" and is_never(record, estimate) else (low, high))
        for estimate, low, high in zip(
            *(found[end].tolist() for end in ("estimate", "lower", "upper")), strict=True
        )
    ]


def cured_share(comparison: Comparison, record: FitRecord, unit: Unit | None) -> Value:
    return values(comparison, record, unit, "reliability", [_LATEST])[0]


def band_note(fit: Estimate) -> str:
    if band_is_profiled(fit):
        return "Intervals are pointwise. The likelihood is too far from quadratic for the delta method."
    return POINTWISE_NOTE


def _leading(record: FitRecord, unit: Unit) -> dict[str, Any]:
    return identity(record) | {"unit": to_plain(unit_label(unit))}


def _table(
    comparison: Comparison,
    subject: str,
    header: list[str],
    rows: list[list[str]],
    records: list[dict[str, Any]],
) -> Table:
    if (best := comparison.best_regression) is None:
        return Table(f"{comparison.name}: {subject}.", header, [], [], ["No model with effects has a fit."])
    fit = comparison.fit(best)
    cells = {cell for row in rows for cell in row[2:]}
    notes = [
        band_note(fit),
        literal(band_caveats(fit)),
        NEVER_NOTE if "never" in cells else "",
        "No estimate: the value depends on a parameter that has no finite estimate."
        if _NO_ESTIMATE in cells
        else "",
        ""
        if comparison.given
        else "As no units were given, these stand for the data. A covariate that does not vary among them is "
        "at its median, or its commonest level.",
    ]
    caption = f"{comparison.name}: {subject} under {worded_title(best)}"
    caption += f", with {100 * best.level:g}% {band_method(fit)} intervals."
    return Table(caption, header, without_repeats(rows, 1), records, notes)


def quantiles_table(comparison: Comparison) -> Table:
    rows, records = [], []
    if best := comparison.best_regression:
        for unit in shown_units(comparison, best):
            for share, time in zip(SHARES, values(comparison, best, unit, "quantile", SHARES), strict=True):
                rows.append([unit_label(unit), f"{share:g}", *time.cells(comparison.look.digits)])
                records.append(_leading(best, unit) | {"p": share} | time.columns("quantile"))
    header = ["Unit", "Share failed", "Quantile", "Quantile limits"]
    return _table(comparison, "quantiles of the lifetime of chosen units", header, rows, records)


def reliability_table(comparison: Comparison) -> Table:
    rows, records = [], []
    digits = comparison.look.digits
    if best := comparison.best_regression:
        times = common_times(comparison)
        for unit in shown_units(comparison, best):
            found = (values(comparison, best, unit, name, times) for name in ("reliability", "hazard"))
            for time, alive, hazard in zip(times, *found, strict=True):
                rows.append([unit_label(unit), f"{time:g}", *alive.cells(digits), *hazard.cells(digits)])
                numbers = alive.columns("reliability") | hazard.columns("hazard")
                records.append(_leading(best, unit) | {"time": time} | numbers)
            if best.law.cured:
                cured = cured_share(comparison, best, unit)
                rows.append([unit_label(unit), "cured", *cured.cells(digits), MISSING, MISSING])
                numbers = cured.columns("reliability") | Value(math.nan, NO_LIMITS).columns("hazard")
                records.append(_leading(best, unit) | {"time": math.inf} | numbers)
    header = ["Unit", "Time", "Reliability", "Reliability limits", "Hazard", "Hazard limits"]
    return _table(comparison, "the reliability and hazard of chosen units", header, rows, records)
