"""One layer's functions as expressions: from its textbook entry, or derived from its typed formula."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from lifelaws.laws import catalogue
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member
from lifelaws.laws.equations import expression as ex
from lifelaws.laws.equations.expression import Expr, Integral, Product, Symbol, U, X
from lifelaws.laws.equations.functions import read
from lifelaws.laws.equations.letters import Definition, Letters, abbreviated
from lifelaws.laws.equations.probe import Probe
from lifelaws.laws.equations.simplify import antiderivative, derivative, tidy
from lifelaws.laws.equations.solve import inverses
from lifelaws.laws.equations.textbook import TEXTBOOK

_LEVELS = np.array([0.03, 0.25, 0.5, 0.75, 0.97])
_TRIALS = 10
_MOST_ROOTS = 16
_SPREAD = 1.1  # of the trial coordinates: within it, a typed formula has been checked


@dataclass(frozen=True)
class Forms:
    """In X, which is the time for a baseline and the inner CDF for a generator. A `log_` form is a sum of
    simpler logs; that of a tail is None where the tail is no product."""

    cdf: Expr
    sf: Expr
    pdf: Expr
    hazard: Expr
    log_cdf: Expr | None
    log_sf: Expr | None
    log_pdf: Expr
    definitions: tuple[Definition, ...] = ()

    def substituted(self, changes: Mapping[Expr, Expr]) -> "Forms":
        """The definitions are left as they are."""
        shown = {name: value for name, value in vars(self).items() if isinstance(value, Expr)}
        return replace(self, **{name: ex.substitute(value, changes) for name, value in shown.items()})  # type: ignore[arg-type]


def _probe(layer: Layer, names: Mapping[str, Expr]) -> Probe:
    angles = np.outer(np.arange(1, _TRIALS + 1), np.sqrt(2 + np.arange(len(layer.parameters)) * np.pi))
    trials = [
        {spec.name: float(spec.value(c)) for spec, c in zip(layer.parameters, point, strict=True)}
        for point in _SPREAD * np.cos(angles)
    ]
    values = {names[spec.name]: np.array([[t[spec.name]] for t in trials]) for spec in layer.parameters}
    if not layer.is_baseline:
        return Probe({**values, X: _LEVELS})
    law = catalogue.of_baseline(layer)
    members = [Member(law, trial) for trial in trials]
    levels = np.array([_LEVELS * (1 - member.never_failing) for member in members])
    times = np.array([member.ppf(own) for member, own in zip(members, levels, strict=True)])
    return Probe({**values, X: times, U: levels})


def _integral(integrand: Expr, lower: Expr, letters: Letters) -> Integral:
    over = Symbol(letters.take("ts"))
    return Integral(ex.substitute(integrand, {X: over}), over, lower, X)


def _closed_integral(integrand: Expr, lower: Expr, expected: Expr, probe: Probe) -> Expr | None:
    if (primitive := antiderivative(integrand)) is None:
        return None
    closed = tidy(primitive - ex.substitute(primitive, {X: lower}))
    return closed if probe.agree(closed, expected) else None


def _derived(kind: str, given: Expr, lower: Expr, probe: Probe, letters: Letters) -> tuple[Expr, Expr, Expr]:
    """The CDF, the survival function and the density."""
    if kind == "pdf":
        cdf = _closed_integral(given, lower, U, probe) or _integral(given, lower, letters)
        return cdf, tidy(1 - cdf), given
    if kind == "hazard":
        total = _closed_integral(given, lower, -ex.log(1 - U), probe) or _integral(given, lower, letters)
        return 1 - ex.exp(-total), ex.exp(-total), given * ex.exp(-total)
    if kind == "cumhazard":
        return 1 - ex.exp(-given), ex.exp(-given), derivative(-ex.exp(-given))
    if kind == "sf":
        return tidy(1 - given), given, derivative(-given)
    return given, tidy(1 - given), derivative(given)


def _closed_inverse(cdf: Expr, probe: Probe) -> Expr | None:
    def divides_by_zero(root: Expr) -> bool:
        """Whether a divisor in it changes sign within the parameters' domains."""
        below = (
            base
            for part in ex.subexpressions(root)
            for base, own in ex.factors_of(part)
            if own == ex.MINUS_ONE
        )
        return any(probe.sign(base) == 0 for base in below)

    roots = [root for root in islice(inverses(cdf, U), _MOST_ROOTS) if probe.agree(root, X)]
    return probe.with_positive_factors(min(roots, key=divides_by_zero)) if roots else None


def layer_forms(
    layer: Layer, names: Mapping[str, Expr], lower: Expr, letters: Letters
) -> tuple[Forms, Expr | None]:
    """The layer's functions and, if a closed form is found, its quantile in U. `lower` is the origin."""
    probe = _probe(layer, names)
    variables: dict[str, Expr] = {"x": X} if layer.is_baseline else {"G": X, "S": 1 - X}
    definitions: list[Definition] = []
    if typed := layer.typed:
        derived = _derived(typed.kind, read(typed.text, {**variables, **names}), lower, probe, letters)
        cdf, sf, pdf = map(probe.with_positive_factors, derived)
        probe = probe if layer.is_baseline else probe.knowing(U, cdf)
        quantile = _closed_inverse(cdf, probe)
        (cdf, sf, pdf, hazard), definitions = abbreviated([cdf, sf, pdf, pdf / sf], letters)
    else:
        entry = TEXTBOOK[layer.name]
        given_cdf, given_sf, quantile = (
            read(text, {**variables, "u": U, **names}) if text else None
            for text in (entry.cdf, entry.sf, entry.quantile)
        )
        cdf = given_cdf or 1 - (given_sf or ex.ZERO)
        sf, pdf = given_sf or 1 - cdf, read(entry.pdf, {**variables, **names})
        hazard = pdf / sf
    for name, meaning in definitions:
        probe = probe.knowing(name, meaning)
    pdf, hazard = probe.without_minus(pdf), probe.without_minus(hazard)
    log_cdf, log_sf = (
        probe.logarithm(tail) if isinstance(tail, Product) or ex.argument_of("exp", tail) else None
        for tail in (cdf, sf)
    )
    return Forms(cdf, sf, pdf, hazard, log_cdf, log_sf, probe.logarithm(pdf), tuple(definitions)), quantile
