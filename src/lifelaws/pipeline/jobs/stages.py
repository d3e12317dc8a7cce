"""The cached stages that papers and studies share: ingest, fit, bootstrap and test."""

from collections.abc import Sequence
from dataclasses import replace

from lifelaws.inference.effects.formulas import columns_in
from lifelaws.inference.entry import Entry
from lifelaws.io.artifacts import digest
from lifelaws.pipeline.config.curves import Curves
from lifelaws.pipeline.config.data import Dataset
from lifelaws.pipeline.config.effects import data_source, read_for_effects
from lifelaws.pipeline.jobs.fit_settings import BootstrapJob, FitJob, NestedJob
from lifelaws.pipeline.jobs.plan import Plan
from lifelaws.render.style import Style
from lifelaws.study.layout import ComparisonPaths, CurveSet, slug

FORMATS = {"tables": ("csv", "tex", "md"), "figures": ("pdf", "png", "md")}


def files(folder: str, stems: Sequence[str], formats: Sequence[str]) -> list[str]:
    return [f"{folder}/{stem}.{suffix}" for stem in stems for suffix in formats]


def rendered(
    plan: Plan, rule: str, name: str, folder: str, stems: Sequence[str], settings: object, script: str = ""
) -> list[str]:
    """Plan a job of the rule "tables" or "figures", unless it has nothing to write, and give its files."""
    return plan.add(rule, name, settings, files(folder, stems, FORMATS[rule]), script=script) if stems else []


def style(plan: Plan) -> Style:
    return Style(**plan.config.figures.model_dump())


def _ingest(plan: Plan, name: str, dataset: Dataset, entries: Sequence[Entry]) -> str:
    source = data_source(name, dataset)
    if columns := columns_in(text for entry in entries for text in entry.effects.values()):
        source = replace(read_for_effects(dataset, columns)[0], name=name)
    return plan.cached("ingest", name, source, "data")


def fits(plan: Plan, name: str, dataset: Dataset, entries: Sequence[Entry]) -> ComparisonPaths:
    data, paths = _ingest(plan, name, dataset, entries), []
    for entry in entries:
        key = f"{name}/{slug(entry.key)}"
        settings = FitJob(data, entry, plan.config.level, plan.laws_for(entry.model))
        paths.append(plan.cached("fit", key, settings, "fits"))
    return ComparisonPaths(data, paths, has_effects=any(entry.effects for entry in entries))


def tested_fits(plan: Plan, name: str, dataset: Dataset, entries: Sequence[Entry]) -> ComparisonPaths:
    """The same, with bootstrap p-values and likelihood-ratio tests."""
    paths = fits(plan, name, dataset, entries)
    replicates = plan.config.bootstrap
    seed = plan.config.seed
    bootstraps = []
    if replicates:
        for entry, fit in zip(entries, paths.fits, strict=True):
            key = f"{name}/{slug(entry.key)}"
            settings = BootstrapJob(paths.data, fit, replicates, seed, plan.laws_for(entry.model))
            bootstraps.append(plan.cached("bootstrap", key, settings))
    key = f"{name}/{digest([entry.key for entry in entries])}"
    tests = NestedJob(
        paths.data, paths.fits, replicates, seed, plan.laws_for(*(entry.model for entry in entries))
    )
    return replace(paths, bootstraps=bootstraps, nested=plan.cached("nested", key, tests))


def curves(settings: Curves) -> CurveSet:
    return CurveSet(settings.model, settings.points, settings.until, settings.assumed)
