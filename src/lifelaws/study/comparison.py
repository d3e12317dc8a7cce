"""One data set with the cached fits of its models, as tables and figures read it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lifelaws.data import Data
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.diagnose.wording import Voice, listed, sentence
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.nonparametric.curves import SurvivalCurve, survival_curve
from lifelaws.inference.records import FitRecord, FitSummary, restored
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.bootstrap import LikelihoodRatio, NestedTests, place_within
from lifelaws.inference.testing.vuong import Vuong, vuong
from lifelaws.inference.uncertainty.bootstrap_intervals import BootstrapIntervals
from lifelaws.io.artifacts import read_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record
from lifelaws.ranking import ranked
from lifelaws.render.text import literal, number
from lifelaws.study.layout import ComparisonPaths
from lifelaws.study.naming import DEFAULT_LOOK, Look, NamedLaw
from lifelaws.study.other_estimators import OtherFit
from lifelaws.study.table_marks import mark_notes


def _labelled(record: FitRecord, look: Look) -> FitRecord:
    naming = look.names.get(record.key)
    return replace(record, title=naming.label) if naming and naming.label else record


@dataclass
class Comparison:
    """`intervals` are by the key of each fit. `others` are by estimator, and then in the order of `fits`."""

    data: DataRecord
    fits: Sequence[FitRecord]
    nested: Sequence[LikelihoodRatio] = field(default_factory=list)
    look: Look = DEFAULT_LOOK
    intervals: Mapping[str, BootstrapIntervals] = field(default_factory=dict)
    others: Mapping[str, Sequence[OtherFit]] = field(default_factory=dict)
    given: Sequence[Mapping[str, Any]] = ()
    _restored: dict[str, Estimate] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def load(cls, paths: ComparisonPaths, look: Look = DEFAULT_LOOK) -> "Comparison":
        fits = [_labelled(read_record(FitRecord, path), look) for path in paths.fits]
        for record, path in zip(fits, paths.bootstraps, strict=False):
            record.goodness.update(read_json(path))
        nested = read_record(NestedTests, paths.nested).tests if paths.nested else []
        intervals = {
            record.key: read_record(BootstrapIntervals, path)
            for record, path in zip(fits, paths.intervals, strict=False)
        }
        others = {
            method: [read_record(OtherFit, path) for path in files]
            for method, files in paths.estimators.items()
        }
        return cls(read_record(DataRecord, paths.data), fits, nested, look, intervals, others, paths.given)

    def of(self, models: Sequence[str]) -> "Comparison":
        return replace(self, fits=[record for record in self.fits if record.key in models], others={})

    @property
    def has_effects(self) -> bool:
        return bool(self.regressions)

    @property
    def with_values(self) -> list[FitRecord]:
        return [record for record in self.fits if record.has_values]

    @property
    def regressions(self) -> list[FitRecord]:
        return [record for record in self.fits if record.effects]

    @cached_property
    def observations(self) -> Data:
        return self.data.data

    @cached_property
    def sample(self) -> Samples:
        """All the units together, whatever their covariates."""
        return Samples.from_data(self.observations)

    @cached_property
    def curve(self) -> SurvivalCurve:
        return survival_curve(self.sample)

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

    @property
    def best_regression(self) -> FitRecord | None:
        """As `best`, among the models with effects."""
        return next((one.fit for one in ranked(self.fits) if one.fit.has_values and one.fit.effects), None)

    @cached_property
    def vuong_tests(self) -> list[Vuong]:
        """The leader against each ranked rival that neither contains it nor lies within it."""
        order = [self.fit(one.fit) for one in ranked(self.fits) if one.rank > 0]
        return [
            vuong(order[0], rival)
            for rival in order[1:]
            if not (place_within(order[0], rival) or place_within(rival, order[0]))
        ]

    def by_estimator(self, record: FitRecord) -> dict[str, FitRecord]:
        """This model's fits by every estimator that applies, its own first."""
        place = self.fits.index(record)
        others = {method: fits[place].fit for method, fits in self.others.items()}
        return {record.method: record} | {method: fit for method, fit in others.items() if fit}

    def record(self, key: str) -> FitRecord:
        return next(record for record in self.fits if record.key == key)

    def law(self, record: FitSummary) -> NamedLaw:
        return self.look.law(record.key)

    def fit(self, record: FitRecord) -> Estimate:
        if not record.effects:
            return restored(record, self.sample)
        if record.key not in self._restored:  # its columns take a while to build
            self._restored[record.key] = restored(record, self.observations)
        return self._restored[record.key]


def remarks(record: FitSummary) -> list[Note]:
    """The notes of a fit that are about the model, not about the data."""
    return [note for note in record.remarks if note.kind is not Kind.TIES]


def _beyond_the_marks(note: Note, voice: Voice) -> str:
    match note.kind:
        case Kind.CREEPING:
            return ""
        case Kind.NON_REGULAR:
            ends = [f"the {side} failure ({time:g})" for side, time in note.numbers.items()]
            return f"The limiting density breaks off at {listed(ends)}."
        case Kind.THRESHOLD:
            return (
                f"The threshold {listed(list(map(voice.parameter, note.parameters)))} is the first failure."
            )
    return sentence(note, voice)


def own_remarks(record: FitSummary, look: Look, without: Collection[Kind] = ()) -> str:
    """The notes on a fit, less what the marks beside its name in a table already say."""
    of_law, labels = look.law(record.key).voice, record.labels
    voice = Voice(lambda name: literal(labels[name]) if name in labels else of_law.parameter(name), literal)
    sentences = (_beyond_the_marks(note, voice) for note in remarks(record) if note.kind not in without)
    return " ".join(filter(None, sentences))


def remark_notes(
    fits: Sequence[FitSummary], look: Look, without: Collection[Kind] = (), where: str = ""
) -> list[str]:
    return [
        f"{literal(record.title + where)}. {own}"
        for record in fits
        if (own := own_remarks(record, look, without))
    ]


def status_notes(fits: Sequence[FitSummary], weak: bool = False, where: str = "") -> list[str]:
    """What each mark means, and then each fit's own remarks."""
    return [*mark_notes(fits), *remark_notes(fits, DEFAULT_LOOK, () if weak else (Kind.WEAK,), where)]


def ties_note(fits: Sequence[FitSummary]) -> list[str]:
    return [sentence(note) for record in fits for note in record.remarks if note.kind is Kind.TIES][:1]


def estimate_cell(record: FitSummary, name: str, digits: int = 5) -> str:
    """A parameter on its way to a limit shows the limit: its number would mean nothing."""
    if math.isnan(record.boundary.get(name, 0)):
        return "undetermined"
    if name in record.boundary:
        return "$\\to " + f"{record.boundary[name]:g}".replace("inf", r"\infty") + "$"
    return number(record.params.get(name), digits)


def identity(record: FitRecord) -> dict[str, Any]:
    """The leading columns of a fit's row in a CSV file."""
    ends = " ".join(f"{name}->{end:g}" for name, end in record.boundary.items())
    return {"model": record.key, "status": record.status.value, "boundary": ends, "limit": record.limit}
