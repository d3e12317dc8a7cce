"""From a config to the plan of a whole build."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lifelaws import __version__
from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum, digest
from lifelaws.laws.public import model
from lifelaws.pipeline import stages
from lifelaws.pipeline.config import named_dataset, validated
from lifelaws.pipeline.fingerprint import code_digest
from lifelaws.pipeline.plan import CACHE, RESULTS, Plan
from lifelaws.pipeline.project import archived_files
from lifelaws.pipeline.schema import Simulation, Study
from lifelaws.pipeline.stages import FIGURE_FORMATS, TABLE_FORMATS, files
from lifelaws.replication.layout import PAPERS
from lifelaws.study import layout

PRINTED = "data/published/printed.csv"
INDEX = f"{RESULTS}/index.json"


def _shape_of(design: Simulation) -> dict[str, int]:
    scenario, procedure = design.scenarios[0], design.procedures[0]
    targets = (
        len(model(design.model).parameters)
        - len(procedure.held(scenario))
        + sum(map(len, procedure.points.values()))
    )
    return {"cases": len(design.scenarios) // len(design.n), "targets": targets}


def _presentation(
    plan: Plan, rule: str, name: str, folder: str, stems: list[str], settings: dict[str, Any]
) -> list[str]:
    """A job of the `tables` or the `figures` rule."""
    common = {"folder": folder} | ({"style": plan.config.figures.model_dump()} if rule == "figures" else {})
    outputs = files(folder, stems, TABLE_FORMATS if rule == "tables" else FIGURE_FORMATS)
    return plan.add(rule, name, common | settings, outputs) if stems else []


def _paper(plan: Plan, name: str) -> dict[str, Any]:
    """Plan a paper's tables and figures; return the paths of its cached results."""
    config, paper, folder = plan.config, PAPERS[name], f"{RESULTS}/papers/{name}"
    design = config.replication[name]
    own, corrected, models = {}, {}, {}
    for key, comparison in design.comparisons.items():
        right = comparison.corrected_data or comparison.data
        models[key] = list(dict.fromkeys([*comparison.models, *comparison.also]))
        own[key] = stages.fits(plan, comparison.data, config.datasets[comparison.data], comparison.models)
        corrected[key] = stages.tested_fits(plan, right, config.datasets[right], models[key])
    parts = [part for part in (design.densities, design.hazards, design.simulation) if part]
    laws = {
        "laws": plan.laws_for(
            *(m for names in models.values() for m in names), *(part.model for part in parts)
        )
    }
    summaries = {"simulation": stages.simulation(plan, name, design.simulation)} if design.simulation else {}
    rivals = {key: comparison.models for key, comparison in design.comparisons.items()}
    curves = {key: stages.curves(part) for key in ("densities", "hazards") if (part := getattr(design, key))}

    outputs = _presentation(
        plan,
        "tables",
        name,
        folder,
        list(paper.tables),
        laws | {"paper": {"id": name, "corrected": False, "comparisons": own, "models": rivals, **summaries}},
    )
    stems = [
        *paper.tables,
        *(stem for key in corrected for stem in layout.comparison_tables(key)),
        *(stem for key in summaries for stem in layout.simulation_tables(key)),
    ]
    settings = {
        "paper": {"id": name, "corrected": True, "comparisons": corrected, "models": rivals, **summaries},
        "comparisons": corrected,
        "simulations": summaries,
    }
    outputs += _presentation(
        plan, "tables", f"{name}_corrected", f"{folder}/corrected", stems, laws | settings
    )
    drawn = {"id": name, "comparisons": own if name != "egnh" else {}, "curves": curves}
    outputs += _presentation(plan, "figures", name, folder, list(paper.figures), laws | {"paper": drawn})
    for key, paths in corrected.items():
        settings = laws | {"diagnostics": {key: stages.without_tests(paths)}}
        outputs += _presentation(
            plan,
            "figures",
            f"{name}_{key}",
            f"{folder}/corrected",
            layout.diagnostics(key, models[key]),
            settings,
        )
    plan.targets[name] = outputs
    assumed = [
        key
        for key in ("densities", "hazards", "simulation")
        if (part := getattr(design, key)) and part.assumed
    ]
    return {
        "comparisons": own,
        "corrected": corrected,
        "models": rivals,
        "assumed": assumed,
        **laws,
        **summaries,
    }


