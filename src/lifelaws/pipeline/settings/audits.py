"""The settings of the job that audits a study's printed numbers."""

from dataclasses import dataclass

from lifelaws.audit.records import Cell
from lifelaws.laws.custom import Definitions
from lifelaws.study.layout import ComparisonPaths
from lifelaws.study.naming import Look


@dataclass(frozen=True)
class PrintedJob:
    folder: str
    laws: Definitions
    look: Look
    comparisons: dict[str, ComparisonPaths]
    cells: list[Cell]
