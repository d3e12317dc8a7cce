"""Estimates under a loss, and intervals, for parameters and for functions of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.inference.bayes import diagnostics
from lifelaws.inference.bayes.decay import Decay, integrable
from lifelaws.inference.bayes.losses import Loss
from lifelaws.inference.bayes.sampled import Sampled
from lifelaws.inference.bayes.traces import Trace
from lifelaws.inference.uncertainty.intervals import Limits, check_points, critical_value

LogIntegrand = Callable[[Array, Array], Array]  # of a quantity's value and the log of its size
INTERVALS = ("hpd", "equal_tailed")
# This share of an expectation, or of a variance, may lie beyond the draws; or twice its Monte Carlo error.
_MISSED_SHARE, _MISSED_VARIANCE = 0.005, 0.1
_LARGEST_TERM = 0.1  # one draw's share of an average


class Flaw(StrEnum):
    """Why an estimate is NaN or, for the last, has no Monte Carlo error."""

    NO_POSTERIOR = "no_posterior"
    NOT_POSITIVE = "not_positive"
    INFINITE = "infinite"
    UNDECIDED = "undecided"
    BEYOND_DRAWS = "beyond_draws"

    @property
    def words(self) -> str:
        """What follows the name of the estimate in a sentence."""
        return {
            "no_posterior": "has no posterior to come from",
            "not_positive": "is defined only for a positive quantity",
            "infinite": "does not exist: the expectation that defines it is infinite",
            "undecided": "is left out: the tail could not be followed far enough to show that it exists",
            "beyond_draws": "exists, but depends on a tail that the draws do not reach, and may be far off",
        }[self]


@dataclass(frozen=True)
class BayesEstimate:
    value: float = math.nan
    mcse: float = math.nan
    flaw: Flaw | None = None


class Quantity(ABC):
    """A number that each draw has."""

    positive: bool

    def __init__(self, posterior: Sampled) -> None:
        self.posterior = posterior

    @abstractmethod
    def at(self, z: Array) -> tuple[Array, Array]:
        """The value, and the log of its size, which is known where the value rounds to 0 or overflows."""

    @abstractmethod
    def _tails(self, integrand: LogIntegrand) -> Iterator[bool | None]:
        """For each tail, whether the integrand has a finite expectation there."""

    @cached_property
    def _drawn(self) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            return self.at(self.posterior.z)

    @cached_property
    def _at_rungs(self) -> dict[Trace, tuple[Array, Array]]:
        return {trace: self.at(trace.z) for trace in self._traces}

    @property
    def _traces(self) -> list[Trace]:
        return [trace for trace in (*self.posterior.traces, *self.posterior.rays) if len(trace.z)]

    @property
    def draws(self) -> Array:
        return self._drawn[0]

    def _prior_decay(self, trace: Trace) -> Decay:
        density = self.posterior.density
        return density.axes[trace.axis].prior_decay(trace.side, density.first)

    def _flaw(self, integrand: LogIntegrand, tolerated: float = _MISSED_SHARE) -> Flaw | None:
        if not self.posterior.has_draws:
            return Flaw.NO_POSTERIOR
        terms, tails = integrand(*self._drawn), set(self._tails(integrand))
        if False in tails or (terms == np.inf).any():
            return Flaw.INFINITE
        if None in tails or np.isnan(terms).any():
            return Flaw.UNDECIDED
        if (top := terms.max()) == -np.inf:
            return None
        scaled = np.exp(terms - top)
        log_total = top + np.log(scaled.mean()) + self.posterior.log_integral
        missed = [
            trace.log_mass_beyond(trace.distance_of(self.posterior.z).max(), integrand(*values)) - log_total
            for trace, values in self._at_rungs.items()
            if trace.factors is not None
        ]
        allowed = max(tolerated, 2 * scaled.std() / scaled.mean() / math.sqrt(len(scaled)))
        if max(missed, default=-np.inf) > math.log(allowed) or 1 / scaled.sum() > _LARGEST_TERM:
            return Flaw.BEYOND_DRAWS
        return None

    @np.errstate(all="ignore")
    def estimate(self, loss: Loss, with_error: bool = True) -> BayesEstimate:
        if not self.posterior.has_draws:
            return BayesEstimate(flaw=Flaw.NO_POSTERIOR)
        if loss.kind == "absolute":
            return BayesEstimate(
                self.median, diagnostics.error_of_median(self.draws) if with_error else math.nan
            )
        if loss.kind == "entropy" and not self.positive:
            return BayesEstimate(flaw=Flaw.NOT_POSITIVE)
        if (flaw := self._flaw(loss.log_integrand)) not in (None, Flaw.BEYOND_DRAWS):
            return BayesEstimate(flaw=flaw)
        # The estimate is a function of the average of `terms`, with this slope.
        terms, value, slope = self.draws, self.draws.mean(), 1.0
        if loss.kind != "squared":
            logs = loss.log_integrand(*self._drawn)
            terms = np.expm1(logs - logs.max())  # keeps its digits where the logs barely differ
            value = -(logs.max() + np.log1p(terms.mean())) / loss.constant
            slope = 1 / (1 + terms.mean()) / abs(loss.constant)
            if loss.kind == "entropy":
                value, slope = np.exp(value), np.exp(value) * slope
        error = slope * diagnostics.error_of_mean(terms) if with_error and not flaw else math.nan
        return BayesEstimate(float(value), float(error), flaw)

    @np.errstate(all="ignore")
    def deviation(self) -> BayesEstimate:
        mean = self.draws.mean() if self.posterior.has_draws else math.nan

        def log_square(value: Array, log_size: Array) -> Array:
            return 2 * np.where(
                np.isinf(value), log_size, np.log(np.abs(value - np.nan_to_num(mean, posinf=0)))
            )

        if (flaw := self._flaw(log_square, _MISSED_VARIANCE)) not in (None, Flaw.BEYOND_DRAWS):
            return BayesEstimate(flaw=flaw)
        unit = np.abs(self.draws - mean).max() or 1.0
        return BayesEstimate(float(unit * (self.draws / unit).std(ddof=1)), flaw=flaw)

    def _quantiles(self, *probabilities: float) -> list[float]:
        if not self.posterior.has_draws:
            return [math.nan] * len(probabilities)
        return np.quantile(self.draws, probabilities, method="closest_observation").tolist()

    @property
    def median(self) -> float:
        return self._quantiles(0.5)[0]

    def interval(self, level: float, kind: str = "hpd") -> Limits:
        critical_value(level)
        if kind not in INTERVALS:
            raise InputError(f"the interval is 'hpd' or 'equal_tailed', not {kind!r}")
        if kind == "hpd" and self.posterior.has_draws and not np.isnan(self.draws).any():
            return diagnostics.shortest_interval(self.draws, level)
        lower, upper = self._quantiles((1 - level) / 2, (1 + level) / 2)
        return lower, upper


class OfParameter(Quantity):
    """Its traces give its marginal density, and the integrand is known all the way out."""

    def __init__(self, posterior: Sampled, name: str) -> None:
        super().__init__(posterior)
        self._index = posterior.density.names.index(name)
        self._axis = posterior.density.axes[self._index]
        self.positive = self._axis.lower >= 0

    def _along(self, z: Array) -> tuple[Array, Array]:
        position = self._axis.at(z, self.posterior.density.first)
        return position.value, position.log_size

    def at(self, z: Array) -> tuple[Array, Array]:
        return self._along(z[:, self._index])

    @property
    def _traces(self) -> list[Trace]:
        return [trace for trace in self.posterior.traces if trace.axis == self._index and len(trace.z)]

    def _tails(self, integrand: LogIntegrand) -> Iterator[bool | None]:
        for trace in self.posterior.traces:
            if trace.axis == self._index and (trace.main or trace.decay):
                own = self._axis.decay(lambda z: integrand(*self._along(z)), trace.side)
                finite = own.bounded or integrable(trace.decay or Decay(), self._prior_decay(trace), own)
                # Where the trace is lost, the likelihood is at least bounded, so the prior may suffice.
                yield finite if trace.decay else finite or None


class OfFunction(Quantity):
    """A unit's reliability or hazard at a time, or a quantile. It is known along every trace and ray."""

    positive = True

    def __init__(self, posterior: Sampled, function: str, point: float, given: Any = None) -> None:
        super().__init__(posterior)
        check_points(function, np.array([point]))
        self._function, self._point, self._unit = function, point, posterior.unit(given)

    def at(self, z: Array) -> tuple[Array, Array]:
        density = self.posterior.density
        first = np.full(len(z), density.first)
        linked = self._unit.linked(self._function, np.array([self._point]), density.theta(z), first)[0][:, 0]
        log_value = -np.logaddexp(0, linked) if self._function == "reliability" else linked
        return np.exp(log_value), log_value

    def _tails(self, integrand: LogIntegrand) -> Iterator[bool | None]:
        for trace, values in self._at_rungs.items():
            terms = integrand(*values)
            known = int(np.logical_and.accumulate(np.isfinite(terms)).sum())
            own = trace.decay_of(terms[:known])
            # An integrand that overflows has outrun a density that does not. But a hazard is a ratio, and
            # may be infinite only because the reliability has underflowed.
            infinite = (terms == np.inf) & np.isfinite(trace.log_mass)
            if (infinite & ((values[1] < np.inf) | (self._function != "hazard") | (own is None))).any():
                yield False
            elif own and trace.decay and terms[known - 1] > terms[known - 2] + 1:
                finite = integrable(trace.decay, self._prior_decay(trace), own)
                if finite is None:  # both are faster than any named form, so the last rungs decide
                    finite = bool(np.diff((trace.log_mass + terms)[known - 2 : known])[0] < 0)
                yield finite
