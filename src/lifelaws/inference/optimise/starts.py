"""Starting points: spread over the parameter space, and over each sub-model."""

from functools import lru_cache

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.model import Model
from lifelaws.laws.catalogue.relations import SpecialCase
from lifelaws.laws.core.parameter import Parameter

_SPREADS = np.array([1.0, 2.5, 5.0, 2.5, 10.0, 5.0, 20.0])  # half-widths, in log parameters
_FAR = 18.0  # how far out a parameter is held to stand for its limit
_MOST_CASES = 24


def _space_filling(count: int, dimensions: int) -> Array:
    """The additive recurrence on the generalised golden ratio, in (-1, 1), from the origin."""
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return 2 * ((0.5 + np.arange(count)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1) - 1


def _spread(count: int, dimensions: int, spreads: Array) -> Array:
    return _space_filling(count, dimensions) * np.resize(spreads, count)[:, None]


def _pinned(specs: tuple[Parameter, ...], case: SpecialCase, offsets: Array) -> tuple[Array, Array]:
    held, names = np.zeros(len(specs), dtype=bool), [spec.name for spec in specs]
    for name, value in case.values:
        i = names.index(name)
        spec = specs[i]
        if isinstance(value, str):
            offsets[:, i] = offsets[:, names.index(value)]
        elif name in case.held:
            at_end = value in (spec.lower, spec.upper)
            offsets[:, i] = (_FAR if value == spec.upper else -_FAR) if at_end else spec.coordinate(value)
            held[i] = True
    return offsets, np.broadcast_to(held, offsets.shape)


@lru_cache(maxsize=256)  # a typed law's specs may differ with each unit of time
def design(
    specs: tuple[Parameter, ...], cases: tuple[SpecialCase, ...], free: int, effort: float
) -> tuple[Array, Array, Array]:
    """Offsets from the centre, which coordinates each start holds, and its group: 0 for the model itself,
    then one for each sub-model or limit."""
    k = len(specs)
    count = max(3, round(effort * {1: 7, 2: 21, 3: 84, 4: 168}.get(free, 280)))
    parts = [(_spread(count, k, _SPREADS), np.zeros((count, k), dtype=bool))]
    for case in sorted(cases, key=lambda case: len(case.held))[:_MOST_CASES]:
        size = max(1, round(effort * {0: 1, 1: 1, 2: 4, 3: 14}.get(max(free - len(case.held), 0), 35)))
        parts.append(_pinned(specs, case, _spread(size, k, _SPREADS[:5])))
    groups = np.repeat(np.arange(len(parts)), [len(offsets) for offsets, _ in parts])
    return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts]), groups


def of_model(model: Model, free: int, effort: float) -> tuple[Array, Array, Array]:
    """As `design`, for `free` of the explored coordinates. A third of the starts also stir the others."""
    offsets, held, groups = design(model.specs[: model.explored], model.special_cases, max(free, 1), effort)
    if not (rest := len(model.specs) - model.explored):
        return offsets, held, groups
    start = np.arange(len(offsets))[:, None]
    stirred = (start % 3 == 2) * np.sin(start * np.arange(1.0, 1 + rest) ** 2) / rest**0.5
    return np.hstack([offsets, stirred]), np.pad(held, ((0, 0), (0, rest))), groups
