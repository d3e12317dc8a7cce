"""The ways in which a printed number may have arisen, each run as code.

Every function yields a cause and the value that it gives, simplest causes first. The printed
estimates are only ever evaluated here; nothing is fitted from them.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from operator import add

import numpy as np
from scipy import special

from lifelaws.errors import InputError
from lifelaws.inference.criteria import criteria
from lifelaws.inference.fitting import log_likelihood
from lifelaws.inference.goodness import anderson_darling_p, statistics
from lifelaws.inference.records import FitRecord
from lifelaws.laws.catalogue import family
from lifelaws.laws.member import Member
from lifelaws.replication import conventions
from lifelaws.replication.evidence import Cell, Evidence
from lifelaws.study.comparison import Comparison

Candidates = Iterator[tuple[str, float]]
Spans = Iterator[tuple[str, list[float]]]
OPTIMISER_PRECISION = 0.01  # standard errors: a move that changes the log-likelihood by 5e-5
_AT_PRINTED = "evaluated at the printed estimates"
OTHER_DATA = "the correct glass data, not those that the paper lists"


def printed_estimates(evidence: Evidence, cell: Cell, record: FitRecord) -> dict[str, float] | None:
    row = evidence.row_of(cell)
    names = conventions.paper_parameters(evidence.paper, cell["model"], record.params)
    if not all(name in row for name in names):
        return None
    with suppress(InputError):
        values = conventions.library_parameters(
            evidence.paper, cell["model"], {name: float(row[name]) for name in names}
        )
        return family(cell["model"]).checked(values)
    return None


def values_at(
    evidence: Evidence, cell: Cell, comparison: Comparison, params: dict[str, float]
) -> dict[str, float]:
    """The paper's criteria and statistics at any parameter values."""
    key = (comparison.data.name, cell["model"], *params.values())
    if key not in evidence.evaluated:
        law, sample, k = family(cell["model"]), comparison.sample, len(params)
        loglik, dist = log_likelihood(law, params, sample), Member(law, params)
        with np.errstate(all="ignore"):
            standard = {"loglik": loglik, **criteria(loglik, k, sample.n), **statistics(dist, sample, k)}
        evidence.evaluated[key] = conventions.paper_statistics(
            evidence.paper, standard, k, sample.n, dist.cdf(sample.times[0])
        )
    return evidence.evaluated[key]


def _slips(
    evidence: Evidence, cell: Cell, values: dict[str, float], comparison: Comparison, params: dict[str, float]
) -> Candidates:
    quantity, k, n = cell["quantity"], len(params), comparison.sample.n
    yield "", values.get(quantity, math.nan)
    if quantity == "loglik":
        yield "the minus sign is lost", -values["loglik"]
    if quantity in ("ks", "ks_p"):
        yield (
            "the KS statistic and its p-value are swapped",
            values.get("ks" if quantity == "ks_p" else "ks_p", math.nan),
        )
    if quantity == "aicc":
        yield "HQIC under the name CAIC", values["hqic"]
        yield (
            "the small-sample term is 2k^2/(n-k-1) for 2k(k+1)/(n-k-1)",
            values["aic"] + 2 * k**2 / (n - k - 1) if n > k + 1 else math.nan,
        )
    if quantity in ("aic", "aicc") and math.isfinite(values["loglik"]):
        yield (
            "the log-likelihood is cut to two decimals first",
            criteria(math.trunc(100 * values["loglik"]) / 100, k, n)[quantity],
        )
    if quantity == "cvm" and "cvm" in values:
        last, middle = (
            float(Member(family(cell["model"]), params).cdf(comparison.sample.times[0, -1])),
            1 - 0.5 / n,
        )
        yield "the last CDF value is taken as 1", values["cvm"] + (1 - middle) ** 2 - (last - middle) ** 2


def _limiting_cvm_p(statistic: float) -> float:
    """By the series of Anderson and Darling (1952)."""
    j = np.arange(20)
    argument = (4 * j + 1) ** 2 / (16 * statistic)
    terms = (
        np.abs(special.binom(-0.5, j)) * np.sqrt(4 * j + 1) * np.exp(-argument) * special.kv(0.25, argument)
    )
    return float(1 - terms.sum() / (np.pi * np.sqrt(statistic)))


