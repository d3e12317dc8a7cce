"""What each estimator minimises, as sums over observations with exact gradients and Hessians."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from lifelaws.engine import graph as g
from lifelaws.engine.arrays import Array
from lifelaws.engine.calculus import second_order
from lifelaws.engine.graph import Node
from lifelaws.engine.sums import Sums, pack, sums
from lifelaws.errors import InputError, suggest
from lifelaws.inference.sample import Samples
from lifelaws.laws.chain import LOG_TIME, Chain
from lifelaws.laws.family import Family

_COLUMNS = ("_time", "_extra")
_EXTRA = g.symbol("_extra")


def _at(chain: Chain, function: Node, column: str = "_time") -> Node:
    """Time columns hold log times; for a shifted law, the times themselves."""
    t = g.symbol(column)
    return g.substitute(function, {LOG_TIME: g.log(t - chain.shift) if chain.shift else t})


def _density(chain: Chain) -> Node:
    return -_at(chain, chain.log_pdf)


def _survival(chain: Chain) -> Node:
    term = -_at(chain, chain.log_sf)
    return g.where(chain.shift, g.symbol("_time"), term, 0) if chain.shift else term


def _probability(chain: Chain) -> Node:
    return -_at(chain, chain.log_cdf)


def _spacing(chain: Chain) -> Node:
    """F(x) - F(y) = F(x) S(y) (1 - odds(y)/odds(x)), which does not cancel in either tail."""
    gap = _at(chain, chain.log_odds, "_extra") - _at(chain, chain.log_odds)
    return _probability(chain) - _at(chain, chain.log_sf, "_extra") - g.log(-g.expm1(gap))


def _squared_distance(chain: Chain) -> Node:
    miss = g.sigmoid(_at(chain, chain.log_odds)) - _EXTRA
    return miss * miss


def _cross_entropy(chain: Chain) -> Node:
    return _EXTRA * _probability(chain) + (1 - _EXTRA) * _survival(chain)


Term = Callable[[Chain], Node]
Part = tuple[Term, Array]


def _merged(times: Array, weight: Array) -> Array:
    """The weight of each run of equal times, gathered on its first member."""
    new = np.diff(times, axis=1, prepend=0) > 0
    before, total = np.cumsum(weight, axis=1) - weight, weight.sum(axis=1, keepdims=True)
    starts = np.hstack([np.where(new, before, total)[:, 1:], total])
    return new * (np.minimum.accumulate(starts[:, ::-1], axis=1)[:, ::-1] - before)


def _likelihood_parts(samples: Samples, time: Array) -> list[Part]:
    if not samples.censored:
        return [(_density, pack(samples.weight, time))]
    parts: list[Part] = []
    for term, chosen in ((_density, samples.event), (_survival, ~samples.event)):
        weight = _merged(samples.times, samples.weight * chosen)
        order = np.argsort(weight == 0, axis=1, kind="stable")[:, : max(1, (weight > 0).sum(axis=1).max())]
        parts.append((term, pack(*(np.take_along_axis(v, order, 1) for v in (weight, time)))))
    return parts


def _spacing_parts(samples: Samples, time: Array) -> list[Part]:
    """A value seen r times counts its spacing r times, as in Shao and Hahn (1999) and SciPy."""
    counts = _merged(samples.times, samples.weight)
    parts: list[Part] = [
        (_probability, pack(counts[:, :1], time[:, :1])),
        (_survival, pack(np.ones(1), time[:, -1:])),
    ]
    return [*parts, (_spacing, pack(counts[:, 1:], time[:, 1:], time[:, :-1]))] if samples.n > 1 else parts


@dataclass(frozen=True)
class Distance:
    """Sum of weight(i, n) * term(F(x_i), target(i, n)). Constant factors give every distance a curvature
    like a log-likelihood's, so that one set of tolerances serves all."""

    term: Term
    target: Callable[[Array, Array], Array]
    weight: Callable[[Array, Array], Array | float]

    def parts(self, samples: Samples, time: Array) -> list[Part]:
        rank = np.cumsum(samples.weight, axis=1) - (samples.weight - 1) / 2
        n = samples.weight.sum(axis=1, keepdims=True)
        return [(self.term, pack(samples.weight * self.weight(rank, n), time, self.target(rank, n)))]

    def curvature(self, n: int, cdf: Array) -> Array:
        """The second derivative of each observation's term in its CDF value."""
        weight = self.weight(np.arange(1.0, n + 1), np.array(n))
        return weight / (cdf * (1 - cdf)) if self.term is _cross_entropy else 2 * weight * np.ones_like(cdf)


