"""The likelihood under effects. Derivatives are compiled in the few slots of a unit, whatever the number of
coefficients, and matrix products carry them to the coordinates."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import second_order
from lifelaws.engine.terms import Terms
from lifelaws.inference.models.centring import Chart
from lifelaws.inference.models.unit_law import UnitLaw
from lifelaws.inference.objectives import Objective
from lifelaws.inference.objectives.likelihood import (
    COLUMNS,
    Term,
    density,
    differencing_error,
    likelihood_parts,
)
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.members import Members
from lifelaws.laws.core.parameter import FIRST

_BLOCK = 16384  # observations at a time, over all points: it bounds memory, and stays in the cache


def _walls(unit: UnitLaw, term: Term) -> g.Node:
    """Infinite where a unit's slots leave the range that bounds keep a plain law's coordinates in."""
    chain = unit.family.chain
    capped = ((chain.coordinates[i], unit.specs[i].cap) for i in unit.varying if unit.specs[i].cap < np.inf)
    walls = [g.where(g.symbol(name), cap, 0, np.inf) for name, cap in capped]
    if term is density and unit.moved_threshold is not None and chain.shift:
        walls.append(g.where(chain.shift, g.symbol(COLUMNS[0]), 0, np.inf))
    return sum(walls, start=g.ZERO)


@cache
def _derivatives(slots: int, varying: tuple[int, ...]) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    """The slots of each output of `second_order`: of those that can be summed, and of the rest."""
    every = [by for order in range(3) for by in combinations_with_replacement(range(slots), order)]
    return [by for by in every if not set(by) & set(varying)], [by for by in every if set(by) & set(varying)]


@cache
def _kernel(unit: UnitLaw, term: Term, columns: int, derivatives: bool) -> Terms:
    chain = unit.family.chain
    root = term(chain)
    value = unit.in_slots(root + chain.inaccuracy(root) + _walls(unit, term))
    names = [*COLUMNS[:columns], *(chain.coordinates[i] for i in unit.varying)]
    if not derivatives:
        return Terms([value], [], names)
    summed, kept = _derivatives(len(unit.slots), unit.varying)
    order = sorted([*summed, *kept], key=lambda by: (len(by), by))
    outputs = dict(zip(order, second_order(unit.in_slots(root), chain.coordinates), strict=True)) | {
        (): value
    }
    return Terms([outputs[by] for by in summed], [outputs[by] for by in kept], names)


@dataclass(frozen=True)
class _Piece:
    """Observations of one term. `data` is packed as for `sums`. Each varying slot has a design, shaped
    (sample, coordinate, observation)."""

    term: Term
    data: Array
    designs: dict[int, Array]


class RegressionObjective(Objective):
    def __init__(self, chart: Chart, samples: Samples) -> None:
        super().__init__(samples, chart.size)
        assert samples.row is not None
        self._chart, self._unit = chart, chart.unit
        self._upper = np.triu_indices(chart.size)
        # The coordinates that move each slot.
        self._moving = [np.flatnonzero(np.equal(chart.base, slot)) for slot in self._unit.slots.values()]
        for one in chart.predictors:
            self._moving[one.slot] = np.r_[self._moving[one.slot], one.span]
        self._pieces = [
            self._piece(term, data[..., start : start + _BLOCK])
            for term, data in likelihood_parts(self._unit.family, samples, samples.row)
            for start in range(0, data.shape[2], _BLOCK)
        ]

    def _piece(self, term: Term, data: Array) -> _Piece:
        rows, designs = data[:, -1].astype(int), {}
        for one in self._chart.predictors:
            design = np.ones((len(rows), len(self._moving[one.slot]), rows.shape[1]))
            for i, column in enumerate(one.columns.T, int(one.slot in self._chart.base)):
                design[:, i] = column[rows]
            designs[one.slot] = design
        return _Piece(term, data[:, :-1].copy(), designs)

    def __call__(self, theta: Array, which: Array) -> Array:
        packed = np.full((len(theta), 1 + theta.shape[1] + len(self._upper[0])), np.nan)
        if (wanted := ~np.isnan(theta).any(axis=1)).any():  # a search marks with NaN the starts that it drops
            value, gradient, hessian = self._summed(theta[wanted], which[wanted], derivatives=True)
            packed[wanted] = np.column_stack([value, gradient, hessian[:, *self._upper]])
        return packed

    def value(self, theta: Array, which: Array) -> Array:
        return self._summed(theta, which, derivatives=False)[0]

    @np.errstate(all="ignore")
    def _summed(self, theta: Array, which: Array, derivatives: bool) -> tuple[Array, Array, Array]:
        chain, moving, k = self._unit.family.chain, self._moving, theta.shape[1] * derivatives
        summed, kept = _derivatives(len(moving), self._unit.varying) if derivatives else ([()], [])
        common = chain.inputs(self._chart.common(theta)) | {FIRST: self.samples.first_failure[which]}
        own = {slot: theta[:, None, moving[slot]].copy() for slot in self._unit.varying}
        sums = np.zeros((len(theta), len(summed)))
        shapes = ([len(moving[slot]) for slot in by] for by in kept)
        products = [np.zeros((len(theta), shape[0], shape[1] if len(shape) > 1 else 1)) for shape in shapes]
        for piece in self._pieces:
            _, given, width = piece.data.shape
            kernel, count = (
                _kernel(self._unit.in_any_unit, piece.term, given - 1, derivatives),
                max(1, _BLOCK // width),
            )
            for points in (slice(start, start + count) for start in range(0, len(theta), count)):
                chosen = which[points] if len(piece.data) > 1 else slice(None)
                designs = {slot: design[chosen] for slot, design in piece.designs.items()}
                tables = np.zeros((len(which[points]), kernel.height, width))
                tables[:, :given] = piece.data[chosen]
                for i, slot in enumerate(self._unit.varying, given):
                    tables[:, i : i + 1] = own[slot][points] @ designs[slot]
                found, terms = kernel(tables, {name: value[points] for name, value in common.items()})
                sums[points] += found
                for i, (by, product) in enumerate(zip(kept, products, strict=True)):
                    product[points] += _product(terms[:, i : i + 1], *map(designs.get, by))
        gradient, hessian = np.zeros((len(theta), k)), np.zeros((len(theta), k, k))
        for by, part in zip([*summed, *kept], [*sums.T[..., None, None], *products], strict=True):
            if len(by) == 1:
                gradient[:, moving[by[0]]] = part[..., 0]
            elif by:
                left, right = (moving[slot] for slot in by)
                hessian[:, left[:, None], right] = hessian[:, right, left[:, None]] = part
        return sums[:, 0], gradient, hessian

    def curvature_error(self, theta: Array, which: Array) -> Array | None:
        """As for a plain law. A small hazard ratio, too, cancels a large value and leaves its error."""
        unit, on_hazard = self._unit, "hazard" in self._unit.ratios
        if not (self.samples.truncated or on_hazard) or not (error := differencing_error(unit.family)):
            return None
        samples, found = self.samples[which], np.zeros(len(theta))
        assert samples.row is not None
        for i in range(len(theta)):
            slots, first = self._chart.slots(theta[i : i + 1], samples.row[i])[0], samples.first_failure[i]
            cancelled = -unit.members(slots, first).logsf(samples.alive_from[i])
            if on_hazard:
                slots[:, unit.slots["hazard"]] = 0
                own, firsts = unit.arguments(slots, first)
                uncured = unit.family.uncured
                cancelled -= Members(uncured, own[:, : len(uncured.parameters)], firsts).logsf(
                    samples.times[i]
                )
            found[i] = error * (samples.weight[i] * cancelled).sum()
        return found


def _product(terms: Array, left: Array | None, right: Array | None = None) -> Array:
    """X'WZ, where a design that is None is a column of ones."""
    if left is None:
        assert right is not None
        return terms @ right.mT
    return left @ terms.mT if right is None else (left * terms) @ right.mT
