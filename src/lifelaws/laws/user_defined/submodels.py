"""The sub-models that a user declares for a formula, and their numerical check."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError, suggest
from lifelaws.laws import catalogue
from lifelaws.laws.core import spelling
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.layer import Layer, Reduction
from lifelaws.laws.core.parameter import Parameter

_INNER = "log_logistic"  # the baseline inside a generator while it is checked
_LOG_ODDS = np.linspace(-6, 6, 13)
_FAR = 20.0  # the coordinate at which a limit is checked
_STARTS, _ITERATIONS = 16, 80
_SAME, _SAME_IN_THE_LIMIT = 1e-7, 1e-4  # in log odds
_INDEPENDENT = 1e-5  # the smallest singular value, relative to the largest, that counts as a parameter


def _value(spec: Parameter, given: Any, specs: Mapping[str, Parameter]) -> float | str:
    if other := spelling.declared(str(given), specs):
        if other == spec.name or (specs[other].lower, specs[other].upper) != (spec.lower, spec.upper):
            raise InputError(f"{spec.name} can equal only another parameter with the same domain")
        return other
    try:
        number = float(given)
    except (TypeError, ValueError):
        raise InputError(f"{spec.name} must be a number, inf or another parameter, not {given!r}") from None
    if not spec.lower <= number <= spec.upper:
        raise InputError(
            f"{spec.name} = {number:g} is impossible: it needs {spec.domain()}, or an end of that"
        )
    if spec.shift and number:
        raise InputError(f"the threshold {spec.name} can be held only at 0")
    return number


def _reduction(layer: Layer, into: str, given: Any) -> Reduction:
    if not isinstance(given, Mapping) or not given:
        raise InputError("give the values that lead to it, such as {c: 1}")
    specs = {spec.name: spec for spec in layer.parameters}
    inside: list[tuple[str, float | str]] = []
    limits: list[tuple[str, float | str]] = []
    for written, value in given.items():
        if not (name := spelling.declared(str(written), specs)):
            raise InputError(f"'{written}' is not a parameter. {suggest(written, specs)}")
        value = _value(specs[name], value, specs)
        (limits if value in (specs[name].lower, specs[name].upper) else inside).append((name, value))
    if any(other in dict(inside + limits) for _, other in inside):
        raise InputError("a parameter can equal only one that stays free")
    return Reduction((*inside, *limits), into, len(inside) + len(limits[:1]))


def _template(layer: Layer, name: str) -> str:
    """The sub-model's name as a reduction holds it."""
    template = re.sub(r"\s", "", name)
    if layer.is_baseline:
        return catalogue.family(template).name
    if not re.fullmatch(r"(\w+\()*G\)*", template):
        raise InputError("a generator's sub-model is G itself, or generators of it such as exponentiated(G)")
    return re.sub(r"\bG\b", "{}", template)


def _rank(slopes: Array) -> int:
    sizes = np.linalg.svd(slopes, compute_uv=False)
    return int((sizes > _INDEPENDENT * max(1.0, sizes.max(initial=0))).sum())


