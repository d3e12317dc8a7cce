"""A printed number, and what the audit finds of it and of the fit that it belongs to."""

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum

from lifelaws.render.text import to_plain

_FIT_COLUMNS = ("standing", "loglik_at_printed", "loglik_loss", "loss_matters")


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    EXPLAINED = "explained"
    DIFFERS = "differs"
    UNDECIDED = "undecided"
    ILLEGIBLE = "illegible"
    NOT_RUN = "not_run"


class Gap(StrEnum):
    """How far a printed value is from ours. Reports word these values by `wording.GAP_WORDS`."""

    NONE = ""
    LAST_DIGITS = "last digits"
    MINOR = "changes no reading"
    MATERIAL = "changes a reading"


class PointKind(StrEnum):
    """What kind of point the printed estimates of one fit are."""

    MAXIMUM = "maximum"
    LOCAL_MAXIMUM = "local maximum"
    EARLY_STOP = "early stop"
    NEAR = "near the maximum, cause unknown"
    NEITHER = "neither"
    HIGHER = "higher than ours"
    UNKNOWN = "not known"


@dataclass(frozen=True)
class Cell:
    """`printed` keeps the paper's digits; it is empty if they are lost, and starts with < for a bound.
    `case` is a time or a scenario, as "t=2" or "n=50 shape=2". `extracted` is the garbled text of which
    `printed` is a reading. `model` is the key of an entry, and `against` that of the other in a test."""

    dataset: str
    model: str
    quantity: str
    printed: str
    table: str = ""
    case: str = ""
    extracted: str = ""
    estimator: str = "mle"
    against: str = ""

    @property
    def is_bound(self) -> bool:
        return self.printed.startswith("<")

    @property
    def value(self) -> float:
        return float(self.printed.lstrip("<") or "nan")

    @property
    def last_place(self) -> float:
        return 10.0 ** int(Decimal(self.printed.lstrip("<") or 0).as_tuple().exponent)

    @property
    def digits(self) -> int:
        return len(Decimal(self.printed.lstrip("<") or 0).as_tuple().digits)

    @property
    def case_values(self) -> dict[str, float]:
        return {name: float(value) for name, value in (part.split("=") for part in self.case.split())}


@dataclass(frozen=True)
class Cause:
    """`source` is the printed quantity from which the number follows, or ESTIMATES. `meant` is the statistic
    that the number really is, if the paper has it under another's name."""

    text: str
    source: str = ""
    meant: str = ""


ESTIMATES = "(estimates)"


@dataclass(frozen=True)
class Finding:
    """`at_printed` is the same quantity at the printed estimates. `same_fault_as` is the quantity under which
    this number's fault is counted, if not its own. `reading` is that of garbled digits nearest to ours."""

    cell: Cell
    recomputed: float
    verdict: Verdict
    cause: str = ""
    gap: Gap = Gap.NONE
    at_printed: float = math.nan
    beats_maximum: bool = False
    same_fault_as: str = ""
    reading: str = ""

    @property
    def is_wrong(self) -> bool:
        return self.verdict in (Verdict.EXPLAINED, Verdict.DIFFERS)

    def explained_by(self, cause: Cause) -> "Finding":
        return replace(self, verdict=Verdict.EXPLAINED, cause=cause.text, same_fault_as=cause.source)


@dataclass(frozen=True)
class FitFinding:
    """`standing` is the kind of point that the printed estimates are, and `loglik` is ours.

    `loss` is how far below ours the log-likelihood at the printed estimates lies; where none are given,
    that which the paper prints or implies. `climbs_to` is the log-likelihood that a local ascent from them
    reaches.
    """

    dataset: str
    model: str
    standing: PointKind
    loglik: float
    loglik_at_printed: float = math.nan
    loglik_printed: float = math.nan
    loss: float = math.nan
    matters: bool = False
    climbs_to: float = math.nan
    remark: str = ""
    non_regular: bool = False
    threshold_held: bool = False  # the likelihood is unbounded; ours is its maximum at the printed threshold


@dataclass(frozen=True)
class Findings:
    numbers: list[Finding] = field(default_factory=list)
    fits: list[FitFinding] = field(default_factory=list)

    def columns(self, found: Finding) -> dict[str, object]:
        """The CSV columns that follow those of the cell, with those of its fit if there is one."""
        cell = found.cell
        of_fit: tuple[object, ...] = ("",) * len(_FIT_COLUMNS)
        for fit in self.fits:
            if (fit.dataset, fit.model, "mle") == (cell.dataset, cell.model, cell.estimator):
                of_fit = (fit.standing.value, fit.loglik_at_printed, fit.loss, fit.matters)
                break
        return {
            "recomputed": found.recomputed,
            "verdict": found.verdict.value,
            "cause": to_plain(found.cause),
            "gap": found.gap.value,
            "at_printed_estimates": found.at_printed,
            "beats_maximum": found.beats_maximum,
            **dict(zip(_FIT_COLUMNS, of_fit, strict=True)),
            "same_fault_as": found.same_fault_as,
        }


class ClaimVerdict(StrEnum):
    HOLDS = "holds"
    HOLDS_NARROWLY = "holds narrowly"
    HOLDS_IN_PART = "holds in part"
    TIED = "tied"
    UNDECIDED = "undecided"
    FAILS_NARROWLY = "fails narrowly"
    FAILS = "fails"


@dataclass(frozen=True)
class Judgement:
    verdict: ClaimVerdict
    evidence: str


@dataclass(frozen=True)
class OurView(Judgement):
    """By a criterion that we prefer. `brief` gives both in a few words."""

    criterion: str
    brief: str


@dataclass(frozen=True)
class ClaimFinding:
    """`own` is by the paper's own `criterion`. `brief` gives the claim and that criterion in a few words."""

    data: str
    claim: str
    criterion: str
    brief: str
    own: Judgement
    ours: OurView | None = None

    def columns(self) -> dict[str, str]:
        own = {"data": self.data, "claim": self.claim, "criterion": self.criterion}
        own |= {"verdict": self.own.verdict.value, "evidence": self.own.evidence}
        ours = (self.ours.criterion, self.ours.verdict.value, self.ours.evidence) if self.ours else ("",) * 3
        return own | dict(zip(("our_criterion", "our_verdict", "our_view"), ours, strict=True))
