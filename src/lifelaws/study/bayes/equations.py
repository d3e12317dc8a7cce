"""The priors and the posterior of a model, as equations with the sentences that join them."""

from collections.abc import Sequence

from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.blocks import equation, paragraph
from lifelaws.study.bayes.posteriors import Shown

_PRIORS_ON_A_LINE, _KERNEL_CHARACTERS = 3, 130
_SECOND_ARGUMENTS = {
    "gamma": "A gamma prior is given by its shape and rate.",
    "normal": "A normal prior is given by its mean and variance.",
    "lognormal": "A lognormal prior is given by the mean and variance of the logarithm.",
}


def _aligned(lines: Sequence[str]) -> str:
    return lines[0] if len(lines) == 1 else r"\begin{aligned} &" + r" \\ &".join(lines) + r" \end{aligned}"


def prior_equation(statements: Sequence[str], key: str = "") -> str:
    size = _PRIORS_ON_A_LINE
    lines = [r", \quad ".join(statements[i : i + size]) + "," for i in range(0, len(statements), size)]
    return equation(_aligned([*lines[:-1], lines[-1][:-1] + "."]), key)


def conventions(families: Sequence[str]) -> str:
    return " ".join(text for family, text in _SECOND_ARGUMENTS.items() if family in families)


def _kernel(one: Shown) -> str:
    priors = one.posterior.priors
    left = rf"\pi({', '.join(map(one.symbol, priors))} \mid \mathrm{{data}}) \propto "
    lines = [(left if one.posterior.status != "improper" else "") + r"e^{\ell}"]
    for factor in (prior.kernel_latex(one.symbol(name)) for name, prior in priors.items()):
        if len(lines[-1] + factor) > _KERNEL_CHARACTERS:
            lines.append(rf"\qquad \times {factor}")
        elif factor != "1":
            lines[-1] += rf" \, {factor}"
    return _aligned([*lines[:-1], lines[-1] + "."])


def posterior_blocks(one: Shown, loglik: str, key: str) -> list[str]:
    """`loglik` refers to the equation of the log-likelihood."""
    found, law = one.posterior, one.comparison.law(one.fit)
    statements = [prior.latex(one.symbol(name)) for name, prior in found.priors.items()]
    held = [f"${one.symbol(name)}$ held at {value:g}" for name, value in found.held.items()]
    priors = "the independent priors are" if len(statements) > 1 else "the prior is"
    narrower = [
        f"${spec_symbol}$"
        for spec in law.family.specs
        if (prior := found.priors.get(spec.name)) and (spec_symbol := law.symbol(spec.name))
        if spec.shift
        or prior.support[0] < spec.lower
        or (prior.support[1] > spec.upper and not prior.is_flat)
    ]
    domain = f"It is 0 outside the domain of {listed(narrower)}." if narrower else ""
    lead = f"With $\\ell$ the log-likelihood {loglik}, the posterior density is"
    if found.status == "improper":
        lead = f"With $\\ell$ the log-likelihood {loglik}, a posterior density would be proportional to"
        domain = "This has no finite integral, so there is none."
    return [
        paragraph(f"For {one.title}{f', with {listed(held)}' if held else ''}, {priors}"),
        prior_equation(statements, f"{key}-priors"),
        paragraph(lead),
        equation(_kernel(one), f"{key}-posterior"),
        paragraph(domain),
    ]
