import math

from lifelaws.audit.conventions import Conventions, Values
from lifelaws.engine.arrays import Array
from lifelaws.replication.shared_conventions import misplaced_watson

BIC_NOTE = r"As in the paper, BIC is $-2\ell + 2k\log n$; the standard penalty is $k\log n$."


class _Conventions(Conventions):
    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        if cdf is None:
            return {"bic": -2 * standard["loglik"] + 2 * k * math.log(n)}
        return {"watson": misplaced_watson(standard["cvm"], cdf), "ks_p": standard["ks_p_asymptotic"]}


CONVENTIONS = _Conventions()
