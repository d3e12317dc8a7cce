"""Non-standard conventions that several papers share, and the footnotes that say so."""

from lifelaws.audit.conventions import Conventions, Values
from lifelaws.engine.arrays import Array

CAIC_NOTE = r"The paper's CAIC is the small-sample AICc, $-2\ell + 2kn/(n-k-1)$, not the consistent AIC."
WATSON_NOTE = (
    r"As in the paper, Watson's statistic is CvM $+ \sum_i (F_i/n - 1/2)^2$, which is about $n/4$ "
    r"whatever the fit; the standard one is CvM $- n(\bar F - 1/2)^2$."
)
WATSON_ERROR = "Its Watson statistic is about $n/4$ whatever the fit."
ASYMPTOTIC_KS_NOTE = (
    "As in the paper, the KS p-value is asymptotic and takes the parameters as known, which makes it too "
    "large."
)


class AsymptoticKS(Conventions):
    """The KS p-value is the asymptotic one."""

    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        return {} if cdf is None else {"ks_p": standard["ks_p_asymptotic"]}


class MisplacedWatson(AsymptoticKS):
    """Watson's statistic is also that of WATSON_NOTE, with the sum outside the square."""

    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        own = {} if cdf is None else {"watson": standard["cvm"] + float(((cdf / len(cdf) - 0.5) ** 2).sum())}
        return own | super().redefined(standard, k, n, cdf)
