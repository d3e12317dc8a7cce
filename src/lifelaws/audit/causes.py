"""The ways in which a printed number may have arisen, each run as code.

A cause counts only if it gives the printed value. The simplest causes come first.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from lifelaws.audit.conventions import MiswrittenLikelihood, Values
from lifelaws.audit.printed_fit import OPTIMISER_PRECISION, ROUNDING, TELLING_DIGITS, PrintedFit
from lifelaws.audit.quantities import LIKELIHOODS, PLAIN, STATISTICS
from lifelaws.audit.verdicts import Cell
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.p_values import anderson_darling_p
from lifelaws.laws.core.member import Member

SLIPPED = "one digit has slipped"
AT_LOCAL_MAXIMUM = "the value at a lower, local maximum"
_SHORT = 1e-4  # a loss of log-likelihood that shows in the last place that papers print
_AT_PRINTED = "evaluated at the printed estimates"
_NEARLY_ALL = 0.99  # the share of a gap that a cause must close if it leaves the last digits unexplained
_AT_A_MAXIMUM = 1e-3  # in log-likelihood: a point that can gain no more than this counts as a maximum


@dataclass(frozen=True)
class _Origin:
    """Parameter values and a sample at which the paper may have evaluated a statistic. `words` describe
    them in a cause."""

    words: tuple[str, ...]
    params: Values
    sample: Samples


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


def _own_slip(fit: PrintedFit, cell: Cell) -> str | None:
    value = fit.ours[cell.quantity]
    if slipped_digit(cell.printed, value):
        return SLIPPED
    if cell.digits < TELLING_DIGITS:
        return None
    if fit.is_reciprocal(cell):
        return "the reciprocal is printed, as of a rate for a scale"
    for other in fit.estimate_cells:
        if other != cell and fit.agrees(cell, fit.ours[other.quantity]) and fit.agrees(other, value):
            return "two estimates are exchanged"
    return None


def estimate_slip(fit: PrintedFit, cell: Cell) -> str | None:
    """How a printed estimate may be a miscopy of ours. The paper's other estimates of this fit must agree
    with ours, or be miscopied too."""
    record = fit.record
    if not record.has_values or fit.runaways:
        return None
    wrong = [c for c in fit.estimate_cells if not fit.estimate_agrees(c, record)]
    if cell in wrong and all(_own_slip(fit, other) for other in wrong):
        return _own_slip(fit, cell)
    return None


def maximises(fit: PrintedFit, likelihood: MiswrittenLikelihood) -> bool:
    """Whether the printed estimates maximise a miswritten likelihood: changing any one of them by 1% or
    10% does not raise it."""
    if fit.estimates is None:
        return False
    estimates, times = fit.estimates, fit.sample.times[0]
    nearby = (
        likelihood.function(estimates | {name: value * factor}, times)
        for name, value in estimates.items()
        for factor in (0.9, 0.99, 1.01, 1.1)
    )
    return max(nearby) <= likelihood.function(estimates, times) + _AT_A_MAXIMUM


def _score_slips(fit: PrintedFit, quantity: str, values: Values) -> Iterator[tuple[str, float]]:
    k, n, loglik = fit.record.k, fit.sample.n, values["loglik"]
    if quantity in ("loglik", "neg_loglik", "deviance"):
        yield "the minus sign is lost" if values[quantity] < 0 else "the sign is reversed", -values[quantity]
        if quantity != "deviance":
            yield "minus twice the log-likelihood is printed", values["deviance"]
        return
    if quantity == "aicc":
        yield "HQIC under the name CAIC", values["hqic"]
        yield r"the consistent AIC, with the penalty $k(\log n + 1)$", -2 * loglik + k * (math.log(n) + 1)
        if n > k + 1:
            cause = "the small-sample term is $2k^2/(n-k-1)$ for $2k(k+1)/(n-k-1)$"
            yield cause, values["aic"] + 2 * k**2 / (n - k - 1)
    if quantity == "bic":
        yield r"the penalty is $2k \log n$ for $k \log n$", -2 * loglik + 2 * k * math.log(n)
        if not fit.sample.complete:
            yield "$n$ counts the failures only", -2 * loglik + k * math.log(fit.sample.failures[0])
    if math.isfinite(loglik):
        cut = fit.conventions.scores(math.trunc(100 * loglik) / 100, k, n)
        yield "the log-likelihood is cut to two decimals first", cut[quantity]
    if len(fit.law.parameters) > k:
        counted = fit.conventions.scores(loglik, len(fit.law.parameters), n)
        yield "parameters that are not identifiable are counted", counted[quantity]


def _goodness_slips(fit: PrintedFit, quantity: str, origin: _Origin) -> Iterator[tuple[str, float]]:
    values, n = fit.values_at(origin.params, origin.sample), origin.sample.n
    if quantity in ("ks", "ks_p"):
        yield "the KS statistic and its p-value are swapped", values["ks" if quantity == "ks_p" else "ks_p"]
    if quantity == "ks_p":
        yield "the asymptotic p-value", values["ks_p_asymptotic"]
        yield "the exact p-value", values["ks_p_exact"]
    for plain, starred in (("cvm", "w_star"), ("ad", "a_star")):
        if quantity == plain:
            yield "the statistic with the Chen-Balakrishnan adjustment", values[starred]
        if quantity == starred:
            yield "the statistic without the Chen-Balakrishnan adjustment", values[plain]
    if quantity == "cvm":
        last, middle = float(Member(fit.law, origin.params).cdf(origin.sample.times[0, -1])), 1 - 0.5 / n
        yield "the last CDF value is taken as 1", values["cvm"] + (1 - middle) ** 2 - (last - middle) ** 2


def _origins(fit: PrintedFit) -> Iterator[_Origin]:
    record, other = fit.record, fit.other
    if record.has_values:
        yield _Origin((), record.params, fit.sample)
    if other and other.record.has_values:
        yield _Origin((other.cause,), other.record.params, other.sample)
    if fit.estimates:
        at_ours = record.has_values and fit.estimates_agree(record)
        words = _AT_PRINTED
        if fit.local_maximum:
            words += ", which are a local maximum"
        elif not at_ours and record.loglik - fit.loglik_at(fit.estimates) > _SHORT:
            words += ", which are not the maximum"
        yield _Origin((words,), fit.estimates, fit.sample)
        if other:
            yield _Origin((words, other.cause), fit.estimates, other.sample)
    elif fit.local_maximum:
        yield _Origin((AT_LOCAL_MAXIMUM,), fit.local_maximum.params, fit.sample)


def _candidates(fit: PrintedFit, cell: Cell) -> list[tuple[tuple[str, ...], float]]:
    found = []
    for origin in _origins(fit):
        values = fit.values_at(origin.params, origin.sample)
        if cell.quantity not in values:
            continue
        if origin.words:
            found.append((origin.words, values[cell.quantity]))
        if cell.digits >= TELLING_DIGITS and not cell.is_bound:
            if cell.quantity in LIKELIHOODS:
                slips = _score_slips(fit, cell.quantity, values)
            else:
                slips = _goodness_slips(fit, cell.quantity, origin)
            found += [((*origin.words, slip), value) for slip, value in slips]
    return sorted(found, key=lambda candidate: len(candidate[0]))


def _limiting_cvm_p(statistic: float) -> float:
    """By the series of Anderson and Darling (1952)."""
    j = np.arange(20)
    argument = (4 * j + 1) ** 2 / (16 * statistic)
    terms = (
        np.abs(special.binom(-0.5, j)) * np.sqrt(4 * j + 1) * np.exp(-argument) * special.kv(0.25, argument)
    )
    return float(1 - terms.sum() / (np.pi * np.sqrt(statistic)))


def _from_another_cell(fit: PrintedFit, cell: Cell) -> Iterator[tuple[str, list[float]]]:
    """Causes that derive this number from another printed one, each with the values that rounding allows.
    One wrong number is then not counted again in all that were computed from it."""
    n, of_printed = fit.sample.n, "the p-value of the printed statistic"
    p_values: dict[str, tuple[str, Callable[[float], float]]] = {
        "ks_p": (of_printed, lambda d: float(special.kolmogorov(d * n**0.5))),
        "ad_p": (of_printed, lambda a: anderson_darling_p(a, n)),
        "cvm_p": ("the asymptotic p-value of the printed statistic", _limiting_cvm_p),
    }
    source = fit.by_quantity.get(cell.quantity.removesuffix("_p"))
    if cell.quantity in p_values and source and source.value > fit.unit(source):
        cause, function = p_values[cell.quantity]
        yield cause, [function(source.value + step * fit.unit(source)) for step in ROUNDING]
    source = fit.score_cell
    if cell.quantity in LIKELIHOODS and source and source != cell:
        own, other = STATISTICS[cell.quantity], STATISTICS[source.quantity]
        value = fit.penalties[cell.quantity] + own.slope * fit.printed_loglik
        reach = fit.unit(source) * abs(own.slope / other.slope)
        cause = f"follows from the printed {other.name}"
        if not fit.prints_loglik(fit.record.loglik):
            cause += ", which is not that of the maximum"
        yield cause, [value - reach, value + reach]


def _before_rounding(fit: PrintedFit, peaked: bool) -> list[Values]:
    """Points that the printed estimates may have been before rounding: themselves, then the corners of
    their rounding box. A function that is `peaked` inside the box needs points along its axes too."""
    cells = fit.estimate_cells
    along = [step * axis for axis in np.eye(len(cells)) for step in np.linspace(*ROUNDING, 7) if peaked]
    offsets = np.vstack([np.zeros(len(cells)), list(product(ROUNDING, repeat=len(cells))), *along])
    points = (
        {
            cell.quantity: cell.value + math.copysign(fit.unit(cell), cell.value) * step
            for cell, step in zip(cells, steps, strict=True)
        }
        for steps in offsets
    )
    return list(filter(None, map(fit.in_law, points)))


def _within_precision(fit: PrintedFit) -> list[Values]:
    """Our estimates; then points around them at which an optimiser may have stopped."""
    first = fit.sample.first_failure[0]
    variances, axes = np.linalg.eigh(np.nan_to_num(fit.record.coordinate_covariance or []))
    moves = OPTIMISER_PRECISION * (axes * np.sqrt(np.fmax(variances, 0))).T
    theta = fit.law.coordinates(fit.record.params, first)
    points = [
        {name: float(value) for name, value in fit.law.values(theta + move, first).items()}
        for move in (0 * theta, *moves, *-moves)
    ]
    # A straight move can leave a curved ridge, and no optimiser would stop there.
    return [point for point in points if fit.loglik_at(point) >= fit.record.loglik - _AT_A_MAXIMUM]


def _spans(fit: PrintedFit, cell: Cell) -> Iterator[tuple[str, list[float]]]:
    """Causes that give a range of values instead of one, since the paper's unrounded inputs are unknown."""

    def over(points: Iterable[Values]) -> list[float]:
        if cell.quantity in LIKELIHOODS:
            slope = STATISTICS[cell.quantity].slope
            return [fit.penalties[cell.quantity] + slope * fit.loglik_at(point) for point in points]
        return [fit.values_at(point).get(cell.quantity, math.nan) for point in points]

    yield from _from_another_cell(fit, cell)
    # Where the estimates are printed in full, they say where the optimiser stopped.
    unknown = not fit.is_complete or any(estimate_slip(fit, one) for one in fit.estimate_cells)
    if fit.record.status == "interior" and unknown:
        cause = "a fit that stopped within an optimiser's precision of the maximum"
        yield cause, over(_within_precision(fit))
    if fit.estimates:
        points = _before_rounding(fit, cell.quantity in LIKELIHOODS)
        yield f"{_AT_PRINTED} before their rounding", over(points)
        miswritten = fit.conventions.miswritten_likelihood(fit.record.model)
        if miswritten and cell.quantity == "loglik":
            yield miswritten.cause, [miswritten.function(point, fit.sample.times[0]) for point in points]


