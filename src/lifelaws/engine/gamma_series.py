"""The incomplete gamma function's log odds, and its derivatives in the log shape, in compiled code.

SciPy takes up to two microseconds for a value, hundreds of times the rest of a censored unit's term.
Here the lower tail comes from its series in powers of x, and further out the upper from Legendre's continued
fraction. Each quantity is a list of its value and its derivatives in the shape.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import second_order
from lifelaws.engine.compiled import may_run_compiled_code
from lifelaws.engine.elementwise import CompiledProgram, Kernel
from lifelaws.engine.graph import Node
from lifelaws.engine.operations import expand
from lifelaws.engine.vector_math import LANES

LogDensity = Callable[[Node, Node], Node]  # of log x, given the log shape
_TERMS = 6  # in a round; the fraction's numerators and denominators are scaled down after each
_CONVERGED, _DERIVATIVES_CONVERGED = 4e-15, 1e-11
_LARGEST_SHAPE = 2000.0  # the terms needed grow as its square root
_MOST_TERMS = 900
_SMALLEST_REST = 1e-3  # of the other tail, which is found by subtraction


def _over(a: Node, b: Node) -> Node:
    return g.node("div", a, b)


def _by_series(x: Node, a: Node) -> Callable[[g.Operand, g.Operand], Node]:
    """Chooses between a value for the series and one for the fraction: the series up to about a standard
    deviation and 2 more above the mean."""
    excess = x - a - 2
    return lambda series, fraction: g.where(excess * g.magnitude(excess), a, series, fraction)


def _times_linear(value: list[Node], factor: Node, slope: g.Operand) -> list[Node]:
    return [part * factor + (i * slope * value[i - 1] if i else g.ZERO) for i, part in enumerate(value)]


def _quotient(above: list[Node], below: list[Node]) -> list[Node]:
    """Of two quantities, of which `below` has the value 1."""
    found = above[:1]
    if len(above) > 1:
        found.append(above[1] - found[0] * below[1])
        found.append(above[2] - 2 * found[1] * below[1] - found[0] * below[2])
    return found


def _recurrence(parts: int) -> Kernel:
    """Its inputs are x and the shape, and then what it updates: the result, the series' last term, the
    fraction's last two numerators and denominators, the number of terms and whether to continue."""
    x, a, count, going = map(g.symbol, ("_x", "_a", "_count", "_going"))
    state = [[g.symbol(f"_{name}{i}") for i in range(parts)] for name in ("r", "t", "p", "q", "u", "v")]
    result, term, *fraction = state
    total, choose = result, _by_series(x, a)
    for n in (count + i for i in range(1, _TERMS + 1)):
        inverse, earlier, term = _over(g.ONE, a + n), term, []
        for i, part in enumerate(earlier):
            term.append(part * (x * inverse) - (i * term[-1] * inverse if i else g.ZERO))
        total = [u + v for u, v in zip(total, term, strict=True)]
        # Wallis's recurrence. The first partial numerator is 1, which the starting values supply.
        numerator, denominator = n * (a - n), x - a + (2 * n + 1)
        for first in (0, 2):
            before, last = fraction[first : first + 2]
            pairs = zip(
                _times_linear(last, denominator, -1), _times_linear(before, numerator, n), strict=True
            )
            fraction[first : first + 2] = last, [u + v for u, v in pairs]
    scale = _over(g.ONE, fraction[3][0])
    fraction = [[part * scale for part in one] for one in fraction]
    convergent = _quotient(fraction[1], fraction[3])
    new = [choose(u, v) for u, v in zip(total, convergent, strict=True)]
    changes = [choose(u, v - old) for u, v, old in zip(term, convergent, result, strict=True)]
    size = sum(map(g.magnitude, changes), start=g.ZERO)
    onward = g.where((_CONVERGED if parts == 1 else _DERIVATIVES_CONVERGED) * new[0], size, going, 0)
    kept = [
        g.where(0, going, g.where(count, _MOST_TERMS, u, np.nan), v) for u, v in zip(new, result, strict=True)
    ]
    onward = g.where(count, _MOST_TERMS, onward, 0)
    outputs = expand([*kept, *term, *(part for one in fraction for part in one), count + _TERMS, onward])
    inputs = [x, a, *(part for one in state for part in one), count, going]
    return Kernel(inputs, outputs, 2, again=outputs[-1], lanes=LANES if parts == 1 else LANES // 2)


def _conclusion(parts: int, log_density: LogDensity) -> CompiledProgram:
    """From the recurrence's result to the log odds, or its two derivatives; NaN where they would cancel."""
    t, log_a, x, a = map(g.symbol, ("_t", "_log_a", "_x", "_a"))
    result, choose = [g.symbol(f"_r{i}") for i in range(parts)], _by_series(x, a)
    density = log_density(t, log_a)
    log_tail = density + g.plain_log(result[0]) - choose(log_a, 0)
    rest = -g.node("expm1", log_tail)
    rest, sign = g.where(rest, _SMALLEST_REST, np.nan, rest), choose(1, -1)
    if parts == 1:
        return CompiledProgram([sign * (log_tail - g.plain_log(rest))], LANES)
    _, density_slope, density_bend = second_order(density, ["_log_a"])
    relative = a * _over(result[1], result[0])
    slope = _over(density_slope + relative - choose(1, 0), rest)
    bend = density_bend + relative * (1 - relative) + a * a * _over(result[2], result[0])
    return CompiledProgram(
        [sign * slope, sign * (_over(bend, rest) + slope * slope * g.exp(log_tail))], LANES // 2
    )


@cache
def _kernels(parts: int, log_density: LogDensity) -> tuple[Kernel, CompiledProgram] | None:
    return (_recurrence(parts), _conclusion(parts, log_density)) if may_run_compiled_code() else None


@np.errstate(all="ignore")
def log_odds(t: Array, log_a: Array, log_density: LogDensity, derivatives: bool = False) -> Array:
    """The value, or else the first and second derivatives, on a first axis. NaN where the shape is too large,
    the result would cancel or overflow, or nothing can be compiled."""
    parts, shape = 3 if derivatives else 1, np.broadcast_shapes(np.shape(t), np.shape(log_a))
    if not (kernels := _kernels(parts, log_density)):
        return np.full((max(1, parts - 1), *shape), np.nan)
    x, a = np.exp(t), np.exp(log_a)
    a = np.where(a < _LARGEST_SHAPE, a, np.nan)
    one, zero = [1, 0, 0][:parts], [0] * parts
    result = kernels[0]([x, a, *one, *one, *zero, *one, *one, *[x + (1 - a), -1, 0][:parts], 0, 1], shape)
    inputs = {"_t": t, "_log_a": log_a, "_x": x, "_a": a} | {f"_r{i}": result[i] for i in range(parts)}
    return np.array(kernels[1](inputs))
