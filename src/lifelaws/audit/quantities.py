"""The quantities that a paper may print of a fit, and what counts as a large change in each."""

import math
from dataclasses import dataclass
from enum import Enum, auto

SIGNIFICANT = 0.05
CLEAR_MARGIN = 2  # on the scale of AIC, where a smaller difference is customarily taken as none
_TIED_MARGIN = 0.02  # on the same scale: what cutting a log-likelihood to two decimals can do
CLEAR_SHARE = 0.1  # of any other quantity
LAST_DIGITS_SHARE = 1e-3
OF_A_PARAMETER = {"se": "SE", "lower": "lower limit", "upper": "upper limit"}  # as in shape_se


class Kind(Enum):
    LIKELIHOOD = auto()  # the log-likelihood, or a criterion made from it
    DISTANCE = auto()
    P_VALUE = auto()


@dataclass(frozen=True)
class Statistic:
    """`slope` is its change for a unit more of log-likelihood; for a distance only its sign counts."""

    name: str
    heading: str
    kind: Kind
    slope: float = -1

    def advantage(self, own: float, other: float) -> float:
        """How much better the first value is than the second."""
        return (own - other) * math.copysign(1, self.slope)

    def clear_change(self, value: float) -> float:
        if self.kind is Kind.LIKELIHOOD:
            return CLEAR_MARGIN * abs(self.slope) / 2
        return CLEAR_SHARE * abs(value)

    def negligible_change(self, value: float) -> float:
        if self.kind is Kind.LIKELIHOOD:
            return _TIED_MARGIN * abs(self.slope) / 2
        return LAST_DIGITS_SHARE * abs(value)


STATISTICS = {
    "loglik": Statistic("log-likelihood", r"$\ell$", Kind.LIKELIHOOD, 1),
    "neg_loglik": Statistic("negative log-likelihood", r"$-\ell$", Kind.LIKELIHOOD, -1),
    "deviance": Statistic("deviance", r"$-2\ell$", Kind.LIKELIHOOD, -2),
    "aic": Statistic("AIC", "AIC", Kind.LIKELIHOOD, -2),
    "aicc": Statistic("AICc", "AICc", Kind.LIKELIHOOD, -2),
    "bic": Statistic("BIC", "BIC", Kind.LIKELIHOOD, -2),
    "hqic": Statistic("HQIC", "HQIC", Kind.LIKELIHOOD, -2),
    "ks": Statistic("KS", "KS", Kind.DISTANCE),
    "cvm": Statistic("CvM", "CvM", Kind.DISTANCE),
    "ad": Statistic("AD", "AD", Kind.DISTANCE),
    "watson": Statistic("Watson", "Watson", Kind.DISTANCE),
    "w_star": Statistic("W*", "$W^*$", Kind.DISTANCE),
    "a_star": Statistic("A*", "$A^*$", Kind.DISTANCE),
    "liao_shimokawa": Statistic("LS", "LS", Kind.DISTANCE),
    "pearson": Statistic("Pearson", r"Pearson $\chi^2$", Kind.DISTANCE),
    "ks_p": Statistic("KS", "KS p-value", Kind.P_VALUE, 1),
    "cvm_p": Statistic("CvM", "CvM p-value", Kind.P_VALUE, 1),
    "ad_p": Statistic("AD", "AD p-value", Kind.P_VALUE, 1),
    "pearson_p": Statistic("Pearson", "Pearson p-value", Kind.P_VALUE, 1),
}
LIKELIHOODS = [name for name, statistic in STATISTICS.items() if statistic.kind is Kind.LIKELIHOOD]
# Of one model against another that contains it or lies within it.
TESTS = {
    "lr": Statistic("likelihood-ratio statistic", "LR", Kind.DISTANCE),
    "lr_p": Statistic("likelihood-ratio p-value", "LR p-value", Kind.P_VALUE, 1),
}
# The thresholds for any quantity that is not listed, such as a standard error or a fitted value.
PLAIN = Statistic("", "", Kind.DISTANCE)
