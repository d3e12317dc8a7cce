"""The audit's tables for the report."""

from collections.abc import Sequence

from lifelaws.laws.notation import symbol
from lifelaws.laws.public import model
from lifelaws.render.table import Table
from lifelaws.render.text import MISSING, decimals, literal, number, percent
from lifelaws.replication.audit import UNEXPLAINED, WEAKER
from lifelaws.replication.evidence import case_values, simulated_row
from lifelaws.replication.findings import margin_text
from lifelaws.replication.layout import Row
from lifelaws.study.comparison import assignments
from lifelaws.study.simulation_tables import ERRORS_NOTE, measure_cell, unstable_note, without_repeats
from lifelaws.study.simulations import Summary, case_of, grouped, target_label

_QUANTITIES = {
    "loglik": r"$\ell$",
    "aicc": "CAIC",
    "cvm": "CvM",
    "watson": "Watson",
    "liao_shimokawa": "LS",
    "p": "$p$",
    "lower": "lower",
    "upper": "upper",
}


def _quantity(row: Row) -> str:
    def word(part: str) -> str:
        return _QUANTITIES.get(part) or (
            f"${symbol(part)}$" if part in model(row["model"]).parameters else part.upper()
        )

    name = _QUANTITIES.get(row["quantity"]) or " ".join(map(word, row["quantity"].split("_")))
    return name + (f" at {assignments(case_values(row))}" if row["case"] else "")


def differences(rows: Sequence[Row], label: str, total: int) -> Table:
    """Causes are numbered, and spelled out once below."""

    def cause(row: Row) -> str:
        return "; ".join(part for part in row["cause"].split("; ") if part not in (WEAKER, UNEXPLAINED)) * (
            row["verdict"] != "illegible"
        )

    keys = {text: str(i + 1) for i, text in enumerate(dict.fromkeys(filter(None, map(cause, rows))))}
    cells = [
        [
            model(row["model"]).title,
            _quantity(row),
            row["verdict"].replace("_", " ") + (f" [{keys[cause(row)]}]" if cause(row) else ""),
            row["printed"] or MISSING,
            number(row["recomputed"], max(5, len(row["printed"].replace(".", "").lstrip("-0")))),
        ]
        for row in rows
    ]
    if len({row["dataset"] for row in rows}) > 1:
        cells = [
            [f"{line[0]}, {row['dataset'].partition('_')[0]}", *line[1:]]
            for line, row in zip(cells, rows, strict=True)
        ]
    notes = [f"[{key}] {literal(text[0].upper() + text[1:])}." for text, key in keys.items()]
    notes += ["The printed values are readings of garbled digits, so agreement is weaker evidence."] * any(
        row["extracted"] for row in rows
    )
    caption = f"{label}, printed beside recomputed, where not reproduced ({len(rows)} of {total} values)."
    return Table(
        caption,
        ["Model", "Quantity", "Verdict", "Printed", "Recomputed"],
        without_repeats(cells, 1),
        rows,
        notes,
        3,
    )


def simulation(cells: Sequence[Row], summary: Summary) -> Table:
    rows, used = [], []
    for pair in grouped(cells, lambda cell: (cell["case"], cell["quantity"].rpartition("_")[0])):
        if row := simulated_row(summary, pair[0]):
            used.append(row)
            compared = [
                text
                for cell in pair
                for text in (
                    cell["printed"] + " r" * (cell["verdict"] == "reproduced"),
                    measure_cell(row, cell["quantity"].rpartition("_")[2]),
                )
            ]
            lead = [
                assignments(case_values(pair[0])),
                percent(row.not_interior),
                target_label(row.parameter),
            ]
            rows.append([*lead, *compared, number(row.asymptotic_se, 3)])
    header = [
        "Scenario",
        "No interior, %",
        "",
        "Printed bias",
        "Our bias",
        "Printed RMSE",
        "Our RMSE",
        "Asymptotic SE",
    ]
    notes = [
        "r: reproduced; the others differ, for no cause that we found. Our values are over replicates "
        "with an interior estimate. The asymptotic SE comes from the expected information at the "
        f"truth. {ERRORS_NOTE}",
        *unstable_note(used),
    ]
    return Table(
        "The printed simulation beside ours, and beside large-sample theory.",
        header,
        without_repeats(rows, 2),
        cells,
        notes,
        3,
    )


def functions(summary: Summary) -> Table:
    scenarios = grouped(
        sorted(summary.rows, key=lambda row: row.n), lambda row: (row.n, case_of(row), row.estimator)
    )
    rows = [
        [
            str(group[0].n),
            summary.case_label(group[0]),
            *(percent(row.median_absolute_error / row.true) for row in group),
        ]
        for group in scenarios
    ]
    header = ["$n$", "Truth", *(target_label(row.parameter) for row in scenarios[0])]
    caption = (
        "Median absolute error as a percentage of the true value, over all replicates. $R$: reliability; "
        "$h$: hazard; $Q$: quantile."
    )
    return Table(
        caption, header, without_repeats(rows, 1), [summary.flat(row) for row in summary.rows], labels=2
    )


def formulas(checks: Sequence[Row]) -> Table:
    rows = [
        [check["name"], check["location"], check["verdict"], f"{check['agreeing']} of {check['points']}"]
        for check in checks
    ]
    return Table(
        "Each formula, evaluated as printed against an independent value.",
        ["Formula or claim", "Place", "Verdict", "Points that agree"],
        rows,
        checks,
        labels=3,
    )


def conclusions(rows: Sequence[Row]) -> Table:
    cells = [
        [
            row["paper"],
            literal(row["data"]),
            literal(model(row["best"]).title)
            + f" ({row['best_status']})" * (row["best_status"] != "interior"),
            row["verdict"],
            decimals(row["claimed_rank"], 0),
            margin_text(row["aic_margin"]),
            decimals(row["claimed_weight"], 2),
            decimals(row["claimed_ks_p"], 3),
            decimals(row["claimed_ad_p"], 3),
        ]
        for row in rows
    ]
    header = ["Paper", "Data", "Best by AIC", "Claim", "Rank", "Margin", "Weight", "KS $p$", "AD $p$"]
    notes = [
        "Rank, Akaike weight and bootstrap p-values are those of the paper's own model, among the "
        "paper's own rivals. The margin is its best rival's AIC less its own; narrowly means by less "
        "than 2. A boundary fit is one that keeps improving as parameters go to a limit."
    ]
    return Table(
        "Each paper claims that its own model fits best. The claim after converged fits on correct data.",
        header,
        cells,
        rows,
        notes,
        4,
    )
