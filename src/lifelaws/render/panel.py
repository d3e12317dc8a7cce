"""One panel of a figure: its description, and how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import (
    FixedLocator,
    LogFormatterSciNotation,
    LogLocator,
    MaxNLocator,
    NullLocator,
    ScalarFormatter,
)

from lifelaws.render.figure_text import ems, lettered

# Okabe and Ito's colours, each with its own dashes and marker, so that grey print loses nothing.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444")
_DASHES = (
    "-",
    (0, (5, 1.5)),
    (0, (1, 1.2)),
    (0, (5, 1.3, 1, 1.3)),
    (0, (2.5, 2.5)),
    (0, (6, 1.2, 1, 1.2, 1, 1.2)),
)
_MARKERS = "os^Dvx+"
_HATCHES = ("", "////", "xxxx", "....", "\\\\\\\\")
_TICK_GAP = 0.5  # ems
_FEW_DECADES = 1.7  # a logarithmic axis that spans less has ticks at 2 and 5 too


@dataclass
class Series:
    """`kind`: line, marked (a line with markers), points, steps, thin (a line drawn as steps are),
    histogram (x are the edges), bars (stacked, y are the categories), intervals (points whose `band` lies
    along x; an end out of view gets an arrow) or guide. `style` picks a colour; without one, data are drawn
    black."""

    x: Any
    y: Any
    label: str = ""
    kind: str = "line"
    style: int | None = None
    band: tuple[Any, Any] | None = None
    colour: str | None = None  # in place of the style's


@dataclass
class Panel:
    series: Sequence[Series]
    xlabel: str
    ylabel: str
    title: str = ""
    xlim: tuple[float | None, float | None] = (None, None)
    ylim: tuple[float | None, float | None] = (None, None)
    log: str = ""  # the axes that are logarithmic: "x", "y" or "xy"
    xticks: Sequence[float] = ()
    categories: Sequence[str] = ()  # labels for the heights 0, 1, ...


def _finite(values: Any) -> Any:
    values = np.asarray(values, dtype=float)
    return np.where(np.abs(values) < 1e300, values, np.nan)


def _draw_intervals(axes: Axes, series: Series, colour: str) -> Artist:
    """The panel must have its limits in x."""
    assert series.band
    limits = axes.get_xlim()
    axes.hlines(series.y, *np.clip(series.band, *limits), color=colour)
    for ends, edge, arrow in zip(series.band, limits, "<>", strict=True):
        heights = np.asarray(series.y)[np.less(ends, edge) if arrow == "<" else np.greater(ends, edge)]
        axes.plot([edge] * len(heights), heights, arrow, color=colour, markersize=4.5, clip_on=False)
    return axes.plot(series.x, series.y, "s", color=colour, markersize=4.5)[0]


def _draw_series(axes: Axes, series: Series, stacked: Any, top: float | None) -> Artist:
    """What stands for it in the legend. A band that is open above runs past the `top` of the panel."""
    index = series.style or 0
    colour = series.colour or ("black" if series.style is None else _COLOURS[index % len(_COLOURS)])
    x = _finite(series.x)
    if series.kind == "bars":
        names = [lettered(name) for name in series.y]
        hatch = _HATCHES[index % len(_HATCHES)]
        return axes.barh(names, x, left=stacked, height=0.6, color=colour, edgecolor="white", hatch=hatch)[0]
    if series.kind == "intervals":
        return _draw_intervals(axes, series, colour)
    y = _finite(series.y)
    if series.band:
        step: Any = "post" if series.kind == "steps" else None
        low, high = map(_finite, np.minimum(series.band, 100 * top) if top and top > 0 else series.band)
        axes.fill_between(x, low, high, color=colour, alpha=0.14, linewidth=0, step=step)
    if series.kind == "histogram":  # one outline that comes down at every edge
        heights = np.column_stack([0 * y, y, y, 0 * y]).ravel()
        edges = np.column_stack([x[:-1], x[:-1], x[1:], x[1:]]).ravel()
        return axes.fill(edges, heights, facecolor="0.88", edgecolor="0.6", linewidth=0.5)[0]
    options: dict[str, Any] = {"color": colour}
    match series.kind:
        case "points":
            options |= {"linestyle": "", "marker": "o", "markerfacecolor": "none", "markeredgewidth": 0.6}
        case "steps":
            options |= {"drawstyle": "steps-post", "linewidth": 0.8}
        case "thin":
            options |= {"linewidth": 0.8}
        case "guide":
            options |= {"color": "0.55", "linewidth": 0.7, "zorder": 1}
        case _:
            marker = _MARKERS[index % len(_MARKERS)] if series.kind == "marked" else None
            options |= {"linestyle": _DASHES[index % len(_DASHES)], "marker": marker}
    return axes.plot(x, y, **options)[0]


def _make_logarithmic(axes: Axes, name: str) -> None:
    axis = getattr(axes, f"{name}axis")
    if 0 < axis.get_minpos() < np.inf:
        axes.set(**{f"{name}scale": "log"})
        narrow = np.log10(axis.get_data_interval()[1]) - np.log10(axis.get_minpos()) < _FEW_DECADES
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if narrow else (1,), numticks=5))
        axis.set_major_formatter("{x:g}" if narrow else LogFormatterSciNotation())
        axis.set_minor_locator(NullLocator())


def draw_panel(axes: Axes, panel: Panel, tick_room: tuple[int, int]) -> dict[str, Artist]:
    """Everything but the titles, with at most `tick_room` steps on each axis. Gives the legend's entries."""
    handles, stacked = {}, np.zeros(())
    if panel.categories:
        axes.set_xlim(*panel.xlim)
    for series in panel.series:
        handles[series.label] = _draw_series(axes, series, stacked, panel.ylim[1])
        if series.kind == "bars":
            stacked = stacked + np.asarray(series.x)
    for axis, room in zip((axes.xaxis, axes.yaxis), tick_room, strict=True):
        if isinstance(axis.get_major_formatter(), ScalarFormatter):
            axis.set_major_locator(MaxNLocator(room, steps=[1, 2, 2.5, 5, 10]))
    for name in panel.log:
        _make_logarithmic(axes, name)
    if len(panel.xticks):
        axes.xaxis.set_major_locator(FixedLocator(list(panel.xticks)))
        axes.xaxis.set_major_formatter("{x:g}")
    if panel.categories:
        axes.set_yticks(range(len(panel.categories)), [lettered(name) for name in panel.categories])
    axes.set_xlim(*panel.xlim)
    axes.set_ylim(*panel.ylim)
    for axis in (axes.xaxis, axes.yaxis):  # mathtext is slow, so only where a power of ten will show
        formatter = axis.get_major_formatter()
        if isinstance(formatter, ScalarFormatter):
            formatter.set_useMathText(not 1e-3 < np.abs(axis.get_view_interval()).max() < 1e4)
    return handles


