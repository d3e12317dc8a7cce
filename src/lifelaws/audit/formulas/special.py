"""Integrals and the special functions that the papers use, as the papers define them."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from mpmath import mp

from lifelaws.audit.formulas.series import Divergent, Undecided


def integral(function: Callable[[float], Any], low: float, high: float) -> float:
    from scipy.integrate import quad

    value, error, *_ = quad(lambda x: float(function(x)), low, high, epsabs=0, epsrel=1e-9, full_output=True)
    if not error <= 1e-7 * abs(value):
        raise Undecided("the quadrature does not settle")
    return value


@lru_cache(maxsize=4096)
def integro_exponential(s: Any, n: Any, z: Any) -> Any:
    """The integral of (log x)^n x^-s exp(-z x) over x > 1, without the 1/n! of Milgram's definition."""
    rate, power, log_power = float(z), float(s), float(n)
    scaled = integral(
        lambda t: math.log1p(t / rate) ** log_power * (1 + t / rate) ** -power * math.exp(-t), 0, math.inf
    )
    return scaled * mp.exp(-z) / z


@lru_cache(maxsize=4096)
def gamma(a: Any, lower: Any = 0) -> Any:
    """The gamma function, or the upper incomplete one."""
    return mp.gammainc(a, lower)


def incomplete_beta(z: Any, a: Any, b: Any) -> Any:
    """The integral of t^(a-1) (1-t)^(b-1) from 0 to z, on the principal branch where z < 0."""
    if a <= 0:
        raise Divergent
    return z**a / a * mp.hyp2f1(a, 1 - b, a + 1, z)
