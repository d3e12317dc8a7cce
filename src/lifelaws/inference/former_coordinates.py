"""Fits that 0.2.0 stored, whose signed typed parameters were not yet measured in the unit of time."""

from dataclasses import replace

import numpy as np

from lifelaws.inference.estimate import Estimate
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.core.timed import Scaled, recast


@np.errstate(all="ignore")
def in_present_coordinates(fit: Estimate) -> Estimate:
    """A record does not say which coordinates it has, but the estimate is among its starts in only those."""
    specs = fit.problem.model.specs
    scaled = {i: spec for i, spec in enumerate(specs) if isinstance(spec, Scaled)}
    if not scaled or not fit.starts.size:
        return fit
    starts, factors = fit.starts.copy(), np.ones(len(specs))
    for i, spec in scaled.items():
        former, value = recast(spec, Parameter), fit.params[spec.name]
        starts[:, i] = spec.coordinate(former.value(starts[:, i]))
        factors[i] = former.slope(value) / spec.slope(value)
    as_stored, converted = (np.abs(one - fit.theta).sum(axis=1).min() for one in (fit.starts, starts))
    if not converted < as_stored:
        return fit
    matrix = fit.coordinate_covariance
    return replace(
        fit,
        starts=starts,
        coordinate_covariance=None if matrix is None else matrix * np.outer(factors, factors),
    )
