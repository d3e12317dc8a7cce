"""A law's equations in LaTeX, as records that a document numbers and words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lifelaws.laws.core.family import Family
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations import latex, notation
from lifelaws.laws.equations.composition import Written, compose, inner_names
from lifelaws.laws.equations.expression import Applied, Expr, Symbol, U, X
from lifelaws.laws.equations.functions import meanings
from lifelaws.laws.equations.letters import Letters
from lifelaws.laws.equations.likelihood import Observed, log_likelihood

__all__ = ["Equation", "Mathematics", "Observed", "Stage", "mathematics"]

_CDF, _SF, _PDF, _HAZARD = (Applied(letter, X) for letter in "FSfh")
_COMPLETE = Observed()


@dataclass(frozen=True)
class Equation:
    """`key` is cdf, sf, pdf, hazard, definition, quantile or loglik. Each line starts with its own sign."""

    key: str
    left: str
    lines: tuple[str, ...]

    def punctuated(self, mark: str) -> str:
        if len(self.lines) == 1:
            return f"{self.left} {self.lines[0]}{mark}"
        return rf"\begin{{aligned}} {self.left} &" + r" \\ &".join(self.lines) + rf"{mark} \end{{aligned}}"


@dataclass(frozen=True)
class Stage:
    """The law up to one of its generators."""

    title: str
    equations: tuple[Equation, ...]


@dataclass(frozen=True)
class Mathematics:
    """`stages` run from the baseline to the law itself. `quantile` is empty if no closed form was found.
    The rest are phrases in words and $mathematics$; a glossary says what its equations' signs stand for."""

    stages: tuple[Stage, ...]
    quantile: tuple[Equation, ...]
    loglik: Equation
    support: str
    level: str
    parameters: tuple[str, ...]
    glossary: tuple[str, ...]
    quantile_glossary: tuple[str, ...]
    loglik_glossary: tuple[str, ...]


def _lines(*sides: Sequence[latex.Box]) -> tuple[str, ...]:
    return tuple(
        line for first, *rest in sides for line in (f"= {first.latex}", *(box.latex for box in rest))
    )


def _equation(key: str, left: Expr, right: Expr) -> Equation:
    return Equation(key, latex.box_of(left).latex, _lines(latex.lines_of(right)))


def _has_integral(expr: Expr) -> bool:
    return any(isinstance(part, ex.Integral) for part in ex.subexpressions(expr))


def _shown(stage: Written, names: tuple[Expr, Expr, Expr] | None) -> list[tuple[str, Expr, Expr]]:
    """The key and the two sides of each equation. `names` are those of an inner law."""
    forms = stage.forms
    definitions = [("definition", Applied(name.latex, X), meaning) for name, meaning in forms.definitions]
    if names:
        return [("cdf", names[0], forms.cdf), ("pdf", names[2], forms.pdf), *definitions]
    sf, hazard = forms.sf, forms.hazard
    if _has_integral(hazard):
        sf = 1 - _CDF
    if _has_integral(hazard) or latex.box_of(hazard).width > latex.LINE:
        hazard = _PDF / _SF
    return [
        ("cdf", _CDF, forms.cdf),
        ("sf", _SF, sf),
        ("pdf", _PDF, forms.pdf),
        ("hazard", _HAZARD, hazard),
        *definitions,
    ]


def _end(value: float | str, symbols: Mapping[str, Expr]) -> Expr:
    if isinstance(value, str):
        return symbols[value]
    return ex.number(value) if math.isfinite(value) else ex.INFINITY


def _between(middle: str, lower: Expr, upper: Expr, closed: bool = False) -> str:
    less, more = (r"\leq", r"\geq") if closed else ("<", ">")
    low, high = (latex.box_of(side, small=True).latex for side in (lower, upper))
    if upper == ex.INFINITY:
        return rf"${middle} \in \mathbb{{R}}$" if lower == ex.INFINITY else f"${middle} {more} {low}$"
    return f"${middle} {less} {high}$" if lower == ex.INFINITY else f"${low} {less} {middle} {less} {high}$"


def _domain(spec: Parameter, symbol: str) -> str:
    phrase = _between(symbol, _end(spec.lower, {}), _end(spec.upper, {}), spec.closed)
    return f"{role} {phrase}" if (role := notation.role(spec.name)) else phrase


def mathematics(
    law: Family, overrides: Mapping[str, str] | None = None, observed: Observed = _COMPLETE
) -> Mathematics:
    """`overrides` are the user's symbols, and `observed` is what the log-likelihood must cover."""
    written_as = notation.symbols(law, overrides)
    symbols: dict[str, Expr] = {name: Symbol(text) for name, text in written_as.items()}
    letters = Letters(written_as.values())
    level = Symbol(letters.take("uqv"), variable=True)
    lower, upper = _end(law.threshold or law.support.lower, symbols), _end(law.support.upper, symbols)
    written, quantile = compose(law, symbols, lower, letters)

    inner = [inner_names(i, len(written) - 1) for i in range(len(written) - 1)]
    shown = [_shown(stage, names) for stage, names in zip(written, [*inner, None], strict=True)]
    rights = [right for stage in shown for _, _, right in stage]
    used = {part.latex for right in rights for part in ex.subexpressions(right) if isinstance(part, Applied)}
    glossary = [f"${sf.latex}(x) = 1 - {cdf.latex}(x)$" for cdf, sf, _ in inner if sf.latex in used]

    solved: list[tuple[str, Expr, Expr]] = []
    if quantile:
        solved = [
            ("quantile", Applied("Q", level), quantile[0]),
            *(("definition", *pair) for pair in quantile[1]),
        ]
    sides, loglik_glossary = log_likelihood(written[-1].forms, observed, letters)
    return Mathematics(
        stages=tuple(
            Stage(stage.title, tuple(_equation(*parts) for parts in equations))
            for stage, equations in zip(written, shown, strict=True)
        ),
        quantile=tuple(_equation(key, left, ex.substitute(right, {U: level})) for key, left, right in solved),
        loglik=Equation("loglik", r"\ell", _lines(*sides)),
        support=_between("x", lower, upper),
        level=f"$0 < {level.latex} < 1{f' - {written_as[law.cured]}' if law.cured else ''}$",
        parameters=tuple(_domain(spec, written_as[spec.name]) for spec in law.specs),
        glossary=(*glossary, *meanings(*rights)),
        quantile_glossary=meanings(*(right for _, _, right in solved)),
        loglik_glossary=tuple(loglik_glossary),
    )
