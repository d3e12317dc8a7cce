"""The figures of a regression: curves by group, the forest plot, chosen units, and residuals."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.effects.labels import Labelled
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.records import FitRecord
from lifelaws.inference.samples import Samples
from lifelaws.inference.uncertainty.bands import band, band_method
from lifelaws.plots.residual_plots import cox_snell_panels, predictor_panels
from lifelaws.plots.sample import PlottedSample, curve_series
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.text import literal
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.groups import MOST_GROUPS, Group, groups, readable_rise, shown_units, unit_label
from lifelaws.study.table_marks import is_local_maximum, worded_title

_STEPS = 120  # of a fitted curve
_MOST_AVERAGED = 2000  # observations of a group
_LONGEST_LABEL = 44
_WIDE = 30  # units whose quantiles differ by more than this factor get a logarithmic axis of time
_RELIABILITY = "Reliability $S(x)$"


def _nothing(comparison: Comparison, subject: str) -> Figure:
    caption = f"{comparison.name}: {subject}. No model with effects has a fit to draw."
    return Figure(caption, [Panel([], "", "")])


def _local(record: FitRecord) -> str:
    return " They are drawn at a local maximum." if is_local_maximum(record) else ""


def expected_survival(fit: Estimate, sample: Samples, times: Array) -> Array:
    """What the nonparametric curve of these units estimates, from the first of `times`: the mean of their
    fitted curves. A unit that enters late joins that mean from then on."""
    assert sample.row is not None
    kept = np.unique(np.linspace(0, sample.width - 1, min(sample.width, _MOST_AVERAGED)).astype(int))
    rows, weight, entry = sample.row[:, kept], sample.weight[0, kept], sample.alive_from[0, kept]
    # A threshold is measured against the first failure of the whole sample.
    first = np.full(rows.shape, fit.problem.samples.first_failure[0])
    units = Samples(first, np.ones(rows.shape, dtype=bool), weight[None], row=rows)

    def log_survival(ages: Array | float) -> Array:
        ages = np.broadcast_to(ages, rows.shape)
        found = fit.problem.model.at("log_sf", np.where(ages > 0, ages, first), fit.theta[None], units)
        return np.where(ages > 0, found, 0)[0]

    with np.errstate(all="ignore"):
        alive = weight * np.exp(np.minimum([*map(log_survival, times)] - log_survival(entry), 0))
        present = entry <= times[:-1, None]
        steps = (alive[1:] * present).sum(axis=1) / (alive[:-1] * present).sum(axis=1)
    return np.cumprod(np.append(1, np.nan_to_num(steps)))


def _group_panel(comparison: Comparison, record: FitRecord | None, found: Sequence[Group]) -> Panel:
    supports = [record.law.support] if record else []
    data = PlottedSample(comparison.sample, comparison.curve, supports, comparison.axis_label)
    series = []
    for style, group in enumerate(found):
        curve = group.curve
        series.append(curve_series(curve, group.sample.inspected, "" if record else group.label, style=style))
        if record:
            start, end = max(curve.origin, data.span[0]), data.span[1]
            times = start + (end - start) * np.linspace(0, 0.9995, _STEPS) ** 2
            fitted = expected_survival(comparison.fit(record), group.sample, times)
            series.append(Series(times, fitted, group.label, style=style))
    reach = min(1.0, 1.1 * (1 - np.nanmin(np.concatenate([one.y for one in series])))) or 1.0
    panel = data.over_time(series, _RELIABILITY, (1 - reach, 1 + 0.02 * reach))
    panel.title = worded_title(record) if record else ""
    return panel


def _by_group(comparison: Comparison) -> Figure:
    (found, basis), drawn = groups(comparison), comparison.with_values
    panels = [_group_panel(comparison, record, found) for record in drawn]
    panels = panels or [_group_panel(comparison, None, found)]
    plain = ", ".join(literal(record.title) for record in drawn if not record.effects)
    absent = ", ".join(literal(record.title) for record in comparison.fits if not record.has_values)
    sentences = [
        f"{comparison.name}: {comparison.curve.method} estimates (thin) and fitted reliability"
        f"{basis and f' by {basis}'}. A fitted curve is the mean of those of the group's units.",
        "Each is given survival to the age at which its estimate starts."
        if comparison.sample.truncated
        else "",
        f"Without effects, and so with one distribution for all groups: {plain}." if plain else "",
        f"No fit to draw: {absent}." if absent else "",
    ]
    columns = 1 if len(panels) == 1 else 2 if len(panels) <= 6 else 3
    return Figure(" ".join(filter(None, sentences)), panels, columns, 0.5 if columns == 1 else 0.75)


def _forest_label(record: FitRecord, one: Labelled, rise: float) -> str:
    label = textwrap.shorten(one.label, _LONGEST_LABEL, placeholder="…")
    label = literal(label if len(label) > 1 or label == one.label else one.label[:_LONGEST_LABEL] + "…")
    if rise != 1:
        label += f", per {rise:g}"
    if one.name in record.boundary:
        return f"{label} (no finite estimate)"
    if one.name in record.held:
        return f"{label} (held)"
    return f"{label} (a limit not found)" if np.isnan(record.profile[one.name]).any() else label


def _forest_panel(comparison: Comparison, record: FitRecord, terms: Sequence[Labelled]) -> Panel:
    rises = np.array([readable_rise(comparison, one) for one in terms])
    estimates = rises * np.array(
        [math.nan if one.name in record.boundary else record.params[one.name] for one in terms]
    )
    lower, upper = rises * np.array([record.profile.get(one.name, (math.nan,) * 2) for one in terms]).T
    # Where one limit was not found, the line runs from the estimate to the other.
    lower, upper = (np.where(np.isnan(end), estimates, end) for end in (lower, upper))
    places = np.concatenate([[0], estimates, lower, upper])
    least, most = (extreme(places[np.isfinite(places)]) for extreme in (np.min, np.max))
    margin = (0.4 if np.isinf([lower, upper]).any() else 0.08) * (most - least) or 1.0
    # A ratio that floating point cannot hold is drawn as its coefficient.
    is_ratio = bool(terms[0].ratio) and max(-least, most) + margin < 600
    scaled = np.exp if is_ratio else np.asarray
    heights = np.arange(len(terms))
    left, right = scaled([least - margin, most + margin])
    series = [
        Series(scaled([0.0, 0.0]), [-1, len(terms)], kind="guide"),
        Series(scaled(estimates), heights, kind="intervals", style=0, band=(scaled(lower), scaled(upper))),
    ]
    title = terms[0].ratio if is_ratio else f"coefficient on {terms[0].on}"
    return Panel(
        series,
        literal(title[0].upper() + title[1:]),
        "",
        xlim=(left, right),
        ylim=(len(terms) - 0.5, -0.5),
        log="x" if is_ratio and right > 4 * left else "",
        categories=[_forest_label(record, one, rise) for one, rise in zip(terms, rises, strict=True)],
    )


def _forest(comparison: Comparison) -> Figure:
    if (best := comparison.best_regression) is None:
        return _nothing(comparison, "the effects")
    terms = [[one for one in best.coefficients if one.on == on and one.term] for on in best.effects]
    caption = (
        f"{comparison.name}: the effects under {worded_title(best)}, with {100 * best.level:g}% profile "
        "intervals. The grey line marks no effect."
    )
    if any(not one.reference for own in terms for one in own):
        caption += " That of a measurement is for a rise of 1, unless its label gives another."
    if any(math.isinf(end) for one in best.coefficients for end in best.profile.get(one.name, ())):
        caption += " An arrow shows that the data set no limit."
    aspect = 0.1 + 0.035 * max(map(len, terms))
    panels = [_forest_panel(comparison, best, own) for own in terms]
    return Figure(caption + _local(best), panels, aspect=aspect)


def effect_figures(name: str, comparison: Comparison) -> dict[str, Figure]:
    return layout.built(name, layout.EFFECT_FIGURES, (_by_group, _forest), comparison)


def _units(comparison: Comparison) -> Figure:
    if (best := comparison.best_regression) is None:
        return _nothing(comparison, "chosen units")
    fit = comparison.fit(best)
    every = shown_units(comparison, best)
    support = best.law.support
    units, last = every[:MOST_GROUPS], comparison.sample.times[0, -1]
    shares = np.array([0.02, 0.5, 0.9])
    quantiles = np.array([band(fit, "quantile", shares, best.level, unit)["estimate"] for unit in units])
    quantiles = np.where((quantiles > 1e-100) & (quantiles < 1e100), quantiles, np.nan)
    end = min(1.08 * (last if best.law.cured else np.nanmax([last, *quantiles[:, 1]])), support.upper)
    wide = bool(end > _WIDE * np.nanmin([end, *quantiles[:, 1]]))
    if wide:
        end = min(np.nanmax([end, *quantiles[:, 2]]), support.upper)
        times = np.geomspace(np.nanmin(quantiles), 0.9995 * end, 200)
    else:
        times = support.lower + (end - support.lower) * np.linspace(0.05, 0.9995, 200) ** 2
    panels = []
    for function, label in (("reliability", _RELIABILITY), ("hazard", "Hazard $h(x)$")):
        bands = [band(fit, function, times, best.level, unit, drawn=True) for unit in units]
        series = [
            Series(times, one["estimate"], unit_label(unit), style=i, band=(one["lower"], one["upper"]))
            for i, (unit, one) in enumerate(zip(units, bands, strict=True))
            if not np.isnan(one["estimate"]).all()
        ]
        panel = Panel(series, comparison.axis_label, label, xlim=(times[0] if wide else support.lower, end))
        if function == "reliability":
            panel.ylim, panel.log = (0, 1.02), "x" * wide
        elif wide:
            panel.log = "xy"
        else:  # a pole at the origin would flatten the rest
            heights = np.nan_to_num([one["estimate"][len(times) // 5 :] for one in bands], posinf=0)
            panel.ylim = (0, 1.5 * heights.max() or 1.0)
        panels.append(panel)
    which = f"the first {len(units)} of the chosen units" if len(every) > len(units) else "the chosen units"
    caption = (
        f"{comparison.name}: the reliability and hazard of {which} under {worded_title(best)}, with "
        f"{100 * best.level:g}% pointwise {band_method(fit)} bands where these hold."
    )
    if len(panels[0].series) < len(units):
        caption += " A unit whose lifetime has no estimate is not drawn."
    return Figure(caption + _local(best), panels, 2, 0.75)


def unit_figures(name: str, comparison: Comparison) -> dict[str, Figure]:
    return layout.built(name, layout.UNIT_FIGURES, [_units], comparison)


def residual_figure(comparison: Comparison, record: FitRecord) -> Figure:
    caption = f"{comparison.name}: residuals of the {worded_title(record)} fit."
    if not record.has_values:
        return Figure(f"{caption} There is no fit to draw.", [Panel([], "", "")])
    fit = comparison.fit(record)
    panels = [*cox_snell_panels(fit), *predictor_panels(fit, comparison.observations, record.level)]
    caption += (
        f" Quantile residuals should lie between the outer grey lines {100 * record.level:g}% of the time."
    )
    return Figure(
        caption + _local(record), panels, 2 if len(panels) == 4 else 3, 0.6 if len(panels) == 4 else 0.8
    )
