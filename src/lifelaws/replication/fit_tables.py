"""The papers' tables of data and fits, by their conventions or by the standard ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifelaws.inference.intervals import band, critical_value
from lifelaws.inference.records import FitRecord
from lifelaws.laws.notation import symbol
from lifelaws.laws.public import model
from lifelaws.ranking import standings
from lifelaws.render.table import Table
from lifelaws.render.text import MISSING, decimals, literal, number, p_value
from lifelaws.replication import conventions
from lifelaws.replication.conventions import FOOTNOTES
from lifelaws.replication.layout import PAPERS
from lifelaws.study.comparison import (
    Comparison,
    estimate_cell,
    identity,
    marked_title,
    status_notes,
    ties_note,
)
from lifelaws.study.fit_tables import bootstrap_note, interval
from lifelaws.study.simulation_tables import without_repeats

_HEADINGS = {
    "loglik": r"$\ell$",
    "aic": "AIC",
    "aicc": "AICc",
    "bic": "BIC",
    "hqic": "HQIC",
    "rank": "Rank",
    "cvm": "CvM",
    "watson": "Watson",
    "ad": "AD",
    "ks": "KS",
    "ks_p": "KS $p$",
    "ks_p_exact": "KS $p$, exact",
    "ks_p_bootstrap": "KS $p$, boot.",
    "cvm_p_bootstrap": "CvM $p$, boot.",
    "ad_p_bootstrap": "AD $p$, boot.",
    "liao_shimokawa": "LS",
}
_PLACES = {"aic": 3, "aicc": 3, "bic": 3, "hqic": 3, "rank": 0, "cvm": 5}
_TESTS = {
    "cvm": "Cramér-von Mises",
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "pearson": r"Pearson $\chi^2$",
}


@dataclass
class Edition:
    """One paper's tables, either as it made them or corrected."""

    paper: str
    corrected: bool

    def footnotes(self, *keys: str) -> list[str]:
        return [] if self.corrected else [FOOTNOTES[key] for key in keys]

    def _data_note(self, *comparisons: Comparison) -> list[str]:
        return self.footnotes("glass") * any(c.data.name == "glass_fibres_as_printed" for c in comparisons)

    def proposed(self, comparison: Comparison) -> FitRecord:
        return next(record for record in comparison.fits if record.model == PAPERS[self.paper].model)

    def statistics(self, comparison: Comparison, record: FitRecord) -> dict[str, float]:
        if self.corrected:
            return record.scores | record.goodness
        cdf = record.member.cdf(comparison.sample.times[0]) if record.has_values else None
        return conventions.paper_statistics(
            self.paper, record.scores | record.goodness, record.k, record.n, cdf
        )

    def _shown(self, record: FitRecord) -> FitRecord:
        """The record with its parameters as the table names them."""
        if self.corrected:
            return record
        params = conventions.paper_parameters(self.paper, record.model, record.params)
        return record if params is record.params else replace(record, params=params, boundary={})

    def data(self, comparison: Comparison) -> Table:
        times, event = comparison.sample.times[0], comparison.sample.event[0]
        places = max(len(np.format_float_positional(time, trim="-").partition(".")[2]) for time in times)
        cells = [
            f"{time:.{min(places, 6)}f}" + "+" * (not failed)
            for time, failed in zip(times, event, strict=True)
        ]
        rows = [(cells[i : i + 10] + [""] * 10)[:10] for i in range(0, len(cells), 10)]
        records = [
            {"time": time} | ({"event": int(failed)} if comparison.sample.censored else {})
            for time, failed in zip(times, event, strict=True)
        ]
        notes = [f"Source: {literal(comparison.data.source)}"] * bool(comparison.data.source)
        return Table(
            f"{comparison.name}: the data in ascending order. {comparison.axis_label}.",
            [""] * 10,
            rows,
            records,
            notes,
            0,
        )

    def models(
        self,
        subject: str,
        comparisons: Sequence[Comparison],
        measures: str,
        estimates: str = "",
        notes: Sequence[str] = (),
    ) -> Table:
        """A row for each model. `estimates` lays the parameters out in "columns", or in one "list"."""
        names = measures.split()
        if self.corrected:
            names = [new for name in names for new in _corrected_columns(name)] + ["rank"] * ("aic" in names)
        shown = [(c, r, self._shown(r.fit)) for c in comparisons for r in standings(c.fits)]
        parameters = list(dict.fromkeys(name for _, _, record in shown for name in record.params))
        several = len(comparisons) > 1
        header = (
            ["Data"] * several
            + ["Model"]
            + {"columns": [f"${symbol(name)}$" for name in parameters], "list": ["Estimates"], "": []}[
                estimates
            ]
        )
        labels = 1 + several + (estimates == "list")
        header += [
            "CAIC" if name == "aicc" and not self.corrected and self.paper != "gld" else _HEADINGS[name]
            for name in names
        ]
        rows, records = [], []
        for comparison, original, record in shown:
            values = self.statistics(comparison, original.fit) | {"rank": original.rank}
            lead = [literal(comparison.data.title)] * several + [marked_title(record)]
            measured = [
                p_value(values.get(name), 3 if "boot" in name else 4)
                if "_p" in name
                else decimals(values.get(name), _PLACES.get(name, 4))
                for name in names
            ]
            if estimates == "list":  # a line for each parameter, as in the papers
                for i, name in enumerate(record.params):
                    entry = (
                        f"${symbol(name)}$"
                        + (" " if name in record.boundary else " = ")
                        + estimate_cell(record, name, 6)
                    )
                    rows.append(
                        [*lead, entry if record.has_values else MISSING, *measured]
                        if not i
                        else [""] * len(lead) + [entry] + [""] * len(names)
                    )
                    if not record.has_values:
                        break
            else:
                rows.append(
                    [
                        *lead,
                        *(
                            estimate_cell(record, name, 6 if self.paper == "gld" else 5)
                            for name in parameters
                            if estimates
                        ),
                        *measured,
                    ]
                )
            own = {name: record.params.get(name, math.nan) for name in parameters if estimates}
            records.append(
                {"dataset": comparison.data.name}
                | identity(record)
                | own
                | {name: values.get(name, math.nan) for name in names}
            )
        notes = [*notes, *self._data_note(*comparisons)]
        if "ks" in names:
            notes += [bootstrap_note(comparisons[0])] * self.corrected
            notes += [f"{literal(c.data.title)}: {note}" for c in comparisons for note in ties_note(c.fits)]
        for c in comparisons:
            notes += status_notes(c.fits, weak=bool(estimates), where=f" on {c.data.title}" * several)
        caption = f"{' and '.join(c.name for c in comparisons)}: {subject}."
        return Table(caption, header, without_repeats(rows, several), records, notes, labels)

    def tests(self, comparison: Comparison) -> Table:
        record = self.proposed(comparison)
        values, rows, records = self.statistics(comparison, record), [], []
        for name, title in _TESTS.items():
            found = {
                "statistic": values.get(name, math.nan),
                "p": values.get(f"{name}_p", values.get(f"{name}_p_exact", math.nan)),
            }
            found |= {"p_bootstrap": values.get(f"{name}_p_bootstrap", math.nan)} if self.corrected else {}
            rows.append(
                [title, *(decimals(value, 3 if "boot" in key else 6) for key, value in found.items())]
            )
            records.append(identity(record) | {"test": name} | found)
        notes = self.footnotes("known", "pearson")
        notes += (
            [
                f"Pearson's test has {values['pearson_bins']:.0f} bins and {values['pearson_df']:.0f} "
                "degrees of freedom."
            ]
            if "pearson" in values
            else []
        )
        notes += [
            "The other classical p-values take the parameters as known.",
            bootstrap_note(comparison),
        ] * self.corrected
        header = ["Test", "Statistic", "$p$", *["$p$, bootstrap"] * self.corrected]
        return Table(
            f"{comparison.name}: tests of the {marked_title(record)} fit.",
            header,
            rows,
            records,
            notes + status_notes([record]),
        )

    def fitted_values(self, comparison: Comparison) -> Table:
        record, times = self.proposed(comparison), comparison.sample.times[0]
        columns = {
            name: getattr(record.member, name)(times) if record.has_values else times * math.nan
            for name in ("cdf", "sf", "hazard")
        }
        cells = [
            [f"{time:g}", *(decimals(values[i], 6) for values in columns.values())]
            for i, time in enumerate(times)
        ]
        half = -(-len(cells) // 2)
        rows = [left + right for left, right in zip(cells[:half], [*cells[half:], [""] * 4], strict=False)]
        if self.corrected and record.has_values:
            for name, function in (("sf", "reliability"), ("hazard", "hazard")):
                found = band(comparison.fit(record), function, times, record.level)
                columns |= {f"{name}_{end}": found[end] for end in ("lower", "upper")}
        records = [
            {
                "time": time,
                **{name: values[i] for name, values in columns.items()},
                "status": record.status,
            }
            for i, time in enumerate(times)
        ]
        caption = (
            f"{comparison.name}: the fitted {marked_title(record)} CDF, reliability and hazard at each time."
        )
        notes = ["The CSV file adds delta-method limits."] * self.corrected + status_notes([record])
        return Table(caption, ["$t$", "$F(t)$", "$R(t)$", "$h(t)$"] * 2, rows, records, notes, 0)

    def covariance(self, comparisons: Sequence[Comparison]) -> Table:
        names, rows, records = model(PAPERS[self.paper].model).parameters, [], []
        fits = [self.proposed(comparison) for comparison in comparisons]
        for comparison, record in zip(comparisons, fits, strict=True):
            for name, line in zip(names, record.covariance, strict=True):
                rows.append([literal(comparison.data.title), f"${symbol(name)}$", *map(number, line)])
                records.append(
                    {"dataset": comparison.data.name}
                    | identity(record)
                    | {"parameter": name}
                    | dict(zip(names, line, strict=True))
                )
        caption = (
            f"Covariance of the {PAPERS[self.paper].title} estimates: the inverse of the observed "
            "information."
        )
        header = ["Data", "", *(f"${symbol(name)}$" for name in names)]
        return Table(caption, header, without_repeats(rows, 1), records, self._fit_notes(comparisons), 2)

    def _fit_notes(self, comparisons: Sequence[Comparison]) -> list[str]:
        notes = [
            note
            for c in comparisons
            for note in status_notes([self.proposed(c)], True, f" on {c.data.title}")
        ]
        return self._data_note(*comparisons) + notes

    def intervals(self, comparisons: Sequence[Comparison]) -> Table:
        rows, records = [], []
        for comparison in comparisons:
            record = self.proposed(comparison)
            for name, error in record.standard_errors.items():
                value, reach = record.params[name], critical_value(record.level) * error
                limits = (
                    {"wald": record.wald[name], "profile": record.profile[name]}
                    if self.corrected
                    else {"wald": (value - reach, value + reach)}
                )
                rows.append(
                    [
                        literal(comparison.data.title),
                        f"${symbol(name)}$",
                        estimate_cell(record, name),
                        number(error),
                        *map(interval, limits.values()),
                    ]
                )
                ends = {
                    f"{kind}_{end}": limit
                    for kind, pair in limits.items()
                    for end, limit in zip(("lower", "upper"), pair, strict=True)
                }
                records.append(
                    {"dataset": comparison.data.name}
                    | identity(record)
                    | {"parameter": name, "estimate": value, "se": error}
                    | ends
                )
        note = (
            (
                "Wald intervals are on the log scale, and are left out for weakly identified parameters. A "
                "profile limit of 0 is open."
            )
            if self.corrected
            else (
                r"As in the paper, each interval is the estimate $\pm z$ SE. One that reaches below 0 is "
                r"not to be trusted: see the corrected table."
            )
        )
        caption = f"{100 * record.level:g}% intervals for the {PAPERS[self.paper].title} parameters."
        header = ["Data", "Parameter", "Estimate", "SE", "Wald", *["Profile"] * self.corrected]
        return Table(
            caption, header, without_repeats(rows, 1), records, [note, *self._fit_notes(comparisons)], 2
        )


def _corrected_columns(name: str) -> list[str]:
    return {
        "ks_p": ["ks_p_exact", "ks_p_bootstrap"],
        "cvm": ["cvm", "cvm_p_bootstrap"],
        "ad": ["ad", "ad_p_bootstrap"],
    }.get(name, [name])
