"""Random numbers that depend on a seed, a label and a replicate's index, and on nothing else."""

import hashlib
import json
from numbers import Integral

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.laws.core.member import uniforms


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def _entropy(seed: int, label: object) -> list[int]:
    digest = hashlib.sha256(json.dumps(label, sort_keys=True).encode()).digest()
    return [whole_number("seed", seed, 0), int.from_bytes(digest[:16], "big")]


def replicate_generator(seed: int, label: object, replicate: int) -> np.random.Generator:
    """For a replicate that takes no fixed number of draws."""
    return np.random.default_rng(np.random.SeedSequence(_entropy(seed, label), spawn_key=[replicate]))


def replicate_uniforms(seed: int, label: object, replicates: range, n: int) -> Array:
    """Replicate i takes draws i*n to (i+1)*n of the stream that the seed and the label select."""
    stream = np.random.PCG64(_entropy(seed, label))
    stream.advance(replicates.start * n)
    return uniforms(np.random.Generator(stream), (len(replicates), n))


def batches(replicates: range, n: int, values: int = 1_000_000) -> list[range]:
    """Runs of replicates small enough to keep memory flat."""
    size = max(1, values // n)
    return [replicates[i : i + size] for i in range(0, len(replicates), size)]
