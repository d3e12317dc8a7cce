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
from lifelaws.inference.bayes.losses import SQUARED, Loss
from lifelaws.inference.bayes.sampled import Sampled
from lifelaws.inference.bayes.traces import Trace
from lifelaws.inference.bayes.weighted import log_expectation
from lifelaws.inference.uncertainty.bands import check_points
from lifelaws.inference.uncertainty.intervals import Limits, critical_value

LogIntegrand = Callable[[Array, Array], Array]  # of a quantity's value and the log of its size
INTERVALS = ("hpd", "equal_tailed")
# This share of an expectation, or of a variance, may lie beyond the draws; or twice its Monte Carlo error.
_MISSED_SHARE, _MISSED_VARIANCE = 0.005, 0.1
_LARGEST_TERM = 0.1  # one draw's share of an average
_ACROSS = np.outer([-1, 1], [3.0, 10.0, 30.0, 100.0, 3000.0]).ravel()  # in standard deviations
_NEAR_OVERFLOW = 1e200
_RUNAWAY = 1e4  # log of a last rung's part of an expectation, over the largest term among the draws
_UNACCOUNTED = 3.0  # log of the factor by which Laplace's approximation may overstate a mass


class Flaw(StrEnum):
    """Why an estimate is NaN."""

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
            "beyond_draws": "is left out: it depends on a tail that could not be sampled",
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
        self._of_tails: dict[Loss, BayesEstimate] = {}  # kept, as each takes a run of the sampler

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

    def _log_weights(self, integrand: LogIntegrand) -> dict[Trace, Array]:
        """The log of the factor by which the integrand changes the mass at each rung."""
        return {
            trace: integrand(*values) for trace, values in self._at_rungs.items() if trace.factors is not None
        }

    def _flaw(self, integrand: LogIntegrand, tolerated: float = _MISSED_SHARE) -> Flaw | None:
        terms, tails = integrand(*self._drawn), set(self._tails(integrand))
        if False in tails or (terms == np.inf).any():
            return Flaw.INFINITE
        if None in tails or np.isnan(terms).any():
            return Flaw.UNDECIDED
        if (top := terms.max()) == -np.inf:
            return None
        if self._runs_away(weights := self._log_weights(integrand), top):
            return Flaw.INFINITE
        scaled = np.exp(terms - top)
        allowed = max(tolerated, 2 * scaled.std() / scaled.mean() / math.sqrt(len(scaled)))
        if (
            self._log_missed(weights) > top + math.log(allowed * scaled.mean())
            or 1 / scaled.sum() > _LARGEST_TERM
        ):
            return Flaw.BEYOND_DRAWS
        return None

    def _log_missed(self, weights: dict[Trace, Array]) -> float:
        """Roughly, the part of an expectation that lies along a trace, beyond the draws."""
        parts = (
            trace.log_mass_beyond(trace.distance_of(self.posterior.z).max(), own)
            for trace, own in weights.items()
        )
        return max(parts, default=-np.inf) - self.posterior.log_integral

    def _runs_away(self, weights: dict[Trace, Array], log_largest: float) -> bool:
        """Whether the expectation's mass is vast at the end of a trace, and still rising. A parameter's
        `_tails` have shown that already."""
        return False

    def _log_expectation(self, integrand: LogIntegrand) -> BayesEstimate:
        """From a sample of its own, which must account for what the traces show."""
        value, error = log_expectation(self.posterior, lambda z: integrand(*self.at(z)))
        if value == math.inf:
            return BayesEstimate(flaw=Flaw.INFINITE)
        if not value > self._log_missed(self._log_weights(integrand)) - _UNACCOUNTED:
            return BayesEstimate(flaw=Flaw.BEYOND_DRAWS)
        return BayesEstimate(value, error)

    def _from_draws(self, loss: Loss, with_error: bool) -> BayesEstimate:
        if loss.kind == "squared":
            error = diagnostics.error_of_mean(self.draws) if with_error else math.nan
            return BayesEstimate(float(self.draws.mean()), error)
        logs = loss.log_integrand(*self._drawn)
        terms = np.expm1(logs - logs.max())  # keeps its digits where the logs barely differ
        error = diagnostics.error_of_mean(terms) / (1 + terms.mean()) if with_error else math.nan
        return BayesEstimate(*loss.estimate(logs.max() + np.log1p(terms.mean()), error))

    def _from_tail(self, loss: Loss, integrand: LogIntegrand) -> BayesEstimate:
        found = self._log_expectation(integrand)
        return found if found.flaw else BayesEstimate(*loss.estimate(found.value, found.mcse))

    def _signed_mean_from_tails(self) -> BayesEstimate:
        """With u = asinh((x - centre)/unit), x is centre + unit (e^u - e^-u)/2: two positive terms."""
        centre = self.median
        unit = float(np.median(np.abs(self.draws - self.median)))
        above = self._from_tail(SQUARED, lambda x, _: np.arcsinh((x - centre) / unit))
        below = self._from_tail(SQUARED, lambda x, _: np.arcsinh((centre - x) / unit))
        return BayesEstimate(
            centre + unit * (above.value - below.value) / 2,
            unit * math.hypot(above.mcse, below.mcse) / 2,
            above.flaw or below.flaw,
        )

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
        if (flaw := self._flaw(loss.log_integrand)) is Flaw.BEYOND_DRAWS:
            if loss not in self._of_tails:
                signed = loss.kind == "squared" and not self.positive
                self._of_tails[loss] = (
                    self._signed_mean_from_tails() if signed else self._from_tail(loss, loss.log_integrand)
                )
            return self._of_tails[loss]
        return BayesEstimate(flaw=flaw) if flaw else self._from_draws(loss, with_error)

    @cached_property
    @np.errstate(all="ignore")
    def deviation(self) -> BayesEstimate:
        if (mean := self.estimate(SQUARED, with_error=False)).flaw:
            return mean

        def log_square(value: Array, log_size: Array) -> Array:
            return 2 * np.where(np.isinf(value), log_size, np.log(np.abs(value - mean.value)))

        if (flaw := self._flaw(log_square, _MISSED_VARIANCE)) not in (None, Flaw.BEYOND_DRAWS):
            return BayesEstimate(flaw=flaw)
        log_drawn = np.logaddexp.reduce(log_square(*self._drawn)) - math.log(len(self.draws) - 1)
        if not flaw:
            return BayesEstimate(float(np.exp(log_drawn / 2)))
        # The draws' own variance is added and taken off again, so that the function has no zero.
        log_sum = self._log_expectation(lambda *at: np.logaddexp(log_square(*at), log_drawn))
        value = float(np.exp(log_sum.value / 2) * np.sqrt(-np.expm1(log_drawn - log_sum.value)))
        return BayesEstimate(flaw=log_sum.flaw or flaw) if math.isnan(value) else BayesEstimate(value)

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
                finite = own.bounded or integrable(
                    trace.decay or Decay(), trace.prior_decay(self.posterior.density), own
                )
                # Where the trace is lost, the likelihood is at least bounded, so the prior may suffice.
                yield finite if trace.decay else finite or None


