"""The tables of a comparison of models on one data set."""

import math

import numpy as np

from lifelaws.inference.intervals import band
from lifelaws.inference.nonparametric import kaplan_meier
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.io.records import to_plain
from lifelaws.laws.notation import symbol
from lifelaws.ranking import ranked
from lifelaws.render.table import Table
from lifelaws.render.text import MISSING, decimals, literal, number, p_value
from lifelaws.study import layout
from lifelaws.study.comparison import (
    Comparison,
    estimate_cell,
    identity,
    marked_title,
    status_notes,
    ties_note,
)


def interval(limits: tuple[float, float], digits: int = 4) -> str:
    return (
        MISSING if np.isnan(limits).all() else f"({number(limits[0], digits)}, {number(limits[1], digits)})"
    )


def bootstrap_note(comparison: Comparison) -> str:
    results = [record.goodness for record in comparison.fits if "bootstrap_replicates" in record.goodness]
    if not results:
        return "No bootstrap was run, so its p-values are left out."
    count, failures = (
        results[0]["bootstrap_replicates"],
        sum(result["bootstrap_failures"] for result in results),
    )
    return (
        f"Bootstrap p-values refit the model to {count} samples drawn from it, and so allow for the "
        f"estimated parameters; their Monte Carlo error is at most {0.5 / math.sqrt(count):.3f}."
    ) + (f" {failures} refits failed, and count against rejecting." if failures else "")


def _summary(comparison: Comparison) -> Table:
    sample, data = comparison.sample, comparison.data
    times, estimate = sample.times[0], kaplan_meier(sample)
    values = {"n": sample.n, "failures": int(sample.event.sum()), "minimum": times[0]}
    notes = [f"Read as: {literal(data.read)}.", *map(literal, data.notes)]
    for name, share in (("lower quartile", 0.25), ("median", 0.5), ("upper quartile", 0.75)):
        reached = estimate.times[estimate.survival <= 1 - share + 1e-12]
        values[name] = next(iter(reached), math.nan) if sample.censored else np.quantile(times, share)
    values["maximum"] = times[-1]
    if sample.censored:
        notes.append(
            "Quartiles are Kaplan-Meier estimates, missing where not reached. Sample moments do not "
            "hold under censoring and are left out."
        )
    else:
        scaled = times / times[-1]
        values |= {"mean": times.mean(), "SD": times[-1] * scaled.std(ddof=1) if sample.n > 1 else math.nan}
        if np.ptp(times):
            standard = (scaled - scaled.mean()) / scaled.std()
            values |= {"skewness": (standard**3).mean(), "kurtosis": (standard**4).mean()}
    notes += [f"Source: {literal(data.source)}"] if data.source else []
    cells = [str(value) if isinstance(value, int) else number(value) for value in values.values()]
    header = [
        {"n": "$n$", "lower quartile": "$Q_1$", "upper quartile": "$Q_3$"}.get(
            name, name[0].upper() + name[1:]
        )
        for name in values
    ]
    record = {name.lower().replace(" ", "_"): value for name, value in values.items()}
    return Table(
        f"{comparison.name}: summary of the data. {comparison.axis_label}.",
        header,
        [cells],
        [record],
        notes,
        labels=0,
    )


def _estimates(comparison: Comparison) -> Table:
    rows, records = [], []
    for record in comparison.fits:
        for i, (name, value) in enumerate(record.params.items()):
            error = record.standard_errors.get(name, math.nan)
            wald, profile = (kind.get(name, (math.nan, math.nan)) for kind in (record.wald, record.profile))
            estimate = estimate_cell(record, name) + (" (held)" if name in record.held else "")
            rows.append(
                [
                    "" if i else marked_title(record),
                    f"${symbol(name)}$",
                    estimate,
                    number(error, 3),
                    interval(wald),
                    interval(profile),
                ]
            )
            limits = dict(
                zip(
                    ("wald_lower", "wald_upper", "profile_lower", "profile_upper"),
                    (*wald, *profile),
                    strict=True,
                )
            )
            records.append(identity(record) | {"parameter": name, "estimate": value, "se": error, **limits})
    level, method = comparison.fits[0].level, ESTIMATORS[comparison.fits[0].method].title
    notes = [
        "Where the two intervals disagree, trust the profile. "
        "Wald intervals are taken on the log or logit scale, and are left out for fits that are not "
        "interior and for weakly identified parameters. A profile interval that reaches the end of a "
        "parameter's domain is open: the data set no limit on that side.",
        *status_notes(comparison.fits, weak=True),
    ]
    if any(record.status == "boundary" for record in comparison.fits):
        notes.insert(1, "On the boundary the chi-square cut-off of a profile interval is approximate.")
    header = ["Model", "Parameter", "Estimate", "SE", "Wald", "Profile"]
    return Table(
        f"{comparison.name}: estimates by {method}, with {100 * level:g}% intervals.",
        header,
        rows,
        records,
        notes,
        2,
    )


