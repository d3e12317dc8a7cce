"""The panels that examine one fit: P-P, Q-Q, the hazard with its band, and each parameter's profile."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure as Canvas

from lifelaws.inference.estimate import Estimate
from lifelaws.inference.nonparametric.curves import SurvivalCurve, observed_hazard, survival_curve
from lifelaws.inference.records import FitRecord, full_record, restored
from lifelaws.inference.uncertainty import bands, intervals
from lifelaws.laws.equations.notation import symbols
from lifelaws.plots.sample import PlottedSample, thinned
from lifelaws.render.figure import Figure, Panel, Series

_WIDE = 20  # a profile over a wider ratio of values is drawn on a logarithmic axis


def pp_panel(curve: SurvivalCurve, record: FitRecord, title: str) -> Panel:
    """Where few units failed, only their corner of the square is shown."""
    times, positions = thinned(*curve.points())
    series, reach = [Series([0, 1], [0, 1], kind="guide")], 1.0
    if record.has_values and len(times):
        fitted = 1 - curve.fitted(record.member, times)
        series.append(Series(positions, fitted, kind="points", style=0))
        reach = min(1.0, 1.25 * np.nanmax([*positions, *fitted]))
    return Panel(series, "Empirical probability", "Fitted probability", title, (0, reach), (0, reach))


def _qq_panel(curve: SurvivalCurve, record: FitRecord) -> Panel:
    times, positions = thinned(*curve.points())
    ends = [times[0], times[-1]] if len(times) else [0, 1]
    series = [Series(ends, ends, kind="guide")]
    if record.has_values:
        dist, origin = record.member, curve.origin
        fitted = dist.isf((1 - positions) * dist.sf(origin)) if origin > 0 else dist.ppf(positions)
        series.append(Series(fitted, times, kind="points", style=0))
    return Panel(series, "Fitted quantile", "Observed", "Q-Q")


def banded(data: PlottedSample, record: FitRecord, function: str, label: str) -> list[Series]:
    """A fitted reliability or hazard, with its band where the fit is interior."""
    if not record.has_values:
        return []
    fit, times = restored(record, data.sample), data.times(record.member)
    band = bands.band(fit, function, times, record.level, drawn=True)
    return [Series(band["at"], band["estimate"], label, style=0, band=(band["lower"], band["upper"]))]


def hazard_panel(data: PlottedSample, curves: list[Series]) -> Panel:
    edges, rates = observed_hazard(data.sample)
    observed = Series(edges, np.append(rates, rates[-1]), "Observed rate", "steps")
    return data.over_time([observed, *curves], "Hazard $h(x)$", (0, 1.15 * data.top(curves, rates)))


def _profile_panel(record: FitRecord, name: str, symbol: str) -> Panel:
    values, drops = np.array(record.profile_curves[name].value), np.array(record.profile_curves[name].drop)
    cut = intervals.profile_cut(record.remarks, name, record.level)
    # Where the interval is open, the profile falls only as floating point runs out, so that fall is cut off.
    lower, upper = record.profile[name]
    above = np.flatnonzero(drops <= cut)
    if len(above):
        shown = slice(above[0] if lower < values[0] else 0, above[-1] + 1 if upper > values[-1] else None)
        values, drops = values[shown], drops[shown]
    return Panel(
        [Series(values, -drops, style=0), Series(values[[0, -1]], [-cut, -cut], kind="guide")],
        f"${symbol}$",
        r"Profile $\ell - \hat\ell$",
        ylim=(-1.8 * cut, 0.15 * cut),
        log="x" if values[0] > 0 and values[-1] > _WIDE * values[0] else "",
    )


def diagnostic(data: PlottedSample, record: FitRecord, symbol: Callable[[str], str], caption: str) -> Figure:
    """`symbol` gives the LaTeX of a parameter."""
    hazard = hazard_panel(data, banded(data, record, "hazard", "Fitted hazard"))
    hazard.title, hazard.xlabel = "Hazard", "$x$"
    panels = [pp_panel(data.curve, record, "P-P"), _qq_panel(data.curve, record), hazard]
    panels += [_profile_panel(record, name, symbol(name)) for name in record.profile_curves]
    return Figure(caption, panels, columns=3, aspect=0.8)


def plot(fit: Estimate, level: float = 0.95) -> Canvas:
    """The figure of `Fit.plot`. It is made without pyplot, so a notebook shows it once, as a cell's value."""
    record, sample = full_record(fit, level), fit.problem.samples
    data = PlottedSample(sample, survival_curve(sample), [record.law.support] if fit.has_values else [])
    figure = diagnostic(data, record, symbols(record.law, {}).__getitem__, "")
    return figure.draw()
