"""Every table of each paper."""

from collections.abc import Mapping

from lifelaws.render.table import Table
from lifelaws.render.text import percent
from lifelaws.replication.fit_tables import Edition
from lifelaws.replication.layout import PAPERS
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_tables import ERRORS_NOTE, measure_cell, unstable_note, without_repeats
from lifelaws.study.simulations import Summary, case_of, grouped, target_label


def _simulation(summary: Summary, measures: Mapping[str, str]) -> Table:
    """Parameters across, as in the papers; their two measures, then two medians, down."""
    kept = [row for row in summary.rows if "(" not in row.parameter]
    scenarios = grouped(sorted(kept, key=lambda row: row.n), lambda row: (row.n, case_of(row), row.estimator))
    methods = len({row.estimator for row in kept}) > 1
    several = methods or len(grouped(kept, case_of)) > 1
    rows = []
    for group in scenarios:
        first = group[0]
        lead = [
            str(first.n),
            *[summary.case_label(first) + f" {first.estimator.upper()}" * methods] * several,
        ]
        for i, (measure, heading) in enumerate(measures.items()):
            share = "" if i else percent(first.not_interior, first.not_interior_mcse)
            rows.append([*lead, heading, *(measure_cell(row, measure) for row in group), share])
    header = [
        "$n$",
        *["Truth"] * several,
        "Measure",
        *(target_label(row.parameter) for row in scenarios[0]),
        "No interior estimate, %",
    ]
    own = list(measures.values())
    notes = [
        f"{own[0]} and {own[1]} are over replicates with an interior estimate only. In the others the "
        "likelihood kept rising as parameters went to a limit. The medians are over all replicates "
        f"that did not fail. {ERRORS_NOTE}",
        *unstable_note(kept),
    ]
    caption = f"Simulation of the {summary.title} law. {summary.design}"
    return Table(
        caption,
        header,
        without_repeats(rows, 1 + several),
        [summary.flat(row) for row in kept],
        notes,
        2 + several,
    )


def _mog(edition: Edition, data: Mapping[str, Comparison], _: Summary | None) -> list[Table]:
    glass = [data["glass"]]
    return [
        edition.data(data["glass"]),
        edition.models(
            "maximum likelihood estimates and criteria",
            glass,
            "aic aicc",
            "columns",
            edition.footnotes("aicc", "poisson"),
        ),
        edition.models(
            "goodness of fit",
            glass,
            "cvm watson ks ks_p",
            notes=edition.footnotes("watson", "ks_p_asymptotic"),
        ),
    ]


def _gp(edition: Edition, data: Mapping[str, Comparison], summary: Summary | None) -> list[Table]:
    assert summary
    both = [data["glass"], data["turbocharger"]]
    return [
        _simulation(
            summary,
            {"mean": "Mean", "mse": "MSE", "median": "Median", "median_absolute_error": "Median abs. error"},
        ),
        *(
            edition.models(
                "maximum likelihood estimates and criteria",
                [one],
                "aic bic aicc hqic",
                "list",
                edition.footnotes("bic", "aicc"),
            )
            for one in both
        ),
        edition.models(
            "goodness of fit",
            both,
            "cvm watson ad ks ks_p liao_shimokawa",
            notes=["LS: Liao-Shimokawa.", *edition.footnotes("watson", "ks_p_asymptotic")],
        ),
        edition.covariance(both),
        edition.intervals(both),
    ]


def _gld(edition: Edition, data: Mapping[str, Comparison], _: Summary | None) -> list[Table]:
    kevlar = data["kevlar"]
    return [
        edition.data(kevlar),
        edition.models(
            "maximum likelihood estimates", [kevlar], "", "columns", edition.footnotes("gompertz")
        ),
        edition.models(
            "log-likelihood and criteria", [kevlar], "loglik aic aicc bic", notes=edition.footnotes("sign")
        ),
        edition.tests(kevlar),
        edition.fitted_values(kevlar),
    ]


def _egnh(edition: Edition, data: Mapping[str, Comparison], summary: Summary | None) -> list[Table]:
    assert summary
    both, measures = [data["repair_times"], data["yarn"]], "ks ks_p loglik" + " aic" * edition.corrected
    medians = {"median_bias": "Median bias", "median_absolute_error": "Median abs. error"}
    return [
        _simulation(summary, {"bias": "Bias", "rmse": "RMSE", **medians}),
        *map(edition.data, both),
        *(
            edition.models(
                "maximum likelihood estimates and fit",
                [one],
                measures,
                "list",
                edition.footnotes("ks_p_asymptotic"),
            )
            for one in both
        ),
    ]


def paper_tables(
    edition: Edition, data: Mapping[str, Comparison], summary: Summary | None
) -> dict[str, Table]:
    build = {"mog": _mog, "gp": _gp, "gld": _gld, "egnh": _egnh}[edition.paper]
    return dict(zip(PAPERS[edition.paper].tables, build(edition, data, summary), strict=True))
