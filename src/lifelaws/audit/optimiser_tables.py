"""A printed simulation beside the converged estimator and the customary optimisers."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from lifelaws.audit.printed_simulation import MONTE_CARLO_ERRORS, SIMILAR, PrintedDesign, Resemblance
from lifelaws.audit.verdicts import Cell
from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import MISSING, decimals, number, percent
from lifelaws.simulation.optimisers import CONVERGED, TITLES
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.simulation_summary import Summary, grouped
from lifelaws.study.tables.simulations import CUSTOMARY_NOTE, is_unstable, unstable_note

_CONVERGED_NOTE = "The converged values are over the samples that have an interior estimate."
_LOST_NOTE = "The log-likelihood lost is the converged one less the optimiser's own, on the same sample."


def _short(value: float) -> str:
    return decimals(value, 4) if abs(value) < 10 else number(value, 3)


def pair_cell(row: SummaryRow, first: str, second: str) -> str:
    """Two measures as papers print them: the second in brackets."""
    text = f"{_short(row.value(first))} ({_short(row.value(second))})"
    return text + (r" $\dagger$" if is_unstable(row) else "")


def _with_printed(ours: Mapping[str, Any], printed: Mapping[str, float]) -> dict[str, Any]:
    """The printed values have a promised place among the CSV columns, and later measures follow them."""
    columns = list(ours.items())
    place = list(ours).index("n_threshold") + 1
    return dict([*columns[:place], *printed.items(), *columns[place:]])


def side_by_side(cells: Sequence[Cell], design: PrintedDesign, summary: Summary) -> Table:
    law, scenarios = summary.law, grouped(cells, lambda cell: cell.case)
    names, varying = law.family.parameters, list(cells[0].case_values)
    rows, records, used = [], [], []
    for scenario in scenarios:
        printed = {cell.quantity: cell for cell in scenario}
        lead = [f"{value:g}" for value in scenario[0].case_values.values()]
        pairs = [(printed.get(f"{name}_bias"), printed.get(f"{name}_rmse")) for name in names]
        spreads = [rmse for bias, rmse in pairs if bias and rmse]
        if len(spreads) < len(names) or not any(
            design.row(summary, spreads[0], o) for o in summary.optimisers
        ):
            continue
        texts = [f"{bias.printed} ({rmse.printed})" for bias, rmse in pairs if bias and rmse]
        rows.append([*lead, "Printed", *texts, ""])
        for optimiser in sorted(summary.optimisers, key=lambda name: name == CONVERGED):
            found = [row for cell in spreads if (row := design.row(summary, cell, optimiser))]
            lost = "" if optimiser == CONVERGED else decimals(found[0].loglik_lost, 2)
            rows.append([*lead, TITLES[optimiser], *(pair_cell(row, "bias", "rmse") for row in found), lost])
            used += found
            for row in found:
                own = {f"printed_{m}": printed[f"{row.parameter}_{m}"].value for m in ("bias", "rmse")}
                records.append(_with_printed(summary.flat(row), own))
    header = [f"${law.symbol(name) if name in names else name}$" for name in varying]
    header += ["Source", *(rf"$\hat{{{law.symbol(name)}}}$" for name in names), r"Mean $\ell$ lost"]
    customary = [CUSTOMARY_NOTE, _LOST_NOTE] if summary.optimisers != [CONVERGED] else []
    return Table(
        "Bias (RMSE) as printed, beside ours on the same design.",
        header,
        without_repeats(rows, len(varying)),
        records,
        [_CONVERGED_NOTE, *customary],
        len(varying) + 1,
        unstable_note(used),
    )


def resemblance_table(found: Sequence[Resemblance]) -> Table:
    rows = [
        [
            TITLES[one.optimiser],
            f"{one.replicates:,}",
            f"{one.agreeing} of {one.judged}",
            f"{one.similar} of {one.cells}",
            f"{one.similar_biases} of {one.judged - one.cells}",
            MISSING if one.optimiser == CONVERGED else decimals(one.loglik_lost, 2),
            MISSING if one.optimiser == CONVERGED else percent(one.short),
            percent(one.without_estimate),
        ]
        for one in found
    ]
    header = ["Optimiser", "Replicates", "Cells that agree", "Similar RMSEs", "Similar biases"]
    header += [r"Mean $\ell$ lost", "Stopped short, %", "No estimate, %"]
    notes = [
        f"A cell agrees within {MONTE_CARLO_ERRORS} Monte Carlo errors of both studies. Similar: within a "
        f"factor of {SIMILAR}, with the same sign. The last three columns are means over the scenarios. A "
        "fit stopped short if it lost more than 0.01. A converged fit has no estimate if it is not interior, "
        "and a customary one if it ends in an error.",
        _LOST_NOTE,
    ]
    caption = "How near each optimiser comes to the printed table, and the likelihood that it leaves."
    return Table(caption, header, rows, [asdict(one) for one in found], notes)
