"""The report's opening tables: an answer for each claim and for each table."""

from collections.abc import Sequence
from dataclasses import dataclass

from lifelaws.audit.printed_simulation import NEARLY_ALL, SIMILAR, Resemblance
from lifelaws.audit.verdicts import Cell, Finding, FitFinding, Gap, PointKind, Verdict
from lifelaws.audit.wording import CLAIM_TONES, counted, discrepancies, large, point_kind_counts
from lifelaws.inference.diagnose.wording import listed
from lifelaws.laws.catalogue import family
from lifelaws.render.table import Table, Tone, without_repeats
from lifelaws.render.text import MISSING, literal
from lifelaws.replication.audit_record import Audit
from lifelaws.replication.registry import PAPERS
from lifelaws.simulation.optimisers import CONVERGED, TITLES

_NAMED = (PointKind.LOCAL_MAXIMUM, PointKind.EARLY_STOP, PointKind.HIGHER)
_OURS_NOTE = (
    "Our view is by criteria that we prefer, which the paper need not have used: AIC, with further rivals "
    "too; bootstrap tests of the model's own fit; and median errors."
)


def label(stem: str) -> str:
    """As the paper calls a table or a figure."""
    return stem.replace("table", "Table ").replace("figure", "Figure ").capitalize()


@dataclass(frozen=True)
class TableAnswer:
    """`fits` are those whose estimates the table prints."""

    paper: str
    label: str
    numbers: Sequence[Finding]
    fits: Sequence[FitFinding]

    def count(self, verdict: Verdict) -> int:
        return sum(found.verdict is verdict for found in self.numbers)

    def _gaps(self, gap: Gap) -> int:
        return sum(found.gap is gap for found in self.numbers)

    @property
    def answer(self) -> tuple[str, Tone]:
        if self.count(Verdict.NOT_RUN) == len(self.numbers):
            return "not run", "neutral"
        if large(discrepancies(self.numbers)) > self.count(Verdict.REPRODUCED):
            return "no", "bad"
        if self._gaps(Gap.MATERIAL):
            return "in part", "poor"
        if self.count(Verdict.UNDECIDED) > len(self.numbers) / 2:
            return "undecided", "neutral"
        return ("small gaps", "fair") if self._gaps(Gap.MINOR) else ("yes", "good")

    @property
    def detail(self) -> str:
        material = large(discrepancies(self.numbers))
        parts = [counted(material, "large discrepancy", "large discrepancies")] if material else []
        parts += point_kind_counts([fit for fit in self.fits if fit.standing in _NAMED])
        for verdict in (Verdict.UNDECIDED, Verdict.ILLEGIBLE):
            parts += [f"{self.count(verdict)} {verdict}"] if self.count(verdict) else []
        return ", ".join(parts)


def optimisers_sentence(found: Sequence[Resemblance], numbers: Sequence[Finding]) -> str:
    """`numbers` are those of the printed simulation."""

    def name(one: Resemblance) -> str:
        return "the converged estimator" if one.optimiser == CONVERGED else TITLES[one.optimiser]

    first, *rest = sorted(found, key=lambda one: -one.agreeing)
    counts = [f"{name(first)} gives {first.agreeing} of the {first.judged} printed values"]
    counts += [f"{name(one)} {one.agreeing}" for one in rest]
    differing = sum(one.verdict is Verdict.DIFFERS for one in numbers)
    text = f"Within Monte Carlo error, {listed(counts)}."
    if differing:
        text += f" For {differing} of them, none of these agrees."
    if first.agreeing >= NEARLY_ALL * first.judged:
        return f"{text} That shows what the table is consistent with, not what the authors did."
    return (
        f"{text} So the table is not reproduced. The nearest, {name(first)}, is within a factor of {SIMILAR} "
        f"of {first.similar} of the {first.cells} RMSEs, and of {first.similar_biases} of the biases."
    )


def _is_estimate(cell: Cell, fit: FitFinding) -> bool:
    same_fit = (cell.dataset, cell.model) == (fit.dataset, fit.model)
    return same_fit and cell.quantity in family(fit.model).parameters


def table_answers(audit: Audit) -> list[TableAnswer]:
    answers = []
    for name, found in audit.papers.items():
        paper = PAPERS[name]
        for stem in paper.tables:
            if numbers := [one for one in found.findings.numbers if paper.stem(one.cell.table) == stem]:
                cells = [one.cell for one in numbers]
                fits = [fit for fit in found.findings.fits if any(_is_estimate(cell, fit) for cell in cells)]
                answers.append(TableAnswer(paper.short, label(stem), numbers, fits))
    return answers


def tables_table(audit: Audit) -> Table:
    answers = table_answers(audit)
    rows = [
        [
            one.paper,
            one.label,
            one.answer[0],
            f"{one.count(Verdict.REPRODUCED)} of {len(one.numbers)}",
            one.detail,
        ]
        for one in answers
    ]
    return Table(
        "Does each table replicate? Tables that list data, or whose numbers are lost, are left out.",
        ["Paper", "Table", "Answer", "Reproduced", "The rest"],
        without_repeats(rows, 1),
        [],
        [
            "Values that share a fault are one discrepancy. No: the large ones outnumber the values "
            "reproduced."
        ],
        labels=5,
        tones={(i, 2): one.answer[1] for i, one in enumerate(answers)},
    )


def claims_table(audit: Audit) -> Table:
    claims = [(PAPERS[name].short, claim) for name, paper in audit.papers.items() for claim in paper.claims]
    rows, tones = [], dict[tuple[int, int], Tone]()
    for i, (paper, claim) in enumerate(claims):
        ours = claim.ours.brief if claim.ours else MISSING
        rows.append([paper, literal(claim.data), claim.brief, claim.own.verdict.value, ours])
        tones[i, 3] = CLAIM_TONES[claim.own.verdict]
        if claim.ours:
            tones[i, 4] = CLAIM_TONES[claim.ours.verdict]
    return Table(
        "Does each claim hold, by the paper's own criterion, once every fit has converged?",
        ["Paper", "Data", "Claim", "Verdict", "Our view"],
        without_repeats(rows, 2),
        [],
        [_OURS_NOTE],
        labels=5,
        tones=tones,
    )
