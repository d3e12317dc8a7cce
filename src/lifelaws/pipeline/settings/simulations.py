"""The settings of the jobs that simulate."""

from dataclasses import dataclass

from lifelaws.laws.custom import Definitions
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.replicates import Procedure
from lifelaws.simulation.summary import Design


@dataclass(frozen=True)
class SimulateJob:
    """`build` identifies the code and the environment, as replicates are reused only within one."""

    scenario: Scenario
    procedure: Procedure
    seed: int
    laws: Definitions
    build: str
    replicates: tuple[int, int]


@dataclass(frozen=True)
class Cell:
    scenario: Scenario
    procedure: Procedure
    blocks: list[str]


@dataclass(frozen=True)
class SummariseJob:
    design: Design
    cells: list[Cell]
    laws: Definitions
