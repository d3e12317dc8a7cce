"""The parts that priors add to a study's report."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from lifelaws.inference.bayes.losses import parse_losses
from lifelaws.inference.bayes.priors import parse_prior
from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.blocks import bullets, heading, paragraph, read_table, saved_figure, saved_table
from lifelaws.render.text import literal, ref
from lifelaws.study.bayes import findings, simulation_findings
from lifelaws.study.bayes.equations import conventions, posterior_blocks, prior_equation
from lifelaws.study.bayes.layout import posterior_figure
from lifelaws.study.bayes.methods import methods_blocks
from lifelaws.study.bayes.posteriors import Posteriors
from lifelaws.study.conclusion import Conclusion
from lifelaws.study.layout import ReportContents
from lifelaws.study.prose.effect_models import Signs
from lifelaws.study.simulation_summary import Summary

_SIMULATION_TABLES = {
    "posteriors": ("counts the posteriors by status", simulation_findings.statuses),
    "bayes": ("gives the accuracy under each loss", simulation_findings.accuracy),
    "credible": ("judges the credible intervals", simulation_findings.intervals),
}


class BayesSections:
    """A section is empty for a data set or simulation without priors."""

    def __init__(
        self,
        study: ReportContents,
        conclusions: Mapping[str, Conclusion],
        summaries: Mapping[str, Summary],
        folder: Path,
    ) -> None:
        self.study, self.conclusions, self.folder = study, conclusions, folder
        self.summaries = {name: summary for name, summary in summaries.items() if summary.posterior_rows}
        self.posteriors = {
            name: Posteriors.load(conclusions[name].comparison, paths)
            for name, paths in study.posteriors.items()
        }

    def data_findings(self) -> list[str]:
        return [
            paragraph(
                f"{literal(one.comparison.data.title)} with priors, {ref(f'bayes-data-{name}')}:",
                *findings.findings(one, self.conclusions[name]),
            )
            for name, one in self.posteriors.items()
        ]

    def simulation_findings(self) -> list[str]:
        return [
            paragraph(
                f"Simulation of the {summary.title} law with priors, {ref(f'bayes-{name}')}:",
                *simulation_findings.findings(summary),
            )
            for name, summary in self.summaries.items()
        ]

    def methods(self) -> list[str]:
        losses = [loss for one in self.posteriors.values() for loss in one.losses]
        losses += parse_losses(
            row.loss for summary in self.summaries.values() for row in summary.posterior_rows
        )
        compared = any(len(one.entries) > 1 for one in self.posteriors.values())
        blocks = methods_blocks(losses, bool(self.posteriors), bool(self.summaries), compared)
        return [heading(2, "Bayesian estimation"), *blocks]

    def _equations(self, name: str) -> list[str]:
        entries = self.posteriors[name].entries
        families = [prior.family for one in entries for prior in one.posterior.priors.values()]
        blocks = []
        for i, one in enumerate(entries):
            law = f"law{self.study.models.index(one.fit.model) + 1}"
            loglik = ref(f"effects-{name}-loglik" if one.fit.effects else f"{law}-loglik")
            blocks += posterior_blocks(one, loglik, f"bayes-{name}-{i + 1}")
        return [*blocks, paragraph(conventions(families))]

    def _results(self, name: str) -> list[str]:
        posteriors, conclusion = self.posteriors[name], self.conclusions[name]

        def table(kind: str, subject: str, sentences: Sequence[str] = ()) -> list[str]:
            return read_table(self.folder / f"{name}_{kind}", subject, sentences)

        subject = "sets the Bayes estimates beside those of maximum likelihood"
        blocks = table("bayes", subject, findings.estimates(posteriors, conclusion))
        if any(one.estimates.functions for one in posteriors.entries):
            blocks += table("bayes_reliability", "does so for the reliability and the hazard")
        sentences = findings.sensitivity(posteriors)
        if any(one.estimates.variants for one in posteriors.entries):
            blocks += table("sensitivity", "tries weaker and stronger priors", sentences)
        else:
            blocks.append(
                paragraph("The priors are flat or uniform, so no other weight was tried.", *sentences)
            )
        if len(posteriors.converged) > 1:
            sentences = [*findings.evidence(posteriors, conclusion), *findings.criteria(posteriors)]
            return blocks + table("evidence", "compares the models that have priors", sentences)
        return [*blocks, paragraph(findings.lone_evidence(posteriors.converged[0]))]

    def data_section(self, name: str) -> list[str]:
        if name not in self.posteriors:
            return []
        posteriors = self.posteriors[name]
        statuses = self.folder / f"{name}_posteriors"
        blocks = [
            heading(2, "Bayesian estimates", f"bayes-data-{name}"),
            *self._equations(name),
            paragraph(f"{ref(statuses)} gives the status of each posterior.", *findings.statuses(posteriors)),
            bullets(findings.remarks(posteriors)),
            saved_table(statuses),
            *(self._results(name) if posteriors.converged else []),
        ]
        drawn = [
            self.folder / posterior_figure(name, one.fit.key)
            for one in posteriors.entries
            if one.posterior.pictures
        ]
        if drawn:
            blocks.append(
                paragraph(f"The chains and densities are drawn in {listed([ref(stem) for stem in drawn])}.")
            )
        return [*blocks, *(saved_figure(stem, self.folder) for stem in drawn)]

    def simulation_section(self, name: str) -> list[str]:
        if name not in self.summaries:
            return []
        summary = self.summaries[name]
        coefficients = [key for key in summary.priors if key not in summary.law.family.parameters]
        letter = Signs.beside(map(summary.law.symbol, summary.law.family.parameters)).coefficient
        symbols = {key: f"{letter}_{{{j + 1}}}" for j, key in enumerate(coefficients)}
        priors = {
            symbols.get(key) or summary.law.symbol(key): parse_prior(text)
            for key, text in summary.priors.items()
        }
        glossary = listed([f"${symbol}$ is {summary.target_label(key)}" for key, symbol in symbols.items()])
        under = "the independent priors" if len(priors) > 1 else "the prior"
        blocks = [
            heading(2, "Bayes estimates", f"bayes-{name}"),
            paragraph(f"The posterior of each of the same samples was drawn under {under}"),
            prior_equation([prior.latex(symbol) for symbol, prior in priors.items()], f"{name}-priors"),
            paragraph(
                f"Here {glossary}." if symbols else "", conventions([one.family for one in priors.values()])
            ),
        ]
        for kind, (subject, reading) in _SIMULATION_TABLES.items():
            blocks += read_table(self.folder / f"{name}_{kind}", subject, reading(summary))
        return blocks
