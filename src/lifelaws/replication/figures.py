"""The figures that papers draw."""

from lifelaws.render.figure import Figure
from lifelaws.study.comparison import Comparison
from lifelaws.study.figures import fits


def fit_figure(kind: str, comparison: Comparison, model: str) -> Figure:
    """Of all the models in a comparison, or of the paper's own `model`."""
    own = comparison.of([model])
    match kind:
        case "ttt":
            return fits.ttt(comparison)
        case "densities":
            return fits.density(comparison)
        case "cdf":
            return fits.cdf(own)
    return fits.fitted_function(own, own.fits[0], kind)
