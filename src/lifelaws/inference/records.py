"""A fit as plain data, for the cache and for --json, and back again."""

import math
from typing import Any

import numpy as np

from lifelaws.inference.fitting import broken_fit, fit_sample
from lifelaws.inference.goodness import statistics
from lifelaws.inference.intervals import limits
from lifelaws.inference.problem import Problem
from lifelaws.inference.profile import profile_curves
from lifelaws.inference.result import Fit
from lifelaws.inference.sample import Samples, checked_samples
from lifelaws.inference.status import Status
from lifelaws.laws.catalogue import family
from lifelaws.laws.family import Family
from lifelaws.laws.public import member_of

Record = dict[str, Any]


def summary(fit: Fit) -> Record:
    return {
        "model": fit.model,
        "title": fit._problem.law.title,
        "method": fit.method,
        "status": fit.status.value,
        "message": fit.message,
        "notes": list(fit.notes),
        "n": fit.n,
        "events": int(fit._problem.samples.event.sum()),
        "k": fit.k,
        "loglik": fit.loglik,
        **fit.criteria,
        "params": fit.params,
        "standard_errors": fit.standard_errors,
        "held": fit._problem.held_values,
        "boundary": fit.boundary,
        "limit": fit.limit,
        "weak": fit.weak,
    }


def full_record(fit: Fit, level: float) -> Record:
    """The summary, with everything that tables and figures need and that takes no random numbers."""
    profiled = fit._is_optimum and fit.method == "mle"
    record: Record = summary(fit) | {
        "level": level,
        "information": fit._information.tolist(),
        "covariance": fit._in_parameters(fit._free_covariance, 1).tolist(),
        "wald": limits(fit, level, "wald"),
        "profile": limits(fit, level, "profile")
        if profiled
        else dict.fromkeys(fit._free, (math.nan, math.nan)),
        "goodness": statistics(member_of(fit.dist), fit._problem.samples, fit.k) if fit._has_values else {},
        "coordinate_covariance": None if fit._covariance is None else fit._covariance.tolist(),
        "optima": fit._alternatives.tolist(),
    }
    return record | {"profile_curves": profile_curves(fit, record["profile"]) if profiled else {}}


def fitted_record(law: Family, sample: Samples, level: float) -> Record:
    """The full record of a new fit; one that breaks down is recorded as failed, and stops nothing."""
    try:
        return full_record(fit_sample(law, sample), level)
    except Exception as error:
        return full_record(broken_fit(law, sample, "mle", error), level)


def sample_of(data: Record) -> Samples:
    return checked_samples(data["times"], data["event"])


def restored(record: Record, sample: Samples) -> Fit:
    covariance = record["coordinate_covariance"]
    return Fit(
        Problem(family(record["model"]), sample, record["method"], record["held"]),
        Status(record["status"]),
        record["params"],
        record["loglik"],
        tuple(record["notes"]),
        record["boundary"],
        record["limit"],
        record["weak"],
        None if covariance is None else np.array(covariance),
        np.array(record["optima"]),
    )
