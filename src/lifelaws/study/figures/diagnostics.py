"""The figure of `Fit.plot`."""

from lifelaws.plots.diagnostics import plot as plot
