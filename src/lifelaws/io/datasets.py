"""From a data set's settings to a validated record of its times and provenance."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lifelaws.errors import InputError
from lifelaws.io.artifacts import checksum, matching_line_ends
from lifelaws.io.complete_rows import complete_rows
from lifelaws.io.data_record import DataRecord, stored_fields
from lifelaws.io.reading import parse_times, read_times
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


@dataclass(frozen=True)
class DataSource:
    """Where a data set comes from, and how to read it. `options` are the reader's, and `content` is
    the file's checksum when the build was planned. Rows that lack a covariate in `complete` are left out."""

    name: str
    file: str | None = None
    values: str | None = None
    title: str | None = None
    quantity: str | None = None
    unit: str | None = None
    source: str | None = None
    sha256: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    content: str | None = None
    complete: list[str] = field(default_factory=list)


def _verify(file: str, expected: str) -> None:
    actual = checksum(file)
    if actual == expected.lower():
        return
    mismatch = f"{file} does not match its checksum in {Path(file).with_name(SOURCES)}"
    if ends := matching_line_ends(file, expected.lower()):
        raise InputError(
            f"{mismatch}, but only its line ends differ: the checksum is that of the same text with "
            f"{ends} line ends. Git (core.autocrlf) and some editors convert them. Save the file with "
            f"those, or set its sha256 to {actual}; to stop Git converting it, add the line "
            f"'{Path(file).name} -text' to .gitattributes"
        )
    raise InputError(
        f"{mismatch}. Restore the file or, if you meant to change it, set its sha256 there to {actual}"
    )


def ingest(origin: DataSource) -> DataRecord:
    if file := origin.file:
        reading = read_times(file, **origin.options)
        if origin.sha256 is not None:
            _verify(file, origin.sha256)
    else:
        reading = parse_times(origin.values or "", f"the values of {origin.name}", **origin.options)
    data, left_out = complete_rows(reading.data, origin.complete)
    return DataRecord(
        name=origin.name,
        title=origin.title or (Path(file).name if file else "Data"),
        quantity=origin.quantity or "Time",
        unit=origin.unit,
        source=origin.source,
        read=reading.describe(),
        notes=[*reading.notes, *filter(None, [left_out])],
        left_out=left_out,
        **stored_fields(data),
    )
