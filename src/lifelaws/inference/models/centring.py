"""The coordinates in which a regression is searched, and the way from them to its parameters.

Parameters describe a unit whose covariates are 0, which may be far from every real one. Coordinates describe
the average unit instead, and uncorrelated combinations of the covariates. So the search and the diagnosis
see the same problem whatever the covariates' units and origins.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.effects.design import Design
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.models.identification import Flow
from lifelaws.inference.models.unit_law import UnitLaw
from lifelaws.inference.samples import reordered

# No coordinate moves a unit's slot by more than this many times itself, or the steps along a small group's
# ridge would be short enough to pass for convergence.
_LARGEST_LEVER = 10.0


@dataclass(frozen=True, eq=False)
class Predictor:
    """The slot of each unit gains `columns[row] @ theta[span]`. That is `(x - origin) @ beta`, where `mixing`
    turns the coordinates into beta times the covariates' spread."""

    design: Design
    slot: int
    span: slice
    sign: float
    flow: Flow | None
    centred: bool
    mixing: Array
    columns: Array

    def of_unit(self, x: Array) -> Array:
        return self.sign * ((x - self.centred * self.design.mean) / self.design.spread) @ self.mixing


def _mixing(root: Array, held: Array) -> Array:
    """Makes the free columns orthonormal, and the held ones orthogonal to them at their own scale."""
    order, free = np.argsort(held, kind="stable"), int((~held).sum())
    triangle = np.asarray(np.linalg.qr(root[:, order], mode="r"))
    triangle *= np.sign(triangle.diagonal())[:, None]
    triangle[free:] = np.eye(len(held))[free:]
    return np.linalg.inv(triangle)[np.ix_(np.argsort(order), np.argsort(order))]


class Chart:
    """`base` gives the slot of each leading coordinate, and the coefficients follow, effect by effect. Those
    `separate` are each their own parameter's coordinate, so that they can be held."""

    def __init__(
        self,
        unit: UnitLaw,
        table: EffectTable,
        base: list[int],
        flows: Mapping[str, Flow],
        separate: Collection[int] = (),
    ) -> None:
        self.unit, self.base, self.predictors = unit, base, []
        start, held_slots = len(base), [base[i] for i in separate if i < len(base)]
        for design in table.designs:
            slot, span, flow = (
                unit.slots[design.on],
                slice(start, start + len(design.chosen)),
                flows.get(design.on),
            )
            centred = flow is not None and not flow.size[held_slots].any()
            root = design.root if centred else np.vstack([design.root, design.mean / design.spread])
            held = np.isin(np.arange(span.start, span.stop), list(separate))
            mixing, sign = _mixing(root, held), unit.specs[slot].link_sign
            matrix = design.centred if centred else design.matrix
            columns = ((sign * mixing / design.spread[:, None]).T @ matrix.T).T
            lever = np.maximum(columns.max(axis=0), -columns.min(axis=0))
            shrunk = np.where(held, 1, np.maximum(lever / _LARGEST_LEVER, 1))
            columns /= shrunk
            columns = table.by_row(columns)
            self.predictors.append(
                Predictor(design, slot, span, sign, flow, centred, mixing / shrunk, columns)
            )
            start = span.stop
        self.size = start

    def common(self, theta: Array) -> Array:
        """The part of the slots that all units share."""
        slots = np.zeros((*theta.shape[:-1], len(self.unit.slots)), dtype=theta.dtype)
        slots[..., self.base] = theta[..., : len(self.base)]
        return slots

    def slots(self, theta: Array, rows: Array) -> Array:
        """Shaped (point, unit, slot). `rows` is shaped (unit,), or (point, unit)."""
        slots = np.repeat(self.common(theta)[:, None], rows.shape[-1], axis=1)
        for one in self.predictors:
            predictor = (theta[:, None, one.span] @ one.columns.T)[:, 0]
            slots[..., one.slot] += reordered(predictor, np.atleast_2d(rows))
        return slots

    def of_unit(self, covariates: list[Array]) -> Array:
        """The matrix that takes the coordinates to the slots of a unit with these columns."""
        matrix = self.common(np.eye(self.size))
        for one, x in zip(self.predictors, covariates, strict=True):
            matrix[one.span, one.slot] = one.of_unit(x)
        return matrix

    def _to_centre(self, own: Array) -> Array:
        """From the leading coordinates at covariates 0 to the average unit's. It is the same at both."""
        slots = self.common(own)
        moves = np.zeros_like(slots)
        for one in self.predictors:
            if one.centred and one.flow:
                mean = own[..., one.span] @ (one.sign * one.design.mean / one.design.spread)
                moves += one.flow(slots) * mean[..., None]
        return moves[..., self.base]

    @np.errstate(all="ignore")
    def separated(self, theta: Array) -> Array:
        own = theta.copy()
        for one in self.predictors:
            own[..., one.span] = theta[..., one.span] @ one.mixing.T
        own[..., : len(self.base)] -= self._to_centre(own)
        return own

    @np.errstate(all="ignore")
    def joined(self, own: Array) -> Array:
        theta = own.copy()
        theta[..., : len(self.base)] += self._to_centre(own)
        for one in self.predictors:
            theta[..., one.span] = own[..., one.span] @ np.linalg.inv(one.mixing).T
        return theta
