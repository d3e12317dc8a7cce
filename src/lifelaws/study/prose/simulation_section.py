"""A simulation's section of a study's report, and its part of the methods."""

from collections.abc import Sequence
from pathlib import Path

from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.effects.labels import labelled
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.render.blocks import paragraph, read_table, saved_figure
from lifelaws.render.text import cite, literal, ref
from lifelaws.simulation.covariate_design import design_words
from lifelaws.simulation.optimisers import CONVERGED, TITLES
from lifelaws.simulation.population import regression_on
from lifelaws.study import layout
from lifelaws.study.prose import simulation_results
from lifelaws.study.simulation_summary import Summary

_THRESHOLDS = "A fit that is regular but for the threshold at which its law starts counts as interior here."
_TABLES = {
    "accuracy": ("gives the accuracy of the estimates", simulation_results.accuracy),
    "intervals": ("judges their standard errors and intervals", simulation_results.intervals),
    "status": ("counts how the fits ended", simulation_results.status),
    "ranking": ("ranks the methods", simulation_results.ranking),
}


def _regression(summary: Summary) -> list[str]:
    if not summary.effects:
        return []
    effects = listed([f"on {on}, of {text}" for on, text in summary.effects.items()])
    model = regression_on(summary.law.family, summary.effects, summary.covariates, summary.rows[0].n)
    levels = [one for one in labelled(model.coefficients, model.table) if one.reference]
    references = "; ".join(
        dict.fromkeys(f"{one.name} sets {one.label} against {one.reference}" for one in levels)
    )
    return [
        literal(f"The law has effects {effects}. {design_words(summary.covariates)}"),
        "The covariates are the same in every replicate. A coefficient is named by what it acts on and its "
        f"term{references and f': {literal(references)}'}.",
    ]


def _design(summary: Summary) -> str:
    sizes = listed([f"{n:,}" for n in sorted({row.n for row in summary.rows})])
    estimators = listed([ESTIMATORS[name].title for name in dict.fromkeys(r.estimator for r in summary.rows)])
    cases = len(summary.cases)
    scenarios = f" in each of {cases} settings" if cases > 1 else ""
    return paragraph(
        f"Samples of size {sizes} were drawn from the {summary.title} law{scenarios}, and fitted by "
        f"{estimators}. The design has {summary.design}",
        *_regression(summary),
    )


def simulation_blocks(name: str, summary: Summary, folder: Path) -> list[str]:
    """The design, each table after a paragraph that reads it, and the figures."""
    blocks = [_design(summary)]
    for kind, (subject, reading) in _TABLES.items():
        if kind != "ranking" or summary.has_several_methods:
            blocks += read_table(folder / f"{name}_{kind}", subject, reading(summary))
    if len({row.n for row in summary.rows}) == 1:  # each panel would hold one point
        return blocks
    targets = len({row.parameter for row in summary.rows})
    figures = [folder / stem for stem in layout.simulation_figures(name, len(summary.cases), targets)]
    shown = f"{ref(figures[0])} shows"
    if len(figures) > 1:
        shown = f"{ref(figures[0])} {'and' if len(figures) == 2 else 'to'} {ref(figures[-1])} show"
    blocks.append(paragraph(f"{shown} bias, RMSE and coverage against the sample size."))
    return [*blocks, *(saved_figure(stem, folder) for stem in figures)]


def _censoring_methods(kinds: set[str]) -> list[str]:
    sentences = []
    if "progressive" in kinds:
        sentences.append(
            f"Under progressive type II censoring {cite('balakrishnan2000', brackets=True)}, a set number of "
            "the survivors is removed at random at each failure; in a scheme, 0*3 stands for three zeros. "
            "Where only first failures are seen, $n$, the removals and the share censored count groups."
        )
    if "inspection" in kinds:
        sentences.append(
            "Under inspection, a failure is known only to lie between two inspections, and units that "
            "outlive the last are censored."
        )
    return sentences


def _optimiser_methods(optimisers: list[str]) -> list[str]:
    if not optimisers:
        return []
    names = [
        f"{TITLES[name]} {cite('nelder1965', brackets=True)}" if name == "nelder_mead" else TITLES[name]
        for name in optimisers
    ]
    return [
        paragraph(
            f"To show what a customary optimiser gives, samples were also fitted by {listed(names)}, in the "
            f"form of {cite('nash1990')} and with the default tolerances and iteration limits of R's optim, "
            "on the parameters themselves and from the true values. Such a run may stop short of an optimum. "
            "Its measures are over all replicates that returned a value, and its loss is measured against "
            "the converged fit of the same sample."
        )
    ]


def simulation_methods(summaries: Sequence[Summary]) -> list[str]:
    if not summaries:
        return []
    rows = [row for summary in summaries for row in summary.rows]
    general = paragraph(
        "Simulated lifetimes were drawn by inversion, each replicate from its own part of a seeded random "
        "stream, so that all estimators and censoring schemes in a scenario see the same lifetimes.",
        *_censoring_methods({row.censoring["type"] for row in rows if row.censoring}),
        "No replicate was redrawn or dropped. Converged fits are classed by status, as fits to data are. "
        "Bias, root mean square error (RMSE) and Wald coverage are over the interior ones, and medians over "
        "all that did not fail. Measures are given with their Monte Carlo standard errors "
        f"{cite('morris2019', brackets=True)}.",
        _THRESHOLDS if any(row.n_threshold for row in rows) else "",
    )
    customary = [name for name in dict.fromkeys(row.optimiser for row in rows) if name != CONVERGED]
    return [general, *_optimiser_methods(customary)]
