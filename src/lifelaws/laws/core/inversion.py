"""The inverse of one step of a law: in closed form where there is one, else by guarded Newton."""

import numpy as np

from lifelaws.engine import calculus
from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.laws.core.steps import STATE, Map

_MAX_ITERATIONS = 200
_BLOCK = 16384
_FAR_TAIL = 1e6  # in log odds: beyond it an integral may have no value, and yet have one further out


class Inverse:
    def __init__(self, step: Map) -> None:
        closed = calculus.inverse(step.value, STATE, g.symbol(STATE))
        self._closed = closed is not None
        self._program = Program([closed] if closed else [step.value, step.log_slope])

    def __call__(self, target: Array, parameters: dict[str, Array]) -> Array:
        if self._closed:
            return self._program({STATE: target, **parameters})[0]
        shape = np.broadcast_shapes(np.shape(target), *(value.shape for value in parameters.values()))
        flat = np.broadcast_to(target, shape).ravel()
        values = {k: np.broadcast_to(v, shape).ravel() if v.ndim else v for k, v in parameters.items()}
        out = np.empty(flat.size)
        for offset in range(0, flat.size, _BLOCK):
            block = slice(offset, offset + _BLOCK)
            with np.errstate(all="ignore"):
                out[block] = self._solve(
                    flat[block], {k: v[block] if v.ndim else v for k, v in values.items()}
                )
        return out.reshape(shape)

    def _solve(self, target: Array, parameters: dict[str, Array]) -> Array:
        """Each element stops by itself, so its result does not depend on its neighbours.

        Newton and bisection both work on asinh of the state and its image, on which scale a step that
        grows exponentially is nearly linear, and a bracket over hundreds of orders of magnitude is short.
        """
        out = target.astype(float)
        active = np.flatnonzero(np.isfinite(target))
        goal = np.arcsinh(target[active])
        t, low, high = np.zeros(len(active)), np.full(len(active), -np.inf), np.full(len(active), np.inf)
        previous = np.full(len(active), np.inf)
        defined = np.full(len(target), np.nan)  # the first state with a value short of the far tail
        has_value = ~np.isfinite(target)
        for _ in range(_MAX_ITERATIONS):
            if not len(active):
                break
            value, log_slope = self._program(
                {STATE: t, **{k: v[active] if v.ndim else v for k, v in parameters.items()}}
            )
            # Past a formula's range, turn back. Until that range is met, go down: an integral starts there.
            has_value[active] |= ~np.isnan(value)
            defined[active] = np.where(np.isnan(defined[active]) & (value < _FAR_TAIL), t, defined[active])
            value = np.where(np.isnan(value), np.where(t < defined[active], -np.inf, np.inf), value)
            miss, place = np.arcsinh(value) - goal, np.arcsinh(t)
            low, high = np.where(miss < 0, place, low), np.where(miss > 0, place, high)
            step = -miss * np.exp(np.log(np.hypot(1, value) / np.hypot(1, t)) - log_slope)
            reach, bracketed = 1 + np.abs(place), np.isfinite(high - low)
            trusted = (place + step >= low) & (place + step <= high) & (np.abs(step) <= reach)
            trusted &= ~bracketed | (np.abs(step) <= previous / 2)
            trusted &= (np.abs(step) > 1e-9) | (np.abs(miss) < 1e-3)
            step = np.where(
                trusted, step, np.where(bracketed, (low + high) / 2 - place, -np.sign(miss) * reach)
            )
            previous, t = np.abs(step), np.sinh(place + step)
            out[active] = t
            converged = trusted & (previous < 1e-9) & (np.abs(miss) < 1e-7)
            going = ~converged & (previous > 2e-16 * reach) & np.isfinite(t)
            active, goal, t, low, high, previous = (v[going] for v in (active, goal, t, low, high, previous))
        return np.where(has_value, out, np.nan)
