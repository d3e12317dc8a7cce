"""The one reader and the one writer of typed records, which are dataclasses of plain values."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from lifelaws.io.artifacts import damaged, read_versioned, write_json

R = TypeVar("R")
IF_SET = {"if_set": True}  # metadata of a field that is written only if it is not empty


def to_plain(value: Any) -> Any:
    """Records, at any depth, as mappings in the order of their fields. A field that is left out of
    comparisons is no part of the record's value, and is not written."""
    if is_dataclass(value):
        return {
            field.name: to_plain(getattr(value, field.name))
            for field in fields(value)
            if field.compare and (not field.metadata.get("if_set") or getattr(value, field.name))
        }
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Mapping):
        return {key: to_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [item if type(item) is float else to_plain(item) for item in value]
    return value


@cache
def _field_types(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


def _typed(kind: Any, value: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if value is None:
        return None
    if origin in (Union, UnionType):
        options = [part for part in parts if part is not NoneType]
        return _typed(options[0], value) if len(options) == 1 else value
    if isinstance(kind, type) and is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{name: _typed(types[name], item) for name, item in value.items()})
    if isinstance(kind, type) and issubclass(kind, Enum):
        return kind(value)
    if origin in (dict, Mapping):
        return {key: _typed(parts[1], item) for key, item in value.items()}
    if origin is tuple and parts[-1] is not Ellipsis:
        return tuple(_typed(part, item) for part, item in zip(parts, value, strict=True))
    if origin in (list, tuple):
        return origin(value if parts[0] in (float, int, str) else (_typed(parts[0], item) for item in value))
    return value


def from_plain(kind: type[R], content: Mapping[str, Any]) -> R:
    return _typed(kind, content)


def write_record(path: str | Path, record: object) -> None:
    write_json(path, to_plain(record))


def read_record(kind: type[R], path: str | Path) -> R:
    """A field added since a file was written takes its default. A record whose fields have changed in
    any other way has a static `migrated(content, version)`."""
    content, version = read_versioned(path)
    try:
        if migrated := getattr(kind, "migrated", None):
            content = migrated(content, version)
        return from_plain(kind, content)
    except (KeyError, TypeError, ValueError, AttributeError):
        raise damaged(path) from None
