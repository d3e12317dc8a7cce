"""A law's functions, built from the baseline outwards. Each generator is written in the law inside it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from lifelaws.laws.catalogue import in_sentence
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.steps import TimePower
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import Applied, Expr, Symbol, U, X
from lifelaws.laws.equations.forms import Forms, layer_forms
from lifelaws.laws.equations.letters import Definition, Letters, abbreviated

_LARGEST_INLINE_LEVEL = 4  # in size; a longer probability gets a letter before it goes into a quantile


@dataclass(frozen=True)
class Written:
    """The law up to one of its generators. Its forms are in the time, and its names are applied to it."""

    title: str
    forms: Forms


@dataclass(frozen=True)
class _Inverse:
    """How a layer changes a quantile's probability (None: in no closed form) and its time."""

    level: Expr | None
    time: Expr = U


def inner_names(index: int, count: int) -> tuple[Applied, Applied, Applied]:
    """The CDF, survival function and density of one of `count` inner laws."""
    subscript = f"_{{{index + 1}}}" if count > 1 else ""
    return Applied(f"G{subscript}", X), Applied(rf"\overline{{G}}{subscript}", X), Applied(f"g{subscript}", X)


def _in_time(forms: Forms, changes: Mapping[Expr, Expr]) -> Forms:
    changes = {**changes, **{name: Applied(name.latex, X) for name, _ in forms.definitions}}
    definitions = tuple((name, ex.substitute(meaning, changes)) for name, meaning in forms.definitions)
    return replace(forms.substituted(changes), definitions=definitions)


def _wrapped(generator: Forms, inner: Forms, names: tuple[Applied, Applied, Applied]) -> Forms:
    cdf, sf, pdf = names
    forms = _in_time(generator, {X: cdf, 1 - X: sf})
    logs = {ex.log(tail): known for tail, known in ((cdf, inner.log_cdf), (sf, inner.log_sf)) if known}
    log_cdf, log_sf = (tail and ex.substitute(tail, logs) for tail in (forms.log_cdf, forms.log_sf))
    return replace(
        forms,
        pdf=pdf * forms.pdf,
        hazard=pdf * forms.hazard,
        log_cdf=log_cdf,
        log_sf=log_sf,
        log_pdf=inner.log_pdf + ex.substitute(forms.log_pdf, logs),
    )


def _at_power_of_time(inner: Forms, exponent: Expr) -> Forms:
    """The law of a time whose power has the inner law. The exponent is a positive parameter, or -1."""
    forms = inner.substituted({X: X**exponent, ex.log(X): exponent * ex.log(X)})
    size = exponent
    if exponent == ex.MINUS_ONE:
        forms = replace(forms, cdf=forms.sf, sf=forms.cdf, hazard=forms.pdf / forms.cdf)
        size = ex.ONE
        forms = replace(forms, log_cdf=forms.log_sf, log_sf=forms.log_cdf)
    slope = size * X ** (exponent - 1)
    log_pdf = ex.log(size) + (exponent - 1) * ex.log(X) + forms.log_pdf
    return replace(forms, pdf=slope * forms.pdf, hazard=slope * forms.hazard, log_pdf=log_pdf)


def _quantile(steps: list[_Inverse], letters: Letters) -> tuple[Expr, list[Definition]] | None:
    value: Expr = U
    definitions: list[Definition] = []
    for step in reversed(steps):
        if step.level is None:
            return None
        repeated = sum(part == U for part in ex.subexpressions(step.level)) > 1
        if value != U and (repeated or value.size > _LARGEST_INLINE_LEVEL) and step.level not in (U, 1 - U):
            definitions.insert(0, (Symbol(letters.take("vwsq"), variable=True), value))
            value = definitions[0][0]
        value = ex.substitute(step.level, {U: value})
    for step in steps:
        value = ex.substitute(step.time, {U: value})
    (value, *meanings), more = abbreviated([value, *(meaning for _, meaning in definitions)], letters)
    return value, [*more, *zip((name for name, _ in definitions), meanings, strict=True)]


def compose(
    law: Family, symbols: Mapping[str, Expr], lower: Expr, letters: Letters
) -> tuple[list[Written], tuple[Expr, list[Definition]] | None]:
    """The inner laws and then the law itself, and its quantile in U with the definitions that it uses.
    `lower` is the lower end of the baseline's support."""
    inner_count = sum(not layer.is_transform for layer in law.layers) - 1
    written: list[Written] = []
    steps: list[_Inverse] = []
    for layer, own in zip(law.layers, law.names, strict=True):
        names = {spec.name: symbols[name] for spec, name in zip(layer.parameters, own, strict=True)}
        title = f"{layer.title} {in_sentence(written[-1].title)}" if written else layer.title
        if layer.is_transform:
            step = layer.steps[0]
            exponent = names[step.exponent] if isinstance(step, TimePower) else ex.MINUS_ONE
            written[-1] = Written(title, _at_power_of_time(written[-1].forms, exponent))
            steps.append(_Inverse(1 - U if exponent == ex.MINUS_ONE else U, U ** (1 / exponent)))
            continue
        forms, quantile = layer_forms(layer, names, lower, letters)
        if written:
            forms = _wrapped(forms, written[-1].forms, inner_names(len(written) - 1, inner_count))
        else:
            forms = _in_time(forms, {})
        written.append(Written(title, forms))
        steps.append(_Inverse(quantile))
    written[-1] = replace(written[-1], title=law.title)
    return written, _quantile(steps, letters)
