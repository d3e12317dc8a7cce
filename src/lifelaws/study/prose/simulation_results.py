"""What each table of a simulation shows, in sentences computed from its rows."""

import math
from collections.abc import Iterable

from lifelaws.render.text import decimals, number, percent
from lifelaws.simulation.optimisers import CONVERGED, TITLES
from lifelaws.simulation.summary import FAR_SHORT, SHORT, SummaryRow
from lifelaws.study.simulation_summary import Summary, case_of, grouped, method_of
from lifelaws.study.tables.simulations import is_unstable, mean_ranks, runs_of, shown_intervals

CLEAR = 3  # Monte Carlo errors; with dozens of rows in a table, two would be passed by chance
ENOUGH = 30  # replicates behind a row, for its Monte Carlo error to be taken as normal


def count_of(part: int, whole: int, things: str) -> str:
    """A phrase such as "3 of the 8 rows" or "both rows". `things` is a plural that ends in s."""
    if whole == 1:
        return f"the one {things[:-1]}" if part else f"no {things[:-1]}"
    if part == whole:
        return f"both {things}" if whole == 2 else f"all {whole:,} {things}"
    return f"{f'{part:,}' if part else 'none'} of the {whole:,} {things}"


def too_low(coverages: Iterable[tuple[float, int]], level: float, things: str) -> list[str]:
    """A sentence on those that fall short of the level. Each comes with the number of its replicates."""
    shortfalls = [
        level - share > CLEAR * math.sqrt(level * (1 - level) / used)
        for share, used in coverages
        if used >= ENOUGH
    ]
    beyond = f"by more than {CLEAR} Monte Carlo errors"
    if any(shortfalls):
        return [f"It is too low, {beyond}, in {count_of(sum(shortfalls), len(shortfalls), things)}."]
    return [f"It is never too low {beyond}."] if shortfalls else []


def _place(summary: Summary, row: SummaryRow, target: bool = True) -> str:
    parts = [summary.target_label(row.parameter)] if target else []
    if summary.has_several_methods:
        parts.append(method_of(row))
    return "; ".join(filter(None, [*parts, f"$n = {row.n}$", summary.case_label(row)]))


def _trend(summary: Summary) -> str:
    series = grouped(
        sorted(summary.rows, key=lambda row: row.n), lambda row: (case_of(row), row.parameter, method_of(row))
    )
    first, last = series[0][0].n, series[0][-1].n
    series = [own for own in series if not math.isnan(own[0].median + own[-1].median)]
    if first == last or not series:
        return ""
    falling = sum(own[-1].median_absolute_error < own[0].median_absolute_error for own in series)
    sentence = (
        f"From $n = {first}$ to $n = {last}$, the median absolute error falls in "
        f"{count_of(falling, len(series), 'cases')}"
    )
    ends = [(own[0], own[-1]) for own in series]
    stable = [pair for pair in ends if all(row.used > 1 and not is_unstable(row) for row in pair)]
    if not stable:
        return f"{sentence}."
    falling = sum(large.rmse < small.rmse for small, large in stable)
    which = "" if len(stable) == len(series) else " where it is reliable at both sizes"
    return f"{sentence}, and the RMSE in {count_of(falling, len(stable), 'cases')}{which}."


def _bias(summary: Summary) -> str:
    n = max(row.n for row in summary.rows)
    largest = [row for row in summary.rows if row.n == n]
    rows = [row for row in largest if row.used >= ENOUGH and row.empirical_se > 0 and not is_unstable(row)]
    if not rows:
        return ""
    biased = [row for row in rows if abs(row.bias) > CLEAR * row.bias_mcse]
    which = "" if len(rows) == len(largest) else " that can be judged"
    if not biased:
        return f"At $n = {n}$ no bias{which} is more than {CLEAR} Monte Carlo errors from zero."
    sentence = (
        f"At $n = {n}$ the bias is more than {CLEAR} Monte Carlo errors from zero in "
        f"{count_of(len(biased), len(rows), 'rows')}{which}"
    )
    worst = max(biased, key=lambda row: abs(row.bias) / row.empirical_se)
    return (
        f"{sentence}; there it reaches {number(abs(worst.bias) / worst.empirical_se, 2)} times the "
        f"estimate's standard deviation ({_place(summary, worst)})."
    )


def accuracy(summary: Summary) -> list[str]:
    sentences = [_trend(summary), _bias(summary)]
    if unstable := sum(map(is_unstable, summary.rows)):
        sentences.append(
            f"In {count_of(unstable, len(summary.rows), 'rows')} a few extreme replicates dominate the bias "
            "and RMSE, and the medians are the better guide."
        )
    return sentences


