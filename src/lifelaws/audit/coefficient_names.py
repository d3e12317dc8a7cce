"""What a paper's table may call a coefficient, and what it may print of one."""

import re
from collections.abc import Sequence

from lifelaws.errors import InputError
from lifelaws.inference.effects.labels import Labelled

# As in age_ratio_lower. The longest come first, since they end as the others do.
OF_A_COEFFICIENT = {
    "ratio_lower": "lower limit of the ratio",
    "ratio_upper": "upper limit of the ratio",
    "ratio": "ratio",
    "se": "SE",
    "lower": "lower limit",
    "upper": "upper limit",
    "p": "p-value",
}


def _bare(text: str) -> str:
    """R keeps the backticks around a name, and papers write an interaction with any of these signs."""
    return re.sub("[*×]", ":", re.sub(r"[\s`]", "", text)).casefold()


def _orders(name: str, one: Labelled) -> set[str]:
    """The two sides of an interaction may be exchanged."""
    sides = _bare(name).split(":")
    return {":".join(sides), *([":".join(sides[::-1])] if len(sides) == len(one.covariates) == 2 else [])}


def _spellings(one: Labelled, every: Sequence[Labelled]) -> set[str]:
    """Ours, as group[T.B] and group = B; R's, as groupB; and the term's, if it has only this one."""
    names = [one.column, one.label, one.label.replace(" = ", ""), re.sub(r"\[T\.(.*?)\]", r"\1", one.column)]
    if one.term and sum((other.on, other.term) == (one.on, one.term) for other in every) == 1:
        names += [one.term, *(one.covariates if one.reference else ())]
    return {
        prefix + order
        for name in names
        for order in _orders(name, one)
        for prefix in ("", _bare(f"{one.on}:"))
    }


def coefficient_quantity(text: str, every: Sequence[Labelled]) -> str | None:
    """The coefficient's name, and then any part, as in time:age_se."""
    readings = [(text, "")]
    for part in OF_A_COEFFICIENT:
        if found := re.fullmatch(rf"(.+)[_ ]{part.replace('_', '[_ ]')}", text, re.IGNORECASE):
            readings.append((found[1], part))
    for stem, part in readings:
        meant = [one for one in every if one.name == stem] or [
            one for one in every if _bare(stem) in _spellings(one, every)
        ]
        if len(meant) > 1:
            raise InputError(f"{stem!r} may be {' or '.join(one.name for one in meant)}. Write which.")
        if meant and part.startswith("ratio") and not meant[0].ratio:
            raise InputError(f"the exponential of {meant[0].name} is no ratio.")
        if meant:
            return "_".join(filter(None, [meant[0].name, part]))
    return None


def split_quantity(quantity: str, names: Sequence[str] = ()) -> tuple[str, str]:
    """The name, and the part if there is one."""
    part = next((part for part in OF_A_COEFFICIENT if quantity.endswith(f"_{part}")), "")
    return (quantity.removesuffix(f"_{part}"), part) if part and quantity not in names else (quantity, "")