def _from_other_cells(evidence: Evidence, cell: Cell, n: int, k: int) -> Spans:
    """What follows from another printed number of the same row, within that number's rounding."""
    row, quantity = evidence.row_of(cell), cell["quantity"]
    derived: dict[str, tuple[str, str, Callable[[float], float]]] = {
        "ks_p": (
            "ks",
            "the p-value of the printed statistic",
            lambda d: float(special.kolmogorov(d * n**0.5)),
        ),
        "ad_p": ("ad", "the p-value of the printed statistic", lambda a: anderson_darling_p(a, n)),
        "cvm_p": ("cvm", "the asymptotic p-value of the printed statistic", _limiting_cvm_p),
    }
    for name, penalty in (criteria(0, k, n) | {"bic": conventions.doubled_bic(0, k, n)}).items():
        if name != "aic" and evidence.paper == "gp":
            derived[name] = (
                "aic",
                "follows from the printed AIC, which is not that of the maximum",
                partial(add, penalty - 2 * k),
            )
    if quantity in derived and derived[quantity][0] in row:
        source, cause, function = derived[quantity]
        value, unit = float(row[source]), evidence.unit(cell | {"quantity": source, "printed": row[source]})
        if value > unit:
            yield cause, [function(value - unit / 2), function(value + unit)]


def statistic_causes(evidence: Evidence, cell: Cell, comparison: Comparison, record: FitRecord) -> Candidates:
    printed, other = printed_estimates(evidence, cell, record), evidence.fit_of(cell, corrected=True)
    if other and other[0].data.name == comparison.data.name:
        other = None
    origins: list[tuple[list[str], Comparison, dict[str, float]]] = [
        ([], comparison, record.params)
    ] * record.has_values
    if other and other[1].has_values:
        origins.append(([OTHER_DATA], other[0], other[1].params))
    if printed:
        gap = record.loglik - values_at(evidence, cell, comparison, printed)["loglik"]
        at_printed = _AT_PRINTED + (", which are not the maximum" if gap > 1e-4 else "")
        origins += [
            ([at_printed], comparison, printed),
            *([([at_printed, OTHER_DATA], other[0], printed)] if other else []),
        ]
    found = [
        ([*words, *filter(None, [slip])], value)
        for words, data, params in origins
        for slip, value in _slips(evidence, cell, values_at(evidence, cell, data, params), data, params)
    ]
    for words, value in sorted(found, key=lambda candidate: len(candidate[0])):
        if words:
            yield "; ".join(words), value


def _over(
    evidence: Evidence, cell: Cell, comparison: Comparison, points: Iterable[dict[str, float]]
) -> list[float]:
    with suppress(InputError):  # a point outside the domain
        return [
            values_at(evidence, cell, comparison, point).get(cell["quantity"], math.nan) for point in points
        ]
    return [math.nan]


def span_causes(evidence: Evidence, cell: Cell, comparison: Comparison, record: FitRecord) -> Spans:
    """Causes that fix the value only within a span, since the paper's unrounded inputs are unknown."""
    law, row = family(cell["model"]), evidence.row_of(cell)
    if record.status == "interior":
        theta = law.coordinates(record.params)
        moves = OPTIMISER_PRECISION * np.linalg.cholesky(np.array(record.coordinate_covariance)).T
        points = (
            {name: float(v) for name, v in law.values(theta + move).items()} for move in (*moves, *-moves)
        )
        yield (
            "a fit that stopped within an optimiser's precision of the maximum",
            _over(evidence, cell, comparison, points),
        )
    if (printed := printed_estimates(evidence, cell, record)) and printed.keys() <= row.keys():
        units = [evidence.unit(cell | {"quantity": name, "printed": row[name]}) for name in printed]
        corners = product(
            *((v - unit / 2, v + unit) for v, unit in zip(printed.values(), units, strict=True))
        )
        points = (dict(zip(printed, corner, strict=True)) for corner in corners)
        yield (
            "evaluated at the printed estimates before their rounding",
            _over(evidence, cell, comparison, points),
        )
    yield from _from_other_cells(evidence, cell, comparison.sample.n, len(law.parameters))


def slipped_digit(printed: str, value: float) -> bool:
    """Six or more digits, of which exactly one is wrong, and at least three right ones follow it."""
    places = len(printed.partition(".")[2])
    if not math.isfinite(value) or len(printed.replace(".", "").lstrip("-0")) < 6:
        return False
    for own in (f"{value:.{places}f}", f"{value:.{places + 6}f}"[:-6]):
        wrong = [i for i, (a, b) in enumerate(zip(printed, own, strict=False)) if a != b]
        if len(own) == len(printed) and len(wrong) == 1 and wrong[0] < len(printed) - 3:
            return True
    return False
