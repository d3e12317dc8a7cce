"""What one paper prints, beside what was recomputed for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lifelaws.audit.conventions import Conventions
from lifelaws.audit.number_checks import LOST, audit_fits
from lifelaws.audit.printed_fit import OtherData, PrintedFit
from lifelaws.audit.printed_simulation import PrintedDesign, judge_simulation
from lifelaws.audit.verdicts import Cell, Finding, Findings, Verdict
from lifelaws.inference.diagnose.optima import Optimum
from lifelaws.inference.records import FitRecord
from lifelaws.replication.paper import KnownData, Paper, PaperPaths
from lifelaws.replication.registry import PAPERS, part
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulation_summary import Summary

_OTHER_DATA = "on the correct data, not on the variant that the paper uses elsewhere"


def _is(comparison: Comparison, known: KnownData) -> bool:
    sample = comparison.sample
    same = sample.n == known.size and math.isclose(sample.times.sum(), known.total, rel_tol=1e-12)
    return sample.complete and same


@dataclass
class Evidence:
    """`corrected` has the paper's rivals and ours, on correct data."""

    paper: Paper
    conventions: Conventions
    cells: Sequence[Cell]
    comparisons: dict[str, Comparison]
    corrected: dict[str, Comparison]
    summary: Summary | None

    @classmethod
    def load(cls, name: str, paths: PaperPaths, cells: Sequence[Cell]) -> "Evidence":
        own, corrected = (
            {key: Comparison.load(one) for key, one in kind.items()}
            for kind in (paths.comparisons, paths.corrected)
        )
        summary = Summary.load(paths.simulation) if paths.simulation else None
        return cls(PAPERS[name], part(name, "conventions").CONVENTIONS, cells, own, corrected, summary)

    @property
    def design(self) -> PrintedDesign:
        return PrintedDesign(self.paper.printed_replicates, self.paper.constants)

    @property
    def simulated(self) -> list[Cell]:
        return [cell for cell in self.cells if not cell.dataset]

    def printed_fits(self, key: str) -> list[PrintedFit]:
        comparison, correct = self.comparisons[key], self.corrected.get(key)
        others = {}
        if correct and correct.data.name != comparison.data.name:
            others = {record.model: OtherData(_OTHER_DATA, correct.sample, record) for record in correct.fits}
        name = self.paper.comparisons[key].used.name
        return [
            PrintedFit(
                self.cells, name, comparison.sample, record, self.conventions, others.get(record.model)
            )
            for record in comparison.fits
        ]

    def local_maxima(self) -> dict[str, dict[str, Optimum]]:
        """By comparison and model, the lower maxima of our own search that the paper prints, and where a
        likelihood is unbounded its maximum at the printed threshold."""

        def shown(fit: PrintedFit) -> Optimum | None:
            return fit.bounded.record.optima[0] if fit.bounded.threshold_held else fit.local_maximum

        return {
            key: {fit.record.model: found for fit in self.printed_fits(key) if (found := shown(fit))}
            for key in self.comparisons
        }

    def contenders(self, key: str, comparison: Comparison) -> list[FitRecord]:
        """The fits of the paper's comparison or of our own. On the paper's data, a fit at the printed
        threshold takes the place of an unbounded one."""
        if comparison.data.name != self.comparisons[key].data.name:
            return list(comparison.fits)
        bounded = [fit.bounded for fit in self.printed_fits(key)]
        held = {fit.record.model: fit.record for fit in bounded if fit.threshold_held}
        return [held.get(record.model, record) for record in comparison.fits]

    def departure(self, cell: Cell) -> str | None:
        """How the config differs from the paper's design, as far as this cell is concerned."""
        if not cell.dataset:
            if self.summary is None or self.design.row(self.summary, cell) is None:
                return "the simulation lacks scenarios of the paper"
            if (replicates := self.summary.by(CONVERGED).replicates) != self.design.replicates:
                return f"the simulation has {replicates} replicates, not {self.design.replicates}"
            return None
        for key, data in self.paper.comparisons.items():
            if data.used.name == cell.dataset and self.comparisons[key].of([cell.model]).fits:
                pairs = (self.comparisons[key], data.used), (self.corrected[key], data.correct or data.used)
                return next(
                    (f"the data are not {known.name}" for found, known in pairs if not _is(found, known)),
                    None,
                )
        return f"{cell.model} is not fitted to {cell.dataset}"

    def departures(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self.departure, self.cells))))

    def findings(self) -> Findings:
        """A verdict for every cell, in their order."""
        parts = [audit_fits(self.printed_fits(key)) for key in self.comparisons]
        if self.summary:
            parts.append(Findings(judge_simulation(self.simulated, self.design, self.summary)))
        judged = {found.cell: found for one in parts for found in one.numbers}
        numbers = []
        for cell in self.cells:
            unjudged = (Verdict.NOT_RUN, "") if cell.printed else (Verdict.ILLEGIBLE, LOST)
            found = judged.get(cell) or Finding(cell, math.nan, *unjudged)
            if departure := self.departure(cell):
                remarks = [f"the config no longer matches the paper's design ({departure})", found.cause]
                found = replace(found, cause="; ".join(filter(None, remarks)))
            numbers.append(found)
        return Findings(numbers, [fit for one in parts for fit in one.fits])
