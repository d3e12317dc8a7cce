"""Laws by name: baselines, the named compositions, and expressions such as kumaraswamy(weibull)."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lifelaws.errors import InputError, suggest
from lifelaws.laws.catalogue.baselines import BASELINES
from lifelaws.laws.catalogue.cures import CURES
from lifelaws.laws.catalogue.generators import GENERATORS, OPEN_NAMES
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.layer import Layer

MAX_GENERATORS = 4


@dataclass(frozen=True)
class Named:
    """A composition known by a name. `parameters` gives its own names in order, each as `name` or
    `name=generic name`."""

    title: str
    expression: str
    parameters: str


NAMED = {
    "marshall_olkin_gompertz": Named("Marshall-Olkin Gompertz", "marshall_olkin(gompertz)", "alpha beta p"),
    "generalized_gompertz": Named("Generalized Gompertz", "exponentiated(gompertz)", "alpha beta p=a"),
    "beta_gompertz": Named("Beta Gompertz", "beta(gompertz)", "alpha beta p=a lam=b"),
    "mcdonald_gompertz": Named("McDonald Gompertz", "mcdonald(gompertz)", "alpha beta p=c lam=a gamma=b"),
    "gompertz_poisson": Named("Gompertz-Poisson", "poisson_max(gompertz)", "alpha beta lam"),
    "gompertz_logarithmic": Named("Gompertz-logarithmic", "logarithmic_max(gompertz)", "alpha beta p"),
    "exponentiated_exponential": Named(
        "Exponentiated exponential", "exponentiated(exponential)", "alpha=a lam=rate"
    ),
    "beta_generalized_exponential": Named(
        "Beta generalized exponential", "beta(exponentiated_exponential)", "alpha lam a b"
    ),
    "exponentiated_weibull_poisson": Named(
        "Exponentiated Weibull-Poisson",
        "poisson_max(exponentiated(weibull_rate))",
        "alpha=a beta=rate gamma=shape theta=lam",
    ),
    "exponentiated_nh": Named("Exponentiated NH", "exponentiated(nadarajah_haghighi)", "alpha lam beta=a"),
    "exponentiated_generalized_nh": Named(
        "Exponentiated generalized NH",
        "exponentiated_generalized(nadarajah_haghighi)",
        "alpha lam beta=a gamma=b",
    ),
    "shifted_exponentiated_weibull": Named(
        "Shifted exponentiated Weibull", "exponentiated(shifted_weibull)", "alpha lam beta=a mu"
    ),
}
DEFAULT_MODELS = (
    "exponential",
    "weibull",
    "gamma",
    "lognormal",
    "log_logistic",
    "lomax",
    "gompertz",
    "nadarajah_haghighi",
    "exponentiated_exponential",
    "flexible_weibull",
    "exponentiated(weibull)",
)
SYNONYMS = {"nh": "nadarajah_haghighi", "loglogistic": "log_logistic", "burr12": "burr_xii"}
_COMMON_WORD = re.compile(
    "Exponenti|Gamma|Log|Flexible|Shifted|Generalized|Beta|Odd|Transmuted|Alpha"
    "|Sine|Cosine|Tangent|Arctangent|Inverse|Power|Mixture cure|Promotion-time"
)

DEFINED: dict[str, Layer] = {}  # users' own layers


def in_sentence(title: str) -> str:
    """A title as it reads after another word: only people's names keep their capital."""
    return title[0].lower() + title[1:] if _COMMON_WORD.match(title) else title


def is_built_in(name: str) -> bool:
    return name not in OPEN_NAMES and any(name in table for table in (BASELINES, GENERATORS, NAMED, SYNONYMS))


def _layers(baselines: bool, defined: Mapping[str, Layer]) -> Mapping[str, Layer]:
    own = {name: layer for name, layer in defined.items() if layer.is_baseline == baselines}
    return {**(BASELINES if baselines else GENERATORS | CURES), **own}


def of_baseline(layer: Layer) -> Family:
    names = tuple(spec.name for spec in layer.parameters)
    return Family(layer.name, layer.title, names, (layer,), (names,))


def wrapped(generator: Layer, inner: Family) -> Family:
    """The inner law keeps its parameters' names. A generator's name that is taken gets the first
    free number: a2, a3."""
    if inner.cured:
        raise InputError(
            f"'{generator.name}' cannot stand outside {inner.name}, whose CDF does not reach 1. A model has "
            "one cure, and it comes first, as in cure(exponentiated(weibull))"
        )
    if generator.is_transform and not inner.on_half_line:
        raise InputError(
            f"'{generator.name}' transforms only a law on all positive times, which {inner.name} is not. "
            "Type the transformed law as a formula, with its `support`"
        )
    names: list[str] = []
    for spec in generator.parameters:
        taken = {*inner.parameters, *names}
        options = (spec.name, *(f"{spec.name}{i}" for i in range(2, len(taken) + 3)))
        names.append(next(name for name in options if name not in taken))
    return Family(
        f"{generator.name}({inner.name})",
        f"{generator.title} {in_sentence(inner.title)}",
        (*inner.parameters, *names),
        (*inner.layers, generator),
        (*inner.names, tuple(names)),
    )


def _named(name: str) -> Family:
    entry = NAMED[name]
    generic = family(entry.expression)
    own = {pair.split("=")[-1]: pair.split("=")[0] for pair in entry.parameters.split()}
    names = tuple(tuple(own[old] for old in layer) for layer in generic.names)
    return Family(name, entry.title, tuple(own.values()), generic.layers, names)


def _innermost(name: str, defined: Mapping[str, Layer]) -> Family:
    name = SYNONYMS.get(name, name)
    baselines, generators = _layers(True, defined), _layers(False, defined)
    if name in NAMED:
        return _named(name)
    if name in baselines:
        return of_baseline(baselines[name])
    if name in generators:
        raise InputError(f"'{name}' is a generator: give it a baseline, as in {name}(weibull)")
    for generator in generators:
        if (rest := name.removeprefix(f"{generator}_")) != name and rest in baselines:
            raise InputError(f"unknown model '{name}'. Did you mean '{generator}({rest})'?")
    raise InputError(f"unknown model '{name}'. {suggest(name, [*baselines, *NAMED])}")


def family(name: str, own: Iterable[Layer] = ()) -> Family:
    """The law with this name, such as "gompertz" or "marshall_olkin(exponentiated(lomax))".

    `own` layers, such as a family's `user_layers`, keep their names whatever this process has defined.
    """
    text = re.sub(r"\s*([()])\s*", r"\1", str(name).strip())
    *outer, inner = text.rstrip(")").split("(")
    if not re.fullmatch(r"([^()]+\()*[^()]+\)*", text) or text.count(")") != len(outer):
        raise InputError(f"cannot read the model {name!r}: write a name, or generator(baseline)")
    if sum(name not in CURES for name in outer) > MAX_GENERATORS:
        raise InputError(f"the model has {len(outer)} generators; the limit is {MAX_GENERATORS}")
    defined = DEFINED | {layer.name: layer for layer in own}
    law, generators = _innermost(inner, defined), _layers(False, defined)
    for generator in reversed(outer):
        if generator not in generators:
            hint = {
                "gamma": "Did you mean 'zografos_balakrishnan' or 'ristic_balakrishnan'?",
                "poisson": "Did you mean 'poisson_max' or 'poisson_min'?",
                "logarithmic": "Did you mean 'logarithmic_max' or 'logarithmic_min'?",
            }.get(generator, suggest(generator, generators))
            raise InputError(f"unknown generator '{generator}'. {hint}")
        law = wrapped(generators[generator], law)
    return law
