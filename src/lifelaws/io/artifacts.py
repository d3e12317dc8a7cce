"""Write files atomically, and store data in open formats that carry a version."""

import csv
import hashlib
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lifelaws.errors import InputError

FORMAT = 2  # of JSON files; every earlier one is still read
WATCHERS: list[Callable[[Path, Path], None]] = []  # each is shown a path and what is about to replace it


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` only once the block has succeeded."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".partial.{path.name}")
    try:
        yield scratch
        for watcher in WATCHERS:
            watcher(path, scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())


def checksum(path: str | Path) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def matching_line_ends(path: str | Path, expected: str) -> str | None:
    """The kind of line end with which a file would have this checksum, if either kind gives it."""
    unix = Path(path).read_bytes().replace(b"\r\n", b"\n")
    kinds = {"LF (Unix)": unix, "CRLF (Windows)": unix.replace(b"\n", b"\r\n")}
    return next((ends for ends, text in kinds.items() if hashlib.sha256(text).hexdigest() == expected), None)


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def strict(value: Any, tagged: bool = True) -> Any:
    """JSON has no NaN or infinity: they become {"$float": "nan"}, or null where not `tagged`."""
    if isinstance(value, float) and not math.isfinite(value):
        return {"$float": str(value)} if tagged else None
    if isinstance(value, Mapping):
        return {key: strict(item, tagged) for key, item in value.items()}
    return [strict(item, tagged) for item in value] if isinstance(value, list | tuple) else value


def to_json(content: Mapping[str, Any]) -> str:
    return (
        json.dumps({"format": FORMAT, **strict(content)}, ensure_ascii=False, allow_nan=False, indent=1)
        + "\n"
    )


def write_json(path: str | Path, content: Mapping[str, Any]) -> None:
    write_text(path, to_json(content))


def check_format(version: object, place: str | Path, newest: int = FORMAT) -> None:
    if version not in range(1, newest + 1):
        raise InputError(
            f"{place} has format {version}, but this lifelaws reads formats up to {newest}: upgrade lifelaws"
        )


def damaged(path: str | Path) -> InputError:
    return InputError(f"{path} is damaged. If it is a result, delete it and it will be rebuilt")


def read_versioned(path: str | Path) -> tuple[dict[str, Any], int]:
    try:
        content = json.loads(
            Path(path).read_bytes(), object_hook=lambda d: float(d["$float"]) if "$float" in d else d
        )
        version = content.pop("format")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise damaged(path) from None
    check_format(version, path)
    return content, version


def read_json(path: str | Path) -> dict[str, Any]:
    return read_versioned(path)[0]


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value))
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        try:
            float(value)
        except ValueError:
            return "'" + value  # a spreadsheet would run it as a formula
    return value


def to_csv(rows: Iterable[Mapping[str, Any]], columns: Iterable[str] = ()) -> str:
    """At full precision. Rows may lack columns; a missing or undefined value is an empty cell."""
    rows, out = list(rows), io.StringIO()
    names = list(dict.fromkeys([*columns, *(name for row in rows for name in row)]))
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, names))
    writer.writerows([_cell(row.get(name)) for name in names] for row in rows)
    return out.getvalue()


def read_csv(path: str | Path) -> list[dict[str, str]]:
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))
