"""Whether one model with effects lies within another, from their laws and their columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.model import Model
from lifelaws.laws.catalogue import relations
from lifelaws.laws.core.family import Family

_WITHIN = 1e-8  # the share of a column that may lie outside a span


@dataclass(frozen=True, eq=False)
class Structure:
    """`designs` are by what each acts on. To those `unpinned`, a constant can be added."""

    law: Family
    designs: Mapping[str, Array] = field(default_factory=dict)
    intercepts: frozenset[str] = frozenset()
    unpinned: frozenset[str] = frozenset()


def structure_of(model: Model) -> Structure | None:
    law = getattr(model, "law", None)
    return getattr(model, "structure", law and Structure(law))


def _spans(outer: Array, inner: Array, with_constant: bool) -> bool:
    if with_constant:
        outer, inner = outer - outer.mean(axis=0), inner - inner.mean(axis=0)
    basis = np.linalg.qr(outer)[0]
    rest = inner - basis @ (basis.T @ inner)
    return bool((np.linalg.norm(rest, axis=0) <= _WITHIN * np.linalg.norm(inner, axis=0)).all())


def _role(law: Family, on: str) -> tuple[str, str] | str:
    """The layer of a parameter, and its name there."""
    for layer, names in zip(law.layers, law.names, strict=True):
        if on in names:
            return layer.name, layer.parameters[names.index(on)].name
    return on


def _in_baseline(outer: Family, inner: Family, on: str) -> bool:
    """Whether a parameter is the scale of both baselines, as of a Weibull law and of its Rayleigh case."""
    return all(
        on in law.names[0] and law.specs[law.parameters.index(on)].time_power == 1 for law in (outer, inner)
    )


def same(first: Structure, second: Structure | None) -> bool:
    return (
        second is not None
        and first.law.expression == second.law.expression
        and first.designs.keys() == second.designs.keys()
        and all(np.array_equal(matrix, second.designs[on]) for on, matrix in first.designs.items())
    )


def place(outer: Structure, inner: Structure | None) -> str | None:
    """As `Model.contains`."""
    if inner is None:
        return None
    same_law = outer.law.expression == inner.law.expression
    found = "interior" if same_law else relations.nesting(outer.law, inner.law)
    roles = {_role(outer.law, on): on for on in outer.designs}
    for on, matrix in inner.designs.items():
        ours = on if _in_baseline(outer.law, inner.law, on) else roles.get(_role(inner.law, on), "")
        if ours not in outer.designs or (on in inner.intercepts and ours not in outer.unpinned):
            return None
        if not _spans(outer.designs[ours], matrix, ours in outer.unpinned or on in inner.unpinned):
            return None
    # At a sub-model that is closed under an effect, an intercept does only what its parameters can do.
    if found and not same_law and outer.intercepts - inner.intercepts:
        return "boundary"
    return found
