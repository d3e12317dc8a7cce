"""The derivatives of the incomplete beta function's log odds in its shapes, from one continued fraction.

The fraction is that of I_x(a, b) in the odds x/(1 - x), which needs no 1 - x however large a shape is. It is
summed by Steed's method, each quantity carrying its first and second derivatives in the log shapes.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine import operations
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import second_order
from lifelaws.engine.compiled import may_run_compiled_code
from lifelaws.engine.elementwise import CompiledProgram, Kernel
from lifelaws.engine.graph import Node
from lifelaws.engine.operations import expand

_PAIRS = ((1, 1), (1, 2), (2, 2))
ORDERS = ((1,), (2,), *_PAIRS)  # the shapes that each derivative is in
_CONVERGED = 1e-10
_MOST_ROUNDS = 1500
_SMALLEST_REST = 1e-7  # of the other tail, which is found by subtraction


@dataclass(frozen=True)
class _Jet:
    """A value, and then its derivatives in `ORDERS`."""

    parts: tuple[Node, ...]

    @classmethod
    def named(cls, name: str) -> "_Jet":
        return cls(tuple(g.symbol(f"_{name}{i}") for i in range(1 + len(ORDERS))))

    @classmethod
    def shape(cls, value: Node, index: int) -> "_Jet":
        """The first or second shape, whose derivatives in its own logarithm all equal itself."""
        return cls((value, *(value if set(order) == {index} else g.ZERO for order in ORDERS)))

    def __add__(self, other: "_Jet | g.Operand") -> "_Jet":
        if isinstance(other, _Jet):
            return _Jet(tuple(u + v for u, v in zip(self.parts, other.parts, strict=True)))
        return _Jet((self.parts[0] + other, *self.parts[1:]))

    def __mul__(self, other: "_Jet | g.Operand") -> "_Jet":
        if not isinstance(other, _Jet):
            return _Jet(tuple(part * other for part in self.parts))
        u, v = self.parts, other.parts
        bends = (u[k] * v[0] + u[i] * v[j] + u[j] * v[i] + u[0] * v[k] for k, (i, j) in enumerate(_PAIRS, 3))
        return _Jet((u[0] * v[0], *(u[i] * v[0] + u[0] * v[i] for i in (1, 2)), *bends))

    def through(self, value: Node, slope: g.Operand, bend: g.Operand) -> "_Jet":
        """A function of this, given its value and its first two derivatives."""
        u = self.parts
        bends = (slope * u[k] + bend * u[i] * u[j] for k, (i, j) in enumerate(_PAIRS, 3))
        return _Jet((value, slope * u[1], slope * u[2], *bends))

    def _relative(self) -> tuple["_Jet", Node]:
        """This divided by its own value, so that products of large shapes do not overflow, and 1/value."""
        inverse = g.node("div", g.ONE, self.parts[0])
        return self * inverse, inverse

    def inverse(self) -> "_Jet":
        relative, inverse = self._relative()
        return relative.through(g.ONE, -1, 2) * inverse

    def log(self) -> "_Jet":
        return self._relative()[0].through(g.plain_log(self.parts[0]), 1, -1)


def _recurrence() -> Kernel:
    """Adds two terms of the fraction in each round. Its inputs are the odds and the shapes, and then what it
    updates: the sum, the last increment, the last ratio, the round's number and whether to continue."""
    odds, first, second, m, going = map(g.symbol, ("_odds", "_a", "_b", "_round", "_going"))
    a, b = _Jet.shape(first, 1), _Jet.shape(second, 2)
    total, increment, ratio = before = [_Jet.named(name) for name in ("total", "increment", "ratio")]
    inverses = [(a + (2 * m + i)).inverse() for i in range(3)]
    for term in (
        (b + (-1 - m)) * -odds * inverses[1] * ((a + m) * inverses[0]),
        (a + b + m) * inverses[1] * (inverses[2] * odds) * (m + 1),
    ):
        product = term * ratio
        ratio = (product + 1).inverse()
        increment = product * ratio * increment * -1
        total = total + increment
    size = sum(map(g.magnitude, increment.parts), start=g.ZERO)
    # A sum that runs out of rounds becomes NaN.
    kept = [
        g.where(0, going, g.where(m, _MOST_ROUNDS, new, np.nan), old)
        for new, old in zip(total.parts, before[0].parts, strict=True)
    ]
    onward = g.where(_CONVERGED * g.magnitude(kept[0]), size, going, 0)
    inputs = [odds, first, second, *(part for jet in before for part in jet.parts), m, going]
    outputs = expand([*kept, *increment.parts, *ratio.parts, m + 1, onward])
    return Kernel(inputs, outputs, 3, again=outputs[-1])


def _conclusion() -> Kernel:
    """From the sum and log B(a, b) to the derivatives of the log odds; NaN where they would cancel."""
    z, first, second = map(g.symbol, ("_z", "_a", "_b"))
    total, log_beta = _Jet.named("total"), _Jet.named("beta")
    log_a = _Jet((g.plain_log(first), g.ONE, *[g.ZERO] * (len(ORDERS) - 1)))
    decays = _Jet.shape(first, 1) * g.softplus(-z) + _Jet.shape(second, 2) * g.softplus(z)
    log_tail = total.log() + (decays + log_beta + log_a) * -1 + g.softplus(z)
    rest = -g.expm1(log_tail.parts[0])
    slope = g.where(rest, _SMALLEST_REST, np.nan, g.node("div", g.ONE, rest))
    log_odds = log_tail.through(g.ZERO, slope, slope * slope * g.exp(log_tail.parts[0]))
    inputs = [z, first, second, *total.parts, *log_beta.parts]
    return Kernel(inputs, expand(log_odds.parts[1:]), len(inputs))


@cache
def _kernels() -> tuple[CompiledProgram, Kernel, Kernel] | None:
    if not may_run_compiled_code():
        return None
    log_beta = operations.log_beta(g.exp(g.symbol("_a")), g.exp(g.symbol("_b")))
    return CompiledProgram(second_order(log_beta, ["_a", "_b"])), _recurrence(), _conclusion()


@np.errstate(all="ignore")
def shape_derivatives(z: Array, log_a: Array, log_b: Array) -> Array:
    """In `ORDERS`, on a first axis. NaN where the fraction does not converge, cancels or is not compiled."""
    shape = np.broadcast_shapes(np.shape(z), np.shape(log_a), np.shape(log_b))
    if not (kernels := _kernels()):
        return np.full((len(ORDERS), *shape), np.nan)
    beta_program, recurrence, conclusion = kernels
    a, b = np.exp(log_a), np.exp(log_b)
    # The fraction converges fast below the mean; above it, the shapes change places.
    above = z > np.log1p(a) - np.log1p(b)
    z, a, b = np.where(above, -z, z), np.where(above, b, a), np.where(above, a, b)
    log_beta, swapped = beta_program({"_a": log_a, "_b": log_b}), [0, 2, 1, 5, 4, 3]
    log_beta = [np.where(above, log_beta[j], log_beta[i]) for i, j in enumerate(swapped)]
    one = [1, *[0] * len(ORDERS)]
    total = recurrence([np.exp(z), a, b, *one, *one, *one, 0, 1], shape)[: len(one)]
    found = conclusion([z, a, b, *total, *log_beta], shape)
    return np.where(above, -found[[j - 1 for j in swapped[1:]]], found)
