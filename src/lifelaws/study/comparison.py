"""One data set with the cached fits of its models, as tables and figures read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lifelaws.inference.bootstrap import LikelihoodRatio, NestedTests
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.notes import Kind, Note
from lifelaws.inference.records import FitRecord, FitSummary, restored
from lifelaws.inference.sample import Samples
from lifelaws.inference.wording import sentence
from lifelaws.io.artifacts import read_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.records import read_record
from lifelaws.laws.notation import symbol
from lifelaws.ranking import ranked
from lifelaws.render.text import literal, number
from lifelaws.study.layout import ComparisonPaths
from lifelaws.study.marks import mark_notes
from lifelaws.study.marks import marked_title as marked_title
from lifelaws.study.marks import worded_title as worded_title
from lifelaws.study.naming import DEFAULT_LOOK, Look, NamedLaw


def _labelled(record: FitRecord, look: Look) -> FitRecord:
    naming = look.names.get(record.model)
    return replace(record, title=naming.label) if naming and naming.label else record


@dataclass
class Comparison:
    data: DataRecord
    fits: Sequence[FitRecord]
    nested: Sequence[LikelihoodRatio] = field(default_factory=list)
    look: Look = DEFAULT_LOOK

    @classmethod
    def load(cls, paths: ComparisonPaths, look: Look = DEFAULT_LOOK) -> "Comparison":
        fits = [_labelled(read_record(FitRecord, path), look) for path in paths.fits]
        for record, path in zip(fits, paths.bootstraps, strict=False):
            record.goodness.update(read_json(path))
        nested = read_record(NestedTests, paths.nested).tests if paths.nested else []
        return cls(read_record(DataRecord, paths.data), fits, nested, look)

    def of(self, models: Sequence[str]) -> "Comparison":
        return replace(self, fits=[record for record in self.fits if record.model in models])

    @cached_property
    def sample(self) -> Samples:
        return Samples.from_data(self.data.data)

    @property
    def name(self) -> str:
        return f"{literal(self.data.title)} ($n = {self.sample.n}$)"

    @property
    def axis_label(self) -> str:
        return literal(self.data.quantity + (f" ({self.data.unit})" if self.data.unit else ""))

    @property
    def best(self) -> FitRecord | None:
        """The first by AIC; where none can be ranked, the first that has values."""
        return next((one.fit for one in ranked(self.fits) if one.fit.has_values), None)

    def law(self, record: FitSummary) -> NamedLaw:
        return self.look.law(record.model)

    def fit(self, record: FitRecord) -> Estimate:
        return restored(record, self.sample)


def remarks(record: FitSummary) -> list[Note]:
    """The notes of a fit that are about the model, not about the data."""
    return [note for note in record.remarks if note.kind is not Kind.TIES]


def own_remarks(record: FitSummary, look: Look, weak: bool = True) -> str:
    """What a reader must know of this fit, beyond its marks."""
    voice = look.law(record.model).voice
    return " ".join(sentence(note, voice) for note in remarks(record) if weak or note.kind is not Kind.WEAK)


def status_notes(
    fits: Sequence[FitSummary], weak: bool = False, where: str = "", look: Look = DEFAULT_LOOK
) -> list[str]:
    """What each mark means, and then each fit's own remarks."""
    notes = mark_notes(fits)
    for record in fits:
        if own := own_remarks(record, look, weak):
            notes.append(f"{literal(record.title + where)}: {own}")
    return notes


def ties_note(fits: Sequence[FitSummary]) -> list[str]:
    return [sentence(note) for record in fits for note in record.remarks if note.kind is Kind.TIES][:1]


def estimate_cell(record: FitRecord, name: str, digits: int = 5) -> str:
    """A parameter on its way to a limit shows the limit: its number would mean nothing."""
    if name in record.boundary:
        return "$\\to " + f"{record.boundary[name]:g}".replace("inf", r"\infty") + "$"
    return number(record.params.get(name), digits)


def assignments(values: Mapping[str, float]) -> str:
    return ", ".join(f"${symbol(name)} = {value:g}$" for name, value in values.items())


def identity(record: FitRecord) -> dict[str, Any]:
    """The leading columns of a fit's row in a CSV file."""
    ends = " ".join(f"{name}->{end:g}" for name, end in record.boundary.items())
    return {"model": record.model, "status": record.status.value, "boundary": ends, "limit": record.limit}
