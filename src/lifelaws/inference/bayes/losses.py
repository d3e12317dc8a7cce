"""Loss functions, and the expectation that each one's estimate needs."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest

_TITLES = {
    "squared": "squared error",
    "absolute": "absolute error",
    "linex": "LINEX",
    "entropy": "general entropy",
}
_CONSTANTS = {"linex": "c", "entropy": "q"}
_CALL = re.compile(r"\s*(\w+)\s*(?:\(\s*(?:[cq]\s*=)?(.*)\))?\s*")


@dataclass(frozen=True)
class Loss:
    """LINEX(c) is -log(E exp(-c x))/c, and entropy(q) is (E x^-q)^(-1/q)."""

    kind: str
    constant: float = 0.0

    def __str__(self) -> str:
        return f"{self.kind}({self.constant:.12g})" if self.kind in _CONSTANTS else self.kind

    @property
    def title(self) -> str:
        """In words, with mathematics between dollar signs."""
        constant = f" (${_CONSTANTS[self.kind]} = {self.constant:g}$)" if self.kind in _CONSTANTS else ""
        return _TITLES[self.kind] + constant

    def log_integrand(self, value: Array, log_size: Array) -> Array:
        """The log of the size of what is averaged. `log_size` is log |value|."""
        if self.kind == "linex":
            return -self.constant * value
        return -self.constant * log_size if self.kind == "entropy" else log_size

    def estimate(self, log_expectation: float, error: float) -> tuple[float, float]:
        """The estimate and its error, from the log of the integrand's expectation and the error of that."""
        power = 1.0 if self.kind == "squared" else -self.constant
        value, error = float(log_expectation / power), float(error / abs(power))
        if self.kind == "linex":
            return value, error
        return float(np.exp(value)), float(np.exp(value)) * error


SQUARED = Loss("squared")


def parse_loss(given: Any) -> Loss:
    if isinstance(given, Loss):
        return given
    call = _CALL.fullmatch(given.lower().replace("−", "-")) if isinstance(given, str) else None
    if not call or call[1] not in _TITLES:
        raise InputError(
            f"unknown loss {given!r}: choose from squared, absolute, linex(c) and entropy(q). "
            + suggest(call[1] if call else given, _TITLES)
        )
    kind, written = call[1], (call[2] or "").strip()
    if kind not in _CONSTANTS:
        if written:
            raise InputError(f"the loss {kind} takes no constant, but {given!r} gives one")
        return Loss(kind)
    try:
        constant = float(written)
    except ValueError:
        constant = math.nan
    if not math.isfinite(constant) or constant == 0:
        raise InputError(f"the loss {given!r} needs a number other than 0, as in {kind}(1) or {kind}(-0.5)")
    return Loss(kind, constant)


def parse_losses(given: Iterable[Any]) -> list[Loss]:
    """Each once, however it is spelt."""
    return list(dict.fromkeys(map(parse_loss, given)))
