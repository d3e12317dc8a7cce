"""The jobs of a user's study."""

from lifelaws import __version__
from lifelaws.laws.catalogue import family
from lifelaws.pipeline import stages
from lifelaws.pipeline.config import named_dataset
from lifelaws.pipeline.plan import RESULTS, Plan
from lifelaws.pipeline.schema.curves import Curves
from lifelaws.pipeline.schema.simulation import Simulation
from lifelaws.pipeline.schema.study import Properties, Study
from lifelaws.pipeline.settings.studies import FiguresJob, StudyReportJob, TablesJob
from lifelaws.study import layout
from lifelaws.study.layout import FigureSet, PropertyGrid, ReportContents, SimulationShape, TableSet


def _shape_of(design: Simulation) -> SimulationShape:
    scenario, procedure = design.scenarios[0], design.procedures[0]
    free = len(family(design.model).parameters) - len(procedure.held(scenario))
    return SimulationShape(
        len(design.scenarios) // len(design.n), free + sum(map(len, procedure.points.values()))
    )


def plan_study(plan: Plan, study: Study) -> None:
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
    parts: list[Curves | Properties | Simulation] = [*study.shapes, *study.properties, *study.simulations]
    models = list(dict.fromkeys([*(study.models if study.data else []), *(part.model for part in parts)]))
    laws = plan.laws_for(*models)

    properties = [PropertyGrid(part.model, part.points, part.measures) for part in study.properties]
    tables = TableSet(comparisons, summaries, properties)
    outputs = stages.tables(plan, name, folder, tables.stems, TablesJob(folder, laws, tables))

    drawn = {key: paths.without_tests for key, paths in comparisons.items()}
    stems = [
        stem
        for key in drawn
        for stem in (*layout.comparison_figures(key), *layout.diagnostics(key, study.models))
    ]
    stems += [stem for i in range(len(study.shapes)) for stem in layout.shape_figures(i)]
    stems += [stem for key, shape in shapes.items() for stem in layout.simulation_figures(key, shape)]
    figures = FigureSet(drawn, drawn, summaries, [stages.curves(part) for part in study.shapes])
    outputs += stages.figures(
        plan, name, folder, stems, FiguresJob(folder, laws, stages.style(plan), figures)
    )

    contents = ReportContents(
        study.title or study.name,
        config.seed,
        models,
        comparisons,
        len(study.shapes),
        len(properties),
        shapes,
    )
    report = StudyReportJob(folder, laws, contents, __version__)
    documents = stages.files(folder, ["report"], ("html", "pdf", "docx"))
    plan.targets[name] = outputs + plan.add("study_report", study.name, report, documents, outputs)
