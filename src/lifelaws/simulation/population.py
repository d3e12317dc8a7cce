"""The units of a simulated regression, each with its own true distribution."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.data import Data
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.models.regression import RegressionModel
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.member import log_odds
from lifelaws.laws.core.members import Members
from lifelaws.simulation.covariate_design import CovariateDesign, covariates_of
from lifelaws.simulation.schemes import Ended, Inspected, Progressive, Scheme

_POOLED = 200_000  # lifetimes that stand for the distribution of all the units together
_GOLDEN = 0.6180339887498949  # its multiples fill (0, 1) evenly


def regression_on(
    law: Family, effects: Mapping[str, str], design: CovariateDesign, n: int
) -> RegressionModel:
    if law.threshold:
        raise InputError(f"{law.name} has a threshold, and such a law cannot be simulated with effects")
    units = Data(np.ones(n), covariates=covariates_of(design, n))
    return RegressionModel(law, EffectTable.of(effects, units))


@dataclass(frozen=True)
class Population:
    """`ppf` and `isf` are those of a unit drawn at random, by which a censored fraction is met."""

    model: RegressionModel
    truth: Mapping[str, float]

    @cached_property
    def units(self) -> Members:
        slots = self.model.chart.slots(self.model.coordinates(self.truth)[None], self.model.table.rows)
        return self.model.unit.members(slots[0], 1.0)

    def lifetimes(self, uniforms: Array) -> Array:
        """By sample and unit; infinite for a cured unit."""
        return self.units.time_at(self.units.invert(log_odds(uniforms)))

    @cached_property
    def _pooled(self) -> Array:
        n = self.model.table.total
        each, offsets = max(1, _POOLED // n), (0.5 + _GOLDEN * np.arange(n)) % 1
        return np.sort(self.lifetimes((np.arange(each)[:, None] + offsets) / each), axis=None)

    def ppf(self, share: Array | float) -> Array:
        return self._pooled[
            np.minimum(np.multiply(share, len(self._pooled)).astype(int), len(self._pooled) - 1)
        ]

    def isf(self, share: Array | float) -> Array:
        return self.ppf(1 - share)


def observed_by_unit(scheme: Scheme, times: Array, uniforms: Callable[[], Array]) -> Samples:
    """As `Scheme.observe`, with each observation knowing its unit."""
    rows = np.arange(times.shape[1])
    if isinstance(scheme, Inspected):
        edges = np.array([0, *scheme.inspections, np.inf])
        cells = np.searchsorted(scheme.inspections, times)
        return Samples.between(edges[cells], edges[cells + 1], row=rows)
    ends = scheme.ends(times, uniforms) if isinstance(scheme, Ended | Progressive) else np.inf
    return Samples.between(np.minimum(times, ends), np.where(times <= ends, times, np.inf), row=rows)
