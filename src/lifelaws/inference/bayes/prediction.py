"""When a future failure will come."""

import math
from numbers import Real
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.bayes.sampled import Sampled
from lifelaws.inference.samples.random_streams import whole_number
from lifelaws.inference.uncertainty.intervals import critical_value

_FURTHEST = 700.0  # a log time that floating point can hold


@np.errstate(all="ignore")
def predict(
    posterior: Sampled, level: float, order: int = 1, of: int = 1, age: float = 0.0, given: Any = None
) -> dict[str, float]:
    """The median and equal-tailed limits of the age at the `order`-th failure among `of` units that have
    reached `age`. Given the parameters its distribution function is a beta's; that is averaged over draws."""
    from scipy import optimize, special

    critical_value(level)
    if whole_number("order", order, 1) > whole_number("of", of, 1):
        raise InputError(f"failure {order} of {of} does not exist: order can be at most the number of units")
    if not (isinstance(age, Real) and 0 <= age < math.inf):
        raise InputError(f"age must be a number of at least 0, not {age!r}")
    targets = {"median": 0.5, "lower": (1 - level) / 2, "upper": (1 + level) / 2}
    if not posterior.has_draws:
        return dict.fromkeys(targets, math.nan)
    model = posterior.unit(given)
    theta = posterior.density.theta(posterior.z)
    first = np.full(len(theta), posterior.density.first)

    def log_sf(time: float) -> Array:
        return -np.logaddexp(0, model.linked("reliability", np.array([time]), theta, first)[0][:, 0])

    alive = log_sf(age) if age else 0.0

    def excess(log_wait: float, target: float) -> float:
        failed = -np.expm1(np.minimum(log_sf(age + math.exp(log_wait)) - alive, 0))
        # NaN comes of a cumulative hazard that has overflowed.
        return float(special.betainc(order, of - order + 1, np.nan_to_num(failed, nan=1.0)).mean() - target)

    def quantile(target: float) -> float:
        near = float(posterior.problem.samples.log_unit[0])
        side, step = (1 if excess(near, target) < 0 else -1), 1.0
        while side * excess(far := float(np.clip(near + side * step, -_FURTHEST, _FURTHEST)), target) < 0:
            if abs(far) == _FURTHEST:
                return math.inf if side > 0 else float(age)
            near, step = far, 2 * step
        return age + math.exp(optimize.brentq(excess, near, far, (target,), xtol=1e-7))

    return {name: quantile(target) for name, target in targets.items()}
