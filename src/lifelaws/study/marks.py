"""The marks that a fit carries in a table, and what each means."""

from collections.abc import Iterable

from lifelaws.inference.records import FitSummary
from lifelaws.meanings import labelled_meaning
from lifelaws.render.text import literal

NON_REGULAR = "non-regular"
_MEANINGS = {status: labelled_meaning(status) for status in ("boundary", "unbounded", "failed")} | {
    NON_REGULAR: (
        "Non-regular: the fitted or limiting density ends at a data point, so the usual theory behind "
        "information criteria, Wald intervals and chi-square tests does not hold."
    )
}


def _mark(flags: Iterable[str]) -> str:
    letters = ",".join(flag[0] for flag in flags)
    return f"$^{{\\mathrm{{{letters}}}}}$" if letters else ""


_NOTES = {flag: f"{_mark([flag])} {meaning}" for flag, meaning in _MEANINGS.items()}
MARK_NOTES = list(_NOTES.values())


def _flags(record: FitSummary) -> list[str]:
    flags = [] if record.status == "interior" else [record.status.value]
    return [*flags, NON_REGULAR] if record.non_regular else flags


def marks(record: FitSummary) -> str:
    return _mark(_flags(record))


def marked_title(record: FitSummary) -> str:
    """For a table's cell. An interior, regular fit has no mark."""
    return literal(record.title) + marks(record)


def worded_title(record: FitSummary) -> str:
    """For prose and legends, which have no key."""
    flags = _flags(record)
    return literal(record.title) + (f" ({', '.join(flags)})" if flags else "")


def mark_notes(fits: Iterable[FitSummary]) -> list[str]:
    used = {flag for record in fits for flag in _flags(record)}
    return [note for flag, note in _NOTES.items() if flag in used]
