"""Paths that mean the same on Linux, macOS and Windows."""

import sys
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from lifelaws.errors import InputError

_WINDOWS_DEVICES = {
    "con",
    "prn",
    "aux",
    "nul",
    *(f"{port}{i}" for port in ("com", "lpt") for i in range(1, 10)),
}


def portable_path(text: str) -> str:
    """With forward slashes, which every system reads."""
    if "\\" in text and sys.platform != "win32" and Path(text).is_file():
        return text  # a backslash in the file's own name
    return text.replace("\\", "/")


def refuse_clashing_paths(paths: Iterable[str]) -> None:
    """Windows and macOS would let one of two such files overwrite the other."""
    seen: dict[str, str] = {}
    for path in paths:
        while path:  # the file, then each folder above it
            key = unicodedata.normalize("NFC", path).casefold()
            if seen.get(key) == path:
                break
            if seen.setdefault(key, path) != path:
                raise InputError(
                    f"{seen[key]} and {path} differ only by case, which Windows and macOS ignore: rename one"
                )
            if sys.platform == "win32" and key.rpartition("/")[2].partition(".")[0] in _WINDOWS_DEVICES:
                raise InputError(f"{path}: Windows keeps this name for a device; choose another")
            path = path.rpartition("/")[0]