class OfFunction(Quantity):
    """A unit's reliability or hazard at a time, or a quantile. It is known along every trace and ray."""

    positive = True

    def __init__(self, posterior: Sampled, function: str, point: float, given: Any = None) -> None:
        super().__init__(posterior)
        check_points(function, np.array([point]))
        self._function = function
        self._point = point
        self._unit = posterior.unit(given)

    def at(self, z: Array) -> tuple[Array, Array]:
        density = self.posterior.density
        first = np.full(len(z), density.first)
        linked = self._unit.linked(self._function, np.array([self._point]), density.theta(z), first)[0][:, 0]
        log_value = -np.logaddexp(0, linked) if self._function == "reliability" else linked
        return np.exp(log_value), log_value

    @cached_property
    def _beside_rungs(self) -> tuple[Array, Array]:
        """The function, and the fall of the log density, on a line across each rung. The line runs where the
        function changes most for a given fall. Both are shaped (point on the line, rung)."""
        traces = [trace for trace in self._traces if trace.factors is not None]
        z = np.concatenate([trace.z for trace in traces])
        across = np.concatenate([trace.factors_across for trace in traces])

        def moved(steps: Array) -> Array:
            return (z + steps).reshape(-1, z.shape[1])

        slopes = self.at(moved(across.transpose(2, 0, 1)))[1].reshape(-1, len(z)) - self.at(z)[1]
        slopes = np.nan_to_num(slopes / np.abs(slopes).max(axis=0))
        line = moved(_ACROSS[:, None, None] * np.einsum("rij,jr->ri", across, slopes))
        falls = self.posterior.density(z) - self.posterior.density(line).reshape(-1, len(z))
        values, known = np.full((2, *falls.shape), np.nan), np.isfinite(falls)
        values[:, known] = self.at(line[known.ravel()])
        return values, falls

    def _log_weights(self, integrand: LogIntegrand) -> dict[Trace, Array]:
        """The integrand can move the peak far off a trace. Under a lognormal law, e^mu moves it by sigma^2/n,
        and so may have no mean although it is small along every trace."""
        if not (at_rungs := super()._log_weights(integrand)) or self.posterior.z.shape[1] == 1:
            return at_rungs
        values, falls = self._beside_rungs
        beside = integrand(*values) - np.maximum(falls, 0)
        best = np.where(np.isfinite(beside), beside, -np.inf).max(axis=0)
        parts = np.split(best, np.cumsum([len(trace.z) for trace in at_rungs])[:-1])
        return {
            trace: np.maximum(own, part) for (trace, own), part in zip(at_rungs.items(), parts, strict=True)
        }

    def _runs_away(self, weights: dict[Trace, Array], log_largest: float) -> bool:
        for trace, own in weights.items():
            mass = trace.log_mass + own - self.posterior.log_integral
            mass = mass[np.isfinite(mass) & (trace.log_mass > -_NEAR_OVERFLOW)]
            if len(mass) and mass[-1] == mass.max() > log_largest + _RUNAWAY:
                return True
        return False

    def _tails(self, integrand: LogIntegrand) -> Iterator[bool | None]:
        for trace, values in self._at_rungs.items():
            terms = integrand(*values)
            known = int(np.logical_and.accumulate(np.isfinite(terms)).sum())
            own = trace.decay_of(terms[:known])
            # An integrand that overflows has outrun a density whose log is far from overflowing. But a hazard
            # is a ratio, and may be infinite only because the reliability has underflowed.
            infinite = (terms == np.inf) & (trace.log_mass > -_NEAR_OVERFLOW)
            if (infinite & ((values[1] < np.inf) | (self._function != "hazard") | (own is None))).any():
                yield False
            elif own and trace.decay and terms[known - 1] > terms[known - 2] + 1:
                finite = integrable(trace.decay, trace.prior_decay(self.posterior.density), own)
                if finite is None:  # both are faster than any named form, so the last rungs decide
                    finite = bool(np.diff((trace.log_mass + terms)[known - 2 : known])[0] < 0)
                yield finite
