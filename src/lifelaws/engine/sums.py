"""Weighted sums of expressions over the observations of many samples at once.

Data are packed as (sample, column, observation), with the weights as column 0. A call names one
sample for each row of parameter values. A row's result never depends on the other rows.
"""

from collections.abc import Callable, Sequence

import numpy as np

from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.compiled import CompiledSums, can_compile
from lifelaws.engine.functions import expand
from lifelaws.engine.graph import Node
from lifelaws.engine.vector_math import LANES

Sums = Callable[[Array, Array, dict[str, Array]], Array]
_BLOCK = 8192  # values at a time, so that the intermediates stay in the cache


def pack(weights: Array, *columns: Array) -> Array:
    """Weights and columns that broadcast to (sample, observation), padded with zero weights."""
    arrays = np.broadcast_arrays(weights, *columns)
    samples, count = arrays[0].shape
    data = np.zeros((samples, len(arrays), -(-count // LANES) * LANES))
    for i, array in enumerate(arrays):
        data[:, i, :count] = array
    return data


class ArraySums:
    """Sums by NumPy, for expressions with special functions that the compiler lacks."""

    def __init__(self, outputs: Sequence[Node], columns: Sequence[str]) -> None:
        self._program = Program(outputs)
        self._outputs, self._columns = len(outputs), columns

    def __call__(self, data: Array, samples: Array, values: dict[str, Array]) -> Array:
        out = np.zeros((len(samples), self._outputs))
        rows = max(1, _BLOCK // data.shape[2])
        for first in range(0, len(samples), rows):
            for start in range(0, data.shape[2], _BLOCK):
                block = data[samples[first : first + rows], :, start : start + _BLOCK]
                row, position = np.nonzero(block[:, 0])
                inputs = {name: value[first + row] for name, value in values.items()}
                inputs |= {name: block[row, i + 1, position] for i, name in enumerate(self._columns)}
                weights = block[row, 0, position]
                with np.errstate(all="ignore"):
                    for i, term in enumerate(self._program(inputs)):
                        out[first : first + rows, i] += np.bincount(row, weights * term, len(block))
        return out


def sums(outputs: Sequence[Node], columns: Sequence[str]) -> Sums:
    plain = expand(outputs)
    return (CompiledSums if can_compile(plain, columns) else ArraySums)(plain, columns)
