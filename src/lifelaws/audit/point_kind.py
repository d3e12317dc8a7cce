"""What kind of point the printed estimates are: the maximum, a local one, an early stop, or none.

A local optimisation, the climb, starts from them to see which optimum they lead to. Its end is never shown
as a result.
"""

import math

from scipy.special import chdtri

from lifelaws.audit.causes import estimate_slip, maximises, witnesses
from lifelaws.audit.printed_fit import AT_AN_OPTIMUM, DISTINCT, PrintedFit
from lifelaws.audit.quantities import CLEAR_MARGIN, SIGNIFICANT, STATISTICS
from lifelaws.audit.verdicts import FitFinding, PointKind
from lifelaws.inference.diagnose.optima import Optimum, climb
from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.models.plain import PlainModel

_SAME_LAW = 1e-4  # in log-likelihood


def _is_at_our_fit(fit: PrintedFit) -> bool:
    record = fit.record
    if not record.has_values:
        return False
    if fit.is_complete:
        return not fit.runaways and fit.estimates_agree(record)
    agreeing = (fit.estimate_agrees(cell, record) for cell in fit.estimate_cells)
    return fit.prints_loglik(record.loglik) and all(agreeing)


def _without_climbing(fit: PrintedFit, height: float) -> tuple[PointKind, str] | None:
    record, other = fit.record, fit.other
    top = PointKind.LOCAL_MAXIMUM if record.status == "unbounded" else PointKind.MAXIMUM
    if _is_at_our_fit(fit):
        return top, ""
    if slips := list(filter(None, (estimate_slip(fit, cell) for cell in fit.estimate_cells))):
        return top, f"but {slips[0]}"
    if record.method != "mle":  # the likelihood says nothing of where another estimator lies
        return PointKind.UNKNOWN, ""
    if fit.redundant and abs(height - record.loglik) <= _SAME_LAW:
        return top, "in other parameters, as these are not identifiable"
    if other and other.record.has_values and fit.estimates_agree(other.record):
        return PointKind.NEITHER, f"the maximum {other.cause}"
    miswritten = fit.conventions.miswritten_likelihood(record.model)
    if miswritten and maximises(fit, miswritten):
        return PointKind.NEITHER, f"the maximum of another function: {miswritten.cause}"
    if fit.local_maximum:
        return PointKind.LOCAL_MAXIMUM, ""
    if not fit.is_complete:
        return PointKind.UNKNOWN, ""
    if not height > -math.inf:
        return PointKind.NEITHER, ""
    if height > record.loglik + DISTINCT and record.status != "unbounded":
        return PointKind.HIGHER, ""
    return None


def _by_climbing(fit: PrintedFit, height: float, end: Optimum) -> tuple[PointKind, str]:
    record = fit.record
    if end.status != "interior" and record.status in ("unbounded", "failed"):
        return PointKind.NEITHER, ""
    elsewhere = not abs(end.loglik - record.loglik) <= DISTINCT
    if end.loglik > record.loglik + DISTINCT and record.status == "interior" and end.status == "interior":
        return PointKind.HIGHER, "after a climb"
    if elsewhere and end.status == "interior" and fit.lies_at(end):
        return PointKind.LOCAL_MAXIMUM, "one that our search did not keep"
    # Any point leads to some optimum. It is near only inside that optimum's confidence region.
    near = 2 * (end.loglik - height) <= chdtri(record.k, SIGNIFICANT)
    if not near:
        return PointKind.NEITHER, ""
    # If the paper prints the optimum's log-likelihood, its optimiser got there.
    arrived = fit.prints_loglik(end.loglik) and end.loglik - height > AT_AN_OPTIMUM
    if (arrived and not fit.prints_loglik(height)) or not (shown := witnesses(fit)):
        near_ours = 2 * (record.loglik - height) <= chdtri(record.k, SIGNIFICANT)
        return PointKind.NEAR if near_ours else PointKind.NEITHER, ""
    evidence = f"shown by the printed {listed([STATISTICS[name].name for name in shown])}"
    if elsewhere and end.loglik < record.loglik and not record.boundary:
        return (
            PointKind.EARLY_STOP,
            f"on the way to a lower {'limit' if end.boundary else 'maximum'}, {evidence}",
        )
    to_a_limit = end.boundary.keys() - {fit.law.threshold}
    return PointKind.EARLY_STOP, f"on the way to a limit, {evidence}" if to_a_limit else evidence


def avoidable_loss(fit: PrintedFit, loss: float) -> float:
    """The loss of log-likelihood against our best regular fit. What a non-regular limit gains beyond that
    is not held against a paper."""
    regular = fit.regular_params
    return loss - fit.record.loglik + fit.loglik_at(regular) if regular else math.nan


def assess(fit: PrintedFit) -> FitFinding:
    record, estimates = fit.record, fit.estimates
    height = fit.loglik_at(estimates) if estimates else math.nan
    found, end = _without_climbing(fit, height), None
    if found is None:
        assert estimates
        # A climb frees every parameter, so with some held our own optimum stands for its end.
        end = (
            next(iter(record.optima), None)
            if fit.fixed
            else climb(PlainModel(fit.law), fit.sample, estimates)
        )
        found = _by_climbing(fit, height, end) if end else (PointKind.NEITHER, "")
    kind, remark = found
    loss = record.loglik - (height if estimates else fit.printed_loglik) if record.has_values else math.nan
    return FitFinding(
        fit.dataset,
        record.key,
        kind,
        record.loglik,
        height,
        fit.printed_loglik,
        loss,
        matters=record.method == "mle"
        and abs(avoidable_loss(fit, loss)) >= CLEAR_MARGIN / 2
        and not _is_at_our_fit(fit),
        climbs_to=end.loglik if end and (end.status == "interior" or record.has_values) else math.nan,
        remark=remark,
        non_regular=record.non_regular,
        threshold_held=fit.threshold_held,
    )
