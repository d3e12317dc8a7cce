"""Validate the whole config before any job starts, and word what is wrong with it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from lifelaws.errors import InputError, suggest
from lifelaws.io.yaml_files import check_size
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties.plot_range import drawn_shape, drawn_times
from lifelaws.pipeline.config.curves import Curves
from lifelaws.pipeline.config.data import Dataset, data_entry
from lifelaws.pipeline.config.effects_on_data import check_effects
from lifelaws.pipeline.config.field_types import MOST_ENTRIES, MOST_JOBS, MOST_SIMULATED_FITS, as_list
from lifelaws.pipeline.config.mistakes import REQUIRED, KeyedError, KeyPath, Mistakes
from lifelaws.pipeline.config.replication import Replication
from lifelaws.pipeline.config.root import Config
from lifelaws.pipeline.config.simulation import Simulation
from lifelaws.pipeline.config.study import Study
from lifelaws.replication.registry import PAPERS

_MOST_SHOWN = 40
_LONGEST_CAUSE = 1000  # characters; a cause may quote what was typed


def _line(path: KeyPath, cause: str) -> str:
    place = "".join(
        f"[{part}]" if isinstance(part, int) else f".{part:.80}" for part in path if "[" not in str(part)
    )
    if len(cause) > _LONGEST_CAUSE:
        cause = f"{cause[:200]} ... {cause[-200:]}"
    return f"{place.lstrip('.')}: {cause}" if place else cause


def _message(mistakes: Mistakes) -> InputError:
    # That a faulty law is unknown wherever it is used is no further mistake.
    laws = {path[1] for path, _ in mistakes.found if path[:1] == ("laws",) and len(path) > 1}
    echoes = [f"unknown {kind} '{name}'" for name in laws for kind in ("model", "generator")]
    own = [one for one in mistakes.found if not any(echo in one[1] for echo in echoes)]
    lines = list(dict.fromkeys(_line(*one) for one in own or mistakes.found))
    if len(lines) == 1:
        return InputError(f"config: {lines[0]}")
    more = [f"and {len(lines) - _MOST_SHOWN} more"] if len(lines) > _MOST_SHOWN else []
    return InputError("\n  - ".join([f"config: {len(lines)} mistakes", *lines[:_MOST_SHOWN], *more]))


def named_dataset(config: Config, entry: Dataset) -> str | None:
    """The name under `datasets` that a study's entry stands for, if it is one."""
    return entry.file if entry.file in config.datasets and entry.model_fields_set == {"file"} else None


def dataset_of(config: Config, entry: Dataset) -> Dataset:
    name = named_dataset(config, entry)
    return config.datasets[name] if name else entry


def _check_file(config: Config, entry: Dataset, path: KeyPath) -> None:
    if entry.file is not None and not Path(entry.file).is_file():
        folder = Path(entry.file).parent
        near = [
            *config.datasets,
            *(file.as_posix() for file in (sorted(folder.iterdir()) if folder.is_dir() else [])),
        ]
        if re.fullmatch(r"[\d\s.,;+c()]+", entry.file):
            hint = "Pasted numbers go under `values`."
        elif not entry.file.isprintable():
            hint = "Between double quotes YAML reads a backslash as an escape: write / instead."
        else:
            hint = suggest(entry.file, near)
        raise KeyedError(path, f"there is no file or data set {entry.file!r:.80}. {hint}")


def _check_shapes(curves: Curves, function: str, path: KeyPath, mistakes: Mistakes) -> None:
    dists = [Member(family(curves.model), values) for values in curves.points]
    for i, curve in enumerate(curves.curves):
        if "shape_is" in curve:
            shape = drawn_shape(dists[i], function, drawn_times(dists, curves.until))
            if shape != curve["shape_is"]:
                cause = f"this curve is {shape} over the range drawn, not {curve['shape_is']}"
                mistakes.add((*path, "curves", i, "shape_is"), cause)


def _check_comparisons(config: Config, name: str, mistakes: Mistakes) -> None:
    paper, path = PAPERS[name], ("replication", name, "comparisons")
    comparisons = config.replication[name].comparisons
    for key in [*comparisons, *paper.comparisons]:
        if key not in paper.comparisons:
            mistakes.add((*path, key), f"unknown key. {suggest(key, paper.comparisons)}")
        if key not in comparisons:
            mistakes.add((*path, key), REQUIRED)
    for key, comparison in comparisons.items():
        for role in ("data", "corrected_data"):
            if (dataset := getattr(comparison, role)) in config.datasets:
                with mistakes.at_key():
                    _check_file(config, config.datasets[dataset], ("datasets", dataset, "file"))
            elif dataset is not None:
                hint = suggest(dataset, config.datasets)
                mistakes.add((*path, key, role), f"unknown data set '{dataset}'. {hint}")
        if paper.model not in comparison.models:
            mistakes.add((*path, key, "models"), f"the paper's own model, {paper.model}, must be among them")


