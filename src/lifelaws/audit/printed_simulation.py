"""A printed simulation beside ours, converged and by the customary optimisers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from lifelaws.audit.number_checks import LOST, UNEXPLAINED
from lifelaws.audit.quantities import CLEAR_SHARE
from lifelaws.audit.verdicts import Cell, Finding, Gap, Verdict
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.simulation_summary import Summary
from lifelaws.study.tables.simulations import is_unstable

MONTE_CARLO_ERRORS = 3
SIMILAR = 2  # a factor, within which two root mean square errors tell the same story
# With more samples than this that have no estimate, bias and RMSE depend on what was done about them.
MOST_WITHOUT_ESTIMATE = 0.05


@dataclass(frozen=True)
class PrintedDesign:
    """The design of a paper's simulation. `constants` are the true values that all its scenarios share."""

    replicates: int
    constants: Mapping[str, float]

    def row(self, summary: Summary | None, cell: Cell, optimiser: str = CONVERGED) -> SummaryRow | None:
        """Our summary of exactly the scenario of a printed cell, whose quantity is such as shape_bias."""
        if not summary or summary.model != cell.model or summary.fixed:
            return None
        truth = {**self.constants, **cell.case_values}
        n, parameter = truth.pop("n"), cell.quantity.rpartition("_")[0]
        wanted = (truth, n, None, "mle", optimiser, parameter)
        for row in summary.rows:
            if (row.truth, row.n, row.censoring, row.estimator, row.optimiser, row.parameter) == wanted:
                return row
        return None


def judge_simulated(cell: Cell, source: Sequence[Cell], design: PrintedDesign, row: SummaryRow) -> Finding:
    parameter, _, measure = cell.quantity.rpartition("_")
    value = row.value(measure)
    if not cell.printed:
        return Finding(cell, value, Verdict.ILLEGIBLE, LOST)
    if is_unstable(row):
        reason = "a few extreme replicates dominate our own value, so it is no yardstick"
        return Finding(cell, value, Verdict.UNDECIDED, reason)
    spreads = [
        c.value for c in source if (c.case, c.quantity) == (cell.case, f"{parameter}_rmse") and c.printed
    ]
    theirs = sum(spreads) / math.sqrt(design.replicates * (2 if measure == "rmse" else 1))
    if (
        abs(cell.value - value)
        <= MONTE_CARLO_ERRORS * math.hypot(row.error(measure), theirs) + cell.last_place
    ):
        return Finding(cell, value, Verdict.REPRODUCED, "within Monte Carlo error, over interior replicates")
    if row.not_interior > MOST_WITHOUT_ESTIMATE:
        reason = (
            f"not the value of a converged estimator; but {row.not_interior:.0%} of samples have no interior "
            "estimate, so the value depends on where an optimiser stops"
        )
        return Finding(cell, value, Verdict.UNDECIDED, reason)
    gap = Gap.MATERIAL if abs(cell.value - value) >= CLEAR_SHARE * row.rmse else Gap.MINOR
    return Finding(cell, value, Verdict.DIFFERS, UNEXPLAINED, gap)


@dataclass(frozen=True)
class Resemblance:
    """How near one optimiser comes to the printed RMSEs. The ratio is ours over the printed one. The
    log-likelihood lost, and the shares of samples, are means over the scenarios."""

    optimiser: str
    replicates: int
    cells: int
    similar: int
    median_ratio: float
    loglik_lost: float
    short: float
    without_estimate: float


def resemblances(cells: Sequence[Cell], design: PrintedDesign, summary: Summary) -> list[Resemblance]:
    found = []
    for optimiser in summary.optimisers:
        pairs = [
            (cell.value, row)
            for cell in cells
            if cell.quantity.endswith("_rmse") and cell.value > 0
            if (row := design.row(summary, cell, optimiser))
        ]
        ratios = [row.rmse / printed for printed, row in pairs if math.isfinite(row.rmse)]
        if ratios:
            rows = [row for _, row in pairs]
            found.append(
                Resemblance(
                    optimiser,
                    rows[0].replicates,
                    len(pairs),
                    sum(1 / SIMILAR <= ratio <= SIMILAR for ratio in ratios),
                    median(ratios),
                    fmean(row.loglik_lost for row in rows),
                    fmean(row.short for row in rows),
                    fmean(1 - row.used / row.replicates for row in rows),
                )
            )
    return found
