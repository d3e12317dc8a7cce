import numpy as np

from lifelaws.audit.conventions import MiswrittenLikelihood, Values
from lifelaws.engine.arrays import Array
from lifelaws.replication.shared_conventions import AsymptoticKS

HEADING_NOTE = (
    r"The paper heads the exponentiated exponential row $(\lambda, \delta)$. We read its first value as the "
    r"$\alpha$ of the paper's CDF, and its second as $\lambda$, since only that gives its log-likelihood."
)


@np.errstate(over="ignore")
def _product_for_sum(params: Values, times: Array) -> float:
    alpha, beta = params["alpha"], params["beta"]
    exponent = alpha * times - beta / times
    return float((np.log(alpha * beta / times**2) + exponent - np.exp(exponent)).sum())


class _Conventions(AsymptoticKS):
    def miswritten_likelihood(self, model: str) -> MiswrittenLikelihood | None:
        if model != "flexible_weibull":
            return None
        cause = r"a log-likelihood whose density has $\alpha \times \beta/x^2$ for $\alpha + \beta/x^2$"
        return MiswrittenLikelihood(cause, _product_for_sum)


CONVENTIONS = _Conventions()
