"""What the priors, and not the data, have done to a posterior."""

import math

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.checks import end_of
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.notes import Reason, Remark
from lifelaws.inference.bayes.survey import Survey
from lifelaws.inference.bayes.traces import Trace

_USED = 2000  # draws
_LARGER_PART, _LARGE_SHIFT = 0.5, 1.0  # of the precision; in standard deviations
_PRESSED = 0.5  # standard deviations; a normal likelihood that is cut at its peak gives 0.66
_SURELY_OUT = 8.0  # in log parameters: a factor of 3,000 from the data's scale
_LEVEL, _NOTABLE = 1e-3, 0.05  # a change in log-likelihood; a share of the posterior
_TAIL_FALL, _SLIGHT_FALL = 3.0, 1.0  # in the log of the mass at a rung
_MOSTLY_INSIDE = 0.99


def _outweighs_data(density: Density, z: Array, loglik: Array) -> Array:
    """By power scaling: raising a factor of the posterior to a power moves the mean of any function at the
    rate of its covariance with the factor's log. For normal factors, the rates at which the variance shrinks
    are their shares of the precision. A prior that is flat over the posterior decides nothing, whether it is
    flat in the parameters or in their coordinates, so both densities must show it."""

    def rate(power: int, log_factor: Array, of: Array = z) -> Array:
        standard = (of - of.mean(axis=0)) / of.std(axis=0)
        return (standard**power * (log_factor - log_factor.mean())[:, None]).mean(axis=0)

    of_coordinates = density.log_priors(z).sum(axis=1)
    # The ends of a narrowed range are the prior's doing, so its Jacobian counts as part of the prior.
    slopes = [
        density.position(z, i).log_slope
        for i, axis in enumerate(density.axes)
        if axis.spec.shift or not axis.narrowed
    ]
    narrowing = np.maximum(-rate(2, of_coordinates + loglik), _LARGER_PART)
    decided = np.all(
        [
            (-rate(2, prior) > _LARGER_PART * narrowing) | (np.abs(rate(1, prior)) > _LARGE_SHIFT)
            for prior in (of_coordinates, of_coordinates - sum(slopes))
        ],
        axis=0,
    )
    # That Jacobian bends even far from the ends, so the data must be weak, or press against an end.
    for i, axis in enumerate(density.axes):
        if axis.narrowed:
            values = density.position(z, i).value[:, None]
            share = -rate(2, loglik, values)[0]
            shift = abs(rate(1, loglik, values)[0])
            decided[i] &= share < _LARGER_PART or shift > _PRESSED
    return decided


def _ends_tail(trace: Trace) -> bool:
    """Whether the mass along a trace falls away only because of the axis's own prior. Power scaling misses
    that where the prior is nearly flat up to a far cut-off, as vague priors are."""
    mass = trace.log_mass
    if not (fallen := np.flatnonzero(mass < np.maximum.accumulate(mass) - _TAIL_FALL)).size:
        return False
    without_prior = (mass - trace.prior)[: fallen[0] + 1]
    return bool(without_prior[-1] > without_prior.max() - _SLIGHT_FALL)


def _prior_decides(density: Density, survey: Survey, z: Array, loglik: Array) -> list[Remark]:
    decided = _outweighs_data(density, z, loglik)
    for trace in survey.traces:
        axis = density.axes[trace.axis]
        # Towards a finite end of its range, every density of a coordinate falls.
        if trace.main and not axis.spec.shift and math.isinf(axis.upper if trace.side > 0 else axis.lower):
            decided[trace.axis] |= _ends_tail(trace)
    names = tuple(name for name, flag in zip(density.names, decided, strict=True) if flag)
    return [Remark(Reason.PRIOR_DECIDES, names)] if names else []


def _levelled(density: Density, z: Array, loglik: Array) -> list[Remark]:
    """Draws whose likelihood stays the same when one parameter goes on to its limit."""
    found = []
    for i, axis in enumerate(density.axes):
        for side in (-1, 1):
            if axis.narrowed or np.ptp(z[:, i]) < _SURELY_OUT:
                continue
            step = max(_SURELY_OUT, z[:, i].std()) if axis.real else _SURELY_OUT
            further = z + side * step * (np.arange(z.shape[1]) == i)
            level = np.abs(density.loglik(further) - loglik) < _LEVEL
            if level.mean() > _NOTABLE and (side * z[level, i]).mean() > (side * z[:, i]).mean():
                edge = side * np.quantile(side * z[:, i], 1 - level.mean(), keepdims=True)
                numbers = {
                    "share": float(level.mean()),
                    "beyond": float(axis.at(edge, density.first).value[0]),
                }
                found.append(Remark(Reason.LEVELLED, ends=end_of(density, i, side), numbers=numbers))
    return found


def _prior_bounds(density: Density, survey: Survey, z: Array, loglik: Array) -> list[Remark]:
    """A limit of the likelihood that fits better than half of the draws do."""
    for end in survey.ridge_ends[survey.ridge_logliks > np.median(loglik)]:
        ends: dict[str, float] = {}
        offset = end - survey.centre
        among_draws = (z.min(axis=0) < end) & (end < z.max(axis=0))
        for i in np.flatnonzero((np.abs(offset) > _SURELY_OUT) & ~among_draws).tolist():
            axis = density.axes[i]
            uniform = axis.proper and axis.prior.family in ("flat", "uniform")  # it keeps nothing from an end
            if not (axis.spec.shift or axis.narrowed or uniform):
                ends |= end_of(density, i, int(np.sign(offset[i])))
        if ends:
            return [Remark(Reason.PRIOR_BOUNDS, ends=ends)]
    return []


def _several_modes(survey: Survey) -> list[Remark]:
    masses = survey.modes.height + survey.modes.log_width
    count = int((masses - np.logaddexp.reduce(masses) > np.log(_NOTABLE)).sum())
    return [Remark(Reason.SEVERAL_MODES, numbers={"modes": count})] if count > 1 else []


@np.errstate(all="ignore")
def remarks_on(density: Density, survey: Survey, draws: Array) -> list[Remark]:
    z = draws[:: max(1, len(draws) // _USED)]
    loglik = density.loglik(z)
    found = _prior_decides(density, survey, z, loglik)
    found += _levelled(density, z, loglik) or _prior_bounds(density, survey, z, loglik)
    found += _several_modes(survey)
    found += [
        Remark(Reason.TRUNCATED_PRIOR, (axis.name,), numbers={"share": axis.mass}, text=axis.spec.domain())
        for axis in density.axes
        if axis.mass < _MOSTLY_INSIDE and not axis.prior.is_flat
    ]
    if flat := tuple(axis.name for axis in density.axes if not axis.proper):
        found.append(Remark(Reason.NO_EVIDENCE, flat))
    return found
