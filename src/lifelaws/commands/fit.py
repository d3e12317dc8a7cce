"""lifelaws fit"""

import math
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from lifelaws.commands.asking import read_asking
from lifelaws.inference.diagnose.wording import sentence
from lifelaws.inference.estimate import Estimate
from lifelaws.inference.fitting import fit_each
from lifelaws.inference.objectives import ESTIMATORS
from lifelaws.inference.records import FitSummary, full_record, summary
from lifelaws.inference.samples import Samples
from lifelaws.io.artifacts import write_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.reading import OPTIONS
from lifelaws.io.results_folder import ResultsFolder
from lifelaws.io.serialisation import to_plain
from lifelaws.laws.catalogue import DEFAULT_MODELS, family
from lifelaws.progress import progress_bar
from lifelaws.ranking import Ranked, best_regular, ranked
from lifelaws.render.style import Style
from lifelaws.render.terminal import as_json, columns, paragraph
from lifelaws.statuses import MEANINGS
from lifelaws.study.comparison import Comparison, remarks, ties_note
from lifelaws.study.table_marks import NON_REGULAR

_BOOTSTRAP, _SEED = 499, 1


def _estimates(record: FitSummary) -> str:
    parts = []
    for name, value in record.params.items():
        error = record.standard_errors.get(name, math.nan)
        if name in record.boundary:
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

    def cell(value: float, spec: str) -> str:
        return "-" if math.isnan(value) else format(value, spec)

    rows = [
        [
            cell(one.rank, ".0f"),
            one.fit.model,
            f"{one.fit.status}, {NON_REGULAR}" if one.fit.non_regular else one.fit.status,
            *(cell((one.fit.scores | one.columns)[name], spec) for name, spec in formats.items()),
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


def _write(folder: Path, data: DataRecord, fits: Sequence[Estimate]) -> None:
    from lifelaws.inference.testing.bootstrap import goodness_p_values, nested_tests
    from lifelaws.study.figures.fits import comparison_figures
    from lifelaws.study.tables.fits import comparison_tables

    records = []
    with progress_bar(len(fits), "model") as advance:
        for fit in fits:
            records.append(full_record(fit, 0.95))
            records[-1].goodness.update(goodness_p_values(fit, _BOOTSTRAP, _SEED))
            advance(1)
    comparison = Comparison(data, records, nested_tests(fits, _BOOTSTRAP, _SEED))
    write_json(folder / "fits.json", to_plain({"data": data, "fits": records}))
    for stem, table in comparison_tables("data", comparison).items():
        table.save(folder / stem)
    for stem, figure in comparison_figures("data", comparison).items():
        figure.save(folder / stem, Style())


def run(arguments: Namespace) -> int:
    laws = [family(name) for name in arguments.model or DEFAULT_MODELS]
    options = {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}
    data = read_asking(arguments.file, options)
    if arguments.out:
        Path(arguments.out).mkdir(parents=True, exist_ok=True)  # fail before the work, not after
    fits = fit_each(laws, Samples.from_data(data.data), arguments.method)
    records = ranked([summary(fit) for fit in fits])
    read = "\n".join(map(paragraph, [f"Read {data.read}", *data.notes]))
    typed = {layer.name: layer.formula for law in laws for layer in law.layers if layer.formula}
    read += "".join(f"\nThe formula of {name} was read as {formula}" for name, formula in typed.items())
    print(read, file=sys.stderr if arguments.json else sys.stdout)
    print(
        as_json([to_plain(one.fit) | one.columns | {"read": data.read} for one in records])
        if arguments.json
        else f"\n{_report(records)}"
    )
    if arguments.out:
        with ResultsFolder(Path(arguments.out)).writing():
            _write(Path(arguments.out), data, fits)
        print(f"Wrote tables and figures to {arguments.out}", file=sys.stderr)
    return 0 if any(fit.is_optimum for fit in fits) else 1
