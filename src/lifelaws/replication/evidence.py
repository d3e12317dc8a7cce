"""What one paper prints, beside what was recomputed for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from lifelaws.inference.records import FitRecord
from lifelaws.laws.public import model
from lifelaws.replication.layout import DATA_CHECKS, PAPERS, PaperPaths, Row
from lifelaws.simulation.summary import SummaryRow
from lifelaws.study.comparison import Comparison
from lifelaws.study.simulations import Summary

Cell = dict[str, str]
PAPER_REPLICATES = 5000


def case_values(cell: Cell) -> dict[str, float]:
    return {name: float(value) for name, value in (part.split("=") for part in cell["case"].split())}


def simulated_row(summary: Summary | None, cell: Cell) -> SummaryRow | None:
    """The summary row of exactly the scenario that the paper ran."""
    if not summary or summary.model != cell["model"] or summary.fixed:
        return None
    case = case_values(cell)
    truth = {name: case.get(name, 1.0) for name in model(cell["model"]).parameters}
    wanted = {
        "truth": truth,
        "n": case["n"],
        "censoring": None,
        "estimator": "mle",
        "parameter": cell["quantity"].rpartition("_")[0],
    }
    return next((row for row in summary.rows if wanted.items() <= vars(row).items()), None)


@dataclass
class Evidence:
    paper: str
    cells: list[Cell]
    comparisons: dict[str, Comparison]
    corrected: dict[str, Comparison]
    summary: Summary | None
    evaluated: dict[tuple, dict[str, float]] = field(default_factory=dict)  # a cache for `causes`

    @classmethod
    def load(cls, paper: str, paths: PaperPaths, printed: Sequence[Cell]) -> "Evidence":
        own, corrected = (
            {key: Comparison.load(p) for key, p in kind.items()}
            for kind in (paths.comparisons, paths.corrected)
        )
        summary = Summary.load(paths.simulation) if paths.simulation else None
        return cls(paper, [cell for cell in printed if cell["paper"] == paper], own, corrected, summary)

    def key_of(self, cell: Cell) -> str | None:
        return next(
            (key for key, name in PAPERS[self.paper].comparisons.items() if name == cell["dataset"]), None
        )

    def fit_of(self, cell: Cell, corrected: bool = False) -> tuple[Comparison, FitRecord] | None:
        comparison = (self.corrected if corrected else self.comparisons).get(self.key_of(cell) or "")
        if comparison is None:
            return None
        return next(
            ((comparison, record) for record in comparison.fits if record.model == cell["model"]), None
        )

    def row_of(self, cell: Cell) -> dict[str, str]:
        """Everything legible that the paper prints for the same fit and case."""
        same = [c for c in self.cells if all(c[key] == cell[key] for key in ("dataset", "model", "case"))]
        return {other["quantity"]: other["printed"] for other in same if other["printed"]}

    def unit(self, cell: Cell) -> float:
        """Of the last printed place. A bare 0 or 1 has dropped its zeros, and takes its column's places."""
        column = [
            c
            for c in self.cells
            if c["printed"] and (c["table"], c["quantity"]) == (cell["table"], cell["quantity"])
        ]
        return min(
            10.0 ** int(Decimal(c["printed"]).as_tuple().exponent)
            for c in ([cell] if "." in cell["printed"] else column)
        )

    def departure(self, cell: Cell) -> str | None:
        """How the config differs from the paper's design, as far as this cell is concerned."""
        if not cell["dataset"]:
            if self.summary is None or simulated_row(self.summary, cell) is None:
                return "the simulation lacks scenarios of the paper"
            if self.summary.replicates != PAPER_REPLICATES:
                return f"the simulation has {self.summary.replicates} replicates, not {PAPER_REPLICATES}"
            return None
        if not (found := self.fit_of(cell)):
            return f"{cell['model']} is not fitted to {cell['dataset']}"
        for comparison, name in (
            (found[0], cell["dataset"]),
            (self.corrected[self.key_of(cell) or ""], cell["dataset"].removesuffix("_as_printed")),
        ):
            size, total = DATA_CHECKS[name]
            sample = comparison.sample
            if (
                sample.censored
                or sample.n != size
                or not math.isclose(sample.times.sum(), total, rel_tol=1e-12)
            ):
                return f"the data are not {name}"
        return None

    def departures(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self.departure, self.cells))))

    def irregularities(self) -> Row:
        fits = [record for comparison in self.comparisons.values() for record in comparison.fits]
        return {
            "unbounded": list(dict.fromkeys(record.model for record in fits if record.status == "unbounded")),
            "not_interior": sorted({row.not_interior for row in self.summary.rows}) if self.summary else [],
        }
