"""The steps that a law is a chain of, and the scales between which they map.

A law carries one number from step to step: the logarithm of a quantity that runs over (0, inf),
namely time, the cumulative hazard -log S, the odds F/S, or 1/(-log F). Unlike F itself, each of these
holds both tails to full relative accuracy. Every step is increasing, so the log density is the sum
of the steps' log slopes.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from lifelaws.engine import graph as g
from lifelaws.engine import incomplete
from lifelaws.engine.calculus import derivative
from lifelaws.engine.graph import STATE, Node
from lifelaws.laws.core import formula
from lifelaws.laws.core.cure import Cure

_T = g.symbol(STATE)
# Logs of the shapes beyond which rounding shows in the incomplete gamma function and the beta density.
LARGEST_GAMMA_SHAPE, LARGEST_BETA_SHAPE = math.log(1e9), math.log(1e6)


class Scale(Enum):
    TIME = "x"
    HAZARD = "H"
    ODDS = "O"
    REVERSED = "R"  # R = -log F falls as time goes on, so the state is -log R

    @property
    def mirrored(self) -> "Scale":
        """The scale of the negated state, when F and 1 - F change places."""
        return {Scale.HAZARD: Scale.REVERSED, Scale.REVERSED: Scale.HAZARD}.get(self, self)


@dataclass(frozen=True)
class Map:
    """A step in graph form, as functions of the symbol STATE. `log_density` is that of the incoming
    state; a step gives it when it is cheaper or safer than going through `value`. `corrected` is the
    same map with its cancellation errors removed, for a formula that has some: too slow for fits."""

    value: Node
    log_slope: Node
    log_density: Node | None = None
    corrected: "Map | None" = None

    @classmethod
    def of(cls, value: Node, log_density: Node | None = None) -> "Map":
        return cls(value, g.log(derivative(value, STATE)), log_density)

    def substituted(self, values: Mapping[str, Node]) -> "Map":
        return Map(
            g.substitute(self.value, values),
            g.substitute(self.log_slope, values),
            self.log_density and g.substitute(self.log_density, values),
            self.corrected and self.corrected.substituted(values),
        )

    def mirrored(self) -> "Map":
        """The map t -> -value(-t), for the law of 1/X."""

        def negated(function: Node) -> Node:
            return g.substitute(function, {STATE: -_T})

        density = self.log_density and negated(self.log_density)
        return Map(
            -negated(self.value),
            negated(self.log_slope),
            density,
            self.corrected and self.corrected.mirrored(),
        )


def to_odds(scale: Scale, t: Node) -> Node:
    if scale is Scale.ODDS:
        return t
    return g.log_expm1_exp(t) if scale is Scale.HAZARD else -g.log_expm1_exp(-t)


def from_odds(scale: Scale, z: Node) -> Node:
    if scale is Scale.ODDS:
        return z
    return g.log_log1p_exp(z) if scale is Scale.HAZARD else -g.log_log1p_exp(-z)


def conversions(source: Scale, target: Scale) -> list[Map]:
    if source is target:
        return []
    return [Map.of(value) for value in (to_odds(source, _T), from_odds(target, _T)) if value is not _T]


def log_cdf(scale: Scale, t: Node) -> Node:
    return g.log_1m_exp_exp(t) if scale is Scale.HAZARD else -g.softplus(-to_odds(scale, t))


def log_sf(scale: Scale, t: Node) -> Node:
    return g.log_1m_exp_exp(-t) if scale is Scale.REVERSED else -g.softplus(to_odds(scale, t))


def log_hazard(scale: Scale, t: Node) -> Node:
    """The log hazard of the state as a random variable. Adding the steps' log slopes gives that of time."""
    if scale is Scale.HAZARD:
        return t
    return -g.softplus(-t) if scale is Scale.ODDS else -t - g.log_expm1_exp(-t)


def log_density(scale: Scale, t: Node) -> Node:
    return -t - g.exp(-t) if scale is Scale.REVERSED else log_hazard(scale, t) + log_sf(scale, t)


def _variables(scale: Scale) -> dict[str, Node]:
    variables = {scale.value: g.exp(-_T if scale is Scale.REVERSED else _T)}
    return variables | ({"G": g.sigmoid(_T), "S": g.sigmoid(-_T)} if scale is Scale.ODDS else {})


@dataclass(frozen=True)
class Formula:
    """The target quantity as a formula in the source quantity (x, H, O or R; with O also G and S)."""

    source: Scale
    target: Scale
    text: str

    def build(self, parameters: Mapping[str, Node]) -> Map:
        state = g.log(formula.read(self.text, {**_variables(self.source), **parameters}))
        return Map.of(-state if self.target is Scale.REVERSED else state)


@dataclass(frozen=True)
class Typed:
    """A formula as it is printed: a cdf, sf, cumhazard, hazard or pdf in x, or a generator's CDF in G and S.
    `typed_step` builds it, with the domains and the support of its layer."""

    kind: str
    text: str

    @property
    def source(self) -> Scale:
        return Scale.ODDS if self.kind == "generator" else Scale.TIME

    @property
    def target(self) -> Scale:
        return Scale.HAZARD if self.kind in ("cumhazard", "hazard") else Scale.ODDS


@dataclass(frozen=True)
class Reciprocal:
    """F(x) = 1 - G(1/x)"""

    source = None  # it acts on the whole law inside


@dataclass(frozen=True)
class TimePower:
    """F(x) = G(x^exponent)"""

    exponent: str
    source = None


@dataclass(frozen=True)
class TimeFactor:
    """F(x) = G(x/factor). A threshold is then that of F, and G has it divided by the factor."""

    factor: str
    source = None


def by_density(log_odds: Node, density: Node) -> Map:
    return Map(log_odds, density + g.softplus(log_odds) + g.softplus(-log_odds), density)


@dataclass(frozen=True)
class IncompleteBeta:
    """F = I_G(a, b)"""

    a: str
    b: str
    source: Scale = Scale.ODDS
    target: Scale = Scale.ODDS

    def build(self, parameters: Mapping[str, Node]) -> Map:
        log_a, log_b = (g.log(formula.read(text, parameters)) for text in (self.a, self.b))
        return by_density(
            incomplete.beta_log_odds(_T, log_a, log_b), incomplete.beta_log_density(_T, log_a, log_b)
        )


@dataclass(frozen=True)
class IncompleteGamma:
    """F = P(shape, H), or F = 1 - P(shape, R)."""

    source: Scale
    shape: str
    target: Scale = Scale.ODDS

    def build(self, parameters: Mapping[str, Node]) -> Map:
        side, log_shape = -1 if self.source is Scale.REVERSED else 1, g.log(parameters[self.shape])
        return by_density(
            side * incomplete.gamma_log_odds(side * _T, log_shape),
            incomplete.gamma_log_density(side * _T, log_shape),
        )


@dataclass(frozen=True)
class Normal:
    """F = Phi((log x - mean) / deviation)"""

    mean: str
    deviation: str
    source: Scale = Scale.TIME
    target: Scale = Scale.ODDS

    def build(self, parameters: Mapping[str, Node]) -> Map:
        deviation = parameters[self.deviation]
        z = (_T - parameters[self.mean]) / deviation
        return by_density(
            g.node("log_normal_cdf", z) - g.node("log_normal_cdf", -z),
            -0.5 * (z * z) - g.log(deviation) - 0.5 * math.log(2 * math.pi),
        )


Step = (
    Formula | IncompleteBeta | IncompleteGamma | Normal | Typed | Reciprocal | TimePower | TimeFactor | Cure
)
