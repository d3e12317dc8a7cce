"""The jobs that rebuild and audit the papers."""

from collections.abc import Mapping
from pathlib import Path

from lifelaws import __version__
from lifelaws.errors import InputError
from lifelaws.inference.entry import Entry
from lifelaws.io.artifacts import checksum
from lifelaws.laws.user_defined.definition import Definitions
from lifelaws.pipeline.jobs import stages
from lifelaws.pipeline.jobs.paper_settings import (
    AuditJob,
    FormulasJob,
    PaperFiguresJob,
    PaperTablesJob,
    Published,
    ReportJob,
    VerdictsFigureJob,
)
from lifelaws.pipeline.jobs.plan import CACHE, RESULTS, Plan
from lifelaws.pipeline.jobs.simulations import plan_simulation
from lifelaws.pipeline.jobs.study_settings import FiguresJob
from lifelaws.pipeline.project.location import input_file, workflow_file
from lifelaws.pipeline.runner.fingerprint import code_digest
from lifelaws.replication.paper import CURVES, OPTIMISER_TABLES, PaperPaths
from lifelaws.replication.registry import PAPERS
from lifelaws.study import layout
from lifelaws.study.layout import ComparisonPaths, FigureSet, TableSet
from lifelaws.study.naming import Look

PRINTED = "data/published/printed.csv"
_AUDIT_FILES = ("formulas", "conclusions", "claims", "fits")


def _figures(
    plan: Plan, name: str, comparisons: Mapping[str, ComparisonPaths], laws: Definitions
) -> list[str]:
    """One job for the fitted figures and one for each set of curves, so that an edit redraws few."""
    design = plan.config.replication[name]
    folder = f"{RESULTS}/papers/{name}"
    outputs = list[str]()
    for section in (None, *CURVES):
        sources = [section] if section else list(comparisons)
        if stems := [stem for stem, drawing in PAPERS[name].drawings.items() if drawing.source in sources]:
            curves = stages.curves(getattr(design, section)) if section else None
            job = PaperFiguresJob(
                folder, laws, stages.style(plan), name, stems, {} if curves else dict(comparisons), curves
            )
            outputs += stages.rendered(
                plan, "figures", f"{name}_{section}" if outputs else name, folder, stems, job, "paper_figures"
            )
    return outputs


def _paper(plan: Plan, name: str, published: Published) -> PaperPaths:
    config = plan.config
    paper = PAPERS[name]
    folder = f"{RESULTS}/papers/{name}"
    design, corrections = config.replication[name], f"{folder}/corrected"
    own, corrected, models = {}, {}, {}
    for key, comparison in design.comparisons.items():
        right = comparison.corrected_data or comparison.data
        models[key] = list(dict.fromkeys([*comparison.models, *comparison.also]))
        own[key] = stages.fits(
            plan, comparison.data, config.datasets[comparison.data], list(map(Entry, comparison.models))
        )
        corrected[key] = stages.tested_fits(
            plan, right, config.datasets[right], list(map(Entry, models[key]))
        )
    parts = {key: getattr(design, key) for key in paper.sections}
    laws = plan.laws_for(
        *(m for names in models.values() for m in names), *(part.model for part in parts.values())
    )
    summary = plan_simulation(plan, name, design.simulation, profiles=False) if design.simulation else None
    rivals = {key: comparison.models for key, comparison in design.comparisons.items()}

    tables = PaperTablesJob(folder, laws, name, own, rivals, summary, published)
    outputs = stages.rendered(plan, "tables", name, folder, list(paper.tables), tables, "paper_tables")
    extras = TableSet(
        corrected, {"simulation": summary} if summary else {}, look=Look(digits=config.tables.digits)
    )
    tables = PaperTablesJob(corrections, laws, name, corrected, rivals, summary, None, extras)
    stems = [*paper.tables, *extras.stems]
    outputs += stages.rendered(
        plan, "tables", f"{name}_corrected", corrections, stems, tables, "paper_tables"
    )
    outputs += _figures(plan, name, own, laws)
    for key, paths in corrected.items():
        drawn = FiguresJob(
            corrections, laws, stages.style(plan), FigureSet(diagnostics={key: paths.without_tests})
        )
        outputs += stages.rendered(
            plan, "figures", f"{name}_{key}", corrections, layout.diagnostics(key, models[key]), drawn
        )
    plan.targets[name] = outputs
    assumed = [key for key, part in parts.items() if part.assumed]
    return PaperPaths(own, corrected, rivals, assumed, laws, summary)


def _audit(plan: Plan, papers: dict[str, PaperPaths], published: Published) -> list[str]:
    formulas = {name: plan.cached("formulas", name, FormulasJob(name)) for name in papers}
    folder, cache = f"{RESULTS}/audit", f"{CACHE}/audit.json"
    stems = [
        f"{name}_{stem}" for name in papers if PAPERS[name].printed_replicates for stem in OPTIMISER_TABLES
    ]
    files = stages.files(folder, _AUDIT_FILES, ["csv"])
    files += stages.files(folder, stems, stages.FORMATS["tables"])
    job = AuditJob(folder, papers, formulas, published)
    outputs = plan.add("audit", "audit", job, [f"{RESULTS}/audit.csv", cache, *files])
    verdicts = VerdictsFigureJob(folder, stages.style(plan), cache)
    return outputs + stages.rendered(
        plan, "figures", "verdicts", folder, ["verdicts"], verdicts, "verdicts_figure"
    )


def plan_papers(plan: Plan) -> None:
    if not (names := plan.config.papers):
        return
    notebooks = [f"paper/{name}.py" for name in ("summary", *names)]
    printed = input_file(PRINTED)
    needed = [printed, *(str(workflow_file(notebook)) for notebook in notebooks)]
    if missing := [file for file in needed if not Path(file).is_file()]:
        raise InputError(f"{missing[0]} is missing: restore it, or set `papers: []`")
    published = Published(printed, checksum(printed))
    papers = {name: _paper(plan, name, published) for name in names}
    needs = [*_audit(plan, papers, published), *(output for name in papers for output in plan.targets[name])]
    report = ReportJob({notebook: code_digest(notebook) for notebook in notebooks}, __version__)
    outputs = [f"{RESULTS}/{file}" for file in ("report.html", "report.pdf", "chapter.tex", "references.bib")]
    plan.targets["report"] = plan.add("report", "report", report, outputs, needs)
