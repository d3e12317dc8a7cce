"""A data set as the cache holds it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lifelaws.covariates import Covariate, Kind
from lifelaws.data import Data, covariate_columns


@dataclass(frozen=True)
class CovariateRecord:
    """A `Covariate` in plain lists."""

    name: str
    kind: Kind
    values: list[float]
    levels: list[Any]

    @property
    def covariate(self) -> Covariate:
        values = np.array(self.values, dtype=float if self.kind == "number" else np.int64)
        return Covariate(self.name, self.kind, values, tuple(self.levels))


@dataclass(frozen=True)
class DataRecord:
    """`read` says how the file was understood. An observation failed by its time (event 1) or outlived it
    (event 0).

    Compute with `data`: the times and events alone leave out the optional fields. `lower` is the last
    time at which each observation was seen working, and is held only if some failure's time is not exact.
    A progressive sample is held row by row like any other, with its scheme beside it.
    """

    name: str
    title: str
    quantity: str
    unit: str | None
    source: str | None
    read: str
    notes: list[str]
    times: list[float]
    event: list[int]
    lower: list[float] | None = None
    count: list[int] | None = None
    entry: list[float] | None = None
    covariates: list[CovariateRecord] = field(default_factory=list)
    removals: list[int] | None = None
    group_size: int = 1
    end_time: float | None = None
    survivors: int = 0
    left_out: str = ""  # a sentence on the units that lack a covariate which the models need

    @property
    def data(self) -> Data:
        covariates = tuple(one.covariate for one in self.covariates)
        if self.removals is not None:
            failures = np.flatnonzero(self.event)
            rows = np.append(failures, -1) if self.survivors else failures
            return Data.progressive(
                np.array(self.times)[failures],
                self.removals,
                self.group_size,
                covariates=tuple(one[rows] for one in covariates),
                end_time=self.end_time,
                survivors=self.survivors,
            )
        if self.lower is None:
            return Data(self.times, self.event, self.count, self.entry, covariates=covariates)
        upper = np.where(self.event, self.times, np.inf)
        return Data(lower=self.lower, upper=upper, count=self.count, entry=self.entry, covariates=covariates)


def stored_fields(data: Data) -> dict[str, Any]:
    """The fields of a `DataRecord` that hold the sample."""
    return {
        "times": np.where(data.right_censored, data.lower, data.upper).tolist(),
        "event": (~data.right_censored).astype(int).tolist(),
        "lower": None if (data.exact | data.right_censored).all() else data.lower.tolist(),
        "count": None if data.n == len(data.count) else data.count.astype("int64").tolist(),
        "entry": data.entry.tolist() if data.entry.any() else None,
        "covariates": [
            CovariateRecord(one.name, one.kind, one.values.tolist(), list(one.levels))
            for one in covariate_columns(data)
        ],
        "removals": None if data.removals is None else data.removals.tolist(),
        "group_size": data.group_size,
        "end_time": data.end_time,
        "survivors": data.survivors,
    }
