"""The equations of the models with effects, with the sentences that join them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lifelaws.inference.diagnose.notes import Kind
from lifelaws.inference.diagnose.wording import listed
from lifelaws.inference.effects.labels import Labelled
from lifelaws.inference.records import FitRecord
from lifelaws.laws.core.parameter import Parameter
from lifelaws.laws.equations.typeset import Observed
from lifelaws.render.blocks import equation, paragraph
from lifelaws.render.text import literal
from lifelaws.study.comparison import Comparison

_TERMS_WRITTEN_OUT = 5
_KINDS = {"time": "accelerated life", "hazard": "proportional hazards", "odds": "proportional odds"}


@dataclass(frozen=True)
class Signs:
    """Letters that no law of the chapter uses for a parameter."""

    coefficient: str
    predictor: str
    column: str
    inner: str
    weight: str

    @classmethod
    def beside(cls, symbols: Iterable[str]) -> "Signs":
        taken = {symbol.partition("_")[0] for symbol in symbols}
        choices = (
            (r"\beta", "b", r"\gamma", r"\phi", r"\psi"),
            (r"\eta", r"\zeta", r"\xi", r"\omega"),
            ("z", "v", "y"),
            ("R", "V", "U"),
            ("w", "m", "N"),
        )
        free = (next((one for one in own if one not in taken), rf"\tilde{{{own[0]}}}") for own in choices)
        return cls(*free)


def _linked(spec: Parameter, value: str) -> str:
    if spec.link_sign < 0:
        return rf"\log\{{-\log {value}\}}"
    if spec.real:
        return value
    if spec.shift or (spec.lower, spec.upper) == (0, math.inf):
        return rf"\log {value}"
    above = value if spec.lower == 0 else f"{value} {-spec.lower:+g}"
    below = f"{spec.upper:g} - {value}"
    if spec.bounded:
        return rf"\log\frac{{{above}}}{{{below}}}"
    return rf"\log({above})" if math.isinf(spec.upper) else rf"-\log({below})"


class _Written:
    """One model's equations. Models whose equations read the same are given together."""

    def __init__(self, comparison: Comparison, record: FitRecord, signs: Signs) -> None:
        self.record = record
        self.law = comparison.law(record)
        self.signs = signs
        self.unit = rf"\mathbf{{{signs.column}}}"
        self.columns = list(dict.fromkeys(one.label for one in record.coefficients if one.term))
        self.from_mean = [note.others[0] for note in record.remarks if note.kind is Kind.FROM_MEAN]

    def _predictor(self, on: str) -> str:
        order = list(self.record.effects)
        return self.signs.predictor + (f"_{{{order.index(on) + 1}}}" if len(order) > 1 else "")

    def _parameter(self, name: str) -> str:
        return self.law.symbol(name) + (f"({self.unit})" if name in self.record.effects else "")

    def survival(self) -> list[str]:
        """Its equation, and then any definition that it needs."""
        effects = self.record.effects
        family = self.law.family
        definitions = []
        time = rf"x\,e^{{-{self._predictor('time')}}}" if "time" in effects else "x"
        moved = [self._parameter(name) for name in effects if name in family.uncured.parameters]
        inner = f"S_0({time}{'; ' if moved else ''}{', '.join(moved)})"
        if "hazard" in effects:
            inner += rf"^{{\exp({self._predictor('hazard')})}}"
        if "odds" in effects:
            letter = self.signs.inner
            definitions.append(f"{letter} = {inner}")
            inner = rf"\frac{{{letter}}}{{{letter} + e^{{{self._predictor('odds')}}}(1 - {letter})}}"
        if family.cured:
            cured = self._parameter(family.cured)
            if family.specs[-1].link_sign < 0:
                inner = f"{{{cured}}}^{{1 - {inner}}}"
            else:
                inner = rf"{cured} + \{{1 - {cured}\}}\,{inner}"
        return [rf"S(x \mid {self.unit}) = {inner}", *definitions]

    def links(self) -> list[str]:
        specs = {spec.name: spec for spec in self.law.family.specs}
        return [
            f"{_linked(specs[on], self._parameter(on))} = {_linked(specs[on], self.law.symbol(on))} + "
            + self._predictor(on)
            for on in self.record.effects
            if on in specs
        ]

    def _place(self, one: Labelled) -> int:
        return self.columns.index(one.label) + 1 if one.term else 0

    def coefficient(self, one: Labelled) -> str:
        order, j = list(self.record.effects), self._place(one)
        index = f"{order.index(one.on) + 1},{j}" if len(order) > 1 else j
        return f"{self.signs.coefficient}_{{{index}}}"

    def _summand(self, one: Labelled) -> str:
        j = self._place(one)
        column = f"{self.signs.column}_{{{j}}}" if one.term else ""
        if column and one.on in self.from_mean:
            column = rf"({column} - \bar{{{self.signs.column}}}_{{{j}}})"
        return f"{self.coefficient(one)} {column}".strip()

    def predictors(self) -> list[str]:
        found = []
        for on in self.record.effects:
            parts = [self._summand(one) for one in self.record.coefficients if one.on == on]
            size = _TERMS_WRITTEN_OUT
            lines = [" + ".join(parts[i : i + size]) for i in range(0, len(parts), size)]
            if len(lines) == 1:
                found.append(f"{self._predictor(on)} = {lines[0]}")
            else:
                body = r" \\ &+ ".join(lines)
                found.append(rf"\begin{{aligned}} {self._predictor(on)} &= {body} \end{{aligned}}")
        return found

    def glossary(self) -> str:
        levels = {one.label for one in self.record.coefficients if one.reference}
        meanings = [
            f"${self.signs.column}_{{{j + 1}}}$ {'indicates' if label in levels else 'is'} {literal(label)}"
            for j, label in enumerate(self.columns)
        ]
        inside = "the law within the cure" if self.law.family.cured else "the model's law"
        return (
            f"Here {listed([f'$S_0$ is the survival function of {inside}', *meanings])}."
            + (
                " A level counts as 1 for the units that have it, and else as 0."
                if " = " in "".join(self.columns)
                else ""
            )
            + (" A bar marks the mean over the units." if self.from_mean else "")
        )

    def kinds(self) -> str:
        return listed(
            [
                f"on the {on} ({_KINDS[on]})" if on in _KINDS else f"on ${self.law.symbol(on)}$"
                for on in self.record.effects
            ]
        )


