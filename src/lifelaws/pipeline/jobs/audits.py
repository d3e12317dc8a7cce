"""The job that audits the numbers which a study's `printed` file lists."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from lifelaws.audit.transcription import read_printed
from lifelaws.audit.vocabulary import Vocabulary
from lifelaws.inference.effects.labels import Labelled, labelled
from lifelaws.inference.effects.table import EffectTable
from lifelaws.inference.entry import law_of
from lifelaws.inference.models.regression import RegressionModel
from lifelaws.laws.catalogue import family
from lifelaws.pipeline.config.effects import read_for_effects
from lifelaws.pipeline.config.study import Study
from lifelaws.pipeline.config.validation import dataset_of
from lifelaws.pipeline.jobs import stages
from lifelaws.pipeline.jobs.audit_settings import PrintedJob
from lifelaws.pipeline.jobs.plan import CACHE, RESULTS, Plan
from lifelaws.study.layout import ComparisonPaths
from lifelaws.study.naming import Look


def _other_names(plan: Plan, study: Study) -> dict[str, list[str]]:
    """By label, what else a user may call each of the study's data sets."""
    names = {}
    for entry in study.data:
        dataset = dataset_of(plan.config, entry)
        file = [dataset.file, Path(dataset.file).name] if dataset.file else []
        names[entry.label] = list(filter(None, [dataset.title, *file]))
    return names


def _coefficients(plan: Plan, study: Study) -> dict[str, list[Labelled]]:
    """By key, those that a model has in any of the study's data sets."""
    found: dict[str, dict[str, Labelled]] = {}
    for dataset in study.data if study.covariates else ():
        data = read_for_effects(dataset_of(plan.config, dataset), study.covariates)[1]
        for entry in (entry for entry in study.entries if entry.effects):
            model = RegressionModel(family(entry.model), EffectTable.of(entry.effects, data))
            own = {one.name: one for one in labelled(model.coefficients, model.table)}
            found[entry.key] = found.get(entry.key, {}) | own
    return {key: list(own.values()) for key, own in found.items()}


def plan_study_audit(
    plan: Plan, study: Study, comparisons: Mapping[str, ComparisonPaths], look: Look
) -> list[str]:
    """The job's outputs, of which the first is its section of the report. The `printed` file is read here,
    so that a mistake in it stops the build before any fit."""
    printed, models = study.printed, study.keys
    if printed is None:
        return []
    datasets = _other_names(plan, study)
    coefficients = _coefficients(plan, study)
    cells = read_printed(printed, Vocabulary(study.entries, look, datasets, study.estimators, coefficients))
    folder, section = f"{RESULTS}/studies/{study.name}", f"{CACHE}/printed/{study.name}.md"
    fits = {
        name: replace(paths.without_tests, estimators=paths.estimators) for name, paths in comparisons.items()
    }
    job = PrintedJob(folder, plan.laws_for(*map(law_of, models)), look, fits, cells)
    outputs = [
        section,
        f"{folder}/audit.csv",
        *stages.files(folder, ["audit_fits"], stages.FORMATS["tables"]),
    ]
    return plan.add("printed", study.name, job, outputs)
