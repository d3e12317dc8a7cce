"""The settings of the jobs that fit and test."""

from dataclasses import dataclass

from lifelaws.laws.user_defined.definition import Definitions


@dataclass(frozen=True)
class FitJob:
    data: str
    model: str
    level: float
    laws: Definitions


@dataclass(frozen=True)
class BootstrapJob:
    data: str
    fit: str
    replicates: int
    seed: int
    laws: Definitions


@dataclass(frozen=True)
class NestedJob:
    data: str
    fits: list[str]
    replicates: int
    seed: int
    laws: Definitions
