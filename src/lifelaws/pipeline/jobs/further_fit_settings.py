"""The settings of the jobs that a study's `estimators` and `bootstrap_intervals` add."""

from dataclasses import dataclass

from lifelaws.laws.user_defined.definition import Definitions


@dataclass(frozen=True)
class EstimatorJob:
    data: str
    model: str
    method: str
    level: float
    laws: Definitions


@dataclass(frozen=True)
class IntervalsJob:
    data: str
    fit: str
    replicates: int
    seed: int
    laws: Definitions
