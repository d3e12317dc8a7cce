"""The panels of a posterior: for each parameter, its chains and its density beside the prior's."""

from collections.abc import Callable, Mapping

import numpy as np

from lifelaws.inference.bayes.diagnostics import CHAINS
from lifelaws.inference.bayes.notes import PosteriorStatus
from lifelaws.inference.bayes.records import Picture
from lifelaws.render.figure import Figure, Panel, Series


def _label(picture: Picture, name: str) -> str:
    return f"log {name}" if picture.logarithmic else name


def trace_panel(picture: Picture, name: str, title: str) -> Panel:
    """The chains stand side by side, as one over another would hide it."""
    places = np.array_split(picture.spacing * np.arange(len(picture.trace)), CHAINS)
    chains = zip(places, np.array_split(picture.trace, CHAINS), strict=True)
    series = [Series(x, y, kind="thin", style=i) for i, (x, y) in enumerate(chains)]
    return Panel(series, f"Draw, in {CHAINS} chains", _label(picture, name), title)


def density_panel(picture: Picture, name: str, title: str) -> Panel:
    edges, heights = np.array(picture.edges), np.array(picture.heights)
    series = [Series(edges, heights, "Posterior", "histogram")]
    if picture.prior:
        series.append(Series(edges, picture.prior, "Prior", style=1))
    return Panel(series, _label(picture, name), "Density", title, ylim=(0, 1.15 * heights.max()))


def posterior_figure(
    pictures: Mapping[str, Picture], status: PosteriorStatus, label: Callable[[str], str], caption: str = ""
) -> Figure:
    """`label` gives the text that names a parameter. An unreliable posterior says so on every panel."""
    title = "" if status is PosteriorStatus.CONVERGED else status.capitalize()
    panels = [
        panel(picture, label(name), title)
        for name, picture in pictures.items()
        for panel in (trace_panel, density_panel)
    ]
    return Figure(caption, panels, columns=2, aspect=0.5)
