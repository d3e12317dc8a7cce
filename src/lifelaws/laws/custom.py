"""Users' own baselines and generators, from a formula."""

import keyword
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array, Program
from lifelaws.errors import InputError, suggest
from lifelaws.laws import catalogue, formula
from lifelaws.laws.layer import Layer
from lifelaws.laws.parameter import Parameter
from lifelaws.laws.public import Law, model
from lifelaws.laws.steps import Typed

Definitions = dict[str, dict[str, Any]]  # for each name, the keywords of `define`
MAX_PARAMETERS = 6
_DOMAINS = {"positive": (0.0, math.inf), "real": (-math.inf, math.inf), "unit": (0.0, 1.0)}
# Variables, and the other columns of result tables.
_RESERVED = {
    "x",
    "G",
    "S",
    "O",
    "n",
    "loglik",
    "status",
    "replicate",
    "events",
    "estimator",
    "exprel",
    "excess",
}


def _parameter(name: str, domain: Any) -> Parameter:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,19}", str(name)):
        raise InputError(
            f"the parameter name {name!r} must be a Latin letter and up to 19 more letters, digits or _"
        )
    if keyword.iskeyword(name) or name in _RESERVED or name in ("exp", "log", "sqrt", "expm1", "log1p"):
        raise InputError(
            f"'{name}' is reserved and cannot name a parameter" + ("; write lam" if name == "lambda" else "")
        )
    if isinstance(domain, str):
        if domain not in _DOMAINS:
            raise InputError(
                f"unknown domain '{domain}' for {name}: use {', '.join(_DOMAINS)} or [lower, upper]. "
                f"{suggest(domain, _DOMAINS)}"
            )
        return Parameter(name, *_DOMAINS[domain])
    try:
        lower, upper = map(float, domain)
    except (TypeError, ValueError):
        raise InputError(
            f"the domain of {name} is one of {', '.join(_DOMAINS)} or [lower, upper], not {domain!r}"
        ) from None
    if not lower < upper:
        raise InputError(f"the domain of {name} is empty: [{lower:g}, {upper:g}]")
    return Parameter(name, lower, upper)


def _trial_points(count: int) -> Array:
    """Coordinates at which a formula is tried: an ordinary point first, then each corner."""
    return np.vstack(
        [
            0.1 * np.cos(np.arange(count)),
            np.array(list(product((1.3, -1.1), repeat=count))) * (1 + 0.1 * np.arange(count)),
        ]
    )


