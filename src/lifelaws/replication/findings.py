"""The audit's results as sentences."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from lifelaws.inference.wording import listed
from lifelaws.laws.catalogue import in_sentence
from lifelaws.laws.public import model
from lifelaws.render.text import decimals, literal, number, to_markdown
from lifelaws.replication.audit import MONTE_CARLO_ERRORS
from lifelaws.replication.causes import OPTIMISER_PRECISION
from lifelaws.replication.conclusions import CLEAR_MARGIN
from lifelaws.replication.layout import Row

VERDICT_RULES = (
    "Reproduced: our fit, by the paper's stated method on its data, agrees within one unit of the last "
    f"printed place. An estimate also counts if its logarithm is within {OPTIMISER_PRECISION} standard "
    "errors of ours, about as closely as an optimiser locates it. A simulation result counts within "
    f"{MONTE_CARLO_ERRORS} combined Monte Carlo errors, provided that ours is not dominated by a few "
    "extreme replicates.",
    "Explained: the value differs, and a named cause, run as code, gives the printed value.",
    (
        "Differs: no cause that we tried gives the printed value. An estimate that is not the maximum "
        "falls here, since no calculation says where an optimiser stopped."
    ),
    "Illegible: the extracted text has lost the digits.",
)
_SIGNIFICANT = 0.05


def title(name: str) -> str:
    return literal(in_sentence(model(name).title))


def number_counts(rows: Sequence[Row]) -> str:
    counts = Counter(row["verdict"] for row in rows)
    words = {
        "reproduced": "are reproduced",
        "explained": "differ for a cause that we can name",
        "differs": "differ for no cause that we found",
        "illegible": "are illegible",
        "not_run": "were not recomputed under this config",
    }
    return (
        f"Of {len(rows)} printed numbers, "
        f"{listed([f'{counts[v]} {text}' for v, text in words.items() if counts[v]])}."
    )


def formula_counts(checks: Sequence[Row]) -> str:
    counts = Counter(check["verdict"] for check in checks)
    if not checks:
        return ""
    return (
        f"Of {len(checks)} formulas and mathematical claims, {counts['holds']} hold, "
        f"{counts['holds on a range']} only on a range, and {counts['wrong']} do not hold as printed, "
        "counting every slip however small."
    )


def margin_text(margin: float) -> str:
    """With a third decimal where two would round onto the threshold of 2."""
    return decimals(margin, 3 if abs(round(margin, 2)) == CLEAR_MARGIN else 2)


def conclusion(row: Row) -> str:
    claimed, margin = title(row["claimed"]), margin_text(abs(row["aic_margin"]))
    text = f"{row['paper']}, {literal(row['data'])}: "
    if row["verdict"].startswith("holds"):
        text += f"{claimed} stays first by AIC, {margin} ahead of {title(row['best_rival'])}"
    elif row["verdict"].startswith("reversed"):
        text += (
            f"{claimed} falls to place {row['claimed_rank']} of {row['ranked']} by AIC, {margin} behind "
            f"{title(row['best'])}"
        )
        if row["best_status"] != "interior" and row["best_interior"] != row["claimed"]:
            text += f" (a {row['best_status']} fit; the best interior fit is {title(row['best_interior'])})"
    else:
        text += f"{claimed} cannot be ranked against a rival"
    text += ", too small a margin to separate them." if row["verdict"].endswith("narrowly") else "."
    tests = {name.upper().replace("CVM", "CvM"): row[f"claimed_{name}_p"] for name in ("ks", "cvm", "ad")}
    if rejecting := [f"{name} ($p = {p:.3f}$)" for name, p in tests.items() if p <= _SIGNIFICANT]:
        text += (
            f" Allowing for estimated parameters, its fit is rejected at {_SIGNIFICANT:.0%} by "
            f"{listed(rejecting)}."
        )
    return text


def headlines(audit: Mapping[str, Any]) -> list[str]:
    sentences = [conclusion(row) for row in audit["conclusions"]]
    for paper, found in audit["irregular"].items():
        if found["unbounded"]:
            sentences.append(
                f"{paper}: the likelihood of {listed([title(name) for name in found['unbounded']])} is "
                "unbounded, so the printed estimates cannot be a maximum."
            )
        if (shares := found["not_interior"]) and (
            cells := [row for row in audit["numbers"] if row["paper"] == paper and not row["dataset"]]
        ):
            agreeing = sum(row["verdict"] == "reproduced" for row in cells)
            sentences.append(
                f"{paper}, simulation: {100 * min(shares):.0f}% to {100 * max(shares):.0f}% of samples "
                "have no interior estimate, depending on the scenario, and a converged estimator "
                f"reproduces {agreeing} of the {len(cells)} printed values."
            )
    return sentences


def formula_blocks(check: Row) -> list[str]:
    def shown(value: Any) -> str:
        return "no value" if value is None else value if isinstance(value, str) else number(value, 5)

    check = check | {"location": re.sub(r"^\(", "Equation (", check["location"])}
    blocks = (
        [to_markdown(f"{check['location']}, as printed:"), f"$${check['printed']}$$"]
        if check["printed"]
        else []
    )
    text = ("" if check["printed"] else f"{check['location']}. ") + (
        f"It holds for {check['range']}. " if check["range"] else ""
    )
    example = f"Example ({check['example']})" if check["example"] else "Example"
    text += (
        f"{example}: as printed, {shown(check['printed_value'])}; found independently, "
        f"{shown(check['true_value'])}. {check['note']}"
    )
    if check["corrected"]:
        text += f" Corrected{', and verified' if check['corrected_verified'] else ', but not verified'}:"
    return [*blocks, to_markdown(text), *[f"$${check['corrected']}$$"] * bool(check["corrected"])]
