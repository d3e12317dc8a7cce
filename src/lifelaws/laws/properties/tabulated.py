"""The properties that a study can tabulate, by the names that the config uses."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from lifelaws.errors import InputError, suggest
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.family import Family
from lifelaws.laws.public import Distribution, Law, family_of

# For each name: the column heading, with {0}, {1} for its arguments, and how to compute it.
_MEASURES: dict[str, tuple[str, Callable[..., float | str]]] = {
    "mean": ("Mean", Distribution.mean),
    "variance": ("Variance", Distribution.var),
    "sd": ("SD", Distribution.std),
    "skewness": ("Skewness", Distribution.skewness),
    "kurtosis": ("Kurtosis", Distribution.kurtosis),
    "median": ("Median", Distribution.median),
    "mode": ("Mode", Distribution.mode),
    "bowley": ("Bowley", Distribution.bowley_skewness),
    "moors": ("Moors", Distribution.moors_kurtosis),
    "entropy": ("Entropy", Distribution.entropy),
    "mean_deviation": ("$E|X - \\mu|$", Distribution.mean_deviation),
    "median_deviation": ("$E|X - M|$", lambda dist: dist.mean_deviation("median")),
    "density_shape": ("Density", Distribution.density_shape),
    "hazard_shape": ("Hazard", Distribution.hazard_shape),
    "moment": ("$E(X^{{{0}}})$", Distribution.moment),
    "central_moment": ("$\\mu_{{{0}}}$", Distribution.central_moment),
    "incomplete_moment": (
        "$E(X^{{{0}}}; X \\le {1})$",
        lambda dist, r, x: dist.incomplete_moment(r, upper=x),
    ),
    "order_moment": ("$E(X_{{{0}:{1}}}^{{{2}}})$", Distribution.order_statistic_moment),
    "mgf": ("$M({0})$", Distribution.mgf),
    "renyi": ("Rényi({0})", Distribution.renyi_entropy),
    "quantile": ("$Q({0})$", Distribution.ppf),
    "mean_residual_life": ("$m({0})$", Distribution.mean_residual_life),
    "mean_inactivity_time": ("$\\overline{{m}}({0})$", Distribution.mean_inactivity_time),
    "lorenz": ("$L({0})$", Distribution.lorenz),
    "bonferroni": ("$B({0})$", Distribution.bonferroni),
    "gini": ("Gini", Distribution.gini),
    "value_at_risk": ("VaR({0})", Distribution.ppf),
    "tail_value_at_risk": ("TVaR({0})", Distribution.tail_value_at_risk),
}
_AT_A_PROBABILITY = ("lorenz", "bonferroni", "value_at_risk", "tail_value_at_risk")
_STRESS_STRENGTH = "stress_strength"
_EXPLANATIONS = {
    "mean_residual_life": r"$m(t) = E(X - t \mid X > t)$ is the mean residual life.",
    "mean_inactivity_time": r"$\overline{m}(t) = E(t - X \mid X \leq t)$ is the mean inactivity time.",
    "lorenz": r"$L(p) = E(X; X \leq Q(p))/E(X)$ is the Lorenz curve.",
    "bonferroni": r"$B(p) = E(X \mid X \leq Q(p))/E(X)$ is the Bonferroni curve.",
    "gini": "The Gini index is twice the area between the Lorenz curve and the diagonal.",
    "value_at_risk": "VaR($p$), the value at risk, is the quantile $Q(p)$.",
    "tail_value_at_risk": r"TVaR($p$), the tail value at risk, is $E(X \mid X > Q(p))$.",
    _STRESS_STRENGTH: "$P(Y < X)$ is the chance that the strength $X$ exceeds an independent stress $Y$.",
}
DEFAULT_MEASURES = ["mean", "variance", "skewness", "kurtosis", "median", "entropy", "hazard_shape"]


@dataclass(frozen=True)
class Stress:
    """The law of a stress, and the values given for it. Any that are missing are those of the strength."""

    law: Family
    values: dict[str, float]


def _name(text: str) -> str:
    return text.partition("(")[0].strip()


def _stress_parts(text: str) -> tuple[str | None, dict[str, str]]:
    """The model that a stress names, if any, and its values as typed."""
    found = re.fullmatch(r"\w+\s*\(\s*(?:([^=]+)\(([^()]+)\)|([^()]+))\s*\)", text.strip())
    pairs = [part.split("=") for part in (found[2] or found[3]).split(",")] if found else []
    values = {pair[0].strip(): pair[1].strip() for pair in pairs if len(pair) == 2}
    if not found or len(values) != len(pairs):
        raise InputError(
            f"cannot read the stress in {text!r}: write {_STRESS_STRENGTH}(weibull(shape=2, scale=1)), or "
            f"{_STRESS_STRENGTH}(shape=2) for the same law with that value changed. In a list on one "
            "line, put it in quotes"
        )
    return found[1], values


def stress_model(text: str) -> str | None:
    """The model that a measure names besides the table's own."""
    return _stress_parts(text)[0] if _name(text) == _STRESS_STRENGTH else None


def stress(text: str, law: Family) -> Stress | None:
    """What a stress-strength measure sets against this law. None for any other measure."""
    if _name(text) != _STRESS_STRENGTH:
        return None
    model, values = _stress_parts(text)
    own = family(model) if model else law
    return Stress(own, own.checked(values, complete=model is not None))


def _stress_strength(text: str, dist: Distribution) -> float:
    against = stress(text, family_of(dist.law))
    assert against is not None
    inherited = {} if stress_model(text) else dist.params
    return dist.stress_strength(Law(against.law)(**(inherited | against.values)))


def explanation(text: str) -> str | None:
    """A sentence that defines the measure's heading, where it needs one."""
    return _EXPLANATIONS.get(_name(text))


def measure(text: str) -> tuple[str, Callable[[Distribution], float | str]]:
    """The heading and the function for a name such as "mean" or "renyi(0.5)"."""
    if _name(text) == _STRESS_STRENGTH:
        if model := stress_model(text):
            stress(text, family(model))
        return "$P(Y < X)$", partial(_stress_strength, text)
    name, *arguments = [part.strip() for part in re.split(r"[(,]", text.strip().removesuffix(")"))]
    if name not in _MEASURES:
        raise InputError(f"unknown property '{name}'. {suggest(name, [*_MEASURES, _STRESS_STRENGTH])}")
    heading, function = _MEASURES[name]
    needed = len(set(re.findall(r"\{(\d)\}", heading)))
    if len(arguments) != needed or not all(re.fullmatch(r"-?\d*\.?\d+", argument) for argument in arguments):
        raise InputError(f"the property '{name}' takes {needed} numbers in brackets, not {text!r}")
    numbers = [float(argument) if "." in argument else int(argument) for argument in arguments]
    if name in _AT_A_PROBABILITY and not 0 <= numbers[0] <= 1:
        raise InputError(f"the property '{name}' takes a probability between 0 and 1, not {arguments[0]}")
    return heading.format(*arguments), lambda dist: function(dist, *numbers)
