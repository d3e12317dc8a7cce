"""The keys that define a user's own law."""

from typing import Any

from lifelaws.pipeline.config.field_types import Section


class OwnLaw(Section):
    parameters: dict[str, Any] | list[str] = []
    cdf: str | None = None
    sf: str | None = None
    cumhazard: str | None = None
    hazard: str | None = None
    pdf: str | None = None
    generator: str | None = None
    support: list[Any] | None = None
    submodels: dict[str, Any] | None = None
    title: str | None = None
