"""One data set with the cached fits of its models, as tables and figures read it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lifelaws.inference.records import Record, restored, sample_of
from lifelaws.inference.result import Fit
from lifelaws.inference.sample import Samples
from lifelaws.io.artifacts import read_json
from lifelaws.laws.notation import symbol
from lifelaws.laws.public import Distribution, model
from lifelaws.meanings import labelled_meaning
from lifelaws.ranking import ranked
from lifelaws.render.text import literal, number


@dataclass
class Comparison:
    data: Record
    fits: Sequence[Record]
    nested: Sequence[Record] = field(default_factory=list)

    @classmethod
    def load(cls, paths: Mapping[str, Any]) -> "Comparison":
        fits = [read_json(path) for path in paths["fits"]]
        for record, path in zip(fits, paths.get("bootstraps", ()), strict=False):
            record["goodness"] |= read_json(path)
        return cls(
            read_json(paths["data"]), fits, read_json(paths["nested"])["tests"] if "nested" in paths else []
        )

    def of(self, models: Sequence[str]) -> "Comparison":
        return replace(self, fits=[record for record in self.fits if record["model"] in models])

    @cached_property
    def sample(self) -> Samples:
        return sample_of(self.data)

    @property
    def name(self) -> str:
        return f"{literal(self.data['title'])} ($n = {self.sample.n}$)"

    @property
    def axis_label(self) -> str:
        return literal(self.data["quantity"] + (f" ({self.data['unit']})" if self.data["unit"] else ""))

    @property
    def best(self) -> Record | None:
        """The first by AIC; where none can be ranked, the first that has values."""
        return next((record for record in ranked(self.fits) if has_values(record)), None)

    def fit(self, record: Record) -> Fit:
        return restored(record, self.sample)


def has_values(record: Record) -> bool:
    return math.isfinite(record["loglik"])


def distribution(record: Record) -> Distribution:
    return model(record["model"])(**record["params"])


def marked_title(record: Record) -> str:
    """The model's title, with its status unless that is interior."""
    return literal(record["title"]) + ("" if record["status"] == "interior" else f" ({record['status']})")


def remarks(record: Record) -> list[str]:
    """The notes of a fit that are about the model, not about the data."""
    return [note for note in record["notes"] if "assume no ties" not in note]


def status_meanings(fits: Sequence[Record]) -> list[str]:
    statuses = dict.fromkeys(record["status"] for record in fits)
    return [labelled_meaning(status) for status in statuses if status != "interior"]


def status_notes(fits: Sequence[Record], weak: bool = False, where: str = "") -> list[str]:
    """What each status that is not interior means, and whatever else a reader must know of a fit."""
    notes = status_meanings(fits)
    for record in fits:
        if own := [note for note in remarks(record) if weak or not note.startswith("Weakly")]:
            notes.append(literal(f"{record['title']}{where}. {' '.join(own)}"))
    return notes


def ties_note(fits: Sequence[Record]) -> list[str]:
    return [note for record in fits for note in record["notes"] if note not in remarks(record)][:1]


def estimate_cell(record: Record, name: str, digits: int = 5) -> str:
    """A parameter on its way to a limit shows the limit: its number would mean nothing."""
    if name in record["boundary"]:
        return "$\\to " + f"{record['boundary'][name]:g}".replace("inf", r"\infty") + "$"
    return number(record["params"].get(name), digits)


def assignments(values: Mapping[str, float]) -> str:
    return ", ".join(f"${symbol(name)} = {value:g}$" for name, value in values.items())


def identity(record: Record) -> Record:
    """The leading columns of a fit's row in a CSV file."""
    ends = " ".join(f"{name}->{end:g}" for name, end in record["boundary"].items())
    return {"model": record["model"], "status": record["status"], "boundary": ends, "limit": record["limit"]}