class _Restricted:
    """A law with some of its coordinates held, as a linear map from the others."""

    def __init__(self, law: Family, names: Mapping[str, str], reduction: Reduction, inner: int) -> None:
        self.law = law
        self.origin, self.basis = np.zeros(len(law.parameters)), np.eye(len(law.parameters))
        self.basis[:inner] = 0
        self.heading = np.zeros(len(law.parameters))  # 1 or -1 for a coordinate that tends to an end
        for own, value in reduction.values:
            i = law.parameters.index(names[own])
            if isinstance(value, str):
                self.basis[law.parameters.index(names[value]), i] = 1
            elif value in (law.specs[i].lower, law.specs[i].upper):
                self.heading[i] = 1 if value == law.specs[i].upper else -1
                self.origin[i] = _FAR * self.heading[i]
            else:
                self.origin[i] = law.specs[i].coordinate(value)
            if own in reduction.held:
                self.basis[i] = 0

    @np.errstate(all="ignore")
    def nearest(self, times: Array, tolerance: float) -> tuple[float, Array, Array]:
        """The member with the log odds of `_LOG_ODDS` at these times, by Levenberg and Marquardt's method
        from several starts: its largest miss, its coordinates, and its slopes in those that are free."""
        count, first = len(self.origin), np.full(_STARTS, times[0])
        scatter = 2 * np.sin(np.arange(_STARTS * count) ** 2.0).reshape(_STARTS, count)
        theta = trial = self.origin + scatter @ self.basis
        misses, slopes = np.full((_STARTS, len(times)), 1e6), np.zeros((_STARTS, len(times), count))
        damping = np.ones(_STARTS)
        for _ in range(_ITERATIONS):
            odds, gradient = self.law.gradient_at("log_odds", times, trial, first)
            # On the asinh scale, a start whose law lies far from the times has no huge residuals.
            miss, gradient = np.arcsinh(odds) - np.arcsinh(_LOG_ODDS), gradient / np.hypot(1, odds)[..., None]
            better = ((miss**2).sum(axis=1) < (misses**2).sum(axis=1)) & np.isfinite(gradient).all(
                axis=(1, 2)
            )
            theta = np.where(better[:, None], trial, theta)
            misses[better], slopes[better] = miss[better], gradient[better] @ self.basis.T
            if np.abs(misses).max(axis=1).min() < tolerance / 10:
                break
            damping = np.clip(damping * np.where(better, 0.1, 10), 1e-10, 1e10)
            normal = slopes.mT @ slopes + damping[:, None, None] * np.eye(count)
            step = (np.linalg.pinv(normal) @ (slopes.mT @ misses[..., None]))[..., 0]
            trial = theta - step @ self.basis
        best = np.abs(misses).max(axis=1).argmin()
        return float(np.abs(misses[best]).max()), theta[best], slopes[best]


def _check(layer: Layer, reduction: Reduction, smaller: Family) -> None:
    """The restricted formula must hold the members of the smaller law, and have no more freedom."""
    law = (
        catalogue.of_baseline(layer)
        if layer.is_baseline
        else catalogue.wrapped(layer, catalogue.family(_INNER))
    )
    inner = len(law.parameters) - len(layer.parameters)
    names = dict(zip((spec.name for spec in layer.parameters), law.names[-1], strict=True))
    restricted = _Restricted(law, names, reduction, inner)
    tolerance = _SAME_IN_THE_LIMIT if restricted.heading.any() else _SAME
    first = np.array([min(1.0, smaller.support.upper / 2)])
    for side in (0.6, -0.6):
        theta = side * np.cos(2.0 * np.arange(len(smaller.parameters)) + 0.5)[None]
        theta[:, :inner] = 0
        times = np.exp(smaller.log_quantile(_LOG_ODDS, theta, first)[0][0])
        miss, found, slopes = restricted.nearest(times, tolerance)
        if not miss < tolerance:
            values = list(smaller.values(theta[0], first[0]).items())[inner:]
            at = ", ".join(f"{name} = {value:.3g}" for name, value in values)
            finding = "with those values the formula is another law"
            if restricted.heading.any():
                finding = "the formula has another limit there, or nears this one too slowly to be checked"
            raise InputError(f"{finding}: no member matches it{at and ' at ' + at}")
        if (found * restricted.heading < 3 * np.abs(restricted.heading)).any():
            raise InputError("it is reached without every one of those parameters tending to the end given")
        if extra := max(
            0, _rank(slopes) - _rank(smaller.gradient_at("log_odds", times, theta, first)[1][0, :, inner:])
        ):
            raise InputError(f"with those values the formula is still a larger family: hold {extra} more")


def with_submodels(layer: Layer, submodels: Any, checked: bool) -> Layer:
    """`submodels` maps a law's name to the values that give it, or to a list of such."""
    if not isinstance(submodels, Mapping):
        raise InputError("submodels maps a law to the values that give it, such as {weibull: {c: 1}}")
    reductions: list[Reduction] = []
    relatives: list[Layer] = []
    for name, ways in submodels.items():
        try:
            template = _template(layer, str(name))
            smaller = catalogue.family(template.format(_INNER))
            if layer.name in (other.name for other in smaller.user_layers):
                raise InputError("a law cannot be made of itself")
            relatives += smaller.user_layers
            for given in ways if isinstance(ways, list) and ways else [ways]:
                reductions.append(_reduction(layer, template, given))
                if checked:
                    _check(layer, reductions[-1], smaller)
        except InputError as error:
            raise InputError(f"the sub-model {name}: {error}") from None
    return replace(layer, reductions=tuple(reductions), relatives=tuple(dict.fromkeys(relatives)))
