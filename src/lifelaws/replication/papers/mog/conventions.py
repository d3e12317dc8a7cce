from lifelaws.audit.conventions import Conventions, Values
from lifelaws.engine.arrays import Array
from lifelaws.replication.shared_conventions import misplaced_watson


class _Conventions(Conventions):
    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        if cdf is None:
            return {}
        return {"watson": misplaced_watson(standard["cvm"], cdf), "ks_p": standard["ks_p_asymptotic"]}


CONVENTIONS = _Conventions()
