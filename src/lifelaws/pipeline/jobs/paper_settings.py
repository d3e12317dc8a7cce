"""The settings of the jobs that rebuild and audit the papers."""

from dataclasses import dataclass, field

from lifelaws.laws.user_defined.definition import Definitions
from lifelaws.render.style import Style
from lifelaws.replication.paper import PaperPaths
from lifelaws.study.layout import ComparisonPaths, CurveSet, TableSet


@dataclass(frozen=True)
class Published:
    """The file of what the papers print, and its checksum."""

    file: str
    content: str


@dataclass(frozen=True)
class PaperTablesJob:
    """`models` are the paper's own rivals in each comparison; `extras` are tables that it does not have.
    Without `published`, which shows where a row is a local maximum, the tables are the corrected ones."""

    folder: str
    laws: Definitions
    paper: str
    comparisons: dict[str, ComparisonPaths]
    models: dict[str, list[str]]
    simulation: str | None
    published: Published | None
    extras: TableSet = field(default_factory=TableSet)


@dataclass(frozen=True)
class PaperFiguresJob:
    folder: str
    laws: Definitions
    style: Style
    paper: str
    stems: list[str]
    comparisons: dict[str, ComparisonPaths]
    curves: CurveSet | None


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
    folder: str
    papers: dict[str, PaperPaths]
    formulas: dict[str, str]
    published: Published


@dataclass(frozen=True)
class ReportJob:
    """`notebooks` maps each file to the digest of its code."""

    notebooks: dict[str, str]
    version: str
