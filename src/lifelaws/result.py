"""The public result of fitting one law to one sample."""

import html
import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lifelaws.inference.diagnose import wording
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.samples.resampling import why_no_resamples
from lifelaws.inference.testing.bootstrap import goodness_p_values
from lifelaws.inference.uncertainty import intervals
from lifelaws.inference.uncertainty.bootstrap_intervals import bootstrap_intervals
from lifelaws.inference.uncertainty.profile import profile_pieces
from lifelaws.laws.public import Distribution

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def _frame(*args: Any, **options: Any) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and fitting does not need it

    return pd.DataFrame(*args, **options)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Read `status` first. For a boundary fit, `params` is a point so far along the way to the limit
    that the curve no longer changes; `boundary` says where they go and `limit` names the limiting law.
    Where no estimate exists at all, `params` are NaN."""

    _estimate: Estimate

    @property
    def status(self) -> Status:
        return self._estimate.status

    @property
    def params(self) -> dict[str, float]:
        return self._estimate.params

    @property
    def loglik(self) -> float:
        return self._estimate.loglik

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(map(wording.sentence, self._estimate.notes))

    @property
    def message(self) -> str:
        return wording.message(self.status, self._estimate.notes)

    @property
    def boundary(self) -> dict[str, float]:
        return self._estimate.boundary

    @property
    def limit(self) -> str | None:
        return self._estimate.limit

    @property
    def weak(self) -> dict[str, float]:
        return self._estimate.weak

    @property
    def non_regular(self) -> bool:
        """Whether the fitted or the limiting density breaks off at a data point, where AIC, Wald
        intervals and chi-square tests have no justification."""
        return self._estimate.non_regular

    @property
    def optima(self) -> "pd.DataFrame":
        """This fit and every other local optimum that the search found, best first."""
        rows = [
            {**one.params, "loglik": one.loglik, "status": one.status.value} for one in self._estimate.optima
        ]
        return _frame(rows, columns=[*self.params, "loglik", "status"])

    @property
    def model(self) -> str:
        return self._estimate.model

    @property
    def method(self) -> str:
        return self._estimate.method

    @property
    def n(self) -> int:
        """How many units there are, censored ones included."""
        return self._estimate.n

    @property
    def k(self) -> int:
        """How many parameters were estimated."""
        return self._estimate.k

    @cached_property
    def dist(self) -> Distribution:
        return Distribution(self._estimate.member)

    @property
    def criteria(self) -> dict[str, float]:
        """aic, aicc, bic and hqic; NaN unless the likelihood was maximised and is bounded."""
        return self._estimate.criteria

    @property
    def aic(self) -> float:
        return self.criteria["aic"]

    @property
    def bic(self) -> float:
        return self.criteria["bic"]

    @property
    def covariance(self) -> "pd.DataFrame":
        """NaN unless the status is interior, as are `information` and `standard_errors`."""
        return _frame(self._estimate.covariance, index=self._estimate.free, columns=self._estimate.free)

    @property
    def information(self) -> "pd.DataFrame":
        """The observed information: the inverse of `covariance`."""
        return _frame(self._estimate.information, index=self._estimate.free, columns=self._estimate.free)

    @property
    def standard_errors(self) -> dict[str, float]:
        return self._estimate.standard_errors

    def intervals(
        self, level: float = 0.95, method: str = "profile", *, replicates: int = 999, seed: int = 0
    ) -> "pd.DataFrame":
        """Confidence limits by "profile" likelihood, by "wald", or by "bootstrap" with these `replicates`
        and `seed`. An open end is the end of the parameter's domain. Limits that would mean nothing are
        NaN. If a profile set has a gap, `lower` and `upper` are its hull, and a further column, `pieces`,
        lists each parameter's intervals."""
        if method == "bootstrap":
            found = bootstrap_intervals(self._estimate, level, replicates, seed)
            if found.reason:
                warnings.warn(found.reason, stacklevel=2)
            rows = found.limits
        else:
            rows = intervals.limits(self._estimate, level, method)
        frame = _frame(
            [(self.params[name], *rows[name]) for name in self._estimate.free],
            index=self._estimate.free,
            columns=["estimate", "lower", "upper"],
        )
        profiled = method == "profile" and self._estimate.is_optimum
        if profiled and (pieces := profile_pieces(self._estimate, rows, intervals.critical_value(level))):
            frame["pieces"] = [pieces.get(name, [rows[name]]) for name in self._estimate.free]
        return frame

    def band(self, function: str, at: ArrayLike, level: float = 0.95) -> "pd.DataFrame":
        """Delta-method limits for "reliability" or "hazard" at times, or "quantile" at probabilities."""
        points = np.atleast_1d(np.asarray(at, dtype=float))
        return _frame(intervals.band(self._estimate, function, points, level))

    def goodness_of_fit(self, bootstrap: int = 0, seed: int = 0) -> dict[str, float]:
        """Distances between data and fit; with `bootstrap` replicates, also p-values that allow for
        the estimated parameters. A p-value that is only an upper bound has a companion, `<name>_is_bound`."""
        sample = self._estimate.problem.samples
        found = self._estimate.goodness
        if bootstrap and sample.complete and (reason := why_no_resamples(sample)):
            warnings.warn(reason, stacklevel=2)
        if bootstrap:
            found |= goodness_p_values(self._estimate, bootstrap, seed)
        return found

    def plot(self, level: float = 0.95) -> "Figure":
        """P-P and Q-Q plots, the hazard, and each parameter's profile likelihood. A notebook shows the
        figure; a script can call its `savefig`."""
        from lifelaws.study.figures.diagnostics import plot  # loads matplotlib

        return plot(self._estimate, level)

    def _lines(self) -> tuple[str, list[tuple[str, str]]]:
        title = self._estimate.problem.law.title
        heading = f"{title} by {ESTIMATORS[self.method].title}, n = {self.n}: {self.status}"
        errors, lines = self.standard_errors, []
        for name, value in self.params.items() if self._estimate.has_values else ():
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


def estimate_of(fit: Fit) -> Estimate:
    return fit._estimate
