"""The tables of a data set's posteriors."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.inference.bayes.estimates import BayesEstimate, Flaw
from lifelaws.inference.bayes.priors import Prior
from lifelaws.inference.bayes.records import Marginal
from lifelaws.inference.uncertainty.bands import band_is_profiled
from lifelaws.inference.uncertainty.intervals import Limits
from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import MISSING, decimals, number, to_plain, with_error
from lifelaws.study.bayes.layout import POSTERIOR_TABLES
from lifelaws.study.bayes.posteriors import Posteriors, Shown, loss_heading
from lifelaws.study.comparison import estimate_cell, identity
from lifelaws.study.groups import unit_label
from lifelaws.study.layout import built
from lifelaws.study.table_marks import mark_notes, marks
from lifelaws.study.tables.cells import NO_LIMITS, bracketed, interval, limit_columns, limits_of, profile_set
from lifelaws.study.tables.estimates import left_out_notes
from lifelaws.study.tables.given_units import Value, values

_LETTERS = {"reliability": "S", "hazard": "h"}
_FLAWS = {
    Flaw.INFINITE: (
        "none",
        "None: the estimate does not exist, as the expectation that defines it is infinite.",
    ),
    Flaw.NOT_POSITIVE: ("undefined", "Undefined: general entropy loss is for a positive quantity only."),
    Flaw.UNDECIDED: ("unknown", "Unknown: the tail could not be followed far enough to show that it exists."),
    Flaw.BEYOND_DRAWS: ("unreached", "Unreached: it depends on a tail that could not be sampled."),
}
_NO_ESTIMATE = BayesEstimate(flaw=Flaw.NO_POSTERIOR)
_NO_MARGINAL = Marginal(_NO_ESTIMATE, _NO_ESTIMATE, math.nan, NO_LIMITS, NO_LIMITS, {})
_WEIGHTS = {0.25: "a quarter", 1: "as given", 4: "fourfold"}
_LARGEST_LOG = 700


def _cell(estimate: BayesEstimate, digits: int) -> str:
    return _FLAWS[estimate.flaw][0] if estimate.flaw in _FLAWS else number(estimate.value, digits)


def _flaw_notes(estimates: Sequence[BayesEstimate]) -> list[str]:
    return [note for flaw, (_, note) in _FLAWS.items() if any(one.flaw is flaw for one in estimates)]


def _status_notes(posteriors: Posteriors) -> list[str]:
    return [
        f"{one.title}: the posterior is {one.posterior.status}, so no Bayesian number is given."
        for one in posteriors.entries
        if not one.converged
    ]


def _leading(one: Shown) -> dict[str, Any]:
    return {"model": one.fit.key, "status": one.posterior.status.value}


def _prior_cell(prior: Prior, symbol: str) -> str:
    statement = prior.latex(symbol)
    law = statement.partition(r" \sim ")[2]
    return f"${law or statement}$"


def _posteriors(posteriors: Posteriors) -> Table:
    digits = posteriors.comparison.look.digits
    rows, records, deviations = [], [], []
    for one in posteriors.entries:
        found = one.posterior
        for name, prior in found.priors.items():
            marginal = found.parameters.get(name, _NO_MARGINAL)
            ess, r_hat = found.ess.get(name, math.nan), found.r_hat.get(name, math.nan)
            deviations.append(marginal.sd)
            cells = [
                number(marginal.median, digits),
                _cell(marginal.sd, digits),
                decimals(ess, 0),
                decimals(r_hat, 3),
            ]
            rows.append(
                [one.title, found.status.value, one.label(name), _prior_cell(prior, one.symbol(name)), *cells]
            )
            records.append(
                _leading(one)
                | {"parameter": name, "prior": str(prior), "median": marginal.median}
                | {"sd": marginal.sd.value, "sd_flaw": marginal.sd.flaw if one.converged else None}
                | {"ess": ess, "r_hat": r_hat, "pareto_k": found.pareto_k, "notes": " ".join(found.notes)}
            )
    return Table(
        f"{posteriors.comparison.name}: priors, and the status of each posterior.",
        ["Model", "Status", "Parameter", "Prior", "Median", "SD", "ESS", "R-hat"],
        without_repeats(rows, 2),
        records,
        [
            "SD is the posterior standard deviation, and ESS the effective number of draws. R-hat "
            "compares the chains. Neither of the last two can show that a posterior is trustworthy: read its "
            "status.",
            *_status_notes(posteriors),
            *_flaw_notes(deviations),
        ],
        4,
    )


@dataclass(frozen=True)
class _Target:
    """A parameter or a function, with what maximum likelihood gives for it: the `cells` of its estimate and
    intervals, on two lines, and the `numbers` behind them."""

    shown: Shown
    labels: list[str]
    names: dict[str, Any]
    marginal: Marginal
    cells: tuple[list[str], list[str]]
    numbers: dict[str, float]


def _parameters(one: Shown) -> Iterator[_Target]:
    fit, digits = one.fit, one.comparison.look.digits
    for name in one.posterior.priors:
        error = fit.standard_errors.get(name, math.nan)
        limits = limits_of(one.comparison, fit, name)
        estimate = estimate_cell(fit, name, digits) + (" (held)" if name in fit.held else "") + marks(fit)
        yield _Target(
            one,
            [one.label(name)],
            {"parameter": name},
            one.posterior.parameters.get(name, _NO_MARGINAL),
            (
                [estimate, interval(limits["wald"], digits)],
                [bracketed(error, digits), profile_set(fit, name, digits)],
            ),
            {"mle": fit.params.get(name, math.nan), "mle_se": error, **limit_columns(limits)},
        )


def _functions(one: Shown) -> Iterator[_Target]:
    fit, comparison = one.fit, one.comparison
    for at in one.estimates.functions:
        value = Value(math.nan, NO_LIMITS)
        if fit.has_values:
            (value,) = values(comparison, fit, at.unit, at.function, [at.time])
        estimate, limits = value.cells(comparison.look.digits)
        unit = unit_label(at.unit or {})
        yield _Target(
            one,
            [*([unit or "any"] if comparison.has_effects else []), f"${_LETTERS[at.function]}({at.time:g})$"],
            {"unit": to_plain(unit), "function": at.function, "time": at.time},
            at.marginal,
            ([estimate + marks(fit), limits], ["", ""]),
            {"mle": value.estimate, **limit_columns({"wald": value.limits})},
        )


def _side_by_side(
    posteriors: Posteriors,
    subject: str,
    labels: list[str],
    classical: str,
    notes: list[str],
    targets: list[_Target],
) -> Table:
    digits = posteriors.comparison.look.digits
    losses = posteriors.losses
    rows, records, shown = [], [], []
    for target in targets:
        one, marginal, (first, second) = target.shown, target.marginal, target.cells
        estimates = [marginal.estimates.get(str(loss), _NO_ESTIMATE) for loss in losses]
        shown += estimates
        limits: dict[str, Limits] = {"hpd": marginal.hpd, "equal_tailed": marginal.equal_tailed}
        hpd, equal_tailed = (interval(ends, digits) for ends in limits.values())
        leading = [one.title + ("" if one.converged else f" ({one.posterior.status})"), *target.labels]
        rows.append([*leading, first[0], *(_cell(estimate, digits) for estimate in estimates), first[1], hpd])
        errors = [bracketed(estimate.mcse, 2) for estimate in estimates]
        rows.append([*leading[:-1], "(error)", second[0], *errors, second[1], equal_tailed])
        fit = {
            f"mle_{key}": value for key, value in identity(one.fit).items() if key in ("status", "boundary")
        }
        records += [
            _leading(one)
            | target.names
            | {"loss": str(loss), "estimate": estimate.value, "mcse": estimate.mcse}
            | {"flaw": estimate.flaw if one.converged else None}
            | limit_columns(limits)
            | fit
            | target.numbers
            for loss, estimate in zip(losses, estimates, strict=True)
        ]
    return Table(
        f"{posteriors.comparison.name}: {subject} by maximum likelihood (MLE) and under each loss, with "
        f"{posteriors.level} intervals.",
        ["Model", *labels, "MLE", *map(loss_heading, losses), classical, "HPD, equal-tailed"],
        without_repeats(rows, 1 + len(labels)),
        records,
        [
            *notes,
            "Below each Bayes estimate is its Monte Carlo error, which measures the sampler and not the "
            "data. Below each HPD interval is the equal-tailed one.",
            *_status_notes(posteriors),
            *_flaw_notes(shown),
        ],
        1 + len(labels),
        mark_notes(target.shown.fit for target in targets),
    )


def _estimates(posteriors: Posteriors) -> Table:
    note = "Below each MLE is its standard error, and below each Wald interval the profile interval."
    targets = [target for one in posteriors.entries for target in _parameters(one)]
    fits = [one.fit for one in posteriors.entries]
    notes = [note, *left_out_notes(posteriors.comparison, fits, coefficients=True)]
    return _side_by_side(posteriors, "estimates", [""], "Wald, profile", notes, targets)


def _reliability(posteriors: Posteriors) -> Table:
    note = (
        "The times are the quartiles of the failure times, rounded. Wald intervals are by the delta method."
    )
    fitted = [one for one in posteriors.entries if one.fit.has_values]
    if profiled := [one.title for one in fitted if band_is_profiled(one.comparison.fit(one.fit))]:
        note += f" For {', '.join(profiled)}, where that fails, profile intervals stand in their place."
    targets = [target for one in posteriors.entries for target in _functions(one)]
    labels = ["Unit", ""] if posteriors.comparison.has_effects else [""]
    return _side_by_side(posteriors, "the reliability $S$ and hazard $h$", labels, "Wald", [note], targets)


def factor_text(log_factor: float) -> str:
    if log_factor > _LARGEST_LOG:
        return f"$10^{{{log_factor / math.log(10):.0f}}}$"
    return number(math.exp(log_factor), 3) if log_factor else "1"


def _evidence(posteriors: Posteriors) -> Table:
    rows, records = [], []
    for one in posteriors.entries:
        found, log_factor = one.posterior, posteriors.log_factor(one)
        criteria = [decimals(found.criteria[name], 1) for name in ("dic", "p_dic", "waic", "p_waic")]
        evidence = with_error(found.log_evidence, found.log_evidence_error)
        rows.append([one.title, evidence, factor_text(log_factor), *criteria])
        with np.errstate(over="ignore"):
            factor = float(np.exp(log_factor))
        records.append(
            _leading(one)
            | {"log_evidence": found.log_evidence, "log_evidence_mcse": found.log_evidence_error}
            | {"log_bayes_factor": log_factor, "bayes_factor": factor, **found.criteria}
        )
    notes = [
        "The evidence is the marginal likelihood, without the constant of any censoring scheme; its Monte "
        "Carlo error is in brackets. A Bayes factor is that of the model with the highest evidence against "
        "this one. For DIC and WAIC, lower is better, and $p$ is the effective number of parameters.",
        *_status_notes(posteriors),
    ]
    for one in posteriors.converged:
        if math.isnan(one.posterior.log_evidence):
            notes.append(f"{one.title} has an improper prior, and so no evidence.")
        if math.isnan(one.posterior.criteria["dic"]):
            notes.append(
                f"{one.title} has no DIC: a posterior mean is missing or doubtful, or the effective number "
                "of parameters is negative."
            )
    header = [
        "Model",
        "Log evidence",
        "Bayes factor",
        "DIC",
        r"$p_{\mathrm{D}}$",
        "WAIC",
        r"$p_{\mathrm{W}}$",
    ]
    return Table(
        f"{posteriors.comparison.name}: Bayesian comparison of the models.", header, rows, records, notes
    )


def shift_text(shift: float) -> str:
    return MISSING if math.isnan(shift) else "$>1000$" if shift > 10 else decimals(100 * shift, 0)


def _sensitivity(posteriors: Posteriors) -> Table:
    digits = posteriors.comparison.look.digits
    rows, records = [], []
    for one in (one for one in posteriors.converged if one.estimates.variants):
        for name, own in one.posterior.parameters.items():
            lines = [(1.0, one.posterior.priors[name], one.posterior.status, own.median, own.hpd, math.nan)]
            for other in one.estimates.variants:
                found = other.medians.get(name, math.nan), other.hpd.get(name, NO_LIMITS)
                lines.append((other.weight, other.priors[name], other.status, *found, one.shift(other, name)))
            for weight, prior, status, median, hpd, shift in lines:
                labels = [one.title, one.label(name), _WEIGHTS[weight], _prior_cell(prior, one.symbol(name))]
                centre = number(median, digits) if status == "converged" else status.value
                rows.append([*labels, centre, interval(hpd, digits), shift_text(shift)])
                records.append(
                    {"model": one.fit.key, "status": status.value, "parameter": name, "weight": weight}
                    | {"prior": str(prior), "median": median, **limit_columns({"hpd": hpd}), "shift": shift}
                )
    notes = [
        "All of a model's priors are changed together, and the posterior is sampled again. The shift is the "
        "furthest that the median or an HPD limit moves, in percent of the length of the HPD interval under "
        "the given priors. A few percent are within Monte Carlo error.",
        *_status_notes(posteriors),
        *(
            f"{one.title} has only flat or uniform priors, which have no weight to change."
            for one in posteriors.converged
            if not one.estimates.variants
        ),
    ]
    return Table(
        f"{posteriors.comparison.name}: posterior medians and {posteriors.level} HPD intervals under weaker "
        "and stronger priors.",
        ["Model", "Parameter", "Weight", "Prior", "Median", "HPD", "Shift, %"],
        without_repeats(rows, 2),
        records,
        notes,
        4,
    )


def posterior_tables(name: str, posteriors: Posteriors) -> dict[str, Table]:
    builders = (_posteriors, _estimates, _reliability, _evidence, _sensitivity)
    return built(name, POSTERIOR_TABLES, builders, posteriors)
