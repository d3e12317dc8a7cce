"""A fit to a study's data by an estimator other than maximum likelihood."""

from dataclasses import dataclass

from lifelaws.inference.entry import Entry
from lifelaws.inference.objectives import not_applicable
from lifelaws.inference.records import FitRecord
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.family import Family


@dataclass(frozen=True)
class OtherFit:
    """Without a fit, `reason` says why the estimator does not apply to the data."""

    fit: FitRecord | None
    reason: str = ""


def other_fit(entry: Entry | Family, sample: Samples, method: str, level: float) -> OtherFit:
    if reason := not_applicable(method, sample):
        return OtherFit(None, reason)
    entry = entry if isinstance(entry, Entry) else Entry(entry.name)  # the script of 0.2.0 passes a law
    return OtherFit(entry.fitted(sample, level, method))
