"""What every section of the config is built from."""

import math
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from itertools import product
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    create_model,
    field_validator,
    model_validator,
)

from lifelaws.errors import InputError, suggest
from lifelaws.inference.objectives import check_estimator
from lifelaws.laws.catalogue import family
from lifelaws.laws.core.parametrised import Parametrised
from lifelaws.pipeline.config.mistakes import REQUIRED, FaultyKeyError, KeyedError, Mistakes, at_key
from lifelaws.pipeline.project.location import input_file
from lifelaws.pipeline.project.portable import portable_path

MOST_GRID_POINTS = 1000
MOST_ENTRIES = 1000  # of one list
MOST_JOBS = 20_000
MOST_SIMULATED_FITS = 50_000_000
T = TypeVar("T")


def as_list(value: Any) -> list[Any]:
    """Wherever a list is expected, one value will do."""
    return value if isinstance(value, list) else [] if value is None else [value]


def _short_list(value: Any) -> list[Any]:
    if len(entries := as_list(value)) > MOST_ENTRIES:
        raise InputError(f"the list has {len(entries):,} entries; the limit is {MOST_ENTRIES:,}")
    return entries


def _estimator(name: str) -> str:
    check_estimator(name, incomplete=False)
    return name


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", text):
        raise InputError(f"{text!r} becomes part of a path, so use up to 60 Latin letters, digits, _ and -")
    return text


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError("expected a number, not yes/no")
    return value


def _distinct(values: list[T]) -> list[T]:
    if repeated := [value for i, value in enumerate(values) if value in values[:i]]:
        raise InputError(f"{repeated[0]!r} is listed twice")
    return values


Name = Annotated[str, AfterValidator(_name)]
ModelName = Annotated[str, AfterValidator(lambda name: family(name).name)]
EstimatorName = Annotated[str, AfterValidator(_estimator)]
FilePath = Annotated[str, AfterValidator(portable_path), AfterValidator(input_file)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Number = Annotated[float, BeforeValidator(_not_a_flag)]
Some = Annotated[list[T], BeforeValidator(_short_list), AfterValidator(_distinct)]
Grid = dict[str, Annotated[Some[Number], Field(min_length=1)]]


class Section(BaseModel):
    """Its checks across keys (`model_validator(mode="after")`) run even if some keys are faulty. One that
    reads such a key stops there."""

    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    if not TYPE_CHECKING:  # or mypy would accept any attribute

        def __getattr__(self, name):
            if name in type(self).model_fields:
                raise FaultyKeyError(name)
            return super().__getattr__(name)

    @model_validator(mode="wrap")
    @classmethod
    def _every_key(cls, values: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(values, dict):
            return handler(values)
        mistakes, known = Mistakes(), cls.model_fields
        given = {key: value for key, value in values.items() if key in known and value is not None}
        with mistakes.at_key():
            section = handler(given)
        faulty = {path[0] for path, _ in mistakes.found}
        for key in (key for key in values if key not in known):
            mistakes.add((str(key),), f"unknown key. {suggest(key, known)}")
        if not mistakes.found:
            return section
        misspelt = [((key,), REQUIRED) for key in cls.misspelt(values)]
        mistakes.found = [one for one in mistakes.found if one not in misspelt]
        for validator in cls.__pydantic_decorators__.model_validators.values():
            if validator.info.mode == "after":
                with mistakes.at_key():
                    validator.func(cls.sound_part(values, faulty))
        raise mistakes

    @classmethod
    def misspelt(cls, values: Mapping[Any, Any]) -> list[str]:
        """The absent keys that unknown ones seem to be meant for."""
        absent = [key for key in cls.model_fields if key not in values]
        unknown = [str(key).lower() for key in values if key not in cls.model_fields]
        return [meant for key in unknown for meant in get_close_matches(key, absent, n=1)]

    @classmethod
    @cache
    def _lone_key(cls, key: str) -> type[BaseModel]:
        """A model of this one key, with the section's validators of it."""
        validators: dict[str, Any] = {
            name: field_validator(key, mode=one.info.mode)(staticmethod(one.func))
            for name, one in cls.__pydantic_decorators__.field_validators.items()
            if key in one.info.fields
        }
        field: dict[str, Any] = {key: (cls.model_fields[key].annotation, cls.model_fields[key])}
        return create_model(key, __config__=cls.model_config, __validators__=validators, **field)

    @classmethod
    def sound_part(cls, values: Any, faulty: Collection[str | int] = ()) -> Self:
        """Those keys that are valid each by itself. To read any other raises `FaultyKeyError`."""
        if not isinstance(values, dict):
            values, faulty = {}, cls.model_fields
        given = {key: values[key] for key in cls.model_fields if values.get(key) is not None}
        section = cls.model_construct(_fields_set=set(given))
        for key in (*given, *faulty, *cls.misspelt(values)):
            vars(section).pop(str(key), None)
        for key in given:
            if key not in faulty:
                with suppress(ValidationError):
                    vars(section)[key] = getattr(cls._lone_key(key)(**{key: given[key]}), key)
        return section


def grid_size(grids: list[dict[str, list[float]]]) -> int:
    return sum(math.prod(map(len, grid.values())) for grid in grids)


def grid_points(
    model: str | Parametrised, key: str, grids: list[dict[str, list[float]]]
) -> list[dict[str, float]]:
    """Every combination of each grid's values, checked against the law or the model."""
    if grid_size(grids) > MOST_GRID_POINTS:
        raise KeyedError((key,), f"the grid has more than {MOST_GRID_POINTS} points")
    with at_key(key):
        points = [
            (family(model) if isinstance(model, str) else model).checked(dict(zip(grid, values, strict=True)))
            for grid in grids
            for values in product(*grid.values())
        ]
        return _distinct(points)
