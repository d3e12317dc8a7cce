"""The diagnostic figure of one fit: P-P, Q-Q, its hazard and each parameter's profile."""

import numpy as np
from matplotlib.figure import Figure as Canvas

from lifelaws.inference.estimate import Estimate
from lifelaws.inference.records import FitRecord, full_record
from lifelaws.inference.uncertainty import intervals
from lifelaws.io.data_record import DataRecord
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.style import Style
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.figures.fits import banded, given_survival, hazard_panel, pp_panel, thinned
from lifelaws.study.table_marks import worded_title

_WIDE = 20  # a profile over a wider ratio of values is drawn on a logarithmic axis


def _profile_panel(comparison: Comparison, record: FitRecord, name: str) -> Panel:
    values, drops = np.array(record.profile_curves[name].value), np.array(record.profile_curves[name].drop)
    cut = intervals.profile_cut(record.remarks, name, record.level)
    # On a side where the interval is open, the curve falls only because floating point runs out.
    (lower, upper), above = record.profile[name], np.flatnonzero(drops <= cut)
    if len(above):
        shown = slice(above[0] if lower < values[0] else 0, above[-1] + 1 if upper > values[-1] else None)
        values, drops = values[shown], drops[shown]
    return Panel(
        [Series(values, -drops, style=0), Series(values[[0, -1]], [-cut, -cut], kind="guide")],
        f"${comparison.law(record).symbol(name)}$",
        r"Profile $\ell - \hat\ell$",
        ylim=(-1.8 * cut, 0.15 * cut),
        log="x" if values[0] > 0 and values[-1] > _WIDE * values[0] else "",
    )


def _qq_panel(comparison: Comparison, record: FitRecord) -> Panel:
    times, positions = thinned(*comparison.curve.points())
    ends = [times[0], times[-1]] if len(times) else [0, 1]
    series = [Series(ends, ends, kind="guide")]
    if record.has_values:
        dist, origin = record.member, comparison.curve.origin
        fitted = dist.isf((1 - positions) * dist.sf(origin)) if origin > 0 else dist.ppf(positions)
        series.append(Series(fitted, times, kind="points", style=0))
    return Panel(series, "Fitted quantile", "Observed", "Q-Q")


def diagnostic(comparison: Comparison, record: FitRecord) -> Figure:
    hazard = hazard_panel(comparison, banded(comparison, record, "hazard", "Fitted hazard"))
    hazard.title, hazard.xlabel = "Hazard", "$x$"
    panels = [pp_panel(comparison, record, "P-P"), _qq_panel(comparison, record), hazard]
    panels += [_profile_panel(comparison, record, name) for name in record.profile_curves]
    sentences = [f"{comparison.name}: diagnostics of the {worded_title(record)} fit."]
    if comparison.curve.origin > 0:
        sentences.append(given_survival(comparison))
    if record.profile_curves:
        level = f"{100 * record.level:g}%"
        sentences.append(f"Each profile log-likelihood lies above the grey line over its {level} interval.")
    return Figure(" ".join(sentences), panels, columns=3, aspect=0.8)


def diagnostic_figures(name: str, comparison: Comparison) -> dict[str, Figure]:
    stems = layout.diagnostics(name, [record.model for record in comparison.fits])
    return {stem: diagnostic(comparison, record) for stem, record in zip(stems, comparison.fits, strict=True)}


def plot(fit: Estimate, level: float = 0.95) -> Canvas:
    """For Python's users. pyplot does not know the figure, so a notebook shows it once, as a value."""
    sample = fit.problem.samples
    lower, entry = (None if bounds is None else bounds[0].tolist() for bounds in (sample.lower, sample.entry))
    rows = sample.times[0].tolist(), sample.event[0].astype(int).tolist()
    counts = sample.weight[0].astype(int).tolist()
    data = DataRecord("data", "Data", "Time", None, None, "", [], *rows, lower, counts, entry)
    record = full_record(fit, level)
    return diagnostic(Comparison(data, [record]), record).draw(Style(width=7.5, font_size=10))
