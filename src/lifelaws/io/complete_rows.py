"""Rows that lack a covariate. They are left out for every model alike, or criteria could not be compared."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from lifelaws.data import Data, covariate_columns
from lifelaws.errors import InputError, first_few


def gaps(data: Data, names: Collection[str]) -> dict[str, NDArray[np.bool_]]:
    """Where values are missing, for those of these covariates that lack any."""
    return {
        one.name: one.missing for one in covariate_columns(data) if one.name in names and one.missing.any()
    }


def gaps_in_words(data: Data, names: Collection[str]) -> str:
    parts = []
    for name, mask in gaps(data, names).items():
        rows = (np.flatnonzero(mask) + 1).tolist()
        parts.append(f"{name} in {'observation' if len(rows) == 1 else 'observations'} {first_few(rows, 10)}")
    return "; ".join(parts)


def complete_rows(data: Data, names: Collection[str]) -> tuple[Data, str]:
    """The rows that have all these covariates, and a sentence on the others."""
    if not (absent := gaps(data, names)):
        return data, ""
    if not (kept := ~np.any(list(absent.values()), axis=0)).any():
        raise InputError(f"no row has all its covariates: missing are {gaps_in_words(data, names)}")
    rest = Data(
        lower=data.lower[kept],
        upper=data.upper[kept],
        count=data.count[kept],
        entry=data.entry[kept],
        covariates=tuple(one[kept] for one in covariate_columns(data)),
    )
    lost = data.n - rest.n
    return rest, (
        f"Of the {data.n:,} units read, {lost:,} {'is' if lost == 1 else 'are'} left out of every model "
        f"for a missing covariate: {gaps_in_words(data, names)}."
    )
