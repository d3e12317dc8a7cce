"""The percentile estimator: least squares between the ordered times and the law's quantiles at
i/(n + 1). Times are measured in their standard deviation, for a curvature like a log-likelihood's."""

from functools import cache

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import second_order
from lifelaws.engine.sums import Sums, pack, sums
from lifelaws.inference.samples import Samples
from lifelaws.inference.samples.ranks import rank_nodes
from lifelaws.laws.core.chain import LOG_TIME, Chain
from lifelaws.laws.core.family import Family
from lifelaws.laws.core.parameter import FIRST
from lifelaws.laws.core.support import Support

_COLUMNS = (LOG_TIME, "_slope", "_odds", "_time")


@cache
def _kernel(chain: Chain, support: Support, derivatives: bool) -> Sums:
    """A quantile may have no formula, so it comes as a number. Two Newton steps from there leave its value
    as it is, and give it the right first and second derivatives in the parameters."""
    t, slope, odds, time = map(g.symbol, _COLUMNS)
    for _ in range(2 if derivatives else 0):
        t = t - (g.substitute(chain.log_odds, {LOG_TIME: t}) - odds) / slope
    start = chain.shift or g.const(support.lower)
    quantile = start + ((support.upper - start) * g.sigmoid(t) if support.bounded else g.exp(t))
    miss = (time - quantile) * g.symbol("_per_unit")
    outputs = second_order(miss * miss, chain.coordinates) if derivatives else [miss * miss]
    outputs[0] = outputs[0] + chain.inaccuracy(chain.log_odds)
    return sums(outputs, _COLUMNS)


def _log_odds(rank: Array, n: int) -> Array:
    return np.log(rank / (n + 1 - rank))


class Percentiles:
    """The criterion on samples that share one pattern of counts."""

    def __init__(self, law: Family, samples: Samples) -> None:
        self.law, self.samples = law, samples
        owner, rank, self._weight = rank_nodes(samples.weight[0])
        self._times, self._odds = samples.times[:, owner], _log_odds(rank, samples.n)
        largest = samples.times[:, -1:]
        scaled = samples.times / largest
        deviations = scaled - (samples.weight * scaled).sum(axis=1, keepdims=True) / samples.n
        spread = np.sqrt((samples.weight * deviations**2).sum(axis=1) / samples.n)
        self.unit = largest[:, 0] * np.where(scaled[:, 0] < 1, spread, 1)

    def __call__(self, theta: Array, which: Array, derivatives: bool) -> Array:
        chain, first = self.law.chain, self.samples.first_failure[which]
        t = chain.invert(self._odds, theta[:, None], first=first[:, None])
        slope = chain.time_slope("log_odds", t, theta[:, None], first[:, None])
        data = pack(self._weight, t, slope, self._odds, self._times[which])
        values = chain.inputs(theta) | {FIRST: first, "_per_unit": 1 / self.unit[which]}
        return _kernel(chain, self.law.support, derivatives)(data, np.arange(len(which)), values)

    def loads(self, theta: Array, which: Array, rank: Array) -> Array:
        """How the gradient moves with the uniform order statistic of each rank: (point, rank, coordinate)."""
        chain, first = self.law.chain, self.samples.first_failure[which]
        odds = _log_odds(rank, self.samples.n)
        t = chain.invert(odds, theta[:, None], first=first[:, None])
        log_density = chain.evaluate("log_pdf", t, theta[:, None], first[:, None])
        log_quantile, slopes = self.law.log_quantile(odds, theta, first)
        size = np.exp(log_quantile - log_density - 2 * np.log(self.unit[which, None]))
        return -2 * size[..., None] * slopes
