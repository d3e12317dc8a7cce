"""The tables of a simulation study."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import MISSING, decimals, number, percent, with_error
from lifelaws.simulation.optimisers import CONVERGED, Ending
from lifelaws.simulation.summary import SHORT, SummaryRow
from lifelaws.statuses import MEANINGS, labelled_meaning
from lifelaws.study import layout
from lifelaws.study.simulation_summary import Summary, case_of, grouped, method_of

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
_ENDINGS_NOTE = (
    "Stopped: a customary optimiser ended by its own rule. Exhausted: it reached its limit of "
    "iterations. It has failed where R would raise an error. Loss: the log-likelihood of the converged "
    f"fit of the same sample, less its own. Short: the loss exceeds {SHORT:g}."
)
_THRESHOLD_NOTE = (
    "A fit that is regular but for its threshold is measured with the interior ones: the threshold is at "
    "the first failure, where it has no standard error, or the fit is a local maximum of a likelihood that "
    "only the threshold makes unbounded."
)
_MOMENTS = ("mean", "bias", "mse", "rmse", "empirical_se")
# An RMSE is unstable if its Monte Carlo error exceeds this share of it, and also this many times
# 1/sqrt(replicates), which is four times what normal estimates would give.
_UNSTABLE_SHARE, _UNSTABLE_MULTIPLE = 0.1, 3
RANKED = {
    "median_absolute_error": "Rank by median abs. error",
    "rmse": "Rank by RMSE",
    "bias": "Rank by abs. bias",
}

Cells = dict[str, Callable[[SummaryRow], str]]


def is_unstable(row: SummaryRow) -> bool:
    """Whether a few extreme replicates dominate the moments, judged by the Monte Carlo error of the RMSE."""
    return row.rmse_mcse > max(_UNSTABLE_SHARE, _UNSTABLE_MULTIPLE / math.sqrt(max(row.used, 1))) * row.rmse


def measure_cell(row: SummaryRow, measure: str) -> str:
    cell = with_error(row.value(measure), row.error(measure))
    return rf"{cell} $\dagger$" if measure in _MOMENTS and is_unstable(row) else cell


def unstable_note(rows: Sequence[SummaryRow]) -> list[str]:
    return [UNSTABLE_NOTE] if any(map(is_unstable, rows)) else []


def _method_notes(summary: Summary) -> list[str]:
    notes = [summary.estimator_key]
    if any(row.n_threshold for row in summary.rows):
        notes.append(_THRESHOLD_NOTE)
    if any(row.customary for row in summary.rows):
        notes.append(CUSTOMARY_NOTE)
    return notes


def scenario_table(
    summary: Summary,
    subject: str,
    header: list[str],
    lines: Sequence[tuple[SummaryRow, list[str]]],
    records: Sequence[dict[str, Any]],
    notes: Sequence[str],
    labels: int,
    key: Sequence[str] = (),
) -> Table:
    """The first `labels` cells of a line say what it is about. Of several scenarios, its own is added."""
    several = len(summary.cases) > 1
    rows = [[*([summary.case_label(row)] if several else []), *line] for row, line in lines]
    return Table(
        f"Simulation of the {summary.title} law: {subject}. {summary.design}",
        ["Scenario", *header] if several else header,
        without_repeats(rows, labels + several - 1),
        records,
        notes,
        labels + several,
        key,
    )


def scenario_record(summary: Summary, row: SummaryRow, *columns: str) -> dict[str, Any]:
    """The CSV columns of the row's scenario, and then these."""
    flat = summary.flat(row)
    return {key: flat[key] for key in (*(f"true_{name}" for name in row.truth), "censoring", "n", *columns)}


def target_cell(summary: Summary, row: SummaryRow) -> str:
    return f"{summary.target_label(row.parameter)} = {row.true:.{summary.look.digits}g}"


