"""The marks that a fit carries in a table, and what each means."""

import math
from collections.abc import Iterable

from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.records import FitSummary
from lifelaws.render.text import literal
from lifelaws.statuses import labelled_meaning

NON_REGULAR, _CREEPING = "non-regular", "still rising"
_STATUSES = ("boundary", "unbounded", "failed")
_MEANINGS = {status: labelled_meaning(status) for status in _STATUSES} | {
    NON_REGULAR: (
        "Non-regular: the fitted or limiting density starts or ends abruptly at a data point, so the usual "
        "theory behind information criteria, Wald intervals and chi-square tests does not hold."
    ),
    _CREEPING: (
        "Still rising: the likelihood was still rising where the arithmetic ran out. The values are those of "
        "the best point reached, and the supremum is higher."
    ),
}


def _mark(flags: Iterable[str]) -> str:
    letters = ",".join(flag[0] for flag in flags)
    return f"$^{{\\mathrm{{{letters}}}}}$" if letters else ""


_NOTES = {flag: f"{_mark([flag])} {meaning}" for flag, meaning in _MEANINGS.items()}
MARK_NOTES = list(_NOTES.values())
STATUS_NOTES = [_NOTES[status] for status in _STATUSES]


def _flags(record: FitSummary) -> list[str]:
    applies = {
        record.status.value: record.status != "interior",
        NON_REGULAR: record.non_regular,
        _CREEPING: any(note.kind is Kind.CREEPING for note in record.remarks),
    }
    return [flag for flag, holds in applies.items() if holds]


def is_local_maximum(record: FitSummary) -> bool:
    """Whether the values of a fit that has no maximum are those of its best local one."""
    local = record.local_maximum
    return local is not None and math.isclose(local.loglik, record.loglik, rel_tol=1e-12, abs_tol=1e-7)


def marks(record: FitSummary) -> str:
    return _mark(_flags(record))


def marked_title(record: FitSummary) -> str:
    """For a table's cell. An interior, regular fit has no mark."""
    return literal(record.title) + marks(record)


def worded_title(record: FitSummary) -> str:
    """For prose and legends, which have no key."""
    flags = [flag for flag in _flags(record) if flag != _CREEPING]
    return literal(record.title) + (f" ({', '.join(flags)})" if flags else "")


def mark_notes(fits: Iterable[FitSummary]) -> list[str]:
    used = {flag for record in fits for flag in _flags(record)}
    return [note for flag, note in _NOTES.items() if flag in used]
