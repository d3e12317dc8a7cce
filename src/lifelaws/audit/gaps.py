"""Tell a gap in the last digits from one that changes a reading."""

import math
from collections.abc import Sequence

from lifelaws.audit.printed_fit import PrintedFit
from lifelaws.audit.quantities import CLEAR_SHARE, PLAIN, SIGNIFICANT, STATISTICS, Kind
from lifelaws.audit.records import Cell, FitFinding, Gap

_FEW_UNITS = 3  # of the last printed place


def printed_leader(fits: Sequence[PrintedFit], quantity: str) -> str | None:
    """The model that a printed column puts first, if it has several."""
    printed = {fit.record.model: fit.signed(fit.row[quantity]) for fit in fits if quantity in fit.row}
    if len(printed) < 2:
        return None
    return max(printed, key=lambda model: STATISTICS[quantity].advantage(printed[model], 0))


def exchanged_leaders(fits: Sequence[PrintedFit], quantity: str) -> set[str]:
    """The model that the printed column puts first and the one that ours does, if that is clearly another."""
    statistic = STATISTICS[quantity]
    known = [f for f in fits if quantity in f.row and math.isfinite(f.recomputed.get(quantity, math.nan))]
    printed = printed_leader(known, quantity)
    if printed is None or statistic.kind is Kind.P_VALUE:
        return set()
    values = {fit.record.model: fit.recomputed[quantity] for fit in known}
    ours = max(values, key=lambda model: statistic.advantage(values[model], 0))
    lead = statistic.advantage(values[ours], values[printed])
    return {printed, ours} if lead > statistic.negligible_change(values[ours]) else set()


def gap_of(fit: PrintedFit, cell: Cell, value: float, row: FitFinding, leads: bool) -> Gap:
    """`value` is ours. `leads` says that its column puts another model first, and this is one of the two."""
    statistic, printed = STATISTICS.get(cell.quantity, PLAIN), fit.signed(cell)
    is_estimate, size = cell.quantity in fit.ours, abs(printed - value)
    if statistic.kind is Kind.P_VALUE and (printed <= SIGNIFICANT) != (value <= SIGNIFICANT):
        return Gap.MATERIAL
    if is_estimate and row.matters:
        return Gap.MATERIAL
    if not math.isfinite(value):
        return Gap.MINOR if is_estimate else Gap.MATERIAL
    clear = statistic.clear_change(value)
    name, _, end = cell.quantity.rpartition("_")
    if end in ("lower", "upper") and name in fit.ours:
        clear = CLEAR_SHARE * abs(value - fit.ours[name])
    if fit.has_lost_its_sign(cell) and size < clear:
        return Gap.MINOR
    if size <= statistic.negligible_change(value) or (size <= _FEW_UNITS * fit.unit(cell) and size < clear):
        return Gap.LAST_DIGITS
    if is_estimate or statistic.kind is Kind.P_VALUE:
        return Gap.MINOR
    return Gap.MATERIAL if leads or size >= clear else Gap.MINOR
