"""A fit as the package works with it. `lifelaws.Fit` is its public face."""

import math
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.flat_directions import Directions, directions
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.diagnose.open_sides import Sides, in_given_unit, open_sides
from lifelaws.inference.diagnose.optima import Optimum, local_maximum
from lifelaws.inference.diagnose.own_unit import OwnUnit, own_unit
from lifelaws.inference.diagnose.regularity import Regularity, estimates_threshold, regularity
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.diagnose.wording import message
from lifelaws.inference.problem import ONE_POINT, Problem
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.censored_goodness import censored_statistics
from lifelaws.inference.testing.criteria import CRITERIA, criteria
from lifelaws.inference.testing.goodness import statistics
from lifelaws.laws.core.member import Member

_TAIL_WEIGHTED = ("ad", "liao_shimokawa", "w_star", "a_star")
_NO_TAIL = math.log(1e-5)  # beyond a data point, where a law that does not end there leaves about 1/n


@dataclass(frozen=True, eq=False)
class Estimate:
    problem: Problem
    status: Status
    params: dict[str, float]
    loglik: float
    notes: tuple[Note, ...] = ()
    boundary: dict[str, float] = field(default_factory=dict)
    limit: str | None = None
    weak: dict[str, float] = field(default_factory=dict)
    coordinate_covariance: Array | None = None  # only for a regular optimum
    # Coordinates of the search's leading candidates, from which profiles and resamples start.
    starts: Array = field(default_factory=lambda: np.empty((0, 0)))
    optima: tuple[Optimum, ...] = ()  # the fit itself if it has values, and every other local optimum
    entry: str = ""  # in a study, the key of an entry that is more than its law

    def __setstate__(self, state: dict[str, Any]) -> None:
        """What a pickle had cached is worked out again, as another release may have meant another thing."""
        vars(self).update({one.name: state[one.name] for one in fields(self) if one.name in state})

    @property
    def key(self) -> str:
        """What tells it from the other fits of a comparison."""
        effects = ";".join(f"{on}~{text}" for on, text in self.problem.model.effects.items())
        return self.entry or (f"{self.model}[{effects}]" if effects else self.model)

    @property
    def model(self) -> str:
        return self.problem.model.name

    @property
    def method(self) -> str:
        return self.problem.method

    @property
    def n(self) -> int:
        return self.problem.samples.n

    @property
    def free(self) -> list[str]:
        return [name for name in self.params if name not in self.problem.held_values]

    @property
    def k(self) -> int:
        return len(self.free)

    @property
    def has_fixed(self) -> bool:
        """Whether the user held a parameter."""
        return bool(self.problem.held_values.keys() - self.problem.model.redundant().keys())

    @property
    def has_values(self) -> bool:
        return math.isfinite(self.loglik)

    @property
    def is_optimum(self) -> bool:
        return self.status in (Status.INTERIOR, Status.BOUNDARY)

    @property
    def local_maximum(self) -> Optimum | None:
        return local_maximum(self.status, self.optima)

    @property
    def non_regular(self) -> bool:
        """Whether the fitted or the limiting density breaks off at a data point."""
        return any(note.kind in (Kind.NON_REGULAR, Kind.THRESHOLD) for note in self.notes)

    @property
    def ends_abruptly(self) -> bool:
        """Whether the limiting density breaks off at a data point, though the law has no threshold there."""
        return any(note.kind is Kind.NON_REGULAR for note in self.notes)

    @property
    def own_unit(self) -> OwnUnit | None:
        return own_unit(self.problem) if self.is_optimum else None

    @cached_property
    def in_own_unit(self) -> "Estimate | None":
        """The same optimum in the unit of its sample's median time, where that makes a difference."""
        if not (own := self.own_unit):
            return None
        theta, matrix = own.forth(self.theta[None])[0], self.coordinate_covariance
        return replace(
            self,
            problem=own.problem,
            params=own.problem.params(theta),
            loglik=float(own.problem.loglik(theta[None], ONE_POINT)[0]),
            coordinate_covariance=None if matrix is None else own.covariance(theta, matrix),
            starts=own.forth(self.starts) if self.starts.size else self.starts,
        )

    @cached_property
    def regularity(self) -> Regularity:
        if self.status is Status.INTERIOR:
            judged = self.in_own_unit or self
            return regularity(judged.problem, judged.theta)
        return Regularity(threshold=estimates_threshold(self.problem))

    @cached_property
    def open_sides(self) -> dict[str, Sides]:
        """Of a fit that is otherwise regular."""
        if self.status is not Status.INTERIOR or self.regularity.reason:
            return {}
        judged = self.in_own_unit or self
        found = open_sides(judged.problem, judged.theta)
        return in_given_unit(found, unit, self.own_covariance) if (unit := self.own_unit) else found

    @property
    def theta(self) -> Array:
        return self.problem.model.coordinates(self.params, self.problem.samples.first_failure[0])

    @property
    def reported(self) -> dict[str, float]:
        """The parameters. Under effects, one without an estimate stands at its limit, or is NaN."""
        return {**self.params, **(self.boundary if self.problem.model.coefficients else {})}

    def require_values(self) -> None:
        if not self.has_values:
            raise InputError(f"{self.model} has no fitted distribution. {message(self.status, self.notes)}")

    @cached_property
    def member(self) -> Member:
        self.require_values()
        return self.problem.model.distribution(self.params)

    def given(self, covariates: Any) -> Member:
        """The distribution of a unit, which is refused if it has no estimate at the data's own times."""
        self.require_values()
        model, sample = self.problem.model.given(covariates), self.problem.samples
        if self.directions:
            middle = np.median(sample.times[sample.event], keepdims=True)
            gradient = model.linked("reliability", middle, self.theta[None], sample.first_failure)[1]
            if self.directions.undetermined(gradient).any():
                raise InputError(
                    f"the distribution of this unit has no estimate. {message(self.status, self.notes)}"
                )
        return model.distribution(self.params)

    @property
    def criteria(self) -> dict[str, float]:
        if self.is_optimum and self.method == "mle":
            return criteria(self.loglik, self.k, self.n)
        return dict.fromkeys(CRITERIA, math.nan)

    @property
    def goodness(self) -> dict[str, float]:
        self.require_values()
        # Each parameter costs Pearson's statistic between none and one degree of freedom, and nearly one only
        # in a regular fit. Counting none gives an upper bound on the p-value.
        regular = self.status is Status.INTERIOR and not (
            self.regularity.reason or self.regularity.held_at_first
        )
        found = statistics(*self.pooled, self.k if regular else 0)
        if not regular and "pearson_p" in found:
            found["pearson_p_is_bound"] = 1.0
        if not (sample := self.problem.samples).complete:
            distances = censored_statistics(self.problem.model, sample, self.theta[None])
            found |= {f"{name}_censored": float(value[0]) for name, value in distances.items()}
        # Pearson's degrees of freedom are known for one distribution only.
        known = (name for name in found if not (self.problem.model.effects and name.startswith("pearson")))
        return self.where_defined({name: found[name] for name in known})

    @cached_property
    def pooled(self) -> tuple[Member, Samples]:
        self.require_values()
        return self.problem.model.pooled(self.params, self.problem.samples)

    def where_defined(self, found: dict[str, float]) -> dict[str, float]:
        """A law that ends on a data point makes the tail-weighted statistics infinite by construction. Their
        finite values would only say where the solver stopped, so they and their p-values become NaN."""
        dist, sample = self.pooled
        first, last = sample.times[0, [0, -1]]
        origin, end = dist.support()
        on_an_end = first <= origin or last >= end
        if not (on_an_end or (self.non_regular and min(dist.logcdf(first), dist.logsf(last)) <= _NO_TAIL)):
            return found
        undefined = {name for name in found if name.startswith(_TAIL_WEIGHTED)}
        bounds = {name for name in undefined if name.endswith("_is_bound")}
        return {name: math.nan if name in undefined else found[name] for name in found if name not in bounds}

    @np.errstate(all="ignore")
    def _in_parameters(self, matrix: Array, power: float) -> Array:
        slopes = self.problem.model.slopes(self.params, self.problem.samples.first_failure[0])[
            ~self.problem.held
        ]
        slopes[(slopes == 0) | np.isinf(slopes)] = np.nan  # a baseline that floating point cannot show
        return matrix * slopes[:, None] ** power * slopes[None, :] ** power

    @cached_property
    def directions(self) -> Directions | None:
        """Of a boundary fit with effects: what it leaves open, and what it still determines."""
        if not (self.problem.model.coefficients and self.status is Status.BOUNDARY):
            return None
        return directions(self.problem, self.problem.solve(self.theta[None], ONE_POINT, iterations=0))

    @property
    def usable_covariance(self) -> Array | None:
        """In the coordinates: of a regular optimum, or of what a regular limit determines."""
        if self.directions and Note(Kind.LIMIT_ERRORS) in self.notes:
            return self.directions.covariance
        return self.coordinate_covariance

    @cached_property
    def own_covariance(self) -> Array:
        """Of each parameter's own coordinate. NaN for those without a standard error."""
        if (matrix := self.usable_covariance) is None:
            return np.full((len(self.params),) * 2, np.nan)
        jacobian = self.problem.model.jacobian(self.theta)
        known = np.array([name not in self.boundary for name in self.params])
        return np.where(known & known[:, None], jacobian @ matrix @ jacobian.T, np.nan)

    @property
    def _free_covariance(self) -> Array:
        return self.own_covariance[np.ix_(~self.problem.held, ~self.problem.held)]

    @property
    def covariance(self) -> Array:
        """Of the free parameters, as is `information`."""
        return self._in_parameters(self._free_covariance, 1)

    @property
    def information(self) -> Array:
        if self.coordinate_covariance is None:
            return np.full((self.k, self.k), np.nan)
        return self._in_parameters(np.linalg.inv(self._free_covariance), -1)

    @property
    def standard_errors(self) -> dict[str, float]:
        slopes = self._in_parameters(np.eye(self.k), 0.5).diagonal()
        errors = slopes * np.sqrt(self._free_covariance.diagonal())
        return dict(zip(self.free, map(float, errors), strict=True))
