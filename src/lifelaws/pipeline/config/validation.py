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
from lifelaws.pipeline.config.curves import Curves
from lifelaws.pipeline.config.data import Dataset
from lifelaws.pipeline.config.field_types import KeyedError
from lifelaws.pipeline.config.root import Config
from lifelaws.replication.registry import PAPERS

KeyPath = tuple[str | int, ...]
_REQUIRED = "this key is required"


def _message(path: KeyPath, cause: object) -> InputError:
    place = "".join(
        f"[{part}]" if isinstance(part, int) else f".{part}" for part in path if "[" not in str(part)
    )
    return InputError(f"config: {place.lstrip('.')}: {cause}" if place else f"config: {cause}")


def _cause(problem: Mapping[str, Any]) -> str:
    """One of pydantic's errors, in our words."""
    given = problem["input"]
    match problem["type"]:
        case "literal_error":
            expected = problem["ctx"]["expected"]
            if known := re.findall(r"'([^']*)'", expected):
                return f"{given!r} is not one of {', '.join(known)}. {suggest(given, known)}"
            return f"this lifelaws reads format {expected}, not {given!r}: upgrade it"
        case "missing":
            return _REQUIRED
        case "model_type" | "dict_type":
            return f"expected 'key: value' lines, not {given!r:.60}"
    rule = problem["msg"].replace("Input should", "must").replace(" after validation", "")
    return f"{rule}; it is {given!r:.60}"


def _first_problem(error: ValidationError) -> InputError:
    problem = error.errors()[0]
    ours = problem.get("ctx", {}).get("error")  # what a validator of ours raised
    return _message(problem["loc"] + getattr(ours, "path", ()), ours or _cause(problem))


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
        if "shape_is" in curve:
            shape = drawn_shape(dists[i], function, drawn_times(dists, curves.until))
            if shape != curve["shape_is"]:
                cause = f"this curve is {shape} over the range drawn, not {curve['shape_is']}"
                raise KeyedError((*path, "curves", i, "shape_is"), cause)


def _check_paper(config: Config, name: str) -> None:
    paper, path = PAPERS[name], ("replication", name)
    if name not in config.replication:
        raise KeyedError(path, "this key is required, as `papers` lists it")
    design = config.replication[name]
    for section in ("densities", "hazards", "simulation"):
        given = getattr(design, section) is not None
        if given != (section in paper.sections):
            raise KeyedError(
                (*path, section), "this paper has no such part: use a study" if given else _REQUIRED
            )
    for key in [*design.comparisons, *paper.comparisons]:
        if key not in paper.comparisons:
            raise KeyedError((*path, "comparisons", key), f"unknown key. {suggest(key, paper.comparisons)}")
        if key not in design.comparisons:
            raise KeyedError((*path, "comparisons", key), _REQUIRED)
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
