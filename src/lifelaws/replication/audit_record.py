"""The audit of the papers: its record, how it is made, and its CSV files."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from lifelaws.audit.formulas.findings import FormulaFinding
from lifelaws.audit.optimiser_tables import resemblance_table, side_by_side
from lifelaws.audit.printed_simulation import Resemblance, resemblances
from lifelaws.audit.tables import fit_records
from lifelaws.audit.verdicts import ClaimFinding, Finding, Findings, Verdict
from lifelaws.io.artifacts import to_csv, write_text
from lifelaws.render.text import to_plain
from lifelaws.replication.claims import Claims
from lifelaws.replication.conclusions import Conclusion, conclusions
from lifelaws.replication.evidence import Evidence
from lifelaws.replication.paper import OPTIMISER_TABLES, PaperPaths
from lifelaws.replication.published import COLUMNS
from lifelaws.replication.registry import part

_WEAKER = "weaker evidence: a reading of garbled digits"


@dataclass(frozen=True)
class PaperAudit:
    paths: PaperPaths
    findings: Findings
    claims: list[ClaimFinding]
    conclusions: list[Conclusion]
    formulas: list[FormulaFinding]
    resemblances: list[Resemblance]
    departures: list[str]
    data_titles: dict[str, str]


@dataclass(frozen=True)
class Audit:
    papers: dict[str, PaperAudit]


def audit_paper(
    name: str, evidence: Evidence, paths: PaperPaths, formulas: Sequence[FormulaFinding]
) -> PaperAudit:
    summary = evidence.summary
    return PaperAudit(
        paths,
        evidence.findings(),
        part(name, "claims").claims(Claims(evidence)),
        conclusions(evidence),
        list(formulas),
        resemblances(evidence.simulated, evidence.design, summary) if summary else [],
        evidence.departures(),
        {
            data.used.name: evidence.corrected[key].data.title
            for key, data in evidence.paper.comparisons.items()
        },
    )


def save_optimisers(name: str, evidence: Evidence, found: PaperAudit, folder: Path) -> None:
    assert evidence.summary
    tables = (
        side_by_side(evidence.simulated, evidence.design, evidence.summary),
        resemblance_table(found.resemblances),
    )
    for stem, table in zip(OPTIMISER_TABLES, tables, strict=True):
        table.save(folder / f"{name}_{stem}")


def _number_row(found: Finding, findings: Findings) -> dict[str, object]:
    row: dict[str, object] = {name: getattr(found.cell, name) for name in COLUMNS[1:]}
    row |= findings.columns(found)
    if found.cell.extracted and found.verdict in (Verdict.REPRODUCED, Verdict.EXPLAINED):
        row["cause"] = "; ".join(filter(None, [to_plain(found.cause), _WEAKER]))
    return row


def save_audit(audit: Audit, numbers: Path, folder: Path) -> None:
    files: dict[Path, list[dict[str, object]]] = {}
    for name, paper in audit.papers.items():
        parts = {
            numbers: (_number_row(found, paper.findings) for found in paper.findings.numbers),
            folder / "formulas.csv": (asdict(one) | {"name": to_plain(one.name)} for one in paper.formulas),
            folder / "conclusions.csv": map(asdict, paper.conclusions),
            folder / "claims.csv": (claim.columns() for claim in paper.claims),
            folder / "fits.csv": fit_records(paper.findings.fits),
        }
        for file, rows in parts.items():
            files.setdefault(file, []).extend({"paper": name, **row} for row in rows)
    for file, found in files.items():
        write_text(file, to_csv(found, ["paper"]))
