"""A check of one statement at test points, and the verdict that follows from it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lifelaws.audit.formulas.findings import FormulaFinding, FormulaVerdict
from lifelaws.audit.formulas.series import Undecided
from lifelaws.audit.formulas.statements import Claim, Formula, Point, Value
from lifelaws.laws.equations.notation import symbol

TOLERANCE = 1e-6  # relative; quadratures and differences are good to about 1e-8


@dataclass(frozen=True)
class Range:
    """A region of use. A special value at which an error happens to vanish, such as p = 1, is not one."""

    latex: str
    contains: Callable[[Point], bool]


@dataclass(frozen=True)
class Local:
    """Proposes that a slip stays where it is: a stray symbol, or a step that the paper goes on to use
    rightly. `leads_to` names the checks of what it derives from that line."""

    leads_to: tuple[str, ...] = ()


@dataclass(frozen=True)
class Check:
    id: str
    name: str
    location: str
    printed: Formula | Claim
    truth: Callable[[Point], Value]
    points: Sequence[Point]
    range: Range | None = None  # proposed here, and reported only if the points confirm it
    corrected: Formula | Claim | str | None = None  # a text replaces the right side of `printed`
    corrected_range: Range | None = None
    note: str = ""
    tolerance: float = TOLERANCE
    local: Local | None = None
    derived_from: str = ""  # the check of the first line of its derivation
    cut_off: bool = False  # the text breaks off inside it

    @property
    def correction(self) -> Formula | Claim | None:
        if not isinstance(self.corrected, str):
            return self.corrected
        assert isinstance(self.printed, Formula)
        return replace(self.printed, right=self.corrected, stray="")


def disagreement(printed: Value, true: Value) -> float:
    """A relative difference, at most 2; infinite if the two are not comparable numbers."""
    if printed == true:
        return 0.0
    if isinstance(printed, str) or isinstance(true, str) or not math.isfinite(printed - true):
        return math.inf
    return abs(printed - true) / max(abs(printed), abs(true))


def judge(check: Check) -> FormulaFinding:
    """The check by itself. Whether a slip is local or carried depends on others: see `judge_all`."""
    true = [check.truth(point) for point in check.points]
    if any(isinstance(value, float) and math.isnan(value) for value in true):
        raise Undecided(f"{check.id} has no independent value at one of its points")
    printed = [check.printed(point) for point in check.points]
    gaps = [disagreement(*pair) for pair in zip(printed, true, strict=True)]
    agrees = [bool(gap <= check.tolerance) for gap in gaps]
    worst = max(
        range(len(gaps)),
        key=lambda i: (not agrees[i], _reported(printed[i]) is not None, round(gaps[i], 7)),
    )
    verdict = _verdict(check, agrees)
    corrected = None if all(agrees) else check.correction
    condition = check.corrected_range.latex if check.corrected_range else ""
    return FormulaFinding(
        id=check.id,
        name=check.name,
        location=check.location,
        printed=check.printed.latex(),
        verdict=verdict,
        range=f"${check.range.latex}$" if check.range and verdict is FormulaVerdict.ON_A_RANGE else "",
        points=len(agrees),
        agreeing=sum(agrees),
        example=_described(check.points[worst]),
        printed_value=_reported(printed[worst]),
        true_value=_reported(true[worst]),
        corrected=corrected.latex(condition) if corrected else "",
        corrected_verified=_verified(corrected, check, true) if corrected else None,
        note=check.note,
    )


def _verdict(check: Check, agrees: list[bool]) -> FormulaVerdict:
    if all(agrees):
        return FormulaVerdict.HOLDS
    if check.cut_off:
        return FormulaVerdict.UNDECIDED
    if check.range:
        inside = [ok for ok, point in zip(agrees, check.points, strict=True) if check.range.contains(point)]
        if inside and all(inside):
            return FormulaVerdict.ON_A_RANGE
    return FormulaVerdict.WRONG


def judge_all(checks: Sequence[Check]) -> list[FormulaFinding]:
    alone = {check.id: judge(check) for check in checks}

    def in_context(check: Check) -> FormulaFinding:
        own = alone[check.id]
        if own.verdict is not FormulaVerdict.WRONG:
            return own
        if check.derived_from and alone[check.derived_from].verdict is FormulaVerdict.WRONG:
            return replace(own, verdict=FormulaVerdict.CARRIED, carried_from=check.derived_from)
        if check.local and own.corrected_verified:
            later = [*check.local.leads_to, *(other.id for other in checks if other.derived_from == check.id)]
            if all(alone[name].verdict is FormulaVerdict.HOLDS for name in later):
                return replace(own, verdict=FormulaVerdict.MISPRINT)
        return own

    return [in_context(check) for check in checks]


def _verified(corrected: Formula | Claim, check: Check, true: list[Value]) -> bool:
    gaps = [
        disagreement(corrected(point), value)
        for point, value in zip(check.points, true, strict=True)
        if not check.corrected_range or check.corrected_range.contains(point)
    ]
    return bool(gaps) and all(gap <= check.tolerance for gap in gaps)


def _reported(value: Value) -> Value | None:
    if isinstance(value, str):
        return value
    return float(f"{value:.8g}") if math.isfinite(value) else None


def _described(point: Point) -> str:
    def part(name: str, value: Any) -> str:
        if isinstance(value, str):
            return value
        shown = f"({', '.join(f'{x:g}' for x in value)})" if isinstance(value, tuple) else f"{value:g}"
        return f"${symbol(name)} = {shown}$"

    return ", ".join(part(name, value) for name, value in point.items())
