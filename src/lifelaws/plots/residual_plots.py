"""The panels that examine a fit with effects, through its residuals."""

import numpy as np
from matplotlib.figure import Figure as Canvas

from lifelaws.data import Data
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.nonparametric.curves import survival_curve
from lifelaws.inference.testing.residuals import residuals
from lifelaws.inference.uncertainty.intervals import critical_value
from lifelaws.plots.sample import thinned
from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.render.text import literal


def cox_snell_panels(fit: Estimate) -> list[Panel]:
    """The residuals' nonparametric estimate against the standard exponential law, on two scales."""
    dist, sample = fit.pooled
    curve = survival_curve(sample)
    times, positions = thinned(*curve.points())
    fitted = 1 - curve.fitted(dist, times)

    def against(x: np.ndarray, y: np.ndarray, xlabel: str, ylabel: str, title: str, most: float) -> Panel:
        reach = min(most, 1.08 * max(x.max(initial=0), y.max(initial=0))) or 1.0
        series = [Series([0, reach], [0, reach], kind="guide"), Series(x, y, kind="points", style=0)]
        return Panel(series, xlabel, ylabel, title, (0, reach), (0, reach))

    hazards = times - curve.origin, -np.log1p(-positions)
    return [
        against(positions, fitted, "Empirical probability", "Fitted probability", "P-P", 1),
        against(*hazards, "Cox-Snell residual", "Cumulative hazard", "Cox-Snell", np.inf),
    ]


def predictor_panels(fit: Estimate, data: Data, level: float) -> list[Panel]:
    """Quantile residuals by the rank of each linear predictor, which exists even on a ridge."""
    found = residuals(fit, data, "quantile")
    z = critical_value(level)
    panels = []
    (rows,) = np.nonzero(~np.isnan(found))
    for on, predictor in fit.problem.model.predictors(fit.params).items():
        _, place, ties = np.unique(predictor[rows], return_inverse=True, return_counts=True)
        ranks = ((np.cumsum(ties) - ties / 2) / len(rows))[place]
        series = [Series([0, 1], [height] * 2, kind="guide") for height in (-z, 0, z)]
        for style, (label, chosen) in enumerate(
            (("Exact", data.exact[rows]), ("Censored", ~data.exact[rows]))
        ):
            if chosen.any():
                x, y = thinned(ranks[chosen], found[rows][chosen])
                series.append(Series(x, y, label, "points", style))
        panels.append(
            Panel(series, "Rank of the predictor", "Quantile residual", f"On {literal(on)}", (0, 1))
        )
    return panels


def plot(fit: Estimate, data: Data, level: float = 0.95) -> Canvas:
    panels = [*cox_snell_panels(fit), *predictor_panels(fit, data, level)]
    return Figure("", panels, columns=3, aspect=0.8).draw()
