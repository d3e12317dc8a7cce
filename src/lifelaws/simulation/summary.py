"""The records in which a simulation's results are kept."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class SummaryRow:
    """One estimator's performance for one target in one scenario. Each measure is followed by its
    Monte Carlo standard error."""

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

    def value(self, measure: str) -> float:
        return getattr(self, measure)

    def error(self, measure: str) -> float:
        return getattr(self, f"{measure}_mcse")

    def count(self, status: str) -> int:
        return getattr(self, f"n_{status}")

    def columns(self) -> dict[str, Any]:
        """All but the scenario."""
        return {name: value for name, value in asdict(self).items() if name not in ("truth", "censoring")}


@dataclass(frozen=True)
class Design:
    """What all the scenarios of a simulation share."""

    model: str
    replicates: int
    fixed: list[str]
    start: str
    assumed: bool
    level: float


@dataclass(frozen=True)
class SummaryRecord(Design):
    rows: list[SummaryRow]
