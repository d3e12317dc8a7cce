"""Weighted sums of expressions over the observations of many samples at once.

Data are packed as (sample, column, observation), with the weights as column 0. A call names one
sample for each point, which is a set of parameter values. A point's result never depends on the other points.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from lifelaws.engine.arrays import Array, Program
from lifelaws.engine.compiled import CompiledSums, may_run_compiled_code
from lifelaws.engine.elementwise import program
from lifelaws.engine.graph import Node
from lifelaws.engine.operations import expand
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


def _blocks(
    data: Array, samples: Array, values: dict[str, Array], columns: Sequence[str]
) -> Iterator[tuple[slice, Array, dict[str, Array]]]:
    """Some points, their data, and the inputs of a program. Those have the shape (point, observation) for a
    column, with NaN where there is no weight, and (point, 1) for a parameter."""
    count = max(1, _BLOCK // data.shape[2])
    for points in (slice(first, first + count) for first in range(0, len(samples), count)):
        for offset in range(0, data.shape[2], _BLOCK):
            block = data[samples[points], :, offset : offset + _BLOCK]
            used = block[..., : 1 + np.flatnonzero(block[:, 0].any(axis=0)).max(initial=0)]
            inputs = {name: value[points, None] for name, value in values.items()}
            inputs |= {name: np.where(used[:, 0], used[:, i], np.nan) for i, name in enumerate(columns, 1)}
            yield points, block, inputs


class ArraySums:
    """Sums by NumPy, where compiled code cannot run."""

    def __init__(self, outputs: Sequence[Node], columns: Sequence[str]) -> None:
        self._program = Program(outputs)
        self._outputs, self._columns = len(outputs), columns

    @np.errstate(all="ignore")
    def __call__(self, data: Array, samples: Array, values: dict[str, Array]) -> Array:
        out = np.zeros((len(samples), self._outputs))
        for points, block, inputs in _blocks(data, samples, values, self._columns):
            point, position = np.nonzero(block[:, 0])
            weights, shape = block[point, 0, position], inputs[self._columns[0]].shape
            for i, term in enumerate(self._program(inputs)):
                out[points, i] += np.bincount(
                    point, weights * np.broadcast_to(term, shape)[point, position], len(block)
                )
        return out


class MixedSums:
    """Compiled sums, whose special functions NumPy works out first."""

    def __init__(self, kernel: CompiledSums, outputs: int, columns: Sequence[str]) -> None:
        self._kernel, self._program = kernel, Program(kernel.foreign)
        self._outputs, self._columns = outputs, columns

    @np.errstate(all="ignore")
    def __call__(self, data: Array, samples: Array, values: dict[str, Array]) -> Array:
        out, given = np.zeros((len(samples), self._outputs)), 1 + len(self._columns)
        for points, block, inputs in _blocks(data, samples, values, self._columns):
            extended = np.zeros((len(block), given + len(self._kernel.foreign), block.shape[2]))
            extended[:, :given] = block[:, :given]
            for i, column in enumerate(self._program(inputs), given):
                extended[:, i, : column.shape[1]] = column
            own = {name: value[points] for name, value in values.items()}
            out[points] += self._kernel(extended, np.arange(len(block)), own)
        return out


def sums(outputs: Sequence[Node], columns: Sequence[str]) -> Sums:
    plain = expand(outputs)
    if not may_run_compiled_code():
        return ArraySums(plain, columns)
    kernel = CompiledSums(plain, columns, program)
    return MixedSums(kernel, len(plain), columns) if kernel.foreign else kernel
