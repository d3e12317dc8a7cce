"""The keys `effects` and `given`, and their checks against a study's data."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from lifelaws.data import Data, covariate_columns
from lifelaws.errors import InputError, suggest
from lifelaws.inference.effects.formulas import columns_in
from lifelaws.inference.effects.table import as_mapping
from lifelaws.io.artifacts import checksum
from lifelaws.io.datasets import DataSource, provenance
from lifelaws.io.needed_covariates import with_needed
from lifelaws.io.reading import OPTIONS
from lifelaws.io.serialisation import from_plain, to_plain
from lifelaws.pipeline.config.data import Dataset


def _formulas(value: Any) -> dict[str, str]:
    """A list of terms is their sum."""
    if value == "none":
        return {}
    found = value if isinstance(value, dict) else {"time": value}
    joined = {
        on: " + ".join(terms) if isinstance(terms, list) and all(isinstance(t, str) for t in terms) else terms
        for on, terms in found.items()
    }
    formulas = {on: " ".join(text.strip().splitlines()) for on, text in as_mapping(joined).items()}
    for on, text in formulas.items():
        if not columns_in([text]):
            raise InputError(f"the effects {text!r} on {on} have no term. For no effects, write `none`")
    return formulas


def _unit(values: dict[str, Any]) -> dict[str, Any]:
    for name, value in values.items():
        if not isinstance(value, str | int | float):
            raise InputError(f"{name} needs one number or level, not {value!r:.60}. List each unit by itself")
    return values


Effects = Annotated[dict[str, str], BeforeValidator(_formulas)]
Unit = Annotated[dict[str, Any], AfterValidator(_unit)]


def data_source(name: str, dataset: Dataset) -> DataSource:
    given = dataset.model_dump(exclude_none=True, exclude={"name"})
    options = {key: given.pop(key) for key in OPTIONS if key in given}
    if dataset.file:
        given = provenance(dataset.file) | given | {"content": checksum(dataset.file)}
    elif dataset.name:
        given.setdefault("title", dataset.name)
    return DataSource(name, options=options, **given)


@lru_cache(maxsize=8)  # the config's checks and the planner both ask
def _read(source: str, columns: tuple[str, ...]) -> tuple[DataSource, Data]:
    origin, record = with_needed(from_plain(DataSource, json.loads(source)), columns)
    return origin, record.data


def read_for_effects(dataset: Dataset, columns: Sequence[str]) -> tuple[DataSource, Data]:
    return _read(json.dumps(to_plain(data_source(dataset.label, dataset))), tuple(columns))


def check_unit_names(unit: dict[str, Any], columns: Sequence[str], data: Data) -> None:
    """A value that no model uses would seem to have been allowed for."""
    for name in (name for name in unit if name not in columns):
        if any(one.name == name for one in covariate_columns(data)):
            raise InputError(f"no model has an effect of {name}: leave it out")
        raise InputError(f"there is no covariate {name!r:.60}. {suggest(name, columns)}")
