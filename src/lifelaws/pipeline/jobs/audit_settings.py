"""The settings of the job that audits a study's printed numbers."""

from dataclasses import dataclass

from lifelaws.audit.verdicts import Cell
from lifelaws.laws.user_defined.definition import Definitions
from lifelaws.study.layout import ComparisonPaths
from lifelaws.study.naming import Look


@dataclass(frozen=True)
class PrintedJob:
    folder: str
    laws: Definitions
    look: Look
    comparisons: dict[str, ComparisonPaths]
    cells: list[Cell]
