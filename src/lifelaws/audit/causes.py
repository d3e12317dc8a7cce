"""The ways in which a printed number may have arisen, each run as code.

A cause counts only if it gives the printed value so closely that a number which is wrong in no particular way
would miss. tests/audit/test_audit_rates.py measures that. The simplest causes come first.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import special

from lifelaws.audit.conventions import MiswrittenLikelihood, Values
from lifelaws.audit.printed_fit import OPTIMISER_PRECISION, ROUNDING, TELLING_DIGITS, PrintedFit
from lifelaws.audit.quantities import LIKELIHOODS, PLAIN, STATISTICS, Kind
from lifelaws.audit.verdicts import ESTIMATES, Cause, Cell
from lifelaws.inference.samples import Samples
from lifelaws.inference.testing.p_values import anderson_darling_p
from lifelaws.laws.core.member import Member

UNEXPLAINED = "no cause found"
SLIPPED = "one digit has slipped"
EXCHANGED = "two estimates are exchanged"
AT_LOCAL_MAXIMUM = "the value at a lower, local maximum"
_SHORT = 1e-4  # a loss of log-likelihood that shows in the last place that papers print
_AT_PRINTED = "evaluated at the printed estimates"
_BY_ROUNDING = 0.0025  # the most of a statistic that is put down to inputs which we do not know exactly
_NEARLY_ALL = 0.99  # the share of a gap that a cause must close if it leaves the last digits unexplained
_AT_A_MAXIMUM = 1e-3  # in log-likelihood: a point that can gain no more than this counts as a maximum


@dataclass(frozen=True)
class _Origin:
    """Parameter values and a sample at which the paper may have evaluated a statistic. `words` describe
    them in a cause."""

    words: tuple[str, ...]
    params: Values
    sample: Samples

    @property
    def source(self) -> str:
        return ESTIMATES if self.words and self.words[0].startswith((_AT_PRINTED, AT_LOCAL_MAXIMUM)) else ""


def slipped_digit(printed: str, value: float) -> bool:
    """Six or more digits, of which exactly one is wrong, and at least three right ones follow it."""
    places = len(printed.partition(".")[2])
    if not math.isfinite(value) or "<" in printed or len(printed.replace(".", "").lstrip("-0")) < 6:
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
            return EXCHANGED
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
    return -math.inf < max(nearby) <= likelihood.function(estimates, times) + _AT_A_MAXIMUM


def _score_slips(fit: PrintedFit, quantity: str, values: Values) -> Iterator[tuple[str, float]]:
    k = fit.record.k
    n = fit.sample.n
    loglik = values["loglik"]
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
        which = "are not identifiable" if fit.redundant else "were held"
        yield f"parameters that {which} are counted", counted[quantity]


def _goodness_slips(fit: PrintedFit, quantity: str, origin: _Origin) -> Iterator[tuple[Cause, float]]:
    values, n = fit.values_at(origin.params, origin.sample), origin.sample.n
    if quantity in ("ks", "ks_p"):
        swapped = Cause("the KS statistic and its p-value are swapped", "ks" if quantity == "ks_p" else "")
        yield swapped, values["ks" if quantity == "ks_p" else "ks_p"]
    if quantity == "ks_p":
        yield Cause("the asymptotic p-value"), values["ks_p_asymptotic"]
        yield Cause("the exact p-value"), values["ks_p_exact"]
    for plain, starred in (("cvm", "w_star"), ("ad", "a_star")):
        if quantity == plain:
            yield Cause("the statistic with the Chen-Balakrishnan adjustment", meant=starred), values[starred]
        if quantity == starred:
            yield Cause("the statistic without the Chen-Balakrishnan adjustment", meant=plain), values[plain]
    if quantity == "cvm":
        last = float(Member(fit.law, origin.params).cdf(origin.sample.times[0, -1]))
        middle = 1 - 0.5 / n
        yield (
            Cause("the last CDF value is taken as 1"),
            values["cvm"] + (1 - middle) ** 2 - (last - middle) ** 2,
        )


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
        elif record.method == "mle" and not at_ours and record.loglik - fit.loglik_at(fit.estimates) > _SHORT:
            words += ", which are not the maximum"
        yield _Origin((words,), fit.estimates, fit.sample)
        if other:
            yield _Origin((words, other.cause), fit.estimates, other.sample)
    elif fit.local_maximum:
        yield _Origin((AT_LOCAL_MAXIMUM,), fit.local_maximum.params, fit.sample)


def _candidates(fit: PrintedFit, cell: Cell) -> list[tuple[Cause, float]]:
    """The causes that give one value each, those of fewest steps first."""
    found: list[tuple[int, Cause, float]] = []
    for origin in _origins(fit):
        values = fit.values_at(origin.params, origin.sample)
        steps = len(origin.words)
        if cell.quantity not in values:
            continue
        if origin.words:
            found.append((steps, Cause("; ".join(origin.words), origin.source), values[cell.quantity]))
        slips: Iterable[tuple[Cause, float]]
        if cell.quantity in LIKELIHOODS:
            slips = ((Cause(text), value) for text, value in _score_slips(fit, cell.quantity, values))
        else:
            slips = _goodness_slips(fit, cell.quantity, origin)
        found += [
            (steps + 1, replace(slip, text="; ".join([*origin.words, slip.text])), value)
            for slip, value in slips
        ]
    return [(cause, value) for _, cause, value in sorted(found, key=lambda candidate: candidate[0])]


def _limiting_cvm_p(statistic: float) -> float:
    """By the series of Anderson and Darling (1952)."""
    j = np.arange(20)
    argument = (4 * j + 1) ** 2 / (16 * statistic)
    terms = (
        np.abs(special.binom(-0.5, j)) * np.sqrt(4 * j + 1) * np.exp(-argument) * special.kv(0.25, argument)
    )
    return float(1 - terms.sum() / (np.pi * np.sqrt(statistic)))


def _from_another_cell(fit: PrintedFit, cell: Cell) -> Iterator[tuple[Cause, list[float]]]:
    """Causes that derive this number from another printed one, each with the values that rounding allows.
    One wrong number is then not counted again in all that were computed from it."""
    n, of_printed = fit.sample.n, "the p-value of the printed statistic"
    p_values: dict[str, tuple[str, Callable[[float], float]]] = {
        "ks_p": (of_printed, lambda d: float(special.kolmogorov(d * n**0.5))),
        "ad_p": (of_printed, lambda a: anderson_darling_p(a, n)),
        "cvm_p": ("the asymptotic p-value of the printed statistic", _limiting_cvm_p),
    }
    source = fit.by_quantity.get(cell.quantity.removesuffix("_p"))
    if cell.quantity in p_values and source and fit.is_telling(source):
        cause, function = p_values[cell.quantity]
        yield (
            Cause(cause, source.quantity),
            [function(source.value + step * fit.unit(source)) for step in (0, *ROUNDING)],
        )
    source = fit.score_cell
    if (
        cell.quantity in LIKELIHOODS
        and source
        and source != cell
        and fit.is_telling(source)
        and fit.is_telling(cell)
    ):
        own, other = STATISTICS[cell.quantity], STATISTICS[source.quantity]
        value = fit.penalties[cell.quantity] + own.slope * fit.printed_loglik
        reach = fit.unit(source) * abs(own.slope / other.slope)
        cause = f"follows from the printed {other.name}"
        if not fit.prints_loglik(fit.record.loglik):
            cause += ", which is not that of the maximum"
        yield Cause(cause, source.quantity), [value, value - reach, value + reach]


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
    variances, axes = np.linalg.eigh(np.nan_to_num(fit.record.coordinate_covariance or []))
    moves = OPTIMISER_PRECISION * (axes * np.sqrt(np.fmax(variances, 0))).T
    theta = fit.law.coordinates(fit.record.params, fit.sample.first_failure[0])
    points = [fit.params_at(theta + move) for move in (0 * theta, *moves, *-moves)]
    # A straight move can leave a curved ridge, and no optimiser would stop there.
    return [point for point in points if fit.loglik_at(point) >= fit.record.loglik - _AT_A_MAXIMUM]


def _over(fit: PrintedFit, cell: Cell, points: Iterable[Values]) -> list[float]:
    if cell.quantity in LIKELIHOODS:
        slope = STATISTICS[cell.quantity].slope
        return [fit.penalties[cell.quantity] + slope * fit.loglik_at(point) for point in points]
    return [fit.value_at(cell, point) for point in points]


def _within(fit: PrintedFit, cell: Cell, span: list[float]) -> bool:
    return bool(span) and bool(np.min(span) - fit.unit(cell) <= cell.value <= np.max(span) + fit.unit(cell))


def gives(fit: PrintedFit, cell: Cell, span: list[float]) -> bool:
    """Whether a cause that allows this range of values gives the printed number, or bound."""
    return min(span) <= cell.value if cell.is_bound else _within(fit, cell, span)


def _is_close(fit: PrintedFit, cell: Cell, value: float) -> bool:
    """A wide span of values would explain any number, so the printed one must be this close to its centre."""
    statistic = STATISTICS[cell.quantity]
    reach = statistic.negligible_change(value) if cell.quantity in LIKELIHOODS else _BY_ROUNDING * abs(value)
    return abs(cell.value - value) <= max(reach, fit.unit(cell))


def rounding_allows(fit: PrintedFit, cell: Cell) -> bool:
    """Whether some point that rounds to the printed estimates gives the number. Alone that is no evidence."""
    if fit.estimates is None or cell.is_bound:
        return False
    return _within(fit, cell, _over(fit, cell, _before_rounding(fit, cell.quantity in LIKELIHOODS)))


def _by_unknown_inputs(fit: PrintedFit, cell: Cell) -> Cause | None:
    """Causes that give a range of values instead of one, since the paper's unrounded inputs are unknown."""
    record = fit.record
    # Where the estimates are printed in full, they say where the optimiser stopped.
    unknown = not fit.is_complete or any(estimate_slip(fit, one) for one in fit.estimate_cells)
    at_ours = record.status == "interior" and unknown and _is_close(fit, cell, fit.recomputed[cell.quantity])
    if at_ours and _within(fit, cell, _over(fit, cell, _within_precision(fit))):
        return Cause("a fit that stopped within an optimiser's precision of the maximum")
    if fit.estimates is None:
        return None
    if _is_close(fit, cell, _over(fit, cell, [fit.estimates])[0]) and rounding_allows(fit, cell):
        return Cause(f"{_AT_PRINTED} before their rounding", ESTIMATES)
    miswritten = fit.conventions.miswritten_likelihood(record.model)
    if miswritten and cell.quantity == "loglik":
        span = [miswritten.function(point, fit.sample.times[0]) for point in _before_rounding(fit, True)]
        # Such a value is nowhere near the right one, so closeness is a share of it.
        if abs(cell.value - span[0]) <= _BY_ROUNDING * abs(span[0]) and _within(fit, cell, span):
            return Cause(miswritten.cause)
    return None


