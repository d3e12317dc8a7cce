"""A printed simulation beside ours, converged and by the customary optimisers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

from lifelaws.audit.causes import UNEXPLAINED
from lifelaws.audit.number_checks import LOST
from lifelaws.audit.quantities import CLEAR_SHARE
from lifelaws.audit.verdicts import Cell, Finding, Gap, Verdict
from lifelaws.inference.diagnose.wording import listed
from lifelaws.simulation.optimisers import CONVERGED, TITLES
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.simulation_summary import Summary
from lifelaws.study.tables.simulations import is_unstable

MONTE_CARLO_ERRORS = 3
SIMILAR = 2  # a factor, within which two root mean square errors tell the same story
# An optimiser explains a table if it gives this share of the cells, and at least so many.
NEARLY_ALL, FEWEST_CELLS = 0.95, 20
_SPREADS = ("rmse", "mse")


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


def _within_error(cell: Cell, design: PrintedDesign, row: SummaryRow) -> bool:
    """If the paper ran this optimiser, its Monte Carlo error is ours, scaled to its replicates. That of an
    RMSE is taken on the log scale, since it cannot reach 0."""
    measure = cell.quantity.rpartition("_")[2]
    value = row.value(measure)
    reach = MONTE_CARLO_ERRORS * row.error(measure) * math.sqrt(1 + row.replicates / design.replicates)
    low, high = value - reach, value + reach
    if measure in _SPREADS and value > 0:
        low, high = value * math.exp(-reach / value), value * math.exp(reach / value)
    return low - cell.last_place <= cell.value <= high + cell.last_place


def _agreement(cell: Cell, cells: Sequence[Cell], design: PrintedDesign, row: SummaryRow) -> bool | None:
    """None if extreme replicates make our value too uncertain to say. A bias would then agree with anything
    small, so the printed spread beside it has to be possible too."""
    if not is_unstable(row):
        return _within_error(cell, design, row)
    names = [f"{row.parameter}_{measure}" for measure in _SPREADS]
    spreads = [c for c in cells if c.case == cell.case and c.quantity in names and c.printed]
    return None if all(_within_error(one, design, row) for one in (cell, *spreads)) else False


def agreements(
    cells: Sequence[Cell], design: PrintedDesign, summary: Summary
) -> dict[str, dict[Cell, bool | None]]:
    """By optimiser, whether it gives each legible cell whose scenario it ran."""
    return {
        optimiser: {
            cell: _agreement(cell, cells, design, row)
            for cell in cells
            if cell.printed and (row := design.row(summary, cell, optimiser))
        }
        for optimiser in summary.optimisers
    }


def _gives_the_table(agreement: Mapping[Cell, bool | None]) -> bool:
    """One cell's Monte Carlo error is so wide that agreement in it shows nothing."""
    return sum(map(bool, agreement.values())) >= max(FEWEST_CELLS, NEARLY_ALL * len(agreement))


def _verdict(cell: Cell, agreeing: Mapping[str, Mapping[Cell, bool | None]]) -> tuple[Verdict, str]:
    giving = [name for name, agreement in agreeing.items() if agreement.get(cell)]
    if not cell.printed:
        return Verdict.ILLEGIBLE, LOST
    if CONVERGED in giving:
        return Verdict.REPRODUCED, "within Monte Carlo error, over interior replicates"
    if whole := [TITLES[name] for name in giving if _gives_the_table(agreeing[name])]:
        return (
            Verdict.EXPLAINED,
            f"{whole[0]} gives it, and nearly all of the table, within Monte Carlo error",
        )
    if giving:
        names = listed([TITLES[name] for name in giving])
        return Verdict.UNDECIDED, f"within Monte Carlo error of {names}, but the table as a whole is not"
    if any(agreement.get(cell, False) is None for agreement in agreeing.values()):
        return Verdict.UNDECIDED, "a few extreme replicates dominate our own value, so it is no yardstick"
    return Verdict.DIFFERS, f"{UNEXPLAINED}; no optimiser that we tried gives it"


def judge_simulation(cells: Sequence[Cell], design: PrintedDesign, summary: Summary) -> list[Finding]:
    """A verdict for each cell whose scenario was run. `recomputed` is the converged value, if there is
    one."""
    optimisers = sorted(summary.optimisers, key=lambda name: name != CONVERGED)
    agreeing, findings = agreements(cells, design, summary), []
    for cell in cells:
        rows = [row for name in optimisers if (row := design.row(summary, cell, name))]
        if not rows:
            continue
        measure = cell.quantity.rpartition("_")[2]
        verdict, cause = _verdict(cell, agreeing)
        found = Finding(cell, rows[0].value(measure), verdict, cause)
        if found.is_wrong:  # against the converged value if explained, and otherwise the nearest
            against = rows[:1] if verdict is Verdict.EXPLAINED else rows
            scale = "mse" if measure == "mse" else "rmse"
            large = all(
                abs(cell.value - row.value(measure)) >= CLEAR_SHARE * row.value(scale) for row in against
            )
            found = replace(found, gap=Gap.MATERIAL if large else Gap.MINOR)
        findings.append(found)
    return findings


@dataclass(frozen=True)
class Resemblance:
    """How near one optimiser comes to the printed RMSEs. The ratio is ours over the printed one. The
    log-likelihood lost, and the shares of samples, are means over the scenarios. `agreeing` are within Monte
    Carlo error, of all the `judged` biases and RMSEs."""

    optimiser: str
    replicates: int
    cells: int
    similar: int
    median_ratio: float
    loglik_lost: float
    short: float
    without_estimate: float
    similar_biases: int = 0
    agreeing: int = 0
    judged: int = 0


def resemblances(cells: Sequence[Cell], design: PrintedDesign, summary: Summary) -> list[Resemblance]:
    found, agreeing = [], agreements(cells, design, summary)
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
            biases = [
                row.bias / cell.value
                for cell in cells
                if cell.quantity.endswith("_bias") and cell.printed and cell.value
                if (row := design.row(summary, cell, optimiser))
            ]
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
                    sum(1 / SIMILAR <= ratio <= SIMILAR for ratio in biases),
                    sum(map(bool, agreeing[optimiser].values())),
                    len(agreeing[optimiser]),
                )
            )
    return found
