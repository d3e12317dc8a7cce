"""The report's first page: for each paper, in plain words, what holds, what does not, and what we assumed."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lifelaws.audit.claims import HOLDING
from lifelaws.audit.formulas.findings import FormulaVerdict
from lifelaws.audit.quantities import SIGNIFICANT
from lifelaws.audit.verdicts import ClaimVerdict, Gap, PointKind, Verdict
from lifelaws.audit.wording import counted, sentence_case
from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.text import literal, ref, to_markdown
from lifelaws.replication.answers import TableAnswer, label
from lifelaws.replication.audit_record import PaperAudit
from lifelaws.replication.paper import Paper
from lifelaws.replication.prose import law_name

_MOST_FORMULAS = 3
_TOO_NARROW = 2  # the factor by which an interval must be so to be named here
_FAILING = (ClaimVerdict.TIED, ClaimVerdict.FAILS_NARROWLY, ClaimVerdict.FAILS)
_HOW = {
    ClaimVerdict.HOLDS_NARROWLY: " (narrowly)",
    ClaimVerdict.TIED: " (a tie)",
    ClaimVerdict.FAILS_NARROWLY: " (a near miss)",
}


def _claims(found: PaperAudit, *verdicts: ClaimVerdict) -> list[str]:
    """A sentence for each data set."""
    by_data: dict[str, list[str]] = {}
    for claim in (claim for claim in found.claims if claim.own.verdict in verdicts):
        brief = claim.brief[0].lower() + claim.brief[1:]
        by_data.setdefault(claim.data, []).append(brief + _HOW.get(claim.own.verdict, ""))
    return [f"{literal(data)}: {'; '.join(briefs)}." for data, briefs in by_data.items()]


def _tables(paper: Paper, tables: list[TableAnswer], *answers: str) -> list[str]:
    """By their subjects, since a table's number tells this reader nothing."""
    subjects = {label(stem): subject for stem, subject in paper.tables.items()}
    names = [f"“{subjects[one.label]}”" for one in tables if one.answer[0] in answers]
    return [f"Its {'tables' if len(names) > 1 else 'table'} {listed(names)}."] if names else []


def _holds(paper: Paper, found: PaperAudit, tables: list[TableAnswer]) -> Iterator[str]:
    yield from _claims(found, *HOLDING)
    yield from _tables(paper, tables, "yes", "small gaps")
    if (
        found.formulas
        and (holding := sum(one.verdict is FormulaVerdict.HOLDS for one in found.formulas))
        > len(found.formulas) / 2
    ):
        yield (
            "Most of its formulas are right." if holding < len(found.formulas) else "Its formulas are right."
        )


def _objections(found: PaperAudit) -> Iterator[str]:
    for one in found.conclusions:
        p_values = (one.claimed_ks_p, one.claimed_cvm_p, one.claimed_ad_p)
        objections = [f"AIC prefers {law_name(one.best_rival_of_all)}"] if one.aic_margin_of_all < 0 else []
        if rejecting := sum(p <= SIGNIFICANT for p in p_values):
            objections.append(
                f"{rejecting} of {len(p_values)} bootstrap tests {'rejects' if rejecting == 1 else 'reject'} "
                "its law"
            )
        if objections:
            yield f"{literal(one.data)}: {listed(objections)}."


def _narrow_intervals(found: PaperAudit) -> Iterator[str]:
    cells = {(one.cell.dataset, one.cell.model, one.cell.quantity): one for one in found.findings.numbers}
    ratios = [
        (upper.recomputed - lower.recomputed) / width
        for (dataset, model, quantity), lower in cells.items()
        if quantity.endswith("_lower")
        and (upper := cells.get((dataset, model, quantity.replace("_lower", "_upper"))))
        if (width := upper.cell.value - lower.cell.value) > 0
    ]
    if narrow := sorted(round(ratio) for ratio in ratios if ratio >= _TOO_NARROW):
        some = f"{len(narrow)} of its {len(ratios)} legible intervals {'is' if len(narrow) == 1 else 'are'}"
        yield (
            f"{some} too narrow, by {'factors' if len(narrow) > 1 else 'a factor'} of "
            f"{listed(list(map(str, narrow)))}."
        )


def _errors(paper: Paper, found: PaperAudit) -> Iterator[str]:
    fits = found.findings.fits
    yield from _narrow_intervals(found)
    if short := dict.fromkeys(law_name(fit.model) for fit in fits if fit.matters and fit.loss > 0):
        yield (
            f"The printed {'fits' if len(short) > 1 else 'fit'} of {listed(list(short))} "
            f"{'fall' if len(short) > 1 else 'falls'} well short of the maximum likelihood."
        )
    if unbounded := dict.fromkeys(
        law_name(fit.model) for fit in fits if fit.threshold_held or fit.loglik == math.inf
    ):
        yield f"The likelihood of {listed(list(unbounded))} is unbounded."
    if higher := [law_name(fit.model) for fit in fits if fit.standing is PointKind.HIGHER]:
        yield f"The printed estimates of {listed(higher)} lead higher than our own search went."
    if not found.departures:
        yield from paper.errors
    # The shortest names are those of the basic formulas, which readers are likeliest to use.
    if wrong := sorted((one.name for one in found.formulas if one.verdict is FormulaVerdict.WRONG), key=len):
        names = [f"“{name}”" for name in wrong[:_MOST_FORMULAS]]
        rest = [counted(len(wrong) - len(names), "other", "others")] if len(wrong) > len(names) else []
        yield f"Wrong formulas: {listed([*names, *rest])}."
    numbers = (one for one in found.findings.numbers if one.cell.dataset and not one.same_fault_as)
    if unknown := sum(one.verdict is Verdict.DIFFERS and one.gap is Gap.MATERIAL for one in numbers):
        yield (
            f"We do not know the cause of {counted(unknown, 'large discrepancy', 'large discrepancies')} in "
            "its fits."
        )


def _assumed(paper: Paper, found: PaperAudit) -> Iterator[str]:
    assumed = found.paths.assumed
    if figures := [label(stem) for stem, drawing in paper.drawings.items() if drawing.source in assumed]:
        numbers = listed([figure.split()[1] for figure in figures])
        yield f"The parameter values of its {'Figures' if len(figures) > 1 else 'Figure'} {numbers}."
    if "simulation" in assumed:
        yield "The true values of its simulation, so that claim is undecided."
    yield from paper.caveats


def paper_blocks(name: str, paper: Paper, found: PaperAudit, tables: list[TableAnswer]) -> list[str]:
    items: list[dict[str, Iterable[str]]] = [
        {
            "Holds": _holds(paper, found, tables),
            "In part": _claims(found, ClaimVerdict.HOLDS_IN_PART),
        },
        {
            "Does not hold": [*_claims(found, *_FAILING), *_tables(paper, tables, "no")],
            "By our own criteria": _objections(found),
        },
        {"Main errors": _errors(paper, found)},
        {"We assumed": _assumed(paper, found)},
    ]
    lines = (
        " ".join(
            f"**{lead}.** {to_markdown(text)}"
            for lead, sentences in item.items()
            if (text := " ".join(sentences))
        )
        for item in items
    )
    lead = to_markdown(f"{sentence_case(paper.title)} ({ref(f'claims-{name}')}).")
    source = replace(paper.reference, note="").markdown()  # the references have its note
    return [f"**{lead}** {source}", "\n".join(f"- {line}" for line in lines if line)]
