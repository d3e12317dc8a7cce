"""A fit as a record of plain values, for the cache and for --json, and back again."""

import math
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from lifelaws.data import Data
from lifelaws.errors import InputError
from lifelaws.inference.diagnose import wording
from lifelaws.inference.diagnose.notes import Kind, Note
from lifelaws.inference.diagnose.optima import Optimum, local_maximum
from lifelaws.inference.diagnose.status import Status
from lifelaws.inference.effects.labels import Labelled, labelled
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.fitting import attempt
from lifelaws.inference.former_coordinates import in_present_coordinates
from lifelaws.inference.model import Model, Point
from lifelaws.inference.models.building import model_and_sample
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.models.regression import RegressionModel
from lifelaws.inference.problem import Problem
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.terms import TermTest, term_tests
from lifelaws.inference.uncertainty.intervals import Limits, critical_value, limits
from lifelaws.inference.uncertainty.profile import ProfileCurve, profile_curves, profile_pieces
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member


@dataclass(frozen=True)
class FitSummary:
    """The members of `Fit` that cost nothing. `remarks` are the notes as data; `notes` and `message`
    repeat them in words, for whoever reads the file."""

    model: str
    title: str
    method: str
    status: Status
    message: str
    notes: list[str]
    remarks: list[Note]
    n: int
    events: int
    k: int
    loglik: float
    aic: float
    aicc: float
    bic: float
    hqic: float
    params: dict[str, float]
    standard_errors: dict[str, float]
    held: dict[str, float]
    boundary: dict[str, float]
    limit: str | None
    weak: dict[str, float]
    non_regular: bool = False
    optima: list[Optimum] = field(default_factory=list)
    # Not stored. It lets a fit of a typed law be drawn in a process that never defined that law.
    user_layers: tuple[Layer, ...] = field(default=(), compare=False, repr=False)

    @property
    def key(self) -> str:
        """What tells it from the other fits of a comparison."""
        return self.model

    @property
    def labels(self) -> dict[str, str]:
        """Each coefficient in words."""
        return {}

    @property
    def local_maximum(self) -> Optimum | None:
        return local_maximum(self.status, self.optima)

    @property
    def has_values(self) -> bool:
        return math.isfinite(self.loglik)

    @property
    def is_optimum(self) -> bool:
        return self.status in (Status.INTERIOR, Status.BOUNDARY)

    @property
    def scores(self) -> dict[str, float]:
        return {"loglik": self.loglik, "aic": self.aic, "aicc": self.aicc, "bic": self.bic, "hqic": self.hqic}

    @property
    def law(self) -> Family:
        return family(self.model, self.user_layers)

    @property
    def member(self) -> Member:
        return Member(self.law, self.params)


@dataclass(frozen=True, kw_only=True)
class FitRecord(FitSummary):
    """With everything that tables and figures need and that takes no random numbers."""

    level: float
    information: list[list[float]]
    covariance: list[list[float]]
    wald: dict[str, Limits]
    profile: dict[str, Limits]
    goodness: dict[str, float]
    coordinate_covariance: list[list[float]] | None
    starts: list[list[float]]
    profile_curves: dict[str, ProfileCurve] = field(default_factory=dict)
    profile_pieces: dict[str, list[Limits]] = field(default_factory=dict)  # only where there are several
    entry: str = ""  # in a study, the key of an entry that is more than its law
    # Under effects, `params` hold the coefficients too, and `own_coordinates` are those of a `Point`.
    effects: dict[str, str] = field(default_factory=dict)
    coefficients: list[Labelled] = field(default_factory=list)
    term_tests: list[TermTest] = field(default_factory=list)
    own_coordinates: list[float] = field(default_factory=list)

    @property
    def key(self) -> str:
        return self.entry or self.model

    @property
    def labels(self) -> dict[str, str]:
        return {
            one.name: f"the {f'coefficient of {one.label}' if one.term else 'intercept'} on {one.on}"
            for one in self.coefficients
        }

    @property
    def member(self) -> Member:
        assert not self.effects, "under effects each unit has a distribution of its own"
        return super().member

    @staticmethod
    def migrated(content: dict[str, Any], version: int) -> dict[str, Any]:
        if version == 1:
            content["starts"] = content.pop("optima")
            content["remarks"] = [asdict(_note_of(text, content["weak"])) for text in content["notes"]]
        return content


