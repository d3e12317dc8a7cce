"""Tables and notes for a terminal."""

import json
import math
import shutil
import textwrap
from collections.abc import Sequence
from typing import Any

from lifelaws.io.artifacts import strict


def columns(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if i in right else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def number(value: float, spec: str = ".4g") -> str:
    return "-" if math.isnan(value) else format(value, spec)


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def paragraph(text: str, indent: str = "") -> str:
    width = min(shutil.get_terminal_size().columns, 110)
    return textwrap.fill(
        printable(text), width, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def as_json(value: Any) -> str:
    """Strict JSON: what is undefined or infinite is null."""
    return json.dumps(strict(value, tagged=False), indent=1, allow_nan=False)
