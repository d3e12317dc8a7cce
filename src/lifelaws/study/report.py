"""The report of a user's study, assembled from its saved tables and figures."""

from collections.abc import Iterable
from itertools import count
from pathlib import Path

from lifelaws import __version__
from lifelaws.inference.fitting import redundancy_notes
from lifelaws.inference.problem import held_values
from lifelaws.inference.wording import listed, sentence
from lifelaws.laws import typeset
from lifelaws.laws.catalogue import family
from lifelaws.laws.family import Family
from lifelaws.meanings import MEANINGS
from lifelaws.ranking import ranked
from lifelaws.render.document import saved_figure, saved_table
from lifelaws.render.text import literal, to_markdown
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison, marked_title, status_notes
from lifelaws.study.layout import ReportContents


def law_blocks(law: Family) -> list[str]:
    notes = [literal(sentence(note)) for note in redundancy_notes(law, {}, held_values(law, {}))]
    return [
        *(f"$${line}$$" for line in typeset.equations(law)),
        to_markdown(" ".join([typeset.legend(law), *notes])),
    ]


def verdict(comparison: Comparison) -> str:
    """Which model leads, and whether the lead means anything."""
    order = [one for one in ranked(comparison.fits) if one.rank > 0]
    if not order:
        return "No model has a maximum likelihood fit, so none is ranked."
    best, others = order[0].fit, order[1:]
    text = f"{marked_title(best)} has the lowest AIC, {best.aic:.2f}."
    if close := [marked_title(one.fit) for one in others if one.delta < 2]:
        text += (
            f" {listed(close)} {'lie' if len(close) > 1 else 'lies'} within 2 of it, so the data do not "
            "single it out."
        )
    elif others:
        text += f" The next, {marked_title(others[0].fit)}, is {others[0].delta:.2f} behind."
    if (p := best.goodness.get("ad_p_bootstrap")) is not None:
        text += (
            f" The bootstrap Anderson-Darling test {'rejects even' if p <= 0.05 else 'does not reject'} the "
            f"leader at 5% ($p = {p:.3f}$)."
        )
    return text


def study_blocks(study: ReportContents, folder: Path) -> list[str]:
    table_numbers, figure_numbers = count(1), count(1)

    def tables(stems: Iterable[str]) -> list[str]:
        return [saved_table(folder / stem, f"Table {next(table_numbers)}") for stem in stems]

    def figures(stems: Iterable[str]) -> list[str]:
        return [saved_figure(folder / stem, folder, f"Figure {next(figure_numbers)}") for stem in stems]

    comparisons = {name: Comparison.load(paths) for name, paths in study.comparisons.items()}
    blocks = ["# Findings"] * bool(comparisons)
    for comparison in comparisons.values():
        blocks.append(
            to_markdown(
                " ".join([f"{comparison.name}: {verdict(comparison)}", *status_notes(comparison.fits)])
            )
        )
    blocks.append("# Models")
    for law in map(family, study.models):
        blocks += [f"## {to_markdown(literal(law.title))}", *law_blocks(law)]
    if study.shapes or study.properties:
        blocks.append("# Shapes and properties")
        blocks += figures(stem for i in range(study.shapes) for stem in layout.shape_figures(i))
        blocks += tables(map(layout.properties_table, range(study.properties)))
    for name, comparison in comparisons.items():
        described, fitted = layout.comparison_tables(name), layout.comparison_figures(name)
        blocks += [
            f"# {to_markdown(literal(comparison.data.title))}",
            "## Data",
            *tables(described[:1]),
            *figures(fitted[:2]),
        ]
        blocks += [
            "## Fits",
            f"A fit with no mark is interior. {MEANINGS['interior']}",
            *tables(described[1:]),
            *figures(fitted[2:]),
        ]
        blocks += [
            "## Diagnostics",
            *figures(layout.diagnostics(name, [record.model for record in comparison.fits])),
        ]
    for i, (name, design) in enumerate(study.simulations.items()):
        blocks += [
            f"# Simulation {i + 1}",
            *tables(layout.simulation_tables(name)),
            *figures(layout.simulation_figures(name, design)),
        ]
    method = (
        f"Computed with lifelaws {__version__}, seed {study.seed}. Each fit is the best of a "
        "deterministic search from many starts, which is strong evidence of a global maximum but no "
        "proof. Every table is beside this report as CSV, LaTeX and Markdown, and every figure as PDF "
        "and PNG."
    )
    return [*blocks, "# Method", method]