@dataclass(frozen=True)
class Estimator:
    title: str
    distance: Distance | None = None


ESTIMATORS = {
    "mle": Estimator("maximum likelihood"),
    "mps": Estimator("maximum product of spacings"),
    "ls": Estimator("least squares", Distance(_squared_distance, lambda i, n: i / (n + 1), lambda i, n: 6.0)),
    "wls": Estimator(
        "weighted least squares",
        Distance(_squared_distance, lambda i, n: i / (n + 1), lambda i, n: (n + 1) ** 2 / (i * (n - i + 1))),
    ),
    "cvm": Estimator(
        "Cramér-von Mises", Distance(_squared_distance, lambda i, n: (i - 0.5) / n, lambda i, n: 6.0)
    ),
    "ad": Estimator(
        "Anderson-Darling", Distance(_cross_entropy, lambda i, n: (i - 0.5) / n, lambda i, n: 2.0)
    ),
}


def check_estimator(method: str, censored: bool) -> None:
    if method not in ESTIMATORS:
        raise InputError(
            f"unknown estimator {method!r}: choose from {', '.join(ESTIMATORS)}. "
            f"{suggest(method, ESTIMATORS)}"
        )
    if censored and method != "mle":
        raise InputError(
            f"'{method}' ({ESTIMATORS[method].title}) is defined for complete samples only; use 'mle' "
            "with censoring"
        )


@cache
def _kernel(chain: Chain, term: Term, derivatives: bool) -> Sums:
    outputs = second_order(term(chain), chain.coordinates) if derivatives else [term(chain)]
    outputs[0] = outputs[0] + chain.inaccuracy(outputs[0])
    return sums(outputs, _COLUMNS if "_extra" in outputs[0].symbols else _COLUMNS[:1])


class Objective:
    """One estimator's criterion for one law on a set of samples."""

    def __init__(self, law: Family, samples: Samples, method: str = "mle") -> None:
        self.law, self.samples, self.method = law, samples, method
        self.size = samples.weight.sum(axis=1).max()
        distance = ESTIMATORS[method].distance
        build = distance.parts if distance else _spacing_parts if method == "mps" else _likelihood_parts
        time = samples.times if law.shift else np.log(samples.times)
        self._parts = build(samples, time)
        k = len(law.parameters)
        self._hessian_index = np.zeros((k, k), dtype=int)
        upper = np.triu_indices(k)
        self._hessian_index[upper] = self._hessian_index.T[upper] = 1 + k + np.arange(len(upper[0]))

    def __call__(self, theta: Array, rows: Array) -> Array:
        """For each row of coordinates on the sample that `rows` names: the value, the gradient and the
        Hessian's upper triangle, side by side."""
        return self._summed(theta, rows, derivatives=True)

    def value(self, theta: Array, rows: Array) -> Array:
        """The value alone, at a fraction of the cost."""
        return self._summed(theta, rows, derivatives=False)[:, 0]

    def _summed(self, theta: Array, rows: Array, derivatives: bool) -> Array:
        chain = self.law.chain
        values = chain.inputs(theta) | {"_first": self.samples.first_failure[rows]}
        first, *others = (_kernel(chain, term, derivatives)(data, rows, values) for term, data in self._parts)
        with np.errstate(all="ignore"):
            return sum(others, start=first)

    def unpack(self, packed: Array) -> tuple[Array, Array, Array]:
        return packed[:, 0], packed[:, 1 : 1 + len(self._hessian_index)], packed[:, self._hessian_index]

    def centre(self, rows: Array) -> Array:
        """Coordinates of parameters that are all 1 in each sample's own unit of time."""
        return self.law.chain.rescaled(
            np.zeros((len(rows), len(self.law.parameters))), self.samples.log_unit[rows]
        )

    def bounds(self, rows: Array) -> tuple[Array, Array]:
        specs, centre = self.law.specs, self.centre(rows)
        reach = np.array([spec.reach for spec in specs])
        largest = np.maximum(reach, 700)
        return np.maximum(centre - reach, -largest), np.minimum(
            centre + reach, np.minimum(largest, [s.cap for s in specs])
        )