def _in_view(axis: Axis) -> list[float]:
    low, high = sorted(axis.get_view_interval())
    slack = 0 if axis.get_scale() == "log" else 1e-9 * (high - low)
    return [place for place in axis.get_majorticklocs() if low - slack <= place <= high + slack]


def tick_texts(axis: Axis) -> list[str]:
    """The labels in view, found without making the ticks themselves."""
    return axis.get_major_formatter().format_ticks(_in_view(axis))


def thin_ticks(axis: Axis, room: float) -> None:
    """Have fewer ticks, until their labels stand apart in `room` ems."""
    locator = axis.get_major_locator()
    for count in range(len(tick_texts(axis)), 1, -1):
        texts = tick_texts(axis)
        scaled = axis.get_transform().transform
        step = np.diff(scaled(_in_view(axis))).min(initial=np.inf) / np.ptp(scaled(axis.get_view_interval()))
        if max(map(ems, texts), default=0) + _TICK_GAP <= step * room:
            return
        if isinstance(locator, MaxNLocator):
            locator.set_params(nbins=count - 1)
        elif isinstance(locator, LogLocator):
            locator.set_params(numticks=count)


def freeze_ticks(axis: Axis) -> None:
    """For a figure that will not be zoomed. matplotlib otherwise also makes the ticks that are out of view,
    and finds them all again for each label that it places."""
    axis.set_major_locator(FixedLocator(_in_view(axis)))
