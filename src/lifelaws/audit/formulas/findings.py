"""What the check of a formula finds, as it is cached and shown."""

from dataclasses import dataclass
from enum import StrEnum


class FormulaVerdict(StrEnum):
    HOLDS = "holds"
    ON_A_RANGE = "holds on a range"
    UNDECIDED = "undecided"
    MISPRINT = "misprint"
    CARRIED = "carried"
    WRONG = "wrong"


FORMULA_RULES = {
    FormulaVerdict.HOLDS: "it agrees, at every point tried, with a value found independently by quadrature, "
    "differentiation or inversion.",
    FormulaVerdict.ON_A_RANGE: "it agrees only in a part of the parameter space, which is given.",
    FormulaVerdict.UNDECIDED: "the text of it is incomplete, so its failure proves nothing.",
    FormulaVerdict.MISPRINT: "a slip that we read as local. That reading is ours, and is set for "
    "each formula; it stands only if the mended form is verified, and the lines that the paper derives from "
    "it hold.",
    FormulaVerdict.CARRIED: "wrong through an error that has been counted already. Which line it comes "
    "from is our reading too; that line must be found wrong.",
    FormulaVerdict.WRONG: "a reader who used it would get a wrong result.",
}


@dataclass(frozen=True)
class FormulaFinding:
    """The two values are numbers, None if undefined or divergent, or for a claim about a shape, words.
    `example` is the worst point, among those with both values if one fails."""

    id: str
    name: str
    location: str
    printed: str
    verdict: FormulaVerdict
    range: str
    points: int
    agreeing: int
    example: str
    printed_value: float | str | None
    true_value: float | str | None
    corrected: str
    corrected_verified: bool | None
    note: str
    carried_from: str = ""


@dataclass(frozen=True)
class FormulaFindings:
    checks: list[FormulaFinding]
