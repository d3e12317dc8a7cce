"""The covariates of a `Data`, held as plain arrays so that only those who ask for a frame import pandas."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from lifelaws.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["integer", "number", "boolean", "text", "category", "ordered"]


@dataclass(frozen=True, eq=False)
class Covariate:
    """One column. Numbers stand in `values`, with NaN where missing. For the other kinds, `values` holds
    positions in `levels`, with -1 where missing."""

    name: str
    kind: Kind
    values: NDArray[Any]
    levels: tuple[Any, ...] = ()

    def __getitem__(self, rows: Any) -> "Covariate":
        return replace(self, values=self.values[rows])

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("integer", "number")

    @property
    def missing(self) -> NDArray[np.bool_]:
        return np.isnan(self.values) if self.is_numeric else self.values < 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Covariate):
            return NotImplemented
        if self.name != other.name:
            return False
        if self.is_numeric and other.is_numeric:
            return np.array_equal(self.values, other.values, equal_nan=True)
        if self.kind == other.kind == "text":
            return np.array_equal(self._labels(), other._labels())
        same_levels = (self.kind, self.levels) == (other.kind, other.levels)
        return same_levels and np.array_equal(self.values, other.values)

    def _labels(self) -> NDArray[np.object_]:
        return np.array([*self.levels, None], dtype=object)[self.values]

    def series(self) -> "pd.Series[Any]":
        import pandas as pd

        if self.is_numeric:
            return pd.Series(self.values, copy=True)
        if self.kind == "text":
            return pd.Series(self._labels().tolist())
        if self.kind == "boolean":
            return pd.Series(self._labels(), dtype="boolean" if self.missing.any() else bool)
        levels = pd.Index(list(self.levels))
        return pd.Series(pd.Categorical.from_codes(self.values.copy(), levels, self.kind == "ordered"))


def as_frame(covariates: tuple[Covariate, ...], rows: int) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({one.name: one.series() for one in covariates}, index=pd.RangeIndex(rows))


def checked_covariates(given: Any, rows: int, rows_of: str) -> tuple[Covariate, ...]:
    """Copies of the columns of a frame or a mapping, matched by position to the `rows` of `rows_of`."""
    if given is None:
        return ()
    if isinstance(given, tuple) and all(isinstance(one, Covariate) for one in given):
        columns = given
    elif isinstance(given, Mapping) or (hasattr(given, "columns") and hasattr(given, "items")):
        columns = tuple(_covariate(str(name), values) for name, values in given.items())
    else:
        raise InputError(
            "covariates must be a DataFrame, or a mapping such as {'age': [61, 48]}, "
            f"not a {type(given).__name__}"
        )
    names = [one.name for one in columns]
    for one in columns:
        if names.count(one.name) > 1:
            raise InputError(f"two covariates are named {one.name!r}: rename one")
        if len(one.values) != rows:
            raise InputError(f"covariate {one.name!r} has {len(one.values)} values, but {rows_of} has {rows}")
    return columns


def _covariate(name: str, given: Any) -> Covariate:
    import pandas as pd

    if not pd.api.types.is_list_like(given, allow_sets=False) or getattr(given, "ndim", 1) != 1:
        raise InputError(f"covariate {name!r} must be a list with one value for each row")
    column = pd.Series(given)
    if isinstance(column.dtype, pd.CategoricalDtype):
        # Levels such as the intervals of pandas.cut are kept by their labels.
        levels = tuple(
            v if isinstance(v, str | int | float) else str(v) for v in column.cat.categories.tolist()
        )
        codes = np.array(column.cat.codes, dtype=np.int64)
        return Covariate(name, "ordered" if column.cat.ordered else "category", codes, levels)
    if column.dtype == float:
        return Covariate(name, "number", np.array(column))
    missing = column.isna().to_numpy()
    held = "empty" if missing.all() else pd.api.types.infer_dtype(column[~missing])
    if held == "integer" and not missing.any() and column.abs().max() < 2**63:
        return Covariate(name, "integer", np.array(column, dtype=np.int64))
    if held in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
        numbers = np.full(len(column), np.nan)
        numbers[~missing] = np.array(column[~missing], dtype=float)
        return Covariate(name, "number", numbers)
    if held == "boolean":
        codes = np.full(len(column), -1)
        codes[~missing] = np.array(column[~missing], dtype=bool)
        return Covariate(name, "boolean", codes, (False, True))
    if held == "string":
        codes, labels = pd.factorize(column)
        return Covariate(name, "text", codes, tuple(map(str, labels)))
    raise InputError(
        f"covariate {name!r} must hold numbers, text, booleans or categories, and one kind only; its values "
        f"are {held.removesuffix('-integer')}. Convert it first, or leave it out"
    )
