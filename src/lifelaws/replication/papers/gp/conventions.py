import math

from lifelaws.audit.conventions import Values
from lifelaws.engine.arrays import Array
from lifelaws.replication.shared_conventions import MisplacedWatson

BIC_NOTE = r"As in the paper, BIC is $-2\ell + 2k\log n$; the standard penalty is $k\log n$."


class _Conventions(MisplacedWatson):
    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        if cdf is None:
            return {"bic": -2 * standard["loglik"] + 2 * k * math.log(n)}
        return super().redefined(standard, k, n, cdf)


CONVENTIONS = _Conventions()