def _table(
    summary: Summary,
    subject: str,
    rows: Sequence[SummaryRow],
    labels: Cells,
    columns: Cells,
    notes: Sequence[str],
    key: Sequence[str],
    records: Sequence[dict[str, Any]] = (),
) -> Table:
    if len(grouped(rows, method_of)) == 1:
        subject += f" ({method_of(rows[0])})"
    else:
        labels = labels | {"Method": method_of}
    columns = labels | columns
    lines = [(row, [cell(row) for cell in columns.values()]) for row in rows]
    records = records or [summary.flat(row) for row in rows]
    notes = [*notes, *_method_notes(summary)]
    return scenario_table(summary, subject, list(columns), lines, records, notes, len(labels), key)


_SIZE: Cells = {"$n$": lambda row: str(row.n)}


def _by_target(summary: Summary, subject: str, columns: Cells, note: str) -> Table:
    rows = [
        row for case in summary.cases for same in grouped(case, lambda row: row.parameter) for row in same
    ]
    labels: Cells = {"Target": partial(target_cell, summary), **_SIZE}
    return _table(summary, subject, rows, labels, columns, [note, ERRORS_NOTE], unstable_note(rows))


def _measures(**headings: str) -> Cells:
    return {heading: partial(measure_cell, measure=measure) for measure, heading in headings.items()}


def _accuracy(summary: Summary) -> Table:
    columns = _measures(
        bias="Bias", rmse="RMSE", median_bias="Median bias", median_absolute_error="Median abs. error"
    )
    columns["Not interior, %"] = lambda row: percent(row.not_interior, row.not_interior_mcse)
    note = (
        "The bias and RMSE of converged fits are over replicates with an interior estimate only; the "
        "medians are over all that did not fail."
    )
    table = _by_target(summary, "accuracy", columns, note)
    return replace(table, records=[*table.records, *map(summary.flat, summary.posterior_rows)])


def shown_intervals(summary: Summary) -> dict[str, str]:
    """By the measure of its coverage, each kind of interval that was measured."""
    profiled = any(not math.isnan(row.profile_coverage) for row in summary.rows)
    return {"link_coverage": "Wald"} | ({"profile_coverage": "profile"} if profiled else {})


def _coverage(measure: str, row: SummaryRow) -> str:
    return percent(row.value(measure), row.error(measure))


def _intervals(summary: Summary) -> Table:
    if CONVERGED in summary.optimisers:
        summary = summary.by(CONVERGED)
    columns = _measures(empirical_se="Empirical SE", model_se="Model SE")
    asymptotic = ""
    if not summary.effects:
        columns["Asymptotic SE"] = lambda row: number(row.asymptotic_se, 3)
        asymptotic = (
            "The asymptotic SE is that of maximum likelihood, from the expected information at the truth. "
        )
    columns |= {
        f"{kind.capitalize()} coverage, %": partial(_coverage, measure)
        for measure, kind in shown_intervals(summary).items()
    }
    columns["Median Wald width"] = lambda row: number(row.link_median_width, 3)
    note = (
        "Only interior estimates have standard errors and Wald intervals. The model SE is the root mean "
        f"square of the estimated errors. {asymptotic}Wald intervals are on the log or logit scale, as those "
        "of a fit to data are, and count even where such a fit would leave them out. The CSV file also has "
        "the coverage of the estimate plus or minus a multiple of its error."
    )
    if "profile_coverage" in shown_intervals(summary):
        note += " Profile intervals are those of parameters by maximum likelihood, and include boundary fits."
    return _by_target(summary, f"standard errors and {100 * summary.level:g}% intervals", columns, note)


def runs_of(summary: Summary) -> list[SummaryRow]:
    """One row for each scenario and method. It serves for counts that are the same for every target."""
    return [group[0] for group in grouped(summary.rows, lambda row: (case_of(row), row.n, method_of(row)))]


def _statuses(row: SummaryRow) -> list[str]:
    return list(Ending if row.customary else MEANINGS)


