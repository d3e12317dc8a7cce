"""A computed verdict for every number that a paper prints of its fits."""

import math
from collections.abc import Sequence
from dataclasses import replace

from lifelaws.audit import causes
from lifelaws.audit.causes import UNEXPLAINED
from lifelaws.audit.gaps import exchanged_leaders, gap_of
from lifelaws.audit.point_kind import assess, avoidable_loss
from lifelaws.audit.printed_fit import AT_AN_OPTIMUM, PrintedFit
from lifelaws.audit.quantities import LIKELIHOODS, OF_A_PARAMETER, STATISTICS
from lifelaws.audit.uncertainty_checks import judge_uncertainty
from lifelaws.audit.verdicts import ESTIMATES, Cell, Finding, Findings, FitFinding, Gap, PointKind, Verdict
from lifelaws.inference.diagnose.notes import Kind
from lifelaws.laws.core.member import Member

BEATS = "it is better than the maximum of the likelihood allows"
LOST = "the digits are lost"
NO_FIT = "we found no fit to compare with"
_ALLOWED = "the rounding of the printed estimates allows it, but allows too much to be evidence"
_NO_READING = "no reading of the garbled digits agrees"


def _why_no_fit(fit: PrintedFit, overall: FitFinding) -> str | None:
    """Why our fit cannot be used to judge the printed numbers, if it cannot."""
    if overall.standing is PointKind.HIGHER:
        return "the printed estimates lead higher than our search went"
    if fit.record.status == "unbounded":
        return "the likelihood is unbounded, so no maximum exists to compare with"
    if not fit.record.has_values:
        return NO_FIT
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
    if fit.threshold_held and cell.quantity in fit.fixed:
        held = "the likelihood is unbounded in this threshold, so our fit holds it at the printed value"
        return Finding(cell, math.nan, Verdict.UNDECIDED, held)
    if cell.quantity not in fit.runaways and fit.estimate_agrees(cell, record):
        exact = fit.agrees(cell, value)
        return Finding(cell, value, Verdict.REPRODUCED, "" if exact else "within an optimiser's precision")
    if cell.quantity in fit.fixed:
        return Finding(cell, value, Verdict.DIFFERS, f"{UNEXPLAINED}; the study holds it at another value")
    if slip := causes.estimate_slip(fit, cell):
        return Finding(
            cell, value, Verdict.EXPLAINED, slip, same_fault_as=ESTIMATES if slip == causes.EXCHANGED else ""
        )
    if shared := _shared_cause(overall):
        return Finding(cell, value, Verdict.EXPLAINED, shared, same_fault_as=ESTIMATES)
    if reason := _why_no_fit(fit, overall):
        return Finding(cell, value, Verdict.UNDECIDED, reason)
    unknown = PointKind.NEAR.value if overall.standing is PointKind.NEAR else UNEXPLAINED
    return Finding(cell, value, Verdict.DIFFERS, unknown, same_fault_as=ESTIMATES)


def _statistic(fit: PrintedFit, cell: Cell, overall: FitFinding, leads: bool) -> Finding:
    value = fit.our_value(cell)
    at_printed = fit.value_at(cell, fit.estimates)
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
        found = found.explained_by(cause)
        if not cause.meant:
            return found
        at_printed = fit.values_at(fit.estimates)[cause.meant] if fit.estimates else math.nan
        return replace(found, at_printed=at_printed, gap=gap_of(fit, found, overall, leads, cause.meant))
    if math.isnan(fit.record.goodness.get(cell.quantity, value)) and not math.isfinite(at_printed):
        return replace(found, verdict=Verdict.UNDECIDED, cause="it is not defined for this fit")
    if causes.rounding_allows(fit, cell):
        return replace(found, verdict=Verdict.DIFFERS, cause=f"{UNEXPLAINED}; {_ALLOWED}")
    return replace(found, verdict=Verdict.DIFFERS, cause=UNEXPLAINED)


def _fitted_value(fit: PrintedFit, cell: Cell) -> Finding:
    """A function of the fitted law at a time."""

    def at(member: Member) -> float:
        return float(getattr(member, cell.quantity)(cell.case_values["t"]))

    if not fit.record.has_values:
        return Finding(cell, math.nan, Verdict.UNDECIDED, NO_FIT)
    value = at(fit.record.member)
    if fit.agrees(cell, value):
        return Finding(cell, value, Verdict.REPRODUCED)
    if fit.estimates and fit.is_telling(cell) and fit.agrees(cell, at(Member(fit.law, fit.estimates))):
        return Finding(
            cell, value, Verdict.EXPLAINED, "evaluated at the printed estimates", same_fault_as=ESTIMATES
        )
    return Finding(cell, value, Verdict.DIFFERS, UNEXPLAINED)


def _may_agree(fit: PrintedFit, found: Finding) -> bool:
    """Whether one reading of garbled digits might be right. The cause of a whole row says nothing of it."""
    if found.cell.quantity in fit.ours and found.is_wrong:
        return fit.local_maximum is not None and fit.estimate_agrees(found.cell, fit.local_maximum)
    return found.verdict is not Verdict.DIFFERS


