"""The last step of a law under which a share of the units never fails.

Other steps map the whole line onto itself. A cure does not, so it acts on the finished functions of the law
inside it. `share` is the coordinate of the cured share.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.graph import Node

_NEGLIGIBLE = 50.0  # the log of a ratio beyond which the smaller term of a sum is under an ulp of it
_UNDERFLOW = -700.0


@dataclass(frozen=True)
class Cure(ABC):
    source = None

    @abstractmethod
    def around(self, inner: Mapping[str, Node], share: Node) -> dict[str, Node]:
        """The functions of a chain, from those of the law inside."""

    @abstractmethod
    def inner_odds(self, log_odds: Array, share: Array) -> Array:
        """The inner law's log odds where the whole has these; infinite if it never does."""


class Mixture(Cure):
    """S = cured + (1 - cured) S0"""

    def around(self, inner: Mapping[str, Node], share: Node) -> dict[str, Node]:
        cured, uncured = -g.softplus(-share), -g.softplus(share)
        log_cdf, log_pdf = uncured + inner["log_cdf"], uncured + inner["log_pdf"]
        # The first branch keeps an overflow of the inner law out of the derivatives.
        late = g.where(
            inner["log_sf"], share - _NEGLIGIBLE, cured, g.logaddexp(cured, uncured + inner["log_sf"])
        )
        log_sf = g.where(-1, inner["log_sf"], g.node("log1p", -g.exp(log_cdf), sign=-1), late)
        return {
            "log_odds": log_cdf - log_sf,
            "log_cdf": log_cdf,
            "log_sf": log_sf,
            "log_hazard": log_pdf - log_sf,
            "log_pdf": log_pdf,
        }

    @np.errstate(all="ignore")
    def inner_odds(self, log_odds: Array, share: Array) -> Array:
        gap = np.minimum(log_odds + share, 0)
        return log_odds + np.logaddexp(0, share) - np.log(-np.expm1(gap))


class Promotion(Cure):
    """S = cured^F0"""

    def around(self, inner: Mapping[str, Node], share: Node) -> dict[str, Node]:
        log_cumulative = g.where(inner["log_sf"], _UNDERFLOW, 0, inner["log_cdf"]) - share
        log_hazard, log_sf = inner["log_pdf"] - share, -g.exp(log_cumulative)
        return {
            "log_odds": g.log_expm1_exp(log_cumulative),
            "log_cdf": g.log_1m_exp_exp(log_cumulative),
            "log_sf": log_sf,
            "log_hazard": log_hazard,
            "log_pdf": log_hazard + log_sf,
        }

    @np.errstate(all="ignore")
    def inner_odds(self, log_odds: Array, share: Array) -> Array:
        log_cumulative = np.where(log_odds < -_NEGLIGIBLE, log_odds, np.log(np.logaddexp(0, log_odds)))
        log_cdf = np.minimum(log_cumulative + share, 0)
        return log_cdf - np.log(-np.expm1(log_cdf))
