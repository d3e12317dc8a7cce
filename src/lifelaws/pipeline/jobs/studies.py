"""The jobs of a user's study."""

from collections.abc import Sequence
from dataclasses import replace

from lifelaws import __version__
from lifelaws.inference.entry import law_of
from lifelaws.laws.properties.tabulated import stress_model
from lifelaws.pipeline.config.data import Dataset
from lifelaws.pipeline.config.effects import data_source, read_for_effects
from lifelaws.pipeline.config.root import Config
from lifelaws.pipeline.config.simulation import Simulation
from lifelaws.pipeline.config.study import Study
from lifelaws.pipeline.config.validation import dataset_of, named_dataset
from lifelaws.pipeline.jobs import stages
from lifelaws.pipeline.jobs.audits import plan_study_audit
from lifelaws.pipeline.jobs.fit_settings import EstimatorJob, IntervalsJob
from lifelaws.pipeline.jobs.plan import RESULTS, Plan
from lifelaws.pipeline.jobs.posteriors import plan_posteriors, posterior_figures, posterior_tables
from lifelaws.pipeline.jobs.simulations import plan_simulation
from lifelaws.pipeline.jobs.study_settings import FiguresJob, StudyReportJob, TablesJob
from lifelaws.study import layout
from lifelaws.study.layout import ComparisonPaths, FigureSet, PropertyGrid, ReportContents, TableSet
from lifelaws.study.naming import Look

_DOCUMENTS = ("report.html", "report.pdf", "report.docx", "chapter.tex", "references.bib")


def _simulation_stems(key: str, design: Simulation) -> list[str]:
    scenario, procedure = design.scenarios[0], design.procedures[0]
    free = len(scenario.truth) - len(procedure.held(scenario))
    targets = free + sum(map(len, procedure.points.values()))
    return layout.simulation_figures(key, len(design.scenarios) // len(design.n), targets)


def _cached_as(config: Config, study: Study, entry: Dataset) -> tuple[str, Dataset]:
    """A data set under `datasets` is cached once for all, unless this study's effects change its reading."""
    shared, dataset = named_dataset(config, entry), dataset_of(config, entry)
    if shared and study.covariates:
        as_read = read_for_effects(dataset, study.covariates)[0]
        shared = shared if as_read == data_source(dataset.label, dataset) else None
    return shared or f"{study.name}.{entry.label}", dataset


def _comparison(plan: Plan, study: Study, entry: Dataset) -> ComparisonPaths:
    config = plan.config
    name, dataset = _cached_as(plan.config, study, entry)
    paths = stages.tested_fits(plan, name, dataset, study.entries)
    intervals: list[str] = []
    estimators: dict[str, list[str]] = {method: [] for method in study.estimators if method != "mle"}
    for model, fit in zip(study.entries, paths.fits, strict=True):
        stem = f"{name}/{layout.slug(model.key)}"
        laws = plan.laws_for(model.model)
        if study.bootstrap_intervals:
            key = f"{stem}.{study.bootstrap_intervals}"  # two studies may ask for different numbers
            resampled = IntervalsJob(paths.data, fit, study.bootstrap_intervals, config.seed, laws)
            intervals.append(plan.cached("intervals", key, resampled))
        for method, files in estimators.items():
            other = EstimatorJob(paths.data, model, config.level, laws, method)
            files.append(plan.cached("estimator", f"{stem}.{method}", other, "estimators"))
    return replace(paths, intervals=intervals, estimators=estimators, given=study.given)


def _figures(plan: Plan, study: Study, folder: str, contents: ReportContents) -> list[str]:
    """A job for each few figures, so that an edit redraws only those that show it."""
    outputs: list[str] = []

    def add(part: str, models: Sequence[str], stems: Sequence[str], wanted: FigureSet) -> None:
        wanted = replace(wanted, look=contents.look.for_figures(*models))
        job = FiguresJob(folder, plan.laws_for(*map(law_of, models)), stages.style(plan), wanted)
        outputs.extend(stages.rendered(plan, "figures", f"study_{study.name}-{part}", folder, stems, job))

    for key, paths in contents.comparisons.items():
        fitted = FigureSet(comparisons={key: paths.without_tests})
        add(f"fits-{key}", study.keys, layout.stems(key, paths.figures), fitted)
        if paths.has_effects:
            units = FigureSet(units={key: replace(paths.without_tests, given=paths.given)})
            add(f"units-{key}", study.keys, layout.stems(key, layout.UNIT_FIGURES), units)
        for model, fit in zip(study.keys, paths.fits, strict=True):
            alone = FigureSet(diagnostics={key: ComparisonPaths(paths.data, [fit])})
            add(f"diagnostics-{key}-{layout.slug(model)}", [model], layout.diagnostics(key, [model]), alone)
    for key, curves in contents.shapes.items():
        add(key, [curves.model], layout.stems(key, layout.CURVE_FUNCTIONS), FigureSet(shapes={key: curves}))
    for (key, path), design in zip(contents.simulations.items(), study.simulations, strict=True):
        add(key, [design.model], _simulation_stems(key, design), FigureSet(simulations={key: path}))
    return outputs + posterior_figures(plan, study, folder, contents)


def plan_study(plan: Plan, study: Study) -> None:
    config = plan.config
    folder = f"{RESULTS}/studies/{study.name}"
    name = f"study_{study.name}"
    designs = {f"simulation{i + 1}": design for i, design in enumerate(study.simulations)}
    contents = ReportContents(
        title=study.title or study.name,
        seed=config.seed,
        models=list(dict.fromkeys(part.model for part in study.named_parts.values())),
        comparisons={entry.label: _comparison(plan, study, entry) for entry in study.data},
        shapes={f"shapes{i + 1}": stages.curves(part) for i, part in enumerate(study.shapes)},
        properties=[PropertyGrid(part.model, part.points, part.measures) for part in study.properties],
        simulations={key: plan_simulation(plan, f"{study.name}.{key}", one) for key, one in designs.items()},
        look=Look(study.names, config.tables.digits),
    )
    for entry in study.data:
        cached_as, paths = _cached_as(config, study, entry)[0], contents.comparisons[entry.label]
        if files := plan_posteriors(plan, study, entry.label, cached_as, paths):
            contents.posteriors[entry.label] = files
    stresses = [stress_model(measure) for part in study.properties for measure in part.measures]
    laws = plan.laws_for(*contents.models, *filter(None, stresses))

    wanted = TableSet(contents.comparisons, contents.simulations, contents.properties, contents.look)
    outputs = stages.rendered(plan, "tables", name, folder, wanted.stems, TablesJob(folder, laws, wanted))
    outputs += posterior_tables(plan, study, folder, contents)
    if figures := _figures(plan, study, folder, contents):
        plan.targets[f"figures_{name}"] = figures
    audit = plan_study_audit(plan, study, contents.comparisons, contents.look)
    outputs += [*figures, *audit]

    report = StudyReportJob(folder, laws, contents, __version__, audit[0] if audit else None)
    documents = [f"{folder}/{file}" for file in _DOCUMENTS]
    plan.targets[name] = outputs + plan.add("study_report", study.name, report, documents, outputs)
