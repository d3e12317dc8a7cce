"""The settings of the jobs that present a study."""

from dataclasses import dataclass

from lifelaws.laws.user_defined.definition import Definitions
from lifelaws.render.style import Style
from lifelaws.study.layout import FigureSet, ReportContents, TableSet


@dataclass(frozen=True)
class TablesJob:
    folder: str
    laws: Definitions
    tables: TableSet


@dataclass(frozen=True)
class FiguresJob:
    folder: str
    laws: Definitions
    style: Style
    figures: FigureSet


@dataclass(frozen=True)
class StudyReportJob:
    folder: str
    laws: Definitions
    contents: ReportContents
    version: str
    audit: str | None = None  # the file that holds the section on the printed values
