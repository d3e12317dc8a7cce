"""A law's curves at chosen parameter values."""

import numpy as np

from lifelaws.laws.catalogue import family, in_sentence
from lifelaws.laws.curves import drawn_shape, drawn_times
from lifelaws.laws.member import Member
from lifelaws.laws.public import model
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.text import literal
from lifelaws.study.comparison import assignments
from lifelaws.study.layout import CurveSet

_FUNCTIONS = {
    "pdf": ("Densities", "Density $f(x)$"),
    "cdf": ("Distribution functions", "$F(x)$"),
    "sf": ("Reliability functions", "Reliability $R(x)$"),
    "hazard": ("Hazards", "Hazard $h(x)$"),
}
_MOST_CURVES = 6  # in one panel


def _panel(
    settings: CurveSet, function: str, curves: list[dict[str, float]], varying: list[str], title: str
) -> Panel:
    dists = [Member(family(settings.model), values) for values in curves]
    times, series = drawn_times(dists, settings.until), []
    for i, dist in enumerate(dists):
        label = assignments({name: dist.params[name] for name in varying})
        if function == "hazard" and not title:
            label += f" ({drawn_shape(dist, function, times)})"
        series.append(Series(times, getattr(dist, function)(times), label, style=i))
    # A pole at 0 must not flatten the rest, nor must a curve that explodes on the right.
    heights = np.nan_to_num([one.y for one in series], posinf=0)
    poles = np.array([np.isinf(getattr(dist, function)(dist.shift)) for dist in dists])
    top = heights[~poles[:, None] | (times > 0.05 * times[-1])].max()
    if function == "hazard":
        top = min(top, 4 * max(np.median(row[row > 0]) if row.any() else 0 for row in heights))
    return Panel(series, "$x$", _FUNCTIONS[function][1], title, (0, times[-1]), (0, 1.08 * top or 1))


def curves_figure(settings: CurveSet, function: str) -> Figure:
    """Many curves are split into panels by the first parameter that varies."""
    law, curves = model(settings.model), settings.curves
    varying = [name for name in law.parameters if len({values[name] for values in curves}) > 1] or list(
        law.parameters
    )
    shared = {name: curves[0][name] for name in law.parameters if name not in varying}
    if len(curves) > _MOST_CURVES and len(varying) > 1:
        first, *rest = varying
        panels = [
            _panel(
                settings,
                function,
                [values for values in curves if values[first] == level],
                rest,
                assignments({first: level}),
            )
            for level in dict.fromkeys(values[first] for values in curves)
        ]
        styles = list(dict.fromkeys(series.label for panel in panels for series in panel.series))
        for series in (series for panel in panels for series in panel.series):
            series.style = styles.index(series.label)
    else:
        panels = [_panel(settings, function, curves, varying, "")]
    caption = f"{_FUNCTIONS[function][0]} of the {literal(in_sentence(law.title))} law" + (
        f" with {assignments(shared)}." if shared else "."
    )
    caption += " Shapes are named as they appear over the range drawn." * (
        function == "hazard" and len(panels) == 1
    )
    caption += (
        " The parameter values are an assumption: the paper's own are lost from its text." * settings.assumed
    )
    return Figure(caption, panels, columns=3, aspect={1: 0.46, 2: 0.75}.get(len(panels), 1.0))
