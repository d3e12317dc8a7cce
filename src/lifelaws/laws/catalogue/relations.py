"""How laws relate: sub-models, limits, and parameters that a composition makes redundant."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from lifelaws.laws.catalogue import family, in_sentence
from lifelaws.laws.catalogue.recognition import PARETO, POWER_FUNCTION
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.layer import INF, Layer, Reduction, reduces

# Limits in which parameters of several layers move together, in the composition's generic names.
# The search fixes the first parameter of each near its limit. `into` is a model, or words after a "=".
_JOINT_LIMITS = {
    "nadarajah_haghighi": [reduces("=Gompertz with alpha = beta", alpha=INF, lam=0)],
    "exponentiated(nadarajah_haghighi)": [
        reduces("=generalized Gompertz with alpha = beta", alpha=INF, lam=0),
        reduces("frechet", a=INF, alpha=0, lam=INF),
    ],
    "exponentiated_generalized(nadarajah_haghighi)": [
        reduces("generalized_gompertz", alpha=INF, lam=0),
        reduces("exponentiated(weibull)", a=0, lam=INF),
        reduces("exponentiated(lomax)", a=INF, alpha=0),
        reduces("frechet", b=INF, alpha=0, a=INF, lam=INF),
    ],
    "exponentiated(weibull)": [
        reduces("frechet", a=INF, shape=0, scale=0),
        reduces(POWER_FUNCTION, a=0, shape=INF),
    ],
    "exponentiated(lomax)": [reduces("frechet", a=INF, scale=0)],
    "marshall_olkin(gompertz)": [reduces("marshall_olkin(exponential)", p=0, alpha=0)],
    "marshall_olkin(weibull)": [reduces("log_logistic", p=0, scale=INF)],
    "marshall_olkin(exponential)": [reduces("=log-logistic with shape 1", p=0, rate=0)],
    "beta(exponentiated(exponential))": [reduces("zografos_balakrishnan(weibull)", b=INF, rate=0)],
    "gompertz_lindley": [
        reduces("=Lomax with shape 2", mu=0, theta=0),
    ],
    # With ever more and ever slower causes of failure, only the lower tail of their law matters.
    "promotion_cure(exponential)": [reduces("exponential", cured=0, rate=0)],
    **{
        f"promotion_cure({name})": [reduces("weibull", cured=0, scale=INF)]
        for name in ("weibull", "gamma", "log_logistic")
    },
    "burr_xii": [reduces(PARETO, k=0, c=INF)],
}

# What a generator does to any law inside it, at the end of a ridge: where its parameters go, which end of
# the density must then break off, and the words. These only name a limit; no search starts from them.
_LEFT_TRUNCATED = "left-truncated, with a hazard proportional to the {} law's"
_RIGHT_TRUNCATED = "right-truncated, with a CDF proportional to a power of the {} law's"
_POWER_OF_HAZARD = "one whose cumulative hazard is proportional to a power of the {} law's"
_GENERATOR_LIMITS: dict[str, list[tuple[dict[str, float], str | None, str]]] = {
    "beta": [({"a": INF, "b": 0}, "first", _LEFT_TRUNCATED), ({"a": 0, "b": INF}, "last", _RIGHT_TRUNCATED)],
    "kumaraswamy": [({"a": INF, "b": 0}, "first", _LEFT_TRUNCATED), ({"b": INF}, None, _POWER_OF_HAZARD)],
    "mcdonald": [
        ({"a": INF, "b": 0}, "first", _LEFT_TRUNCATED),
        ({"a": INF, "b": 0, "c": INF}, "first", _LEFT_TRUNCATED),
        ({"b": INF, "c": INF}, "last", _RIGHT_TRUNCATED),
    ],
    "weibull_g": [({"a": INF}, None, _POWER_OF_HAZARD)],
    "transmuted": [
        ({"lam": -1}, None, "that of the longer of two {} lifetimes"),
        ({"lam": 1}, None, "that of the shorter of two {} lifetimes"),
    ],
}


@dataclass(frozen=True)
class SpecialCase:
    """`values` are in the law's own names; `held` are those that a search fixes to reach the case."""

    values: tuple[tuple[str, float | str], ...]
    held: tuple[str, ...]
    into: str
    user_layers: tuple[Layer, ...] = ()  # what users' names in `into` stand for

    def is_limit(self, law: Family) -> bool:
        specs = dict(zip(law.parameters, law.specs, strict=True))
        return any(value in (specs[name].lower, specs[name].upper) for name, value in self.values)

    @property
    def joint(self) -> bool:
        return len(self.values) > len(self.held)

    @property
    def law(self) -> Family | None:
        return None if self.into.startswith("=") else family(self.into, self.user_layers)

    @property
    def title(self) -> str:
        return in_sentence(self.law.title) if self.law else self.into[1:]


