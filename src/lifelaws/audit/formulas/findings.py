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
    FormulaVerdict.MISPRINT: "a local slip. The mended form is verified, and whatever the paper derives from "
    "it holds.",
    FormulaVerdict.CARRIED: "wrong, but as part of a derivation that has been counted already.",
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
