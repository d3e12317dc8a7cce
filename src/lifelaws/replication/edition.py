"""One paper's tables, either as it made them or corrected."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifelaws.audit.conventions import Conventions
from lifelaws.inference.diagnose.optima import Optimum
from lifelaws.inference.records import FitRecord
from lifelaws.inference.uncertainty.bands import band, band_method
from lifelaws.inference.uncertainty.intervals import critical_value
from lifelaws.laws.catalogue import family
from lifelaws.laws.equations.notation import symbol
from lifelaws.render.table import Table, without_repeats
from lifelaws.render.text import decimals, literal, number
from lifelaws.replication import fit_tables, simulation_tables
from lifelaws.replication.fit_tables import Estimates
from lifelaws.replication.paper import Paper
from lifelaws.study.comparison import Comparison, estimate_cell, identity, status_notes, ties_note
from lifelaws.study.simulation_summary import Summary
from lifelaws.study.table_marks import mark_notes, worded_title
from lifelaws.study.tables.cells import interval, limit_columns
from lifelaws.study.tables.estimates import left_out_notes
from lifelaws.study.tables.fits import bootstrap_note

_TESTS = {
    "cvm": "Cramér-von Mises",
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "pearson": r"Pearson $\chi^2$",
}
_CORRECTED_INTERVALS_NOTE = (
    "Wald intervals are on the log scale, and are left out for weakly identified parameters. A profile limit "
    "of 0 is open."
)
_PLAIN_INTERVALS_NOTE = (
    r"As in the paper, each interval is the estimate $\pm z$ SE. One that reaches below 0 is not to be "
    "trusted: see the corrected table."
)
_CORRECTED_COLUMNS = {
    "ks_p": ["ks_p_exact", "ks_p_bootstrap"],
    "cvm": ["cvm", "cvm_p_bootstrap"],
    "ad": ["ad", "ad_p_bootstrap"],
}


@dataclass(frozen=True)
class Edition:
    """Tables name their data by the keys of `comparisons`. `local` holds, by those keys and by model, the
    lower maxima of our search that the paper prints. The `notes` of a table describe the paper's own
    conventions, so the corrected edition leaves them out."""

    paper: Paper
    conventions: Conventions
    corrected: bool
    comparisons: Mapping[str, Comparison]
    local: Mapping[str, Mapping[str, Optimum]]
    summary: Summary | None

    def _own(self, notes: Sequence[str], *keys: str) -> list[str]:
        return [] if self.corrected else [*notes, *(self.paper.comparisons[key].note for key in keys)]

    def proposed(self, key: str) -> FitRecord:
        return self.comparisons[key].record(self.paper.model)

    def simulation(self, first: str, second: str, notes: Sequence[str] = ()) -> Table:
        if not (self.summary and self.summary.rows):
            return Table("The config's simulation leaves out the converged estimator.", [], [], [])
        if self.corrected:
            return simulation_tables.in_full(self.summary, first, second)
        return simulation_tables.as_printed(
            self.summary, first, second, notes if self.summary.assumed else ()
        )

    def data(self, key: str, width: int = 10, notes: Sequence[str] = ()) -> Table:
        comparison = self.comparisons[key]
        sample = comparison.sample
        times, event = sample.times[0], sample.event[0]
        places = max(len(np.format_float_positional(time, trim="-").partition(".")[2]) for time in times)
        cells = [
            f"{time:.{min(places, 6)}f}{'' if failed else '+'}"
            for time, failed in zip(times, event, strict=True)
        ]
        rows = [(cells[i : i + width] + [""] * width)[:width] for i in range(0, len(cells), width)]
        records = [
            {"time": time} | ({"event": int(failed)} if sample.censored else {})
            for time, failed in zip(times, event, strict=True)
        ]
        source = f"Source: {literal(comparison.data.source)}" if comparison.data.source else ""
        caption = f"{comparison.name}: the data in ascending order. {comparison.axis_label}."
        return Table(caption, [""] * width, rows, records, [source, *self._own(notes)], 0)

    def models(
        self,
        subject: str,
        keys: Sequence[str],
        measures: Sequence[str],
        estimates: Estimates | None = None,
        notes: Sequence[str] = (),
    ) -> Table:
        comparisons = [self.comparisons[key] for key in keys]
        several = len(keys) > 1
        if self.corrected:
            ranked = ["rank"] if "aic" in measures else []
            measures = [*(new for name in measures for new in _CORRECTED_COLUMNS.get(name, [name])), *ranked]
            estimates = estimates and Estimates(estimates.layout, estimates.digits)
        models = [
            model
            for key in keys
            for model in fit_tables.model_rows(
                self.comparisons[key], self.conventions, self.local.get(key, {})
            )
        ]
        fits = [model.best.record for model in models]
        header = ["Data", "Model"] if several else ["Model"]
        parameters, columns = [], []
        if estimates:
            parameters = list(dict.fromkeys(name for record in fits for name in record.params))
            columns = list(dict.fromkeys(estimates.column(fit, name) for fit in fits for name in fit.params))
        in_columns = estimates is None or estimates.layout == "columns"
        labels = len(header) if in_columns else len(header) + 1
        header += [f"${symbol(name)}$" for name in columns] if in_columns else ["Estimates"]
        headings = fit_tables.HEADINGS | ({} if self.corrected else self.paper.headings)
        header += [headings[name] for name in measures]
        rows = [
            [literal(model.comparison.data.title), *line] if several else line
            for model in models
            for row in model.shown
            for line in fit_tables.lines(row, estimates, columns, measures)
        ]
        notes = self._own(notes, *keys)
        if "ks" in measures:
            notes += [bootstrap_note(comparisons[0])] if self.corrected else []
            notes += [f"{literal(c.data.title)}: {note}" for c in comparisons for note in ties_note(c.fits)]
        for one in comparisons:
            if self.corrected:
                notes += status_notes(one.fits, bool(estimates), f" on {one.data.title}" if several else "")
            else:
                notes += mark_notes(one.fits)
        return Table(
            f"{' and '.join(one.name for one in comparisons)}: {subject}.",
            header,
            without_repeats(rows, 1 if several else 0),
            [model.flat(parameters, measures) for model in models],
            notes,
            labels,
            [model.note for model in models],
        )

    def tests(self, key: str, notes: Sequence[str] = ()) -> Table:
        comparison, record = self.comparisons[key], self.proposed(key)
        values = fit_tables.statistics(self.conventions, comparison, record)
        rows, records = [], []
        for name, title in _TESTS.items():
            found = {"statistic": values.get(name, math.nan), "p": values.get(f"{name}_p", math.nan)}
            if self.corrected:
                found["p_bootstrap"] = values.get(f"{name}_p_bootstrap", math.nan)
            rows.append([title, *(decimals(v, 3 if "bootstrap" in kind else 6) for kind, v in found.items())])
            records.append(identity(record) | {"test": name} | found)
        header, notes = ["Test", "Statistic", "p-value"], self._own(notes, key)
        if "pearson" in values:
            bins, freedom = values["pearson_bins"], values["pearson_df"]
            notes.append(f"Pearson's test has {bins:.0f} bins and {freedom:.0f} degrees of freedom.")
        if self.corrected:
            header.append("Bootstrap p-value")
            notes += [
                "The other classical p-values take the parameters as known.",
                bootstrap_note(comparison),
            ]
        caption = f"{comparison.name}: tests of the {worded_title(record)} fit."
        return Table(caption, header, rows, records, notes + status_notes([record]))

    def fitted_values(self, key: str) -> Table:
        comparison, record = self.comparisons[key], self.proposed(key)
        times = comparison.sample.times[0]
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
        added = ""
        if self.corrected and record.has_values:
            added = f"The CSV file adds {band_method(comparison.fit(record))} limits."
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
            f"{comparison.name}: the fitted {worded_title(record)} CDF, reliability and hazard at each time."
        )
        notes = [added, *status_notes([record])]
        return Table(caption, ["$t$", "$F(t)$", "$R(t)$", "$h(t)$"] * 2, rows, records, notes, 0)

    def _parameter_columns(self, key: str, name: str) -> dict[str, Any]:
        """The leading columns of a CSV row about one parameter of the paper's own model."""
        return {"dataset": self.comparisons[key].data.name, **identity(self.proposed(key)), "parameter": name}

    def covariance(self, keys: Sequence[str]) -> Table:
        names = family(self.paper.model).parameters
        rows, records = [], []
        for key in keys:
            comparison, record = self.comparisons[key], self.proposed(key)
            for name, line in zip(names, record.covariance, strict=True):
                rows.append([literal(comparison.data.title), f"${symbol(name)}$", *map(number, line)])
                records.append(self._parameter_columns(key, name) | dict(zip(names, line, strict=True)))
        caption = f"Covariance of the {self.paper.title} estimates: the inverse of the observed information."
        header = ["Data", "", *(f"${symbol(name)}$" for name in names)]
        return Table(caption, header, without_repeats(rows, 1), records, self._fit_notes(keys), 2)

    def _fit_notes(self, keys: Sequence[str]) -> list[str]:
        notes = self._own([], *keys)
        for key in keys:
            notes += status_notes([self.proposed(key)], True, f" on {self.comparisons[key].data.title}")
        return notes

    def intervals(self, keys: Sequence[str]) -> Table:
        rows, records = [], []
        for key in keys:
            comparison, record = self.comparisons[key], self.proposed(key)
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
                estimate = {"estimate": value, "se": error} | limit_columns(limits)
                records.append(self._parameter_columns(key, name) | estimate)
        notes = [_CORRECTED_INTERVALS_NOTE if self.corrected else _PLAIN_INTERVALS_NOTE]
        for key in keys if self.corrected else ():
            comparison = self.comparisons[key]
            notes += left_out_notes(comparison, [self.proposed(key)], f" on {comparison.data.title}")
        caption = f"{100 * record.level:g}% intervals for the {self.paper.title} parameters."
        header = ["Data", "Parameter", "Estimate", "SE", "Wald", *(["Profile"] if self.corrected else [])]
        return Table(caption, header, without_repeats(rows, 1), records, [*notes, *self._fit_notes(keys)], 2)
