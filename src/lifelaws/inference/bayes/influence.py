"""What the priors, and not the data, have done to a posterior."""

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.bayes.checks import end_of
from lifelaws.inference.bayes.density import Density
from lifelaws.inference.bayes.notes import Reason, Remark
from lifelaws.inference.bayes.survey import Survey

_USED = 2000  # draws
_LARGER_PART, _LARGE_SHIFT = 0.5, 1.0  # of the precision; in standard deviations
_SURELY_OUT = 8.0  # in log parameters: a factor of 3,000 from the data's scale
_LEVEL, _NOTABLE = 1e-3, 0.05  # a change in log-likelihood; a share of the posterior
_MOSTLY_INSIDE = 0.99


def _prior_decides(density: Density, z: Array, loglik: Array) -> list[Remark]:
    """By power scaling: raising a factor of the posterior to a power moves the mean of any function at the
    rate of its covariance with the factor's log. For normal factors, the rates at which the variance shrinks
    are their shares of the precision. A prior that is flat over the posterior decides nothing, whether it is
    flat in the parameters or in their coordinates, so both densities must show it."""
    standard = (z - z.mean(axis=0)) / z.std(axis=0)

    def rate(power: int, log_factor: Array) -> Array:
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
    names = tuple(name for name, flag in zip(density.names, decided, strict=True) if flag)
    return [Remark(Reason.PRIOR_DECIDES, names)] if names else []


def _levelled(density: Density, z: Array, loglik: Array) -> list[Remark]:
    """Draws whose likelihood stays the same when one parameter goes on to its limit."""
    found = []
    for i, axis in enumerate(density.axes):
        for side in (-1, 1):
            if axis.narrowed or np.ptp(z[:, i]) < _SURELY_OUT:
                continue
            further = z + side * _SURELY_OUT * (np.arange(z.shape[1]) == i)
            level = np.abs(density.loglik(further) - loglik) < _LEVEL
            if level.mean() > _NOTABLE and (side * z[level, i]).mean() > (side * z[:, i]).mean():
                edge = side * np.quantile(side * z[:, i], 1 - level.mean(), keepdims=True)
                numbers = {
                    "share": float(level.mean()),
                    "beyond": float(axis.at(edge, density.first).value[0]),
                }
                found.append(Remark(Reason.LEVELLED, ends=end_of(density, i, side), numbers=numbers))
    return found


def _prior_bounds(density: Density, survey: Survey, loglik: Array) -> list[Remark]:
    """A limit of the likelihood that fits better than half of the draws do."""
    for offset in survey.ridge_ends[survey.ridge_logliks > np.median(loglik)]:
        ends: dict[str, float] = {}
        for i in np.flatnonzero(np.abs(offset) > _SURELY_OUT).tolist():
            if not (density.axes[i].spec.shift or density.axes[i].narrowed):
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
    found = _prior_decides(density, z, loglik)
    found += _levelled(density, z, loglik) or _prior_bounds(density, survey, loglik)
    found += _several_modes(survey)
    found += [
        Remark(Reason.TRUNCATED_PRIOR, (axis.name,), numbers={"share": axis.mass}, text=axis.spec.domain())
        for axis in density.axes
        if axis.mass < _MOSTLY_INSIDE and not axis.prior.is_flat
    ]
    if flat := tuple(axis.name for axis in density.axes if not axis.proper):
        found.append(Remark(Reason.NO_EVIDENCE, flat))
    return found
