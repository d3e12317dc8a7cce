"""The audit's tables of printed numbers and of printed fits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from lifelaws.audit.causes import UNEXPLAINED
from lifelaws.audit.coefficient_names import OF_A_COEFFICIENT, split_quantity
from lifelaws.audit.number_checks import BEATS
from lifelaws.audit.quantities import OF_A_PARAMETER, STATISTICS, TESTS
from lifelaws.audit.verdicts import Cell, Finding, FitFinding, PointKind, Verdict
from lifelaws.audit.wording import GAP_TONES, GAP_WORDS, sentence_case
from lifelaws.laws.equations.notation import symbol
from lifelaws.render.table import Table, Tone, without_repeats
from lifelaws.render.text import MISSING, decimals, literal, number, to_plain
from lifelaws.study.naming import DEFAULT_LOOK, Look

_FUNCTIONS = {"cdf": "F", "sf": "R", "hazard": "h"}
_FEWEST_DIGITS, _MOST_DIGITS = 4, 12  # of our value; it has as many as the printed one if that has more
_GARBLED = "The printed values are readings of garbled digits, so agreement is weaker evidence."
_STANDS_IN_NOTE = r"$\ast$ We have no fit, so this is the value at the printed estimates."
_BEATS_NOTE = f"$\\uparrow$ {sentence_case(BEATS)}, on these data."


def _key(numbers: Mapping[str, int]) -> str:
    """The numbered causes as a single note. A document drops a note that it has printed before, which
    would leave a later table's numbers unexplained if each cause were a note."""
    return " ".join(f"[{key}] {sentence_case(text)}." for text, key in numbers.items())


def _quantity(cell: Cell, look: Look, headings: Mapping[str, str]) -> str:
    law = look.law(cell.model)

    def parameter(name: str) -> str:
        return f"${law.symbol(name) if name in law.family.parameters else symbol(name)}$"

    name, _, part = cell.quantity.rpartition("_")
    if cell.against:
        return f"{TESTS[cell.quantity].heading}, with {look.law(cell.against).title}"
    if ":" in cell.quantity:
        name, part = split_quantity(cell.quantity)
        return literal(name) + (f", {OF_A_COEFFICIENT[part]}" if part else "")
    if cell.case and cell.quantity in _FUNCTIONS:
        return f"${_FUNCTIONS[cell.quantity]}({cell.case_values.get('t', math.nan):g})$"
    if cell.quantity in STATISTICS and cell.quantity not in law.family.parameters:
        return headings.get(cell.quantity, STATISTICS[cell.quantity].heading)
    return (
        f"{parameter(name)}, {OF_A_PARAMETER[part]}"
        if name and part in OF_A_PARAMETER
        else parameter(cell.quantity)
    )


def _printed(found: Finding) -> str:
    mantissa, _, exponent = (found.cell.printed or found.reading).partition("e")
    text = rf"${mantissa}\times10^{{{int(exponent)}}}$" if exponent else literal(mantissa) or MISSING
    return text + (" ?" if found.reading else "") + (r" $\uparrow$" if found.beats_maximum else "")


def _stands_in(found: Finding) -> bool:
    return not math.isfinite(found.recomputed) and math.isfinite(found.at_printed)


def _ours(found: Finding) -> str:
    digits = min(max(_FEWEST_DIGITS, found.cell.digits), _MOST_DIGITS)
    if _stands_in(found):
        return f"{number(found.at_printed, digits)} $\\ast$"
    return number(found.recomputed, digits)


def _cause(found: Finding) -> str:
    if found.verdict in (Verdict.REPRODUCED, Verdict.ILLEGIBLE):
        return ""
    return "; ".join(part for part in found.cause.split("; ") if part not in (UNEXPLAINED, BEATS))


