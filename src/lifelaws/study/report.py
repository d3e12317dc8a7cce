"""The report of a user's study, as a chapter: its saved tables and figures, and the prose around them."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lifelaws import __version__
from lifelaws.io.artifacts import read_csv
from lifelaws.render.bibliography import Reference
from lifelaws.render.blocks import heading, paragraph, read_table, saved_figure
from lifelaws.render.text import ref
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import Conclusion
from lifelaws.study.layout import ReportContents
from lifelaws.study.prose import descriptions, effect_results, simulation_results
from lifelaws.study.prose.data_section import DataSection
from lifelaws.study.prose.methods import methods_section
from lifelaws.study.prose.models import law_blocks, observed_in
from lifelaws.study.prose.references import REFERENCES, own_source
from lifelaws.study.prose.simulation_section import simulation_blocks, simulation_methods
from lifelaws.study.simulation_summary import Summary

if TYPE_CHECKING:
    from lifelaws.study.bayes.sections import BayesSections


class Chapter:
    def __init__(self, study: ReportContents, folder: Path) -> None:
        self.study, self.folder = study, folder
        self.comparisons = {
            name: Comparison.load(paths, study.look) for name, paths in study.comparisons.items()
        }
        self.conclusions = {name: Conclusion(one) for name, one in self.comparisons.items()}
        self.data_sections = [DataSection(name, one, folder) for name, one in self.conclusions.items()]
        self.summaries = {name: Summary.load(path, study.look) for name, path in study.simulations.items()}

    @cached_property
    def _bayes(self) -> "BayesSections | None":
        """None for a study without priors, which loads nothing of the sampler."""
        if not (self.study.posteriors or any(summary.posterior_rows for summary in self.summaries.values())):
            return None
        from lifelaws.study.bayes.sections import BayesSections

        return BayesSections(self.study, self.conclusions, self.summaries, self.folder)

    @property
    def references(self) -> list[Reference]:
        return [*REFERENCES, *filter(None, (own_source(one.data) for one in self.comparisons.values()))]

    def blocks(self, audit: Sequence[str] = ()) -> list[str]:
        """Of `audit`, the first paragraph joins the findings. The rest is a section that follows the data."""
        finding, _, section = "\n\n".join(audit).partition("\n\n")
        return [
            *self._findings(finding),
            *self._models(),
            *self._shapes(),
            *self._methods(),
            *self._data(),
            section,
            *self._simulations(),
        ]

    def _findings(self, audit: str) -> list[str]:
        blocks = [section.finding() for section in self.data_sections]
        blocks += self._bayes.data_findings() if self._bayes else []
        blocks += [audit] if audit else []
        blocks += [
            paragraph(
                f"Simulation of the {summary.title} law, {ref(name)}:", *simulation_results.findings(summary)
            )
            for name, summary in self.summaries.items()
        ]
        blocks += self._bayes.simulation_findings() if self._bayes else []
        return [heading(1, "Findings"), *blocks] if blocks else []

    def _models(self) -> list[str]:
        look, observed = self.study.look, observed_in(self.comparisons.values())
        blocks = [heading(1, "Models" if len(self.study.models) > 1 else "The model")]
        for i, law in enumerate(map(look.law, self.study.models)):
            if len(self.study.models) > 1:
                blocks.append(heading(2, law.full_title))
            fits = [
                fit for one in self.comparisons.values() for fit in one.fits if fit.model == law.family.name
            ]
            only_with_effects = bool(fits) and all(fit.effects for fit in fits)
            blocks += law_blocks(law.family, look, f"law{i + 1}", None if only_with_effects else observed)
        return blocks

    def _shapes(self) -> list[str]:
        study, blocks = self.study, []
        for name, curves in study.shapes.items():
            densities, hazards = stems = [
                self.folder / one for one in layout.stems(name, layout.CURVE_FUNCTIONS)
            ]
            key = f"law{study.models.index(curves.model) + 1}"
            law = study.look.law(curves.model)
            text = (
                f"{ref(densities)} shows the density {ref(f'{key}-pdf')} of the {law.in_sentence} law "
                f"at chosen values of its parameters, and {ref(hazards)} its hazard "
                f"{ref(f'{key}-hazard')}."
            )
            blocks += [paragraph(text), *(saved_figure(stem, self.folder) for stem in stems)]
        for i, grid in enumerate(study.properties):
            stem = self.folder / layout.properties_table(i)
            law = study.look.law(grid.model)
            sentences = descriptions.properties(read_csv(f"{stem}.csv"))
            blocks += read_table(stem, f"gives properties of the {law.in_sentence} law", sentences)
        return [heading(1, "Shapes and properties"), *blocks] if blocks else []

    def _methods(self) -> list[str]:
        summaries = list(self.summaries.values())
        simulated = [row.estimator for summary in summaries for row in summary.rows]
        laws = list(map(self.study.look.law, self.study.models))
        blocks = methods_section(list(self.comparisons.values()), simulated, laws)
        fits = [fit for one in self.comparisons.values() for fit in one.fits]
        if any(fit.effects for fit in fits):
            blocks += [heading(2, "Regression"), paragraph(effect_results.METHODS)]
        if any(fit.law.cured for fit in fits):
            blocks += [heading(2, "Cure"), paragraph(effect_results.CURE_METHODS)]
        blocks += self._bayes.methods() if self._bayes else []
        if summaries:
            blocks += [heading(2, "Simulation"), *simulation_methods(summaries)]
        software = paragraph(
            f"All results were computed with lifelaws {__version__}, with the seed {self.study.seed} for "
            "every random number."
        )
        return [heading(1, "Methods"), *blocks, *([heading(2, "Software")] if blocks else []), software]

    def _data(self) -> list[str]:
        blocks = []
        for section in self.data_sections:
            blocks += section.blocks()
            blocks += self._bayes.data_section(section.name) if self._bayes else []
        return blocks

    def _simulations(self) -> list[str]:
        blocks = []
        for i, (name, summary) in enumerate(self.summaries.items()):
            blocks.append(
                heading(1, f"Simulation {i + 1}" if len(self.summaries) > 1 else "Simulation", name)
            )
            blocks += simulation_blocks(name, summary, self.folder)
            blocks += self._bayes.simulation_section(name) if self._bayes else []
        return blocks
