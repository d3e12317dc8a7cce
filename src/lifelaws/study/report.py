"""The report of a user's study, as a chapter: its saved tables and figures, and the prose around them."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lifelaws import __version__
from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.nonparametric.curves import why_no_ttt
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.io.artifacts import read_csv
from lifelaws.render.bibliography import Reference
from lifelaws.render.blocks import heading, paragraph, saved_figure, saved_table
from lifelaws.render.text import cite, literal, ref
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.conclusion import Conclusion
from lifelaws.study.layout import ReportContents
from lifelaws.study.prose import descriptions, effect_results, fit_results, simulation_results
from lifelaws.study.prose.effect_models import effect_model_blocks
from lifelaws.study.prose.methods import methods_section
from lifelaws.study.prose.models import law_blocks, observed_in
from lifelaws.study.prose.references import REFERENCES, data_citation, own_source
from lifelaws.study.prose.simulation_section import simulation_blocks, simulation_methods
from lifelaws.study.simulation_summary import Summary
from lifelaws.study.tables.fits import why_no_vuong

if TYPE_CHECKING:
    from lifelaws.study.bayes.sections import BayesSections


class Chapter:
    def __init__(self, study: ReportContents, folder: Path) -> None:
        self.study, self.folder = study, folder
        self.comparisons = {
            name: Comparison.load(paths, study.look) for name, paths in study.comparisons.items()
        }
        self.conclusions = {name: Conclusion(one) for name, one in self.comparisons.items()}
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
            *(block for name in self.comparisons for block in self._application(name)),
            section,
            *self._simulations(),
        ]

    def _ref(self, stem: str) -> str:
        return ref(self.folder / stem)

    def _read(self, stem: str, subject: str, sentences: Sequence[str]) -> list[str]:
        """A table, after the paragraph that reads it."""
        return [paragraph(f"{self._ref(stem)} {subject}.", *sentences), saved_table(self.folder / stem)]

    def _figures(self, *stems: str) -> list[str]:
        return [saved_figure(self.folder / stem, self.folder) for stem in stems]

    def _findings(self, audit: str) -> list[str]:
        blocks = [
            paragraph(
                f"{one.name}, {ref(f'data-{name}')}:",
                *fit_results.verdict(self.conclusions[name]),
                *fit_results.adequacy(self.conclusions[name]),
                *self._effects_found(name),
                f"{self._ref(f'{name}_ranking')} has the ranking, and {self._ref(f'{name}_estimates')} the "
                "estimates.",
            )
            for name, one in self.comparisons.items()
        ]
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

    def _effects_found(self, name: str) -> list[str]:
        conclusion = self.conclusions[name]
        if not conclusion.comparison.has_effects:
            return effect_results.causes(conclusion.leader) if conclusion.leader else []
        return [
            *effect_results.verdict(conclusion),
            *effect_results.ratios(conclusion, only_significant=True),
            f"The coefficients are in {self._ref(f'{name}_coefficients')}.",
        ]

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
            densities, hazards = stems = layout.stems(name, layout.CURVE_FUNCTIONS)
            key, law = f"law{study.models.index(curves.model) + 1}", study.look.law(curves.model)
            text = (
                f"{self._ref(densities)} shows the density {ref(f'{key}-pdf')} of the {law.in_sentence} law "
                f"at chosen values of its parameters, and {self._ref(hazards)} its hazard "
                f"{ref(f'{key}-hazard')}."
            )
            blocks += [paragraph(text), *self._figures(*stems)]
        for i, grid in enumerate(study.properties):
            stem, law = layout.properties_table(i), study.look.law(grid.model)
            sentences = descriptions.properties(read_csv(self.folder / f"{stem}.csv"))
            blocks += self._read(stem, f"gives properties of the {law.in_sentence} law", sentences)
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

    def _data(self, name: str) -> list[str]:
        one = self.comparisons[name]
        origin, own = "the data", own_source(one.data)
        if own:
            origin += f" {cite(own.key, brackets=True)}"
        elif source := data_citation(one.data):
            origin += f", which are from {source}"
        sentences = [literal(one.data.left_out), *descriptions.data(one)]
        blocks = self._read(f"{name}_summary", f"summarises {origin}", sentences)
        if one.has_effects:  # the shape of the pooled hazard would say little of any unit's
            return blocks + self._read(f"{name}_covariates", "divides the units by each covariate", [])
        if reason := why_no_ttt(one.sample):
            return [*blocks, paragraph(reason)]
        text = f"The total time on test in {self._ref(f'{name}_ttt')} {descriptions.ttt(one)}"
        return [*blocks, paragraph(text), *self._figures(f"{name}_ttt")]

    def _estimates(self, name: str) -> list[str]:
        one = self.comparisons[name]
        blocks = self._read(
            f"{name}_estimates", "gives the maximum likelihood estimates", fit_results.estimates(one)
        )
        if len(one.by_estimator(one.fits[0])) > 1:
            subject = "sets the estimators side by side"
            return blocks + self._read(layout.estimators_table(name), subject, fit_results.estimators(one))
        if one.others:
            names = listed([ESTIMATORS[method].title for method in one.others])
            blocks.append(paragraph(f"Estimation by {names} is left out, as it needs a complete sample."))
        return blocks

    def _comparison(self, name: str) -> list[str]:
        one, conclusion = self.comparisons[name], self.conclusions[name]
        blocks = self._read(
            f"{name}_ranking", f"ranks the models by AIC {ref('aic')}", fit_results.ranking(conclusion)
        )
        if one.nested:
            blocks += self._read(f"{name}_nested", "tests the nested pairs", fit_results.nested(conclusion))
        if any(not test.reason for test in one.vuong_tests):
            subject = "tests the leader against its non-nested rivals"
            blocks += self._read(f"{name}_vuong", subject, fit_results.vuong(conclusion))
        elif one.vuong_tests:
            reasons = dict.fromkeys(map(why_no_vuong, one.vuong_tests))
            blocks.append(paragraph("Vuong's test could not be made against any rival.", *reasons))
        return blocks

    def _effects(self, name: str) -> list[str]:
        conclusion, forest = self.conclusions[name], f"{name}_forest"
        blocks = [
            *self._read(
                f"{name}_coefficients", "gives the coefficients", effect_results.coefficients(conclusion)
            ),
            *self._read(f"{name}_terms", "tests each term", effect_results.terms(conclusion)),
        ]
        if conclusion.regression:
            drawn = f"{self._ref(forest)} draws the effects under {literal(conclusion.regression.title)}."
            blocks += [paragraph(drawn), *self._figures(forest)]
        return [heading(2, "Effects of the covariates"), *blocks]

    def _given_units(self, name: str) -> list[str]:
        conclusion = self.conclusions[name]
        if conclusion.regression is None:
            return []
        subject = f"gives quantiles of chosen units under {literal(conclusion.regression.title)}"
        drawn = f"{self._ref(f'{name}_units')} draws both."
        return [
            heading(2, "Quantiles and reliability"),
            *self._read(f"{name}_quantiles", subject, effect_results.quantiles(conclusion)),
            *self._read(f"{name}_reliability", "gives their reliability and hazard at common times", [drawn]),
            *self._figures(f"{name}_units"),
        ]

    def _fit_with_effects(self, name: str) -> list[str]:
        one, curves = self.comparisons[name], f"{name}_kaplan_meier"
        diagnostics = layout.diagnostics(name, [record.key for record in one.fits if record.has_values])
        if not diagnostics:
            return [paragraph("No model has a fit to set against the data."), *self._figures(curves)]
        sentences = [*effect_results.goodness(one), *fit_results.goodness(self.conclusions[name])]
        return [
            *self._read(f"{name}_goodness", "measures how well each model fits", sentences),
            paragraph(
                f"{self._ref(curves)} sets the fits against the {one.curve.method} estimate of each group."
            ),
            *self._figures(curves),
            *self._given_units(name),
            heading(2, "Diagnostics"),
            paragraph(
                f"Each fit is examined in {self._range(diagnostics)}. If a model with effects holds, its "
                "Cox-Snell residuals follow the diagonal, though the last few scatter widely, and its "
                "quantile residuals show no trend and no change of spread along a predictor."
            ),
            *self._figures(*diagnostics),
        ]

    def _range(self, stems: Sequence[str]) -> str:
        links = [self._ref(stem) for stem in stems]
        return listed(links) if len(links) <= 2 else f"{links[0]} to {links[-1]}"

    def _fit(self, name: str) -> list[str]:
        one = self.comparisons[name]
        if one.has_effects:
            return self._fit_with_effects(name)
        survival, density, cdf, pp, hazard = stems = layout.stems(name, layout.COMPARISON_FIGURES)[1:]
        drawn = (
            f"The fits are drawn against the data in {self._ref(survival)} (reliability), "
            f"{self._ref(density)} (density), {self._ref(cdf)} (distribution function), {self._ref(pp)} "
            f"(P-P plots) and {self._ref(hazard)} (hazard)."
        )
        diagnostics = layout.diagnostics(name, [record.key for record in one.fits if record.has_values])
        if not diagnostics:
            return [paragraph("No model has a fit to set against the data."), *self._figures(survival)]
        where = self._range(diagnostics)
        return [
            *self._read(
                f"{name}_goodness",
                "measures how well each model fits",
                fit_results.goodness(self.conclusions[name]),
            ),
            paragraph(drawn),
            *self._figures(*stems),
            *self._reliability(name),
            heading(2, "Diagnostics"),
            paragraph(
                f"Each fit is examined in {where}. A profile that is far from a parabola warns that the Wald "
                "interval is unreliable, and one that stays above the grey line, that the data set no limit."
            ),
            *self._figures(*diagnostics),
        ]

    def _reliability(self, name: str) -> list[str]:
        one = self.comparisons[name]
        if one.best is None:
            return []
        subject, sentences = (
            "gives quantiles of the leading model",
            fit_results.reliability(self.conclusions[name], one.best),
        )
        return [
            heading(2, "Quantiles and reliability"),
            *self._read(f"{name}_reliability", subject, sentences),
        ]

    def _application(self, name: str) -> list[str]:
        one = self.comparisons[name]
        equations = effect_model_blocks(one, observed_in([one]), f"effects-{name}") if one.has_effects else []
        return [
            heading(1, literal(one.data.title), f"data-{name}"),
            heading(2, "Description"),
            *self._data(name),
            *([heading(2, "Regression models"), *equations] if equations else []),
            heading(2, "Estimates"),
            *self._estimates(name),
            heading(2, "Comparison of the models"),
            *self._comparison(name),
            *(self._effects(name) if one.has_effects else []),
            heading(2, "Goodness of fit"),
            *self._fit(name),
            *(self._bayes.data_section(name) if self._bayes else []),
        ]

    def _simulations(self) -> list[str]:
        blocks = []
        for i, (name, summary) in enumerate(self.summaries.items()):
            blocks.append(
                heading(1, f"Simulation {i + 1}" if len(self.summaries) > 1 else "Simulation", name)
            )
            blocks += simulation_blocks(name, summary, self.folder)
            blocks += self._bayes.simulation_section(name) if self._bayes else []
        return blocks
