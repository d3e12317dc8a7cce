"""Each estimator's objective for a plain law, as compiled sums over the observations."""

from functools import cache

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import second_order
from lifelaws.engine.sums import Sums, sums
from lifelaws.inference.objectives import ESTIMATORS, Objective
from lifelaws.inference.objectives.likelihood import (
    COLUMNS,
    Term,
    differencing_error,
    likelihood_parts,
    spacing_parts,
)
from lifelaws.inference.objectives.percentiles import Percentiles
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.ranks import rank_runs, variance_of_sum
from lifelaws.laws.core.chain import Chain
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.parameter import FIRST

_RUN_STEP = 0.005  # in log odds of rank: a curvature is constant over such a run to about 6 digits


@cache
def _kernel(chain: Chain, term: Term, columns: int, derivatives: bool) -> Sums:
    outputs = second_order(term(chain), chain.coordinates) if derivatives else [term(chain)]
    outputs[0] = outputs[0] + chain.inaccuracy(outputs[0])
    return sums(outputs, COLUMNS[:columns], draft=chain.user_defined)


class LawObjective(Objective):
    def __init__(self, law: Family, samples: Samples, method: str = "mle") -> None:
        super().__init__(samples, len(law.parameters), method)
        self._law, self._distance = law, ESTIMATORS[method].distance
        self._percentiles = Percentiles(law, samples) if method == "pce" else None
        build = spacing_parts if method == "mps" else likelihood_parts
        self._parts = (
            [] if self._percentiles else (self._distance.parts if self._distance else build)(law, samples)
        )

    def __call__(self, theta: Array, which: Array) -> Array:
        return self._summed(theta, which, derivatives=True)

    def value(self, theta: Array, which: Array) -> Array:
        return self._summed(theta, which, derivatives=False)[:, 0]

    def textbook(self, theta: Array, which: Array) -> Array:
        value = super().textbook(theta, which)
        return value * self._percentiles.unit[which] ** 2 if self._percentiles else value

    def _summed(self, theta: Array, which: Array, derivatives: bool) -> Array:
        if self._percentiles:
            return self._percentiles(theta, which, derivatives)
        chain = self._law.chain
        values = chain.inputs(theta) | {FIRST: self.samples.first_failure[which]}
        first, *others = (
            _kernel(chain, term, data.shape[1] - 1, derivatives)(data, which, values)
            for term, data in self._parts
        )
        with np.errstate(all="ignore"):
            return sum(others, start=first)

    @np.errstate(all="ignore")
    def gradient_variance(self, theta: Array, which: Array, free: Array) -> Array | None:
        """A distance's gradient is linear in the uniform order statistics, with covariance
        p_i (1 - p_j) / (n + 2) for i <= j. The samples share one pattern of counts."""
        if not (self._percentiles or self._distance):
            return None
        samples = self.samples
        owner, rank, lengths = rank_runs(samples.weight[0], _RUN_STEP)
        if self._percentiles:
            loads = self._percentiles.loads(theta, which, rank)
        elif self._distance:
            times, first = samples.times[which], samples.first_failure[which]
            odds, slopes = self._law.gradient_at("log_odds", times, theta, first)
            cdf, curvature = 1 / (1 + np.exp(-odds)), self._distance.curvature(rank, samples.n)
            loads = (slopes * (cdf * (1 - cdf))[..., None])[:, owner] * curvature[:, None]
        return variance_of_sum(np.nan_to_num(loads) * free, lengths, samples.n)

    def curvature_error(self, theta: Array, which: Array) -> Array | None:
        """Special functions have differenced derivatives, whose error grows with their value. Late entry
        cancels the values but not the errors, which on a flat ridge would pass for a curvature."""
        if not self.samples.truncated or not (error := differencing_error(self._law)):
            return None
        samples = self.samples[which]
        at_entry = self._law.at("log_sf", samples.alive_from, theta, samples.first_failure)
        return -error * (samples.weight * at_entry).sum(axis=1)
