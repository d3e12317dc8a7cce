"""The figures that papers draw."""

from lifelaws.render.figure import Figure
from lifelaws.study import fit_figures
from lifelaws.study.comparison import Comparison


def fit_figure(kind: str, comparison: Comparison, model: str) -> Figure:
    """Of all the models in a comparison, or of the paper's own `model`."""
    own = comparison.of([model])
    match kind:
        case "ttt":
            return fit_figures.ttt(comparison)
        case "densities":
            return fit_figures.density(comparison)
        case "cdf":
            return fit_figures.cdf(own)
    return fit_figures.fitted_function(own, own.fits[0], kind)
