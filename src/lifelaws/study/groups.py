"""The groups of units in which a regression is shown, and the units whose lifetimes are given."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.covariates import Covariate
from lifelaws.data import covariate_columns
from lifelaws.engine.arrays import Array
from lifelaws.inference.effects import formulas
from lifelaws.inference.effects.design import level_text, levels_of
from lifelaws.inference.effects.labels import Labelled
from lifelaws.inference.nonparametric.curves import SurvivalCurve, survival_curve
from lifelaws.inference.records import FitRecord
from lifelaws.inference.samples import Samples
from lifelaws.render.text import literal
from lifelaws.study.comparison import Comparison

MOST_GROUPS = 6
Unit = Mapping[str, Any]
_THIRDS = ("Lowest", "Middle", "Highest")


@dataclass(frozen=True)
class Group:
    label: str
    sample: Samples

    @property
    def curve(self) -> SurvivalCurve:
        return survival_curve(self.sample)


def _variables(fits: Sequence[FitRecord], names: Sequence[str]) -> list[formulas.Variable]:
    texts = dict.fromkeys(text for record in fits for text in record.effects.values())
    return [one for text in texts for one in formulas.read(text, names).variables.values()]


def covariates(comparison: Comparison, fits: Sequence[FitRecord]) -> list[Covariate]:
    """Those that these models have effects of."""
    every = {one.name: one for one in covariate_columns(comparison.observations)}
    return [every[name] for name in dict.fromkeys(one.column for one in _variables(fits, list(every)))]


def has_levels(comparison: Comparison, column: Covariate) -> bool:
    """A factor, or a number such as a stress that was set at a few values."""
    if not column.is_numeric or len(np.unique(column.values)) <= min(MOST_GROUPS, comparison.sample.n / 3):
        return True
    names = [one.name for one in covariate_columns(comparison.observations)]
    return any(one.as_factor and one.column == column.name for one in _variables(comparison.fits, names))


def weighted_quantiles(values: Array, counts: Array, shares: Sequence[float]) -> Array:
    """Values that occur in the data."""
    order = np.argsort(values, kind="stable")
    return values[order][np.searchsorted(np.cumsum(counts[order]), np.multiply(shares, counts.sum()))]


def common_times(comparison: Comparison) -> list[float]:
    """The quartiles of the failure times, rounded."""
    sample = comparison.sample
    failed = sample.event[0]
    quartiles = weighted_quantiles(sample.times[0, failed], sample.weight[0, failed], [0.25, 0.5, 0.75])
    rounded = [float(f"{time:.2g}") for time in quartiles]
    return rounded if len(set(rounded)) == len(rounded) else np.unique(quartiles).tolist()


def unit_label(unit: Unit) -> str:
    return ", ".join(literal(f"{name} = {level_text(value)}") for name, value in unit.items())


def _cells(comparison: Comparison, columns: Sequence[Covariate]) -> list[tuple[Unit, Array]]:
    """The rows at each combination of levels, of as many of these columns as give few enough."""
    chosen: dict[str, list[Any]] = {}
    codes = np.zeros((len(comparison.observations.count), 0), dtype=int)
    for column in (one for one in columns if has_levels(comparison, one)):
        levels, own = levels_of(column)
        if len(np.unique(wider := np.column_stack([codes, own]), axis=0)) <= MOST_GROUPS:
            chosen[column.name], codes = levels, wider
    return [
        (
            {name: levels[i] for (name, levels), i in zip(chosen.items(), cell, strict=True)},
            np.flatnonzero((codes == cell).all(axis=1)),
        )
        for cell in (np.unique(codes, axis=0) if chosen else ())
    ]


def _thirds(values: Array, counts: Array) -> list[tuple[int, Array]]:
    third = np.searchsorted(weighted_quantiles(values, counts, [1 / 3, 2 / 3]), values)
    return [(int(i), np.flatnonzero(third == i)) for i in np.unique(third)]


def _risks(comparison: Comparison, record: FitRecord) -> Array:
    """Each row's fitted log odds of failing by the median time."""
    fit = comparison.fit(record)
    sample = fit.problem.samples
    risks = np.empty(len(comparison.observations.count))
    assert sample.row is not None
    middle = np.full(sample.times.shape, np.median(sample.times))
    risks[sample.row[0]] = fit.problem.model.at("log_odds", middle, fit.theta[None], sample)[0]
    return risks


