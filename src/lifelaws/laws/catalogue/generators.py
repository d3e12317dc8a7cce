"""The built-in generators. G is the CDF of the law inside, and S = 1 - G."""

from lifelaws.laws.core.layer import Layer, reduces
from lifelaws.laws.core.parameter import Parameter as P
from lifelaws.laws.core.steps import (
    LARGEST_GAMMA_SHAPE,
    Formula,
    IncompleteBeta,
    IncompleteGamma,
    Reciprocal,
    Scale,
    TimePower,
    Typed,
)


def _cdf_power(name: str) -> Formula:
    """F = G^name"""
    return Formula(Scale.REVERSED, Scale.REVERSED, f"{name}*R")


def _survival_power(name: str) -> Formula:
    """1 - F = S^name"""
    return Formula(Scale.HAZARD, Scale.HAZARD, f"{name}*H")


def _odds(text: str) -> tuple[Formula]:
    """A generator given by its odds F/(1 - F), in terms of O = G/S."""
    return (Formula(Scale.ODDS, Scale.ODDS, text),)


_GAMMA_SHAPE = (P("a", cap=LARGEST_GAMMA_SHAPE),)
_PROBABILITY = (P("p", upper=1),)

_ALL = [
    Layer("exponentiated", "Exponentiated", (P("a"),), (_cdf_power("a"),), (reduces("{}", a=1),)),
    Layer(
        "marshall_olkin",
        "Marshall-Olkin",
        (P("p"),),
        _odds("O/p"),
        (reduces("{}", p=1),),
    ),
    Layer(
        "exponentiated_generalized",
        "Exponentiated generalized",
        (P("a"), P("b")),
        (_survival_power("a"), _cdf_power("b")),
        (reduces("exponentiated({})", a=1),),
    ),
    Layer(
        "kumaraswamy",
        "Kumaraswamy",
        (P("a"), P("b")),
        (_cdf_power("a"), _survival_power("b")),
        (reduces("exponentiated({})", b=1),),
    ),
    Layer(
        "beta", "Beta", (P("a"), P("b")), (IncompleteBeta("a", "b"),), (reduces("exponentiated({})", b=1),)
    ),
    Layer(
        "mcdonald",
        "McDonald",
        (P("a"), P("b"), P("c")),
        (_cdf_power("c"), IncompleteBeta("a/c", "b")),
        (reduces("beta({})", c=1), reduces("kumaraswamy({})", c="a")),
    ),
    Layer(
        "zografos_balakrishnan",
        "Zografos-Balakrishnan",
        _GAMMA_SHAPE,
        (IncompleteGamma(Scale.HAZARD, "a"),),
        (reduces("{}", a=1),),
    ),
    Layer(
        "ristic_balakrishnan",
        "Ristić-Balakrishnan",
        _GAMMA_SHAPE,
        (IncompleteGamma(Scale.REVERSED, "a"),),
        (reduces("{}", a=1),),
    ),
    Layer("weibull_g", "Weibull-G", (P("a"), P("b")), (Formula(Scale.ODDS, Scale.HAZARD, "a*O^b"),)),
    Layer(
        "odd_log_logistic",
        "Odd log-logistic",
        (P("a"),),
        _odds("O^a"),
        (reduces("{}", a=1),),
    ),
    Layer(
        "transmuted",
        "Transmuted",
        (P("lam", -1, 1, closed=True),),
        _odds("O*(1 + lam + O)/(1 + (1 - lam)*O)"),
        (reduces("{}", lam=0),),
    ),
    Layer("topp_leone", "Topp-Leone", (P("a"),), (_survival_power("2"), _cdf_power("a"))),
    Layer(
        "alpha_power",
        "Alpha power",
        (P("alpha"),),
        _odds("O*exprel(-log(alpha)*G)/exprel(log(alpha)*S)"),
        (reduces("{}", alpha=1),),
    ),
    Layer(
        "poisson_max",
        "Poisson maximum",
        (P("lam"),),
        _odds("(1 - exp(-lam*G))/(exp(lam*S) - 1)"),
        (reduces("{}", lam=0),),
    ),
    Layer(
        "poisson_min",
        "Poisson minimum",
        (P("lam"),),
        _odds("(exp(lam*G) - 1)/(1 - exp(-lam*S))"),
        (reduces("{}", lam=0),),
    ),
    Layer(
        "logarithmic_max",
        "Logarithmic maximum",
        _PROBABILITY,
        _odds("log(1 + p/(1 - p + 1/O))/log(1 + p*S/(1 - p))"),
        (reduces("{}", p=0),),
    ),
    Layer(
        "logarithmic_min",
        "Logarithmic minimum",
        _PROBABILITY,
        _odds("log(1 + p*G/(1 - p))/log(1 + p/(1 - p + O))"),
        (reduces("{}", p=0),),
    ),
]
# Users' own laws may take these names, which are also those of baselines in the literature.
_OPEN = [
    Layer("sine", "Sine", (), (Typed("generator", "sin(pi/2*G)"),)),
    Layer("cosine", "Cosine", (), (Typed("generator", "1 - cos(pi/2*G)"),)),
    Layer("tangent", "Tangent", (), (Typed("generator", "tan(pi/4*G)"),)),
    Layer(
        "arctangent",
        "Arctangent",
        (P("alpha"),),
        (Typed("generator", "1 - atan(alpha*S)/atan(alpha)"),),
        (reduces("{}", alpha=0),),
    ),
    Layer("inverse", "Inverse", (), (Reciprocal(),)),
    Layer("power", "Power", (P("c"),), (TimePower("c"),), (reduces("{}", c=1),)),
]
OPEN_NAMES = {layer.name for layer in _OPEN}
GENERATORS = {layer.name: layer for layer in (*_ALL, *_OPEN)}
