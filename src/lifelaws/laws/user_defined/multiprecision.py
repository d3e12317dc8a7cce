"""A typed formula in as many digits as it needs, at the times where floating point loses them."""

import math
import threading
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.calculus import rounding_error
from lifelaws.engine.functions import FUNCTIONS, Algebra
from lifelaws.engine.graph import STATE, Node
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.steps import Scale
from lifelaws.laws.user_defined import dual_numbers
from lifelaws.laws.user_defined.dual_numbers import Dual

_TOLERATED = 1e-9  # error in a logarithm
_FEWEST_BITS, _MOST_BITS = 128, 8192
# An estimate with less than this error stands, unless so many bits improve on it.
_USABLE, _BITS_IF_USABLE = 1e-6, 512
_FARTHEST = 1500.0  # twice the log of the range of floating point: nothing beyond it is corrected
_NONE = g.const(math.nan)
_local = threading.local()


def _context() -> Any:
    """mpmath keeps its precision in the context, so each thread has its own."""
    if not hasattr(_local, "context"):
        import mpmath

        _local.context = mpmath.MPContext()
    return _local.context


def _arithmetic(mp: Any) -> Algebra:
    own = {name: partial(function.precise, mp) for name, function in FUNCTIONS.items() if function.precise}
    constants = {math.pi: mp.pi, math.e: mp.e}
    return {
        "add": lambda *parts: sum(parts[1:], start=parts[0]),
        "number": lambda number: +constants[number] if number in constants else mp.mpf(str(number)),
        "power": lambda u, k: (
            u ** int(k) if mp.isint(k) and (abs(k) < 100 or u < 0) else own["exp"](k * own["log"](u))
        ),
        **own,
    }


def _variables(layer: Layer, t: Any, values: dict[str, Any], base: Algebra) -> dict[str, Dual]:
    if not layer.is_baseline:
        below, above = 1 / (1 + base["exp"](-t)), 1 / (1 + base["exp"](t))
        return {"G": Dual(base, below, below * above), "S": Dual(base, above, -below * above)}
    origin = values[layer.threshold] if layer.threshold else base["number"](layer.support.lower)
    elapsed = stretch = base["exp"](t)
    if layer.support.bounded:
        elapsed = (base["number"](layer.support.upper) - origin) * elapsed / (1 + elapsed)
        stretch = elapsed / (1 + stretch)
    return {"x": Dual(base, origin + elapsed, stretch)}


def _read(layer: Layer, t: float, numbers: tuple[float, ...], mp: Any) -> tuple[Dual, dict[str, Dual]]:
    assert layer.typed
    base = _arithmetic(mp)
    values = {spec.name: mp.mpf(number) for spec, number in zip(layer.parameters, numbers, strict=True)}
    known = {name: Dual(base, value) for name, value in values.items()}
    variables = _variables(layer, mp.mpf(t), values, base)
    return dual_numbers.read(layer.typed.text, known | variables, base), variables


def is_defined(layer: Layer, t: float, numbers: tuple[float, ...]) -> bool:
    """Whether the formula has a value at this state and these parameter values, however large."""
    mp = _context()
    mp.prec = _MOST_BITS // 4
    try:
        return not _read(layer, t, numbers, mp)[0].value.imag
    except OverflowError:
        return True
    except (ArithmeticError, ValueError, TypeError, mp.NoConvergence):
        return False


def _logs(layer: Layer, t: float, numbers: tuple[float, ...], mp: Any) -> Array:
    """A map's value, log slope and log density, at the context's precision."""
    assert layer.typed
    found, variables = _read(layer, t, numbers, mp)
    value, slope = (1 - found.value, -found.slope) if layer.typed.kind == "sf" else (found.value, found.slope)
    if layer.typed.kind in ("pdf", "hazard"):
        parts = [value * variables["x"].slope] * 3
    elif layer.typed.target is Scale.HAZARD:
        parts = [value, slope / value, slope]
    else:
        parts = [value / (1 - value), slope / value / (1 - value), slope]
    return np.array([float(found.base["log"](part)) for part in parts])


@lru_cache(maxsize=4096)
def _settled(layer: Layer, t: float, numbers: tuple[float, ...], most_bits: int) -> Array:
    """Raise the precision until two results agree. The first already tells 1 + e^(-2|t|) from 1, since a
    term that is lost at both precisions would make them agree on a wrong value."""
    mp, previous = _context(), np.full(3, np.nan)
    bits = min(_FEWEST_BITS + round(3 * abs(t)), _MOST_BITS // 2)
    while bits <= most_bits:
        mp.prec = bits
        try:
            logs = _logs(layer, t, numbers, mp)
        except OverflowError:
            break
        except (ArithmeticError, ValueError, TypeError, mp.NoConvergence):  # as when a difference is still 0
            bits *= 2
            continue
        if np.allclose(logs, previous, rtol=1e-13, atol=1e-13):
            return logs
        bits, previous = bits + _FEWEST_BITS if np.isnan(previous[0]) else 2 * bits, logs
    return np.full(3, np.nan)


@cache
def _program(*roots: Node) -> Program:
    return Program(roots)


@dataclass(frozen=True)
class _Correction:
    """A graph operation: an estimate, computed again wherever its error bound (second argument) is large.

    `roots` are functions of the symbols in `names`, which are the other arguments: an alternative that is
    tried first and is NaN where it fails too, the log of the formula's slope, and the parameters' values.
    """

    layer: Layer
    part: int
    roots: tuple[Node, ...]
    names: tuple[str, ...]

    def __call__(self, *args: Array) -> Array:
        estimate, error, *inputs = np.broadcast_arrays(*args)
        shared = {name: arg for name, arg in zip(self.names, args[2:], strict=True) if not np.ndim(arg)}
        wrong = ~(np.isfinite(estimate) & (error < _TOLERATED * np.maximum(1, np.abs(estimate) / 100)))
        wrong &= np.isfinite(inputs[self.names.index(STATE)])
        corrected = estimate.copy()
        if wrong.any():
            own = {name: value[wrong] for name, value in zip(self.names, inputs, strict=True)}
            usable = error[wrong] < _USABLE
            again = self._again(own | shared | {STATE: own[STATE]}, usable)
            corrected[wrong] = np.where(usable & np.isnan(again), estimate[wrong], again)
        return corrected

    def _again(self, inputs: dict[str, Array], usable: Array) -> Array:
        states = inputs[STATE]
        found, height, *values, _ = np.broadcast_arrays(*_program(*self.roots)(inputs), states)
        found = found.copy()
        remote = (np.abs(states) > _FARTHEST) | (np.isfinite(height) & (height < -_FARTHEST))
        for i in np.flatnonzero(np.isnan(found) & ~remote):
            numbers = tuple(float(value[i]) for value in values)
            bits = _BITS_IF_USABLE if usable[i] else _MOST_BITS
            found[i] = _settled(self.layer, float(states[i]), numbers, bits)[self.part]
        return found

    def partial(self, n: Node, index: int) -> Node:
        return g.ZERO if index else g.ONE


def corrected(
    layer: Layer, values: tuple[Node, ...], height: Node, part: int, estimate: Node, alternative: Node = _NONE
) -> Node:
    """`part` says whether the estimate is a map's value (0), its log slope (1) or its log density (2)."""
    roots = (alternative, height, *values)
    names = tuple(sorted({STATE}.union(*(root.symbols for root in roots))))
    correction = _Correction(layer, part, roots, names)
    return g.node("special", estimate, rounding_error(estimate), *map(g.symbol, names), value=correction)
