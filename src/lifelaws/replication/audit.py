"""A computed verdict for every number that a paper prints."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lifelaws.errors import InputError
from lifelaws.inference.intervals import critical_value
from lifelaws.inference.records import FitRecord
from lifelaws.io.artifacts import read_csv
from lifelaws.replication import causes, conventions
from lifelaws.replication.causes import OPTIMISER_PRECISION
from lifelaws.replication.evidence import PAPER_REPLICATES, Cell, Evidence, case_values, simulated_row
from lifelaws.replication.layout import Row
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_tables import is_unstable

PRINTED_COLUMNS = ("paper", "table", "dataset", "model", "case", "quantity", "printed", "extracted")
AUDIT_COLUMNS = (*PRINTED_COLUMNS, "recomputed", "verdict", "cause")
_WIDEST_SPAN = 100  # printed units; a wider span would hold nearly anything, and so explain nothing
MONTE_CARLO_ERRORS = 3
WEAKER = "weaker evidence: a reading of garbled digits"
UNEXPLAINED = "no cause found"
_UNBOUNDED = "the likelihood is unbounded, so no maximum exists"


@dataclass
class Finding:
    recomputed: float
    verdict: str
    cause: str = ""


def read_printed(path: str | Path) -> list[Cell]:
    cells = read_csv(path)
    for line, cell in enumerate(cells, start=2):
        if tuple(cell) != PRINTED_COLUMNS or None in cell.values():
            raise InputError(f"{path}, line {line}: expected the columns {', '.join(PRINTED_COLUMNS)}")
        try:
            if not math.isfinite(float(cell["printed"] or 0)):
                raise ValueError
        except ValueError:
            raise InputError(f"{path}, line {line}: {cell['printed']!r} is not a number") from None
    return cells


def _agrees(evidence: Evidence, cell: Cell, value: float) -> bool:
    return bool(cell["printed"]) and abs(float(cell["printed"]) - value) <= evidence.unit(cell) * (1 + 1e-9)


def _unexplained(value: float, remark: str = "") -> Finding:
    return Finding(value, "differs", UNEXPLAINED + (remark and f"; {remark}"))


def _estimate_agrees(evidence: Evidence, cell: Cell, record: FitRecord) -> tuple[float, bool]:
    name = cell["quantity"]
    value = conventions.paper_parameters(evidence.paper, cell["model"], record.params).get(name, math.nan)
    if not cell["printed"] or name in record.boundary:
        return record.boundary.get(name, value), False
    ratio, error = float(cell["printed"]) / value, record.standard_errors.get(name, math.nan) / value
    return value, _agrees(evidence, cell, value) or (
        ratio > 0 and abs(math.log(ratio)) <= OPTIMISER_PRECISION * error
    )


def _standing(evidence: Evidence, cell: Cell, comparison: Comparison, record: FitRecord) -> str:
    """Why a printed estimate cannot be the maximum, where that can be shown."""
    if record.status == "unbounded":
        return _UNBOUNDED
    if printed := causes.printed_estimates(evidence, cell, record):
        gap = record.loglik - causes.values_at(evidence, cell, comparison, printed)["loglik"]
        if gap > 1e-4:
            return f"the printed estimates lie {gap:.{2 if gap < 100 else 5}g} below the best log-likelihood"
    return ""


def _estimate(evidence: Evidence, cell: Cell, comparison: Comparison, record: FitRecord) -> Finding:
    value, agrees = _estimate_agrees(evidence, cell, record)
    if agrees:
        return Finding(
            value, "reproduced", "" if _agrees(evidence, cell, value) else "within an optimiser's precision"
        )
    if causes.slipped_digit(cell["printed"], value):
        return Finding(value, "explained", "one digit has slipped")
    other = evidence.fit_of(cell, corrected=True)
    # The whole row must agree: one estimate alone may do so by chance.
    row = [
        cell | {"quantity": name, "printed": text}
        for name, text in evidence.row_of(cell).items()
        if name in record.params
    ]
    if other and row and all(_estimate_agrees(evidence, sibling, other[1])[1] for sibling in row):
        return Finding(value, "explained", causes.OTHER_DATA)
    return _unexplained(value, _standing(evidence, cell, comparison, record))


def _statistic(evidence: Evidence, cell: Cell, comparison: Comparison, record: FitRecord) -> Finding:
    values = (
        causes.values_at(evidence, cell, comparison, record.params) if record.has_values else record.scores
    )
    value = values.get(cell["quantity"], math.nan)
    if _agrees(evidence, cell, value) or not cell["printed"]:
        return Finding(value, "reproduced")
    for cause, candidate in causes.statistic_causes(evidence, cell, comparison, record):
        if _agrees(evidence, cell, candidate):
            return Finding(value, "explained", cause)
    if causes.slipped_digit(cell["printed"], value):
        return Finding(value, "explained", "one digit has slipped")
    printed, unit = float(cell["printed"]), evidence.unit(cell)
    for cause, span in causes.span_causes(evidence, cell, comparison, record):
        low, high = np.min(span), np.max(span)
        if high - low < _WIDEST_SPAN * unit and low - unit <= printed <= high + unit:
            return Finding(value, "explained", cause)
    return _unexplained(value, _UNBOUNDED * (record.status == "unbounded"))


def _simulated(evidence: Evidence, cell: Cell, row: SummaryRow) -> Finding:
    measure = cell["quantity"].rpartition("_")[2]
    value, printed, siblings = row.value(measure), float(cell["printed"] or "nan"), evidence.row_of(cell)
    if is_unstable(row):
        return _unexplained(
            value,
            (
                "a few extreme replicates dominate the recomputed value, so its Monte Carlo error is no "
                "yardstick"
            ),
        )
    spread = float(siblings.get(f"{row.parameter}_rmse", 0))
    error = math.hypot(
        row.error(measure), spread / math.sqrt(PAPER_REPLICATES * (2 if measure == "rmse" else 1))
    )
    if abs(printed - value) <= MONTE_CARLO_ERRORS * error + (evidence.unit(cell) if cell["printed"] else 0):
        return Finding(value, "reproduced", "within Monte Carlo error, over interior replicates")
    return _unexplained(value, "recomputed over interior replicates")


def _finding(evidence: Evidence, cell: Cell) -> Finding:
    if not cell["dataset"]:
        row = simulated_row(evidence.summary, cell)
        return _simulated(evidence, cell, row) if row else Finding(math.nan, "not_run")
    if not (found := evidence.fit_of(cell)):
        return Finding(math.nan, "not_run")
    comparison, record = found
    name, _, end = cell["quantity"].rpartition("_")
    if cell["case"]:
        value = (
            float(getattr(record.member, cell["quantity"])(case_values(cell)["t"]))
            if record.has_values
            else math.nan
        )
    elif end in ("lower", "upper"):
        value = (
            record.params[name]
            + (1 if end == "upper" else -1) * critical_value(0.95) * record.standard_errors[name]
        )
    elif cell["quantity"] in conventions.paper_parameters(evidence.paper, cell["model"], record.params):
        return _estimate(evidence, cell, comparison, record)
    else:
        return _statistic(evidence, cell, comparison, record)
    return Finding(value, "reproduced") if _agrees(evidence, cell, value) else _unexplained(value)


def audit_numbers(evidence: Evidence) -> list[Row]:
    rows = []
    for cell in evidence.cells:
        finding = _finding(evidence, cell)
        if not cell["printed"]:
            finding = Finding(finding.recomputed, "illegible", "the extracted text has lost the digits")
        remarks = [
            finding.cause,
            WEAKER * (bool(cell["extracted"]) and finding.verdict in ("reproduced", "explained")),
        ]
        if departure := evidence.departure(cell):
            remarks.insert(0, f"the config no longer matches the paper's design ({departure})")
        rows.append(
            cell
            | {
                "recomputed": finding.recomputed,
                "verdict": finding.verdict,
                "cause": "; ".join(filter(None, remarks)),
            }
        )
    return rows
