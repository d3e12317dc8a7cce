"""A law's curves at chosen parameter values."""

import numpy as np

from lifelaws.laws.core.member import Member
from lifelaws.laws.properties.plot_range import drawn_shape, drawn_times
from lifelaws.laws.properties.shapes import shape
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.study.layout import CurveSet
from lifelaws.study.naming import DEFAULT_LOOK, Look, NamedLaw

_FUNCTIONS = {
    "pdf": ("Densities", "Density $f(x)$"),
    "cdf": ("Distribution functions", "$F(x)$"),
    "sf": ("Reliability functions", "Reliability $S(x)$"),
    "hazard": ("Hazards", "Hazard $h(x)$"),
}
_MOST_CURVES = 6  # in one panel
_NEAR_A_POLE = 0.05  # of the range drawn


def _panel(
    law: NamedLaw,
    until: float | None,
    function: str,
    curves: list[dict[str, float]],
    varying: list[str],
    title: str,
) -> Panel:
    dists = [Member(law.family, values) for values in curves]
    times, series = drawn_times(dists, until), []
    for i, dist in enumerate(dists):
        label = law.assignments({name: dist.params[name] for name in varying})
        if function == "hazard" and not title:
            label += f" ({shape(dist, 'log_hazard')})"
        series.append(Series(times, getattr(dist, function)(times), label, style=i))
    # A pole at an end must not flatten the rest, nor must a curve that explodes on the right.
    heights = np.nan_to_num([one.y for one in series], posinf=0)
    start = law.family.support.lower
    shown = np.ones(heights.shape, dtype=bool)
    for kept, dist in zip(shown, dists, strict=True):
        for end in dist.support():
            if np.isfinite(end) and np.isinf(getattr(dist, function)(end)):
                kept &= np.abs(times - end) > _NEAR_A_POLE * (times[-1] - start)
    top = heights[shown].max(initial=0)
    if function == "hazard":
        seen = [one[one > 0] for one in np.where(shown, heights, 0) if one.any()]
        top = min(top, max((max(4 * np.median(one), one[0]) for one in seen), default=0))
    end = law.family.support.upper if times[-1] > 0.99 * law.family.support.upper else times[-1]
    return Panel(series, "$x$", _FUNCTIONS[function][1], title, (start, end), (0, 1.08 * top or 1))


def _beyond_the_range(law: NamedLaw, settings: CurveSet, varying: list[str]) -> str:
    """A curve has one name, as in the table of properties, even if some of its turns are out of sight."""
    dists = [Member(law.family, values) for values in settings.curves]
    times = drawn_times(dists, settings.until)
    partial = [
        law.assignments({name: dist.params[name] for name in varying})
        for dist in dists
        if drawn_shape(dist, "hazard", times) != shape(dist, "log_hazard")
    ]
    unseen = f" At {' and at '.join(partial)}, a turn lies outside the range drawn." if partial else ""
    return f" Each shape is that over the whole support.{unseen}"


def curves_figure(settings: CurveSet, function: str, look: Look = DEFAULT_LOOK) -> Figure:
    """Many curves are split into panels by the first parameter that varies."""
    law, curves = look.law(settings.model), settings.curves
    parameters = list(law.family.parameters)
    varying = [name for name in parameters if len({values[name] for values in curves}) > 1] or parameters
    shared = {name: curves[0][name] for name in parameters if name not in varying}
    if len(curves) > _MOST_CURVES and len(varying) > 1:
        first, *rest = varying
        panels = []
        for level in dict.fromkeys(values[first] for values in curves):
            own = [values for values in curves if values[first] == level]
            panels.append(_panel(law, settings.until, function, own, rest, law.assignments({first: level})))
        styles = list(dict.fromkeys(series.label for panel in panels for series in panel.series))
        for series in (series for panel in panels for series in panel.series):
            series.style = styles.index(series.label)
    else:
        panels = [_panel(law, settings.until, function, curves, varying, "")]
    caption = f"{_FUNCTIONS[function][0]} of the {law.in_sentence} law"
    caption += f" with {law.assignments(shared)}." if shared else "."
    if function == "hazard" and len(panels) == 1:
        caption += _beyond_the_range(law, settings, varying)
    if settings.assumed:
        caption += " The parameter values are assumed."
    return Figure(caption, panels, columns=3, aspect={1: 0.36, 2: 0.75}.get(len(panels), 1.0))
