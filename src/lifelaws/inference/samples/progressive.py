"""Progressive life tests, in which working units are withdrawn at each failure."""

from dataclasses import dataclass

import numpy as np

from lifelaws.data import Data, covariate_columns
from lifelaws.engine.arrays import Array

Observations = tuple[Array, Array, Array]  # lower and upper bounds, and counts, each (sample, observation)


@dataclass(frozen=True)
class ProgressiveTest:
    """`groups` go on test, each of `group_size` units of which only the first failure is seen. `removals`
    are those at the first failures, and there are none at later ones. The test stops at `end_time`."""

    groups: int
    removals: tuple[int, ...]
    group_size: int = 1
    end_time: float = np.inf
    row: int = 0  # of the `Data`, with the covariates that these units share

    @property
    def survivors(self) -> int:
        """The groups still on test at `end_time`."""
        return self.groups - len(self.removals) - sum(self.removals)

    def removals_at(self, failures: int) -> Array:
        return np.pad(np.array(self.removals, dtype=float), (0, failures - len(self.removals)))

    def hazards(self, draws: Array) -> Array:
        """The cumulative hazard at each failure, from uniform draws: the gaps between them are exponential,
        with the number of units on test for their rate."""
        leaving = self.removals_at(draws.shape[1]) + 1
        at_risk = self.group_size * (self.groups - np.cumsum(leaving) + leaving)
        return np.cumsum(-np.log1p(-draws) / at_risk, axis=1)


def observed(
    failures: Array, removed: Array, groups: int, group_size: int, end: Array | float
) -> Observations:
    """What tests show whose groups would fail at these times, (sample, failure), had they not ended."""
    seen = np.isfinite(failures) & (failures <= end)
    last = np.where(np.isfinite(end), end, failures.max(axis=1, keepdims=True, where=seen, initial=0))
    times, leaving = np.where(seen, failures, last), seen * (removed + 1.0)
    survivors = groups - leaving.sum(axis=1, keepdims=True)
    counts = np.hstack([seen, group_size * leaving - seen, group_size * survivors])
    lower = np.hstack([times, times, last])
    upper = np.where(np.arange(lower.shape[1]) < times.shape[1], lower, np.inf)
    used = counts.any(axis=0)
    return lower[:, used], upper[:, used], counts[:, used]


def progressive_tests(data: Data, rows: Array | None = None) -> tuple[ProgressiveTest, ...]:
    """One for each set of covariates among these rows. Without `rows`, for a model that ignores covariates,
    failures that come in increasing order are those of a single test. None if the data have no scheme."""
    if data.removals is None or data.exact.all():
        return ()
    # The survivors, if any, are one more entry after the failures.
    entries = np.append(np.flatnonzero(data.exact), [len(data.count) - 1] * bool(data.survivors)).astype(int)
    groups = np.append(data.removals + 1, data.survivors)[: len(entries)]
    columns = [np.unique(one.values[entries], return_inverse=True)[1] for one in covariate_columns(data)]
    if rows is None and (np.diff(data.lower[entries]) >= 0).all():
        columns = []
    test = np.unique([np.zeros(len(entries)), *columns], axis=1, return_inverse=True)[1].ravel()
    order = np.argsort(test, kind="stable")
    usable = np.ones(len(entries), dtype=bool) if rows is None else np.isin(entries, rows)
    return tuple(
        ProgressiveTest(
            int(groups[own].sum()),
            tuple(data.removals[own[own < len(data.removals)]].tolist()),
            data.group_size,
            data.end_time or np.inf,
            int(entries[own[0]]),
        )
        for own in np.split(order, np.flatnonzero(np.diff(test[order])) + 1)
        if usable[own[0]]
    )
