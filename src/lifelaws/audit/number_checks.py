"""A computed verdict for every number that a paper prints of its fits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lifelaws.audit import causes
from lifelaws.audit.gaps import exchanged_leaders, gap_of
from lifelaws.audit.point_kind import assess, avoidable_loss
from lifelaws.audit.printed_fit import AT_AN_OPTIMUM, TELLING_DIGITS, PrintedFit
from lifelaws.audit.quantities import LIKELIHOODS, OF_A_PARAMETER, STATISTICS
from lifelaws.audit.verdicts import Cell, Finding, Findings, FitFinding, Gap, PointKind, Verdict
from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.uncertainty.intervals import critical_value
from lifelaws.laws.core.member import Member

UNEXPLAINED = "no cause found"
BEATS = "it is better than the maximum of the likelihood allows"
LOST = "the digits are lost"
_NO_FIT = "we found no fit to compare with"
_HESSIAN_PRECISION = 0.01  # the share by which standard errors from finite differences are commonly off


def _why_no_fit(fit: PrintedFit, overall: FitFinding) -> str | None:
    """Why our fit cannot be used to judge the printed numbers, if it cannot."""
    if overall.standing is PointKind.HIGHER:
        return "the printed estimates lead higher than our search went"
    if fit.record.status == "unbounded":
        return "the likelihood is unbounded, so no maximum exists to compare with"
    if not fit.record.has_values:
        return _NO_FIT
    return None if fit.regular_params else "our only fit is a non-regular limit, which is no yardstick"


def _shared_cause(overall: FitFinding) -> str | None:
    """The cause that all the printed estimates share, from the kind of point that they are."""
    if overall.standing in (PointKind.LOCAL_MAXIMUM, PointKind.EARLY_STOP):
        kind = "a local maximum" if overall.standing is PointKind.LOCAL_MAXIMUM else "an early stop"
        loss = f", {overall.loss:.2g} below the best log-likelihood" if overall.loss > 0 else ""
        return kind + loss + (f", {overall.remark}" if overall.remark else "")
    if overall.standing is PointKind.MAXIMUM and overall.remark:
        return f"the maximum, {overall.remark}"
    return overall.remark if overall.standing is PointKind.NEITHER else None


def _estimate(fit: PrintedFit, cell: Cell, overall: FitFinding) -> Finding:
    record = fit.record
    value = record.boundary.get(cell.quantity, fit.ours[cell.quantity])
    if cell.quantity not in fit.runaways and fit.estimate_agrees(cell, record):
        exact = fit.agrees(cell, value)
        return Finding(cell, value, Verdict.REPRODUCED, "" if exact else "within an optimiser's precision")
    if cause := causes.estimate_slip(fit, cell) or _shared_cause(overall):
        return Finding(cell, value, Verdict.EXPLAINED, cause)
    if reason := _why_no_fit(fit, overall):
        return Finding(cell, value, Verdict.UNDECIDED, reason)
    return Finding(cell, value, Verdict.DIFFERS, UNEXPLAINED)


def _statistic(fit: PrintedFit, cell: Cell, overall: FitFinding) -> Finding:
    value = fit.recomputed.get(cell.quantity, math.nan)
    at_printed = fit.values_at(fit.estimates).get(cell.quantity, math.nan) if fit.estimates else math.nan
    found = Finding(cell, value, Verdict.REPRODUCED, at_printed=at_printed)
    if fit.agrees(cell, value):
        return found
    if cell.quantity not in STATISTICS:
        return replace(found, verdict=Verdict.NOT_RUN, cause="the audit does not know this quantity")
    if cell.quantity not in LIKELIHOODS and not fit.sample.complete:
        reason = "the statistic has no standard form for censored or truncated data"
        return replace(found, verdict=Verdict.UNDECIDED, cause=reason)
    # With no maximum to compare with, a statistic can still contradict the printed estimates.
    if (no_fit := _why_no_fit(fit, overall)) and math.isnan(at_printed) and not fit.local_maximum:
        return replace(found, verdict=Verdict.UNDECIDED, cause=no_fit)
    if cause := causes.statistic_cause(fit, cell):
        return replace(found, verdict=Verdict.EXPLAINED, cause=cause)
    if math.isnan(fit.record.goodness.get(cell.quantity, value)) and not math.isfinite(at_printed):
        return replace(found, verdict=Verdict.UNDECIDED, cause="it is not defined for this fit")
    return replace(found, verdict=Verdict.DIFFERS, cause=UNEXPLAINED)


def _from_error(part: str, estimate: float, error: float, level: float) -> float:
    """The standard error, or a plain Wald limit."""
    if part == "se":
        return error
    return estimate + critical_value(level) * (error if part == "upper" else -error)


def _other_errors(fit: PrintedFit, name: str, part: str) -> Iterator[tuple[str, float]]:
    record = fit.record
    if local := fit.local_maximum:
        error = local.standard_errors.get(name, math.nan)
        yield (
            causes.AT_LOCAL_MAXIMUM,
            _from_error(part, local.params[name], error, record.level),
        )
    if name not in record.standard_errors:
        return
    if part == "se":
        yield "the variance is printed for the standard error", record.standard_errors[name] ** 2
        return
    end = 1 if part == "upper" else 0
    yield "a Wald limit on the log scale", record.wald[name][end]
    yield "a profile likelihood limit", record.profile[name][end]
    if (
        part == "lower"
        and _from_error(part, record.params[name], record.standard_errors[name], record.level) < 0
    ):
        yield "a negative limit is set to 0", 0.0


def _uncertainty(fit: PrintedFit, cell: Cell, overall: FitFinding) -> Finding:
    record, (name, _, part) = fit.record, cell.quantity.rpartition("_")
    error = record.standard_errors.get(name, math.nan)
    value = _from_error(part, fit.ours[name], error, record.level)
    if fit.agrees(cell, value):
        return Finding(cell, value, Verdict.REPRODUCED)
    if abs(cell.value - value) <= _HESSIAN_PRECISION * (
        error if part == "se" else abs(value - fit.ours[name])
    ):
        return Finding(cell, value, Verdict.REPRODUCED, "within the precision of a numerical Hessian")
    for cause, candidate in _other_errors(fit, name, part):
        if (cell.digits >= TELLING_DIGITS or candidate == 0) and fit.agrees(cell, candidate):
            return Finding(cell, value, Verdict.EXPLAINED, cause)
    if math.isnan(value):
        return Finding(cell, value, Verdict.UNDECIDED, "our fit has no standard error to compare with")
    if overall.standing not in (PointKind.MAXIMUM, PointKind.UNKNOWN):
        return Finding(cell, value, Verdict.UNDECIDED, "it belongs to estimates that are not the maximum")
    return Finding(cell, value, Verdict.DIFFERS, UNEXPLAINED)


def _fitted_value(fit: PrintedFit, cell: Cell) -> Finding:
    """A function of the fitted law at a time."""

    def at(member: Member) -> float:
        return float(getattr(member, cell.quantity)(cell.case_values["t"]))

    if not fit.record.has_values:
        return Finding(cell, math.nan, Verdict.UNDECIDED, _NO_FIT)
    value = at(fit.record.member)
    if fit.agrees(cell, value):
        return Finding(cell, value, Verdict.REPRODUCED)
    if fit.estimates and fit.agrees(cell, at(Member(fit.law, fit.estimates))):
        return Finding(cell, value, Verdict.EXPLAINED, "evaluated at the printed estimates")
    return Finding(cell, value, Verdict.DIFFERS, UNEXPLAINED)


def _judged(fit: PrintedFit, cell: Cell, overall: FitFinding) -> Finding:
    name, _, part = cell.quantity.rpartition("_")
    if not cell.printed:
        # Any number can stand in for the lost one, as only our own value is wanted.
        ours = _judged(fit, replace(cell, printed="0.0"), overall).recomputed
        return Finding(cell, ours, Verdict.ILLEGIBLE, LOST)
    if cell.case:
        return _fitted_value(fit, cell)
    if cell.quantity in fit.ours:
        return _estimate(fit, cell, overall)
    if part in OF_A_PARAMETER and name in fit.ours:
        return _uncertainty(fit, cell, overall)
    return _statistic(fit, cell, overall)


def _beats_maximum(fit: PrintedFit, found: Finding, overall: FitFinding) -> bool:
    """Whether a printed likelihood or criterion is better than the maximum allows. Never so where our
    value is only the best that the search reached."""
    cell, record = found.cell, fit.record
    is_maximum = record.status in ("interior", "boundary") and overall.standing is not PointKind.HIGHER
    if cell.quantity not in LIKELIHOODS or not is_maximum:
        return False
    if any(note.kind in (Kind.CREEPING, Kind.FENCED, Kind.UNREACHABLE_LIMIT) for note in record.remarks):
        return False
    return STATISTICS[cell.quantity].advantage(fit.signed(cell), found.recomputed) > fit.unit(cell)


def _weighed(fit: PrintedFit, found: Finding, overall: FitFinding, leads: bool) -> Finding:
    if found.verdict not in (Verdict.EXPLAINED, Verdict.DIFFERS):
        return found
    gap = gap_of(fit, found, overall, leads)
    mere_rounding = gap is Gap.LAST_DIGITS and found.verdict is Verdict.EXPLAINED
    beats = not mere_rounding and _beats_maximum(fit, found, overall)
    cause = f"{found.cause}; {BEATS}" if beats and found.verdict is Verdict.DIFFERS else found.cause
    return replace(found, gap=gap, beats_maximum=beats, cause=cause)


def audit_fits(fits: Sequence[PrintedFit]) -> Findings:
    """Judge the models of one data set together, since a gap also matters if it changes which comes first."""
    exchanged = {quantity: exchanged_leaders(fits, quantity) for quantity in STATISTICS}
    findings = Findings()
    for fit in fits:
        model, overall = fit.record.model, assess(fit)
        changes_leader = any(model in exchanged[quantity] for quantity in LIKELIHOODS)
        falls_short = (
            overall.standing is not PointKind.MAXIMUM and avoidable_loss(fit, overall.loss) > AT_AN_OPTIMUM
        )
        if changes_leader and falls_short:
            overall = replace(overall, matters=True)
        if fit.estimate_cells or fit.score_cell:
            findings.fits.append(overall)
        for cell in fit.cells:
            leads = model in exchanged.get(cell.quantity, ())
            findings.numbers.append(_weighed(fit, _judged(fit, cell, overall), overall, leads))
    return findings
