"""The jobs that rebuild and audit the papers."""

from pathlib import Path

from lifelaws import __version__
from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum
from lifelaws.pipeline import stages
from lifelaws.pipeline.fingerprint import code_digest
from lifelaws.pipeline.plan import CACHE, RESULTS, Plan
from lifelaws.pipeline.settings.papers import (
    AuditJob,
    FormulasJob,
    PaperFiguresJob,
    PaperTablesJob,
    ReportJob,
    VerdictsFigureJob,
)
from lifelaws.pipeline.settings.studies import FiguresJob
from lifelaws.replication.layout import PAPERS, PaperPaths
from lifelaws.study import layout
from lifelaws.study.layout import FigureSet, TableSet

PRINTED = "data/published/printed.csv"


def _paper(plan: Plan, name: str) -> PaperPaths:
    config, paper, folder = plan.config, PAPERS[name], f"{RESULTS}/papers/{name}"
    design, corrections, style = config.replication[name], f"{folder}/corrected", stages.style(plan)
    own, corrected, models = {}, {}, {}
    for key, comparison in design.comparisons.items():
        right = comparison.corrected_data or comparison.data
        models[key] = list(dict.fromkeys([*comparison.models, *comparison.also]))
        own[key] = stages.fits(plan, comparison.data, config.datasets[comparison.data], comparison.models)
        corrected[key] = stages.tested_fits(plan, right, config.datasets[right], models[key])
    parts = {key: part for key in ("densities", "hazards", "simulation") if (part := getattr(design, key))}
    laws = plan.laws_for(
        *(m for names in models.values() for m in names), *(part.model for part in parts.values())
    )
    summary = stages.simulation(plan, name, design.simulation) if design.simulation else None
    rivals = {key: comparison.models for key, comparison in design.comparisons.items()}
    curves = {key: stages.curves(part) for key, part in parts.items() if key != "simulation"}

    tables = PaperTablesJob(folder, laws, name, False, own, rivals, summary)
    outputs = stages.tables(plan, name, folder, list(paper.tables), tables, "paper_tables")
    extras = TableSet(corrected, {"simulation": summary} if summary else {})
    tables = PaperTablesJob(corrections, laws, name, True, corrected, rivals, summary, extras)
    stems = [*paper.tables, *extras.stems]
    outputs += stages.tables(plan, f"{name}_corrected", corrections, stems, tables, "paper_tables")
    figures = PaperFiguresJob(folder, laws, style, name, own if name != "egnh" else {}, curves)
    outputs += stages.figures(plan, name, folder, list(paper.figures), figures, "paper_figures")
    for key, paths in corrected.items():
        drawn = FiguresJob(corrections, laws, style, FigureSet(diagnostics={key: paths.without_tests}))
        outputs += stages.figures(
            plan, f"{name}_{key}", corrections, layout.diagnostics(key, models[key]), drawn
        )
    plan.targets[name] = outputs
    assumed = [key for key, part in parts.items() if part.assumed]
    return PaperPaths(own, corrected, rivals, assumed, laws, summary)


def _audit(plan: Plan, papers: dict[str, PaperPaths]) -> None:
    notebooks = [f"paper/{name}.py" for name in ("summary", *papers)]
    if missing := [file for file in (PRINTED, *notebooks) if not Path(file).is_file()]:
        raise InputError(f"{missing[0]} is missing: restore it, or set `papers: []`")
    formulas = {
        name: plan.add("formulas", name, FormulasJob(name), [f"{CACHE}/formulas/{name}.json"])[0]
        for name in papers
    }
    folder, cache = f"{RESULTS}/audit", f"{CACHE}/audit.json"
    tables = [f"{RESULTS}/audit.csv", cache, f"{folder}/formulas.csv", f"{folder}/conclusions.csv"]
    audit = plan.add("audit", "audit", AuditJob(papers, formulas, PRINTED, checksum(PRINTED)), tables)
    verdicts = VerdictsFigureJob(folder, stages.style(plan), cache)
    audit += stages.figures(plan, "verdicts", folder, ["verdicts"], verdicts, "verdicts_figure")
    needs = [*audit, *(output for name in papers for output in plan.targets[name])]
    report = ReportJob({notebook: code_digest(notebook) for notebook in notebooks}, __version__)
    outputs = [f"{RESULTS}/report.html", f"{RESULTS}/report.pdf"]
    plan.targets["report"] = plan.add("report", "report", report, outputs, needs)


def plan_papers(plan: Plan) -> None:
    if papers := {name: _paper(plan, name) for name in plan.config.papers}:
        _audit(plan, papers)
