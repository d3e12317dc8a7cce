"""What a law can tell apart under given effects, found from derivatives at a generic point.

A constant added to a linear predictor is a change of the covariates' origin. Where the law's own parameters
can undo it, the law is *closed* under the effect. Elsewhere the predictor needs an intercept.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.effects.design import Design
from lifelaws.inference.model import Coefficient
from lifelaws.inference.models.unit_law import UnitLaw

_DEPENDENT = 1e-8  # what a derivative keeps of its size, beside those before it
_INVOLVED = 1e-5
_SPANNED = 1e-13  # of the longest row's squared length
_FIRST_TRIED = 500
_FURTHER_UNITS = 12  # beside those that span the design


@dataclass(frozen=True, eq=False)
class Flow:
    """How far the slots must move to do what a unit of one effect's predictor does. Each moves by its
    `size`, times the exponential of a sum of slots that do not move: Weibull's log scale by -1/shape."""

    size: Array
    powers: Array

    def __call__(self, slots: Array) -> Array:
        return self.size * np.exp(slots @ self.powers) if self.powers.any() else self.size


def dependencies(columns: Mapping[str, Array]) -> dict[str, tuple[str, ...]]:
    """The columns that lie in the span of the independent ones before them, each with those it needs."""
    names, matrix = list(columns), np.column_stack(list(columns.values()))
    root = np.asarray(np.linalg.qr(matrix / np.maximum(np.linalg.norm(matrix, axis=0), 1e-300), mode="r"))
    found, kept = {}, []
    basis = np.zeros((len(root), 0))
    for i, column in enumerate(root.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)
        if (size := np.linalg.norm(rest)) > _DEPENDENT:
            kept.append(i)
            basis = np.column_stack([basis, rest / size])
        else:
            weights = np.linalg.lstsq(root[:, kept], column)[0]
            found[names[i]] = tuple(
                names[j] for j, w in zip(kept, weights, strict=True) if abs(w) > _INVOLVED
            )
    return found


def _spanning_rows(matrix: Array) -> list[int]:
    """A few rows that span all the others, by Gram and Schmidt with pivoting."""
    left, basis = np.einsum("ij,ij->i", matrix, matrix), np.zeros((0, matrix.shape[1]))
    rows, least = [], _SPANNED * left.max()
    while len(basis) < matrix.shape[1] and left.max() > least:
        rows.append(int(left.argmax()))
        rest = matrix[rows[-1]] - (basis @ matrix[rows[-1]]) @ basis
        basis = np.vstack([basis, rest / np.linalg.norm(rest)])
        left -= (matrix @ basis[-1]) ** 2
    return rows