def _check_paper(config: Config, name: str, mistakes: Mistakes) -> None:
    paper, path = PAPERS[name], ("replication", name)
    if name not in config.replication:
        raise KeyedError(path, "this key is required, as `papers` lists it")
    for section, function in (("densities", "pdf"), ("hazards", "hazard"), ("simulation", None)):
        with mistakes.at_key():
            part = getattr(config.replication[name], section)
            if (part is not None) != (section in paper.sections):
                cause = "this paper has no such part: use a study" if part else REQUIRED
                raise KeyedError((*path, section), cause)
            if part and function:
                _check_shapes(part, function, (*path, section), mistakes)
    _check_comparisons(config, name, mistakes)


def _check_study(config: Config, study: Study, path: KeyPath, mistakes: Mistakes) -> None:
    with mistakes.at_key():
        for i, entry in enumerate(study.data):
            with mistakes.at_key():
                name, dataset = named_dataset(config, entry), dataset_of(config, entry)
                _check_file(config, dataset, ("datasets", name, "file") if name else (*path, "data", i))
                with mistakes.at_key(*path):
                    check_effects(study, i, dataset)
    with mistakes.at_key(*path, "printed"):
        if study.printed is not None and not Path(study.printed).is_file():
            raise InputError(f"there is no such file as {study.printed}")
    with mistakes.at_key():
        for i, curves in enumerate(study.shapes):
            _check_shapes(curves, "hazard", (*path, "shapes", i), mistakes)


def _check_case(section: str, names: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(name.casefold(), name)) != name:
            raise KeyedError(
                (section, name), f"it differs from '{other}' only by case, which Windows and macOS ignore"
            )


def _simulations(config: Config) -> Iterator[Simulation]:
    for name in config.papers:
        if name in config.replication and (design := config.replication[name].simulation):
            yield design
    for study in config.studies:
        yield from study.simulations


def _check_plan_size(config: Config, mistakes: Mistakes) -> None:
    """By arithmetic, since to list an absurd plan's jobs would take minutes."""
    designs = list(_simulations(config))
    fits = sum(design.fit_count for design in designs)
    jobs = sum(design.job_count(config.block_size) for design in designs)
    if fits > MOST_SIMULATED_FITS:
        mistakes.add(
            ("studies",),
            f"the simulations ask for {fits:,} fits in all; the limit is {MOST_SIMULATED_FITS:,}",
        )
    elif jobs > MOST_JOBS:
        mistakes.add(
            ("block_size",),
            f"the simulations need {jobs:,} jobs of up to {config.block_size:,} replicates; the limit is "
            f"{MOST_JOBS:,} jobs. Raise it, or ask for less",
        )


def _check_across_sections(config: Config, mistakes: Mistakes) -> None:
    for section in ("datasets", "laws"):
        with mistakes.at_key():
            _check_case(section, getattr(config, section))
    for name in config.papers:
        with mistakes.at_key():
            _check_paper(config, name, mistakes)
    names: set[str] = set()
    for i, study in enumerate(config.studies):
        with mistakes.at_key("studies", i, "name"):
            if study.name.lower() in names:
                raise InputError(f"another study is named '{study.name}'")
            names.add(study.name.lower())
        _check_study(config, study, ("studies", i), mistakes)
    with mistakes.at_key():
        _check_plan_size(config, mistakes)


def _sound_part(settings: Mapping[str, Any]) -> Config:
    """What can still be checked across the sections of a faulty config. Each entry keeps its place."""
    config = Config.sound_part({"block_size": settings.get("block_size")}, faulty=["laws"])
    config.papers = [name for name in map(str, as_list(settings.get("papers"))) if name in PAPERS]
    config.studies = [Study.sound_part(study) for study in as_list(settings.get("studies"))[:MOST_ENTRIES]]
    for key, kind in (("datasets", Dataset), ("replication", Replication)):
        if isinstance(entries := settings.get(key) or {}, dict) and key not in Config.misspelt(settings):
            vars(config)[key] = {
                str(name): kind.sound_part(data_entry(entry) if kind is Dataset else entry)
                for name, entry in entries.items()
            }
        else:
            del vars(config)[key]
    return config


def validated(settings: Mapping[str, Any]) -> Config:
    check_size(settings, "config")
    mistakes = Mistakes()
    with mistakes.at_key():
        config = Config.model_validate(dict(settings))
    _check_across_sections(_sound_part(settings) if mistakes.found else config, mistakes)
    if mistakes.found:
        raise _message(mistakes)
    return config
