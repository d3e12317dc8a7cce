"""The tables that set Bayes beside the other estimators of a simulation."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from lifelaws.inference.bayes.losses import parse_loss
from lifelaws.render.table import Table
from lifelaws.render.text import MISSING, percent, with_error
from lifelaws.simulation.summary import PosteriorRow, SummaryRow
from lifelaws.study.bayes.layout import SIMULATION_TABLES
from lifelaws.study.bayes.posteriors import loss_heading
from lifelaws.study.layout import built
from lifelaws.study.simulation_summary import Summary, case_of, grouped, method_of
from lifelaws.study.tables.simulations import (
    ERRORS_NOTE,
    measure_cell,
    scenario_record,
    scenario_table,
    target_cell,
    unstable_note,
)

_COUNTS = {
    "converged": "Converged",
    "unreliable": "Unreliable",
    "improper": "Improper",
    "prior_decides": "Prior decides",
}


class Coverage(NamedTuple):
    """Of one kind of interval. `measures` name its coverage, mean length and median length in the row."""

    row: SummaryRow
    kind: str
    measures: tuple[str, str | None, str]

    @property
    def replicates(self) -> int:
        return self.row.n_converged if isinstance(self.row, PosteriorRow) else self.row.used

    @property
    def share(self) -> float:
        return self.row.value(self.measures[0])


def method_name(row: SummaryRow) -> str:
    return f"Bayes, {loss_heading(parse_loss(row.loss))}" if isinstance(row, PosteriorRow) else method_of(row)


def cells(summary: Summary) -> list[list[SummaryRow]]:
    """The rows of each case, target and size. Customary optimisers are left out, unless there is no other."""
    classical = [row for row in summary.rows if not row.customary] or summary.rows
    return [
        cell
        for case in grouped([*classical, *summary.posterior_rows], case_of)
        for target in grouped(case, lambda row: row.parameter)
        for cell in grouped(target, lambda row: row.n)
    ]


def coverages(summary: Summary) -> Iterator[Coverage]:
    plain = ("coverage", "width", "median_width")
    for cell in cells(summary):
        for row in (row for row in cell if row.estimator == "mle" and not row.customary):
            if row.parameter in row.truth:
                yield Coverage(row, "Wald", ("link_coverage", None, "link_median_width"))
            yield Coverage(row, "Plain Wald" if row.parameter in row.truth else "Wald", plain)
        yield Coverage(cell[-1], "HPD", plain)
        tailed = ("equal_tailed_coverage", "equal_tailed_width", "equal_tailed_median_width")
        yield Coverage(cell[-1], "Equal-tailed", tailed)


def _place(summary: Summary, row: SummaryRow) -> list[str]:
    return [target_cell(summary, row), str(row.n)]


def _measured(row: SummaryRow) -> list[str]:
    if isinstance(row, PosteriorRow) and 0 < row.n_converged == row.n_nonexistent:
        return ["none", MISSING, MISSING]
    return [measure_cell(row, measure) for measure in ("bias", "mse", "median_absolute_error")]


def _accuracy(summary: Summary) -> Table:
    rows = [row for cell in cells(summary) for row in cell]
    lines = [
        (row, [*_place(summary, row), method_name(row), *_measured(row), f"{row.used:,}"]) for row in rows
    ]
    header = ["Target", "$n$", "Method", "Bias", "MSE", "Median abs. error", "Used"]
    lacking = {"n_nonexistent": "No estimate", "n_doubtful": "Doubtful"}
    notes = [
        "Used: the replicates that the bias and MSE are over. For Bayes these have a converged posterior and "
        "a sound estimate, and for other methods an interior one. Rows that use different replicates are not "
        "strictly comparable."
    ]
    if any(getattr(row, count) for row in summary.posterior_rows for count in lacking):
        header += lacking.values()
        lines = [
            (row, [*line, *(str(getattr(row, count, MISSING)) for count in lacking)]) for row, line in lines
        ]
        notes.append(
            "No estimate: converged posteriors in which it does not exist; where that is all of them, the "
            "bias reads none. Doubtful: it depends on a tail that could not be sampled, or was not shown "
            "to exist."
        )
    subject = "the accuracy of Bayes estimates"
    records = [summary.flat(row) for row in rows]
    notes += [ERRORS_NOTE, summary.estimator_key]
    return scenario_table(summary, subject, header, lines, records, notes, 3, unstable_note(rows))


def _credible(summary: Summary) -> Table:
    lines, records = [], []
    for one in coverages(summary):
        row = one.row
        found = [
            (row.value(name), row.error(name)) if name else (math.nan, math.nan) for name in one.measures
        ]
        numbers = [percent(*found[0]), *(with_error(*pair) for pair in found[1:]), f"{one.replicates:,}"]
        lines.append((row, [*_place(summary, row), one.kind, *numbers]))
        record = scenario_record(summary, row, "parameter", "true")
        record |= {"interval": one.kind.lower().replace(" ", "_").replace("-", "_"), "used": one.replicates}
        for name, (value, error) in zip(("coverage", "width", "median_width"), found, strict=True):
            record |= {name: value, f"{name}_mcse": error}
        records.append(record)
    header = ["Target", "$n$", "Interval", "Coverage, %", "Mean length", "Median length", "Used"]
    note = (
        "Credible intervals are over the converged posteriors, and Wald intervals over the interior maximum "
        "likelihood fits. Those are on the log or logit scale; a plain Wald interval is the estimate plus or "
        "minus a multiple of its standard error. A credible interval need not have its nominal coverage at "
        "fixed true values."
    )
    subject = f"{100 * summary.level:g}% credible and confidence intervals"
    return scenario_table(summary, subject, header, lines, records, [note, ERRORS_NOTE], 3)


def runs(summary: Summary) -> list[PosteriorRow]:
    """One row for each scenario, for the counts that all its losses and targets share."""
    return [own[0] for own in grouped(summary.posterior_rows, lambda row: (case_of(row), row.n))]


def _statuses(summary: Summary) -> Table:
    rows = runs(summary)
    lines = [(row, [str(row.n), *(f"{row.count(name):,}" for name in _COUNTS)]) for row in rows]
    counts = [f"n_{name}" for name in _COUNTS]
    records = [scenario_record(summary, row, "replicates", *counts) for row in rows]
    note = (
        "Only converged posteriors are measured. Prior decides: those among them in which the prior, more "
        "than the data, decides some parameter."
    )
    return scenario_table(
        summary, "posteriors by status", ["$n$", *_COUNTS.values()], lines, records, [note], 1
    )


def simulation_tables(name: str, summary: Summary) -> dict[str, Table]:
    return built(name, SIMULATION_TABLES, (_accuracy, _credible, _statuses), summary)
