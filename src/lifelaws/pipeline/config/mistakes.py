"""Mistakes in a config, each with its key, gathered so that one run reports them all."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from lifelaws.errors import InputError, suggest

KeyPath = tuple[str | int, ...]
REQUIRED = "this key is required"


class KeyedError(InputError):
    """An error that knows which key, below the section being checked, it is about."""

    def __init__(self, path: KeyPath, message: object) -> None:
        super().__init__(str(message))
        self.path = path


class FaultyKeyError(Exception):
    """A check has read a key whose own mistake is already noted, so it can say nothing."""


class Mistakes(InputError):
    """The errors found so far, by their keys below the section being checked."""

    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[KeyPath, str]] = []

    def __str__(self) -> str:
        return "; ".join(cause for _, cause in self.found)

    def add(self, path: KeyPath, error: object) -> None:
        if isinstance(error, ValidationError):
            for problem in error.errors():
                ours = problem.get("ctx", {}).get("error")  # what a validator of ours raised
                self.add((*path, *problem["loc"]), ours or _cause(problem))
        elif isinstance(error, Mistakes):
            self.found += [((*path, *below), cause) for below, cause in error.found]
        else:
            self.found.append(((*path, *getattr(error, "path", ())), str(error)))

    @contextmanager
    def at_key(self, *path: str | int) -> Iterator[None]:
        """Note any bad input inside the block as a mistake of this key, and go on after the block."""
        try:
            yield
        except (InputError, ValidationError) as error:
            self.add(path, error)
        except FaultyKeyError:
            pass

    def raise_any(self) -> None:
        if self.found:
            raise self


@contextmanager
def at_key(*path: str | int) -> Iterator[None]:
    """Report any bad input inside the block as an error of this key."""
    try:
        yield
    except InputError as error:
        raise KeyedError(path, error) from None


def _cause(problem: Mapping[str, Any]) -> str:
    """One of pydantic's errors, in our words."""
    given = problem["input"]
    match problem["type"]:
        case "literal_error":
            expected = problem["ctx"]["expected"]
            if known := re.findall(r"'([^']*)'", expected):
                return f"{given!r} is not one of {', '.join(known)}. {suggest(given, known)}"
            return f"this lifelaws reads format {expected}, not {given!r}: upgrade it"
        case "missing":
            return REQUIRED
        case "model_type" | "dict_type":
            return f"expected 'key: value' lines, not {given!r:.60}"
    rule = problem["msg"].replace("Input should", "must").replace(" after validation", "")
    return f"{rule}; it is {given!r:.60}"
