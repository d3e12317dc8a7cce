"""The law of one unit under effects: the model's law, with a further layer for time, hazard and odds."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.graph import Node
from lifelaws.laws.catalogue import wrapped
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.in_unit import Points, converted, in_unit, plain, plain_coordinates
from lifelaws.laws.core.layer import Layer
from lifelaws.laws.core.member import Member
from lifelaws.laws.core.members import Members, member_at
from lifelaws.laws.core.parameter import FIRST, Parameter
from lifelaws.laws.core.steps import Formula, Scale, Step, TimeFactor

_STEPS: dict[str, Step] = {  # in the order in which they act
    "time": TimeFactor("time_ratio"),
    "hazard": Formula(Scale.HAZARD, Scale.HAZARD, "hazard_ratio*H"),
    "odds": Formula(Scale.ODDS, Scale.ODDS, "odds_ratio*O"),
}
RATIOS = tuple(_STEPS)


def _layer(on: str) -> Layer:
    return Layer(f"{on}_ratio", f"{on.capitalize()}-scaled", (Parameter(f"{on}_ratio"),), (_STEPS[on],))


@dataclass(frozen=True)
class UnitLaw:
    """A unit is described by its *slots*: the coordinates of `family`, each linear in the covariates.

    Effects act inside a cure, on those who are not cured. A threshold that effects move has no first failure
    to be relative to, so its slot is its logarithm, before any effect on time.
    """

    law: Family
    effects: tuple[str, ...]  # what each acts on
    log_unit: float | None = None  # of the times, if signed parameters are measured in it
    near: Points = ()  # as in `FamilyInUnit`

    @cached_property
    def ratios(self) -> tuple[str, ...]:
        return tuple(on for on in RATIOS if on in self.effects)

    @cached_property
    def family(self) -> Family:
        layers = [*map(_layer, self.ratios), *(self.law.layers[-1:] if self.law.cured else ())]
        law = reduce(lambda inner, layer: wrapped(layer, inner), layers, self.law.uncured)
        return law if self.log_unit is None else in_unit(law, self.log_unit, self.near, self.effects)

    @cached_property
    def in_any_unit(self) -> "UnitLaw":
        """One that has the same graphs, to which the unit of time is only an input."""
        return self if self.log_unit is None else replace(self, log_unit=0.0, near=())

    @cached_property
    def slots(self) -> dict[str, int]:
        """Of each parameter of the law, and of each ratio by what it acts on."""
        inner = self.law.uncured.parameters
        return {name: i for i, name in enumerate([*inner, *self.ratios, *self.law.parameters[len(inner) :]])}

    @cached_property
    def varying(self) -> tuple[int, ...]:
        return tuple(self.slots[on] for on in self.effects)

    @cached_property
    def moved_threshold(self) -> int | None:
        """Its slot, if effects move a threshold."""
        name = self.law.threshold
        return self.slots[name] if name and {name, "time"} & set(self.effects) else None

    @cached_property
    def specs(self) -> tuple[Parameter, ...]:
        """Of the slots."""
        moved = self.moved_threshold
        return tuple(replace(s, shift=False) if i == moved else s for i, s in enumerate(self.family.specs))

    @cached_property
    def _threshold_slots(self) -> list[int]:
        """Those whose sum is the log of a unit's own threshold."""
        if self.moved_threshold is None:
            return []
        return [self.moved_threshold, *([self.slots["time"]] if "time" in self.ratios else [])]

    def ratio(self, on: str) -> str:
        """What the exponential of a coefficient is; empty where it is no ratio."""
        spec = self.specs[self.slots[on]]
        if on in self.ratios:
            return f"{on} ratio"
        if on == self.law.cured:
            return "hazard ratio" if spec.link_sign < 0 else "odds ratio of cure"
        return {(0.0, math.inf): f"ratio of {on}", (0.0, 1.0): f"odds ratio of {on}"}.get(
            (spec.lower, spec.upper), ""
        )

    def in_slots(self, function: Node) -> Node:
        """One of the chain's graphs, with its coordinates standing for the slots."""
        if self.moved_threshold is None:
            return function
        names = self.family.chain.coordinates
        log_threshold = sum((g.symbol(names[i]) for i in self._threshold_slots), start=g.ZERO)
        return g.substitute(function, {names[self.moved_threshold]: g.ZERO, FIRST: 2 * g.exp(log_threshold)})

    @np.errstate(over="ignore")
    def arguments(self, slots: Array, first: Array | float) -> tuple[Array, Array]:
        """The `theta` and `first` of `family`. A moved threshold lies half way to a `first` of its own."""
        if self.moved_threshold is None:
            return slots, np.broadcast_to(first, slots.shape[:-1])
        theta = np.where(np.arange(slots.shape[-1]) == self.moved_threshold, 0, slots)
        return theta, 2 * np.exp(slots[..., self._threshold_slots].sum(axis=-1))

    def in_slot_terms(self, gradient: Array) -> Array:
        """A gradient of `family` at `arguments`, as one in the slots."""
        if self.moved_threshold is None:
            return gradient
        found = np.where(np.arange(gradient.shape[-1]) == self.moved_threshold, 0, gradient)
        found[..., self._threshold_slots] += 2 * gradient[..., self.moved_threshold, None]
        return found

    @np.errstate(all="ignore")
    def relative_to(self, slots: Array, first: Array) -> Array:
        """The coordinates of `family` against a given first failure, which a threshold is kept short of."""
        if self.moved_threshold is None:
            return slots
        theta, share = (
            slots.copy(),
            np.minimum(slots[:, self._threshold_slots].sum(axis=1) - np.log(first), -1e-6),
        )
        theta[:, self.moved_threshold] = share - np.log(-np.expm1(share))
        return theta

    def from_relative(self, theta: Array, first: Array) -> Array:
        if self.moved_threshold is None:
            return theta
        slots, ratio = theta.copy(), theta[:, self._threshold_slots[1:]].sum(axis=1)
        slots[:, self.moved_threshold] = (
            np.log(first) - np.logaddexp(0, -theta[:, self.moved_threshold]) - ratio
        )
        return slots

    def converted(self, other: "UnitLaw", log_factor: float, slots: Array) -> Array:
        """The slots in `other`, the same law for times multiplied by a factor."""
        moved = converted(self.family, other.family, log_factor, slots)
        if self.moved_threshold is not None:
            moved[..., self.moved_threshold] += log_factor
        return moved

    def members(self, slots: Array, first: float) -> Members:
        return Members(self.family, *self.arguments(slots, first))

    def member(self, slots: Array, first: float) -> Member:
        theta, own_first = self.arguments(slots, first)
        return member_at(plain(self.family), plain_coordinates(self.family, theta), own_first)

    def generic_slots(self, variant: int = 0) -> Array:
        """Values at which nothing special happens, for times near 1."""
        slots = 0.4 * np.sin((1.0 + 2.0 * np.arange(len(self.slots))) * (1 + variant) ** 1.5)
        if self.moved_threshold is not None:
            slots[self.moved_threshold] += math.log(self.generic_first) - 2
        return slots

    @property
    def generic_first(self) -> float:
        return min(1.0, self.law.support.upper / 2)

    @np.errstate(all="ignore")
    def sensitivity(self, slots: Array) -> Array:
        """How the log odds at a spread of times move with each slot: (unit, time, slot). Times at which they
        cannot be computed give 0."""
        family, (theta, first) = self.family, self.arguments(slots, self.generic_first)
        inner = theta[:, None, : len(family.uncured.parameters)]
        log_time = family.uncured.chain.invert(np.linspace(-7, 7, 16), inner, first=first[:, None])
        found = self.in_slot_terms(family.gradient_in_log_time("log_odds", log_time, theta, first)[1])
        return np.where(np.isfinite(found).all(axis=2, keepdims=True), found, 0)
