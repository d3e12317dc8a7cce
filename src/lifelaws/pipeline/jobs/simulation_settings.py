"""The settings of the jobs that simulate."""

from dataclasses import dataclass, field

from lifelaws.laws.user_defined.definition import Definitions
from lifelaws.simulation.bayes_procedure import BayesProcedure
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.optimisers import CONVERGED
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
    optimiser: str = CONVERGED
    converged: str | None = None  # the block that a customary optimiser is measured against
    profiles: bool = False  # whether the coverage of profile intervals is measured


@dataclass(frozen=True)
class SimulatePosteriorsJob(SimulateJob):
    procedure: BayesProcedure


@dataclass(frozen=True)
class Cell:
    scenario: Scenario
    procedure: Procedure
    blocks: list[str]
    optimiser: str = CONVERGED


@dataclass(frozen=True)
class PosteriorCell(Cell):
    procedure: BayesProcedure


@dataclass(frozen=True)
class SummariseJob:
    design: Design
    cells: list[Cell]
    laws: Definitions
    posterior_cells: list[PosteriorCell] = field(default_factory=list)