def numbers_table(
    caption: str,
    numbers: Sequence[Finding],
    data_titles: Mapping[str, str],
    look: Look = DEFAULT_LOOK,
    headings: Mapping[str, str] | None = None,
) -> Table:
    """Causes are numbered, and spelled out once below. `headings` are a paper's own names of statistics."""
    keys = {text: i + 1 for i, text in enumerate(dict.fromkeys(filter(None, map(_cause, numbers))))}
    several = len({found.cell.dataset for found in numbers}) > 1
    header = [*(["Data"] if several else []), "Model", "Quantity", "Verdict", "Gap", "Printed", "Ours"]
    rows, tones = [], dict[tuple[int, int], Tone]()
    for i, found in enumerate(numbers):
        cell, cause = found.cell, _cause(found)
        rows.append(
            [
                *([literal(data_titles.get(cell.dataset, cell.dataset))] if several else []),
                look.law(cell.model).title
                + ("" if cell.estimator == "mle" else f", by {cell.estimator.upper()}"),
                _quantity(cell, look, headings or {}),
                found.verdict.replace("_", " ") + (f" [{keys[cause]}]" if cause else ""),
                GAP_WORDS[found.gap],
                _printed(found),
                _ours(found),
            ]
        )
        if found.gap:
            tones[i, header.index("Gap")] = GAP_TONES[found.gap]
    notes = [_key(keys)]
    if any(found.cell.extracted for found in numbers):
        notes.append(_GARBLED)
    marks = [_BEATS_NOTE] if any(found.beats_maximum for found in numbers) else []
    if any(map(_stands_in, numbers)):
        marks.append(_STANDS_IN_NOTE)
    if any(found.reading for found in numbers):
        marks.append("? The nearest of the possible readings.")
    labels = header.index("Printed")
    return Table(caption, header, without_repeats(rows, 2 if several else 1), [], notes, labels, marks, tones)


def _point_kind_tone(fit: FitFinding) -> Tone:
    if fit.matters:
        return "bad"
    if fit.standing is PointKind.MAXIMUM:
        return "good"
    if fit.standing in (PointKind.NEAR, PointKind.NEITHER) and fit.loss < math.inf:
        return "poor"
    return "fair" if fit.loss < math.inf and fit.standing is not PointKind.HIGHER else "neutral"


def _loss(fit: FitFinding) -> str:
    if fit.standing is PointKind.MAXIMUM and not fit.remark and math.isnan(fit.loglik_at_printed):
        return MISSING
    return decimals(fit.loss, 4 if abs(fit.loss) < 0.01 else 2)


def fit_records(fits: Sequence[FitFinding]) -> list[dict[str, object]]:
    return [asdict(fit) | {"standing": fit.standing.value, "remark": to_plain(fit.remark)} for fit in fits]


def fits_table(
    fits: Sequence[FitFinding], data_titles: Mapping[str, str], look: Look = DEFAULT_LOOK
) -> Table:
    keys = {text: i + 1 for i, text in enumerate(dict.fromkeys(fit.remark for fit in fits if fit.remark))}
    several = len({fit.dataset for fit in fits}) > 1
    header = [*(["Data"] if several else []), "Model", "The printed estimates", "Loss matters"]
    labels = len(header)
    header += [r"$\ell$ printed", r"$\ell$ at them", r"Our $\ell$", "Loss"]
    rows = [
        [
            *([literal(data_titles.get(fit.dataset, fit.dataset))] if several else []),
            look.law(fit.model).title,
            fit.standing.value + (f" [{keys[fit.remark]}]" if fit.remark else ""),
            MISSING if math.isnan(fit.loss) else "yes" if fit.matters else "no",
            *(decimals(value, 3) for value in (fit.loglik_printed, fit.loglik_at_printed, fit.loglik)),
            _loss(fit) + (" §" if fit.non_regular else r" $\ddagger$" if fit.threshold_held else ""),
        ]
        for fit in fits
    ]
    notes = [_key(keys)]
    notes.append(
        r"Where a paper prints only criteria, its $\ell$ is the one that they imply. Where its estimates "
        r"are not given in full, the loss is that of its $\ell$."
    )
    if any(fit.non_regular for fit in fits):
        notes.append("§ Our fit is non-regular. Only the loss against a regular maximum can matter.")
    if any(fit.threshold_held for fit in fits):
        notes.append(
            r"$\ddagger$ The likelihood is unbounded. Ours is its maximum with the threshold at the printed "
            r"value."
        )
    return Table(
        "What the printed estimates are, and the log-likelihood at them.",
        header,
        without_repeats(rows, 1 if several else 0),
        fit_records(fits),
        notes,
        labels,
        tones={(i, labels - 2): _point_kind_tone(fit) for i, fit in enumerate(fits)},
    )
