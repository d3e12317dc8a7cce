"""A mixture of multivariate t laws, from which a sampler proposes.

Points are shaped (axis, point) here. Sums use `einsum` and not BLAS, whose rounding depends on its threads.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifelaws.engine.arrays import Array

_BLOCK = 16_384  # points at a time, which stay in the cache
_LIGHTEST = 1e-4  # a component with less of the weight is dropped
_EVEN_SHARE = 0.05  # of the weight is spread evenly, so that light components are still tried


@dataclass(frozen=True)
class Mixture:
    """Each of `factors` times its transpose is a scale matrix. The weights need not sum to 1."""

    weights: Array
    centres: Array
    factors: Array

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, which: Array | list[int]) -> "Mixture":
        return Mixture(self.weights[which], self.centres[which], self.factors[which])

    def __add__(self, other: "Mixture") -> "Mixture":
        return Mixture(
            np.concatenate([self.weights, other.weights]),
            np.concatenate([self.centres, other.centres]),
            np.concatenate([self.factors, other.factors]),
        )

    @property
    def axes(self) -> int:
        return self.centres.shape[1]

    @property
    def freedom(self) -> float:
        """Heavy tails waste more proposals the more axes there are."""
        return 4 + self.axes / 2

    @cached_property
    def _inverses(self) -> Array:
        return np.linalg.inv(self.factors)

    @cached_property
    def _log_heights(self) -> Array:
        freedom, axes = self.freedom, self.axes
        constant = math.lgamma((freedom + axes) / 2) - math.lgamma(freedom / 2)
        constant -= axes / 2 * math.log(freedom * math.pi)
        return constant + np.log(self.weights / self.weights.sum()) - np.linalg.slogdet(self.factors)[1]

    def _standardised(self, component: int, z: Array) -> Array:
        return np.einsum("ij,jn->in", self._inverses[component], z - self.centres[component, :, None])

    def _stretches(self, z: Array) -> Array:
        """1 + the squared distance from each component over the degrees of freedom."""
        standardised = (self._standardised(component, z) for component in range(len(self)))
        return 1 + np.array([np.einsum("in,in->n", y, y) for y in standardised]) / self.freedom

    def _log_terms(self, stretches: Array) -> Array:
        return self._log_heights[:, None] - (self.freedom + self.axes) / 2 * np.log(stretches)

    def log_terms(self, z: Array) -> Array:
        """Each component's part of the density, shaped (component, point)."""
        return self._log_terms(self._stretches(z))

    def log_density(self, z: Array) -> Array:
        found = []
        for start in range(0, z.shape[1], _BLOCK):
            terms = self.log_terms(z[:, start : start + _BLOCK])
            top = terms.max(axis=0)
            found.append(top + np.log(np.exp(terms - top).sum(axis=0)))
        return np.concatenate(found)

    def draw(self, generator: np.random.Generator, count: int) -> Array:
        """Independent points, in random order."""
        chosen = generator.choice(len(self), count, p=self.weights / self.weights.sum())
        z = generator.standard_normal((self.axes, count))
        z *= np.sqrt(self.freedom / generator.chisquare(self.freedom, count))
        for component in range(len(self)):
            own = np.flatnonzero(chosen == component)
            z[:, own] = self.centres[component, :, None] + np.einsum(
                "ij,jn->in", self.factors[component], z[:, own]
            )
        return z

    def refitted(self, z: Array, weights: Array) -> "Mixture":
        """One step of weighted EM (Cappé, Douc, Guillin, Marin and Robert 2008). A component that few points
        belong to stays near what it was. Each is updated in its own standard units, however thin it is."""
        stretches = self._stretches(z)
        terms = self._log_terms(stretches)
        shares = np.exp(terms - terms.max(axis=0))
        shares *= weights / weights.sum() / shares.sum(axis=0)
        totals = shares.sum(axis=1)
        kept = np.flatnonzero(totals > _LIGHTEST).tolist()
        centres, factors = [], []
        for component in kept:
            share = shares[component] / totals[component]
            y = self._standardised(component, z)
            trust = 1 / (1 + (self.axes + 2) * (share**2).sum())
            pull = share / stretches[component]
            pull /= pull.sum()
            mean = trust * np.einsum("in,n->i", y, pull)
            y -= mean[:, None]
            scatter = trust * np.einsum("in,jn->ij", y * pull, y) + (1 - trust) * np.eye(self.axes)
            factor = self.factors[component]
            centres.append(self.centres[component] + np.einsum("ij,j->i", factor, mean))
            factors.append(np.einsum("ij,jk->ik", factor, np.linalg.cholesky(scatter)))
        return Mixture(totals[kept] + _EVEN_SHARE / len(kept), np.array(centres), np.array(factors))
