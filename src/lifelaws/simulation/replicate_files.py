"""Blocks of replicates on disk: CSV under one comment line that gives the format and a key."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lifelaws.engine.arrays import Array
from lifelaws.errors import InputError
from lifelaws.io.artifacts import check_format, write_text
from lifelaws.simulation.replicates import Columns

_FORMAT = 1
_HEADING = re.compile(r"# lifelaws replicates, format (\d+), key (\w+)")
_WORDS = ("status", "reasons")
_COUNTS = ("replicate", "events", "threshold_estimate")


def _cells(column: Array) -> list[str]:
    """Numbers and statuses need no quoting, which makes this several times as fast as `to_csv`."""
    return ["" if text == "nan" else text for text in map(str, column.tolist())]


def write_block(path: str | Path, columns: Columns, key: str) -> None:
    lines = map(",".join, zip(*map(_cells, columns.values()), strict=True))
    heading = f"# lifelaws replicates, format {_FORMAT}, key {key}"
    names = io.StringIO()  # that of a coefficient may hold commas and quotes
    csv.writer(names, lineterminator="").writerow(columns)
    write_text(path, "\n".join([heading, names.getvalue(), *lines, ""]))


def _column(name: str, cells: Sequence[str]) -> Array:
    if name in _WORDS or name.startswith("flaw:"):
        return np.array(cells)
    return np.array([cell or "nan" for cell in cells], dtype=int if name in _COUNTS else float)


def read_block(path: str | Path) -> Columns:
    try:
        heading, names, *lines = Path(path).read_text(encoding="utf-8").splitlines()
        check_format(int(_HEADING.findall(heading)[0][0]), path, _FORMAT)
        cells = zip(*(line.split(",") for line in lines), strict=True)
        return {
            name: _column(name, column) for name, column in zip(next(csv.reader([names])), cells, strict=True)
        }
    except InputError:
        raise
    except (ValueError, IndexError):
        raise InputError(f"{path} is damaged. Delete it and it will be rebuilt") from None


def reusable(path: str | Path, wanted: range, key: str) -> Columns | None:
    """The first replicates of a wanted block, if a longer or shorter block with the same key holds them."""
    best = None
    for other in sorted(Path(path).parent.glob(f"{wanted.start}-*.csv")):
        with other.open(encoding="utf-8") as stream:
            matches = _HEADING.findall(stream.readline()) == [(str(_FORMAT), key)]
        if matches and other != Path(path):
            columns = {name: column[: len(wanted)] for name, column in read_block(other).items()}
            best = max(filter(None, (best, columns)), key=lambda found: len(found["replicate"]))
    return best
