"""Verdicts on the numbers that a paper prints of a model with effects."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from lifelaws.audit.causes import UNEXPLAINED
from lifelaws.audit.coefficient_names import split_quantity
from lifelaws.audit.conventions import Values
from lifelaws.audit.number_checks import BEATS, LOST, NO_FIT
from lifelaws.audit.printed_fit import OPTIMISER_PRECISION, PrintedFit
from lifelaws.audit.quantities import CLEAR_SHARE, LAST_DIGITS_SHARE, LIKELIHOODS, SIGNIFICANT, STATISTICS
from lifelaws.audit.uncertainty_checks import ERROR_PRECISION, NO_ERROR, judge_uncertainty
from lifelaws.audit.verdicts import Cell, Finding, Findings, Gap, Verdict
from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.uncertainty.intervals import critical_value

_REVERSED = "the sign is reversed, as by another reference level or sign convention"
_SIDES = {"": 0, "lower": -1, "upper": 1}
_NO_MAXIMUM_KNOWN = (Kind.CREEPING, Kind.FENCED, Kind.BEYOND_THIS_UNIT)


class PrintedRegression(PrintedFit):
    """Its numbers are set against our maximum only: nothing is evaluated at the printed estimates."""

    @cached_property
    def estimates(self) -> None:
        return None

    @cached_property
    def local_maximum(self) -> None:
        return None

    @cached_property
    def recomputed(self) -> Values:
        return self.conventions.scores(self.record.loglik, self.record.k, self.record.n)


def _wald(fit: PrintedFit, name: str, part: str, sign: float = 1) -> float:
    """One of a coefficient's numbers, from its estimate times `sign` and its standard error."""
    estimate = sign * fit.record.params[name]
    error = fit.record.standard_errors.get(name, math.nan)
    if part in ("se", "p"):
        return error if part == "se" else math.erfc(abs(estimate / error) / 2**0.5)
    side = _SIDES[part.removeprefix("ratio").lstrip("_")]
    value = estimate + (side * critical_value(fit.record.level) * error if side else 0)
    with np.errstate(over="ignore"):
        return float(np.exp(value)) if part.startswith("ratio") else value


def _other_definitions(fit: PrintedFit, name: str, part: str) -> Iterator[tuple[str, float]]:
    record = fit.record
    if part == "p":
        own = next(one for one in record.coefficients if one.name == name)
        for test in record.term_tests:
            if (test.on, test.term, test.df) == (own.on, own.term, 1):
                yield "the p-value of the likelihood-ratio test", test.p_value
        return
    if part != "se" and name in record.labels:
        yield _REVERSED, _wald(fit, name, part, -1)
    if not part and name in record.labels:
        yield "the ratio is printed for the coefficient", _wald(fit, name, "ratio")
    if part == "ratio" and name in record.labels:
        yield "the coefficient is printed for the ratio", _wald(fit, name, "")
    if not part and name not in record.labels and (value := record.params[name]) > 0:
        yield "the reciprocal is printed, as is survreg's scale for a shape", 1 / value
        yield "the logarithm is printed, as is survreg's intercept for a scale", math.log(value)
    if part.startswith("ratio_") and name in record.profile:
        limit = record.profile[name][part == "ratio_upper"]
        yield "a profile likelihood limit", float(np.exp(min(limit, 700)))


def _in_errors(fit: PrintedFit, cell: Cell, name: str, part: str, ours: float) -> float:
    """How far the printed value is from ours, in standard errors."""
    error = fit.record.standard_errors.get(name, math.nan)
    if not part.startswith("ratio"):
        return abs(cell.value - ours) / error
    return abs(math.log(cell.value / ours)) / error if cell.value > 0 and 0 < ours < math.inf else math.inf


def _gap(fit: PrintedFit, cell: Cell, name: str, part: str, ours: float) -> Gap:
    size = abs(cell.value - ours)
    if part == "p" and (cell.value <= SIGNIFICANT) != (ours <= SIGNIFICANT):
        return Gap.MATERIAL
    if size <= max(3 * fit.unit(cell), LAST_DIGITS_SHARE * abs(ours)):
        return Gap.LAST_DIGITS
    half_width = 1 if part == "se" else critical_value(fit.record.level)
    small = part == "p" or _in_errors(fit, cell, name, part, ours) < CLEAR_SHARE * half_width
    return Gap.MINOR if small else Gap.MATERIAL


