"""Verdicts on a printed likelihood-ratio statistic and its p-value."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scipy.special import chdtrc

from lifelaws.audit.causes import UNEXPLAINED, gives
from lifelaws.audit.number_checks import LOST
from lifelaws.audit.printed_fit import DISTINCT, ROUNDING, PrintedFit
from lifelaws.audit.quantities import CLEAR_MARGIN, SIGNIFICANT, STATISTICS
from lifelaws.audit.verdicts import Cause, Cell, Finding, Gap, Verdict

_LAST_DIGITS = STATISTICS["deviance"].negligible_change(0)


def _of_the_statistic(
    small: PrintedFit, large: PrintedFit, ours: float
) -> Iterator[tuple[Cause, list[float]]]:
    yield Cause("the factor 2 is left out"), [ours / 2]
    scores = [
        (fit, fit.score_cell) for fit in (small, large) if fit.score_cell and fit.is_telling(fit.score_cell)
    ]
    if len(scores) == 2:
        value = 2 * (large.printed_loglik - small.printed_loglik)
        reach = sum(2 * fit.unit(cell) / abs(STATISTICS[cell.quantity].slope) for fit, cell in scores) * 0.75
        wrong = [
            f"{cell.quantity} of {fit.record.key}"
            for fit, cell in scores
            if not fit.prints_loglik(fit.record.loglik)
        ]
        yield (
            Cause("follows from the printed log-likelihoods", "".join(wrong[:1])),
            [value - reach, value + reach],
        )


def _of_the_p_value(
    fit: PrintedFit, statistic: Cell | None, freedom: int, ours: float
) -> Iterator[tuple[Cause, list[float]]]:
    if statistic and fit.is_telling(statistic):
        ends = (max(statistic.value + step * fit.unit(statistic), 0) for step in ROUNDING)
        yield (
            Cause("the p-value of the printed statistic", "lr"),
            [float(chdtrc(freedom, end)) for end in ends],
        )
    if freedom == 1:
        yield Cause("half the chi-square p-value, as for a null on the boundary"), [ours / 2]


def judge_ratio(cells: Sequence[Cell], first: PrintedFit, second: PrintedFit) -> list[Finding]:
    """`cells` are the statistic, its p-value or both. The p-value is set against the chi-square one."""
    small, large = sorted((first, second), key=lambda fit: fit.record.k)
    if not (small.record.is_optimum and large.record.is_optimum):
        reason = "one of the two models has no maximum of the likelihood"
        return [Finding(cell, math.nan, Verdict.UNDECIDED, reason) for cell in cells]
    freedom = large.record.k - small.record.k
    statistic = max(0.0, 2 * (large.record.loglik - small.record.loglik))
    p = float(chdtrc(freedom, statistic))
    printed = next((c for c in cells if c.quantity == "lr" and c.printed), None)

    def judged(cell: Cell) -> Finding:
        is_p = cell.quantity == "lr_p"
        ours, unit = p if is_p else statistic, first.unit(cell)
        if not cell.printed:
            return Finding(cell, ours, Verdict.ILLEGIBLE, LOST)
        if first.agrees(cell, ours) or (not is_p and abs(cell.value - ours) <= DISTINCT / 10):
            return Finding(cell, ours, Verdict.REPRODUCED)
        their_p = cell.value if is_p else float(chdtrc(freedom, max(cell.value, 0)))
        size = abs(cell.value - ours)
        gap = Gap.LAST_DIGITS if size <= (3 * unit if is_p else _LAST_DIGITS) else Gap.MINOR
        if (their_p <= SIGNIFICANT) != (p <= SIGNIFICANT) or (not is_p and size >= CLEAR_MARGIN):
            gap = Gap.MATERIAL
        found = Finding(cell, ours, Verdict.DIFFERS, UNEXPLAINED, gap)
        causes = (
            _of_the_p_value(first, printed, freedom, p) if is_p else _of_the_statistic(small, large, ours)
        )
        for cause, span in causes:
            if gives(first, cell, span) and (cause.source or first.is_telling(cell)):
                return found.explained_by(cause)
        return found

    found = list(map(judged, cells))
    source = next((one for one in found if one.cell.quantity == "lr" and one.is_wrong), None)
    counted_under = (source.same_fault_as or "lr") if source else ""
    return [replace(one, same_fault_as=counted_under) if one.same_fault_as == "lr" else one for one in found]
