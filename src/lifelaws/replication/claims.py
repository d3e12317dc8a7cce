"""A paper's claims: each judged by its own criterion on its own data, with our view beside it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lifelaws.audit import claims
from lifelaws.audit.conventions import STANDARD
from lifelaws.audit.gaps import printed_leader
from lifelaws.audit.quantities import LIKELIHOODS, STATISTICS
from lifelaws.audit.verdicts import ClaimFinding, ClaimVerdict, Judgement, OurView
from lifelaws.inference.diagnose.wording import listed
from lifelaws.replication.evidence import Evidence
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.study.simulation_summary import grouped

_MOST_NAMED = 2  # criteria, in a claim's brief form
_TESTED = {
    ClaimVerdict.HOLDS: "tests: not rejected",
    ClaimVerdict.HOLDS_IN_PART: "tests: some reject",
    ClaimVerdict.FAILS: "tests: rejected",
    ClaimVerdict.UNDECIDED: "tests: not run",
}
_MEASURES = {"bias": "bias", "rmse": "RMSE", "mse": "MSE"}


@dataclass(frozen=True)
class Claims:
    """The kinds of claim. `key` names one of the paper's comparisons."""

    evidence: Evidence

    def _criterion(self, names: Sequence[str]) -> str:
        return listed([self.evidence.paper.headings.get(name, STATISTICS[name].name) for name in names])

    def _data(self, key: str) -> str:
        return self.evidence.corrected[key].data.title

    def _on(self, key: str) -> str:
        return ", on the correct data" if self.evidence.paper.comparisons[key].correct else ""

    def _by_bootstrap(self, key: str) -> OurView:
        found = claims.passes_bootstrap_tests(self.evidence.corrected[key], self.evidence.paper.model)
        criterion = f"bootstrap tests of its fit{self._on(key)}"
        return OurView(found.verdict, found.evidence, criterion, _TESTED[found.verdict])

    def _by_aic(self, key: str) -> OurView:
        corrected = self.evidence.corrected[key]
        found = claims.fits_best(
            self.evidence.contenders(key, corrected),
            corrected.sample,
            self.evidence.paper.model,
            {"aic": "AIC"},
        )
        criterion = f"AIC{self._on(key)}"
        if len(corrected.fits) > len(self.evidence.comparisons[key].fits):
            criterion += ", with our own rivals too"
        return OurView(found.verdict, found.evidence, criterion, f"AIC: {found.verdict}")

    def _in_print(self, key: str, criteria: Sequence[str]) -> str:
        """Whether the paper's own table bears its claim out."""
        fits, model = self.evidence.printed_fits(key), self.evidence.paper.model
        leaders = {name: printed_leader(fits, name) for name in criteria}
        if against := [name for name, leader in leaders.items() if leader not in (model, None)]:
            return f"The paper's own table also puts another model first by {self._criterion(against)}."
        return "By the printed values it is first." if model in leaders.values() else ""

    def _redefined(self, key: str, criteria: Sequence[str]) -> str:
        fit = next(
            fit for fit in self.evidence.printed_fits(key) if fit.record.model == self.evidence.paper.model
        )
        if not fit.record.has_values:
            return ""
        standard = STANDARD.evaluate(fit.record.member, fit.record.k, fit.sample)
        names = [
            name
            for name in criteria
            if name in standard and not math.isclose(standard[name], fit.recomputed[name])
        ]
        return f"For {self._criterion(names)} we use the standard formula, not the paper's." if names else ""

    def fits_best(self, key: str, *criteria: str) -> ClaimFinding:
        evidence, model = self.evidence, self.evidence.paper.model
        called = {name: self._criterion([name]) for name in criteria}
        comparison = evidence.comparisons[key]
        own = claims.fits_best(evidence.contenders(key, comparison), comparison.sample, model, called)
        sentences = [own.evidence, self._redefined(key, criteria)]
        if own.verdict not in (*claims.HOLDING, ClaimVerdict.UNDECIDED):
            sentences.append(self._in_print(key, criteria))
        own = replace(own, evidence=" ".join(filter(None, sentences)))
        criterion = self._criterion(criteria)
        by_distances = set(criteria).isdisjoint(LIKELIHOODS)
        brief = criterion
        if len(criteria) > _MOST_NAMED:
            brief = "goodness of fit" if by_distances else "information criteria"
        ours = self._by_bootstrap(key) if by_distances else self._by_aic(key)
        return ClaimFinding(self._data(key), "Its model fits best", criterion, f"Best by {brief}", own, ours)

    def hazard_increases(self, key: str) -> ClaimFinding:
        own = claims.hazard_increases(self.evidence.comparisons[key].sample)
        return ClaimFinding(self._data(key), "The hazard increases", "TTT plot", "The hazard increases", own)

    def _falls_in_print(self) -> list[bool]:
        def series_of(cell_case: dict[str, float], quantity: str) -> tuple[object, str]:
            return {name: value for name, value in cell_case.items() if name != "n"}, quantity

        cells = sorted(
            (c for c in self.evidence.simulated if c.printed), key=lambda cell: cell.case_values["n"]
        )
        return [
            abs(large.value) < abs(small.value)
            for series in grouped(cells, lambda cell: series_of(cell.case_values, cell.quantity))
            for small, large in pairwise(series)
        ]

    def errors_fall(self, *measures: str) -> ClaimFinding:
        summary = self.evidence.summary
        assert summary
        converged = summary.by(CONVERGED)
        own = claims.errors_fall(converged, measures)
        sentences = [own.evidence, "That is for the converged estimator."]
        if falls := self._falls_in_print():
            sentences.append(f"In the printed table it falls in {sum(falls)} of {len(falls)}.")
        criterion = listed([_MEASURES[measure] for measure in measures])
        claim = ("Simulation", "Errors fall as samples grow", criterion, f"Smaller {criterion} as $n$ grows")
        if summary.assumed:
            lost = (
                "The paper's true values are lost, so what follows is at ours, and does not test its claim."
            )
            return ClaimFinding(*claim, Judgement(ClaimVerdict.UNDECIDED, " ".join([lost, *sentences])))
        medians = claims.errors_fall(converged, ["median_absolute_error"])
        view = ("median absolute error, over all samples", f"medians: {medians.verdict}")
        return ClaimFinding(
            *claim,
            replace(own, evidence=" ".join(sentences)),
            OurView(medians.verdict, medians.evidence, *view),
        )
