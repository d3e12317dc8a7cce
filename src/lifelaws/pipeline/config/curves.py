"""The keys of a set of a law's curves."""

from typing import Any, Self

from pydantic import (
    Field,
    model_validator,
)

from lifelaws.errors import InputError
from lifelaws.pipeline.config.field_types import Grid, Number, Some, grid_points
from lifelaws.pipeline.config.named_model import Named


class Curves(Named):
    grid: Some[Grid] = []
    curves: list[dict[str, Any]] = []
    until: Number | None = Field(default=None, gt=0)
    assumed: bool = False

    @property
    def points(self) -> list[dict[str, float]]:
        listed = [
            {name: [value] for name, value in curve.items() if name != "shape_is"} for curve in self.curves
        ]
        return grid_points(self.model, "curves", listed) + grid_points(self.model, "grid", self.grid)

    @model_validator(mode="after")
    def _drawable(self) -> Self:
        if not 0 < len(self.points) <= 36:
            raise InputError(f"`grid` or `curves` must give 1 to 36 curves, not {len(self.points)}")
        return self
