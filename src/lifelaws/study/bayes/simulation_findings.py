"""What a simulation shows of Bayes, in sentences computed from its rows."""

from lifelaws.inference.bayes.losses import parse_loss
from lifelaws.inference.diagnose.wording import listed
from lifelaws.render.text import percent
from lifelaws.simulation.summary import PosteriorRow
from lifelaws.study.bayes.simulation_tables import cells, coverages, runs
from lifelaws.study.prose.simulation_results import ENOUGH, count_of, too_low
from lifelaws.study.simulation_summary import Summary, grouped, method_of
from lifelaws.study.tables.simulations import is_unstable

_MOSTLY = 0.95  # of the replicates; a row over fewer is too selected to be compared


def statuses(summary: Summary) -> list[str]:
    rows = runs(summary)
    total, converged = sum(row.replicates for row in rows), sum(row.n_converged for row in rows)
    sentences = [f"The posterior has converged in {count_of(converged, total, 'replicates')}."]
    counts = {status: sum(row.count(status) for row in rows) for status in ("unreliable", "improper")}
    if others := [f"{status} in {count:,}" for status, count in counts.items() if count]:
        sentences.append(f"It is {listed(others)}, and those are in no Bayesian measure.")
    return sentences


def _compared(summary: Summary) -> list[str]:
    """By loss, against the first of the other estimators."""
    pairs = [(row, cell[0]) for cell in cells(summary) for row in cell if isinstance(row, PosteriorRow)]
    parts, judged = [], 0
    for own in grouped(pairs, lambda pair: pair[0].loss):
        sound = [
            pair
            for pair in own
            if all(r.used >= max(ENOUGH, _MOSTLY * r.replicates) and not is_unstable(r) for r in pair)
        ]
        judged += len(sound)
        if sound:
            lower = sum(bayes.mse < other.mse for bayes, other in sound)
            parts.append(
                f"in {count_of(lower, len(sound), 'cases')} under {parse_loss(own[0][0].loss).title} loss"
            )
    if not parts:
        return ["No case has enough sound replicates for the MSE of Bayes to be compared."]
    return [
        f"Bayes has a smaller MSE than {method_of(pairs[0][1])} {listed(parts)}.",
        "Cases with an unstable MSE, or with over 5% of the replicates left out, are not counted."
        if judged < len(pairs)
        else "",
        "A small difference may be Monte Carlo error, and a prior that is centred near the truth flatters "
        "Bayes.",
    ]


def accuracy(summary: Summary) -> list[str]:
    sentences = _compared(summary)
    for rows in grouped(summary.posterior_rows, lambda row: row.loss):
        lacking = [
            own for own in grouped(rows, lambda row: row.parameter) if any(r.n_nonexistent for r in own)
        ]
        for own in lacking:
            count = count_of(sum(r.n_nonexistent for r in own), sum(r.n_converged for r in own), "posteriors")
            target = summary.target_label(own[0].parameter)
            loss = parse_loss(own[0].loss).title
            sentences.append(
                f"Under {loss} loss, an estimate of {target} fails to exist in {count} that converged."
            )
    return sentences


def intervals(summary: Summary) -> list[str]:
    found = [one for one in coverages(summary) if one.kind == "HPD" and one.replicates]
    if not found:
        return []
    low, high = (percent(pick(one.share for one in found)) for pick in (min, max))
    extent = f"is {low}%" if low == high else f"runs from {low}% to {high}%"
    return [
        f"The coverage of the {100 * summary.level:g}% HPD intervals {extent}.",
        *too_low(((one.share, one.replicates) for one in found), summary.level, "cases"),
    ]


def findings(summary: Summary) -> list[str]:
    return [*statuses(summary), *_compared(summary), *intervals(summary)]
