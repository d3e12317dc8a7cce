"""How a paper names its parameters and defines its statistics. The base class is the standard way."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.inference.objectives.likelihood import log_likelihood
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.criteria import criteria
from lifelaws.inference.testing.goodness import statistics
from lifelaws.laws.core.member import Member

Values = dict[str, float]


@dataclass(frozen=True)
class MiswrittenLikelihood:
    """A function of the parameters and the times, which a paper may have maximised for the right one."""

    cause: str
    function: Callable[[Values, Array], float]


class Conventions:
    def printed_parameters(self, model: str, params: Values) -> Values:
        return params

    def law_parameters(self, model: str, printed: Values) -> Values:
        return printed

    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        """The statistics that the paper defines in its own way. `cdf` is the fitted CDF at the data, and
        None where `standard` holds only the log-likelihood and the criteria."""
        return {}

    def miswritten_likelihood(self, model: str) -> MiswrittenLikelihood | None:
        return None

    def readings(self, extracted: str) -> list[str]:
        """Every number that garbled digits may stand for. None are known by default."""
        return []

    def scores(self, loglik: float, k: int, n: int) -> Values:
        standard = {"loglik": loglik, "neg_loglik": -loglik, "deviance": -2 * loglik} | criteria(loglik, k, n)
        return standard | self.redefined(standard, k, n, None)

    def with_goodness(
        self, scores: Values, goodness: Values, member: Member, k: int, sample: Samples
    ) -> Values:
        if "ks" not in goodness:
            return scores
        found = scores | goodness | {"ks_p": goodness["ks_p_exact"]}
        return found | self.redefined(found, k, sample.n, member.cdf(sample.times[0]))

    def evaluate(self, member: Member, k: int, sample: Samples) -> Values:
        """Every criterion and statistic, at any parameter values."""
        with np.errstate(all="ignore"):
            loglik = log_likelihood(member, sample)
            goodness = statistics(member, sample, k) if sample.complete else {}
            return self.with_goodness(self.scores(loglik, k, sample.n), goodness, member, k, sample)


STANDARD = Conventions()