def telling_rows(designs: Sequence[Design]) -> Array:
    """Rows that span the designs, and some more. Mostly a few hundred hold all that is needed."""
    total = len(designs[0].matrix)
    for tried in (np.arange(0, total, max(1, total // _FIRST_TRIED)), np.arange(total)):
        matrix = np.column_stack([np.ones(len(tried)), *(design.whitened(tried) for design in designs)])
        if len(rows := tried[_spanning_rows(matrix)]) == matrix.shape[1]:
            break
    return np.union1d(rows, np.linspace(0, total - 1, _FURTHER_UNITS).astype(int))


def _derivatives(unit: UnitLaw, designs: Sequence[Design]) -> tuple[Array, list[Array]]:
    """Of the log odds of some units at some times: in each slot, and in the coefficients of each design's
    whitened columns."""
    rows = telling_rows(designs)
    slots, whitened = np.tile(unit.generic_slots(), (len(rows), 1)), [one.whitened(rows) for one in designs]
    for slot, columns in zip(unit.varying, whitened, strict=True):
        predictor = columns @ np.sin((1.7 + slot) * np.arange(1.0, 1 + columns.shape[1]) ** 2)
        slots[:, slot] += 0.6 * predictor / np.abs(predictor).max(initial=1e-300)
    found = unit.sensitivity(slots)
    count = found.shape[0] * found.shape[1]
    of_coefficients = [
        (found[..., slot, None] * columns[:, None]).reshape(count, columns.shape[1])
        for slot, columns in zip(unit.varying, whitened, strict=True)
    ]
    return found.reshape(count, -1), of_coefficients


def _closed_alone(unit: UnitLaw, on: str, intercepts: Sequence[str]) -> bool:
    """Whether the law with these intercepts is closed under an effect while all coefficients are 0."""
    slots = unit.generic_slots()
    slots[[unit.slots[other] for other in unit.ratios if other not in intercepts]] = 0
    found = unit.sensitivity(slots[None])[0]
    return on in dependencies(
        {name: found[:, unit.slots[name]] for name in (*unit.law.parameters, *intercepts, on)}
    )


@cache
def _flow(unit: UnitLaw, slot: int, movable: tuple[int, ...]) -> Flow | None:
    """How the `movable` slots do what `slot` does for every unit, if they can in this form."""
    count = len(unit.slots)
    points = np.array([unit.generic_slots(variant) for variant in range(count + 3)])
    units = np.repeat(points[:, None], 2, axis=1)
    units[:, 1, unit.varying] += 0.3 + 0.1 * np.arange(len(unit.varying))
    found = unit.sensitivity(units.reshape(-1, count)).reshape(len(points), -1, count)
    moves = np.zeros(points.shape)
    for move, one in zip(moves, found, strict=True):
        move[list(movable)] = np.linalg.lstsq(one[:, movable], one[:, slot])[0]
        if np.linalg.norm(one @ move - one[:, slot]) > _DEPENDENT * np.linalg.norm(one[:, slot]):
            return None
    moved = np.abs(moves).min(axis=0) > _INVOLVED
    logs = np.log(np.abs(np.where(moved, moves, 1)))
    fitted = np.linalg.lstsq(np.column_stack([np.ones(len(points)), points]), logs)[0]
    powers = np.round(fitted[1:])
    candidate = Flow(np.round(moved * np.median(moves * np.exp(-points @ powers), axis=0), 8), powers)
    return candidate if np.allclose(candidate(points), moves, rtol=1e-7, atol=1e-7) else None


def flows(unit: UnitLaw, base: Sequence[int], redundant: Collection[str]) -> dict[str, Flow]:
    """For each effect whose origin the `base` slots can take up, how they do."""
    slots, count = unit.slots, len(unit.slots)
    idle = [slots[name] for name in redundant]
    movable = tuple(i for i in base if i not in idle and not unit.specs[i].shift)
    found = {
        on: Flow(np.eye(count)[slots[on]], np.zeros((count, count)))
        if slots[on] in base
        else _flow(unit, slots[on], movable)
        for on in unit.effects
    }
    moved = np.any([np.zeros(count), *(one.size for one in found.values() if one)], axis=0)
    return {on: one for on, one in found.items() if one and not one.powers[moved].any()}


class Identified(NamedTuple):
    """The derivatives in each of the law's parameters, the effects that need an intercept, and those that are
    measured from the average unit instead."""

    law_columns: dict[str, Array]
    intercepts: tuple[str, ...]
    from_mean: tuple[str, ...]


def _confounded(law: str, spec: Coefficient, rivals: list[str]) -> str:
    if not rivals:
        return f"{law} does not change with the effect of {spec.term} on {spec.on}: leave it out"
    return (
        f"under {law}, the effect of {spec.term} on {spec.on} does only what the effects on "
        f"{' and '.join(rivals)} can do, so no data could tell them apart. Keep the term in one of them"
    )


def identify(unit: UnitLaw, designs: Sequence[Design], slopes: Sequence[Coefficient]) -> Identified:
    """Refuses a coefficient that the law cannot tell from the others."""
    if any(spec.term == "Intercept" for spec in slopes):
        raise InputError("Intercept is the name of an effect's constant: rename the covariate")
    by_slot, by_coefficient = _derivatives(unit, designs)
    inner_first = (name for names in unit.law.names for name in names)
    law_columns = {name: by_slot[:, unit.slots[name]] for name in inner_first}
    columns = dict(zip((spec.name for spec in slopes), np.hstack(by_coefficient).T, strict=True))
    wanted = [
        on for on in unit.ratios if any(one.on == on and one.encoder.wants_intercept for one in designs)
    ]
    constants = {f"{on}:Intercept": by_slot[:, unit.slots[on]] for on in wanted}
    dependent = dependencies(law_columns | columns | constants)
    for spec in slopes:
        if spec.name in dependent:
            rivals = dict.fromkeys(other.on for other in slopes if other.name in dependent[spec.name])
            raise InputError(_confounded(unit.law.name, spec, [on for on in rivals if on != spec.on]))
    intercepts: list[str] = []
    from_mean: list[str] = []
    for on in (on for on in wanted if f"{on}:Intercept" not in dependent):
        # An intercept that only other effects identify is lost as they go to 0, and would spoil them.
        (from_mean if _closed_alone(unit, on, intercepts) else intercepts).append(on)
    return Identified(law_columns, tuple(intercepts), tuple(from_mean))
