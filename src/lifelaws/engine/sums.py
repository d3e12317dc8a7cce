"""Weighted sums of expressions over the observations of many samples at once.

Data are packed as (sample, column, observation), with the weights as column 0. A call names one
sample for each point, which is a set of parameter values. A point's result never depends on the other points.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.graph import Node
from lifelaws.engine.terms import Terms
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


def _in_blocks(terms: Terms, data: Array, samples: Array, values: dict[str, Array]) -> Array:
    out = np.zeros((len(samples), terms.summed))
    count = max(1, _BLOCK // data.shape[2])
    for points in (slice(first, first + count) for first in range(0, len(samples), count)):
        for offset in range(0, data.shape[2], _BLOCK):
            block = data[samples[points], : terms.given, offset : offset + _BLOCK]
            tables = np.zeros((len(block), terms.height, block.shape[2]))
            tables[:, : terms.given] = block
            with np.errstate(all="ignore"):
                out[points] += terms(tables, {name: value[points] for name, value in values.items()})[0]
    return out


def sums(outputs: Sequence[Node], columns: Sequence[str], compiled: bool = True, draft: bool = False) -> Sums:
    """A kernel that needs nothing of NumPy reads the data where they lie."""
    terms = Terms(outputs, [], columns, compiled, draft)
    return terms.kernel if terms.kernel and not terms.kernel.foreign else partial(_in_blocks, terms)