def _ranking(comparison: Comparison) -> Table:
    rows, records, order = [], [], []
    for standing in ranked(comparison.fits):
        fit, scores = standing.fit, standing.fit.scores | {"delta": standing.delta}
        cells = [decimals(score, 2) for score in scores.values()]
        rows.append(
            [decimals(standing.rank, 0), marked_title(fit), str(fit.k), *cells, decimals(standing.weight, 3)]
        )
        records.append(
            identity(fit) | {"rank": standing.rank, "k": fit.k, **scores, "weight": standing.weight}
        )
        order.append(fit)
    header = ["Rank", "Model", "$k$", r"$\ell$", "AIC", "AICc", "BIC", "HQIC", r"$\Delta$AIC", "Weight"]
    notes = [
        "Models within about 2 of the best AIC fit about equally well. Weights are Akaike weights. A "
        "boundary fit is charged for all its parameters; unbounded and failed fits are not ranked.",
        *status_notes(order),
    ]
    if any(record.method != "mle" for record in order):
        notes.insert(0, "Information criteria need maximum likelihood, so nothing is ranked.")
    return Table(f"{comparison.name}: the models ranked by AIC.", header, rows, records, notes, 2)


_GOODNESS = {
    "ks": "KS",
    "ks_p_bootstrap": "$p$",
    "cvm": "CvM",
    "cvm_p_bootstrap": "$p$",
    "ad": "AD",
    "ad_p_bootstrap": "$p$",
    "watson": "Watson",
    "w_star": "$W^*$",
    "a_star": "$A^*$",
}


def _goodness(comparison: Comparison) -> Table:
    if comparison.sample.censored:
        columns = {"ks_kaplan_meier": "Largest distance from Kaplan-Meier"}
        notes = [
            "The KS, CvM, AD, Watson, $W^*$ and $A^*$ statistics and their p-values need a complete "
            "sample and are left out. The largest distance from the Kaplan-Meier curve stands in for "
            "them, as a description and not a test."
        ]
    else:
        columns = _GOODNESS
        notes = [
            "KS: Kolmogorov-Smirnov. CvM: Cramér-von Mises. AD: Anderson-Darling. $W^*$, $A^*$: Chen "
            "and Balakrishnan's corrected statistics. Smaller is better.",
            bootstrap_note(comparison),
            *ties_note(comparison.fits),
        ]
    rows = [
        [marked_title(r), *(decimals(r.goodness.get(name), 3 if "_p_" in name else 4) for name in columns)]
        for r in comparison.fits
    ]
    records = [identity(record) | record.goodness for record in comparison.fits]
    return Table(
        f"{comparison.name}: goodness of fit.",
        ["Model", *columns.values()],
        rows,
        records,
        notes + status_notes(comparison.fits),
    )


def _nested(comparison: Comparison) -> Table:
    fits = {record.model: record for record in comparison.fits}
    rows = [
        [
            marked_title(fits[t.null]),
            marked_title(fits[t.alternative]),
            t.method,
            decimals(t.statistic, 3),
            str(t.df),
            p_value(t.p_value, 3),
        ]
        for t in comparison.nested
    ]
    involved = [
        fits[name]
        for name in dict.fromkeys(name for t in comparison.nested for name in (t.null, t.alternative))
    ]
    note = "The null distribution is simulated where the null, or its own fit, lies on the boundary."
    notes = (
        [note, *status_notes(involved)]
        if rows
        else ["No test was made: it needs two models, one inside the other, that both have a maximum."]
    )
    header = ["Null", "Alternative", "Reference", "Statistic", "df", "$p$"]
    return Table(
        f"{comparison.name}: likelihood-ratio tests of nested models.",
        header,
        rows,
        to_plain(comparison.nested),
        notes,
        3,
    )


def _reliability(comparison: Comparison) -> Table:
    header = [
        "$p$",
        "Quantile $t_p$",
        "Interval",
        "Reliability at $t_p$",
        "Interval",
        "Hazard at $t_p$",
        "Interval",
    ]
    caption = f"{comparison.name}: quantiles, reliability and hazard"
    if (best := comparison.best) is None:
        return Table(caption + ".", header, [], [], ["No model has a fit."])
    fit, shares = comparison.fit(best), [0.05, 0.1, 0.25, 0.5, 0.75, 0.9]
    bands = {"quantile": band(fit, "quantile", np.array(shares), best.level)}
    times = np.clip(bands["quantile"]["estimate"], 1e-300, 1e300)
    bands |= {name: band(fit, name, times, best.level) for name in ("reliability", "hazard")}
    rows, records = [], []
    for i, share in enumerate(shares):
        points = {name: {end: values[i] for end, values in found.items()} for name, found in bands.items()}
        rows.append(
            [
                f"{share:g}",
                *(
                    cell
                    for p in points.values()
                    for cell in (number(p["estimate"]), interval((p["lower"], p["upper"]), 3))
                ),
            ]
        )
        records.append(
            identity(best)
            | {"p": share}
            | {
                f"{name}_{end}": p[end]
                for name, p in points.items()
                for end in ("estimate", "lower", "upper")
            }
        )
    caption += (
        f" under the best model, {marked_title(best)}, with {100 * best.level:g}% delta-method intervals."
    )
    notes = ["Intervals are pointwise, on the log scale (logit for reliability), and need an interior fit."]
    return Table(caption, header, rows, records, notes + status_notes([best]))


def comparison_tables(name: str, comparison: Comparison) -> dict[str, Table]:
    builders = (_summary, _estimates, _ranking, _goodness, _nested, _reliability)
    return {
        stem: build(comparison) for stem, build in zip(layout.comparison_tables(name), builders, strict=True)
    }
