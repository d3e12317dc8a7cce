"""The tables of a simulation study."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from lifelaws.meanings import MEANINGS, labelled_meaning
from lifelaws.render.table import Table
from lifelaws.render.text import decimals, number, percent, with_error
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study import layout
from lifelaws.study.simulations import Summary, case_of, grouped, target_label

ERRORS_NOTE = "Monte Carlo standard errors are in brackets. No replicate was redrawn or dropped."
CUSTOMARY_NOTE = (
    "Nelder-Mead and BFGS run as R's optim does by default: on the parameters themselves, from the "
    "truth. Where they stop need not be an optimum, so it is not an interior estimate; their measures "
    "are over all replicates that they returned, as a paper's would be."
)
UNSTABLE_NOTE = (
    "$\\dagger$ A few extreme replicates dominate this value (the Monte Carlo error of the RMSE "
    "exceeds a tenth of it), so neither it nor its error is reliable: read the medians."
)


def is_unstable(row: SummaryRow) -> bool:
    """Beyond what a small number of replicates explains."""
    return row.rmse_mcse > max(0.1, 3 / math.sqrt(max(row.used, 1))) * row.rmse


def measure_cell(row: SummaryRow, measure: str) -> str:
    dagger = r" $\dagger$" * (measure in ("mean", "bias", "mse", "rmse", "empirical_se") and is_unstable(row))
    return with_error(row.value(measure), row.error(measure)) + dagger


def unstable_note(rows: Sequence[SummaryRow]) -> list[str]:
    return [UNSTABLE_NOTE] * any(map(is_unstable, rows))


def without_repeats(rows: Sequence[Sequence[str]], columns: int) -> list[list[str]]:
    """Blank the leading cells that only repeat the row above."""
    return [
        [
            "" if j < columns and i and row[: j + 1] == rows[i - 1][: j + 1] else cell
            for j, cell in enumerate(row)
        ]
        for i, row in enumerate(rows)
    ]


def _table(
    summary: Summary,
    subject: str,
    rows: Sequence[SummaryRow],
    columns: dict[str, Callable[[SummaryRow], str]],
    labels: int,
    notes: list[str],
    records: Sequence[dict[str, Any]] = (),
) -> Table:
    several = len(grouped(summary.rows, case_of)) > 1
    columns = ({"Scenario": summary.case_label} if several else {}) | columns
    cells = without_repeats([[cell(row) for cell in columns.values()] for row in rows], labels + several - 1)
    caption = f"Simulation of the {summary.title} law: {subject}. {summary.design}"
    return Table(
        caption,
        list(columns),
        cells,
        records or [summary.flat(row) for row in rows],
        [*notes, summary.estimator_key],
        labels + several,
    )


_LABELS: dict[str, Callable[[SummaryRow], str]] = {
    "Target": lambda row: f"{target_label(row.parameter)} = {row.true:.4g}",
    "$n$": lambda row: str(row.n),
    "Method": lambda row: row.estimator.upper(),
}
_NOT_INTERIOR = {"Not interior, %": lambda row: percent(row.not_interior, row.not_interior_mcse)}


def _measures(**headings: str) -> dict[str, Callable[[SummaryRow], str]]:
    def cell(measure: str) -> Callable[[SummaryRow], str]:
        return lambda row: measure_cell(row, measure)

    return {heading: cell(measure) for measure, heading in headings.items()}


def _by_target(summary: Summary) -> list[SummaryRow]:
    return [
        row
        for case in grouped(summary.rows, case_of)
        for target in grouped(case, lambda r: r.parameter)
        for row in target
    ]


def _accuracy(summary: Summary) -> Table:
    columns = (
        _LABELS
        | _measures(
            bias="Bias", rmse="RMSE", median_bias="Median bias", median_absolute_error="Median abs. error"
        )
        | _NOT_INTERIOR
    )
    notes = [
        "Bias and RMSE are over replicates with an interior estimate only; the medians are over all "
        f"that did not fail. {ERRORS_NOTE}",
        *unstable_note(summary.rows),
    ]
    return _table(summary, "accuracy", _by_target(summary), columns, 3, notes)


def _intervals(summary: Summary) -> Table:
    columns = _LABELS | _measures(empirical_se="Empirical SE", model_se="Model SE")
    columns |= {
        "Asymptotic SE": lambda row: number(row.asymptotic_se, 3),
        "Coverage, %": lambda row: percent(row.coverage, row.coverage_mcse),
    }
    notes = [
        "Over replicates with an interior estimate only. The model SE is the root mean square of the "
        "estimated errors. The asymptotic SE is that of maximum likelihood, from the expected "
        "information at the truth. Intervals are Wald intervals: plain for parameters, on the log or "
        f"logit scale for functions of them. {ERRORS_NOTE}",
        *unstable_note(summary.rows),
    ]
    subject = f"standard errors and {100 * summary.level:g}% intervals"
    return _table(
        summary, subject, _by_target(summary), columns | _measures(median_width="Median width"), 3, notes
    )


def _status(summary: Summary) -> Table:
    rows = [group[0] for group in grouped(summary.rows, lambda r: (case_of(r), r.n, r.estimator))]
    kept = ("censoring", "n", "estimator", "replicates", "censored", *(f"n_{status}" for status in MEANINGS))
    records = [
        {key: flat[key] for key in (*(f"true_{name}" for name in row.truth), *kept)}
        for row, flat in zip(rows, map(summary.flat, rows), strict=True)
    ]

    def count(status: str) -> Callable[[SummaryRow], str]:
        return lambda row: str(row.count(status))

    columns = {name: _LABELS[name] for name in ("$n$", "Method")} | {
        status.capitalize(): count(status) for status in MEANINGS
    }
    columns |= (
        {"Censored, %": lambda row: percent(row.censored)} if any(row.censoring for row in rows) else {}
    )
    notes = [" ".join(map(labelled_meaning, MEANINGS))]
    return _table(summary, "replicates by status", rows, columns, 2, notes, records)


def _ranking(summary: Summary) -> Table:
    measures = {"median_absolute_error": "Median abs. error", "rmse": "RMSE", "bias": "Abs. bias"}
    ranks: list[tuple[SummaryRow, dict[str, float]]] = []
    for cell in grouped(summary.rows, lambda row: (case_of(row), row.n, row.parameter)):
        scores = {
            m: [math.inf if math.isnan(row.value(m)) else abs(row.value(m)) for row in cell] for m in measures
        }
        for i, row in enumerate(cell):
            own = {m: sum(s < v[i] for s in v) + (v.count(v[i]) + 1) / 2 for m, v in scores.items()}
            ranks.append((row, own))
    records: list[dict[str, Any]] = [
        {"estimator": group[0][0].estimator}
        | {f"mean_rank_{m}": sum(own[m] for _, own in group) / len(group) for m in measures}
        | {"not_interior": sum(row.not_interior for row, _ in group) / len(group)}
        for group in grouped(ranks, lambda pair: pair[0].estimator)
    ]
    records.sort(key=lambda record: record["mean_rank_median_absolute_error"])
    rows = [
        [
            r["estimator"].upper(),
            *(decimals(r[f"mean_rank_{m}"], 2) for m in measures),
            percent(r["not_interior"]),
        ]
        for r in records
    ]
    notes = [
        "Each estimator's rank, averaged over every scenario, size and target; 1 is best. The order is "
        "by median absolute error, which counts every replicate. RMSE and bias are over each "
        "estimator's own interior replicates, and so can flatter one that often has none. Ranks ignore "
        "Monte Carlo error: check close ones against the table of accuracy.",
        summary.estimator_key,
    ]
    caption = f"Simulation of the {summary.title} law: mean ranks of the estimators."
    return Table(caption, ["Method", *measures.values(), "Not interior, %"], rows, records, notes)


def simulation_tables(name: str, summary: Summary) -> dict[str, Table]:
    builders = (_accuracy, _intervals, _status, _ranking)
    return {
        stem: build(summary) for stem, build in zip(layout.simulation_tables(name), builders, strict=True)
    }