def _likelihood(observed: Observed, signs: Signs, key: str) -> list[str]:
    def of(function: str, age: str) -> str:
        return rf"{function}({age} \mid \mathbf{{{signs.column}}}_i)"

    kinds = {
        "D": (observed.exact, "+", of("f", "x_i"), "the failures at a time $x_i$"),
        "R": (observed.right, "+", of("S", "x_i"), "the units that outlived $x_i$"),
        "I": (
            observed.left or observed.interval,
            "+",
            rf"\{{{of('S', 'x_i^-')} - {of('S', 'x_i')}\}}",
            "those that failed between $x_i^-$ and $x_i$",
        ),
        "T": (observed.truncated, "-", of("S", "x_i^0"), "those that entered late, at age $x_i^0$"),
    }
    weight = f"{signs.weight}_i " if observed.counted else ""
    used = {k: v for k, v in kinds.items() if v[0]}
    sums = [
        rf"{sign} \sum_{{i \in \mathcal{{{k}}}}} {weight}\log {term}"
        for k, (_, sign, term, _) in used.items()
    ]
    text = r"\ell = " + " ".join(sums).removeprefix("+ ") + ","
    if len(sums) > 2:
        lines = r" \\ &".join([" ".join(sums[:2]).removeprefix("+ "), " ".join(sums[2:])])
        text = rf"\begin{{aligned}} \ell &= {lines}, \end{{aligned}}"
    meanings = [rf"$\mathcal{{{name}}}$ holds {words}" for name, (_, _, _, words) in used.items()]
    meanings += [f"row $i$ stands for ${weight.strip()}$ units"] if weight else []
    return [
        paragraph(
            "With $f$ the density that goes with $S$, each unit enters the log-likelihood with its own:"
        ),
        equation(text, f"{key}-loglik"),
        paragraph(f"where {listed(meanings)}."),
    ]


def _signs(comparison: Comparison) -> Signs:
    laws = [comparison.law(record) for record in comparison.fits]
    return Signs.beside(law.symbol(name) for law in laws for name in law.family.parameters)


def coefficient_symbols(comparison: Comparison, record: FitRecord) -> dict[str, str]:
    """As the equations have them, in LaTeX."""
    written = _Written(comparison, record, _signs(comparison))
    return {one.name: written.coefficient(one) for one in record.coefficients}


def effect_model_blocks(comparison: Comparison, observed: Observed, key: str) -> list[str]:
    signs = _signs(comparison)
    alike: dict[tuple[str, ...], list[_Written]] = {}
    for one in (_Written(comparison, record, signs) for record in comparison.regressions):
        alike.setdefault((*one.survival(), *one.links(), *one.predictors(), one.glossary()), []).append(one)
    blocks = []
    for i, ((survival, *rest, glossary), models) in enumerate(alike.items()):
        titles = listed([literal(one.record.title) for one in models])
        blocks += [
            paragraph(
                f"In {titles}, the covariates act {models[0].kinds()}. A unit with covariates "
                f"${models[0].unit}$ has the survival function"
            ),
            equation(f"{survival},", f"{key}-model{i + 1}"),
            paragraph("where"),
            *(equation(_ended(text, "." if j == len(rest) - 1 else ",")) for j, text in enumerate(rest)),
            paragraph(glossary),
        ]
    return [*blocks, *_likelihood(observed, signs, key), paragraph(_without_effects(comparison.fits))]


def _ended(latex: str, mark: str) -> str:
    body, closing, _ = latex.partition(r" \end{aligned}")
    return body + mark + closing


def _without_effects(fits: Sequence[FitRecord]) -> str:
    plain = [literal(record.title) for record in fits if not record.effects]
    if not plain:
        return ""
    return (
        f"{listed(plain)} {'have' if len(plain) > 1 else 'has'} no effects: all units share one distribution."
    )