def _renamed(reduction: Reduction, names: dict[str, str]) -> tuple[tuple[str, float | str], ...]:
    return tuple((names[k], names[v] if isinstance(v, str) else v) for k, v in reduction.values)


@cache
def special_cases(law: Family) -> tuple[SpecialCase, ...]:
    """Every way to reduce some of the layers, and the known joint limits."""
    cases = []
    choices: list[list[Reduction | None]] = [[None, *layer.reductions] for layer in law.layers]
    for choice in list(product(*choices))[1:]:
        values: tuple[tuple[str, float | str], ...] = ()
        held, into = [], ""
        for layer, names, reduction in zip(law.layers, law.names, choice, strict=True):
            into = (reduction.into if reduction else layer.name + ("({})" if into else "")).format(into)
            if reduction:
                own = {spec.name: name for spec, name in zip(layer.parameters, names, strict=True)}
                values += _renamed(reduction, own)
                held += [own[name] for name in reduction.held]
        cases.append(SpecialCase(values, tuple(held), into, law.user_layers))
    if limits := _JOINT_LIMITS.get(law.expression):
        generic = family(law.expression).parameters
        own_names = dict(zip(generic, (name for names in law.names for name in names), strict=True))
        for limit in limits:
            values = _renamed(limit, own_names)
            cases.append(SpecialCase(values, (values[0][0],), limit.into))
    return tuple(cases)


def named_limit(law: Family, ends: Mapping[str, float]) -> SpecialCase | None:
    """The known case in which just these parameters go to these ends."""
    return next((case for case in special_cases(law) if dict(case.values) == ends), None)


def described_limit(law: Family, ends: Mapping[str, float], breaks: Collection[str]) -> str | None:
    """Words, after a "=", for what the outermost generator becomes. `breaks` holds "first" or "last" if
    the density breaks off there."""
    *inner, generator = law.layers
    if not inner or generator.user_defined:
        return None
    pairs = zip(generator.parameters, law.names[-1], strict=True)
    own = {spec.name: ends[name] for spec, name in pairs if name in ends}
    inside = family(law.expression.partition("(")[2][:-1], law.user_layers)
    for values, broken, words in _GENERATOR_LIMITS.get(generator.name, []):
        if values == own and (broken in breaks if broken else not breaks):
            return "=" + words.format(in_sentence(inside.title))
    return None


def has_unnamed_limit(law: Family) -> bool:
    return any(case.law is None for case in special_cases(law))


def _key(law: Family) -> tuple[Layer | str, ...]:
    """A user's name can be defined again, so such a layer is known by its definition."""
    return tuple(
        layer if layer.user_defined else layer.name.replace("weibull_rate", "weibull") for layer in law.layers
    )


@cache
def nesting(outer: Family, inner: Family) -> str | None:
    """Where `inner` lies in `outer`: "interior", "boundary", or None if it is not known to."""
    found = set()
    for case in special_cases(outer):
        if smaller := case.law:
            place = "interior" if _key(smaller) == _key(inner) else nesting(smaller, inner)
            found.add("boundary" if place and case.is_limit(outer) else place)
    return next((place for place in ("interior", "boundary") if place in found), None)


@cache
def redundant(law: Family, fixed: frozenset[str] = frozenset()) -> dict[str, tuple[str, ...]]:
    """Parameters that change the CDF only as others can, each with those others.

    Found numerically: at a generic point, the parameter's derivative of the CDF lies in the span of
    the derivatives before it.
    """
    theta = 0.4 * np.sin(1.0 + 2.0 * np.arange(len(law.parameters)))
    first = min(1.0, law.support.upper / 2)  # any first failure will do for a threshold
    log_time = law.chain.invert(np.linspace(-12, 12, 60), theta, first=first)
    jacobian = law.chain.gradient("log_odds", log_time, theta, first)[1]
    jacobian = jacobian[np.isfinite(jacobian).all(axis=1)]
    found: dict[str, tuple[str, ...]] = {}
    kept: list[int] = []
    for name in (
        name for names in law.names for name in names if name not in fixed and name != law.threshold
    ):
        index = law.parameters.index(name)
        column = jacobian[:, index]
        weights = np.linalg.lstsq(jacobian[:, kept], column)[0]
        if len(column) and np.linalg.norm(column - jacobian[:, kept] @ weights) <= 1e-9 * np.linalg.norm(
            column
        ):
            found[name] = tuple(
                law.parameters[i] for i, w in zip(kept, weights, strict=True) if abs(w) > 1e-6
            )
        else:
            kept.append(index)
    return found
