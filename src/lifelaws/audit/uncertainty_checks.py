"""Verdicts on a parameter's printed standard error and limits."""

import math
from collections.abc import Iterator

from lifelaws.audit.causes import AT_LOCAL_MAXIMUM, UNEXPLAINED
from lifelaws.audit.printed_fit import PrintedFit
from lifelaws.audit.verdicts import ESTIMATES, Cause, Cell, Finding, Verdict
from lifelaws.inference.uncertainty.intervals import critical_value

_HESSIAN_PRECISION = 0.01  # the share by which standard errors from finite differences are commonly off
_NARROW = 0.005  # of a limit: a derivation that is looser than this could give one limit by chance
_SIDES = {"lower": -1, "upper": 1}


def _from_error(part: str, estimate: float, error: float, level: float) -> float:
    """The standard error, or a plain Wald limit."""
    return error if part == "se" else estimate + _SIDES[part] * critical_value(level) * error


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
    end, source = (1, f"{name}_lower") if part == "upper" else (0, "")
    if _from_error(part, record.params[name], record.standard_errors[name], record.level) < 0 and not end:
        yield Cause("a negative limit is set to 0"), 0.0
    yield Cause("a Wald limit on the log scale", source), record.wald[name][end]
    yield Cause("a profile likelihood limit", source), record.profile[name][end]


def _from_other_cells(fit: PrintedFit, cell: Cell, name: str, part: str) -> Cause | None:
    """A limit that follows from the printed estimate, with the printed error or the other limit."""
    estimate, error = fit.by_quantity.get(name), fit.by_quantity.get(f"{name}_se")
    limits = {side: limit for side in _SIDES if (limit := fit.by_quantity.get(f"{name}_{side}"))}
    if part == "se" or estimate is None:
        return None
    if error:
        z = critical_value(fit.record.level)
        reach = fit.unit(estimate) + z * fit.unit(error) + abs(z - round(z, 2)) * error.value
        follows = [
            abs(limit.value - _from_error(side, estimate.value, error.value, fit.record.level))
            <= reach + fit.unit(limit)
            for side, limit in (limits | {part: cell}).items()
        ]
        narrow = reach + fit.unit(cell) <= _NARROW * abs(cell.value)
        if follows[list(limits | {part: cell}).index(part)] and (narrow or follows == [True, True]):
            return Cause("follows from the printed estimate and standard error", error.quantity)
    if part == "upper" and (lower := limits.get("lower")):
        reach = fit.unit(cell) + fit.unit(lower) + 2 * fit.unit(estimate)
        if abs(cell.value + lower.value - 2 * estimate.value) <= reach <= _NARROW * abs(cell.value):
            return Cause("mirrors the printed lower limit about the printed estimate", lower.quantity)
    return None


def judge_uncertainty(fit: PrintedFit, cell: Cell) -> Finding:
    record, (name, _, part) = fit.record, cell.quantity.rpartition("_")
    error = record.standard_errors.get(name, math.nan)
    value = _from_error(part, fit.ours[name], error, record.level)
    if fit.agrees(cell, value):
        return Finding(cell, value, Verdict.REPRODUCED)
    if abs(cell.value - value) <= _HESSIAN_PRECISION * (
        error if part == "se" else abs(value - fit.ours[name])
    ):
        return Finding(cell, value, Verdict.REPRODUCED, "within the precision of a numerical Hessian")
    causes = (
        cause
        for cause, candidate in _other_definitions(fit, name, part)
        if (fit.is_telling(cell) or candidate == 0) and fit.agrees(cell, candidate)
    )
    if cause := next(causes, None):
        return Finding(cell, value, Verdict.EXPLAINED, cause.text, same_fault_as=cause.source)
    if math.isnan(value):
        return Finding(cell, value, Verdict.UNDECIDED, "our fit has no standard error to compare with")
    if cause := _from_other_cells(fit, cell, name, part):
        return Finding(cell, value, Verdict.EXPLAINED, cause.text, same_fault_as=cause.source)
    return Finding(cell, value, Verdict.DIFFERS, UNEXPLAINED)
