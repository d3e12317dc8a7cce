"""lifelaws fit"""

import math
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lifelaws.commands import effects
from lifelaws.commands.asking import read_asking
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.wording import sentence
from lifelaws.inference.effects.formulas import columns_in
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.fitting import fit_each
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.records import FitSummary, full_record, summary
from lifelaws.io.artifacts import write_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.reading import OPTIONS
from lifelaws.io.results_folder import ResultsFolder
from lifelaws.io.serialisation import to_plain
from lifelaws.laws.catalogue import DEFAULT_MODELS, family
from lifelaws.progress import progress_bar
from lifelaws.ranking import Ranked, best_regular, ranked
from lifelaws.render.style import Style
from lifelaws.render.terminal import as_json, columns, number, paragraph
from lifelaws.statuses import MEANINGS
from lifelaws.study.comparison import Comparison, remarks, ties_note
from lifelaws.study.table_marks import NON_REGULAR

_BOOTSTRAP, _SEED = 499, 1


def _estimates(record: FitSummary) -> str:
    parts = []
    for name, value in record.params.items():
        error = record.standard_errors.get(name, math.nan)
        if math.isnan(record.boundary.get(name, 0)):
            parts.append(f"{name} undetermined")
        elif name in record.boundary:
            parts.append(f"{name} -> {record.boundary[name]:g}")
        elif math.isfinite(value):
            parts.append(
                f"{name} = {value:.6g}"
                + (" (held)" if name in record.held else f" ({error:.3g})" if error >= 0 else "")
            )
    return ", ".join(parts) or "none"


def _report(order: Sequence[Ranked[FitSummary]]) -> str:
    records = [one.fit for one in order]
    formats = {"loglik": ".4f", "aic": ".2f", "delta": ".2f", "weight": ".3f", "bic": ".2f"}

    rows = [
        [
            number(one.rank, ".0f"),
            one.fit.model,
            f"{one.fit.status}, {NON_REGULAR}" if one.fit.non_regular else one.fit.status,
            *(number((one.fit.scores | one.columns)[name], spec) for name, spec in formats.items()),
        ]
        for one in order
    ]
    method = records[0].method
    lines = [
        columns(
            [["rank", "model", "status", "loglik", "AIC", "dAIC", "weight", "BIC"], *rows],
            right=(0, 3, 4, 5, 6, 7),
        )
    ]
    if method != "mle":
        lines.append("Information criteria need maximum likelihood, so nothing is ranked.")
    elif order[0].rank > 0 and records[0].non_regular:
        regular = best_regular(order)
        rival = f"The best regular fit is {regular.fit.model}." if regular else "No regular fit is ranked."
        lines.append(paragraph(f"The leading fit is {NON_REGULAR}, so its AIC has no justification. {rival}"))
    lines += ["", f"Estimates by {ESTIMATORS[method].title} (standard errors):"]
    for record in records:
        lines += [
            f"  {record.model}: {_estimates(record)}",
            *(paragraph(sentence(note), "      ") for note in remarks(record)),
        ]
    lines += [
        "",
        *(paragraph(f"{status}: {MEANINGS[status]}") for status in dict.fromkeys(r.status for r in records)),
    ]
    return "\n".join([*lines, *map(paragraph, ties_note(records))])


def _write(
    folder: Path, data: DataRecord, fits: Sequence[Estimate], units: Sequence[Mapping[str, Any]]
) -> None:
    from lifelaws.inference.testing.bootstrap import goodness_p_values, nested_tests
    from lifelaws.study.figures.effects import unit_figures
    from lifelaws.study.figures.fits import comparison_figures, diagnostic_figures
    from lifelaws.study.tables.fits import comparison_tables

    records = []
    with progress_bar(len(fits), "model") as advance:
        for fit in fits:
            records.append(full_record(fit, 0.95))
            records[-1].goodness.update(goodness_p_values(fit, _BOOTSTRAP, _SEED))
            advance(1)
    # All have the same effects, so each goes by its law's title.
    titled = [replace(record, title=record.law.title) for record in records]
    comparison = Comparison(data, titled, nested_tests(fits, _BOOTSTRAP, _SEED), given=units)
    tables = comparison_tables("data", comparison)
    figures = comparison_figures("data", comparison)
    if comparison.has_effects:
        with_effects = comparison.of([record.key for record in comparison.regressions])
        figures |= unit_figures("data", comparison) | diagnostic_figures("data", with_effects)
    write_json(folder / "fits.json", to_plain({"data": data, "fits": records}))
    for stem, table in tables.items():
        table.save(folder / stem)
    for stem, figure in figures.items():
        figure.save(folder / stem, Style())


def run(arguments: Namespace) -> int:
    laws = [family(name) for name in arguments.model or DEFAULT_MODELS]
    options = {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}
    formulas = effects.formulas_of(arguments.effects)
    if arguments.given and not formulas:
        raise InputError("--given names a unit of a regression, so it needs --effects")
    if formulas and arguments.method != "mle":
        raise InputError(f"--effects need the method mle, not {arguments.method!r}")
    data = read_asking(arguments.file, options, columns_in(formulas.values()))
    units = effects.units_of(arguments.given, formulas, data.data)
    if arguments.out:
        Path(arguments.out).mkdir(parents=True, exist_ok=True)  # fail before the work, not after
    fits = fit_each(laws, data.data, formulas, method=arguments.method)
    records = ranked([summary(fit) for fit in fits])
    by_law = {fit.model: fit for fit in fits}
    read = "\n".join(map(paragraph, [f"Read {data.read}", *data.notes]))
    typed = {layer.name: layer.formula for law in laws for layer in law.layers if layer.formula}
    read += "".join(f"\nThe formula of {name} was read as {formula}" for name, formula in typed.items())
    print(read, file=sys.stderr if arguments.json else sys.stdout)
    if arguments.json:
        rows = [to_plain(one.fit) | one.columns | {"read": data.read} for one in records]
        if formulas:
            rows = [row | effects.results(by_law[row["model"]], units) for row in rows]
        print(as_json(rows))
    else:
        print(f"\n{_report(records)}")
        if formulas and (best := next((one.fit for one in records if one.fit.has_values), None)):
            leader = by_law[best.model]
            print(f"\n{effects.report(leader, effects.results(leader, units))}")
    if arguments.out:
        with ResultsFolder(Path(arguments.out)).writing():
            _write(Path(arguments.out), data, fits, units)
        print(f"Wrote tables and figures to {arguments.out}", file=sys.stderr)
    return 0 if any(fit.is_optimum for fit in fits) else 1
