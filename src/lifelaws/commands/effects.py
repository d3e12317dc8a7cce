"""What `lifelaws fit` takes and prints under --effects and --given."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lifelaws.data import Data, covariate_columns
from lifelaws.errors import InputError, suggest
from lifelaws.inference.effects.design import level_text
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.testing.terms import term_tests
from lifelaws.inference.uncertainty import coefficients
from lifelaws.inference.uncertainty.bands import band
from lifelaws.inference.uncertainty.intervals import limits, wald_caveats
from lifelaws.io.serialisation import to_plain
from lifelaws.laws.catalogue import family
from lifelaws.render.terminal import columns, number, paragraph, printable
from lifelaws.render.text import ratio_digits

_LEVEL = 0.95
_SHARES = (0.1, 0.5, 0.9)
_ENDS = ("estimate", "lower", "upper")


def formulas_of(arguments: Sequence[str]) -> dict[str, str]:
    """Each is a formula on time, or ON ~ FORMULA."""
    found: dict[str, str] = {}
    for argument in arguments:
        named = re.fullmatch(r"\s*(\w+)\s*[~=](.*)", argument, re.DOTALL)
        on, text = named.groups() if named else ("time", argument)
        if on in found:
            raise InputError(f"--effects gives those on {on} twice: join them with +")
        found[on] = text.strip()
    return found


def _unit(argument: str, table: EffectTable, data: Data) -> dict[str, Any]:
    """A level may hold commas, so only those before another NAME= end a value."""
    unit: dict[str, Any] = {}
    for part in re.split(r",(?=[^,=]+=)", argument):
        name, equals, text = (piece.strip() for piece in part.partition("="))
        if not equals or name in unit:
            raise InputError("write each covariate once, as in age=50,group=B")
        if name not in table.columns:
            if any(one.name == name for one in covariate_columns(data)):
                raise InputError(f"the effects do not use {name}: leave it out")
            raise InputError(f"there is no covariate {name!r}. {suggest(name, table.columns)}")
        unit[name] = text.capitalize() if table.columns[name].kind == "boolean" else text
        if table.columns[name].is_numeric:
            try:
                unit[name] = float(text)
            except ValueError:
                raise InputError(f"{name} must be a number, not {text!r}") from None
    table.of_unit(unit)
    return unit


def units_of(arguments: Sequence[str], effects: Mapping[str, str], data: Data) -> list[dict[str, Any]]:
    if not arguments:
        return []
    table, units = EffectTable.of(effects, data), []
    for argument in arguments:
        try:
            units.append(_unit(argument, table, data))
        except InputError as error:
            raise InputError(f"--given {argument}: {error}") from None
    return units


def _quantiles(fit: Estimate, unit: Mapping[str, Any]) -> list[dict[str, Any]]:
    """`never` marks a share that is not reached, since the rest are cured. A time may also overflow."""
    law = family(fit.model, fit.problem.model.user_layers)
    may_level_off = bool(law.cured or law.user_layers)
    found = band(fit, "quantile", np.array(_SHARES), _LEVEL, unit)
    if np.isnan(band(fit, "reliability", np.array([1e300]), _LEVEL, unit)["estimate"][0]):  # the cured share
        found["estimate"] = np.where(np.isinf(found["estimate"]), np.nan, found["estimate"])
    return [
        {
            "p": share,
            **{end: float(found[end][i]) for end in _ENDS},
            "never": may_level_off and bool(np.isinf(found["estimate"][i])),
        }
        for i, share in enumerate(_SHARES)
    ]


def results(fit: Estimate, units: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The further keys of --json. As in `Fit`, what has no estimate stands at its limit."""
    model = fit.problem.model
    names = {spec.name for spec in model.coefficients}
    shown = units if fit.has_values else []
    return {
        "params": {name: value for name, value in fit.reported.items() if name not in names},
        "standard_errors": {name: value for name, value in fit.standard_errors.items() if name not in names},
        "effects": dict(model.effects),
        "coefficients": to_plain(coefficients.coefficients(fit, _LEVEL)),
        "ratios": to_plain(coefficients.ratios(fit, limits(fit, _LEVEL, "wald"))),
        "wald_caveats": wald_caveats(fit, names),
        "term_tests": to_plain(term_tests(fit)),
        "given": [{"unit": dict(unit), "quantiles": _quantiles(fit, unit)} for unit in shown],
    }


def _estimate(value: float, is_limit: bool, digits: int = 4) -> str:
    return "undetermined" if math.isnan(value) else f"-> {value:g}" if is_limit else f"{value:.{digits}g}"


def _limits(row: Mapping[str, float], digits: int = 4) -> str:
    return "-" if math.isnan(row["lower"]) else f"({row['lower']:.{digits}g}, {row['upper']:.{digits}g})"


def _ratio(row: Mapping[str, Any], is_limit: bool) -> list[str]:
    digits = ratio_digits((row[end] for end in ("ratio", "lower", "upper")), 4)
    return [_estimate(row["ratio"], is_limit, digits), _limits(row, digits), row["kind"]]


def _p(row: Mapping[str, Any]) -> str:
    return ("<= " if row["p_is_bound"] else "") + number(row["p_value"], ".3g")


def _quantile(row: Mapping[str, Any]) -> str:
    if row["never"] or math.isnan(row["estimate"]):
        return "never" if row["never"] else "no estimate"
    return f"{row['estimate']:.4g} {_limits(row)}".removesuffix(" -")


def report(fit: Estimate, found: Mapping[str, Any]) -> str:
    """The `results` of one fit, for a terminal."""
    ratios = {row["name"]: row for row in found["ratios"]}
    rows = [["on", "term", "estimate", "SE", "p-value", "ratio", "limits", ""]]
    for row in found["coefficients"]:
        is_limit, ratio = row["name"] in fit.boundary, ratios.get(row["name"])
        rows.append(
            [
                row["on"],
                printable(row["term"]),
                _estimate(row["estimate"], is_limit),
                number(row["se"]),
                _p(row),
            ]
        )
        rows[-1] += _ratio(ratio, is_limit) if ratio else ["-", "-", ""]
    tests = [
        [row["on"], printable(row["term"]), number(row["statistic"], ".3f"), str(row["df"]), _p(row)]
        for row in found["term_tests"]
    ]
    lines = [
        f"Effects under {fit.model}, with 95% Wald limits:",
        columns(rows, right=(2, 3, 4, 5)),
        *([paragraph(found["wald_caveats"])] if found["wald_caveats"] else []),
        "",
        "Likelihood-ratio tests of its terms:",
        columns([["on", "term", "LR", "df", "p-value"], *tests], right=(2, 3, 4)),
        *map(paragraph, dict.fromkeys(row["reason"] for row in found["term_tests"] if row["reason"])),
    ]
    if found["given"]:
        units = [
            [
                printable(", ".join(f"{name}={level_text(value)}" for name, value in one["unit"].items())),
                *map(_quantile, one["quantiles"]),
            ]
            for one in found["given"]
        ]
        lines += ["", "Times by which these shares fail, with 95% limits:"]
        lines.append(columns([["unit", *(f"{share:.0%}" for share in _SHARES)], *units]))
    return "\n".join(lines)
