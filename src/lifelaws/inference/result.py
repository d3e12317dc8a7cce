"""The result of fitting one law to one sample."""

import html
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference import intervals
from lifelaws.inference.criteria import CRITERIA, criteria
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.problem import Problem
from lifelaws.inference.status import Status
from lifelaws.laws.member import Member
from lifelaws.laws.public import Distribution, member_of
from lifelaws.laws.relations import redundant

if TYPE_CHECKING:
    import pandas as pd


def _frame(*args: Any, **options: Any) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and fitting does not need it

    return pd.DataFrame(*args, **options)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Read `status` first. For a boundary fit, `params` is a point so far along the way to the limit
    that the curve no longer changes; `boundary` says where they go and `limit` names the limiting law.
    Where no estimate exists at all, `params` are NaN."""

    _problem: Problem
    status: Status
    params: dict[str, float]
    loglik: float
    notes: tuple[str, ...] = ()
    boundary: dict[str, float] = field(default_factory=dict)
    limit: str | None = None
    weak: dict[str, float] = field(default_factory=dict)
    _covariance: Array | None = None  # of the coordinates
    _alternatives: Array = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def model(self) -> str:
        return self._problem.law.name

    @property
    def method(self) -> str:
        return self._problem.method

    @property
    def n(self) -> int:
        return self._problem.samples.n

    @property
    def k(self) -> int:
        """How many parameters were estimated."""
        return len(self._free)

    @property
    def message(self) -> str:
        return " ".join([self.status.meaning, *self.notes])

    @property
    def _free(self) -> list[str]:
        return [name for name in self.params if name not in self._problem.held_values]

    @property
    def _fixed(self) -> bool:
        """Whether the user held a parameter."""
        return bool(self._problem.held_values.keys() - redundant(self._problem.law).keys())

    @property
    def _has_values(self) -> bool:
        return math.isfinite(self.loglik)

    @property
    def _is_optimum(self) -> bool:
        return self.status in (Status.INTERIOR, Status.BOUNDARY)

    @property
    def _theta(self) -> Array:
        return self._problem.law.coordinates(self.params, self._problem.samples.first_failure[0])

    @cached_property
    def dist(self) -> Distribution:
        if not self._has_values:
            raise InputError(f"{self.model} has no fitted distribution. {self.message}")
        return Distribution(Member(self._problem.law, self.params))

    @property
    def criteria(self) -> dict[str, float]:
        """aic, aicc, bic and hqic; NaN unless the likelihood was maximised and is bounded."""
        if self._is_optimum and self.method == "mle":
            return criteria(self.loglik, self.k, self.n)
        return dict.fromkeys(CRITERIA, math.nan)

    @property
    def aic(self) -> float:
        return self.criteria["aic"]

    @property
    def bic(self) -> float:
        return self.criteria["bic"]

    def _in_parameters(self, matrix: Array, power: float) -> Array:
        first, free = self._problem.samples.first_failure[0], ~self._problem.held
        slopes = np.array([spec.slope(self.params[spec.name], first) for spec in self._problem.law.specs])[
            free
        ]
        with np.errstate(all="ignore"):
            return matrix * slopes[:, None] ** power * slopes[None, :] ** power

    @property
    def _free_covariance(self) -> Array:
        if self._covariance is None:
            return np.full((self.k, self.k), np.nan)
        return self._covariance[np.ix_(~self._problem.held, ~self._problem.held)]

    @property
    def covariance(self) -> "pd.DataFrame":
        """NaN unless the status is interior, as are `information` and `standard_errors`."""
        return _frame(self._in_parameters(self._free_covariance, 1), index=self._free, columns=self._free)

    @property
    def _information(self) -> Array:
        matrix = self._free_covariance
        return matrix if self._covariance is None else self._in_parameters(np.linalg.inv(matrix), -1)

    @property
    def information(self) -> "pd.DataFrame":
        """The observed information: the inverse of `covariance`."""
        return _frame(self._information, index=self._free, columns=self._free)

    @property
    def standard_errors(self) -> dict[str, float]:
        slopes = self._in_parameters(np.eye(self.k), 0.5).diagonal()
        return dict(
            zip(self._free, map(float, slopes * np.sqrt(self._free_covariance.diagonal())), strict=True)
        )

    def intervals(self, level: float = 0.95, method: str = "profile") -> "pd.DataFrame":
        """Confidence limits by "profile" likelihood or by "wald". An open end is the end of the
        parameter's domain. Limits that would mean nothing are NaN."""
        rows = intervals.limits(self, level, method)
        return _frame(
            [(self.params[name], *rows[name]) for name in self._free],
            index=self._free,
            columns=["estimate", "lower", "upper"],
        )

    def band(self, function: str, at: ArrayLike, level: float = 0.95) -> "pd.DataFrame":
        """Delta-method limits for "reliability" or "hazard" at times, or "quantile" at probabilities."""
        return _frame(intervals.band(self, function, np.atleast_1d(np.asarray(at, dtype=float)), level))

    def goodness_of_fit(self, bootstrap: int = 0, seed: int = 0) -> dict[str, float]:
        """Distances between data and fit; with `bootstrap` replicates, also p-values that allow for
        the estimated parameters."""
        from lifelaws.inference import bootstrap as resampling
        from lifelaws.inference.goodness import statistics

        found = statistics(member_of(self.dist), self._problem.samples, self.k)
        return found | (resampling.goodness_p_values(self, bootstrap, seed) if bootstrap else {})

    def _lines(self) -> tuple[str, list[tuple[str, str]]]:
        heading = f"{self._problem.law.title} by {ESTIMATORS[self.method].title}, n = {self.n}: {self.status}"
        errors, lines = self.standard_errors, []
        for name, value in self.params.items() if self._has_values else ():
            if name in self.boundary:
                lines.append((name, f"-> {self.boundary[name]:g}"))
            elif name not in errors:
                lines.append((name, f"{value:.6g} (held)"))
            else:
                lines.append(
                    (name, f"{value:.6g}" + (f" (SE {errors[name]:.3g})" if errors[name] >= 0 else ""))
                )
        scores = {"log-likelihood": self.loglik, "AIC": self.aic}
        return heading, lines + [
            (name, f"{value:.4f}") for name, value in scores.items() if math.isfinite(value)
        ]

    def __repr__(self) -> str:
        heading, lines = self._lines()
        return "\n".join([heading, *(f"  {name:<15} {text}" for name, text in lines), self.message])

    def _repr_html_(self) -> str:
        heading, lines = self._lines()
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{html.escape(text)}</td></tr>" for name, text in lines
        )
        return f"<b>{html.escape(heading)}</b><table>{rows}</table><p>{html.escape(self.message)}</p>"
