"""What every section of the config is built from."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from lifelaws.errors import InputError, suggest
from lifelaws.inference.objectives import check_estimator
from lifelaws.laws.catalogue import family
from lifelaws.pipeline.project.portable import portable_path

MOST_GRID_POINTS = 1000
T = TypeVar("T")


class KeyedError(InputError):
    """An error that knows which key, below the section being checked, it is about."""

    def __init__(self, path: tuple[str | int, ...], message: object) -> None:
        super().__init__(str(message))
        self.path = path


@contextmanager
def at_key(*path: str | int) -> Iterator[None]:
    """Report any bad input inside the block as an error of this key."""
    try:
        yield
    except InputError as error:
        raise KeyedError(path, error) from None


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
FilePath = Annotated[str, AfterValidator(portable_path)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Number = Annotated[float, BeforeValidator(_not_a_flag)]
Some = Annotated[
    list[T],
    BeforeValidator(lambda v: v if isinstance(v, list) else [] if v is None else [v]),
    AfterValidator(_distinct),
]
Grid = dict[str, Annotated[Some[Number], Field(min_length=1)]]


class Section(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        for key in values:
            if key not in cls.model_fields:
                raise KeyedError((str(key),), f"unknown key. {suggest(key, cls.model_fields)}")
        return {key: value for key, value in values.items() if value is not None}


def grid_points(name: str, key: str, grids: list[dict[str, list[float]]]) -> list[dict[str, float]]:
    """Every combination of each grid's values, checked against the law."""
    if sum(math.prod(map(len, grid.values())) for grid in grids) > MOST_GRID_POINTS:
        raise KeyedError((key,), f"the grid has more than {MOST_GRID_POINTS} points")
    with at_key(key):
        points = [
            family(name).checked(dict(zip(grid, values, strict=True)))
            for grid in grids
            for values in product(*grid.values())
        ]
        return _distinct(points)