def groups(comparison: Comparison) -> tuple[list[Group], str]:
    """With what they go by. Without levels, they are thirds of the one covariate, or of the fitted risk."""
    data, best = comparison.observations, comparison.best_regression
    columns = covariates(comparison, [*filter(None, [best]), *comparison.fits])
    if cells := _cells(comparison, columns):
        found = [(unit_label(unit), rows) for unit, rows in cells]
        basis = literal(" and ".join(cells[0][0]))
    elif len(columns) == 1 and columns[0].is_numeric:
        name, values = literal(columns[0].name), columns[0].values
        found = [
            (f"{name} from {values[rows].min():g} to {values[rows].max():g}", rows)
            for _, rows in _thirds(values, data.count)
        ]
        basis = f"thirds of {name}"
    elif best:
        found = [(f"{_THIRDS[i]} risk", rows) for i, rows in _thirds(_risks(comparison, best), data.count)]
        basis = f"thirds of the risk that {literal(best.title)} gives each unit"
    else:
        found, basis = [("All units", np.arange(len(data.count)))], ""
    return [Group(label, Samples.from_rows(data, rows)) for label, rows in found], basis


def _round_quantiles(comparison: Comparison, column: Covariate, shares: Sequence[float]) -> list[Any]:
    """Of a measurement, to few enough digits for a label if that stays within its range."""
    found = weighted_quantiles(column.values, comparison.observations.count, shares).tolist()
    if column.kind == "integer" or has_levels(comparison, column):
        return found
    rounded = [float(f"{value:.5g}") for value in found]
    return rounded if column.values.min() <= min(rounded) <= max(rounded) <= column.values.max() else found


def _typical(comparison: Comparison, column: Covariate) -> Any:
    counts = comparison.observations.count
    if column.is_numeric:
        return _round_quantiles(comparison, column, [0.5])[0]
    levels, codes = levels_of(column)
    return levels[int(np.bincount(codes, counts).argmax())]


def shown_units(comparison: Comparison, record: FitRecord) -> list[Unit]:
    """The study's `given`. Without any: each group, or else the quartiles of the first measurement, with the
    other covariates at their medians or commonest levels."""
    columns = covariates(comparison, [record])
    typical = {one.name: _typical(comparison, one) for one in columns}
    units = list(comparison.given) or [typical | dict(unit) for unit, _ in _cells(comparison, columns)]
    if not units and (first := next((one for one in columns if one.is_numeric), None)):
        quartiles = _round_quantiles(comparison, first, [0.25, 0.5, 0.75])
        units = [typical | {first.name: value} for value in quartiles]
    own = [{name: unit[name] for name in typical} for unit in units or [typical]]
    return [unit for i, unit in enumerate(own) if unit not in own[:i]]


def readable_rise(comparison: Comparison, one: Labelled) -> float:
    """The rise in a measurement for which its effect is shown: 1, or another power of ten where that
    would be negligible or would exceed the range of the data."""
    if one.reference or not one.is_plain:
        return 1.0
    values = next(own.values for own in covariate_columns(comparison.observations) if own.name == one.column)
    power = math.floor(math.log10(np.ptp(values)) + 1e-9)
    return 10.0 ** (power if power < 0 else power - 1 if power >= 3 else 0)


def beyond_the_data(comparison: Comparison, record: FitRecord, unit: Unit) -> list[Covariate]:
    """The measurements in which this unit lies outside the range that was observed."""
    return [
        one
        for one in covariates(comparison, [record])
        if one.is_numeric
        and not isinstance(unit[one.name], str)
        and not one.values.min() <= unit[one.name] <= one.values.max()
    ]
