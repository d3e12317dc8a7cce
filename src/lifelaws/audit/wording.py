"""The audit's rules and results in words, and the colours that go with them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from lifelaws.audit.printed_fit import AT_AN_OPTIMUM, OPTIMISER_PRECISION
from lifelaws.audit.quantities import CLEAR_MARGIN, CLEAR_SHARE, LAST_DIGITS_SHARE, SIGNIFICANT
from lifelaws.audit.verdicts import ClaimVerdict, Finding, FitFinding, Gap, PointKind, Verdict
from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.table import Tone

K = TypeVar("K")

VERDICT_RULES = (
    "Reproduced: our fit agrees within one unit of the last printed place. An estimate also counts within "
    f"{OPTIMISER_PRECISION} standard errors, about as closely as an optimiser locates it, and a standard "
    "error within 1%.",
    "Explained: the value is not ours, and a named cause, run as code, gives it so closely that an invented "
    "number would seldom pass. That does not make it right.",
    "Differs: the value is not ours, and we do not know why.",
    "Undecided: we have no trustworthy value to set against it.",
    "Numbers that follow from one wrong number, or from one row of wrong estimates, are one discrepancy.",
)
GAP_RULE = (
    f"A gap is large if it is {CLEAR_MARGIN} or more on the scale of AIC, is {CLEAR_SHARE:.0%} or more of "
    "another statistic or of an interval's half-width, puts another model first, or is in estimates whose "
    f"loss matters. That of a p-value is large only if it crosses {SIGNIFICANT}. A lost minus sign, and a "
    "statistic with or without the Chen-Balakrishnan adjustment, are measured once that is undone. A gap is "
    f"in the last digits if it is under {LAST_DIGITS_SHARE:.1%} or a few units of the last place."
)
POINT_KIND_RULES = (
    f"Local maximum: the printed estimates lie within {AT_AN_OPTIMUM} in log-likelihood of a lower peak. An "
    "optimiser that ends there has converged.",
    "Early stop: they are no peak, but lie inside the 95% likelihood region of one, and the paper's own "
    "log-likelihood, or most of its statistics of fit, have their values there and not at the peak.",
    "Near the maximum, cause unknown: they lie inside that region, without such evidence.",
    "Neither: they are no peak, and lie further off.",
    "The loss is our log-likelihood less that at the printed estimates. It matters if it is "
    f"{CLEAR_MARGIN / 2:g} or more, or keeps the model from coming first.",
)
GAP_WORDS = {Gap.NONE: "", Gap.LAST_DIGITS: "last digits", Gap.MINOR: "small", Gap.MATERIAL: "large"}
CLAIM_TONES: dict[ClaimVerdict, Tone] = {
    ClaimVerdict.HOLDS: "good",
    ClaimVerdict.HOLDS_NARROWLY: "fair",
    ClaimVerdict.TIED: "poor",
    ClaimVerdict.UNDECIDED: "neutral",
    ClaimVerdict.HOLDS_IN_PART: "poor",
    ClaimVerdict.FAILS_NARROWLY: "poor",
    ClaimVerdict.FAILS: "bad",
}
GAP_TONES: dict[Gap, Tone] = {Gap.LAST_DIGITS: "good", Gap.MINOR: "fair", Gap.MATERIAL: "bad"}
_VERDICT_WORDS = {
    Verdict.REPRODUCED: ("is reproduced", "are reproduced"),
    Verdict.EXPLAINED: ("differs for a cause that we can name", "differ for a cause that we can name"),
    Verdict.DIFFERS: ("differs for no cause that we found", "differ for no cause that we found"),
    Verdict.UNDECIDED: ("cannot be judged", "cannot be judged"),
    Verdict.ILLEGIBLE: ("is illegible", "are illegible"),
    Verdict.NOT_RUN: ("was not recomputed under this config", "were not recomputed under this config"),
}
_POINT_KIND_WORDS = {
    PointKind.MAXIMUM: ("row at the maximum", "rows at the maximum"),
    PointKind.LOCAL_MAXIMUM: ("local maximum", "local maxima"),
    PointKind.EARLY_STOP: ("early stop", "early stops"),
    PointKind.NEAR: ("row near the maximum (cause unknown)", "rows near the maximum (cause unknown)"),
    PointKind.NEITHER: ("row that is no maximum", "rows that are no maximum"),
    PointKind.HIGHER: ("row above our own fit", "rows above our own fit"),
}


def counted(count: int, one: str, several: str) -> str:
    return f"{count} {one if count == 1 else several}"


def tallied(found: Iterable[K], words: Mapping[K, tuple[str, str]]) -> list[str]:
    """A phrase such as "2 early stops" for each kind that occurs. `words` has its singular and plural."""
    counts = Counter(found)
    return [counted(counts[kind], *forms) for kind, forms in words.items() if counts[kind]]


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def discrepancies(numbers: Iterable[Finding]) -> list[list[Finding]]:
    """The wrong numbers, in groups that share one fault."""
    groups: dict[tuple[str, ...], list[Finding]] = {}
    for found in (found for found in numbers if found.is_wrong):
        cell = found.cell
        quantity, elsewhere, model = (found.same_fault_as or cell.quantity).partition(" of ")
        place = (model, "") if elsewhere else (cell.model, cell.against)
        case = "" if found.same_fault_as else cell.case
        groups.setdefault((cell.dataset, cell.estimator, *place, case, quantity), []).append(found)
    return list(groups.values())


def large(groups: Iterable[Sequence[Finding]]) -> int:
    return sum(any(found.gap is Gap.MATERIAL for found in group) for group in groups)


def number_counts(numbers: Sequence[Finding]) -> str:
    if all(found.verdict is Verdict.REPRODUCED for found in numbers):
        return (
            f"All {len(numbers)} printed numbers are reproduced." if len(numbers) > 1 else "It is reproduced."
        )
    parts = tallied((found.verdict for found in numbers), _VERDICT_WORDS)
    text = f"Of {counted(len(numbers), 'printed number', 'printed numbers')}, {listed(parts)}."
    if groups := discrepancies(numbers):
        count = large(groups)
        if len(groups) == 1:
            return f"{text} That is one discrepancy, and it is {'large' if count else 'small'}."
        some = counted(count, "is", "are") if count else "none is"
        text += f" That makes {len(groups)} discrepancies, of which {some} large."
    return text


def point_kind_counts(fits: Sequence[FitFinding]) -> list[str]:
    return tallied((fit.standing for fit in fits), _POINT_KIND_WORDS)
