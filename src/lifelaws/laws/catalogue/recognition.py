"""Recognise a well-known law from its quantiles, by the probability plot in which it is a straight line."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from lifelaws.engine.arrays import Array

# The tails are left out, since there a law converges most slowly to its limit.
PROBABILITIES = np.linspace(0.15, 0.85, 15)
EXACT = 1e-5  # a misfit: distinct laws differ by 1e-3 and more, and a fit stops within 1e-6 of its limit
_UNIT_SLOPE = 1e-3
_LOG_SHAPES = 5.0  # a shape beyond e^5 or e^-5 is itself a limit, and has another name
_ZOOMS, _GRID = 7, 21

_P = PROBABILITIES
_H = -np.log1p(-_P)


def _gamma_quantiles(shape: Array) -> Array:
    from scipy.special import gammaincinv

    return gammaincinv(shape, _P)


@dataclass(frozen=True)
class Plot:
    """`axis` is linear in log time, for some value of its shape if it has one. `law` is the catalogue's
    name, or words after a "="; `with_unit_slope` is the simpler law that a slope of 1 makes it."""

    law: str | None
    axis: Callable[[Array], Array]
    with_unit_slope: str | None = None
    has_shape: bool = False


POWER_FUNCTION, UNIFORM, PARETO = "=power-function law", "=uniform law", "=Pareto law"
_PLOTS = (
    Plot("weibull", lambda _: np.log(_H), "exponential"),
    Plot("log_logistic", lambda _: np.log(_P) + _H),
    Plot("frechet", lambda _: -np.log(-np.log(_P))),
    Plot("lognormal", lambda _: np.array([NormalDist().inv_cdf(p) for p in _P])),
    Plot(POWER_FUNCTION, lambda _: np.log(_P), UNIFORM),
    Plot(PARETO, lambda _: _H),
    Plot("=log-uniform law", lambda _: _P),
    Plot("zografos_balakrishnan(weibull)", lambda a: np.log(_gamma_quantiles(a)), "gamma", True),
    Plot(
        "exponentiated(weibull)",
        lambda a: np.log(-np.log1p(-(_P ** (1 / a)))),
        "exponentiated_exponential",
        True,
    ),
    Plot("burr_xii", lambda k: np.log(np.expm1(_H / k)), "lomax", True),
    Plot("exponentiated(log_logistic)", lambda a: -np.log(np.expm1(-np.log(_P) / a)), None, True),
    Plot(None, lambda eta: np.log(np.log1p(_H / eta)), "gompertz", True),
    Plot(None, lambda offset: np.log(offset + _H), "=shifted exponential law", True),
)


@dataclass(frozen=True)
class Line:
    """`misfit` is the root mean square residual, relative to the spread of the log quantiles."""

    law: str | None
    misfit: float


def _straightness(axes: Array, log_times: Array) -> tuple[Array, Array]:
    """The slope of log time on each axis, and the misfit."""
    x, y = axes - axes.mean(axis=-1, keepdims=True), log_times - log_times.mean()
    slope = (x * y).sum(axis=-1) / (x * x).sum(axis=-1)
    misfit = np.linalg.norm(y - slope[..., None] * x, axis=-1) / np.linalg.norm(y)
    return slope, np.where(np.isfinite(misfit), misfit, np.inf)


def _line(plot: Plot, log_times: Array) -> Line:
    centre, reach = 0.0, _LOG_SHAPES
    for _ in range(_ZOOMS if plot.has_shape else 1):
        grid = np.clip(centre + np.linspace(-reach, reach, _GRID), -_LOG_SHAPES, _LOG_SHAPES)
        slopes, misfits = _straightness(np.atleast_2d(plot.axis(np.exp(grid)[:, None])), log_times)
        best = int(misfits.argmin())
        centre, reach = grid[best], 2 * reach / (_GRID - 1)
    simpler = plot.with_unit_slope if abs(slopes[best] - 1) < _UNIT_SLOPE else None
    return Line(simpler or plot.law, float(misfits[best]))


@np.errstate(all="ignore")
def recognised(log_times: Array, with_shapes: bool) -> str | None:
    """The simplest law that has these log quantiles at PROBABILITIES."""
    lines = (_line(plot, log_times) for plot in _PLOTS if with_shapes or not plot.has_shape)
    return next((line.law for line in lines if line.law and line.misfit < EXACT), None)


@np.errstate(all="ignore")
def nearness(log_times: Array) -> list[Line]:
    """How near the log quantiles are to each law of two parameters."""
    return [_line(plot, log_times) for plot in _PLOTS if not plot.has_shape]
