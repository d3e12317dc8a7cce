"""The cached summary of a simulation study, as tables and figures read it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.io.records import read_record
from lifelaws.laws.catalogue import in_sentence
from lifelaws.laws.notation import symbol
from lifelaws.laws.public import model
from lifelaws.render.text import literal
from lifelaws.simulation.summary import SummaryRecord, SummaryRow
from lifelaws.study.comparison import assignments

T = TypeVar("T")
_LETTERS = {"reliability": "R", "hazard": "h", "quantile": "Q"}
_CENSORING = {"type1": "type I", "type2": "type II", "random": "random"}


def grouped(rows: Iterable[T], key: Callable[[T], Any]) -> list[list[T]]:
    """In order of first appearance."""
    groups: dict[str, list[T]] = {}
    for row in rows:
        groups.setdefault(repr(key(row)), []).append(row)
    return list(groups.values())


def case_of(row: SummaryRow) -> tuple[Any, Any]:
    return row.truth, row.censoring


def target_label(name: str) -> str:
    function, _, point = name.partition("(")
    return f"${_LETTERS[function]}({point}$" if point else f"${symbol(name)}$"


def censoring_words(censoring: dict[str, Any] | None) -> str:
    if not censoring:
        return "complete samples"
    ((setting, value),) = ((key, value) for key, value in censoring.items() if key != "type")
    return f"{_CENSORING[censoring['type']]} censoring, {setting} {value:g}"


class Summary(SummaryRecord):
    @classmethod
    def load(cls, path: str) -> "Summary":
        return read_record(cls, path)

    @property
    def title(self) -> str:
        return literal(in_sentence(model(self.model).title))

    @property
    def optimisers(self) -> list[str]:
        return list(dict.fromkeys(row.optimiser for row in self.rows))

    def by(self, optimiser: str) -> "Summary":
        """The part that one optimiser gave. It has no rows if that optimiser was not run."""
        rows = [row for row in self.rows if row.optimiser == optimiser]
        return replace(self, rows=rows, replicates=rows[0].replicates if rows else 0)

    @property
    def varying(self) -> list[str]:
        return [name for name in self.rows[0].truth if len({row.truth[name] for row in self.rows}) > 1]

    @property
    def _one_censoring(self) -> bool:
        return len(grouped(self.rows, lambda row: row.censoring)) == 1

    def case_label(self, row: SummaryRow) -> str:
        """What sets this row's true values and censoring apart from the others'."""
        truth = assignments({name: row.truth[name] for name in self.varying})
        return "; ".join(filter(None, [truth, "" if self._one_censoring else censoring_words(row.censoring)]))

    @property
    def shared(self) -> str:
        """What all the scenarios share, as a sentence."""
        shared = {name: value for name, value in self.rows[0].truth.items() if name not in self.varying}
        replicates = f"{self.replicates:,} replicates per scenario"
        if fewer := [row.replicates for row in self.rows if row.replicates < self.replicates]:
            replicates += f", the first {fewer[0]:,} of them for the customary optimisers"
        parts = [replicates, assignments(shared)]
        parts += [censoring_words(self.rows[0].censoring)] * self._one_censoring
        parts += [", ".join(map(target_label, self.fixed)) + " held at the truth"] * bool(self.fixed)
        parts.append(
            "each fit started at the truth" if self.start == "truth" else "each fit by global search"
        )
        return "; ".join(filter(None, parts)) + "."

    @property
    def design(self) -> str:
        return f"{self.shared} The true values are an assumption." if self.assumed else self.shared

    @property
    def estimator_key(self) -> str:
        names = dict.fromkeys(row.estimator for row in self.rows)
        return " ".join(f"{name.upper()}: {ESTIMATORS[name].title}." for name in names)

    def flat(self, row: SummaryRow) -> dict[str, Any]:
        """A row for a CSV file."""
        truth = {f"true_{name}": value for name, value in row.truth.items()}
        return {**truth, "censoring": censoring_words(row.censoring), **row.columns()}