def _fault(cdf: Array, places: Array, variable: str) -> str | None:
    """Why these values, over the whole range of the variable, are not those of a CDF."""
    ordinary = (places > 1e-2) & (places < 3)
    if np.isnan(cdf[ordinary]).any():
        return f"it is undefined at {variable} = {places[ordinary][np.isnan(cdf[ordinary])][0]:.3g}"
    places, cdf = places[~np.isnan(cdf)], cdf[~np.isnan(cdf)]  # far out, a formula may overflow
    if (outside := (cdf < -1e-9) | (cdf > 1 + 1e-9)).any():
        worst = np.flatnonzero(outside)[np.argmin(np.abs(np.log(places[outside])))]
        return f"the CDF is {cdf[worst]:.3g} at {variable} = {places[worst]:.3g}, outside [0, 1]"
    if (drops := np.diff(cdf)).min() < -1e-9:
        return f"the CDF falls near {variable} = {places[drops.argmin()]:.3g}"
    # Some laws creep towards their ends, so an end counts as missed only where the curve has levelled off.
    if cdf[0] > 1e-6 and cdf[len(cdf) // 8] - cdf[0] < 1e-9:
        return f"the CDF starts at {cdf[0]:.3g}, not at 0"
    if cdf[-1] < 1 - 1e-6 and cdf[-1] - cdf[-len(cdf) // 8] < 1e-9:
        return f"the CDF ends at {cdf[-1]:.3g}, not at 1"
    return None


def _check_is_distribution(layer: Layer, text: str, cumulative_hazard: bool) -> None:
    t = g.symbol("t")
    values = {spec.name: spec.node(g.symbol(f"_{i}")) for i, spec in enumerate(layer.parameters)}
    written = formula.read(text, {"x": g.exp(t), "G": g.sigmoid(t), "S": g.sigmoid(-t), **values})
    program = Program([-g.expm1(-written) if cumulative_hazard else written])
    grid = np.sinh(np.linspace(-1, 1, 1201) * np.arcsinh(300))
    places, variable = (np.exp(grid), "x") if layer.is_baseline else (1 / (1 + np.exp(-grid)), "G")
    for theta in _trial_points(len(layer.parameters)):
        cdf = program({"t": grid, **{f"_{i}": value for i, value in enumerate(theta)}})[0]
        if fault := _fault(np.broadcast_to(cdf, grid.shape), places, variable):
            at = ", ".join(
                f"{spec.name} = {spec.value(v):.3g}" for spec, v in zip(layer.parameters, theta, strict=True)
            )
            raise InputError(
                f"the formula is not a distribution{at and ' at ' + at}: {fault}. Check it, or narrow "
                "the domains"
            )


def _with_time_powers(layer: Layer) -> Layer:
    """Find how the parameters change with the unit of time, by trying the usual powers."""
    law = catalogue.of_baseline(layer)
    theta = _trial_points(len(layer.parameters))[0]
    t = law.chain.invert(np.linspace(-3, 3, 7), theta)
    expected = law.chain.evaluate("log_odds", t, theta)
    options = [
        (0, -1, 1, -2, 2) if spec.real or (spec.lower, spec.upper) == (0, math.inf) else (0,)
        for spec in layer.parameters
    ]
    powers = np.array(list(product(*options)), dtype=float)
    with np.errstate(invalid="ignore"):
        fits = (
            np.abs(law.chain.evaluate("log_odds", t + 0.7, (theta + 0.7 * powers)[:, None]) - expected) < 1e-8
        ).all(axis=1)
    if not fits.any():
        return layer  # not a scale family
    found = zip(layer.parameters, powers[fits.argmax()], strict=True)
    return replace(layer, parameters=tuple(replace(spec, time_power=float(power)) for spec, power in found))


def define(
    name: str,
    *,
    parameters: Mapping[str, str | Sequence[float]] | Sequence[str],
    cdf: str | None = None,
    cumhazard: str | None = None,
    generator: str | None = None,
    title: str | None = None,
) -> Law | None:
    """Add a baseline, by its `cdf` or `cumhazard` in x, or a `generator`, by its CDF in G and S = 1 - G.

    `parameters` maps names to "positive", "real", "unit" or (lower, upper); a list of names means all
    positive. The name then works wherever a built-in one does. Returns the law, or None for a generator.
    """
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", str(name)):
        raise InputError(
            f"the name {name!r} must be a lower-case letter and up to 39 more letters, digits or _"
        )
    if catalogue.is_built_in(name):
        raise InputError(f"'{name}' is a built-in name; choose another")
    given = [text for text in (cdf, cumhazard, generator) if text is not None]
    if len(given) != 1 or not isinstance(given[0], str):
        raise InputError("give exactly one formula, as text: cdf, cumhazard or generator")
    domains = parameters if isinstance(parameters, Mapping) else dict.fromkeys(parameters, "positive")
    if not (generator is None) <= len(domains) <= MAX_PARAMETERS:
        raise InputError(f"a law takes 1 to {MAX_PARAMETERS} parameters, not {len(domains)}")
    specs, text = tuple(_parameter(*item) for item in domains.items()), given[0]
    variables = {"G", "S"} if generator else {"x"}
    used = formula.check(text, [*sorted(variables), *domains])
    if unused := [
        *(name for name in domains if name not in used),
        *(() if used & variables else sorted(variables)[:1]),
    ]:
        raise InputError(f"the formula does not use {', '.join(unused)}")
    step = Typed("generator" if generator else "cumhazard" if cumhazard else "cdf", text)
    layer = Layer(name, title or name.replace("_", " ").capitalize(), specs, (step,), user_defined=True)
    _check_is_distribution(layer, text, cumulative_hazard=cumhazard is not None)
    catalogue.DEFINED[name] = layer if generator else _with_time_powers(layer)
    return None if generator else model(name)


def define_all(definitions: Definitions) -> None:
    for name, definition in definitions.items():
        define(name, **definition)
