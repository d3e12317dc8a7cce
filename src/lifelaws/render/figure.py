"""Figures as plain descriptions, and the one style in which they are drawn."""

import logging
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, NullFormatter, ScalarFormatter

from lifelaws.io.artifacts import replacing, write_text
from lifelaws.render.style import Style
from lifelaws.render.text import to_markdown, to_mathtext, to_plain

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


@dataclass
class Series:
    """`kind`: line, marked (a line with markers), points, steps, histogram (x are the edges), bars
    (stacked, y are the categories) or guide. `style` picks a colour; without one, data are drawn black."""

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


@dataclass
class Figure:
    """One legend, under all panels, gathers their labels. `aspect` is a panel's height over its width."""

    caption: str
    panels: Sequence[Panel] = field(default_factory=list)
    columns: int = 1
    aspect: float = 0.46

    def draw(self, settings: Style) -> Canvas:
        columns = min(self.columns, len(self.panels))
        rows, width, size = -(-len(self.panels) // columns), settings.width, settings.font_size
        labels = list(dict.fromkeys(s.label for panel in self.panels for s in panel.series if s.label))
        longest = max((len(to_plain(label)) for label in labels), default=0)
        legend_columns = max(1, min(len(labels), int(width * 72 / (size * (0.45 * longest + 5)))))
        legend_height = -(-len(labels) // legend_columns) * size * 1.5 / 72
        canvas = Canvas((width, rows * width / columns * self.aspect + legend_height), layout="constrained")
        handles: dict[str, Any] = {}
        for i, panel in enumerate(self.panels):
            axes = canvas.add_subplot(rows, columns, i + 1)
            _draw_panel(axes, panel, int(width / columns * 72 / (0.55 * size)))
            handles = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True)) | handles
        if labels:
            names = [to_mathtext(label) for label in labels]
            shown = [handles[" " + name] for name in names]
            for count in range(legend_columns, 0, -1):
                legend = canvas.legend(shown, names, loc="outside lower center", ncols=count)
                if count == 1 or legend.get_window_extent().width <= canvas.bbox.width:
                    break
                legend.remove()
        ConstrainedLayoutEngine().execute(canvas)
        canvas.set_layout_engine(None)  # lay out once, not again for each format
        return canvas

    def save(self, stem: str | Path, settings: Style) -> None:
        logging.getLogger("matplotlib").setLevel(logging.ERROR)
        with rc_context(style(settings)), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            canvas = self.draw(settings)
            with replacing(f"{stem}.png") as scratch:
                canvas.savefig(scratch, dpi=settings.dpi, metadata={"Software": None})
            with replacing(f"{stem}.pdf") as scratch:
                canvas.savefig(scratch, metadata={"CreationDate": None, "Creator": None, "Producer": None})
        write_text(f"{stem}.md", f"![]({Path(stem).name}.png)\n\n{to_markdown(self.caption)}\n")


def style(settings: Style) -> Any:
    from matplotlib import rcParamsDefault

    serif = settings.font == "serif"
    return {key: value for key, value in rcParamsDefault.items() if key != "backend"} | {
        "font.family": ["STIXGeneral", "DejaVu Sans"] if serif else ["DejaVu Sans"],
        "mathtext.fontset": "stix" if serif else "dejavusans",
        "font.size": settings.font_size,
        "axes.titlesize": "medium",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "axes.formatter.limits": (-4, 5),
        "lines.linewidth": 1.3,
        "lines.markersize": 3.2,
        "legend.frameon": False,
        "legend.handlelength": 3,
        "hatch.linewidth": 0.4,
        "pdf.fonttype": 42,
    }


def _finite(values: Any) -> Any:
    values = np.asarray(values, dtype=float)
    return np.where(np.abs(values) < 1e300, values, np.nan)


def _draw_series(axes: Axes, series: Series, stacked: Any) -> None:
    index = series.style or 0
    colour = series.colour or ("black" if series.style is None else _COLOURS[index % len(_COLOURS)])
    # matplotlib hides a label that starts with an underscore, as a user's might.
    label = " " + to_mathtext(series.label) if series.label else None
    x = _finite(series.x)
    if series.kind == "bars":
        names = [to_mathtext(name) for name in series.y]
        hatch = _HATCHES[index % len(_HATCHES)]
        axes.barh(
            names, x, left=stacked, height=0.6, color=colour, edgecolor="white", hatch=hatch, label=label
        )
        return
    y = _finite(series.y)
    if series.band:
        step: Any = "post" if series.kind == "steps" else None
        low, high = map(_finite, series.band)
        axes.fill_between(x, low, high, color=colour, alpha=0.14, linewidth=0, step=step)
    if series.kind == "histogram":
        axes.bar(
            x[:-1], y, np.diff(x), align="edge", color="0.88", edgecolor="0.6", linewidth=0.5, label=label
        )
    elif series.kind == "points":
        axes.plot(x, y, "o", color=colour, markerfacecolor="none", markeredgewidth=0.6, label=label)
    elif series.kind == "steps":
        axes.step(x, y, where="post", color=colour, linewidth=0.8, label=label)
    elif series.kind == "guide":
        axes.plot(x, y, color="0.55", linewidth=0.7, zorder=1, label=label)
    else:
        marker = _MARKERS[index % len(_MARKERS)] if series.kind == "marked" else None
        axes.plot(x, y, color=colour, linestyle=_DASHES[index % len(_DASHES)], marker=marker, label=label)


def _draw_panel(axes: Axes, panel: Panel, characters: int) -> None:
    stacked: Any = 0
    for series in panel.series:
        _draw_series(axes, series, stacked)
        stacked = stacked + np.asarray(series.x) if series.kind == "bars" else 0
    for name in panel.log:
        axis = getattr(axes, f"{name}axis")
        if 0 < axis.get_minpos() < np.inf:
            axes.set(**{f"{name}scale": "log"})
            decades = np.log10(axis.get_data_interval()[1]) - np.log10(axis.get_minpos())
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 1.7 else (1,), numticks=5))
            axis.set_major_formatter("{x:g}" if decades < 1.7 else LogFormatterSciNotation())
            axis.set_minor_formatter(NullFormatter())
    if len(panel.xticks):
        axes.set_xticks(panel.xticks, [f"{tick:g}" for tick in panel.xticks])
        axes.set_xticks([], minor=True)

    def wrapped(text: str) -> str:
        return to_mathtext(text) if "$" in text else textwrap.fill(to_mathtext(text), characters)

    axes.set(xlabel=wrapped(panel.xlabel), ylabel=to_mathtext(panel.ylabel), title=wrapped(panel.title))
    axes.set_xlim(*panel.xlim)
    axes.set_ylim(*panel.ylim)
    for axis in (axes.xaxis, axes.yaxis):  # mathtext is slow, so only where a power of ten will show
        formatter = axis.get_major_formatter()
        if isinstance(formatter, ScalarFormatter):
            formatter.set_useMathText(not 1e-3 < np.abs(axis.get_view_interval()).max() < 1e4)
