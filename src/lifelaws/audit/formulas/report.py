"""The checks of a paper's formulas, as parts of a report."""

import re
from collections.abc import Sequence

from lifelaws.audit.formulas.findings import FormulaFinding, FormulaVerdict
from lifelaws.audit.wording import counted, tallied
from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.blocks import bullets, heading, paragraph, table_block
from lifelaws.render.table import Table, Tone
from lifelaws.render.text import number, ref

_TONES: dict[FormulaVerdict, Tone] = {
    FormulaVerdict.HOLDS: "good",
    FormulaVerdict.MISPRINT: "fair",
    FormulaVerdict.UNDECIDED: "neutral",
    FormulaVerdict.ON_A_RANGE: "poor",
    FormulaVerdict.CARRIED: "poor",
    FormulaVerdict.WRONG: "bad",
}
_WORDS = {
    FormulaVerdict.HOLDS: ("holds", "hold"),
    FormulaVerdict.ON_A_RANGE: ("holds on a range", "hold on a range"),
    FormulaVerdict.MISPRINT: ("is a misprint that nothing uses", "are misprints that nothing uses"),
    FormulaVerdict.UNDECIDED: ("cannot be judged", "cannot be judged"),
    FormulaVerdict.WRONG: ("is wrong", "are wrong"),
}


def formula_counts(checks: Sequence[FormulaFinding]) -> str:
    """A derivation counts once, however many of its lines fail."""
    verdicts = [check.verdict for check in checks if check.verdict is not FormulaVerdict.CARRIED]
    if not verdicts:
        return ""
    total = counted(len(verdicts), "formula or statement", "formulas and statements")
    text = f"Of {total}, {listed(tallied(verdicts, _WORDS))}."
    if carried := len(checks) - len(verdicts):
        text += f" {counted(carried, 'further line carries', 'further lines carry')} one of those errors on."
    return text


def _place(check: FormulaFinding) -> str:
    return re.sub(r"^\(", "equation (", check.location)


def _shown(value: float | str | None) -> str:
    return "no value" if value is None else value if isinstance(value, str) else number(value, 5)


def _details(check: FormulaFinding, title: str) -> list[str]:
    """A failed check in full. The printed form comes right after the heading, so no page ends between
    them."""
    example = f"Example ({check.example})" if check.example else "Example"
    verified = "and verified" if check.corrected_verified else "but not verified"
    text = paragraph(
        "That is as printed." if check.printed else "",
        f"It holds for {check.range}." if check.range else "",
        f"{example}: as printed, {_shown(check.printed_value)}; found independently, "
        f"{_shown(check.true_value)}.",
        check.note,
        f"Corrected, {verified}:" if check.corrected else "",
    )
    printed, corrected = (f"$${latex}$$" if latex else "" for latex in (check.printed, check.corrected))
    return [heading(3, f"{check.name}, {_place(check)}: {title}", numbered=False), printed, text, corrected]


def formula_blocks(checks: Sequence[FormulaFinding], key: str) -> list[str]:
    """A table of all, the readings behind those that hold, and each that does not in full."""
    table = Table(
        "Each formula, evaluated as printed against an independent value.",
        ["Formula or statement", "Place in the paper", "Verdict", "Points that agree"],
        [[c.name, c.location, c.verdict.value, f"{c.agreeing} of {c.points}"] for c in checks],
        [],
        labels=3,
        tones={(i, 2): _TONES[check.verdict] for i, check in enumerate(checks)},
    )
    blocks = [paragraph(formula_counts(checks), f"{ref(key)} lists them."), table_block(table, key)]
    if noted := [check for check in checks if check.verdict is FormulaVerdict.HOLDS and check.note]:
        blocks.append(paragraph("Some of those that hold were read or tested in a particular way."))
        blocks.append(bullets(f"{check.name}. {check.note}" for check in noted))
    for check in checks:
        if check.verdict not in (FormulaVerdict.HOLDS, FormulaVerdict.CARRIED):
            blocks += _details(check, check.verdict)
        for later in checks:
            if later.carried_from == check.id:
                blocks += _details(later, "carried from above")
    return blocks