def _of_an_estimate(fit: PrintedFit, cell: Cell, name: str, part: str) -> Finding:
    if name in fit.record.boundary:
        return Finding(cell, math.nan, Verdict.UNDECIDED, "this parameter has no finite estimate")
    if math.isnan(ours := _wald(fit, name, part)):
        return Finding(cell, ours, Verdict.UNDECIDED, NO_ERROR)
    if not cell.printed:
        return Finding(cell, ours, Verdict.ILLEGIBLE, LOST)
    near = part not in ("se", "p") and _in_errors(fit, cell, name, part, ours) <= OPTIMISER_PRECISION
    if part == "p" and not cell.is_bound:  # as far as an error that counts as reproduced would move it
        z = abs(fit.record.params[name] / fit.record.standard_errors[name])
        low, high = (math.erfc(z * (1 + step * ERROR_PRECISION) / 2**0.5) for step in (1, -1))
        near = low <= cell.value <= high and (cell.value <= SIGNIFICANT) == (ours <= SIGNIFICANT)
    if fit.agrees(cell, ours) or near:
        return Finding(cell, ours, Verdict.REPRODUCED)
    found = Finding(cell, ours, Verdict.DIFFERS, UNEXPLAINED)
    if part in ("se", "lower", "upper"):
        found = judge_uncertainty(fit, cell)
    if found.verdict is Verdict.DIFFERS and fit.is_telling(cell):
        causes = (text for text, value in _other_definitions(fit, name, part) if fit.agrees(cell, value))
        if cause := next(causes, None):
            found = replace(found, verdict=Verdict.EXPLAINED, cause=cause)
    return replace(found, gap=_gap(fit, cell, name, part, ours)) if found.is_wrong else found


def _of_the_likelihood(fit: PrintedFit, cell: Cell) -> Finding:
    ours, statistic = fit.recomputed[cell.quantity], STATISTICS[cell.quantity]
    if not cell.printed:
        return Finding(cell, ours, Verdict.ILLEGIBLE, LOST)
    if fit.agrees(cell, ours):
        return Finding(cell, ours, Verdict.REPRODUCED)
    if fit.has_lost_its_sign(cell) and fit.is_telling(cell) and fit.agrees(cell, -ours):
        return Finding(cell, ours, Verdict.EXPLAINED, "the sign is reversed", Gap.LAST_DIGITS)
    size = abs(fit.signed(cell) - ours)
    gap = Gap.MINOR if size > statistic.negligible_change(ours) else Gap.LAST_DIGITS
    beats = statistic.advantage(fit.signed(cell), ours) > fit.unit(cell) and not any(
        note.kind in _NO_MAXIMUM_KNOWN for note in fit.record.remarks
    )
    return Finding(
        cell,
        ours,
        Verdict.DIFFERS,
        f"{UNEXPLAINED}; {BEATS}" if beats else UNEXPLAINED,
        Gap.MATERIAL if size >= statistic.clear_change(ours) else gap,
        beats_maximum=beats,
    )


def _judged(fit: PrintedFit, cell: Cell) -> Finding:
    name, part = split_quantity(cell.quantity, list(fit.ours))
    if not fit.record.is_optimum:
        return Finding(cell, math.nan, Verdict.UNDECIDED, NO_FIT)
    if name in fit.ours:
        return _of_an_estimate(fit, cell, name, part)
    if cell.quantity in LIKELIHOODS:
        return _of_the_likelihood(fit, cell)
    reason = (
        "this data set has no such coefficient" if ":" in name else "it has no standard form under effects"
    )
    return Finding(cell, math.nan, Verdict.UNDECIDED, reason)


def audit_regression(fit: PrintedFit) -> Findings:
    """The numbers of one coefficient that share a reversed sign are one discrepancy."""
    numbers, first = list[Finding](), dict[str, str]()
    for found in (_judged(fit, cell) for cell in fit.cells):
        quantity = found.cell.quantity
        if found.cause == _REVERSED:
            source = first.setdefault(split_quantity(quantity, list(fit.ours))[0], quantity)
            found = replace(found, same_fault_as="" if source == quantity else source)
        elif not any(one.is_wrong and one.cell.quantity == found.same_fault_as for one in numbers):
            found = replace(found, same_fault_as="")
        numbers.append(found)
    return Findings(numbers)
