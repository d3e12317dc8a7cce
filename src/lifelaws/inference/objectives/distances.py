"""Distances between the fitted CDF at the ordered times and the probabilities that their ranks suggest."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.graph import Node
from lifelaws.engine.sums import pack
from lifelaws.inference.objectives.likelihood import Part, Term, at, probability, survival
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.ranks import rank_nodes
from lifelaws.laws.core.chain import Chain
from lifelaws.laws.core.family import Family

_TARGET = g.symbol("_extra")


def _cdf(chain: Chain) -> Node:
    return g.sigmoid(at(chain, chain.log_odds))


def _squared(chain: Chain) -> Node:
    miss = _cdf(chain) - _TARGET
    return miss * miss


def _cross_entropy(chain: Chain) -> Node:
    return _TARGET * probability(chain) + (1 - _TARGET) * survival(chain)


def _right_tail(chain: Chain) -> Node:
    return (1 - _TARGET) * survival(chain) - _cdf(chain)


def _left_tail(chain: Chain) -> Node:
    return _TARGET * probability(chain) + _cdf(chain)


@dataclass(frozen=True)
class Distance:
    """Sum of weight(i, n) * term(F(x_i), target(i, n)). Constant factors give every distance a curvature
    like a log-likelihood's, so that one set of tolerances serves all."""

    term: Term
    bend: Callable[[Array], Array | float]  # the term's second derivative in F, where F is on target
    target: Callable[[Array, int], Array]
    weight: Callable[[Array, int], Array | float]

    def parts(self, law: Family, samples: Samples) -> list[Part]:
        if samples.counted:
            weight, target = np.stack([self._pooled(one, samples.n) for one in samples.weight], axis=1)
        else:
            rank = np.arange(1.0, samples.n + 1)
            weight, target = samples.weight * self.weight(rank, samples.n), self.target(rank, samples.n)
        return [(self.term, pack(weight, law.time_column(samples.times), target))]

    def _pooled(self, counts: Array, n: int) -> Array:
        """Up to a constant every term is linear in its target, so tied units make one term with their
        total weight and their mean target."""
        owner, rank, share = rank_nodes(counts)
        weight = share * self.weight(rank, n)
        total = np.bincount(owner, weight)
        return np.array([total, np.bincount(owner, weight * self.target(rank, n)) / total])

    def curvature(self, rank: Array, n: int) -> Array:
        """The second derivative in F of the weighted term of each rank."""
        return np.ones_like(rank) * self.weight(rank, n) * self.bend(rank / (n + 1))


def _mean_rank(i: Array, n: int) -> Array:
    return i / (n + 1)


def _mid_step(i: Array, n: int) -> Array:
    return (i - 0.5) / n


LEAST_SQUARES = Distance(_squared, lambda u: 2.0, _mean_rank, lambda i, n: 6.0)
WEIGHTED_LEAST_SQUARES = Distance(
    _squared, lambda u: 2.0, _mean_rank, lambda i, n: (n + 1.0) ** 2 / (i * (n - i + 1))
)
CRAMER_VON_MISES = Distance(_squared, lambda u: 2.0, _mid_step, lambda i, n: 6.0)
ANDERSON_DARLING = Distance(_cross_entropy, lambda u: 1 / (u * (1 - u)), _mid_step, lambda i, n: 2.0)
RIGHT_TAIL = Distance(_right_tail, lambda u: 1 / (1 - u), _mid_step, lambda i, n: 2.0)
LEFT_TAIL = Distance(_left_tail, lambda u: 1 / u, _mid_step, lambda i, n: 2.0)
