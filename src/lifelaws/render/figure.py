"""Figures as plain descriptions, and the one style in which they are drawn.

A figure is laid out by arithmetic and drawn once, as a PDF, from which the PNG is made: matplotlib's own
layout and a second drawing would take more than half of the time.
"""

import io
import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2
from matplotlib import rc_context, rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends import backend_pdf
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import fontManager
from matplotlib.text import Text
from PIL import Image

from lifelaws.io.artifacts import replacing, write_text
from lifelaws.render.figure_text import ems, lettered, wrapped
from lifelaws.render.fonts import Font, fallbacks
from lifelaws.render.panel import Panel as Panel
from lifelaws.render.panel import Series as Series
from lifelaws.render.panel import draw_panel, freeze_ticks, thin_ticks, tick_texts
from lifelaws.render.style import Style
from lifelaws.render.text import to_markdown

_POINTS = 72  # in an inch
# Lengths in ems.
_LINE = 1.2
_TICKS = 0.85  # a tick and the gap to its label
_GAP = 0.45
_LEGEND_ROW = 1.5
_LEGEND_HANDLE = 5.5  # with the gaps on both sides
_SANS_WIDENS = 1.27  # DejaVu Sans against STIX
_ON_SCREEN = Style(width=7.5, font_size=10)


