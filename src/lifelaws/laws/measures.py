"""The properties that a study can tabulate, by the names that the config uses."""

import re
from collections.abc import Callable

from lifelaws.errors import InputError, suggest
from lifelaws.laws.public import Distribution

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
    "quantile": ("$Q({0})$", lambda dist, p: float(dist.ppf(p))),
}
DEFAULT_MEASURES = ["mean", "variance", "skewness", "kurtosis", "median", "entropy", "hazard_shape"]


def measure(text: str) -> tuple[str, Callable[[Distribution], float | str]]:
    """The heading and the function for a name such as "mean" or "renyi(0.5)"."""
    name, *arguments = [part.strip() for part in re.split(r"[(,]", text.strip().removesuffix(")"))]
    if name not in _MEASURES:
        raise InputError(f"unknown property '{name}'. {suggest(name, _MEASURES)}")
    heading, function = _MEASURES[name]
    needed = len(set(re.findall(r"\{(\d)\}", heading)))
    if len(arguments) != needed or not all(re.fullmatch(r"-?\d*\.?\d+", argument) for argument in arguments):
        raise InputError(f"the property '{name}' takes {needed} numbers in brackets, not {text!r}")
    numbers = [float(argument) if "." in argument else int(argument) for argument in arguments]
    return heading.format(*arguments), lambda dist: function(dist, *numbers)
