"""The columns that a formula makes of the covariates, for the data and for any given unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.covariates import Covariate
from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, first_few
from lifelaws.inference.effects.formulas import Formula, Variable

_MOST_COLUMNS = 500
_COLLINEAR = 1e-8  # of a column's spread: what it may keep beside the columns before it
_CLEARLY_APART = (
    1e-3  # an eigenvalue of the correlations above which their squaring loses nothing that matters
)
_ROUNDING = 1e-13  # of a column's size
_PLACEHOLDER = re.compile(r"(_[vn]\d+_)(?:\[(T\.)?(\d+)\])?")


def listed_rows(rows: Array) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {first_few(rows.tolist(), 10)} (counting from 0)"


def level_text(level: Any) -> str:
    return repr(level).removesuffix(".0") if isinstance(level, float) else str(level)


def levels_of(column: Covariate) -> tuple[list[Any], Array]:
    """The levels that occur, in the order of the categories or else sorted, and each row's place in them."""
    used, codes = np.unique(column.values, return_inverse=True)
    levels = used.tolist() if column.is_numeric else [column.levels[i] for i in used]
    if column.kind != "text":
        return levels, codes
    order = sorted(range(len(levels)), key=levels.__getitem__)
    return [levels[i] for i in order], np.argsort(order)[codes]


def _place(levels: list[Any], value: Any, column: str) -> int:
    texts = list(map(level_text, levels))
    if np.ndim(value) == 0 and value in levels:
        return levels.index(value)
    if str(value) in texts:
        return texts.index(str(value))
    raise InputError(
        f"{column} has no level {value!r:.60} in the data that were fitted: {', '.join(texts[:30])}"
    )


def _number(value: Any, column: str) -> float:
    if isinstance(value, int | float | np.integer | np.floating) and np.isfinite(value):
        return float(value)
    raise InputError(f"{column} must be one finite number, not {value!r:.60}")


class Encoder:
    """A formula with the levels and transformations, such as a centre or knots, that some rows gave it."""

    def __init__(self, formula: Formula, columns: Mapping[str, Covariate]) -> None:
        import formulaic

        self.formula, self._columns = formula, columns
        self._levels: dict[str, list[Any]] = {}
        values = {key: self._coded(key, variable) for key, variable in formula.variables.items()}
        parsed = formulaic.Formula(formula.safe)
        # The law gives the level, so factors are always coded against a reference.
        self.wants_intercept = any(str(term) == "1" for term in parsed)
        terms = formulaic.Formula(f"{formula.safe} + 1")
        sizes = (np.prod([len(self._levels.get(f.expr, "11")) - 1.0 for f in t.factors]) for t in terms)
        if sum(sizes) > _MOST_COLUMNS:
            raise InputError(f"the effects {formula.text!r} have more than {_MOST_COLUMNS} coefficients")
        built = self._built(terms, values)
        self._spec, self.matrix = built.model_spec, np.asfortranarray(np.asarray(built, dtype=float)[:, 1:])
        self.names = [self._label(name) for name in self._spec.column_names[1:]]
        self.terms = [
            (self._label(str(term)), frozenset(factor.expr for factor in term.factors))
            for term, columns in self._spec.term_indices.items()
            for _ in columns
        ][1:]

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """formulaic's own objects are made anew, as they may change with its version."""
        return Encoder, (self.formula, self._columns)

    def _coded(self, key: str, variable: Variable) -> Array:
        column = self._columns[variable.column]
        if not variable.as_factor and column.is_numeric:
            return column.values.astype(float, copy=False)
        if not variable.as_factor and column.name in self.formula.computed:
            raise InputError(f"{column.name} does not hold numbers, so it cannot stand inside a function")
        levels, codes = levels_of(column)
        if len(levels) == 1:
            raise InputError(
                f"every unit has {column.name} = {level_text(levels[0])}, so it can have no effect"
            )
        first = 0 if variable.reference is None else _place(levels, variable.reference, column.name)
        order = [first, *range(first), *range(first + 1, len(levels))]
        self._levels[key] = [levels[i] for i in order]
        return np.argsort(order)[codes]

    def _built(self, spec: Any, values: Mapping[str, Array]) -> Any:
        import pandas as pd
        from formulaic.errors import FormulaicError

        columns = {
            key: pd.Categorical.from_codes(value, range(len(self._levels[key])))
            if key in self._levels
            else value
            for key, value in values.items()
        }
        context = {key: np.float64(text) for key, text in self.formula.numbers.items()} | {"sqrt": np.sqrt}
        frame = pd.DataFrame(columns, index=range(len(next(iter(values.values())))), copy=False)
        try:
            with np.errstate(all="ignore"):
                return spec.get_model_matrix(frame, context=context, output="pandas", na_action="ignore")
        except (FormulaicError, ValueError) as error:
            cause = self._label(str(error.__cause__ or error))
            raise InputError(f"cannot work out the effects {self.formula.text!r}: {cause}") from None

    def _label(self, text: str) -> str:
        def original(found: re.Match[str]) -> str:
            key, contrast, index = found.groups()
            name = self.formula.numbers.get(key) or self.formula.variables[key].label
            if index is None:
                return name
            return f"{name}[{contrast or ''}{level_text(self._levels[key][int(index)])}]"

        return _PLACEHOLDER.sub(original, text)

    def of_unit(self, unit: Mapping[str, Any]) -> Array:
        """The columns for one unit, which has a value for each covariate of the formula."""
        values = {
            key: np.array(
                [
                    _place(self._levels[key], unit[name], name)
                    if key in self._levels
                    else _number(unit[name], name)
                ]
            )
            for key, (name, _, _) in self.formula.variables.items()
        }
        row = np.asarray(self._built(self._spec, values), dtype=float)[0, 1:]
        if not np.isfinite(row).all():
            raise InputError(f"{self.names[np.isfinite(row).argmin()]} is not a finite number for this unit")
        return row


