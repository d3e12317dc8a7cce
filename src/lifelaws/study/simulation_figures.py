"""Bias, RMSE and coverage against the sample size."""

import numpy as np

from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.layout import TARGETS_PER_FIGURE, simulation_figure
from lifelaws.study.simulations import Summary, case_of, grouped, target_label

_MEASURES = {"bias": "Bias", "rmse": "RMSE", "coverage": "Coverage"}


def _panel(rows: list[SummaryRow], measure: str, level: float) -> Panel:
    sizes = sorted({row.n for row in rows})
    series = [Series(sizes, [level * (measure == "coverage")] * len(sizes), kind="guide")] * (
        measure != "rmse"
    )
    for i, own in enumerate(grouped(sorted(rows, key=lambda row: row.n), lambda row: row.estimator)):
        value, error = np.array([(row.value(measure), row.error(measure)) for row in own]).T
        # On a log axis the band is multiplicative, which keeps it positive.
        with np.errstate(all="ignore"):
            factor = np.exp(1.96 * error / value)
        band = (
            (value / factor, value * factor)
            if measure == "rmse"
            else (value - 1.96 * error, value + 1.96 * error)
        )
        series.append(Series(sizes, value, own[0].estimator.upper(), "marked", i, band))
    label = f"{_MEASURES[measure]}, {target_label(rows[0].parameter)}"
    return Panel(
        series, "$n$", label, log="xy" if measure == "rmse" else "x", xticks=sizes[:: 1 + len(sizes) // 7]
    )


def simulation_figures(name: str, summary: Summary) -> dict[str, Figure]:
    figures = []
    for case in grouped(summary.rows, case_of):
        targets, label = grouped(case, lambda row: row.parameter), summary.case_label(case[0])
        caption = (
            f"Simulation of the {summary.title} law{label and f' ({label})'}: bias, RMSE and the "
            f"coverage of {100 * summary.level:g}% intervals over interior replicates, with 95% Monte "
            f"Carlo bands. {summary.estimator_key}"
        )
        for i in range(0, len(targets), TARGETS_PER_FIGURE):
            panels = [
                _panel(rows, measure, summary.level)
                for rows in targets[i : i + TARGETS_PER_FIGURE]
                for measure in _MEASURES
            ]
            figures.append(Figure(caption, panels, columns=3, aspect=0.75))
    return {simulation_figure(name, i): figure for i, figure in enumerate(figures)}
