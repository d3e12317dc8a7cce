"""What a table calls a coefficient: "group = B" for group[T.B], with its reference level."""

import re
from dataclasses import dataclass

from lifelaws.inference.effects.design import Design, level_text, levels_of
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.model import Coefficient


@dataclass(frozen=True)
class Labelled:
    """A coefficient, called `name` among the parameters. It multiplies the `column` that formulaic makes of
    a `term`, which uses these `covariates`. `ratio` says what its exponential is, if anything."""

    name: str
    on: str
    column: str
    ratio: str
    label: str
    term: str = ""  # empty for an intercept
    covariates: tuple[str, ...] = ()
    reference: str = ""  # the level that it is measured against, as "group = A", for a factor by itself

    @property
    def is_plain(self) -> bool:
        """Whether it sets two levels against each other, or two units that differ by 1 in a covariate."""
        return bool(self.reference) or self.covariates == (self.column,)


def _labelled(spec: Coefficient, design: Design, table: EffectTable) -> Labelled:
    if spec.term not in design.names:
        return Labelled(spec.name, spec.on, spec.term, spec.ratio, spec.term)
    term = next(term for term in design.terms if spec.term in design.names_of(term))
    used = {
        key: variable
        for key, variable in design.encoder.formula.variables.items()
        if any(key in factor for factor in design.terms[term])
    }
    # Names and levels may hold any sign, so they are matched whole, the longest first.
    words, reference = {":": " × "}, ""
    for variable in used.values():
        words[variable.label] = variable.label
        levels = levels_of(table.columns[variable.column])[0] if f"{variable.label}[" in spec.term else []
        coded = {f"{variable.label}[T.{level}]": level for level in map(level_text, levels)}
        for text, level in coded.items():
            words[text] = words[f"{variable.label}[{level}]"] = f"{variable.column} = {level}"
        if spec.term in coded:
            reference = next((words[text] for text in coded if text not in design.names), "")
    pattern = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    label = re.sub(pattern, lambda found: words[found[0]], spec.term)
    covariates = tuple(dict.fromkeys(variable.column for variable in used.values()))
    return Labelled(spec.name, spec.on, spec.term, spec.ratio, label, term, covariates, reference)


def labelled(coefficients: tuple[Coefficient, ...], table: EffectTable) -> list[Labelled]:
    """In the order of the effects, each with its intercept first."""
    return [
        _labelled(spec, design, table)
        for design in table.designs
        for spec in coefficients
        if spec.on == design.on
    ]
