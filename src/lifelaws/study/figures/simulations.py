"""Bias, RMSE and coverage against the sample size."""

import numpy as np

from lifelaws.render.figure import Figure, Panel, Series
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study import layout
from lifelaws.study.layout import TARGETS_PER_FIGURE
from lifelaws.study.simulation_summary import Summary, grouped, method_of

_MEASURES = {"bias": "Bias", "rmse": "RMSE", "link_coverage": "Coverage"}
_BAND = 1.96  # Monte Carlo errors on each side
_MOST_TICKS = 7


def _series(rows: list[SummaryRow], measure: str, style: int) -> Series:
    value, error = np.array([(row.value(measure), row.error(measure)) for row in rows]).T
    band = (value - _BAND * error, value + _BAND * error)
    if measure == "rmse":  # on its log axis the band is multiplicative, which keeps it positive
        with np.errstate(all="ignore"):
            factor = np.exp(_BAND * error / value)
            band = (value / factor, value * factor)
    elif measure == "link_coverage":
        band = (band[0].clip(0, 1), band[1].clip(0, 1))
    return Series([row.n for row in rows], value, method_of(rows[0]), "marked", style, band)


def _panel(summary: Summary, rows: list[SummaryRow], measure: str) -> Panel:
    sizes, series = sorted({row.n for row in rows}), []
    if measure != "rmse":
        ideal = summary.level if measure == "link_coverage" else 0
        series.append(Series(sizes, [ideal] * len(sizes), kind="guide"))
    methods = grouped(sorted(rows, key=lambda row: row.n), method_of)
    series += [_series(own, measure, i) for i, own in enumerate(methods)]
    drawn = any(row.value(measure) > 0 for row in rows)
    return Panel(
        series,
        "$n$",
        f"{_MEASURES[measure]}, {summary.target_label(rows[0].parameter)}",
        log="xy" if measure == "rmse" and drawn else "x",
        xticks=sizes[:: 1 + len(sizes) // _MOST_TICKS],
    )


def _caption(summary: Summary, case: list[SummaryRow]) -> str:
    label = summary.case_label(case[0])
    caption = (
        f"Simulation of the {summary.title} law{label and f' ({label})'}: bias, RMSE and the coverage of "
        f"{100 * summary.level:g}% Wald intervals (log or logit scale) over interior replicates, with "
        "95% Monte Carlo bands."
    )
    if any(row.n_threshold for row in case):
        caption += " Fits that are regular but for their threshold are included."
    if any(row.customary for row in case):
        caption += " Customary optimisers are over all replicates that they returned, and give no intervals."
    return f"{caption} {summary.estimator_key}"


def simulation_figures(name: str, summary: Summary) -> dict[str, Figure]:
    figures = []
    for case in summary.cases:
        targets = grouped(case, lambda row: row.parameter)
        for i in range(0, len(targets), TARGETS_PER_FIGURE):
            panels = [
                _panel(summary, rows, measure)
                for rows in targets[i : i + TARGETS_PER_FIGURE]
                for measure in _MEASURES
            ]
            figures.append(Figure(_caption(summary, case), panels, columns=3, aspect=0.75))
    return dict(zip(layout.simulation_figures(name, len(summary.cases), len(targets)), figures, strict=True))
