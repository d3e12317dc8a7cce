"""How fast a tail falls, and so whether its integral is finite.

Draws cannot tell: an average over them is finite whatever the tail. So the likelihood, the prior and the
function that is averaged are each given their asymptotic form, and the forms are added.
"""

import math
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array

POINTS_NEEDED = 4
_SUPERLINEAR = 0.25  # a slope that grows like this power of the distance, or faster, has no limit
_EXPONENTIAL = (0.9, 1.5)  # the powers of e^x that are read as e^x itself
_SAME = 1e-6  # relative difference at which two terms cancel
_CLEARLY = 0.1  # how far a power must lie from 1, where the integral starts to diverge


@dataclass(frozen=True)
class Decay:
    """A function of a coordinate x that falls like exp(-rate e^x - slope x) / x^power as x grows.

    An infinite term is faster than any finite one of its kind. `error` is the uncertainty of the slope.
    """

    rate: float = 0.0
    slope: float = 0.0
    power: float = 0.0
    error: float = 0.0

    @property
    def bounded(self) -> bool:
        return (self.rate, self.slope, self.power + _SAME) >= (0, 0, 0)


def _slope_and_power(distance: Array, log_values: Array) -> Array:
    """Of the curve -slope x - power log x that passes through three points."""
    steps = np.column_stack([np.diff(distance) / distance[-1], np.diff(np.log(distance))])
    return np.linalg.solve(steps, -np.diff(log_values)) / [distance[-1], 1]


@np.errstate(all="ignore")
def measured(distance: Array, log_values: Array, start: float = 0.0, visible: float = 0.5) -> Decay:
    """From the last values of a function, at increasing distances from the coordinate `start`. A term that
    changes them by less than `visible` is taken for their error."""
    distance, log_values = distance[-POINTS_NEEDED:], log_values[-POINTS_NEEDED:]
    if not np.isfinite(log_values[-1]):
        return Decay(rate=-log_values[-1])
    falls = -np.diff(log_values)[1:]
    slopes = -np.diff(log_values) / np.diff(distance)
    # A slope that is still on its way to a limit grows too, but ever more slowly.
    gains = np.diff(slopes) / np.log(distance[2:] / distance[:-2]) * np.sign(slopes[2])
    steepening = slopes[2] / slopes[1] > (distance[-1] / distance[-2]) ** _SUPERLINEAR and gains[1] > gains[0]
    if steepening and abs(falls[1]) > visible:
        # The logs of the falls for each unit of e^x.
        log_rates = np.log(np.abs(falls) / -np.expm1(-np.diff(distance)[1:])) - (start + distance[2:])
        power_of_exp = 1 + (log_rates[1] - log_rates[0]) / (distance[-1] - distance[-2])
        if power_of_exp < _EXPONENTIAL[0]:
            return Decay(slope=math.copysign(math.inf, falls[1]))
        rate = math.inf if power_of_exp > _EXPONENTIAL[1] else np.exp(log_rates[1])
        return Decay(rate=math.copysign(rate, falls[1]))
    earlier, _ = _slope_and_power(distance[:-1], log_values[:-1])
    slope, power = _slope_and_power(distance[1:], log_values[1:])
    error = abs(slope - earlier)
    if abs(slope) > max(error, visible / distance[-1]):
        return Decay(0.0, slope, power, error)
    return Decay(power=falls[1] / math.log(distance[-1] / distance[-2]))


def integrable(*factors: Decay) -> bool | None:
    """Whether the product has a finite integral. None where terms cancel too nearly to tell."""
    for terms, error in (
        ([one.rate for one in factors], 0.0),
        ([one.slope for one in factors], sum(one.error for one in factors)),
    ):
        if math.isnan(total := sum(terms)):
            return None
        if math.isinf(total) or abs(total) > error + _SAME * max(map(abs, terms)):
            return bool(total > 0)
    power = sum(one.power for one in factors)
    return None if abs(power - 1) < _CLEARLY or math.isnan(power) else bool(power > 1)
