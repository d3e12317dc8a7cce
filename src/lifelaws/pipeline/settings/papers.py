"""The settings of the jobs that rebuild and audit the papers."""

from dataclasses import dataclass, field

from lifelaws.laws.custom import Definitions
from lifelaws.render.style import Style
from lifelaws.replication.layout import PaperPaths
from lifelaws.study.layout import ComparisonPaths, CurveSet, TableSet


@dataclass(frozen=True)
class PaperTablesJob:
    """`models` are the paper's own rivals in each comparison; `extras` are tables that it does not have."""

    folder: str
    laws: Definitions
    paper: str
    corrected: bool
    comparisons: dict[str, ComparisonPaths]
    models: dict[str, list[str]]
    simulation: str | None
    extras: TableSet = field(default_factory=TableSet)


@dataclass(frozen=True)
class PaperFiguresJob:
    folder: str
    laws: Definitions
    style: Style
    paper: str
    comparisons: dict[str, ComparisonPaths]
    curves: dict[str, CurveSet]


@dataclass(frozen=True)
class VerdictsFigureJob:
    folder: str
    style: Style
    audit: str


@dataclass(frozen=True)
class FormulasJob:
    paper: str


@dataclass(frozen=True)
class AuditJob:
    """`content` is the checksum of the file `printed`."""

    papers: dict[str, PaperPaths]
    formulas: dict[str, str]
    printed: str
    content: str


@dataclass(frozen=True)
class ReportJob:
    """`notebooks` maps each file to the digest of its code."""

    notebooks: dict[str, str]
    version: str
