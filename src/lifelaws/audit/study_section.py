"""A study's audit of printed numbers: its record, its files and its section of the report."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from lifelaws.audit.coefficient_checks import PrintedRegression, audit_regression
from lifelaws.audit.number_checks import audit_fits
from lifelaws.audit.printed_fit import PrintedFit
from lifelaws.audit.quantities import STATISTICS
from lifelaws.audit.ratio_checks import judge_ratio
from lifelaws.audit.tables import fits_table, numbers_table
from lifelaws.audit.verdicts import Cell, Finding, Findings, PointKind, Verdict
from lifelaws.audit.wording import GAP_RULE, POINT_KIND_RULES, VERDICT_RULES, number_counts, point_kind_counts
from lifelaws.inference.diagnose.wording import listed
from lifelaws.io.artifacts import to_csv, write_text
from lifelaws.render.blocks import bullets, heading, paragraph, table_block
from lifelaws.render.text import decimals, literal, ref, to_plain
from lifelaws.study.comparison import Comparison
from lifelaws.study.naming import Look
from lifelaws.study.simulation_summary import grouped


@dataclass(frozen=True)
class StudyAudit:
    findings: Findings
    data_titles: dict[str, str]


def _on_data(cells: Sequence[Cell], name: str, comparison: Comparison) -> list[Findings]:
    sample = comparison.sample
    own = {
        record.key: (PrintedRegression if record.effects else PrintedFit)(cells, name, sample, record)
        for record in comparison.fits
    }
    parts = [audit_fits([fit for fit in own.values() if not fit.record.effects])]
    parts += [audit_regression(fit) for fit in own.values() if fit.record.effects]
    for method in dict.fromkeys(cell.estimator for cell in cells if cell.estimator != "mle"):
        others = (other.fit for other in comparison.others[method] if other.fit)
        parts.append(audit_fits([PrintedFit(cells, name, sample, record) for record in others]))
    tests = [cell for cell in cells if cell.against and cell.dataset == name]
    for test in grouped(tests, lambda cell: (cell.model, cell.against)):
        parts.append(Findings(judge_ratio(test, own[test[0].model], own[test[0].against])))
    return parts


def audit_study(cells: Sequence[Cell], comparisons: Mapping[str, Comparison]) -> StudyAudit:
    """The numbers stay in the order of the user's file."""
    parts = [part for name, comparison in comparisons.items() for part in _on_data(cells, name, comparison)]
    by_cell = {found.cell: found for part in parts for found in part.numbers}
    unfitted = (math.nan, Verdict.UNDECIDED, "the estimator needs a complete sample")
    numbers = [by_cell.get(cell) or Finding(cell, *unfitted) for cell in cells]
    findings = Findings(numbers, [fit for part in parts for fit in part.fits])
    return StudyAudit(findings, {name: comparison.data.title for name, comparison in comparisons.items()})


def alerts(audit: StudyAudit, look: Look) -> list[str]:
    """Sentences on results that are impossible if the data and the model are the paper's: a printed
    likelihood above our maximum, or printed estimates that lead above it."""

    def subject(dataset: str, model: str) -> str:
        where = f" on {literal(audit.data_titles[dataset])}" if len(audit.data_titles) > 1 else ""
        return look.law(model).in_sentence + where

    sentences, seen = [], set()
    for found in audit.findings.numbers:
        cell = found.cell
        if found.beats_maximum and (cell.dataset, cell.model) not in seen:
            seen.add((cell.dataset, cell.model))
            cause = (
                "check the data, the model and the transcription"
                if found.verdict == "differs"
                else found.cause
            )
            sentences.append(
                f"The printed {STATISTICS[cell.quantity].name} of {subject(cell.dataset, cell.model)}, "
                f"{cell.printed}, beats the maximum of the likelihood, where it is "
                f"{decimals(found.recomputed, 4)}: {cause}."
            )
    sentences += [
        f"The printed estimates of {subject(fit.dataset, fit.model)} lead to a higher likelihood than our "
        "search reached, so our own fit of it is not the maximum."
        for fit in audit.findings.fits
        if fit.standing is PointKind.HIGHER
    ]
    return sentences


def save_audit(audit: StudyAudit, look: Look, folder: Path) -> None:
    rows = []
    for found in audit.findings.numbers:
        cell = found.cell
        own = {"data": cell.dataset, "model": cell.model, "quantity": cell.quantity, "printed": cell.printed}
        rows.append(
            own | audit.findings.columns(found) | {"estimator": cell.estimator, "against": cell.against}
        )
    write_text(folder / "audit.csv", to_csv(rows))
    fits_table(audit.findings.fits, audit.data_titles, look).save(folder / "audit_fits")
    for sentence in alerts(audit, look):
        warnings.warn(to_plain(sentence), UserWarning, stacklevel=1)


def section(audit: StudyAudit, look: Look) -> list[str]:
    """A paragraph for the chapter's findings, and then the section."""
    findings, titles = audit.findings, audit.data_titles
    blocks = [
        paragraph(
            f"The audit of printed values, {ref('audit')}:",
            number_counts(findings.numbers),
            *alerts(audit, look)[:1],
        ),
        heading(1, "Audit of the printed values", "audit"),
        paragraph(
            f"{ref('audit-numbers')} sets each printed value beside ours.", number_counts(findings.numbers)
        ),
        *map(paragraph, alerts(audit, look)),
        table_block(
            numbers_table("Printed beside recomputed.", findings.numbers, titles, look), "audit-numbers"
        ),
    ]
    if findings.fits:
        kinds = point_kind_counts(findings.fits)
        found = f"It shows {listed(kinds)}." if kinds else ""
        blocks += [
            paragraph(f"{ref('audit-fits')} evaluates the likelihood at the printed estimates.", found),
            table_block(fits_table(findings.fits, titles, look), "audit-fits"),
        ]
    rules = [*VERDICT_RULES, GAP_RULE, *(POINT_KIND_RULES if findings.fits else ())]
    return [*blocks, paragraph("The verdicts are computed, by these rules."), bullets(rules)]
