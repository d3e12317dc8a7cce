"""The table that describes a data set. Counts are weights, and are never expanded."""

import math

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.render.table import Table
from lifelaws.render.text import literal, number
from lifelaws.study.comparison import Comparison

_QUARTILES = {"lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75}
_HEADINGS = {
    "n": "$n$",
    "right_censored": "Right-censored",
    "left_censored": "Left-censored",
    "interval_censored": "Interval-censored",
    "late_entries": "Late entries",
    "lower_quartile": "25%",
    "upper_quartile": "75%",
    "sd": "SD",
}


def unit_counts(comparison: Comparison) -> dict[str, int]:
    """The units in each kind of incomplete observation that the data hold."""
    data = comparison.data.data
    kinds = {
        "right_censored": data.right_censored,
        "left_censored": data.left_censored,
        "interval_censored": data.interval_censored,
        "late_entries": data.entry > 0,
    }
    return {kind: int(data.count[chosen].sum()) for kind, chosen in kinds.items() if chosen.any()}


def _quantile(times: Array, counts: Array, share: float) -> float:
    """Between the two nearest order statistics, as NumPy and R do by default."""
    place = share * (counts.sum() - 1)
    low, high = times[np.searchsorted(np.cumsum(counts), [math.floor(place), math.ceil(place)], side="right")]
    return float(low + (place % 1) * (high - low))


def _moments(times: Array, counts: Array) -> dict[str, float]:
    n, scale = counts.sum(), times[-1]  # scaled, so that no power overflows
    mean = np.average(times / scale, weights=counts)
    second, third, fourth = (np.average((times / scale - mean) ** k, weights=counts) for k in (2, 3, 4))
    found = {"mean": mean * scale, "sd": scale * math.sqrt(second * n / (n - 1)) if n > 1 else math.nan}
    if np.ptp(times):
        found |= {"skewness": third / second**1.5, "kurtosis": fourth / second**2}
    return found


def summary_values(comparison: Comparison) -> dict[str, float]:
    sample, data = comparison.sample.merged(), comparison.data.data
    times, counts = sample.times[0], sample.weight[0]
    recorded = np.concatenate([data.lower[data.lower > 0], data.upper[np.isfinite(data.upper)]])
    values = {"n": sample.n, "failures": int(sample.failures[0]), "minimum": float(recorded.min())}
    for name, share in _QUARTILES.items():
        values[name] = (
            _quantile(times, counts, share) if sample.complete else comparison.curve.quantile(share)
        )
    values["maximum"] = float(recorded.max())
    return values | (_moments(times, counts) if sample.complete else unit_counts(comparison))


def _notes(comparison: Comparison) -> list[str]:
    sample, data, curve = comparison.sample, comparison.data, comparison.curve
    notes = []
    if sample.inspected:
        notes.append(
            "Failures include those known only to lie before or between two times. Each quartile is the end "
            "of the interval in which Turnbull's estimate reaches it, and is missing where not reached."
        )
    elif not sample.complete:
        notes.append("Quartiles are Kaplan-Meier estimates, missing where not reached.")
    if curve.origin > 0:
        notes.append(f"The quartiles are those of units that survive to {curve.origin:g}.")
    if not sample.complete:
        notes.append(
            "The minimum and maximum are over all recorded times. Sample moments do not hold under "
            "censoring or late entry, and are left out."
        )
    return [*notes, f"Source: {literal(data.source)}" if data.source else ""]


def summary_table(comparison: Comparison) -> Table:
    values = summary_values(comparison)
    shown = sorted(values, key=lambda name: not isinstance(values[name], int))  # the counts first
    cells = [
        str(value) if isinstance(value, int) else number(value, comparison.look.digits)
        for value in map(values.get, shown)
    ]
    return Table(
        f"{comparison.name}: summary of the data. {comparison.axis_label}.",
        [_HEADINGS.get(name, name.capitalize()) for name in shown],
        [cells],
        [values | {"read": comparison.data.read, "reading_notes": " ".join(comparison.data.notes)}],
        _notes(comparison),
        labels=0,
    )