def statistic_cause(fit: PrintedFit, cell: Cell) -> Cause | None:
    """The simplest cause that gives a printed statistic, if any does."""
    ours = fit.our_value(cell)
    statistic = STATISTICS.get(cell.quantity, PLAIN)
    candidates = _candidates(fit, cell) if fit.is_telling(cell) else []
    for cause, value in candidates:
        if fit.agrees(cell, value):
            return cause
    if slipped_digit(cell.printed, ours):
        return Cause(SLIPPED)
    derived = list(_from_another_cell(fit, cell))
    for cause, span in derived:
        if gives(fit, cell, span):
            return cause
    if not candidates:
        return None
    if found := _by_unknown_inputs(fit, cell):
        return found
    nearly = [(cause, value) for cause, value in candidates if cause.source == ESTIMATES]
    for cause, value in [*nearly, *((cause, span[0]) for cause, span in derived)]:
        left = abs(cell.value - value)
        if left <= statistic.negligible_change(value) and left <= (1 - _NEARLY_ALL) * abs(cell.value - ours):
            return replace(cause, text=f"{cause.text}; the last digits still differ")
    return None


def witnesses(fit: PrintedFit) -> list[str]:
    """The printed statistics which show that the paper worked with its printed estimates and not with ours:
    its likelihood, or else most of its distances. One among several could agree by chance."""

    def bears_witness(cell: Cell) -> bool:
        assert fit.estimates
        if not fit.is_telling(cell) or fit.agrees(cell, ours := fit.our_value(cell)):
            return False
        theirs = _over(fit, cell, [fit.estimates])[0]
        if cell.quantity in LIKELIHOODS and fit.has_lost_its_sign(cell):
            ours, theirs = -ours, -theirs
        return _is_close(fit, cell, theirs) and not abs(cell.value - theirs) > abs(cell.value - ours) / 4

    if fit.score_cell and bears_witness(fit.score_cell):
        return [fit.score_cell.quantity]
    distances = [
        cell
        for name, cell in fit.by_quantity.items()
        if name in STATISTICS and STATISTICS[name].kind is Kind.DISTANCE
    ]
    agreeing = [cell.quantity for cell in distances if bears_witness(cell)]
    return agreeing if 2 * len(agreeing) > len(distances) else []
