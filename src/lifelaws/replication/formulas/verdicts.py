"""A check of one statement at test points, and the verdict that follows from it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lifelaws.replication.formulas.series import Undecided
from lifelaws.replication.formulas.statements import Claim, Formula, Point, Value

TOLERANCE = 1e-6  # relative; quadratures and differences are good to about 1e-8
_GREEK = {name: rf"\{name}" for name in ("alpha", "beta", "gamma", "delta", "theta", "mu")} | {
    "lam": r"\lambda"
}


@dataclass(frozen=True)
class Range:
    """A region of use. A special value at which an error happens to vanish, such as p = 1, is not one."""

    latex: str
    contains: Callable[[Point], bool]


@dataclass(frozen=True)
class Check:
    id: str
    name: str
    location: str
    printed: Formula | Claim
    truth: Callable[[Point], Value]
    points: Sequence[Point]
    range: Range | None = None  # proposed here, and reported only if the points confirm it
    corrected: Formula | Claim | None = None
    corrected_range: Range | None = None
    note: str = ""
    tolerance: float = TOLERANCE


def disagreement(printed: Value, true: Value) -> float:
    """A relative difference, at most 2; infinite if the two are not comparable numbers."""
    if printed == true:
        return 0.0
    if isinstance(printed, str) or isinstance(true, str) or not math.isfinite(printed - true):
        return math.inf
    return abs(printed - true) / max(abs(printed), abs(true))


def judge(check: Check) -> dict[str, Any]:
    """The row of a check. Its two values are numbers, None if undefined or divergent, or for a claim
    about a shape, words. Its example is the worst point, among those with both values if one fails."""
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

    verdict, confirmed_range = "holds" if all(agrees) else "wrong", ""
    if check.range and not all(agrees):
        inside = [ok for ok, point in zip(agrees, check.points, strict=True) if check.range.contains(point)]
        if inside and all(inside):
            verdict, confirmed_range = "holds on a range", f"${check.range.latex}$"
    corrected = None if all(agrees) else check.corrected
    condition = check.corrected_range.latex if check.corrected_range else ""
    return {
        "id": check.id,
        "name": check.name,
        "location": check.location,
        "printed": check.printed.latex(),
        "verdict": verdict,
        "range": confirmed_range,
        "points": len(agrees),
        "agreeing": sum(agrees),
        "example": _described(check.points[worst]),
        "printed_value": _reported(printed[worst]),
        "true_value": _reported(true[worst]),
        "corrected": corrected.latex(condition) if corrected else "",
        "corrected_verified": _verified(corrected, check, true) if corrected else None,
        "note": check.note,
    }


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
        return f"${_GREEK.get(name, name)} = {shown}$"

    return ", ".join(part(name, value) for name, value in point.items())
