"""The cached stages that papers and studies share: ingest, fit, bootstrap, test and simulate."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from lifelaws.io.artifacts import checksum, digest
from lifelaws.io.datasets import provenance
from lifelaws.pipeline.plan import CACHE, Plan
from lifelaws.pipeline.schema import Curves, Dataset, Simulation
from lifelaws.study.layout import slug

TABLE_FORMATS = ("csv", "tex", "md")
FIGURE_FORMATS = ("pdf", "png", "md")


def files(folder: str, stems: Sequence[str], formats: Sequence[str]) -> list[str]:
    return [f"{folder}/{stem}.{suffix}" for stem in stems for suffix in formats]


def _ingest(plan: Plan, name: str, dataset: Dataset) -> str:
    settings = dataset.model_dump(exclude_none=True)
    if dataset.file:
        settings = provenance(dataset.file) | settings | {"content": checksum(dataset.file)}
    return plan.add("ingest", name, {"name": name, "dataset": settings}, [f"{CACHE}/data/{name}.json"])[0]


def fits(plan: Plan, name: str, dataset: Dataset, models: Sequence[str]) -> dict[str, Any]:
    """The paths from which a `Comparison` loads."""
    data, paths = _ingest(plan, name, dataset), []
    for model in models:
        settings = {"data": data, "model": model, "level": plan.config.level, "laws": plan.laws_for(model)}
        paths += plan.add(
            "fit", f"{name}/{slug(model)}", settings, [f"{CACHE}/fits/{name}/{slug(model)}.json"]
        )
    return {"data": data, "fits": paths}


def tested_fits(plan: Plan, name: str, dataset: Dataset, models: Sequence[str]) -> dict[str, Any]:
    """The same, with bootstrap p-values and likelihood-ratio tests."""
    paths = fits(plan, name, dataset, models)
    random = {"data": paths["data"], "replicates": plan.config.bootstrap, "seed": plan.config.seed}
    bootstraps = []
    for model, fit in zip(models, paths["fits"], strict=True) if plan.config.bootstrap else ():
        settings = random | {"fit": fit, "laws": plan.laws_for(model)}
        bootstraps += plan.add(
            "bootstrap", f"{name}/{slug(model)}", settings, [f"{CACHE}/bootstrap/{name}/{slug(model)}.json"]
        )
    key = f"{name}/{digest(list(models))}"
    nested = plan.add(
        "nested",
        key,
        random | {"fits": paths["fits"], "laws": plan.laws_for(*models)},
        [f"{CACHE}/nested/{key}.json"],
    )
    return paths | {"bootstraps": bootstraps, "nested": nested[0]}


def simulation(plan: Plan, name: str, design: Simulation) -> str:
    """The path of the summary. A block's folder depends on its scenario and procedure alone."""
    config, laws, cells = plan.config, plan.laws_for(design.model), []
    for scenario in design.scenarios:
        for procedure in design.procedures:
            cell = {"scenario": asdict(scenario), "procedure": asdict(procedure)}
            folder, blocks = f"{slug(design.model)}/n{scenario.n}-{procedure.estimator}-{digest(cell)}", []
            for start in range(0, design.replicates, config.block_size):
                stop = min(start + config.block_size, design.replicates)
                settings = cell | {"seed": config.seed, "laws": laws, "replicates": [start, stop]}
                blocks += plan.add(
                    "simulate",
                    f"{folder}/{start}-{stop}",
                    settings,
                    [f"{CACHE}/replicates/{folder}/{start}-{stop}.csv"],
                )
            cells.append(cell | {"blocks": blocks})
    described = design.model_dump(include={"model", "replicates", "start", "fixed", "assumed"}) | {
        "level": config.level
    }
    return plan.add(
        "summarise",
        name,
        {"design": described, "cells": cells, "laws": laws},
        [f"{CACHE}/summaries/{name}.json"],
    )[0]


def curves(settings: Curves) -> dict[str, Any]:
    return {
        "model": settings.model,
        "curves": settings.points,
        "until": settings.until,
        "assumed": settings.assumed,
    }


def without_tests(paths: dict[str, Any]) -> dict[str, Any]:
    """What figures need, which keeps them clear of the seed."""
    return {key: paths[key] for key in ("data", "fits")}
