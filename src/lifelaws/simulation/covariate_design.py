"""The covariates of a simulation's units. They are the same in every replicate."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from lifelaws.errors import InputError
from lifelaws.inference.effects.design import level_text
from lifelaws.inference.samples.random_streams import replicate_uniforms

# By covariate, its levels or its distribution; or a list of units.
CovariateDesign = dict[str, Any] | list[dict[str, Any]]
_FORMS = (
    "design gives each covariate a list of levels, or a distribution such as 'normal(mu=50, sigma=10)'; or "
    "it is a table of units"
)
_MOST_LISTED = 8


def _value(name: str, value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if (
        not isinstance(value, str | int | float)
        or not str(value).isprintable()
        or (isinstance(value, float) and not math.isfinite(value))
    ):
        raise InputError(f"a value of {name} must be a finite number or a level, not {value!r:.60}")
    return value


def _distribution(name: str, text: str) -> Any:
    from lifelaws.inference.bayes.priors import parse_prior  # few studies need it

    try:
        prior = parse_prior(text)
    except InputError as error:
        raise InputError(f"{_FORMS}. For {name}: {str(error).replace('prior', 'distribution')}") from None
    if prior.is_flat:
        raise InputError(f"{text!r} is no distribution, so {name} cannot be spread over it")
    return prior.distribution()


def checked_design(design: Any) -> CovariateDesign:
    """In plain values."""
    if hasattr(design, "columns"):
        design = design.to_dict("records")
    if isinstance(design, list | tuple) and design and all(isinstance(unit, Mapping) for unit in design):
        if any(unit.keys() != design[0].keys() for unit in design):
            raise InputError("every unit of the design needs the same covariates")
        return [{str(name): _value(name, value) for name, value in unit.items()} for unit in design]
    if not isinstance(design, Mapping) or not design:
        raise InputError(f"{_FORMS}, not {design!r:.60}")
    found: dict[str, Any] = {}
    for name, values in design.items():
        if isinstance(values, str):
            _distribution(name, values)
        elif not hasattr(values, "__len__") or isinstance(values, Mapping) or not len(values):
            raise InputError(f"{_FORMS}. For {name} it is {values!r:.60}")
        found[str(name)] = values if isinstance(values, str) else [_value(name, one) for one in values]
    return found


def covariates_of(design: CovariateDesign, n: int) -> dict[str, list[Any]]:
    """Levels are crossed, and the units take the combinations in turn. A distribution gives its n evenly
    spaced quantiles, in an order that only its name and n decide."""
    if isinstance(design, list):
        if len(design) > n:
            raise InputError(f"the design lists {len(design):,} units, but n = {n}")
        return {name: [design[i % len(design)][name] for i in range(n)] for name in design[0]}
    levels = {name: values for name, values in design.items() if not isinstance(values, str)}
    if (count := math.prod(map(len, levels.values()))) > n:
        raise InputError(
            f"the design crosses its levels into {count:,} combinations, but n = {n}. To give the units one "
            "by one, pass a DataFrame or a list of units"
        )
    cells = list(product(*levels.values()))
    found = {name: [cells[i % count][j] for i in range(n)] for j, name in enumerate(levels)}
    for name in (name for name in design if name not in levels):
        ranks = replicate_uniforms(0, ["design", name], range(1), n)[0].argsort()
        found[name] = _distribution(name, design[name]).ppf((ranks + 0.5) / n).tolist()
    return found


def design_words(design: CovariateDesign) -> str:
    if isinstance(design, list):
        return f"The units repeat in turn the {len(design):,} listed values of {', '.join(design[0])}."
    parts = [
        f"{name} lies at evenly spaced quantiles of {values}"
        if isinstance(values, str)
        else f"{name} takes in turn {len(values):,} values"
        if len(values) > _MOST_LISTED
        else f"{name} takes in turn the values {', '.join(map(level_text, values))}"
        for name, values in design.items()
    ]
    crossed = ", with all levels crossed" if sum(not isinstance(v, str) for v in design.values()) > 1 else ""
    return f"Over the units, {'; '.join(parts)}{crossed}."