def statistic_cause(fit: PrintedFit, cell: Cell) -> str | None:
    """The simplest cause that gives a printed statistic, if any does."""
    ours, unit = fit.recomputed.get(cell.quantity, math.nan), fit.unit(cell)
    statistic, candidates = STATISTICS.get(cell.quantity, PLAIN), _candidates(fit, cell)
    for words, value in candidates:
        if fit.agrees(cell, value):
            return "; ".join(words)
    if cell.is_bound:
        return None
    if slipped_digit(cell.printed, ours):
        return SLIPPED
    nearly = [(words[0], value) for words, value in candidates if len(words) == 1 and _AT_PRINTED in words[0]]
    for cause, span in _spans(fit, cell):
        # A wide span would explain any number, so the printed one must also be near the span's first value.
        near = abs(cell.value - span[0]) <= max(statistic.clear_change(span[0]), unit)
        if near and np.min(span) - unit <= cell.value <= np.max(span) + unit:
            return cause
    nearly += [(cause, span[0]) for cause, span in _from_another_cell(fit, cell)]
    for cause, value in nearly:
        left = abs(cell.value - value)
        if left <= statistic.negligible_change(value) and left <= (1 - _NEARLY_ALL) * abs(cell.value - ours):
            return f"{cause}; the last digits still differ"
    return None