@dataclass(frozen=True, eq=False)
class Design:
    """The columns of one effect, which acts `on` time, hazard, odds or a parameter: those `chosen` of its
    encoder's. The matrix has a row for each row of the data that is fitted."""

    on: str
    encoder: Encoder
    chosen: tuple[int, ...]
    shares: Array  # of the units, in each row

    @classmethod
    def of(
        cls, on: str, formula: Formula, columns: Mapping[str, Covariate], rows: Array, counts: Array
    ) -> "Design":
        """`columns` and `counts` hold only these `rows` of the data."""
        encoder = Encoder(formula, columns) if formula.variables else None
        if encoder is None or not encoder.names:
            raise InputError(f"the effects {formula.text!r} on {on} have no term: leave them out")
        for name, finite in zip(encoder.names, np.isfinite(encoder.matrix).T, strict=True):
            if not finite.all():
                raise InputError(f"{name} is not a finite number in {listed_rows(rows[~finite])}")
        design = cls(on, encoder, tuple(range(len(encoder.names))), counts / counts.sum())
        design.check_rank()
        return design

    @cached_property
    def matrix(self) -> Array:
        whole = self.encoder.matrix
        return whole if len(self.chosen) == whole.shape[1] else whole[:, self.chosen]

    @property
    def names(self) -> list[str]:
        return [self.encoder.names[i] for i in self.chosen]

    @property
    def terms(self) -> dict[str, frozenset[str]]:
        """Each term with its factors."""
        return dict(self.encoder.terms[i] for i in self.chosen)

    def names_of(self, term: str) -> list[str]:
        return [self.encoder.names[i] for i in self.chosen if self.encoder.terms[i][0] == term]

    def without(self, terms: list[str]) -> "Design":
        return replace(self, chosen=tuple(i for i in self.chosen if self.encoder.terms[i][0] not in terms))

    def of_unit(self, unit: Mapping[str, Any]) -> Array:
        return self.encoder.of_unit(unit)[list(self.chosen)]

    @cached_property
    def mean(self) -> Array:
        """Over the units."""
        return self.shares @ self.matrix

    @cached_property
    def centred(self) -> Array:
        return self.matrix - self.mean

    @cached_property
    def _covariance(self) -> Array:
        return self.centred.T @ self.centred / len(self.matrix)

    @cached_property
    def spread(self) -> Array:
        return np.sqrt(self._covariance.diagonal())

    @cached_property
    def root(self) -> Array:
        """The triangular root of the columns' correlation matrix."""
        correlation = self._covariance / np.outer(self.spread, self.spread)
        if np.linalg.eigvalsh(correlation).min(initial=1) > _CLEARLY_APART:
            return np.linalg.cholesky(correlation).T
        return np.asarray(np.linalg.qr(self.centred / (self.spread * len(self.matrix) ** 0.5), mode="r"))

    def whitened(self, rows: Array | slice) -> Array:
        """Each column less those before it, in its standard deviations."""
        return self.centred[rows] @ np.linalg.inv(self.root * self.spread)

    def check_rank(self) -> None:
        names, least, most = self.names, self.matrix.min(axis=0), self.matrix.max(axis=0)
        size = np.maximum(most, -least)
        if len(names) >= len(self.matrix):
            raise InputError(
                f"{len(self.matrix)} rows cannot determine {len(names)} coefficients on {self.on}"
            )
        if (size > 1e150).any():
            raise InputError(f"{names[size.argmax()]} is too large to compute with: change its unit")
        if (empty := (size == 0) & [len(self.encoder.terms[i][1]) > 1 for i in self.chosen]).any():
            raise InputError(
                f"{names[empty.argmax()]} is 0 for every unit, as none has that combination. Leave the "
                "interaction out, or join some levels"
            )
        if (constant := most - least <= _ROUNDING * size).any():
            raise InputError(
                f"{names[constant.argmax()]} is the same for every unit, so it can have no effect"
            )
        if (dependent := np.abs(self.root.diagonal()) < _COLLINEAR + _ROUNDING * size / self.spread).any():
            last = int(dependent.argmax())
            weights = np.linalg.solve(self.root[:last, :last], self.root[:last, last])
            others = [name for name, weight in zip(names, weights, strict=False) if abs(weight) > 1e-6]
            raise InputError(
                f"the terms on {self.on} are collinear: {names[last]} follows from {', '.join(others)}, so "
                "the data cannot tell their effects apart. Leave one out"
            )
