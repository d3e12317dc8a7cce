"""The cached summary of a simulation study, as tables and figures read it."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any, TypeVar

from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.io.serialisation import read_record
from lifelaws.render.text import literal
from lifelaws.simulation.optimisers import TITLES
from lifelaws.simulation.summary import SummaryRecord, SummaryRow
from lifelaws.study.naming import DEFAULT_LOOK, Look, NamedLaw

T = TypeVar("T")
_LETTERS = {"reliability": "S", "hazard": "h", "quantile": "Q"}
_KINDS = {
    "type1": "type I censoring",
    "type2": "type II censoring",
    "random": "random censoring",
    "inspection": "inspection",
}
_REMOVED = {"first": "at the first failure", "last": "at the last failure", "evenly": "evenly"}
_OPTIONS = {
    "failures": "{:g} failures",
    "group_size": "groups of {:g}",
    "end_time": "ended by time {:g}",
    "min_time": "run until time {:g} at least",
    "adapt_time": "with the removals after time {:g} put off to the end",
}
_SHORTEST_RUN = 3  # of equal removals that is written as 0*3


def grouped(items: Iterable[T], key: Callable[[T], Any]) -> list[list[T]]:
    """The items in groups of equal key, in order of first appearance. A key need not be hashable."""
    groups: dict[str, list[T]] = {}
    for item in items:
        groups.setdefault(repr(key(item)), []).append(item)
    return list(groups.values())


def case_of(row: SummaryRow) -> tuple[Any, Any]:
    return row.truth, row.censoring


def method_of(row: SummaryRow) -> str:
    name = row.estimator.upper()
    return f"{name} by {TITLES[row.optimiser]}" if row.customary else name


def removal_words(removals: Sequence[int]) -> str:
    runs = [(units, len(list(run))) for units, run in groupby(removals)]
    return ", ".join(
        f"{units}*{times}" if times >= _SHORTEST_RUN else ", ".join([str(units)] * times)
        for units, times in runs
    )


def progressive_name(group_size: int, options: Container[str]) -> str:
    limit = "hybrid" if "end_time" in options or "min_time" in options else ""
    words = ["adaptive" * ("adapt_time" in options), "progressive", "first-failure" * (group_size > 1)]
    return " ".join(filter(None, [*words, limit or "type II" * (group_size == 1), "censoring"]))


def _setting_words(name: str, value: Any) -> str:
    if name == "removals":
        return f"removals ({removal_words(value)})"
    if name == "removed":
        return f"removed {_REMOVED[value]}"
    return _OPTIONS[name].format(value) if name in _OPTIONS else f"{name} {value:g}"


def censoring_words(censoring: dict[str, Any] | None) -> str:
    if not censoring:
        return "complete samples"
    if "times" in censoring:
        return "inspection at " + ", ".join(f"{time:g}" for time in censoring["times"])
    if count := censoring.get("inspections"):
        inspections = "one inspection" if count == 1 else f"{count} equally spaced inspections"
        if "time" in censoring:
            return f"{inspections} ending at {censoring['time']:g}"
        return f"{inspections} ending when a fraction {censoring['fraction']:g} survives"
    settings = (_setting_words(name, value) for name, value in censoring.items() if name != "type")
    kind = _KINDS.get(censoring["type"]) or progressive_name(censoring.get("group_size", 1), censoring)
    return ", ".join([kind, *settings])


@dataclass(frozen=True)
class Summary(SummaryRecord):
    look: Look = field(default=DEFAULT_LOOK, compare=False)

    @classmethod
    def load(cls, path: str, look: Look = DEFAULT_LOOK) -> "Summary":
        return replace(read_record(cls, path), look=look)

    @property
    def optimisers(self) -> list[str]:
        return list(dict.fromkeys(row.optimiser for row in self.rows))

    @property
    def has_several_methods(self) -> bool:
        return len(set(map(method_of, self.rows))) > 1

    def by(self, optimiser: str) -> "Summary":
        """The part that one optimiser gave. It has no rows if that optimiser was not run."""
        rows = [row for row in self.rows if row.optimiser == optimiser]
        return replace(self, rows=rows, replicates=rows[0].replicates if rows else 0)

    @cached_property
    def law(self) -> NamedLaw:
        return self.look.law(self.model)

    @property
    def title(self) -> str:
        return self.law.in_sentence

    def target_label(self, name: str) -> str:
        if ":" in name:  # a coefficient
            return literal(name)
        function, _, at = name.partition("(")
        return f"${_LETTERS[function]}({at}$" if at else f"${self.law.symbol(name)}$"

    @cached_property
    def cases(self) -> list[list[SummaryRow]]:
        """The rows, grouped by their true values and censoring."""
        return grouped(self.rows, case_of)

    @cached_property
    def varying(self) -> list[str]:
        return [name for name in self.rows[0].truth if len({row.truth[name] for row in self.rows}) > 1]

    @cached_property
    def _one_censoring(self) -> bool:
        return len(grouped(self.rows, lambda row: row.censoring)) == 1

    def case_label(self, row: SummaryRow) -> str:
        """What sets this row's true values and censoring apart from the others'."""
        truth = self.law.assignments({name: row.truth[name] for name in self.varying})
        return "; ".join(filter(None, [truth, "" if self._one_censoring else censoring_words(row.censoring)]))

    @property
    def design(self) -> str:
        """What all the scenarios share, as a sentence."""
        replicates = f"{self.replicates:,} replicates per scenario"
        if fewer := [row.replicates for row in self.rows if row.replicates < self.replicates]:
            replicates += f", the first {fewer[0]:,} of them for the customary optimisers"
        truth = {name: value for name, value in self.rows[0].truth.items() if name not in self.varying}
        parts = [replicates, self.law.assignments(truth)]
        if self._one_censoring:
            parts.append(censoring_words(self.rows[0].censoring))
        if self.fixed:
            parts.append(", ".join(map(self.target_label, self.fixed)) + " held at the truth")
        parts.append(
            "each fit started at the truth" if self.start == "truth" else "each fit by global search"
        )
        return "; ".join(filter(None, parts)) + (
            ". The true values are an assumption." if self.assumed else "."
        )

    @property
    def estimator_key(self) -> str:
        names = dict.fromkeys(row.estimator for row in self.rows)
        return " ".join(f"{name.upper()}: {ESTIMATORS[name].title}." for name in names)

    def flat(self, row: SummaryRow) -> dict[str, Any]:
        """A row for a CSV file."""
        truth = {f"true_{name}": value for name, value in row.truth.items()}
        return {**truth, "censoring": censoring_words(row.censoring), **row.columns()}
