"""The keys of a paper's replication."""

from typing import Annotated

from pydantic import (
    AfterValidator,
    Field,
)

from lifelaws.errors import InputError, suggest
from lifelaws.pipeline.config.curves import Curves
from lifelaws.pipeline.config.field_types import ModelName, Section, Some
from lifelaws.pipeline.config.simulation import Simulation
from lifelaws.replication.registry import PAPERS


def _paper(name: str) -> str:
    if name not in PAPERS:
        raise InputError(f"unknown paper {name!r}. {suggest(name, PAPERS)}")
    return name


PaperName = Annotated[str, AfterValidator(_paper)]


class PaperComparison(Section):
    data: str
    corrected_data: str | None = None
    models: Some[ModelName] = Field(min_length=1)
    also: Some[ModelName] = []


class Replication(Section):
    comparisons: dict[str, PaperComparison]
    densities: Curves | None = None
    hazards: Curves | None = None
    simulation: Simulation | None = None