def _audit(plan: Plan, papers: Mapping[str, Any]) -> None:
    if not Path(PRINTED).is_file():
        raise InputError(f"{PRINTED} is missing: restore it, or set `papers: []`")
    formulas = {
        name: plan.add("formulas", name, {"paper": name}, [f"{CACHE}/formulas/{name}.json"])[0]
        for name in papers
    }
    settings = {"papers": papers, "formulas": formulas, "printed": PRINTED, "content": checksum(PRINTED)}
    tables = [
        f"{RESULTS}/audit.csv",
        f"{CACHE}/audit.json",
        f"{RESULTS}/audit/formulas.csv",
        f"{RESULTS}/audit/conclusions.csv",
    ]
    audit = plan.add("audit", "audit", settings, tables)
    audit += _presentation(
        plan, "figures", "verdicts", f"{RESULTS}/audit", ["verdicts"], {"verdicts": tables[1]}
    )
    notebooks = [f"paper/{name}.py" for name in ("summary", *papers)]
    if missing := [notebook for notebook in notebooks if not Path(notebook).is_file()]:
        raise InputError(f"{missing[0]} is missing: restore it, or set `papers: []`")
    needs = [*audit, *(output for name in papers for output in plan.targets[name])]
    settings = {
        "notebooks": {notebook: code_digest(notebook) for notebook in notebooks},
        "version": __version__,
    }
    plan.targets["report"] = plan.add(
        "report", "report", settings, [f"{RESULTS}/report.html", f"{RESULTS}/report.pdf"], needs
    )


def _study(plan: Plan, study: Study) -> None:
    config, folder, name = plan.config, f"{RESULTS}/studies/{study.name}", f"study_{study.name}"
    comparisons = {}
    for entry in study.data:
        shared = named_dataset(config, entry)
        dataset = config.datasets[shared] if shared else entry
        comparisons[entry.label] = stages.tested_fits(
            plan, shared or f"{study.name}.{entry.label}", dataset, study.models
        )
    designs = {f"simulation{i + 1}": design for i, design in enumerate(study.simulations)}
    summaries = {
        key: stages.simulation(plan, f"{study.name}.{key}", design) for key, design in designs.items()
    }
    shapes = {key: _shape_of(design) for key, design in designs.items()}
    parts = [*study.shapes, *study.properties, *study.simulations]
    models = list(dict.fromkeys([*(study.models if study.data else []), *(part.model for part in parts)]))  # type: ignore[attr-defined]
    laws = {"laws": plan.laws_for(*models)}

    properties = [
        {"model": part.model, "grid": part.points, "measures": part.measures} for part in study.properties
    ]
    stems = [stem for key in comparisons for stem in layout.comparison_tables(key)]
    stems += [
        *map(layout.properties_table, range(len(properties))),
        *(stem for key in designs for stem in layout.simulation_tables(key)),
    ]
    outputs = _presentation(
        plan,
        "tables",
        name,
        folder,
        stems,
        laws | {"comparisons": comparisons, "properties": properties, "simulations": summaries},
    )

    drawn = {key: stages.without_tests(paths) for key, paths in comparisons.items()}
    stems = [
        stem
        for key in drawn
        for stem in (*layout.comparison_figures(key), *layout.diagnostics(key, study.models))
    ]
    stems += [stem for i in range(len(study.shapes)) for stem in layout.shape_figures(i)]
    stems += [stem for key, shape in shapes.items() for stem in layout.simulation_figures(key, shape)]
    settings: dict[str, Any] = laws | {
        "comparisons": drawn,
        "diagnostics": drawn,
        "shapes": [stages.curves(part) for part in study.shapes],
        "simulations": summaries,
    }
    outputs += _presentation(plan, "figures", name, folder, stems, settings)

    contents = {
        "models": models,
        "comparisons": comparisons,
        "shapes": len(study.shapes),
        "properties": len(properties),
        "simulations": shapes,
    }
    settings = (
        laws
        | contents
        | {"folder": folder, "title": study.title or study.name, "seed": config.seed, "version": __version__}
    )
    plan.targets[name] = outputs + plan.add(
        "study_report", study.name, settings, files(folder, ["report"], ("html", "pdf", "docx")), outputs
    )


def description(output: str) -> str:
    """A few words on what a table or figure shows."""
    path = Path(output)
    paper = PAPERS.get(path.parts[2]) if path.parts[1] == "papers" else None
    return (paper.tables | paper.figures if paper else {}).get(
        path.stem, path.stem.replace("_", " ").capitalize()
    )


def make_plan(settings: Mapping[str, Any]) -> Plan:
    plan = Plan(validated(settings))
    if papers := {name: _paper(plan, name) for name in plan.config.papers}:
        _audit(plan, papers)
    for study in plan.config.studies:
        _study(plan, study)
    listing = {
        "config": plan.config.model_dump(exclude_unset=True),
        "files": plan.outputs,
        "version": __version__,
    }
    plan.add("index", "index", listing, [INDEX])
    listing["jobs"] = [job.file for job in plan.jobs.values()]  # its own too
    sources = digest([checksum(file) for file in archived_files().values()])
    plan.add(
        "archive",
        "archive",
        {"index": INDEX, "sources": sources},
        [f"{RESULTS}/archive/lifelaws-{__version__}.tar.gz"],
    )
    return plan