def _unread(fit: PrintedFit, cell: Cell, overall: FitFinding, leads: bool) -> Finding:
    """A number whose digits are lost, or garbled so that they have several readings."""
    readings = fit.conventions.readings(cell.extracted)
    # Without a reading any number can stand in, as only our own value is wanted.
    judged = [_judged(fit, replace(cell, printed=text), overall, leads) for text in readings or ["0.0"]]
    ours = judged[0].recomputed
    if not readings or any(_may_agree(fit, found) for found in judged):
        return Finding(cell, ours, Verdict.ILLEGIBLE, LOST)
    local = fit.local_maximum
    aim = fit.as_printed(local.params).get(cell.quantity, ours) if local else ours
    nearest = min(judged, key=lambda found: abs(found.cell.value - aim))
    differing = replace(
        nearest, recomputed=aim, verdict=Verdict.DIFFERS, cause=f"{UNEXPLAINED}; {_NO_READING}"
    )
    return replace(
        _weighed(fit, differing, overall, leads), cell=cell, recomputed=ours, reading=nearest.cell.printed
    )


def _judged(fit: PrintedFit, cell: Cell, overall: FitFinding, leads: bool) -> Finding:
    name, _, part = cell.quantity.rpartition("_")
    if not cell.printed:
        return _unread(fit, cell, overall, leads)
    if cell.case:
        return _fitted_value(fit, cell)
    if cell.quantity in fit.ours:
        return _estimate(fit, cell, overall)
    if part in OF_A_PARAMETER and name in fit.ours:
        return judge_uncertainty(fit, cell)
    return _statistic(fit, cell, overall, leads)


def _beats_maximum(fit: PrintedFit, found: Finding, overall: FitFinding) -> bool:
    """Whether a printed likelihood or criterion is better than the maximum allows. Never so where our
    value is only the best that the search reached."""
    cell, record = found.cell, fit.record
    is_maximum = record.is_optimum and overall.standing is not PointKind.HIGHER
    if cell.quantity not in LIKELIHOODS or not is_maximum or record.method != "mle" or fit.threshold_held:
        return False
    short_of_the_supremum = (Kind.CREEPING, Kind.FENCED, Kind.UNREACHABLE_LIMIT, Kind.BEYOND_THIS_UNIT)
    if any(note.kind in short_of_the_supremum for note in record.remarks):
        return False
    return STATISTICS[cell.quantity].advantage(fit.signed(cell), found.recomputed) > fit.unit(cell)


def _weighed(fit: PrintedFit, found: Finding, overall: FitFinding, leads: bool) -> Finding:
    if not found.is_wrong or found.gap:
        return found
    gap = gap_of(fit, found, overall, leads)
    mere_rounding = gap is Gap.LAST_DIGITS and found.verdict is Verdict.EXPLAINED
    beats = not mere_rounding and _beats_maximum(fit, found, overall)
    cause = f"{found.cause}; {BEATS}" if beats and found.verdict is Verdict.DIFFERS else found.cause
    return replace(found, gap=gap, beats_maximum=beats, cause=cause)


def _counted_once(fit: PrintedFit, numbers: Sequence[Finding]) -> list[Finding]:
    """Point each number of one fit at the first that shows its fault. A source that is right has none."""
    wrong = {found.cell.quantity: found for found in numbers if found.is_wrong and not found.cell.case}
    estimates = next((name for name, found in wrong.items() if name in fit.ours), "")

    def first(found: Finding) -> str:
        name = estimates if found.same_fault_as == ESTIMATES else found.same_fault_as
        if name not in wrong and name.endswith("_se"):  # a limit from a right error and a wrong estimate
            name = name.removesuffix("_se")
        if name not in wrong or name == found.cell.quantity:
            return ""
        return first(wrong[name]) or name

    return [replace(found, same_fault_as=first(found)) for found in numbers]


def audit_fits(fits: Sequence[PrintedFit]) -> Findings:
    """Judge one estimator's fits to one data set together, since a gap may change which comes first."""
    fits = [fit.bounded for fit in fits if fit.cells]
    exchanged = {quantity: exchanged_leaders(fits, quantity) for quantity in STATISTICS}
    findings = Findings()
    for fit in fits:
        model, overall = fit.record.key, assess(fit)
        changes_leader = any(model in exchanged[quantity] for quantity in LIKELIHOODS)
        falls_short = (
            overall.standing is not PointKind.MAXIMUM and avoidable_loss(fit, overall.loss) > AT_AN_OPTIMUM
        )
        if changes_leader and falls_short and fit.record.method == "mle":
            overall = replace(overall, matters=True)
        if fit.record.method == "mle" and (fit.estimate_cells or fit.score_cell):
            findings.fits.append(overall)
        numbers = []
        for cell in fit.cells:
            leads = model in exchanged.get(cell.quantity, ())
            numbers.append(_weighed(fit, _judged(fit, cell, overall, leads), overall, leads))
        findings.numbers.extend(_counted_once(fit, numbers))
    return findings
