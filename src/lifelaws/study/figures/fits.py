"""The figures of a comparison of models on one data set."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from lifelaws.engine.arrays import Array
from lifelaws.inference.nonparametric.curves import total_time_on_test, why_no_ttt
from lifelaws.inference.records import FitRecord
from lifelaws.inference.uncertainty.bands import band_caveats, band_is_profiled, band_method
from lifelaws.plots.diagnostics import banded, diagnostic, hazard_panel, pp_panel
from lifelaws.plots.sample import PlottedSample, curve_series, thinned
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.text import literal
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.figures.effects import effect_figures, residual_figure
from lifelaws.study.table_marks import is_local_maximum, worded_title

_MOST_INSPECTIONS = 30  # that serve as the edges of a histogram
_MOST_BINS = 40
_MOST_IN_FIRST_BIN = 0.25  # of the units; with more, it may hide a mode near the origin
_FEW_FAILED = 0.5
_RELIABILITY = "Reliability $S(x)$"


def _plotted(comparison: Comparison) -> PlottedSample:
    supports = [record.law.support for record in comparison.with_values]
    return PlottedSample(comparison.sample, comparison.curve, supports, comparison.axis_label)


def _fitted(data: PlottedSample, record: FitRecord, function: str) -> tuple[Array, Array]:
    """A fitted curve as times and values. With late entry it is conditioned, as the nonparametric curve
    is, on survival to that curve's origin."""
    dist = record.member
    curve = data.curve
    times = data.times(record.member)
    if function == "hazard":
        values = dist.hazard(times)
    else:
        times = times[times >= curve.origin]
        if function == "pdf":
            values = np.exp(dist.logpdf(times) - dist.logsf(curve.origin))
        else:
            values = curve.fitted(dist, times) if function == "sf" else 1 - curve.fitted(dist, times)
    start, threshold = max(data.span[0], curve.origin), dist.support()[0]
    if threshold <= start:
        return times, values
    return np.append([start, threshold], times), np.append([float(function == "sf")] * 2, values)


def _curves(comparison: Comparison, function: str) -> list[Series]:
    return [
        Series(*_fitted(_plotted(comparison), record, function), worded_title(record), style=i)
        for i, record in enumerate(comparison.fits)
        if record.has_values
    ]


def _caption(comparison: Comparison, *sentences: str) -> str:
    absent = [literal(record.title) for record in comparison.fits if not record.has_values]
    missing = f"No fit to draw: {', '.join(absent)}." if absent else ""
    local = [literal(record.title) for record in comparison.fits if is_local_maximum(record)]
    drawn_at = f"Drawn at a local maximum: {', '.join(local)}." if local else ""
    return " ".join(filter(None, [f"{comparison.name}:", *sentences, drawn_at, missing]))


def _given_survival(comparison: Comparison) -> str:
    origin = comparison.curve.origin
    return f"Data and fits are given survival to {origin:g}." if origin > 0 else ""


def _probability_panel(comparison: Comparison, series: list[Series], survival: bool) -> Panel:
    """Where few units failed, only their part of the scale is shown."""
    drawn = [values for one in series for values in (one.y, *(one.band or ()))]
    failed = np.nanmax(np.concatenate([1 - values if survival else values for values in drawn]))
    reach = 1.1 * failed if 0 < failed < _FEW_FAILED else 1.0
    label, limits = (
        (_RELIABILITY, (1 - reach, 1 + 0.02 * reach)) if survival else ("$F(x)$", (0, 1.02 * reach))
    )
    return _plotted(comparison).over_time(series, label, limits)


