"""The figures of a comparison of models on one data set."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference import intervals
from lifelaws.inference.nonparametric import kaplan_meier, plotting_positions, total_time_on_test
from lifelaws.inference.records import FitRecord
from lifelaws.laws.notation import symbol
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.text import literal
from lifelaws.study import layout
from lifelaws.study.comparison import (
    Comparison,
    status_notes,
    worded_title,
)

_MOST_POINTS = 1500
_DIAGONAL = Series([0, 1], [0, 1], kind="guide")


def _thinned(*arrays: Array) -> list[Array]:
    keep = np.unique(
        np.linspace(0, len(arrays[0]) - 1, min(_MOST_POINTS, len(arrays[0]))).round().astype(int)
    )
    return [array[keep] for array in arrays]


def _times(comparison: Comparison) -> Array:
    return 1.08 * comparison.sample.times[0, -1] * np.linspace(0.02, 1, 500) ** 2


def _curves(comparison: Comparison, function: str) -> list[Series]:
    times = _times(comparison)
    return [
        Series(times, getattr(record.member, function)(times), worded_title(record), style=i)
        for i, record in enumerate(comparison.fits)
        if record.has_values
    ]


def _caption(comparison: Comparison, text: str) -> str:
    absent = [literal(record.title) for record in comparison.fits if not record.has_values]
    return " ".join(
        [
            f"{comparison.name}: {text}",
            *([f"No fit to draw: {', '.join(absent)}."] if absent else []),
        ]
    )


def _over_time(comparison: Comparison, series: list[Series], ylabel: str, top: float | None) -> Panel:
    return Panel(series, comparison.axis_label, ylabel, xlim=(0, _times(comparison)[-1]), ylim=(0, top))


def _top(comparison: Comparison, series: list[Series], heights: Array) -> float:
    """Curves may be infinite at 0 or explode past the data; the axis follows them over the data only."""
    times = comparison.sample.times[0]
    start = min(max(times[0], 0.01 * times[-1]), 0.5 * times[-1])
    shown = [one.y[(one.x >= start) & (one.x <= times[-1])] for one in series]
    reference = heights.max(initial=0) or np.inf
    top = max(
        [heights.max(initial=0), *(min(y[np.isfinite(y)].max(initial=0), 2.5 * reference) for y in shown)]
    )
    return 1.08 * top or 1.0


def _edges(comparison: Comparison) -> Array:
    """Round bin edges, about sqrt(n) of them."""
    from matplotlib.ticker import MaxNLocator

    times = comparison.sample.times[0]
    bins = int(np.clip(1.4 * np.sqrt(comparison.sample.event.sum()), 5, 40))
    edges = np.asarray(
        MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10]).tick_values(times[0] if np.ptp(times) else 0, times[-1])
    )
    return np.unique(np.maximum(edges, 0))


def ttt(comparison: Comparison) -> Figure:
    series = [Series([0, 1], [0, 1], "Constant hazard", "guide")]
    if comparison.sample.event.any():
        shares, totals = _thinned(*total_time_on_test(comparison.sample))
        series.append(Series(shares, totals, "Data", "marked", 0))
    panel = Panel(
        series, "Share of failures, $i/n$", "Scaled total time on test", xlim=(0, 1.01), ylim=(0, 1.02)
    )
    text = (
        "total time on test. A concave curve points to an increasing hazard, a convex one to a decreasing "
        "hazard."
    )
    text += (
        " With censoring, the curve integrates the Kaplan-Meier estimate up to the last failure."
        * comparison.sample.censored
    )
    return Figure(f"{comparison.name}: {text}", [panel], aspect=0.6)


def _empirical(comparison: Comparison, survival: bool, band: bool = False) -> Series:
    estimate = kaplan_meier(comparison.sample)
    times = np.concatenate([[0], estimate.times, comparison.sample.times[0, -1:]])
    curves = (
        np.append(1, np.append(v, v[-1:] if len(v) else 1))
        for v in (estimate.survival, estimate.lower, estimate.upper)
    )
    times, value, lower, upper = _thinned(times, *curves)
    label = "Kaplan-Meier" if survival or comparison.sample.censored else "Empirical"
    return Series(
        times, value if survival else 1 - value, label, "steps", band=(lower, upper) if band else None
    )


def _kaplan_meier(comparison: Comparison) -> Figure:
    series = [_empirical(comparison, survival=True, band=True), *_curves(comparison, "sf")]
    text = "the Kaplan-Meier estimate with its 95% pointwise band, and the fitted reliability functions."
    return Figure(_caption(comparison, text), [_over_time(comparison, series, "Reliability $R(x)$", 1.02)])


def density(comparison: Comparison) -> Figure:
    edges, estimate = _edges(comparison), kaplan_meier(comparison.sample)
    heights = np.histogram(estimate.times, edges, weights=-np.diff(estimate.survival, prepend=1))[
        0
    ] / np.diff(edges)
    curves = _curves(comparison, "pdf")
    panel = _over_time(
        comparison,
        [Series(edges, heights, "Data", "histogram"), *curves],
        "Density $f(x)$",
        _top(comparison, curves, heights),
    )
    text = (
        "fitted densities over a histogram of the data"
        + ", weighted by the Kaplan-Meier estimate" * comparison.sample.censored
    )
    return Figure(_caption(comparison, text + "."), [panel])


def cdf(comparison: Comparison) -> Figure:
    series = [_empirical(comparison, survival=False), *_curves(comparison, "cdf")]
    return Figure(
        _caption(comparison, "empirical and fitted distribution functions."),
        [_over_time(comparison, series, "$F(x)$", 1.02)],
    )


def _failures(comparison: Comparison) -> list[Array]:
    failed = comparison.sample.event[0]
    return _thinned(comparison.sample.times[0][failed], plotting_positions(comparison.sample)[0][failed])


def _pp_panel(comparison: Comparison, record: FitRecord, title: str) -> Panel:
    times, positions = _failures(comparison)
    points = (
        [Series(positions, record.member.cdf(times), kind="points", style=0)] if record.has_values else []
    )
    return Panel([_DIAGONAL, *points], "Empirical probability", "Fitted probability", title, (0, 1), (0, 1))


def _pp(comparison: Comparison) -> Figure:
    panels = [_pp_panel(comparison, record, worded_title(record)) for record in comparison.fits]
    columns = 2 if len(panels) in (2, 4) else 3
    return Figure(
        _caption(comparison, "P-P plots; a good fit follows the diagonal."),
        panels,
        columns,
        1.0 if columns == 3 and len(panels) > 1 else 0.7,
    )


def banded(comparison: Comparison, record: FitRecord, function: str, label: str = "") -> list[Series]:
    """A fitted reliability or hazard, with its delta-method band where the fit is interior."""
    if not record.has_values:
        return []
    band = intervals.band(comparison.fit(record), function, _times(comparison), record.level)
    return [Series(band["at"], band["estimate"], label, style=0, band=(band["lower"], band["upper"]))]


def _observed_hazard(comparison: Comparison) -> Series:
    """Failures over time at risk, in intervals that hold equally many failures."""
    times, failed = comparison.sample.times[0], comparison.sample.times[0][comparison.sample.event[0]]
    shares = np.linspace(0, 1, int(np.clip(len(failed) // 8, 1, 20)) + 1)[1:]
    edges = np.unique([0, *(np.quantile(failed, shares, method="higher") if len(failed) else times[-1:])])
    exposure = np.diff([np.minimum(times, edge).sum() for edge in edges])
    rates = np.diff(np.searchsorted(failed, edges, side="right")) / exposure
    return Series(edges, np.append(rates, rates[-1]), "Observed rate", "steps")


def _hazard_panel(comparison: Comparison, curves: list[Series]) -> Panel:
    observed = _observed_hazard(comparison)
    return _over_time(
        comparison, [observed, *curves], "Hazard $h(x)$", 1.15 * _top(comparison, curves, observed.y)
    )


def _hazard(comparison: Comparison) -> Figure:
    text = "fitted hazards, and the observed failures per unit of time at risk."
    return Figure(_caption(comparison, text), [_hazard_panel(comparison, _curves(comparison, "hazard"))])


def fitted_function(comparison: Comparison, record: FitRecord, function: str) -> Figure:
    curves = banded(comparison, record, function, worded_title(record))
    if function == "hazard":
        panel = _hazard_panel(comparison, curves)
    else:
        panel = _over_time(
            comparison, [_empirical(comparison, survival=True), *curves], "Reliability $R(x)$", 1.02
        )
    band = f", with a {100 * record.level:g}% pointwise delta-method band" * (record.status == "interior")
    return Figure(_caption(comparison.of([record.model]), f"the fitted {function}{band}."), [panel])


def _profile_panel(record: FitRecord, name: str) -> Panel:
    values, drops = np.array(record.profile_curves[name].value), np.array(record.profile_curves[name].drop)
    cut = intervals.critical_value(record.level) ** 2 / 2
    series = [Series(values, -drops, style=0), Series(values[[0, -1]], [-cut, -cut], kind="guide")]
    wide = values[0] > 0 and values[-1] > 20 * values[0]
    return Panel(
        series,
        f"${symbol(name)}$",
        r"Profile $\ell - \hat\ell$",
        ylim=(-1.8 * cut, 0.15 * cut),
        log="x" * bool(wide),
    )


def diagnostic(comparison: Comparison, record: FitRecord) -> Figure:
    times, positions = _failures(comparison)
    fitted = record.member.ppf(positions) if record.has_values else np.full(len(times), np.nan)
    ends = [times[0], times[-1]] if len(times) else [0, 1]
    panels = [
        _pp_panel(comparison, record, "P-P"),
        Panel(
            [Series(ends, ends, kind="guide"), Series(fitted, times, kind="points", style=0)],
            "Fitted quantile",
            "Observed",
            "Q-Q",
        ),
        _hazard_panel(comparison, banded(comparison, record, "hazard", "Fitted hazard")),
        *(_profile_panel(record, name) for name in record.profile_curves),
    ]
    panels[2].title = "Hazard"
    text = f"{comparison.name}: diagnostics of the {worded_title(record)} fit."
    if record.profile_curves:
        text += (
            f" Each profile log-likelihood lies above the grey line over its {100 * record.level:g}% "
            "interval."
        )
    return Figure(" ".join([text, *status_notes([record], weak=True)]), panels, columns=3, aspect=0.88)


def comparison_figures(name: str, comparison: Comparison) -> dict[str, Figure]:
    builders = (ttt, _kaplan_meier, density, cdf, _pp, _hazard)
    return {
        stem: build(comparison) for stem, build in zip(layout.comparison_figures(name), builders, strict=True)
    }


def diagnostic_figures(name: str, comparison: Comparison) -> dict[str, Figure]:
    stems = layout.diagnostics(name, [record.model for record in comparison.fits])
    return {stem: diagnostic(comparison, record) for stem, record in zip(stems, comparison.fits, strict=True)}