def _note_of(sentence: str, weak: dict[str, float]) -> Note:
    """Format 1 kept notes in words. Tables treat two kinds apart from the rest, so those are recovered."""
    if ties := re.match(r"(\d+) of (\d+) failure times repeat", sentence):
        return Note(Kind.TIES, numbers={"ties": int(ties[1]), "failures": int(ties[2])})
    return Note(Kind.WEAK, weak) if sentence.startswith("Weakly") else Note(Kind.SENTENCE, text=sentence)


def summary(fit: Estimate) -> FitSummary:
    return FitSummary(
        model=fit.model,
        title=fit.problem.model.title,
        method=fit.method,
        status=fit.status,
        message=wording.message(fit.status, fit.notes),
        notes=[wording.sentence(note) for note in fit.notes],
        remarks=list(fit.notes),
        n=fit.n,
        events=int(fit.problem.samples.failures[0]),
        k=fit.k,
        loglik=fit.loglik,
        **fit.criteria,
        params=fit.params,
        standard_errors=fit.standard_errors,
        held=fit.problem.held_values,
        boundary=fit.boundary,
        limit=fit.limit,
        weak=fit.weak,
        non_regular=fit.non_regular,
        optima=list(fit.optima),
        user_layers=fit.problem.model.user_layers,
    )


def _of_effects(fit: Estimate) -> dict[str, Any]:
    if not isinstance(model := fit.problem.model, RegressionModel):
        return {}
    return {
        "entry": fit.key,
        "effects": dict(model.effects),
        "coefficients": labelled(model.coefficients, model.table),
        "term_tests": term_tests(fit),
        "own_coordinates": fit.params.own.tolist() if isinstance(fit.params, Point) else [],
    }


def full_record(fit: Estimate, level: float, profiles: bool = True) -> FitRecord:
    profiled = profiles and fit.is_optimum and fit.method == "mle"
    profile = limits(fit, level, "profile") if profiled else dict.fromkeys(fit.free, (math.nan, math.nan))
    covariance = fit.coordinate_covariance
    return FitRecord(
        **vars(summary(fit)),
        level=level,
        information=fit.information.tolist(),
        covariance=fit.covariance.tolist(),
        wald=limits(fit, level, "wald"),
        profile=profile,
        goodness=fit.goodness if fit.has_values else {},
        coordinate_covariance=None if covariance is None else covariance.tolist(),
        starts=fit.starts.tolist(),
        profile_curves=profile_curves(fit, profile) if profiled else {},
        profile_pieces=profile_pieces(fit, profile, critical_value(level)) if profiled else {},
        **_of_effects(fit),
    )


def _model_and_sample(law: Family, effects: Mapping[str, str], data: Data | Samples) -> tuple[Model, Samples]:
    if isinstance(data, Data):
        return model_and_sample(law, effects, data)
    if effects:
        raise InputError("effects need the covariates, so the script must pass the data, not their `Samples`")
    return PlainModel(law), data


def fitted_record(
    law: Family,
    data: Data | Samples,
    level: float,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    effects: Mapping[str, str] | None = None,
) -> FitRecord:
    """The full record of a new fit, which may be a failed one."""
    model, sample = _model_and_sample(law, effects or {}, data)
    return attempt(model, sample, method, lambda fit: full_record(fit, level), fixed)


def restored(record: FitRecord, data: Data | Samples) -> Estimate:
    model, sample = _model_and_sample(record.law, record.effects, data)
    covariance, own = record.coordinate_covariance, record.own_coordinates
    fit = Estimate(
        Problem(model, sample.merged(), record.method, record.held),
        record.status,
        Point(record.params, np.array(own)) if own else record.params,
        record.loglik,
        tuple(record.remarks),
        record.boundary,
        record.limit,
        record.weak,
        None if covariance is None else np.array(covariance),
        np.array(record.starts),
        tuple(record.optima),
        record.entry,
    )
    return fit if record.effects else in_present_coordinates(fit)
