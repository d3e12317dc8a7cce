"""A law's equations, with the sentences that join them."""

from collections.abc import Iterable, Sequence

from lifelaws.inference.diagnose.wording import listed, sentence
from lifelaws.inference.fitting import redundancy_notes
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.problem import held_values
from lifelaws.laws.catalogue import in_sentence
from lifelaws.laws.core.family import Family
from lifelaws.laws.equations.typeset import Equation, Mathematics, Observed, mathematics
from lifelaws.render.blocks import equation, paragraph
from lifelaws.render.text import cite, literal, ref
from lifelaws.study.comparison import Comparison
from lifelaws.study.naming import DEFAULT_LOOK, Look, NamedLaw
from lifelaws.study.prose.references import GENERATOR_SOURCES

_COMPLETE = Observed()


def observed_in(comparisons: Iterable[Comparison]) -> Observed:
    """Every kind of observation that a log-likelihood for these data must cover."""
    sets = [comparison.data.data for comparison in comparisons]
    return Observed(
        right=any(data.right_censored.any() for data in sets),
        left=any(data.left_censored.any() for data in sets),
        interval=any(data.interval_censored.any() for data in sets),
        counted=any((data.count > 1).any() for data in sets),
        truncated=any(data.entry.any() for data in sets),
        exact=not sets or any(data.exact.any() for data in sets),
    )


def _displayed(equations: Sequence[Equation], glossary: Sequence[str], key: str = "") -> list[str]:
    """The equations, and then their definitions and the glossary, as the end of one sentence."""
    blocks, defining = [], False
    for i, one in enumerate(equations):
        if one.key == "definition" and not defining:
            blocks.append(paragraph("where"))
            defining = True
        ends_sentence = i == len(equations) - 1 and not glossary
        name = f"{key}-{one.key}" if key and not defining else ""
        blocks.append(equation(one.punctuated("." if ends_sentence else ","), name))
    if glossary:
        blocks.append(paragraph(f"{'and' if defining else 'where'} {listed(glossary)}."))
    return blocks


def _construction(law: NamedLaw, found: Mathematics, key: str) -> list[str]:
    """The laws within it, from the baseline up, and then its own four functions."""
    *inner, own = found.stages
    functions = "the distribution function, survival (or reliability) function, density and hazard"
    parameters = f", with {listed(found.parameters)}," if found.parameters else ""
    name = f"The {law.in_sentence if law.full_title == law.title else in_sentence(law.full_title)} law"
    if not inner:
        opening = paragraph(f"{name}{parameters} has, for {found.support}, {functions}")
        return [opening, *_displayed(own.equations, found.glossary, key)]

    def applied(position: int) -> str:
        layer = law.family.layers[position]
        source = GENERATOR_SOURCES.get(layer.name) if not layer.user_defined else None
        kind = "transform" if layer.is_transform else "generator"
        title = literal(in_sentence(layer.title))
        return f"The {title} {kind}" + (f" {cite(source, brackets=True)}" if source else "")

    blocks = []
    for position, stage in enumerate(inner):
        title = literal(in_sentence(stage.title))
        lead = f"{applied(position)} turns this into" if position else f"{name}{parameters} is built on"
        blocks.append(paragraph(f"{lead} the {title} law, whose distribution function and density are"))
        blocks += _displayed(stage.equations, ())
    blocks.append(paragraph(f"{applied(len(inner))} then gives, for {found.support}, {functions}"))
    return [*blocks, *_displayed(own.equations, found.glossary, key)]


def _as_understood(law: Family) -> list[str]:
    """The equations above are simplified, so the typed formula is given as it was read."""
    typed = {layer.title: layer.formula for layer in law.layers if layer.formula}
    return [
        paragraph(f"The formula of {literal(title)} was read as {literal(formula)}.")
        for title, formula in typed.items()
    ]


def law_blocks(
    law: Family, look: Look = DEFAULT_LOOK, key: str = "", observed: Observed | None = _COMPLETE
) -> list[str]:
    """Its own equations have the keys `<key>-cdf`, `-sf`, `-pdf`, `-hazard`, `-quantile` and `-loglik`.
    A law that is fitted only with effects has no log-likelihood of its own, and nothing `observed`."""
    named, key = look.law(law.name), key or f"law-{law.name}"
    found = mathematics(law, named.naming.symbols, observed or _COMPLETE)
    blocks = [*_construction(named, found, key), *_as_understood(law)]
    no_quantile = ""
    if found.quantile:
        blocks.append(
            paragraph(f"Inverting {ref(f'{key}-cdf')} gives, for {found.level}, the quantile function")
        )
        blocks += _displayed(found.quantile, found.quantile_glossary, key)
    else:
        no_quantile = f"Quantiles are found by inverting {ref(f'{key}-cdf')} numerically."
    if observed is None:
        blocks.append(paragraph(no_quantile))
    else:
        blocks.append(paragraph(no_quantile, "The log-likelihood is"))
        blocks += _displayed([found.loglik], found.loglik_glossary, key)
    redundant = redundancy_notes(PlainModel(law), {}, held_values(PlainModel(law), {}))
    return [*blocks, paragraph(*(sentence(note, named.voice) for note in redundant))]
