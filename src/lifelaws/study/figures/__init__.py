"""Every figure of a study."""

from lifelaws.render.figure import Figure
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.figures.curves import curves_figure
from lifelaws.study.figures.effects import unit_figures
from lifelaws.study.figures.fits import comparison_figures, diagnostic_figures
from lifelaws.study.figures.simulations import simulation_figures
from lifelaws.study.simulation_summary import Summary


def study_figures(wanted: layout.FigureSet) -> dict[str, Figure]:
    figures: dict[str, Figure] = {}
    for name, paths in wanted.comparisons.items():
        figures |= comparison_figures(name, Comparison.load(paths, wanted.look))
    for name, paths in wanted.units.items():
        figures |= unit_figures(name, Comparison.load(paths, wanted.look))
    for name, paths in wanted.diagnostics.items():
        figures |= diagnostic_figures(name, Comparison.load(paths, wanted.look))
    for name, path in wanted.simulations.items():
        figures |= simulation_figures(name, Summary.load(path, wanted.look))
    for name, curves in wanted.shapes.items():
        for function in layout.CURVE_FUNCTIONS:
            figures[f"{name}_{function}"] = curves_figure(curves, function, wanted.look)
    return figures