def _edges(comparison: Comparison) -> Array:
    """The inspection times if they are few; otherwise round edges, about sqrt(failures) of them, and more
    where the data crowd into the first bin."""
    curve, (start, end) = comparison.curve, _plotted(comparison).span
    known = np.unique(np.clip([*curve.starts, *curve.times], start, None))
    if len(known) and (curve.starts < curve.times).all() and len(known) <= _MOST_INSPECTIONS:
        return known
    bins = int(np.clip(min(1.4 * np.sqrt(comparison.sample.failures[0]), len(known)), 5, _MOST_BINS))
    first = known[0] if len(known) and known[0] < curve.end else start
    for count in range(bins, max(bins, min(_MOST_BINS, len(known) // 3)) + 1):
        edges = np.asarray(MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]).tick_values(first, curve.end))
        if curve.binned(edges[:2])[0] <= _MOST_IN_FIRST_BIN:
            break
    # Where units outlive the study, nothing is known past its end.
    outlived = not len(curve.survival) or curve.survival[-1] > 0
    width = edges[1] - edges[0]
    last = curve.end if outlived else max(end, edges[-1])
    edges = np.unique(np.clip(edges, max(start, curve.origin), last))
    # A sliver that ends at the last failure would show as a spike, so it joins the bin before it.
    return np.delete(edges, -2) if len(edges) > 2 and edges[-1] - edges[-2] < width / 2 else edges


def ttt(comparison: Comparison) -> Figure:
    series = [Series([0, 1], [0, 1], "Constant hazard", "guide")]
    if not (text := why_no_ttt(comparison.sample)):
        shares, totals = thinned(*total_time_on_test(comparison.sample))
        series.append(Series(shares, totals, "Data", "marked", 0))
        text = "A concave curve points to an increasing hazard, a convex one to a decreasing hazard."
        if not comparison.sample.complete:
            text += " The curve integrates the Kaplan-Meier estimate up to the last failure."
    panel = Panel(series, "Share of failures", "Scaled total time on test", xlim=(0, 1.01), ylim=(0, 1.02))
    return Figure(f"{comparison.name}: total time on test. {text}", [panel])


def _empirical(comparison: Comparison, survival: bool, band: bool = False) -> Series:
    curve = comparison.curve
    label = curve.method if survival or not comparison.sample.complete else "Empirical"
    return curve_series(curve, comparison.sample.inspected, label, survival, band)


def _survival(comparison: Comparison) -> Figure:
    series = [_empirical(comparison, survival=True, band=True), *_curves(comparison, "sf")]
    band = "" if comparison.sample.inspected else " with its 95% pointwise band,"
    text = f"the {comparison.curve.method} estimate{band} and the fitted reliability functions."
    caption = _caption(comparison, text, *comparison.curve.notes)
    return Figure(caption, [_probability_panel(comparison, series, survival=True)])


def density(comparison: Comparison) -> Figure:
    data = _plotted(comparison)
    edges = _edges(comparison)
    curves = _curves(comparison, "pdf")
    heights = comparison.curve.binned(edges) / np.diff(edges)
    series = [Series(edges, heights, "Data", "histogram"), *curves]
    panel = data.over_time(series, "Density $f(x)$", (0, data.top(curves, heights)))
    weights = "" if comparison.sample.complete else f", weighted by the {comparison.curve.method} estimate"
    text = f"fitted densities over a histogram of the data{weights}."
    return Figure(_caption(comparison, text, _given_survival(comparison)), [panel])


def cdf(comparison: Comparison) -> Figure:
    series = [_empirical(comparison, survival=False), *_curves(comparison, "cdf")]
    return Figure(
        _caption(comparison, "empirical and fitted distribution functions.", _given_survival(comparison)),
        [_probability_panel(comparison, series, survival=False)],
    )


def _pp(comparison: Comparison) -> Figure:
    drawn = comparison.with_values or comparison.fits[:1]
    panels = [pp_panel(comparison.curve, record, worded_title(record)) for record in drawn]
    columns = 2 if len(panels) in (2, 4) else 3
    return Figure(
        _caption(comparison, "P-P plots; a good fit follows the diagonal.", _given_survival(comparison)),
        panels,
        columns,
        {1: 0.5, 2: 0.7, 4: 0.56}.get(len(panels), 1.0),
    )


def _hazard(comparison: Comparison) -> Figure:
    observed = "the observed failures per unit of time at risk"
    if comparison.sample.inspected:
        observed = "the mean slope of Turnbull's cumulative hazard"
    panel = hazard_panel(_plotted(comparison), _curves(comparison, "hazard"))
    return Figure(_caption(comparison, f"fitted hazards, and {observed}."), [panel])


def fitted_function(comparison: Comparison, record: FitRecord, function: str) -> Figure:
    curves = banded(_plotted(comparison), record, function, worded_title(record))
    if function == "hazard":
        panel = hazard_panel(_plotted(comparison), curves)
    else:
        panel = _probability_panel(
            comparison, [_empirical(comparison, survival=True), *curves], survival=True
        )
    text = f"the fitted {function}."
    if record.coordinate_covariance or (record.has_values and band_is_profiled(comparison.fit(record))):
        method = band_method(comparison.fit(record))
        text = f"the fitted {function}, with a {100 * record.level:g}% pointwise {method} band."
    if record.status == "interior" and (reason := band_caveats(comparison.fit(record))):
        text += f" {reason}"
    return Figure(_caption(comparison.of([record.key]), text), [panel])


def comparison_figures(name: str, comparison: Comparison) -> dict[str, Figure]:
    if comparison.has_effects:
        return effect_figures(name, comparison)
    builders = (ttt, _survival, density, cdf, _pp, _hazard)
    return layout.built(name, layout.COMPARISON_FIGURES, builders, comparison)


def _diagnostic(comparison: Comparison, record: FitRecord) -> Figure:
    if record.effects:
        return residual_figure(comparison, record)
    sentences = [
        f"{comparison.name}: diagnostics of the {worded_title(record)} fit.",
        _given_survival(comparison),
    ]
    if record.profile_curves:
        level = f"{100 * record.level:g}%"
        sentences.append(f"Each profile log-likelihood lies above the grey line over its {level} interval.")
    caption = " ".join(filter(None, sentences))
    return diagnostic(_plotted(comparison), record, comparison.law(record).symbol, caption)


def diagnostic_figures(name: str, comparison: Comparison) -> dict[str, Figure]:
    stems = layout.diagnostics(name, [record.key for record in comparison.fits])
    return {stem: _diagnostic(comparison, fit) for stem, fit in zip(stems, comparison.fits, strict=True)}
