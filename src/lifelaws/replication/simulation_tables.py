"""A paper's simulation by the converged estimator: in the paper's layout, and in full."""

from collections.abc import Mapping, Sequence

from lifelaws.audit.optimiser_tables import pair_cell
from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import percent
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.simulation_summary import Summary, case_of, grouped
from lifelaws.study.tables.simulations import ERRORS_NOTE, measure_cell, unstable_note

_HEADINGS = {"mean": "Mean", "mse": "MSE", "bias": "Bias", "rmse": "RMSE"}
_MEDIANS = {"mean": {"median": "Median"}, "bias": {"median_bias": "Median bias"}}


def _scenarios(rows: Sequence[SummaryRow]) -> list[list[SummaryRow]]:
    return grouped(sorted(rows, key=lambda row: row.n), lambda row: (row.n, case_of(row), row.estimator))


def _labels(summary: Summary, row: SummaryRow) -> dict[str, str]:
    """By heading, the cells that tell the scenarios apart."""
    law, labels = summary.law, {"$n$": str(row.n)}
    if len(grouped(summary.rows, lambda one: one.censoring)) > 1:
        labels["Scenario"] = summary.case_label(row)
    else:
        labels |= {f"${law.symbol(name)}$": f"{row.truth[name]:g}" for name in summary.varying}
    if len({one.estimator for one in summary.rows}) > 1:
        labels["Method"] = row.estimator.upper()
    return labels


def _table(summary: Summary, caption: str, rows: Sequence[Mapping[str, str]], notes: Sequence[str]) -> Table:
    kept = [row for row in summary.rows if row.parameter in row.truth]
    labels = len(_labels(summary, kept[0]))
    return Table(
        f"Simulation of the {summary.title} law{caption}. {summary.design}",
        list(rows[0]),
        without_repeats([list(row.values()) for row in rows], labels),
        [summary.flat(row) for row in kept],
        notes,
        labels + ("Measure" in rows[0]),
        unstable_note(kept),
    )


def _estimate(summary: Summary, row: SummaryRow) -> str:
    return rf"$\hat{{{summary.law.symbol(row.parameter)}}}$"


def as_printed(summary: Summary, first: str, second: str, notes: Sequence[str]) -> Table:
    """A row for each scenario, and two measures in each cell."""
    kept = [row for row in summary.rows if row.parameter in row.truth]
    rows = [
        _labels(summary, group[0]) | {_estimate(summary, row): pair_cell(row, first, second) for row in group}
        for group in _scenarios(kept)
    ]
    shares = [row.not_interior for row in kept]
    note = (
        f"Over the samples with an interior estimate. In the others, {min(shares):.0%} to {max(shares):.0%} "
        "by scenario, the likelihood kept rising as parameters went to a limit. The same table under "
        "corrected/ adds Monte Carlo errors and medians."
    )
    return _table(summary, f": {_HEADINGS[first].lower()} ({_HEADINGS[second]})", rows, [note, *notes])


def in_full(summary: Summary, first: str, second: str) -> Table:
    """For each scenario, a row for each of the two measures and for two medians."""
    measures = {name: _HEADINGS[name] for name in (first, second)} | _MEDIANS[first]
    measures["median_absolute_error"] = "Median abs. error"
    rows = []
    for group in _scenarios([row for row in summary.rows if row.parameter in row.truth]):
        share = percent(group[0].not_interior, group[0].not_interior_mcse)
        for measure, heading in measures.items():
            cells = {_estimate(summary, row): measure_cell(row, measure) for row in group}
            last = {"No interior estimate, %": share if measure == first else ""}
            rows.append(_labels(summary, group[0]) | {"Measure": heading} | cells | last)
    note = (
        f"{measures[first]} and {measures[second]} are over replicates with an interior estimate only. In "
        "the others the likelihood kept rising as parameters went to a limit. The medians are over all "
        "replicates that did not fail."
    )
    return _table(summary, "", rows, [note, ERRORS_NOTE])


def functions_table(summary: Summary) -> Table:
    scenarios = _scenarios(summary.rows)
    labels = [_labels(summary, group[0]) for group in scenarios]
    rows = [
        [*lead.values(), *(percent(row.median_absolute_error / row.true) for row in group)]
        for lead, group in zip(labels, scenarios, strict=True)
    ]
    header = [*labels[0], *(summary.target_label(row.parameter) for row in scenarios[0])]
    caption = (
        "Median absolute error of the converged estimator as a percentage of the true value, over all "
        "replicates. $S$: reliability; $h$: hazard; $Q$: quantile."
    )
    return Table(caption, header, without_repeats(rows, len(labels[0])), [], labels=len(labels[0]))
