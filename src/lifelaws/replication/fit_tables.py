"""A paper's table of models: a row for each, with its estimates and statistics."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from lifelaws.audit.conventions import Conventions
from lifelaws.audit.quantities import STATISTICS
from lifelaws.inference.diagnose.optima import Optimum
from lifelaws.inference.records import FitRecord
from lifelaws.laws.core.member import Member
from lifelaws.laws.equations.notation import symbol
from lifelaws.ranking import with_ranks
from lifelaws.render.text import MISSING, decimals, literal, p_value
from lifelaws.study.comparison import Comparison, estimate_cell, identity
from lifelaws.study.table_marks import marked_title, marks
from lifelaws.study.tables.fits import p_cell

_LOCAL_MARK = r"$^{\mathrm{l}}$"
LOCAL_NOTE = (
    f"{_LOCAL_MARK} Local maximum: the paper's row is a lower peak of the likelihood, so that peak is shown, "
    "from our own search. Our global fit follows it."
)
_HELD_MARK = r"$^{\mathrm{t}}$"
HELD_NOTE = (
    f"{_HELD_MARK} Threshold held: the likelihood is unbounded, so this is our fit with the threshold at the "
    "paper's printed value. The free fit follows it."
)
HEADINGS = {name: statistic.heading for name, statistic in STATISTICS.items()} | {
    "rank": "Rank",
    "ks_p_exact": "KS p-value, exact",
    "ks_p_bootstrap": "KS p-value, boot.",
    "cvm_p_bootstrap": "CvM p-value, boot.",
    "ad_p_bootstrap": "AD p-value, boot.",
}
_PLACES = {"aic": 3, "aicc": 3, "bic": 3, "hqic": 3, "rank": 0, "cvm": 5}


@dataclass(frozen=True)
class Estimates:
    """How a table lays the estimates out: a column for each parameter, a line for each, or all in brackets.
    `under` gives the column in which a paper puts a model's parameter, if not the one of its name."""

    layout: Literal["columns", "lines", "brackets"]
    digits: int = 5
    under: Mapping[tuple[str, str], str] = field(default_factory=dict)

    def column(self, record: FitRecord, name: str) -> str:
        return self.under.get((record.model, name), name)


@dataclass(frozen=True)
class ModelRow:
    """`record` has its parameters as the table names them."""

    title: str
    record: FitRecord
    values: Mapping[str, float]

    def numbers(self, parameters: Sequence[str], measures: Sequence[str]) -> dict[str, float]:
        own = {name: self.record.params.get(name, math.nan) for name in parameters}
        return own | {name: self.values.get(name, math.nan) for name in measures}


@dataclass(frozen=True)
class ModelRows:
    """Of one model: our best fit, and the lower maximum if that is what the paper prints."""

    comparison: Comparison
    best: ModelRow
    local: ModelRow | None

    @property
    def note(self) -> str:
        if self.local is None:
            return ""
        return HELD_NOTE if self.local.title.endswith(_HELD_MARK) else LOCAL_NOTE

    @property
    def shown(self) -> list[ModelRow]:
        if self.local is None:
            return [self.best]
        return [self.local, replace(self.best, title=f"(its global fit){marks(self.best.record)}")]

    def flat(self, parameters: Sequence[str], measures: Sequence[str]) -> dict[str, Any]:
        """A CSV file keeps one row for each model, which is the best fit's."""
        row = {"dataset": self.comparison.data.name} | identity(self.best.record)
        row |= self.best.numbers(parameters, measures)
        if self.local:
            row |= {
                f"local_{name}": value for name, value in self.local.numbers(parameters, measures).items()
            }
        return row


def statistics(conventions: Conventions, comparison: Comparison, record: FitRecord) -> dict[str, float]:
    if not record.has_values:
        return record.scores
    scores = (
        conventions.scores(record.loglik, record.k, record.n) if math.isfinite(record.aic) else record.scores
    )
    return conventions.with_goodness(scores, record.goodness, record.member, record.k, comparison.sample)


def model_rows(
    comparison: Comparison, conventions: Conventions, local: Mapping[str, Optimum]
) -> list[ModelRows]:
    def renamed(record: FitRecord) -> FitRecord:
        params = conventions.printed_parameters(record.model, record.params)
        return record if params is record.params else replace(record, params=params, boundary={})

    found = []
    for ranked in with_ranks(comparison.fits):
        record, lower = ranked.fit, None
        values = statistics(conventions, comparison, record) | {"rank": ranked.rank}
        if optimum := local.get(record.model):
            there = replace(record, params=optimum.params, loglik=optimum.loglik, boundary=optimum.boundary)
            mark = _LOCAL_MARK if optimum in record.optima else _HELD_MARK
            at_it = conventions.evaluate(Member(there.member.law, there.params), record.k, comparison.sample)
            lower = ModelRow(literal(record.title) + mark, renamed(there), at_it)
        found.append(ModelRows(comparison, ModelRow(marked_title(record), renamed(record), values), lower))
    return found


def _measured(values: Mapping[str, float], name: str) -> str:
    if "_p" in name:
        return p_cell(values, name) if "bootstrap" in name else p_value(values.get(name))
    return decimals(values.get(name), _PLACES.get(name, 4))


def lines(
    row: ModelRow, estimates: Estimates | None, columns: Sequence[str], measures: Sequence[str]
) -> list[list[str]]:
    """The cells of a row, from its title on."""
    record = row.record
    measured = [_measured(row.values, name) for name in measures]
    if estimates is None:
        return [[row.title, *measured]]
    cells = {name: estimate_cell(record, name, estimates.digits) for name in record.params}
    if estimates.layout == "columns":
        placed = {estimates.column(record, name): cell for name, cell in cells.items()}
        return [[row.title, *(placed.get(name, MISSING) for name in columns), *measured]]
    if not record.has_values:
        return [[row.title, MISSING, *measured]]
    if estimates.layout == "brackets":
        names = ", ".join(map(symbol, cells))
        return [[f"{row.title} $({names})$", f"({', '.join(cells.values())})", *measured]]
    first, *rest = (
        f"${symbol(name)}$ {cell}" if name in record.boundary else f"${symbol(name)}$ = {cell}"
        for name, cell in cells.items()
    )
    return [[row.title, first, *measured], *(["", entry, *[""] * len(measures)] for entry in rest)]