class ShownCanvas(Canvas):
    """A notebook shows it once, as a cell's value, whether or not pyplot is in use."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


@dataclass
class Figure:
    """One legend, under all panels, gathers their labels. `aspect` is a panel's height over its width."""

    caption: str
    panels: Sequence[Panel] = field(default_factory=list)
    columns: int = 1
    aspect: float = 0.36

    @property
    def _labels(self) -> list[str]:
        return list(dict.fromkeys(one.label for panel in self.panels for one in panel.series if one.label))

    @contextmanager
    def _styled(self, settings: Style, place: str) -> Iterator[list[Font]]:
        texts = [text for panel in self.panels for text in (panel.title, panel.xlabel, panel.ylabel)]
        texts += [name for panel in self.panels for s in panel.series if s.kind == "bars" for name in s.y]
        texts += [name for panel in self.panels for name in panel.categories]
        fonts = fallbacks("".join([*texts, *self._labels]), place)
        logging.getLogger("matplotlib").setLevel(logging.ERROR)
        for font in fonts:  # it may have been installed since matplotlib listed the system's fonts
            fontManager.addfont(font.path)
        with rc_context(style(settings, fonts)), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # `fallbacks` has said so
            yield fonts

    def _canvas(self, settings: Style) -> Canvas:
        columns = min(self.columns, len(self.panels))
        rows, em = -(-len(self.panels) // columns), settings.font_size / _POINTS
        widening = 1 if settings.font == "serif" else _SANS_WIDENS
        width, labels = settings.width / em, self._labels
        labels_lines = [wrapped(label, (width - _LEGEND_HANDLE) / widening) for label in labels]
        legend_rows = _legend_rows([widening * max(map(ems, lines)) for lines in labels_lines], width)
        legend_height = _LEGEND_ROW * legend_rows + _LINE * sum(len(lines) - 1 for lines in labels_lines)
        legend_height += _GAP if labels else 0
        cell = (width / columns, max(width / columns * self.aspect, 9))
        height = rows * cell[1] + legend_height

        canvas = ShownCanvas((settings.width, height * em), dpi=2 * _POINTS)
        all_axes = [canvas.add_axes((0, 0, 1, 1)) for _ in self.panels]
        handles: dict[str, Artist] = {}
        room = (int(max(3, min(9, cell[0] / widening / 4.2))), int(max(3, min(6, cell[1] / 3))))
        for axes, panel in zip(all_axes, self.panels, strict=True):
            handles = draw_panel(axes, panel, room) | handles
        boxes = _boxes(all_axes, self.panels, columns, cell, widening)
        for axes, (left, top, across, down) in zip(all_axes, boxes, strict=True):
            axes.set_position((left / width, 1 - (top + down) / height, across / width, down / height))
        if labels:
            names = ["\n".join(map(lettered, lines)) for lines in labels_lines]
            legend = canvas.legend(
                [handles[label] for label in labels],
                [" "] * len(labels),  # matplotlib would hide a label that starts with an underscore
                loc="lower center",
                ncols=-(-len(labels) // legend_rows),
            )
            for text, name in zip(legend.texts, names, strict=True):
                text.set_text(name)
        return canvas

    def draw(self, settings: Style = _ON_SCREEN) -> Canvas:
        """An ordinary matplotlib figure, of which pyplot knows nothing."""
        with self._styled(settings, "the figure"):
            canvas = self._canvas(settings)
            for text in canvas.findobj(Text):  # makes the ticks while the style holds
                text.set_math_fontfamily(style(settings)["mathtext.fontset"])
            return canvas

    def save(self, stem: str | Path, settings: Style) -> None:
        pdf = io.BytesIO()
        with self._styled(settings, f"{Path(stem).as_posix()}.pdf") as fonts:
            canvas = self._canvas(settings)
            for axes in canvas.axes:
                freeze_ticks(axes.xaxis)
                freeze_ticks(axes.yaxis)
            # A system font may hold outlines that cannot be embedded as TrueType.
            with rc_context({"pdf.fonttype": 3 if fonts else 42}):
                metadata = {"CreationDate": None, "Creator": None, "Producer": None}
                backend_pdf.FigureCanvasPdf(canvas).print_pdf(pdf, metadata=metadata)
        with replacing(f"{stem}.pdf") as scratch:
            scratch.write_bytes(pdf.getvalue())
        with replacing(f"{stem}.png") as scratch:
            _picture(pdf.getvalue(), settings.dpi).save(scratch, "png", dpi=(settings.dpi, settings.dpi))
        write_text(f"{stem}.md", f"![]({Path(stem).name}.png)\n\n{to_markdown(self.caption)}\n")


def _legend_rows(widths: Sequence[float], room: float) -> int:
    """The fewest in which entries of these widths fit, filled column by column as matplotlib does."""
    for rows in range(1, len(widths)):
        columns = np.array_split(widths, -(-len(widths) // rows))
        if sum(1.03 * column.max() + _LEGEND_HANDLE for column in columns) <= room:
            return rows
    return len(widths)


def _picture(pdf: bytes, dpi: int) -> Image.Image:
    """In 256 colours, which is a third of the size, and with a background that stays white."""
    with pypdfium2.PdfDocument(pdf) as document:
        picture = document[0].render(scale=dpi / _POINTS - 1e-9).to_pil()
        picture = picture.quantize(256, Image.Quantize.FASTOCTREE)
    palette, background = picture.getpalette(), 3 * picture.getpixel((0, 0))
    palette[background : background + 3] = (255, 255, 255)
    picture.putpalette(palette)
    return picture


def _boxes(
    all_axes: Sequence[Axes],
    panels: Sequence[Panel],
    columns: int,
    cell: tuple[float, float],
    widening: float,
) -> list[tuple[float, float, float, float]]:
    """Title each panel, and give its left, top, width and height in ems. Rows and columns line up."""
    ticks = [widening * max(map(ems, tick_texts(axes.yaxis)), default=0) + _TICKS for axes in all_axes]
    left = max(ticks) + _GAP + (_LINE + _GAP if any(panel.ylabel for panel in panels) else 0)
    right = max(widening * ems("".join(tick_texts(axes.xaxis)[-1:])) / 2 for axes in all_axes) + _GAP
    across = max(cell[0] - left - right, 1)
    room = (across + 2 * right) / widening
    for axes in all_axes:
        thin_ticks(axes.xaxis, across / widening)
    titles = [wrapped(panel.title, room) for panel in panels]
    xlabels = [wrapped(panel.xlabel, room) for panel in panels]
    # A power of ten that all ticks share stands above the y axis, or under the end of the x axis.
    power = {
        name: any(getattr(axes, name).get_major_formatter().get_offset() for axes in all_axes)
        for name in ("xaxis", "yaxis")
    }
    raised = _LINE if power["yaxis"] else 0
    lowered = _LINE if power["xaxis"] and columns > 1 else 0
    under, boxes = _TICKS + _LINE + lowered, []
    for i, (axes, panel) in enumerate(zip(all_axes, panels, strict=True)):
        row = slice(i - i % columns, i - i % columns + columns)
        top = _LINE * max(map(len, titles[row])) + raised + 2 * _GAP
        down = max(cell[1] - top - under - _LINE * max(map(len, xlabels[row])) - _GAP, 1)
        boxes.append((i % columns * cell[0] + left, i // columns * cell[1] + top, across, down))
        axes.set_title("\n".join(map(lettered, titles[i])), y=1 + raised / down)
        axes.set_xlabel("\n".join(map(lettered, xlabels[i])))
        axes.set_ylabel(lettered(panel.ylabel))
        axes.xaxis.set_label_coords(0.5, -under / down)
        axes.yaxis.set_label_coords(-(ticks[i] + _GAP) / across, 0.5)
    return boxes


def style(settings: Style, fonts: Sequence[Font] = ()) -> Any:
    serif = settings.font == "serif"
    families = ["STIXGeneral", "DejaVu Sans"] if serif else ["DejaVu Sans"]
    return {key: value for key, value in dict.items(rcParamsDefault) if key != "backend"} | {
        "font.family": [*families, *(font.family for font in fonts)],
        "mathtext.fontset": "stix" if serif else "dejavusans",
        "font.size": settings.font_size,
        "axes.titlesize": "medium",
        "axes.titlepad": _GAP * settings.font_size,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-4, 5),
        "lines.linewidth": 1.3,
        "lines.markersize": 3.2,
        "legend.frameon": False,
        "legend.handlelength": 3,
        "legend.columnspacing": 1.6,
        "legend.borderpad": 0,
        "legend.borderaxespad": 0.3,
        "hatch.linewidth": 0.4,
        "pdf.fonttype": 42,
    }
