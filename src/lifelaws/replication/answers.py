"""The report's first page: an answer for each claim and for each table."""

from collections.abc import Sequence
from dataclasses import dataclass

from lifelaws.audit.printed_simulation import SIMILAR, Resemblance
from lifelaws.audit.verdicts import Cell, Finding, FitFinding, Gap, PointKind, Verdict
from lifelaws.audit.wording import CLAIM_TONES, counted, point_kind_counts
from lifelaws.inference.diagnose.wording import listed
from lifelaws.laws.catalogue import family
from lifelaws.render.table import Table, Tone, without_repeats
from lifelaws.render.text import MISSING, literal
from lifelaws.replication.audit_record import Audit
from lifelaws.replication.registry import PAPERS
from lifelaws.simulation.optimisers import CONVERGED, TITLES

_NEARLY_ALL = 0.9
_NAMED = (PointKind.LOCAL_MAXIMUM, PointKind.EARLY_STOP, PointKind.HIGHER)
_OURS_NOTE = (
    "Our view is by criteria that we prefer, which the paper need not have used: AIC, with simpler rivals "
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
    resemblances: Sequence[Resemblance]

    def count(self, verdict: Verdict) -> int:
        return sum(found.verdict is verdict for found in self.numbers)

    def _gaps(self, gap: Gap) -> int:
        return sum(found.gap is gap for found in self.numbers)

    @property
    def answer(self) -> tuple[str, Tone]:
        if self._gaps(Gap.MATERIAL) > self.count(Verdict.REPRODUCED):
            return "large gaps", "bad"
        if self._gaps(Gap.MATERIAL):
            return "in part", "poor"
        if self.count(Verdict.NOT_RUN) == len(self.numbers):
            return "not run", "neutral"
        if self.count(Verdict.UNDECIDED) > len(self.numbers) / 2:
            return "undecided", "neutral"
        return ("small slips", "fair") if self._gaps(Gap.MINOR) else ("yes", "good")

    @property
    def detail(self) -> str:
        material = self._gaps(Gap.MATERIAL)
        parts = [counted(material, "gap matters", "gaps matter")] if material else []
        parts += point_kind_counts([fit for fit in self.fits if fit.standing in _NAMED])
        if lost := self.count(Verdict.ILLEGIBLE):
            parts.append(f"{lost} illegible")
        if nearest_customary(self.resemblances):
            parts.append("consistent with stopping early")
        return ", ".join(parts)


def nearest_customary(found: Sequence[Resemblance]) -> Resemblance | None:
    """The customary optimiser whose RMSEs resemble nearly all the printed ones. None if there is no such
    optimiser, or if the converged estimator resembles them too."""
    close = [one for one in found if one.similar >= _NEARLY_ALL * one.cells]
    if not close or any(one.optimiser == CONVERGED for one in close):
        return None
    return max(close, key=lambda one: one.similar)


def optimisers_sentence(found: Sequence[Resemblance]) -> str:
    def name(one: Resemblance) -> str:
        return "the converged estimator" if one.optimiser == CONVERGED else TITLES[one.optimiser]

    first, *rest = sorted(found, key=lambda one: -one.similar)
    counts = [f"in {first.similar} of {first.cells} cases by {name(first)}"]
    counts += [f"in {one.similar} by {name(one)}" for one in rest]
    text = f"The printed RMSE is met within a factor of {SIMILAR} {listed(counts)}."
    if nearest := nearest_customary(found):
        text += (
            " So the table is consistent with an optimiser that starts at the truth and stops early on a "
            f"flat ridge, where stopping costs {name(nearest)} {nearest.loglik_lost:.2f} of log-likelihood "
            "on average. That shows what the table is consistent with, not what the authors did."
        )
    return text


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
                simulated = [] if cells[0].dataset else found.resemblances
                answers.append(TableAnswer(paper.short, label(stem), numbers, fits, simulated))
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
        ["A gap matters if it changes a reading. Large gaps: those outnumber the values reproduced."],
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
