"""All the effects of one model on one `Data`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.covariates import Covariate
from lifelaws.data import Data, covariate_columns
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.inference.effects import formulas
from lifelaws.inference.effects.design import Design, listed_rows

Formulas = str | Mapping[str, str] | None


def as_mapping(effects: Formulas) -> dict[str, str]:
    """A bare formula is on time."""
    found = {"time": effects} if isinstance(effects, str) else {} if effects is None else effects
    if not isinstance(found, Mapping) or not all(isinstance(v, str) for pair in found.items() for v in pair):
        raise InputError(
            "effects must be a formula, such as 'age + group', or a mapping such as "
            f"{{'hazard': 'age', 'shape': 'group'}}, not {effects!r:.80}"
        )
    return dict(found)


def _complete_rows(columns: list[Covariate], total: int, missing: str) -> Array:
    absent = {one.name: one.missing for one in columns}
    gaps = [f"{name} in {listed_rows(np.flatnonzero(mask))}" for name, mask in absent.items() if mask.any()]
    if gaps and missing != "skip":
        raise InputError(f"covariates are missing: {'; '.join(gaps)}. Fill them in, or pass missing='skip'")
    rows = np.flatnonzero(~np.any([np.zeros(total, dtype=bool), *absent.values()], axis=0))
    if not len(rows):
        raise InputError(f"no row has all its covariates: missing are {'; '.join(gaps)}")
    return rows


@dataclass(frozen=True, eq=False)
class EffectTable:
    """`rows` are those of the data that are fitted, out of `total`. `columns` are the covariates that the
    formulas use, in those rows, and `known` names all that the data have."""

    designs: tuple[Design, ...]
    columns: dict[str, Covariate]
    known: tuple[str, ...]
    rows: Array
    total: int

    @classmethod
    def of(cls, effects: Mapping[str, str], data: Data, missing: str = "error") -> "EffectTable":
        every = {one.name: one for one in covariate_columns(data)}
        if not every:
            raise InputError(
                "effects need covariates, and these data have none: pass Data(times, event, "
                "covariates=frame), or read the file with covariates='all'"
            )
        read = {on: formulas.read(text, list(every)) for on, text in effects.items()}
        used = dict.fromkeys(one.column for formula in read.values() for one in formula.variables.values())
        rows = _complete_rows([every[name] for name in used], len(data.count), missing)
        columns = {name: every[name] if len(rows) == len(data.count) else every[name][rows] for name in used}
        designs = tuple(
            Design.of(on, formula, columns, rows, data.count[rows]) for on, formula in read.items()
        )
        return cls(designs, columns, tuple(every), rows, len(data.count))

    @property
    def formulas(self) -> dict[str, str]:
        return {design.on: design.encoder.formula.text for design in self.designs}

    @property
    def skipped(self) -> Array:
        return np.delete(np.arange(self.total), self.rows)

    def groups(self, rows: Array) -> Array:
        """A number for each of these rows of the data, shared by those with the same covariates."""
        values = np.column_stack([column.values for column in self.columns.values()])
        return np.unique(values[np.searchsorted(self.rows, rows)], axis=0, return_inverse=True)[1].ravel()

    def by_row(self, matrix: Array) -> Array:
        """A matrix over the fitted rows, with zeros for those that are skipped."""
        if len(self.rows) == self.total:
            return matrix
        whole = np.zeros((self.total, matrix.shape[1]), order="F")
        whole[self.rows] = matrix
        return whole

    def of_unit(self, unit: Any) -> list[Array]:
        """Each design's columns for a mapping, a Series, or a DataFrame of one row."""
        if hasattr(unit, "columns") and len(unit) == 1:
            unit = {name: column.iloc[0] for name, column in unit.items()}
        if hasattr(unit, "columns") or not hasattr(unit, "items"):
            raise InputError(f"give the covariates of one unit, as in {{'age': 50}}, not {unit!r:.60}")
        values = {str(name): value for name, value in unit.items()}
        if absent := [name for name in self.columns if name not in values]:
            unknown = [name for name in values if name not in self.known]
            hint = f". There is no covariate {unknown[0]!r}. {suggest(unknown[0], absent)}" if unknown else ""
            raise InputError(f"the unit needs a value for {', '.join(absent)}{hint}")
        return [design.of_unit(values) for design in self.designs]
