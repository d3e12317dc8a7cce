"""Private: panels that set a fit against its sample, shared by `Fit.plot` and the figures of a study."""
