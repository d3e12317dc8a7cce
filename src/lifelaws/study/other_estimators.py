"""A fit to a study's data by an estimator other than maximum likelihood."""

from dataclasses import dataclass

from lifelaws.inference.objectives import not_applicable
from lifelaws.inference.records import FitRecord, fitted_record
from lifelaws.inference.samples import Samples
from lifelaws.laws.core.family import Family


@dataclass(frozen=True)
class OtherFit:
    """Without a fit, `reason` says why the estimator does not apply to the data."""

    fit: FitRecord | None
    reason: str = ""


def other_fit(law: Family, sample: Samples, method: str, level: float) -> OtherFit:
    if reason := not_applicable(method, sample):
        return OtherFit(None, reason)
    return OtherFit(fitted_record(law, sample, level, method))
