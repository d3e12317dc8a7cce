"""From a data set's settings to a validated record of its times and provenance."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum
from lifelaws.io.reading import OPTIONS, parse_times, read_times
from lifelaws.io.yaml_files import read_yaml

SOURCES = "sources.yaml"


def provenance(file: str) -> dict[str, Any]:
    """What the sources.yaml beside a file says of it."""
    inventory = Path(file).with_name(SOURCES)
    entry = read_yaml(inventory).get(Path(file).name, {}) if inventory.is_file() else {}
    if not isinstance(entry, dict):
        raise InputError(f"{inventory}: the entry of {Path(file).name} must hold 'key: value' lines")
    return {
        key: str(value)
        for key, value in entry.items()
        if key in ("title", "quantity", "unit", "source", "sha256")
    }


def ingest(name: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    options = {key: settings[key] for key in OPTIONS if settings.get(key) is not None}
    if file := settings.get("file"):
        reading = read_times(file, **options)
        if settings.get("sha256") not in (None, actual := checksum(file)):
            raise InputError(
                f"{file} does not match its checksum in {Path(file).with_name(SOURCES)}. Restore the "
                f"file or, if you meant to change it, set its sha256 there to {actual}"
            )
    else:
        reading = parse_times(settings["values"], f"the values of {name}", **options)
    return {
        "name": name,
        "title": settings.get("title") or (Path(file).name if file else settings.get("name", "Data")),
        "quantity": settings.get("quantity") or "Time",
        "unit": settings.get("unit"),
        "source": settings.get("source"),
        "read": reading.describe(),
        "notes": list(reading.notes),
        "times": reading.times.tolist(),
        "event": reading.event.astype(int).tolist(),
    }
