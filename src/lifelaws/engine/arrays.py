"""Evaluate expression graphs with NumPy."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from lifelaws.engine.graph import Node, ordered
from lifelaws.engine.operations import OPERATIONS, expand

Array = np.ndarray


class SharedWork(ABC):
    """A special operation from whose result several others take their values."""

    @abstractmethod
    def serving(self, readers: Sequence[Any]) -> Callable[..., Any]:
        """The operation, doing no more than these others need."""


def _operation(n: Node, program: Sequence[Node] = ()) -> Any:
    if program and isinstance(n.value, SharedWork):
        return n.value.serving([reader.value for reader in program if n in reader.args])
    return n.value if n.op == "special" else OPERATIONS[n.op].value


class Program:
    """Several expressions as one list of array operations that share their common parts."""

    def __init__(self, roots: Sequence[Node]) -> None:
        outputs = expand(roots)
        nodes = ordered(outputs)
        slot = {n: i for i, n in enumerate(nodes)}
        last_use = {arg: n for n in nodes for arg in n.args}
        self._initial = [n.value if n.op == "const" else None for n in nodes]
        self._symbols = [(slot[n], n.value) for n in nodes if n.op == "symbol"]
        self._outputs = [slot[n] for n in outputs]
        self._steps = [
            (
                slot[n],
                _operation(n, nodes),
                [slot[arg] for arg in n.args],
                [slot[arg] for arg in n.args if last_use[arg] is n and arg not in outputs],
            )
            for n in nodes
            if n.args
        ]

    def __call__(self, values: Mapping[str, Any]) -> list[Array]:
        """The outputs, each in the shape that its own inputs broadcast to."""
        slots: list[Any] = self._initial.copy()
        for index, name in self._symbols:
            slots[index] = values[name]
        with np.errstate(all="ignore"):
            for index, operation, args, spent in self._steps:
                slots[index] = operation(*[slots[i] for i in args])
                for i in spent:
                    slots[i] = None
        return [np.asarray(slots[i]) for i in self._outputs]


class TrialValues:
    """Evaluates expressions at fixed pseudo-random values of their symbols, and keeps the parts for reuse."""

    def __init__(self, count: int = 48) -> None:
        self.zeros = np.zeros(count)
        self._values: dict[Node, Any] = {}

    @np.errstate(all="ignore")
    def __call__(self, root: Node) -> Array:
        plain = expand([root])
        for n in ordered(plain, stop=self._values.__contains__):
            if n not in self._values:
                self._values[n] = self._value(n)
        return self._values[plain[0]]

    def _value(self, n: Node) -> Any:
        if n.op == "symbol":
            frequency = 1 + zlib.crc32(n.value.encode()) % 1009
            return np.sinh(2 * np.sin(frequency * np.arange(1.0, len(self.zeros) + 1) ** 2))
        return n.value if n.op == "const" else _operation(n)(*(self._values[arg] for arg in n.args))
