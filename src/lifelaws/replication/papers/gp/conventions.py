import math
from itertools import product

from lifelaws.audit.conventions import Values
from lifelaws.engine.arrays import Array
from lifelaws.replication.shared_conventions import MisplacedWatson

BIC_NOTE = r"As in the paper, BIC is $-2\ell + 2k\log n$; the standard penalty is $k\log n$."
_DIGITS = {"9": "15", "1": "09", "0": "7"}  # what the font's garbled ones may stand for


class _Conventions(MisplacedWatson):
    def readings(self, extracted: str) -> list[str]:
        fraction, mark, integer = extracted.partition("/")
        options = (_DIGITS.get(digit, digit) for digit in f"{integer}.{fraction}")
        return ["".join(digits) for digits in product(*options)] if mark else []

    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        if cdf is None:
            return {"bic": -2 * standard["loglik"] + 2 * k * math.log(n)}
        return super().redefined(standard, k, n, cdf)


CONVENTIONS = _Conventions()
