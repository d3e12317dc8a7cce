"""Verdicts on a parameter's printed standard error and limits."""

import math
from collections.abc import Iterator

import numpy as np

from lifelaws.audit.causes import AT_LOCAL_MAXIMUM, UNEXPLAINED
from lifelaws.audit.printed_fit import PrintedFit
from lifelaws.audit.verdicts import ESTIMATES, Cause, Cell, Finding, Verdict
from lifelaws.inference.uncertainty.intervals import Limits, critical_value
from lifelaws.laws.core.parameter import Parameter

NO_ERROR = "our fit has no standard error to compare with"
ERROR_PRECISION = 0.01  # the share by which standard errors from finite differences are commonly off
_STRAY = 0.2  # the share by which a wrong limit is taken to be off, at most
_SELDOM = 0.025  # the most that chance may account for a derivation
_SIDES = {"lower": -1, "upper": 1}


def _from_error(part: str, estimate: float, error: float, level: float) -> float:
    """The standard error, or a plain Wald limit."""
    return error if part == "se" else estimate + _SIDES[part] * critical_value(level) * error


def _limits(fit: PrintedFit, name: str) -> dict[str, Cell]:
    return {side: limit for side in _SIDES if (limit := fit.by_quantity.get(f"{name}_{side}"))}


def _other_intervals(fit: PrintedFit, name: str) -> Iterator[tuple[str, Limits]]:
    """Wald limits are worked out here, since a fit may withhold its own, or leave a side open."""
    record, estimate = fit.record, fit.record.params[name]
    reach = critical_value(record.level) * record.standard_errors[name] * np.array([-1, 1])
    scales = [Parameter(name)] if estimate > 0 else []
    scales += [Parameter(name, spec.lower, spec.upper) for spec in record.law.specs if spec.name == name]
    for scale in scales:
        low, high = scale.value(scale.coordinate(estimate) + reach / scale.slope(estimate)).tolist()
        yield "a Wald limit on the log or logit scale", (low, high)
    yield "a profile likelihood limit", record.profile[name]


def _other_definitions(fit: PrintedFit, name: str, part: str) -> Iterator[tuple[Cause, float]]:
    record = fit.record
    if local := fit.local_maximum:
        error = local.standard_errors.get(name, math.nan)
        yield Cause(AT_LOCAL_MAXIMUM, ESTIMATES), _from_error(part, local.params[name], error, record.level)
    if name not in record.standard_errors:
        return
    if part == "se":
        yield Cause("the variance is printed for the standard error"), record.standard_errors[name] ** 2
        return
    if (
        part == "lower"
        and _from_error(part, record.params[name], record.standard_errors[name], record.level) < 0
    ):
        yield Cause("a negative limit is set to 0"), 0.0
    for cause, limits in _other_intervals(fit, name):
        ends = dict(zip(_SIDES, limits, strict=True))
        # These lie near the plain limits, so one of them alone may agree by chance.
        if all(
            fit.agrees(cell, ends[side]) or math.isinf(ends[side])
            for side, cell in _limits(fit, name).items()
        ):
            yield Cause(cause, f"{name}_lower" if part == "upper" else ""), ends[part]


def _chance(cell: Cell, reach: float) -> float:
    """That a limit which is wrong in no particular way comes within this reach of a given value."""
    return reach / max(reach, _STRAY * abs(cell.value))


def _from_other_cells(fit: PrintedFit, cell: Cell, name: str, part: str) -> Cause | None:
    """A limit that follows from the printed estimate, with the printed error or the other limit."""
    estimate, error = fit.by_quantity.get(name), fit.by_quantity.get(f"{name}_se")
    limits = _limits(fit, name) | {part: cell}
    if part == "se" or estimate is None:
        return None
    if error:
        level, z = fit.record.level, critical_value(fit.record.level)
        reach = fit.unit(estimate) + z * fit.unit(error) + abs(z - round(z, 2)) * error.value
        chances = {
            side: _chance(limit, reach + fit.unit(limit))
            for side, limit in limits.items()
            if abs(limit.value - _from_error(side, estimate.value, error.value, level))
            <= reach + fit.unit(limit)
        }
        if part in chances and math.prod(chances.values()) <= _SELDOM:
            return Cause("follows from the printed estimate and standard error", error.quantity)
    if part == "upper" and (lower := limits.get("lower")):
        reach = fit.unit(cell) + fit.unit(lower) + 2 * fit.unit(estimate)
        if abs(cell.value + lower.value - 2 * estimate.value) <= reach and _chance(cell, reach) <= _SELDOM:
            return Cause("mirrors the printed lower limit about the printed estimate", lower.quantity)
    return None


def judge_uncertainty(fit: PrintedFit, cell: Cell) -> Finding:
    record, (name, _, part) = fit.record, cell.quantity.rpartition("_")
    error = record.standard_errors.get(name, math.nan)
    value = _from_error(part, fit.ours[name], error, record.level)
    if fit.agrees(cell, value):
        return Finding(cell, value, Verdict.REPRODUCED)
    scale = error if part == "se" else abs(value - fit.ours[name])
    if abs(cell.value - value) <= ERROR_PRECISION * scale:
        return Finding(cell, value, Verdict.REPRODUCED, "within the precision of a numerical Hessian")
    differing = Finding(cell, value, Verdict.DIFFERS, UNEXPLAINED)
    causes = (
        cause
        for cause, candidate in _other_definitions(fit, name, part)
        if (fit.is_telling(cell) or candidate == 0) and fit.agrees(cell, candidate)
    )
    if cause := next(causes, None):
        return differing.explained_by(cause)
    if math.isnan(value):
        return Finding(cell, value, Verdict.UNDECIDED, NO_ERROR)
    if fit.threshold_held:
        reason = "our errors are with the threshold held, and the paper's need not be"
        return Finding(cell, value, Verdict.UNDECIDED, reason)
    if cause := _from_other_cells(fit, cell, name, part):
        return differing.explained_by(cause)
    return differing