def _coverage(summary: Summary, measure: str, kind: str) -> list[str]:
    rows = [row for row in summary.rows if not math.isnan(row.value(measure))]
    if not rows:
        return []
    lowest, highest = (pick(rows, key=lambda row: row.value(measure)) for pick in (min, max))
    low, high = lowest.value(measure), highest.value(measure)
    extent = f"runs from {percent(low)}% ({_place(summary, lowest)}) to" if low < high else "is"
    return [
        f"The coverage of the {100 * summary.level:g}% {kind} intervals {extent} {percent(high)}%.",
        *too_low(((row.value(measure), row.used) for row in rows), summary.level, "rows"),
    ]


def intervals(summary: Summary) -> list[str]:
    sentences = [
        text
        for measure, kind in shown_intervals(summary).items()
        for text in _coverage(summary, measure, kind)
    ]
    return sentences or ["No replicate has a standard error, so there are no intervals to judge."]


def findings(summary: Summary) -> list[str]:
    """The main sentences of the section, in its own words."""
    if CONVERGED not in summary.optimisers:
        return [_trend(summary)]
    runs = runs_of(summary.by(CONVERGED))
    total = sum(row.replicates for row in runs)
    lacking = total - sum(row.used for row in runs)
    without = f"There is no regular estimate in {count_of(lacking, total, 'fits')}." if lacking else ""
    return [_trend(summary), *intervals(summary), without]


def _converged(summary: Summary) -> str:
    runs = runs_of(summary.by(CONVERGED))
    total, interior = sum(row.replicates for row in runs), sum(row.n_interior for row in runs)
    fits = "fits" if summary.optimisers == [CONVERGED] else "converged fits"
    sentence = f"The estimate is interior in {count_of(interior, total, fits)}."
    if interior == total:
        return sentence
    if threshold := sum(row.n_threshold for row in runs):
        rest = (
            " The others are left out of the bias, RMSE and coverage." if interior + threshold < total else ""
        )
        return f"{sentence} In {threshold:,} it is regular but for the threshold, and is measured too.{rest}"
    if interior and len(runs) > 1:
        worst = max(runs, key=lambda row: row.not_interior)
        sentence += (
            f" The share that is not reaches {percent(worst.not_interior)}% "
            f"({_place(summary, worst, target=False)})."
        )
    return f"{sentence} The others stay in the counts, but not in the bias, RMSE and coverage."


def _customary(summary: Summary, optimiser: str) -> str:
    runs = runs_of(summary.by(optimiser))
    total, failed = sum(row.replicates for row in runs), sum(row.n_failed for row in runs)
    exhausted = count_of(sum(row.n_exhausted for row in runs), total, "fits")
    sentence = f"{TITLES[optimiser]} reaches its limit of iterations in {exhausted}"
    sentence += f", and fails in {failed:,}." if failed else "."
    likelihood = [row for row in runs if row.estimator == "mle" and not math.isnan(row.short)]
    if not likelihood:
        return sentence
    short, far = (max(row.value(share) for row in likelihood) for share in ("short", "far_short"))
    if short == 0:
        return f"{sentence} It never falls short of the converged log-likelihood by more than {SHORT:g}."
    most = "up to " if len(likelihood) > 1 else ""
    rest = (
        f"by more than {FAR_SHORT:g} in {most}{percent(far)}%" if far else f"never by more than {FAR_SHORT:g}"
    )
    return (
        f"{sentence} It falls short of the converged log-likelihood by more than {SHORT:g} in "
        f"{most}{percent(short)}% of a scenario's replicates, and {rest}."
    )


def status(summary: Summary) -> list[str]:
    return [
        _converged(summary) if name == CONVERGED else _customary(summary, name) for name in summary.optimisers
    ]


def ranking(summary: Summary) -> list[str]:
    order, sentences = mean_ranks(summary), []
    for measure, words in (("median_absolute_error", "median absolute error"), ("rmse", "RMSE")):
        best = min(one.ranks[measure] for one in order)
        leaders = [method_of(one.row) for one in order if one.ranks[measure] == best]
        verb = "has" if len(leaders) == 1 else "share"
        sentences.append(
            f"By {words}, {' and '.join(leaders)} {verb} the best mean rank, {decimals(best, 2)}."
        )
    if any(row.short > 0 for row in summary.rows):
        sentences.append(
            "An optimiser that starts at the truth and stops early stays near it, so its small errors are "
            "no merit: on real data the truth is not known."
        )
    return sentences