def _loss(row: SummaryRow) -> str:
    if math.isnan(row.loglik_lost):
        return MISSING
    return f"{decimals(row.loglik_lost, 3)} ({decimals(row.loglik_lost_mcse, 3)})"


def _status(summary: Summary) -> Table:
    def count(status: str) -> Callable[[SummaryRow], str]:
        return lambda row: str(row.count(status)) if status in _statuses(row) else MISSING

    rows = runs_of(summary)
    statuses = list(MEANINGS)
    notes = []
    losses: Cells = {}
    if any(row.customary for row in rows):
        statuses += ["stopped", "exhausted"]
        losses = {"Mean loss": _loss, "Short, %": lambda row: percent(row.short)}
        notes = [_ENDINGS_NOTE, ERRORS_NOTE]
    columns = {status.capitalize(): count(status) for status in statuses} | losses
    if any(row.censoring for row in rows):
        columns["Censored, %"] = lambda row: percent(row.censored)
        notes.append("Censored: the units that were still working when last seen.")
    kept = ["estimator", "replicates", "censored", *(f"n_{status}" for status in MEANINGS)]
    kept += ["optimiser", "n_stopped", "n_exhausted", "n_threshold", "loglik_lost", "short"]
    records = [scenario_record(summary, row, *kept) for row in rows]
    key = [labelled_meaning(status) for status in MEANINGS]
    return _table(summary, "replicates by status", rows, _SIZE, columns, notes, key, records)


@dataclass(frozen=True)
class MeanRanks:
    """A method's mean rank by each measure. `row` is any of its rows."""

    row: SummaryRow
    ranks: dict[str, float]
    not_interior: float


def _rank(row: SummaryRow, rivals: list[SummaryRow], measure: str) -> float:
    """Ties share their ranks, and an undefined value comes last."""
    own, *sizes = (
        math.inf if math.isnan(r.value(measure)) else abs(r.value(measure)) for r in (row, *rivals)
    )
    return sum(size < own for size in sizes) + (sizes.count(own) + 1) / 2


def mean_ranks(summary: Summary) -> list[MeanRanks]:
    """Best first, by median absolute error."""
    cells = grouped(summary.rows, lambda row: (case_of(row), row.n, row.parameter))
    entries = [(row, cell) for cell in cells for row in cell]
    found = [
        MeanRanks(
            own[0][0],
            {measure: sum(_rank(row, cell, measure) for row, cell in own) / len(own) for measure in RANKED},
            sum(row.not_interior for row, _ in own) / len(own),
        )
        for own in grouped(entries, lambda entry: method_of(entry[0]))
    ]
    return sorted(found, key=lambda method: method.ranks["median_absolute_error"])


def _ranking(summary: Summary) -> Table:
    order = mean_ranks(summary)
    records = [
        {"estimator": one.row.estimator}
        | {f"mean_rank_{measure}": rank for measure, rank in one.ranks.items()}
        | {"not_interior": one.not_interior, "optimiser": one.row.optimiser}
        for one in order
    ]
    rows = [
        [method_of(one.row), *(decimals(rank, 2) for rank in one.ranks.values()), percent(one.not_interior)]
        for one in order
    ]
    note = (
        "Each method's rank, averaged over every scenario, size and target; 1 is best. The order is "
        "by median absolute error, which counts every replicate. The RMSE and bias of converged fits are "
        "over interior replicates, and so can flatter a method that often has none. Ranks ignore "
        "Monte Carlo error: check close ones against the table of accuracy."
    )
    caption = f"Simulation of the {summary.title} law: mean ranks of the estimators."
    header = ["Method", *RANKED.values(), "Not interior, %"]
    return Table(caption, header, rows, records, [note, *_method_notes(summary)])


def simulation_tables(name: str, summary: Summary) -> dict[str, Table]:
    builders = (_accuracy, _intervals, _status, _ranking)
    return layout.built(name, layout.SIMULATION_TABLES, builders, summary)
