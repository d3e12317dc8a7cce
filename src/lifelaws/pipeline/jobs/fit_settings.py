"""The settings of the jobs that fit and test."""

from dataclasses import dataclass

from lifelaws.inference.entry import Entry
from lifelaws.laws.user_defined.definition import Definitions


@dataclass(frozen=True)
class FitJob:
    data: str
    entry: Entry
    level: float
    laws: Definitions

    @property
    def model(self) -> str:
        return self.entry.model


@dataclass(frozen=True)
class EstimatorJob(FitJob):
    method: str


@dataclass(frozen=True)
class BootstrapJob:
    data: str
    fit: str
    replicates: int
    seed: int
    laws: Definitions


IntervalsJob = BootstrapJob  # bootstrap intervals take the same settings as bootstrap p-values


@dataclass(frozen=True)
class NestedJob:
    data: str
    fits: list[str]
    replicates: int
    seed: int
    laws: Definitions
