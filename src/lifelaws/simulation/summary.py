"""The records in which a simulation's results are kept."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

from lifelaws.io.serialisation import IF_SET
from lifelaws.simulation.optimisers import CONVERGED

# Losses of log-likelihood that count as short of the converged fit, and as far short.
SHORT = 0.01  # an estimate a seventh of a standard error away
FAR_SHORT = 1.92  # the drop that ends a 95% profile interval


@dataclass(frozen=True)
class SummaryRow:
    """One estimator's performance for one target in one scenario. Each measure is followed by its
    Monte Carlo standard error. A measure that does not apply to the row's optimiser is NaN."""

    truth: dict[str, float]
    censoring: dict[str, Any] | None
    estimator: str
    n: int
    parameter: str
    true: float
    mean: float
    mean_mcse: float
    bias: float
    bias_mcse: float
    mse: float
    mse_mcse: float
    rmse: float
    rmse_mcse: float
    median: float
    median_mcse: float
    median_bias: float
    median_bias_mcse: float
    median_absolute_error: float
    median_absolute_error_mcse: float
    empirical_se: float
    empirical_se_mcse: float
    model_se: float
    model_se_mcse: float
    coverage: float
    coverage_mcse: float
    width: float
    width_mcse: float
    median_width: float
    median_width_mcse: float
    not_interior: float
    not_interior_mcse: float
    asymptotic_se: float
    replicates: int
    n_interior: int
    n_boundary: int
    n_unbounded: int
    n_failed: int
    censored: float
    optimiser: str = CONVERGED
    n_stopped: int = 0
    n_exhausted: int = 0
    loglik_lost: float = math.nan
    loglik_lost_mcse: float = math.nan
    median_loglik_lost: float = math.nan
    median_loglik_lost_mcse: float = math.nan
    max_loglik_lost: float = math.nan
    short: float = math.nan
    short_mcse: float = math.nan
    far_short: float = math.nan
    far_short_mcse: float = math.nan
    ahead: float = math.nan
    ahead_mcse: float = math.nan
    n_threshold: int = 0  # boundary or unbounded through a threshold alone, and counted as estimates
    # The intervals that a fit shows. For a parameter, `coverage` is that of estimate ± z SE instead.
    link_coverage: float = math.nan
    link_coverage_mcse: float = math.nan
    link_median_width: float = math.nan
    link_median_width_mcse: float = math.nan
    profile_coverage: float = math.nan
    profile_coverage_mcse: float = math.nan

    @property
    def customary(self) -> bool:
        return self.optimiser != CONVERGED

    @property
    def used(self) -> int:
        """How many replicates the moments are over."""
        return self.n_stopped + self.n_exhausted if self.customary else self.n_interior + self.n_threshold

    def value(self, measure: str) -> float:
        return getattr(self, measure)

    def error(self, measure: str) -> float:
        return getattr(self, f"{measure}_mcse")

    def count(self, status: str) -> int:
        return getattr(self, f"n_{status}")

    def columns(self) -> dict[str, Any]:
        """All but the scenario."""
        return {name: value for name, value in asdict(self).items() if name not in ("truth", "censoring")}


@dataclass(frozen=True, kw_only=True)
class PosteriorRow(SummaryRow):
    """Bayes's estimate under one loss. `coverage` and the widths are those of the HPD interval, over the
    converged posteriors. Each of those is counted once more, by what became of this estimate."""

    loss: str
    n_converged: int
    n_unreliable: int
    n_improper: int
    n_used: int
    n_nonexistent: int  # its expectation is infinite, or the loss does not apply to a signed quantity
    n_doubtful: int  # not shown to exist, or it rests on a tail that could not be sampled
    n_prior_decides: int  # the prior, more than the data, decides some parameter
    equal_tailed_coverage: float
    equal_tailed_coverage_mcse: float
    equal_tailed_width: float
    equal_tailed_width_mcse: float
    equal_tailed_median_width: float
    equal_tailed_median_width_mcse: float

    @property
    def used(self) -> int:
        return self.n_used


@dataclass(frozen=True)
class Design:
    """What all the scenarios of a simulation share."""

    model: str
    replicates: int
    fixed: list[str]
    start: str
    assumed: bool
    level: float
    effects: dict[str, str] = field(default_factory=dict, kw_only=True, metadata=IF_SET)
    covariates: Any = field(default=None, kw_only=True, metadata=IF_SET)  # their `CovariateDesign`


@dataclass(frozen=True)
class SummaryRecord(Design):
    rows: list[SummaryRow]
    posterior_rows: list[PosteriorRow] = field(default_factory=list, kw_only=True)
    priors: dict[str, str] = field(default_factory=dict, kw_only=True)
