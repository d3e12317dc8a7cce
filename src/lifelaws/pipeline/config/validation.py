"""Validate the whole config before any job starts, and word what is wrong with it."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from lifelaws.errors import InputError, suggest
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.member import Member
from lifelaws.laws.properties.plot_range import drawn_shape, drawn_times
from lifelaws.pipeline.config.common import KeyedError
from lifelaws.pipeline.config.curves import Curves
from lifelaws.pipeline.config.data import Dataset
from lifelaws.pipeline.config.root import Config
from lifelaws.replication.layout import PAPERS

KeyPath = tuple[str | int, ...]


def _message(path: KeyPath, cause: object) -> InputError:
    place = "".join(
        f"[{part}]" if isinstance(part, int) else f".{part}" for part in path if "[" not in str(part)
    )
    return InputError(f"config: {place.lstrip('.')}: {cause}" if place else f"config: {cause}")


def _first_problem(error: ValidationError) -> InputError:
    problem = error.errors()[0]
    path, cause = problem["loc"], problem.get("ctx", {}).get("error")
    if cause is not None:
        return _message(path + getattr(cause, "path", ()), cause)
    if problem["type"] == "literal_error":
        known = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
        if not known:
            return _message(
                path,
                (
                    f"this lifelaws reads format {problem['ctx']['expected']}, not {problem['input']!r}: "
                    "upgrade it"
                ),
            )
        return _message(
            path, f"{problem['input']!r} is not one of {', '.join(known)}. {suggest(problem['input'], known)}"
        )
    if problem["type"] == "missing":
        return _message(path, "this key is required")
    if problem["type"] in ("model_type", "dict_type"):
        return _message(path, f"expected 'key: value' lines, not {problem['input']!r:.60}")
    return _message(
        path,
        (
            f"{problem['msg'].replace('Input should', 'must').replace(' after validation', '')}; it is "
            f"{problem['input']!r:.60}"
        ),
    )


def named_dataset(config: Config, entry: Dataset) -> str | None:
    """The name under `datasets` that a study's entry stands for, if it is one."""
    return entry.file if entry.file in config.datasets and entry.model_fields_set == {"file"} else None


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


def _check_shapes(curves: Curves, function: str, path: KeyPath) -> None:
    dists = [Member(family(curves.model), values) for values in curves.points]
    for i, curve in enumerate(curves.curves):
        if (
            "shape_is" in curve
            and (shape := drawn_shape(dists[i], function, drawn_times(dists, curves.until)))
            != curve["shape_is"]
        ):
            raise KeyedError(
                (*path, "curves", i, "shape_is"),
                f"this curve is {shape} over the range drawn, not {curve['shape_is']}",
            )


def _check_paper(config: Config, name: str) -> None:
    paper, path = PAPERS[name], ("replication", name)
    if name not in config.replication:
        raise KeyedError(path, "this key is required, as `papers` lists it")
    design = config.replication[name]
    for section in ("densities", "hazards", "simulation"):
        if (getattr(design, section) is None) == (section in paper.sections):
            raise KeyedError(
                (*path, section),
                "this key is required"
                if section in paper.sections
                else "this paper has no such part: use a study",
            )
    for key in [*design.comparisons, *paper.comparisons]:
        if key not in design.comparisons or key not in paper.comparisons:
            cause = (
                "this key is required"
                if key in paper.comparisons
                else f"unknown key. {suggest(key, paper.comparisons)}"
            )
            raise KeyedError((*path, "comparisons", key), cause)
    for key, comparison in design.comparisons.items():
        for role in ("data", "corrected_data"):
            if (dataset := getattr(comparison, role)) is not None:
                if dataset not in config.datasets:
                    raise KeyedError(
                        (*path, "comparisons", key, role),
                        f"unknown data set '{dataset}'. {suggest(dataset, config.datasets)}",
                    )
                _check_file(config, config.datasets[dataset], ("datasets", dataset, "file"))
        if paper.model not in comparison.models:
            raise KeyedError(
                (*path, "comparisons", key, "models"),
                f"the paper's own model, {paper.model}, must be among them",
            )
    for section, function in (("densities", "pdf"), ("hazards", "hazard")):
        if curves := getattr(design, section):
            _check_shapes(curves, function, (*path, section))


def _check_studies(config: Config) -> None:
    for i, study in enumerate(config.studies):
        if study.name.lower() in (other.name.lower() for other in config.studies[:i]):
            raise KeyedError(("studies", i, "name"), f"another study is named '{study.name}'")
        for j, entry in enumerate(study.data):
            if name := named_dataset(config, entry):
                _check_file(config, config.datasets[name], ("datasets", name, "file"))
            else:
                _check_file(config, entry, ("studies", i, "data", j))
        for j, curves in enumerate(study.shapes):
            _check_shapes(curves, "hazard", ("studies", i, "shapes", j))


def _check_case(section: str, names: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(name.casefold(), name)) != name:
            raise KeyedError(
                (section, name), f"it differs from '{other}' only by case, which Windows and macOS ignore"
            )


def validated(settings: Mapping[str, Any]) -> Config:
    try:
        config = Config.model_validate(dict(settings))
        _check_case("datasets", config.datasets)
        _check_case("laws", config.laws)
        for name in config.papers:
            _check_paper(config, name)
        _check_studies(config)
    except ValidationError as error:
        raise _first_problem(error) from None
    except KeyedError as error:
        raise _message(error.path, error) from None
    return config
