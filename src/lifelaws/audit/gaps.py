"""Tell a gap in the last digits from a small and a large one."""

import math
from collections.abc import Sequence

from lifelaws.audit.printed_fit import PrintedFit
from lifelaws.audit.quantities import CLEAR_SHARE, PLAIN, SIGNIFICANT, STATISTICS, Kind
from lifelaws.audit.verdicts import Cell, Finding, FitFinding, Gap, Verdict

_FEW_UNITS = 3  # of the last printed place


def printed_leader(fits: Sequence[PrintedFit], quantity: str) -> str | None:
    """The model that a printed column puts first, if it has several."""
    printed = {
        fit.record.key: fit.signed(fit.by_quantity[quantity]) for fit in fits if quantity in fit.by_quantity
    }
    if len(printed) < 2:
        return None
    return max(printed, key=lambda model: STATISTICS[quantity].advantage(printed[model], 0))


def exchanged_leaders(fits: Sequence[PrintedFit], quantity: str) -> set[str]:
    """Where the printed values and ours clearly put different models first, those to blame: the printed
    leader if its value flatters it, and our leader if its value does it down."""
    statistic = STATISTICS[quantity]
    values = {
        fit.record.key: fit.values_at(fit.regular_params).get(quantity, math.nan)
        for fit in fits
        if quantity in fit.by_quantity and fit.regular_params
    }
    values = {model: value for model, value in values.items() if math.isfinite(value)}
    printed = printed_leader([fit for fit in fits if fit.record.key in values], quantity)
    if printed is None or statistic.kind is Kind.P_VALUE:
        return set()
    ours = max(values, key=lambda model: statistic.advantage(values[model], 0))
    lead = statistic.advantage(values[ours], values[printed])
    if not lead > statistic.negligible_change(values[ours]):
        return set()
    shown = {
        fit.record.key: fit.signed(fit.by_quantity[quantity]) for fit in fits if fit.record.key in values
    }
    sides = {printed: 1, ours: -1}
    return {
        model for model, side in sides.items() if side * statistic.advantage(shown[model], values[model]) > 0
    }


def _against(fit: PrintedFit, cell: Cell, value: float, leads: bool) -> Gap:
    statistic = STATISTICS.get(cell.quantity, PLAIN)
    printed = fit.signed(cell)
    size, clear = abs(printed - value), statistic.clear_change(value)
    if statistic.kind is Kind.P_VALUE and (printed <= SIGNIFICANT) != (value <= SIGNIFICANT):
        return Gap.MATERIAL
    if not math.isfinite(value):
        return Gap.MATERIAL
    name, _, end = cell.quantity.rpartition("_")
    if end in ("lower", "upper") and name in fit.ours:
        clear = CLEAR_SHARE * abs(value - fit.ours[name])
    if fit.has_lost_its_sign(cell) and size < clear:
        return Gap.MINOR
    if size <= statistic.negligible_change(value) or (size <= _FEW_UNITS * fit.unit(cell) and size < clear):
        return Gap.LAST_DIGITS
    if statistic.kind is Kind.P_VALUE:
        return Gap.MINOR
    return Gap.MATERIAL if leads or size >= clear else Gap.MINOR


def gap_of(fit: PrintedFit, found: Finding, overall: FitFinding, leads: bool, meant: str = "") -> Gap:
    """How far a printed value is from ours. `leads` says that the printed and our values
    of this quantity put different models first, and that this model is one of the two. A
    number that is really the statistic `meant` is set against our value of that."""
    cell, regular = found.cell, fit.regular_params
    if meant and regular:
        off = _against(fit, cell, fit.values_at(regular)[meant], leads) is Gap.MATERIAL
        return Gap.MATERIAL if off or leads else Gap.MINOR
    if cell.quantity in fit.ours:
        if overall.matters:
            return Gap.MATERIAL
        if (
            found.verdict is Verdict.DIFFERS
            and math.isnan(overall.loglik_at_printed)
            and not fit.local_maximum
        ):
            return _against(fit, cell, found.recomputed, leads)  # there is no loss to go by
        near = _against(fit, cell, found.recomputed, leads) is Gap.LAST_DIGITS
        return Gap.LAST_DIGITS if near else Gap.MINOR
    if regular is fit.record.params or cell.quantity not in STATISTICS:
        return _against(fit, cell, found.recomputed, leads)
    # Our fit is non-regular or missing, so judge the gap at our best regular fit or the printed estimates.
    value = fit.value_at(cell, regular) if regular else found.at_printed
    return Gap.MATERIAL if _against(fit, cell, value, leads) is Gap.MATERIAL else Gap.MINOR
