"""A data set's section of a study's report."""

from collections.abc import Sequence
from pathlib import Path

from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.nonparametric.curves import why_no_ttt
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.render.blocks import heading, paragraph, read_table, saved_figure
from lifelaws.render.text import cite, literal, ref
from lifelaws.study import layout
from lifelaws.study.conclusion import Conclusion
from lifelaws.study.prose import descriptions, effect_results, fit_results
from lifelaws.study.prose.effect_models import effect_model_blocks
from lifelaws.study.prose.models import observed_in
from lifelaws.study.prose.references import data_citation, own_source
from lifelaws.study.tables.fits import why_no_vuong

_READING_PROFILES = (
    "A profile that is far from a parabola warns that the Wald interval is unreliable, and one that stays "
    "above the grey line, that the data set no limit."
)
_READING_RESIDUALS = (
    "If a model with effects holds, its Cox-Snell residuals follow the diagonal, though the last few scatter "
    "widely, and its quantile residuals show no trend and no change of spread along a predictor."
)


class DataSection:
    """Its tables and figures go by their kind, such as "ranking"."""

    def __init__(self, name: str, conclusion: Conclusion, folder: Path) -> None:
        self.name, self.folder = name, folder
        self.conclusion, self.comparison = conclusion, conclusion.comparison

    def _stem(self, kind: str) -> Path:
        return self.folder / f"{self.name}_{kind}"

    def _ref(self, kind: str) -> str:
        return ref(self._stem(kind))

    def _table(self, kind: str, subject: str, sentences: Sequence[str] = ()) -> list[str]:
        return read_table(self._stem(kind), subject, sentences)

    def _figure(self, kind: str) -> str:
        return saved_figure(self._stem(kind), self.folder)

    def finding(self) -> str:
        """Its paragraph among the chapter's findings."""
        conclusion = self.conclusion
        if self.comparison.has_effects:
            effects = [
                *effect_results.verdict(conclusion),
                *effect_results.ratios(conclusion, only_significant=True),
                f"The coefficients are in {self._ref('coefficients')}.",
            ]
        else:
            effects = effect_results.causes(conclusion.leader) if conclusion.leader else []
        return paragraph(
            f"{self.comparison.name}, {ref(f'data-{self.name}')}:",
            *fit_results.verdict(conclusion),
            *fit_results.adequacy(conclusion),
            *effects,
            f"{self._ref('ranking')} has the ranking, and {self._ref('estimates')} the estimates.",
        )

    def blocks(self) -> list[str]:
        has_effects = self.comparison.has_effects
        return [
            heading(1, literal(self.comparison.data.title), f"data-{self.name}"),
            heading(2, "Description"),
            *self._description(),
            *(self._regression_models() if has_effects else []),
            heading(2, "Estimates"),
            *self._estimates(),
            heading(2, "Comparison of the models"),
            *self._ranking_and_tests(),
            *(self._effects() if has_effects else []),
            heading(2, "Goodness of fit"),
            *self._goodness(),
        ]

    def _description(self) -> list[str]:
        one, origin = self.comparison, "the data"
        if own := own_source(one.data):
            origin += f" {cite(own.key, brackets=True)}"
        elif source := data_citation(one.data):
            origin += f", which are from {source}"
        sentences = [literal(one.data.left_out), *descriptions.data(one)]
        blocks = self._table("summary", f"summarises {origin}", sentences)
        if one.has_effects:  # the shape of the pooled hazard would say little of any unit's
            return blocks + self._table("covariates", "divides the units by each covariate")
        if reason := why_no_ttt(one.sample):
            return [*blocks, paragraph(reason)]
        text = f"The total time on test in {self._ref('ttt')} {descriptions.ttt(one)}"
        return [*blocks, paragraph(text), self._figure("ttt")]

    def _regression_models(self) -> list[str]:
        one = self.comparison
        equations = effect_model_blocks(one, observed_in([one]), f"effects-{self.name}")
        return [heading(2, "Regression models"), *equations]

    def _estimates(self) -> list[str]:
        one = self.comparison
        blocks = self._table(
            "estimates", "gives the maximum likelihood estimates", fit_results.estimates(one)
        )
        if len(one.by_estimator(one.fits[0])) > 1:
            subject = "sets the estimators side by side"
            blocks += self._table("estimators", subject, fit_results.estimators(one))
        elif one.others:
            names = listed([ESTIMATORS[method].title for method in one.others])
            blocks.append(paragraph(f"Estimation by {names} is left out, as it needs a complete sample."))
        return blocks

    def _ranking_and_tests(self) -> list[str]:
        one, conclusion = self.comparison, self.conclusion
        subject = f"ranks the models by AIC {ref('aic')}"
        blocks = self._table("ranking", subject, fit_results.ranking(conclusion))
        if one.nested:
            blocks += self._table("nested", "tests the nested pairs", fit_results.nested(conclusion))
        if any(not test.reason for test in one.vuong_tests):
            subject = "tests the leader against its non-nested rivals"
            blocks += self._table("vuong", subject, fit_results.vuong(conclusion))
        elif one.vuong_tests:
            reasons = dict.fromkeys(map(why_no_vuong, one.vuong_tests))
            blocks.append(paragraph("Vuong's test could not be made against any rival.", *reasons))
        return blocks

    def _effects(self) -> list[str]:
        conclusion = self.conclusion
        blocks = [
            heading(2, "Effects of the covariates"),
            *self._table("coefficients", "gives the coefficients", effect_results.coefficients(conclusion)),
            *self._table("terms", "tests each term", effect_results.terms(conclusion)),
        ]
        if best := conclusion.regression:
            drawn = f"{self._ref('forest')} draws the effects under {literal(best.title)}."
            blocks += [paragraph(drawn), self._figure("forest")]
        return blocks

    def _goodness(self) -> list[str]:
        one = self.comparison
        keys = [record.key for record in one.with_values]
        if not keys:
            return [paragraph("No model has a fit to set against the data."), self._figure("kaplan_meier")]
        sentences = effect_results.goodness(one) if one.has_effects else []
        sentences += fit_results.goodness(self.conclusion)
        diagnostics = [self.folder / stem for stem in layout.diagnostics(self.name, keys)]
        links = [ref(stem) for stem in diagnostics]
        where = listed(links) if len(links) <= 2 else f"{links[0]} to {links[-1]}"
        reading = _READING_RESIDUALS if one.has_effects else _READING_PROFILES
        return [
            *self._table("goodness", "measures how well each model fits", sentences),
            *(self._groups_and_units() if one.has_effects else self._curves_and_quantiles()),
            heading(2, "Diagnostics"),
            paragraph(f"Each fit is examined in {where}.", reading),
            *(saved_figure(stem, self.folder) for stem in diagnostics),
        ]

    def _curves_and_quantiles(self) -> list[str]:
        kinds = layout.COMPARISON_FIGURES[1:]
        survival, density, cdf, pp, hazard = map(self._ref, kinds)
        drawn = (
            f"The fits are drawn against the data in {survival} (reliability), {density} (density), {cdf} "
            f"(distribution function), {pp} (P-P plots) and {hazard} (hazard)."
        )
        blocks = [paragraph(drawn), *map(self._figure, kinds)]
        if best := self.comparison.best:
            sentences = fit_results.reliability(self.conclusion, best)
            blocks.append(heading(2, "Quantiles and reliability"))
            blocks += self._table("reliability", "gives quantiles of the leading model", sentences)
        return blocks

    def _groups_and_units(self) -> list[str]:
        method = self.comparison.curve.method
        drawn = f"{self._ref('kaplan_meier')} sets the fits against the {method} estimate of each group."
        blocks = [paragraph(drawn), self._figure("kaplan_meier")]
        if best := self.conclusion.regression:
            subject = f"gives quantiles of chosen units under {literal(best.title)}"
            both = f"{self._ref('units')} draws both."
            blocks += [
                heading(2, "Quantiles and reliability"),
                *self._table("quantiles", subject, effect_results.quantiles(self.conclusion)),
                *self._table("reliability", "gives their reliability and hazard at common times", [both]),
                self._figure("units"),
            ]
        return blocks
